"""Exact values of formulas."""

from fractions import Fraction

import sympy

from tasep_algebra.observables.series.closed_forms.terms import in_sympy


def number(expression, values):
    point = {sympy.Symbol(name): sympy.Rational(x) for name, x in values.items()}
    found = sympy.expand(expression.xreplace(point).doit())
    assert found.is_Rational, found
    return Fraction(int(found.p), int(found.q))


def summed(terms):
    return sympy.Add(*(factor * in_sympy(x) for factor, x in terms.items()))
