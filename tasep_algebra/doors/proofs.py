"""Hats on request: a search whose result is verified."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tasep_algebra.algebra.element import Element
from tasep_algebra.doors.model import Model, State
from tasep_algebra.errors import TasepAlgebraError
from tasep_algebra.files import Path
from tasep_algebra.limits import computation
from tasep_algebra.notation.algebras import Scalar, read_whole
from tasep_algebra.notation.display import Displayed
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.proof.hat_search import ADVICE, search_hats
from tasep_algebra.proof.verification import Verification, resolve, verify


@dataclass(frozen=True, repr=False, eq=False)
class HatSearch(Displayed):
    """The result of `find_hats`. It is true only if hats were found."""

    model: Model  # with the hats, if there are any
    degree: int | None
    freedom: int | None = None  # the dimension of the space of solutions
    verification: Verification | None = None

    @property
    def found(self) -> bool:
        return self.verification is not None

    @property
    def hats(self) -> Mapping[State, Element]:
        return self.model.hat if self.found else {}

    def __bool__(self) -> bool:
        return self.found


@computation(ADVICE)
def find_hats(
    subject: int | Ansatz | Model | Path,
    degree: int | None = None,
    *,
    q: Scalar | None = None,
    algebra: str | None = None,
) -> HatSearch:
    """Search the monomials of the matrices, or all with at most `degree` letters in each slot."""
    degree = None if degree is None else read_whole(degree, "the degree", 0)
    resolved = resolve(subject, q, algebra)
    model = resolved.model if isinstance(resolved, Ansatz) else resolved
    model.algebra.require_consistent()
    found = search_hats(model, degree)
    if found is None:
        return HatSearch(model, degree)
    solved, freedom = found
    verification = verify(solved)
    if not verification.proved:
        raise TasepAlgebraError("the hats that were found fail verification; please report this")
    return HatSearch(solved, degree, freedom, verification)
