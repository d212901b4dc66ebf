"""Draw multiline queues, labelled graphs and heat maps with matplotlib, and the captions and
legends that all figures share.
"""

import io
import os
import re
import sys
import textwrap
import warnings
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from math import dist
from typing import Literal, TypedDict

from tasep_algebra.paper.weights.multiline import MultilineQueue
from tasep_algebra.pictures.graph_layout import Positions

# Importing matplotlib fails if MPLBACKEND names a missing back end, though pictures need none.
# One that exists is still set, for the user's own plots.
_backend = os.environ.pop("MPLBACKEND", None) if "matplotlib" not in sys.modules else None
try:
    from matplotlib import colormaps, rc_context, rcParams
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.container import ErrorbarContainer
    from matplotlib.figure import Figure as Figure
    from matplotlib.font_manager import FontProperties
    from matplotlib.patches import Circle, FancyArrowPatch
    from matplotlib.textpath import text_to_path
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):
        rcParams["backend"] = _backend

# The colour-blind-safe palette of Okabe and Ito.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_LARGEST_SIDE = 40  # inches
_KEY_PITCH, _LETTER_INCHES = 0.19, 0.067  # of text at 9 points
_CAPTION_COLUMNS, _CAPTION_LINES, _CAPTION_POINTS = 60, 20, 9
_CAPTION_PITCH, _NARROWEST_CAPTIONED = 0.16, 3.6  # inches
_BESIDE_AXES, _BESIDE_A_MAP, _BESIDE_A_CANVAS = 0.8, 1.0, 0.3  # inches that a caption leaves free


class _TextStyle(TypedDict):
    """The keywords that tell matplotlib how to align a label, and whether to read mathematics in
    it.
    """

    parse_math: bool
    ha: str
    va: str


# Labels may be a user's text, so matplotlib must not read mathematics into them.
CENTRED_TEXT: _TextStyle = {"parse_math": False, "ha": "center", "va": "center"}


