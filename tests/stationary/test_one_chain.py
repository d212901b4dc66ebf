"""Only the chain places a move on sites, or says what it carries across a bond."""

import re
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import pytest

import tasep_algebra
from tasep_algebra import Model, currents, density, generator, simulate
from tasep_algebra.models.chain import Chain
from tests.oracles import chains, flows

PACKAGE = Path(tasep_algebra.__file__).parent
OWNERS = {"models/chain.py", "models/process.py"}

# The rates differ by site, so that no solver takes one site to be like another.
RATES = {"1 0 -> 0 1": [1, 2], "1 -> 0": [1, 2, 3]}
MODEL = Model(rates=RATES, left={"rates": {"0 -> 1": 2}}, right={"rates": {"1 -> 0": 1}})


@cache
def sources():
    """The checker is left out: it must share no code with the engine."""
    paths = set(PACKAGE.rglob("*.py")) - {PACKAGE / "checker.py"}
    return {p.relative_to(PACKAGE).as_posix(): p.read_text(encoding="utf-8") for p in paths}


def files_with(pattern, under=""):
    found = (path for path, text in sources().items() if re.search(pattern, text))
    return {path for path in found if path.startswith(under)}


def test_only_the_chain_makes_placed_moves_and_crossings():
    assert files_with(r"(PlacedMove|Crossing)\(") == {"models/chain.py"}


def test_only_the_chain_turns_a_change_of_states_into_a_flow():
    assert files_with(r"process\.gains\b") == {"models/chain.py"}
    # A model file's reader checks that a named sum is conserved. A measure has a gain of its own.
    assert files_with(r"(?<!generator)\.gain\(") - OWNERS == {"models/files/quantities.py"}


def test_no_solver_reads_the_tables_of_rates():
    others = {
        "stationary/model_system.py",  # asks how far from an end a site has rates of its own
        "stationary/simulation/rare_moves.py",  # copies the process without its slow moves
    }
    assert files_with(r"\.(bulk|ends|by_site)\b", under="stationary/") == others


def test_every_solver_follows_the_chain_in_where_a_move_fits(monkeypatch):
    """This chain lets the move 1 -> 0 of the bulk act only at the first two sites."""
    usual = Chain.first_sites

    def first_sites(chain, width, place="bulk"):
        return range(2) if (width, place) == (1, "bulk") else usual(chain, width, place)

    monkeypatch.setattr(Chain, "first_sites", first_sites)
    rates = {("10", "01"): [1, 2], ("1", "0"): [1, 2, 0]}, {("0", "1"): 2}, {("1", "0"): 1}

    def moves(word):
        return [
            (flows.moved(word, at, new), x) for x, at, new, _ in flows._transitions(word, *rates)
        ]

    law = chains.stationary(["".join(sites) for sites in product("01", repeat=3)], moves)
    last = chains.chance(law, "..1")
    assert density("000", model=MODEL, method="markov").of(1)[2] == last
    sparse = density("000", model=MODEL, method="sparse", digits=12).of(1)[2]
    assert abs(Fraction(sparse) - last) < 1e-11
    run = simulate("000", model=MODEL, time=1000, warmup=10, seed=1)
    assert abs(run.of(1)[2] - last) < 4 * run.errors_of(1)[2] < 0.02
    Q, words = generator("000", model=MODEL)
    assert Q[words.index("001"), words.index("000")] == 1


def test_every_solver_follows_the_chain_in_what_a_move_carries(monkeypatch):
    def measured():
        exact = ({"method": "markov"}, {"method": "markov", "cumulant": 2})
        sparse = ({**options, "method": "sparse", "digits": 12} for options in exact)
        found = [currents("000", model=MODEL, bond=1, **x)["1"] for x in (*exact, *sparse)]
        run = simulate("000", model=MODEL, bond=1, time=20, warmup=1, seed=1)
        return [*map(float, found), next(row.current for row in run.currents if row.state == "1")]

    usual, before = Chain.flows, measured()

    def doubled(chain, move):
        by_bond = usual(chain, move).items()
        return {bond: {row: 2 * x for row, x in carried.items()} for bond, carried in by_bond}

    monkeypatch.setattr(Chain, "flows", doubled)
    assert all(before)
    assert measured() == pytest.approx(
        [k * x for k, x in zip((2, 4, 2, 4, 2), before, strict=True)]
    )
