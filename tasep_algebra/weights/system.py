"""A system: how its words are written, and which routes lead to their law."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial

from tasep_algebra.algebra.coefficients import Coefficient, divide, exact
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.models.uniqueness import is_proved_unique
from tasep_algebra.notation.configurations import (
    Configuration,
    read_configuration,
    write_configuration,
)
from tasep_algebra.weights.markov import by_chain
from tasep_algebra.weights.sector import Law, Need, Pattern, Route, Sector, Value

Notes = tuple[str, ...]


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

    def written(self, word: Sites) -> str:
        return write_configuration(self.sites(word), self.states)


class System:
    """The system of one model. A family of models may know more routes, and some closed forms."""

    states: Sequence[str] | None
    algebra: Algebra

    def __init__(self, model: MatrixAnsatz, method: str | None) -> None:
        if not model.states:
            raise InputError("the model is an algebra alone; to weigh words it needs [rates]")
        if method not in (None, "trace", "markov"):
            raise InputError(f"the method {method} is for the paper's model; use trace or markov")
        if not model.process.bulk and model.process.ring:
            raise InputError("the model has no [rates], so it has no stationary state")
        model.algebra.require_consistent()
        self.model, self.method, self.states, self.algebra = (
            model,
            method,
            model.states,
            model.algebra,
        )

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return Labelling(self.model.states, range(len(self.model.states)), self.states)

    def process(self, word: Sites) -> Process:
        return self.model.process

    def conserved(self, word: Sites) -> Hashable:
        return self.process(word).charge(word)

    def routes(self, sector: Sector, need: Need) -> list[Route]:
        from tasep_algebra.weights.matrix_routes import SweptLaw, by_listed_products

        routes = [
            Route("trace", partial(by_listed_products, self.model)),
            Route("markov", by_chain),
        ]
        if self.model.X and not sector.process.ring and self.method != "markov":
            is_unique = is_proved_unique(sector.process, sector.start)
            # Where the sweep would rest on an assumption, listing a small sector needs none.
            place = 0 if is_unique or not sector.is_small() else len(routes)
            routes.insert(place, Route("trace", partial(SweptLaw, self.model, is_unique)))
        return [route for route in routes if self.method in (None, route.method)]

    def read(self, given: Configuration) -> tuple[Sites, Labelling]:
        sites = read_configuration(given, self.states)
        labelling = self.labelling(sites)
        return tuple(labelling.numbered(sites)), labelling  # type: ignore[arg-type]

    def ask(
        self, word: Sites, need: Need, question: Callable[[Law], Value]
    ) -> tuple[Value, str, Notes]:
        sector = Sector(word, self.process)
        return sector.ask(self.routes(sector, need), question)

    def chances(self, word: Sites, patterns: Sequence[Pattern]) -> tuple[list[Coefficient], Notes]:
        """The probability of each pattern."""
        (Z, *totals), _, notes = self.ask(word, Need("chances"), lambda law: law.totals(patterns))
        return [divide(value, Z) for value in totals], notes

    def currents(self, word: Sites) -> tuple[dict[int, Coefficient], Notes]:
        """The net flow of each state across the first bond."""
        process = self.process(word)
        if len(word) < 2:
            raise InputError("a current needs a bond, so at least two sites")
        if any(after != before[::-1] for before, after in process.bulk):
            raise InputError("currents are defined only if every move exchanges two states")
        chances, notes = self.chances(word, [before for before, _ in process.bulk])
        flows: dict[int, Coefficient] = dict.fromkeys(range(len(process.states)), 0)
        for (((s, t), _), rate), chance in zip(process.bulk.items(), chances, strict=True):
            flows[s], flows[t] = exact(flows[s] + rate * chance), exact(flows[t] - rate * chance)
        return flows, notes
