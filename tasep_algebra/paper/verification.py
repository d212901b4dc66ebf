"""The hat relations of one level of a hierarchy, or of every level."""

from dataclasses import replace
from typing import cast

from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.induction import check_cases
from tasep_algebra.paper.level import USE_INDUCTION, Ansatz
from tasep_algebra.parallel import Executor
from tasep_algebra.proof.nonvanishing import NOT_ESTABLISHED, Nonvanishing
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.proof.verification import Outcome, Verification, directly

LARGEST_DIRECT_BY_DEFAULT = 6


def verify_levels(
    subject: Ansatz | Hierarchy, method: str | None, executor: Executor | None = None
) -> Verification:
    hierarchy, top = subject.hierarchy, subject.species
    if top is None and method == "direct":
        raise InputError("every N at once needs induction; give a number for the direct method")
    if top is not None and (
        method == "direct" or (not method and top <= LARGEST_DIRECT_BY_DEFAULT)
    ):
        report = _directly(cast(Ansatz, subject), executor)
    else:
        report = _by_induction(subject)
    known = NOT_ESTABLISHED
    if hierarchy == paper_hierarchy(hierarchy.algebra):
        known = "the traces are positive, and so not zero, if 0 ≤ q < 1 and every label occurs"
    return replace(report, subject=subject, weights=Nonvanishing(known) if report else None)


def _directly(level: Ansatz, executor: Executor | None = None) -> Verification:
    return directly(level.model, executor, f"for the paper's matrices {USE_INDUCTION}")


def _by_induction(subject: Ansatz | Hierarchy) -> Verification:
    hierarchy, top = subject.hierarchy, subject.species
    base, cases = _directly(Ansatz.of(hierarchy, 0)), check_cases(hierarchy, top)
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
            direct = _directly(Ansatz.of(hierarchy, N))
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
