"""A sector, and the routes to its law. A question goes to one route after another."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any, Literal, NamedTuple, TypeVar

from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.limits import computation, limit
from tasep_algebra.models.process import NoUniqueState, Process, Sites, rotations, transition_graph
from tasep_algebra.models.uniqueness import recurrent_word
from tasep_algebra.scalars.coefficients import Coefficient, divide, total

Pattern = Sequence[int | None]  # states from the first site on; None is any
Orbit = tuple[list[Sites], Coefficient]  # rotations of a word that share this weight
Notes = tuple[str, ...]
Answer = TypeVar("Answer")

_VAST = 20_000  # words


class Window(NamedTuple):
    """These states at neighbouring sites. On a ring they may run on past the last site."""

    first: int  # the site, from 0
    states: Sites

    def as_pattern(self, length: int) -> Pattern:
        inside = length - self.first
        around = self.states[inside:]
        return *around, *[None] * (self.first - len(around)), *self.states[:inside]


class StationaryState:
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
        for words, weight in self.support():
            for site, state in enumerate(pattern):
                words = words if state is None else [w for w in words if w[site] == state]
            terms.append(weight * len(words))
        return total(terms)

    def window_probabilities(self, windows: Sequence[Window]) -> list[Coefficient]:
        length = len(self.sector.start)
        Z, *totals = self.totals([window.as_pattern(length) for window in windows])
        return [divide(value, Z) for value in totals]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """The probability of each state at each site, given the state of the first site if any."""
        terms: list[list[list[Coefficient]]] = [
            [[] for _ in self.sector.process.states] for _ in self.sector.start
        ]
        for words, weight in self.support():
            for word in (word for word in words if first in (None, word[0])):
                for site, state in enumerate(word):
                    terms[site][state].append(weight)
        if not (Z := total(chain(*terms[0]))):
            raise NoUniqueState("the state that the profile is seen from never occurs at site 1")
        return [[divide(total(weights), Z) for weights in site] for site in terms]

    def support(self) -> Iterable[Orbit]:
        """At least the words whose weight is not zero."""
        return self.orbits()[1]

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
    law: Callable[[Sector], StationaryState]
    advice: str = ""  # for when it is past the limit
    reason: str = ""  # for taking it first, if that needs saying


class Question(NamedTuple):
    """What is going to be asked, which decides what each route would cost."""

    kind: Literal["weights", "table", "classes", "probabilities", "profile"]
    words: int = 1


class Sector:
    """The words that `start` can reach. Routes share what is found out about them."""

    def __init__(self, start: Sites, process: Callable[[Sites], Process]) -> None:
        self.start, self._process = start, process
        self._graphs: dict[Sites, Any] = {}  # by the word that they start from

    @cached_property
    def process(self) -> Process:
        """Made only if a route wants it, since the paper's has N² moves."""
        return self._process(self.start)

    @cached_property
    def recurrent_word(self) -> Sites | None:
        """A word of the closed class, if it is proved that the conserved quantities fix that."""
        return recurrent_word(self.process, self.start)

    @cached_property
    def _listed_from(self) -> Sites:
        """A chain that fills up has a vast sector, but a closed class that is listed at once."""
        is_vast = self.process.count_like(self.start, _VAST) > _VAST
        return (is_vast and self.recurrent_word) or self.start

    def _graph_from(self, word: Sites) -> Any:
        if word not in self._graphs:
            try:
                self._graphs[word] = transition_graph(self.process, [word])
            except LimitError as error:
                self._graphs[word] = error  # so that the next route does not try again
        if isinstance(self._graphs[word], LimitError):
            raise self._graphs[word]
        return self._graphs[word]

    @property
    def graph(self) -> Any:
        """Of the whole sector."""
        return self._graph_from(self.start)

    @property
    def final_graph(self) -> Any:
        """Of a part of the sector that holds its closed classes."""
        return self._graph_from(self._listed_from)

    def shares_its_law(self, word: Sites) -> bool:
        """Whether a word with the same conserved quantities is known to end in the same class."""
        if self._listed_from == self.start:
            return word in self.graph
        return word not in self.process.isolated(word)

    def is_small(self) -> bool:
        """Whether listing its closed class takes a moment."""
        word = self._listed_from
        with suppress(LimitError), computation(steps=limit("steps") // 20):
            self._graphs[word] = transition_graph(self.process, [word])
        return word in self._graphs

    def ask(
        self, routes: Iterable[Route], question: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, tuple[str, ...]]:
        """The answer by the first route that gives one, with that route's method and notes."""
        obstacles: list[tuple[str, InputError | LimitError]] = []
        for method, make_law, advice, reason in routes:
            try:
                with computation(advice, steps=limit("steps")):
                    law = make_law(self)
                    answer = question(law)
            except NoUniqueState:
                raise
            except (InputError, LimitError) as obstacle:
                obstacles.append((method, obstacle))
                continue
            if obstacles and method == "markov":
                past_limit = isinstance(obstacles[0][1], LimitError)
                reason = (
                    "the matrix product was past a limit" if past_limit else str(obstacles[0][1])
                )
            notes = (f"the weights come from the Markov graph, because {reason}",) if reason else ()
            return answer, method, law.assumed + notes
        by_method = dict(reversed(obstacles))
        chain_error = by_method.pop("markov", None)
        method, error = next(
            ((m, by_method[m]) for m, _ in obstacles if m in by_method), obstacles[0]
        )
        if isinstance(error, LimitError):
            raise error
        if chain_error and by_method:
            raise type(chain_error)(f"{error}; and the Markov graph: {chain_error}")
        raise InputError(f"the method {method} does not apply: {error}")
