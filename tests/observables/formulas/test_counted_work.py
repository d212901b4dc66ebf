"""The search for a formula counts its work, so its verdict does not depend on any clock."""

import ast
import time
from itertools import count
from pathlib import Path

import pytest

import tasep_algebra
from tasep_algebra import LimitError, correlation, currents, load_model, set_limits
from tasep_algebra.observables.formulas.exact_values import ExactValues
from tasep_algebra.support.limits import Meter, computation, require, spend, unmetered

CLOCKS = ("time", "monotonic", "perf_counter", "process_time", "thread_time")
MODULES_WITH_CLOCKS = {"time", "datetime", "timeit", "sched", "resource"}
GENERIC = {"q": "1/3", "alpha": "1/2", "beta": "1/5"}


def outcomes():
    """A formula that is found, and a search that the limit cuts off."""
    with set_limits(seconds=1):
        found = [correlation("1^m 2^n 0^h", "01"), correlation("1^a 2^b 3^c 0^h", "312")]
    return [(x.verdict, x.formula, x.valid, x.evidence, x.reason) for x in found]


@pytest.mark.slow
def test_a_fast_and_a_slow_clock_give_the_same_verdicts_and_evidence(monkeypatch):
    seen = []
    for tick in (0, 1_000):
        with monkeypatch.context() as patch:
            for name in CLOCKS:
                patch.setattr(time, name, count(0, tick).__next__)
            seen.append(outcomes())
    assert seen[0] == seen[1]
    assert [verdict for verdict, *_ in seen[0]] == ["conjectured", "undecided"]


@pytest.mark.slow
def test_no_module_imports_a_clock():
    """Only the progress display may."""
    root, found = Path(tasep_algebra.__file__).parent, []
    for path in root.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                names = [node.module]
            if MODULES_WITH_CLOCKS.intersection(names) and path.name != "progress.py":
                found.append(path.relative_to(root))
    assert found == []


@pytest.mark.slow
def test_a_second_search_on_a_model_counts_the_same_work(monkeypatch):
    searches, is_late = {}, ExactValues.is_late
    monkeypatch.setattr(ExactValues, "is_late", lambda x: is_late(searches.setdefault(x, x)))
    model = load_model("open-asep", GENERIC)
    with set_limits(seconds=1):
        reasons = [currents("0^L", model=model)["1"].reason for _ in range(2)]
    first, second = (search.meter.steps for search in searches)
    assert first == second > 0 and reasons[0] == reasons[1]


def test_a_meter_counts_nested_and_abandoned_work_once():
    meter = Meter()
    with meter.running(), computation(steps=100):
        spend(3)
        with computation():
            spend(5)
        with pytest.raises(LimitError), computation(steps=40):
            spend(1_000)
    assert meter.steps == 3 + 5 + 40


def test_a_meter_counts_estimates_of_work_that_is_not_refused():
    meter = Meter()
    with meter.running(), set_limits(work=1_000):
        require("megabytes", 10)
        with pytest.raises(LimitError):
            require("work", 1_001)
        assert meter.steps == 0
        require("work", 1_000)
    assert 0 < meter.steps <= 1_000


def test_unmetered_work_is_still_charged_to_the_budget():
    meter = Meter()
    with meter.running(), pytest.raises(LimitError), computation(steps=100):
        with unmetered():
            spend(70)
            with computation(steps=500):
                spend(400)
        spend(31)
    assert meter.steps == 30
