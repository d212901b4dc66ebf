"""How long a process may take to forget its start, judged from its size and its rates alone."""

import math
from statistics import median

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Moves, Process
from tasep_algebra.stationary.simulation.tables import as_float

_SITES_SAMPLED = 9
# The gap of the TASEP on a half-filled ring is 6.5 L^(−3/2) (Gwa and Spohn).
_DRIVEN_GAP = 6.5


def typical_rate(chain: Chain) -> float:
    """Return the median, over a few sites, of the largest rate of the bulk at a site.

    If that is 0, the largest rate anywhere on the chain stands in for it, or 1 if there is none.
    """
    fastest = [max(map(as_float, moves.values()), default=0.0) for moves in _sampled(chain)]
    return median(fastest) or max(map(as_float, chain.rates), default=1.0)


def ample_time(chain: Chain) -> float:
    """Return a generous estimate of the relaxation time: a shock can diffuse through the system in
    it, and the slowest move can refill the system.
    """
    slowest = min(map(as_float, chain.rates), default=1.0)
    return 2 * chain.length**2 / typical_rate(chain) + 20 * chain.length / slowest


def least_time(chain: Chain) -> float:
    """Return a low estimate of the relaxation time. A shorter run cannot be trusted."""
    return median(_least_time(chain.process, moves, chain.length) for moves in _sampled(chain))


def _sampled(chain: Chain) -> list[Moves]:
    """Return the rates of the bulk at a few evenly spaced sites, or once if they are uniform."""
    count = 1 if chain.process.is_uniform else _SITES_SAMPLED
    sites = {chain.length * n // count for n in range(count)}
    return [chain.bulk_rates_at(site) for site in sorted(sites)]


def _least_time(process: Process, moves: Moves, length: int) -> float:
    """Return a low estimate of the relaxation time of L = `length` sites, if every site had these
    moves and rates.

    A number that the bulk conserves relaxes only by being carried through the system: in a time L²
    by diffusion, and if it is driven, in L^(3/2) round a ring and at least L along a chain.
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
