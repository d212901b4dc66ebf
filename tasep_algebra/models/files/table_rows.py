"""Split a table in a text file into rows and cells, and recognise numbers and missing values."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, NoReturn

from tasep_algebra.support.errors import InputError

NO_SEPARATOR = "\x1f"  # for a table of one column, whose commas are decimal ones
SPACES = " "

_LINES_SAMPLED = 1_000  # to find the separator

# No-break spaces, and the full-width characters of East Asian keyboards.
_PLAIN = {0xA0: " ", 0x3000: " "} | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_NUMBER = re.compile(r"([-+]?)([0-9]*)(?:([.,])([0-9]*))?(?:[eE]([-+]?[0-9]{1,9}))?")
_FRACTION = re.compile(r"[-+−]?[0-9]+/[0-9]+")
_STARTS_WITH_A_NUMBER = re.compile(r"[-+−]?[.,]?[0-9]\S*")
_TWO_NUMBERS = re.compile(r"(?<![\w^{.])[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?\s+[.,]?[0-9]")
# What people, spreadsheets, R, pandas and SQL write where there is no value.
_MISSING = re.compile(
    r"[-+<(\[]?(n[./ ]?[ad]\.?|nan|nat|null|none|nil|inf|infinity|missing|unknown|undefined|empty"
    r"|blank|error|tb[ad]|todo|true|false|no (data|value)|not (available|measured|determined))"
    r"[>)\]]?(\s+[#(].*)?|#[\w/]+[!?]|#n/?[av]|err:[0-9]+|\\n|[-–—−.?*_∞#]{0,3}",
    re.IGNORECASE,
)


class Row(NamedTuple):
    """One row of a table, with the number of the line on which it starts."""

    line: int
    cells: list[str]
    quoted_lines: Sequence[str] = ()  # those of the cells that run over several lines

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return list(filter(None, self.cells))

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is not empty."""
        return max((n for n, cell in enumerate(self.cells, 1) if cell), default=0)

    def cell(self, place: int) -> str:
        """Return the cell with the index `place`, or "" if the row is too short."""
        return self.cells[place] if place < len(self.cells) else ""

    def width_mismatch(self, width: int, advice: str = "") -> str:
        """Return the message that this row does not fit a table with `width` columns.

        It ends with the `advice`, unless the cells that are too many are a comment.
        """
        if self.cell(width).startswith("#"):
            return "a comment cannot follow the cells of a row; put it on a line of its own"
        return f"the table has {width} columns, but this row has {self.width}{advice}"


def number(cell: str) -> re.Match[str] | None:
    """Match a cell as a decimal number, or return None if it is not one.

    The groups of the match are the sign, the whole part, the decimal mark, the decimals and the
    exponent.
    """
    match = _NUMBER.fullmatch(cell.replace("−", "-"))
    return match if match and (match[2] or match[4]) else None


def is_value(cell: str) -> bool:
    """Return whether a cell is a decimal number or a fraction such as 3/4."""
    return bool(number(cell) or _FRACTION.fullmatch(cell))


