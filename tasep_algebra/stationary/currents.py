"""Currents: what the moves carry across a bond, times how often they happen.

`models/chain.py` numbers the bonds, and says what a move carries.
"""

from collections.abc import Callable, Sequence
from itertools import permutations
from operator import eq

from tasep_algebra.algebra.scalars.balls import are_equal
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.models.chain import Chain, Crossing, PlacedMove, is_held_back
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.stationary.states import Notes, Window
from tasep_algebra.support.errors import InputError

# By row of `Process.current_rows`: one value, or one for each of the bonds 0..L.
Currents = dict[int, list[Coefficient]]

_MOST_RENAMED = 6  # states
_MANY_BONDS = 20_000
_INNER_BONDS_ONLY = (
    "these are the currents of the inner bonds; the bulk creates or removes states, so those of "
    "the ends, the bonds 0 and L, may differ"
)


def window_of(move: PlacedMove) -> Window:
    """Return the states that a move needs, with the site at which they begin."""
    return Window(move.first, move.before)


def mean_flow(
    row: int, crossings: Sequence[Crossing], probability: Callable[[Window], Coefficient]
) -> Coefficient:
    """Return the mean current of one quantity (`row` of `Process.current_rows`) across the bond
    that these moves cross. It is Σ amount carried · rate · probability that the move is possible.
    """
    return total(
        carried[row] * move.rate * probability(window_of(move))
        for move, carried in crossings
        if row in carried
    )


def reversed_by_symmetry(process: Process, word: Sites) -> set[int]:
    """Return the quantities (indices of `Process.current_rows`) whose currents change sign under
    some symmetry of the process that keeps the conserved quantities of `word`.

    A symmetry renames the states, perhaps with a reflection, and leaves the rates as they are. If
    the conserved quantities fix the stationary state, such a quantity has no current, and its odd
    cumulants vanish. With more than six states, or rates that differ by site, none is sought.
    """
    if not process.is_uniform or len(process.states) > _MOST_RENAMED:
        return set()
    states, found, mirrored = range(len(process.states)), set(), process.mirrored().tables
    for names in permutations(states):

        def renamed(sites: Sites, names: Sites = names) -> Sites:
            return tuple(names[state] for state in sites)

        if process.charge(renamed(word)) != process.charge(word):
            continue
        tables = [{(renamed(u), renamed(v)): x for (u, v), x in t.items()} for t in process.tables]
        with_reflection = all(map(eq, tables, mirrored))
        without_reflection = all(map(eq, tables, process.tables))
        for row, (_, weights) in enumerate(process.current_rows):
            # To add one number to every weight changes no current.
            pairs = [(weights.get(state, 0), weights.get(names[state], 0)) for state in states]
            is_kept = len({old - new for old, new in pairs}) == 1
            is_negated = len({old + new for old, new in pairs}) == 1
            # A reflection takes a bond to another one, which must have the same current.
            are_bonds_alike = process.ring or process.only_carries(row)
            if (with_reflection and is_kept and are_bonds_alike) or (
                without_reflection and is_negated
            ):
                found.add(row)
    return found


def require_bond(bond: int, length: int) -> None:
    """Raise `InputError` if the bond's number is past `length`, the number of the bond after the
    last site.
    """
    if bond > length:
        raise InputError(f"there is no bond {bond}: the last is the one after site {length}")


def stationary_currents(
    chain: Chain,
    bond: int | None,
    probabilities: Callable[[Sequence[Window]], tuple[list[Coefficient], Notes]],
) -> tuple[Currents, Notes]:
    """Return the stationary current of each state and conserved sum across a bond, with notes,
    given a function for the probabilities of local patterns.

    If no bond is given, a ring gets the mean over its bonds. An open chain gets the current of the
    inner bonds if they agree, and otherwise the current of each bond.
    """
    process, length = chain.process, chain.length
    rows = range(len(process.current_rows))
    bonds: Sequence[int]
    if all(map(process.only_carries, rows)):
        bonds = [min(process.width - 1, length) if process.ring else 0]  # the cheapest to sweep
    elif bond is not None:
        bonds = [bond]
    else:
        bonds = range(1 if process.ring else 0, length + 1)
    if len(bonds) > _MANY_BONDS:
        # Listing every bond takes seconds, so first see whether a chain this long is past a limit.
        probabilities([window_of(move) for move, _ in chain.crossings(bonds[0])])
    by_bond = list(map(chain.crossings, bonds))
    windows = list({window_of(move): None for found in by_bond for move, _ in found})
    values, notes = probabilities(windows)
    probability = dict(zip(windows, values, strict=True)).__getitem__

    def at_each_bond(row: int) -> list[Coefficient]:
        # Rounded numbers would only ever come near a current of 0, so those are known beforehand.
        if is_held_back(process, row):
            return [0] * len(bonds)
        if process.only_carries(row):
            return [mean_flow(row, by_bond[0], probability)] * len(bonds)
        return [mean_flow(row, found, probability) for found in by_bond]

    currents: Currents = {row: at_each_bond(row) for row in rows}
    if len(bonds) == 1:
        return currents, notes
    if process.ring:
        return {row: [divide(total(flows), length)] for row, flows in currents.items()}, notes
    inner = {row: flows[1:-1] or flows for row, flows in currents.items()}
    may_differ = (flows for row, flows in inner.items() if not process.only_carries(row))
    if are_equal((flows[0], other) for flows in may_differ for other in flows[1:]):
        notes += (_INNER_BONDS_ONLY,) if length > 1 else ()
        return {row: flows[:1] for row, flows in inner.items()}, notes
    return currents, notes
