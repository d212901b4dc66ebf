"""q-numbers, factorials, binomials and Pochhammer symbols, in terms of powers and products."""

from collections.abc import Callable

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.proof.induction.atoms.indices import Index, Unusable, is_never_negative

_ONE = Number(1)


def difference(left: Expr, right: Expr) -> Expr:
    """Return the unevaluated expression left − right."""
    return Sum(((1, left), (-1, right)))


def definition(
    call: Call,
    index_name: str,
    scalar: Callable[[Expr], Coefficient],
    index_of: Callable[[Expr], Index],
) -> Expr:
    """Return a formula in powers and products that equals a q-number, factorial, binomial or
    Pochhammer symbol for all values of the variables.

    `index_name` is the index of the product, and must not occur in the call. `scalar` and
    `index_of` give the values of the call's arguments.
    """
    n, *others, q = call.arguments
    i = Parameter(index_name)
    if call.name == "q_number":
        if scalar(q) == 1:
            return n
        return Binary("quotient", difference(_ONE, Binary("power", q, n)), difference(_ONE, q))
    if call.name == "binomial":
        return _binomial(call, index_name, scalar, index_of)
    if not is_never_negative(index_of(n)):
        raise Unusable("the argument of a factorial may be negative")
    if call.name == "factorial":
        return Series("product", index_name, _ONE, n, Call("q_number", (i, q)))
    factor = difference(_ONE, Product((others[0], Binary("power", q, i))))
    return Series("product", index_name, Number(0), difference(n, _ONE), factor)


def _binomial(
    call: Call,
    index_name: str,
    scalar: Callable[[Expr], Coefficient],
    index_of: Callable[[Expr], Index],
) -> Expr:
    """Return the q-binomial coefficient "n choose k" as zero, as a ratio of q-factorials, or as [n]
    [n − 1] … [n − k + 1] / [k]!. Raise `Unusable` if the sign of k may vary.
    """
    n, k, q = call.arguments
    lower, is_plain = index_of(k), scalar(q) == 1

    def factorial(argument: Expr) -> Expr:
        return Call("factorial", (argument, q))

    if is_never_negative(-lower - 1):
        return Number(0)
    if not is_never_negative(lower):
        raise Unusable("the lower argument of a binomial may change its sign")
    if not (is_plain and isinstance(lower, int)) and _is_natural(n, index_of):
        if is_never_negative(index_of(n) - lower):
            below = Product((factorial(k), factorial(difference(n, k))))
            return Binary("quotient", factorial(n), below)
        if is_never_negative(lower - index_of(n) - 1):
            return Number(0)
    factor = Call("q_number", (difference(n, Parameter(index_name)), q))
    falling = Series("product", index_name, Number(0), difference(k, _ONE), factor)
    return Binary("quotient", falling, factorial(k))


def _is_natural(expr: Expr, index_of: Callable[[Expr], Index]) -> bool:
    """Return whether an expression is known to be one of 0, 1, 2, … at all values of the
    variables.
    """
    try:
        return is_never_negative(index_of(expr))
    except Unusable:
        return False
