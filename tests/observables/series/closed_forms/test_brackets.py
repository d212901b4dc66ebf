"""Formulas against the literature, the Markov solver and the sweep."""

import random
from fractions import Fraction as F
from itertools import product
from math import comb, factorial

import pytest
import sympy

from tasep_algebra import Model, load_model, set_limits
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.observables.routes.solved import ansatz_for
from tasep_algebra.observables.routes.swept import with_proved_hats
from tasep_algebra.observables.series.closed_forms.brackets import Brackets, Run
from tasep_algebra.stationary.sweep.planning import Planner
from tests.observables.series.closed_forms.evaluation import number
from tests.observables.series.models import TWO_SPEEDS, stirring, stored
from tests.oracles import chains, flows

L, i, j, m, n, alpha, beta = map(parameter, [*"Lijmn", "alpha", "beta"])
ALL = [Run(None, L)]
ONE_POINT = [Run(None, i - 1), Run(1, 1), Run(None, L - i)]
TWO_POINTS = [Run(None, i - 1), Run(1, 1), Run(None, j - i - 1), Run(1, 1), Run(None, L - j)]
AT_THE_ENDS = [Run(1, 2), Run(0, 1), Run(None, n), Run(0, 1)]
SORTED = [Run(0, m), Run(1, n)]
BLOCKS = [Run(1, m), Run(None, i), Run(0, n)]


def asep(**values):
    return load_model("open-asep", values)


def proved(model):
    return with_proved_hats(model if model.X else ansatz_for(model))


def tables(model):
    def spelt(sites):
        return "".join(map(str, sites))

    return [
        {(spelt(old), spelt(new)): rate for (old, new), rate in moves.items()}
        for moves in model.process.tables
    ]


def holds(formula, sizes):
    return all(at(length, sizes) >= least for length, least in formula.least)


def swept(model, pattern):
    return Planner(model, (0,) * len(pattern)).totals([(), pattern])[1]


def assert_right(model, runs, far=None):
    """At every size up to 4 sites for which it claims to hold, and perhaps at a large one."""
    model = proved(model)
    formula = Brackets(model).value(runs)
    names, laws, compared = parameters_in(run.length for run in runs), {}, 0
    small = (dict(zip(names, x, strict=True)) for x in product(range(5), repeat=len(names)))
    for sizes in small:
        lengths = [at(run.length, sizes) for run in runs]
        if min(lengths) < 0 or not 0 < sum(lengths) <= 4 or not holds(formula, sizes):
            continue
        pattern = [run.state for run, k in zip(runs, lengths, strict=True) for _ in range(k)]
        sites, value = len(pattern), number(formula.value, sizes)
        if sites not in laws:
            laws[sites] = chains.law("0" * sites, *tables(model))
        text = "".join("." if state is None else str(state) for state in pattern)
        assert value == swept(model, pattern)
        assert value == chains.chance(laws[sites], text) * swept(model, [None] * sites)
        compared += 1
    assert compared or far
    if far:
        pattern = [run.state for run in runs for _ in range(at(run.length, far))]
        assert number(formula.value, far) == swept(model, pattern)
    return formula


def test_the_catalan_numbers():
    found = Brackets(asep(q=0, alpha=1, beta=1))
    Z, J = found.value(ALL), found.current(1, L)
    assert not Z.least and not Z.value.has(sympy.Sum, sympy.RisingFactorial)
    for size in (0, 1, 2, 50):
        assert number(Z.value, {"L": size}) == comb(2 * size + 2, size + 1) // (size + 2)
    for size in (1, 2, 50):
        assert number(J.value / Z.value, {"L": size}) == F(size + 2, 2 * (2 * size + 1))


def test_the_sum_of_derrida_evans_hakim_and_pasquier():
    Z = Brackets(asep(q=0)).value(ALL)
    assert Z.value.has(sympy.Sum) and "Lagrange" in Z.reason and not Z.notes
    assert set(Z.nonzero) == {alpha, beta, alpha - beta} and list(Z.least) == [(L, 1)]
    a, b = F(3, 2), F(7)
    for size in (1, 2, 3, 20):
        assert number(Z.value, {"L": size, "alpha": 1 / a, "beta": 1 / b}) == sum(
            F(p * factorial(2 * size - 1 - p), factorial(size) * factorial(size - p))
            * (b ** (p + 1) - a ** (p + 1))
            / (b - a)
            for p in range(1, size + 1)
        )


@pytest.mark.slow
@pytest.mark.parametrize("letter", "pkzuZ")
def test_a_size_may_be_any_letter(letter):
    runs = [Run(0, L), Run(None, parameter(letter))]
    assert_right(asep(q=0, alpha="1/3", beta="1/5"), runs)


def test_the_profile_and_correlations_of_symmetric_exclusion():
    """Spohn's formulas, with both rates symbolic."""
    found = Brackets(asep(q=1))
    Z, one, two = (found.value(runs) for runs in (ALL, ONE_POINT, TWO_POINTS))
    assert not (Z.least or one.least or two.least) and set(two.nonzero) == {alpha, beta}
    a, b = F(2, 7), F(5, 3)
    for x, y, size in [(1, 2, 2), (1, 9, 9), (17, 18, 60)]:
        point = {"L": size, "i": x, "j": y, "alpha": 1 / a, "beta": 1 / b}
        N = size - 1 + a + b
        first, second = (size - x + b) / N, (size - y + b) / N
        connected = -(x - 1 + a) * (size - y + b) / (N * N * (N - 1))
        assert number(one.value / Z.value, point) == first
        assert number(two.value / Z.value, point) == first * second + connected
        assert number(found.current(1, L).value / Z.value, point) == 1 / N


