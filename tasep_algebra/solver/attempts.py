"""What one kind of search reports, and what all kinds share."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz


class Attempt(NamedTuple):
    """With a model, `outcome` says why its weights do not vanish; without, why there is none."""

    space: str
    outcome: str
    model: MatrixAnsatz | None = None  # with hats, which are still to be verified
    nonzero: tuple[RationalFunction, ...] = ()  # that the outcome assumes
    is_decided: bool = True  # false if the space may hold an ansatz that was not found
    sectors: str = ""  # those in which the weights do not vanish, if there are others


def is_positive(value: Coefficient) -> bool:
    """Whether the signs of its terms show that, for positive parameters."""
    if not isinstance(value, RationalFunction):
        return value > 0
    return all(number > 0 for part in value.terms() for number in part.values())


def may_vanish(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
    """Their factors, above and below the line, that positive parameters might make zero."""
    parts = (part for value in values for part in (value.numerator, value.denominator))
    return tuple(factor for factor in zeros(parts) if not is_positive(factor))


def witness(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...] | None:
    """The fewest conditions under which one of the values is not zero; None if all are zero."""
    return min((may_vanish([value]) for value in values if value), key=len, default=None)


def for_positive(model: MatrixAnsatz) -> str:
    if not model.algebra.symbols:
        return ""
    follows = all(map(is_positive, model.process.rates))
    return ", for positive parameters" + " and rates" * (not follows)


def in_words(names: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
