"""A system: how its words are written, and which routes lead to their law."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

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

    def __init__(self, model: MatrixAnsatz, method: str | None, digits: int | None) -> None:
        if not model.states:
            raise InputError("the model is an algebra alone; to weigh words it needs [rates]")
        if method not in (None, "trace", "markov"):
            raise InputError(f"the method {method} is for the paper's model; use trace or markov")
        if not model.process.bulk and model.process.ring:
            raise InputError("the model has no [rates], so it has no stationary state")
        model.algebra.require_consistent()
        self.model, self.method, self.digits = model, method, digits
        self.states, self.algebra = model.states, model.algebra

    def labelling(self, sites: Sequence[str]) -> Labelling:
        return Labelling(self.model.states, range(len(self.model.states)), self.states)

    def process(self, word: Sites) -> Process:
        return self.model.process

    def conserved(self, word: Sites) -> Hashable:
        return self.process(word).charge(word)

    def routes(self, sector: Sector, need: Need) -> list[Route]:
        from tasep_algebra.weights import matrix_routes

        model, process, word = self.model, sector.process, sector.start
        chain, listed = (
            Route("markov", by_chain),
            Route("trace", partial(matrix_routes.by_listed_products, model)),
        )
        if self.method == "markov":
            return [chain]
        is_unique = is_proved_unique(process, word)
        swept = Route("trace", partial(matrix_routes.SweptLaw, model, is_unique))
        # Formal traces may all vanish where those of a representation do not.
        traced = Route("trace", partial(matrix_routes.by_explicit_traces, model))
        explicit = [traced] if process.ring and model.algebra.representation else []
        is_short_ring = process.ring and process.count_like(word, _SHORT_RING) <= _SHORT_RING
        if is_short_ring and need.kind not in ("chances", "profile") and not model.dimension:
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

    def ask(
        self, word: Sites, need: Need, question: Callable[[Law], Value]
    ) -> tuple[Value, str, Notes]:
        sector = Sector(word, self.process)
        return sector.ask(self.routes(sector, need), question)

    def chances(self, word: Sites, patterns: Sequence[Pattern]) -> tuple[list[Coefficient], Notes]:
        """The probability of each pattern."""
        (Z, *totals), _, notes = self.ask(word, Need("chances"), lambda law: law.totals(patterns))
        return [divide(value, Z) for value in totals], notes

    def profile(self, word: Sites, first: int | None) -> tuple[list[list[Coefficient]], Notes]:
        """The probability of each state at each site, given the state of the first site if any."""
        sites, _, notes = self.ask(word, Need("profile"), lambda law: law.profile(first))
        return sites, notes

    def currents(self, word: Sites) -> tuple[dict[int, Coefficient], Notes]:
        """The net flow of each state across a bond: the first that no move of an end crosses."""
        process, length = self.process(word), len(word)
        bond = process.width - 1
        if length < (shortest := process.width if process.ring else 2 * bond):
            needs = "a bond, so at least two" if shortest == 2 else f"at least {shortest}"
            raise InputError(f"a current needs {needs} sites")
        if any(sorted(after) != sorted(before) for before, after in process.bulk):
            raise InputError("currents are defined only if every move exchanges states")
        crossing = [(move, cut) for move in process.bulk for cut in range(1, len(move[0]))]
        patterns = [(None,) * (bond - cut) * (not process.ring) + m[0] for m, cut in crossing]
        distinct = list(dict.fromkeys(patterns))
        chances, notes = self.chances(word, distinct)
        flows: dict[int, Coefficient] = dict.fromkeys(range(len(process.states)), 0)
        for ((before, after), cut), pattern in zip(crossing, patterns, strict=True):
            flow = process.bulk[before, after] * chances[distinct.index(pattern)]
            for state in flows:
                if moved := before[:cut].count(state) - after[:cut].count(state):
                    flows[state] = exact(flows[state] + moved * flow)
        # What cannot cross an end has no current. Rounded numbers would only ever come near 0.
        for end, state in product(process.ends or (), flows):
            if all(before.count(state) == after.count(state) for before, after in end):
                flows[state] = 0
        return flows, notes
