"""Report the overlaps of an algebra's rules, and what completion made of them."""

from __future__ import annotations

from dataclasses import dataclass

from tasep_algebra.algebra.completion import Overlap, overlaps
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Combination, Rewriter
from tasep_algebra.doors.model import Model
from tasep_algebra.doors.model_file import load_model
from tasep_algebra.files import Path
from tasep_algebra.limits import computation
from tasep_algebra.notation.algebras import preset
from tasep_algebra.notation.display import Displayed
from tasep_algebra.paper.algebras import PRESETS


@dataclass(frozen=True, repr=False, eq=False)
class Confluence(Displayed):
    """The result of `confluence`. The completed rules are `algebra.rules`."""

    algebra: Algebra
    # Of the rules as given, each with the normal form of its two results' difference.
    overlaps: tuple[tuple[Overlap, Combination], ...]

    @property
    def verdict(self) -> str:
        """One of "confluent", "completed", "undecided" and "inconsistent" (1 = 0)."""
        if self.algebra.completion.collapsed:
            return "inconsistent"
        if not self.algebra.confluent:
            return "undecided"
        return "completed" if any(difference for _, difference in self.overlaps) else "confluent"

    def __bool__(self) -> bool:
        return self.verdict in ("confluent", "completed")


@computation()
def confluence(subject: Algebra | Model | Path) -> Confluence:
    """Examine an algebra, a preset by name, or the algebra of a model or model file."""
    if isinstance(subject, str) and subject in PRESETS:
        subject = preset(subject)
    if not isinstance(subject, Algebra):
        subject = (subject if isinstance(subject, Model) else load_model(subject)).algebra
    given = subject.completion.given
    rewriter = Rewriter(given)
    return Confluence(subject, tuple((o, rewriter.reduce(o.difference())) for o in overlaps(given)))
