"""The choice among the *routes*, which are the methods of finding a stationary state.

Each route that applies to a question makes an offer with its cost, and the offers are tried in
order. The routes themselves are listed in `observables/routes/`.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import Literal, NamedTuple, TypeVar

from tasep_algebra.models.process import NoUniqueState
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.states import Notes, StationaryState
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation, limit

Answer = TypeVar("Answer")
Kind = Literal["weights", "table", "classes", "probabilities", "profile", "cumulants"]

RATIOS: tuple[Kind, ...] = ("probabilities", "profile")  # for which a weight's scale is nothing
STATIONARY: tuple[Kind, ...] = ("weights", "table", "classes", *RATIOS)


class Question(NamedTuple):
    """What is going to be asked of a stationary state, which decides what each method of solution
    would cost.

    That is the weights of some configurations, a table of all reachable configurations or of their
    rotation classes, the probabilities of some patterns, a profile, or cumulants of a current.
    """

    kind: Kind
    words: int = 1
    order: int = 1  # of the cumulants
    patterns: Sequence[Pattern] = ()  # whose probabilities are wanted, where they are known


class Priority(Enum):
    """Where a method of solution stands in the order in which the methods are tried, apart from its
    cost.
    """

    BY_COST = auto()
    FIRST_AMONG_EQUALS = auto()  # by its cost, but before the other offers of the same cost
    LAST_RESORT = auto()  # after all the others, even those with a drawback


class Offer(NamedTuple):
    """A method's proposal to answer one question: its estimated cost, and a function that does the
    work. Making an offer must take next to no time.
    """

    steps: float  # an estimate, in the steps of `limits.spend`
    state: Callable[[], StationaryState]  # may raise an InputError that says why it cannot be had
    drawback: str = ""  # if there is one, every offer without one goes first
    advice: str = ""  # for when it is past a limit
    priority: Priority = Priority.BY_COST


class Route(NamedTuple):
    """A method of finding stationary states, with the systems and the questions that it serves."""

    method: str  # its name in results, and for the option that chooses it
    serves: type  # the kind of `System`
    offers: Callable[..., Iterable[Offer]]  # of (system, sector, question); none if it cannot apply
    answers: tuple[Kind, ...] = STATIONARY
    can_be_named: bool = True
    source: str = ""  # what a note calls it, if users are to be told that it stood in for another
    # What a refusal calls it, if past its limit it leaves the question to a route with a `source`.
    # What stopped that route is then the cause.
    for_small_systems: str = ""


def ranked(offers: Iterable[tuple[Route, Offer]]) -> list[tuple[Route, Offer]]:
    """Sort the methods' proposals (offers) to answer a question into the order in which they are
    tried: the cheapest first, then those with a drawback, and then the last resorts. Equal offers
    keep their order.
    """

    def rank(offer: Offer) -> tuple[bool, bool, float, bool]:
        """Return the key by which a method's proposal is sorted; the smallest key is tried
        first.
        """
        return (
            offer.priority is Priority.LAST_RESORT,
            bool(offer.drawback),
            offer.steps,
            offer.priority is not Priority.FIRST_AMONG_EQUALS,
        )

    return sorted(offers, key=lambda pair: rank(pair[1]))


def first_answer(
    offers: Sequence[tuple[Route, Offer]], ask: Callable[[StationaryState], Answer]
) -> tuple[Answer, str, Notes]:
    """Try the proposed methods (offers) for a stationary state, the best first, and return the
    first result of `ask` with the name and the notes of its method.

    If every method fails, raise an error that says what stopped the best of them. `NoUniqueState`
    ends the search at once.
    """
    failures: list[tuple[Route, InputError | LimitError]] = []
    for route, offer in ranked(offers):
        try:
            with computation(offer.advice, steps=limit("steps")):
                state = offer.state()
                answer = ask(state)
        except NoUniqueState:
            raise
        except (InputError, LimitError) as error:
            # Of the routes that stand in for others, only the last that was tried is reported.
            failures = [pair for pair in failures if not (pair[0].source and route.source)]
            failures.append((route, error))
            continue
        errors = [error for other, error in failures if not other.source]
        reason = _why_not_another(offers, errors) if route.source else ""
        notes = (f"the weights come from {route.source}, because {reason}",) if reason else ()
        return answer, route.method, state.assumed + notes
    raise _refusal(failures)


def _why_not_another(
    offers: Sequence[tuple[Route, Offer]], errors: Sequence[InputError | LimitError]
) -> str:
    """Return the reason why a fallback method was used: what stopped the best method, or if none
    failed, the drawback of a method that was passed over. It is empty if there is neither.

    Any limit is reported by one fixed phrase, and any other error by its message.
    """
    if not errors:
        return next((offer.drawback for _, offer in offers if offer.drawback), "")
    is_past_a_limit = isinstance(errors[0], LimitError)
    return "the matrix product was past a limit" if is_past_a_limit else str(errors[0])


def _refusal(failures: Sequence[tuple[Route, InputError | LimitError]]) -> Exception:
    """Return the error for a question that every method failed to answer.

    It says what stopped the best method, and then what stopped the fallback.
    """
    route, error = next((pair for pair in failures if not pair[0].source), failures[0])
    stand_ins = [pair for pair in failures if pair[0].source and pair[0] is not route]
    if isinstance(error, LimitError):
        if route.for_small_systems and stand_ins:
            cause = stand_ins[0][1]
            return type(cause)(f"{cause}; and {route.for_small_systems} {error}")
        return error
    for other, other_error in stand_ins:
        return type(other_error)(f"{error}; and {other.source}: {other_error}")
    return InputError(f"the method {route.method} does not apply: {error}")
