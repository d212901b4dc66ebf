"""The asymptotic behaviour of a formula as all its sizes grow in fixed ratios."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy

_LONGEST = 24  # operations in a correction that still counts as simple


class _NotSimple(Exception):
    """Raised where an expression has no leading behaviour of the form exponential times power."""


class _Leading(NamedTuple):
    """The leading behaviour growth · rest of an expression at large sizes such as L and n, where
    `growth` is exponential in the sizes and `rest` is homogeneous in them, of this `degree`.
    """

    rest: sympy.Expr
    degree: sympy.Expr
    growth: sympy.Expr = sympy.Integer(1)


def expansion(formula: sympy.Expr, names: Sequence[str]) -> tuple[sympy.Expr, ...]:
    """Return the leading term of a formula as the named sizes grow, and the next term if that is
    short.

    The result is empty if the leading term is not found, is long, or is the formula itself.
    """
    letters = [sympy.Symbol(name) for name in names]
    try:
        first = _leading(formula, letters)
    except _NotSimple:
        return ()
    leading = first.growth * sympy.factor(first.rest)
    if leading == formula or sympy.count_ops(leading) > 2 * _LONGEST:
        return ()
    rest = formula - leading
    try:
        second = _leading(
            sympy.factor(rest) if rest.is_rational_function(*letters) else rest, letters
        )
    except _NotSimple:
        return (leading,)
    correction = second.growth * sympy.factor(second.rest)
    is_simple = correction != 0 and sympy.count_ops(correction) <= _LONGEST
    return (leading, correction) if is_simple else (leading,)


def _leading(expr: sympy.Expr, letters: Sequence[sympy.Symbol]) -> _Leading:
    """Return the leading behaviour of an expression as the letters grow in fixed ratios, or raise
    `_NotSimple`.
    """
    if not expr.has(*letters):
        return _Leading(expr, sympy.Integer(0))
    if expr.is_Symbol:
        return _Leading(expr, sympy.Integer(1))
    if expr.is_Add:
        return _of_a_sum([_leading(term, letters) for term in expr.args], letters)
    if expr.has(sympy.Sum):
        raise _NotSimple
    return _of_a_product(expr, letters)


def _of_a_sum(terms: Sequence[_Leading], letters: Sequence[sympy.Symbol]) -> _Leading:
    """Return the leading behaviour of a sum from the leading behaviours of its terms.

    `_NotSimple` is raised if the largest terms cancel, or if it is unclear which are the largest.
    """

    def rank(term: _Leading) -> tuple[sympy.Expr, sympy.Expr]:
        """Return the rate of exponential growth of a term and its degree, by which terms are
        compared.
        """
        rate = abs(term.growth.xreplace(dict.fromkeys(letters, sympy.Integer(1))))
        if not rate.is_number or not term.degree.is_number:
            raise _NotSimple  # which term is the largest depends on the parameters
        return rate, term.degree

    if len(letters) > 1 and len({term.growth for term in terms}) > 1:
        raise _NotSimple  # or on the ratios of the letters
    best = max(terms, key=rank)
    same = [term for term in terms if rank(term) == rank(best)]
    rest = sympy.factor(sympy.Add(*(term.rest for term in same)))
    if rest == 0 or any(term.growth != best.growth for term in same):
        raise _NotSimple
    return best._replace(rest=rest)


def _gammas(expr: sympy.Expr) -> list[tuple[sympy.Expr, int]] | None:
    """Write a factorial, a binomial or a rising factorial as Π Γ(argument)^power, and return the
    pairs (argument, power). Any other expression gives None.
    """
    if isinstance(expr, sympy.factorial):
        return [(expr.args[0] + 1, 1)]
    if isinstance(expr, sympy.binomial):
        n, k = expr.args
        return [(n + 1, 1), (k + 1, -1), (n - k + 1, -1)]
    if isinstance(expr, sympy.RisingFactorial):
        return [(expr.args[0] + expr.args[1], 1), (expr.args[0], -1)]
    return None


def _of_a_product(expr: sympy.Expr, letters: Sequence[sympy.Symbol]) -> _Leading:
    """Return the leading behaviour of a product of powers, factorials and binomials as the sizes
    `letters` grow in fixed ratios.

    It uses Stirling's formula Γ(s ℓ + c) ~ √(2π) (s ℓ)^(s ℓ + c − 1/2) e^(−s ℓ), for ℓ linear in
    the sizes and constants s and c, and raises `_NotSimple` unless the factors ℓ^ℓ all cancel.
    """
    rest, degree, growth = sympy.Integer(1), sympy.Integer(0), sympy.Integer(1)
    balance: dict[sympy.Expr, sympy.Expr] = {}
    for factor in sympy.Mul.make_args(expr):
        base, power = factor.as_base_exp()
        if power.has(*letters):
            constant, varying = sympy.expand(power).as_independent(*letters, as_Add=True)
            rest, growth = rest * base**constant, growth * base**varying
        elif (gammas := _gammas(base)) is not None:
            for argument, count in gammas:
                c, size = sympy.expand(argument).as_independent(*letters, as_Add=True)
                if size == 0:
                    rest *= sympy.gamma(c) ** (count * power)
                    continue
                s, form = size.as_content_primitive()
                exponent = (c - sympy.Rational(1, 2)) * count * power
                rest *= sympy.sqrt(2 * sympy.pi) ** (count * power) * s**exponent * form**exponent
                degree, growth = degree + exponent, growth * (s**s) ** (form * count * power)
                balance[form] = balance.get(form, 0) + s * count * power
        elif base.is_Add or base.is_Symbol or not base.has(*letters):
            own = _leading(base, letters)
            rest, degree = rest * own.rest**power, degree + own.degree * power
            growth *= own.growth**power
        else:
            raise _NotSimple
    if any(balance.values()):
        raise _NotSimple
    return _Leading(rest, degree, _simplest(growth, letters))


def _simplest(growth: sympy.Expr, letters: Sequence[sympy.Symbol]) -> sympy.Expr:
    """Rewrite an exponential factor as a product of one power for each letter, such as 4^L 2^n."""
    zero = dict.fromkeys(letters, sympy.Integer(0))
    return sympy.Mul(*(growth.xreplace({**zero, x: sympy.Integer(1)}) ** x for x in letters))
