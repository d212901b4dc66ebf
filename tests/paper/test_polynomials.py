"""The ASEP polynomials, against the relations that fix them and against published formulas."""

import pickle
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import pytest
import sympy

from tasep_algebra import InputError, polynomial, substitute, to_latex, to_text, weight
from tasep_algebra.algebra.parsing.values import read_scalar
from tasep_algebra.algebra.tensors.evaluation import at
from tests.oracles import chains

q, t = sympy.symbols("q t")
SHAPES = [
    (1, 0),
    (2, 1, 0),
    (2, 0, 0),
    (3, 0, 1),
    (2, 2, 1, 0),
    (3, 2, 1, 0),
    (4, 1, 1),
    (2, 1, 1, 0, 0),
]
# The relations are identities of rational functions, and are tried at a point with no coincidence.
Q, T, POINT = Fraction(3, 7), Fraction(5, 11), [Fraction(n, 13) for n in (2, 17, -5, 23, 31)]


def variables(count):
    return sympy.symbols(f"x1:{count + 1}")


@cache
def terms(parts):
    return polynomial(parts, q=Q, t=T).terms


def F(parts, point):
    total = 0
    for powers, value in terms(tuple(parts)).items():
        for x, power in zip(point, powers, strict=True):
            value *= x**power
        total += value
    return total


def swapped(items, i):
    return (*items[:i], items[i + 1], items[i], *items[i + 2 :])


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_the_exchange_and_cyclic_relations(shape):
    x = tuple(POINT[: len(shape)])
    for mu in set(permutations(shape)):
        assert terms(mu)[mu] == 1
        assert Q ** mu[-1] * F(mu, x) == F((mu[-1], *mu[:-1]), (Q * x[-1], *x[:-1]))
        for i in range(len(mu) - 1):
            difference = F(mu, x) - F(mu, swapped(x, i))
            hecke = T * F(mu, x) - (T * x[i] - x[i + 1]) / (x[i] - x[i + 1]) * difference
            if mu[i] > mu[i + 1]:
                assert hecke == F(swapped(mu, i), x)
            elif mu[i] == mu[i + 1]:
                assert hecke == T * F(mu, x)


# The one-row P is (q;q)_n/(t;q)_n g_n, where Σ g_n = Π (t x_i;q)_∞/(x_i;q)_∞.
def one_row(powers):
    def ratio(n):
        return sympy.prod([(1 - t * q**k) / (1 - q ** (k + 1)) for k in range(n)])

    return sympy.prod(map(ratio, powers)) / ratio(sum(powers))


@pytest.mark.parametrize(
    ("shape", "powers", "expected"),
    [
        # From SageMath's reference page "Macdonald Polynomials".
        ((2, 0), (1, 1), (q * t - q + t - 1) / (q * t - 1)),
        ((2, 1, 0), (1, 1, 1), (-2 * q * t**2 + q * t - t**2 + q - t + 2) / (1 - q * t**2)),
        # Closed forms for two columns and for one row.
        ((2, 2, 0, 0), (2, 1, 1, 0), (1 + q) * (1 - t) / (1 - q * t)),
        (
            (2, 1, 1, 0),
            (1, 1, 1, 1),
            (1 - t) * (3 + q + 2 * t + 2 * q * t + t**2 + 3 * q * t**2) / (1 - q * t**3),
        ),
        *(
            ((4, 0, 0, 0), p, one_row(p))
            for p in [(3, 1, 0, 0), (2, 2, 0, 0), (1, 2, 0, 1), (1, 1, 1, 1)]
        ),
    ],
)
def test_published_macdonald_polynomials(shape, powers, expected):
    found = polynomial(shape, symmetric=True).terms[powers]
    assert sympy.cancel(found.to_sympy() - expected) == 0


