"""Measures on a ring that give a factor T(u) to each window u of a few sites.

Windows of one site give product measures, and of two sites X_s = |s⟩⟨s|T. A window that
holds a forbidden word has the factor 0.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, takewhile
from math import gcd, prod
from typing import NamedTuple

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.algebra.representations.finite_matrices import Rows
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, power, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.forbidden import Avoiding, never_created
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.solver.attempts import Attempt, in_words
from tasep_algebra.solver.open_matrices import with_hats
from tasep_algebra.solver.short_systems import ShortSystems

FactorEquation = tuple[dict[Sites, int], Coefficient]  # Π T(u)^exponent = ratio

_MOST_WORDS, _SPARE_SITES = 2_500, 3


class Inconsistent(Exception):
    """No factors give these ratios, unless all the `mismatches` vanish."""

    def __init__(self, mismatches: Sequence[Coefficient]) -> None:
        self.mismatches = mismatches


class Measures(NamedTuple):
    """Those with a factor for each allowed window of one length."""

    allowed: Avoiding
    window: int

    @property
    def size(self) -> int:
        return len(self.allowed.words(self.window - 1))


def kinds_of_measure(process: Process, largest: int, may_exceed: bool) -> list[Measures]:
    """First those that forbid nothing. Then those that forbid what no move creates, if some move
    avoids that; if they `may_exceed` the largest size, it counts from the least that they need.
    """

    def growing(allowed: Avoiding, least: int, most: int) -> Iterator[Measures]:
        kinds = (Measures(allowed, window) for window in range(least, least + most + 1))
        return takewhile(lambda kind: kind.size <= most, kinds)

    kinds, allowed = (
        list(growing(Avoiding(len(process.states)), 1, largest)),
        never_created(process),
    )
    if allowed.banned and any(allowed.allows(before) for before, _ in process.bulk):
        least = Measures(allowed, max(map(len, allowed.banned)))
        kinds += growing(allowed, least.window, largest + (least.size - 1) * may_exceed)
    return kinds


def by_windows(rates: MatrixAnsatz, short: ShortSystems, kind: Measures) -> Attempt:
    short, window = short.within(kind.allowed), kind.window
    space, tried = _space(short, window), []
    if not short.allowed.banned and len(rates.states) ** rates.process.width > _MOST_WORDS:
        return Attempt(space, "the rings on which the moves fit are too large", is_decided=False)
    lengths = lengths_for(short, window)
    if short.allowed.banned and not _keeps_moving(short, lengths):
        return Attempt(space, f"up to L = {lengths[-1]}, nearly all such rings come to rest")
    for length in lengths:
        try:
            T = fitted(short.numeric, window, length)
            if T is None or T in tried:
                continue
            tried.append(T)
            model = with_hats(rates, short.numeric, _matrices(short, T))
            if model and short.point:
                T = fitted(short, window, length)
                model = with_hats(rates, short, _matrices(short, T)) if T else None
        except Inconsistent:
            return Attempt(space, f"none with positive weights fits the laws up to L = {length}")
        if model and T:
            return Attempt(space, _on_the_weights(short), model, zeros(T.values()))
    outcome = f"none was proved, though the laws up to L = {lengths[-1]} do not exclude them"
    return Attempt(space, outcome, is_decided=False)


def _keeps_moving(short: ShortSystems, lengths: Sequence[int]) -> bool:
    """At two of the lengths. Weights on words that are stuck are stationary, and tell nothing."""
    moving = (n for n in lengths if any(len(words) > 1 for words in short.classes(n)))
    return len(list(islice(moving, 2))) == 2


def _space(short: ShortSystems, window: int) -> str:
    space = {1: "product measures", 2: "nearest-neighbour measures"}.get(
        window, f"measures with a factor for each {window} neighbouring sites"
    )
    return f"{space} that forbid {_forbidden(short)}" if short.allowed.banned else space


def _forbidden(short: ShortSystems) -> str:
    states = short.process.states
    words = ([states[s] for s in word] for word in short.allowed.banned)
    return in_words([write_configuration(word, states) for word in words])


def _on_the_weights(short: ShortSystems) -> str:
    positive = "weight is a product of factors that are not zero, for every length"
    if not short.allowed.banned:
        return f"every {positive}"
    return (
        f"the words that hold {'any of ' * (len(short.allowed.banned) > 1)}{_forbidden(short)} "
        f"have the weight 0, and no move leads to them from the rest; every other {positive}"
    )


def lengths_for(short: ShortSystems, window: int) -> list[int]:
    """Those of the rings that the factors are fitted to. Every move and window fits on them."""
    shortest = max(window, short.process.width)
    longer = range(shortest + 2, shortest + window + _SPARE_SITES + 1)
    return [
        shortest,
        shortest + 1,
        *takewhile(lambda n: len(short.words(n)) <= _MOST_WORDS, longer),
    ]


def fitted(short: ShortSystems, window: int, longest: int) -> dict[Sites, Coefficient] | None:
    """Factors that give the laws up to this length. None if that takes an irrational root."""
    lengths = range(max(window, short.process.width), longest + 1)
    return _factors(short.words(window), _equations(short, lengths, window))


def _equations(short: ShortSystems, lengths: range, window: int) -> Iterable[FactorEquation]:
    def windows(word: Sites) -> Counter[Sites]:
        return Counter((word + word)[n : n + window] for n in range(len(word)))

    mismatches: dict[Coefficient, None] = {}
    known: dict[frozenset[tuple[Sites, int]], Coefficient] = {}
    for length in lengths:
        if sum(map(len, short.classes(length))) < len(short.systems(length)):
            raise Inconsistent([1])  # some word has the weight 0
        for (first, unit), *others in (law.items() for law in short.laws(length)):
            for word, weight in others:
                exponents, ratio = windows(word), divide(weight, unit)
                exponents.subtract(windows(first))
                key = frozenset((u, n) for u, n in exponents.items() if n)
                if known.setdefault(key, ratio) != ratio:
                    mismatches[known[key] - ratio] = None
    if mismatches:
        raise Inconsistent(list(mismatches))
    return [(dict(exponents), ratio) for exponents, ratio in known.items()]


def _factors(
    windows: Sequence[Sites], given: Iterable[FactorEquation]
) -> dict[Sites, Coefficient] | None:
    """Euclid's algorithm on the exponents. Free factors are 1. None if a root is irrational."""
    equations, solved = list(given), []
    while present := [u for u in reversed(windows) if any(u in e for e, _ in equations)]:
        pivot = min(present, key=lambda u: gcd(*(e.get(u, 0) for e, _ in equations)))
        while True:
            equations.sort(key=lambda e: (pivot not in e[0], abs(e[0].get(pivot, 0))))
            least, *others = equations
            if not others or pivot not in others[0][0]:
                break
            equations = [least, *(_reduced(equation, least, pivot) for equation in others)]
        solved.append((pivot, least))
        equations = others
    if mismatches := [ratio - 1 for _, ratio in equations if ratio != 1]:
        raise Inconsistent(mismatches)
    T: dict[Sites, Coefficient] = dict.fromkeys(windows, 1)
    for pivot, (exponents, ratio) in reversed(solved):
        rest = prod((power(T[u], n) for u, n in exponents.items() if u != pivot), start=1)
        value = power(divide(ratio, rest), 1 if exponents[pivot] > 0 else -1)
        top, bottom = (
            _root(x, abs(exponents[pivot])) for x in (value.numerator, value.denominator)
        )
        T[pivot] = divide(top, bottom)
        if power(T[pivot], abs(exponents[pivot])) != value:
            return None
    return T


def _reduced(equation: FactorEquation, by: FactorEquation, pivot: Sites) -> FactorEquation:
    times = equation[0].get(pivot, 0) // by[0][pivot]
    exponents = {u: equation[0].get(u, 0) - times * by[0].get(u, 0) for u in equation[0] | by[0]}
    return {u: n for u, n in exponents.items() if n}, divide(equation[1], power(by[1], times))


def _root(polynomial: Coefficient, degree: int) -> Coefficient:
    """Rounded down, if it is not exact."""
    from flint import fmpz

    if degree == 1:
        return polynomial
    unit, factors = (
        polynomial.factors() if isinstance(polynomial, RationalFunction) else (polynomial, [])
    )
    return prod((f ** (n // degree) for f, n in factors), start=int(fmpz(abs(unit)).root(degree)))


def _matrices(short: ShortSystems, T: dict[Sites, Coefficient]) -> list[Rows]:
    """An index is a window without its last site."""
    indices = short.words(len(next(iter(T))) - 1)
    X: list[list[list[Coefficient]]] = [
        [[0] * len(indices) for _ in indices] for _ in short.process.states
    ]
    for window, factor in T.items():
        X[window[0]][indices.index(window[:-1])][indices.index(window[1:])] = factor
    return list(X)
