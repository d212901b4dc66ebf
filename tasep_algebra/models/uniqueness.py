"""Whether the words that share their conserved quantities hold just one closed class.

Matrices give some stationary measure, which may mix classes with signs. Restricted to such a set
of words it is the law of each of them, but only if the answer here is yes. Isolated words, such as
an empty chain that nothing can fill, are classes of their own and are left out of the set.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, permutations, product

from tasep_algebra.errors import LimitError
from tasep_algebra.limits import computation, limit, spend
from tasep_algebra.models.process import (
    Charge,
    Moves,
    NoUniqueLaw,
    Process,
    Sites,
    closed_class,
    transition_graph,
)

_ORDERS_TRIED = 120  # every order of five states
_USUAL_LAYER, _WIDEST_LAYER = 25, 2_000  # partial words; an order that sorts keeps only a few
_EXTENDING_ONE = 20  # steps
_LARGEST_SHORT_SYSTEM = 3_000  # words


def is_proved_unique(process: Process, word: Sites) -> bool:
    """Sort words as a dictionary does. No move lowers the least word of a closed class, so if only
    one word with this charge cannot be lowered, there is only one class. False proves nothing.
    """
    if len(word) < process.width:
        return False
    if word in (isolated := process.isolated(word)):
        return process.count_like(word, 1) == 1
    overtaken = Counter(before[0] for before, after in process.bulk if after == before[::-1])
    slowest_first = sorted(range(len(process.states)), key=overtaken.__getitem__)
    mirrored = process.mirrored()
    steps = limit("steps") // 10 + _USUAL_LAYER * _EXTENDING_ONE * len(word) * len(slowest_first)
    with suppress(LimitError), computation(steps=steps):
        for order in islice(permutations(slowest_first), _ORDERS_TRIED):
            for direction, ranking in ((process, order), (mirrored, order[::-1])):
                if _has_lowest_words(direction, ranking, word, 1 + len(isolated)):
                    return True
    return False


def _has_lowest_words(process: Process, order: Sequence[int], word: Sites, wanted: int) -> bool:
    """Count, site by site, the words like this one in which no move applies that lowers them."""
    length, charge = len(word), process.charge(word)

    def lowering(moves: Moves, cut: int = 0) -> set[Sites]:
        """The sites from `cut` on come first in the word, when a move crosses the ring's seam."""

        def ranks(sites: Sites) -> list[int]:
            return [order.index(state) for state in sites[cut:] + sites[:cut]]

        return {old for old, new in moves if cut < len(old) and ranks(new) < ranks(old)}

    def ends_in(sites: Sites, banned: set[Sites]) -> bool:
        return any(sites[start:] in banned for start in range(len(sites)))

    width, states = process.width, range(len(process.states))
    bulk = lowering(process.bulk)
    left, right = map(lowering, process.ends or ({}, {}))
    bounds = [process.bounds(_followers(state, states, bulk)) for state in states]
    # (the first sites, the last sites, the charge still to place): the number of words, or too many
    layer: dict[tuple[Sites, Sites, Charge], int] = {((), (), charge): 1}
    for site in range(length):
        if len(layer) > _WIDEST_LAYER:
            return False
        spend(_EXTENDING_ONE * len(layer) * len(states))
        before, layer = layer, {}
        for ((head, tail, unplaced), count), state in product(before.items(), states):
            last = (*tail, state)[-width:]
            rest = process.spent(unplaced, state, length - site - 1, bounds[state])
            if rest is None or ends_in(last, bulk) or (site < width and last in left):
                continue
            key = (last if site < width and process.ring else head, last, rest)
            layer[key] = min(wanted + 1, layer.get(key, 0) + count)
    seam = [(cut, lowering(process.bulk, cut)) for cut in range(1, width) if process.ring]
    lowest = [
        count
        for (head, tail, _), count in layer.items()
        if not ends_in(tail, right)
        and not any(tail[-cut:] + head[:n] in ban for cut, ban in seam for n in range(1, width))
    ]
    return sum(lowest) == wanted


def _followers(state: int, states: range, banned: set[Sites]) -> set[int]:
    """The state, and all that can come somewhere after it without a banned pair."""
    found, newest = {state}, {state}
    while newest:
        newest = {t for s in newest for t in states if (s, t) not in banned} - found
        found |= newest
    return found


def check_short_systems(process: Process, word: Sites) -> int:
    """The largest number of sites that was checked. Raises NoUniqueLaw if a short system fails."""
    longest = 0
    for short in _shortened(word, process.width + 1):
        if process.count_like(short, _LARGEST_SHORT_SYSTEM) <= _LARGEST_SHORT_SYSTEM:
            words = set(_words_like(process, short)) - set(process.isolated(short))
            closed_class(transition_graph(process, sorted(words) or [short]))
            longest = max(longest, len(short))
    if not longest:
        raise NoUniqueLaw("no short system like this one could be checked")
    return longest


def _shortened(word: Sites, shortest: int) -> Iterator[Sites]:
    """Short words with the same states: in about the same proportions, and as evenly as can be."""
    counts, seen = Counter(word), set()
    for size in range(1, 13):
        scaled = {state: -(-count * size // len(word)) for state, count in counts.items()}
        for wanted in (Counter(scaled), Counter(dict.fromkeys(counts, size))):
            short = tuple(sorted((wanted & counts).elements()))
            if len(short) >= shortest and short not in seen:
                seen.add(short)
                yield short


def _words_like(process: Process, word: Sites) -> list[Sites]:
    """All words of this length and charge."""
    states = range(len(process.states))
    bounds = process.bounds(states)
    partial: list[tuple[Sites, Charge]] = [((), process.charge(word))]
    for sites_left in reversed(range(len(word))):
        partial = [
            ((*sites, state), rest)
            for (sites, unplaced), state in product(partial, states)
            if (rest := process.spent(unplaced, state, sites_left, bounds)) is not None
        ]
    return [sites for sites, _ in partial]
