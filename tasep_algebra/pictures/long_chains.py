"""Compute what pictures show of an open chain as L → ∞: its bulk densities and its phase
diagram.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Parameter
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.api.model import Model
from tasep_algebra.api.phase_diagrams import phases
from tasep_algebra.documents.reports.phases import region_text
from tasep_algebra.pictures.captions import model_caption
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError, warn_of
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import set_limits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DIGITS = 17


def bulk_densities(model: Model) -> tuple[dict[str, float], str] | None:
    """Return the bulk density of each state in the limit of a long open chain, and a name for them
    in a legend. Return None unless the rates are numbers and their phase is found with little work.
    """
    steps, work = tuning.STEPS_FOR_A_BULK_VALUE.amount(), tuning.WORK_FOR_A_BULK_VALUE.amount()
    with suppress(InputError, LimitError), set_limits(steps=steps, work=work):
        if (found := phases(model, digits=_DIGITS)).phases and not found[0].region:
            name = found[0].name if found.proved else f"{found[0].name}, {found.verdict}"
            return {s: float(x) for s, x in found[0].density.items()}, f"bulk ({name})"
    return None


def phase_picture(model: Model) -> Figure:
    """Find the phases of an open chain with two free parameters, and draw their regions. Raise a
    `LimitError` if no phase is found.
    """
    from tasep_algebra.pictures.phase_figure import phase_figure

    used = parameters_in(model.process.rates)
    names = [name for name in model.algebra.parameters if name in used]
    if len(names) != 2 and model.process.ends:
        advice = f" ({', '.join(names)}); fix the others with {option('set')}"
        raise InputError(
            f"a phase diagram needs two free parameters, and the rates have {len(names)}"
            + advice * (len(names) > 2)
        )
    found = phases(model)
    if not found.phases:
        raise LimitError(f"undecided: {'; '.join(found.notes)}")
    warn_of(found.notes)
    caption = f"{model_caption(model)} ({found.verdict})"
    if found.domain:
        caption += f"; shaded only where {region_text(found.domain)}"
    return phase_figure(found, names, [to_string(Parameter(name)) for name in names], caption)
