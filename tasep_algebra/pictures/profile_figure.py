"""The figure of a density profile: exact curves, and simulated points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from tasep_algebra.pictures.figures import Figure, Picture, add_caption, add_legend, colour

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.container import ErrorbarContainer

_MOST_MARKED_SITES = 50


def _error_bars(
    axes: Axes, means: Sequence[float], errors: Sequence[float], shade: str
) -> ErrorbarContainer:
    """Draw simulated means with their error bars. On a long system only evenly spaced sites and
    those at the ends are drawn, so that the bars stay apart.
    """
    length = len(means)
    step = -(-length // _MOST_MARKED_SITES)
    sites = sorted({*range(0, length, step), *range(min(3, length)), *range(length)[-3:]})
    return axes.errorbar(
        [site + 1 for site in sites],
        [means[site] for site in sites],
        [errors[site] for site in sites],
        fmt="o",
        color=shade,
        mfc="none",
        ms=3.5,
        mew=0.8,
        elinewidth=0.8,
        capsize=1.5,
    )


def profile_figure(
    profiles: Mapping[str, Sequence[float]],
    first: int,
    caption: str,
    bulk: tuple[Mapping[str, float], str] | None = None,
    points: Mapping[str, tuple[Sequence[float], Sequence[float]]] | None = None,
) -> Figure:
    """Draw the density of each state against the site, with the exact `profiles` starting at the
    site `first`.

    `bulk` has the densities in the limit of a long chain, and their name in the legend. `points`
    has simulated means and their errors, and with them the exact profiles may be missing.
    """
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    figure = Picture(figsize=(5, 3.2), layout="constrained")
    axes = figure.add_subplot()
    handles: list[Artist | ErrorbarContainer] = []
    names = []
    for n, state in enumerate(points or profiles):
        if p := profiles.get(state):
            style = "o-" if len(p) <= _MOST_MARKED_SITES and not points else "-"
            sites = range(first, len(p) + 1)
            handles += axes.plot(sites, p[first - 1 :], style, color=colour(n), ms=4, lw=1.4)
            names.append(f"state {state}" + ", exact" * bool(points))
        elif points and len(means := points[state][0]) > _MOST_MARKED_SITES:
            # Not every site gets a bar, and one without may be the one that matters.
            axes.plot(range(1, len(means) + 1), means, color=colour(n), lw=0.6, alpha=0.6)
        if points:
            handles.append(_error_bars(axes, *points[state], colour(n)))
            names.append(f"state {state}, simulated")
        if bulk:
            axes.axhline(bulk[0][state], color=colour(n), ls="--", lw=0.9)
    if bulk:
        handles.append(Line2D([], [], color="0.3", ls="--", lw=0.9))
        names.append(bulk[1])
    add_caption(axes, caption)
    axes.set(xlabel="site", ylabel="probability", ylim=(-0.02, 1.02))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.spines[["top", "right"]].set_visible(False)
    add_legend(axes, handles, names, loc="best")
    return figure
