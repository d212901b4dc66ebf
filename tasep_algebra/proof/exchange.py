"""Prove or refute exchange relations, with the Yang–Baxter equation of their R-matrix."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import TypeVar

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.calculus import by_monomials
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.conditions import vanishing_conditions
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.models.r_matrix import SPECTRAL_NAMES, RMatrix
from tasep_algebra.proof.verdicts import Verdict, verdict_of
from tasep_algebra.proof.verification import (
    Exchange,
    Outcome,
    Verification,
    verify_directly,
    verify_model,
)
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, require
from tasep_algebra.support.parallel import Executor

Report = TypeVar("Report", bound=Verification)

_NO_PROCESS = (
    "no hats follow: the model has no [rates], and R gives none. For that it must be the identity "
    "at x = y, with a derivative whose moves conserve probability"
)


@computation()
def yang_baxter(R: RMatrix, states: Sequence[str], algebra: Algebra) -> tuple[Outcome, ...]:
    """Check the Yang–Baxter equation of R, and return an outcome for each configuration of three
    sites.

    Where it fails, the residual is the difference of the first unequal entries of the two sides.
    """
    residuals: dict[tuple[int, ...], Element] = {}
    for entry in R.yang_baxter():
        left, right = entry.values
        if left != right:
            residuals.setdefault(entry.source, Element(algebra, left - right))
    return tuple(
        Outcome(tuple(states[s] for s in word), word not in residuals, residuals.get(word))
        for word in product(range(R.states), repeat=3)
    )


def with_exchange(report: Report, exchange: Exchange) -> Report:
    """Return a report on the exchange relations, extended by the results in `exchange`.

    Its verdict then also covers the Yang–Baxter equation, the derivatives and the hat relations.
    """
    parts = [outcome.holds for outcome in (*exchange.yang_baxter, *exchange.derivative)]
    verdicts = [report.verdict, *([] if exchange.hats is None else [exchange.hats.verdict])]
    parts += [None if v == Verdict.UNDECIDED else v == Verdict.PROVED for v in verdicts]
    return replace(report, verdict=verdict_of(parts), exchange=exchange)


def verify_spectral_model(model: MatrixAnsatz, executor: Executor | None = None) -> Verification:
    """Prove or refute a model's exchange relations and the Yang–Baxter equation of its R-matrix.

    If the model has rates, the hat relations are verified too, for the matrices X(x) at the value
    of the spectral parameter x at which they describe the process.
    """
    spectral = model.spectral
    assert spectral is not None
    report = verify_directly(spectral, executor)
    notes, nonzero = list(report.notes), report.nonzero
    notes += _in_another_convention(spectral) if report.verdict == Verdict.REFUTED else []
    hats = verify_model(model, executor) if model.process.bulk else None
    notes += [_NO_PROCESS] if hats is None else hats.notes
    nonzero += () if hats is None else hats.nonzero
    report = replace(
        report,
        subject=model,
        notes=tuple(dict.fromkeys(notes)),
        nonzero=tuple(dict.fromkeys(nonzero)),
    )
    at_point = hats.model if hats is not None else _without_moves(model)
    outcomes = yang_baxter(spectral.R, model.states, spectral.algebra)
    report = with_exchange(report, Exchange(spectral.R, outcomes, hats=hats, at_point=at_point))
    if report.verdict == Verdict.REFUTED and model.algebra.symbols and spectral.algebra.confluent:
        with suppress(LimitError), computation():
            report = replace(report, conditions=_conditions(report, spectral.R, hats))
    return report


def _without_moves(model: MatrixAnsatz) -> MatrixAnsatz:
    """Return the ansatz with no moves and zero hats, so that every hat relation reads 0 = 0."""
    hats = ByState(dict.fromkeys(model.states, Element(model.algebra, 0)))
    return MatrixAnsatz(Process(model.states, {}), model.algebra, model.X, hats)


def _in_another_convention(spectral: SpectralAnsatz) -> list[str]:
    """Return a note if the failed exchange relations hold with R in another convention.

    Papers differ in the order of the two spectral parameters, and in whether R includes a swap.
    """
    R = spectral.R
    swapped = replace(R, entries={(old, new[::-1]): x for (old, new), x in R.entries.items()})
    mirror = {"x": parameter("y"), "y": parameter("x")}
    turned, renamed = "the two states after each move are swapped", "x and y change places"
    others = {
        renamed: R.with_values(**mirror),
        turned: swapped,
        f"{turned}, and {renamed}": swapped.with_values(**mirror),
    }
    with suppress(LimitError):
        for change, other in others.items():
            if verify_directly(replace(spectral, R=other)):
                return [f"the exchange relations hold if in R {change}"]
    return []


def _conditions(
    report: Verification, R: RMatrix, hats: Verification | None
) -> tuple[Coefficient, ...] | None:
    """Return the polynomials in the parameters that must vanish for a refuted model to hold.

    Everything must hold for all values of the spectral parameters x, y and z, so each of their
    monomials gives a condition. Return None if the conditions for the hat relations are not known.
    """
    of_hats: Iterable[Coefficient] | None = () if hats is None or hats.proved else hats.conditions
    if of_hats is None:
        return None
    residuals = [outcome.residual for outcome in report.relations if outcome.residual]
    require("terms", sum(x.term_count() for x in residuals))
    values = [value for x in residuals for value, _ in x.words()]
    values += [left - right for left, right in (entry.values for entry in R.yang_baxter())]
    parts = (
        c for value in dict.fromkeys(values) for c in by_monomials(value, SPECTRAL_NAMES).values()
    )
    nonzero = [p for p in report.nonzero if not set(p.parameters) & set(SPECTRAL_NAMES)]
    return vanishing_conditions(dict.fromkeys((*parts, *of_hats)), nonzero)
