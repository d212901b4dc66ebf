"""Weights in a user's model: by its matrices if they are shown to be right, else by its chain."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from math import prod
from typing import Any, Protocol, TypeVar

from tasep_algebra.algebra.coefficients import Coefficient, primitive, total
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.limits import computation, limit
from tasep_algebra.models.process import NoUniqueLaw, Sites, closed_class, transition_graph
from tasep_algebra.models.uniqueness import check_short_systems, is_proved_unique
from tasep_algebra.paper.counts import least_rotation, rotations
from tasep_algebra.paper.representation import trace
from tasep_algebra.paper.routes import check_method
from tasep_algebra.progress import track
from tasep_algebra.proof.verification import directly, with_found_hats
from tasep_algebra.weights.markov import is_stationary, ring_weights, stationary
from tasep_algebra.weights.products import Products
from tasep_algebra.weights.sweep import Pattern

Answer = TypeVar("Answer")


class Law(Protocol):
    """The stationary state of a sector, as one route finds it."""

    assumed: tuple[str, ...]

    def covers(self, word: Sites) -> bool:
        """Whether this is the law of that word too."""

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """The normalization, and then the weight of the words that start with each pattern."""


class ListedLaw:
    """A weight for each word of the closed class."""

    assumed: tuple[str, ...] = ()

    def __init__(self, weights: Mapping[Sites, Coefficient], graph: Any) -> None:
        self._weights, self._graph = _positive(weights), graph

    def covers(self, word: Sites) -> bool:
        return word in self._graph

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        return list(map(self._total, [(), *patterns]))

    def _total(self, pattern: Pattern) -> Coefficient:
        if tuple(pattern) in self._graph:
            return self._weights.get(tuple(pattern), 0)
        return total(
            weight
            for word, weight in self._weights.items()
            if all(site in (None, state) for site, state in zip(pattern, word, strict=False))
        )


class SweptLaw:
    """Proved matrices, on the words that share the charge of the first one."""

    def __init__(self, sector: ModelSector) -> None:
        self._products = Products(_proved(sector.model), sector.start)
        self.assumed: tuple[str, ...] = ()
        if not sector.is_proved_unique:
            try:
                longest = check_short_systems(sector.process, sector.start)
            except NoUniqueLaw:
                raise InputError(
                    "the conserved quantities do not fix the closed class, so the matrices could "
                    "mix several"
                ) from None
            if longest < len(sector.start):
                self.assumed = (
                    "this assumes that the sector is irreducible, in that the words with these "
                    "conserved quantities hold only one closed class; that was checked on short "
                    f"systems of up to {longest} sites, and is not proved for this one",
                )

    def covers(self, word: Sites) -> bool:
        charge = self._products.process.charge
        return charge(word) == charge(self._products.word)

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        return list(_positive(dict(enumerate(self._products.totals([(), *patterns])))).values())


def _positive(weights: Mapping[Any, Coefficient]) -> Mapping[Any, Coefficient]:
    """Matrices may give a sector the factor −1."""
    first = next(iter(weights.values()))
    if isinstance(first, RationalFunction) or first > 0:
        return weights
    return {key: -weight for key, weight in weights.items()}


@lru_cache(maxsize=4)
def _proved(model: Model) -> Model:
    """The model with hats that prove its matrices: its own, or some that a search finds."""
    if model.hat and directly(model, model):
        return model
    solved = with_found_hats(model)[0]
    if solved is None or not directly(solved, solved):
        raise InputError("no hats are known that prove the matrices")
    return solved


def _by_listed_matrices(sector: ModelSector) -> Law:
    """The balance equations are a complete check here, whatever the hats may be."""
    model, words = sector.model, closed_class(sector.graph)
    if sector.process.ring:
        if model.algebra.q is None:
            raise InputError("the model's algebra gives no trace")
        X = [model.X[state] for state in model.states]
        least = {word: least_rotation(word) for word in words}
        traces = {
            word: trace(prod((X[state] for state in word[1:]), start=X[word[0]]))
            for word in track(sorted(set(least.values())), "Tracing")
        }
        weights = {word: traces[least[word]] for word in words}
    else:
        weights = dict(zip(words, Products(model, words[0]).totals(words), strict=True))
    if not is_stationary(sector.graph, weights):
        raise InputError("the products of the matrices are not stationary")
    if not any(weights.values()):
        raise InputError("the ansatz says nothing about this sector: every weight in it is zero")
    return ListedLaw(weights, sector.graph)


def _by_chain(sector: ModelSector) -> Law:
    words = closed_class(sector.graph)
    if not sector.process.ring or not set(rotations(words[0])) <= set(words):
        return ListedLaw(stationary(sector.graph), sector.graph)
    classes = ring_weights(words[0], sector.process)
    weights = primitive([classes[least_rotation(word)] for word in words])[1]
    return ListedLaw(dict(zip(words, weights, strict=True)), sector.graph)


class ModelSector:
    """The words that one word can reach, and the routes to their law."""

    def __init__(self, model: Model, start: Sites, method: str | None) -> None:
        check_method(method)
        if method not in (None, "trace", "markov"):
            raise InputError(f"the method {method} is for the paper's model; use trace or markov")
        if not model.rates and model.boundaries is None:
            raise InputError("the model has no [rates], so it has no stationary state")
        model.algebra.require_consistent()
        self.model, self.process, self.start, self.asked = model, model.process, start, method
        self._graph: Any = None

    @property
    def graph(self) -> Any:
        if isinstance(self._graph, LimitError):
            raise self._graph
        if self._graph is None:
            try:
                self._graph = transition_graph(self.process, [self.start])
            except LimitError as error:
                self._graph = error
                raise
        return self._graph

    @cached_property
    def is_proved_unique(self) -> bool:
        return is_proved_unique(self.process, self.start)

    def _is_small(self) -> bool:
        try:
            with computation(steps=limit("steps") // 20):
                self._graph = transition_graph(self.process, [self.start])
        except LimitError:
            return False
        return True

    def _routes(self) -> Sequence[tuple[str, Callable[[ModelSector], Law]]]:
        listed = [("trace", _by_listed_matrices), ("markov", _by_chain)]
        if self.process.ring or not self.model.X or self.asked == "markov":
            return listed
        # Where the sweep would rest on an assumption, listing a small sector needs none.
        if self.is_proved_unique or not self._is_small():
            return [("trace", SweptLaw), *listed]
        return [*listed, ("trace", SweptLaw)]

    def ask(self, question: Callable[[Law], Answer]) -> tuple[Answer, str, tuple[str, ...]]:
        """The answer by the first route that gives one, with that route's method and notes."""
        obstacles: list[InputError | LimitError] = []
        for method, route in self._routes():
            if self.asked not in (None, method):
                continue
            try:
                if method == "trace" and not self.model.X:
                    raise InputError("the model has no matrices")
                with computation(steps=limit("steps")):
                    law = route(self)
                    answer = question(law)
            except NoUniqueLaw:
                raise
            except (InputError, LimitError) as obstacle:
                obstacles.append(obstacle)
                continue
            notes = law.assumed
            if method == "markov" and obstacles:
                why = str(obstacles[0])
                if isinstance(obstacles[0], LimitError):
                    why = "the matrix product was past a limit"
                notes += (f"the weights come from the Markov graph, because {why}",)
            return answer, method, notes
        raise self._failure(obstacles)

    def _failure(self, obstacles: list[InputError | LimitError]) -> InputError | LimitError:
        first = obstacles[0]
        stop = next((error for error in obstacles if isinstance(error, LimitError)), None)
        if stop is first or self.asked == "markov":
            return first
        if self.asked:
            return InputError(f"the method {self.asked} does not apply: {first}")
        return LimitError(f"{first}; and the Markov graph {stop}") if stop else obstacles[-1]
