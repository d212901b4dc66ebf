"""Sums of a model's matrix products over patterns, closed by a trace or by ⟨W|…|V⟩."""

from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.representations.contraction import Contraction
from tasep_algebra.representations.modules import Module
from tasep_algebra.rewriting.rules import Word, order
from tasep_algebra.scalars.balls import Ball, Uncertain, to_arb
from tasep_algebra.scalars.coefficients import Coefficient, exact, primitive, total
from tasep_algebra.weights.sector import Pattern
from tasep_algebra.weights.sweep.automaton import Automaton, NodeSum, NodeTerm
from tasep_algebra.weights.sweep.bands import Action
from tasep_algebra.weights.sweep.layers import Layer, Sweep, dot


class ZeroWeights(InputError):
    """The relations force the total weight of the words to be zero."""


class Exact:
    """The numbers of a sweep: integers or polynomials, which need no gcd."""

    def numbers(self, values: Sequence[Any]) -> tuple[Coefficient, list[Any]]:
        """A common factor, and the values without it."""
        nonzero = list(filter(None, values))
        scale, whole = primitive(nonzero) if nonzero else (1, [])
        numbers = iter(whole)
        return scale, [next(numbers) if value else 0 for value in values]

    def value(self, number: Any) -> Any:
        return number

    def is_zero(self, value: Any) -> bool:
        return not value


class Integers(Exact):
    """FLINT's, which are faster than Python's when long, but do not mix with parameters."""

    def numbers(self, values: Sequence[Any]) -> tuple[Coefficient, list[Any]]:
        from flint import fmpz

        scale, whole = super().numbers(values)
        return scale, list(map(fmpz, whole))

    def value(self, number: Any) -> Any:
        return int(number)


class Rounded(Exact):
    """Balls, at FLINT's current precision."""

    def numbers(self, values: Sequence[Any]) -> tuple[Coefficient, list[Any]]:
        if not values:
            return 1, []
        # The first value is likely to recur, and a factor of 1 costs nothing.
        scale = values[0] if isinstance(values[0], int | Fraction) and values[0] else 1
        unit = to_arb(scale)
        return scale, [to_arb(value) / unit if value else 0 for value in values]

    def value(self, number: Any) -> Any:
        return number if type(number) is int else Ball(number)

    def is_zero(self, value: Any) -> bool:
        ball = to_arb(value)
        if ball.contains(0) and not ball.is_zero():
            raise Uncertain
        return bool(ball.is_zero())


