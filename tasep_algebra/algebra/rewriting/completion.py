"""Completion: add the rules that the relations imply, until normal forms are unique.

An overlap is a word on which two rules compete for the same letters. It resolves if both lead to
the same normal form, and otherwise the difference becomes a new rule. The shortest overlaps are
taken first, up to a bound.

If every overlap resolves, normal words are a basis of the algebra (G. M. Bergman, The diamond lemma
for ring theory, 1978). Only then does a nonzero normal form refute an identity.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.rewriting.rule_sets import Overlap, RuleSet
from tasep_algebra.algebra.rewriting.rules import Combination, Multiple, Rule, Step, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit

if TYPE_CHECKING:
    from tasep_algebra.algebra.rewriting.echelon import Solved
    from tasep_algebra.algebra.rewriting.joint_reduction import JointReducer

# Past so many terms in the new rules, or overlaps of one length, it pays to reduce them together.
_FEW_TERMS, _FEW_OVERLAPS = 40, 200
_JOINTLY_AT_MOST = 4_000  # overlaps, which bounds the memory
_LOOKING_FURTHER = 100_000  # steps, to see whether the overlaps past the degree all resolve


class Completion(NamedTuple):
    """The rewriting rules found from some relations, and how far the search for them went."""

    given: tuple[Rule, ...]  # the relations as rules, before any overlap was examined
    rules: tuple[Rule, ...]  # the rules in force
    history: tuple[Rule, ...]  # every rule made, each derived from relations and earlier ones
    divisors: tuple[Coefficient, ...]  # the leading coefficients that were divided by
    stopped_at: str | None  # the limit that was reached; None if all overlaps resolve
    collapsed: bool  # the relations force 1 = 0
    decided_to: int = -1  # if homogeneous: normal forms of so many letters are unique
    has_origins: bool = True  # if not, `history` does not say how its rules were derived


class _Collapse(Exception):
    """The signal that the relations force a nonzero scalar to be zero, and so 1 = 0."""


class _Completer:
    """The working state of a completion: the rules so far, and what was divided by to get them."""

    def __init__(
        self, relations: Collection[Combination], record: bool, apart: Collection[Word]
    ) -> None:
        self.rules = RuleSet(apart)
        self.history: list[Rule] = []
        self.divisors: list[Coefficient] = []
        self.is_homogeneous = all(len({len(word) for word, _ in terms}) < 2 for terms in relations)
        self.decided_to = -1
        self._letters = {letter for terms in relations for word, _ in terms for letter in word}
        self._parameters = parameters_in(x for terms in relations for _, x in terms)
        # With parameters, the rules and divisors must be those that a later recording finds.
        self._may_join = not record and (self.is_homogeneous or not self._parameters)
        self._waited = count(1)  # numbers the rules that wait, since rules are known by name
        self.joint: JointReducer | None = None

    def add(self, relation: Combination, origin: tuple[Multiple, ...]) -> None:
        """Add a relation as a new rule, unless the present rules already reduce it to zero.

        `origin` is the relation's derivation. Older rules that the new rule rewrites are taken out
        and added again.
        """
        if rule := self._orient(relation, origin):
            self._add_rule(rule)

    def _add_rule(self, rule: Rule) -> None:
        """Put a rule in force, and derive anew the older rules whose left sides it rewrites."""
        self.history.append(rule)
        replaced = self.rules.add(rule)
        while replaced:
            old = replaced.pop()
            if new := self._orient(old.relation(), (Multiple(1, "", old.name, ""),)):
                self.history.append(new)
                replaced += self.rules.add(new)

    def _orient(self, relation: Combination, origin: tuple[Multiple, ...]) -> Rule | None:
        """Reduce a relation and solve it for its largest word. Return that rule, or None for 0 = 0.

        Raises `_Collapse` if the relation reduces to a nonzero scalar.
        """
        subtracted: list[Multiple] = []
        normal = self.rules.reduce(relation, subtracted)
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
        """Add a rule for each word where two rules compete and lead to different normal forms.

        No rule of more than `degree` letters is added. Return the name of the limit that stopped
        the work, or None if the rules are now complete.
        """
        given = len(self.history)
        too_long: list[Combination] = []
        while (length := self.rules.next_length()) is not None:
            if self.is_homogeneous:
                self.decided_to = length - 1
                if length > degree:
                    return None if self._others_resolve() else "degree"
            found = list(self.rules.take_overlaps(length))
            terms = (1 + len(rule.replacement) for rule in self.history[given:])
            may_start = self._may_join and not self.joint
            if may_start and (len(found) > _FEW_OVERLAPS or sum(terms) > _FEW_TERMS):
                from tasep_algebra.algebra.rewriting.joint_reduction import JointReducer

                self.joint = JointReducer(self._letters, self._parameters)
            size = _JOINTLY_AT_MOST if self.joint else 1
            for start in range(0, len(found), size):
                part = list(filter(self.rules.in_force, found[start : start + size]))
                room = given + limit("rules") - len(self.history)
                if part and not self._resolve(part, degree, room, too_long):
                    return "rules"
        return "degree" if any(self.rules.reduce(rest, []) for rest in too_long) else None

    def _resolve(
        self, found: Sequence[Overlap], degree: int, room: int, too_long: list[Combination]
    ) -> bool:
        """Add the rules that make both ways of rewriting each overlap give one normal form.

        Return False if that takes more than `room` new rules. A new relation with a word of more
        than `degree` letters is appended to `too_long` instead.
        """
        if self.joint:
            # The first step of an overlap is its leftmost, which the reduction takes anyway.
            new = self.joint.new_rules(self.rules.rules, [overlap.second for overlap in found])
            too_long += [Rule("", w, rest).relation() for w, rest, _ in new if len(w) > degree]
            new = [rule for rule in new if len(rule.word) <= degree]
            if self._parameters:
                self._add_in_turn(new[: max(0, room)])
            else:
                self._add_jointly(self.joint, new[: max(0, room)])
            return len(new) <= room
        (overlap,) = found
        if normal := self.rules.reduce(overlap.difference(), []):
            if len(normal[0][0]) > degree:
                too_long.append(normal)
            elif room <= 0:
                return False
            else:
                self.add(overlap.difference(), overlap.origin())
        return True

    def _add_in_turn(self, new: Sequence[Solved]) -> None:
        """Add new rules of one length, just as if their overlaps had been reduced one at a time."""
        for word, replacement, divisor in new:
            self.divisors.append(divisor)
            self._add_rule(Rule(f"R{len(self.history) + 1}", word, replacement))

    def _add_jointly(self, joint: JointReducer, new: Sequence[Solved]) -> None:
        """Add rules that were found together, smallest first.

        A new rule that an earlier one rewrites is reduced again in a further round, as is an old
        rule that a new one displaces.
        """
        while new:
            waiting = []
            for word, replacement, _ in new:
                if not word:
                    raise _Collapse
                rule = Rule(f"R{len(self.history) + 1}", word, replacement)
                if len(word) > len(new[0].word) and self.rules.step(word):
                    waiting.append(rule._replace(name=f"waiting {next(self._waited)}"))
                else:
                    self.history.append(rule)
                    waiting += self.rules.add(rule)
            steps = [Step("", rule, "") for rule in waiting]
            new = joint.new_rules(self.rules.rules, steps) if steps else []

    def _others_resolve(self) -> bool:
        """Return whether a short search shows that the remaining overlaps of rules call for no new
        rule.

        False may also mean that the search ran out of work.
        """
        with suppress(LimitError), computation(steps=_LOOKING_FURTHER):
            while (length := self.rules.next_length()) is not None:
                for overlap in self.rules.take_overlaps(length):
                    if self.rules.reduce(overlap.difference(), []):
                        return False
            return True
        return False


def complete(
    relations: Mapping[str, Combination],
    degree: int | None = None,
    steps: int | None = None,
    record: bool = False,
    apart: Collection[Word] = (),
) -> Completion:
    """Turn named relations (each equal to zero) into rewriting rules, and add the rules that they
    imply until normal forms are unique or a limit is reached.

    `degree` bounds the letters in a new rule, and `steps` the work, which by default is only a
    share of the limit, since unfinished rules can still prove things. With `record`, every rule has
    its derivation, however slow that is. `apart` lists pairs of letters that never meet in a word,
    so that an overlap of rules from the one to the other is ignored.
    """
    state = _Completer(relations.values(), record, apart)
    given: tuple[Rule, ...] = ()
    stopped_at, collapsed = None, False
    try:
        with computation():
            for name, relation in relations.items():
                state.add(relation, (Multiple(1, "", name, ""),))
        given = tuple(state.rules.rules.values())
        longest = max((len(rule.word) for rule in given), default=0)
        try:
            with computation(steps=steps or tuning.COMPLETION_ON_LOADING.amount()):
                stopped_at = state.resolve_overlaps(max(degree or limit("degree"), longest))
        except LimitError:
            stopped_at = "steps"
    except _Collapse:
        collapsed = True
    found = tuple(state.rules.rules.values()), tuple(state.history), tuple(state.divisors)
    has_origins = all(rule.origin for rule in state.history)
    return Completion(given, *found, stopped_at, collapsed, state.decided_to, has_origins)
