"""The inequalities that bound a phase, written as a paper would write them, and as few as will
do.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.calculus import derivative, replaced
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.phases.domain import Domain, Point
from tasep_algebra.observables.phases.numerics import approximately, sign_of
from tasep_algebra.observables.phases.roots import Root, T, in_sympy
from tasep_algebra.observables.phases.values import Condition, Inequality, NotCovered, Region
from tasep_algebra.support.hooks import option

if TYPE_CHECKING:
    from sympy import Expr, Rel

Claim = Inequality | bool  # a truth value if it is the same in the whole domain

_POINTS_COMPARED, _NOISE, _DEEP_ENOUGH = 30, 1e-9, 0.3


def positive(value: Coefficient, domain: Domain, preferred: Sequence[str] = ()) -> Claim:
    """Return the statement value > 0 as an inequality, or as True or False if the assumptions on
    the parameters in `domain` evidently settle it.

    The inequality is solved for one of the `preferred` parameters if that is easy.
    """
    rest = domain.without_known_factors(value)
    if not isinstance(rest, RationalFunction):
        return rest > 0
    return arranged(in_sympy(rest), preferred)


def positive_at(
    function: Coefficient,
    roots: Mapping[str, Root],
    domain: Domain,
    preferred: Sequence[str] = (),
) -> Claim:
    """Return the statement that a polynomial is positive when each of its unknowns is set to its
    algebraic value in `roots`.

    The statement is an inequality in the parameters, or True or False if the domain settles it.
    """
    import sympy

    irrational = {}
    for name, root in roots.items():
        if (rational := root.rational) is None:
            irrational[name] = root
        else:
            function = replaced(function, name, rational)
    if irrational.keys().isdisjoint(parameters_in([function])):
        return positive(function, domain, preferred)
    # The domain takes every name to be positive, so it may judge only the factors without unknowns.
    assert isinstance(function, RationalFunction)
    for factor, exponent in function.factors()[1]:
        if irrational.keys().isdisjoint(factor.parameters) and (sign := domain.known_sign(factor)):
            function = divide(function, (sign * factor) ** exponent)
    if len(irrational) == 1:
        ((name, root),) = irrational.items()
        return arranged(root.at(replaced(function, name, parameter(T))), preferred)
    values = {sympy.Symbol(name): root.value for name, root in irrational.items()}
    return arranged(in_sympy(function).xreplace(values), preferred)


def exceeds_all(root: Root, rivals: Sequence[Root], domain: Domain) -> Region | None:
    """Return the region of the parameters in which `root` is real and larger than every rival that
    is real, or None if that is evidently nowhere.

    The root and each rival must be the largest root of its own polynomial.
    """
    conditions = [condition for rival in rivals for condition in _exceeds(root, rival, domain)]
    return region_of([[positive(root.discriminant, domain)], *conditions], domain)


def _exceeds(root: Root, rival: Root, domain: Domain) -> list[list[Claim]]:
    """Return the conditions under which `root` is larger than `rival`, or the rival is not real.
    Each condition is a list of alternatives.

    A number lies above both roots of a parabola that opens upwards if the parabola is positive and
    rising there. That needs no square root, which might not be real.
    """

    def height_and_slope(pair: Root, other: Root, sign: int) -> list[Claim]:
        """Return the two statements that the upward parabola of `pair`, and its slope, have this
        sign at the root `other`.
        """
        parabola = sign * pair.branch * pair.polynomial
        return [positive_at(x, {T: other}, domain) for x in (parabola, derivative(parabola, T))]

    own_is_real, rival_is_real = (domain.known_sign(x.discriminant) == 1 for x in (root, rival))
    if own_is_real and rival_is_real:
        difference = parameter("~own") - parameter("~rival")
        return [[positive_at(difference, {"~own": root, "~rival": rival}, domain)]]
    if own_is_real:
        height, slope = height_and_slope(rival, root, 1)
        return [[height], [slope, positive(-rival.discriminant, domain)]]
    if rival_is_real:
        return [height_and_slope(root, rival, -1)]
    raise NotCovered(
        f"two square roots compete that are not always real; give values with {option('set')}"
    )


def arranged(formula: Expr, preferred: Sequence[str] = ()) -> Claim:
    """Return the statement formula > 0 as a readable inequality, or as True or False if it holds no
    parameter.

    One parameter stands alone on a side if that is easy. Otherwise the terms are moved so that
    there are no minus signs.
    """
    import sympy

    if not formula.free_symbols:
        return sign_of(formula) > 0
    # Square roots stay as they are, while the rest is multiplied out.
    hidden = {x: sympy.Dummy() for x in formula.atoms(sympy.Pow) if x.exp.q > 1 and x.free_symbols}
    formula = sympy.expand(formula.xreplace(hidden))
    formula = formula.xreplace({dummy: x for x, dummy in hidden.items()})
    if not formula.free_symbols:
        return sign_of(formula) > 0
    symbols = sorted(formula.free_symbols, key=lambda x: (x.name not in preferred, x.name))
    for symbol in symbols if not hidden else ():
        slope = formula.diff(symbol)
        if not slope.free_symbols and (sign := sign_of(slope)):
            bound = sympy.expand(-formula.xreplace({symbol: sympy.Integer(0)}) / slope)
            if bound.free_symbols and not bound.has(sympy.CRootOf):
                bound = sympy.factor_terms(bound)
            return Inequality(bound, symbol) if sign > 0 else Inequality(symbol, bound)
    terms = sympy.Add.make_args(formula.as_content_primitive()[1])
    smaller = sympy.Add(*(-x for x in terms if x.could_extract_minus_sign()))
    return Inequality(smaller, sympy.Add(*(x for x in terms if not x.could_extract_minus_sign())))


def as_relation(inequality: Inequality) -> Rel:
    """Return an inequality as a SymPy relation, with a lone parameter on the left."""
    import sympy

    smaller, larger = inequality
    if larger.is_Symbol and not smaller.is_Symbol:
        return sympy.Gt(larger, smaller, evaluate=False)
    return sympy.Lt(smaller, larger, evaluate=False)


def region_of(conditions: Iterable[Sequence[Claim]], domain: Domain) -> Region | None:
    """Return the region of the parameters in which every condition holds, where a condition is a
    list of alternative inequalities or truth values.

    A condition that another evidently implies is left out. The result is None if the region is
    evidently empty.
    """
    kept: list[Condition] = []
    for claims in conditions:
        if not any(claim is True for claim in claims):
            kept.append(tuple(claim for claim in claims if isinstance(claim, Inequality)))
    if not all(kept):
        return None
    kept = list(dict.fromkeys(kept))
    known = [*assumptions(domain), *_positive_parameters(domain)]
    for condition in list(kept):
        others = [*known, *(x[0] for x in kept if x != condition and len(x) == 1)]
        if any(_implies(other, claim) for other in others for claim in condition):
            kept.remove(condition)
        elif all(any(_implies(x, Inequality(b, a)) for x in others) for a, b in condition):
            return None
    return tuple(kept)


def assumptions(domain: Domain) -> list[Inequality]:
    """Return the inequalities that the domain assumes, besides that the parameters are positive."""
    claims = (arranged(in_sympy(polynomial)) for polynomial in domain.assumed)
    return [claim for claim in claims if isinstance(claim, Inequality)]


def _positive_parameters(domain: Domain) -> Iterator[Inequality]:
    """Return the inequality 0 < p for each parameter p of the domain."""
    return (Inequality(in_sympy(0), in_sympy(parameter(name))) for name in domain.names)


def _implies(known: Inequality, claim: Inequality) -> bool:
    """Return whether the known inequality evidently implies the claim, because the sides of the
    claim are further apart by a constant that is not negative. False means only that this was not
    shown.
    """
    excess = (claim.larger - claim.smaller) - (known.larger - known.smaller)
    if excess.free_symbols:
        return False
    return bool(excess == 0) or sign_of(excess) > 0


def depth(region: Region, point: Mapping[str, float]) -> float:
    """Return how far a point lies inside a region, from −1 to 1, as the relative margin of the
    tightest condition. It is negative outside.

    This only chooses points, so floats will do.
    """

    def margin(inequality: Inequality) -> float:
        try:
            smaller, larger = (approximately(side, point) for side in inequality)
            return float((larger - smaller).real / (abs(larger) + abs(smaller)))
        except ZeroDivisionError:
            return 0

    return min((max(map(margin, condition)) for condition in region), default=1)


def in_floats(point: Point) -> dict[str, float]:
    """Return the values of the parameters as floats, by name."""
    return {name: float(value) for name, value in point.items()}


def points_inside(region: Region, domain: Domain) -> list[Point]:
    """Return a few sample values of the parameters that lie inside the region, with those well away
    from its boundaries first. An empty list means only that no sample fell inside.
    """
    whole = (*region, *((inequality,) for inequality in assumptions(domain)))
    depths = ((depth(whole, in_floats(point)), point) for point in domain.points())
    inside = islice((pair for pair in depths if pair[0] > _NOISE), _POINTS_COMPARED)
    return [point for _, point in sorted(inside, key=lambda pair: -min(pair[0], _DEEP_ENOUGH))]
