"""Each method on algebras that no paper has, and the cases in which it must say no."""

import random
from fractions import Fraction as F

import pytest
import sympy

from tasep_algebra import InputError, Model, load_model, series, set_limits, substitute
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.api import generating_functions as api
from tasep_algebra.observables.series import algebraic, methods
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.observables.series.special_values import represented
from tasep_algebra.observables.series.values import Problem
from tests.observables.series.models import TWO_SPEEDS, algebra_alone, brackets, stored

TASEP = {"q": 0, "alpha": "1/2", "beta": "1/3"}


def assert_agrees(model, count=9):
    """Every form of the answer gives the brackets."""
    found, expected = series(model), brackets(model, count)
    assert found.terms(count) == expected
    z, Z = sympy.symbols("z Z")
    start = sum(sympy.Rational(x) * z**n for n, x in enumerate(expected))
    if found.equation is not None:
        assert sympy.Poly(found.equation.subs(Z, start), z).rem(sympy.Poly(z**count, z)) == 0
        assert [n for _, n in sympy.factor_list(found.equation)[1]] == [1]
    if found.series is not None:
        tiny = sympy.Rational(1, 10**20)
        assert abs((found.series - start).subs(z, tiny).evalf(30, maxn=900)) < tiny ** (count - 1)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(14))
def test_any_algebra_with_linear_products(seed):
    """Zeros and equal numbers are likely, since that is where degrees drop."""
    x = lambda: f"({pick.choice([0, 1, 1, 2, -1, F(1, 2), 3])})"  # noqa: E731
    pick = random.Random(seed)
    Ds, Es = ["D1", "D2"][: pick.randint(1, 2)], ["E"]
    if seed % 2:
        Ds, Es = ["D"], ["E1", "E2"][: len(Ds)]
    relations = [f"{D} {E} = {x()} {D} + {x()} {E} + {x()}" for D in Ds for E in Es]
    letters = pick.sample([*Ds, *Es], len(Ds) + len(Es))
    matrices = [f"{x()} + {pick.randint(1, 3)} {g}" for g in letters]
    left, right = ([f"{g} = {x()}" for g in side] for side in (Es, Ds))
    assert_agrees(algebra_alone(letters, relations, matrices, left, right))


@pytest.mark.slow
def test_equations_that_no_one_unknown_solves():
    relations = ["D1 E1 = D1 + E1", "D1 E2 = 1", "D2 E1 = 2 E1", "D2 E2 = D2 + E2"]
    letters = ["E1", "E2", "D1", "D2"]
    model = algebra_alone(letters, relations, letters, ["E1 = 1", "E2 = 2"], ["D1 = 1", "D2 = 0"])
    found = assert_agrees(model, 7)
    assert found.found.argument.curve.z is None and not found.stationary
    with pytest.raises(InputError, match="rational in one unknown"):
        found.as_sum()


def test_matrices_that_are_sums_of_generators():
    model = algebra_alone(["e", "d"], ["d e = 1"], ["d + e", "2 d - e + 3"], ["e = 2"], ["d = 1/3"])
    assert_agrees(model)


@pytest.mark.parametrize("commutator", ["1", "0", "D + E + 2"])
def test_commutators_with_a_constant(commutator):
    relation = f"D E - E D = {commutator}"
    assert_agrees(algebra_alone(["E", "D"], [relation], "ED", ["E = 2"], ["D = 1/3"]))


@pytest.mark.parametrize("rows", [[[0, 1], [0, 0]], [[1, 1], [1, 0]], [[0, 0], [0, 0]]])
@pytest.mark.parametrize("ket", [[0, 1], [1, 0]])
def test_finite_matrices_however_degenerate(rows, ket):
    ends = {"left": {"vector": [1, 0]}, "right": {"vector": ket}}
    assert_agrees(Model(matrices={0: rows, 1: [[0, 0], [0, 0]]}, **ends))


def test_fugacities_count_particles():
    x = parameter("x")
    model = load_model("open-asep", TASEP)
    found = methods.generating_function(Problem.of(model, [1, x]))
    weighted = algebra_alone(["E", "D"], ["D E = D + E"], ["E", "5 D"], ["E = 2"], ["D = 3"])
    assert [substitute(Z, {"x": 5}) for Z in found.recurrence.terms(9)] == brackets(weighted, 9)


