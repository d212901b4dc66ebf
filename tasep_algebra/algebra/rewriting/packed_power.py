"""High powers of a sum of words whose coefficients are integer polynomials in one parameter.

Each polynomial is held as its value at a power of two (Kronecker substitution), since adding two
long integers is many times faster than adding their pieces. A first pass, on the sums of absolute
values, bounds every coefficient, so unpacking is exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word, order, term_steps
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.polynomials import signed_digits
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, from_dense
from tasep_algebra.algebra.scalars.sums import TERM_STEPS
from tasep_algebra.support.limits import require, spend
from tasep_algebra.support.progress import track

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Fmpz, Integer

Dense = Sequence[int]  # a polynomial's coefficients, by rising degree
Edges = list[tuple[int, int]]  # the number of a word, and the number of its coefficient

_EDGE_STEPS = 4  # to follow one edge of the plan
_ADDED_PER_STEP, _PACKED_PER_STEP = 4096, 256  # bits added by FLINT, and bytes packed by Python


class _Plan:
    """A record of all the products and rewriting steps that raising a sum of words to a power
    takes.

    It lists the words that each multiplication meets, and how each of them is rewritten. Words and
    coefficients are numbered, so that a pass over the plan is a tight loop on lists.
    """

    def __init__(self, algebra: Algebra, base: Combination, exponent: int) -> None:
        self.coefficients: dict[Coefficient, int] = {1: 0}
        self.words: list[Word] = []
        self._numbers: dict[Word, int] = {}
        self._keys: list[tuple[int, Word]] = []
        self._products: dict[int, Edges] = {}  # each normal word times the base
        self._rewrites: dict[int, Edges] = {}
        self._targets: dict[int, list[int]] = {}  # the words that each word is rewritten to
        # The normal words before each multiplication, and the reducible ones, largest first.
        self._rounds: list[tuple[list[int], list[int]]] = []
        self.normal = [self._number("")]
        for _ in track(range(exponent), "Planning the power"):
            for n in self.normal:
                if n not in self._products:
                    self._products[n] = self._edges(tuple((self.words[n] + w, v) for w, v in base))
            seen = self._closure(algebra, {m for n in self.normal for m, _ in self._products[n]})
            reducible = sorted(seen & self._rewrites.keys(), key=self._keys.__getitem__)
            spend(_EDGE_STEPS * len(self.normal) * len(base) + TERM_STEPS * len(seen))
            self._rounds.append((self.normal, reducible[::-1]))
            self.normal = list(seen.difference(reducible))

    def _number(self, word: Word) -> int:
        """Return the index of a word in `words`, and add the word if it is new."""
        if word not in self._numbers:
            self._numbers[word] = len(self.words)
            self.words.append(word)
            self._keys.append(order(word))
        return self._numbers[word]

    def _edges(self, terms: Combination) -> Edges:
        """Return each term of a sum as the index of its word and the index of its coefficient."""
        spend(2 * sum(term_steps(word) for word, _ in terms))  # a word and a coefficient each
        known = self.coefficients
        return [(self._number(word), known.setdefault(value, len(known))) for word, value in terms]

    def _closure(self, algebra: Algebra, seen: set[int]) -> set[int]:
        """Add to `seen`, a set of indices of words, those of all words met in rewriting them;
        return it.

        The rewriting step of each new word is recorded on the way.
        """
        newest = seen
        while newest:
            for n in newest.difference(self._targets):
                if step := algebra.rewriter.step(self.words[n]):
                    self._rewrites[n] = self._edges(step.result())
                self._targets[n] = [m for m, _ in self._rewrites.get(n, ())]
            newest = set().union(*map(self._targets.__getitem__, newest)) - seen
            seen |= newest
        return seen

    def run(self, values: Sequence[Integer]) -> dict[Word, Integer]:
        """Repeat the recorded products and rewriting steps with the integer values[n] in place of
        coefficient number n, and return the coefficient of each normal word in the power.
        """
        # A packed power of the parameter is a power of two, and shifting beats multiplying.
        shifts = [v.bit_length() - 1 if v > 0 and not v & v - 1 else None for v in values]
        terms = {0: values[0]}
        for normal, reducible in track(self._rounds, "Raising to the power"):
            before, terms = terms, {}
            for source, words, edges in (
                (before, normal, self._products),
                (terms, reducible, self._rewrites),
            ):
                for n in words:
                    value = source.pop(n)
                    for m, coefficient in edges[n]:
                        if (shift := shifts[coefficient]) is None:
                            term = value * values[coefficient]
                        else:
                            term = value << shift if shift else value
                        terms[m] = terms[m] + term if m in terms else term
            longest = max((value.bit_length() for value in terms.values()), default=0)
            spend((len(normal) + len(reducible)) * (_EDGE_STEPS + longest // _ADDED_PER_STEP))
        return {self.words[n]: value for n, value in terms.items()}


def packed_power(algebra: Algebra, base: Combination, exponent: int) -> Combination | None:
    """Return the normal form of a sum of words raised to a high power, using long integers.

    The result is None unless the coefficients of the sum and of the rules are integer polynomials
    in one parameter.
    """
    values = [v for terms in (base, *(r.replacement for r in algebra.rules)) for _, v in terms]
    names = parameters_in(values)
    if len(names) != 1 or any(value.denominator != 1 for value in values):
        return None
    from flint import fmpz

    plan = _Plan(algebra, base, exponent)
    polynomials = [_dense(value) for value in plan.coefficients]
    bound = max(plan.run([sum(map(abs, p)) for p in polynomials]).values(), default=0)
    size = bound.bit_length() // 8 + 1  # bytes for each coefficient, with room for its sign
    require("digits", 2 * size)
    spend(sum(len(p) ** 2 * size // _PACKED_PER_STEP for p in polynomials))
    integers: list[Fmpz] = [
        fmpz(sum(c << 8 * size * n for n, c in enumerate(p))) for p in polynomials
    ]
    packed = plan.run(integers)
    name = names.pop()
    return tuple(
        (w, from_dense(name, signed_digits(int(value), size))) for w, value in packed.items()
    )


def _dense(value: Coefficient) -> Dense:
    """Return the coefficients of an integer polynomial in one parameter, by rising degree."""
    if not isinstance(value, RationalFunction):
        return [value.numerator]
    dense = value.dense()
    assert dense is not None
    return dense[1]
