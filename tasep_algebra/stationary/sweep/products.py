"""Sums of a model's matrix products over the configurations that match patterns. This module runs a
whole transfer-matrix contraction (a sweep), from the patterns to the numbers.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.representations.modules import Module
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, total
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.sweep.action import Action
from tasep_algebra.stationary.sweep.arithmetic import Exact
from tasep_algebra.stationary.sweep.automaton import Automaton, NodeSum, NodeTerm
from tasep_algebra.stationary.sweep.backward import BackwardPass
from tasep_algebra.stationary.sweep.contracting import ScaledCovector, contractions
from tasep_algebra.stationary.sweep.layers import Layer, Sweep
from tasep_algebra.stationary.sweep.vectors import dot, negated
from tasep_algebra.support.errors import InputError


class ZeroWeights(InputError):
    """The error that the algebra's relations force the total weight of the configurations to be
    zero.
    """


class Plan(NamedTuple):
    """A transfer-matrix contraction that is ready to run, and for each pattern the nodes of the
    automaton that will hold its sum.
    """

    sweep: Sweep
    node_sums: list[NodeSum]


class ProductSums:
    """Sums of matrix products over the configurations that have the length and the conserved
    quantities of `word`, except those that are `isolated`.

    An isolated configuration has one state throughout, and no move leaves or enters it. On a ring,
    configurations are rotated to end in the state `anchor`, if there is one.
    """

    def __init__(
        self,
        model: MatrixAnsatz,
        modules: Sequence[Module],
        word: Sites,
        anchor: int | None = None,
        isolated: Sequence[Sites] = (),
    ) -> None:
        self.model, self.word, self.anchor, self.isolated = model, word, anchor, isolated
        self.action = Action(modules, model.matrices)

    def plan(self, patterns: Sequence[Pattern]) -> Plan:
        """Prepare one transfer-matrix contraction that serves all the patterns, and count its cost
        in a dry run.
        """
        automaton = Automaton(len(self.word))
        node_sums = [self._node_sum(automaton, pattern) for pattern in patterns]
        for pattern, node_sum in zip(patterns, node_sums, strict=True):
            for word in self.isolated:
                if all(state in (None, word[0]) for state in pattern):
                    node_sum.append(NodeTerm(-1, automaton.fixed(word)))
        return Plan(Sweep(self.model.process, self.action, automaton, self.word), node_sums)

    def totals(self, plan: Plan, kind: Exact) -> list[Coefficient]:
        """Run the planned transfer-matrix contraction, and return the total weight of each of its
        patterns, with no normalization put first. Raise `ZeroWeights` if the relations force the
        first total to be zero.
        """
        scale, matrices = self.action.scaled(kind)
        layer = plan.sweep.run(matrices).last
        contraction = self._contraction(layer, plan.node_sums[0], kind)
        at_nodes = _sums_at_nodes(contraction.covector, layer, kind)
        factor = contraction.scale * scale**plan.sweep.length
        return [exact(factor * _value(node_sum, at_nodes)) for node_sum in plan.node_sums]

    def site_sums(
        self, plan: Plan, kind: Exact, keep_every: int, words: Collection[Sites]
    ) -> list[dict[Sites, Coefficient]]:
        """Return, for each site, the total weight of each state there and of each of the short
        `words` that ends there, up to one common factor.

        The plan must have one pattern, and must not rotate the configurations of a ring. Then each
        of its partial sums counts once, or is subtracted if it is that of a configuration that no
        move enters or leaves.
        """
        (node_sum,) = plan.node_sums
        matrices = self.action.scaled(kind).matrices
        forward = plan.sweep.run(matrices, keep_every)
        covector = self._contraction(forward.last, node_sum, kind).covector
        signs = {term.node: term.multiple for term in node_sum}
        signed = {
            cell: negated(part) if signs[cell.node] < 0 else part for cell, part in covector.items()
        }
        sites = BackwardPass(plan.sweep, matrices, forward.kept).site_sums(signed, words)
        return [{word: kind.value(number) for word, number in sums.items()} for sums in sites]

    def _node_sum(self, automaton: Automaton, pattern: Pattern) -> NodeSum:
        """Add the pattern to the automaton, and return the combination of nodes that gives its
        total weight.
        """
        if self.anchor is None:
            return [NodeTerm(1, automaton.fixed(pattern))]
        return automaton.on_ring(pattern, self.anchor, self.word.count(self.anchor))

    def _contraction(self, layer: Layer, node_sum: NodeSum, kind: Exact) -> ScaledCovector:
        """Return the simplest choice of the trace or of ⟨W|…|V⟩, as a row vector for the final
        vectors `layer`, with which the total weight `node_sum` is not zero. Raise `ZeroWeights` if
        there is none.
        """
        nodes = {term.node for term in node_sum}
        needed = {cell: vector for cell, vector in layer.items() if cell.node in nodes}
        for contraction in contractions(self.model, self.word, self.action, layer, kind):
            at_nodes = _sums_at_nodes(contraction.covector, needed, kind)
            if not kind.is_zero(_value(node_sum, at_nodes)):
                return contraction
        raise _zero_weights(self.model)


def _sums_at_nodes(covector: Layer, layer: Layer, kind: Exact) -> dict[int, Coefficient]:
    """Return the total weight that has arrived at each node of the automaton that matches the
    patterns, by applying the trace or ⟨W|…|V⟩, `covector`, to the final vectors `layer`.

    No conserved quantity is left to be placed by then, so a node has one vector.
    """
    return {cell.node: kind.value(dot(covector[cell], vector)) for cell, vector in layer.items()}


def _value(node_sum: NodeSum, at_nodes: dict[int, Coefficient]) -> Coefficient:
    """Return the total weight of one pattern, as its linear combination of the weights at the
    automaton's nodes.
    """
    return total(term.multiple * at_nodes.get(term.node, 0) for term in node_sum)


def _zero_weights(model: MatrixAnsatz) -> ZeroWeights:
    """Return the error which says that the relations force the total weight to be zero, with a
    remedy if one is known.
    """
    # A preset's own trace may be nonzero where the relations alone leave it no room.
    remedy = ""
    if model.process.ring and model.algebra.name == "standard":
        remedy = '; for long rings, give the model algebra = "quadratic" or "DEA"'
    return ZeroWeights(
        "the ansatz says nothing about this sector: its rules force the total weight to be "
        f"zero{remedy}"
    )
