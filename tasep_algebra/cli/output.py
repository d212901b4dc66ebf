"""Deliver a command's result in the format that was asked for."""

from __future__ import annotations

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.scalar_text import exact_string
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.support.assumptions import Caution, assumptions_in
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.files import open_descriptor, write_whole

if TYPE_CHECKING:
    from tasep_algebra.api.derivations import Derivable
    from tasep_algebra.api.model import Model

STATUS = {x: 3 if x == Verdict.UNDECIDED else 1 if x.denies else 0 for x in Verdict}

_FORMATS = ("text", "latex", "json", "csv")
_ENDINGS = {".txt": "text", ".tex": "latex", ".pdf": "latex", ".json": "json", ".csv": "csv"}
_OWN_ENDINGS = (("verify", ".frm"), ("solve", ".toml"), ("examples", ".toml"))
_TABLES = ("weight", "distribution", "correlation", "current", "density", "sample", "simulate")


class Setting(TypedDict, total=False):
    """The options that say in which algebra or model, and with which parameters, an expression is
    read.
    """

    algebra: str | None
    q: str | None
    species: int | None
    model: Model | None
    spectral: bool
    parameters: Sequence[str]


class Output(NamedTuple):
    """The result of a command: its exit status, its notes, and functions that make its document,
    JSON and CSV. Each form is made only if it is wanted.
    """

    document: Callable[[], Document]
    data: Callable[[], Any]  # for JSON
    rows: Callable[[], Iterable[Sequence[str]]] = list  # for CSV, the header first
    status: int = 0
    notes: Sequence[str] = ()
    headline: Callable[[], Document] | None = None  # for the screen, when the rest goes to a file
    verbatim: str | None = None  # a file's own text, which stands for the document


def prepare(args: Namespace) -> None:
    """Set the output format in `args` from --format or the file's ending, and raise an `InputError`
    for an impossible output before any work is done.
    """
    args.ending = "" if args.output is None else os.path.splitext(args.output)[1].lower()
    if args.format is not None and args.format not in _FORMATS:
        raise InputError(f"unknown format {quoted(args.format)}{suggestion(args.format, _FORMATS)}")
    special = args.command == "draw" or (args.command, args.ending) in _OWN_ENDINGS
    if args.output is not None and not special:
        default = "text" if open_descriptor(args.output) else None
        implied = _ENDINGS.get(args.ending, args.format or default)
        if implied is None:
            endings = ", ".join(_ENDINGS)
            raise InputError(f"end the name {quoted(args.output)} in {endings}, or give --format")
        if args.format not in (None, implied):
            raise InputError(f"--format {args.format} does not fit the ending {args.ending}")
        args.format = implied
    if args.format == "csv" and args.command not in _TABLES:
        raise InputError(f"csv is for tables: {', '.join(_TABLES)}")
    args.steps = args.steps or args.detail is not None
    if args.steps and args.format == "csv":
        raise InputError("a derivation is not a table; use text, latex or json with --steps")
    for path in targets(args):
        if not path or os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(
                f"cannot write {quoted(path)}: it names no file in a folder that exists"
            )
    if args.output is None and not _console_has_unicode():
        args.ascii = True


def targets(args: Namespace) -> list[str]:
    """Return the paths of the files that the command is asked to write."""
    return [path for path in (args.output, args.certificate) if path is not None]


def _console_has_unicode() -> bool:
    """Return whether standard output can encode the mathematical signs that we print."""
    try:
        "δ⊗X̂⟨≠".encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except UnicodeEncodeError:
        return False
    return True


def as_cell(text: str) -> str:
    """Return a user's text as a CSV cell, marked so that no spreadsheet runs it as a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "'")) else text


def _serialized(result: Output, args: Namespace) -> str:
    """Return a command's result as JSON, CSV, LaTeX or plain text, as the options ask."""
    if args.format == "json":
        import json

        data = result.data()
        parts = data.values() if isinstance(data, dict) else [data]
        # Indenting is ten times slower, and nobody reads a list this long.
        long = any(isinstance(part, list) and len(part) > 500 for part in parts)
        return json.dumps(data, ensure_ascii=args.ascii, indent=None if long else 2)
    if args.format == "csv":
        import csv
        import io

        stream = io.StringIO()
        csv.writer(stream, lineterminator="\n").writerows(result.rows())
        return stream.getvalue().removesuffix("\n")
    if result.verbatim is not None:
        return result.verbatim
    document = result.document()
    return document.latex() if args.format == "latex" else document.text(args.ascii)


def deliver(result: Output, args: Namespace) -> str:
    """Write a command's result to its output file, if it has one, and return the text that goes to
    standard output.
    """
    if args.output is None:
        return _serialized(result, args)
    if args.ending in (".tex", ".pdf"):
        result.document().save(args.output)
    else:
        write_whole(args.output, _serialized(result, args) + "\n")
    return (
        result.headline().text(args.ascii or not _console_has_unicode()) if result.headline else ""
    )


def spelt(expr: Expr, args: Namespace) -> str:
    """Return a formula as plain text, in ASCII if the options ask for that."""
    return to_string(expr, "ascii" if args.ascii else "text")


def assumptions_data(notes: Iterable[str]) -> list[dict[str, str]]:
    """Return a JSON record for each note that is an assumption, with its kind, its statement, and
    any polynomial that it assumes to be nonzero.
    """
    return [
        {"kind": x.kind, "statement": x}
        | ({} if x.polynomial is None else {"polynomial": exact_string(x.polynomial)})
        for x in assumptions_in(notes)
    ]


def assumptions_of_row(notes: Iterable[str]) -> dict[str, object]:
    """Return the field `assumptions` for a row of numbers, or no field if it assumes nothing."""
    listed = assumptions_data(notes)
    return {"assumptions": listed} if listed else {}


def stating(document: Document, notes: Sequence[str], args: Namespace) -> Document:
    """Return the document, followed by the assumptions among `notes` if the output is LaTeX or goes
    to a file.

    Plain text on standard output stays bare for other programs; standard error has the notes.
    """
    if args.format != "latex" and args.output is None:
        return document
    from tasep_algebra.documents.reports.results import with_assumptions

    return with_assumptions(document, notes)


def element_data(element: Element, args: Namespace) -> dict[str, object]:
    """Return the JSON form of an element of an algebra: its normal form as text, and the list of
    its terms.
    """
    return {
        "normal_form": spelt(element_formula(element), args),
        "terms": [
            {"coefficient": exact_string(value), "slots": slots}
            for value, slots in element.widened(1).terms()
        ],
    }


def steps_of(subject: Derivable, args: Namespace, **setting: Unpack[Setting]) -> Document | None:
    """Return the derivation of a result if --steps was given, and otherwise None."""
    if not args.steps:
        return None
    from tasep_algebra.api.derivations import derivation

    return derivation(subject, args.detail or "full", **setting)


def joined(documents: Sequence[Document]) -> Document:
    """Join several documents into one, under the title of the first."""
    blocks = [block for document in documents for block in document.blocks]
    return Document(documents[0].title, blocks, documents[0].wrap)


def one_or_list(items: Sequence[object]) -> object:
    """Return the only item by itself, or several items as a list."""
    return items[0] if len(items) == 1 else list(items)


@contextmanager
def cautions_as_notes() -> Iterator[list[str]]:
    """Collect in a list the assumptions of which Python would warn, for a command to print."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        yield notes
    for warning in caught:
        text = next(iter(getattr(warning.message, "args", ())), None)
        if isinstance(text, Caution):
            notes.append(text)
        else:
            warnings.warn(warning.message, stacklevel=3)
