"""A system: a process, the way its configurations are written, and the methods (routes) that find
its stationary states.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple, cast

from tasep_algebra.algebra.notation.configurations import Configuration, read_configuration
from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.balls import asking_for, is_near_zero, remembered, to_digits
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.models.chain import Chain, is_held_back
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.stationary.choice import Answer, Question, Route, first_answer
from tasep_algebra.stationary.currents import Currents, reversed_by_symmetry, stationary_currents
from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.states import Notes, StationaryState, Window
from tasep_algebra.support.errors import InputError

_NO_SCALE = (
    "the weight and the normalization have no exact scale at this size, so only the probability "
    "is given"
)


class Weighed(NamedTuple):
    """The weight, the normalization and the probability of one configuration, with the method that
    gave them.

    Without rates, a configuration has only a weight. After a numerical (sparse) solve, it has only
    a probability. What is missing is None.
    """

    weight: Quantity | None
    normalization: Quantity | None
    probability: Quantity | None
    method: str
    notes: Notes


class System(ABC):
    """A process together with the methods (routes) that can find its stationary states. It answers
    questions about weights, profiles and currents.

    Every question goes to the routes, unless a subclass can first reduce it to a smaller question.
    """

    states: Sequence[str] | None  # that a word could hold; None for any whole number
    algebra: Algebra

    def __init__(self, routes: Iterable[Route], method: str | None, digits: int | None) -> None:
        """Keep the routes that serve this kind of system. If `method` is None the best route is
        taken, and if `digits` is None the answers are exact.
        """
        self.catalogue = tuple(routes)
        self.routes = [route for route in self.catalogue if isinstance(self, route.serves)]
        self.method, self.digits = method, digits

    @abstractmethod
    def labelling(self, sites: Sequence[str]) -> Labelling:
        """Return the numbering of the states for a configuration that is written with these
        labels.
        """

    @abstractmethod
    def process(self, word: Sites) -> Process:
        """Return the process that acts on this configuration."""

    @abstractmethod
    def conserved(self, word: Sites) -> Hashable:
        """Return the conserved quantities of a configuration, which every configuration that it can
        reach shares.
        """

    def read(self, given: Configuration) -> tuple[Sites, Labelling]:
        """Read a user's configuration, and return it as numbers of states, with the labelling that
        translates them back.
        """
        sites = read_configuration(given, self.states)
        labelling = self.labelling(sites)
        return cast(Sites, tuple(labelling.numbered(sites))), labelling

    @property
    def telling_length(self) -> int:
        """The number of sites below which a system may not feel all of the rates, and so be no
        guide to long systems.
        """
        return 0

    def read_start(self, given: Configuration) -> tuple[Sites, Labelling]:
        """Read a configuration that serves only as the start of the process, and may do no more
        than give the length. Return it as numbers of states, with the labelling that translates
        them back.
        """
        return self.read(given)

    def ask(
        self, word: Sites, question: Question, ask: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, Notes]:
        """Find the stationary state that a configuration leads to, by the best method for the
        question, and apply `ask` to it. Return the answer, the name of the method and the notes.
        """
        sector = remembered((self, word), lambda: Sector(word, self.process))
        offers = [
            (route, offer)
            for route in self.routes
            if self.method in (None, route.method) and question.kind in route.answers
            for offer in route.offers(self, sector, question)
        ]
        if not offers:
            raise InputError(f"the method {self.method} does not apply to this question")
        with asking_for(self.digits):
            return first_answer(offers, ask)

    def weigh(self, words: Sequence[Sites]) -> dict[Sites, Weighed]:
        """Return the weight and the probability of the first configuration, and of each of the
        others that has the same stationary state.
        """

        def totals(state: StationaryState) -> tuple[list[Sites], bool, list[Coefficient]]:
            covered = list(filter(state.covers, words))
            return covered, state.has_a_scale, state.totals(covered)

        def compute() -> tuple[list[Coefficient], tuple[list[Sites], bool, str, Notes]]:
            question = Question("weights", len(words))
            (covered, is_scaled, (Z, *weights)), method, notes = self.ask(
                words[0], question, totals
            )
            values = [Z, *weights, *(divide(x, Z) for x in weights)]
            return values, (covered, is_scaled, method, notes)

        (Z, *values), (covered, is_scaled, method, notes) = to_digits(self.digits, compute)
        weights, probabilities = values[: len(covered)], values[len(covered) :]
        if not is_scaled:
            return {
                word: Weighed(None, None, probability, method, (*notes, _NO_SCALE))
                for word, probability in zip(covered, probabilities, strict=True)
            }
        return {
            word: Weighed(weight, Z, probability, method, notes)
            for word, weight, probability in zip(covered, weights, probabilities, strict=True)
        }

    def probabilities(
        self, word: Sites, patterns: Sequence[Pattern]
    ) -> tuple[list[Coefficient], Notes]:
        """Return the probability that the first sites show each pattern, in the stationary state
        that `word` leads to, and the notes. None in a pattern stands for any state.
        """
        question = Question("probabilities", patterns=patterns)
        (Z, *totals), _, notes = self.ask(word, question, lambda state: state.totals(patterns))
        return [divide(value, Z) for value in totals], notes

    def profile(self, word: Sites, first: int | None) -> tuple[list[list[Coefficient]], Notes]:
        """Return the probability of each state at each site, and the notes. Unless `first` is None,
        the first site is given to hold that state.
        """
        sites, _, notes = self.ask(word, Question("profile"), lambda state: state.profile(first))
        return sites, notes

    def names_of_currents(self, labelling: Labelling) -> Sequence[str]:
        """Return the name of each quantity whose current `currents` may give, by its index."""
        return labelling.labels

    @property
    def notes_on_currents(self) -> Notes:
        """The notes that a reader needs on the quantities whose currents are listed, at any size
        and by any method.
        """
        return ()

    def currents(self, word: Sites, bond: int | None) -> tuple[Currents, Notes]:
        """Return the current of each state and conserved sum in the stationary state that this
        configuration leads to, and the notes.

        Without a `bond`, a ring gets the mean over its bonds, and an open chain one value for each
        bond if the inner bonds differ. A current that is numerically near zero is set to exactly
        zero if a symmetry or detailed balance proves that.
        """
        asked: list[StationaryState] = []

        def of_windows(state: StationaryState, windows: Sequence[Window]) -> list[Coefficient]:
            asked.append(state)
            return state.window_probabilities(windows)

        def probabilities(windows: Sequence[Window]) -> tuple[list[Coefficient], Notes]:
            ask = partial(of_windows, windows=windows)
            values, _, notes = self.ask(word, Question("probabilities"), ask)
            return values, notes

        process = self.process(word)
        currents, notes = stationary_currents(Chain(process, len(word)), bond, probabilities)
        # Rounded numbers would only ever come near a current of 0.
        if unclear := {row for row, flows in currents.items() if any(map(is_near_zero, flows))}:
            still = reversed_by_symmetry(process, word) if asked[-1].is_unique else set()
            if not unclear <= still and asked[-1].has_detailed_balance:
                still = unclear
            currents |= {row: [0] * len(currents[row]) for row in still}
        return currents, notes

    def cumulants(self, word: Sites, bond: int, order: int) -> tuple[Currents, Notes]:
        """Return the cumulant of this order of the current of each state and conserved sum across a
        bond, and the notes.
        """
        rows = range(len(self.process(word).current_rows))
        values, notes = self.cumulants_of(word, bond, order, rows)
        return {row: [value] for row, value in zip(rows, values, strict=True)}, notes

    def cumulants_of(
        self, word: Sites, bond: int, order: int, rows: Sequence[int]
    ) -> tuple[list[Coefficient], Notes]:
        """Return the cumulant of this order of the current across a bond for each quantity in
        `rows` (indices of `Process.current_rows`), and the notes.
        """
        process = self.process(word)
        # The net amount that crosses stays bounded for a row that is held back.
        free = [row for row in rows if not is_held_back(process, row)]
        # Rounded numbers would only ever come near a cumulant of 0.
        even = reversed_by_symmetry(process, word) if self.digits and order % 2 else set()

        def by_row(state: StationaryState) -> dict[int, Coefficient]:
            asked = [row for row in free if not (row in even and state.is_unique)]
            return dict(zip(asked, state.cumulants(bond, order, asked), strict=True))

        found, _, notes = self.ask(word, Question("cumulants", order=order), by_row)
        return [found.get(row, 0) for row in rows], notes
