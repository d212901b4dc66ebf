"""Work that is out of reach stops at a limit, before it has taken long."""

from fractions import Fraction

import pytest

from tasep_algebra import LimitError, Model, density, load_model, set_limits, solve
from tasep_algebra.models.chain import Chain
from tasep_algebra.solver.small_matrices import times
from tasep_algebra.stationary.sparse.cost import estimated_size
from tasep_algebra.support.limits import computation

LANGMUIR = load_model("langmuir", {"alpha": "1/5", "beta": "3/5", "a": "1/10", "d": "1/10"})


def test_the_moves_of_a_huge_chain_are_not_listed(monkeypatch):
    monkeypatch.setattr(Chain, "moves", lambda *_: pytest.fail("the moves were listed"))
    with pytest.raises(LimitError, match="megabytes"):
        density("0^{200000}", model=LANGMUIR, digits=5, method="sparse")


@pytest.mark.parametrize("length", [1, 2, 3, 7])
def test_the_estimate_counts_the_moves_that_a_list_would_hold(length):
    ring = Model(rates={"1 0 0 -> 0 0 1": 1, "1 0 -> 0 1": 2}, site={1: {"1 -> 0": 1}})
    for process in (LANGMUIR.process, ring.process):
        listed = list(Chain(process, length).moves())
        assert estimated_size(process, (0,) * length).moves == len(listed)


def test_a_product_of_matrices_is_charged_for_the_length_of_its_numbers():
    small, large = ([[Fraction(3**n, 7**n + 1)] * 4] * 4 for n in (1, 5000))
    with computation(steps=10_000):
        assert times(small, small)[0][0] == Fraction(9, 16)
        with pytest.raises(LimitError):
            times(large, large)


def test_a_search_for_large_matrices_ends_undecided():
    with set_limits(steps=2_000_000):
        assert solve(LANGMUIR, dimension=16).verdict == "undecided"
