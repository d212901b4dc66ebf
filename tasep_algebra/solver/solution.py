"""The result of `solve`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.proof.verdicts import Judgement, Verdict
from tasep_algebra.proof.verification import Verification
from tasep_algebra.solver.attempts import Attempt
from tasep_algebra.support.assumptions import Assumption, generic_parameters
from tasep_algebra.support.old_pickles import with_typed_assumptions

Kind = Literal["hierarchy", "algebra", "matrices"]


class SpecialCase(NamedTuple):
    """Special values of the parameters at which `solve` looked for matrices.

    Where all the `conditions` vanish, short systems allow matrices of the size `dimension`. The
    verdict, the assumptions and the notes are those of the `solution` that was found there.

    Example:
        >>> cases = solve("open-asep", "matrices", 1, special=True).special
        >>> [(case.dimension, case.verdict) for case in cases]
        [(1, 'solved')]
    """

    conditions: tuple[RationalFunction, ...]
    dimension: int
    values: Mapping[str, Coefficient]  # of the parameters that the conditions were solved for
    solution: Solution | None  # at those values; None if some condition could not be solved

    @property
    def verdict(self) -> Verdict:
        """The verdict "solved" if an ansatz was proved at these values, and otherwise
        "undecided".
        """
        return Verdict.SOLVED if self.solution else Verdict.UNDECIDED

    @property
    def proved(self) -> bool:
        """Whether an ansatz was found and proved at these values of the parameters."""
        return self.verdict.affirms

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """The hypotheses of the ansatz that was proved at these values; empty if none was
        proved.
        """
        return self.solution.assumptions if self.solution else ()

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of the search for an ansatz at these values; empty if no search was made."""
        return () if self.solution is None else self.solution.notes

    @property
    def model(self) -> MatrixAnsatz | None:
        """The model at these values with its proved matrices and hats, or None if none were
        found.
        """
        return self.solution.model if self.solution else None


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Judgement):
    """The result of `solve`. It is true only if an ansatz was found and proved.

    Its verdict is "solved", "none" or "undecided", and `model` has the matrices and the hats.

    Example:
        >>> solution = solve("ssep")
        >>> solution.verdict, solution.proved, solution.kind
        ('solved', True, 'algebra')
    """

    name: str
    verdict: Verdict
    failures: tuple[Attempt, ...]
    kind: Kind | None = None
    found: Attempt | None = None
    verification: Verification | None = None
    special: tuple[SpecialCase, ...] | None = None  # if they were looked for
    remarks: tuple[str, ...] = ()  # on special values
    rates: MatrixAnsatz | None = None  # the model as it was given

    @property
    def model(self) -> MatrixAnsatz | None:
        """The model with the matrices and hats that were found and proved, or None if none were."""
        return self.verification.model if self.verification else None

    @property
    def dimension(self) -> int | None:
        """The size d of the d × d matrices that were found, or None if no ansatz was found or it is
        given by an algebra and not by finite matrices.
        """
        return self.model.dimension if self.model else None

    @property
    def sectors(self) -> str | None:
        """The particle numbers for which the ansatz holds, in words such as "with equal numbers of
        A and B", or None if it is not limited to some.
        """
        return (self.found and self.found.sectors) or None

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that are assumed nonzero: first for the proof, and then
        for the weights not to vanish.
        """
        if not (self.found and self.verification):
            return ()
        return tuple(dict.fromkeys((*self.verification.nonzero, *self.found.nonzero)))

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes on the searches that failed, on where the weights are nonzero, and on special
        values of the parameters.
        """
        return *self.tried, *self.on_the_weights, *self.remarks

    @property
    def tried(self) -> tuple[str, ...]:
        """A note for each search that failed, which says what was tried and why it failed."""
        return tuple(f"tried {attempt.space}: {attempt.outcome}" for attempt in self.failures)

    @property
    def most_general(self) -> Solution | None:
        """This solution if the model was solved, and otherwise the first solution at special values
        of the parameters, or None if there is none.
        """
        return self or next((case.solution for case in self.special or () if case.solution), None)

    @property
    def on_the_weights(self) -> tuple[str, ...]:
        """Notes on where the weights do not vanish, and on how that is known."""
        only = [f"the ansatz is for the sectors {self.sectors}"] if self.sectors else []
        return (*only, self.found.outcome) if self.found else ()

    def _other_assumptions(self) -> Iterator[Assumption]:
        """Yield the assumptions of the proof or, if there is none and special values were looked
        for, the assumption that the parameters are generic.
        """
        if self.verification is not None:
            yield from self.verification.assumptions
        elif self.special is not None:
            yield generic_parameters()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled solution, whose notes are made from its remarks and its attempt."""
        super().__setstate__(state)
        vars(self)["remarks"] = with_typed_assumptions(self.remarks)
        if self.found:
            (outcome,) = with_typed_assumptions([self.found.outcome])
            vars(self)["found"] = self.found._replace(outcome=outcome)
