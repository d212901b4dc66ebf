"""Trace the uses of rules back to the relations as they were given.

A rule is a relation divided by its leading coefficient, and using the rule may multiply that back.
The coefficients of the given relations show which divisions remain.
"""

from collections.abc import Iterable, Sequence
from itertools import takewhile

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Multiple
from tasep_algebra.algebra.scalars.sums import collect


class Origins:
    """The derivations of an algebra's rules from its given relations, worked out when needed."""

    def __init__(self, algebra: Algebra) -> None:
        self._traced = {name: [Multiple(1, "", name, "")] for name in algebra.relations}
        # Rules that were found jointly have no origins, and those after them may depend on them.
        recorded = takewhile(lambda rule: rule.origin, algebra.completion.history)
        self._rules = {rule.name: rule for rule in recorded}

    def are_known(self, parts: Iterable[Multiple]) -> bool:
        """Return whether a derivation was recorded for every rule in this sum of multiples of
        rules.
        """
        return all(part.source in self._rules for part in parts)

    def traced(self, parts: Sequence[Multiple]) -> list[Multiple]:
        """Rewrite a sum of multiples of rules as a sum of multiples of the given relations."""
        for source in {part.source for part in parts} - self._traced.keys():
            self._traced[source] = self.traced(self._rules[source].origin)
        sums = collect(
            ((left + inner.left, inner.source, inner.right + right), value * inner.coefficient)
            for value, left, source, right in parts
            for inner in self._traced[source]
        )
        return [Multiple(value, *place) for place, value in sums.items()]
