"""The values of the parameters at which some rational functions all vanish."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod
from typing import TYPE_CHECKING

from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, from_terms
from tasep_algebra.support.limits import spend

if TYPE_CHECKING:
    from tasep_algebra.algebra.scalars.flint_types import Polynomial, SparseContext

_LARGEST_BASIS = (150, 500, 2_000)  # polynomials, terms of one, and bits of a number
_STEPS_FOR_A_BASIS = 100_000


def vanishing_conditions(
    values: Iterable[Coefficient], nonzero: Sequence[RationalFunction]
) -> tuple[Coefficient, ...]:
    """Return a short list of polynomials that are all zero exactly where all the values are zero.

    The polynomials in `nonzero` are assumed not to vanish. The result (1,) means that the values
    never vanish together, and () that they are all identically zero.
    """

    def cleaned(polynomials: Iterable[Coefficient]) -> list[Coefficient]:
        """Strip each polynomial of its repeated factors, and of factors assumed to be nonzero."""
        factors = ([f for f in zeros([p]) if f not in nonzero] for p in polynomials if p)
        return list(dict.fromkeys(prod(part, start=1) for part in factors))

    found = cleaned(values)
    # A Gröbner basis can reveal repeated factors, and removing them can simplify the basis again.
    while len(found) > 1 and 1 not in found:
        simpler = cleaned(_groebner(found, nonzero) or found)
        if set(simpler) == set(found) or (_size(simpler) >= _size(found) and 1 not in simpler):
            break
        found = simpler
    return (1,) if 1 in found else tuple(sorted(found, key=lambda p: _size([p])))


def _size(polynomials: Sequence[Coefficient]) -> int:
    """Measure how long the polynomials are to write: each term counts 1 plus its degree."""
    monomials = (m for p in polynomials if isinstance(p, RationalFunction) for m in p.terms()[0])
    return sum(1 + sum(power for _, power in monomial) for monomial in monomials)


def _groebner(
    polynomials: Sequence[Coefficient], nonzero: Sequence[RationalFunction]
) -> list[Coefficient] | None:
    """Return a reduced Gröbner basis of the polynomials, given that those in `nonzero` are not 0.

    No member of the basis has a factor from `nonzero`. The result is None if the basis grows too
    large.
    """
    from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

    spend(_STEPS_FOR_A_BASIS)
    names = parameters_in(polynomials)
    inverted = [p for p in nonzero if set(p.parameters) <= set(names)]
    # The first variable is the inverse of the product of the nonzero polynomials, and the
    # lexicographic order eliminates it.
    ring: SparseContext = fmpz_mpoly_ctx.get([f"x{n}" for n in range(len(names) + 1)], "lex")

    def converted(polynomial: Coefficient) -> Polynomial:
        """Convert a polynomial to FLINT's type, in the ring that has one extra, first variable."""
        assert isinstance(polynomial, RationalFunction)
        terms = polynomial.terms()[0].items()
        return ring.from_dict({(0, *(dict(m).get(n, 0) for n in names)): c for m, c in terms})

    inverse = prod(map(converted, inverted), start=ring.gen(0)) - 1
    ideal = fmpz_mpoly_vec([*map(converted, polynomials), inverse], ring)
    basis, is_finished = ideal.buchberger_naive(limits=_LARGEST_BASIS)
    if not is_finished:
        return None
    return [
        from_terms(
            {
                tuple((n, int(k)) for n, k in zip(names, powers[1:], strict=True) if k): int(c)
                for powers, c in polynomial.to_dict().items()
            },
            {(): 1},
        )
        for polynomial in basis.autoreduction(groebner=True)
        if not polynomial.degrees()[0]
    ]
