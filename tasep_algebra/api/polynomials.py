"""The public function `polynomial`, which gives ASEP polynomials and Macdonald polynomials."""

import re

from tasep_algebra.algebra.notation.configurations import Configuration, read_configuration
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial
from tasep_algebra.paper.asep_polynomials import asep_polynomial
from tasep_algebra.support.errors import InputError


def _read_values(q: Scalar | None, t: Scalar | None) -> dict[str, Coefficient]:
    """Read whichever of q and t were given, and return them by name. They may not contain the
    variables x1, x2, … of the polynomial.
    """
    given = {name: value for name, value in (("q", q), ("t", t)) if value is not None}
    values = {name: read_scalar(value, names=("q", "t")) for name, value in given.items()}
    for name in parameters_in(values.values()):
        if re.fullmatch("x_?[0-9]+", name):
            raise InputError(f"{name} is a variable of the polynomial, so q and t cannot use it")
    return values


def polynomial(
    parts: Configuration,
    symmetric: bool = False,
    *,
    q: Scalar | None = None,
    t: Scalar | None = None,
) -> SitePolynomial:
    """Return the ASEP polynomial F of a composition, or the Macdonald polynomial P of its shape.

    A composition is a list of whole numbers, and its shape is that list in decreasing order.

    Args:
        parts: Whole numbers, one for each of the variables x1, x2, ...: a list, or text such as
            "210" or "2,1,0".
        symmetric: Give P, the sum of F over the rearrangements of the parts.
        q: The twist: a number, or text such as "1/3" or "t". By default it is a symbol.
        t: The asymmetry, which the other functions call q; likewise. Both are put in at once,
            so q=0 with t="q" leaves a polynomial in the symbol q.

    Returns:
        A polynomial with `terms` (the coefficient of each tuple of exponents), `value` (all of it
        as one scalar), `subs(values)` and `to_sympy()`. `to_text` and `to_latex` take it too.

    Raises:
        InputError: A part is no whole number, or a coefficient has a pole at this q and t.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> polynomial([2, 1, 0])
        x_1^2 x_2 + (q (1 - t)/(1 - q t^2)) x_1 x_2 x_3
    """
    sites, values = read_configuration(parts), _read_values(q, t)
    if "∞" in sites:
        raise InputError("the parts of a composition are whole numbers, such as 2,1,0")
    return SitePolynomial(asep_polynomial(tuple(map(int, sites)), symmetric, values))
