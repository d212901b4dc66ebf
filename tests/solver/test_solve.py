"""From rates alone to an ansatz: whatever is called solved is the stationary state."""

from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest

from tasep_algebra import (
    InputError,
    Model,
    correlation,
    currents,
    density,
    derivation,
    distribution,
    load_model,
    set_limits,
    solve,
    verify,
    weigh,
)
from tasep_algebra.api.model import read_model
from tests.conftest import MODELS
from tests.oracles import chains, families
from tests.solver.helpers import assert_is_the_law, rates_alone


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "kind"),
    [
        *(
            (MODELS / f"{name}.toml", "algebra")
            for name in ("five-rates", "trapped", "two-charges")
        ),
        ("defect", "algebra"),
        ("three-species", "hierarchy"),
        (MODELS / "kls.toml", "matrices"),
    ],
    ids=str,
)
def test_symbolic_rates_are_solved_and_saved(source, kind, run, pdflatex):
    done = run("solve", source, "-o", "found.toml", "--format", "json")
    assert (done.status, done.json["verdict"], done.json["kind"]) == (0, "solved", kind)
    assert run("verify", "found.toml").status == 0
    assert load_model("found.toml").rates == load_model(source).rates
    pdflatex(derivation(solve(source)).latex(standalone=True))


def on_the_line(size, q=Fraction(1, 2), alpha=Fraction(1, 5)):
    """Essler and Rittenberg; Mallick and Sandow: a b q^(d-1) = 1, with a = (1 - q - α)/α."""
    b = alpha / (1 - q - alpha) / q ** (size - 1)
    return {"q": q, "alpha": alpha, "beta": (1 - q) / (1 + b)}


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_the_open_asep_has_triangular_matrices_on_its_lines(size):
    found = solve(load_model("open-asep", on_the_line(size)), "matrices")
    assert (found.verdict, found.dimension) == ("solved", size)
    rows = [found.model.algebra.rows(x) for x in found.model.X.values()]
    assert not any(x for matrix in rows for n, row in enumerate(matrix) for x in row[:n])
    table = distribution("000000", model=found.model, method="trace")
    assert {row.word: row.probability for row in table} == chains.open_asep(6, **on_the_line(size))
    if size > 1:
        assert (
            solve(load_model("open-asep", on_the_line(size)), "matrices", size - 1).verdict
            == "none"
        )


def test_a_line_with_a_symbolic_rate():
    values = {"q": "1/2", "beta": "(1 - 2 alpha)/(2 + 4 alpha)"}
    assert solve(load_model("open-asep", values), "matrices").dimension == 2


@pytest.mark.parametrize("values", [{}, {"q": "1/2", "alpha": "1/3", "beta": "1/5"}])
def test_generic_rates_have_no_small_matrices(values):
    found = solve(load_model("open-asep", values), "matrices")
    assert found.verdict == "none" and not found and found.model is None
    assert "ranks 2, 3, 4, 5" in found.notes[0] and "at least the size 5" in found.notes[0]


def test_coagulation_needs_its_exit_rate(run):
    options = "solve", MODELS / "coagulation-open.toml", "-o", "found.toml", "--set"
    assert run(*options, "beta=1").status == 1 and run("verify", "found.toml").status == 2
    assert run(*options, "beta=19/6").status == 0 and run("verify", "found.toml").status == 0


@pytest.mark.slow
def test_what_a_search_cannot_settle_is_undecided(run):
    assert run("solve", MODELS / "coagulation-closed.toml").status == 3
    model = load_model(MODELS / "five-rates.toml")
    with set_limits(steps=3000):
        assert solve(model).verdict == "undecided"


def test_an_algebra_that_collapses_is_no_solution():
    """The ABC model with three ratios that no numbers of particles balance."""
    forward = {("01", "10"): 2, ("12", "21"): 3, ("20", "02"): 5}
    found = solve(rates_alone(forward | {move[::-1]: 1 for move in forward}), "algebra")
    assert found.verdict == "none" and "forced to be zero" in found.notes[0]


def test_the_conditions_of_the_singular_case_are_stated():
    found = solve(MODELS / "five-rates.toml")
    at = {"q": "1/2", "alpha": "1/8", "beta": 1, "gamma": 1, "delta": 1}
    assert [p.subs(at) for p in found.nonzero].count(0) == 1 and "L ≤ 5" in found.notes[-1]


def random_exchanges(random):
    states = "012"[: random.randint(2, 3)]
    bulk = {(s + t, t + s): random.choice([0, 1, 1, 2]) for s, t in permutations(states, 2)}
    bulk["10", "01"] = bulk["10", "01"] or 1
    ends = [{pair: random.choice([0, 0, 1, 2]) for pair in permutations(states, 2)} for _ in "lr"]
    return bulk, *ends * random.randrange(2)


def random_reactions(random):
    pairs = list(map("".join, product("01", repeat=2)))
    bulk = {
        tuple(random.sample(pairs, 2)): random.randint(1, 2) for _ in range(random.randint(1, 5))
    }
    ends = [{pair: random.randrange(3) for pair in permutations("01", 2)} for _ in "lr"]
    return bulk, *ends * random.randrange(2)