# Entries of the table of q,t-Kostka polynomials, from `qt_kostka` on the same page.
@pytest.mark.parametrize(
    ("row", "shape", "expected"),
    [
        ((2, 1, 1), (2, 2), Q**2 * T + Q * T + Q),
        ((2, 2), (2, 2), Q**2 * T**2 + 1),
        ((2, 2), (3, 1), Q**2 * T + Q),
        ((4,), (3, 1), T),
        ((3, 1), (2, 1, 1), Q * T**3 + T**2 + T),
        ((2, 1, 1), (2, 1, 1), Q * T**2 + Q * T + 1),
    ],
    ids=str,
)
def test_published_kostka_polynomials(row, shape, expected):
    """They are the Schur coefficients of J = c P, once each p_k is divided by 1 - t^k."""
    x = variables(4)
    shapes = [(4,), (3, 1), (2, 2), (2, 1, 1), (1, 1, 1, 1)]
    padded = {parts: (*parts, 0, 0, 0)[:4] for parts in shapes}
    p = {parts: sympy.prod(sum(v**k for v in x) for k in parts).as_poly(x) for parts in shapes}
    to_monomials = sympy.Matrix([[p[a].nth(*padded[b]) for a in shapes] for b in shapes])
    P = polynomial(padded[shape], symmetric=True, q=Q, t=T).terms
    in_p = to_monomials.solve(sympy.Matrix([P.get(padded[parts], 0) for parts in shapes]))
    c = sympy.prod(
        1 - Q ** (part - j - 1) * T ** sum(other > j for other in shape[i:])
        for i, part in enumerate(shape)
        for j in range(part)
    )
    vandermonde = sympy.prod(a - b for a, b in combinations(x, 2)).as_poly(x)
    leading = [part + 3 - i for i, part in enumerate(padded[row])]
    found = sum(
        c * value / sympy.prod(1 - T**k for k in parts) * (vandermonde * p[parts]).nth(*leading)
        for parts, value in zip(shapes, in_p, strict=True)
    )
    assert found == expected


def test_a_hall_littlewood_polynomial_at_q_equal_to_0():
    # The SageMath wiki, combinat/HallLittlewood: P_21 = s_21 - (t^2 + t) s_111.
    found = polynomial("210", symmetric=True, q=0).terms[1, 1, 1]
    assert sympy.expand(found.to_sympy()) == 2 - t - t**2


@pytest.mark.parametrize("shape", [(3, 1, 0), (2, 2, 1, 0), (3, 2, 1, 0, 0)], ids=str)
def test_macdonalds_operator_has_the_polynomial_as_an_eigenfunction(shape):
    x, n = POINT[: len(shape)], len(shape)
    P = polynomial(shape, symmetric=True, q=Q, t=T)

    def value(point):
        return P.subs({f"x{i + 1}": v for i, v in enumerate(point)})

    image = 0
    for i in range(n):
        term = value([Q * v if j == i else v for j, v in enumerate(x)])
        for other in x[:i] + x[i + 1 :]:
            term *= (T * x[i] - other) / (x[i] - other)
        image += term
    assert image == sum(Q**part * T ** (n - 1 - i) for i, part in enumerate(shape)) * value(x)


@pytest.mark.parametrize(
    "shape", [(2, 1, 0), (3, 1, 0), (2, 2, 1, 0), (3, 2, 1, 0), (4, 2, 0)], ids=str
)
def test_schur_polynomials_at_q_equal_to_t(shape):
    x, n = variables(len(shape)), len(shape)

    def alternant(parts):
        return sympy.Matrix(n, n, lambda i, j: x[i] ** (parts[j] + n - 1 - j)).det(
            method="berkowitz"
        )

    found = polynomial(shape, symmetric=True, q="t").to_sympy()
    assert sympy.expand(found * alternant((0,) * n) - alternant(shape)) == 0


@pytest.mark.parametrize("shape", [(2, 1, 0), (2, 1, 1, 0), (3, 2, 1, 0), (3, 1, 0, 0)], ids=str)
def test_our_weights_and_the_chain_at_x_and_q_equal_to_1(shape):
    def word(parts):
        return "".join(str(max(shape) + 1 - part) if part else "0" for part in reversed(parts))

    values = {word(mu): sum(polynomial(mu, q=1, t=T).terms.values()) for mu in permutations(shape)}
    expected = chains.ring(word(shape), T)
    assert {w: value / sum(values.values()) for w, value in values.items()} == expected
    assert len({value / weight(w, q=T) for w, value in values.items()}) == 1


