"""The pictures along the sites: a profile, exact or simulated, and the history of a run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.api.simulation import history, simulate
from tasep_algebra.pictures import long_chains
from tasep_algebra.pictures.captions import sector_caption
from tasep_algebra.pictures.request import Request, plotted
from tasep_algebra.stationary.profiles import site_profile
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError, warn_of
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import set_limits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DIGITS = 20  # more than a float holds
_DIGITS_UNDER_POINTS = 6  # more than a simulation has


def _hole(request: Request) -> str:
    """Return the user's label for an empty site, in the model or in the multispecies ASEP under the
    chosen convention.
    """
    if request.model is not None:
        return request.model.process.states[request.model.process.hole]
    _, labelling = request.system().read_start(request.word)
    return labelling.labels[0]


def _shown(request: Request, states: list[str]) -> list[str]:
    """Return the states whose densities are drawn.

    Of two states the hole is left out, since its curve would only mirror that of the particles.
    """
    if len(states) != 2:
        return states
    hole = _hole(request)
    return [state for state in states if state != hole]


def _exact(request: Request, digits: int) -> dict[str, list[float]]:
    """Return the density profile of each drawn state, computed to `digits` digits without
    simulating.
    """
    profile = site_profile(request.system(digits), request.word, request.seen_from)
    warn_of(profile.notes)
    return {s: list(map(plotted, profile.of(s))) for s in _shown(request, profile.states)}


def _bulk(request: Request) -> tuple[dict[str, float], str] | None:
    """Return the model's bulk density of each state in the limit of a long chain, with a name for
    the legend. Return None if there is no model, or the densities are not found with little work.
    """
    return None if request.model is None else long_chains.bulk_densities(request.model)


def _remedy(request: Request) -> str:
    """Return the advice for an exact profile that is too much work to draw."""
    if request.model and (free := parameters_in(request.model.process.rates)):
        return f"A picture needs numbers, so first fix {', '.join(free)} with {option('set')}"
    return f"To draw simulated points alone, add {option('simulate')}"


def density_picture(request: Request) -> Figure:
    """Draw the stationary density profile that is reached from the requested configuration: exact,
    or with simulated points if they are asked for.
    """
    from tasep_algebra.pictures.profile_figure import profile_figure

    if request.simulate:
        return _simulated_density(request)
    for name in ("time", "warmup", "replicas", "seed"):
        if getattr(request, name) is not None:
            raise InputError(f"a profile takes {name} only with {option('simulate')}")
    try:
        values = _exact(request, _DIGITS)
    except LimitError as error:
        raise LimitError(f"{error}. {_remedy(request)}") from None
    viewpoint = [] if request.seen_from is None else [f"state {request.seen_from} at site 1"]
    caption = sector_caption(request, *viewpoint)
    # The particle that the profile is seen from would only draw a spike.
    return profile_figure(values, 1 if request.seen_from is None else 2, caption, _bulk(request))


def _simulated_density(request: Request) -> Figure:
    """Draw simulated densities with error bars, over the exact profile if that can be computed
    within a small limit on work.
    """
    from tasep_algebra.pictures.figures import add_notes
    from tasep_algebra.pictures.profile_figure import profile_figure

    if request.seen_from is not None:
        raise InputError(
            f"a simulated profile is not seen from a particle; leave out {option('from')}"
        )
    found = simulate(
        request.word,
        time=request.time,
        warmup=request.warmup,
        replicas=request.replicas,
        seed=request.seed,
        q=request.q,
        convention=request.convention,
        model=request.model,
        executor=request.executor,
    )
    points = {s: (found.of(s), found.errors_of(s)) for s in _shown(request, found.states)}
    remarks = []
    try:
        with set_limits(work=tuning.CURVE_UNDER_POINTS.amount()):
            values = _exact(request, _DIGITS_UNDER_POINTS)
    except LimitError:
        values, remarks = {}, ["the points stand alone, as the exact profile is too much work"]
    except InputError as error:
        values, remarks = {}, [f"the points stand alone, as there is no exact profile: {error}"]
    caption = sector_caption(request, f"seed = {found.seed}")
    figure = profile_figure(values, 1, caption, _bulk(request), points)
    add_notes(figure, found.notes, remarks)
    return figure


def history_picture(request: Request) -> Figure:
    """Draw one simulated run as a space-time diagram."""
    from tasep_algebra.pictures.history_figure import history_figure

    run = history(
        request.word,
        time=request.time,
        warmup=request.warmup,
        seed=request.seed,
        q=request.q,
        convention=request.convention,
        model=request.model,
    )
    caption = sector_caption(request, f"seed = {run.seed}")
    return history_figure(run, _hole(request), caption)
