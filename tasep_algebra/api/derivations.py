"""Choose the report or the derivation that fits a result."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add
from pkgutil import resolve_name
from typing import TYPE_CHECKING, get_args

from tasep_algebra.algebra.parsing.latex_input import split_equations
from tasep_algebra.documents.derivations.rule_by_rule import FEWER_STEPS
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import prose
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.proof.joint import JointProof
from tasep_algebra.proof.verdicts import Judgement
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import computation
from tasep_algebra.support.results import Result

if TYPE_CHECKING:
    from tasep_algebra.algebra.parsing.values import Scalar
    from tasep_algebra.algebra.rewriting.algebra import Algebra
    from tasep_algebra.api.model import Model
    from tasep_algebra.observables.series.result import Series
    from tasep_algebra.proof.identities import Proof
    from tasep_algebra.proof.verification import Verification
    from tasep_algebra.solver.solution import Solution
    from tasep_algebra.stationary.weighing import Weight

    Derivable = str | Proof | Verification | Solution | Weight | Series

DETAILS: tuple[Detail, ...] = get_args(Detail)
_MOST_SPECIES_SHOWN = 6

_DOCUMENTS = "tasep_algebra.documents."
# Classes and functions go by name, so that one kind of result does not import all the others.
_REPORTS = {
    "paper.level:Ansatz": "reports.results:matrices_report",
    "proof.verification:Verification": "reports.verification:verification_report",
    "proof.induction.claims:ProofForAll": "reports.results:for_all_report",
    "proof.identities:Proof": "reports.results:proof_report",
    "proof.verification:HatSearch": "reports.results:hats_report",
    "proof.confluence:Confluence": "reports.results:confluence_report",
    "solver.solution:Solution": "reports.solutions:solution_report",
    "observables.series.result:Series": "reports.series:series_report",
    "stationary.simulation.result:Simulation": "reports.simulation:simulation_summary",
    "observables.phases.result:Phases": "reports.phases:phases_report",
    "stationary.profiles:Profile": "reports.results:profile_report",
    "stationary.weighing:Distribution": "reports.results:distribution_report",
}
_REPORTS_OF_LISTS = {
    "stationary.weighing:Weight": "reports.results:weights_report",
    "observables.formulas.result:SizeFormula": "reports.size_formulas:formulas_report",
}
_DERIVATIONS = {
    "proof.induction.claims:ProofForAll": "derivations.for_every_n:for_all_derivation",
    "proof.identities:Proof": "derivations.expressions:identity_derivation",
    "proof.verification:Verification": "derivations.verifications:verification_derivation",
    "solver.solution:Solution": "derivations.solutions:solution_derivation",
    "stationary.weighing:Weight": "derivations.weights:weight_derivation",
    "observables.series.result:Series": "derivations.series:series_derivation",
}


def _writer(table: Mapping[str, str], result: object) -> Callable[..., Document] | None:
    """Import and return the function that writes the document for a result, as `table` names it for
    the result's class or nearest base class. Return None if the table has no entry for it.
    """
    for kind in type(result).__mro__:
        name = f"{kind.__module__.removeprefix('tasep_algebra.')}:{kind.__name__}"
        if name in table:
            writer: Callable[..., Document] = resolve_name(_DOCUMENTS + table[name])
            return writer
    return None


def summary(result: object) -> Document:
    """Return the short report that is shown when a result is printed."""
    if isinstance(result, Ansatz) and result.species > _MOST_SPECIES_SHOWN:
        return Document([], [prose(f"The ansatz for $N = {result.species}$")])
    if isinstance(result, JointProof):
        return reduce(add, map(summary, result.parts))
    if report := _writer(_REPORTS_OF_LISTS, result):
        document = report([result])
    else:
        report = _writer(_REPORTS, result)
        assert report is not None
        document = report(result)
    # The report of a verdict states its assumptions, but a table has no place for them.
    if isinstance(result, Result) and not isinstance(result, Judgement):
        from tasep_algebra.documents.reports.results import with_assumptions

        return with_assumptions(document, result.assumptions)
    return document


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
    """Return the steps behind a result, or behind an expression, each with the rule that it uses.

    Args:
        subject: A result of `prove`, `verify`, `solve`, `weigh` or `series`; or an expression or
            equation.
        detail: "full" has one rule a line, and "brief" all rewriting on one. "compact" is
            what an author would print: like cases together, and coefficients factored.
        algebra: An algebra, or "quadratic", "DEA" or "standard".
        q: With the name of an algebra: a number, text such as "1/3", or a name.
        species: The number of species, if X_K (the ASEP matrix of state K) or its hat is used.
        model: A model, whose algebra and matrices are used. It takes none of the three above.
        spectral: Let x, y and z be names, and X_K(x) the matrix at any spectral parameter x.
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
        from tasep_algebra.api.expressions import prove, read_in_setting
        from tasep_algebra.documents.derivations.expressions import reduction_derivation

        first, *_ = split_equations(subject)
        sides, scope = read_in_setting(first, algebra, q, species, model, spectral, parameters)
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
    if isinstance(subject, JointProof):
        return reduce(add, [derivation(part, detail) for part in subject.parts])
    if derive := _writer(_DERIVATIONS, subject):
        return derive(subject, detail)
    raise InputError(
        "a derivation needs an expression, or a result of prove, verify, solve, weigh or series"
    )
