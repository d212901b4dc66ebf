"""The growing set of rules during completion, the overlaps of rules, and counts of normal words."""

from collections.abc import Collection, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from tasep_algebra.algebra.rewriting.rules import Combination, Multiple, Rewriter, Rule, Step, Word
from tasep_algebra.support.limits import spend

_COMPARED_PER_STEP = 64  # letters
_LOOKUPS_PER_STEP, _MAKING_AN_OVERLAP = 2, 10


class Overlap(NamedTuple):
    """Two uses of rules that compete for letters of one word, as DE and EA do in DEA."""

    first: Step
    second: Step

    @property
    def word(self) -> Word:
        """The word to which both rules apply."""
        return self.first.left + self.first.rule.word + self.first.right

    def difference(self) -> Combination:
        """Return the result of the second rule minus that of the first. The relations make it
        zero.
        """
        return *self.second.result(), *((word, -value) for word, value in self.first.result())

    def origin(self) -> tuple[Multiple, ...]:
        """Return the second rule's result minus the first's, as a sum of multiples of the two
        rules.

        This is the derivation of any new rule that the overlap gives.
        """
        return self.first.times(1), self.second.times(-1)


def _overlap(first: Rule, second: Rule, shared: int) -> Overlap:
    """Return the overlap in which the last `shared` letters of one rule's word start the
    other's.
    """
    return Overlap(Step("", first, second.word[shared:]), Step(first.word[:-shared], second, ""))


def overlaps(rules: Sequence[Rule]) -> list[Overlap]:
    """Return every way in which the end of one rule's left side is the start of another's."""
    starting: dict[Word, list[tuple[int, Rule]]] = {}
    for number, rule in enumerate(rules):
        spend(len(rule.word) * (1 + len(rule.word) // _COMPARED_PER_STEP))
        for shared in range(1, len(rule.word)):
            starting.setdefault(rule.word[:shared], []).append((number, rule))
    found = []
    for first in rules:
        ends = (first.word[-shared:] for shared in range(1, len(first.word)))
        matches = sorted((n, len(end), rule) for end in ends for n, rule in starting.get(end, ()))
        spend(_MAKING_AN_OVERLAP * len(matches))
        found += [_overlap(first, second, shared) for _, shared, second in matches]
    return found


class RuleSet(Rewriter):
    """A set of rewriting rules that grows while they are completed, and tracks which overlaps
    (words where two rules compete for letters) are still to be examined.

    It finds a rule by looking words up, so that nothing is compiled when rules come and go.
    """

    def __init__(self, apart: Collection[Word] = ()) -> None:
        super().__init__(())
        self._apart = apart  # overlaps with these first and last letters are ignored
        self.rules = self._rules
        self._lengths: list[int] = []
        self._arrival: dict[Word, int] = {}
        # For each rule, the length up to which its overlaps with older rules have been examined.
        self._examined: dict[Word, int] = {}
        # The rules' words, by how they start or end and by the number of their other letters.
        self._starting: dict[tuple[Word, int], list[Word]] = {}
        self._ending: dict[tuple[Word, int], list[Word]] = {}
        self._count = 0

    def add(self, rule: Rule) -> list[Rule]:
        """Add a rule, and remove and return the older rules whose left sides contain its left
        side.
        """
        word, replaced = rule.word, []
        if self._lengths and len(word) < self._lengths[-1]:
            spend(len(self.rules) // _LOOKUPS_PER_STEP)
            replaced = [self.rules.pop(old) for old in [w for w in self.rules if word in w]]
        for old in replaced:
            self._examined.pop(old.word, None)
        spend(len(word) * (2 + len(word) // _COMPARED_PER_STEP))
        self.rules[word], self._examined[word] = rule, len(word)
        self._arrival[word] = self._count = self._count + 1
        self._lengths = sorted({*self._lengths, len(word)})
        for shared in range(1, len(word)):
            self._starting.setdefault((word[:shared], len(word) - shared), []).append(word)
            self._ending.setdefault((word[-shared:], len(word) - shared), []).append(word)
        return replaced

    def find(self, word: Word, start: int, stop: int) -> tuple[int, Word] | None:
        """Return the position and left side of the leftmost rule that applies in word[start:stop],
        or None if no rule does.
        """
        rules, lengths = self.rules, self._lengths
        for at in range(start, stop):
            for length in lengths:
                if at + length > stop:
                    break
                if word[at : at + length] in rules:
                    return at, word[at : at + length]
        return None

    def step(self, word: Word, start: int = 0) -> Step | None:
        """Return the leftmost use of a rule at or after position `start`, or None if none
        applies.
        """
        found = self.find(word, start, len(word))
        searched = found[0] + 1 if found else len(word)
        spend(1 + searched * len(self._lengths) // _LOOKUPS_PER_STEP)
        if found is None:
            return None
        at, left = found
        return Step(word[:at], self.rules[left], word[at + len(left) :])

    def in_force(self, overlap: Overlap) -> bool:
        """Return whether both rules of an overlap are still in the set."""
        return all(self.rules.get(step.rule.word) is step.rule for step in overlap)

    def next_length(self) -> int | None:
        """Return the shortest length of word at which two rules may overlap in a way not yet
        examined.

        The result is None if every overlap has been examined.
        """
        spend(len(self._examined) // _LOOKUPS_PER_STEP)
        longest = self._lengths[-1] if self._lengths else 0
        return min(
            (n + 1 for w, n in self._examined.items() if n + 1 < len(w) + longest), default=None
        )

    def take_overlaps(self, length: int) -> Iterator[Overlap]:
        """Yield the words of this length, not yet examined, in which two rules compete for letters.

        Each comes with its two rewriting steps, and is marked as examined. An overlap with a third
        rule's word inside it is left out: it follows from that rule's shorter overlaps with the
        two.
        """
        rules, arrival = self.rules, self._arrival
        for word in [word for word, n in self._examined.items() if n < length]:
            self._examined[word], rest, found = length, length - len(word), []
            spend(len(word))
            for shared in range(1, len(word)):
                later = self._starting.get((word[-shared:], rest), ())
                earlier = self._ending.get((word[:shared], rest), ())
                found += [(arrival[v], word, v, shared) for v in later]
                found += [(arrival[u], u, word, shared) for u in earlier if u != word]
            for age, u, v, shared in sorted(found, key=lambda entry: entry[0]):
                if u[0] + v[-1] in self._apart:
                    continue
                if age <= arrival[word] and u in rules and v in rules:
                    spend(
                        _MAKING_AN_OVERLAP + length * len(self._lengths) // _LOOKUPS_PER_STEP // 4
                    )
                    if not self.find(u + v[shared:], 1, length - 1):
                        yield _overlap(rules[u], rules[v], shared)


def count_normal_words(rules: Sequence[Rule], letters: Sequence[Word]) -> int | None:
    """Count the words to which no rule applies. Return None if there are infinitely many.

    The words are paths in a graph. A word's node is its longest ending with which some rule's word
    starts.
    """
    banned = {rule.word for rule in rules}
    starts = {"", *(word[:n] for word in banned for n in range(len(word)))}
    graph: dict[Word, list[Word]] = {}
    for node in starts:
        spend(len(letters) * (1 + len(node)))
        ends = ([(node + g)[n:] for n in range(len(node) + 2)] for g in letters)
        graph[node] = [next(filter(starts.__contains__, e)) for e in ends if banned.isdisjoint(e)]
    counts: dict[Word, int] = {}
    try:
        for node in TopologicalSorter(graph).static_order():
            counts[node] = 1 + sum(counts[following] for following in graph[node])
    except CycleError:
        return None
    return counts[""]
