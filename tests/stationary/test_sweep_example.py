"""The example that opens the sweep's docstring shows what a real sweep holds at each step."""

import re
from ast import literal_eval
from fractions import Fraction
from pathlib import Path

import pytest

from tasep_algebra import load_model
from tasep_algebra.stationary import sweep
from tasep_algebra.stationary.sweep.action import Action
from tasep_algebra.stationary.sweep.arithmetic import Integers
from tasep_algebra.stationary.sweep.backward import BackwardPass, _joined
from tasep_algebra.stationary.sweep.layers import Cell, Sweep
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.stationary.sweep.products import ProductSums

E, D, C = (0,), (1,), (0, 1)


def line_with(text):
    (line,) = [line for line in sweep.__doc__.splitlines() if text in line]
    return line


def lists_after(text):
    """The lists of numbers in the docstring's one line that has this text."""
    return [literal_eval(found) for found in re.findall(r"\[[\d, ]+\]", line_with(text))]


def result_of(text):
    return Fraction(line_with(text).rpartition("=")[2])


def numbers(layer):
    """Of a layer that has one cell and one block, from position 0 on."""
    (vector,) = layer.values()
    assert list(vector) == [0]
    return [0] * vector[0].positions.start + [int(x) for x in vector[0].numbers]


@pytest.fixture
def planner():
    return Planner(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}), (0, 0, 0))


def calls_in_a_profile(planner, monkeypatch, owner, name):
    """The arguments of each call of a method, beginning with `self`."""
    calls, method = [], getattr(owner, name)

    def recording(*arguments):
        calls.append(arguments)
        return method(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(owner, name, recording)
        planner.profile(None)
    return calls


def test_the_forward_pass(planner, monkeypatch):
    calls = calls_in_a_profile(planner, monkeypatch, Sweep, "push")
    assert len(calls) == 3
    for step, (real, layer, site, matrices) in enumerate(calls):
        assert numbers(layer) == lists_after(f"  v{step} = ")[-1]
        held = [real.push(layer, site, {C: matrices[group]}) for group in (D, E, C)]
        assert list(map(numbers, held)) == lists_after(f"site {site}    v{step + 1} = ")


def test_the_contraction(planner):
    assert planner.totals([(), (None, 1)]) == [14, 7]
    assert result_of("Z_3 = w0 · v3") == 14


def test_the_backward_pass(planner, monkeypatch):
    calls = calls_in_a_profile(planner, monkeypatch, BackwardPass, "_pull")
    densities = [site[1] for site in planner.profile(None)]
    assert len(calls) == 3
    for real, covector, layer, site in calls:
        assert numbers(covector) == lists_after(f"  w{site} = ")[-1]
        held = [numbers(_joined(real._pull(covector, layer, site, only))) for only in (1, 0, None)]
        assert held == lists_after(f"site {site}    w{site + 1} = ")
        density = f"site {site}    w{site} D · v{2 - site}"
        assert lists_after(density) == [held[0], numbers(layer)]
        assert result_of(density) == densities[site]


def test_the_words_are_defined_as_they_are_used(planner):
    products = ProductSums(planner.model, planner.modules, planner.word)
    real = products.plan([()]).sweep
    assert planner.anchor is None
    assert real.start == Cell(node=0, charge=(3,))
    assert real.links(real.start, 2) == [(C, Cell(node=0, charge=(2,)))]

    scale, matrices = products.action.scaled(Integers())
    assert scale == 1
    assert [band.shift for band in matrices[E][0]] == [1]
    assert {band.shift: band.first for band in matrices[D][0]} == {0: 0, -1: 1, None: 2}


def test_a_position_is_a_power_of_E(planner):
    (module,), action = planner.modules, Action(planner.modules, planner.model.matrices)
    ((_, (letter,)),) = planner.model.matrices[0].words()
    for position in range(4):
        (word,) = action.tensor(0, position)
        assert module.vector(((letter * position, 1),)) == {word: 1}


def test_every_file_is_listed():
    files = {path.name for path in Path(sweep.__file__).parent.glob("*.py")} - {"__init__.py"}
    assert set(re.findall(r"^(\w+\.py) ", sweep.__doc__, re.MULTILINE)) == files