def image(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    """Return a figure as the bytes of a file in the format `kind`, such as "png"."""
    data = io.BytesIO()
    with without_tex():
        figure.savefig(data, format=kind, dpi=dpi)
    return data.getvalue()


class Picture(Figure):
    """A matplotlib figure that carries notes for the user, and shows itself in a notebook."""

    notes: Sequence[str] = ()  # for the command to print

    def _repr_png_(self) -> bytes:
        """Return the figure as a PNG for a notebook, which shows a plain figure only once pyplot or
        a magic command has prepared it.
        """
        return image(self, "png", dpi=100)


def without_tex() -> AbstractContextManager[None]:
    """Return a context in which matplotlib does not run TeX on labels, whatever matplotlibrc says.
    Our labels are plain text.
    """
    return rc_context({"text.usetex": False})


def colour(number: int) -> str:
    """Return the colour with this number from a colour-blind-safe palette, which repeats."""
    return _COLOURS[number % len(_COLOURS)]


def _canvas(width: float, height: float) -> tuple[Figure, Axes]:
    """Return a blank figure of this size in inches, up to a bound, and invisible axes that fill
    it.
    """
    figure = Picture(figsize=(min(width, _LARGEST_SIDE), min(height, _LARGEST_SIDE)))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    return figure, axes


def queue_figure(queue: MultilineQueue, caption: str) -> Figure:
    """Draw a multiline queue: a row of particles for each line, and the paths that pair them with
    the next line.
    """
    length, lines, pitch = len(queue.rows[0]), len(queue.rows), 1.5
    figure, axes = _canvas(0.5 * (length + 2), 0.5 * (pitch * (lines - 1) + 1.2))
    axes.set(xlim=(-2.2, length - 0.2), ylim=(-pitch * (lines - 1) - 0.6, 0.6), aspect="equal")
    for number, row in enumerate(queue.rows):
        y = -pitch * number
        axes.text(-1.5, y, f"line {number + 1}", color="0.3", fontsize=10, **CENTRED_TEXT)
        for site, label in enumerate(row):
            fill, edge = (colour(label - 1),) * 2 if label else ("white", "0.7")
            axes.add_patch(Circle((site, y), 0.27 if label else 0.12, fc=fill, ec=edge, zorder=3))
            if label:
                axes.text(
                    site,
                    y - 0.02,
                    str(label),
                    color="white",
                    weight="bold",
                    zorder=4,
                    **CENTRED_TEXT,
                )
    for number, pairing in enumerate(queue.pairings):
        top, travelling = -pitch * number, [start for start, end in pairing.items() if start != end]
        for start, end in pairing.items():
            paths: list[list[tuple[float, float]]] = [[(start, top), (end, top - pitch)]]
            if start != end:
                # Each particle that waits gets a lane of its own between the two lines.
                lane = (
                    top
                    - 0.35
                    - (pitch - 0.7) * (travelling.index(start) + 1) / (len(travelling) + 1)
                )
                down, up = start - 0.1, end + 0.1
                leave, arrive = [(down, top), (down, lane)], [(up, lane), (up, top - pitch)]
                paths = [leave + arrive]
                if end > start:
                    paths = [[*leave, (-0.6, lane)], [(length - 0.4, lane), *arrive]]
            for path in paths:
                axes.plot(
                    *zip(*path, strict=True), color=colour(queue.rows[number][start] - 1), lw=1.4
                )
    _caption_canvas(figure, axes, caption)
    return figure


def graph_figure(
    positions: Positions,
    labels: Mapping[Hashable, str],
    edges: Sequence[tuple[Hashable, Hashable, str]],
    caption: str,
    marked: Sequence[Hashable] = (),
    key: Sequence[str] = (),
) -> Figure:
    """Draw a directed graph with a labelled box at each node, and the `marked` nodes shaded.

    Edges are coloured by their name, which a legend explains. The lines of `key` are printed below.
    """
    letters = max(len(line) for label in labels.values() for line in label.split("\n"))
    step_x = 0.085 * letters + 0.4
    step_y = 0.95 if any("\n" in label for label in labels.values()) or not key else step_x
    xs, ys = zip(*positions.values(), strict=True)
    names = sorted({name for _, _, name in edges if name})
    key_inches = _KEY_PITCH * len(key) + 0.15 * bool(key)
    least_inches = max([3 * bool(names), *(0.4 + _LETTER_INCHES * len(line) for line in key)])
    width = max(max(xs) - min(xs) + 1.2, least_inches / step_x)
    widest_name = 0.7 + _LETTER_INCHES * max(map(len, names), default=0)
    columns = max(1, min(len(names), int(step_x * width / widest_name)))
    below = 0.6 + (0.2 * -(-len(names) // columns) + key_inches) / step_y
    height = step_y * (max(ys) - min(ys) + 0.5 + below)
    figure, axes = _canvas(step_x * width, height)
    middle = (max(xs) + min(xs)) / 2
    axes.set(xlim=(middle - width / 2, middle + width / 2), ylim=(min(ys) - below, max(ys) + 0.5))
    for number, line in enumerate(key, 1):
        place = 0.2 / (step_x * width), (key_inches - _KEY_PITCH * number) / height
        axes.text(*place, line, transform=axes.transAxes, fontsize=9, parse_math=False)
    boxes = {}
    for node, (x, y) in positions.items():
        box = {
            "boxstyle": "round,pad=0.3",
            "ec": "0.4",
            "fc": "#FDF0D0" if node in marked else "white",
        }
        # A box gets its size when it is drawn. So one copy goes under the arrows, for them to end
        # at, and one goes over them.
        boxes[node] = axes.text(x, y, labels[node], fontsize=9, bbox=box, zorder=0, **CENTRED_TEXT)
        axes.text(x, y, labels[node], fontsize=9, bbox=box, zorder=3, **CENTRED_TEXT)
    pairs = {(source, target) for source, target, _ in edges}
    drawn: Counter[tuple[Hashable, Hashable]] = Counter()
    for source, target, name in edges:
        bend = 0.12 * (drawn[source, target] + ((target, source) in pairs))
        if _passes_a_node(positions, source, target):
            bend += 0.25
        drawn[source, target] += 1
        arrow = FancyArrowPatch(
            positions[source],
            positions[target],
            patchA=boxes[source].get_bbox_patch(),
            patchB=boxes[target].get_bbox_patch(),
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=11,
            lw=0.8,
            color=colour(names.index(name)) if name else "0.35",
        )
        axes.add_patch(arrow)
    if names:
        handles = [axes.plot([], [], color=colour(n))[0] for n in range(len(names))]
        above_key = 0.5, key_inches / height
        add_legend(axes, handles, names, loc="lower center", anchor=above_key, columns=columns)
    _caption_canvas(figure, axes, caption)
    return figure


def _passes_a_node(positions: Positions, source: Hashable, target: Hashable) -> bool:
    """Return whether a straight edge from `source` to `target` would pass close to another node."""
    a, b = positions[source], positions[target]
    return any(
        dist(a, point) + dist(point, b) < dist(a, b) + 0.06
        for node, point in positions.items()
        if node not in (source, target)
    )


def add_legend(
    axes: Axes,
    handles: Sequence[Artist | ErrorbarContainer],
    names: Sequence[str],
    loc: Literal["best", "lower center"],
    anchor: tuple[float, float] | None = None,
    columns: int = 1,
) -> None:
    """Add a legend to the axes, with its names shown as plain text."""
    legend = axes.legend(
        handles, names, frameon=False, fontsize=9, loc=loc, bbox_to_anchor=anchor, ncols=columns
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def map_figure(
    labels: Sequence[str],
    values: Sequence[Sequence[float]],
    texts: Sequence[Sequence[str]],
    caption: str,
) -> Figure:
    """Draw a heat map of the joint probabilities of the states at sites 1 and 2, with `texts`
    written in the cells.
    """
    side = min(
        1.6 + max(0.6, 0.08 * max(len(t) for row in texts for t in row)) * len(labels),
        _LARGEST_SIDE,
    )
    figure = Picture(figsize=(side + 0.9, side - 0.2), layout="compressed")
    axes = figure.add_subplot()
    shades = axes.imshow(values, cmap=colormaps["Blues"], vmin=0)
    largest = max(map(max, values))
    for i, row in enumerate(texts):
        for j, text in enumerate(row):
            shade = "white" if values[i][j] > 0.6 * largest else "black"
            axes.text(j, i, text, color=shade, fontsize=9, **CENTRED_TEXT)
    axes.set_xticks(range(len(labels)), labels, parse_math=False)
    axes.set_yticks(range(len(labels)), labels, parse_math=False)
    axes.set(ylabel="state at site 1", xlabel="state at site 2")
    figure.colorbar(shades, label="probability", shrink=0.8)
    add_caption(axes, caption, margins=_BESIDE_A_MAP)
    return figure


def _inches(line: str) -> float:
    """Return the width in inches of one line of a caption."""
    font = FontProperties(size=_CAPTION_POINTS)
    # A glyph that the font lacks is reported when the picture is drawn.
    with warnings.catch_warnings(action="ignore"):
        return text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] / 72


def _wrapped(caption: str, inches: float) -> list[str]:
    """Break a caption into lines of at most this width. A line never ends inside an equation that
    would fit on one line.
    """
    glued = re.sub(r" ([=<>]) ", "\xa0\\1\xa0", caption)
    for columns in range(_CAPTION_COLUMNS, 10, -3):
        lines = textwrap.wrap(glued, columns, max_lines=_CAPTION_LINES, placeholder=" …")
        if all(_inches(line) <= inches for line in lines):
            break
    return [line.replace("\xa0", " ") for line in lines]


def add_caption(axes: Axes, caption: str, margins: float = _BESIDE_AXES) -> None:
    """Put a caption above the axes. The figure grows by each line after the first, so that the plot
    keeps its size.
    """
    figure = axes.figure
    assert isinstance(figure, Figure)
    lines = _wrapped(caption, figure.get_figwidth() - margins)
    axes.set_title("\n".join(lines), fontsize=_CAPTION_POINTS, parse_math=False)
    figure.set_figheight(figure.get_figheight() + _CAPTION_PITCH * (len(lines) - 1))


def _caption_canvas(figure: Figure, axes: Axes, caption: str) -> None:
    """Add a caption to a drawing that fills its whole figure, by making room above it, and beside
    it if it is narrow.
    """
    width, height = figure.get_size_inches()
    wider = max(width, min(_inches(caption) + 2 * _BESIDE_A_CANVAS, _NARROWEST_CAPTIONED))
    figure.set_size_inches(wider, height + 2 * _CAPTION_PITCH)
    add_caption(axes, caption, _BESIDE_A_CANVAS)
    share = width / wider
    axes.set_position(((1 - share) / 2, 0, share, height / figure.get_figheight()))


def add_notes(figure: Figure, warnings: Sequence[str], remarks: Sequence[str]) -> None:
    """Attach warnings and remarks to a picture, for the command to print.

    The warnings are also written below the plot, since a picture travels without the terminal's
    messages.
    """
    assert isinstance(figure, Picture)
    figure.notes = (*warnings, *remarks)
    if lines := [line for note in warnings for line in textwrap.wrap(f"Note: {note}.", 90)]:
        figure.set_figheight(figure.get_figheight() + 0.12 * len(lines))
        figure.supxlabel("\n".join(lines), fontsize=7, color="0.3", parse_math=False)
