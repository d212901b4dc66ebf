"""Read one rate for each site from a table, as a spreadsheet, a program or a person saved it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction

from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact
from tasep_algebra.models.files.table_rows import (
    NO_SEPARATOR,
    SPACES,
    Row,
    TableText,
    has_two_numbers,
    heading_key,
    is_meant_as_a_value,
    is_missing,
    is_value,
    number,
)
from tasep_algebra.models.files.table_titles import Titles, could_be_a_rate, pattern
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import require

_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}")
_SITE_COLUMNS = ("site", "position", "bond", "index")
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average", "median")
_SEVERAL_COLUMNS = 'there are several columns; choose one, as in column = "rate" or column = 2'
_MORE_CELLS = (
    "this row has more cells than the heading; with decimal commas, separate the columns by "
    "semicolons"
)

Cells = list[tuple[int, str]]  # each with its line


class RateTable(TableText):
    """A text file with one rate for each site, whose layout is recognised from its content.

    `read_formula` evaluates a cell that is not a plain number.
    """

    def __init__(self, text: str, source: str, read_formula: Callable[[str], Coefficient]) -> None:
        super().__init__(text, source)
        self.read_formula = read_formula

    def rates(self, column: str | int | None) -> list[Coefficient]:
        """Return the rates in a column, which is chosen by its heading or by its number from 1.

        If `column` is None, the rates are taken from the only column of numbers, or from the only
        row.
        """
        cells = self._named(column) if isinstance(column, str) else self._unnamed(column)
        if not cells:
            raise InputError(f"{self.source} holds no rates")
        self._require_one_decimal_mark(cells)
        return [self._rate(line, cell) for line, cell in cells]

    def _named(self, name: str) -> Cells:
        """Return the cells under the heading `name`, each with its line number."""
        key, headed = heading_key(name), []
        by_spaces = [SPACES] if SPACES in self.likely_separators() else []
        for separator in (NO_SEPARATOR, "\t", ";", ",", *by_spaces):
            rows = list(self.rows(separator))
            # A title may be the column's name too, and the heading is the nearer to the numbers.
            tops = [n for n, row in enumerate(rows) if key in map(heading_key, row.cells)]
            while len(tops) > 1 and not any(map(number, rows[tops[0] + 1].cells)):
                tops.pop(0)
            headed += [(rows[tops[0]], rows[tops[0] + 1 :], separator)] if tops else []
        if not headed and (text := self.with_heading_uncommented()):
            return RateTable(text, self.source, self.read_formula)._named(name)
        if not headed:
            raise InputError(f"{self.source} has no column {quoted(name)}{self._advice(name)}")
        header, rows, separator = max(headed, key=lambda x: (x[0].line, len(x[0].cells)))
        keys = list(map(heading_key, header.cells))
        if keys.count(key) > 1:
            self.fail(header.line, f"there are two columns {quoted(name)}")
        if (
            name.isdecimal()
            and keys[0] != key
            and all(pattern(header.cell(0)) == pattern(row.cell(0)) for row in rows)
        ):
            cause = "this has two readings, a heading and a rate"
            self.fail(header.line, cause + self._advice(name))
        if separator == SPACES:
            self._require_width(rows, len(keys), separator)
        self._require_room_under(header, rows)
        return self._column(header, rows, keys.index(key), separator)

    def _advice(self, name: str) -> str:
        """Return the hint that ends the error message when no column has the heading `name`."""
        if name.isdecimal():
            return f"; a column's number has no quotes, as in column = {name}"
        cells = (cell.strip() for line in self.lines[:100] for cell in re.split("[\t;,]", line))
        words = [word for cell in cells for word in (cell, *cell.split()) if not number(word)]
        return suggestion(name, words[:200], list_them=False)

    def _unnamed(self, column: int | None) -> Cells:
        """Return the cells that hold the rates, with their line numbers, when the column is given
        by its number or is not given at all.
        """
        separator = self._separator(column)
        rows = list(self.rows(separator))
        if separator == NO_SEPARATOR:
            return self._only_column(rows, column)
        with_values = [row for row in rows if any(map(is_value, row.cells))]
        if not with_values:
            return []
        # Of two widths that are equally common, the upper may be that of a title.
        width = Counter(row.width for row in reversed(with_values)).most_common(1)[0][0]
        first = next(row for row in with_values if row.width == width or _holds_only_values(row))
        above, body = rows[: rows.index(first)], rows[rows.index(first) :]
        if column is None and len(body) == 1 and sum(map(is_value, first.cells)) > 1:
            return self._only_row(above, first)
        self._require_width(body, width, separator)
        place = self._place_of_numbers(body) if column is None else column - 1
        if all(len(row.cells) <= place for row in body):
            self.fail(first.line, f"there is no column {column}; this row has {first.width} cells")
        Titles(self, above, body, place).require_no_site(self._is_formula)
        header = above[-1] if above and len(above[-1].filled) > 1 else None
        if header and separator == ",":
            self._require_room_under(header, body)
        if header and column is None and heading_key(header.cell(place)) in _SITE_COLUMNS:
            self.fail(header.line, "the only column of numbers counts the sites, and has no rates")
        return self._column(
            header if header and header.width == width else None, body, place, separator
        )

    def _separator(self, column: int | None) -> str:
        """Return the character that separates the columns of the table.

        A comma between two digits may be a decimal mark or a separator. It is an error if neither
        the heading nor the rows decide which.
        """
        likely = self.likely_separators()
        if likely not in ([NO_SEPARATOR, ","], [",", SPACES]):
            return likely[0]
        if likely[0] == NO_SEPARATOR and column not in (None, 1):
            return ","
        rows = list(self.rows(NO_SEPARATOR))
        start = len(rows)
        while start and re.search("[0-9]", rows[start - 1].cells[0]):
            start -= 1
        if 0 < start < len(rows):  # the heading decides
            has_columns = "," in rows[start - 1].cells[0].rstrip(",")
            return "," if has_columns else next(s for s in likely if s != ",")
        lines = [row.cells[0] for row in rows]
        if likely[0] == NO_SEPARATOR and column is None:
            counters = [line.partition(",")[0] for line in lines]
            if not _count_the_rows(counters):
                return NO_SEPARATOR
        self.fail(
            next(row.line for row in rows if "," in row.cells[0] or row is rows[-1]),
            "this has two readings, a decimal comma and two columns; give the table a heading",
        )

    def _only_column(self, rows: Sequence[Row], column: int | None) -> Cells:
        """Return the cells below any titles in a table of one column, with their line numbers."""
        rows = [row._replace(cells=[row.cells[0].strip(',;\t "')]) for row in rows]
        joined = (",".join(map(str.strip, re.split("[\t;,]", row.cells[0]))) for row in rows)
        first = next((n for n, cell in enumerate(joined) if is_meant_as_a_value(cell)), len(rows))
        above, body = rows[:first], rows[first:]
        if not body:
            for row in (row for row in above if could_be_a_rate(row.cells[0])):
                self._rate(row.line, row.cells[0])
            return []
        if column not in (None, 1):
            self.fail(body[0].line, f"there is no column {column}; this row has one cell")
        Titles(self, above, body, 0).require_no_site(self._is_formula)
        heading = above[-1].cells[0] if above else ""
        for line, (cell,), _ in body:
            if re.search("[\t;]", cell) or ("," in cell and ("," in heading or not number(cell))):
                self.fail(line, _SEVERAL_COLUMNS)
        return self._column(None, body, 0, NO_SEPARATOR)

    def _only_row(self, above: Sequence[Row], row: Row) -> Cells:
        """Return the cells of a table whose rates all stand in one row, without the row's label."""
        cells = row.cells
        if above and above[-1].width == row.width:
            # A heading such as "site, rate" is that of columns. One of codons labels the sites.
            keys = map(heading_key, above[-1].cells)
            if len({*map(pattern, above[-1].cells[1:])}) > 1 or {*keys} & {*_SITE_COLUMNS, "rate"}:
                self.fail(row.line, _SEVERAL_COLUMNS)
        Titles(self, above, [row], 0).require_no_site(self._is_formula)
        has_a_label = not could_be_a_rate(cells[0]) and not is_value(cells[0])
        if has_a_label and self._is_formula(cells[0]):
            self.fail(row.line, f"{quoted(cells[0])} has two readings, a heading and a rate")
        for place in (n for n, cell in enumerate(cells, 1) if not cell):
            self.fail(
                row.line, f"there is no rate in cell {place}; fill it, or delete its separator"
            )
        return [(row.line, cell) for cell in cells[has_a_label:]]

    def _place_of_numbers(self, body: Sequence[Row]) -> int:
        """Return the index, from 0, of the only column that may hold rates. It is an error if
        several may.
        """

        def may_hold_rates(cells: Sequence[str]) -> bool:
            if any(map(is_value, cells)):
                return True
            return any(cells) and all(is_missing(x) or self._is_formula(x) for x in cells)

        columns = [[row.cell(n) for row in body] for n in range(max(row.width for row in body))]
        place, *others = (n for n, cells in enumerate(columns) if may_hold_rates(cells))
        if others or (place == 0 and len(body) > 2 and _count_the_rows(columns[0])):
            self.fail(body[0].line, _SEVERAL_COLUMNS)
        for row in (row for row in body if row.cell(place + 1) == "%"):
            self.fail(row.line, "write a rate as a number, not as a percentage")
        return place

    def _require_width(self, rows: Sequence[Row], width: int, separator: str) -> None:
        """Raise an error at the first row that does not have `width` columns, since a cell too many
        or too few may have moved the rate to another column.
        """
        length = next((len(row.cells) for row in rows if row.width == width), width)
        for row in rows:
            if row.width != width and len(row.cells) != length:
                advice = "; put a cell with spaces in quotes" * (
                    separator == SPACES and row.width > width
                )
                self.fail(row.line, row.width_mismatch(width, advice))

    def _require_room_under(self, header: Row, rows: Sequence[Row]) -> None:
        """Raise an error at the first row with more cells than the heading, as happens when a
        decimal comma is read as a separator.
        """
        most_filled = len(header.filled) + (not header.cells[0])
        for row in rows:
            if row.width > len(header.cells) or len(row.filled) > most_filled:
                self.fail(row.line, _MORE_CELLS)

    def _column(self, header: Row | None, rows: Sequence[Row], place: int, separator: str) -> Cells:
        """Return the cells in the column with the index `place`, each with its line number.

        It is an error if a cell is empty, a quotation mark hides rows, the sites are out of order,
        or a row is a summary such as "Total".
        """
        name = quoted(header.cell(place)) if header else place + 1
        for row in rows:
            if not row.cell(place):
                self.fail(row.line, f"there is no rate in the column {name}")
        for row in [header, *rows] if header else rows:
            hidden = (line.split(separator) for line in row.quoted_lines)
            if any(len(cells) > 1 and any(map(is_value, cells)) for cells in hidden):
                self.fail(row.line, "a quotation mark opens here, and hides the rows that follow")
        for other, heading in enumerate(header.cells if header else ()):
            if heading_key(heading) in _SITE_COLUMNS and other != place:
                self._require_order(rows, other)
        for row in rows:
            if heading_key(label := row.cell(0)).rstrip(":") in _SUMMARIES:
                self.fail(row.line, f"the row {quoted(label)} seems to be no site; delete it")
        return [(row.line, row.cells[place]) for row in rows]

    def _require_order(self, rows: Sequence[Row], place: int) -> None:
        """Raise an error unless the column of site numbers at `place` counts up from 0 or 1, since
        the rates are assigned to the sites in the order of the rows.
        """
        numbers = [row.cell(place) for row in rows]
        start = 0 if numbers[:1] == ["0"] else 1
        if any(map(number, numbers)):
            for expected, (row, cell) in enumerate(zip(rows, numbers, strict=True), start):
                if not number(cell) or self._rate(row.line, cell) != expected:
                    cause = f"the rows must follow the sites, so {expected} belongs here"
                    self.fail(row.line, f"{cause}, not {quoted(cell)}")

    def _is_formula(self, cell: str) -> bool:
        """Return whether a cell can be evaluated as a number or a formula in the model's
        parameters.
        """
        try:
            self.read_formula(cell)
        except InputError:
            return False
        return True

    def _require_one_decimal_mark(self, cells: Cells) -> None:
        """Raise an error if the cells mix decimal points and decimal commas, or if every comma
        could also separate thousands, as in 1,250.
        """
        marked = [(line, cell, m[3]) for line, cell in cells if (m := number(cell)) and m[3]]
        for line, cell, mark in marked:
            if mark != marked[0][2]:
                self.fail(line, f"{quoted(cell)} has another decimal mark than line {marked[0][0]}")
        if marked and all(_MAY_BE_THOUSANDS.fullmatch(cell) for _, cell, _ in marked):
            line, cell, _ = marked[0]
            self.fail(line, f"{quoted(cell)} may be thousands or a decimal; use a point")

    def _rate(self, line: int, cell: str) -> Coefficient:
        """Return the exact value of one cell, which holds a number or a formula. A date, several
        numbers or a negative number is an error.
        """
        if match := number(cell):
            sign, whole, _, decimals, exponent = (part or "" for part in match.groups())
            power = int(exponent or 0) - len(decimals)
            require("digits", max(abs(power), 25 * len(cell)))
            value = exact(int(sign + whole + decimals) * Fraction(10) ** power)
        elif _DATE.fullmatch(cell):
            self.fail(line, f"{quoted(cell)} looks like a date; a spreadsheet may have changed it")
        elif has_two_numbers(cell) or "\n" in cell:
            self.fail(line, f"{quoted(cell)} is not a rate: it holds more than one value")
        else:
            try:
                value = self.read_formula(cell)
            except InputError as error:
                self.fail(line, f"{quoted(cell)} is not a rate: {str(error).splitlines()[0]}")
        if isinstance(value, int | Fraction) and value < 0:
            self.fail(line, "a rate cannot be negative")
        return value


def _holds_only_values(row: Row) -> bool:
    """Return whether every filled cell of a row is a number. Such a row is no title, even if it has
    too few cells.
    """
    return all(map(is_value, row.filled))


def _count_the_rows(cells: Sequence[str]) -> bool:
    """Return whether the cells read 1, 2, 3, …, as row numbers do. They may start from 0 if there
    are at least three, which makes chance unlikely.
    """
    starts = (0, 1) if len(cells) > 2 else (1,)
    return any(all(cell == str(n) for n, cell in enumerate(cells, start)) for start in starts)
