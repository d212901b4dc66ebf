"""Local patterns that no move creates, such as the overlap of two rods, and the configurations that
avoid them. A *word* is any sequence of states.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import product

from tasep_algebra.models.process import Process, Sites
from tasep_algebra.support.limits import spend, unmetered

Ranges = list[tuple[int, int]]  # the least and the most of each conserved quantity

_MOST_CANDIDATES = 2_000  # of one length


class Avoiding:
    """The set of words (sequences of states) in which no `banned` word occurs, as a finite
    automaton.

    While a word is read, all that matters is its *tail*: its longest end with which a banned word
    begins.
    """

    def __init__(self, states: int, banned: Iterable[Sites] = ()) -> None:
        self.states, self.banned = range(states), tuple(banned)
        beginnings = {word[:n] for word in self.banned for n in range(len(word))} | {()}
        whole = set(self.banned)
        self.following: dict[Sites, dict[int, Sites]] = {tail: {} for tail in beginnings}
        spend(sum(map(len, beginnings)) * states)
        for tail, state in product(beginnings, self.states):
            ends = [(*tail, state)[n:] for n in range(len(tail) + 2)]
            if whole.isdisjoint(ends):
                self.following[tail][state] = next(end for end in ends if end in beginnings)

    def tail(self, word: Iterable[int]) -> Sites | None:
        """Return the longest end of a sequence of states with which a banned sequence begins, or
        None if it contains a banned sequence.
        """
        tail: Sites | None = ()
        for state in word:
            if tail is not None:
                tail = self.following[tail].get(state)
        return tail

    def allows(self, word: Sites) -> bool:
        """Return whether no banned word occurs in this sequence of states."""
        return self.tail(word) is not None

    def allows_ring(self, word: Sites) -> bool:
        """Return whether no banned word occurs in this configuration when it is closed into a
        ring.
        """
        longest = max(map(len, self.banned), default=0)
        return self.allows(word * (2 + longest // len(word)))

    def words(self, length: int) -> list[Sites]:
        """Return all sequences of `length` states that contain no banned word, in lexicographic
        order.
        """
        found: list[tuple[Sites, Sites]] = [((), ())]
        for _ in range(length):
            spend(len(found) * len(self.states))
            found = [
                ((*word, state), new)
                for word, tail in found
                for state, new in self.following[tail].items()
            ]
        return [word for word, _ in found]

    def ranges(self, process: Process, length: int) -> list[dict[Sites, Ranges]]:
        """Return the least and the most of each conserved quantity that further sites can hold
        without forming a banned sequence of states.

        There is an entry for each number of further sites up to `length`. It maps each tail that so
        many sites can follow to those bounds. A tail is the longest end of the earlier sites with
        which a banned sequence begins.
        """
        charges = process.charges
        found = [{tail: [(0, 0)] * len(charges[0]) for tail in self.following}]
        for _ in range(length):
            spend(3 * len(self.following) * len(charges) * len(charges[0]))
            shorter, longer = found[-1], {}
            for tail, arcs in self.following.items():
                ways = [
                    [
                        (x + low, x + high)
                        for x, (low, high) in zip(charges[s], shorter[t], strict=True)
                    ]
                    for s, t in arcs.items()
                    if t in shorter
                ]
                if ways:
                    columns = zip(*ways, strict=True)
                    longer[tail] = [(min(c)[0], max(high for _, high in c)) for c in columns]
            found.append(longer)
        return found


@lru_cache(maxsize=8)
@unmetered()
def never_created(process: Process) -> Avoiding:
    """Return the set of configurations that avoid the local patterns which no move creates. On a
    ring, no move leads out of this set; on an open chain nothing is banned.

    A pattern that a move itself names is never banned. As far as can be, a banned pattern is not
    even created where only the patterns listed before it are avoided. The search stops at patterns
    as wide as the moves, or sooner if there are too many, so it may miss some.
    """
    states, moves = len(process.states), process.bulk_moves
    named = {part for move in moves for side in move for part in _parts(side)}
    allowed = Avoiding(states)
    for length in range(2, process.width + 1 if process.ring else 0):
        if len(candidates := allowed.words(length)) > _MOST_CANDIDATES:
            break
        waiting = [word for word in candidates if word not in named]
        while new := [word for word in waiting if not is_created(word, process, allowed)]:
            allowed = Avoiding(states, [*allowed.banned, *new])
            waiting = [word for word in waiting if word not in new]
        # The others may only be made out of one another, as a defect is that moves.
        while waiting:
            fewer = Avoiding(states, [*allowed.banned, *waiting])
            if not (created := {word for word in waiting if is_created(word, process, fewer)}):
                allowed = fewer
                break
            waiting = [word for word in waiting if word not in created]
    return allowed


def is_created(word: Sites, process: Process, within: Avoiding) -> bool:
    """Return whether some move can produce this sequence of states at a place where it was not,
    starting from sites that `within` allows.
    """
    return any(map(within.allows, _sources(word, process.bulk_moves)))


def _parts(word: Sites) -> Iterator[Sites]:
    """Return an iterator over the nonempty runs of consecutive sites in a sequence of states."""
    return (word[start:end] for end in range(len(word) + 1) for start in range(end))


def _sources(word: Sites, moves: Collection[tuple[Sites, Sites]]) -> Iterator[Sites]:
    """Yield each sequence of states that one move turns into a sequence with `word` at a place
    where it was not before.
    """
    for before, after in moves:
        spend(len(word) + len(before))
        for start in range(1 - len(word), len(before)):  # of the word, from that of the move
            head, rest = word[: max(0, -start)], word[len(before) - start :]
            place = slice(max(0, start), max(0, start) + len(word))
            if (head + after + rest)[place] == word != (source := head + before + rest)[place]:
                yield source
