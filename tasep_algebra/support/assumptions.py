"""What a result assumes, as values that say which kind of hypothesis each is.

The notes of a result are sentences. A note that states a hypothesis is an `Assumption`, which is
still a string, so it travels with the other notes into whatever is built on the result. Code tells
the two apart by their type, and so a note can be reworded freely.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, Self

# A polynomial in the parameters. Its class is in a later part, which this one may not import.
Polynomial = Any


class Hypothesis(StrEnum):
    """The kinds of assumption on which a result may rest, such as that a polynomial does not vanish
    or that the Markov chain has one closed class.
    """

    NONZERO = "nonzero"  # a polynomial in the parameters does not vanish
    CUT_OFF = "cut-off"  # a search that was stopped would have found nothing more
    GENERIC = "generic"  # the parameters avoid special values, which are not listed
    ONE_CLASS = "one-class"  # the Markov chain has only one closed class
    CONVERGENCE = "convergence"  # an infinite sum converges
    RANGE = "range"  # the parameters obey an inequality

    __repr__ = str.__repr__


class Caution(str):
    """A note on a result without which the number could be misread. A function that returns only
    the number issues the note as a Python warning.
    """


class Assumption(Caution):
    """A hypothesis on which a result rests, as listed in the result's `assumptions`.

    It is a string, the sentence that states the hypothesis. Its `kind` is "nonzero", "cut-off",
    "generic", "one-class", "convergence" or "range". For the kind "nonzero", `polynomial` is what
    must not vanish; otherwise that is None.

    Example:
        >>> (assumption,) = prove("q/q = 1", q="q").assumptions
        >>> assumption, assumption.kind, assumption.polynomial
        ('this assumes that q is not 0', 'nonzero', q)
    """

    kind: Hypothesis
    claim: str  # the sentence, without the evidence that follows it
    polynomial: Polynomial

    def __new__(
        cls, kind: Hypothesis, claim: str, evidence: str = "", polynomial: Polynomial = None
    ) -> Self:
        self = super().__new__(cls, f"{claim}; {evidence}" if evidence else claim)
        self.kind, self.claim, self.polynomial = kind, claim, polynomial
        return self

    def __getnewargs__(self) -> tuple[Hypothesis, str]:  # type: ignore[override]
        return self.kind, str(self)

    def without_evidence(self) -> Assumption:
        """Return the bare hypothesis, without the sizes of the systems on which it was checked."""
        return Assumption(self.kind, self.claim, polynomial=self.polynomial)


def not_zero(polynomials: Iterable[Polynomial]) -> tuple[Assumption, ...]:
    """Return, for each distinct polynomial in the parameters, the assumption that it does not
    vanish.
    """
    return tuple(
        Assumption(Hypothesis.NONZERO, f"this assumes that {x} is not 0", polynomial=x)
        for x in dict.fromkeys(polynomials)
    )


def generic_parameters(advice: str = "") -> Assumption:
    """Return the assumption of a search that found nothing: that the parameters are generic."""
    return Assumption(Hypothesis.GENERIC, "this is for generic parameters", advice)


def assumptions_in(notes: Iterable[str]) -> tuple[Assumption, ...]:
    """Return the notes that are assumptions, each once."""
    # A long polynomial is printed in part, so two of them can share a sentence.
    found = {(note, note.polynomial): note for note in notes if isinstance(note, Assumption)}
    return tuple(found.values())


def divisors_in(notes: Iterable[str]) -> list[Polynomial]:
    """Return the polynomials that these notes assume not to vanish."""
    return [x.polynomial for x in assumptions_in(notes) if x.kind == Hypothesis.NONZERO]
