"""Read one matrix, and the two boundary vectors: as expressions and relations, or by entries."""

from collections.abc import Mapping
from contextlib import suppress
from functools import singledispatch

from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.values import read_element, read_scalar
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.files.end_relations import read_related_vectors
from tasep_algebra.models.files.keys import ModelError, is_list, under
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation

Ends = Mapping[str, Mapping[str, object]]  # the tables "left" and "right"


@singledispatch
def read_matrix(algebra: Algebra, entry: object, reader: Evaluator) -> Element:
    """Return the element of the algebra that one entry of [matrices] or [hats] describes."""
    if is_list(entry):
        raise InputError("a finite matrix is a list of rows, and goes only with others")
    return _expression(algebra, entry, reader)


@read_matrix.register
def _(algebra: FiniteMatrices, entry: object, reader: Evaluator) -> Element:
    """Read a finite matrix, which is given by its rows or as an expression in earlier matrices."""
    if not is_list(entry):
        if (value := _expression(algebra, entry, reader)).slots > 1:
            raise InputError("a finite matrix cannot be a tensor; multiply it out")
        return value
    if len(entry) != algebra.size:
        raise InputError(f"this has {len(entry)} rows, but the first matrix {algebra.size}")
    return algebra.element([_numbers(row, "a row", algebra.size, reader) for row in entry])


def _expression(algebra: Algebra, entry: object, reader: Evaluator) -> Element:
    """Evaluate an entry as an element of the algebra. If the algebra's rules changed it, record in
    the reader the expressions that those rules divide by.
    """
    value = entry if isinstance(entry, Element) else read_element(entry, reader)
    if value.slots and value.algebra != algebra:
        raise InputError(f"this is an element of {value.algebra}, not {algebra}")
    if algebra.nonzero and value is not entry and not _is_as_written(entry, value, reader):
        reader.divisors += algebra.nonzero
    return value


def _is_as_written(entry: object, value: Element, reader: Evaluator) -> bool:
    """Return whether an entry has the same value with and without the rules of the algebra.

    If not, its value rests on whatever the rules divide by. The answer is also False if the entry
    cannot be expanded quickly without the rules.
    """
    free = Evaluator(Scope(reader.algebra.free, reader.scope.model))
    with suppress(InputError, LimitError), computation(steps=tuning.MATRIX_AS_WRITTEN.amount()):
        written = read_element(entry, free)
        return (written.scale, written.node) == (value.scale, value.node)
    return False


def _numbers(given: object, what: str, size: int, reader: Evaluator) -> list[Coefficient]:
    """Read a matrix row or a vector of `size` scalars. `what` names it in the error message."""
    if not is_list(given) or len(given) != size:
        raise InputError(f"the matrices have {size} rows, so {what} is a list of {size} numbers")
    return [read_scalar(entry, reader) for entry in given]


@singledispatch
def read_boundaries(
    algebra: Algebra, ends: Ends, reader: Evaluator, slots: int | None
) -> Boundaries:
    """Read the boundary vectors ⟨W| and |V⟩ from the tables [left] and [right].

    `slots` is the number of tensor factors of the matrices, or None if the model has no matrices.
    """
    for side, end in ends.items():
        if "vector" in end:
            raise ModelError("a vector goes with explicit rows in [matrices]", (side, "vector"))
    relations = {side: end.get("relations", []) for side, end in ends.items()}
    boundaries, divisors = read_related_vectors(algebra, relations, slots)
    reader.divisors += divisors
    return boundaries


@read_boundaries.register
def _(algebra: FiniteMatrices, ends: Ends, reader: Evaluator, slots: int | None) -> Boundaries:
    """Read the boundary vectors of finite matrices, which are given by their components."""
    found = []
    for side, end in ends.items():
        if end.get("relations") or ("vector" not in end and algebra.size > 1):
            raise ModelError("with finite matrices an end has a vector, and no relations", (side,))
        with under(side, "vector"):
            if not any(
                vector := _numbers(end.get("vector", [1]), "a vector", algebra.size, reader)
            ):
                raise InputError("this is zero, so every weight would be zero")
        found.append(vector)
    return FiniteVectors(algebra, *found)
