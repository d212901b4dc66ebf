"""The three letters, their rules, and the shift between δ, ε and D = 1 + δ, E = 1 + ε."""

from tasep_algebra.algebra.rewriting.rules import Combination, Word, letter
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.support.limits import spend

# ε < A < δ, and E < A < D: the same three letters in every preset.
RAISE, MIDDLE, LOWER = map(letter, range(3))
_LETTERS_PER_STEP = 16


def quadratic_relations(epsilon: str, A: str, delta: str, q: Coefficient) -> list[Combination]:
    """Return δε − q εδ = 1 − q, δA = q Aδ and Aε = q εA, each as a sum that equals zero."""
    return [
        ((delta + epsilon, 1), (epsilon + delta, -q), ("", q - 1)),
        ((delta + A, 1), (A + delta, -q)),
        ((A + epsilon, 1), (epsilon + A, -q)),
    ]


def dea_relations(E: str, A: str, D: str, q: Coefficient) -> list[Combination]:
    """Return the relations of D, E and A, each as a sum that equals zero.

    They are DE − q ED = (1 − q)(D + E), DA − q AD = (1 − q) A and AE − q EA = (1 − q) A.
    """
    return [
        ((D + E, 1), (E + D, -q), (D, q - 1), (E, q - 1)),
        ((D + A, 1), (A + D, -q), (A, q - 1)),
        ((A + E, 1), (E + A, -q), (A, q - 1)),
    ]


def shift_letters(word: Word, shift: int) -> Combination:
    """Expand a normal word Eⁱ Aᵏ Dʲ as (ε + shift)ⁱ Aᵏ (δ + shift)ʲ.

    A shift of 1 goes from D and E to δ and ε, and a shift of −1 goes back.
    """
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    spend((i + 1) * (j + 1) * len(word) // _LETTERS_PER_STEP)
    left, right = _binomials(i, shift), _binomials(j, shift)
    return tuple(
        (RAISE * a + MIDDLE * k + LOWER * b, left[a] * right[b])
        for a in range(i + 1)
        for b in range(j + 1)
    )


def _binomials(n: int, shift: int) -> list[int]:
    """Return the coefficients of (x + shift)ⁿ by rising power, for a shift of ±1."""
    row = [shift**n]
    for k in range(n):
        row.append(row[-1] * shift * (n - k) // (k + 1))
    return row
