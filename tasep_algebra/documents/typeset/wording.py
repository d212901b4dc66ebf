"""What a document may say of an algebra's weights, and the reasons that it gives for them."""

from functools import singledispatch
from typing import NamedTuple

from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra


class Wording(NamedTuple):
    """The phrases about stationary weights that depend on whether the matrices are finite or are
    defined by relations.
    """

    of_traces: str  # the proviso in "the traces are stationary on a ring"
    on_a_ring: str  # what the hat relations show
    on_a_chain: str
    for_a_trace: str  # the reason beside its value
    for_a_bracket: str


BY_FOCK = "by the Fock representation"
_CONVERGING = ", wherever they converge"


@singledispatch
def wording(algebra: Algebra) -> Wording:
    """Return the phrases with which a document states and justifies the weights in this algebra."""
    return Wording(
        _CONVERGING,
        f"the traces are stationary on a ring{_CONVERGING}",
        "the weights are stationary, in any representation of these rules",
        BY_FOCK if algebra.representation else "by Tr(ab) = Tr(ba) and the rules",
        "by the boundary relations",
    )


@wording.register
def _(algebra: FiniteMatrices) -> Wording:
    """Return the phrases for finite matrices, whose traces need no proviso about convergence."""
    stationary = "the weights are stationary"
    return Wording("", stationary, stationary, "evaluate", "evaluate")
