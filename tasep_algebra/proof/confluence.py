"""Report the overlaps of an algebra's rules, and what completion made of them."""

from dataclasses import dataclass

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rule_sets import Overlap, count_normal_words, overlaps
from tasep_algebra.algebra.rewriting.rules import Combination, Rewriter
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.proof.verdicts import Judgement, Verdict


@dataclass(frozen=True, repr=False, eq=False)
class Confluence(Judgement):
    """The result of `confluence`. The completed rules are `algebra.rules`.

    It is true only if the rules are "confluent" as given, or were "completed" to confluent rules.

    Example:
        >>> report = confluence("quadratic")
        >>> report.verdict, report.proved
        ('confluent', True)
    """

    algebra: Algebra
    # Of the rules as given, each with the normal form of its two results' difference.
    overlaps: tuple[tuple[Overlap, Combination], ...]
    dimension: int | None = None  # the number of normal words, if they are a finite basis

    @property
    def verdict(self) -> Verdict:
        """Whether the rules were confluent as given, were completed, are undecided, or are
        inconsistent, which means that they force 1 = 0.
        """
        if self.algebra.completion.collapsed:
            return Verdict.INCONSISTENT
        if not self.algebra.confluent:
            return Verdict.UNDECIDED
        has_grown = any(difference for _, difference in self.overlaps)
        return Verdict.COMPLETED if has_grown else Verdict.CONFLUENT

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that the rewriting rules assume not to vanish."""
        return self.algebra.nonzero

    @property
    def notes(self) -> tuple[str, ...]:
        """A note on why confluence is undecided, or no note if it was decided."""
        if self.verdict != Verdict.UNDECIDED:
            return ()
        return (str(self.algebra.undecided("some overlaps do not resolve")),)


def examine(algebra: Algebra) -> Confluence:
    """Report whether an algebra's rules are confluent, by reducing each overlap in both ways."""
    if algebra.completion.stopped_at == "steps":
        algebra = algebra.completed_further()
    given, dimension = algebra.completion.given, None
    rewriter = Rewriter(given)
    if algebra.confluent and not algebra.completion.collapsed:
        dimension = count_normal_words(algebra.rules, algebra.letters)
    differences = tuple((o, rewriter.reduce(o.difference())) for o in overlaps(given))
    return Confluence(algebra, differences, dimension)
