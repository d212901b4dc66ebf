"""Elements of an algebra and of its tensor powers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from numbers import Rational
from typing import TypeAlias

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.packed_power import packed_power
from tasep_algebra.algebra.rewriting.rules import Combination, Word, term_steps
from tasep_algebra.algebra.scalars.coefficients import (
    SCALARS,
    Coefficient,
    bits,
    cost,
    divide,
    exact,
    power,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.arithmetic import linear_combination, sums_of_products
from tasep_algebra.algebra.tensors.diagram import LEAF, Node
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import Formula, hook
from tasep_algebra.support.limits import computation, require, spend

Operand: TypeAlias = "Element | Coefficient"

_PACKED_FROM = 12  # the exponent at which packing starts to pay
_MAKING_ONE = 10  # steps


class Element(Formula):
    """An immutable sum of tensor products of normal words. Make one with `parse`.

    Elements have + - * / and **, and @ for ⊗. The factors of the tensor product are called slots.
    A scalar has no slots, and acts as that multiple of the identity in any tensor power. Each
    element has `algebra`, `slots`, `terms()`, `term_count()` and `to_sympy()`.

    Raises:
        InputError: From an operation on different algebras, or on different numbers of slots.
        LimitError: From an operation that is past a limit, or from == if unfinished rules cannot
            decide.

    Example:
        >>> (delta @ A) * (epsilon @ A)
        1 ⊗ A^2
    """

    __slots__ = ("algebra", "node", "scale")
    algebra: Algebra
    scale: Coefficient
    node: Node

    def __init__(self, algebra: Algebra, scale: Coefficient, node: Node = LEAF) -> None:
        require("digits", bits(scale) * 3 // 10)
        spend(_MAKING_ONE + cost(scale))
        object.__setattr__(self, "algebra", algebra)
        object.__setattr__(self, "scale", exact(scale))
        # Zero keeps its number of slots, so that a mismatch is an error whatever the values.
        object.__setattr__(self, "node", node if scale else diagram.identity(node.slots))

    def __setattr__(self, name: str, value: object = None) -> None:
        raise AttributeError("elements are immutable")

    __delattr__ = __setattr__

    @property
    def slots(self) -> int:
        """The number of tensor factors: 2 for A ⊗ δ, and 0 for a scalar."""
        return self.node.slots

    @property
    def degree(self) -> int:
        """The length of the longest word in any tensor factor of any term. It is 0 for a scalar."""
        return max(
            (len(e[0]) for node in diagram.bottom_up(self.node) for e in node.edges), default=0
        )

    def term_count(self) -> int:
        """Return the number of terms, which is found without writing them out."""
        count = diagram.fold(self.node, 1, lambda node, below: sum(below[e[2]] for e in node.edges))
        return count if self.scale else 0

    def words(self) -> Iterator[tuple[Coefficient, tuple[Word, ...]]]:
        """Yield each term as its coefficient and its word in each tensor factor, in printing order.

        A word is encoded as a string with one character for each generator in it.
        """
        if self.scale:
            for value, words in diagram.paths(self.node, reading_order):
                yield exact(self.scale * value), words

    def terms(self) -> Iterator[tuple[Coefficient, tuple[tuple[str, ...], ...]]]:
        """Yield each term as its coefficient and, for each tensor factor, the names of its
        generators.

        The terms come lazily, and in printing order.
        """
        for value, words in self.words():
            yield value, tuple(map(self.algebra.spell, words))

    def widened(self, slots: int) -> Element:
        """Return a scalar c as c · 1 ⊗ ⋯ ⊗ 1 with `slots` tensor factors, and any other element as
        it is.
        """
        return self if self.slots else Element(self.algebra, self.scale, diagram.identity(slots))

    def _lift(self, other: Operand) -> Element:
        """Return the other operand as an element, reading a number or text as a scalar."""
        if isinstance(other, Element):
            return other
        if isinstance(other, SCALARS):
            return Element(self.algebra, exact(other))
        return Element(self.algebra, hook("read_scalar")(other, self.algebra))

    def __add__(self, other: Operand) -> Element:
        return add((self, self._lift(other)))

    __radd__ = __add__

    def __neg__(self) -> Element:
        return Element(self.algebra, -self.scale, self.node)

    def __sub__(self, other: Operand) -> Element:
        return self + -self._lift(other)

    def __rsub__(self, other: Operand) -> Element:
        return -self + other

    def __mul__(self, other: Operand) -> Element:
        other = self._lift(other)
        if self.slots == other.slots == 1:
            return _one_slot_product(self, other)
        if self.slots and other.slots:
            return sum_products([[(1, self, other)]])[0]
        wider = other if other.slots else self
        return Element(wider.algebra, self.scale * other.scale, wider.node)

    def __rmul__(self, other: Coefficient) -> Element:
        return self * other

    def __truediv__(self, other: Operand) -> Element:
        other = self._lift(other)
        if not other.node.is_identity:
            raise InputError("only division by a scalar is defined")
        return self * Element(other.algebra, divide(1, other.scale), other.node)

    def __matmul__(self, other: Operand) -> Element:
        return tensor(self, other)

    def __rmatmul__(self, other: Coefficient) -> Element:
        return tensor(other, self)

    @computation()
    def __pow__(self, exponent: int) -> Element:
        if type(exponent) is not int:
            exponent = hook("read_whole")(exponent, "a power")
        if self.node.is_identity:
            return Element(self.algebra, power(self.scale, exponent), self.node)
        if exponent < 0:
            raise InputError("a negative power is not defined: the letters have no inverses")
        require("exponent", exponent)
        if self.term_count() == 1:
            value, words = next(self.words())
            require("letters", exponent * sum(map(len, words)))
            slots = [from_words(self.algebra, ((word * exponent, 1),)) for word in words]
            return join(slots) * power(value, exponent)
        if self.slots == 1 and exponent >= _PACKED_FROM:
            base = tuple((word, value) for word, value, _ in self.node.edges)
            if (terms := packed_power(self.algebra, base, exponent)) is not None:
                return from_words(self.algebra, terms) * power(self.scale, exponent)
        # One factor at a time: squaring would multiply two long sums, which costs far more.
        result = Element(self.algebra, 1).widened(self.slots)
        for _ in range(exponent):
            result = result * self
        return result

    def __bool__(self) -> bool:
        return bool(self.scale)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Rational | RationalFunction):
            other = Element(self.algebra, exact(other + 0))
        if not isinstance(other, Element):
            return NotImplemented
        if self.slots and other.slots and self.algebra != other.algebra:
            return self.node.is_identity and other.node.is_identity and self.scale == other.scale
        same_node = self.node is other.node or (self.node.is_identity and other.node.is_identity)
        if same_node and self.scale == other.scale:
            return True
        algebra = (self if self.slots else other).algebra
        if not algebra.confluent and not algebra.decides(max(self.degree, other.degree)):
            raise algebra.undecided("the normal forms differ")
        return False

    def __hash__(self) -> int:
        return hash(self.scale if self.node.is_identity else (self.scale, self.node))

    def __reduce__(
        self,
    ) -> tuple[
        Callable[[Algebra, Coefficient, diagram.Flat], Element],
        tuple[Algebra, Coefficient, diagram.Flat],
    ]:
        return _unpickle, (self.algebra, self.scale, diagram.flatten(self.node))


def _unpickle(algebra: Algebra, scale: Coefficient, flat: diagram.Flat) -> Element:
    """Rebuild an element from the plain data that its pickle holds."""
    return Element(algebra, scale, diagram.unflatten(flat))


def reading_order(word: Word) -> tuple[int, list[int]]:
    """Return the sorting key for printing: short words first, then later generators, as 1 + δ +
    ε.
    """
    return len(word), [-ord(character) for character in word]


def from_words(algebra: Algebra, terms: Combination) -> Element:
    """Return Σ coefficient · word in normal form, as an element with a single tensor factor."""
    require("letters", max((len(word) for word, _ in terms), default=0))
    with computation():
        normal = sorted(algebra.rewriter.reduce(terms), key=lambda term: term[0])
        return Element(algebra, *diagram.from_edges([(w, x, LEAF) for w, x in normal])).widened(1)


@computation()
def _one_slot_product(a: Element, b: Element) -> Element:
    """Return the product a · b of two elements that each have a single tensor factor.

    Rewriting all the products together lets like terms merge on the way, not only at the end.
    """
    algebra, left, right = _common_algebra((a, b)), a.node.edges, b.node.edges
    spend(len(left) * len(right) * term_steps(left[-1][0] + right[-1][0]))
    terms = tuple((u + v, x * y) for u, x, _ in left for v, y, _ in right)
    return from_words(algebra, terms) * (a.scale * b.scale)


def named(algebra: Algebra, name: str) -> Element:
    """Return the generator of this name as an element, or an abbreviation such as D = 1 + δ."""
    if name in algebra.abbreviations:
        return from_words(algebra, algebra.abbreviations[name])
    return from_words(algebra, ((algebra.word([name]), 1),))


def _common_algebra(elements: Sequence[Element]) -> Algebra:
    """Return the algebra that the elements share, scalars aside, or raise an InputError."""
    algebras = [element.algebra for element in elements if element.slots] or [elements[0].algebra]
    for other in algebras:
        if other != algebras[0]:
            raise InputError(f"elements of {algebras[0]} and of {other} do not mix")
    # Equal algebras may differ in having a Fock representation, and a result keeps it.
    return next((other for other in algebras if other.representation), algebras[0])


def common_slots(elements: Iterable[Element]) -> int:
    """Return the number of tensor factors that the elements share, or raise an InputError.

    Scalars fit any number, and if there are only scalars the result is 0.
    """
    counts = list(dict.fromkeys(element.slots for element in elements if element.slots))
    if len(counts) > 1:
        first = f"{counts[0]} slot{'s' * (counts[0] != 1)}"
        raise InputError(f"{first} against {counts[1]}: tensors must have the same number of slots")
    return counts[0] if counts else 0


@computation()
def add(elements: Sequence[Element]) -> Element:
    """Return the sum of the elements, in which a scalar counts as a multiple of the identity."""
    algebra, slots = _common_algebra(elements), common_slots(elements)
    terms = [(element.scale, element.widened(slots).node) for element in elements]
    return Element(algebra, *linear_combination(terms)).widened(slots)


@computation()
def sum_products(sums: Sequence[Sequence[tuple[Coefficient, Element, Element]]]) -> list[Element]:
    """Return Σ coefficient · a · b for each list of products, in one pass that shares their
    work.
    """
    factors = [factor for terms in sums for _, a, b in terms for factor in (a, b)]
    algebra, slots = _common_algebra(factors), common_slots(factors)
    one = diagram.identity(slots) if any(not factor.slots for factor in factors) else LEAF
    products = [
        [
            (value * a.scale * b.scale, a.node if a.slots else one, b.node if b.slots else one)
            for value, a, b in terms
        ]
        for terms in sums
    ]
    results = sums_of_products(products, algebra.rewriter.reduce_word)
    zero = Element(algebra, 0).widened(slots) if any(not value for value, _ in results) else None
    return [zero if zero is not None and not r[0] else Element(algebra, *r) for r in results]


@computation()
def join(factors: Sequence[Element]) -> Element:
    """Return the tensor product of the elements.

    A scalar only multiplies the result, whereas in `tensor` it is a tensor factor of its own.
    """
    require("slots", sum(factor.slots for factor in factors))
    scale: Coefficient = 1
    node = LEAF
    for factor in reversed(factors):
        scale = scale * factor.scale
        spend(cost(scale))
        node = factor.node if node is LEAF else diagram.concatenate(factor.node, node)
    return Element(_common_algebra(factors), scale, node)


def tensor(*factors: Operand) -> Element:
    """Return the tensor product of the factors, in the order given.

    Args:
        factors: Elements of one algebra. A scalar counts as a tensor factor of its own, which is
            that multiple of the identity.

    Returns:
        An element.

    Raises:
        InputError: No factor is an element, or their algebras differ.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> tensor(A, 1, delta)
        A ⊗ 1 ⊗ δ
    """
    example = next((factor for factor in factors if isinstance(factor, Element)), None)
    if example is None:
        raise InputError("a tensor product needs at least one element among its factors")
    lifted = [example._lift(factor) for factor in factors]
    algebra = _common_algebra(lifted)
    return join([f if f.slots else Element(algebra, f.scale).widened(1) for f in lifted])
