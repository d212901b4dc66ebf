"""At q = 0 the matrices act on queue lengths (section 4.3), and a trace counts closed paths."""

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import cache, partial
from typing import TypeVar

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.representations.fock_letters import LOWER, MIDDLE, RAISE
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.weights.counts import Counts
from tasep_algebra.paper.weights.queues import USE_SAMPLE
from tasep_algebra.support.limits import computation, require, spend
from tasep_algebra.support.progress import track

Lengths = tuple[int, ...]  # one for each slot
State = TypeVar("State", bound=Hashable)

# A length that no A has pinned down yet. Every closed path meets an A in every slot, so one lap
# from unknown lengths finds all the lengths at which a closed path can start.
UNKNOWN = -1

_STATE_STEPS = 4  # to look a state up and compare it with a bound, or to try one block or label
# What one step adds of a long count, builds of a state, and copies of a path.
_BITS_PER_STEP, _LENGTHS_PER_STEP, _SITES_PER_STEP = 256, 4, 16


def _blocks(hierarchy: Hierarchy, K: int, N: int) -> list[tuple[int, list[tuple[int, Word]]]]:
    """Return each label M whose tensor a_KM is not zero, in the recursion X_K = Σ_M a_KM ⊗ X_M for
    N species, with the position and the letter of each of its factors that is not the identity.
    """
    return [
        (M, [(slot, word) for slot, word in enumerate(words) if word])
        for M in range(N)
        for _, words in hierarchy.block(K, M, N).words()
    ]


