"""The object that answers questions about the stationary state of a user's model."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

from tasep_algebra.algebra.notation.configurations import Configuration
from tasep_algebra.algebra.scalars.balls import to_digits
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import notes_on_rows
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.stationary.choice import Answer, Question, Route
from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.stationary.states import Notes, StationaryState
from tasep_algebra.stationary.system import System, Weighed
from tasep_algebra.support.assumptions import Caution
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation

_NO_RATES = "the model has no [rates], so it has no stationary state; a probability needs rates"


class ModelSystem(System):
    """A user's model, with the methods that can find its stationary state. It answers questions
    about weights, profiles and currents.
    """

    states: Sequence[str]

    def __init__(
        self, model: MatrixAnsatz, routes: Iterable[Route], method: str | None, digits: int | None
    ) -> None:
        super().__init__(routes, method, digits)
        if not model.states:
            raise InputError("the model is an algebra alone; to weigh words it needs [rates]")
        methods = list(dict.fromkeys(route.method for route in self.routes))
        if method not in (None, *methods):
            raise InputError(
                f"the method {method} is for the paper's model; use {' or '.join(methods)}"
            )
        model.algebra.require_consistent()
        self.model, self.states, self.algebra = model, model.states, model.algebra

    def labelling(self, sites: Sequence[str]) -> Labelling:
        """Return the numbering of the model's states, in the model's own order. Raise `InputError`
        if its lists of rates are for another number of sites.
        """
        self.model.process.require_length(len(sites))
        return Labelling(self.states, range(len(self.states)), self.states)

    def process(self, word: Sites) -> Process:
        """Return the model's process, which is the same for every configuration."""
        return self.model.process

    @property
    def telling_length(self) -> int:
        """The number of sites below which a system may not feel all of the rates, and so be no
        guide to long systems.

        It is twice the sum of the width of the moves and the distance from its end of the furthest
        site with its own rates. It is 0 for uniform moves on two sites.
        """
        process = self.model.process
        furthest = max(map(abs, process.local.by_site), default=0)
        return 2 * (furthest + process.width) if furthest or process.width > 2 else 0

    def conserved(self, word: Sites) -> Hashable:
        """Return the value of each conserved quantity in a configuration."""
        return self.model.process.charge(word)

    def names_of_currents(self, labelling: Labelling) -> Sequence[str]:
        """Return the names of the quantities that have a current: the states, and then the
        conserved sums.
        """
        return [row.name for row in self.model.process.current_rows]

    @property
    def notes_on_currents(self) -> Notes:
        """A caution if the currents of some states leave out moves that displace particles while
        changing their numbers, and otherwise no notes.
        """
        return tuple(map(Caution, notes_on_rows(self.model.process)))

    def read_start(self, given: Configuration) -> tuple[Sites, Labelling]:
        """Read the configuration that the process starts from, and return it as numbers of states
        with its labelling. If it looks like a length, such as "100", a note or the error says how a
        length is written.
        """
        number = given.strip() if isinstance(given, str) else ""
        if not re.fullmatch("[1-9][0-9]+", number) or self.model.process.conserves_numbers:
            return self.read(given)
        advice = f"a length of {number} is written {self.states[0]}^{{{number}}}"
        try:
            word, labelling = self.read(given)
        except InputError as error:
            raise InputError(f"{error}\n{advice}") from None
        note = f"{number} was read as a word of {len(word)} sites; {advice}"
        return word, replace(labelling, notes=(*labelling.notes, note))


class SystemWithoutRates(ModelSystem):
    """An open chain that has matrices but no rates. Its matrices still give weights, but any
    question that needs a stationary state is refused.
    """

    def __init__(
        self, model: MatrixAnsatz, routes: Iterable[Route], method: str | None, digits: int | None
    ) -> None:
        super().__init__(model, routes, method, digits)
        if model.process.ring or not model.X or method not in (None, "trace"):
            raise InputError(_NO_RATES)

    def ask(
        self, word: Sites, question: Question, ask: Callable[[StationaryState], Answer]
    ) -> tuple[Answer, str, Notes]:
        """Always raise `InputError`, since a model without rates has no stationary state."""
        raise InputError(_NO_RATES)

    @computation()
    def weigh(self, words: Sequence[Sites]) -> dict[Sites, Weighed]:
        """Return the matrix element ⟨W|…|V⟩ of the first configuration alone, with no normalization
        or probability.
        """
        from tasep_algebra.stationary.sweep.planning import Planner
        from tasep_algebra.stationary.sweep.products import ZeroWeights

        def compute() -> tuple[list[Coefficient], None]:
            try:
                return Planner(self.model, words[0]).totals(words[:1]), None
            except ZeroWeights:
                return [0], None

        (weight,), _ = to_digits(self.digits, compute)
        return {words[0]: Weighed(weight, None, None, "trace", (_NO_RATES,))}
