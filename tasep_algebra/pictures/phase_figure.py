"""The regions of a phase diagram, shaded in the plane of its two free parameters."""

from collections.abc import Sequence
from itertools import product
from math import prod

import numpy
from numpy.typing import NDArray

from tasep_algebra.observables.phases.numerics import approximately
from tasep_algebra.observables.phases.result import Phases
from tasep_algebra.observables.phases.values import Region
from tasep_algebra.pictures.figures import CENTRED_TEXT, Figure, Picture, add_caption, colour

Grid = NDArray[numpy.float64]

_COARSE, _FINE = 40, 500  # points along an axis
_EXTENTS = (1, 2, 0.5, 4, 0.2, 10, 0.1, 20, 0.05, 50, 0.01, 200)  # of an axis, the plainest first
_FAIR_SHARE = 0.25  # of an equal part of the picture, for the smallest region


def _plane(names: Sequence[str], extents: Sequence[float], points: int) -> dict[str, Grid]:
    """Return the values of the two parameters on a square grid, each from just above 0 to its
    extent.
    """
    # Not quite from 0, where a formula may have a pole.
    axes = (numpy.linspace(extent / 10**6, extent, points) for extent in extents)
    return dict(zip(names, numpy.meshgrid(*axes), strict=True))


def _margin(region: Region, plane: dict[str, Grid]) -> Grid:
    """Return a function on the grid that is positive inside a region of parameters, zero on its
    border, and negative outside.
    """
    found = numpy.ones_like(next(iter(plane.values())))
    with numpy.errstate(all="ignore"):
        for condition in region:
            best = numpy.full_like(found, -1)
            for smaller, larger in condition:
                best = numpy.fmax(best, approximately(larger - smaller, plane))
            found = numpy.minimum(found, best)
    return found


def _extents(regions: Sequence[Region], names: Sequence[str]) -> Sequence[float]:
    """Choose the upper ends of the two axes: the roundest numbers that give every phase a fair
    share of the picture, or else come nearest to that. A fair share is a quarter of an equal one.
    """

    def fairness(extents: Sequence[float]) -> float:
        """Return the area of the smallest phase's region as a fraction of an equal share of the
        picture, capped at a quarter.
        """
        plane = _plane(names, extents, _COARSE)
        smallest = min(float(numpy.mean(_margin(region, plane) > 0)) for region in regions)
        return min(smallest * len(regions), _FAIR_SHARE)

    pairs = product(_EXTENTS, repeat=2)
    plainest_first = sorted(pairs, key=lambda pair: prod(1 + _EXTENTS.index(x) for x in pair))
    return max(plainest_first, key=fairness)


def _middle(inside: NDArray[numpy.bool_]) -> tuple[int, int]:
    """Return the row and column of a grid point deep inside a region, where its name can stand. The
    region is eroded, and the middle of what goes last is taken.
    """
    while True:
        padded = numpy.pad(inside, 1)
        worn = inside & padded[2:, 1:-1] & padded[:-2, 1:-1] & padded[1:-1, 2:] & padded[1:-1, :-2]
        worn &= padded[2:, 2:] & padded[:-2, :-2] & padded[2:, :-2] & padded[:-2, 2:]
        if not worn.any():
            places = numpy.argwhere(inside)
            row, column = places[len(places) // 2]
            return int(row), int(column)
        inside = worn


def phase_figure(
    result: Phases, names: Sequence[str], labels: Sequence[str], caption: str
) -> Figure:
    """Draw a phase diagram in the plane of the two parameters `names`, with each phase shaded and
    named. `labels` are the texts on the two axes.
    """
    regions = [(*phase.region, *result.domain) for phase in result]
    width, height = extents = _extents(regions, names)
    plane = _plane(names, extents, _FINE)
    x, y = plane.values()
    figure = Picture(figsize=(4.6, 4.8), layout="constrained")
    axes = figure.add_subplot()
    for number, (phase, region) in enumerate(zip(result, regions, strict=True)):
        if not (inside := (margin := _margin(region, plane)) > 0).any():
            caption += f"; {phase.name} lies outside the picture"
            continue
        axes.contourf(x, y, margin, [0, 2], colors=[colour(number)], alpha=0.25)
        if not inside.all():
            axes.contour(x, y, margin, [0], colors="black", linewidths=1.1)
        middle = _middle(inside)
        axes.text(x[middle], y[middle], phase.name.replace(" ", "\n", 1), **CENTRED_TEXT)
    axes.set(xlim=(0, width), ylim=(0, height))
    axes.set_xlabel(labels[0], parse_math=False)
    axes.set_ylabel(labels[1], parse_math=False, rotation=0, labelpad=10)
    add_caption(axes, caption)
    return figure
