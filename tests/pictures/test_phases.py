"""Phase diagrams, and the bulk value in a profile."""

import pytest

from tasep_algebra import InputError, LimitError, draw, load_model
from tests.conftest import MODELS


def test_each_name_stands_in_its_region(tmp_path):
    (axes,) = draw("phases", load_model("open-asep", {"q": 0}), tmp_path / "phases.png").axes
    places = {text.get_text().replace("\n", " "): text.get_position() for text in axes.texts}
    assert places["low density"][0] < min(0.5, places["low density"][1])
    assert places["high density"][1] < min(0.5, places["high density"][0])
    assert min(places["maximal current"]) > 0.5
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("α", "β")
    assert axes.get_title() == "open ASEP, q = 0 (proved)"


def test_a_diagram_needs_two_parameters_and_a_verdict():
    with pytest.raises(InputError, match="two free parameters, and the rates have 3"):
        draw("phases", "open-asep")
    with pytest.raises(LimitError, match=r"undecided: .* reversed bias"):
        draw("phases", load_model("open-asep", {"q": 2}))
    with pytest.raises(InputError, match="any other picture a word"):
        draw("density", load_model("open-asep"))


def test_a_profile_has_its_bulk_value_and_its_parameters_and_no_holes():
    model = load_model("open-asep", {"q": 0, "alpha": "1/4", "beta": 1})
    (axes,) = draw("density", "0^{10}", model=model).axes
    assert [x.get_text() for x in axes.get_legend().texts] == ["state 1", "bulk (low density)"]
    assert list(axes.lines[1].get_ydata()) == [0.25, 0.25]
    assert axes.get_title() == "open ASEP, q = 0, α = 1/4, β = 1, L = 10"


@pytest.mark.parametrize(
    ("source", "values"),
    [
        ("open-asep", {"q": 0, "alpha": "1/4", "beta": "1/4"}),
        (MODELS / "langmuir.toml", {"alpha": 1, "beta": 1, "a": 1, "d": 2}),
    ],
)
def test_a_profile_without_a_known_phase_has_no_line(source, values):
    assert len(draw("density", "0000", model=load_model(source, values)).axes[0].lines) == 1
