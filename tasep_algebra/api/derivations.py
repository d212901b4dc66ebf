"""Choose the report or the derivation that fits a result."""

from collections.abc import Callable, Sequence
from typing import get_args

from tasep_algebra.api.expressions import prove, read_in_setting
from tasep_algebra.api.model import Model
from tasep_algebra.derivations.exchange import (
    hierarchy_exchange_derivation,
    model_exchange_derivation,
)
from tasep_algebra.derivations.expressions import identity_derivation, reduction_derivation
from tasep_algebra.derivations.for_every_n import for_all_derivation
from tasep_algebra.derivations.induction import induction_derivation
from tasep_algebra.derivations.relations import direct_derivation
from tasep_algebra.derivations.rule_by_rule import FEWER_STEPS
from tasep_algebra.derivations.series import series_derivation
from tasep_algebra.derivations.solutions import solution_derivation
from tasep_algebra.derivations.weights import weight_derivation
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import computation
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.parsing.values import Scalar
from tasep_algebra.phase_diagrams.result import Phases
from tasep_algebra.proof.confluence import Confluence
from tasep_algebra.proof.generating_functions.result import Series
from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.induction.claims import ProofForAll
from tasep_algebra.proof.verification import Exchange, HatSearch, Verification
from tasep_algebra.reports import results as reports
from tasep_algebra.reports.phases import phases_report
from tasep_algebra.reports.series import series_report
from tasep_algebra.reports.simulation import simulation_summary
from tasep_algebra.reports.size_formulas import formulas_report
from tasep_algebra.reports.solutions import solution_report
from tasep_algebra.reports.verification import verification_report
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.simulation.result import Simulation
from tasep_algebra.size_formulas.result import SizeFormula
from tasep_algebra.solver.solution import Solution
from tasep_algebra.typeset.document import Detail, Document
from tasep_algebra.typeset.phrases import prose
from tasep_algebra.weights.profiles import Profile
from tasep_algebra.weights.weighing import Distribution, Weight

Derivable = str | Proof | Verification | Solution | Weight | Series
DETAILS: tuple[Detail, ...] = get_args(Detail)
_MOST_SPECIES_SHOWN = 6
_REPORTS: dict[type, Callable[..., Document]] = {
    Ansatz: reports.matrices_report,
    Verification: verification_report,
    ProofForAll: reports.for_all_report,
    Proof: reports.proof_report,
    HatSearch: reports.hats_report,
    Confluence: reports.confluence_report,
    Weight: lambda result: reports.weights_report([result]),
    Solution: solution_report,
    Series: series_report,
    Simulation: simulation_summary,
    SizeFormula: lambda result: formulas_report([result]),
    Phases: phases_report,
    Profile: reports.profile_report,
    Distribution: reports.distribution_report,
}


def summary(result: object) -> Document:
    """The short report that a result prints as."""
    if isinstance(result, Ansatz) and result.species > _MOST_SPECIES_SHOWN:
        return Document([], [prose(f"The ansatz for $N = {result.species}$")])
    return next(report(result) for kind, report in _REPORTS.items() if isinstance(result, kind))


@computation(FEWER_STEPS)
def derivation(
    subject: Derivable,
    detail: str = "full",
    *,
    algebra: Algebra | str | None = None,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
    spectral: bool = False,
    parameters: Sequence[str] = (),
) -> Document:
    """The steps behind a result, or behind an expression, each with its rule.

    Args:
        subject: A result of `prove`, `verify`, `solve`, `weigh` or `series`; or an expression or
            equation.
        detail: "full" has one rule a line, and "brief" all rewriting on one. "compact" is
            what an author would print: like cases together, and coefficients factored.
        algebra: An algebra, or "quadratic", "DEA" or "standard".
        q: With the name of an algebra: a number, text such as "1/3", or a name.
        species: The N that gives X_K and its hat their meaning.
        model: A model, whose algebra and matrices are used. It takes none of the three above.
        spectral: Let x, y and z be names, and X_K(x) the matrix at any scalar argument.
        parameters: Names of more commuting symbols, such as ["u"].

    Returns:
        A document with `text()`, `latex(standalone)`, `steps()` and `save(path)`. `+` joins two.

    Raises:
        InputError: The text cannot be read, or a result is given with a setting.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> derivation("DE").steps()[-1]["right"]
        'D + E'
    """
    if detail not in DETAILS:
        raise InputError(f"unknown detail {quoted(detail)}{suggestion(detail, DETAILS)}")
    if isinstance(subject, str):
        sides, scope = read_in_setting(subject, algebra, q, species, model, spectral, parameters)
        if len(sides) == 1:
            return reduction_derivation(sides[0], scope, subject, detail)
        subject = prove(
            subject,
            algebra,
            q=q,
            species=species,
            model=model,
            spectral=spectral,
            parameters=parameters,
        )
    elif (algebra, q, species, model) != (None,) * 4 or spectral or parameters:
        raise InputError("a result has its own setting; leave out algebra, q, species and model")
    match subject:
        case ProofForAll():
            return for_all_derivation(subject, detail)
        case Proof():
            return identity_derivation(subject, detail)
        case HierarchyVerification(exchange=Exchange()):
            return hierarchy_exchange_derivation(subject, detail)
        case HierarchyVerification(method="induction"):
            return induction_derivation(subject, detail)
        case Verification(exchange=Exchange()):
            return model_exchange_derivation(subject, detail)
        case Verification():
            return direct_derivation(subject, detail)
        case Solution():
            return solution_derivation(subject, detail)
        case Weight():
            return weight_derivation(subject, detail)
        case Series():
            return series_derivation(subject, detail)
    raise InputError(
        "a derivation needs an expression, or a result of prove, verify, solve, weigh or series"
    )
