"""The exact values of an observable at given sizes, which are computed for as long as they are
cheap.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import copy
from math import inf
from typing import TypeVar

from tasep_algebra.algebra.notation.configurations import Run
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.formulas.fitting.evidence import Function
from tasep_algebra.observables.formulas.fitting.region import OutOfReach, Point, Region
from tasep_algebra.observables.formulas.telling_sizes import Event
from tasep_algebra.proof.induction.atoms.indices import substituted
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.sweep.generators import sparsest_setting
from tasep_algebra.stationary.system import System
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import assumptions_in
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import Meter, add_to_meter, computation, limit, set_limits

Answer = TypeVar("Answer")
Letters = dict[str, int]

# Steps that no route counts: to find a stored value, and to read a word and choose its route.
_LOOKING_UP, _ASKING, _ASKING_FOR_A_SITE = 60, 1_000, 40


def number(size: Coefficient, letters: Letters) -> int:
    """Return the whole number that a size such as L − n takes at these values of its letters."""
    value = substituted(size, letters)
    assert isinstance(value, int)
    return value


def sites_of(runs: Iterable[Run], letters: Letters) -> tuple[str, ...]:
    """Return the state of each site of a word such as 1^n 0^m, at these values of its letters."""
    return tuple(site for state, length in runs for site in [state] * number(length, letters))


def with_method(system: System, method: str) -> System:
    """Return a copy of the system that solves every question by the named method."""
    other = copy(system)
    other.method = method
    return other


class ExactValues:
    """The store of exact answers that the formulas for one question are fitted to and tested on.

    Each system size is solved once, and the assumptions of the answers are kept in `notes`. `meter`
    adds up the work of the whole search, which the limit "seconds" bounds. `telling_length` and
    `events` say at which sizes a fit must be tested, as `telling_sizes.py` explains.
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
        self.meter = Meter()  # whoever searches for a formula keeps it running
        # A stored basis remembers its products, which would make a second search count less work.
        sparsest_setting.cache_clear()

    def is_late(self) -> bool:
        """Return whether the search has done all the work that the limit "seconds" allows."""
        return self.meter.steps > tuning.SEARCH_FOR_A_FORMULA.amount()

    def require_answers(self) -> None:
        """Raise the `InputError` of the largest system that gave one, unless a larger system was
        solved. Otherwise do nothing.

        Such an error is a fault of the question, and tells the user more than "undecided" would.
        """
        if self._errors and max(self._errors) >= self.reach:
            raise self._errors[max(self._errors)]

    def function(
        self,
        arguments: Callable[[Letters], Sequence[Hashable]],
        ask: Callable[..., tuple[Answer, Notes]],
        pick: Callable[[Answer, Letters], Coefficient | None],
    ) -> Function:
        """Return the function that gives an observable's exact value at each choice of the sizes.

        `arguments` turns the values of the letters into the arguments of `ask`, which solves that
        system. `pick` takes one number out of the answer, so that several observables can share a
        solution. The function returns None where there is no answer, and raises `OutOfReach` where
        it would cost too much.
        """

        def value(point: Point) -> Coefficient | None:
            add_to_meter(_LOOKING_UP)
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
        """Solve one system of so many sites by calling `ask`, and record its cost and its
        assumptions.

        The result is None if the question is invalid at this size. `OutOfReach` is raised if the
        work is used up, or if this system or a smaller one has proved too costly.
        """
        if sites >= self._too_large or self.is_late():
            raise OutOfReach
        before = self.meter.steps
        add_to_meter(_ASKING + _ASKING_FOR_A_SITE * sites)
        try:
            with (
                set_limits(work=tuning.ONE_VALUE_FOR_A_FIT.amount()),
                computation(steps=limit("steps")),
            ):
                answer, notes = ask(*arguments)
        except LimitError:
            self._too_large = sites
            raise OutOfReach from None
        except InputError as error:
            self._errors[sites] = error
            return None
        if self.meter.steps - before > tuning.COSTLY_VALUE_FOR_A_FIT.amount():
            self._too_large = sites + 1
        self.reach = max(self.reach, sites)
        # A note that names the sizes it has checked would come once for each size.
        self.notes.update({x.without_evidence(): None for x in assumptions_in(notes)})
        return answer
