"""To and from SymPy, by walking its trees. No text is ever handed to SymPy's parser."""

from fractions import Fraction
from typing import Any

import sympy
from sympy.physics.quantum import Commutator, TensorProduct

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.rational_function import RationalFunction, Terms
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import require
from tasep_algebra.notation import syntax
from tasep_algebra.notation.evaluate import evaluate
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.spelling import split_name


def _polynomial(terms: Terms) -> Any:
    return sympy.Add(
        *(
            value * sympy.Mul(*(sympy.Symbol(name) ** exponent for name, exponent in monomial))
            for monomial, value in terms.items()
        )
    )


def coefficient_to_sympy(value: Coefficient) -> Any:
    if isinstance(value, RationalFunction):
        top, bottom = value.terms()
        return _polynomial(top) / _polynomial(bottom)
    return sympy.Rational(value.numerator, value.denominator)


def to_sympy(element: Element) -> Any:
    require("terms", element.term_count())
    terms = []
    for value, slots in element.terms():
        words = [sympy.Mul(*(sympy.Symbol(name, commutative=False) for name in s)) for s in slots]
        if len(words) > 1:
            words = [TensorProduct(*words)]
        terms.append(sympy.Mul(coefficient_to_sympy(value), *words))
    return sympy.Add(*terms)


def from_sympy(expression: Any, algebra: Algebra | None = None) -> Element:
    """The element that a SymPy expression denotes, in `quadratic` unless an algebra is given."""
    scope = Scope(algebra or preset_algebra("quadratic"))
    scope.algebra.require_consistent()
    return evaluate(_tree(expression, scope), scope)


def _tree(expression: Any, scope: Scope) -> syntax.Expr:
    if isinstance(expression, int | Fraction):
        expression = coefficient_to_sympy(expression)
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"from_sympy takes a SymPy expression, not {type(expression).__name__}")
    if expression.is_Rational:
        number = syntax.Number(abs(Fraction(int(expression.p), int(expression.q))))
        return syntax.Sum(((-1 if expression.p < 0 else 1, number),))
    if expression.is_Symbol:
        return _symbol(expression, scope)
    if not isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow | TensorProduct | Commutator):
        raise InputError(f"SymPy's {type(expression).__name__} has no exact meaning in the algebra")
    parts = tuple(_tree(argument, scope) for argument in expression.args)
    if isinstance(expression, TensorProduct):
        return syntax.Tensor(parts)
    if expression.is_Add:
        return syntax.Sum(tuple((1, part) for part in parts))
    if expression.is_Mul:
        return syntax.Product(parts)
    return syntax.Binary("power" if expression.is_Pow else "commutator", parts[0], parts[1])


def _symbol(symbol: Any, scope: Scope) -> syntax.Expr:
    base, subscript = split_name(symbol.name.removeprefix("\\"))
    meaning = scope.names.get(base, {}).get(subscript)
    if meaning is None:
        raise InputError(
            f"unknown name {quoted(symbol.name)}{suggestion(symbol.name, scope.known())}"
        )
    if isinstance(meaning, syntax.Letter) and symbol.is_commutative:
        raise InputError(
            f"the symbol {quoted(symbol.name)} commutes, so SymPy may have reordered it; declare "
            "it with commutative=False"
        )
    return meaning
