"""The Fock representation of the presets, by infinite matrices: its traces and entries.

ε|n⟩ = |n+1⟩, δ|n⟩ = (1 − qⁿ)|n−1⟩ and A|n⟩ = qⁿ|n⟩. A normal word is εⁱ Aᵏ δʲ.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import NamedTuple, cast

from tasep_algebra.algebra.representations.fock_letters import LOWER, MIDDLE, RAISE, shift_letters
from tasep_algebra.algebra.representations.lettering import in_fewest_terms
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, cost, divide, exact, power
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.arithmetic import contract, map_words
from tasep_algebra.algebra.tensors.diagram import Node, Scaled
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation, spend

SectionEntries = dict[tuple[int, int], Coefficient]
_CONSTANT = ""  # the part of a diagonal that does not decay


def word_trace(word: Word, q: Coefficient, twist: Coefficient = 1) -> Coefficient:
    """Return the trace of the normal word εⁱ Aᵏ δʲ in the Fock representation, weighting each basis
    state |n⟩ by wⁿ, where w is the `twist`.

    It is 0 unless i = j, and then wⁱ (q;q)ᵢ / (w qᵏ;q)ᵢ₊₁ in q-Pochhammer symbols. For w = 1, k
    must be at least 1.
    """
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    if i != j:
        return 0
    value = divide(power(twist, i), 1 - twist * power(q, k))
    for n in range(1, i + 1):
        spend(cost(value))
        value = value * divide(1 - power(q, n), 1 - twist * power(q, k + n))
    return value


def _image(word: Word, n: int, q: Coefficient) -> Coefficient:
    """Return ⟨n − j + i|εⁱ Aᵏ δʲ|n⟩, the only entry in column n of this word that can be
    nonzero.
    """
    k, j = word.count(MIDDLE), word.count(LOWER)
    if n < j:
        return 0
    return prod((1 - power(q, m) for m in range(n - j + 1, n + 1)), start=power(q, k * (n - j)))


def _diagonal(word: Word, q: Coefficient) -> Combination:
    """Expand the diagonal ⟨n|word|n⟩ of a normal word in linearly independent functions of n.

    They are the constant and each qᵐⁿ or, at q = 0, each Kronecker delta of n and m. The key of a
    function is m as text, and that of the constant is empty.
    """
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    if i != j:
        return ()
    if q == 0:
        return ((str(i), 1),) if k else ((_CONSTANT, 1), *((str(m), -1) for m in range(i)))
    terms: dict[int, Coefficient] = {k: power(q, -i * k)}
    for n in range(i):
        factor = -power(q, -n)
        terms = collect([*terms.items(), *((m + 1, v * factor) for m, v in terms.items())])
    return tuple((str(m) if m else _CONSTANT, value) for m, value in terms.items())


class FockRepresentation(NamedTuple):
    """The infinite matrices ε|n⟩ = |n+1⟩, δ|n⟩ = (1 − qⁿ)|n−1⟩ and A|n⟩ = qⁿ|n⟩, at one q."""

    q: Coefficient
    in_dea: bool  # the generators are E = 1 + ε and D = 1 + δ

    def at(self, q: Coefficient) -> FockRepresentation:
        """Return the same representation at another value of the backward hopping rate q."""
        return self._replace(q=q)

    def _in_quadratic(self, node: Node) -> Scaled:
        """Return a tensor in the generators δ and ε, by putting D = 1 + δ and E = 1 + ε if need
        be.
        """
        return map_words(node, lambda _, word: shift_letters(word, 1)) if self.in_dea else (1, node)

    def entry(self, node: Node, row: int, column: int) -> Coefficient:
        """Return the matrix element ⟨row, row, …|tensor|column, column, …⟩ in the Fock basis.

        Every tensor factor is taken between the same two basis states.
        """
        if row == column == 0:
            # ⟨0|E = ⟨0| and D|0⟩ = |0⟩, whereas ε and δ annihilate them.
            return contract(node, lambda word: int(self.in_dea or not word.strip(MIDDLE)))
        scale, node = self._in_quadratic(node)

        def of_word(word: Word) -> Coefficient:
            """Return ⟨row|word|column⟩ for one normal word."""
            moved = word.count(RAISE) - word.count(LOWER)
            return _image(word, column, self.q) if row == column + moved else 0

        return scale * contract(node, of_word)

    def trace(self, node: Node) -> Coefficient:
        """Return the trace of a tensor: the sum of the diagonal of its infinite matrix.

        Raises an InputError unless the sum converges absolutely. A symbolic q is taken to have |q|
        < 1.
        """
        q, (scale, node) = self.q, self._in_quadratic(node)
        # Terms may diverge one by one and still converge together, as 1 − εδ does.
        diagonal = cache(lambda word: _diagonal(word, q))
        factor, node = map_words(node, lambda _, word: diagonal(word))
        if not factor:
            return 0
        if not isinstance(q, RationalFunction) and not -1 < q < 1:
            raise InputError("a trace is defined only for |q| < 1, where the sum of qⁿ converges")
        if any(edge[0] == _CONSTANT for part in diagram.bottom_up(node) for edge in part.edges):
            raise InputError(
                "the trace diverges: a term on the diagonal has a slot with no A in it"
            )
        sums = cache(lambda m: 1 if q == 0 else divide(1, 1 - power(q, int(m))))
        return scale * factor * contract(node, sums)

    def entries(self, node: Node, size: int) -> SectionEntries:
        """Return the nonzero entries of a tensor's matrix, with each factor cut off to `size` basis
        states.

        The keys are (row, column), numbered as in a Kronecker product.
        """
        q, (scale, node) = self.q, self._in_quadratic(node)

        @cache
        def of_word(word: Word) -> SectionEntries:
            """Return the entries of a normal word's matrix whose row and column are below
            `size`.
            """
            i, j = word.count(RAISE), word.count(LOWER)
            return {(n - j + i, n): _image(word, n, q) for n in range(j, min(size, size + j - i))}

        def merge(node: Node, below: dict[Node, SectionEntries]) -> SectionEntries:
            """Return the entries of one subtensor, as Kronecker products with those of its
            children.
            """
            stride = size ** (node.slots - 1)
            return collect(
                ((row * stride + r, column * stride + c), value * x * y)
                for word, value, child in node.edges
                for (row, column), x in of_word(word).items()
                for (r, c), y in below[child].items()
            )

        return diagram.fold(node, {(0, 0): scale}, merge)


def fock_of(algebra: Algebra) -> FockRepresentation | None:
    """Return an algebra's Fock representation, or None. Only the built-in algebras have one."""
    return cast("FockRepresentation | None", algebra.representation)


def require_fock(algebra: Algebra, what: str) -> FockRepresentation:
    """Return an algebra's Fock representation, or raise an InputError that `what` needs one."""
    if (fock := fock_of(algebra)) is None:
        raise InputError(
            f"{what} needs the Fock representation, which only the algebras quadratic, DEA and "
            "standard have"
        )
    return fock


@computation()
def trace(element: Element) -> Coefficient:
    """Return the trace of an element: the sum of its diagonal in the Fock representation.

    Raises an InputError if the sum diverges, or if the algebra is not a built-in one.
    """
    fock = require_fock(element.algebra, "a trace")
    return exact(element.scale * fock.trace(element.widened(1).node)) if element else 0


def shortened(elements: Sequence[Element]) -> Sequence[Element]:
    """Rewrite elements for display, with D = 1 + δ and E = 1 + ε where that saves terms.

    Elements of any algebra but the built-in `quadratic` are returned as they are.
    """
    algebra = elements[0].algebra
    fock = fock_of(algebra)
    return in_fewest_terms(elements, fock.q) if fock and algebra.name == "quadratic" else elements
