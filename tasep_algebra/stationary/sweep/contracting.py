"""The last step of a sum of matrix products: the trace or ⟨W|…|V⟩, written as a row vector
(covector) that multiplies the final vectors of a sweep.

The relations give the contraction of each normal word as a sum of units, such as ⟨W|V⟩ or Tr(A),
whose values they leave free. Any choice of those values gives stationary weights. Here the simplest
unit that gives a nonzero total is taken as 1, and all others as 0.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.representations.contraction import Contraction
from tasep_algebra.algebra.representations.modules import Module, ModuleVector
from tasep_algebra.algebra.rewriting.rules import Word, order
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sweep.action import Action, Place, Tensor
from tasep_algebra.stationary.sweep.arithmetic import Exact, Number
from tasep_algebra.stationary.sweep.layers import Layer
from tasep_algebra.stationary.sweep.vectors import BandedVector, Segment

_InUnits = dict[Word, ModuleVector]  # the contraction of each normal word, as a sum of units


class ScaledCovector(NamedTuple):
    """The trace or ⟨W|…|V⟩ as a row vector, with a common factor taken out.

    A final vector of a transfer-matrix contraction, labelled `cell`, has the value scale ·
    dot(covector[cell], vector).
    """

    scale: Coefficient
    covector: Layer


def contractions(
    model: MatrixAnsatz, word: Sites, action: Action, layer: Layer, kind: Exact
) -> Iterator[ScaledCovector]:
    """Yield the row vectors that may act as the trace or ⟨W|…|V⟩ on `layer`, the final vectors of a
    transfer-matrix contraction over configurations like `word`.

    A unit is a value that the relations leave free, such as ⟨W|V⟩ or Tr(A). Each row vector takes
    one unit as 1 and the others as 0, and the simplest unit comes first. A tensor product is
    contracted factor by factor, so its units are tensor products of units.
    """
    tensors = {place: action.tensor(*place) for place in _places(layer)}
    in_units = _tables(model, word, action.modules, tensors.values(), kind)
    for unit in _units(tensors.values(), in_units):
        values = [_coefficient_of(unit, tensor, in_units) for tensor in tensors.values()]
        scale, numbers = kind.scaled(values)
        by_place = dict(zip(tensors, numbers, strict=True))
        covector = {cell: _shaped_like(vector, by_place) for cell, vector in layer.items()}
        yield ScaledCovector(scale, covector)


def degree(model: MatrixAnsatz, word: Sites) -> int:
    """Return the largest number of generators in any product that occurs in the proof of
    stationarity for this configuration. In such a product, one of the matrices is replaced by its
    hat.
    """
    return (len(word) - 1) * max(x.degree for x in model.matrices) + model.degree


def _tables(
    model: MatrixAnsatz,
    word: Sites,
    modules: Sequence[Module],
    tensors: Collection[Tensor],
    kind: Exact,
) -> list[_InUnits]:
    """Return, for each tensor factor, a table of the trace or ⟨W|…|V⟩ of each product in normal
    form that the `tensors` have there.

    A value is a linear combination of those that the relations leave free, such as ⟨W|V⟩. Factors
    that have the same boundary vectors share one table.
    """
    slots = [(model.contraction.in_slot(slot), module) for slot, module in enumerate(modules)]
    wanted: dict[tuple[Contraction, Module], set[Word]] = {key: set() for key in slots}
    for slot, key in enumerate(slots):
        wanted[key].update(tensor[slot] for tensor in tensors)
    tables: dict[tuple[Contraction, Module], _InUnits] = {key: {} for key in slots}
    for (contraction, module), normal_words in wanted.items():
        most = _most_of_each_letter(model, word, module)
        forms = contraction.forms(module, normal_words, degree(model, word), most)
        forms.tabulate(normal_words, tables[contraction, module], kind.one())
    return [tables[key] for key in slots]


def _places(layer: Layer) -> list[Place]:
    """Return the sorted indices (block, position) of the basis vectors at which some vector in
    `layer` has an entry.
    """
    places = {
        (block, position)
        for vector in layer.values()
        for block, segment in vector.items()
        for position in segment.positions
    }
    return sorted(places)


def _units(tensors: Iterable[Tensor], in_units: Sequence[_InUnits]) -> list[Tensor]:
    """Return the units (free values, such as ⟨W|V⟩) that occur in the contraction of any of these
    tensors, the simplest first.
    """
    units: set[Tensor] = set()
    for tensor in tensors:
        units.update(product(*(table[word] for table, word in zip(in_units, tensor, strict=True))))
    return sorted(units, key=lambda unit: list(map(order, unit)))


def _coefficient_of(unit: Tensor, tensor: Tensor, in_units: Sequence[_InUnits]) -> Coefficient:
    """Return the coefficient of one unit (a value that the relations leave free, such as ⟨W|V⟩) in
    the trace or ⟨W|…|V⟩ of a tensor product. It is the product of the coefficients in its factors.
    """
    slots = zip(in_units, tensor, unit, strict=True)
    return prod(table[word].get(wanted, 0) for table, word, wanted in slots)


def _shaped_like(vector: BandedVector, by_place: dict[Place, Number]) -> BandedVector:
    """Return a row vector with entries at the same basis vectors as `vector`, whose values are
    looked up in `by_place`.
    """
    return {
        block: Segment(segment.positions, [by_place[block, p] for p in segment.positions])
        for block, segment in vector.items()
    }


def _most_of_each_letter(model: MatrixAnsatz, word: Sites, module: Module) -> dict[Word, int]:
    """Return how often each generator can occur at most in one tensor factor of the matrix product
    of a configuration like `word`, with room for one hat matrix, before any rule is applied.

    Equations for the trace or ⟨W|…|V⟩ that need more of a generator do not have to be imposed.
    """
    X, conserved, counts = model.matrices, model.process.conserved_states, Counter(word)
    others = [x for state, x in enumerate(X) if state not in conserved]
    other_sites = len(word) - sum(counts[state] for state in conserved)
    most = {}
    for letter in module.letters:
        in_conserved = sum(counts[s] * _most_in([X[s]], letter, module) for s in conserved)
        in_others = other_sites * _most_in(others, letter, module)
        in_hat = _most_in(model.hat.values(), letter, module)
        most[letter] = in_conserved + in_others + in_hat
    return most


def _most_in(elements: Iterable[Element], letter: Word, module: Module) -> int:
    """Return how often the generator `letter` occurs at most in one tensor factor of any term of
    the elements, when they are written in the generators of the basis `module`.
    """
    words = {word for x in elements for _, slots in x.words() for word in slots}
    images = (image for word in words for image, _ in module.translated(((word, 1),)))
    return max((image.count(letter) for image in images), default=0)
