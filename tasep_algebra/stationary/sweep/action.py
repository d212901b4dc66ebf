"""How the matrices of an ansatz act on a basis of normal words (products to which no rule applies).

The action is worked out from the rules of the algebra, and stored as bands, that is diagonals.

A matrix may be a sum of tensor products. Then a basis vector is a *tensor*, with one normal word in
each slot. Its position is the power of the smallest letter with which the last slot begins, and its
block is what is left without that power. Blocks are numbered as they are met.

The matrices may be infinite, so the image of a basis vector is found only when a sweep reaches it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tasep_algebra.algebra.representations.modules import Module, ModuleVector
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.stationary.sweep.arithmetic import Exact, Number
from tasep_algebra.stationary.sweep.bands import Band, Group, Matrices
from tasep_algebra.stationary.sweep.vectors import Support
from tasep_algebra.support.limits import spend

Tensor = tuple[Word, ...]  # a normal word for each slot
Place = tuple[int, int]  # the block and the position of a tensor
Image = dict[Place, Coefficient]  # a matrix times one basis vector
BandsOfBlock = dict[tuple[int, int | None], Band[Coefficient]]  # by their target and shift


class _Term(NamedTuple):
    """One term of a matrix: `coefficient` times the tensor product of the `slots`, each of which is
    a product of the algebra's own generators.
    """

    coefficient: Coefficient
    slots: tuple[Word, ...]


class _SlotAction:
    """The multiplication of basis vectors by products of generators, in one factor (slot) of a
    tensor product.

    Many basis vectors of the tensor product agree in that factor, so the results are remembered if
    `keeps` is true.
    """

    def __init__(self, module: Module, factors: Iterable[Word], keeps: bool) -> None:
        self._module, self._keeps = module, keeps
        self._translated = {factor: module.translated(((factor, 1),)) for factor in set(factors)}
        self._products: dict[tuple[Word, Word], ModuleVector] = {}

    def times(self, factor: Word, word: Word) -> ModuleVector:
        """Return `factor` times the basis vector `word`, as a linear combination of basis
        vectors.
        """
        if (found := self._products.get((factor, word))) is None:
            found = self._module.times(self._translated[factor], word)
            if self._keeps:
                self._products[factor, word] = found
        return found


@dataclass(slots=True)
class Reach:
    """The entries that one diagonal of a matrix fills when it acts on a vector, and the number of
    multiplications that this takes. They are at `positions` in one `block`, a series of basis
    vectors that differ only in the power of one generator.
    """

    block: int
    positions: range
    products: int


class ScaledMatrices(NamedTuple):
    """The matrices of an ansatz with a common factor taken out: the sum of the matrices of a group
    of states is scale · matrices[group].
    """

    scale: Coefficient
    matrices: Matrices


class Action:
    """The matrices X of an ansatz, stored as exact bands (diagonals) in a basis of products in
    normal form.

    Columns are computed only as they are needed. A block is a series of basis vectors that differ
    only in the leading power of the smallest generator, and that power is the position. Position 0
    of block 0 is |V⟩, or on a ring the empty product. Each tensor factor has its own basis in
    `modules`, since |V⟩ may differ from one to the next.
    """

    def __init__(self, modules: Sequence[Module], X: Sequence[Element]) -> None:
        self.modules = modules
        self.images_made = 0
        self._smallest_letter = "".join(modules[-1].letters[:1])
        self._terms = [[_Term(*term) for term in x.widened(len(modules)).words()] for x in X]
        every_term = [term for terms in self._terms for term in terms]
        self._slots = [
            _SlotAction(module, (term.slots[slot] for term in every_term), keeps=len(modules) > 1)
            for slot, module in enumerate(modules)
        ]
        self._blocks: list[Tensor] = [tuple(module.ket for module in modules)]
        self._block_numbers = {self._blocks[0]: 0}
        self._bands: dict[Group, dict[int, BandsOfBlock]] = {}
        self._positions_made: dict[tuple[Group, int], int] = {}  # by group and block

    def tensor(self, block: int, position: int) -> Tensor:
        """Return a basis vector, as a product in normal form for each tensor factor. It is the
        vector numbered `block`, with the smallest generator to the power `position` put before its
        last factor.
        """
        *others, last = self._blocks[block]
        return *others, self._smallest_letter * position + last

    def reach(self, group: Group, support: Support) -> Iterator[Reach]:
        """Yield the entries that each diagonal of the summed matrix of the states in `group` fills,
        when it acts on a vector whose entries lie at `support`.

        Columns of the matrix that are still missing are computed on the way.
        """
        for block, positions in support.items():
            for position in range(self._positions_made.get((group, block), 0), positions.stop):
                self._extend_bands(group, block, position)
            for band in self._bands[group][block].values():
                if sources := band.sources(positions):
                    yield Reach(band.target, band.targets(sources), len(sources))

    def factors(self) -> list[Coefficient]:
        """Return the matrix elements of all the bands (diagonals) that have been computed so far.

        An object that several bands share is listed once. Equal values are not merged, since to
        hash them would take longer than to convert them.
        """
        by_identity = {
            id(factor): factor
            for by_block in self._bands.values()
            for bands in by_block.values()
            for band in bands.values()
            for factor in band.factors
        }
        return list(by_identity.values())

    def scaled(self, kind: Exact) -> ScaledMatrices:
        """Return the matrices as far as they are computed, converted to this kind of numbers after
        one common factor has been taken out of them all.
        """
        distinct = self.factors()
        scale, numbers = kind.scaled(distinct)
        by_identity = dict(zip(map(id, distinct), numbers, strict=True))
        ones = {id(factor) for factor in distinct if factor == scale}

        def converted(band: Band[Coefficient]) -> Band[Number]:
            factors = list(map(by_identity.__getitem__, map(id, band.factors)))
            all_ones = ones.issuperset(map(id, band.factors))
            return Band(band.target, band.shift, band.first, factors, all_ones)

        matrices = {
            group: {block: list(map(converted, bands.values())) for block, bands in table.items()}
            for group, table in self._bands.items()
        }
        return ScaledMatrices(scale, matrices)

    def _extend_bands(self, group: Group, block: int, position: int) -> None:
        """Compute one more column of the summed matrix of a group of states, and of each state's
        own matrix. The column is the image of the basis vector with the index (block, position).

        A term that cancels in the group's sum stays as a 0. So the sum has an entry wherever the
        matrix of one of its states does, which the left-to-right pass of a density profile relies
        on.
        """
        of_group: Image = {}
        for state in group:
            image = self._image(state, self.tensor(block, position))
            for place, value in image.items():
                of_group[place] = of_group[place] + value if place in of_group else value
            self._enter((state,), block, position, image)
        self._enter(group, block, position, of_group)

    def _enter(self, group: Group, block: int, position: int, image: Image) -> None:
        """Store one column of a matrix, `image`, by appending each entry to the band (diagonal)
        that it lies on. A column that is already stored is skipped.
        """
        if self._positions_made.get((group, block), 0) != position:
            return
        self._positions_made[group, block] = position + 1
        self.images_made += 1
        bands = self._bands.setdefault(group, {}).setdefault(block, {})
        for (target, new_position), value in image.items():
            # Long jumps to position 0 share one band. As diagonals, each would need its own.
            shift = None if new_position == 0 and position > 1 else new_position - position
            if (target, shift) not in bands:
                bands[target, shift] = Band(target, shift, position, [])
            band = bands[target, shift]
            skipped = position - band.first - len(band.factors)
            band.factors.extend([0] * skipped)
            band.factors.append(value)

    def _image(self, state: int, tensor: Tensor) -> Image:
        """Return the matrix of a state times the basis vector `tensor`, as a coefficient for the
        index of each basis vector.

        Each tensor factor is reduced to normal form, and the tensor product of the results is
        expanded.
        """
        terms: list[tuple[Tensor, Coefficient]] = []
        for term in self._terms[state]:
            expanded: list[tuple[Tensor, Coefficient]] = [((), term.coefficient)]
            for slot, factor, word in zip(self._slots, term.slots, tensor, strict=True):
                reduced = slot.times(factor, word).items()
                spend(len(expanded) * len(reduced))
                expanded = [
                    ((*words, new), y if x == 1 else x * y)
                    for words, x in expanded
                    for new, y in reduced
                ]
            terms += expanded
        return {self.place(words): value for words, value in collect(terms).items()}

    def place(self, words: Sequence[Word]) -> Place:
        """Return the index (block, position) of the basis vector whose tensor factors are these
        products in normal form.

        The position is the power of the smallest generator with which the last factor begins, and
        the block numbers what is left; a new block gets the next number. This is the inverse of
        `tensor`.
        """
        *others, last = words
        rest = last.lstrip(self._smallest_letter)
        block = (*others, rest)
        if block not in self._block_numbers:
            self._block_numbers[block] = len(self._blocks)
            self._blocks.append(block)
        return self._block_numbers[block], len(last) - len(rest)
