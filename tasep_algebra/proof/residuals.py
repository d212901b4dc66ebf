"""The value of a relation's left side minus its right."""

from collections.abc import Sequence
from functools import cache
from math import prod

from tasep_algebra.algebra.element import Element, sum_products
from tasep_algebra.limits import computation
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Place, Relation
from tasep_algebra.notation.syntax import Matrix


def differences(
    model: MatrixAnsatz, relations: Sequence[Relation], advice: str = ""
) -> list[Element]:
    """In normal form, before ⟨W| or |V⟩ acts."""
    one = Element(model.algebra, 1).widened(model.slots)

    @cache
    def product(symbols: tuple[Matrix, ...]) -> Element:
        first, *others = [*map(model.matrix, symbols)] or [one]
        return prod(others, start=first)

    with computation(advice):
        # The last factor is kept apart, so that terms which cancel are never multiplied out.
        return sum_products(
            [[(v, product(s[:-1]), product(s[-1:])) for v, s in r.terms] for r in relations]
        )


@computation()
def at_its_place(model: MatrixAnsatz, place: Place, value: Element, degree: int) -> Element:
    """With ⟨W| or |V⟩ applied, at an end, by the rules for words of `degree` letters."""
    if model.boundaries is None or place == "bulk":
        return value
    return model.boundaries.against(place, value.widened(model.slots), degree)
