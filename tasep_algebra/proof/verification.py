"""Prove or refute the hat relations of a model, of one level of the hierarchy, or of all levels."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from numbers import Number
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError, LimitError, quoted, suggestion
from tasep_algebra.files import Path
from tasep_algebra.limits import computation, limit
from tasep_algebra.notation.algebras import Scalar, preset, read_whole
from tasep_algebra.notation.display import Displayed
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.induction import Case, check_cases
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.parallel import run_all
from tasep_algebra.proof.citations import Citations, cite
from tasep_algebra.proof.hat_search import search_hats, space_searched
from tasep_algebra.proof.nonvanishing import Nonvanishing, nonvanishing
from tasep_algebra.models.relations import (
    Relation,
    boundary_difference,
    boundary_relations,
    bulk_relations,
    bulk_residuals,
    unreduced_difference,
)

if TYPE_CHECKING:
    from concurrent.futures import Executor

METHODS = ("direct", "induction")
LARGEST_DIRECT_BY_DEFAULT = 6
_RELATIONS_PER_TASK = 150


class Outcome(NamedTuple):
    """One relation. `holds` is None if it is undecided, and `residual` None if it holds."""

    pair: tuple[str, ...]  # a boundary relation has a single state
    holds: bool | None
    residual: Element | None = None
    place: str = "bulk"


@dataclass(frozen=True, repr=False, eq=False)
class Verification(Displayed):
    """The result of `verify`. It is true only if the relations were proved."""

    subject: Model | Ansatz | Hierarchy
    method: str
    verdict: str  # "proved", "refuted" or "undecided"
    relations: tuple[Outcome, ...] = ()
    boundaries: tuple[Outcome, ...] = ()
    cases: tuple[Case, ...] = ()
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()
    weights: Nonvanishing | None = None  # of a proof: whether it is one of anything
    hats_among: str | None = None  # where the hats were found, if none were given
    citations: Citations | None = None  # the proof, if it needs less than the rules assume

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    @property
    def algebra(self) -> Algebra:
        return self.subject.algebra

    def __bool__(self) -> bool:
        return self.proved


def verify(
    subject: int | Ansatz | Model | Hierarchy | Path,
    *,
    q: Scalar | None = None,
    algebra: str | None = None,
    method: str | None = None,
    executor: Executor | None = None,
) -> Verification:
    """Verify the hat relations of N species, of "all" N, or of an ansatz, a model or its file.

    For "all", q is a symbol unless it is given. An executor shares out a direct proof.
    """
    if method is not None and method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}{suggestion(method, METHODS)}")
    if isinstance(subject, str) and subject == "all":
        symbolic = q is None and algebra != "standard"
        subject = paper_hierarchy(preset(algebra or "quadratic", "q" if symbolic else q))
    elif not isinstance(subject, Hierarchy):
        subject = resolve(subject, q, algebra)

    if isinstance(subject, Hierarchy):
        if method == "direct":
            raise InputError("every N at once needs induction; give a number for the direct method")
        return _of_paper(_by_induction(subject, subject, None), subject)
    if isinstance(subject, Model):
        if method == "induction":
            raise InputError("induction is over the paper's species; a model is verified directly")
        return _of_model(subject, executor)
    if method == "direct" or (method is None and subject.species <= LARGEST_DIRECT_BY_DEFAULT):
        return _of_paper(directly(subject, subject.model, executor), subject.hierarchy)
    return _of_paper(_by_induction(subject, subject.hierarchy, subject.species), subject.hierarchy)


def _of_paper(report: Verification, hierarchy: Hierarchy) -> Verification:
    if not report.proved:
        return report
    return replace(
        report,
        weights=Nonvanishing(
            "the traces are positive, and so not zero, if 0 ≤ q < 1 and every label occurs"
            if hierarchy == paper_hierarchy(hierarchy.algebra)
            else "whether any weight is nonzero was not established"
        ),
    )


def resolve(
    subject: int | Ansatz | Model | Path, q: Scalar | None, algebra: str | None
) -> Ansatz | Model:
    """A number of species as its ansatz, and a path or an example's name as its model."""
    if isinstance(subject, int | Number):
        return Ansatz(read_whole(subject, "the number of species", 0), q, algebra or "quadratic")
    if q is not None or algebra is not None:
        raise InputError(
            "q and algebra go with a number of species; an ansatz or model has its own"
        )
    if isinstance(subject, str | os.PathLike):
        from tasep_algebra.doors.model_file import load_model

        return load_model(subject)
    if not isinstance(subject, Ansatz | Model):
        raise InputError("give a number of species, an Ansatz, a Model or the path of a model file")
    return subject


