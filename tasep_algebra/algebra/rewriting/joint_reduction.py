"""Reduce many relations at once, as Faugère's F4 does, with the arithmetic in FLINT.

Each takes the leftmost steps, so it gets the normal form that `Rewriter.reduce` would give it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from tasep_algebra.algebra.rewriting.by_prefixes import changes_by_prefixes
from tasep_algebra.algebra.rewriting.by_words import changes_by_words
from tasep_algebra.algebra.rewriting.echelon import Solved, solved
from tasep_algebra.algebra.rewriting.numbering import Numbering
from tasep_algebra.algebra.rewriting.packed_quotients import SymbolicPacking
from tasep_algebra.algebra.rewriting.packed_rules import PackedRules
from tasep_algebra.algebra.rewriting.packed_sums import Packed, Packing, RationalPacking
from tasep_algebra.algebra.rewriting.rules import Rule, Step, Word

# Reducing word by word does less for each word, but keeps all their normal forms. It is the cheaper
# method until the rules with several terms have produced _BRANCHING_TERMS terms, plus
# _MORE_FOR_EACH for each relation. From then on it is not tried, since later overlaps are longer.
_BRANCHING_TERMS, _MORE_FOR_EACH = 8_000, 100
_BATCH_TERMS = 100_000  # in the relations that are reduced together, which bounds the memory


class JointReducer:
    """A finder of new rules that reduces many relations at once, with FLINT's arithmetic."""

    def __init__(self, letters: Iterable[Word], parameters: Sequence[str]) -> None:
        packing: Packing[Any] = SymbolicPacking(parameters) if parameters else RationalPacking()
        self._rules = PackedRules(packing, Numbering(letters))
        self._in_turn = bool(parameters)
        self._by_words = True

    def new_rules(self, rules: Mapping[Word, Rule], steps: Sequence[Step]) -> list[Solved]:
        """Return the rules to add so that each word in `steps` has the same normal form before and
        after its rewriting step.

        With numbers as coefficients, the rules come smallest first, and none rewrites another's
        replacement. With parameters they are the rules that reducing the relations in turn would
        give, dividing by the same coefficients, provided that all the words have one length.
        """
        self._rules.use(rules)
        rows = (row for batch in _batches(steps) for row in self._changes(batch))
        return solved(self._rules.packing, self._rules.numbering, rows, not self._in_turn)

    def _changes(self, steps: Sequence[Step]) -> list[Packed]:
        """Return, for each rewriting step, the normal form of its result minus its original word.

        Each is encoded as a FLINT polynomial, and zeros may be left out. The work goes word by word
        until that proves too costly, and from then on words with a common prefix are rewritten
        together.
        """
        rows = None
        if self._by_words:
            at_most = _BRANCHING_TERMS + _MORE_FOR_EACH * len(steps)
            rows = changes_by_words(self._rules, steps, at_most)
        if rows is None:
            self._by_words = False
            rows = changes_by_prefixes(self._rules, steps)
        return rows if self._in_turn else sorted(rows, key=len)  # short pivots are cheaper


def _batches(steps: Iterable[Step]) -> Iterator[list[Step]]:
    """Split the rewriting steps into batches with a bounded number of terms, to bound the
    memory.
    """
    batch, terms = [], 0
    for step in steps:
        batch.append(step)
        terms += len(step.rule.replacement)
        if terms > _BATCH_TERMS:
            yield batch
            batch, terms = [], 0
    yield batch