def random_neighbours(random):
    """Antal and Schütz's hops, or Glauber's flips; now and then one rate is spoilt."""
    x, y = families.rate(random), families.rate(random)
    hops = {("100", "010"): x, ("101", "011"): y}
    flips = {
        (a + s + b, a + t + b): x ** ((a != s) + (b != s)) * y ** int(s) + (random.random() < 0.05)
        for a, b, (s, t) in product("01", "01", ("01", "10"))
    }
    return (random.choice([hops, flips]),)


SOURCES = [random_exchanges, random_reactions, random_neighbours]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.__name__)
def test_whatever_is_solved_is_the_law(source, seed):
    random = Random(seed)
    moves = source(random)
    model = rates_alone(*moves)
    if found := solve(model, dimension=2):
        # The search solves chains of at most 5 sites, or 3 with three states, before it succeeds.
        is_small = model.process.ring and model.process.conserved_states
        length = (8 if is_small else 6) - 2 * (len(model.states) > 2)
        word = "".join(random.choices(model.states, k=length))
        assert_is_the_law(found.model, word, moves)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "family", [f for f in families.FAMILIES if f != families.abc], ids=lambda f: f.__name__
)
def test_published_models_are_solved(family, seed, tmp_path):
    moves = family(Random(seed)).moves
    solve(rates_alone(*moves)).model.save(tmp_path / "found.toml")
    model = load_model(tmp_path / "found.toml")
    assert verify(model).proved
    assert_is_the_law(model, ("012" if len(model.states) > 2 else "0100") + "10", moves)


RENAMED = """
parameters = ["p", "delta"]
[rates]
"b o -> o b" = "p"
"a o -> o a" = "p"
"b a -> a b" = "p"
"o b -> b o" = "delta"
"o a -> a o" = "delta"
"a b -> b a" = "delta"
"""


@pytest.mark.slow
def test_the_papers_process_under_other_names(tmp_path):
    found = solve(read_model(RENAMED, "renamed"))
    found.model.save(tmp_path / "found.toml")
    assert found.kind == "hierarchy" and verify(tmp_path / "found.toml").proved
    model, word = read_model(RENAMED, "renamed", {"p": 3, "delta": 1}), "b^{8}a^{7}o^{9}"
    same = "1^{8}2^{7}0^{9}"
    assert correlation(word, "a.b", model=model) == correlation(same, "2.1", q="1/3")
    assert currents(word, model=model)["b"] == 3 * currents(same, q="1/3")["1"]
    assert density(word, model=model, seen_from="a").of("o") == density(
        same, q="1/3", seen_from=2
    ).of(0)
    assert weigh([word], model=model)[0].probability == weigh([same], q="1/3")[0].probability
    assert correlation("b^{20}a^{20}", "bo", model=model) == 0


def test_rates_alone_reach_long_systems():
    model, L = rates_alone({("10", "01"): 1}, {("0", "1"): 1}, {("1", "0"): 1}), 100
    assert currents("0" * L, model=model)["1"] == Fraction(L + 2, 2 * (2 * L + 1))
    assert "solve was called" in density("0" * L, model=model).notes[0]
    assert not density("000", model=model).notes


def test_independent_sites_with_long_names():
    model = Model(rates={"up -> down": 1, "down -> up": 2})
    assert solve(model).dimension == 1
    assert set(density("up^{300}", model=model).of("up")) == {Fraction(2, 3)}
    with pytest.raises(InputError, match="solve -o"):
        derivation(weigh(["up^{300}"], model=model)[0])


def test_bad_requests(run):
    with pytest.raises(InputError, match="no \\[rates\\]"):
        solve(Model())
    assert "algebra" in run("solve", "defect", "--kind", "algebr").err
    assert run("solve", "defect", "--dimension", 0).status == 2


def test_lengths_at_which_a_move_does_not_fit_bound_nothing():
    solution = solve(MODELS / "wide-ends.toml", dimension=1)
    assert (solution.verdict, solution.dimension) == ("solved", 1)


@pytest.mark.slow
@pytest.mark.parametrize("n", [1, 3, 7])
def test_solve_and_verify_agree_on_where_singular_weights_vanish(n):
    """At alpha beta = q^n gamma delta they begin at n + 1 sites (Bryc and Świeca)."""
    values = {"q": "1/2", "alpha": f"1/{2**n}", "beta": 1, "gamma": 1, "delta": 1}
    solution = solve(load_model(MODELS / "five-rates.toml", values), "algebra")
    named = ", ".join("0" * length for length in range(1, min(n, 6) + 1))
    sectors = f"of {named}{' and 1 more' * (n == 7)}, so they prove nothing there"
    assert solution and sectors in solution.notes[-1] and sectors in str(verify(solution.model))


@pytest.mark.slow
def test_a_solved_hierarchy_gives_ratios_by_the_papers_routes():
    """A sweep over its six slots would pass this limit many times over."""
    moves = {(s + t, t + s): 1 if s < t else Fraction(1, 2) for s, t in permutations("abcde", 2)}
    model = solve(rates_alone(moves)).model
    with set_limits(steps=2_000_000, work=2_000_000):
        found = correlation("abcde", "ab", model=model)
        assert currents("aabbccddee", model=model)["a"] == Fraction(2 * 8, 2 * 10 * 9)
    assert found == chains.chance(chains.law("abcde", moves), "ab")