@pytest.mark.slow
@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("parts", ["210", "0313", "402", "1102"])
def test_values_may_be_put_in_before_or_after(parts, symmetric):
    general = polynomial(parts, symmetric).terms
    numbers = [{"q": a, "t": b} for a, b in product([0, 1, -1, 4, "1/2"], repeat=2)]
    for given in [*numbers, {"q": 1}, {"t": 1}, {"q": "1/t"}, {"t": "q^2"}, {"q": "t", "t": "q"}]:
        values = {name: read_scalar(value, names=("q", "t")) for name, value in given.items()}
        try:
            expected = {powers: at(x, values) for powers, x in general.items()}
        except InputError:
            with pytest.raises(InputError, match="denominator vanishes"):
                polynomial(parts, symmetric, **given)
        else:
            assert polynomial(parts, symmetric, **given).terms == {
                powers: x for powers, x in expected.items() if x
            }


def test_forms_of_a_polynomial():
    x1, x2, x3 = variables(3)
    found = polynomial("210")
    expected = x1**2 * x2 + q * (1 - t) / (1 - q * t**2) * x1 * x2 * x3
    assert (
        sympy.cancel(found.to_sympy() - expected)
        == 0
        == sympy.cancel(found.value.to_sympy() - expected)
    )
    assert to_text(found) == "x_1^2 x_2 + (q (1 - t)/(1 - q t^2)) x_1 x_2 x_3"
    assert r"\frac{q (1 - t)}{1 - q t^{2}}" in to_latex(found)
    assert substitute(found, {"x1": 1, "x2": 2, "x3": 3, "q": 1, "t": 0}) == 8
    assert pickle.loads(pickle.dumps(found)) == found
    assert polynomial("210", q=0).terms == {(2, 1, 0): 1} and polynomial([0, 0]).value == 1


@pytest.mark.parametrize(
    ("arguments", "same"),
    [
        (["0,2,1"], {"parts": "021"}),
        (["3", "0", "1", "--symmetric"], {"parts": "310", "symmetric": True}),
        (["(2,0,1)", "--q", "1/2", "--t", "-3"], {"parts": "201", "q": "1/2", "t": -3}),
        (["302", "--set", "q=t", "--set", "t=1/2"], {"parts": "302", "q": "1/2", "t": "1/2"}),
    ],
)
def test_the_command(run, arguments, same):
    text = run("polynomial", *arguments, "--format", "json").json["polynomial"]
    assert sympy.cancel(sympy.sympify(text) - polynomial(**same).value.to_sympy()) == 0


@pytest.mark.slow
def test_the_commands_documents(run, pdflatex, tmp_path):
    expected = "P_{2,1} = m_{2,1} + ((1 - t) (2 + q + t + 2 q t)/(1 - q t^2)) m_{1,1,1}"
    assert expected in run("polynomial", "012", "--symmetric").out
    for arguments in (["43210"], ["321000", "--symmetric"]):
        assert run("polynomial", *arguments, "-o", "p.tex").status == 0
        assert "Overfull" not in pdflatex((tmp_path / "p.tex").read_text())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"parts": "2,-1"}, "whole numbers"),
        ({"parts": "2 ∞"}, "whole numbers"),
        ({"parts": ""}, "empty"),
        ({"parts": "210", "q": 4, "t": "1/2"}, "denominator vanishes"),
        ({"parts": "210", "t": "x_1"}, "variable of the polynomial"),
        ({"parts": "210", "t": 0.5}, "not an exact number"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(InputError, match=cause):
        polynomial(**arguments)


def test_q_and_t_are_put_in_at_once(run):
    # P_2 = m_2 + (1 + q)(1 - t)/(1 - q t) m_11, in Macdonald's book.
    for options, shown in (
        (("--q", 0, "--t", "q"), "(1 - q)"),
        (("--q", "t", "--t", 0), "(1 + t)"),
    ):
        assert (
            f"m_{{2}} + {shown} m_{{1,1}}" in run("polynomial", "2,0", "--symmetric", *options).out
        )
