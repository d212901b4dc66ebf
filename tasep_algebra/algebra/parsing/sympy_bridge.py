"""To and from SymPy, by walking its trees. No text is ever handed to SymPy's parser."""

from fractions import Fraction
from numbers import Number

import sympy
from sympy.physics.quantum import Commutator, HermitianOperator, Operator, TensorProduct

from tasep_algebra.algebra.notation import syntax
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial, variable
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import require


class Unit(Operator):  # type: ignore[misc]
    """The identity operator, as a factor of SymPy's tensor product.

    Under SymPy 1.14 a power of a TensorProduct is None unless each factor is an operator, so a
    plain 1 will not do, and SymPy's own IdentityOperator is deprecated there.
    """

    _op_priority = 11  # above that of other expressions, so that `__rmul__` is asked first

    def __mul__(self, other: sympy.Expr) -> sympy.Expr:
        return sympy.Mul(other, self) if getattr(other, "is_commutative", True) else other

    __rmul__ = __mul__

    def _eval_power(self, exponent: sympy.Expr) -> sympy.Expr:
        """Return the identity, which equals each of its powers."""
        return self


def _polynomial(terms: Terms) -> sympy.Expr:
    """Convert a polynomial, given as the integer coefficient of each monomial, to SymPy."""
    return sympy.Add(
        *(
            value * sympy.Mul(*(sympy.Symbol(name) ** exponent for name, exponent in monomial))
            for monomial, value in terms.items()
        )
    )


def coefficient_to_sympy(value: Coefficient) -> sympy.Expr:
    """Convert a rational number or a rational function to SymPy, without factoring it."""
    if isinstance(value, RationalFunction):
        top, bottom = value.terms()
        return _polynomial(top) / _polynomial(bottom)
    return sympy.Rational(value.numerator, value.denominator)


def _factors(value: Coefficient, sign: int) -> list[sympy.Expr]:
    """Return the factors of a number or a polynomial in SymPy, inverted if `sign` is −1."""
    unit, found = value.factors() if isinstance(value, RationalFunction) else (value, [])
    return [coefficient_to_sympy(factor) ** (sign * n) for factor, n in [(unit, 1), *found]]


def factored_to_sympy(value: Coefficient) -> sympy.Expr:
    """Convert a scalar to SymPy, with its numerator and its denominator factored."""
    return sympy.Mul(*_factors(value.numerator, 1), *_factors(value.denominator, -1))


def _with_factored_coefficients(polynomial: SitePolynomial) -> sympy.Expr:
    """Convert a polynomial in x1, x2, … to SymPy, with each coefficient factored."""
    values = set(polynomial.terms.values())
    factors = {x: [*_factors(x.numerator, 1), *_factors(x.denominator, -1)] for x in values}
    return sympy.Add(
        *(
            sympy.Mul(*factors[x], *(sympy.Symbol(variable(n)) ** k for n, k in enumerate(powers)))
            for powers, x in polynomial.terms.items()
        )
    )


def to_sympy(element: Element | Coefficient | SitePolynomial) -> sympy.Expr:
    """Convert an element, a scalar or a polynomial to SymPy, with noncommuting generators."""
    if isinstance(element, SitePolynomial):
        return _with_factored_coefficients(element)
    if not isinstance(element, Element):
        return coefficient_to_sympy(element)
    require("terms", element.term_count())
    terms = []

    def letter(name: str) -> sympy.Expr:
        """Return a generator as a noncommuting SymPy symbol, or in a tensor as an operator."""
        # A tensor needs operators, for the reason given at `Unit`.
        in_tensor = element.slots > 1
        return Operator(sympy.Symbol(name)) if in_tensor else sympy.Symbol(name, commutative=False)

    for value, slots in element.terms():
        words = [sympy.Mul(*map(letter, slot)) for slot in slots]
        if len(words) > 1:
            words = [TensorProduct(*(Unit(1) if w == 1 else w for w in words))]
        terms.append(sympy.Mul(coefficient_to_sympy(value), *words))
    return sympy.Add(*terms)


def sympy_tree(expression: object, scope: Scope) -> syntax.Expr:
    """Convert a SymPy expression to our syntax tree. Each symbol must name a generator or a
    parameter in `scope`, and anything inexact or unsupported raises an InputError.
    """
    if isinstance(expression, Number | RationalFunction):
        expression = coefficient_to_sympy(exact(expression))
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"from_sympy takes a SymPy expression, not {type(expression).__name__}")
    if expression.is_Rational:
        number = syntax.Number(abs(Fraction(int(expression.p), int(expression.q))))
        return syntax.Sum(((-1 if expression.p < 0 else 1, number),))
    if expression.is_Symbol:
        return _symbol(expression, expression.name, scope)
    # By name, since later versions of SymPy will not have the class.
    if isinstance(expression, Unit) or type(expression).__name__ == "IdentityOperator":
        return syntax.Identity()
    # Other subclasses, such as the spin operators, mean more than their label says.
    if type(expression) in (Operator, HermitianOperator):
        return _symbol(expression, "_".join(map(str, expression.label)), scope)
    if not isinstance(expression, sympy.Add | sympy.Mul | sympy.Pow | TensorProduct | Commutator):
        raise InputError(f"SymPy's {type(expression).__name__} has no exact meaning in the algebra")
    parts = tuple(sympy_tree(argument, scope) for argument in expression.args)
    if isinstance(expression, TensorProduct):
        return syntax.Tensor(parts)
    if expression.is_Add:
        return syntax.Sum(tuple((1, part) for part in parts))
    if expression.is_Mul:
        return syntax.Product(parts)
    return syntax.Binary("power" if expression.is_Pow else "commutator", parts[0], parts[1])


def _symbol(symbol: sympy.Expr, name: str, scope: Scope) -> syntax.Expr:
    """Return the generator or parameter that a SymPy symbol names.

    A commuting symbol may not name a generator, and an operator may not name a parameter.
    """
    base, subscript = split_name(name.removeprefix("\\"))
    meaning = scope.names.get(base, {}).get(subscript)
    if meaning is None:
        raise InputError(f"unknown name {quoted(name)}{suggestion(name, scope.known())}")
    if isinstance(meaning, syntax.Letter) and symbol.is_commutative:
        raise InputError(
            f"the symbol {quoted(name)} commutes, so SymPy may have reordered it; declare "
            "it with commutative=False"
        )
    if isinstance(meaning, syntax.Parameter) and isinstance(symbol, Operator):
        raise InputError(f"the operator {quoted(name)} is not a scalar; make it a Symbol")
    return meaning
