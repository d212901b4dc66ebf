"""The search for a formula that fits the exact values of a function f of some sizes.

These forms are tried, starting with the fewest unknown coefficients. The pᵢ are polynomials in the
sizes, the R are rational functions, and f(next) is f with one gap (a free length) larger by 1.

    rational          p₀ f + p₁ = 0
    hypergeometric    p₀ f(next) + p₁ f = 0 along each gap, which gives a term T; then f = R T
    with a remainder  p₀ f(next) + p₁ f + p₂ = 0, likewise; then f = R₀ + R T
    recurrence        in one letter only; then f = Σ R λ^L, if the λ are rational and that fits
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from math import comb
from operator import attrgetter
from typing import NamedTuple

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import factored_to_sympy
from tasep_algebra.algebra.scalars.calculus import by_monomials, by_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive, total, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.observables.formulas.fitting.evidence import Evidence, Function, evidence_for
from tasep_algebra.observables.formulas.fitting.region import (
    Linear,
    OutOfReach,
    Point,
    Region,
    with_gap,
)
from tasep_algebra.observables.formulas.fitting.relations import Row, lowest_support, relation_with
from tasep_algebra.observables.formulas.fitting.terms import Term, term_with
from tasep_algebra.observables.formulas.fitting.writing import written
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

_MOST_UNKNOWNS = (0, 48, 420, 900, 1_500, 1_700, 1_900)  # by the number of letters
_HIGHEST_ORDER = 5
_FEW_UNKNOWNS = 150
_SPARE_ROWS = 1  # and a tenth more


class Fit(NamedTuple):
    """A formula that was fitted to exact values, with the evidence for it and the sizes at which it
    holds.
    """

    formula: sympy.Expr
    evidence: Evidence
    bounds: Sequence[Linear]  # it holds where these are at least 0


class FittedRecurrence(NamedTuple):
    """A recurrence Σ coefficients[k] f(n + k) = 0 that was fitted to the exact values of a quantity
    f, where n numbers the allowed values of its only size. It holds from the second allowed size
    on.
    """

    coefficients: Sequence[Coefficient]
    evidence: Evidence


class _Attempt(NamedTuple):
    """One kind of formula to try, such as a rational function of some degree: its number of unknown
    coefficients, and the function that fits it.
    """

    unknowns: int
    run: Callable[[], Fit | FittedRecurrence | None]


def fit(
    function: Function, region: Region, is_late: Callable[[], bool] = lambda: False
) -> Fit | FittedRecurrence | None:
    """Return the simplest formula that is found to fit the function's exact values and pass the
    tests, or else a recurrence, or None if the capped search finds neither.

    Once `is_late` says that the allowed work is used up, only formulas with few unknown
    coefficients are tried.
    """
    for unknowns, run in _Fitter(function, region).attempts():
        with suppress(OutOfReach, LimitError), computation(steps=tuning.ONE_FORM_OF_A_FIT.amount()):
            if (unknowns <= _FEW_UNKNOWNS or not is_late()) and (found := run()):
                return found
    return None


def obeys(
    coefficients: Sequence[Coefficient], function: Function, region: Region, gap: int
) -> bool:
    """Return whether a function f of one size satisfies Σ coefficients[k] f(gap + k) = 0, where
    `gap` numbers the allowed sizes from 0. It does not if one of those values is missing.
    """
    points = [(gap + k,) for k in range(len(coefficients))]
    values = [function(point) if point in region else None for point in points]
    letters = region.values((gap,))
    at = (p.at(letters) if isinstance(p, RationalFunction) else p for p in coefficients)
    return None not in values and not total(p * (x or 0) for p, x in zip(at, values, strict=True))


def _one(_: Point) -> Coefficient:
    """Return 1 at any sizes. This function gives a relation its inhomogeneous term."""
    return 1


class _Fitter:
    """The attempts to fit each kind of formula (rational, with factorials, or a recurrence) to the
    exact values of one function of a system's sizes.
    """

    def __init__(self, function: Function, region: Region) -> None:
        self.function, self.region = function, region
        self.letters = len(region.letters)
        self._ratios: dict[tuple[int, bool], tuple[Coefficient, list[Point]]] = {}
        self._tried: set[bool] = set()

    def _unknowns(self, functions: int, degree: int) -> int:
        """Return the number of coefficients in a linear relation among so many functions, each
        multiplied by a polynomial of this degree in the sizes.
        """
        return functions * comb(degree + self.letters, degree)

    def _degrees(self, functions: int) -> list[int]:
        """Return the degrees of the polynomials that are tried in a relation among so many
        functions.
        """
        most = _MOST_UNKNOWNS[self.letters]
        return [degree for degree in range(most) if self._unknowns(functions, degree) <= most]

    def attempts(self) -> list[_Attempt]:
        """Return every kind of formula to fit, in the order of trial: closed forms and then
        recurrences, each with the fewest unknown coefficients first.
        """
        rational = [
            _Attempt(self._unknowns(2, d), partial(self._sum_of, [], True, [d], []))
            for d in self._degrees(2)
        ]
        terms = [
            # A term needs a relation for each gap.
            _Attempt(
                self._unknowns(2 + rest, d) * self.letters, partial(self._with_a_term, rest, d)
            )
            for rest in (False, True)
            for d in self._degrees(2 + rest)
        ]
        recurrences = [
            _Attempt(self._unknowns(n, d), partial(self._recurrence, n, d))
            for n in range(2, _HIGHEST_ORDER + 2)
            for d in self._degrees(n)
            if self.letters == 1
        ]
        by_size = attrgetter("unknowns")
        return sorted(rational + terms, key=by_size) + sorted(recurrences, key=by_size)

    def _shifted(self, gap: int, by: int) -> Function:
        """Return the function that is being fitted, with the free length that has the index `gap`
        increased by `by`. Its value is None where that leaves the allowed sizes.
        """

        def value(point: Point) -> Coefficient | None:
            moved = with_gap(point, gap, point[gap] + by)
            return self.function(moved) if moved in self.region else None

        return value

    def _rows(self, functions: Sequence[Function], wanted: int) -> dict[Point, Row]:
        """Return the values of the functions at the `wanted` smallest sizes where all have one, or
        raise `OutOfReach`.
        """
        rows: dict[Point, Row] = {}
        for point in islice(self.region.points(1), 3 * wanted + 10):
            values = [x for function in functions if (x := function(point)) is not None]
            if len(values) == len(functions):
                rows[point] = self.region.values(point), values
            if len(rows) == wanted:
                return rows
        raise OutOfReach

    def _relation(
        self, functions: Sequence[Function], degree: int
    ) -> tuple[list[Coefficient], list[Point]] | None:
        """Fit polynomials pᵢ of at most this degree such that Σ pᵢ fᵢ = 0 for the given functions
        fᵢ.

        Return the polynomials and the sizes that they were fitted at, or None if no relation
        involves the first function.
        """
        unknowns = self._unknowns(len(functions), degree)
        rows = self._rows(functions, unknowns + unknowns // 10 + _SPARE_ROWS)
        support = lowest_support(list(rows.values()), degree)
        # Points in a simplex are special, and fit some relations that more of them rule out.
        with suppress(OutOfReach):
            while support is not None:
                more = self._rows(functions, len(rows) * 4 // 3 + 1)
                if (again := lowest_support(list(more.values()), degree)) == support:
                    break
                rows, support = more, again
        found = relation_with(list(rows.values()), support) if support else None
        return (found, list(rows)) if found and found[0] else None

    def _sum_of(
        self, terms: Sequence[Term], has_rest: bool, degrees: Sequence[int], used: Sequence[Point]
    ) -> Fit | None:
        """Fit the function as Σ (a rational function) · term, where each term is a product of
        powers and factorials, plus one more rational function if `has_rest`. Return None if nothing
        fits, or if the first fit fails its tests.

        The `degrees` are tried in turn. The sizes in `used` gave the terms, so they do not count as
        fresh tests.
        """
        functions = [self.function, *(term.at for term in terms), *[_one] * has_rest]
        for degree in degrees:
            if found := self._relation(functions, degree):
                (first, *others), points = found
                multiples = [divide(-other, first) for other in others]
                parts = [
                    written(x, term, self.region) for x, term in zip(multiples, terms, strict=False)
                ]
                formula = sympy.Add(*parts, *map(factored_to_sympy, multiples[len(terms) :]))
                unknowns = sum(len(by_monomials(p, self.region.letters)) for p in found[0])
                fitted = list(dict.fromkeys([*points, *used]))
                tested = evidence_for(formula, self.function, self.region, fitted, unknowns)
                return Fit(formula, *tested) if tested else None
        return None

    def _with_a_term(self, has_rest: bool, degree: int) -> Fit | None:
        """Fit the function as a rational function times factorials and powers, plus a second
        rational function if `has_rest`. Return None if that fails, or was tried before.

        The factorials are read off a first-order recurrence in each size, whose polynomials have at
        most this degree.
        """
        for gap in range(self.letters):
            if (gap, has_rest) not in self._ratios:
                functions = [self._shifted(gap, 1), self.function, *[_one] * has_rest]
                found = self._relation(functions, degree)
                if found is None or not found[0][1]:
                    return None
                (later, now, *_), points = found
                points += [with_gap(p, gap, p[gap] + 1) for p in points]
                self._ratios[gap, has_rest] = divide(-now, later), points
        if has_rest in self._tried:
            return None
        self._tried.add(has_rest)
        ratios, used = zip(
            *(self._ratios[gap, has_rest] for gap in range(self.letters)), strict=True
        )
        term = term_with(ratios, self.region)
        if term is None or (not term.rising and set(term.bases) == {1}):
            return None
        degrees = self._degrees(2 + has_rest)
        return self._sum_of([term], has_rest, degrees, [p for points in used for p in points])

    def _recurrence(self, terms: int, degree: int) -> Fit | FittedRecurrence | None:
        """Fit and test a linear recurrence with so many terms, whose coefficients are polynomials
        of at most this degree in the only size L. Return None if none fits and passes.

        A solution Σ (a rational function) · λ^L, with constants λ, is returned in its place if one
        fits.
        """
        functions = [self._shifted(0, k) for k in reversed(range(terms))]
        found = self._relation(functions, degree)
        if found is None or not found[0][-1]:
            return None
        polynomials, last = found[0], found[1][-1][0]
        matched = self._further_matches(polynomials[::-1], last)
        if matched is None or matched < min(last, self._unknowns(terms, degree)) // 2 + 2:
            return None
        used = [(gap,) for gap in range(1, last + terms)]
        if powers := [Term([root], {}) for root in self._roots(polynomials[::-1])]:
            with suppress(OutOfReach):
                if closed := self._sum_of(powers, False, self._degrees(1 + len(powers)), used):
                    return closed
        sizes = (self.region.sites((len(used) + more,)) for more in (0, matched))
        scale = primitive([p for p in polynomials if p])[0]
        coefficients = [divide(p, scale) for p in reversed(polynomials)]
        return FittedRecurrence(
            coefficients, Evidence(len(used), next(sizes), matched, next(sizes))
        )

    def _further_matches(self, coefficients: Sequence[Coefficient], last: int) -> int | None:
        """Count the sizes after `last` at which a recurrence holds, up to about twice that size or
        as far as values are in reach. The result is None if the recurrence fails at any.
        """
        matched = 0
        with suppress(OutOfReach):
            for gap in range(last + 1, 2 * (last + len(coefficients)) + 1):
                if not obeys(coefficients, self.function, self.region, gap):
                    return None
                matched += 1
        return matched

    def _roots(self, polynomials: Sequence[Coefficient]) -> list[Coefficient]:
        """Return the rational, nonzero characteristic roots λ of a recurrence with these
        coefficients at large L. A solution can grow as λ^L.
        """
        (letter,), root = self.region.letters, parameter("#root")
        whole = total(p * root**k for k, p in enumerate(polynomials))
        factors = (by_powers(f, "#root") for f in zeros([by_powers(whole.numerator, letter)[-1]]))
        return [divide(-f[0], f[1]) for f in factors if len(f) == 2 and f[0]]
