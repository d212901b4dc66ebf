"""The public function `series`, which gives the normalization of an open chain for every size at
once.
"""

import os
from collections.abc import Iterator
from contextlib import suppress

from tasep_algebra.api.model import Model, load_model
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.models.uniqueness import assumed_for_one_class
from tasep_algebra.observables.routes.solved import ansatz_for, solution_for
from tasep_algebra.observables.routes.swept import with_proved_hats
from tasep_algebra.observables.series.letters import NotApplicable
from tasep_algebra.observables.series.methods import generating_function, terms_of
from tasep_algebra.observables.series.rational import brackets, free_units
from tasep_algebra.observables.series.result import Series
from tasep_algebra.observables.series.values import GeneratingFunction, Problem, Symbols
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.stationary.sweep.planning import Planner
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.files import Path
from tasep_algebra.support.limits import computation, limit, set_limits

_SWEPT_SITES = 6  # on which the answer is compared with the sweep, as a guard


def series(model: Model | Path) -> Series:
    """Find the generating function Z(z) = Σ z^L ⟨W|C^L|V⟩ of an open chain's normalizations.

    Here L is the number of sites, and C is the sum of the matrices of all the states.

    Args:
        model: A `Model`, or the path or name of one. For rates alone, `solve` is called.

    Returns:
        A result with `verdict` ("proved" or "undecided"); `series`, `equation` and `recurrence` in
        SymPy, or None; `valid`, `initial`, `terms(count)` and `as_sum()`; `stationary`, `nonzero`
        and `notes`. It is true only if proved.

    Raises:
        InputError: The model is a ring or a closed segment, or has neither matrices nor rates.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> found = series(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}))
        >>> found.equation, found.terms(6)
        (Z**2*z**2 + Z*(2*z - 1) + 1, [1, 2, 5, 14, 42, 132])
    """
    ansatz, notes = open_chain(model, "a series"), []
    inherited: tuple[Assumption, ...] = ()
    if not ansatz.X:
        try:
            ansatz, inherited = ansatz_for(ansatz), solution_for(ansatz).assumptions
        except InputError as error:
            return Series(Verdict.UNDECIDED, Problem.of(ansatz), notes=(str(error),))
        kind = ansatz.algebra.kind
        notes.append(f"the model has no matrices, so solve was called, and found {kind}")
    problem = Problem.of(ansatz)
    try:
        found = generating_function(problem)
    except NotApplicable as reasons:
        return Series(Verdict.UNDECIDED, problem, notes=(*notes, *reasons.args))
    nonzero, stationary = found.nonzero, True
    try:
        with computation(steps=limit("steps")):
            proved = with_proved_hats(ansatz)
    except (InputError, LimitError):
        stationary = False
        notes.append(
            "no hat relations are proved for these matrices, so Z_L is only their bracket, and may "
            "not be the normalization of the stationary state; verify says more"
        )
    else:
        nonzero = tuple(dict.fromkeys((*nonzero, *proved.full_algebra.nonzero, *proved.nonzero)))
        notes += _on_the_process(ansatz.process)
    _compare_with_the_sweep(problem, found)
    notes += [*found.notes, *_on_names(problem.symbols)]
    notes += [x for x in inherited if x.polynomial not in nonzero]
    return Series(Verdict.PROVED, problem, found, stationary, nonzero, tuple(notes))


def open_chain(model: Model | Path, what: str) -> MatrixAnsatz:
    """Return the model, loaded if it is a path, after checking that it is an open chain whose rates
    do not depend on the site.

    `what` names the job in error messages, as in "a series".
    """
    if isinstance(model, str | os.PathLike):
        model = load_model(model)
    if not isinstance(model, Model):
        raise InputError("give a Model, or the path of a model file")
    process = model.process
    if not model.states:
        raise InputError(f"the model is an algebra alone; {what} needs [rates] or [matrices]")
    process.require_uniform("a matrix ansatz")
    if process.ends is None:
        raise InputError(f"{what} is for an open chain, with [left] and [right]; this is a ring")
    if process.bulk and not any(process.ends):
        raise InputError(
            f"{what} is for an open chain, and this is a closed segment: neither end has a rate"
        )
    model.algebra.require_consistent()
    return model


def _on_the_process(process: Process) -> Iterator[str]:
    """Yield a note for each way in which ⟨W|C^L|V⟩ may not simply be the normalization of a unique
    stationary state on L sites. Here C is the sum of the matrices.
    """
    if process.width > 2:
        yield f"the hat relations make the weights stationary on {process.width - 1} sites or more"
    if (assumed := assumed_for_one_class(process)) is not None:
        yield from assumed
    else:
        yield (
            "the chain may have several sectors; Z_L adds them all, in the proportions that the "
            "matrices give them, whereas weight normalizes each alone"
        )


def _on_names(symbols: Symbols) -> Iterator[str]:
    """Yield a note for each usual letter that was replaced because the model has a parameter of
    that name: Z for the generating function, z for its variable, and L for the number of sites.
    """
    for usual in "zZL":
        if (name := getattr(symbols, usual)) != usual:
            yield f"{usual} is a parameter of the model, so the formulas have {name} in its place"


def _compare_with_the_sweep(problem: Problem, found: GeneratingFunction) -> None:
    """Raise an error if the first terms of a generating function differ from the normalizations of
    short chains, found by transfer-matrix contraction.

    This guards against faults of our own. It uses only a small share of the limits, and is skipped
    where it does not apply or would cost more.
    """
    share = tuning.COMPARING_A_SERIES.amount()
    with suppress(LimitError, InputError), set_limits(work=share), computation(steps=share):
        # A sweep sums one sector, and makes its own choice where brackets are free.
        if problem.model.process.conserves_numbers or free_units(
            brackets(problem, _SWEPT_SITES + 1)
        ):
            return
        terms = terms_of(found, problem.symbols, _SWEPT_SITES + 1)
        for length in range(1, _SWEPT_SITES + 1):
            if not terms[length]:  # the sweep then takes some other bracket as its unit
                continue
            if Planner(problem.model, (0,) * length).totals([()]) != [terms[length]]:
                raise AssertionError(
                    f"a generating function differs from the sweep at L = {length}"
                )
