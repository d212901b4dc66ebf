"""A product of powers of matrices between ⟨W| and |V⟩, which the two vectors absorb from its ends.

A vector absorbs X^n if X spans a finite space on it, since X^n is then a sum of the first powers of
X, with coefficients that are exponential in n.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, repeat
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.observables.series.closed_forms.exponentials import by_first_terms
from tasep_algebra.observables.series.closed_forms.terms import (
    Conditions,
    Terms,
    in_sympy,
    product_of,
)
from tasep_algebra.observables.series.letters import (
    NotApplicable,
    Side,
    Vector,
    combination,
    dependency,
    on_vector,
)
from tasep_algebra.observables.series.rational import require_numbers

if TYPE_CHECKING:
    from sympy import Expr

End = dict["Expr", Element]  # Σ factor · element, which stands next to a vector

_LARGEST_SPACE = 3  # that is sought in an algebra other than finite matrices


class Power(NamedTuple):
    """A matrix raised to a power, base^length, where the length may hold sizes such as L."""

    base: Element
    length: Coefficient


def joined(powers: Iterable[Power]) -> list[Power]:
    """Return the powers with neighbours of the same base merged into one power, and with powers of
    length 0 left out.
    """
    groups = groupby((x for x in powers if x.length), lambda x: (x.base.scale, x.base.node))
    runs = (list(group) for _, group in groups)
    return [Power(run[0].base, total(x.length for x in run)) for run in runs]


class Product:
    """A matrix element ⟨W| ends["left"] · the powers in `middle` · ends["right"] |V⟩ while it is
    being simplified. Each step keeps its value.
    """

    def __init__(
        self, model: MatrixAnsatz, powers: Iterable[Power], conditions: Conditions
    ) -> None:
        self.model, self.conditions, self.middle = model, conditions, joined(powers)
        self.one = Element(model.algebra, 1).widened(max(1, model.slots))
        self.ends: dict[Side, End] = {
            "left": {in_sympy(1): self.one},
            "right": {in_sympy(1): self.one},
        }

    def absorb(self, keep: Element | None = None) -> None:
        """Move matrix powers from `middle`, the part of the product that is not yet evaluated, into
        the factors next to ⟨W| and |V⟩, as long as that vector reduces them to a few terms.

        A power of `keep` whose exponent is symbolic is not moved.
        """
        sides: tuple[tuple[Side, int], ...] = (("right", -1), ("left", 0))
        for side, place in sides:
            while self.middle:
                power = self.middle[place]
                if keep is not None and is_open_power_of(keep, power):
                    break
                try:
                    self.ends[side] = self._times(side, power)
                except NotApplicable:
                    break
                del self.middle[place]

    def _times(self, side: Side, power: Power) -> End:
        """Return the factor that stands next to ⟨W| (left) or |V⟩ (right), multiplied on its inner
        side by one more matrix power.

        A symbolic power is reduced to the first few powers of its base. Raise `NotApplicable` if
        the base spans no small space on the boundary vector.
        """
        base, length = power
        if isinstance(length, int):
            whole = base**length
            return {factor: _inward(side, x, whole) for factor, x in self.ends[side].items()}
        parts: dict[Expr, list[Element]] = {}
        for factor, element in self.ends[side].items():
            orbit = [element]
            while not (polynomial := dependency(self._on_vector(side, orbit))):
                if len(orbit) > (self.model.dimension or _LARGEST_SPACE):
                    raise NotApplicable("a matrix spans no small space on the vector")
                orbit.append(_inward(side, orbit[-1], base))
            self.conditions.finite(polynomial)
            for own, weights in by_first_terms(polynomial, length, self.conditions).items():
                multiples = (x * weight for x, weight in zip(orbit, weights, strict=False))
                parts.setdefault(product_of(factor, own), []).extend(multiples)
        return {factor: add(elements) for factor, elements in parts.items()}

    def _on_vector(self, side: Side, elements: Sequence[Element]) -> list[Vector]:
        """Return the vector that each element gives when it acts on ⟨W| (left) or |V⟩ (right), and
        record what the rules for that assume.
        """
        assert self.model.boundaries is not None
        degree = max(x.degree for x in elements)
        self.conditions.not_zero(self.model.boundaries.bordered(degree).nonzero)
        return [on_vector(self.model, side, x, degree) for x in elements]

    def as_polynomials(self, side: Side, base: Element) -> dict[Expr, list[Coefficient]]:
        """Return the factor that stands next to ⟨W| (left) or |V⟩ (right), with each element
        replaced by the coefficients of a polynomial in `base` that acts on that vector in the same
        way. Raise `NotApplicable` if none is found.
        """
        found = {}
        for factor, element in self.ends[side].items():
            powers = accumulate(repeat(base, element.degree), mul, initial=self.one)
            target, *vectors = self._on_vector(side, [element, *powers])
            if (polynomial := combination(target, vectors)) is None:
                raise NotApplicable("an end does not act as a polynomial in C")
            self.conditions.finite(polynomial)
            found[factor] = polynomial
        return found

    def contracted(self) -> Terms:
        """Return the value of the matrix element ⟨W|…|V⟩, once the two vectors have absorbed every
        matrix power. Raise `NotApplicable` if a power is left, or if the relations do not fix the
        value.
        """
        if self.middle:
            raise NotApplicable("neither vector absorbs some power")
        pairs = [
            (product_of(first, second), left * right)
            for first, left in self.ends["left"].items()
            for second, right in self.ends["right"].items()
        ]
        if not pairs:
            return {}
        found = self.model.contraction.values([element for _, element in pairs])
        require_numbers(found)
        self.conditions.not_zero(found.divisors)
        self.conditions.finite(found.values)
        self.conditions.remark(found.notes)
        return collect(zip((factor for factor, _ in pairs), found.values, strict=True))


def is_open_power_of(base: Element, power: Power) -> bool:
    """Return whether the power has this base and a symbolic exponent."""
    return not isinstance(power.length, int) and not power.base - base


def _inward(side: Side, end: Element, more: Element) -> Element:
    """Multiply an end of a product by `more` on its inner side, away from the boundary vector."""
    return end * more if side == "left" else more * end