RESERVOIRS = {"alpha": "0.7", "beta": 2, "gamma": "1/3", "delta": "1/5"}
WITH_EVERY_PRODUCT = {
    "coagulation": lambda: stored("coagulation-open", beta="19/6"),
    "product measure": lambda: asep(q="1/3", alpha="0.25", beta="5/12"),
    "product measure at q = 0": lambda: asep(q=0, alpha="1/3", beta="2/3"),
    "two by two": lambda: asep(q="1/2", alpha="1/4", beta="1/6"),
    "wide moves": lambda: stored("wide-ends"),
}
WITH_SINGLE_SITES = {
    "reservoirs": lambda: stored("five-rates", q=1, **RESERVOIRS),
    "a zero rate": lambda: stored("five-rates", q=1, **RESERVOIRS | {"gamma": 0}),
    "three states": lambda: stirring([1, 2, 3], [2, 1, 1]),
}
WITH_A_NORMALIZATION = {
    "one term": lambda: asep(q=0, alpha=1, beta="1/2"),
    "equal rates": lambda: asep(q=0, alpha="1/3", beta="1/3"),
    "unequal rates": lambda: asep(q=0, alpha="0.3", beta=2),
}
MODELS = WITH_EVERY_PRODUCT | WITH_SINGLE_SITES | WITH_A_NORMALIZATION
FAR = {"L": 14, "i": 4, "j": 9, "m": 5, "n": 7}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_products_of_runs(name):
    products = [ALL, AT_THE_ENDS]
    if name not in WITH_A_NORMALIZATION:
        products += [ONE_POINT, TWO_POINTS]
    if name in WITH_EVERY_PRODUCT:
        products += [SORTED, BLOCKS]
    model = proved(MODELS[name]())
    for runs in products:
        assert_right(model, runs, FAR)


@pytest.mark.parametrize(
    "runs",
    [
        [Run(1, m), Run(None, n)],
        [Run(None, n), Run(0, m)],
        [Run(0, m), Run(None, i), Run(1, 1), Run(None, n)],
        [Run(None, i), Run(1, 1), Run(None, 3 - i)],
    ],
)
def test_blocks_pass_the_sum_in_symmetric_exclusion(runs):
    assert_right(asep(q=1, alpha="1/3", beta=2), runs)


def test_sorted_words_for_any_bias():
    found = Brackets(asep()).value(SORTED)
    assert set(found.nonzero) == {alpha, beta}
    assert number(found.value, {"m": 3, "n": 2, "alpha": F(1, 2), "beta": 3}) == F(8, 9)
    assert_right(asep(q="2/5", alpha="1/2", beta=3), SORTED, FAR)


def test_matrices_with_irrational_eigenvalues():
    """Only the brackets are asked for, so the matrices need no rates."""
    ends = {"left": {"vector": [1, 2]}, "right": {"vector": [3, 1]}}
    model = Model(matrices={0: [[0, 1], [0, 0]], 1: [[1, 0], [1, 0]]}, **ends)
    found = Brackets(model).value([Run(None, m), Run(1, 1), Run(None, n)])
    C, D = sympy.Matrix([[1, 1], [1, 0]]), sympy.Matrix([[1, 0], [1, 0]])
    assert found.value.has(sympy.sqrt(5)) and not found.least
    for a, b in product((0, 1, 6), repeat=2):
        expected = sympy.Matrix([[1, 2]]) * C**a * D * C**b * sympy.Matrix([3, 1])
        assert number(found.value, {"m": a, "n": b}) == expected[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in MODELS if name != "coagulation"])
def test_currents(name):
    model = proved(MODELS[name]())
    found = Brackets(model)
    for size in (1, 2, 3, 4):
        expected = flows.currents(chains.law("0" * size, *tables(model)), *tables(model))
        for state in range(len(model.states)):
            J = found.current(state, L)
            assert size < 3 or holds(J, {"L": size})
            if holds(J, {"L": size}):
                value = number(J.value, {"L": size}) / swept(model, [None] * size)
                assert {expected[str(state), bond] for bond in range(size + 1)} == {value}


def test_wide_moves_need_enough_sites():
    found = Brackets(proved(stored("wide-ends")))
    assert list(found.value(ALL).least) == [(L, 3)]
    assert found.value([Run(1, 2)]) is None and found.current(1, 2) is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_random_rates_and_runs(seed):
    pick = random.Random(seed)
    rates = {name: F(pick.randint(1, 5), pick.randint(1, 5)) for name in ("alpha", "beta")}
    letters = [Run(pick.randrange(2), 1) for _ in range(2)]
    if seed % 2:
        runs = [Run(None, m), Run(None, n), *letters]
        pick.shuffle(runs)
    else:
        runs = [Run(0, m), letters[0], Run(None, n), letters[1]]
    assert_right(asep(q=seed % 2, **rates), runs, FAR)


def test_what_is_not_proved():
    generic = Brackets(asep(q="1/3", alpha="1/2", beta="1/5"))
    assert [generic.value(runs) for runs in (ALL, ONE_POINT, BLOCKS)] == [None] * 3
    assert generic.current(1, L) is None
    assert Brackets(proved(MODELS["coagulation"]())).current(1, L) is None
    singular = stored("five-rates", q=1, alpha=1, beta=2, gamma=2, delta=1)
    assert Brackets(singular).value(ALL) is None
    with set_limits(steps=50):
        assert generic.value(SORTED) is None


def test_nested_sums_are_not_offered():
    model = stored("two-speeds-algebra", **TWO_SPEEDS)
    assert Brackets(model).value(ALL) is None
    assert_right(model, [Run(0, m), Run(2, i), Run(1, n)], FAR)