class Counters:
    """The action of the multispecies TASEP's matrices (q = 0) on basis vectors, each of which lists
    the lengths of the queues in a multiline queue.
    """

    def __init__(self, species: int) -> None:
        require("direct", species, USE_SAMPLE)
        self.unknown = (UNKNOWN,) * (species * (species - 1) // 2)
        self._row = cache(partial(_blocks, paper_hierarchy(preset_algebra("quadratic"))))
        self._known: dict[tuple[int, Lengths], list[Lengths]] = {}

    def after(self, K: int, lengths: Lengths, N: int) -> list[Lengths]:
        """Apply the matrix of label K among N species to the basis vector with these queue lengths,
        and return the queue lengths of each resulting term. Every term has the coefficient 1.
        """
        if N < 2:
            return [()]
        found = self._known.get((K, lengths))
        if found is None:
            found = []
            for M, letters in self._row(K, N):
                top = _act(letters, list(lengths[: N - 1]))
                if top is not None:
                    found += [top + lower for lower in self.after(M, lengths[N - 1 :], N - 1)]
            spend(_STATE_STEPS * N + len(found) * (2 + len(lengths) // _LENGTHS_PER_STEP))
            self._known[K, lengths] = found
        return found


def _act(letters: list[tuple[int, Word]], lengths: list[int]) -> Lengths | None:
    """Return the queue lengths after each given letter acts on its queue, or None if that gives
    zero.

    δ shortens a queue, ε lengthens it, and A requires it to be empty. An unknown length stays
    unknown until A acts.
    """
    for slot, letter in letters:
        if letter == MIDDLE:
            if lengths[slot] > 0:
                return None
            lengths[slot] = 0
        elif lengths[slot] != UNKNOWN:
            if letter == LOWER and not lengths[slot]:
                return None
            lengths[slot] += 1 if letter == RAISE else -1
    return tuple(lengths)


def _count_closed(
    starts: Collection[State],
    steps: int,
    width: int,
    advance: Callable[[int, dict[State, int]], dict[State, int]],
) -> int:
    """Count the paths that return to their starting state after `steps` applications of `advance`.

    Each start gets `width` bits of one integer, so all are followed in a single pass.
    """
    spend(2 * len(starts) ** 2 * width // _BITS_PER_STEP)  # to pack, and to unpack
    vector = {start: 1 << width * lane for lane, start in enumerate(starts)}
    factor = 1
    for time in track(range(steps), "Following the queues"):
        vector = advance(time, vector)
        if len(vector) == 1:
            # Every path passes through this state. Setting its count aside keeps the rest short.
            ((state, count),) = vector.items()
            spend(factor.bit_length() // _BITS_PER_STEP)
            factor, vector = factor * count, {state: 1}
        spend(len(vector) * (max(vector.values(), default=0).bit_length() // _BITS_PER_STEP))
    mask = (1 << width) - 1
    return sum(
        vector.get(start, 0) * factor >> width * lane & mask for lane, start in enumerate(starts)
    )


def _advance(
    vector: dict[State, int], successors: Callable[[State], Sequence[State]], tries: int = 1
) -> dict[State, int]:
    """Take one step from each state to its successors, and return the number of paths to each.

    `tries` only scales the work that is charged for each state.
    """
    following: dict[State, int] = {}
    work = len(vector) * tries * _STATE_STEPS
    for state, count in vector.items():
        targets = successors(state)
        work += len(targets)
        for target in targets:
            following[target] = following[target] + count if target in following else count
    spend(work)
    return following


class _Lap:
    """One trip round a configuration on the ring, from right to left, that follows the queue
    lengths.

    It begins where the fewest lengths are possible. Those lengths are `starts`, and the cost of
    counting grows with their number.
    """

    def __init__(self, word: Sites) -> None:
        N = self.species = max(word)
        self.counters = Counters(N)
        first = word[::-1].index(N)
        self.labels = word[::-1][first:] + word[::-1][:first]
        # Queue K must empty before the next label above K, and only a K takes one out of it.
        self.room: list[Lengths] = []
        ahead = [0] * (N - 1)
        spend(len(word) * N)
        for label in reversed(self.labels):
            self.room.append(tuple(ahead))
            ahead = [0 if label > K else n + (label == K) for K, n in enumerate(ahead, 1)]
        self.room.reverse()
        cut, self.starts = self._narrowest()
        self.offset = (first + cut) % len(word)
        self.labels = self.labels[cut:] + self.labels[:cut]
        self.room = self.room[cut:] + self.room[:cut]

    def advance(self, time: int, vector: dict[Lengths, int]) -> dict[Lengths, int]:
        """Apply the matrix of the next site to the path counts, and drop queues that cannot
        empty.
        """
        label, room, after = self.labels[time], self.room[time], self.counters.after
        following = _advance(vector, lambda lengths: after(label, lengths, self.species))
        return {s: n for s, n in following.items() if all(map(int.__le__, s, room))}

    def _narrowest(self) -> tuple[int, list[Lengths]]:
        """Return the time at which a closed path can have the fewest queue lengths, and those
        lengths.
        """
        vector = {self.counters.unknown: 0}
        cuts: list[tuple[int, list[Lengths]]] = []  # each narrower than the one before
        for time in track(range(len(self.labels)), "Finding the queue lengths"):
            vector = self.advance(time, vector)
            narrower = not cuts or len(vector) < len(cuts[-1][1])
            if narrower and all(UNKNOWN not in lengths for lengths in vector):
                cuts.append((time + 1, list(vector)))
                if len(vector) == 1:
                    return cuts[-1]
        cuts.append((0, [lengths for lengths in vector if UNKNOWN not in lengths]))
        return min(cuts, key=lambda cut: len(cut[1]))


@computation()
def closed_paths(word: Sites) -> int:
    """Return the weight Tr(X…X) of a configuration at q = 0, by counting closed queue histories.

    The configuration must hold each of the species 1..N.
    """
    if max(word) < 2:
        return 1
    lap = _Lap(word)
    # At most 2ᴺ⁻¹ paths leave any state, one for each filling of the other lines at that site.
    return _count_closed(lap.starts, len(word), (max(word) - 1) * len(word) + 1, lap.advance)


@computation()
def pattern_paths(counts: Counts, pattern: Sequence[int | None]) -> int:
    """Return the total weight at q = 0 of the configurations that start with a pattern.

    None in the pattern stands for any label.
    """
    N, length = len(counts) - 1, sum(counts)
    counters = Counters(N)
    Tally = tuple[Lengths, Counts]  # the queues, and the labels that are still to be placed

    def advance(time: int, vector: dict[Tally, int]) -> dict[Tally, int]:
        fixed = pattern[-1 - time] if time < len(pattern) else None
        labels = range(N + 1) if fixed is None else (fixed,)

        def successors(state: Tally) -> list[Tally]:
            lengths, left = state
            return [
                (new, (*left[:K], left[K] - 1, *left[K + 1 :]) if time < length - 1 else counts)
                for K in labels
                if left[K]
                for new in counters.after(K, lengths, N)
            ]

        return _advance(vector, successors, tries=N + 2)

    vector = {(counters.unknown, counts): 0}
    for time in track(range(length), "Finding the queue lengths"):
        vector = advance(time, vector)
    starts = [state for state in vector if UNKNOWN not in state[0]]
    return _count_closed(starts, length, N * length + 1, advance)


@computation()
def trajectories(word: Sites) -> list[tuple[Lengths, ...]]:
    """Return every closed history of the queue lengths that contributes to a weight at q = 0.

    Each lists the lengths before the last site, and then after each site, going leftwards.
    """
    if max(word) < 2:
        return [((),) * (len(word) + 1)]
    require("table", closed_paths(word) * len(word))
    lap, found = _Lap(word), []
    for start in lap.starts:
        layers = [{start: 0}]
        for time in range(len(word)):
            layers.append(lap.advance(time, layers[-1]))
        # Walking back through the layers never meets a dead end.
        paths: list[tuple[Lengths, ...]] = [(start,)] if start in layers.pop() else []
        for label in reversed(lap.labels):
            sources: dict[Lengths, list[Lengths]] = {}
            for lengths in layers.pop():
                for target in lap.counters.after(label, lengths, lap.species):
                    sources.setdefault(target, []).append(lengths)
            paths = [(source, *path) for path in paths for source in sources[path[0]]]
            spend(len(paths) * (1 + len(word) // _SITES_PER_STEP))
        cut = len(word) - lap.offset
        found += [path[cut:-1] + path[: cut + 1] for path in paths]
    return sorted(found)
