"""Simulated points over a profile, and the history of a run."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from tasep_algebra import InputError, Model, draw, load_model, set_limits, simulate
from tests.stationary.simulation.cases import CASES, tasep

SETTINGS = {"time": 1000, "warmup": 100, "seed": 1}
WHITE = (1, 1, 1, 1)


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def points_of(axes):
    """The sites, the means and the half-lengths of the bars, of the one state that is drawn."""
    ((marks, _, (bars,)),) = axes.containers
    errors = [(top - bottom) / 2 for (_, bottom), (_, top) in bars.get_segments()]
    return list(marks.get_xdata()), list(marks.get_ydata()), errors


def occupied(figure):
    """By time and site."""
    (image,) = figure.axes[0].images
    return np.any(np.asarray(image.get_array()) != WHITE, axis=2)


def test_the_points_lie_over_the_exact_curve():
    model = load_model("open-asep", {"q": 0, "alpha": "1/2", "beta": "1/3"})
    densities, _ = tasep("00000", Fraction(1, 2), Fraction(1, 3)).exact()
    exact = [float(densities[site, "1"]) for site in range(1, 6)]
    (axes,) = draw("density", "00000", model=model, simulate=True, **SETTINGS).axes
    assert legend_of(axes)[:2] == ["state 1, exact", "state 1, simulated"]
    assert list(axes.lines[0].get_ydata()) == pytest.approx(exact, abs=1e-5)
    sites, means, errors = points_of(axes)
    assert sites == [1, 2, 3, 4, 5]
    assert np.all(np.abs(np.subtract(means, exact)) < 4 * np.array(errors))
    assert errors == pytest.approx(simulate("00000", model=model, **SETTINGS).errors_of(1))
    assert "seed = 1" in axes.get_title()


@pytest.mark.slow
def test_without_an_exact_profile_the_points_stand_alone_and_a_line_has_every_site():
    model = CASES["langmuir"].model
    with set_limits(work=10**7):
        figure = draw("density", "0^{120}", model=model, simulate=True, **SETTINGS)
    (axes,) = figure.axes
    assert legend_of(axes) == ["state 1, simulated"]
    assert "the points stand alone" in figure.notes[-1]
    sites, _, _ = points_of(axes)
    assert (sites[0], sites[-1]) == (1, 120) and len(sites) < 60
    assert len(axes.lines[0].get_xdata()) == 120


def test_a_picture_carries_the_doubt_about_its_run():
    model = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})
    figure = draw("density", "0^{60}", model=model, simulate=True, time=50, warmup=0, seed=1)
    assert "may not have reached its stationary state" in figure.get_supxlabel()


def test_a_history_starts_from_the_word_and_keeps_its_particles():
    figure = draw("history", "2100", time=50, seed=1)
    frames = occupied(figure)
    assert list(frames[0]) == [True, True, False, False]
    assert set(frames.sum(axis=1)) == {2} and len(np.unique(frames, axis=0)) == 6
    assert figure.axes[0].get_ylim() == (50, 0)


@pytest.mark.parametrize(("convention", "step"), [((), 1), ("hop-left", -1)])
def test_a_lone_particle_moves_as_its_convention_says(convention, step):
    figure = draw("history", "0^{50}10^{50}", time=20, seed=2, convention=convention)
    path = occupied(figure).argmax(axis=1)
    assert path[0] == 50 and np.all(step * np.diff(path) >= 0) and step * (path[-1] - 50) > 5


def test_the_holes_are_white_whatever_their_label():
    largest = draw("history", "122", time=1, seed=1, convention="largest-hole")
    assert list(occupied(largest)[0]) == [True, False, False]
    cars = Model(rates={"car empty -> empty car": 1})
    named = draw("history", "car empty empty", time=1, seed=1, model=cars)
    assert list(occupied(named)[0]) == [True, False, False]


def test_many_species_get_a_scale_of_colours():
    figure = draw("history", " ".join(map(str, range(12))), time=5, seed=1)
    (image,) = figure.axes[0].images
    assert figure.axes[1].get_ylabel() == "state" and not figure.legends
    assert len(np.unique(np.asarray(image.get_array())[0], axis=0)) == 12


@pytest.mark.slow
@pytest.mark.parametrize("kind", [("history",), ("density", "--simulate")])
def test_the_command_writes_the_same_picture_for_a_seed(run, kind):
    for name in ("first.png", "second.png"):
        options = "--time", 50, "--warmup", 20, "--seed", 3, "-o", name
        assert run("draw", kind[0], "1100", *kind[1:], *options).status == 0
    assert Path("first.png").read_bytes() == Path("second.png").read_bytes()


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("density", {"time": 10}, "takes time only with"),
        ("density", {"simulate": True, "seen_from": 1}, "not seen from a particle"),
        ("history", {"replicas": 4}, "takes no replicas"),
        ("markov", {"simulate": True}, "takes no simulate"),
        ("markov", {"seed": 0}, "takes no seed"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(kind, options, message):
    with pytest.raises(InputError, match=message):
        draw(kind, "210", **options)
