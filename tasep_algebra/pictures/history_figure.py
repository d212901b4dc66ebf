"""Draw one simulated run as a space-time diagram."""

from tasep_algebra.pictures.figures import Figure, Picture, add_caption, colour
from tasep_algebra.stationary.simulation.result import History

_MOST_NAMED = 8  # states; more get a scale of colours


def history_figure(run: History, hole: str, caption: str) -> Figure:
    """Draw a simulated run with the sites across, time running downward, and a colour for each
    state. The state `hole` is white.
    """
    import numpy as np
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize, to_rgba, to_rgba_array
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    count = len(run.labels)
    if count <= _MOST_NAMED:
        colours = to_rgba_array([colour(n) for n in range(count - 1)])
    else:
        colours = colormaps["viridis"](np.linspace(0, 1, count - 1))
    colours = np.insert(colours, run.labels.index(hole), to_rgba("white"), axis=0)
    figure = Picture(figsize=(5.6, 5.2), layout="constrained")
    axes = figure.add_subplot()
    # Colours, not the numbers of the states, are what may be blended when the image is shrunk.
    axes.imshow(
        colours[np.array(run.frames)],
        aspect="auto",
        extent=(0.5, run.length + 0.5, run.warmup + run.time, run.warmup),
        interpolation="nearest" if run.length <= 300 else "antialiased",
    )
    axes.set(xlabel="site", ylabel="time")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_caption(axes, caption)
    if count <= _MOST_NAMED:
        patches = [Patch(facecolor=tuple(fill), edgecolor="0.5") for fill in colours]
        names = [f"state {label}" for label in run.labels]
        legend = figure.legend(
            patches, names, loc="outside lower center", ncols=4, frameon=False, fontsize=9
        )
        texts = legend.get_texts()
    else:
        scale = ScalarMappable(Normalize(-0.5, count - 0.5), ListedColormap(colours))
        bar, ticks = figure.colorbar(scale, ax=axes, label="state"), range(0, count, count // 6)
        bar.set_ticks(list(ticks), labels=[run.labels[n] for n in ticks], parse_math=False)
        texts = []
    for text in texts:
        text.set_parse_math(False)
    return figure
