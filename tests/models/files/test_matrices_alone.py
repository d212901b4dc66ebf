"""Finite matrices and their vectors, with no rates. The values are multiplied out by hand."""

from pathlib import Path

import pytest

MATRICES = "[matrices]\n1 = [[1, 1], [0, 1]]\n0 = [[1, 0], [1, 2]]\n"
VECTORS = "[left]\nvector = [1, 0]\n[right]\nvector = [1, 1]\n"


@pytest.fixture
def on_chain(run):
    Path("chain.toml").write_text(MATRICES + VECTORS)
    return lambda *arguments: run(*arguments, "--model", "chain.toml")


def test_brackets_and_proofs(on_chain):
    # ⟨W|X_1 = (1, 1) and X_0|V⟩ = (1, 3).
    assert on_chain("reduce", "<W|X_1 X_0|V>").out == "4\n"
    assert on_chain("prove", "<W|X_1 X_0|V> = 4").status == 0
    assert on_chain("prove", "X_1 X_0 = X_0 X_1").status == 1


def test_the_series(on_chain):
    # X_0 + X_1 = [[2, 1], [1, 3]] takes |V⟩ to (3, 4), and then to (10, 15).
    assert "Z_0 = 1, Z_1 = 3, Z_2 = 10" in on_chain("series").out


def test_a_trace_needs_no_vectors(run):
    Path("ring.toml").write_text(MATRICES)
    assert run("reduce", "tr(X_1 X_0)", "--model", "ring.toml").out == "4\n"


@pytest.mark.parametrize(
    "command", ["verify", "hats", "solve", "phases", "density 10", "current 10"]
)
def test_what_needs_rates_says_so(on_chain, command):
    done = on_chain(*command.split())
    assert done.status == 2 and "has no [rates]" in done.err
