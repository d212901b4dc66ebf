"""Read rates that differ from site to site: from lists, from files, and from the tables
[site.K].
"""

import os
import re
from collections.abc import Mapping, Sequence

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.files.keys import is_list, table, under
from tasep_algebra.models.files.tables import NamedMoves, TableReader, numbered
from tasep_algebra.models.process import SiteRates
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.files import read_text


def varies(entry: object) -> bool:
    """Return whether an entry of [rates] gives a rate for each site, as a list or by naming a
    file.
    """
    return is_list(entry) or isinstance(entry, Mapping)


class SiteReader:
    """A reader of bulk rates that collects those which depend on the site, and the length of the
    chain that they imply. Files of rates are looked for in `folder`.
    """

    def __init__(self, reader: TableReader, is_ring: bool, folder: str) -> None:
        self.reader, self.is_ring, self.folder = reader, is_ring, folder
        self.by_site: dict[int, NamedMoves] = {}
        self.length: int | None = None

    def rates(self, states: Sequence[str]) -> SiteRates:
        """Return the site-dependent rates read so far, with the states numbered as in `states`."""
        by_site = {site: numbered(moves, states) for site, moves in self.by_site.items() if moves}
        return SiteRates(by_site, self.length)

    def read_bulk(self, entries: object) -> NamedMoves:
        """Read the table [rates], and return the nonzero rates that are the same at every site. The
        site-dependent rates are kept in `by_site`.
        """
        # Every key is read at once, so that a move that is given twice is found.
        plain = {key: 0 if varies(entry) else entry for key, entry in table(entries).items()}
        moves = self.reader.read_moves(plain, in_bulk=True, are_rates=True)
        for (key, entry), move in zip(table(entries).items(), moves, strict=True):
            if varies(entry):
                with under(key):
                    rates = self._listed(entry)
                    self._fix_length(len(rates) + (0 if self.is_ring else len(move[0]) - 1))
                for site, rate in enumerate(rates, 1):
                    self.by_site.setdefault(site, {})[move] = rate
        return {move: rate for move, rate in moves.items() if rate}

    def _listed(self, entry: object) -> list[Coefficient]:
        """Return the rate of one move at each site, from a list or from the file that the entry
        names.
        """
        if is_list(entry):
            if not entry:
                raise InputError("this list of rates is empty")
            return [self._entry(number, item) for number, item in enumerate(entry, 1)]
        keys = table(entry, ("file", "column"))
        file, column = keys.get("file"), keys.get("column")
        if not isinstance(file, str | os.PathLike) or not isinstance(column, str | int | None):
            raise InputError('a table is named as in { file = "rates.csv", column = "rate" }')
        if isinstance(column, int) and (isinstance(column, bool) or column < 1):
            raise InputError("a column is given by its heading, or by its number from 1")
        # Few models have a table, and every command would wait for this import.
        from tasep_algebra.models.files.rate_tables import RateTable

        path = os.path.join(self.folder, file)
        return RateTable(read_text(path), path, self.reader.read_value).rates(column)

    def _entry(self, number: int, item: object) -> Coefficient:
        """Read one rate of a list. An error gives its position `number` in the list."""
        try:
            return self.reader.read_value(item, is_rate=True)
        except InputError as error:
            raise InputError(f"entry {number}: {error}") from None

    def _fix_length(self, length: int) -> None:
        """Record the number of sites that a list of rates implies, which must agree with earlier
        lists.
        """
        if self.length not in (None, length):
            raise InputError(
                f"these rates are for {length} sites, but those before them are for {self.length}"
            )
        self.length = length

    def read_sites(self, given: object) -> None:
        """Read the tables [site.K], each of which sets the rates of moves that start at the site
        K.
        """
        seen = set()
        for key, entries in table(given).items():
            with under(key):
                site = self._site(str(key))
                if site in seen:
                    raise InputError("this site is given twice")
                seen.add(site)
                moves = self.reader.read_moves(entries, in_bulk=True, are_rates=True)
                for before, _ in moves:
                    self._require_room(site, len(before))
                self.by_site.setdefault(site, {}).update(moves)

    def _site(self, key: str) -> int:
        """Return the site that the key K of [site.K] names. A negative K counts from the right end,
        and is converted to a count from the left if the length is known.
        """
        if not re.fullmatch("-?[1-9][0-9]{0,8}", key):
            raise InputError("a site is 1, 2, ... from the left, or -1, -2, ... from the right")
        site = int(key)
        if self.length is not None and abs(site) > self.length:
            raise InputError(f"the lists of rates are for only {self.length} sites")
        return site + self.length + 1 if self.length and site < 0 else site

    def _require_room(self, site: int, width: int) -> None:
        """Raise an error if a move on `width` sites that starts at `site` would pass the right end
        of an open chain.
        """
        room = -site if site < 0 else None if self.length is None else self.length - site + 1
        if not self.is_ring and room is not None and width > room:
            raise InputError(
                f"a move on {width} sites does not fit here; the last that does starts at -{width}"
            )
