"""`solve --special` finds the conditions that papers give, and proves only what holds."""

from fractions import Fraction
from random import Random

import pytest
import sympy

from tasep_algebra import InputError, derivation, load_model, solve, verify
from tests.conftest import MODELS
from tests.oracles import chains
from tests.solver.helpers import assert_is_the_law, rates_alone

COAGULATION = MODELS / "coagulation-open.toml"


def test_coagulation_is_solved_at_its_exit_rate(run, pdflatex):
    options = "--special", "--format", "json", "-o", "found.toml", "--certificate", "proof.json"
    done = run("solve", COAGULATION, *options)
    (case,) = done.json["special"]
    assert (done.status, done.json["verdict"]) == (0, "none")
    assert (case["conditions"], case["dimension"], case["verdict"]) == (
        ["6*beta - 19"],
        2,
        "solved",
    )
    assert verify("found.toml").proved and run("check", "proof.json").status == 0
    pdflatex(derivation(solve(COAGULATION, special=True)).latex(standalone=True))


def test_a_plain_none_points_to_the_search(run):
    assert "--special" in run("solve", COAGULATION).out
    assert "--special" not in run("solve", COAGULATION, "--set", "beta=1").out


def test_the_lines_of_the_open_asep():
    """Mallick and Sandow: a b q^(d − 1) = 1, with a = (1 − q − α)/α and b = (1 − q − β)/β."""
    cases = solve("open-asep", dimension=3, special=True).special
    assert [(case.dimension, case.verdict) for case in cases] == [(d, "solved") for d in (1, 2, 3)]
    q, alpha = Fraction(2, 7), Fraction(1, 3)
    for case in cases:
        beta = case.values["beta"].subs({"q": q, "alpha": alpha})
        assert (1 - q - alpha) * (1 - q - beta) * q ** (case.dimension - 1) == alpha * beta


@pytest.mark.slow
def test_coagulation_with_every_rate_symbolic():
    """Jafarpour, Physica A 339, 369: α = (1/q − q + β) Δ."""
    bulk = {("01", "10"): "q", ("11", "10"): "q", ("01", "11"): "D q"}
    bulk |= {("10", "01"): "1/q", ("11", "01"): "1/q", ("10", "11"): "D/q"}
    model = rates_alone(bulk, {("0", "1"): "a", ("1", "0"): "b"}, {}, parameters=list("qDab"))
    (case,) = (c for c in solve(model, dimension=2, special=True).special if c.dimension == 2)
    q, D, a, b = sympy.symbols("q D a b")
    (condition,) = (sympy.sympify(x.to_sympy()) for x in case.conditions)
    assert case.verdict == "solved"
    assert sympy.simplify(condition.subs(a, (1 / q - q + b) * D)) == 0


def test_langmuir_kinetics_needs_two_conditions_for_a_flat_profile():
    (case,) = solve(MODELS / "langmuir.toml", dimension=1, special=True).special
    assert (len(case.conditions), case.verdict) == (2, "solved")
    point = {"a": 2, "d": 3, "alpha": Fraction(2, 5), "beta": Fraction(3, 5)}
    assert not any(x.subs({n: point[n] for n in x.parameters}) for x in case.conditions)


def test_a_ring_has_the_condition_of_katz_lebowitz_and_spohn():
    rates = {("0100", "0010"): 1, ("1100", "1010"): "a", ("0101", "0011"): "b"}
    model = rates_alone(rates | {("1101", "1011"): "c"}, parameters=list("abc"))
    product, ising = solve(model, special=True).special
    assert (product.dimension, len(product.conditions)) == (1, 2)
    assert (ising.dimension, str(ising.values["c"])) == (2, "-1 + a + b")


def test_an_irrational_value_is_reported_but_not_called_solved(run):
    ends = {("0", "1"): "x^2"}, {("1", "0"): "1/2"}
    rates_alone({("10", "01"): 1}, *ends, parameters=["x"]).save("root.toml")
    done = run("solve", "root.toml", "--special", "--kind", "matrices", "--format", "json")
    (case,) = done.json["special"]
    assert (done.status, case["conditions"], case["verdict"]) == (3, ["2*x**2 - 1"], "undecided")


def test_where_there_are_none_and_bad_requests(run):
    done = run("solve", MODELS / "langmuir.toml", "--set", "alpha=1,beta=1,a=1", "--special")
    assert done.status == 1 and "No special values" in done.out
    with pytest.raises(InputError, match="every rate is a number"):
        solve(load_model(COAGULATION, {"beta": 1}), special=True)
    assert run("solve", COAGULATION, "--special", "--kind", "algebra").status == 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_a_rate_that_is_taken_from_a_solvable_chain_is_found_again(seed):
    """Each end, and each exchange or flip, leaves a product measure of density ρ in place."""
    random = Random(seed)
    rho = Fraction(random.randint(1, 9), 10)
    p, q, flip, gamma, delta = (Fraction(random.randint(0, 9), 10) for _ in range(5))
    p += q + 1
    J = (p - q) * rho * (1 - rho)
    moves = [
        {("10", "01"): p, ("01", "10"): q, ("0", "1"): flip * rho, ("1", "0"): flip * (1 - rho)},
        {("0", "1"): (J + gamma * rho) / (1 - rho), ("1", "0"): gamma},
        {("1", "0"): (J + delta * (1 - rho)) / rho, ("0", "1"): delta},
    ]
    table = random.choice(moves)
    move = next(iter(table))
    hidden, table[move] = table[move], "x"
    cases = solve(rates_alone(*moves, parameters=["x"]), dimension=2, special=True).special
    assert any(case.values.get("x") == hidden and case.dimension == 1 for case in cases)
    for case in (case for case in cases if case.verdict == "solved"):
        table[move] = case.values["x"]
        assert chains.law("000000", *moves) is not None
        assert_is_the_law(case.model, "000000", moves)
