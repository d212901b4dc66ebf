"""Overlaps of rules, and completion up to a bound.

If every overlap resolves, normal words are a basis of the algebra (G. M. Bergman, The diamond
lemma for ring theory, 1978). Only then does a nonzero normal form refute an identity.
"""

from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.algebra.rewriting import Combination, Multiple, Rewriter, Rule, Step, Word
from tasep_algebra.errors import LimitError
from tasep_algebra.limits import computation, limit, spend

_COMPARED_PER_STEP = 64  # letters


class Overlap(NamedTuple):
    """Two steps that apply to one word and share letters of it."""

    first: Step
    second: Step

    @property
    def word(self) -> Word:
        return self.first.left + self.first.rule.word + self.first.right

    def difference(self) -> Combination:
        return *self.second.result(), *((word, -value) for word, value in self.first.result())

    def origin(self) -> tuple[Multiple, ...]:
        """`difference` as a sum of multiples of the two rules."""
        return self.first.times(1), self.second.times(-1)


def overlaps_of(first: Rule, second: Rule) -> Iterator[Overlap]:
    """The ways in which the end of `first.word` is the start of `second.word`."""
    u, v = first.word, second.word
    for shared in range(1, min(len(u), len(v))):
        spend(1 + shared // _COMPARED_PER_STEP)
        if u.endswith(v[:shared]):
            yield Overlap(Step("", first, v[shared:]), Step(u[:-shared], second, ""))


def overlaps(rules: Sequence[Rule]) -> list[Overlap]:
    return [found for first in rules for second in rules for found in overlaps_of(first, second)]


class Completion(NamedTuple):
    given: tuple[Rule, ...]  # the relations as rules, before any overlap was examined
    rules: tuple[Rule, ...]  # the rules in force
    history: tuple[Rule, ...]  # every rule made, each derived from relations and earlier ones
    divisors: tuple[Coefficient, ...]  # the leading coefficients that were divided by
    stopped_at: str | None  # the limit that was reached; None if all overlaps resolve
    collapsed: bool  # the relations force 1 = 0


class _Collapse(Exception):
    """A nonzero scalar was found to be zero."""


class _Completer:
    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self.history: list[Rule] = []
        self.divisors: list[Coefficient] = []
        self.rewriter = Rewriter(())
        self.waiting: list[tuple[int, int, Overlap]] = []
        self._arrival = count()

    def add(self, relation: Combination, origin: tuple[Multiple, ...]) -> None:
        """Make a relation hold. Rules that the new one rewrites are taken out and added again."""
        agenda = [(relation, origin)]
        while agenda:
            rule = self._orient(*agenda.pop())
            if rule is None:
                continue
            for old in [old for old in self.rules if rule.word in old.word]:
                self.rules.remove(old)
                agenda.append((old.relation(), (Multiple(1, "", old.name, ""),)))
            self.rules.append(rule)
            self.history.append(rule)
            self.rewriter = Rewriter(self.rules)
            for other in self.rules:
                mirrored = overlaps_of(other, rule) if other is not rule else ()
                for overlap in (*overlaps_of(rule, other), *mirrored):
                    heappush(self.waiting, (len(overlap.word), next(self._arrival), overlap))

    def _orient(self, relation: Combination, origin: tuple[Multiple, ...]) -> Rule | None:
        subtracted: list[Multiple] = []
        normal = self.rewriter.reduce(relation, subtracted)
        if not normal:
            return None
        (word, lead), *rest = normal
        self.divisors.append(lead)
        if not word:
            raise _Collapse
        parts = [*origin, *(part._replace(coefficient=-part.coefficient) for part in subtracted)]
        return Rule(
            f"R{len(self.history) + 1}",
            word,
            tuple((smaller, divide(-value, lead)) for smaller, value in rest),
            tuple(part._replace(coefficient=divide(part.coefficient, lead)) for part in parts),
        )

    def resolve_overlaps(self, degree: int) -> str | None:
        """Add a rule for each overlap that does not resolve, shortest first."""
        most_rules = len(self.history) + limit("rules")
        too_long: list[Overlap] = []
        while self.waiting:
            overlap = heappop(self.waiting)[2]
            if not (normal := self._unresolved(overlap)):
                continue
            if len(normal[0][0]) > degree:
                too_long.append(overlap)
            elif len(self.history) >= most_rules:
                return "rules"
            else:
                self.add(overlap.difference(), overlap.origin())
        return "degree" if any(map(self._unresolved, too_long)) else None

    def _unresolved(self, overlap: Overlap) -> Combination:
        """What is left of its difference; nothing, if one of its rules was taken out."""
        in_force = {step.rule.name for step in overlap} <= {rule.name for rule in self.rules}
        return self.rewriter.reduce(overlap.difference()) if in_force else ()


def complete(relations: Mapping[str, Combination], degree: int | None = None) -> Completion:
    """Turn named relations (each equal to zero) into rules, and resolve their overlaps."""
    state = _Completer()
    given: tuple[Rule, ...] = ()
    stopped_at, collapsed = None, False
    try:
        with computation():
            for name, relation in relations.items():
                state.add(relation, (Multiple(1, "", name, ""),))
        given = tuple(state.rules)
        longest = max((len(rule.word) for rule in given), default=0)
        try:
            # Unfinished rules can still prove things, so completion gets only a share.
            with computation(steps=limit("steps") // 8):
                stopped_at = state.resolve_overlaps(max(degree or limit("degree"), longest))
        except LimitError:
            stopped_at = "steps"
    except _Collapse:
        collapsed = True
    found = tuple(state.rules), tuple(state.history), tuple(state.divisors)
    return Completion(given, *found, stopped_at, collapsed)
