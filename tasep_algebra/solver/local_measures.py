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
    """Raised when the exact weights of short rings are no product of one factor for each stretch of
    neighbouring sites. They could be only at parameter values where all the `mismatches` vanish.
    """

    def __init__(self, mismatches: Sequence[Coefficient]) -> None:
        self.mismatches = mismatches


class Measures(NamedTuple):
    """The family of measures whose weight is a product of one factor for each allowed stretch of
    `window` neighbouring sites.
    """

    allowed: Avoiding
    window: int

    @property
    def size(self) -> int:
        """The size of the matrices that represent such a measure."""
        return len(self.allowed.words(self.window - 1))


def kinds_of_measure(process: Process, largest: int, may_exceed: bool) -> list[Measures]:
    """Return the kinds of measure to try on a ring, with matrices up to the size `largest`. In
    each, a weight is a product of one factor for every stretch of so many neighbouring sites.

    First come the kinds that forbid nothing. Then come those that forbid the sequences of states
    that no move creates, if some move avoids those. With `may_exceed`, their size limit counts from
    the least size that they need.
    """

    def growing(allowed: Avoiding, least: int, most: int) -> Iterator[Measures]:
        """Yield the measures with factors on `least` sites and more, up to matrices of size
        `most`.
        """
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
    """Search for a stationary state of a ring whose weights are products of one factor for each
    stretch of `kind.window` neighbouring sites.

    The factors are fitted to the exact distributions of short rings, and then proved by hats.
    """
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
    """Return whether rings of at least two of these lengths have a closed class that keeps moving.

    Weights on configurations that are stuck are always stationary, and tell nothing.
    """
    moving = (n for n in lengths if any(len(words) > 1 for words in short.classes(n)))
    return len(list(islice(moving, 2))) == 2


def _space(short: ShortSystems, window: int) -> str:
    """Return the name in a note, such as "product measures", of the measures with one factor for
    each stretch of `window` sites.
    """
    space = {1: "product measures", 2: "nearest-neighbour measures"}.get(
        window, f"measures with a factor for each {window} neighbouring sites"
    )
    return f"{space} that forbid {_forbidden(short)}" if short.allowed.banned else space


def _forbidden(short: ShortSystems) -> str:
    """Return the forbidden words as text for a note, such as "11 and 101"."""
    states = short.process.states
    words = ([states[s] for s in word] for word in short.allowed.banned)
    return in_words([write_configuration(word, states) for word in words])


def _on_the_weights(short: ShortSystems) -> str:
    """Return the note that says which weights of a fitted measure are nonzero, and why."""
    positive = "weight is a product of factors that are not zero, for every length"
    if not short.allowed.banned:
        return f"every {positive}"
    return (
        f"the words that hold {'any of ' * (len(short.allowed.banned) > 1)}{_forbidden(short)} "
        f"have the weight 0, and no move leads to them from the rest; every other {positive}"
    )


def lengths_for(short: ShortSystems, window: int) -> list[int]:
    """Return the lengths of the rings to which a measure with one factor for each stretch of
    `window` sites is fitted. Every move and every such stretch fits on these rings.
    """
    shortest = max(window, short.process.width)
    longer = range(shortest + 2, shortest + window + _SPARE_SITES + 1)
    return [
        shortest,
        shortest + 1,
        *takewhile(lambda n: len(short.words(n)) <= _MOST_WORDS, longer),
    ]


def fitted(short: ShortSystems, window: int, longest: int) -> dict[Sites, Coefficient] | None:
    """Return a factor for each sequence of `window` states, such that their products round the ring
    give the exact stationary distributions on up to `longest` sites.

    Return None if that takes an irrational root, and raise `Inconsistent` if no factors fit.
    """
    lengths = range(max(window, short.process.width), longest + 1)
    return _factors(short.words(window), _equations(short, lengths, window))


def _equations(short: ShortSystems, lengths: range, window: int) -> Iterable[FactorEquation]:
    """Return the equations Π T(u)^exponent = ratio that the exact weights of short rings impose on
    the factor T(u) of each sequence u of `window` states.

    Raise `Inconsistent` if two equations contradict each other, or an allowed configuration has the
    weight 0.
    """

    def windows(word: Sites) -> Counter[Sites]:
        """Count how often each window occurs in a configuration, around the ring."""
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
    """Solve equations Π T(u)^exponent = ratio for the factor T(u) of each sequence u in `windows`,
    by Euclid's algorithm on the exponents.

    Undetermined factors are 1. Return None if a root is irrational, and raise `Inconsistent` if
    there is no solution.
    """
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
    """Divide an equation Π T(u)^exponent = ratio by a power of the equation `by`, so that the
    exponent of the unknown T(pivot) becomes its remainder, as in Euclid's algorithm.
    """
    times = equation[0].get(pivot, 0) // by[0][pivot]
    exponents = {u: equation[0].get(u, 0) - times * by[0].get(u, 0) for u in equation[0] | by[0]}
    return {u: n for u, n in exponents.items() if n}, divide(equation[1], power(by[1], times))


def _root(polynomial: Coefficient, degree: int) -> Coefficient:
    """Return the root of this degree of a polynomial, up to sign.

    If it is not exact, the numerical factor and the exponents are rounded down.
    """
    from flint import fmpz

    if degree == 1:
        return polynomial
    unit, factors = (
        polynomial.factors() if isinstance(polynomial, RationalFunction) else (polynomial, [])
    )
    return prod((f ** (n // degree) for f, n in factors), start=int(fmpz(abs(unit)).root(degree)))


def _matrices(short: ShortSystems, T: dict[Sites, Coefficient]) -> list[Rows]:
    """Return the matrix of each state, such that the trace of a product is Π T(u) over the
    stretches u of neighbouring sites round the ring.

    A row or a column stands for a sequence of states that is one site shorter than those stretches.
    """
    indices = short.words(len(next(iter(T))) - 1)
    X: list[list[list[Coefficient]]] = [
        [[0] * len(indices) for _ in indices] for _ in short.process.states
    ]
    for window, factor in T.items():
        X[window[0]][indices.index(window[:-1])][indices.index(window[1:])] = factor
    return list(X)
