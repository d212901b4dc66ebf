"""The public function `phases`, which gives the phase diagram of an open chain."""

from tasep_algebra.algebra.parsing.values import read_whole
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.api.generating_functions import open_chain
from tasep_algebra.api.model import Model
from tasep_algebra.observables.phases.methods import find_phases
from tasep_algebra.observables.phases.result import Phases
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.files import Path
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import require


def phases(model: Model | Path, *, digits: int | None = None) -> Phases:
    """Find the currents and bulk densities of an infinitely long open chain, phase by phase.

    Args:
        model: A `Model`, or the path or name of one. For rates alone, `solve` is called. With
            every parameter fixed, the result has the one phase in which that point lies.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        The phases in order, each with its `name`, its conditions `where`, and its `current` and
        `density` by state, in SymPy. The result has `verdict` ("proved", "conjectured" or
        "undecided"), `assumed`, `nonzero` and `notes`. It is true only if proved.

    Raises:
        InputError: The model is a ring or a closed segment, or has no rates; or `digits` is given
            while a rate has a parameter.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> low = phases(load_model("open-asep", {"q": 0}))[0]
        >>> low.name, low.where, low.density["1"]
        ('low density', [alpha < beta, alpha < 1/2], alpha)
    """
    ansatz = open_chain(model, "a phase diagram")
    if not ansatz.process.bulk:
        raise InputError("the model has no [rates], so nothing moves in it, and it has no phases")
    if digits is not None:
        require("digits", digits := read_whole(digits, "the number of digits", 1))
        if names := parameters_in(ansatz.process.rates):
            raise InputError(f"decimals need numbers; fix {', '.join(names)} with {option('set')}")
    return find_phases(ansatz, digits)
