"""What one kind of search reports, and what all kinds share."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.scalars.coefficients import Coefficient, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz


class Attempt(NamedTuple):
    """The result of searching for one kind of ansatz, which `space` names.

    If a model was found, `outcome` says why its weights do not vanish, and otherwise why there is
    none.
    """

    space: str
    outcome: str
    model: MatrixAnsatz | None = None  # with hats, which are still to be verified
    nonzero: tuple[RationalFunction, ...] = ()  # that the outcome assumes
    is_decided: bool = True  # false if the space may hold an ansatz that was not found
    sectors: str = ""  # those in which the weights do not vanish, if there are others


def is_positive(value: Coefficient) -> bool:
    """Return whether the signs of its terms show a value to be positive for positive parameters."""
    if not isinstance(value, RationalFunction):
        return value > 0
    return all(number > 0 for part in value.terms() for number in part.values())


def may_vanish(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...]:
    """Return the factors of the numerators and denominators that positive parameters might make
    zero.
    """
    parts = (part for value in values for part in (value.numerator, value.denominator))
    return tuple(factor for factor in zeros(parts) if not is_positive(factor))


def witness(values: Iterable[Coefficient]) -> tuple[RationalFunction, ...] | None:
    """Return the shortest list of polynomials that, if nonzero, make one of the values nonzero.

    The parameters are taken to be positive. Return None if all the values are zero.
    """
    return min((may_vanish([value]) for value in values if value), key=len, default=None)


def for_positive(model: MatrixAnsatz) -> str:
    """Return a clause such as ", for positive parameters" for a note, or "" if there are none."""
    if not model.algebra.symbols:
        return ""
    follows = all(map(is_positive, model.process.rates))
    return ", for positive parameters" + " and rates" * (not follows)


def in_words(names: Sequence[str]) -> str:
    """Join names as in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
