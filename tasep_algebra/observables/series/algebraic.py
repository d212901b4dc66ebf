"""Find an algebraic generating function Z(z) by writing 1 − zC as a product of linear factors.

If F_k ⋯ F_1 = scale · (1 − zC), then Z = scale · ⟨W|F_1⁻¹ ⋯ F_k⁻¹|V⟩, in normal order. The
coefficients of the factors are algebraic in z, and so Z is.
"""

from collections.abc import Mapping
from functools import cache

from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.scalars.calculus import by_powers, needed_for
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, poles
from tasep_algebra.algebra.scalars.power_series import PowerSeries, composed, padded
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.series.curve import branch, curve_of
from tasep_algebra.observables.series.ends import bracket_of_inverses
from tasep_algebra.observables.series.equations import Branch, equation_of, square_root
from tasep_algebra.observables.series.factors import factor, factorisation, proved_product
from tasep_algebra.observables.series.lagrange import lagrange_terms
from tasep_algebra.observables.series.letters import Letters, with_some_letters
from tasep_algebra.observables.series.recurrences import (
    differential_equation,
    from_differential_equation,
)
from tasep_algebra.observables.series.values import (
    ClosedForm,
    Factored,
    GeneratingFunction,
    Problem,
    Recurrence,
    Symbols,
)
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, limit


def by_factors(problem: Problem) -> GeneratingFunction:
    """Return the generating function Z(z) = ⟨W|(1 − zC)⁻¹|V⟩ from linear factors of 1 − zC, where C
    is the fugacity-weighted sum of the matrices, or raise `NotApplicable`.

    It comes with its algebraic equation and, where they can be had, its closed form and its
    recurrence.
    """
    found, nonzero = with_some_letters(problem.model, lambda letters: factored(problem, letters))
    symbols = problem.symbols

    @cache
    def on_branch(count: int) -> Mapping[str, PowerSeries]:
        return _branch(found, symbols, count)

    equation = equation_of(found.Z, symbols.Z, found.curve, on_branch)
    closed = _closed_form(found, equation, symbols, on_branch)
    variables = (symbols.z, symbols.u)
    for part in (closed.function, *(closed.root or ())) if closed else ():
        nonzero += needed_for(part.denominator, variables)
    notes: tuple[str, ...] = ()
    if found.free:
        names = " and ".join(to_string(found.factorisation.letters.formulas[n]) for n in found.free)
        notes = (
            f"the relations leave the brackets of the words in {names} free, and so the sizes of "
            "the sectors; each counts as <W|V> here",
        )
    try:
        with computation(f"fix parameters with {option('set')}", steps=limit("steps")):
            recurrence = _recurrence(found, equation, symbols)
    except LimitError as error:
        note = f"the recurrence {error}"
        return GeneratingFunction(found, None, equation, closed, nonzero, (*notes, note))
    return GeneratingFunction(found, recurrence, equation, closed, nonzero, notes)


def factored(problem: Problem, letters: Letters) -> tuple[Factored, tuple[RationalFunction, ...]]:
    """Split 1 − zC into factors that are linear in the algebra elements `letters`, where C is the
    fugacity-weighted sum of the matrices, or raise `NotApplicable`.

    Return Z = ⟨W|(1 − zC)⁻¹|V⟩ as a function of the factors' coefficients, together with the
    quantities that are assumed to be nonzero.
    """
    factors = factorisation(problem, letters)
    curve = curve_of(factors, problem.symbols)
    proof = proved_product(problem, factors, curve)
    bracket = bracket_of_inverses(
        letters, [factor(block, curve.values) for block in factors.blocks]
    )
    Z = curve.scale * bracket.value
    variables = (*curve.unknowns, problem.symbols.z)
    functions = (Z, curve.scale, *curve.values, curve.z or 1)
    divisors = (*bracket.divisors, *(x.denominator for x in functions))
    if curve.z is not None:
        divisors += (divide(curve.z, parameter(problem.symbols.u)),)
    nonzero = (
        *problem.model.full_algebra.nonzero,
        *poles(factors.product.values()),
        *(x for divisor in divisors for x in needed_for(divisor, variables)),
    )
    return Factored(factors, curve, proof, bracket.eigenvalues, bracket.free, Z), nonzero


def first_terms(found: Factored, symbols: Symbols, count: int) -> list[Coefficient]:
    """Return the first `count` coefficients Z_0, Z_1, … of a generating function that was found by
    factorisation.
    """
    if found.curve.z is not None:
        return lagrange_terms(found.Z, found.curve.z, symbols.u, count)
    return composed(found.Z, branch(found.factorisation, symbols.z, count), count)


def _branch(found: Factored, symbols: Symbols, count: int) -> dict[str, PowerSeries]:
    """Return the first `count` terms of the power series in z of the generating function Z, of the
    unknown coefficients of the factors that give it, and of z itself, by their names.
    """
    at: dict[str, PowerSeries] = {symbols.Z: first_terms(found, symbols, count)}
    if found.curve.z is None:
        return at | branch(found.factorisation, symbols.z, count)
    u = lagrange_terms(parameter(symbols.u), found.curve.z, symbols.u, count)
    return at | {symbols.u: u, symbols.z: padded([0, 1], count)}


def _closed_form(
    found: Factored, equation: Coefficient, symbols: Symbols, on_branch: Branch
) -> ClosedForm | None:
    """Return Z(z) as a rational function if its equation is linear, or with a square root if the
    equation is quadratic. For a higher degree, return None.
    """
    powers, curve = by_powers(equation, symbols.Z), found.curve
    if len(powers) == 2:
        return ClosedForm(divide(-powers[0], powers[1]))
    if len(powers) > 3:
        return None
    # The root is shorter in the unknown than in Z, since it holds no boundary rate.
    if curve.z is not None and len(by_powers(curve.equations[0], symbols.u)) == 3:
        root = square_root(curve.equations[0], symbols.u, symbols.z, on_branch)
        return ClosedForm(found.Z, root)
    return ClosedForm(parameter(symbols.u), square_root(equation, symbols.Z, symbols.z, on_branch))


def _recurrence(found: Factored, equation: Coefficient, symbols: Symbols) -> Recurrence:
    """Return the linear recurrence of Z_L, from a differential equation that the algebraic function
    Z(z) obeys.
    """
    curve = found.curve
    if len(curve.unknowns) == 1:  # its equation is far smaller than that of Z
        polynomials = differential_equation(
            found.Z, curve.equations[0], curve.unknowns[0], symbols.z
        )
    else:
        polynomials = differential_equation(parameter(symbols.Z), equation, symbols.Z, symbols.z)
    return from_differential_equation(
        polynomials, symbols, lambda n: first_terms(found, symbols, n)
    )
