"""Weights in a user's model: by its matrices if they are shown to be right, else by its chain."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product, takewhile
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient, primitive, total
from tasep_algebra.algebra.element import Element, add
from tasep_algebra.algebra.representation import trace
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation, require
from tasep_algebra.models.model import Model
from tasep_algebra.progress import track
from tasep_algebra.proof.hat_search import find_hats
from tasep_algebra.proof.verification import verify
from tasep_algebra.weights.markov import (
    is_stationary,
    model_dynamics,
    recurrent_words,
    ring_weights,
    stationary,
    transition_graph,
)
from tasep_algebra.weights.routes import check_method
from tasep_algebra.weights.sectors import Ring, least_rotation, rotations


class ModelSector:
    """The words that one word can reach on a ring, or all words of its length on an open chain.

    `method` is "trace" (the matrix product, with or without boundaries) or "markov".
    """

    @computation()
    def __init__(self, model: Model, start: Ring, method: str | None) -> None:
        check_method(method)
        if method not in (None, "trace", "markov"):
            raise InputError(f"the method {method} is for the paper's model; use trace or markov")
        model.algebra.require_consistent()
        self.model, self.start, self.dynamics = model, start, model_dynamics(model)
        self.notes: list[str] = []
        self.method = "trace"
        self._prefixes: list[tuple[int | None, Element]] = []
        self._table: dict[Ring, Coefficient] | None = None
        if method != "markov":
            try:
                self.normalization = self._by_matrices()
                return
            except InputError as obstacle:
                if method == "trace":
                    raise InputError(f"the method trace does not apply: {obstacle}") from None
                self.notes.append(f"the weights come from the Markov graph, because {obstacle}")
        self.method, self._table = "markov", self._by_chain()
        self.normalization = total(self._table.values())

    @cached_property
    def graph(self) -> Any:
        return transition_graph(self.start, self.dynamics)

    @cached_property
    def _factors(self) -> dict[int | None, Element]:
        X = [self.model.X[state] for state in self.model.states]
        return {None: add(X), **dict(enumerate(X))}

    def product(self, pattern: Sequence[int | None]) -> Element:
        """The matrices along the sites, with their sum wherever the pattern has None."""
        # Words come in order, so most of the last one's partial products serve again.
        kept = self._prefixes
        shared = takewhile(lambda pair: pair[0][0] == pair[1], zip(kept, pattern, strict=False))
        del kept[len(list(shared)) :]
        for site in pattern[len(kept) :]:
            factor = self._factors[site]
            kept.append((site, kept[-1][1] * factor if kept else factor))
        return kept[-1][1]

    def _by_matrices(self) -> Coefficient:
        """The normalization. Raises an InputError that says why the matrices cannot be used."""
        if not self.model.X:
            raise InputError("the model has no matrices")
        if self.model.boundaries is not None:
            self._require_proof()
            normalization = self.model.boundary_value(self.product([None] * len(self.start)))
        else:
            if self.model.algebra.q is None:
                raise InputError("the model's algebra gives no trace")
            least = {word: least_rotation(word) for word in recurrent_words(self.graph)}
            classes = track(sorted(set(least.values())), "Tracing")
            traces = {word: trace(self.product(word)) for word in classes}
            table = {word: traces[representative] for word, representative in least.items()}
            # The balance equations are a complete check here, whatever the hats may be.
            if not is_stationary(self.graph, table):
                raise InputError("the traces of the matrices are not stationary")
            self._table, normalization = table, total(table.values())
        if not normalization:
            raise InputError("the matrices give every word the total weight zero")
        return normalization

    def _require_proof(self) -> None:
        """An open chain may be too long to check word by word, so it needs hats."""
        if not (self.model.hat and verify(self.model)) and not find_hats(self.model):
            raise InputError("no hats are known that prove the matrices")

    def _by_chain(self) -> dict[Ring, Coefficient]:
        words = recurrent_words(self.graph)
        if self.dynamics.ring and set(rotations(words[0])) <= set(words):
            classes = ring_weights(words[0], self.dynamics)
            weights = primitive([classes[least_rotation(word)] for word in words])[1]
            return dict(zip(words, weights, strict=True))
        return stationary(self.graph)

    @computation()
    def weight(self, word: Ring) -> Coefficient:
        return self.pattern_weight(word) if self._table is None else self._table.get(word, 0)

    def covers(self, word: Ring) -> bool:
        """Whether `word` has the same stationary state as the word that this was made for."""
        return len(word) == len(self.start) and (self._table is None or word in self._table)

    @computation()
    def pattern_weight(self, pattern: Sequence[int | None]) -> Coefficient:
        """The total weight of the words that start with a pattern."""
        if self._table is None:
            padded = [*pattern, *[None] * (len(self.start) - len(pattern))]
            return self.model.boundary_value(self.product(padded))
        return total(
            weight
            for word, weight in self._table.items()
            if all(site in (None, state) for site, state in zip(pattern, word, strict=False))
        )

    @computation()
    def weights(self) -> dict[Ring, Coefficient]:
        """Every word of the sector, in order."""
        if self.dynamics.ring:
            words = sorted(self.graph)
        else:
            require("table", len(self.model.states) ** len(self.start))
            words = list(product(range(len(self.model.states)), repeat=len(self.start)))
        return {word: self.weight(word) for word in track(words, "Weighing")}
