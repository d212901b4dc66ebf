"""Read text as editors save it, and write files whole or not at all."""

import codecs
import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import combinations
from typing import BinaryIO

from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.limits import limit, require

Path = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


_outputs: ContextVar[tuple[Path, ...]] = ContextVar("outputs", default=())


@contextmanager
def reserved_for_output(paths: Iterable[Path]) -> Iterator[None]:
    """Make it an InputError to read one of these output files, under any name, inside the `with`
    block. Listing a file twice is an error too. Open descriptors such as /dev/stdout are exempt
    from both.

    The test is made on reading, since one input can name another, as a model names its table of
    rates. Inputs are read first, so the refusal still comes before the work.
    """
    # A descriptor such as /dev/stdout is only added to, so nothing is lost there.
    outputs = tuple(path for path in paths if not open_descriptor(path))
    for path, other in combinations(outputs, 2):
        if _are_one_file(path, other):
            raise InputError(f"{quoted(other)} is named twice, and would be overwritten")
    token = _outputs.set(outputs)
    try:
        yield
    finally:
        _outputs.reset(token)


def _are_one_file(path: Path, other: Path) -> bool:
    """Return whether two paths lead to the same file, which need not exist yet."""
    if os.path.exists(path) and os.path.exists(other):
        return os.path.samefile(path, other)
    return os.path.normcase(os.path.realpath(path)) == os.path.normcase(os.path.realpath(other))


def _require_no_output(stream: BinaryIO, source: str) -> None:
    """Raise an input error if the stream being read is a file that is reserved for output."""
    for path in filter(os.path.isfile, _outputs.get()):
        with suppress(io.UnsupportedOperation):  # a stream in memory is no file
            if os.path.samestat(os.fstat(stream.fileno()), os.stat(path)):
                alias = "" if os.fspath(path) == source else f" ({source})"
                raise InputError(
                    f"{quoted(path)} is named twice, as the output and as an input{alias}, and "
                    "would be overwritten; give the output another name"
                )


def _encoding(data: bytes) -> str:
    """Return the Unicode encoding of a file's bytes, judged by a byte-order mark or by its NUL
    bytes, and UTF-8 if neither tells.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Text has no NUL, so NUL bytes are the upper halves of unmarked UTF-16.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 4 * max(even, odd) > len(data):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def read_stream(stream: BinaryIO, source: str) -> str:
    """Return the text of a stream in UTF-8, UTF-16 or UTF-32, with any line ending turned into a
    newline.

    Code pages are not guessed: other bytes raise an InputError, in which `source` names the stream.
    """
    _require_no_output(stream, source)
    data = bytearray()
    while len(data) <= limit("bytes") and (chunk := stream.read(1 << 20)):
        data += chunk
    require("bytes", len(data))
    encoding = _encoding(bytes(data))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{source}, line {line}: byte 0x{data[error.start]:02X} is not {encoding.upper()} "
            "text; save the file as UTF-8"
        ) from None
    # A final Ctrl-Z is the end-of-file mark of DOS tools.
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def read_text(path: Path) -> str:
    """Return the text of a file, or raise an input error that says why it cannot be read."""
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, os.fspath(path))
    except OSError as error:
        raise InputError(f"cannot read {quoted(path)}: {error.strerror}") from None


def entries(text: str) -> list[tuple[int, str]]:
    """Return (line number, entry) for each entry of a text that lists one on each line. Blank
    lines, comments and the quotes that spreadsheets add are removed.
    """
    found = []
    for number, line in enumerate(text.split("\n"), 1):
        entry = re.split(r"(?<!\S)#|^\s*%", line, maxsplit=1)[0].strip()
        if len(entry) > 1 and entry[0] == entry[-1] == '"' and entry.count('"') == 2:
            entry = entry[1:-1].strip()
        if entry:
            found.append((number, entry))
    return found


def open_descriptor(path: Path) -> str | None:
    """Return the path of the open file descriptor, such as /dev/fd/1, to which a name such as
    /dev/stdout leads. Return None for an ordinary path.
    """
    for _ in range(40):  # links may form a loop
        folder, name = os.path.split(path)
        path = os.path.join(os.path.realpath(folder), name)
        if re.fullmatch("/(dev|proc/.+)/fd/[0-9]{1,9}", path):
            return path
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def write_whole(path: Path, content: str | bytes) -> None:
    """Write the content to the file `path` in one step, so that a failure leaves any old file as it
    was and raises an InputError.

    A device, a pipe or an open descriptor is added to, never replaced.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        entry = open_descriptor(path)
        if entry or (os.path.exists(path) and not os.path.isfile(path)):
            folder, number = os.path.split(entry or "")
            # Opened anew, a file would have a second position, and later output would overwrite it.
            ours = folder == os.path.realpath("/dev/fd")
            with open(os.dup(int(number)) if ours else path, "ab" if entry else "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {quoted(path)}: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    """Write the data to a temporary file and rename that to `target`, keeping the old file's
    permissions.
    """
    draft = os.path.join(os.path.dirname(target), f".{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode & 0o777)
        os.replace(draft, target)
    finally:
        if os.path.exists(draft):
            os.unlink(draft)
