"""Prove or refute an identity for every n: try the first values, and then search for a proof."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, pairwise
from typing import NamedTuple

from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.scalars.coefficients import Coefficient, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.proof.identities import Proof, decide
from tasep_algebra.proof.induction.atoms.indices import Unusable, names_in
from tasep_algebra.proof.induction.atoms.unfolding import Unfolding, common_slots, instance
from tasep_algebra.proof.induction.brackets import ScaleVanishes, with_vectors_as_letters
from tasep_algebra.proof.induction.domain import at_numbers, own_divisors
from tasep_algebra.proof.induction.lemmas import Lemma, Statement
from tasep_algebra.proof.induction.search import Prover
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import InputError, LimitError, ParseError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation

_TRIED_FIRST, _TRIED_AT_MOST = 50, 200  # values of n, before the search and after a vain one
_MOST_SKIPPED = 50
_VARIABLES = 8  # one for the claim, two for a lemma, and one for each level of nested sums
_GENERIC_STEP = Assumption(
    Hypothesis.GENERIC, "this assumes generic parameters, such as a q that is no root of unity"
)


def _no_pole_at_any(n: str | None) -> Assumption:
    """Return the assumption that no divisor vanishes, for divisors that vary with the letter n."""
    claim = f"this assumes that the parameters make no denominator vanish, at any {n}"
    return Assumption(Hypothesis.GENERIC, claim)


class Argument(NamedTuple):
    """The proof by induction of a claim for every n. Its `links` are the proofs of each equals
    sign.

    The induction variable of each starts at 0, and n is that variable plus the claim's first n.
    """

    sides: Sequence[Expr]  # with ⟨W| and |V⟩ as letters
    scope: Scope
    links: Sequence[Lemma]  # one for each equals sign
    divides_by_more: bool  # whether its steps divide by parameters, which the result does not need
    assumes_a_scale: bool = False  # whether its ⟨W|V⟩ = 1 might contradict the other relations


@dataclass(frozen=True, repr=False, eq=False)
class ProofForAll(Proof):
    """The result of `prove` for every whole number n from `start` on.

    If it is refuted, `counterexample` is the least n at which it fails, and `residual` is the
    difference of the sides there. Every n up to `checked_to` was also checked by itself.

    Example:
        >>> prove("D^n = D", for_all="n >= 1").counterexample
        2
    """

    variable: str
    start: int
    counterexample: int | None  # the least n at which it fails
    checked_to: int | None  # every n from `start` to this one was checked by itself, and holds
    argument: Argument | None


class _Cases:
    """A record of the claim decided at n = start, start + 1, …, one value after the other."""

    def __init__(self, sides: Sequence[Expr], scope: Scope, start: int, text: str) -> None:
        self.sides, self.scope, self.start, self.text = sides, scope, start, text
        self.held: list[Proof] = []
        self.other: Proof | None = None  # the first that was not proved

    def _at(self, n: int) -> Proof:
        """Prove or refute the claim at one value of n."""
        values, reader = {self.scope.variable or "": n}, Evaluator(self.scope)
        return decide([at_numbers(x, values, reader) for x in self.sides], self.scope, self.text)

    def at(self, n: int) -> Proof:
        """Prove or refute the claim at one value of n, and name that value in any error."""
        try:
            return self._at(n)
        except InputError as error:
            where, advice = f"at {self.scope.variable} = {n}", self._later_start() * (not self.held)
            if isinstance(error, ParseError):
                cause = f"{where}, {error.cause}{advice}"
                raise ParseError(cause, error.text, error.position) from None
            raise InputError(f"{where}, {error}{advice}") from None

    def _later_start(self) -> str:
        """Return advice to start at a later n, if the claim has a meaning at one of the next
        three.
        """
        for n in range(self.start + 1, self.start + 4):
            with (
                suppress(InputError, LimitError),
                computation(steps=tuning.LATER_FIRST_VALUE.amount()),
            ):
                self._at(n)
                later = option("for", f'"{self.scope.variable}>={n}"')
                return f"; if the claim starts later, give {later}"
        return ""

    def extend(self, most: int, steps: int) -> None:
        """Decide further values of n, until `most` hold, one is not proved or the steps run out."""
        with suppress(LimitError), computation(steps=steps):
            while self.other is None and len(self.held) < most:
                proof = self.at(self.start + len(self.held))
                if proof.proved:
                    self.held.append(proof)
                else:
                    self.other = proof

    @property
    def are_refuted(self) -> bool:
        """Whether the claim was refuted at one of the values of n tried so far."""
        return self.other is not None and self.other.verdict == Verdict.REFUTED


class _Found(NamedTuple):
    """A proof by induction that the search found, with what it assumes."""

    argument: Argument
    nonzero: Sequence[RationalFunction]
    notes: Sequence[str]
    skipped: int  # the first cases, which unfold differently, and may divide by something else


def decide_for_all(sides: list[Expr], scope: Scope, start: int, text: str) -> ProofForAll:
    """Prove or refute an identity for every whole number n from `start` on, where `scope.variable`
    names n.

    The first values are checked one by one, and then an induction is sought. With neither a
    counterexample nor an induction, the verdict is "undecided".
    """
    if len(sides) < 2:
        raise InputError("an identity needs an equals sign; for a normal form use reduce")
    assert scope.variable is not None
    cases = _Cases(sides, scope, start, text)
    cases.extend(_TRIED_FIRST, tuning.VALUES_BEFORE_AN_INDUCTION.amount())
    found, why_not = None, "no induction step was found"
    has_a_scale = True
    if not cases.are_refuted:
        try:
            found = _search(sides, scope, start)
        except LimitError as reason:
            why_not = f"the search for an induction {reason}"
        except Unusable as reason:
            why_not = f"no induction applies, because {reason}"
            has_a_scale = not isinstance(reason, ScaleVanishes)
        if not has_a_scale:
            cases.held, cases.other = [], None
        elif found is None:
            cases.extend(_TRIED_AT_MOST, tuning.VALUES_AFTER_AN_INDUCTION.amount())
        else:
            cases.extend(found.skipped, tuning.VALUES_AFTER_AN_INDUCTION.amount())
    tried = [*cases.held, *filter(None, [cases.other])]
    residual, link, counterexample = Element(scope.algebra, 0), 0, None
    notes = [note for proof in tried[-1:] for note in proof.notes]
    nonzero = [*scope.algebra.nonzero, *(x for proof in tried[:1] for x in proof.nonzero)]
    relied_on, is_generic = cases.held, False
    if cases.other is not None and cases.are_refuted:
        verdict, counterexample = Verdict.REFUTED, start + len(cases.held)
        residual, link, nonzero = cases.other.residual, cases.other.link, [*cases.other.nonzero]
    elif found:
        verdict, relied_on = Verdict.PROVED, cases.held[: max(1, found.skipped)]
        nonzero = [*found.nonzero, *(x for proof in relied_on for x in proof.nonzero)]
        notes = [*(note for proof in relied_on for note in proof.notes), *found.notes]
        is_generic = len(relied_on) < found.skipped and bool(scope.algebra.symbols)
    else:
        verdict = Verdict.UNDECIDED
        notes.append(f"undecided: {why_not}")
    # The result says that these cases hold, and each may have divided by something of its own.
    if is_generic or any(x not in nonzero for proof in relied_on for x in proof.nonzero):
        notes.append(_no_pole_at_any(scope.variable))
    return ProofForAll(
        verdict=verdict,
        sides=tuple(sides),
        scope=scope,
        residual=residual,
        link=link,
        nonzero=tuple(dict.fromkeys(nonzero)),
        notes=tuple(dict.fromkeys(notes)),
        variable=scope.variable,
        start=start,
        counterexample=counterexample,
        checked_to=start + len(cases.held) - 1 if cases.held else None,
        argument=found.argument if found else None,
    )


def _unused_names(sides: Sequence[Expr], scope: Scope) -> Iterator[str]:
    """Yield names for induction variables that neither the claim nor its algebra uses."""
    taken = {*scope.names, *scope.algebra.parameters, *scope.algebra.symbols, *names_in(sides)}
    taken |= {split_name(name)[0] for name in names_in(sides)}
    # The first is never shown, since a claim is printed in the user's own letter.
    for mark in count():
        names = (x + f"_{mark}" * bool(mark) for x in "vmjlrspi")
        yield from (name for name in names if name not in taken)


def _search(typed: Sequence[Expr], typed_scope: Scope, start: int) -> _Found | None:
    """Search for a proof by induction of each equals sign of a claim; return None if one fails."""
    with computation(steps=tuning.SETTING_UP_AN_INDUCTION.amount()):
        sides, scope, of_brackets, on_the_scale = with_vectors_as_letters(typed, typed_scope)
        reader, names = Evaluator(scope), _unused_names(sides, scope)
        variables = [next(names) for _ in range(_VARIABLES)]
        slots = max(1, common_slots(sides, reader))
        unfolding = Unfolding(reader, slots, variables)
        at_n = {scope.variable or "": parameter(variables[0]) + start}
        in_variable = [instance(side, at_n) for side in sides]
        skipped, divisors = _first_general_case(unfolding, in_variable, variables)
    stated = (*reader.nonzero, *zeros(of_brackets))  # before the search divides by anything
    prover, links = Prover(unfolding, variables), []
    for left, right in pairwise(in_variable):
        link = prover.prove(Statement(left, right, (variables[0],), "claim"), skipped)
        if link is None:
            return None
        links.append(link)
    # With confluent rules, each case also follows from the rules alone. So what only the induction
    # divided by need not be assumed: the q-binomial theorem holds at roots of unity too.
    is_constant = unfolding.scalars.is_constant
    own, more = zeros(divisors), () if scope.algebra.confluent else zeros(prover.divisors)
    notes = [*on_the_scale, *reader.notes]
    notes += [_no_pole_at_any(scope.variable)] * _depend_on_both(unfolding, own)
    notes += [_GENERIC_STEP] * _depend_on_both(unfolding, more)
    nonzero = dict.fromkeys([*stated, *filter(is_constant, (*own, *more))])
    unstated = set(zeros(prover.divisors)) - nonzero.keys()
    has_more = not more and bool(scope.algebra.symbols and unstated)
    argument = Argument(sides, scope, links, has_more, bool(on_the_scale))
    return _Found(argument, list(nonzero), notes, skipped)


def _depend_on_both(unfolding: Unfolding, divisors: Sequence[RationalFunction]) -> bool:
    """Return whether some divisor varies with n, in an algebra that has parameters."""
    varying = (not unfolding.scalars.is_constant(divisor) for divisor in divisors)
    return bool(unfolding.reader.algebra.symbols) and any(varying)


def _first_general_case(
    unfolding: Unfolding, sides: Sequence[Expr], variables: Sequence[str]
) -> tuple[int, list[Coefficient]]:
    """Return how many values of n come before one general formula covers the sides, and what the
    sides divide by from there on.

    For example, a sum up to n − 2 has its general form only from n = 2 on.
    """
    for skipped in count():
        bindings = {variables[0]: parameter(variables[0]) + skipped}
        try:
            for side in sides:
                unfolding.value(side, bindings)
            found = (own_divisors(unfolding, side, bindings, variables[1:]) for side in sides)
            return skipped, [divisor for divisors in found for divisor in divisors]
        except Unusable:
            if skipped == _MOST_SKIPPED:
                raise
    raise AssertionError
