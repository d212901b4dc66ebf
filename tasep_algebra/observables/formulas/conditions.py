"""The sizes for which a formula holds, as SymPy's inequalities in the user's letters."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy
from tasep_algebra.observables.formulas.fitting.region import Linear, Region, is_implied, tightest


def conditions(region: Region, bounds: Iterable[Linear], formula: sympy.Expr) -> list[sympy.Expr]:
    """Return the inequalities in the size letters, such as L and n, under which a formula holds.

    They come from the region of allowed sizes, from further `bounds`, and from the poles of the
    formula. An inequality that the others are seen to imply may be left out.
    """
    gaps = [region.unit(gap) for gap in range(len(region.letters))]
    kept = tightest([*gaps, *region.bounds, *bounds])
    for bound in reversed(list(kept)):
        if bound[0] not in dict(gaps) and _follows(bound, [x for x in kept if x != bound]):
            kept.remove(bound)
    found = sorted((_inequality(region, bound) for bound in kept), key=_reading_order)
    return [*found, *_poles(formula, region)]


def _reading_order(condition: sympy.Expr) -> tuple[int, str]:
    """Return a sort key that puts conditions with fewer letters first."""
    return len(condition.free_symbols), str(condition)


def _follows(bound: Linear, others: Sequence[Linear]) -> bool:
    """Return whether an inequality "linear function ≥ 0" is shown to follow from the others, as a
    sum of a few of them and of a quantity that is never negative.

    Only such sums are tried, with each inequality at most once, so False means "not shown".
    """
    for size in range(min(len(others), len(bound[0])) + 1):
        for chosen in combinations(others, size):
            slopes = tuple(x - sum(o[0][n] for o in chosen) for n, x in enumerate(bound[0]))
            if is_implied((slopes, bound[1] - sum(other[1] for other in chosen))):
                return True
    return False


def _inequality(region: Region, bound: Linear) -> sympy.Expr:
    """Return the bound "linear function of the sizes ≥ 0" as a SymPy inequality with no minus sign
    before a letter, such as L >= m + n.
    """
    size = coefficient_to_sympy(region.in_letters(bound))
    constant, varying = size.as_coeff_Add()
    left = sympy.Add(*(x for x in sympy.Add.make_args(varying) if x.as_coeff_Mul()[0] > 0))
    return sympy.Ge(left, left - size) if left != 0 else sympy.Le(-varying, constant)


def _has_one_sign(polynomial: sympy.Poly) -> bool:
    """Return whether all the coefficients of a polynomial have the same sign, apart from its
    constant term.

    A constant term of the other sign gives it zeros only at small sizes.
    """
    return len({number > 0 for powers, number in polynomial.terms() if any(powers)}) == 1


def _poles(formula: sympy.Expr, region: Region) -> Iterator[sympy.Expr]:
    """Yield the condition d ≠ 0 for each divisor d of the formula that may vanish at large sizes.

    A divisor whose terms all have one sign, when it is written in the gaps (the free lengths of the
    question), vanishes only at small sizes, where the formula was tested.
    """
    letters = list(map(sympy.Symbol, region.letters))
    gaps = sympy.symbols(f"g:{len(letters)}", cls=sympy.Dummy)
    origin = region.values((0,) * len(letters))
    in_gaps = {
        x: origin[x.name] + sum(region.step(n)[x.name] * gap for n, gap in enumerate(gaps))
        for x in letters
    }
    for power in sorted(formula.atoms(sympy.Pow), key=str):
        base = power.base
        if power.exp.is_negative and base.free_symbols and base.free_symbols <= set(letters):
            polynomial = base.xreplace(in_gaps).as_poly(*gaps)
            if polynomial is not None and not _has_one_sign(polynomial):
                yield sympy.Ne(base, 0)


def together(conditions: Iterable[sympy.Expr]) -> tuple[sympy.Expr, ...]:
    """Return the conditions without those that a parallel one implies: of n >= 0 and n >= 1, only
    the second is kept.
    """
    strongest: dict[sympy.Expr, tuple[sympy.Expr, sympy.Expr]] = {}
    for condition in conditions:
        slack, direction = 0, condition
        if not isinstance(condition, sympy.Ne):
            slack, direction = (condition.gts - condition.lts).as_coeff_Add()
        if direction not in strongest or slack < strongest[direction][0]:
            strongest[direction] = slack, condition
    return tuple(condition for _, condition in strongest.values())
