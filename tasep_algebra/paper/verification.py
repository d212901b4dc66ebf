"""Prove the paper's hat or exchange relations, for one number of species or for every number."""

from dataclasses import dataclass, replace
from typing import Literal

from tasep_algebra.algebra.notation.syntax import Matrix
from tasep_algebra.algebra.tensors.evaluation import at, derivative
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.induction import Case, check_cases
from tasep_algebra.paper.level import USE_INDUCTION, Ansatz, LevelSymbols
from tasep_algebra.proof.exchange import with_exchange, yang_baxter
from tasep_algebra.proof.nonvanishing import NOT_ESTABLISHED, Nonvanishing
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.proof.verification import Exchange, Outcome, Verification, verify_directly
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation
from tasep_algebra.support.parallel import Executor

LARGEST_DIRECT_BY_DEFAULT = 6
_VALUE_AND_SLOPE: tuple[Literal["X", "X'"], ...] = ("X", "X'")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HierarchyVerification(Verification):
    """The result of `verify` for the matrices of Evans, Ferrari and Mallick.

    `top` is the number of species N, or None for every N. A proof by induction on N lists its
    `cases`.

    Example:
        >>> verify(2).top, verify("all").method
        (2, 'induction')
    """

    hierarchy: Hierarchy
    level: Ansatz | None  # None for every level
    cases: tuple[Case, ...] = ()

    @property
    def top(self) -> int | None:
        """The number of species that was verified, or None if it was every number."""
        return None if self.level is None else self.level.species


def verify_level(
    level: Ansatz, method: str | None, executor: Executor | None = None
) -> HierarchyVerification:
    """Verify the relations for one number of species: by default directly if it is small, and
    otherwise by induction.
    """
    if method == "direct" or (not method and level.species <= LARGEST_DIRECT_BY_DEFAULT):
        return _concluded(_by_expanding(level, executor))
    return _concluded(_by_induction(level.hierarchy, level))


def verify_levels(hierarchy: Hierarchy, method: str | None) -> HierarchyVerification:
    """Verify the relations for every number of species at once, by induction."""
    if method == "direct":
        raise InputError("every N at once needs induction; give a number for the direct method")
    return _concluded(_by_induction(hierarchy, None))


def _by_expanding(level: Ansatz, executor: Executor | None = None) -> HierarchyVerification:
    """Verify the relations for one number of species by building the matrices and multiplying
    out.
    """
    advice = f"for the paper's matrices {USE_INDUCTION}"
    report = verify_directly(level.spectral or level.model, executor, advice)
    found = vars(replace(report, subject=level))
    return HierarchyVerification(**found, hierarchy=level.hierarchy, level=level)


def _concluded(report: HierarchyVerification) -> HierarchyVerification:
    """Add to a report the checks of the R-matrix if there is a spectral parameter, and otherwise
    what is known about nonzero weights.
    """
    hierarchy = report.hierarchy
    if hierarchy.spectral:
        return _with_r_matrix(report)
    known = NOT_ESTABLISHED
    if hierarchy == paper_hierarchy(hierarchy.algebra):
        known = "the traces are positive, and so not zero, if 0 ≤ q < 1 and every label occurs"
    return replace(report, weights=Nonvanishing(known) if report else None)


@computation()
def _with_r_matrix(report: HierarchyVerification) -> HierarchyVerification:
    """Add to a report the Yang–Baxter equation, and the check that derivatives give the hats.

    R only compares labels, so the labels 0..3 cover every ordering of three of them.
    """
    hierarchy, level, at_point = report.hierarchy, report.level, None
    R = hierarchy.r_matrix(3 if level is None else min(level.species, 3))
    outcomes = yang_baxter(R, list(map(str, range(R.states))), hierarchy.algebra)
    if level is not None and report.method == "direct":
        slopes, at_point = [_gives_the_hat(level, K) for K in level.states], level.model
    else:
        slopes = [_keeps_the_hat(hierarchy, K) for K in range(min(R.states, 2))]
    exchange = Exchange(R, outcomes, tuple(slopes), None, at_point, hierarchy.first_hat)
    return with_exchange(report, exchange)


def _gives_the_hat(level: Ansatz, K: str) -> Outcome:
    """Check that the spectral matrix X_K(x) of label K gives its ordinary matrix and hat at x = 1.

    That is X_K(1) = X_K and X̂_K = h (X′_K(1) − (N − 1) X_K), for N species, where the scalar h is
    the hat with no species.
    """
    X, slope = (LevelSymbols(level).matrix(Matrix(kind, K), 1) for kind in _VALUE_AND_SLOPE)
    hat = (slope - X * (level.species - 1)) * level.hierarchy.first_hat
    residual = (X - level.model.X[K]) or (hat - level.model.hat[K])
    return Outcome((K,), not residual, residual or None)


def _keeps_the_hat(hierarchy: Hierarchy, K: int) -> Outcome:
    """Check that the formula X̂_K = h (X′_K(1) − (N − 1) X_K) passes from N − 1 species to N.

    It gives the hat of label K from the derivative in the spectral parameter, and holds at N = 0,
    where the hat is the scalar h. This check is needed for K = 0 and for K > 0. It is sufficient
    but not necessary, so a failure is reported as undecided.
    """
    power = hierarchy.power(K)
    value, slope = at(power, {"x": 1}), at(derivative(power, "x"), {"x": 1})
    holds = value == 1 and hierarchy.shift(K) == hierarchy.first_hat * (slope - 1)
    return Outcome((str(K),), holds or None)


def _by_induction(hierarchy: Hierarchy, level: Ansatz | None) -> HierarchyVerification:
    """Verify the relations by induction on the number of species, up to `level` or for all.

    If the step fails, the matrices themselves are multiplied out to look for a counterexample.
    """
    top = None if level is None else level.species
    base, cases = _by_expanding(Ansatz.of(hierarchy, 0)), check_cases(hierarchy, top)
    report = HierarchyVerification(
        level or hierarchy,
        None,
        Verdict.PROVED,
        "induction",
        cases=cases,
        nonzero=base.nonzero,
        hierarchy=hierarchy,
        level=level,
    )
    if base.proved and all(case.holds for case in cases):
        states = () if level is None else level.states
        return replace(
            report, relations=tuple(Outcome((s, t), True) for s in states for t in states)
        )
    # The step is sufficient but not necessary, so only the matrices of some level can refute.
    for N in range(1, LARGEST_DIRECT_BY_DEFAULT + 1) if top is None else [top]:
        try:
            direct = _by_expanding(Ansatz.of(hierarchy, N))
        except LimitError:
            break
        if direct.verdict == Verdict.REFUTED or top is not None:
            note = (
                f"the induction step fails, and the direct method finds level {N} {direct.verdict}"
            )
            if not direct.proved:
                direct = replace(report, verdict=direct.verdict, relations=direct.relations)
            return replace(direct, notes=(note,))
    note = "the induction step fails, but no explicit counterexample was found"
    return replace(report, verdict=Verdict.UNDECIDED, notes=(note,))
