"""An algebra given by generators and relations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from types import MappingProxyType
from typing import Protocol, Self, TypedDict, Unpack

from tasep_algebra.algebra.rewriting.completion import complete
from tasep_algebra.algebra.rewriting.rules import (
    Combination,
    Rewriter,
    Rule,
    Word,
    letter,
    letter_index,
)
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, poles, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.hooks import hook
from tasep_algebra.support.limits import exceeded, limit


class Representation(Protocol):
    """The infinite (Fock) matrices of a built-in algebra, seen only as depending on the rate q."""

    @property
    def q(self) -> Coefficient:
        """The backward hopping rate q, on which the matrices depend."""

    def at(self, q: Coefficient) -> Representation:
        """Return the same representation at another value of q."""


class Restatement(TypedDict, total=False):
    """The optional keyword arguments with which `Algebra.restated` builds an algebra with other
    relations.

    `divisors` are assumed to be nonzero. `degree` and `steps` bound the length of new rules and the
    work of finding them.
    """

    representation: Representation | None
    divisors: Iterable[Coefficient]
    degree: int | None
    steps: int


class Algebra:
    """An algebra of noncommuting generators, with the rewriting rules that its relations imply.

    Make one with `preset` or `presentation`. The generators are listed in rising order, and each
    rule replaces a word by smaller ones. Algebras with the same generators and rules are equal, and
    their elements can be added and multiplied together.
    """

    size: int | None = None  # of its matrices, if it consists of finite ones
    _degree: int | None = None  # to which completion was asked to go, if not to the limit
    _apart: frozenset[Word] = frozenset()  # pairs of letters that never meet; see `complete`

    def __init__(
        self,
        name: str,
        generators: Sequence[str],
        relations: Iterable[Combination] = (),
        *,
        parameters: Mapping[str, Coefficient] | None = None,
        abbreviations: Mapping[str, Combination] | None = None,
        representation: Representation | None = None,
        divisors: Iterable[Coefficient] = (),
        degree: int | None = None,
        steps: int | None = None,
        apart: Iterable[Word] = (),
    ) -> None:
        self.name = name
        self.generators = tuple(generators)
        self.relations = {f"given {n}": terms for n, terms in enumerate(relations, 1)}
        self._parameters = dict(parameters or {})
        for symbol in self.symbols:
            if self._parameters.setdefault(symbol, parameter(symbol)) != parameter(symbol):
                raise InputError(f"the parameter {symbol} is both a symbol and given a value")
        self.abbreviations = dict(abbreviations or {})
        self.representation = representation
        self._degree, self._apart = degree, frozenset(apart)
        self.completion = complete(self.relations, degree, steps, apart=self._apart)
        self.rules = self.completion.rules
        self._divisors = (*divisors, *self.completion.divisors)
        self.rewriter = Rewriter(self.rules)
        self._key = (self.generators, frozenset((r.word, r.replacement) for r in self.rules))

    @property
    def parameters(self) -> Mapping[str, Coefficient]:
        """The value of each parameter that expressions may name: its symbol, or what it was fixed
        at.
        """
        return MappingProxyType(self._parameters)

    @property
    def symbols(self) -> list[str]:
        """The names of the parameters that are still symbolic."""
        return parameters_in(self._parameters.values())

    @property
    def confluent(self) -> bool:
        """Whether the rules are known to be complete, so that equal elements have one normal form.

        If so, a nonzero normal form is a nonzero element. False means that the search for further
        rules stopped at a limit.
        """
        return self.completion.stopped_at is None

    def decides(self, degree: int) -> bool:
        """Return whether normal forms are known to be unique for words of at most `degree` letters.

        If so, a nonzero normal form with no longer word in any tensor factor is a nonzero element.
        False means only that this was not shown.
        """
        return self.confluent or degree <= self.completion.decided_to

    def completed_further(self, degree: int | None = None) -> Algebra:
        """Return this algebra after a new search for the rules that its relations imply, which may
        use the whole limit on work.

        If each relation has words of one length only, the search stops at words of `degree`
        letters.
        """
        degree = (
            min(degree, limit("degree")) if degree and self.completion.decided_to >= 0 else None
        )
        return self.restated(
            self.relations.values(),
            self.parameters,
            divisors=self.stated_nonzero,
            degree=degree,
            steps=limit("steps"),
        )

    def derivations(self, degree: int | None = None) -> tuple[Rule, ...]:
        """Return the rules for words of up to `degree` letters, each with how it was derived.

        Longer rules, and rules that were later replaced, may be among them. If no derivations were
        recorded when the rules were found, they are found again.
        """
        if self.completion.has_origins:
            return self.completion.history
        longest = max(len(rule.word) for rule in self.completion.history)
        needed = min(degree, longest) if degree and self.completion.decided_to >= 0 else longest
        again = complete(self.relations, needed, limit("steps"), record=True, apart=self._apart)
        if parameters_in(value for terms in self.relations.values() for _, value in terms):
            # It finds the same rules, and any further one might assume more than `nonzero`.
            return again.history[: len(self.completion.history)]
        return again.history

    def every_rule(self) -> Sequence[Rule]:
        """Return all rules explicitly, for an outside program that can only apply substitutions."""
        return self.rules

    @property
    def kind(self) -> str:
        """The phrase for this kind of algebra in a message, such as "an algebra"."""
        return "an algebra"

    @property
    def title(self) -> str:
        """The name of this algebra in a message, such as "the DEA algebra"."""
        return f"the {self.name} algebra" if self.representation else "the model's algebra"

    @property
    def letters(self) -> list[Word]:
        """The generators, each encoded as a word of one letter."""
        return list(map(letter, range(len(self.generators))))

    @cached_property
    def stated_nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that the relations, as given, divide by."""
        values = [value for relation in self.relations.values() for _, value in relation]
        stated = self._divisors[: len(self._divisors) - len(self.completion.divisors)]
        return tuple(dict.fromkeys((*zeros(stated), *poles(values))))

    @cached_property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that were divided by to state or derive the rules, and
        so are assumed to be nonzero.
        """
        return tuple(dict.fromkeys((*zeros(self._divisors), *self.stated_nonzero)))

    @cached_property
    def free(self) -> Algebra:
        """The free algebra on the same generators, which has no relations."""
        return self.restated((), self.parameters, representation=None)

    def restated(
        self,
        relations: Iterable[Combination],
        parameters: Mapping[str, Coefficient],
        **more: Unpack[Restatement],
    ) -> Algebra:
        """Return an algebra with the same name and generators, but these relations and
        parameters.
        """
        more.setdefault("representation", self.representation)
        return Algebra(
            self.name,
            self.generators,
            relations,
            parameters=parameters,
            abbreviations=self.abbreviations,
            apart=self._apart,
            **more,
        )

    def with_symbols(self, names: Iterable[str]) -> Self:
        """Return an equal algebra whose expressions may also name these symbols.

        The rules are not completed again.
        """
        wider = copy(self)
        wider._parameters = self._parameters | {name: parameter(name) for name in names}
        vars(wider).pop("free", None)
        return wider

    def word(self, names: Iterable[str]) -> Word:
        """Encode the product of the named generators as a word, with one character for each."""
        return "".join(letter(self.generators.index(name)) for name in names)

    def spell(self, word: Word) -> tuple[str, ...]:
        """Return the names of the generators in an encoded word, in order."""
        return tuple(self.generators[letter_index(character)] for character in word)

    def normal_words(self, degree: int) -> list[Word]:
        """Return the words of at most `degree` letters to which no rule applies, shortest first."""
        words = newest = [""]
        while newest and len(newest[0]) < degree:
            longer = (word + letter for word in newest for letter in self.letters)
            newest = [word for word in longer if self.rewriter.step(word) is None]
            words = words + newest
        return words

    def require_consistent(self) -> None:
        """Raise an InputError if the relations force 1 = 0, so that every identity would hold."""
        if self.completion.collapsed:
            advice = "check the relations" + " and parameters" * bool(self.parameters)
            relations = self.relations.values()
            if any(parameters_in(x for _, x in r) and not any(w for w, _ in r) for r in relations):
                advice = (
                    "a parameter obeys no relation. For a root such as i, make it a generator, "
                    "with i^2 = -1 and with i x = x i for each other generator x"
                )
            raise InputError(
                "the relations force 1 = 0, so every identity would hold and none would mean "
                f"anything; {advice}"
            )

    def undecided(self, what: str) -> LimitError:
        """Return the error which says that the finding `what`, such as "the normal forms differ",
        proves nothing because the search for rules stopped at a limit.
        """
        stop = self.completion.stopped_at or "degree"
        how = str(exceeded(stop))
        if stop == "degree" and self._degree is not None and self._degree != limit("degree"):
            how = f"went as far as rules of {self._degree} letters, which these words called for"
        return LimitError(
            f"undecided: {what}, but completion of the rules did not finish. It {how}"
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Algebra) and self._key == other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "rewriter"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.rewriter = Rewriter(self.rules)
        if "q" in state:  # as release 0.1.0 stored a preset's representation, or None
            q = vars(self).pop("q")
            self.representation = None if q is None else hook("preset")(self.name, q).representation

    def __repr__(self) -> str:
        return f"<Algebra {hook('describe')(self)}>"
