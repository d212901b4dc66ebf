"""Find the formula in the sizes for one quantity. A proved formula is taken if it matches the exact
values of small systems, and otherwise a formula is fitted to those values.
"""

from collections.abc import Sequence
from itertools import islice

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy, factored_to_sympy
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.observables.formulas.conditions import conditions
from tasep_algebra.observables.formulas.exact_values import ExactValues
from tasep_algebra.observables.formulas.fitting.evidence import (
    Evidence,
    Function,
    Trial,
    near_the_edges,
    within,
)
from tasep_algebra.observables.formulas.fitting.region import Linear, OutOfReach, Point
from tasep_algebra.observables.formulas.fitting.search import Fit, FittedRecurrence, fit, obeys
from tasep_algebra.observables.formulas.result import SizeFormula
from tasep_algebra.observables.formulas.telling_sizes import telling_points
from tasep_algebra.observables.series.closed_forms.brackets import ProvedFormula
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.support.assumptions import not_zero

_GUARDED_POINTS = 64  # at which a proved formula is compared with the exact values


def formula_for(
    name: str, function: Function, values: ExactValues, proved: ProvedFormula | None = None
) -> SizeFormula:
    """Return the formula in the sizes for one quantity, with its verdict.

    It is the `proved` formula, if there is one and it matches the exact values. Otherwise it is a
    conjecture fitted to the exact values, or undecided if no fit stands its tests.
    """
    region = values.region
    letters = tuple(region.letters)
    if proved and (bounds := _bounds_of(proved, function, values)) is not None:
        notes = tuple(
            x for x in (*proved.notes, *values.notes) if x not in not_zero(proved.nonzero)
        )
        return SizeFormula(
            name,
            Verdict.PROVED,
            proved.value,
            tuple(conditions(region, bounds, proved.value)),
            letters,
            proved.reason,
            nonzero=tuple(proved.nonzero),
            notes=tuple(dict.fromkeys(notes)),
        )
    found = fit(function, region, values.is_late)
    if found is None:
        values.require_answers()
    doubt = None if found is None else _doubt(found, function, values)
    notes = tuple(values.notes)
    if doubt:
        reason = f"the smaller systems follow a rule, but {doubt}"
        return SizeFormula(name, Verdict.UNDECIDED, None, (), letters, reason, notes=notes)
    if isinstance(found, Fit):
        valid = tuple(conditions(region, found.bounds, found.formula))
        reason = _in_words(found.evidence)
        return SizeFormula(
            name,
            Verdict.CONJECTURED,
            found.formula,
            valid,
            letters,
            reason,
            found.evidence,
            notes=notes,
        )
    if isinstance(found, FittedRecurrence):
        recurrence = _recurrence(found.coefficients, letters[0], region.step(0)[letters[0]])
        valid = tuple(conditions(region, [((1,), -1)], sympy.Integer(0)))
        reason = f"only a recurrence was found, and is conjectured: {_in_words(found.evidence)}"
        return SizeFormula(
            name,
            Verdict.UNDECIDED,
            None,
            valid,
            letters,
            reason,
            found.evidence,
            recurrence,
            notes=notes,
        )
    reason = f"no formula was found from the exact values, which reach up to {values.reach} sites"
    return SizeFormula(name, Verdict.UNDECIDED, None, (), letters, reason, notes=notes)


def _doubt(found: Fit | FittedRecurrence, function: Function, values: ExactValues) -> str | None:
    """Test a fitted formula or recurrence at the sizes that could show it wrong. Return None if it
    passes, and otherwise the reason why it does not stand: a mismatch, or a test that is out of
    reach.
    """
    region, bounds = values.region, found.bounds if isinstance(found, Fit) else []
    try:
        points = telling_points(region, bounds, values.telling_length, values.events)
    except OutOfReach:
        return "no sizes were found at which to test it with room for every move and pattern"
    for point in points:
        if (holds := _holds_at(point, found, function, values)) is not True:
            sizes = ", ".join(f"{letter} = {x}" for letter, x in region.values(point).items())
            if holds is False:
                return f"it does not hold at {sizes}"
            return (
                "they may not feel all of the rates, or have room for all that the question names. "
                f"A test at {sizes} would tell more, and is out of reach"
            )
    return None


def _holds_at(
    point: Point, found: Fit | FittedRecurrence, function: Function, values: ExactValues
) -> bool | None:
    """Return whether the fitted formula or recurrence matches the exact values at these sizes, or
    None if those values are out of reach.
    """
    if isinstance(found, Fit):
        trial = Trial(found.formula, function, values.region)
        trial.test([point])
        return trial.outcomes.get(point)
    # It is tested on the run of values that ends at the point, or else on the first run.
    first = max(1, point[0] + 1 - len(found.coefficients))
    try:
        return obeys(found.coefficients, function, values.region, first)
    except OutOfReach:
        return None


def _in_words(evidence: Evidence) -> str:
    """Return the clause that tells how many exact values a formula was fitted to, and how many more
    it then matched.
    """
    return (
        f"it was fitted to {evidence.fitted} exact values of up to {evidence.fitted_to} sites, and "
        f"then matched {evidence.matched} further ones of up to {evidence.matched_to} sites"
    )


def _recurrence(coefficients: Sequence[Coefficient], letter: str, step: int) -> sympy.Expr:
    """Return the SymPy expression Σ_k coefficients[k] · f(letter + k · step), with a name for f
    that is not yet in use.
    """
    taken = {symbol.name for x in coefficients for symbol in coefficient_to_sympy(x).free_symbols}
    f = sympy.Function(
        next(name for name in ("f", "g", "F", "f_0") if name not in {*taken, letter})
    )
    terms = enumerate(coefficients)
    return sympy.Add(*(factored_to_sympy(x) * f(sympy.Symbol(letter) + k * step) for k, x in terms))


def _bounds_of(
    proved: ProvedFormula, function: Function, values: ExactValues
) -> list[Linear] | None:
    """Return the bounds on the sizes within which a proved formula holds, after comparing it with
    exact values of small systems.

    The result is None if a value is wrong or none could be compared, so that no slip in a proof is
    passed on.
    """
    region = values.region
    bounds = [region.in_gaps(length - least) for length, least in proved.least]
    small = [*near_the_edges(region, _GUARDED_POINTS), *islice(region.points(2), 4)]
    trial = Trial(proved.value, function, region)
    if not trial.test(within(bounds, small)) or trial.wrong or not any(trial.outcomes.values()):
        return None
    return bounds + trial.bounds()
