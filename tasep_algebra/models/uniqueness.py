"""Whether the words that share their conserved quantities hold just one closed class.

Matrices give some stationary measure, which may mix classes with signs. Restricted to such a set
of words it is the law of each of them, but only if the answer here is yes. Isolated words, such as
an empty chain that nothing can fill, are classes of their own and are left out of the set.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations, product

from tasep_algebra.errors import LimitError
from tasep_algebra.limits import computation, limit, spend
from tasep_algebra.models.process import (
    Charge,
    Moves,
    NoUniqueState,
    Process,
    Sites,
    closed_class,
    transition_graph,
)

_ORDERS_TRIED = 120  # every order of five states
_USUAL_LAYER, _WIDEST_LAYER = 25, 2_000  # partial words; an order that sorts keeps only a few
_EXTENDING_ONE = 20  # steps
_LARGEST_SHORT_SYSTEM = 3_000  # words


# The first sites, the last sites, and the charge that is still to be placed.
_Beginning = tuple[Sites, Sites, Charge]
_Layer = dict[_Beginning, list[_Beginning]]  # what each one extends, once for each word


def recurrent_word(process: Process, word: Sites) -> Sites | None:
    """A word of the one closed class that has this length and charge, if it is proved that there
    is only one. None proves nothing.

    Sort words as a dictionary does. No move lowers the least word of a closed class, so if only
    one word cannot be lowered, there is only one class, and that word is in it.
    """
    if len(word) < process.width:
        return None
    if word in (isolated := process.isolated(word)):
        return word if process.count_like(word, 1) == 1 else None
    overtaken = Counter(before[0] for before, after in process.bulk if after == before[::-1])
    slowest_first = sorted(range(len(process.states)), key=overtaken.__getitem__)
    mirrored, wanted = process.mirrored(), 1 + len(isolated)
    usual_steps = _USUAL_LAYER * _EXTENDING_ONE * len(word) * len(slowest_first)
    steps = limit("steps") // 10 + min(usual_steps, limit("steps"))
    with suppress(LimitError), computation(steps=steps):
        for order in islice(permutations(slowest_first), _ORDERS_TRIED):
            for direction, ranking in ((process, order), (mirrored, order[::-1])):
                if lowest := _lowest_words(direction, ranking, word, wanted):
                    found = next(other for other in lowest if other not in isolated)
                    return found if direction is process else found[::-1]
    return None


def _lowest_words(process: Process, order: Sequence[int], word: Sites, wanted: int) -> list[Sites]:
    """The words like this one in which no move applies that lowers them, if there are just so many
    as `wanted`. They are counted site by site.
    """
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
    is_uncharged = not process.conserves_numbers
    layers: list[_Layer] = []
    counts: dict[_Beginning, int] = {((), (), charge): 1}  # of words, as far as one too many
    for site in range(length):
        if len(counts) > _WIDEST_LAYER:
            return []
        spend(_EXTENDING_ONE * len(counts) * len(states))
        before, counts, layer = counts, {}, _Layer()
        for (beginning, count), state in product(before.items(), states):
            head, tail, unplaced = beginning
            last = (*tail, state)[-width:]
            sites_left = length - site - 1
            rest = () if is_uncharged else process.spent(unplaced, state, sites_left, bounds[state])
            if rest is None or ends_in(last, bulk) or (site < width and last in left):
                continue
            key = (last if site < width and process.ring else head, last, rest)
            counts[key] = min(wanted + 1, counts.get(key, 0) + count)
            layer.setdefault(key, []).append(beginning)
        layers.append(layer)
        if is_uncharged and counts == before:  # then every later site repeats this one
            layers += [layer] * (length - site - 1)
            break
    seam = [(cut, lowering(process.bulk, cut)) for cut in range(1, width) if process.ring]
    lowest = [
        (head, tail, rest)
        for head, tail, rest in counts
        if not ends_in(tail, right)
        and not any(tail[-cut:] + head[:n] in ban for cut, ban in seam for n in range(1, width))
    ]
    return (
        list(_traced_back(layers, lowest)) if sum(map(counts.__getitem__, lowest)) == wanted else []
    )


def _traced_back(layers: Sequence[_Layer], endings: Sequence[_Beginning]) -> Iterator[Sites]:
    """Every word that leads through the layers to one of the endings."""
    waiting: list[tuple[_Beginning, list[int]]] = [(ending, []) for ending in endings]
    while waiting:
        beginning, backwards = waiting.pop()
        for layer in reversed(layers[: len(layers) - len(backwards)]):
            backwards.append(beginning[1][-1])
            beginning, *others = layer[beginning]
            if others:
                waiting += [(other, list(backwards)) for other in others]
        yield tuple(reversed(backwards))


def _followers(state: int, states: range, banned: set[Sites]) -> set[int]:
    """The state, and all that can come somewhere after it without a banned pair."""
    found, newest = {state}, {state}
    while newest:
        newest = {t for s in newest for t in states if (s, t) not in banned} - found
        found |= newest
    return found


def check_short_systems(process: Process, word: Sites) -> int:
    """The largest number of sites that was checked. Raises NoUniqueLaw if a short system fails."""

    def is_short(sites: Sites) -> bool:
        return process.count_like(sites, _LARGEST_SHORT_SYSTEM) <= _LARGEST_SHORT_SYSTEM

    alike = list(filter(is_short, _in_proportion(word, process.width + 1)))
    if not alike:
        raise NoUniqueState("no short system like this one could be checked")
    telling = []
    for choices in _with_repeats(word, process.width):
        if (short := next(filter(is_short, choices), None)) is None:
            raise NoUniqueState("no short system that could show several classes could be checked")
        telling.append(short)
    if len(word) in map(len, alike):  # the system itself is checked, and others would only mislead
        alike, telling = [word], []
    for short in {(len(s), process.charge(s)): s for s in (*alike, *telling)}.values():
        words = set(_words_like(process, short)) - set(process.isolated(short))
        closed_class(transition_graph(process, sorted(words) or [short]))
    return max(map(len, (*alike, *telling)))


def _in_proportion(word: Sites, shortest: int) -> Iterator[Sites]:
    """Short words with the same states: in about the same proportions, and as evenly as can be."""
    counts, seen = Counter(word), set()
    for size in range(1, 13):
        scaled = {state: -(-count * size // len(word)) for state, count in counts.items()}
        for wanted in (Counter(scaled), Counter(dict.fromkeys(counts, size))):
            short = tuple(sorted((wanted & counts).elements()))
            if len(short) >= shortest and short not in seen:
                seen.add(short)
                yield short


def _with_repeats(word: Sites, width: int) -> Iterator[list[Sites]]:
    """With many states, a word in proportion holds each only once, and a conserved order or
    sublattice cannot show in it. So each pair of states is doubled, at `width` lengths in a row.

    Each list has the choices for one system, which keep fewer and fewer of the other states.
    """
    counts = Counter(word)
    commonest_first = [state for state, _ in counts.most_common()]
    for pair, longer in product(combinations(commonest_first, 2), range(width)):
        others, choices = [state for state in commonest_first if state not in pair], []
        for kept in reversed(range(len(others) + 1)):
            short = Counter([*pair, *pair, *others[:kept]]) & counts
            spare = (s for s in commonest_first for _ in range(counts[s] - short[s]))
            short.update(list(islice(spare, longer + max(0, width + 1 - short.total()))))
            choices.append(tuple(sorted(short.elements())))
        yield choices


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
