"""The quantities that have a current: the number of each state, and conserved weighted sums.

A list of currents has a *row* for each state, and then a row for each weighted sum that the model
names. The bulk may conserve further sums, and a basis of them follows. The basis leaves out what
the earlier rows determine: any combination of the length, which has no current, of the states
whose numbers the bulk conserves, and of the named sums.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, cast

from tasep_algebra.algebra.linear.elimination import Elimination, SparseRow, solve, subtract
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total

_Weights = dict[int, int]  # by state: coprime whole numbers, none of them zero

# The search for positive sums keeps so many. That affects which basis is shown, never its span.
_MOST_POSITIVE_SUMS = 64


class WeightedSum(NamedTuple):
    """The sum, over the states s, of weights[s] times the number of sites in the state s."""

    name: str
    weights: Mapping[int, Coefficient]  # rational numbers; those that are zero are left out

    def gain(self, before: Sequence[int], after: Sequence[int]) -> Coefficient:
        """Return by how much the sum grows when the sites `before` become `after`."""
        changes = gain_by_state(before, after)
        return total(self.weights.get(state, 0) * change for state, change in changes.items())


def gain_by_state(before: Sequence[int], after: Sequence[int]) -> dict[int, int]:
    """Return the change in the number of each state, for the states whose number changes."""
    gain = dict.fromkeys((*before, *after), 0)
    for old, new in zip(before, after, strict=True):
        gain[old] -= 1
        gain[new] += 1
    return {state: change for state, change in gain.items() if change}


def unnamed_sums(
    states: Sequence[str],
    moves: Iterable[tuple[Sequence[int], Sequence[int]]],
    named: Sequence[WeightedSum],
    hole: int,
) -> list[WeightedSum]:
    """Return a basis of the weighted sums of particle numbers that the moves conserve, apart from
    combinations of the length, of the states that are conserved singly, and of the `named` sums.

    The mass, in which a state called n has the weight n, comes first if it is one of them. The
    others give the state `hole` no weight, and count as few states as they can, with positive
    weights where possible: the particles of each lane, say.
    """
    distinct = {frozenset(gain_by_state(before, after).items()) for before, after in moves}
    gains: list[SparseRow] = [dict(sorted(gain)) for gain in sorted(distinct, key=sorted) if gain]
    if not gains:
        return []
    changing = {state for gain in gains for state in gain}
    conserved: list[SparseRow] = [{s: 1} for s in range(len(states)) if s not in changing]
    length: SparseRow = dict.fromkeys(range(len(states)), 1)
    known = Elimination([length, *conserved, *(dict(row.weights) for row in named)])

    solutions = solve([*gains, *conserved, {hole: 1}], len(states))
    assert solutions is not None
    sums = map(_whole, (*_positive_sums(solutions.kernel), *solutions.kernel))
    simplest = sorted(sums, key=_complexity)
    candidates = [WeightedSum(_written_out(weights, states), weights) for weights in simplest]
    if (mass := _mass(states)) and all(_conserves(gain, mass) for gain in gains):
        candidates.insert(0, WeightedSum("mass", mass))

    found, taken = [], {*states, *(row.name for row in named)}
    for name, weights in candidates:
        if rest := known.reduced(dict(weights)):
            known.insert(rest, list(rest))
            while name in taken:  # the model has given this name to something else
                name = _written_out(weights, states) if name == "mass" else f"({name})"
            found.append(WeightedSum(name, weights))
    return found


def _mass(states: Sequence[str]) -> _Weights | None:
    """Return the weights of the total mass, in which the state called n counts n, or None unless
    every state's name is a whole number. A name such as 01 is not a number.
    """
    if not all(name.isdecimal() and len(name) < 19 and str(int(name)) == name for name in states):
        return None
    return {state: int(name) for state, name in enumerate(states) if int(name)}


def _conserves(gain: SparseRow, weights: _Weights) -> bool:
    """Return whether a move that changes the numbers of the states by `gain` leaves the sum with
    these weights unchanged.
    """
    return not total(weights.get(state, 0) * change for state, change in gain.items())


def _whole(weights: SparseRow) -> _Weights:
    """Return the multiple of the weights that consists of coprime integers, at least half of them
    positive.
    """
    states = sorted(weights)
    values = cast(Sequence[int], primitive([weights[state] for state in states])[1])
    sign = -1 if 2 * sum(value < 0 for value in values) > len(values) else 1
    return {state: sign * value for state, value in zip(states, values, strict=True)}


def _complexity(weights: _Weights) -> tuple[int, int, int, list[int]]:
    """Return a sort key that puts simple weighted sums first: the fewest negative weights, then the
    fewest states, then the smallest weights.
    """
    values = weights.values()
    return sum(value < 0 for value in values), len(values), sum(map(abs, values)), list(weights)


def _positive_sums(basis: list[SparseRow]) -> list[SparseRow]:
    """Return the linear combinations of the basis that have no negative weight, and that are not
    sums of other such combinations. Only a fixed number are kept, so some may be missing.

    This is the double description method. Each vector of the basis has the weight 1 at a state that
    no other has, so the combinations that are wanted have no negative factor. One state after
    another, the sums that are negative there are replaced by their mixtures with positive ones.
    """
    users = Counter(state for weights in basis for state in weights)
    # In the states that are done, no sum is negative.
    done = {s for weights in basis for s, x in weights.items() if users[s] == 1 and x == 1}
    sums = cast(list[dict[int, Fraction]], basis)
    for state in sorted(users.keys() - done):
        supports = [weights.keys() & done for weights in sums]
        above = [n for n, weights in enumerate(sums) if weights.get(state, 0) > 0]
        below = [n for n, weights in enumerate(sums) if weights.get(state, 0) < 0]
        kept = [weights for weights in sums if weights.get(state, 0) >= 0]
        for i, j in product(above, below):
            both = supports[i] | supports[j]
            if sum(support <= both for support in supports) == 2:  # else a simpler sum lies within
                mixture = cast(SparseRow, dict(sums[i]))
                subtract(mixture, divide(sums[i][state], sums[j][state]), cast(SparseRow, sums[j]))
                kept.append(cast(dict[int, Fraction], mixture))
        sums = sorted(kept, key=len)[:_MOST_POSITIVE_SUMS]
        done.add(state)
    return cast(list[SparseRow], sums)


def _written_out(weights: Mapping[int, Coefficient], states: Sequence[str]) -> str:
    """Return the name of a weighted sum of states, such as `a + 2 c`. If states are called + or 3,
    it is `(+) + 2*3`.
    """
    terms = []
    for state, weight in cast(_Weights, weights).items():
        name = states[state] if states[state].replace("_", "").isalnum() else f"({states[state]})"
        times = "*" if name[0].isdigit() else " "
        terms.append((weight < 0, name if abs(weight) == 1 else f"{abs(weight)}{times}{name}"))
    terms.sort(key=lambda term: term[0])
    text = " ".join(f"{'-' if is_negative else '+'} {term}" for is_negative, term in terms)
    return text.removeprefix("+ ")
