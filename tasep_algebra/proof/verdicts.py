"""What a result says of a claim."""

from enum import StrEnum

from tasep_algebra.hooks import Displayed


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"

    __repr__ = str.__repr__


class Judgement(Displayed):
    """A result that is true only if its claim was proved."""

    verdict: Verdict

    @property
    def proved(self) -> bool:
        return self.verdict == Verdict.PROVED

    def __bool__(self) -> bool:
        return self.proved