class ProductSums:
    """Over the words that have the length and the charge of `word`, but for those `isolated`.

    On a ring, words are turned to end in the state `anchor`, if there is one.
    """

    def __init__(
        self,
        model: MatrixAnsatz,
        contraction: Contraction,
        module: Module,
        word: Sites,
        anchor: int | None = None,
        isolated: Sequence[Sites] = (),
    ) -> None:
        self.model, self.contraction, self.word, self.anchor = model, contraction, word, anchor
        self.action, self.isolated = Action(module, model.matrices), isolated

    def plan(self, patterns: Sequence[Pattern]) -> tuple[Sweep, list[NodeSum]]:
        automaton, anchor = Automaton(len(self.word)), self.anchor
        node_sums: list[NodeSum] = [
            [NodeTerm(1, automaton.fixed(pattern))]
            if anchor is None
            else automaton.on_ring(pattern, anchor, self.word.count(anchor))
            for pattern in patterns
        ]
        for (pattern, node_sum), word in product(
            zip(patterns, node_sums, strict=True), self.isolated
        ):
            if all(state in (None, word[0]) for state in pattern):
                node_sum.append(NodeTerm(-1, automaton.fixed(word)))
        return Sweep(self.model.process, self.action, automaton, self.word), node_sums

    def totals(self, sweep: Sweep, node_sums: list[NodeSum], kind: Exact) -> list[Coefficient]:
        """The sum for each reading. The first must not be zero."""
        scale, numbers = kind.numbers(self.action.factors())
        layer = sweep.run(self.action.bands(numbers, scale))[0]
        factor, closing = self._closing(layer, node_sums[0], kind)
        sums = {cell[0]: kind.value(dot(closing[cell], vector)) for cell, vector in layer.items()}
        factor = factor * scale**sweep.length
        return [exact(factor * total(x * sums.get(node, 0) for x, node in r)) for r in node_sums]

    def site_sums(
        self, sweep: Sweep, node_sum: NodeSum, kind: Exact, keep: int, words: Collection[Sites]
    ) -> list[dict[Sites, Any]]:
        """`Sweep.site_sums`, up to a factor that all of them share."""
        scale, numbers = kind.numbers(self.action.factors())
        bands = self.action.bands(numbers, scale)
        layer, kept = sweep.run(bands, keep)
        closing, signs = self._closing(layer, node_sum, kind)[1], {node: x for x, node in node_sum}
        for cell in (cell for cell in closing if signs[cell[0]] < 0):
            closing[cell] = {n: (a, [-x for x in xs]) for n, (a, xs) in closing[cell].items()}
        sites = sweep.site_sums(bands, kept, closing, words)
        return [{word: kind.value(x) for word, x in sums.items()} for sums in sites]

    def _closing(self, layer: Layer, node_sum: NodeSum, kind: Exact) -> tuple[Coefficient, Layer]:
        """A common factor, and the trace or the bracket as a covector on the last layer.

        Any form will do that does not make the reading zero. So the simplest unit that counts is
        taken as 1, and all others as 0.
        """
        spans = [(n, span) for vector in layer.values() for n, span in vector.items()]
        places = {(n, start + k) for n, (start, numbers) in spans for k in range(len(numbers))}
        tensors = {place: self.action.tensor(*place) for place in sorted(places)}
        words = {word for tensor in tensors.values() for word in tensor}
        forms: dict[Word, Any] = {}
        found = self.contraction.forms(
            self.action.module, words, degree(self.model, self.word), self._most
        )
        found.tabulate(words, forms, kind.value(kind.numbers([1])[1][0]))
        units = {u for tensor in tensors.values() for u in product(*(forms[w] for w in tensor))}
        cells = [(x, cell) for cell in layer for x, node in node_sum if cell[0] == node]
        for unit in sorted(units, key=lambda unit: list(map(order, unit))):
            slots = (zip(tensor, unit, strict=True) for tensor in tensors.values())
            factor, values = kind.numbers([prod(forms[w].get(u, 0) for w, u in t) for t in slots])
            value = dict(zip(tensors, values, strict=True))
            closing = {
                cell: {
                    n: (a, [value[n, a + k] for k in range(len(x))]) for n, (a, x) in vector.items()
                }
                for cell, vector in layer.items()
            }
            if not kind.is_zero(total(x * kind.value(dot(closing[c], layer[c])) for x, c in cells)):
                return factor, closing
        # A preset's own trace may be nonzero where the relations alone leave it no room.
        remedy = ""
        if self.model.process.ring and self.model.algebra.name == "standard":
            remedy = '; for long rings, give the model algebra = "quadratic" or "DEA"'
        raise ZeroWeights(
            "the ansatz says nothing about this sector: its rules force the total weight to be "
            f"zero{remedy}"
        )

    @cached_property
    def _most(self) -> dict[Word, int]:
        """For each letter, how often a slot of a product can hold it before any rule is applied."""
        module, model, counts = self.action.module, self.model, Counter(self.word)

        def most(letter: Word, elements: Any) -> int:
            words = {word for x in elements for _, slots in x.words() for word in slots}
            images = (image for word in words for image, _ in module.translated(((word, 1),)))
            return max((image.count(letter) for image in images), default=0)

        X, fixed = model.matrices, model.process.conserved_states
        others = [x for state, x in enumerate(X) if state not in fixed]
        free_sites = len(self.word) - sum(counts[state] for state in fixed)
        return {
            g: sum(counts[s] * most(g, [X[s]]) for s in fixed)
            + free_sites * most(g, others)
            + most(g, model.hat.values())
            for g in module.letters
        }


def degree(model: MatrixAnsatz, word: Sites) -> int:
    """The longest words in the proof of stationarity, which has a hat in place of matrices."""
    return (len(word) - 1) * max(x.degree for x in model.matrices) + model.degree
