"""One formula: the proved one if it stands the test of small sizes, and else a fitted one."""

from collections.abc import Sequence
from itertools import islice

import sympy

from tasep_algebra.parsing.sympy_bridge import coefficient_to_sympy, factored_to_sympy
from tasep_algebra.proof.closed_forms.brackets import ProvedFormula
from tasep_algebra.scalars.coefficients import Coefficient
from tasep_algebra.size_formulas.conditions import conditions
from tasep_algebra.size_formulas.exact_values import ExactValues
from tasep_algebra.size_formulas.fitting.evidence import (
    Evidence,
    Function,
    Trial,
    holds_where_long,
    near_the_edges,
    within,
)
from tasep_algebra.size_formulas.fitting.region import Linear
from tasep_algebra.size_formulas.fitting.search import Fit, FittedRecurrence, fit
from tasep_algebra.size_formulas.result import SizeFormula

_GUARDED_POINTS = 64  # at which a proved formula is compared with the exact values


def formula_for(
    name: str, function: Function, values: ExactValues, proved: ProvedFormula | None = None
) -> SizeFormula:
    region = values.region
    letters = tuple(region.letters)
    if proved and (bounds := _bounds_of(proved, function, values)) is not None:
        return SizeFormula(
            name,
            "proved",
            proved.value,
            tuple(conditions(region, bounds, proved.value)),
            letters,
            proved.reason,
            nonzero=tuple(proved.nonzero),
            notes=tuple(dict.fromkeys([*proved.notes, *values.notes])),
        )
    found = fit(function, region, values.is_late)
    if found is None:
        values.require_answers()
    is_misled = found is not None and not _is_borne_out(found, function, values)
    notes = tuple(values.notes)
    if is_misled:
        reason = (
            "short systems follow a rule, but they do not feel all of the rates, and it could not "
            f"be confirmed on {values.telling_length} sites or more"
        )
        return SizeFormula(name, "undecided", None, (), letters, reason, notes=notes)
    if isinstance(found, Fit):
        valid = tuple(conditions(region, found.bounds, found.formula))
        reason = _in_words(found.evidence)
        return SizeFormula(
            name, "conjectured", found.formula, valid, letters, reason, found.evidence, notes=notes
        )
    if isinstance(found, FittedRecurrence):
        recurrence = _recurrence(found.coefficients, letters[0], region.step(0)[letters[0]])
        valid = tuple(conditions(region, [((1,), -1)], sympy.Integer(0)))
        reason = f"only a recurrence was found, and is conjectured: {_in_words(found.evidence)}"
        return SizeFormula(
            name, "undecided", None, valid, letters, reason, found.evidence, recurrence, notes=notes
        )
    reason = f"no formula fits the exact values, which were found for up to {values.reach} sites"
    return SizeFormula(name, "undecided", None, (), letters, reason, notes=notes)


def _is_borne_out(found: Fit | FittedRecurrence, function: Function, values: ExactValues) -> bool:
    """Rods that are too long to move have the current 0 on every short ring."""
    length = values.telling_length
    if isinstance(found, FittedRecurrence):
        return found.evidence.matched_to >= length
    trial = Trial(found.formula, function, values.region)
    return not length or holds_where_long(trial, found.bounds, length)


def _in_words(evidence: Evidence) -> str:
    return (
        f"it was fitted to {evidence.fitted} exact values of up to {evidence.fitted_to} sites, and "
        f"then matched {evidence.matched} further ones of up to {evidence.matched_to} sites"
    )


def _recurrence(coefficients: Sequence[Coefficient], letter: str, step: int) -> sympy.Expr:
    taken = {symbol.name for x in coefficients for symbol in coefficient_to_sympy(x).free_symbols}
    f = sympy.Function(
        next(name for name in ("f", "g", "F", "f_0") if name not in {*taken, letter})
    )
    terms = enumerate(coefficients)
    return sympy.Add(*(factored_to_sympy(x) * f(sympy.Symbol(letter) + k * step) for k, x in terms))


def _bounds_of(
    proved: ProvedFormula, function: Function, values: ExactValues
) -> list[Linear] | None:
    """Where it holds. None, if it gives a wrong value there: no slip in a proof is passed on."""
    region = values.region
    bounds = [region.in_gaps(length - least) for length, least in proved.least]
    small = [*near_the_edges(region, _GUARDED_POINTS), *islice(region.points(2), 4)]
    trial = Trial(proved.value, function, region)
    if not trial.test(within(bounds, small)) or trial.wrong or not any(trial.outcomes.values()):
        return None
    return bounds + trial.bounds()
