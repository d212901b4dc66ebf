"""A sector, and the routes to its law. A question goes to one route after another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

from tasep_algebra.algebra.coefficients import Coefficient, total
from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.limits import computation, limit
from tasep_algebra.models.process import NoUniqueLaw, Process, Sites, rotations, transition_graph

Pattern = Sequence[int | None]  # states from the first site on; None is any
Orbit = tuple[list[Sites], Coefficient]  # rotations of a word that share this weight
Value = TypeVar("Value")


class Law:
    """The stationary state of a sector, as one route finds it.

    A subclass gives `normalization` and `weight`, or else replaces `totals`.
    """

    normalization: Coefficient
    assumed: tuple[str, ...] = ()

    def __init__(self, sector: Sector) -> None:
        self.sector = sector

    def covers(self, word: Sites) -> bool:
        """Whether a word with the same conserved quantities has this law too."""
        return True

    def weight(self, word: Sites) -> Coefficient:
        raise NotImplementedError

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """The normalization, and then the weight of the words that start with each pattern."""
        return [self.normalization, *map(self._total, patterns)]

    def _total(self, pattern: Any) -> Coefficient:
        if len(pattern) == len(self.sector.start) and None not in pattern:
            return self.weight(tuple(pattern))
        terms = []
        for words, weight in self.orbits()[1]:
            for site, state in enumerate(pattern):
                words = words if state is None else [w for w in words if w[site] == state]
            terms.append(weight * len(words))
        return total(terms)

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        """The normalization, and the whole sector."""
        words = sorted(self.sector.graph)
        normalization, *values = self.totals(words)
        weights = dict(zip(words, values, strict=True))
        turned: Callable[[Sites], list[Sites]] = (
            rotations if self.sector.process.ring else lambda w: [w]
        )
        alike = (
            ([w for w in turned(word) if weights.get(w) == x], x) for word, x in weights.items()
        )
        return normalization, ((same, x) for same, x in alike if same[0] == min(same))


class Route(NamedTuple):
    """`law` raises an InputError that says why, if the route does not apply to the sector."""

    method: str
    law: Callable[[Sector], Law]
    advice: str = ""  # for when it is past the limit


class Need(NamedTuple):
    """What is going to be asked, which decides what each route would cost."""

    kind: Literal["weights", "table", "classes", "chances"]
    words: int = 1


class Sector:
    """The words that `start` can reach. Routes share what is found out about them."""

    def __init__(self, start: Sites, process: Callable[[Sites], Process]) -> None:
        self.start, self._process = start, process
        self._graph: Any = None

    @cached_property
    def process(self) -> Process:
        """Made only if a route wants it, since the paper's has N² moves."""
        return self._process(self.start)

    @property
    def graph(self) -> Any:
        if self._graph is None:
            try:
                self._graph = transition_graph(self.process, [self.start])
            except LimitError as error:
                self._graph = error  # so that the next route does not try again
        if isinstance(self._graph, LimitError):
            raise self._graph
        return self._graph

    def is_small(self) -> bool:
        """Whether listing it takes a moment."""
        with suppress(LimitError), computation(steps=limit("steps") // 20):
            self._graph = transition_graph(self.process, [self.start])
        return self._graph is not None

    def ask(
        self, routes: Iterable[Route], question: Callable[[Law], Value]
    ) -> tuple[Value, str, tuple[str, ...]]:
        """The answer by the first route that gives one, with that route's method and notes."""
        obstacles: list[InputError | LimitError] = []
        for method, make_law, advice in routes:
            try:
                with computation(advice, steps=limit("steps")):
                    law = make_law(self)
                    answer = question(law)
            except NoUniqueLaw:
                raise
            except (InputError, LimitError) as obstacle:
                obstacles.append(obstacle)
                continue
            if method != "markov" or not obstacles:
                return answer, method, law.assumed
            past_limit = isinstance(obstacles[0], LimitError)
            why = "the matrix product was past a limit" if past_limit else obstacles[0]
            return answer, method, (f"the weights come from the Markov graph, because {why}",)
        first = obstacles[0]
        if isinstance(first, LimitError):
            raise first
        if len(obstacles) > 1 and method == "markov":
            raise type(obstacles[-1])(f"{first}; and the Markov graph: {obstacles[-1]}")
        raise InputError(f"the method {method} does not apply: {first}")
