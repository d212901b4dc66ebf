"""Small models, written once for the package and for the oracles."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from tasep_algebra import Model
from tests.oracles import chains, flows

HALF, THIRD, FIFTH, TENTH = (Fraction(1, n) for n in (2, 3, 5, 10))
HOP, IN, OUT = ("10", "01"), ("0", "1"), ("1", "0")


def _table(moves):
    return {f"{' '.join(old)} -> {' '.join(new)}": rate for (old, new), rate in moves.items()}


class Case(NamedTuple):
    word: str
    bulk: dict
    left: dict | None = None
    right: dict | None = None

    @property
    def model(self):
        if self.left is None:
            return Model(rates=_table(self.bulk))
        left, right = ({"rates": _table(end)} for end in (self.left, self.right))
        return Model(rates=_table(self.bulk), left=left, right=right)

    def exact(self, bond=None):
        """The densities by (site, state), and the currents by state."""
        law, length = chains.law(*self), len(self.word)
        densities, currents = Counter(), Counter()
        for word, probability in law.items():
            for site, state in enumerate(word, 1):
                densities[site, state] += probability
        bonds = range(1, length + (self.left is None)) or [0, 1]
        bonds = bonds if bond is None else [bond]
        for (state, place), flow in flows.currents(law, *self[1:]).items():
            currents[state] += Fraction(flow, len(bonds)) if place in bonds else 0
        return densities, currents


def tasep(word, alpha=1, beta=1):
    return Case(word, {HOP: 1}, {IN: alpha}, {OUT: beta})


CASES = {
    "open": tasep("00000", HALF, THIRD),
    "langmuir": Case("0000", {HOP: 1, IN: TENTH, OUT: FIFTH}, {IN: FIFTH}, {OUT: 3 * FIFTH}),
    "one site": Case("0", {HOP: 1}, {IN: HALF, OUT: FIFTH}, {OUT: 1, IN: THIRD}),
    "three states": Case("01220", {HOP: 1, ("20", "02"): 2, ("12", "21"): THIRD, ("01", "10"): 1}),
    "wide": Case("11000", {("1100", "0011"): 1, ("100", "010"): 2, ("101", "110"): HALF}),
    "as wide as the ring": Case("100", {("100", "001"): 1, ("1000", "0100"): 5}),
    "wide ends": Case(
        "0000",
        {HOP: 1, ("01", "10"): HALF, ("11", "10"): FIFTH},
        {("00", "11"): 1, ("110", "001"): 1},
        {("01", "00"): 2, ("11", "00"): THIRD},
    ),
    "two ways": Case(
        "0000",
        {HOP: 1, ("02", "20"): 2 * THIRD, ("12", "21"): FIFTH},
        {IN: HALF, ("2", "0"): 1},
        {OUT: THIRD, ("0", "2"): 1},
    ),
    "branching": Case("010000", {HOP: 1, ("11", "00"): HALF, ("010", "111"): THIRD}),
    "a fast end": tasep("0000", 1000, HALF),
    "a zero rate": Case("000", {HOP: 1, ("01", "10"): 0}, {IN: 1, OUT: 0}, {OUT: HALF}),
}


def scores(result, densities, currents):
    """How many errors each density lies from its exact value, and each current."""
    of_sites = [
        (means[state] - densities[site, state]) / errors[state]
        for site, means, errors in result.sites
        for state in result.states[1:]
    ]
    of_flows = []
    for state, value, error in result.currents[1:]:
        assert error or value == currents[state]
        of_flows += [(value - currents[state]) / error] if error else []
    return of_sites, of_flows
