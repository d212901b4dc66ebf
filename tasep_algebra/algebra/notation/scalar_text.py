"""Scalars as text without a syntax tree, which would be too slow for a table or a long polynomial.

`signed_terms` writes a sum for the printer too. The rest is in SymPy's syntax, for JSON and CSV.
"""

import keyword
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.scalars.coefficients import Coefficient, integer_to_text
from tasep_algebra.algebra.scalars.polynomials import Monomial
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, Terms
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial, variable

if TYPE_CHECKING:
    import sympy


def signed_terms(terms: Iterable[tuple[int, str]], times: str) -> str:
    """Write Σ number · monomial as text, with `times` as the sign of multiplication.

    No number may be zero. The monomial 1 is given as the empty string.
    """
    parts = []
    for number, monomial in terms:
        digits = integer_to_text(abs(number))
        term = (monomial if digits == "1" else digits + times + monomial) if monomial else digits
        parts.append((" + " if number > 0 else " - ") + term)
    text = "".join(parts)
    return text[3:] if text.startswith(" + ") else "-" + text[3:]


def exact_string(value: Quantity) -> str:
    """Write a number or a rational function in SymPy's syntax, for JSON and CSV."""
    if isinstance(value, Decimal):
        return format(value, "g")
    if not isinstance(value, RationalFunction):
        top = integer_to_text(value.numerator)
        return top if value.denominator == 1 else f"{top}/{integer_to_text(value.denominator)}"
    top, bottom = map(polynomial_string, value.terms())
    if bottom == "1":
        return top
    return "/".join(part if part.isalnum() else f"({part})" for part in (top, bottom))


def _factors(value: Coefficient, inserted: Mapping[str, str]) -> list[str]:
    """Return the factors of a number or a polynomial, each as text in SymPy's syntax.

    `inserted` gives text to write in place of some parameters.
    """

    def spelt(name: str) -> str:
        return inserted.get(name) or _in_sympy(name)

    unit, found = value.factors() if isinstance(value, RationalFunction) else (value, [])
    powers = [(polynomial_string(x.terms()[0], spelt), f"**{n}" * (n > 1)) for x, n in found]
    shown = [(text if text.isalnum() else f"({text})") + power for text, power in powers]
    return [exact_string(unit)] * (unit != 1) + shown


def _quotient(top: Sequence[str], bottom: Sequence[str]) -> str:
    """Write the product of the factors `top` over that of the factors `bottom`, in SymPy's
    syntax.
    """
    below = f"/({'*'.join(bottom)})" if len(bottom) > 1 else "".join(f"/{x}" for x in bottom)
    text = ("*".join(top) or "1") + below
    return "-" + text.removeprefix("-1*") if text.startswith("-1*") else text


def product_string(
    value: Coefficient, times: str = "", inserted: Mapping[str, str] | None = None
) -> str:
    """Write a scalar in factored form, in SymPy's syntax.

    `times` is the text of one more factor, and `inserted` gives text to write in place of some
    parameters.
    """
    top, bottom = (_factors(part, inserted or {}) for part in (value.numerator, value.denominator))
    return _quotient([*top, *[times] * bool(times)], bottom)


def factored_string(polynomial: SitePolynomial) -> str:
    """Write a polynomial in x1, x2, … in SymPy's syntax, with each coefficient factored."""
    values, terms = set(polynomial.terms.values()), []
    parts = {x: (_factors(x.numerator, {}), _factors(x.denominator, {})) for x in values}
    for powers, value in polynomial.terms.items():
        top, bottom = parts[value]
        monomial = [variable(n) + f"**{k}" * (k > 1) for n, k in enumerate(powers) if k]
        terms.append(_quotient([*top, *monomial], bottom))
    return " + ".join(terms).replace("+ -", "- ")


def sympy_string(formula: "sympy.Expr") -> str:
    """Write a SymPy formula as text that `sympify` reads back.

    A name that Python cannot read is written as a call of Symbol.
    """
    from tasep_algebra.algebra.notation.sympy_syntax import SyntaxPrinter

    return str(SyntaxPrinter(formula, _in_sympy).doprint(formula))


def _in_sympy(name: str) -> str:
    """Return a parameter's name, or Symbol('name') if Python would not accept it as a variable."""
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"Symbol({name!r})"


def polynomial_string(
    terms: Terms, spelt: Callable[[str], str] = _in_sympy, power: str = "**"
) -> str:
    """Write a polynomial with integer coefficients as text. `spelt` gives the text for each
    parameter's name, and `power` is the sign before an exponent.
    """

    def written(monomial: Monomial) -> str:
        return "*".join(spelt(name) + (f"{power}{n}" if n > 1 else "") for name, n in monomial)

    ordered = sorted(terms.items(), reverse=True)
    return signed_terms(((number, written(monomial)) for monomial, number in ordered), "*")
