"""Each short system is solved once, at values of the parameters that make the rates positive."""

import pytest

from tasep_algebra import InputError
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.models.forbidden import Avoiding
from tasep_algebra.models.process import Process
from tasep_algebra.solver import short_systems
from tasep_algebra.solver.short_systems import ShortSystems

a = parameter("a")
RIGHT, LEFT = ((1, 0), (0, 1)), ((0, 1), (1, 0))


def short_rings(rates):
    return ShortSystems(Process(("0", "1"), rates))


def test_a_restriction_solves_no_class_again(monkeypatch):
    solved, by_chain = [], short_systems.by_chain
    monkeypatch.setattr(short_systems, "by_chain", lambda x: solved.append(x) or by_chain(x))
    short, apart = short_rings({((1, 0, 0), (0, 1, 0)): a}), Avoiding(2, [(1, 1)])
    for systems in (short, short.numeric):
        solved.clear()
        whole = systems.laws(5)
        # On five sites: one particle anywhere, or two that are not neighbours.
        for _ in range(2):
            assert sorted(map(len, systems.within(apart).laws(5))) == [5, 5]
        assert len(solved) == len(whole) > 2
    assert short.within(apart).numeric.allowed is apart and not short.numeric.allowed.banned


@pytest.mark.parametrize(("rate", "low", "high"), [(a, 0, 1), (a - 5, 5, 9), (-a, -3, 0)])
def test_a_parameter_leaves_the_unit_interval_only_if_it_must(rate, low, high):
    assert low < short_rings({RIGHT: rate}).point["a"] < high


def test_rates_that_cannot_all_be_positive():
    with pytest.raises(InputError, match="make every rate positive"):
        short_rings({RIGHT: a - 1, LEFT: 1 - a})
