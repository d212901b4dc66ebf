"""A system: how its words are written, and which routes lead to their law."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.notation.configurations import (
    Configuration,
    read_configuration,
    write_configuration,
)
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.weights.currents import Currents, stationary_currents
from tasep_algebra.weights.markov import by_chain
from tasep_algebra.weights.sector import (
    Answer,
    Notes,
    Pattern,
    Question,
    Route,
    Sector,
    StationaryState,
    Window,
)

NO_RATES = "the model has no [rates], so it has no stationary state; a probability needs rates"
_SHORT_RING = 15_000  # words: about the most that the Markov graph is solved for


@dataclass
class Labelling:
    """Numbers for a user's labels, and the direction in which their sites are read."""

    labels: Sequence[str]
    places: Sequence[int]  # where each label sorts
    states: Sequence[str] | None  # that a word could hold; None for any whole number
    direction: int = 1
    notes: Notes = ()

    def numbered(self, sites: Sequence[str]) -> list[int | None]:
        """A site that is no label becomes None."""
        return list(map({label: n for n, label in enumerate(self.labels)}.get, sites))[
            :: self.direction
        ]

    def sites(self, word: Sites) -> list[str]:
        return list(map(self.labels.__getitem__, word[:: self.direction]))

    @cached_property
    def _always_packs(self) -> bool:
        return all(len(label) == 1 for label in self.labels)

    def written(self, word: Sites) -> str:
        if self._always_packs:  # a table may have a million words
            return "".join(map(self.labels.__getitem__, word[:: self.direction]))
        return write_configuration(self.sites(word), self.states)


class System:
    """The system of one model. A family of models may know more routes, and some closed forms."""

    states: Sequence[str] | None
    algebra: Algebra
    digits: int | None  # of each answer; None for exact ones
    has_rates = True  # without, an open chain still has weights, but no probabilities

    def __init__(self, model: MatrixAnsatz, method: str | None, digits: int | None) -> None:
        if not model.states:
            raise InputError("the model is an algebra alone; to weigh words it needs [rates]")
        if method not in (None, "trace", "markov"):
            raise InputError(f"the method {method} is for the paper's model; use trace or markov")
        self.has_rates = any(model.process.tables)
        if not self.has_rates and (model.process.ring or not model.X or method == "markov"):
            raise InputError(NO_RATES)
        model.algebra.require_consistent()
        self.model, self.method, self.digits = model, method, digits
        self.states, self.algebra = model.states, model.algebra

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return Labelling(self.model.states, range(len(self.model.states)), self.states)

    def process(self, word: Sites) -> Process:
        return self.model.process

    def conserved(self, word: Sites) -> Hashable:
        return self.process(word).charge(word)

    def routes(self, sector: Sector, need: Question) -> list[Route]:
        from tasep_algebra.weights import matrix_routes

        model, process, word = self.model, sector.process, sector.start
        chain, listed = (
            Route("markov", by_chain),
            Route("trace", partial(matrix_routes.by_listed_products, model)),
        )
        if self.method == "markov":
            return [chain]
        is_unique = sector.recurrent_word is not None
        swept = Route("trace", partial(matrix_routes.SweptState, model, is_unique))
        # Formal traces may all vanish where those of a representation do not.
        traced = Route("trace", partial(matrix_routes.by_explicit_traces, model))
        explicit = [traced] if process.ring and model.algebra.representation else []
        is_short_ring = process.ring and process.count_like(word, _SHORT_RING) <= _SHORT_RING
        if (
            is_short_ring
            and need.kind not in ("probabilities", "profile")
            and model.contraction.leaves_a_factor_free
        ):
            # These give weights a scale of their own, which the relations of a trace leave free.
            reason = "" if explicit else "the model's algebra fixes a trace only up to a factor"
            routes = [*explicit, chain._replace(reason=reason), swept, listed]
        elif is_unique or not sector.is_small():
            routes = [swept, *explicit, listed, chain]
        else:
            # The sweep would rest on an assumption, and listing a small sector needs none.
            routes = [*explicit, listed, chain, swept]
        return [route for route in routes if self.method in (None, route.method)]

    def read(self, given: Configuration) -> tuple[Sites, Labelling]:
        sites = read_configuration(given, self.states)
        labelling = self.labelling(sites)
        return tuple(labelling.numbered(sites)), labelling  # type: ignore[arg-type]

    def read_start(self, given: Configuration) -> tuple[Sites, Labelling]:
        """For a question about a whole sector, whose word may do no more than give the length."""
        looks_like_a_number = isinstance(given, str) and re.fullmatch("[1-9][0-9]+", given.strip())
        if not looks_like_a_number or not self.is_only_a_length():
            return self.read(given)
        assert self.states is not None
        number = str(given).strip()
        advice = f"a length of {number} is written {self.states[0]}^{{{number}}}"
        try:
            word, labelling = self.read(given)
        except InputError as error:
            raise InputError(f"{error}\n{advice}") from None
        note = f"{number} was read as a word of {len(word)} sites; {advice}"
        return word, replace(labelling, notes=(*labelling.notes, note))

    def is_only_a_length(self) -> bool:
        """Whether a word's states say nothing about its conserved quantities."""
        return self.states is not None and not self.model.process.conserves_numbers

    def ask(
        self, word: Sites, need: Question, question: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, Notes]:
        if not self.has_rates:
            raise InputError(NO_RATES)
        sector = Sector(word, self.process)
        return sector.ask(self.routes(sector, need), question)

    def probabilities(
        self, word: Sites, patterns: Sequence[Pattern]
    ) -> tuple[list[Coefficient], Notes]:
        """The probability of each pattern."""
        (Z, *totals), _, notes = self.ask(
            word, Question("probabilities"), lambda law: law.totals(patterns)
        )
        return [divide(value, Z) for value in totals], notes

    def profile(self, word: Sites, first: int | None) -> tuple[list[list[Coefficient]], Notes]:
        """The probability of each state at each site, given the state of the first site if any."""
        sites, _, notes = self.ask(word, Question("profile"), lambda law: law.profile(first))
        return sites, notes

    def currents(self, word: Sites, bond: int | None) -> tuple[Currents, Notes]:
        def probabilities(windows: Sequence[Window]) -> tuple[list[Coefficient], Notes]:
            values, _, notes = self.ask(
                word, Question("probabilities"), lambda law: law.window_probabilities(windows)
            )
            return values, notes

        return stationary_currents(self.process(word), len(word), bond, probabilities)
