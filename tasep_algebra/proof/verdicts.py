"""What a result says of a claim."""

from collections.abc import Collection
from enum import StrEnum

from tasep_algebra.support.hooks import Displayed


class Verdict(StrEnum):
    PROVED = "proved"
    CONJECTURED = "conjectured"
    REFUTED = "refuted"
    UNDECIDED = "undecided"

    __repr__ = str.__repr__


def verdict_of(parts: Collection[bool | None]) -> Verdict:
    """On several claims together, of which each holds, fails, or is undecided."""
    if False in parts:
        return Verdict.REFUTED
    return Verdict.UNDECIDED if None in parts else Verdict.PROVED


class Judgement(Displayed):
    """A result that is true only if its claim was proved."""

    verdict: Verdict

    @property
    def proved(self) -> bool:
        return self.verdict == Verdict.PROVED

    def __bool__(self) -> bool:
        return self.proved
