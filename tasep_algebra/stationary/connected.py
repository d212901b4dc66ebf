"""The joint cumulant of some sites, from the probabilities of their subsets."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import TYPE_CHECKING, TypeVar

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require

if TYPE_CHECKING:
    import sympy

_Number = TypeVar("_Number", Coefficient, "sympy.Expr")


def joint_cumulant(count: int, moment: Callable[[tuple[int, ...]], _Number]) -> _Number:
    """Return the joint cumulant of `count` random variables, given `moment`, the mean of the
    product of any subset of them.

    The moment of a set is the sum, over the subsets T with its first member, of the cumulant of T
    times the moment of the rest.
    """

    cumulants: dict[tuple[int, ...], _Number] = {}
    for members in subsets_of_named(count):
        first, others, value = members[0], members[1:], moment(members)
        for size in range(len(others)):
            chosen: tuple[int, ...]
            for chosen in combinations(others, size):
                rest = tuple(member for member in others if member not in chosen)
                value = value - cumulants[(first, *chosen)] * moment(rest)
        cumulants[members] = value
    return cumulants[tuple(range(count))]


def subsets_of_named(count: int) -> list[tuple[int, ...]]:
    """Return the nonempty subsets of 0, …, count − 1, the smallest first. A joint cumulant of
    `count` sites needs the moment of each.
    """
    if not count:
        raise InputError("a connected correlation needs a pattern that names a site")
    require("table", 3 ** min(count, 100))
    return [part for size in range(count) for part in combinations(range(count), size + 1)]
