"""Simplify a formula from a proof by induction as an author would: q qⁿ⁻¹ ε εⁿ becomes qⁿ εⁿ⁺¹."""

from collections.abc import Collection, Sequence
from itertools import count

from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.slots import Sizes, replace_keeping_slots
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Identity,
    Instance,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    Tensor,
    is_number,
    is_scalar,
    product_of,
)
from tasep_algebra.algebra.scalars.coefficients import divide, power, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.proof.induction.atoms.indices import Bindings, Index, index_formula, names_in
from tasep_algebra.proof.induction.atoms.unfolding import OWN_INDEX

_HIGHEST_POWER = 8  # of an index that is multiplied out


class Tidier:
    """A simplifier of the formulas in a proof by induction, for printing. A summation index that it
    introduces avoids the names in `taken`.
    """

    def __init__(self, taken: Collection[str], sizes: Sizes) -> None:
        self.taken, self.sizes = taken, sizes

    def tidy(self, expr: Expr, bindings: Bindings) -> Expr:
        """Return the formula simplified, with each variable replaced by its value in `bindings`.
        Every variable must have a value.
        """
        return replace_keeping_slots(expr, lambda part: self._part(part, bindings), self.sizes)

    def _part(self, expr: Expr, bindings: Bindings) -> Expr | None:
        """Return the simplified form of one part of a formula, or None if only its own parts need
        simplifying.
        """
        if (index := _index(expr, bindings)) is not None:
            return index_formula(index)
        match expr:
            case Instance():
                more = {name: _polynomial(value, bindings) for name, value in expr.values}
                return self.tidy(expr.inner, {**bindings, **more})
            case Series():
                return self._series(expr, bindings)
            case Sum():
                terms = [(sign, self.tidy(term, bindings)) for sign, term in expr.terms]
                return _without_opposites(signed_sum(t for t in terms if not is_number(t[1], 0)))
            case Product():
                return _product([self.tidy(factor, bindings) for factor in expr.factors])
            case Binary(kind="power"):
                return _power(self.tidy(expr.left, bindings), self.tidy(expr.right, bindings))
            case Binary(kind="quotient") if _is_one(self.tidy(expr.right, bindings)):
                return self.tidy(expr.left, bindings)
            case Call(name="binomial") if _index(expr.arguments[1], bindings) == 0:
                return Number(1)
        return None

    def _series(self, series: Series, bindings: Bindings) -> Expr:
        """Simplify a sum or product over an index. An index that the proof introduced gets a
        readable letter, and a product of q-numbers over such an index becomes a q-factorial.
        """
        first, last = self.tidy(series.first, bindings), self.tidy(series.last, bindings)
        name, term = series.index_name, series.term
        if name.startswith(OWN_INDEX):
            if isinstance(term, Call) and term.arguments[0] == Parameter(name):
                return Call("factorial", (last, term.arguments[1]))
            names = (x + f"_{n}" * bool(n) for n in count() for x in "iklr")
            name = next(x for x in names if x not in self.taken and x not in bindings)
        inner = self.tidy(term, {**bindings, series.index_name: parameter(name)})
        return Series(series.kind, name, first, last, inner)


def _index(expr: Expr, bindings: Bindings) -> Index | None:
    """Return the value of a formula that is a polynomial in the variables of `bindings`, with their
    values put in. Return None for any other formula, or for one with an exponent above 8.
    """
    match expr:
        case Number():
            return expr.value
        case Parameter():
            return bindings.get(expr.name)
        case Sum():
            terms = [(sign, _index(term, bindings)) for sign, term in expr.terms]
            known = [sign * value for sign, value in terms if value is not None]
            return total(known) if len(known) == len(terms) else None
        case Product():
            result: Index = 1
            for factor in expr.factors:
                if (value := _index(factor, bindings)) is None:
                    return None
                result *= value
            return result
        case Binary(kind="quotient" | "power"):
            left, right = _index(expr.left, bindings), _index(expr.right, bindings)
            if left is None or not isinstance(right, int):
                return None
            if expr.kind == "power":
                return power(left, right) if 0 <= right <= _HIGHEST_POWER else None
            return divide(left, right) if right else None
    return None


def _polynomial(expr: Expr, bindings: Bindings) -> Index:
    """Return the value of a formula that is known to be a polynomial in the variables of
    `bindings`.
    """
    index = _index(expr, bindings)
    assert index is not None, "a proof gives only polynomials in its variables to an index"
    return index


def _as_index(expr: Expr) -> Index | None:
    """Return a formula as a polynomial in the names that it contains, or None if it is not one or
    has an exponent above 8.
    """
    return _index(expr, {name: parameter(name) for name in names_in([expr])})


def _is_one(expr: Expr) -> bool:
    """Return whether a formula is written as the number 1 or the identity operator."""
    return is_number(expr, 1) or isinstance(expr, Identity)


def _power(base: Expr, exponent: Expr) -> Expr:
    """Return base^exponent, simplified for the exponents 0 and 1, the base 1, and a power of a
    power.
    """
    if isinstance(base, Binary) and base.kind == "power":
        inner, outer = _as_index(base.right), _as_index(exponent)
        if inner is not None and outer is not None:
            base, exponent = base.left, index_formula(inner * outer)
    if is_number(exponent, 1) or _is_one(base):
        return base
    if is_number(exponent, 0) and not isinstance(base, Tensor):
        return Number(1)
    return Binary("power", base, exponent)


def _base_and_exponent(expr: Expr) -> tuple[Expr, Index]:
    """Split a power with a polynomial exponent into base and exponent. Any other formula is its own
    first power.
    """
    if isinstance(expr, Binary) and expr.kind == "power":
        exponent = _as_index(expr.right)
        return (expr, 1) if exponent is None else (expr.left, exponent)
    return expr, 1


def _product(given: Sequence[Expr]) -> Expr:
    """Return the product of the factors, with scalars first and neighbouring powers of one base
    joined.
    """
    sign, factors = 1, list[Expr]()
    for factor in given:
        if isinstance(factor, Sum) and all(own < 0 for own, _ in factor.terms):
            sign, factor = -sign, signed_sum((1, term) for _, term in factor.terms)
        factors += factor.factors if isinstance(factor, Product) else [factor]
    if any(is_number(factor, 0) for factor in factors):
        return Number(0)
    factors = [factor for factor in factors if not _is_one(factor)]
    scalars = sorted(filter(is_scalar, factors), key=lambda x: not isinstance(x, Number))
    runs: list[tuple[Expr, Index]] = []
    for factor in (*scalars, *(x for x in factors if not is_scalar(x))):
        base, exponent = _base_and_exponent(factor)
        nearest = range(len(runs)) if is_scalar(base) else range(len(runs))[-1:]
        same = next((n for n in nearest if to_string(runs[n][0]) == to_string(base)), None)
        if same is None:
            runs.append((base, exponent))
        else:
            runs[same] = base, runs[same][1] + exponent
    powers = [_power(base, index_formula(exponent)) for base, exponent in runs]
    return signed_sum([(sign, product_of([x for x in powers if not _is_one(x)]))])


def _without_opposites(expr: Expr) -> Expr:
    """Return a sum without each pair of terms a and −a."""
    if not isinstance(expr, Sum):
        return expr
    kept: list[tuple[int, Expr]] = []
    for sign, term in expr.terms:
        opposite = [t for t in kept if t[0] == -sign and to_string(t[1]) == to_string(term)]
        if opposite:
            kept.remove(opposite[0])
        else:
            kept.append((sign, term))
    return signed_sum(kept)
