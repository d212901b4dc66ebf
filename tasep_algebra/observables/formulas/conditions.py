"""The sizes for which a formula holds, as SymPy's inequalities in the user's letters."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import sympy

from tasep_algebra.algebra.parsing.sympy_bridge import coefficient_to_sympy
from tasep_algebra.observables.formulas.fitting.region import Linear, Region, is_implied, tightest


def conditions(region: Region, bounds: Iterable[Linear], formula: sympy.Expr) -> list[sympy.Expr]:
    """Those of the region and the bounds, without any that the others imply."""
    gaps = [region.unit(gap) for gap in range(len(region.letters))]
    kept = tightest([*gaps, *region.bounds, *bounds])
    for bound in reversed(list(kept)):
        if bound[0] not in dict(gaps) and _follows(bound, [x for x in kept if x != bound]):
            kept.remove(bound)
    found = sorted((_inequality(region, bound) for bound in kept), key=_reading_order)
    return [*found, *_poles(formula, region)]


def _reading_order(condition: sympy.Expr) -> tuple[int, str]:
    return len(condition.free_symbols), str(condition)


def _follows(bound: Linear, others: Sequence[Linear]) -> bool:
    """Whether it is a sum of some of the others, and of something that is never negative."""
    for size in range(min(len(others), len(bound[0])) + 1):
        for chosen in combinations(others, size):
            slopes = tuple(x - sum(o[0][n] for o in chosen) for n, x in enumerate(bound[0]))
            if is_implied((slopes, bound[1] - sum(other[1] for other in chosen))):
                return True
    return False


def _inequality(region: Region, bound: Linear) -> sympy.Expr:
    """With no minus sign before a letter, as in L >= m + n."""
    size = coefficient_to_sympy(region.in_letters(bound))
    constant, varying = size.as_coeff_Add()
    left = sympy.Add(*(x for x in sympy.Add.make_args(varying) if x.as_coeff_Mul()[0] > 0))
    return sympy.Ge(left, left - size) if left != 0 else sympy.Le(-varying, constant)


def _has_one_sign(polynomial: sympy.Poly) -> bool:
    """Apart from a constant term, which moves its zeros no further than the edges."""
    return len({number > 0 for powers, number in polynomial.terms() if any(powers)}) == 1


def _poles(formula: sympy.Expr, region: Region) -> Iterator[sympy.Expr]:
    """A divisor with one sign in the gaps vanishes only at an edge, where it was tested."""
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
    """All of them, but of n >= 0 and n >= 1 only the second."""
    strongest: dict[sympy.Expr, tuple[sympy.Expr, sympy.Expr]] = {}
    for condition in conditions:
        slack, direction = 0, condition
        if not isinstance(condition, sympy.Ne):
            slack, direction = (condition.gts - condition.lts).as_coeff_Add()
        if direction not in strongest or slack < strongest[direction][0]:
            strongest[direction] = slack, condition
    return tuple(condition for _, condition in strongest.values())