def is_meant_as_a_value(cell: str) -> bool:
    """Return whether a cell starts like a number and has no spaces. It may still be malformed, as
    0.5.1 is.
    """
    return bool(_STARTS_WITH_A_NUMBER.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Return whether a cell is empty or marks a missing value, as NA and #DIV/0! do."""
    return bool(_MISSING.fullmatch(cell))


def has_two_numbers(cell: str) -> bool:
    """Return whether a cell holds two numbers with only spaces between them, which a formula would
    read as their product.
    """
    return bool(_TWO_NUMBERS.search(cell))


def heading_key(name: str) -> str:
    """Return a column's heading in a form for comparison, which ignores case, underscores and extra
    spaces.
    """
    return " ".join(name.replace("_", " ").split()).casefold()


class TableText:
    """The lines of a file that holds a table, whose separator is not yet known. `source` names the
    file in messages.
    """

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.lines = text.translate(_PLAIN).split("\n")

    def fail(self, line: int, cause: str) -> NoReturn:
        """Raise an input error that gives the file, the line and the cause."""
        raise InputError(f"{self.source}, line {line}: {cause}")

    def rows(self, separator: str) -> Iterator[Row]:
        """Yield the rows, split into cells at `separator`, skipping empty rows and comments. A row
        that holds "" is not empty: it lacks a value.
        """
        lines = [_spaced(line) for line in self.lines] if separator == SPACES else self.lines
        # A comment is not given to the reader, since it may hold a stray quotation mark.
        ended = ("\n" if _is_comment(line) else line + "\n" for line in lines)
        reader, done = csv.reader(ended, delimiter=separator, skipinitialspace=True), 0
        try:
            for cells in reader:
                quoted_lines = [x for cell in cells if "\n" in cell for x in cell.split("\n")]
                cells = [cell.strip() for cell in cells]
                if "".join(cells).strip(",;\t ") or (cells and '"' in lines[done]):
                    yield Row(done + 1, cells, quoted_lines)
                done = reader.line_num
        except csv.Error as error:
            self.fail(done + 1, f"this is not a row of a table ({error})")

    def with_heading_uncommented(self) -> str | None:
        """Return the text with the last comment above the numbers turned into a heading, or None if
        there is no such comment. NumPy and gnuplot write their headings in this way.
        """
        heading = None
        for n, line in enumerate(self.lines):
            if line.startswith("# "):
                heading = n
            elif line.strip():
                break
        if heading is None or not _separators_of(line):
            return None
        lines = ["" for _ in range(heading)] + self.lines[heading:]
        lines[heading] = lines[heading].lstrip("# ")
        return "\n".join(lines)

    def likely_separators(self) -> list[str]:
        """Return the column separator that suits the most lines of numbers, or several if there is
        a tie.
        """
        lines = [line for line in self.lines if line.strip(",;\t ") and not _is_comment(line)]
        # Titles may hold numbers too, so only the last unbroken run of such lines counts.
        runs = groupby(map(_separators_of, lines[:_LINES_SAMPLED]), bool)
        readings = [[], *(list(run) for has_numbers, run in runs if has_numbers)][-1]
        votes = Counter(separator for reading in readings for separator in reading)
        if readings and NO_SEPARATOR in readings[0]:
            del votes[SPACES]  # below a lone number, "2 k" is a formula
        most = max(votes.values(), default=0)
        return [s for s in (NO_SEPARATOR, "\t", ";", ",", SPACES) if votes[s] == most]


def _is_comment(line: str) -> bool:
    """Return whether a line is a comment, or a line such as "sep=;" that tells a spreadsheet the
    separator.
    """
    return bool(re.fullmatch(r'\s*("?# .*|#\s*|"?sep=."?)', line))


def _spaced(line: str) -> str:
    """Return the line with single spaces between its words."""
    return " ".join(line.split())


def _split(line: str, separator: str) -> list[str]:
    """Return the cells of one line that are not empty, or no cells if it is not valid CSV."""
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # `TableText.rows` reports it, with its line
        return []
    return [cell.strip() for cell in cells if cell.strip()]


def _separators_of(line: str) -> list[str]:
    """Return the column separators with which a line reads as a row that holds a number."""

    def parts(text: str, separator: str) -> bool:
        """Return whether the separator splits the text into several cells, one of them a number."""
        cells = _split(text, separator)
        return len(cells) > 1 and any(map(is_value, cells))

    line = line.partition(" #")[0]
    for separator in "\t;":
        if parts(line, separator):
            return [separator]
    by_commas = [","] if parts(line, ",") else []
    if is_value(line.strip(',;\t "')):
        return [NO_SEPARATOR, *by_commas]
    if not by_commas and re.fullmatch(r"[0-9.]+ [-+*/] \S+", line.strip()):
        return [NO_SEPARATOR]  # a formula such as 1 / 2
    if not parts(_spaced(line), SPACES):
        return by_commas or [NO_SEPARATOR] * is_meant_as_a_value(line.strip(',;\t "'))
    if not by_commas:
        return [SPACES]
    # The commas are decimal ones in "0,5 0,7", and may be in "AUG 0,5".
    if not all(number(cell) and cell[-1] != "," for cell in line.split() if "," in cell):
        return by_commas
    return [SPACES] if any(map(has_two_numbers, _split(line, ","))) else [",", SPACES]