@pytest.mark.parametrize("values", [{"q": "1/2", "alpha": 1, "beta": 1}, {}])
def test_at_a_generic_q_it_says_why_not(values):
    found = series(load_model("open-asep", values))
    assert found.verdict == "undecided" and not found and found.series is found.recurrence is None
    assert "survives the rules" in found.notes[1]
    with pytest.raises(InputError, match="no terms"):
        found.terms(3)


def test_singular_rates_and_missing_relations_are_undecided():
    singular = series(stored("five-rates", q=0, alpha=1, beta=1, gamma=1, delta=1))
    assert not singular and "force <W|V> = 0" in singular.notes[0]
    loose = series(algebra_alone(["E", "D"], ["D E = D + E"], ["E", "D + E D"], ["E = 1"], []))
    assert not loose and any("leave <W|D|V> free" in note for note in loose.notes)


def test_matrices_that_break_a_relation_are_refused():
    model = load_model("open-asep", {"q": "1/2", "alpha": "1/8", "beta": "3/8"})
    found = series(model).found.argument
    E, D = found.generators
    letters, vectors = model.algebra.letters, found.model.boundaries
    assert represented(model, dict(zip(letters, (E, D), strict=True)), vectors).X["1"] == D
    # The first breaks the relation of the bulk, and the second those of the ends.
    for wrong in ((E, D + 1), (D, E)):
        with pytest.raises(NotApplicable, match="do not obey"):
            represented(model, dict(zip(letters, wrong, strict=True)), vectors)


def test_the_prover_rejects_a_wrong_factor(monkeypatch):
    right = algebraic.curve_of

    def wrong(*arguments):
        curve = right(*arguments)
        return curve._replace(z=curve.z + parameter("u") ** 40)

    monkeypatch.setattr(algebraic, "curve_of", wrong)
    with pytest.raises(AssertionError, match="the prover rejects"):
        series(load_model("open-asep", TASEP))


def test_the_guard_rejects_each_wrong_part():
    result = series(load_model("open-asep", TASEP))
    found, recurrence = result.found, result.found.recurrence
    late = recurrence._replace(start=9, initial=(*recurrence.terms(9), 1, 1, 1))
    for message, wrong in {
        "does not start": found._replace(recurrence=recurrence._replace(initial=(1, 2, 3))),
        "does not continue": found._replace(recurrence=late),
        "its equation": found._replace(equation=found.equation + parameter("z") ** 3),
    }.items():
        with pytest.raises(AssertionError, match=message):
            methods.checked(result.problem, wrong)


def test_the_sweep_rejects_a_wrong_term(monkeypatch):
    right = api.generating_function

    def wrong(problem):
        found = right(problem)
        late = found.recurrence._replace(start=9, initial=(*found.recurrence.terms(6), *[1] * 6))
        return found._replace(recurrence=late)

    monkeypatch.setattr(api, "generating_function", wrong)
    with pytest.raises(AssertionError, match="differs from the sweep at L = 6"):
        series(load_model("open-asep", TASEP))


@pytest.mark.slow
@pytest.mark.parametrize("more", [[], ["A A = A"], ["B A = A"]])
def test_words_that_nothing_fixes_count_as_one(more):
    relations = ["D E = D + E", "D A = A", "A E = A", "D B = B", "B E = B", *more]
    model = algebra_alone(list("EABD"), relations, "EABD", ["E = 2"], ["D = 3"])
    expected = [at(Z, dict.fromkeys(parameters_in([Z]), 1)) for Z in brackets(model, 7)]
    assert series(model).terms(7) == expected


def test_a_recurrence_past_a_limit_leaves_the_equation():
    with set_limits(steps=1_000_000):
        found = series(stored("two-speeds-algebra"))
    assert found.proved and found.recurrence is None and found.equation is not None
    assert any(note.startswith("the recurrence stopped at the limit") for note in found.notes)
    assert substitute(found.terms(3)[2], TWO_SPEEDS) == F(127, 9)
