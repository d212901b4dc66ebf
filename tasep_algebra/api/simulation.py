"""The public function `simulate`, for kinetic Monte Carlo, and the single run behind a space-time
picture.
"""

import math
import secrets
from collections.abc import Iterable
from contextlib import suppress
from numbers import Real

from tasep_algebra.algebra.notation.configurations import Configuration
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar, read_whole
from tasep_algebra.api.model import Model
from tasep_algebra.api.weights import system_of
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.currents import require_bond
from tasep_algebra.stationary.labelling import Labelling
from tasep_algebra.stationary.simulation.options import RunOptions
from tasep_algebra.stationary.simulation.result import (
    History,
    SimulatedCurrent,
    SimulatedSite,
    Simulation,
)
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.extras import require_numeric
from tasep_algebra.support.parallel import Executor

Duration = Scalar | float

_REPLICAS = 32  # then 94.6% of Student's law lies within 2
_SHORTEST, _LONGEST = 1e-150, 1e150


def _read_time(value: Duration | None, what: str, may_be_zero: bool = False) -> float | None:
    """Return a time that a user gave as a float, or None if none was given. A time that is not
    positive is an error, except 0 if `may_be_zero`; `what` names it in the message.
    """
    if value is None:
        return None
    number = math.nan
    with suppress(InputError, OverflowError, TypeError, ValueError):
        if not isinstance(value, bool):
            number = float(value if isinstance(value, Real) else _as_number(value))  # type: ignore[arg-type]
    if not (_SHORTEST < number < _LONGEST or (may_be_zero and number == 0)):
        least = "0 or more" if may_be_zero else "above 0"
        raise InputError(f"{what} must be a number {least}, such as 1e4, not {quoted(value)}")
    return abs(number)


def _as_number(value: object) -> object:
    """Read text as a float, such as "1e4", or else as an exact scalar, such as "1/3"."""
    with suppress(ValueError):
        return float(str(value))
    return read_scalar(value)


def _read_options(
    time: Duration | None, warmup: Duration | None, replicas: int, seed: int | None
) -> RunOptions:
    """Check the times and the seed that a user gave for a run. Without a seed, one is drawn."""
    return RunOptions(
        warmup=_read_time(warmup, "the warm-up", may_be_zero=True),
        time=_read_time(time, "the time"),
        replicas=replicas,
        seed=secrets.randbelow(10**9) if seed is None else read_whole(seed, "the seed", 0),
    )


def _system(q: Scalar | None, convention: str | Iterable[str], model: Model | None) -> System:
    """Return the system to simulate, after checking that it has moves and that Numba is
    installed.
    """
    require_numeric("a simulation")
    if isinstance(model, Model) and not model.process.every_move:
        raise InputError("the model has no rates above 0, so there is nothing to simulate")
    return system_of(q, None, convention, model)


def _shown_states(system: System, start: Sites, labelling: Labelling) -> dict[str, int]:
    """Return the internal number of each state that a simulation reports, keyed by the user's label
    and in the order of the labels.

    A model reports all its states. The multispecies ASEP reports those in the starting
    configuration, which may have no holes.
    """
    states = sorted(range(len(labelling.labels)), key=labelling.places.__getitem__)
    present = set(start)
    return {labelling.labels[s]: s for s in states if system.states or s in present}


def simulate(
    word: Configuration,
    *,
    time: Duration | None = None,
    warmup: Duration | None = None,
    replicas: int | None = None,
    seed: int | None = None,
    bond: int | str | None = None,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    executor: Executor | None = None,
) -> Simulation:
    """Estimate densities and currents by kinetic Monte Carlo, each with its standard error.

    Args:
        word: The configuration that every replica starts from, such as "2103" or "0^{200}".
        time: For how long each replica is measured, in the units of the rates. By default as
            suits the size, within about a minute of work in all.
        warmup: For how long each replica runs before that. It has such a default too.
        replicas: The number of independent runs, from which the errors come. The default is 32.
        seed: Makes the result repeatable, with any executor. By default one is drawn.
        bond: Measure the currents after this site; on an open chain, 0 and L are the ends. By
            default they are means over the inner bonds.
        q: The rate of backward hops: a number, or text such as "1/3". The default is 0.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        executor: A `concurrent.futures.Executor` that shares out the replicas.

    Returns:
        A result with `sites`, each with its `site`, `probabilities` and `errors`; `currents`, each
        with its `state`, `current` and `error`, for the rows that the function `currents` has; and
        the `time`, `warmup`, `replicas` and `seed` that were used. `of(state)` and
        `errors_of(state)` list one state's profile. Read `notes`: they say if the run may not have
        reached its stationary state.

    Raises:
        InputError: The word cannot be read, a rate is not a number, or Numba is not installed.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> holes, particles = simulate("1100", time=1000, seed=1).currents
        >>> abs(particles.current - 1 / 3) < 4 * particles.error < 0.02
        True
    """
    system = _system(q, convention, model)
    start, labelling = system.read_start(word)
    count = _REPLICAS if replicas is None else read_whole(replicas, "the number of replicas", 2)
    options, own_bond = _read_options(time, warmup, count, seed), None
    if bond is not None:
        require_bond(bond := read_whole(bond, "the bond", 0), len(start))
        own_bond = bond if labelling.direction == 1 else len(start) - bond

    from tasep_algebra.stationary.simulation.experiment import Experiment

    chain = Chain(system.process(start), len(start))
    found = Experiment(chain, start, options, own_bond, executor).run()
    shown = _shown_states(system, start, labelling)
    means, errors = (x[:: labelling.direction, list(shown.values())] for x in found.probabilities)
    sites = (
        SimulatedSite(n, *(dict(zip(shown, row, strict=True)) for row in rows))
        for n, rows in enumerate(zip(means.tolist(), errors.tolist(), strict=True), 1)
    )
    names, (flows, flow_errors) = system.names_of_currents(labelling), found.currents
    currents = (
        SimulatedCurrent(names[row], float(flows[row]), float(flow_errors[row]))
        for row in (*shown.values(), *range(len(labelling.labels), len(names)))
    )
    return Simulation(
        sites=tuple(sites),
        currents=tuple(currents),
        time=found.times.time,
        warmup=found.times.warmup,
        replicas=options.replicas,
        seed=options.seed,
        bond=bond,
        moves=found.moves,
        notes=labelling.notes + found.notes + system.notes_on_currents,
    )


def history(
    word: Configuration,
    *,
    time: Duration | None = None,
    warmup: Duration | None = None,
    seed: int | None = None,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> History:
    """Simulate one run, and return its configurations at evenly spaced times, for a picture.

    The arguments are those of `simulate`, with no warm-up by default.
    """
    system = _system(q, convention, model)
    start, labelling = system.read_start(word)
    options = _read_options(time, warmup, 1, seed)

    from tasep_algebra.stationary.simulation.history import record

    frames, span = record(Chain(system.process(start), len(start)), start, options)
    rows = frames[:, :: labelling.direction].tolist()
    return History(rows, labelling.labels, len(start), span, options.warmup or 0.0, options.seed)
