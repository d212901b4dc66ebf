"""Exact values at given sizes, for as long as they are cheap."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import copy
from math import inf
from time import process_time
from typing import TypeVar

from tasep_algebra.algebra.notation.configurations import Run
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.formulas.fitting.evidence import Function
from tasep_algebra.observables.formulas.fitting.region import OutOfReach, Point, Region
from tasep_algebra.observables.formulas.telling_sizes import Event
from tasep_algebra.proof.induction.atoms.indices import substituted
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.system import System
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import assumptions_in
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import limit, set_limits

Answer = TypeVar("Answer")
Letters = dict[str, int]

_SHARE_OF_TIME = 8  # once a value takes this part of the time, no larger system is tried


def number(size: Coefficient, letters: Letters) -> int:
    value = substituted(size, letters)
    assert isinstance(value, int)
    return value


def sites_of(runs: Iterable[Run], letters: Letters) -> tuple[str, ...]:
    return tuple(site for state, length in runs for site in [state] * number(length, letters))


def with_method(system: System, method: str) -> System:
    """The same system, with one route forced."""
    other = copy(system)
    other.method = method
    return other


class ExactValues:
    """Asks `ask(*arguments(letters))` once for each, and keeps the notes of the answers.

    The routes count their own steps, so here alone the total is bounded by the clock.
    """

    def __init__(
        self, region: Region, telling_length: int = 0, events: Sequence[Event] = ()
    ) -> None:
        self.region, self.telling_length, self.events = region, telling_length, events
        self.notes: dict[str, None] = {}
        self._errors: dict[int, InputError] = {}  # by the number of sites
        self.reach = 0  # the most sites of an answer
        self.answered: set[Point] = set()
        self._answers: dict[Hashable, object] = {}
        self._too_large = inf
        self._deadline = process_time() + limit("seconds")

    def is_late(self) -> bool:
        return process_time() > self._deadline

    def require_answers(self) -> None:
        """Raise what stopped the largest systems, if that was a fault of the question."""
        if self._errors and max(self._errors) >= self.reach:
            raise self._errors[max(self._errors)]

    def function(
        self,
        arguments: Callable[[Letters], Sequence[Hashable]],
        ask: Callable[..., tuple[Answer, Notes]],
        pick: Callable[[Answer, Letters], Coefficient | None],
    ) -> Function:
        def value(point: Point) -> Coefficient | None:
            letters = self.region.values(point)
            key = ask, *arguments(letters)
            if key not in self._answers:
                self._answers[key] = self._answer(ask, key[1:], self.region.sites(point))
            answer = self._answers[key]
            if answer is None:
                return None
            self.answered.add(point)
            return pick(answer, letters)  # type: ignore[arg-type]

        return value

    def _answer(
        self, ask: Callable[..., tuple[Answer, Notes]], arguments: Sequence[Hashable], sites: int
    ) -> Answer | None:
        started = process_time()
        if sites >= self._too_large or self.is_late():
            raise OutOfReach
        try:
            with set_limits(work=tuning.ONE_VALUE_FOR_A_FIT.amount()):
                answer, notes = ask(*arguments)
        except LimitError:
            self._too_large = sites
            raise OutOfReach from None
        except InputError as error:
            self._errors[sites] = error
            return None
        if process_time() - started > limit("seconds") / _SHARE_OF_TIME:
            self._too_large = sites + 1
        self.reach = max(self.reach, sites)
        # A note that names the sizes it has checked would come once for each size.
        self.notes.update({x.without_evidence(): None for x in assumptions_in(notes)})
        return answer
