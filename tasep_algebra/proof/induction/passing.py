"""Statements on how a letter g passes the powers of P, for the search to prove.

If g P = P w₁, then w₁ P = P w₂, and so on, then g Pᵐ = Pᵐ wₘ. Once the w are linearly dependent,
they obey a recurrence with constant coefficients, whose solution is a sum of terms λᵐ mʲ u.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from tasep_algebra.algebra.notation.syntax import Binary, Expr, Parameter, Product
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, power, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.proof.induction.atoms.indices import Index, index_formula, monomials
from tasep_algebra.proof.induction.atoms.unfolding import (
    Base,
    Unfolding,
    added,
    constant,
    times_scalar,
)
from tasep_algebra.proof.induction.dependence import combination_for
from tasep_algebra.proof.induction.lemmas import Role, Statement

_LONGEST_RECURRENCE, _MOST_WORDS = 5, 300
_ROOT = "#root"


def power_formula(unfolding: Unfolding, base: Base, exponent: Index) -> Expr:
    """Return the expression base^exponent, with the identity in the other tensor factors."""
    formula = Binary("power", base.placed.expr, index_formula(exponent))
    return unfolding.alphabet.widened(base.placed._replace(expr=formula))


def commutes(unfolding: Unfolding, base: Base, m: str) -> Iterator[Statement]:
    """Yield the statement Pᵐ P = P Pᵐ, that a power commutes with its base P."""
    raised = power_formula(unfolding, base, parameter(m))
    plain = unfolding.alphabet.widened(base.placed)
    yield Statement(Product((raised, plain)), Product((plain, raised)), (m,), "commutes")


def passes(unfolding: Unfolding, g: Combination, base: Base, m: str) -> Iterator[Statement]:
    """Yield statements on how a letter g commutes past the power Pᵐ of `base`, with g on the left
    and likewise on the right.

    Each is the first of these in which a closed formula is found for the combination of words wₘ:

        g Pᵐ = wₘ,    g Pᵐ⁺¹ = wₘ,    g Pᵐ = Pᵐ wₘ,    g Pᵐ⁺¹ = Pᵐ wₘ,    g Pᵐ⁺² = Pᵐ wₘ.
    """
    # The side on which g is out of order comes first, since its statement divides by nothing.
    sides = (1, -1) if g[0][0] > max(word[:1] for word, _ in base.terms or g) else (-1, 1)
    for side in sides if g != constant(1) else (1,):
        times = partial(_product, unfolding, side)
        for is_absorbed, shift in ((True, 0), (True, 1), (False, 0), (False, 1), (False, 2)):
            following = partial(_following, unfolding, side, base.terms, is_absorbed)
            w = _closed_form(unfolding, times(g, *[base.terms] * shift), following, parameter(m))
            if w is None:
                continue
            left = [unfolding.formula(g), power_formula(unfolding, base, parameter(m) + shift)]
            right = [unfolding.formula(w)]
            right = right if is_absorbed else [power_formula(unfolding, base, parameter(m)), *right]
            equal = Product(tuple(left[::side])), Product(tuple(right[::side]))
            yield Statement(*equal, (m,), "passes")
            if not is_absorbed and not shift:
                return  # the other side would say the same
            break


def exchange(
    unfolding: Unfolding, first: Base, second: Base, variables: tuple[str, str]
) -> Iterator[Statement]:
    """Yield the statement Qᵐ Pʲ = c^(m j) Pʲ Qᵐ, if Q P = c P Q for some scalar c.

    Here Q is `first`, P is `second`, and m and j are the `variables`.
    """
    forward, backward = (_product(unfolding, s, first.terms, second.terms) for s in (1, -1))
    found = combination_for(forward, [backward])
    if found is None:
        return
    m, j = map(parameter, variables)
    factor = unfolding.scalars.formula(found.get(0, 0 if backward else 1))
    Q, P = power_formula(unfolding, first, m), power_formula(unfolding, second, j)
    right = Product((Binary("power", factor, Product(tuple(map(Parameter, variables)))), P, Q))
    role: Role = "commutes" if first.terms == second.terms else "passes"
    yield Statement(Product((Q, P)), right, variables, role)


def _product(unfolding: Unfolding, side: int, *factors: Combination) -> Combination:
    """Multiply the factors in the given order if `side` is 1, and in reverse if it is −1."""
    return unfolding.product(factors[::side])


def _following(
    unfolding: Unfolding, side: int, P: Combination, is_absorbed: bool, w: Combination
) -> Combination | None:
    """Return the term after w in the sequence that arises as a letter passes P again and again.

    That is w P if `is_absorbed`, and otherwise the u with w P = P u, or None if no u is found. If
    `side` is −1, each product is reversed.
    """
    goal = _product(unfolding, side, w, P)
    if is_absorbed:
        return goal
    alphabet, degree = unfolding.alphabet, max((len(word) for word, _ in w), default=0)
    words = alphabet.normal_words(alphabet.generators, degree, _MOST_WORDS)
    found = combination_for(goal, [_product(unfolding, side, P, ((word, 1),)) for word in words])
    return None if found is None else tuple((words[n], value) for n, value in found.items())


def _closed_form(
    unfolding: Unfolding,
    start: Combination,
    following: Callable[[Combination], Combination | None],
    m: Index,
) -> Combination | None:
    """Return a formula for term m of the sequence that the linear map `following` makes from
    `start`.

    Return None unless the sequence obeys a short recurrence whose roots are rational.
    """
    sequence: list[Combination] = []
    latest: Combination | None = start
    while latest is not None and len(sequence) <= _LONGEST_RECURRENCE:
        if (recurrence := combination_for(latest, sequence)) is not None:
            t = parameter(_ROOT)
            lower = total(value * t**n for n, value in recurrence.items())
            solutions = _solutions(t ** len(sequence) - lower)
            return None if solutions is None else _fitted(unfolding, sequence, solutions, m)
        sequence.append(latest)
        latest = following(latest)
    return None


def _solutions(characteristic: Coefficient) -> list[tuple[Coefficient, int]] | None:
    """Return the pairs (λ, j) of the solutions λᵐ mʲ of a recurrence with this characteristic
    polynomial.

    Return None if the roots are not all rational, or if zero is a repeated root.
    """
    if not isinstance(characteristic, RationalFunction):
        return []
    solutions = []
    for factor, count in characteristic.factors()[1]:
        degree = max(dict(monomial).get(_ROOT, 0) for monomial in monomials(factor))
        if degree:
            at_zero = factor.at({_ROOT: 0})
            if degree > 1 or (count > 1 and not at_zero):
                return None
            root = divide(at_zero, at_zero - factor.at({_ROOT: 1}))
            solutions += [(root, j) for j in range(count)]
    return solutions


def _fitted(
    unfolding: Unfolding,
    sequence: Sequence[Combination],
    solutions: Sequence[tuple[Coefficient, int]],
    m: Index,
) -> Combination:
    """Return term m of a linear recurrence, from its first terms and its solutions λᵐ mʲ.

    That is Σ cₖ(m) sequence[k], where the solution cₖ is 1 at k and 0 at the other starting places.
    """
    starts = range(len(sequence))
    columns = [
        tuple((chr(k), x) for k in starts if (x := power(root, k) * k**j)) for root, j in solutions
    ]
    at_m = [unfolding.scalars.raised(root, m) * power(m, j) for root, j in solutions]
    parts = []
    for k, terms in enumerate(sequence):
        weights = combination_for(((chr(k), 1),), columns) or {}
        parts.append(times_scalar(total(x * at_m[n] for n, x in weights.items()), terms))
    return added(parts)
