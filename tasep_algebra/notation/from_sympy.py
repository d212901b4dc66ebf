"""A scalar formula of SymPy's as a syntax tree, so that it is printed as every other one is."""

from collections.abc import Sequence

import sympy

from tasep_algebra.notation.formulas import Signed, signed_sum
from tasep_algebra.notation.printer import to_string
from tasep_algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Number,
    Parameter,
    Series,
    Verbatim,
    product_of,
)


def formula_tree(formula: sympy.Expr) -> Expr:
    return signed_sum([_signed(formula)])


def _signed(formula: sympy.Expr) -> Signed:
    if formula.is_Add:
        return _sum(formula)
    number, others = formula.as_coeff_mul(rational=True)
    sign, above, below = (-1 if number < 0 else 1), list[Expr](), list[Expr]()
    for factor in sorted(others, key=_place):
        base, power = factor.as_base_exp()
        is_below = power.could_extract_minus_sign()
        own, tree = _power(base, -power if is_below else power)
        sign *= own
        (below if is_below else above).append(tree)
    top, bottom = (
        product_of([Number(n)] * (n != 1) + factors)
        for n, factors in ((abs(int(number.p)), above), (int(number.q), below))
    )
    return sign, Binary("quotient", top, bottom) if below or number.q != 1 else top


def _place(factor: sympy.Expr) -> tuple[int, int, str]:
    """Letters first, then brackets, then factorials and sums."""
    base = factor.as_base_exp()[0]
    kind = 0 if base.is_Atom else 1 if base.is_Add else 3 if isinstance(base, sympy.Sum) else 2
    return kind, sympy.count_ops(base), str(base)


def _sum(formula: sympy.Expr) -> Signed:
    """A polynomial goes by falling degree, but 1/2 + … has its number first. So has a plus sign."""
    ordered = formula.as_ordered_terms()
    if not formula.is_polynomial():
        ordered.sort(key=lambda term: not term.is_Number)
    terms = list(map(_signed, ordered))
    # A capital is the size of the whole system, so L − i is better than −(i − L).
    is_whole = any(symbol.name.isupper() for symbol in ordered[0].free_symbols)
    first = terms[0] if is_whole else next((term for term in terms if term[0] > 0), terms[0])
    terms.remove(first)
    return first[0], signed_sum((sign * first[0], term) for sign, term in (first, *terms))


def _power(base: sympy.Expr, power: sympy.Expr) -> Signed:
    if power.is_Integer:
        sign, tree = _sum(base) if base.is_Add else (1, _atom(base))
        return sign ** int(power), tree if power == 1 else Binary("power", tree, Number(int(power)))
    tree = _atom(base) if base.is_Function or base is sympy.pi else formula_tree(base)
    if power == sympy.Rational(1, 2):
        return 1, _applied("sqrt({})", r"\sqrt{{{}}}", [tree])
    return 1, Binary("power", tree, formula_tree(power))


def _applied(text: str, latex: str, arguments: Sequence[Expr]) -> Expr:
    plain, typeset = ([to_string(x, style) for x in arguments] for style in ("text", "latex"))
    return Verbatim(text.format(*plain), latex.format(*typeset))


def _atom(formula: sympy.Expr) -> Expr:
    if formula.is_Symbol:
        return Parameter(formula.name)
    if isinstance(formula, sympy.Sum):
        tree = formula_tree(formula.function)
        for index, first, last in formula.limits:
            tree = Series("sum", index.name, formula_tree(first), formula_tree(last), tree)
        return tree
    if isinstance(formula, sympy.factorial | sympy.binomial):
        arguments = (*map(formula_tree, formula.args), Number(1))
        return Call("factorial" if len(formula.args) == 1 else "binomial", arguments)
    if isinstance(formula, sympy.RisingFactorial):
        return _applied("({})_{{{}}}", "({})_{{{}}}", list(map(formula_tree, formula.args)))
    if isinstance(formula, sympy.gamma):
        return _applied("Γ({})", r"\Gamma({})", [formula_tree(formula.args[0])])
    if isinstance(formula, sympy.core.function.AppliedUndef):
        name = Parameter(formula.name)
        return _applied("{}({})", "{}({})", [name, formula_tree(formula.args[0])])
    return Verbatim("π" if formula is sympy.pi else str(formula), sympy.latex(formula))
