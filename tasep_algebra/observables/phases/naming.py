"""Give the usual names, low density and high density, to phases that a method leaves unnamed."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.numerics import approximately
from tasep_algebra.observables.phases.regions import in_floats, points_inside
from tasep_algebra.observables.phases.values import HIGH, LOW, Region

if TYPE_CHECKING:
    from sympy import Expr

_POINTS, _NOISE = 10, 1e-9


def name_by_holes(holes: Expr, rival: Expr, region: Region, domain: Domain) -> str | None:
    """Return "low density" if the phase has more holes than the rival phase would have, and "high
    density" if it has fewer.

    The two densities of holes are compared at a few points of the region. The result is None unless
    they all agree.
    """
    names = set()
    for point in map(in_floats, islice(points_inside(region, domain), _POINTS)):
        try:
            excess = approximately(holes - rival, point).real
        except ZeroDivisionError:
            continue
        names.add(LOW if excess > _NOISE else HIGH if excess < -_NOISE else None)
    return names.pop() if len(names) == 1 else None
