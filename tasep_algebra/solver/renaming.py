"""Recognize the paper's process under other names of the states, and in another unit of time."""

from itertools import combinations
from typing import NamedTuple

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.solver.attempts import Attempt
from tasep_algebra.solver.presentation import fresh_names
from tasep_algebra.solver.short_systems import ShortSystems

SPACE = "the paper's hierarchy"


class Renaming(NamedTuple):
    """The labels, the unit of time and the backward rate q that turn a model into the multispecies
    exclusion process of Evans, Ferrari and Mallick.
    """

    labels: list[int]  # the paper's, by state
    forward: Coefficient  # the rate that the paper has as 1
    q: Coefficient


def renaming(short: ShortSystems) -> Renaming | None:
    """Return how a model maps onto the multispecies process of Evans, Ferrari and Mallick, or None
    if it does not. Equal forward and backward rates give None too.
    """
    process, states = short.process, range(len(short.process.states))
    if not process.ring or len(states) < 2:
        return None
    ranking = sorted(states, key=short.drift.__getitem__, reverse=True)
    s, t = ranking[:2]
    forward, backward = (process.bulk.get(move, 0) for move in (((s, t), (t, s)), ((t, s), (s, t))))
    pairs = list(combinations(ranking, 2))
    expected = {(p, p[::-1]): forward for p in pairs} | {(p[::-1], p): backward for p in pairs}
    if forward == backward or dict(process.bulk) != {m: x for m, x in expected.items() if x}:
        return None
    labels = [(ranking.index(state) + 1) % len(states) for state in states]
    return Renaming(labels, forward, divide(backward, forward))


def by_hierarchy(rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    """Try the matrices of Evans, Ferrari and Mallick as the ansatz, which succeeds if the rates are
    those of their multispecies process under other names.
    """
    if (found := renaming(short)) is None:
        return Attempt(SPACE, "the rates are not that process")
    labels, forward, q = found
    base, parameters = preset_algebra("quadratic", q), rates.algebra.parameters
    own = [*base.generators, *base.abbreviations]
    names, relations = fresh_names(own, parameters), base.relations.values()
    if names == own and parameters.get("q", q) == q:
        algebra = base.restated(relations, parameters)
    else:
        algebra = Algebra("custom", names[:3], relations, parameters=parameters)
    level = Ansatz.of(paper_hierarchy(base), len(labels) - 1)
    X, hat = (
        ByState(
            {
                state: Element(algebra, factor * elements[K].scale, elements[K].node)
                for state, K in zip(rates.states, labels, strict=True)
            }
        )
        for factor, elements in ((1, level.X), (forward, level.hat))
    )
    ratio = " if backward hops are slower than forward ones," * (q != 0 and bool(algebra.symbols))
    outcome = f"the traces are positive for every length,{ratio} where every state occurs"
    return Attempt(SPACE, outcome, MatrixAnsatz(rates.process, algebra, X, hat, name=rates.name))
