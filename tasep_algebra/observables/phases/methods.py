"""Find the phases of a model: get its matrices, try each method, and test what is not proved."""

from collections.abc import Callable, Iterator

from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import notes_on_rows
from tasep_algebra.models.process import Process
from tasep_algebra.models.uniqueness import assumed_for_one_class
from tasep_algebra.observables.phases.bulk_curve import by_bulk_curve
from tasep_algebra.observables.phases.domain import Domain
from tasep_algebra.observables.phases.eigenvalues import by_eigenvalues
from tasep_algebra.observables.phases.evidence import evidence_for
from tasep_algebra.observables.phases.regions import assumptions, points_inside
from tasep_algebra.observables.phases.result import Phase, Phases
from tasep_algebra.observables.phases.singularities import by_singularities
from tasep_algebra.observables.phases.values import ON_A_LINE, Diagram, NotCovered
from tasep_algebra.observables.routes.solved import why_unsolved
from tasep_algebra.observables.routes.swept import with_proved_hats
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.solver.search import solve_rates
from tasep_algebra.support.assumptions import divisors_in, not_zero
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, limit

Method = Callable[[MatrixAnsatz], tuple[Diagram, Domain]]

FOR_FINITE_MATRICES: tuple[Method, ...] = (by_eigenvalues,)
FOR_AN_ALGEBRA: tuple[Method, ...] = (by_bulk_curve, by_singularities)


def find_phases(given: MatrixAnsatz, digits: int | None = None) -> Phases:
    """Return the phase diagram of an open chain: proved, conjectured, or undecided with the reasons
    why no method applies.
    """
    reasons: list[str] = []
    try:
        notes = _on_the_sectors(given.process)
        for model, origin in _proved_matrices(given):
            try:
                diagram, domain = _first_diagram(model)
                return _judged(model, diagram, domain, digits, (*origin, *notes))
            except NotCovered as error:
                reasons += error.args
    except NotCovered as error:
        reasons = reasons or list(error.args)
    return Phases(Verdict.UNDECIDED, given, notes=tuple(dict.fromkeys(reasons)))


def _on_the_sectors(process: Process) -> tuple[str, ...]:
    """Check that the chain has a single stationary state, and return a note if that is only
    assumed.

    Raise `NotCovered` if a particle number is conserved, or if there may be several closed classes
    of configurations.
    """
    if process.conserves_numbers:
        raise NotCovered(
            "the chain has a conserved number, so its bulk depends on the sector; that is not "
            "covered"
        )
    if (assumed := assumed_for_one_class(process)) is None:
        raise NotCovered("the chain may have several closed classes, each with a bulk of its own")
    return assumed


def _proved_matrices(given: MatrixAnsatz) -> Iterator[tuple[MatrixAnsatz, tuple[str, ...]]]:
    """Yield each ansatz whose hats prove it stationary, with a note if it was found by `solve` and
    is not the user's own.

    `NotCovered` is raised if the user's matrices are not proved, and also once `solve` has no
    further ansatz.
    """
    if given.X:
        try:
            with computation(steps=limit("steps")):
                proved = with_proved_hats(given)
        except LimitError as error:
            raise NotCovered(f"the proof of the hat relations was cut off: {error}") from None
        except InputError:
            raise NotCovered(
                "no hat relations are proved for these matrices, so they may not give the "
                "stationary state; verify says more"
            ) from None
        yield proved, ()
        return
    # Unlike for a sweep, an algebra comes first: it is found sooner, and it names the phases.
    solutions = []
    for kind in ("algebra", "matrices"):
        solutions.append(solve_rates(given, kind))
        if model := solutions[-1].model:
            note = f"the model has no matrices, so solve was called, and found {model.algebra.kind}"
            yield model, (note, *solutions[-1].assumptions)
    advice = f"; values given by {option('set')} may help" if given.algebra.symbols else ""
    raise NotCovered(why_unsolved(solutions) + advice)


def _first_diagram(model: MatrixAnsatz) -> tuple[Diagram, Domain]:
    """Return the phase diagram from the first method that serves these matrices, with the domain of
    parameters that it assumes.

    If a method gives a reason why the chain is not covered, no further method is tried.
    """
    for method in FOR_FINITE_MATRICES if model.dimension else FOR_AN_ALGEBRA:
        try:
            with computation(f"fix parameters with {option('set')}", steps=limit("steps")):
                return method(model)
        except NotCovered as error:
            if error.args:
                raise
    raise NotCovered("no method serves these matrices")


def _judged(
    model: MatrixAnsatz,
    diagram: Diagram,
    domain: Domain,
    digits: int | None,
    earlier: tuple[str, ...],
) -> Phases:
    """Turn the candidate phases of a method into the result for the user, with its verdict and
    notes.

    A phase in whose region no point is found is left out. A phase that is not proved is tested
    against long finite chains.
    """
    divisors = divisors_in(earlier)
    phases, notes = [], [diagram.source, *(x for x in earlier if x not in not_zero(divisors))]
    for candidate in diagram.candidates:
        if not (points := points_inside(candidate.region, domain)):
            notes.append(
                f"the phase of {candidate.name} is left out, since no point was found in its "
                f"region; {option('set')} tries any one point"
            )
            continue
        if not diagram.is_proved:
            notes.append(evidence_for(candidate, model, points))
        phases.append(Phase.of(candidate, model.process, digits))
    if not phases and model.algebra.symbols:  # only some points were tried, which shows no line
        raise NotCovered(
            f"no point was found inside any phase; the parameters may lie on {ON_A_LINE}"
        )
    if not phases:
        raise NotCovered(f"these parameters lie on {ON_A_LINE}; that is not covered")
    if any(phase.region for phase in phases):
        notes.append(f"what lies in no region is not covered, such as {ON_A_LINE}")
    names = (row.name for row in model.process.current_rows)
    if missing := [name for name in names if name not in phases[0].current]:
        notes.append(
            f"no current is given for {', '.join(missing)}: the hats give only the currents of "
            "what the bulk conserves"
        )
    else:
        notes += notes_on_rows(model.process)
    needed = (*model.nonzero, *model.algebra.nonzero, *model.full_algebra.nonzero)
    nonzero = domain.may_vanish(
        [*needed, *diagram.nonzero] if diagram.is_proved else diagram.nonzero
    )
    # A conjecture is compared with exact values, but it still rests on the proof of the matrices.
    notes += not_zero(x for x in domain.may_vanish([*needed, *divisors]) if x not in nonzero)
    return Phases(
        Verdict.PROVED if diagram.is_proved else Verdict.CONJECTURED,
        model,
        tuple(phases),
        tuple((inequality,) for inequality in assumptions(domain)),
        nonzero,
        tuple(notes),
    )
