"""Tell the titles and the heading of a table from a first rate that is malformed.

Whatever stands above the first number is skipped. If that is a site's row, every later rate moves
up by one site. So a line that could be either is an error.
"""

import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from tasep_algebra.models.files.table_rows import Row, TableText, is_missing, is_value
from tasep_algebra.support.errors import quoted

_YEAR = re.compile("(19|20)[0-9]{2}")
_DATE_AND_WORDS = re.compile(r"((19|20)[0-9]{2}|[0-9]+([-/.][0-9]+){2}):?\s+[^\W\d].*")
_WHOLE_NUMBER_AND_WORDS = re.compile(r"[0-9]+[^\W\d]*['.:)]?\s+[^\W\d].*")
# As in "0.5 # slow", "<0.1", "(0.5)", "O.5" and "about 0.5", but not the unit "(1/s)".
_LIKE_A_RATE = re.compile(
    r"[-+−–<>≤≥~≈=*'`$(\[ ]*[.,]?\d(?!/[^\W\d]+[)\]]).*|([^\W\d]+\.?[ ,;\t]+)?\w?[0-9]*[.,][0-9]+"
)
_UNIT = re.compile(r".*[/(\[^⁻].*|.*-1|k?Hz")
_RULE = re.compile(r"[-=_ ]{4,}")  # as drawn under a heading
_REMEDY = 'start a title with "# ", or give the table a heading and name it in column = "..."'


def pattern(label: str) -> str:
    """Return the shape of a label, with each letter replaced by A or a, and each number by 0. All
    codons share one shape, and so do "site 9" and "site 10".
    """
    letters = "".join("A" if c.isupper() else "a" if c.islower() else c for c in label)
    return re.sub("[0-9]+", "0", letters)


def could_be_a_rate(cell: str) -> bool:
    """Return whether a cell looks like a rate, even a malformed or missing one, rather than a
    title.
    """
    if _DATE_AND_WORDS.fullmatch(cell):
        return False
    return is_missing(cell) or bool(_LIKE_A_RATE.fullmatch(cell))


class Titles:
    """The rows above the numbers of a table, which are checked before they are skipped as titles.

    `body` holds the rows of the sites, whose rates are in the column with the index `place`.
    """

    def __init__(
        self, text: TableText, above: Sequence[Row], body: Sequence[Row], place: int
    ) -> None:
        self.text, self.body, self.place = text, body, place
        self.above = [row for row in above if not _RULE.fullmatch("".join(row.cells))]
        self.has_columns = any(len(row.cells) > 1 for row in body)

    def require_no_site(self, is_formula: Callable[[str], bool]) -> None:
        """Raise an error if a row that would be skipped as a title may be the row of a site, or if
        the first site's row may be a title.
        """
        if not self.above:
            if self._starts_with_a_numbered_title():
                self._two_readings(self.body[0])
            return
        *titles, nearest = self.above
        for row in titles:
            cell = row.cell(self.place)
            is_title = not cell or _WHOLE_NUMBER_AND_WORDS.fullmatch(cell) or not self._fits(row)
            if could_be_a_rate(cell) and not is_title and not cell[0].isalpha():
                self._refuse(row)
            if cell.isalpha() and is_missing(cell) and self._fits(row):
                self._refuse(row)
        cell = nearest.cell(self.place)
        is_blank = not cell and self._fits(nearest) and self._is_like_the_body(nearest)
        if not nearest.filled or is_blank or (cell and could_be_a_rate(cell)):
            self._refuse(nearest)
        if (cell and is_formula(cell)) or self._is_like_the_body(nearest):
            self._two_readings(nearest)
        if titles and self._is_a_second_heading(titles[-1], nearest):
            self._two_readings(nearest)

    def _fits(self, row: Row) -> bool:
        """Return whether a row has as many cells as the first site's row."""
        return len(row.cells) == len(self.body[0].cells)

    def _label_patterns(self, rows: Sequence[Row]) -> set[str]:
        """Return the shapes of the labels beside the rates in these rows, with each letter replaced
        by A or a, and each number by 0.
        """
        return {pattern(row.cell(0 if self.place else 1)) for row in rows}

    def _is_like_the_body(self, row: Row) -> bool:
        """Return whether a supposed title, in a table of several columns, may be a site's row whose
        rate is lost, misplaced or a word.
        """
        cell = row.cell(self.place)
        if not self.has_columns or "rate" in cell.casefold():
            return False
        if any(is_value(other) and not _YEAR.fullmatch(other) for other in row.cells):
            return True
        patterns = self._label_patterns(self.body)
        if len(patterns) == 1 and patterns == self._label_patterns([row]):
            return True
        is_adjacent = row.line + 1 == self.body[0].line
        return not cell and is_adjacent and " " not in row.filled[0]

    def _is_a_second_heading(self, first: Row, second: Row) -> bool:
        """Return whether two adjacent rows both look like one-word headings of the column of rates.

        In the column "rate", "fast", "0.5" the second word is more likely a site than the heading.
        """
        upper, lower = first.cell(self.place), second.cell(self.place)
        if first.line + 1 != second.line or not (self._fits(first) and self._fits(second)):
            return False
        are_words = len(upper.split()) == len(lower.split()) == 1 and upper[0].isalpha()
        is_heading = "rate" in lower.casefold() or _UNIT.fullmatch(lower)
        return are_words and not is_heading

    def _starts_with_a_numbered_title(self) -> bool:
        """Return whether the first site's row may really be a title such as "Table 1", which has
        the form of the row "AUG 2".
        """
        first, *others = self.body
        if not self.has_columns or not others or not first.cell(self.place).isdecimal():
            return False
        patterns, own = self._label_patterns(others), self._label_patterns([first])
        if own <= patterns or is_value(first.cell(0 if self.place else 1)):
            return False
        stands_apart = first.line + 1 < others[0].line
        return stands_apart or (len(others) > 1 and len(patterns) == 1)

    def _refuse(self, row: Row) -> NoReturn:
        """Raise the error for a row above the numbers that looks like a site but cannot be read as
        one.
        """
        if not (cell := row.cell(self.place)):
            self.text.fail(row.line, "there is no rate in this row")
        width = max(site.width for site in self.body)
        if is_value(cell) and row.width != width:
            self.text.fail(row.line, row.width_mismatch(width, f"; if it is no site, {_REMEDY}"))
        self.text.fail(row.line, f"{quoted(cell)} is not a rate; if it is no site, {_REMEDY}")

    def _two_readings(self, row: Row) -> NoReturn:
        """Raise the error for a row that could be either a heading or a site's rate."""
        self.text.fail(row.line, f"this has two readings, a heading and a rate; {_REMEDY}")
