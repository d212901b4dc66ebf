"""How long a process may take to forget its start, judged from its size and its rates alone."""

import math
from statistics import median

from tasep_algebra.models.process import Moves, Process
from tasep_algebra.stationary.simulation.tables import as_float, rate_tables

_SITES_SAMPLED = 9
# The gap of the TASEP on a half-filled ring is 6.5 L^(−3/2) (Gwa and Spohn).
_DRIVEN_GAP = 6.5


def _rates(tables: list[Moves]) -> list[float]:
    return [as_float(rate) for moves in tables for rate in moves.values() if rate]


def typical_rate(process: Process, length: int) -> float:
    """That of the fastest move of the bulk, at a middling site."""
    fastest = [max(_rates([moves]), default=0.0) for moves in _sampled(process, length)]
    return median(fastest) or max(_rates(rate_tables(process, length)), default=1.0)


def ample_time(process: Process, length: int) -> float:
    """Enough for a shock to diffuse through the system, and for the slowest move to refill it."""
    slowest = min(_rates(rate_tables(process, length)), default=1.0)
    return 2 * length**2 / typical_rate(process, length) + 20 * length / slowest


def least_time(process: Process, length: int) -> float:
    """A low estimate of the relaxation time, so that a shorter run cannot be trusted."""
    return median(_least_time(process, moves, length) for moves in _sampled(process, length))


def _sampled(process: Process, length: int) -> list[Moves]:
    if process.is_uniform:
        return [process.bulk]
    sites = {length * n // _SITES_SAMPLED for n in range(_SITES_SAMPLED)}
    return [process.rates_at(site, length) for site in sorted(sites)]


def _least_time(process: Process, moves: Moves, length: int) -> float:
    """A number that the bulk conserves relaxes only by being carried through the system: in a time
    L² by diffusion, and if it is driven, in L^(3/2) round a ring and at least L along a chain.
    """
    rates = {move: as_float(rate) for move, rate in moves.items() if len(move[0]) <= length}
    hops = {move: x for move, x in rates.items() if sorted(move[0]) == sorted(move[1])}
    reactions = {move: x for move, x in rates.items() if move not in hops}
    carrying = math.inf
    if fastest := max(hops.values(), default=0.0):
        steps = length / (max(len(before) for before, _ in hops) - 1 or 1)
        carrying = steps**2 / ((4 if process.ring else 1) * math.pi**2 * fastest)
        drive = max(x - hops.get((old[::-1], new[::-1]), 0) for (old, new), x in hops.items())
        if drive > 0:
            carrying = min(carrying, (steps**1.5 / _DRIVEN_GAP if process.ring else steps) / drive)
    if not reactions:
        return carrying if hops else 0.0
    if hops and Process(process.states, dict.fromkeys(reactions, 1)).conserves_numbers:
        return carrying
    return min(carrying, 1 / sum(reactions.values()))
