"""Evaluate the products that the rules reduce to ⟨W|p(C) C^n|V⟩, which is a linear combination of
Z_n, Z_{n+1}, …

If X C − C X = κ C for a number κ, as in symmetric exclusion, then X C^m = C^m (X + κ m). So all the
powers of C can be gathered on one side.
"""

from collections.abc import Callable

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.power_series import times
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.observables.series.closed_forms.normalization import Normalization
from tasep_algebra.observables.series.closed_forms.products import (
    Power,
    Product,
    is_open_power_of,
    joined,
)
from tasep_algebra.observables.series.closed_forms.terms import Terms, product_of
from tasep_algebra.observables.series.letters import NotApplicable, Side, combination, coordinates


def gather(product: Product, C: Element, side: Side) -> None:
    """Commute every power of C in the unevaluated part of the product, `product.middle`, to the
    left or right side of that part. The product is changed in place.

    This uses X C^m = C^m (X + κ m), and raises `NotApplicable` unless each matrix X that is passed
    has X C − C X = κ C for a number κ.
    """
    slots, direction = product.model.slots, 1 if side == "right" else -1
    passing: Coefficient = 0
    others = []
    for base, length in product.middle[::direction]:
        if not base - C:
            passing += length
        elif not passing:
            others.append(Power(base, length))
        else:
            slope = combination(coordinates(base * C - C * base, slots), [coordinates(C, slots)])
            if slope is None:
                raise NotApplicable("a commutator with C is no multiple of C")
            product.conditions.finite(slope)
            others.append(Power(base - direction * slope[0] * passing, length))
    product.middle = joined([*others, Power(C, passing)][::direction])


def as_shifts(
    product: Product, C: Element, normalization: Callable[[], Normalization]
) -> tuple[Terms, str]:
    """Return the value of a product between ⟨W| and |V⟩ in which only a symbolic power C^n is left
    unevaluated, and the reason why it holds. Raise `NotApplicable` for any other product.

    The value is a linear combination of the normalizations Z_n = ⟨W|C^n|V⟩, Z_{n+1}, …
    """
    if len(product.middle) != 1 or not is_open_power_of(C, product.middle[0]):
        raise NotApplicable("more is left than one power of C")
    lefts, rights = product.as_polynomials("left", C), product.as_polynomials("right", C)
    Z, conditions, length = normalization(), product.conditions, product.middle[0].length
    conditions.not_zero(Z.function.nonzero)
    conditions.remark(Z.function.notes)
    terms = []
    for first, left in lefts.items():
        for second, right in rights.items():
            weights = times(left, right, len(left) + len(right) - 1)
            if used := [j for j, x in enumerate(weights) if x]:
                found = Z.shifts(weights[used[0] : used[-1] + 1], length + used[0], conditions)
                terms += [(product_of(first, second, own), x) for own, x in found.items()]
    return collect(terms), Z.reason
