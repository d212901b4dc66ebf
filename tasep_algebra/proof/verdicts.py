"""What a result says of a claim: the one list of verdicts, and the base of results with one."""

from collections.abc import Collection, Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.support.assumptions import Assumption, assumptions_in, not_zero
from tasep_algebra.support.results import Result


class Verdict(StrEnum):
    """The outcome of a proof or a search. Each verdict equals its own name in lower case.

    A claim or a formula is "proved", "conjectured" or "refuted". A search for matrices or hats has
    "solved" the model, or has shown that its space holds "none". Rules are "confluent" as given,
    "completed" to confluent rules, or "inconsistent". Any of these may be "undecided".

    Example:
        >>> prove("D E = E D").verdict == Verdict.REFUTED == "refuted"
        True
    """

    PROVED = "proved"
    SOLVED = "solved"
    CONFLUENT = "confluent"
    COMPLETED = "completed"
    CONJECTURED = "conjectured"
    UNDECIDED = "undecided"
    REFUTED = "refuted"
    NONE = "none"
    INCONSISTENT = "inconsistent"

    __repr__ = str.__repr__

    @property
    def affirms(self) -> bool:
        """Whether what was asked for has been proved."""
        return self in (Verdict.PROVED, Verdict.SOLVED, Verdict.CONFLUENT, Verdict.COMPLETED)

    @property
    def denies(self) -> bool:
        """Whether what was asked for has been ruled out."""
        return self in (Verdict.REFUTED, Verdict.NONE, Verdict.INCONSISTENT)


def verdict_of(parts: Collection[bool | None]) -> Verdict:
    """Return the verdict on several claims together, each true, false or undecided (None)."""
    if False in parts:
        return Verdict.REFUTED
    return Verdict.UNDECIDED if None in parts else Verdict.PROVED


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the verdict that is furthest from a proof: refuted, undecided, then conjectured."""
    return max(verdicts, key=list(Verdict).index)


class Judgement(Result):
    """The base class of results with a verdict.

    Each has a `verdict`; `proved`, which says whether the claim, the ansatz or the confluence was
    proved; `assumptions`, the hypotheses of that verdict; `nonzero`, the polynomials that are
    assumed not to vanish; and `notes` for the reader. It is true only if it is proved, except that
    a formula is also true if it is conjectured.

    Example:
        >>> result = verify(2)
        >>> isinstance(result, Judgement), result.verdict, result.proved, result.assumptions
        (True, 'proved', True, ())
    """

    if TYPE_CHECKING:  # a subclass has each as a field or as a property

        @property
        def verdict(self) -> Verdict:
            """The outcome of the proof or the search, such as "proved", "refuted" or
            "undecided".
            """

        @property
        def nonzero(self) -> tuple[RationalFunction, ...]:
            """The polynomials in the parameters that the verdict assumes not to vanish."""

    @property
    def proved(self) -> bool:
        """Whether the verdict is "proved", "solved", "confluent" or "completed"."""
        return Verdict(self.verdict).affirms

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """Every hypothesis on which the verdict rests, beginning with the polynomials that are
        assumed not to vanish.
        """
        return assumptions_in((*not_zero(self.nonzero), *self.notes, *self._other_assumptions()))

    def _other_assumptions(self) -> Iterable[Assumption]:
        """Return the hypotheses that a subclass keeps outside `nonzero` and `notes`."""
        return ()

    def __bool__(self) -> bool:
        return self.proved

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled result, whose verdict may be a plain string."""
        super().__setstate__(state)
        if "verdict" in state:
            vars(self)["verdict"] = Verdict(state["verdict"])
