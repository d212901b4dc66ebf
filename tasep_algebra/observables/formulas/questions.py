"""Formulas in the system's sizes for weights, correlations, currents and densities."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial, singledispatch
from itertools import islice
from typing import TypeVar, cast

from tasep_algebra.algebra.notation.configurations import ANY, Configuration, Run, read_runs
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.models.process import Process
from tasep_algebra.observables.formulas.conditions import together
from tasep_algebra.observables.formulas.exact_values import (
    ExactValues,
    Letters,
    number,
    sites_of,
    with_method,
)
from tasep_algebra.observables.formulas.finding import formula_for
from tasep_algebra.observables.formulas.fitting.evidence import Function
from tasep_algebra.observables.formulas.fitting.region import Region
from tasep_algebra.observables.formulas.proofs import prover_for, simplified
from tasep_algebra.observables.formulas.result import SizeFormula
from tasep_algebra.observables.formulas.telling_sizes import (
    all_come_to_rest,
    events_of,
    telling_length,
)
from tasep_algebra.observables.series.closed_forms.brackets import ProvedFormula
from tasep_algebra.proof.verdicts import Verdict, weakest
from tasep_algebra.stationary import weighing
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.profiles import Profile, site_profile
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError, LimitError, quoted
from tasep_algebra.support.hooks import option

Answer = TypeVar("Answer")
Word = tuple[str, ...]

_PROBED_POINTS = 8
_COMPARED_CHAINS = 2  # short ones, on which the currents of the bonds are compared
_ALL_AT_REST = (
    "the systems that were solved follow a rule, but nothing was seen to move in their stationary "
    "states, so they say nothing about systems with more room"
)


class _Question:
    """A request for a formula: a word whose run lengths hold letters, and the means to solve it at
    any sizes.

    Given the length of the word, `more` returns the other sizes of the question, such as the
    distance from a site to the end. No size may be negative.
    """

    def __init__(
        self,
        system: System,
        word: Configuration,
        more: Callable[[Coefficient], Sequence[Coefficient]],
        pattern: Sequence[Run] = (),
    ) -> None:
        if system.digits is not None:
            raise InputError(f"a formula is exact; leave out {option('digits')}, or give the sizes")
        self.runs = read_runs(word, system.states)
        self.length = total(run.length for run in self.runs)
        sizes = [*(run.length for run in self.runs), self.length - 1, *more(self.length)]
        for letter in parameters_in(sizes):
            if letter in system.algebra.parameters:
                raise InputError(f"{quoted(letter)} is a parameter; give the size another letter")
        region, events = Region(sizes, self.length), events_of(system, self.runs, pattern)
        length = telling_length(system, region, self.runs, pattern)
        self.values = ExactValues(region, length, events)
        self.given, self.system = system, _with_one_route(system, self.probes())
        self.prover = prover_for(self.system)
        self.labels = system.states or list(dict.fromkeys(run.state for run in self.runs))

    def probes(self) -> list[Word]:
        """Return a few small configurations to try methods on, made by putting numbers for the
        letters in the question's word, such as 1^n 0^m.
        """
        region = self.values.region
        points = islice(region.points(2), _PROBED_POINTS)
        return [self.word(region.values(point)) for point in points]

    def word(self, letters: Letters) -> Word:
        """Return the state of each site of the question's word, such as 1^n 0^m, at these values of
        its letters.
        """
        return sites_of(self.runs, letters)

    def formula(self, name: str, function: Function, proved: ProvedFormula | None) -> SizeFormula:
        """Return the formula in the sizes for the quantity whose exact values `function` gives: the
        `proved` formula if it matches them, and otherwise a fit.

        A fit that rests on jammed systems alone is undecided.
        """
        with self.values.meter.running():
            found = formula_for(name, function, self.values, proved)
        if found.evidence and all_come_to_rest(
            self.given, self.values.region, self.runs, self._tested_words(found)
        ):
            withdrawn = replace(found, formula=None, recurrence=None, evidence=None, valid=())
            return replace(withdrawn, verdict=Verdict.UNDECIDED, reason=_ALL_AT_REST)
        return found

    def _tested_words(self, found: SizeFormula) -> Iterator[Word]:
        """Yield the starting configurations of the systems that were solved exactly at sizes where
        the formula is said to hold, the shortest first.
        """
        region = self.values.region
        for point in sorted(self.values.answered, key=lambda point: (region.sites(point), point)):
            letters = region.values(point)
            if all(condition.subs(letters) for condition in found.valid):
                yield self.word(letters)

    def on_any_route(
        self, ask: Callable[..., tuple[Answer, Notes]]
    ) -> Callable[..., tuple[Answer, Notes]]:
        """Return a version of `ask` that first solves the system by the one method that was fixed
        for all sizes, and after an `InputError` solves it as the user gave it.

        A system may be too short for the fixed method. This is only for quantities that do not
        depend on the scale of the weights, since that differs between methods.
        """

        def answer(*arguments: Hashable) -> tuple[Answer, Notes]:
            try:
                return ask(self.system, *arguments)
            except InputError:
                return ask(self.given, *arguments)

        return answer


@singledispatch
def _with_one_route(system: System, probes: Sequence[Word]) -> System:
    """Return the system with a single method of solution fixed for all sizes, if it needs that.
    This general case returns it unchanged, since all methods for the multispecies ASEP give weights
    the same scale.
    """
    return system


@_with_one_route.register
def _(system: ModelSystem, probes: Sequence[Word]) -> System:
    """Return a model's system with one method fixed for all sizes: the user's if one was named,
    else its matrices if they can weigh the last of the sample configurations `probes`, and
    otherwise the Markov chain.

    Each method has its own scale for weights, and the search for matrices is best made once.
    """
    if system.method is not None:
        return system
    swept = with_method(system, "trace")
    for word in probes[-1:]:
        try:
            weighing.weigh_words(swept, [word])
        except (InputError, LimitError):
            return with_method(system, "markov")
    return swept


def weight_formulas(
    system: System, word: Configuration, is_weight_only: bool = False
) -> dict[str, SizeFormula]:
    """Return formulas in the sizes for the weight of a configuration such as 1^n 0^m, the
    normalization and the configuration's probability, under those names. With `is_weight_only`,
    only the weight is given.
    """
    question = _Question(system, word, lambda _: [])

    def ask(sites: Word) -> tuple[weighing.Weight, Notes]:
        (found,) = weighing.weigh_words(question.system, [sites])
        return found, found.notes

    def formula(name: str, proved: ProvedFormula | None) -> SizeFormula:
        function = question.values.function(
            lambda letters: [question.word(letters)], ask, lambda found, _: getattr(found, name)
        )
        return question.formula(name, function, proved)

    prover, runs, length = question.prover, question.runs, question.length
    weight = formula("weight", prover.weight(runs))
    if is_weight_only:
        return {"weight": weight}
    Z = formula("normalization", prover.normalization(length))
    if weight.formula is None or Z.formula is None or (weight.proved and Z.proved):
        probability = formula("probability", prover.probability(runs, length))
    else:
        probability = replace(
            Z if weight.proved else weight,
            name="probability",
            verdict=weakest([weight.verdict, Z.verdict]),
            formula=simplified(weight.formula / Z.formula),
            valid=together((*weight.valid, *Z.valid)),
            reason="it is the weight over the normalization",
            nonzero=tuple(dict.fromkeys((*weight.nonzero, *Z.nonzero))),
            notes=tuple(dict.fromkeys((*weight.notes, *Z.notes))),
        )
    return {"weight": weight, "normalization": Z, "probability": probability}


def correlation_formula(
    system: System, word: Configuration, pattern: Configuration, connected: bool
) -> SizeFormula:
    """Return a formula in the sizes of a word such as 1^n 0^m for the stationary probability that
    the first sites hold a pattern, or with `connected` for the joint cumulant of the sites that the
    pattern names.
    """
    runs = read_runs(pattern, system.states, pattern=True)
    if connected:
        if any(run.state != ANY and not isinstance(run.length, int) for run in runs):
            raise InputError("a connected correlation needs a fixed number of named sites")
        runs = [x for run in runs for x in _one_by_one(run)]
    lengths = [run.length for run in runs]
    question = _Question(system, word, lambda length: [*lengths, length - total(lengths)], runs)
    for label in sorted({run.state for run in runs} - {ANY, *question.labels}):
        raise InputError(f"the label {quoted(label)} of the pattern does not occur in the word")

    def ask(system: System, sites: Word, named: Word) -> tuple[object, Notes]:
        if not system.states and not set(named) <= {ANY, *sites}:
            return 0, ()  # at these sizes the word has no such label
        if connected:
            return weighing.connected_correlation(system, sites, named)
        (value,), notes = weighing.pattern_probabilities(system, sites, [named or (ANY,)])
        return value, notes

    function = question.values.function(
        lambda letters: [question.word(letters), sites_of(runs, letters)],
        question.on_any_route(ask),
        lambda value, _: cast(Coefficient, value),
    )
    prove = question.prover.connected if connected else question.prover.probability
    name = "cumulant" if connected else "probability"
    return question.formula(name, function, prove(runs, question.length))


def _one_by_one(run: Run) -> list[Run]:
    """Split a run of a named state, such as 1^3, into single sites. A run of arbitrary sites stays
    whole.
    """
    is_named = run.state != ANY and isinstance(run.length, int)
    return [Run(run.state, 1)] * number(run.length, {}) if is_named else [run]


def current_formulas(
    system: System, word: Configuration, bond: Coefficient | None
) -> dict[str, SizeFormula]:
    """Return a formula for each stationary current across a bond, by the name of what flows.

    If no bond is named and the bonds' currents differ, only the quantities that the bulk conserves
    get a formula.
    """
    question = _Question(system, word, lambda length: [] if bond is None else [bond, length - bond])

    rows, notes, place = dict(enumerate(question.labels)), system.notes_on_currents, bond
    if isinstance(system, ModelSystem):
        process = system.model.process
        rows = dict(enumerate(row.name for row in process.current_rows))
        conserved = {row: name for row, name in rows.items() if process.only_carries(row)}
        if bond is None and 0 < len(conserved) < len(rows) and _bonds_differ(question, process):
            others = ", ".join(name for row, name in rows.items() if row not in conserved)
            notes = (
                f"the currents of {others} are left out, because the bulk does not conserve these "
                f"states and their currents may differ by bond; name a bond with {option('bond')}",
            )
            rows, place = conserved, 0

    def ask(system: System, sites: Word, at: int | None) -> tuple[Mapping[str, object], Notes]:
        flows, notes = weighing.label_currents(system, sites, at)
        if any(isinstance(flow, list) for flow in flows.values()):
            raise InputError(f"the bonds' currents differ; name a bond with {option('bond')}")
        return flows, notes

    def arguments(letters: Letters) -> list[Hashable]:
        return [question.word(letters), None if place is None else number(place, letters)]

    def pick(label: str, flows: Mapping[str, object], _: Letters) -> Coefficient:
        return cast(Coefficient, flows.get(label, 0))

    found, answer = {}, question.on_any_route(ask)
    for row, label in rows.items():
        function = question.values.function(arguments, answer, partial(pick, label))
        proved = question.prover.current(row, question.length) if bond is None else None
        formula = question.formula(f"current of {label}", function, proved)
        found[label] = replace(formula, notes=(*formula.notes, *notes))
    return found


def _bonds_differ(question: _Question, process: Process) -> bool:
    """Return whether a short open chain shows that some current is not the same across every bond.
    False means only that none of the few that were tried did, or that the system is a ring.
    """
    if process.ring:
        return False
    words = [word for word in question.probes() if len(word) > process.width]
    for word in sorted(words, key=len)[:_COMPARED_CHAINS]:
        with suppress(InputError, LimitError):
            flows, _ = weighing.label_currents(question.given, word)
            if any(isinstance(flow, list) for flow in flows.values()):
                return True
    return False


def free_site_letter(system: System, word: Configuration) -> Coefficient:
    """Return a letter for the site in a density profile, which neither the word nor the model
    uses.
    """
    lengths = (run.length for run in read_runs(word, system.states))
    taken = {*parameters_in(lengths), *system.algebra.parameters}
    return parameter(next(letter for letter in "ijkxyrstuvw" if letter not in taken))


def density_formulas(
    system: System, word: Configuration, site: Coefficient, seen_from: int | str | None
) -> dict[str, SizeFormula]:
    """Return a formula for the probability of each state at a site, by the name of the state.

    With `seen_from`, sites are counted from a particle of that state.
    """
    question = _Question(system, word, lambda length: [site - 1, length - site])

    def ask(system: System, sites: Word) -> tuple[Profile, Notes]:
        profile = site_profile(system, sites, seen_from)
        return profile, profile.notes

    def pick(label: str, profile: Profile, letters: Letters) -> Coefficient:
        return cast(Coefficient, profile[number(site, letters) - 1].probabilities.get(label, 0))

    found, answer = {}, question.on_any_route(ask)
    for label in question.labels:
        function = question.values.function(
            lambda letters: [question.word(letters)], answer, partial(pick, label)
        )
        pattern = [Run(ANY, site - 1), Run(label, 1)]
        proved = question.prover.probability(pattern, question.length)
        found[label] = question.formula(f"density of {label}", function, proved)
    return found
