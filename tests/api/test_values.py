"""Values that enter or leave Python: numbers, substitution and SymPy."""

import pickle
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy
import pytest
import sympy
from sympy.physics.quantum import Commutator, Operator, TensorProduct

from tasep_algebra import (
    A,
    Ansatz,
    InputError,
    LimitError,
    Model,
    delta,
    distribution,
    epsilon,
    find_hats,
    finite_section,
    from_sympy,
    load_model,
    one,
    parse,
    presentation,
    preset,
    sample,
    set_limits,
    substitute,
    verify,
    weigh,
    weight,
)
from tests.oracles import chains, naive

q, t, alpha = sympy.symbols("q t alpha")
HALF = Fraction(1, 2)
MOVE = ("1", "0"), ("0", "1")
SYMBOLIC = preset("quadratic", "q")
Q = SYMBOLIC.parameters["q"]


def coefficient(element):
    ((value, _),) = element.terms()
    return value


# Each takes a value in, and gives back what was read.
DOORS = {
    "subs": lambda x: Q.subs({"q": x}),
    "substitute": lambda x: substitute(x, {}),
    "element": lambda x: coefficient(substitute(parse("q A", SYMBOLIC), {"q": x})),
    "q": lambda x: preset("DEA", x).parameters["q"],
    "load_model": lambda x: load_model("open-asep", {"q": x}).algebra.parameters["q"],
    "presentation": lambda x: presentation(["D"], [], {"p": x}).parameters["p"],
    "rate": lambda x: Model(rates={"1 0 -> 0 1": x}).rates[MOVE],
    "matrix": lambda x: coefficient(Model(matrices={0: x}).X[0]),
    "hat": lambda x: coefficient(Model(matrices={0: A}, hats={0: x}).hat[0]),
    "times": lambda x: coefficient(delta * x),
    "times, reflected": lambda x: coefficient(x * delta),
    "plus": lambda x: coefficient(delta + x - delta),
    "over": lambda x: 1 / Fraction(coefficient(delta / x)),
    "tensor": lambda x: coefficient(delta @ x),
}


@pytest.mark.parametrize("door", DOORS)
def test_every_door_reads_numbers_alike(door):
    inside = Fraction(numpy.int64(1), numpy.int64(2))
    for half in (HALF, inside, sympy.Rational(1, 2), "1/2", "0.5", Decimal("0.5")):
        found = DOORS[door](half)
        assert found == HALF and type(found.numerator) is type(found.denominator) is int
    for ten in (numpy.int64(10), numpy.uint8(10), sympy.Integer(10), "10", Decimal("1e1")):
        found = DOORS[door](ten)
        assert found == 10 and type(found.numerator) is int


@pytest.mark.parametrize("door", DOORS)
def test_every_door_refuses_what_is_not_exact(door):
    for value in (0.5, 2.0, numpy.float32(0.5), sympy.Float(0.5), True, Decimal("nan"), 1j):
        with pytest.raises(InputError, match="not an exact number; use an int, a Fraction"):
            DOORS[door](value)
    for value in (sympy.sqrt(2), sympy.pi, "sqrt(2)", "1e", "1/0"):
        with pytest.raises(InputError):
            DOORS[door](value)
    with pytest.raises(LimitError, match="digits"):
        DOORS[door](Decimal("1e999999999"))


@pytest.mark.parametrize("door", ["subs", "substitute", "element", "q", "presentation"])
def test_a_value_may_bring_new_symbols(door):
    for value in ((1 - t) / (1 + t**2), "(1 - t)/(1 + t^2)", "(1 - t)/(1 + t²)"):
        assert sympy.cancel(DOORS[door](value).to_sympy() - (1 - t) / (1 + t**2)) == 0
    with pytest.raises(InputError, match=r"not a scalar|unknown name"):
        DOORS[door](Operator("x"))
    assert DOORS[door]("α").to_sympy() == DOORS[door](sympy.Symbol("α")).to_sympy() == alpha


def test_in_an_algebra_a_symbol_is_one_of_its_parameters():
    third = preset("quadratic", "1/3")
    for value in (1 / (1 + q), "1/(1 + q)"):
        assert coefficient(value * parse("A", third)) == Fraction(3, 4)
        assert Model(third, {"1 0 -> 0 1": value}).rates[MOVE] == Fraction(3, 4)
        assert coefficient(parse("A", SYMBOLIC) * value).to_sympy() == 1 / (1 + q)
        with pytest.raises(InputError, match="unknown name 'q'"):
            delta * value
    with pytest.raises(InputError, match="not a scalar"):
        delta * "epsilon"
    assert load_model("open-asep", {"q": 1 - alpha}).algebra.parameters["q"].to_sympy() == 1 - alpha
    assert presentation(["D"], [], [t]).symbols == presentation(["D"], [], {t: t}).symbols == ["t"]
    with pytest.raises(InputError, match="declared twice"):
        presentation(["D"], [], {"p": "D"})


