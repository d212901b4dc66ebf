"""One column of numbers, from a table as a spreadsheet or a person has saved it."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, NoReturn

from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import require
from tasep_algebra.scalars.coefficients import Coefficient, exact

_NO_SEPARATOR = "\x1f"  # for a table of one column, whose commas are decimal ones
_NUMBER = re.compile(r"([-+]?)([0-9]*)(?:([.,])([0-9]*))?(?:[eE]([-+]?[0-9]{1,9}))?")
_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?[0-9]\S*")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_SITE_COLUMNS = ("site", "position", "bond", "index")


class _Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))


def _key(name: str) -> str:
    return " ".join(name.replace("_", " ").split()).casefold()


def _number(cell: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(cell.replace("−", "-"))
    return match if match and (match[2] or match[4]) else None


class RateTable:
    """`source` names it in messages, and `read_formula` reads a cell that is no plain number."""

    def __init__(self, text: str, source: str, read_formula: Callable[[str], Coefficient]) -> None:
        self.source, self.read_formula = source, read_formula
        self.lines = text.replace("\u00a0", " ").split("\n")

    def fail(self, line: int, cause: str) -> NoReturn:
        raise InputError(f"{self.source}, line {line}: {cause}")

    def column(self, name: str | None) -> list[Coefficient]:
        """The rates under a heading; or with none, those of the only column."""
        cells = self._only_column() if name is None else self._named_column(name)
        if not cells:
            raise InputError(f"{self.source} holds no rates")
        self._require_one_decimal_mark(cells)
        return [self._rate(line, cell) for line, cell in cells]

    def _rows(self, separator: str) -> Iterator[_Row]:
        """Without empty rows and comments."""
        reader = csv.reader(self.lines, delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                row = _Row(reader.line_num, [cell.strip() for cell in cells])
                if "".join(row.cells).strip(",;") and not row.filled[0].startswith("# "):
                    yield row
        except csv.Error as error:
            self.fail(reader.line_num, f"this is not a row of a table ({error})")

    def _named_column(self, name: str) -> list[tuple[int, str]]:
        headed = []
        for separator in (_NO_SEPARATOR, "\t", ";", ","):
            rows = list(self._rows(separator))
            # A title may be the column's name too, and the heading is the nearer to the numbers.
            tops = [n for n, row in enumerate(rows) if _key(name) in map(_key, row.cells)]
            while len(tops) > 1 and not any(map(_number, rows[tops[0] + 1].cells)):
                tops.pop(0)
            headed += [rows[tops[0] :]] if tops else []
        if not headed:
            cells = (
                c for row in self._rows(_NO_SEPARATOR) for c in re.split("[\t;,]", row.cells[0])
            )
            words = [cell.strip() for cell in cells if cell.strip() and not _number(cell.strip())]
            advice = suggestion(name, words[:100], list_them=False)
            raise InputError(f"{self.source} has no column {quoted(name)}{advice}")
        header, *rows = max(headed, key=lambda rows: (rows[0].line, len(rows[0].cells)))
        keys = list(map(_key, header.cells))
        if keys.count(_key(name)) > 1:
            self.fail(header.line, f"there are two columns {quoted(name)}")
        place = keys.index(_key(name))
        for row in rows:
            if any(row.cells[n] for n in range(len(keys), len(row.cells))) or (
                len(row.filled) > len(header.filled) + (not keys[0])
            ):
                self.fail(
                    row.line,
                    "this row has more cells than the heading; with decimal commas, separate the "
                    "columns by semicolons",
                )
            if not "".join(row.cells[place : place + 1]):
                self.fail(row.line, f"there is no rate in the column {quoted(name)}")
        for other in (n for n, key in enumerate(keys) if key in _SITE_COLUMNS and n != place):
            self._require_order(rows, other)
        return [(row.line, row.cells[place]) for row in rows]

    def _require_order(self, rows: Sequence[_Row], place: int) -> None:
        """The rows are taken as they stand, so a column of sites must agree with that."""
        numbers = ["".join(row.cells[place : place + 1]) for row in rows]
        start = 0 if numbers[:1] == ["0"] else 1
        if any(map(_number, numbers)):
            for expected, (row, cell) in enumerate(zip(rows, numbers, strict=True), start):
                if not _number(cell) or self._rate(row.line, cell) != expected:
                    cause = f"the rows must follow the sites, so {expected} belongs here"
                    self.fail(row.line, f"{cause}, not {quoted(cell)}")

    def _only_column(self) -> list[tuple[int, str]]:
        rows = list(self._rows(_NO_SEPARATOR))
        cells = [(row.line, row.cells[0].strip(',;\t "')) for row in rows]
        are_numbers = (_LOOKS_NUMERIC.fullmatch(re.sub(r"\s*[\t;,]\s*", ",", x)) for _, x in cells)
        first = next((n for n, is_one in enumerate(are_numbers) if is_one), len(cells))
        heading = cells[first - 1][1] if first else ""
        for line, cell in cells[first:]:
            has_a_comma = "," in cell and ("," in heading or not _number(cell))
            if has_a_comma or re.search("[\t;]", cell):
                self.fail(line, 'there are several columns; name one, as in column = "rate"')
        if first and self._is_formula(heading):
            cause = "this has two readings, a heading and a rate"
            self.fail(cells[first - 1][0], f'{cause}; give the table a heading, and column = "..."')
        commas = [(line, cell) for line, cell in cells[first:] if "," in cell]
        counted = all(x.startswith(f"{n},") for n, (_, x) in enumerate(cells[first:], 1))
        if commas and counted and not heading:
            cause = "this has two readings, a decimal comma and two columns"
            self.fail(commas[0][0], f"{cause}; give the table a heading")
        return cells[first:]

    def _is_formula(self, cell: str) -> bool:
        try:
            self.read_formula(cell)
        except InputError:
            return False
        return True

    def _require_one_decimal_mark(self, cells: Sequence[tuple[int, str]]) -> None:
        marked = [(line, cell, m[3]) for line, cell in cells if (m := _number(cell)) and m[3]]
        for line, cell, mark in marked:
            if mark != marked[0][2]:
                self.fail(line, f"{quoted(cell)} has another decimal mark than line {marked[0][0]}")
        if marked and all(_MAY_BE_THOUSANDS.fullmatch(cell) for _, cell, _ in marked):
            line, cell, _ = marked[0]
            self.fail(line, f"{quoted(cell)} may be thousands or a decimal; use a point")

    def _rate(self, line: int, cell: str) -> Coefficient:
        if match := _number(cell):
            sign, whole, _, decimals, exponent = (part or "" for part in match.groups())
            power = int(exponent or 0) - len(decimals)
            require("digits", max(abs(power), 25 * len(cell)))
            value = exact(int(sign + whole + decimals) * Fraction(10) ** power)
        elif _DATE.fullmatch(cell):
            self.fail(line, f"{quoted(cell)} looks like a date; a spreadsheet may have changed it")
        else:
            try:
                value = self.read_formula(cell)
            except InputError as error:
                self.fail(line, f"{quoted(cell)} is not a rate: {str(error).splitlines()[0]}")
        if isinstance(value, int | Fraction) and value < 0:
            self.fail(line, "a rate cannot be negative")
        return value