def with_found_hats(model: Model) -> tuple[Model | None, str]:
    """The model with hats and the space that holds them; or None, and why there are none."""
    failure = ""
    for degree in (None, 1, 2):
        try:
            with computation(steps=limit("steps") // (8 if degree else 1)):
                if found := search_hats(model, degree):
                    return found[0], space_searched(degree)
        except LimitError as error:
            return None, failure or f"the search for hats gave no result: {error}"
        failure = f"no hats exist among {space_searched(degree)}; others may"
    return None, failure


def _of_model(model: Model, executor: Executor | None) -> Verification:
    model.algebra.require_consistent()
    bulk_relations(model)  # refuses a model that has no relations, before any search
    space = None
    if not model.hat:
        solved, space = with_found_hats(model)
        if solved is None:
            return Verification(model, "direct", "undecided", notes=(space,))
        model = solved
    report = replace(directly(model, model, executor), hats_among=space)
    if not report.proved:
        return report
    if model.slots <= 1 and model.full_algebra.nonzero:
        relations = [*bulk_relations(model), *boundary_relations(model)]
        with suppress(LimitError), computation(steps=limit("steps") // 8):
            differences = (unreduced_difference(model, relation) for relation in relations)
            if citations := cite(model.full_algebra, differences):
                nonzero = tuple(dict.fromkeys((*citations.nonzero, *model.nonzero)))
                report = replace(report, citations=citations, nonzero=nonzero)
    weights = nonvanishing(model)
    warnings = (weights.statement,) if weights.is_warning else ()
    return replace(report, weights=weights, notes=(*report.notes, *warnings))


def _outcome(relation: Relation, residual: Element, is_decided: bool) -> Outcome:
    if not residual:
        return Outcome(relation.states, True, None, relation.place)
    return Outcome(relation.states, False if is_decided else None, residual, relation.place)


def directly(
    subject: Model | Ansatz, model: Model, executor: Executor | None = None
) -> Verification:
    """Reduce every relation of a model that has hats."""
    model.algebra.require_consistent()
    relations, confluent = bulk_relations(model), model.algebra.confluent
    # Relations share most of their work, so they are split only for an executor, and coarsely.
    tasks = 1 if executor is None else max(2, round(len(relations) / _RELATIONS_PER_TASK))
    size = -(-len(relations) // tasks)
    shares = [relations[start : start + size] for start in range(0, len(relations), size)]
    results = run_all(partial(bulk_residuals, model), shares, executor, "Verifying")
    residuals = [residual for share in results for residual in share]
    bulk = [_outcome(r, x, confluent) for r, x in zip(relations, residuals, strict=True)]

    ends = _boundary_outcomes(model)
    states = {outcome.holds for outcome in (*bulk, *ends)}
    verdict = "refuted" if False in states else "undecided" if None in states else "proved"
    notes = [f"the matrix of state {quoted(s)} is zero" for s in model.states if not model.X[s]]
    if verdict == "undecided":
        deciding = model.full_algebra if all(outcome.holds for outcome in bulk) else model.algebra
        notes.append(str(deciding.undecided("a residual does not reduce to zero")))
    nonzero = tuple(dict.fromkeys((*model.full_algebra.nonzero, *model.nonzero)))
    return Verification(subject, "direct", verdict, tuple(bulk), ends, (), nonzero, tuple(notes))


@computation()
def _boundary_outcomes(model: Model) -> tuple[Outcome, ...]:
    outcomes = []
    for relation in boundary_relations(model):
        ends, side = model.boundaries, relation.place
        assert ends is not None
        difference = boundary_difference(model, relation)
        residual = ends.against(side, difference, model.degree)
        is_decided = (
            not residual or residual.algebra.confluent or ends.cannot_annihilate(side, difference)
        )
        outcomes.append(_outcome(relation, residual, is_decided))
    return tuple(outcomes)


def _by_induction(
    subject: Ansatz | Hierarchy, hierarchy: Hierarchy, top: int | None
) -> Verification:
    hierarchy.algebra.require_consistent()
    base = verify(Ansatz.of(hierarchy, 0), method="direct")
    cases = check_cases(hierarchy, top)
    report = Verification(subject, "induction", "proved", cases=cases, nonzero=base.nonzero)
    if base.proved and all(case.holds for case in cases):
        states = subject.states if isinstance(subject, Ansatz) else ()
        return replace(
            report, relations=tuple(Outcome((s, t), True) for s in states for t in states)
        )
    levels = range(1, LARGEST_DIRECT_BY_DEFAULT + 1) if top is None else [top]
    return _after_failed_step(report, hierarchy, levels)


def _after_failed_step(
    report: Verification, hierarchy: Hierarchy, levels: Sequence[int]
) -> Verification:
    """The step is sufficient but not necessary, so only explicit matrices can refute."""
    for N in levels:
        try:
            direct = verify(Ansatz.of(hierarchy, N), method="direct")
        except LimitError:
            break
        if direct.verdict == "refuted" or isinstance(report.subject, Ansatz):
            note = f"the induction step fails, and the direct method finds N = {N} {direct.verdict}"
            if direct.proved:
                return replace(direct, notes=(note,))
            return replace(
                report, verdict=direct.verdict, relations=direct.relations, notes=(note,)
            )
    note = "the induction step fails, but no explicit counterexample was found"
    return replace(report, verdict="undecided", notes=(note,))
