"""Find the phases of an open chain from the nearest singularity of the generating function Z(z).

Where Z and z are rational in one unknown u, follow u from 0 to the first singularity. That is a
pole of Z(u) or a maximum of z(u). With scalar hats the currents are the hats times that z, and the
densities are −∂ log z/∂ log f, for a fugacity f of each state. We work in T = 1/u, so that the
largest root wins, whatever the signs of the others are.

It is a proof if u/z is a series in u with no negative term and a linear one, and no other pole is
as near in u. For then |u(z)| < u(|z|) off the positive axis, so no other singularity is as near.
"""

from collections.abc import Sequence

from tasep_algebra.algebra.scalars.calculus import by_powers, derivative, replaced
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.observables.phases.domain import Domain, value_at
from tasep_algebra.observables.phases.naming import name_by_holes
from tasep_algebra.observables.phases.regions import exceeds_all
from tasep_algebra.observables.phases.roots import (
    Root,
    T,
    factors_in_T,
    is_largest_in_modulus,
    real_roots,
    where_shared,
)
from tasep_algebra.observables.phases.values import (
    MAXIMAL,
    Candidate,
    Diagram,
    NotCovered,
    has_certain_brackets,
    hats_by_row,
    scalar_hats,
)
from tasep_algebra.observables.series.algebraic import factored
from tasep_algebra.observables.series.letters import NotApplicable, with_some_letters
from tasep_algebra.observables.series.values import Problem
from tasep_algebra.solver.presentation import fresh_names


class _Series:
    """The generating function Z of an open chain's normalization and its variable z, both as
    rational functions of one unknown T, with a fugacity for every state but the first.

    Creating it raises `NotCovered` if no such form is found.
    """

    def __init__(self, model: MatrixAnsatz) -> None:
        wanted = [f"f_{n}" for n in range(1, len(model.states))]
        taken = {**model.algebra.parameters, **dict.fromkeys(model.algebra.generators, 0)}
        self.fugacities = fresh_names(wanted, taken)
        problem = Problem.of(model, [1, *map(parameter, self.fugacities)])
        try:
            found, nonzero = with_some_letters(model, lambda letters: factored(problem, letters))
        except NotApplicable as reasons:
            raise NotCovered(*(f"Z(z) was not found: {x}" for x in reasons.args)) from None
        if found.free or found.curve.z is None:
            raise NotCovered("Z(z) was not found as a rational function of one unknown")
        u = problem.symbols.u
        self.Z, self.z = (replaced(x, u, divide(1, parameter(T))) for x in (found.Z, found.curve.z))
        self.nonzero = list(map(self.plain, nonzero))
        if not all(self.nonzero):
            raise NotCovered("Z(z) was found only where the fugacities of the states differ")

    def plain(self, function: Coefficient) -> Coefficient:
        """Return the function with every fugacity set to 1."""
        return value_at(function, dict.fromkeys(self.fugacities, 1))

    def densities(self, is_pole: bool) -> list[Coefficient]:
        """Return the bulk density −∂ log z/∂ log f of each state, where f is its fugacity and z the
        nearest singularity of the generating function Z(z).

        The densities are functions of the unknown T in which Z and z are rational. The singularity
        is a pole of Z(T) if `is_pole`, and otherwise a maximum of z(T). A pole moves with the
        fugacities. So does a maximum, but that does not change z to first order.
        """
        bottom, found = self.Z.denominator, []
        for name in self.fugacities:
            change = self.plain(derivative(self.z, name))
            if is_pole:
                shift = divide(*(self.plain(derivative(bottom, x)) for x in (name, T)))
                change -= shift * derivative(self.plain(self.z), T)
            found.append(divide(-change, self.plain(self.z)))
        return [1 - total(found), *found]


def by_singularities(model: MatrixAnsatz) -> tuple[Diagram, Domain]:
    """Return the phase diagram that follows from the nearest singularity of the generating function
    Z(z) of the normalization, with the domain of parameters that it assumes.

    Raise `NotCovered` unless the hats are numbers, and Z and z are found as rational functions of
    one unknown.
    """
    hats, series = hats_by_row(model.process, scalar_hats(model)), _Series(model)
    domain = Domain(model.process, model.algebra.symbols)
    Z, z, hole = series.plain(series.Z), series.plain(series.z), model.process.hole
    pole_factors = [x for x in factors_in_T(Z.denominator) if x != parameter(T)]
    poles = _largest_roots(pole_factors, domain)
    maxima = _largest_roots(factors_in_T(derivative(z, T)), domain)
    steepness = series.plain(derivative(series.Z.denominator, T))
    candidates, nonzero = [], list(series.nonzero)
    is_proved = has_certain_brackets(model) and _has_no_negative_term(z, domain)
    for root in dict.fromkeys((*poles, *maxima)):
        is_pole, rivals = root in poles, [x for x in (*poles, *maxima) if x != root]
        region = exceeds_all(root, rivals, domain)
        if region is None or (is_pole and (root in maxima or root.is_zero_of(steepness))):
            continue  # it never wins, or two singularities meet in it
        strength = Z if is_pole else derivative(Z, T)
        if root.is_zero_of(strength):
            raise NotCovered("Z(z) may have no singularity where its curve turns")
        nonzero.append(where_shared(root.polynomial, strength.numerator))
        densities = [root.at(x) for x in series.densities(is_pole)]
        name = f"boundary phase {poles.index(root) + 1}" if is_pole else MAXIMAL
        if is_pole and len(maxima) == 1:
            rival = maxima[0].at(series.densities(False)[hole])
            name = name_by_holes(densities[hole], rival, region, domain) or name
        currents = [None if hat is None else root.at(hat * z) for hat in hats]
        candidates.append(Candidate(name, region, currents, densities))
        is_proved = is_proved and is_largest_in_modulus(root, pole_factors, domain)
    source = "the nearest singularity of Z(z) on the positive axis decides each phase"
    return Diagram(candidates, source, is_proved, nonzero), domain


def _largest_roots(factors: Sequence[Coefficient], domain: Domain) -> list[Root]:
    """Return the largest real root of each of these polynomials in T, except of the polynomial T
    itself.
    """
    return [root for x in factors if x != parameter(T) for root in real_roots(x, domain)[-1:]]


def _has_no_negative_term(z: Coefficient, domain: Domain) -> bool:
    """Return whether u/z is evidently a power series in u that has no negative term and has a
    linear term. Here z is given as a rational function of the unknown T = 1/u.

    The test is that u/z is p/(1 − q) for polynomials p and q without negative terms, so False means
    only that this was not shown.
    """
    u = parameter(T)
    ratio = divide(u, replaced(z, T, divide(1, u)))
    top, (first, *rest) = by_powers(ratio.numerator, T), by_powers(ratio.denominator, T)
    if not first:
        return False
    above = [domain.known_sign(divide(x, first)) for x in top]
    below = [domain.known_sign(divide(-x, first)) for x in rest]
    return above[0] == 1 and {*above, *below} <= {0, 1} and 1 in (*above[1:2], *below[:1])
