"""Decide whether the configurations (words) with given conserved quantities hold just one closed
class, so that their stationary state is unique.

Matrices give some stationary measure, which may mix classes with signs. Restricted to such a set of
words it is the stationary distribution of each of them, but only if the answer here is yes.
Isolated words, such as an empty chain that nothing can fill, are classes of their own and are left
out of the set.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, islice, permutations, product
from typing import NamedTuple

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.forbidden import Avoiding, Ranges, is_created, never_created
from tasep_algebra.models.process import Charge, Moves, NoUniqueState, Process, Sites, closed_class
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, limit, spend

_ORDERS_TRIED = 120  # every order of five states
_USUAL_LAYER = 25  # partial words; an order that sorts keeps only a few
_WIDEST_LAYERS = (100, 2_000)
_EXTENDING_ONE = 20  # steps
_LARGEST_SHORT_SYSTEM = 3_000  # words
_SITES_FOR_A_STATE = 6  # of the chain that stands for chains of every size


# The first sites, the last sites, and the charge that is still to be placed.
_Beginning = tuple[Sites, Sites, Charge]
_Layer = dict[_Beginning, list[_Beginning]]  # what each one extends, once for each word


def recurrent_word(process: Process, word: Sites) -> Sites | None:
    """Return a configuration of the closed class with the length and the conserved quantities of
    `word`, if it is proved that there is only one such class. None proves nothing.

    Sort the configurations lexicographically. No move lowers the least configuration of a closed
    class, so if only one configuration cannot be lowered, there is only one class, and that
    configuration is in it.
    """
    if found := _only_class(process, word, ()):
        return found
    with suppress(LimitError), computation(steps=_share(process, word)):
        if (banned := never_created(process).banned) and _die_out(process, word, banned):
            return _only_class(process, word, banned)
    return None


def assumed_for_one_class(process: Process) -> tuple[Assumption, ...] | None:
    """Return what must be assumed for a long open chain to have only one closed class.

    That is nothing if it is proved, and one assumption if only short chains could be checked.
    None means that the chain may have several closed classes.
    """
    count = len(process.states)
    word = tuple(n % count for n in range(_SITES_FOR_A_STATE * count))
    with (
        suppress(NoUniqueState, LimitError),
        computation(steps=tuning.ONE_CLASS_AT_EVERY_SIZE.amount()),
    ):
        if process.conserves_numbers or process.isolated(word):
            return None
        if recurrent_word(process, word):
            return ()
        checked = check_short_systems(process, word)
        claim = f"this assumes one closed class, as was checked on up to {checked} sites"
        return (Assumption(Hypothesis.ONE_CLASS, claim),)
    return None


def has_one_allowed_class(process: Process, word: Sites) -> bool:
    """Return whether the configuration avoids every pattern that no move creates, and all such
    configurations with its length and conserved quantities are proved to hold one closed class.

    Other configurations may hold other classes.
    """
    allowed = never_created(process)
    if not allowed.banned or not allowed.allows_ring(word):
        return False
    return _only_class(process, word, allowed.banned) is not None


def _share(process: Process, word: Sites) -> int:
    """Return the budget of steps for one attempt to prove that there is a single closed class."""
    usual = _USUAL_LAYER * _EXTENDING_ONE * len(word) * len(process.states) * process.width // 2
    return tuning.ARGUMENT_FOR_ONE_CLASS.amount() + min(usual, limit("steps"))


class _Dictionary(NamedTuple):
    """A lexicographic order of the configurations, given by an order of the states and by the end
    from which they are read.
    """

    process: Process  # mirrored, if the words are read from the right
    order: Sequence[int]
    direction: int

    def lowering(self, moves: Moves, cut: int = 0) -> set[Sites]:
        """Return the sequences of states from which some move takes a configuration to an earlier
        one in this lexicographic order.

        If a move wraps round from the ring's last site to its first, its sites from `cut` on come
        first in the configuration.
        """

        def ranks(sites: Sites) -> list[int]:
            return [self.order.index(state) for state in sites[cut:] + sites[:cut]]

        return {old for old, new in moves if cut < len(old) and ranks(new) < ranks(old)}


def _dictionaries(process: Process) -> Iterator[_Dictionary]:
    """Yield the lexicographic orders with which to try proving that there is one closed class.

    Up to 120 orders of the states are tried, which is all of them for five states. With each, words
    are read from the left, and then from the right with the order of the states reversed.
    """
    overtaken = Counter(before[0] for before, after in process.bulk if after == before[::-1])
    slowest_first = sorted(range(len(process.states)), key=overtaken.__getitem__)
    mirrored = process.mirrored()
    for order in islice(permutations(slowest_first), _ORDERS_TRIED):
        yield _Dictionary(process, order, 1)
        yield _Dictionary(mirrored, order[::-1], -1)


def _only_class(process: Process, word: Sites, absent: Collection[Sites]) -> Sites | None:
    """Return a configuration of the only closed class, or None if it is not proved that there is
    only one.

    Only configurations with the length and the conserved quantities of `word`, in which no pattern
    of `absent` occurs, are considered.
    """
    if len(word) < process.width:
        return None
    if word in (isolated := process.isolated(word)):
        return word if process.count_like(word, 1) == 1 else None
    isolated = list(filter(Avoiding(len(process.states), absent).allows_ring, isolated))
    with suppress(LimitError), computation(steps=_share(process, word)):
        # An order that fails may take long to, so all are first tried on narrow layers.
        for widest, dictionary in product(_WIDEST_LAYERS, _dictionaries(process)):
            as_read = {part[:: dictionary.direction] for part in absent}
            if lowest := _lowest_words(dictionary, word, as_read, 1 + len(isolated), widest):
                found = next(other for other in lowest if other not in isolated)
                return found[:: dictionary.direction]
    return None


def _die_out(process: Process, word: Sites, banned: Sequence[Sites]) -> bool:
    """Return whether it is proved that no closed class with the length and the conserved quantities
    of `word` contains any of the `banned` patterns.

    What is never created is never destroyed in a closed class. So rotate the class until the
    pattern begins every configuration of it. No move lowers the least of those, and such
    configurations may have no room for the conserved quantities.
    """
    charge = process.charge(word)

    def has_room(dictionary: _Dictionary, part: Sites, absent: Sequence[Sites]) -> bool:
        """Return whether a configuration that starts with `part`, avoids `absent` and cannot be
        lowered in this order may have the required conserved quantities.
        """
        way, lowering = dictionary.direction, dictionary.lowering(dictionary.process.bulk)
        lowest = Avoiding(len(process.states), [*lowering, *(other[::way] for other in absent)])
        if (tail := lowest.tail(part[::way])) is None:
            return False
        ranges = lowest.ranges(process, len(word) - len(part))[-1].get(tail)
        rest = tuple(map(int.__sub__, charge, process.charge(part)))
        return ranges is not None and _is_within(rest, ranges)

    def dies_out(part: Sites, absent: Sequence[Sites]) -> bool:
        """Return whether the pattern `part` is proved to occur in no closed class, given that the
        patterns `absent` occur in none.
        """
        if is_created(part, process, Avoiding(len(process.states), absent)):
            return False
        return not all(has_room(dictionary, part, absent) for dictionary in _dictionaries(process))

    return len(word) >= process.width and all(
        dies_out(part, banned[:n]) for n, part in enumerate(banned)
    )


def _is_within(charge: Charge, ranges: Ranges) -> bool:
    """Return whether each conserved quantity lies between its least and its most in `ranges`."""
    return all(least <= x <= most for x, (least, most) in zip(charge, ranges, strict=True))


def _lowest_words(
    dictionary: _Dictionary, word: Sites, absent: set[Sites], wanted: int, widest: int
) -> list[Sites]:
    """Return the configurations that no move takes to an earlier one in the lexicographic order
    `dictionary`, if there are exactly `wanted` of them, and otherwise an empty list.

    They have the length and the conserved quantities of `word`, and avoid the patterns `absent`.
    They are counted site by site, and beyond `widest` kinds of partial configurations the count
    gives up, also with an empty list.
    """
    process, lowering = dictionary.process, dictionary.lowering
    length, width, states = len(word), process.width, range(len(process.states))

    def ends_in(sites: Sites, banned: set[Sites]) -> bool:
        return any(sites[start:] in banned for start in range(len(sites)))

    lowest_in_bulk = Avoiding(len(states), lowering(process.bulk) | absent)
    tail_of = cache(lowest_in_bulk.tail)
    left, right = map(lowering, process.ends or ({}, {}))
    is_uncharged = not process.conserves_numbers
    ranges = [] if is_uncharged else lowest_in_bulk.ranges(process, length)

    def charge_left(unplaced: Charge, last: Sites, sites_left: int) -> Charge | None:
        """Return the conserved quantities that are still to be placed after the last of these
        sites, or None if the configuration cannot be finished from there.
        """
        if (tail := tail_of(last)) is None:
            return None
        if is_uncharged:
            return ()
        rest = tuple(map(int.__sub__, unplaced, process.charges[last[-1]]))
        room = ranges[sites_left].get(tail)
        return rest if room and _is_within(rest, room) else None

    layers: list[_Layer] = []
    counts: dict[_Beginning, int] = {((), (), process.charge(word)): 1}  # as far as one too many
    for site in range(length):
        if len(counts) > widest:
            return []
        spend(_EXTENDING_ONE * len(counts) * len(states))
        before, counts, layer = counts, {}, _Layer()
        for (beginning, count), state in product(before.items(), states):
            head, tail, unplaced = beginning
            last = (*tail, state)[-width:]
            rest = charge_left(unplaced, last, length - site - 1)
            if rest is None or (site < width and last in left):
                continue
            key = (last if site < width and process.ring else head, last, rest)
            counts[key] = min(wanted + 1, counts.get(key, 0) + count)
            layer.setdefault(key, []).append(beginning)
        layers.append(layer)
        if is_uncharged and counts == before:  # then every later site repeats this one
            layers += [layer] * (length - site - 1)
            break
    cuts = range(1, width if process.ring else 0)
    seam = [(cut, lowering(process.bulk, cut) | absent) for cut in cuts]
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
    """Yield every configuration that leads to one of the `endings`, by following the site-by-site
    record in `layers` backwards.
    """
    waiting: list[tuple[_Beginning, list[int]]] = [(ending, []) for ending in endings]
    while waiting:
        beginning, backwards = waiting.pop()
        for layer in reversed(layers[: len(layers) - len(backwards)]):
            backwards.append(beginning[1][-1])
            beginning, *others = layer[beginning]
            if others:
                waiting += [(other, list(backwards)) for other in others]
        yield tuple(reversed(backwards))


def check_short_systems(process: Process, word: Sites) -> int:
    """Check that short systems with the states of this configuration have only one closed class for
    their conserved quantities, and return the largest number of sites that was checked. This is
    evidence about longer systems, not a proof.

    Raise `NoUniqueState` if a short system has several, or if none could be checked.
    """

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
        closed_class(Chain(process, len(short)).transition_graph(sorted(words) or [short]))
    return max(map(len, (*alike, *telling)))


def _in_proportion(word: Sites, shortest: int) -> Iterator[Sites]:
    """Yield short configurations with the same states as `word`, and at least `shortest` sites.
    Some have about the same proportions, and the others have numbers that are as even as can be.
    """
    counts, seen = Counter(word), set()
    for size in range(1, 13):
        scaled = {state: -(-count * size // len(word)) for state, count in counts.items()}
        for wanted in (Counter(scaled), Counter(dict.fromkeys(counts, size))):
            short = tuple(sorted((wanted & counts).elements()))
            if len(short) >= shortest and short not in seen:
                seen.add(short)
                yield short


def _with_repeats(word: Sites, width: int) -> Iterator[list[Sites]]:
    """Yield short configurations in which a pair of the states of `word` occurs twice, to test for
    further closed classes.

    With many states, a short configuration in proportion holds each only once, and a conserved
    order or sublattice cannot show in it. So each pair of states is doubled, at `width` lengths in
    a row. Each list has the choices for one system, which keep fewer and fewer of the other states.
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
    """Return all configurations with the length and the conserved quantities of `word`."""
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
