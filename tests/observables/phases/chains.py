"""Open chains from the literature, with parameters, and ways to test a phase at a point."""

from fractions import Fraction

import sympy

from tasep_algebra import Model, currents, density, presentation


def from_rates(bulk, left, right, parameters=()):
    algebra = presentation(["M"], [], list(parameters))
    return Model(algebra, bulk, left={"rates": left}, right={"rates": right})


def asep(p, q, alpha, beta, gamma=0, delta=0, parameters=()):
    bulk = {"1 0 -> 0 1": p, "0 1 -> 1 0": q}
    left, right = {"0 -> 1": alpha, "1 -> 0": gamma}, {"1 -> 0": beta, "0 -> 1": delta}
    return from_rates(bulk, left, right, parameters)


def speeds(velocities, alpha, beta, parameters=()):
    """Karimipour's model, in which a faster particle overtakes. The mean speed is 1."""
    v = dict(enumerate(map(Fraction, velocities), 1))
    bulk = {f"{i} 0 -> 0 {i}": v[i] for i in v}
    bulk |= {f"{j} {i} -> {i} {j}": v[j] - v[i] for j in v for i in range(1, j)}
    left = {f"0 -> {i}": f"({alpha}) ({v[i] / len(v)})" for i in v}
    right = {f"{i} -> 0": f"({beta}) + ({v[i] - 1})" for i in v}
    return from_rates(bulk, left, right, parameters)


def bridge(alpha, parameters=(), hop=1):
    """Evans, Foster, Godrèche and Mukamel's two charges, which leave as fast as they hop."""
    bulk = {"1 0 -> 0 1": hop, "0 2 -> 2 0": hop, "1 2 -> 2 1": 1}
    left, right = {"0 -> 1": alpha, "2 -> 0": hop}, {"0 -> 2": alpha, "1 -> 0": hop}
    return from_rates(bulk, left, right, parameters)


def coagulation(d, parameters=()):
    """With the one open end at which it has matrices of size 2."""
    bulk = {"0 1 -> 1 0": 2, "1 0 -> 0 1": "1/2", "1 1 -> 1 0": 2, "1 1 -> 0 1": "1/2"}
    bulk |= {"0 1 -> 1 1": f"2 ({d})", "1 0 -> 1 1": f"({d})/2"}
    return from_rates(bulk, {"0 -> 1": 5, "1 -> 0": f"5/({d}) + 3/2"}, {}, parameters)


def at(formula, point):
    return formula.subs({sympy.Symbol(name): sympy.Rational(x) for name, x in point.items()})


def phase_at(found, point):
    """There must be just one."""
    (phase,) = (x for x in found if all(at(condition, point) for condition in x.where))
    return phase


def distance_from_sweep(phase, point, model, length):
    """The largest error of a current or a density, in the middle of the chain."""
    word, middle = f"0^{{{length}}}", length // 2
    flows = currents(word, bond=middle, model=model, method="trace", digits=12)
    site = density(word, model=model, method="trace", digits=12)[middle].probabilities
    pairs = (phase.current, flows), (phase.density, site)
    return max(abs(float(at(x[s], point)) - float(y[s])) for x, y in pairs for s in model.states)