def test_rational_functions_take_the_same_numbers():
    for half in (Fraction(numpy.int64(1), numpy.int64(2)), Decimal("0.5"), "1/2"):
        found = ((Q - half) * half + half / Q) / half
        assert sympy.cancel(found.to_sympy() - (q - sympy.S.Half + 1 / q)) == 0
    with pytest.raises(InputError, match="not an exact number"):
        Q * 0.5
    with pytest.raises(ZeroDivisionError):
        Q / "0"
    assert Q not in (0.5, "q", True, None)
    assert one == sympy.Integer(1) and one == numpy.int64(1)


def test_whole_numbers():
    for two in (numpy.int8(2), sympy.Integer(2), Fraction(2), Decimal(2), "2"):
        assert naive.terms_of(delta**two) == {("dd",): 1}
        assert (Q**two).to_sympy() == q**2
    assert coefficient((10 * one) ** numpy.int64(30)) == 10**30
    for bad in (2.0, True, HALF, q, None):
        for base in (delta, Q):
            with pytest.raises(InputError, match="a power must be a whole number"):
                base**bad
    with set_limits(exponent=numpy.int8(100)), pytest.raises(LimitError, match="than 100 as"):
        delta**200


def test_a_numpy_integer_does_not_overflow():
    symbolic = weight("012012012012", q="q")
    expected = symbolic.to_sympy().subs(q, 10)
    assert 14.4989 < expected < 14.4990
    for ten in (numpy.int64(10), Fraction(numpy.int64(10))):
        assert symbolic.subs({"q": ten}) == Fraction(expected.p, expected.q)


@pytest.mark.parametrize("given", ["t", t**2, "t/(3 - t)"])
@pytest.mark.parametrize("method", ["trace", "queues", "markov"])
def test_substituted_probabilities_are_those_of_the_markov_chain(given, method):
    rate = {"t": HALF, t**2: HALF**2, "t/(3 - t)": Fraction(1, 5)}[given]
    for word in ("10", "0122", "0321"):
        (found,) = weigh([word], q=given, method=method)
        assert substitute(found.probability, {t: "1/2"}) == chains.ring(word, rate)[word]


def test_keys():
    value = coefficient(parse("α / (1 + p_1)", presentation([], [], ["α", "p1"])))
    for first, second in (("alpha", "p_1"), ("α", "p₁"), (alpha, sympy.Symbol("p1", real=True))):
        assert value.subs({first: 3, second: 5, "unused": 7}) == HALF
    assert value.subs({"alpha": "p_1", "p1": alpha}).subs({"α": 1, "p1": 3}) == Fraction(3, 2)
    for subject in (value, 2, delta):
        for values, message in [
            ({1: 2}, "text or a SymPy symbol"),
            ({q + 1: 2}, "text or a SymPy symbol"),
            ({"q + 1": 2}, "not a name"),
            ({"α": 1, alpha: 2}, "twice"),
            ({"unused": 0.5}, "not an exact number"),
            ([("q", 1)], "by name"),
        ]:
            with pytest.raises(InputError, match=message):
                substitute(subject, values)


def test_constants_stay_plain():
    found = substitute(weight("10", q="q"), {"q": HALF})
    assert found == 1 and type(found) is int
    assert substitute(delta, {"t": 1}) == delta


def test_a_pole():
    for subject in (1 / (1 + Q), parse("A/(1 + q) + delta", SYMBOLIC)):
        with pytest.raises(ZeroDivisionError, match="denominator vanishes with q") as caught:
            substitute(subject, {"q": -1})
        assert isinstance(caught.value, InputError)


@pytest.mark.parametrize("value", [0, 1, -1, Fraction(1, 3)])
def test_the_papers_matrices_at_a_value(value):
    ansatz, (X, hats) = Ansatz(3, "q"), naive.hierarchy(3, value)
    for ours, expected in zip(ansatz.X + ansatz.hat, X + hats, strict=True):
        found = substitute(ours, {q: value})
        assert naive.terms_of(found) == expected and found.slots == 3
        assert found.algebra == preset("quadratic", value)
    a, b = (substitute(ansatz.X[K], {q: value}) for K in (1, 0))
    expected = naive.multiply(X[1], X[0], value)
    assert naive.terms_of(a * b) == expected
    assert naive.terms_of(substitute(ansatz.X[1] * ansatz.X[0], {q: value})) == expected


