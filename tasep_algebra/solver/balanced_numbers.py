"""Exchanges on a ring that are reversible only for some numbers of particles, as in the ABC model.

With hats of zero, the relations are X_s X_t = r(s, t) X_t X_s, where r is a ratio of two rates.
Taking one X_s once round the trace multiplies it by Π_t r(s, t)^N(t). So the trace is free where
each of these products is 1, and then every word's weight is a product of ratios.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import islice, permutations, product

from tasep_algebra.algebra.linear.elimination import Elimination, SparseRow
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.solver.attempts import Attempt, for_positive, in_words
from tasep_algebra.solver.presentation import presentations
from tasep_algebra.solver.short_systems import ShortSystems

SPACE = "detailed balance in some sectors"
_LARGEST_SHARE, _SHARES_TRIED = 12, 5_000  # in the search for a sector that has every state
_PRIME_BITS = 32


def applies(rates: MatrixAnsatz) -> bool:
    """Return whether the moves are exactly the exchanges of every two states, both ways, on a
    ring.
    """
    pairs = permutations(range(len(rates.states)), 2)
    return rates.process.ring and set(rates.process.bulk) == {(p, p[::-1]) for p in pairs}


def by_balanced_numbers(rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    """Search for particle numbers at which the exchanges obey detailed balance, and give the
    ansatz.
    """
    bulk = rates.process.bulk
    rows: dict[tuple[int, Hashable], SparseRow] = {}  # the power of one factor, for one state
    for ((s, t), exchanged), rate in bulk.items():
        for factor, power in _factors(divide(rate, bulk[exchanged, (s, t)])).items():
            rows.setdefault((s, factor), {})[t] = power
    equations = Elimination(rows.values()).solved
    if not _allow_every_state(equations, len(rates.states)):
        return Attempt(SPACE, "no sector was found that has it and holds every state")
    model = next(presentations(rates, short, (0,) * len(rates.states)))
    outcome = f"every weight there is a product of rates, for every length{for_positive(rates)}"
    return Attempt(SPACE, outcome, model, sectors=_described(equations, rates.states))


def _factors(ratio: Coefficient) -> dict[Hashable, int]:
    """Return the primes and irreducible polynomials of a ratio, with their powers.

    A large number may stay unfactored.
    """
    from flint import fmpz

    powers: Counter[Hashable] = Counter()
    for sign, part in ((1, ratio.numerator), (-1, ratio.denominator)):
        number, polynomials = part.factors() if isinstance(part, RationalFunction) else (part, [])
        primes = [(int(p), n) for p, n in fmpz(abs(number)).factor_smooth(_PRIME_BITS)]
        for factor, power in (*primes, *polynomials):
            powers[factor] += sign * power
    return {factor: power for factor, power in powers.items() if power}


def _allow_every_state(equations: dict[int, SparseRow], states: int) -> bool:
    """Return whether a solution of the linear equations on the particle numbers is found in which
    all the numbers are positive.

    Only small values of the independent numbers are tried, so False means "not found".
    """
    free = [state for state in range(states) if state not in equations]
    choices = product(range(1, _LARGEST_SHARE + 1), repeat=len(free))
    for choice in islice(choices, _SHARES_TRIED):
        N = dict(zip(free, choice, strict=True))
        others = (total(-x * N.get(s, 0) for s, x in row.items()) for row in equations.values())
        if all(not isinstance(number, RationalFunction) and number > 0 for number in others):
            return True
    return False


def _described(equations: dict[int, SparseRow], names: Sequence[str]) -> str:
    """Return the equations on the particle numbers in words, as "with equal numbers of A and B"."""
    equal: dict[int, list[int]] = {}  # by a free state
    others = []
    for pivot, row in sorted(equations.items()):
        if len(row) == 2 and not total(row.values()):
            (free,) = row.keys() - {pivot}
            equal.setdefault(free, [free]).append(pivot)
        else:
            others.append(_equation(row, names))
    groups = ([names[state] for state in sorted(group)] for group in equal.values())
    parts = [*(f"equal numbers of {in_words(group)}" for group in groups), *others]
    return f"with {', and '.join(parts)}{', where N counts sites' * bool(others)}" if parts else ""


def _equation(row: SparseRow, names: Sequence[str]) -> str:
    """Return one linear equation on the particle numbers as text, such as "N(A) = 2 N(B)"."""
    states = sorted(row)
    sides: tuple[list[str], list[str]] = [], []
    for state, whole in zip(states, primitive([row[s] for s in states])[1], strict=True):
        assert isinstance(whole, int)
        sides[whole < 0].append(f"{abs(whole)} " * (abs(whole) > 1) + f"N({names[state]})")
    return " = ".join(map(" + ".join, sides))
