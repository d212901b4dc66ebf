"""The three algebras of the exclusion process, for any q."""

from functools import lru_cache

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Combination, letter
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.limits import default_limits

PRESETS = ("quadratic", "DEA", "standard")

# ε < A < δ, and E < A < D: the same three letters in every preset.
RAISE, MIDDLE, LOWER = map(letter, range(3))


def quadratic_relations(epsilon: str, A: str, delta: str, q: Coefficient) -> list[Combination]:
    return [
        ((delta + epsilon, 1), (epsilon + delta, -q), ("", q - 1)),
        ((delta + A, 1), (A + delta, -q)),
        ((A + epsilon, 1), (epsilon + A, -q)),
    ]


def dea_relations(E: str, A: str, D: str, q: Coefficient) -> list[Combination]:
    return [
        ((D + E, 1), (E + D, -q), (D, q - 1), (E, q - 1)),
        ((D + A, 1), (A + D, -q), (A, q - 1)),
        ((A + E, 1), (E + A, -q), (A, q - 1)),
    ]


@lru_cache(maxsize=16)
@default_limits()
def preset_algebra(name: str, value: Coefficient | None = None) -> Algebra:
    """A preset at a value of q. With no value, q is 0 and expressions may not name it."""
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
        name, generators, relations, parameters=parameters, abbreviations=abbreviations, q=q
    )