@pytest.mark.parametrize("name", ["quadratic", "DEA"])
def test_a_preset_keeps_its_explicit_matrices(name):
    found = pickle.loads(pickle.dumps(substitute(parse("A", name, q="t"), {"t": HALF})))
    assert finite_section(found, 3) == sympy.diag(1, HALF, HALF**2)
    assert parse("q Tr(A)", found.algebra) == HALF / (1 - HALF)
    assert substitute(found, {"q": HALF}) == found
    with pytest.raises(InputError, match="has q fixed at '1/2'"):
        substitute(found, {"q": 0})
    with pytest.raises(InputError, match="a letter of the algebra"):
        substitute(found, {"δ": 0})


def test_a_value_at_which_a_leading_coefficient_vanishes():
    algebra = presentation(["E", "D"], ["p D E = E D + D + E"], ["p"])
    # At p = 0 the relation reads E D = −D − E.
    found = substitute(parse("E D", algebra), {"p": 0})
    assert set(found.terms()) == {(-1, (("D",),)), (-1, (("E",),))}
    assert not substitute(parse("p D E ⊗ D", algebra), {"p": 0})
    with pytest.raises(ZeroDivisionError):
        substitute(parse("D E", algebra), {"p": 0})


@pytest.mark.parametrize(
    ("relations", "message"),
    [
        (["p D E = p E D"], "merged words"),
        (["p D E = E", "p D D = E"], "merged words"),
        (["p D E = 1"], "1 = 0"),
        (["D E = E D / p"], "denominator vanishes"),
    ],
)
def test_a_value_at_which_an_element_has_no_meaning(relations, message):
    element = parse("D E - D D", presentation(["E", "D"], relations, ["p"]))
    with pytest.raises(InputError, match=message):
        substitute(element, {"p": 0})


@pytest.mark.parametrize("seed", range(12))
def test_sympy_computes_with_exported_tensors(seed):
    random, value = Random(seed), Fraction(1, 3)
    algebra, slots = preset("quadratic", value), 1 + seed % 3
    a, b = (
        {
            tuple(random.choices(["", "", "e", "A", "d", "dd", "eA"], k=slots)): factor
            for factor in random.choices([1, 1, -2, HALF], k=random.randint(1, 3))
        }
        for _ in range(2)
    )
    x, y = (parse(naive.source(terms.items()), algebra).to_sympy() for terms in (a, b))
    ab, total = naive.multiply(a, b, value), naive.reduced([*a.items(), *b.items()], value)
    for expression, expected in [
        (x + y, total),
        (x * y, ab),
        (x * x, naive.multiply(a, a, value)),
        (x**3, naive.multiply(naive.multiply(a, a, value), a, value)),
        ((x * y) ** 2, naive.multiply(ab, ab, value)),
        ((x + y) ** 2, naive.multiply(total, total, value)),
    ]:
        for form in (expression, expression.expand(), expression.expand(tensorproduct=True)):
            assert naive.terms_of(from_sympy(form, algebra).widened(slots)) == expected


def test_operators_and_symbols_come_back_from_sympy():
    assert naive.terms_of(from_sympy((delta @ A).to_sympy() ** 2)) == {("dd", "AA"): 1}
    product = (one @ A).to_sympy() * (delta @ one).to_sympy()
    if not product.is_Mul:  # from SymPy 1.14, which multiplies slot by slot
        assert product == TensorProduct(Operator("delta"), Operator("A"))
    for d, e in (map(Operator, "δε"), sympy.symbols("delta epsilon", commutative=False)):
        assert from_sympy(TensorProduct(d * e, 1, e)) == one @ one @ epsilon
        assert naive.terms_of(from_sympy(Commutator(d, e))) == {("",): 1, ("ed",): -1}
    hat = Ansatz(3, "q").hat[0]
    assert from_sympy((hat.to_sympy() ** 2).expand(), SYMBOLIC) == hat * hat
    with pytest.raises(InputError, match="unknown name 'B'"):
        from_sympy(Operator("B"))


def test_a_model_takes_sympy_symbols():
    model = Model(SYMBOLIC, None, {0: 1 - q}, {0: q})
    assert coefficient(model.X[numpy.int64(0)]).to_sympy() == 1 - q
    assert coefficient(model.hat[0]).to_sympy() == q
    fixed = load_model("open-asep", {alpha: HALF, q: q}).algebra.parameters
    assert fixed["alpha"] == HALF and fixed["q"].to_sympy() == q
    with pytest.raises(InputError, match="text or a SymPy symbol"):
        load_model("open-asep", {1: 2})


@pytest.mark.parametrize("two", [numpy.int64(2), sympy.Integer(2)])
def test_whole_number_arguments(two):
    assert verify(two) and find_hats(two, two) and len(Ansatz(two).X) == 3
    assert finite_section(A, two) == sympy.diag(1, 0)
    assert sample("0123", two, seed=two) == sample("0123", 2, seed=2)
    assert distribution("012")[two] == distribution("012")[2]
