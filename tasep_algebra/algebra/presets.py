"""The three algebras of the exclusion process, for any q."""

from functools import lru_cache

from tasep_algebra.algebra.parsing.scope import check_names
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar
from tasep_algebra.algebra.representations.fock import FockRepresentation
from tasep_algebra.algebra.representations.fock_letters import (
    LOWER,
    MIDDLE,
    RAISE,
    dea_relations,
    quadratic_relations,
)
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import default_limits

PRESETS = ("quadratic", "DEA", "standard")


@lru_cache(maxsize=16)
@default_limits()
def preset_algebra(name: str, value: Coefficient | None = None) -> Algebra:
    """Return the built-in algebra of this name at a value of the backward hopping rate q.

    With no value, q is 0 and expressions may not name it.
    """
    q = 0 if value is None else value
    parameters: dict[str, Coefficient] = {} if value is None else {"q": q}
    if name == "DEA":
        generators, other_letters, shift = ("E", "A", "D"), ("epsilon", "delta"), -1
        relations = dea_relations(RAISE, MIDDLE, LOWER, q)
    elif name in PRESETS:
        generators, other_letters, shift = ("epsilon", "A", "delta"), ("E", "D"), 1
        relations = quadratic_relations(RAISE, MIDDLE, LOWER, q)
    else:
        raise InputError(f"unknown algebra {quoted(name)}{suggestion(name, PRESETS)}")
    if name == "standard":
        if q != 0:
            raise InputError("the algebra standard exists only at q = 0; use quadratic")
        relations += [
            ((MIDDLE + MIDDLE, 1), (MIDDLE, -1)),
            ((RAISE + LOWER, 1), (MIDDLE, 1), ("", -1)),
        ]
    abbreviations: dict[str, Combination] = {
        other: (("", shift), (own, 1))
        for other, own in zip(other_letters, (RAISE, LOWER), strict=True)
    }
    relations = [tuple(term for term in relation if term[1]) for relation in relations]
    return Algebra(
        name,
        generators,
        relations,
        parameters=parameters,
        abbreviations=abbreviations,
        representation=FockRepresentation(q, in_dea=name == "DEA"),
    )


def read_q(q: Scalar) -> Coefficient:
    """Read the backward hopping rate q as an exact scalar.

    Raises an InputError if a symbol in it has a name that the built-in algebras reserve, such as
    delta, A or D.
    """
    if isinstance(q, RationalFunction):
        return q
    try:
        value = read_scalar(q)
    except InputError as error:
        raise InputError(f"q must be a rational number such as 1/3, or a name: {error}") from None
    check_names(("epsilon", "eps", "A", "delta", "E", "D", "a", *parameters_in([value])))
    return value


def preset(name: str = "quadratic", q: Scalar | None = None) -> Algebra:
    """Return a built-in algebra for the matrix product of Evans, Ferrari and Mallick.

    At q = 0, "quadratic" has δε = 1 and δA = Aε = 0, and "DEA" is that algebra in the generators
    D = 1 + δ and E = 1 + ε. "standard" adds A² = A and εδ = 1 − A.

    Args:
        name: "quadratic", "DEA" or "standard".
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.

    Returns:
        An algebra.

    Raises:
        InputError: The name is unknown, or q is not 0 in "standard".

    Example:
        >>> preset("DEA")
        <Algebra DEA: D E = D + E, D A = A, A E = A>
    """
    return preset_algebra(name, None if q is None else read_q(q))
