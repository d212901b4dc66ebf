"""The divergence conditions of a model, derived from its table of rates."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple, TypeVar

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element, add, sum_products
from tasep_algebra.algebra.rewriting import Combination, collect
from tasep_algebra.doors.model import Model, State
from tasep_algebra.errors import InputError, quoted
from tasep_algebra.limits import computation, spend
from tasep_algebra.paper.level import USE_INDUCTION

Sites = TypeVar("Sites", bound=tuple[State, ...])


class Relation(NamedTuple):
    """The net flow into `states`, as a sum of products of matrices, is a divergence.

    bulk:   Σ flows = X_s X̂_t − X̂_s X_t
    left:   ⟨W| Σ flows = ⟨W| X̂_s
    right:  Σ flows |V⟩ = −X̂_s |V⟩
    """

    place: str
    states: tuple[State, ...]
    flows: tuple[tuple[Coefficient, tuple[State, ...]], ...]

    def hat_terms(self) -> list[tuple[int, State | None, State, State | None]]:
        """The right side, as (sign, matrix before, hat, matrix after)."""
        if self.place == "bulk":
            s, t = self.states
            return [(1, s, t, None), (-1, None, s, t)]
        return [(1 if self.place == "left" else -1, None, self.states[0], None)]


def _relations(
    place: str, rates: Mapping[tuple[Sites, Sites], Coefficient], every: Sequence[Sites]
) -> list[Relation]:
    spend(50 * len(every))
    flows: dict[Sites, list[tuple[Sites, Coefficient]]] = {sites: [] for sites in every}
    for (before, after), rate in rates.items():
        flows[after].insert(0, (before, rate))
        flows[before].append((before, -rate))
    return [
        Relation(place, sites, tuple((value, source) for source, value in collect(terms).items()))
        for sites, terms in flows.items()
    ]


def bulk_relations(model: Model) -> list[Relation]:
    if not model.X:
        raise InputError(
            f"the model {quoted(model.name)} has no [matrices], so it has no relations"
        )
    if not model.rates and len(model.X) > 1:
        raise InputError(f"the model {quoted(model.name)} has no [rates], so nothing moves in it")
    return _relations("bulk", model.rates, list(product(model.states, model.states)))


def boundary_relations(model: Model) -> list[Relation]:
    if model.boundaries is None:
        return []
    ends = {"left": model.boundaries.left, "right": model.boundaries.right}
    return [
        relation
        for place, end in ends.items()
        for relation in _relations(
            place,
            {((s,), (t,)): rate for (s, t), rate in end.rates.items()},
            [(state,) for state in model.states],
        )
    ]


def bulk_residuals(model: Model, relations: Sequence[Relation]) -> list[Element]:
    """Left side minus right side of each relation, in normal form."""
    X, hat = model.X, model.hat
    sums = []
    for relation in relations:
        s, t = relation.states
        flows = [(rate, X[u], X[v]) for rate, (u, v) in relation.flows]
        sums.append([*flows, (-1, X[s], hat[t]), (1, hat[s], X[t])])
    with computation(f"for the paper's matrices {USE_INDUCTION}"):
        return sum_products(sums)


def unreduced_difference(model: Model, relation: Relation) -> Combination:
    """Left side minus right side in the free algebra, for matrices of one slot."""
    X, ends, free = model.X, model.boundaries, model.algebra.free
    products = [(rate, [X[state] for state in states]) for rate, states in relation.flows]
    for sign, before, hat, after in relation.hat_terms():
        factors = [X[before]] if before else []
        products.append((-sign, [*factors, model.hat[hat], *([X[after]] if after else [])]))
    parts = [
        prod((Element(free, x.scale, x.node) for x in factors), start=Element(free, value))
        for value, factors in products
    ]
    bra = ends.bra if ends and relation.place == "left" else ""
    ket = ends.ket if ends and relation.place == "right" else ""
    return tuple((bra + word + ket, value) for value, (word,) in add(parts).widened(1).words())


def boundary_flow(model: Model, relation: Relation) -> Element:
    """The left side of a boundary relation, before ⟨W| or |V⟩ acts on it."""
    flows = [model.X[source] * rate for rate, (source,) in relation.flows]
    return add([Element(model.algebra, 0), *flows]).widened(model.slots)


def boundary_difference(model: Model, relation: Relation) -> Element:
    """`boundary_flow` minus the right side."""
    ((sign, _, state, _),) = relation.hat_terms()
    return boundary_flow(model, relation) - model.hat[state] * sign
