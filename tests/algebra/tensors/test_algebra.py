import gc
import itertools
import pickle
from fractions import Fraction
from math import comb

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from tasep_algebra import (
    A,
    Ansatz,
    D,
    E,
    InputError,
    LimitError,
    delta,
    epsilon,
    finite_section,
    from_sympy,
    load_model,
    one,
    parse,
    preset,
    reduce,
    set_limits,
    tensor,
    to_latex,
    to_text,
)
from tasep_algebra.algebra.notation.scalar_text import exact_string
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.element import sum_products
from tasep_algebra.support.limits import computation
from tests.oracles import naive

words = st.text("eAd", max_size=3)
values = st.fractions(-3, 3, max_denominator=3)
numeric_q = st.sampled_from([0, Fraction(1, 3), 1, 2])
any_q = st.sampled_from([0, Fraction(1, 3), "q"])


def term_lists(slots):
    return st.lists(st.tuples(st.tuples(*[words] * slots), values), min_size=1, max_size=4)


triples = st.integers(1, 3).flatmap(lambda slots: st.tuples(*[term_lists(slots)] * 3))


def elements(lists, q):
    slots = len(lists[0][0][0])
    return [parse(naive.source(terms), q=q).widened(slots) for terms in lists]


def test_the_rules_of_the_paper():
    assert delta * epsilon == one and delta * A == 0 and A * epsilon == 0
    assert D * E == D + E and D * A == A and A * E == A
    assert A * A != A and epsilon * delta != 1 - A
    assert parse("A A", "standard") == parse("A", "standard")
    assert parse("epsilon delta", "standard") == parse("1 - A", "standard")


@pytest.mark.slow
@given(triples, any_q)
def test_ring_laws(lists, q):
    a, b, c = elements(lists, q)
    assert (a * b) * c == a * (b * c)
    assert a * (b + c) == a * b + a * c and (a + b) * c == a * c + b * c
    assert a + b == b + a and a - a == 0 and a * one == a
    assert tensor(a, b) * tensor(c, a) == tensor(a * c, b * a)
    assert hash((a + b) - b) == hash(a)


@given(triples, numeric_q)
def test_diagrams_agree_with_lists_of_terms(lists, q):
    a, b, c = elements(lists, q)
    x, y, z = (naive.reduced(terms, q) for terms in lists)
    assert naive.terms_of(a) == x and a.term_count() == len(x)
    assert naive.terms_of(a * b) == naive.multiply(x, y, q)
    assert naive.terms_of(a + c) == naive.reduced([*x.items(), *z.items()], q)
    # A batch goes through a basis of the nodes, which a dependent factor exercises.
    batch = sum_products([[(1, a, b), (-2, a + c, b)], [(1, c, a - c)]])
    assert batch == [a * b - 2 * ((a + c) * b), c * (a - c)]


@given(st.text("eAd", min_size=1, max_size=6), numeric_q)
def test_normal_forms_agree_with_the_explicit_matrices(word, q):
    size, q = 9, sympy.Rational(q)
    matrices = {
        "e": sympy.Matrix(size, size, lambda m, n: int(m == n + 1)),
        "A": sympy.diag(*(q**n for n in range(size))),
        "d": sympy.Matrix(size, size, lambda m, n: (1 - q**n) * int(m == n - 1)),
    }
    expected = sympy.prod([matrices[letter] for letter in word], start=sympy.eye(size))[:3, :3]
    for algebra in ("quadratic", "DEA", *(["standard"] if q == 0 else [])):
        assert finite_section(parse(naive.source([((word,), 1)]), algebra, q=str(q)), 3) == expected


@given(triples, any_q, st.sampled_from(["1", "(1 - q)/(2 + 2 q^2)", "-q/3", "(2 - q)^25"]))
def test_printing_and_conversion_round_trip(lists, q, scale):
    a = elements(lists, q)[0] * parse(scale, q=q)
    for text in (to_text(a), to_text(a, ascii_only=True), to_latex(a)):
        assert parse(text, q=q) == a
    assert pickle.loads(pickle.dumps(a)) == a
    assert from_sympy(a.to_sympy(), a.algebra) == a


@pytest.mark.slow
@given(st.lists(st.tuples(st.sampled_from("+-*/"), st.sampled_from("abc"), values), max_size=6))
def test_coefficients_agree_with_sympy(operations):
    ours, theirs = parameter("b"), sympy.Symbol("b")
    for sign, name, shift in operations:
        x, y = parameter(name) + shift, sympy.Symbol(name) + sympy.Rational(shift)
        ours = {"+": ours + x, "-": ours - x, "*": ours * x, "/": ours / x}[sign]
        theirs = {"+": theirs + y, "-": theirs - y, "*": theirs * y, "/": theirs / y}[sign]
    assert sympy.cancel(sympy.sympify(exact_string(ours)) - theirs) == 0


def test_equal_coefficients_are_equal_in_any_ring():
    q, other = parameter("q"), parameter("a")
    assert (q + other) - other == q and hash((q + other) - other) == hash(q)
    assert q / q == 1 and type(q / q) is int and (q * q - 1) / (q - 1) == q + 1


