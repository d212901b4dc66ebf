"""Find a recurrence for Z_L = ⟨W|C^L|V⟩ from a commutator that is linear in C.

Split C = ℓ + r + c, with ⟨W|ℓ = 0 = r|V⟩, so that [C, ℓ] = κ C + μ. Then

    C^L ℓ = ℓ C^L + L C^(L−1) (κ C + μ),    and so    Z_{L+1} = (c + κ L) Z_L + μ L Z_{L−1}.

This serves symmetric exclusion with reservoirs, for any number of species. Z_L grows like L!, so
its series is only formal.
"""

from collections.abc import Sequence

from tasep_algebra.algebra.linear.elimination import CONSTANT
from tasep_algebra.algebra.notation.formulas import scaled, signed_coefficient
from tasep_algebra.algebra.notation.syntax import Binary, sum_of
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in, poles
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.observables.series.letters import (
    Letters,
    Linear,
    NotApplicable,
    Vector,
    combination,
    coordinates,
    with_some_letters,
)
from tasep_algebra.observables.series.recurrences import recurrence_of
from tasep_algebra.observables.series.values import (
    ClosedForm,
    Commutator,
    GeneratingFunction,
    Problem,
)

_FORMAL = "the series is only formal, since its terms gain a factor that grows with L"


def by_commutators(problem: Problem) -> GeneratingFunction:
    """Return the generating function of Z_L = ⟨W|C^L|V⟩, with the recurrence Z_{L+1} = (c + κ L)
    Z_L + μ L Z_{L−1}.

    That follows if the fugacity-weighted sum of the matrices splits as C = ℓ + r + c, with elements
    ⟨W|ℓ = 0 = r|V⟩ and numbers c, κ and μ such that [C, ℓ] = κ C + μ. Raise `NotApplicable` if no
    such splitting is found.
    """
    split = with_some_letters(problem.model, lambda letters: _split(problem, letters))
    c, slope, offset = split.constant, split.slope, split.offset

    def terms(count: int) -> list[Coefficient]:
        found: list[Coefficient] = [1]
        for n in range(count - 1):
            found.append((c + slope * n) * found[n] + offset * n * found[n - 1])
        return found[:count]

    L = parameter(problem.symbols.L)
    coefficients = [-offset * (L + 1), -c - slope * (L + 1), 1] if offset else [-c - slope * L, 1]
    values = (c, slope, offset, *split.left.values(), *split.right.values())
    recurrence = recurrence_of(coefficients, 0, problem.symbols, terms)
    nonzero = (*problem.model.full_algebra.nonzero, *poles(values))
    if slope or offset:
        return GeneratingFunction(split, recurrence, nonzero=nonzero, notes=(_FORMAL,))
    Z = divide(1, 1 - c * parameter(problem.symbols.z))
    equation = (parameter(problem.symbols.Z) - Z).numerator
    return GeneratingFunction(split, recurrence, equation, ClosedForm(Z), nonzero)


def _split(problem: Problem, letters: Letters) -> Commutator:
    """Find and prove a splitting C = ℓ + r + c of the fugacity-weighted sum of the matrices, with
    ⟨W|ℓ = 0 = r|V⟩ and [C, ℓ] = κ C + μ, or raise `NotApplicable`.

    Here ℓ and r are linear in the algebra elements `letters`, and c, κ and μ are numbers. Both
    identities are linear in these five, so one linear system gives them.
    """
    C = problem.C
    zero, one = C * 0, Element(problem.model.algebra, 1)

    def both(*sides: Element) -> Vector:
        """Return the column of one unknown in the linear system: what it adds to the sum for C, and
        what it adds to the commutator.
        """
        parts = enumerate(coordinates(side, problem.model.slots) for side in sides)
        return {(number, key): x for number, part in parts for key, x in part.items()}

    lefts, rights = letters.annihilators("left"), letters.annihilators("right")
    columns = [
        *(both(x, C * x - x * C) for x in map(letters.element, lefts)),
        *(both(x, zero) for x in map(letters.element, rights)),
        both(one, zero),
        both(zero, -C),
        both(zero, -one),
    ]
    if (found := combination(both(C, zero), columns)) is None:
        raise NotApplicable(
            "C is no sum of a number and of parts that vanish against <W| and |V>, whose "
            "commutator is linear in C"
        )
    *multiples, constant, slope, offset = found
    left, right = _sum(lefts, multiples[: len(lefts)]), _sum(rights, multiples[len(lefts) :])
    total, names = problem.C_formula, parameters_in(problem.fugacities)
    parts = [letters.formula(x) for x in (left, right, {CONSTANT: constant} if constant else {})]
    linear = [scaled(slope, total, True)] * bool(slope) + [signed_coefficient(offset)] * bool(
        offset
    )
    proofs = (
        letters.proof(total, sum_of([(1, part) for part in parts]), names),
        letters.proof(Binary("commutator", total, parts[0]), sum_of(linear), names),
    )
    return Commutator(letters, left, right, constant, slope, offset, proofs)


def _sum(sums: Sequence[Linear], multiples: Sequence[Coefficient]) -> Linear:
    """Return Σ multiples[i] · sums[i], where each of the `sums` is a linear combination, given as
    its coefficients by index.
    """
    pairs = zip(sums, multiples, strict=True)
    return collect((n, x * multiple) for linear, multiple in pairs for n, x in linear.items())
