import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from tasep_algebra import draw, load_model
from tasep_algebra.pictures.kinds import KINDS

RUN = {"time": 5, "seed": 1}
OF_THE_PAPER = {
    "queue": ("2103", {}, "multispecies ASEP, q = 0, L = 4"),
    "ancestors": (
        "2103",
        {"convention": "hop-left"},
        "multispecies ASEP, hop-left, q = 0, L = 4",
    ),
    "rewriting": ("δδε", {"q": "1/3"}, "the quadratic algebra at q = 1/3"),
    "markov": (
        "110",
        {"q": "1/3", "classes": True},
        "multispecies ASEP, q = 1/3, L = 3, N(0) = 1, N(1) = 2, up to rotation",
    ),
    "correlation": ("1100", {}, "multispecies ASEP, q = 0, L = 4, N(0) = 2, N(1) = 2"),
    "density": (
        "1200",
        {"seen_from": 2},
        "multispecies ASEP, q = 0, L = 4, N(0) = 2, N(1) = 1, N(2) = 1, state 2 at site 1",
    ),
    "history": ("100", RUN, "multispecies ASEP, q = 0, L = 3, N(0) = 2, N(1) = 1, seed = 1"),
}
AT_A_POINT = {"q": 0, "alpha": "1/4", "beta": 1}
OF_A_MODEL = {
    "rewriting": ("open-asep", AT_A_POINT, "D E", {}, "q = 0, α = 1/4, β = 1"),
    "markov": ("open-asep", AT_A_POINT, "00", {}, "q = 0, α = 1/4, β = 1, L = 2"),
    "correlation": ("defect", {"alpha": 1, "beta": "1/2"}, "120", {}, "α = 1, β = 1/2, L = 3"),
    "density": ("open-asep", AT_A_POINT, "000", {}, "q = 0, α = 1/4, β = 1, L = 3"),
    "history": ("open-asep", AT_A_POINT, "000", RUN, "q = 0, α = 1/4, β = 1, L = 3, seed = 1"),
    "phases": ("open-asep", {"q": 0}, None, {}, "q = 0 (proved)"),
}
LONG_NAME = r"a name that is no $\frac{$ formula, " * 5 + "W" * 50


def shown_caption(figure):
    """As it is drawn, which must be inside the figure and above the plot."""
    FigureCanvasAgg(figure).draw()
    axes = figure.axes[0]
    box = axes.title.get_window_extent()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
    assert axes.bbox.y1 <= box.y0 < box.y1 <= figure.bbox.y1
    return axes.get_title().replace("\n", " ")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_carries_its_model_and_parameters(kind):
    assert kind in OF_THE_PAPER or kind in OF_A_MODEL
    assert (kind in OF_A_MODEL) == ("model" in KINDS[kind].options)
    if kind in OF_THE_PAPER:
        word, options, expected = OF_THE_PAPER[kind]
        assert shown_caption(draw(kind, word, **options)) == expected
    if kind in OF_A_MODEL:
        source, values, word, options, parameters = OF_A_MODEL[kind]
        model = load_model(source, values).changed(name=LONG_NAME)
        figure = draw(kind, word, model=model, **options) if word else draw(kind, model)
        shown = shown_caption(figure).replace(" ", "")
        assert f"{LONG_NAME},{parameters}".replace(" ", "") in shown


def test_an_endless_name_leaves_room_for_the_parameters():
    model = load_model("open-asep", AT_A_POINT).changed(name="and so on " * 500)
    assert shown_caption(draw("markov", "00", model=model)).endswith("α = 1/4, β = 1, L = 2")
