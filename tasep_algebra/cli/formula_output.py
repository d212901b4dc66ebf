"""The output of weight, correlation, current and density, where the sizes are letters."""

from collections.abc import Mapping, Sequence

from tasep_algebra.algebra.notation.scalar_text import exact_string, sympy_string
from tasep_algebra.cli.output import Output, as_cell, assumptions_data
from tasep_algebra.documents.reports.size_formulas import formulas_report
from tasep_algebra.observables.formulas.conditions import together
from tasep_algebra.observables.formulas.result import SizeFormula
from tasep_algebra.proof.verdicts import weakest

Row = dict[str, object]


def _text(found: SizeFormula) -> str | None:
    """Return a formula in SymPy's syntax, or None if no formula was found."""
    return None if found.formula is None else sympy_string(found.formula)


def _about(formulas: Mapping[str, SizeFormula]) -> Row:
    """Return the JSON fields that give the verdict on some formulas and the range in which they
    hold.

    For several formulas these are the weakest verdict and the common range, and each formula's own
    fields go under "details".
    """
    details = {name: _details(found) for name, found in formulas.items()}
    if len(details) == 1:
        return next(iter(details.values()))
    valid = (x for found in formulas.values() if found for x in found.valid)
    return {
        "verdict": weakest([found.verdict for found in formulas.values()]),
        "valid": list(map(sympy_string, together(valid))),
        "assumptions": assumptions_data(
            x for found in formulas.values() for x in found.assumptions
        ),
        "details": details,
    }


def _details(found: SizeFormula) -> Row:
    """Return the JSON fields that describe one formula: its verdict, range, evidence and
    assumptions.
    """
    return {
        "verdict": found.verdict,
        "valid": list(map(sympy_string, found.valid)),
        "reason": found.reason,
        "evidence": found.evidence._asdict() if found.evidence else None,
        "recurrence": None if found.recurrence is None else sympy_string(found.recurrence),
        "large_sizes": list(map(sympy_string, found.large_sizes)),
        "nonzero": list(map(exact_string, found.nonzero)),
        "assumptions": assumptions_data(found.assumptions),
        "notes": found.notes,
    }


def row(
    head: Mapping[str, object], formulas: Mapping[str, SizeFormula], within: str | None = None
) -> Row:
    """Return one JSON record with the fields of `head`, the formulas by name, and their verdict.
    The formulas are nested under the key `within` if one is given.
    """
    texts = {name: _text(found) for name, found in formulas.items()}
    return {**head, **({within: texts} if within else texts), **_about(formulas)}


def _cells(data: Row) -> dict[str, str]:
    """Flatten a JSON record of formulas into CSV cells, up to and including the field "valid", the
    range in which they hold.
    """
    cells: dict[str, str] = {}
    for key, value in data.items():
        if key == "valid" and isinstance(value, list):
            return cells | {key: "; ".join(value)}
        parts = value if isinstance(value, dict) else {key: value}
        cells |= {name: str(x or "") for name, x in parts.items()}
    return cells


def formula_output(
    formulas: Sequence[SizeFormula], rows: Sequence[Row], is_one: bool = False
) -> Output:
    """Return a command's output for formulas in the system sizes. Its JSON is the list of `rows`,
    or with `is_one` the only row.
    """

    def table() -> list[list[str]]:
        """Return the rows of the CSV table, with the header first."""
        cells = list(map(_cells, rows))
        for own in cells:  # a word or a state is the user's text
            own.update({key: as_cell(own[key]) for key in ("word", "state") if key in own})
        return [list(map(as_cell, cells[0])), *(list(own.values()) for own in cells)]

    return Output(
        lambda: formulas_report(formulas),
        lambda: rows[0] if is_one else rows,
        table,
        status=0 if all(formulas) else 3,
        notes=[note for found in formulas for note in found.notes],
    )
