"""The matrix product: a weight as a trace, for any q."""

from functools import cache
from itertools import combinations

from tasep_algebra.algebra.representations.fock import word_trace
from tasep_algebra.algebra.representations.fock_letters import MIDDLE
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, power
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.arithmetic import contract
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.weights.counters import closed_paths
from tasep_algebra.paper.weights.counts import counts_of, line_sizes
from tasep_algebra.support.limits import computation
from tasep_algebra.support.progress import track


def trace_factor(word: Sites, q: Coefficient) -> Coefficient:
    """Return Π (1 − q^(m_j − m_i)) over i < j, which turns a configuration's trace into its weight.

    Here m_k is the number of particles of species 1..k. The weight is the probability times the
    number of multiline queues.
    """
    factor: Coefficient = 1
    for smaller, larger in combinations(line_sizes(counts_of(word)), 2):
        factor = factor * (1 - power(q, larger - smaller))
    return factor


def matrix_product(word: Sites, q: Coefficient) -> Element:
    """Return the product of the matrices of Evans, Ferrari and Mallick along a configuration."""
    X = Ansatz(max(word), q).X
    product = X[word[0]]
    for label in track(word[1:], "Multiplying the matrices"):
        product = product * X[label]
    return product


@computation()
def trace_weight(word: Sites, q: Coefficient) -> Coefficient:
    """Return the weight of a configuration from the trace of its matrix product. The weight is the
    probability times Z, the number of multiline queues.

    For a backward rate q ≥ 1, where the sum diverges, the trace is continued as a rational
    function.
    """
    if 0 not in word:
        # With no holes the last species acts as one, and Z is the same, since C(L, L) = 1.
        N = max(word)
        word = tuple(label % N for label in word)
    if q == 0:
        return closed_paths(word)
    if q == 1:
        general = trace_weight(word, parameter("q"))
        return at(general, {"q": 1})
    product = matrix_product(word, q)
    # No species is skipped, so a term with no A in one slot is off the diagonal in another.
    value = contract(product.node, cache(lambda w: word_trace(w, q) if MIDDLE in w else 0))
    return exact(product.scale * value * trace_factor(word, q))
