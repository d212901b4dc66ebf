"""The hat relations, or the exchange relations, of one level of a hierarchy, or of every level."""

from dataclasses import replace
from typing import Literal, cast

from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.limits import computation
from tasep_algebra.notation.syntax import Matrix
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.induction import check_cases
from tasep_algebra.paper.level import USE_INDUCTION, Ansatz
from tasep_algebra.parallel import Executor
from tasep_algebra.proof.exchange import with_exchange, yang_baxter
from tasep_algebra.proof.nonvanishing import NOT_ESTABLISHED, Nonvanishing
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.proof.verification import Exchange, Outcome, Verification, verify_directly
from tasep_algebra.tensors.evaluation import at, derivative

LARGEST_DIRECT_BY_DEFAULT = 6
_VALUE_AND_SLOPE: tuple[Literal["X", "X'"], ...] = ("X", "X'")


def verify_levels(
    subject: Ansatz | Hierarchy, method: str | None, executor: Executor | None = None
) -> Verification:
    hierarchy, top = subject.hierarchy, subject.species
    if top is None and method == "direct":
        raise InputError("every N at once needs induction; give a number for the direct method")
    if top is not None and (
        method == "direct" or (not method and top <= LARGEST_DIRECT_BY_DEFAULT)
    ):
        report = _verify_level(cast(Ansatz, subject), executor)
    else:
        report = _by_induction(subject)
    if hierarchy.spectral:
        return _with_r_matrix(replace(report, subject=subject))
    known = NOT_ESTABLISHED
    if hierarchy == paper_hierarchy(hierarchy.algebra):
        known = "the traces are positive, and so not zero, if 0 ≤ q < 1 and every label occurs"
    return replace(report, subject=subject, weights=Nonvanishing(known) if report else None)


def _verify_level(level: Ansatz, executor: Executor | None = None) -> Verification:
    model = level.spectral or level.model
    return verify_directly(model, executor, f"for the paper's matrices {USE_INDUCTION}")


@computation()
def _with_r_matrix(report: Verification) -> Verification:
    """R only compares labels, so three of them meet every order type within 0..3."""
    hierarchy, top = report.subject.hierarchy, report.subject.species
    R = hierarchy.r_matrix(3 if top is None else min(top, 3))
    outcomes = yang_baxter(R, list(map(str, range(R.states))), hierarchy.algebra)
    if report.method == "direct":
        slopes = [_gives_the_hat(report.subject, K) for K in report.subject.states]
    else:
        slopes = [_keeps_the_hat(hierarchy, K) for K in range(min(R.states, 2))]
    return with_exchange(report, Exchange(R, outcomes, tuple(slopes)))


def _gives_the_hat(level: Ansatz, K: str) -> Outcome:
    """X_K(1) = X_K, and X̂_K = X̂₀⁽⁰⁾ (X′_K(1) − (N − 1) X_K)."""
    X, slope = (level.matrix(Matrix(kind, K), 1) for kind in _VALUE_AND_SLOPE)
    hat = (slope - X * (level.species - 1)) * level.hierarchy.first_hat
    residual = (X - level.model.X[K]) or (hat - level.model.hat[K])
    return Outcome((K,), not residual, residual or None)


def _keeps_the_hat(hierarchy: Hierarchy, K: int) -> Outcome:
    """That formula holds at level 0, and passes from level to level if this holds for K = 0 and for
    K > 0. As a step of an induction, it is sufficient but not necessary.
    """
    power = hierarchy.power(K)
    value, slope = at(power, {"x": 1}), at(derivative(power, "x"), {"x": 1})
    holds = value == 1 and hierarchy.shift(K) == hierarchy.first_hat * (slope - 1)
    return Outcome((str(K),), holds or None)


def _by_induction(subject: Ansatz | Hierarchy) -> Verification:
    hierarchy, top = subject.hierarchy, subject.species
    base, cases = _verify_level(Ansatz.of(hierarchy, 0)), check_cases(hierarchy, top)
    report = Verification(
        subject, None, Verdict.PROVED, "induction", cases=cases, nonzero=base.nonzero
    )
    if base.proved and all(case.holds for case in cases):
        states = list(map(str, range(0 if top is None else top + 1)))
        return replace(
            report, relations=tuple(Outcome((s, t), True) for s in states for t in states)
        )
    # The step is sufficient but not necessary, so only explicit matrices can refute.
    for N in range(1, LARGEST_DIRECT_BY_DEFAULT + 1) if top is None else [top]:
        try:
            direct = _verify_level(Ansatz.of(hierarchy, N))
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
