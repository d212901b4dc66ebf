"""Report the overlaps of an algebra's rules, and what completion made of them."""

from dataclasses import dataclass
from typing import Literal

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rule_sets import Overlap, count_normal_words, overlaps
from tasep_algebra.algebra.rewriting.rules import Combination, Rewriter
from tasep_algebra.support.hooks import Displayed


@dataclass(frozen=True, repr=False, eq=False)
class Confluence(Displayed):
    """The result of `confluence`. The completed rules are `algebra.rules`."""

    algebra: Algebra
    # Of the rules as given, each with the normal form of its two results' difference.
    overlaps: tuple[tuple[Overlap, Combination], ...]
    dimension: int | None = None  # the number of normal words, if they are a finite basis

    @property
    def verdict(self) -> Literal["confluent", "completed", "undecided", "inconsistent"]:
        """Inconsistent relations force 1 = 0."""
        if self.algebra.completion.collapsed:
            return "inconsistent"
        if not self.algebra.confluent:
            return "undecided"
        return "completed" if any(difference for _, difference in self.overlaps) else "confluent"

    def __bool__(self) -> bool:
        return self.verdict in ("confluent", "completed")


def examine(algebra: Algebra) -> Confluence:
    if algebra.completion.stopped_at == "steps":
        algebra = algebra.completed_further()
    given, dimension = algebra.completion.given, None
    rewriter = Rewriter(given)
    if algebra.confluent and not algebra.completion.collapsed:
        dimension = count_normal_words(algebra.rules, algebra.letters)
    differences = tuple((o, rewriter.reduce(o.difference())) for o in overlaps(given))
    return Confluence(algebra, differences, dimension)