@pytest.mark.parametrize("base", ["D + E", "D - q E + A - 2", "δ - ε", "(1 - q) δ + q^2 A / 2"])
def test_packed_powers_agree_with_repeated_products(base):
    element = reduce(base, q="q")
    expected = element
    for _ in range(12):
        expected = expected * element
    assert element**13 == expected


def test_normalizations_of_the_open_chain_are_catalan_numbers():
    model = load_model("open-asep", {"alpha": 1, "beta": 1})
    value = parse("<W|(D + E)^20|V>", model=model).scale
    assert value.subs({"q": 0}) == comb(42, 21) // 22
    assert value.subs({"q": 1}) == sympy.factorial(21)


@pytest.mark.parametrize(
    ("text", "q", "value"),
    [
        ("<0|DEDE|0>", 0, 5),
        ("<0|δ ε|0>", Fraction(1, 3), Fraction(2, 3)),
        ("Tr(A D D E)", 0, 3),
        ("Tr(1 - ε δ)", 0, 1),
        ("Tr(1 - ε δ)", Fraction(1, 2), 2),  # the diagonal is qⁿ
        ("Tr(ε A δ)", Fraction(1, 2), Fraction(4, 3)),  # Σ qⁿ⁻¹(1 − qⁿ) = 2 − 2/3
        ("Tr(ε ⊗ 1)", 0, 0),
        ("Tr(X_2 X_1 X_0 X_3)", 0, 9),
    ],
)
def test_traces_and_vacuum_values(text, q, value):
    assert reduce(text, q=q, species=3) == value


@pytest.mark.parametrize(
    "text", ["Tr(D E)", "Tr(1)", "Tr(A ⊗ 1)", "Tr((A - ε A δ) ⊗ 1)", "Tr(X_1 X_0 X_3)"]
)
def test_divergent_traces_are_refused(text):
    with pytest.raises(InputError, match="diverges"):
        reduce(text, species=3)


def test_block_forms_of_section_4_2():
    d, e, a = sympy.Matrix([[1, 1], [0, 1]]), sympy.Matrix([[1, 0], [1, 1]]), sympy.diag(1, 0)
    zero, big_zero = sympy.zeros(2), sympy.zeros(4)
    F, G = sympy.Matrix([[d, zero], [zero, d]]), sympy.Matrix([[e, zero], [a, e]])
    H, R = sympy.Matrix([[a, e], [zero, a]]), sympy.Matrix([[e, zero], [zero, zero]])
    blocks = [[[G, big_zero], [F, G]], [[F, G], [big_zero, F]]]
    expected = [*map(sympy.Matrix, blocks), sympy.diag(H, big_zero), sympy.diag(R, big_zero)]
    assert [finite_section(x, 2) for x in Ansatz(3).X] == expected


def test_misuse_is_refused():
    with pytest.raises(InputError, match="not an exact number"):
        delta * 0.5
    with pytest.raises(InputError, match="2 slots against 3"):
        (A @ A - A @ A) + A @ A @ A
    with pytest.raises(InputError, match="do not mix"):
        delta * parse("delta", q="q")
    with pytest.raises(InputError, match="only at q = 0"):
        preset("standard", "q")
    with pytest.raises(AttributeError, match="immutable"):
        delta.scale = 2
    with pytest.raises(InputError, match="commutative=False"):
        from_sympy(sympy.Symbol("delta") * sympy.Symbol("epsilon"))
    with pytest.raises(InputError, match="Float"):
        from_sympy(0.5 * delta.to_sympy())


def test_sympys_numbers_and_symbols_are_accepted():
    assert Ansatz(2, sympy.Rational(1, 3)).algebra == preset("quadratic", "1/3")
    assert Ansatz(2, sympy.Symbol("q")).algebra == preset("quadratic", "q")
    assert sympy.Integer(2) * delta == delta + delta


def test_a_cached_preset_does_not_keep_a_callers_limits():
    with set_limits(steps=50):
        preset("quadratic", Fraction(1, 1234))
    assert preset("quadratic", Fraction(1, 1234)).confluent


@pytest.mark.slow
def test_nodes_are_freed_with_their_tensors():
    gc.collect()
    before = len(diagram._nodes)
    product = parse("X_0 X_1 X_2", species=6, q="1/7")
    assert len(diagram._nodes) > before + 100
    del product
    gc.collect()
    assert len(diagram._nodes) < before + 10


@pytest.mark.slow
def test_long_words_and_many_slots_need_no_recursion():
    assert parse("delta " * 5000 + "epsilon " * 5000) == 1
    long = parse("δ^{⊗3000}")
    assert pickle.loads(pickle.dumps(long)) * parse("ε^{⊗3000}") == parse("1^{⊗3000}")
    assert parse(to_text(long + 1)) == long + 1
    assert parse(to_text(delta * 7**9000)) == delta * 7**9000


def test_collecting_an_endless_sum_stops_at_the_limit():
    with set_limits(steps=1000), computation(), pytest.raises(LimitError, match="'steps'"):
        collect((n, 1) for n in itertools.count())
