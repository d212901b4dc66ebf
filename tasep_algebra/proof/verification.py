"""Prove or refute the hat relations of an ansatz."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Protocol

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient, zeros
from tasep_algebra.algebra.scalars.conditions import vanishing_conditions
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.r_matrix import RMatrix
from tasep_algebra.models.relations import Place, Relation
from tasep_algebra.proof.citations import Citations, cite
from tasep_algebra.proof.hat_search import hat_space, obstructions, with_found_hats
from tasep_algebra.proof.nonvanishing import NOT_ESTABLISHED, Nonvanishing, nonvanishing
from tasep_algebra.proof.verdicts import Judgement, Verdict, verdict_of
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis, generic_parameters
from tasep_algebra.support.errors import LimitError, quoted
from tasep_algebra.support.limits import computation, require
from tasep_algebra.support.parallel import Executor, run_all

_RELATIONS_PER_TASK = 150
_PERHAPS_FEWER = (
    "the conditions are enough; completion did not finish, so they may not all be needed"
)


class Outcome(NamedTuple):
    """The result of checking one relation.

    `holds` is None if the relation is undecided, and `residual` is None if it holds.
    """

    pair: tuple[str, ...]  # the states of the relation; at an end there is one fewer
    holds: bool | None
    residual: Element | None = None
    place: Place = "bulk"


class Subject(Protocol):
    """The thing that a verification is about: one ansatz, or the ansätze for every number of
    species.
    """

    @property
    def algebra(self) -> Algebra:
        """The algebra to which the matrices belong."""

    @property
    def name(self) -> str:
        """The name by which a report calls the ansatz."""


class InductionCase(Protocol):
    """One case of the induction on the number of species, with its residual and whether it
    holds.
    """

    @property
    def order(self) -> str:
        """The ordering of the indices that this case covers, such as "0 = K < J = M < P < N"."""

    @property
    def holds(self) -> bool:
        """Whether the step from N − 1 to N species was shown to hold for this ordering of
        indices.
        """

    @property
    def residual(self) -> Element:
        """The difference of the two sides of the induction step, which must be zero."""


class Exchange(NamedTuple):
    """The results that accompany a check of exchange relations: the Yang–Baxter equation, and the
    hat relations that follow by differentiation.
    """

    R: RMatrix
    yang_baxter: tuple[Outcome, ...]  # for each word of three states
    derivative: tuple[Outcome, ...] = ()  # of a hierarchy: whether X′_K gives the hat of K
    hats: "Verification | None" = None  # of a model that has rates: its hat relations
    at_point: MatrixAnsatz | None = (
        None  # of a direct proof: the matrices of the process, with hats
    )
    hat_unit: Coefficient = 1  # of a hierarchy: the factor between the derivatives and the hats


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Judgement):
    """The result of `verify`. It is true only if the relations were proved.

    `relations` and `boundaries` hold the outcome of each relation in the bulk and at the ends.

    Example:
        >>> report = verify("open-asep")
        >>> report.verdict, len(report.relations), len(report.boundaries)
        ('proved', 4, 4)
    """

    subject: Subject
    model: MatrixAnsatz | None  # whose relations were reduced, if any were
    verdict: Verdict
    method: str = "direct"
    relations: tuple[Outcome, ...] = ()
    boundaries: tuple[Outcome, ...] = ()
    cases: tuple[InductionCase, ...] = ()
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()
    weights: Nonvanishing | None = None  # of a proof: whether it is one of anything
    hats_among: str | None = None  # where the hats were found, if none were given
    citations: Citations | None = None  # the proof, if it needs less than the rules assume
    conditions: tuple[Coefficient, ...] | None = None  # a refuted model holds where all vanish
    exchange: "Exchange | None" = None  # if the relations are those of an R-matrix

    @property
    def algebra(self) -> Algebra:
        """The algebra of the matrices that were verified."""
        return self.subject.algebra

    @property
    def found_hats(self) -> Mapping[str, Element]:
        """The hats that a search found because the model gave none, by state; otherwise empty."""
        return self.model.hat if self.model and self.hats_among else {}

    def _other_assumptions(self) -> Iterator[Assumption]:
        """Yield the assumption that the weights do not vanish, if the check of that was cut off;
        that the parameters are generic, if a search for hats found none; and the assumptions of the
        hat relations that accompany exchange relations.
        """
        is_a_vain_search = self.model is None and self.method == "direct" and not self.proved
        # Where there are conditions, they say for just which parameters the hats exist.
        if is_a_vain_search and self.algebra.symbols and self.conditions is None:
            yield generic_parameters()
        if self.weights and self.weights.caveat:
            yield Assumption(Hypothesis.CUT_OFF, self.weights.caveat)
        if self.exchange and self.exchange.hats is not None:
            yield from self.exchange.hats.assumptions


def verify_model(
    model: MatrixAnsatz, executor: Executor | None = None, weigh: bool = True
) -> Verification:
    """Prove or refute the hat relations of an ansatz, searching for hats if it has none.

    A proof is then restated with as few assumptions as can be found. With `weigh`, short systems
    are examined to see whether any weight is nonzero.
    """
    model.algebra.require_consistent()
    space = None
    if not model.hat:
        solved, space = with_found_hats(model)
        if solved is None:
            return _without_hats(model, space)
        model = solved
    report = replace(verify_directly(model, executor), hats_among=space)
    if not report.proved:
        return _with_conditions(report) if report.verdict == Verdict.REFUTED else report
    with suppress(LimitError), computation(steps=tuning.PROOF_THAT_ASSUMES_LESS.amount()):
        if citations := cite(model):
            nonzero = tuple(dict.fromkeys((*citations.nonzero, *model.nonzero)))
            report = replace(report, citations=citations, nonzero=nonzero)
    weights = nonvanishing(model) if weigh else Nonvanishing(NOT_ESTABLISHED)
    warnings = (weights.statement,) if weights.is_warning else ()
    return replace(report, weights=weights, notes=(*report.notes, *warnings))


def _without_hats(model: MatrixAnsatz, why: str) -> Verification:
    """Return the report on an ansatz for which no hats were found.

    That refutes the relations only if the search covered every hat that there could be. Where it
    can, the report gives the conditions on the parameters under which hats exist.
    """
    is_refuted = hat_space(model.algebra, None).is_everything
    verdict = Verdict.REFUTED if is_refuted else Verdict.UNDECIDED
    of_rules = _assumed_by_a_search(model)
    report = Verification(model, None, verdict, nonzero=of_rules, notes=(why,))
    with suppress(LimitError):
        if model.algebra.symbols:
            found = obstructions(model)
            nonzero = tuple(dict.fromkeys((*of_rules, *zeros(found.divisors))))
            conditions = vanishing_conditions(found.leftover, nonzero)
            if is_refuted or conditions not in ((), (1,)):
                return replace(report, nonzero=nonzero, conditions=conditions)
    return report


def _assumed_by_a_search(model: MatrixAnsatz) -> tuple[RationalFunction, ...]:
    """Return what the rules and the matrices divide by, on which any search for hats rests."""
    assumed = (*model.full_algebra.nonzero, *model.algebra.nonzero, *model.nonzero)
    return tuple(dict.fromkeys(assumed))


def _with_conditions(report: Verification) -> Verification:
    """Add to a refutation the conditions on the parameters under which the relations hold."""
    residuals = [o.residual for o in (*report.relations, *report.boundaries) if o.residual]
    with suppress(LimitError), computation():
        if report.algebra.symbols:
            require("terms", sum(x.term_count() for x in residuals))
            values = dict.fromkeys(value for x in residuals for value, _ in x.words())
            is_exact = all(x.algebra.confluent for x in residuals)
            return replace(
                report,
                conditions=vanishing_conditions(values, report.nonzero),
                notes=(*report.notes, *[_PERHAPS_FEWER] * (not is_exact)),
            )
    return report


def verify_directly(
    model: MatrixAnsatz, executor: Executor | None = None, advice: str = ""
) -> Verification:
    """Check every hat or exchange relation of a model, by reducing it to normal form."""
    model.algebra.require_consistent()
    relations = model.relations
    # Relations share most of their work, so they are split only for an executor, and coarsely.
    tasks = 1 if executor is None else max(2, round(len(relations) / _RELATIONS_PER_TASK))
    size = -(-len(relations) // tasks)
    shares = [relations[start : start + size] for start in range(0, len(relations), size)]
    results = run_all(partial(model.differences, advice=advice), shares, executor, "Verifying")
    differences = [x for share in results for x in share]
    found = list(map(partial(outcome, model), relations, differences))
    bulk, ends = (
        tuple(o for o in found if (o.place == "bulk") is inner) for inner in (True, False)
    )
    notes = [f"the matrix of state {quoted(s)} is zero" for s in model.states if not model.X[s]]
    verdict = verdict_of([o.holds for o in found])
    if verdict == Verdict.UNDECIDED:
        deciding = model.full_algebra if all(o.holds for o in bulk) else model.algebra
        notes.append(str(deciding.undecided("a residual does not reduce to zero")))
    nonzero = tuple(
        dict.fromkeys((*_assumed_by_rules(model, relations, differences), *model.nonzero))
    )
    return Verification(model, model, verdict, "direct", bulk, ends, (), nonzero, tuple(notes))


def _assumed_by_rules(
    model: MatrixAnsatz, relations: Sequence[Relation], differences: Sequence[Element]
) -> Iterator[RationalFunction]:
    """Yield the polynomials that the rewriting rules of this verification assume nonzero.

    The rules of the bulk may be completed further than those of the algebra with boundary vectors,
    and so may the rules that an end needs for a move on more than two sites.
    """
    yield from model.full_algebra.nonzero
    yield from model.algebra.nonzero
    for relation, difference in zip(relations, differences, strict=True):
        if model.boundaries and relation.place != "bulk":
            yield from model.boundaries.bordered(max(model.degree, difference.degree)).nonzero


def outcome(model: MatrixAnsatz, relation: Relation, difference: Element) -> Outcome:
    """Decide one relation from the difference of its two sides: it holds, fails or is undecided."""
    place, ends = relation.place, model.boundaries
    residual = model.at_its_place(place, difference, model.degree if ends else 0)
    if not residual:
        return Outcome(relation.states, True, None, place)
    is_decided = residual.algebra.decides(residual.degree) or (
        ends is not None and place != "bulk" and ends.cannot_annihilate(place, difference)
    )
    return Outcome(relation.states, False if is_decided else None, residual, place)


@dataclass(frozen=True, repr=False, eq=False)
class HatSearch(Judgement):
    """The result of `find_hats`. It is true only if hats were found and verified.

    Its verdict is "solved", or "none" if the space that was searched holds no hats.

    Example:
        >>> search = find_hats("defect", 0)
        >>> search.verdict, search.hats
        ('solved', {'0': -1, '1': 1, '2': 0})
    """

    model: MatrixAnsatz  # with the hats, if there are any
    degree: int | None
    freedom: int | None = None  # the dimension of the space of solutions
    verification: Verification | None = None

    @property
    def found(self) -> bool:
        """Whether the search found hat matrices."""
        return self.verification is not None

    @property
    def hats(self) -> Mapping[str, Element]:
        """The hat matrices that were found, by state; empty if none were."""
        return self.model.hat if self.found else {}

    @property
    def verdict(self) -> Verdict:
        """The verdict "solved" if hats were found, and "none" if the space searched holds none."""
        return Verdict.SOLVED if self.found else Verdict.NONE

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that the proof, or a vain search, assumes nonzero."""
        if self.verification is None:
            return _assumed_by_a_search(self.model)
        return self.verification.nonzero

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes from the verification of the hats; empty if no hats were found."""
        return () if self.verification is None else self.verification.notes

    def _other_assumptions(self) -> Iterator[Assumption]:
        """Yield the assumptions of the hats' verification or, if no hats were found and the model
        has parameters, the assumption that these are generic.
        """
        if self.verification is not None:
            yield from self.verification.assumptions
        elif self.model.algebra.symbols:
            yield generic_parameters()
