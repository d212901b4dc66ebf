"""Find the phases of an open chain by replacing its matrices, far from the ends, by numbers x_s.

For swaps at the rates w and scalar hats h, the bulk relations become

    (w_rs − w_sr) x_r x_s = h_r x_s − h_s x_r.

So x_s = h_s/(v_s + t), for speeds with v_r − v_s = w_rs − w_sr and for any t.

With C = Σ x_s, the currents are h_s/C and the densities x_s/C. Between the two poles where every
x_s is positive, C(t) is convex. Its minimum is the phase of maximal current. The relations of the
left end hold at one t, which competes if it lies above the minimum; those of the right end at
another, which competes if it lies below. Of those that compete, the larger C wins.

**Where that is a proof.** Call D the states with h > 0 and E the others. Let no E overtake a D, let
the left end only turn Es into Ds, and the right end only Ds into Es. Then each DE is a positive sum
of that D and that E, and 1 − zC = (1 − Σ u_D D)(1 − Σ u_E E), where the u(z) solve a positive,
irreducible and aperiodic system. So they share one nearest singularity, a square root, and

    1/Z(z) = (1 − Σ u_E x_E(t_left)) (1 − Σ u_D x_D(t_right)).

At one t the two factors multiply to 1 − zC(t), and each is monotonic in t. So the first vanishes
where z = 1/C(t_left) if that point competes, and the second likewise; and the square root is at the
minimum of C. With a fugacity for each state the same holds, and that gives the densities.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cmp_to_key
from itertools import combinations
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.scalars.calculus import derivative, replaced
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.regions import Claim, positive_at, region_of
from tasep_algebra.observables.phases.roots import Root, T, factors_in_T, roots_between
from tasep_algebra.observables.phases.values import (
    HIGH,
    LOW,
    MAXIMAL,
    Candidate,
    Diagram,
    NotCovered,
    has_certain_brackets,
    hats_by_row,
    scalar_hats,
)

_REVERSED = (
    "an end does not feed or drain the chain in the direction of the bias, as with a reversed bias "
    "or a closed end; the current then vanishes as L grows, and that is not covered"
)
_NO_BIAS = (
    "the bulk has no bias, as at q = 1; the current then falls as 1/L and the profile is in "
    "general linear, with no bulk density"
)


class _Curve(NamedTuple):
    """The commuting numbers x_s = hats[s]/(speeds[s] + T) that solve the bulk relations in place of
    the matrix of each state s, for any value of a free parameter T.

    speeds[r] − speeds[s] is the net rate at which r overtakes s. Every x_s is positive for T
    between `low` and `high`.
    """

    hats: Sequence[Coefficient]
    speeds: Sequence[Coefficient]
    forward: Sequence[int]  # the states whose currents are positive
    backward: Sequence[int]
    low: Coefficient  # the poles between which every x is positive
    high: Coefficient

    @property
    def x(self) -> list[Coefficient]:
        """The number that replaces the matrix of each state in the bulk relations, as a function of
        their solution's free parameter T.
        """
        return [divide(h, v + parameter(T)) for h, v in zip(self.hats, self.speeds, strict=True)]


class _End(NamedTuple):
    """The value `point` of the free parameter T at which the commuting solution of the bulk
    relations also obeys the relations of one end of the chain, with the condition for that end to
    limit the current.
    """

    point: Root  # where its relations hold
    excess: Coefficient  # a polynomial in T, positive at the minimum of C if this end competes
    parameters: Sequence[str]


def by_bulk_curve(model: MatrixAnsatz) -> tuple[Diagram, Domain]:
    """Return the phase diagram of a chain whose moves are swaps and whose hats are numbers, with
    the domain of parameters that it assumes. Raise `NotCovered` for any other chain, or if the
    method fails.

    The matrices are replaced by commuting numbers, and the extremal current principle picks the
    phase.
    """
    process, hats = model.process, scalar_hats(model)
    if not all(hats) or any(after != before[::-1] for before, after in process.bulk):
        raise NotCovered
    curve, domain = _oriented(model, hats, _speeds(process))
    is_proved = _is_one_way(process, curve) and has_certain_brackets(model)
    source = (
        "the nearest singularity of Z(z) decides each phase"
        if is_proved
        else "the phases come from the rules with commuting letters, by the extremal current "
        "principle"
    )
    return Diagram(list(_candidates(process, curve, domain)), source, is_proved), domain


def _speeds(process: Process) -> list[Coefficient]:
    """Return a speed v_s for each state s, such that v_r − v_s is the net rate at which r overtakes
    s: the rate of rs → sr minus that of sr → rs.

    Raise `NotCovered` if there are no such speeds, or if the bulk has no bias.
    """

    def bias(s: int, t: int) -> Coefficient:
        return process.bulk.get(((s, t), (t, s)), 0) - process.bulk.get(((t, s), (s, t)), 0)

    states = range(len(process.states))
    speeds = [bias(s, 0) for s in states]
    if any(bias(s, t) != speeds[s] - speeds[t] for s, t in combinations(states, 2)):
        raise NotCovered("the rules have no curve of commuting solutions with every state in it")
    if not any(speeds):
        raise NotCovered(_NO_BIAS)
    return speeds


def _oriented(
    model: MatrixAnsatz, hats: Sequence[Coefficient], speeds: Sequence[Coefficient]
) -> tuple[_Curve, Domain]:
    """Return the commuting numbers that solve the bulk relations in place of the matrices, and the
    domain of parameters in which they describe a chain that its ends drive along the bias. Raise
    `NotCovered` if none is found.

    speeds[r] − speeds[s] is the net rate at which r overtakes s. Hats are fixed only up to a
    factor, whose sign is chosen so that the faster states have the positive currents.
    """
    signs = Domain(model.process, model.algebra.symbols)
    for last in (1, -1):
        with suppress(NotCovered):
            scaled = [divide(last * hat, hats[-1]) for hat in hats]
            forward = [s for s, hat in enumerate(scaled) if signs.sign(hat) > 0]
            backward = [s for s in range(len(hats)) if s not in forward]
            gaps = [speeds[s] - speeds[t] for s in forward for t in backward]
            domain = Domain(model.process, signs.names, [*signs.assumed, *gaps])
            curve = _between_poles(scaled, speeds, forward, backward, domain)
            if _is_driven(model.process, curve):
                return curve, domain
    raise NotCovered(_REVERSED)


def _between_poles(
    hats: Sequence[Coefficient],
    speeds: Sequence[Coefficient],
    forward: Sequence[int],
    backward: Sequence[int],
    domain: Domain,
) -> _Curve:
    """Return the commuting solution x_s = hats[s]/(speeds[s] + T) of the bulk relations, with the
    two poles in its free parameter T between which the number x_s of every state s is positive.

    `forward` and `backward` are the states with positive and negative currents. `NotCovered` is
    raised if either is empty.
    """
    if not forward or not backward:
        raise NotCovered

    def compared(s: int, t: int) -> int:
        return domain.sign(speeds[s] - speeds[t])

    key = cmp_to_key(compared)
    low, high = -speeds[min(forward, key=key)], -speeds[max(backward, key=key)]
    return _Curve(hats, speeds, forward, backward, low, high)


def _is_driven(process: Process, curve: _Curve) -> bool:
    """Return whether both ends drive the chain along its bias.

    Of the states that flow towards an end, the slowest would otherwise fill the chain from there.
    That end must have a move that turns such a state into one that flows away from it.
    """
    assert process.ends is not None
    ends = zip(process.ends, (curve.high, curve.low), (curve.forward, curve.backward), strict=True)
    return all(
        any(curve.speeds[old] == -pole and new in wanted for (old,), (new,) in moves)
        for moves, pole, wanted in ends
    )


def _is_one_way(process: Process, curve: _Curve) -> bool:
    """Return whether all motion follows the bias, as in the TASEP.

    A state is forward if its current is positive, and otherwise backward. No backward state may
    overtake a forward state. The left end may only turn backward states into forward states, and
    the right end only do the reverse.
    """
    assert process.ends is not None
    D, E, (left, right) = curve.forward, curve.backward, process.ends
    return (
        not any(s in E and t in D for (s, t), _ in process.bulk)
        and all(old in E and new in D for (old,), (new,) in left)
        and all(old in D and new in E for (old,), (new,) in right)
    )


def _end(moves: Moves, direction: int, curve: _Curve, domain: Domain) -> _End:
    """Find the value of the free parameter T at which the commuting solution of the bulk relations
    also obeys the relations of the end with these moves.

    The direction is 1 at the left end, and −1 at the right. `NotCovered` is raised unless one value
    is singled out, at which the end drives the chain along its bias.
    """
    x, residuals = curve.x, [-direction * hat for hat in curve.hats]
    for ((old,), (new,)), rate in moves.items():
        residuals[new] += rate * x[old]
        residuals[old] -= rate * x[old]
    first, *others = (factors_in_T(residual) for residual in residuals if residual)
    common = [factor for factor in first if all(factor in other for other in others)]
    # A lone rational point may lie past the far pole. Then the end is too fast to compete.
    points = [Root(factor) for factor in common]
    if len(points) != 1 or points[0].rational is None:
        points = roots_between(prod(common), curve.low, curve.high, domain)
    if len(points) != 1:
        raise NotCovered("the relations of an end do not single out one point of the bulk's curve")
    (point,), near = points, curve.high if direction > 0 else curve.low
    if point.rational is not None and domain.sign(near - point.rational) != direction:
        raise NotCovered(_REVERSED)
    excess = -domain.sign(replaced(point.polynomial, T, near)) * point.polynomial
    return _End(point, excess, parameters_in(moves.values()))


def _candidates(process: Process, curve: _Curve, domain: Domain) -> Iterator[Candidate]:
    """Yield the phase that the left end controls, the phase that the right end controls and the
    phase of maximal current, each unless its region is evidently empty.
    """
    assert process.ends is not None
    C = total(curve.x)
    minima = roots_between(derivative(C, T), curve.low, curve.high, domain)
    if len(minima) != 1:
        raise NotCovered("the point of maximal current was not found on the bulk's curve")
    left = _end(process.ends[0], 1, curve, domain)
    right = _end(process.ends[1], -1, curve, domain)

    def competes(end: _End, sign: int = 1) -> Claim:
        """Return the condition for this end to beat the phase of maximal current, or with `sign` −1
        to lose to it.
        """
        return positive_at(sign * end.excess, {T: minima[0]}, domain, end.parameters)

    def phase(name: str, point: Root, conditions: list[list[Claim]]) -> list[Candidate]:
        """Return a list with the phase at this value of T, or an empty list if its conditions
        evidently never hold.
        """
        if (region := region_of(conditions, domain)) is None:
            return []
        hats = hats_by_row(process, curve.hats)
        currents = [None if hat is None else point.at(divide(hat, C)) for hat in hats]
        return [Candidate(name, region, currents, [point.at(divide(x, C)) for x in curve.x])]

    slope, points = _chord_slope(curve), {"~left": left.point, "~right": right.point}
    sides = (left, right, 1, curve.backward), (right, left, -1, curve.forward)
    for name, (own, other, sign, beyond) in zip(_names(process, curve), sides, strict=True):
        wins = [positive_at(sign * slope, points, domain, own.parameters)]
        # Past a single pole the slope keeps its sign. Past several it says nothing.
        has_one_pole = len({curve.speeds[s] for s in beyond}) == 1
        if not has_one_pole or competes(other, -1) is True:
            wins.insert(0, competes(other, -1))
        # With two poles in all, the slope is linear, and whatever beats a competitor competes.
        is_implied = len(set(curve.speeds)) == 2 and competes(other) is True
        yield from phase(name, own.point, [wins] if is_implied else [wins, [competes(own)]])
    yield from phase(MAXIMAL, minima[0], [[competes(left, -1)], [competes(right, -1)]])


def _chord_slope(curve: _Curve) -> Coefficient:
    """Return a polynomial in a and b with the sign of (C(a) − C(b))/(a − b), for a and b between
    the poles of C(T), the sum of the commuting numbers that solve the bulk relations.

    The unknowns a and b stand for the values of the free parameter T at the left and the right end.
    """
    a, b = parameter("~left"), parameter("~right")
    pairs = zip(curve.hats, curve.speeds, strict=True)
    slope = total(divide(-hat, (v + a) * (v + b)) for hat, v in pairs)
    return slope * prod((v + a) * (v + b) for v in set(curve.speeds))


def _names(process: Process, curve: _Curve) -> tuple[str, str]:
    """Return the names of the phases that the left and the right end control, such as low density
    and high density.
    """
    hole = [process.hole]
    if hole == curve.backward:
        return LOW, HIGH
    return (HIGH, LOW) if hole == curve.forward else ("left end", "right end")
