"""Sums of a model's matrix products over patterns: a sweep from its start to its contraction."""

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
    """The relations force the total weight of the words to be zero."""


class Plan(NamedTuple):
    """A sweep that is ready to run, and for each pattern the nodes that will hold its sum."""

    sweep: Sweep
    node_sums: list[NodeSum]


class ProductSums:
    """Over the words that have the length and the charge of `word`, but for those `isolated`.

    An isolated word has one state throughout, and no move leaves or enters it. On a ring, words are
    turned to end in the state `anchor`, if there is one.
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
        """One sweep for all the patterns, after its dry run."""
        automaton = Automaton(len(self.word))
        node_sums = [self._node_sum(automaton, pattern) for pattern in patterns]
        for pattern, node_sum in zip(patterns, node_sums, strict=True):
            for word in self.isolated:
                if all(state in (None, word[0]) for state in pattern):
                    node_sum.append(NodeTerm(-1, automaton.fixed(word)))
        return Plan(Sweep(self.model.process, self.action, automaton, self.word), node_sums)

    def totals(self, plan: Plan, kind: Exact) -> list[Coefficient]:
        """The sum for each pattern of the plan. Raises `ZeroWeights` if the first must be zero."""
        scale, matrices = self.action.scaled(kind)
        layer = plan.sweep.run(matrices).last
        contraction = self._contraction(layer, plan.node_sums[0], kind)
        at_nodes = _sums_at_nodes(contraction.covector, layer, kind)
        factor = contraction.scale * scale**plan.sweep.length
        return [exact(factor * _value(node_sum, at_nodes)) for node_sum in plan.node_sums]

    def site_sums(
        self, plan: Plan, kind: Exact, keep_every: int, words: Collection[Sites]
    ) -> list[dict[Sites, Coefficient]]:
        """`BackwardPass.site_sums`, up to a factor that all of them share.

        The plan must have one pattern and no anchor, so that each node counts as 1, or as −1 if it
        takes away an isolated word.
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
        if self.anchor is None:
            return [NodeTerm(1, automaton.fixed(pattern))]
        return automaton.on_ring(pattern, self.anchor, self.word.count(self.anchor))

    def _contraction(self, layer: Layer, node_sum: NodeSum, kind: Exact) -> ScaledCovector:
        """The simplest contraction of the last layer that does not make `node_sum` zero."""
        nodes = {term.node for term in node_sum}
        needed = {cell: vector for cell, vector in layer.items() if cell.node in nodes}
        for contraction in contractions(self.model, self.word, self.action, layer, kind):
            at_nodes = _sums_at_nodes(contraction.covector, needed, kind)
            if not kind.is_zero(_value(node_sum, at_nodes)):
                return contraction
        raise _zero_weights(self.model)


def _sums_at_nodes(covector: Layer, layer: Layer, kind: Exact) -> dict[int, Coefficient]:
    """covector · layer, by node. In the last layer no charge is left, so a node has one cell."""
    return {cell.node: kind.value(dot(covector[cell], vector)) for cell, vector in layer.items()}


def _value(node_sum: NodeSum, at_nodes: dict[int, Coefficient]) -> Coefficient:
    return total(term.multiple * at_nodes.get(term.node, 0) for term in node_sum)


def _zero_weights(model: MatrixAnsatz) -> ZeroWeights:
    # A preset's own trace may be nonzero where the relations alone leave it no room.
    remedy = ""
    if model.process.ring and model.algebra.name == "standard":
        remedy = '; for long rings, give the model algebra = "quadratic" or "DEA"'
    return ZeroWeights(
        "the ansatz says nothing about this sector: its rules force the total weight to be "
        f"zero{remedy}"
    )
