"""A scalar formula of SymPy's as a syntax tree, so that it is printed as every other one is."""

from collections.abc import Collection, Iterable, Sequence

import sympy

from tasep_algebra.algebra.notation.formulas import Signed, signed_sum
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Number,
    Parameter,
    Series,
    Verbatim,
    product_of,
)

_SIGNS = {
    "<": ("<", "<"),
    ">": (">", ">"),
    "<=": ("≤", r"\le"),
    ">=": ("≥", r"\ge"),
    "!=": ("≠", r"\neq"),
}


class FormulaWriter:
    """A converter from SymPy's formulas to our syntax trees, for the formulas of one report.

    A sum that holds one of the `sizes`, the symbols for numbers of sites or particles, goes by
    falling degree, as in 2 L + 1, and a sum of parameters by rising degree, as in 1 − α. Each root
    of a polynomial gets a letter that is not `taken`. The report must define those letters, which
    are listed in `roots`.
    """

    def __init__(self, sizes: Iterable[str] = (), taken: Collection[str] = ()) -> None:
        self._sizes = set(sizes)
        letters = (x * n for n in range(1, len(taken) + 2) for x in "rsw")
        self._root_letter = next(letter for letter in letters if letter not in taken)
        self.roots: dict[sympy.CRootOf, Parameter] = {}

    def tree(self, formula: sympy.Expr) -> Expr:
        """Return the syntax tree of a SymPy formula. A polynomial goes over one denominator."""
        if formula.is_Add and formula.free_symbols and formula.is_polynomial():
            number, whole = formula.primitive()
            if number.q > 1:  # over one denominator
                sign, top = self._signed(whole * number.p)
                return signed_sum([(sign, Binary("quotient", top, Number(int(number.q))))])
        return signed_sum([self._signed(formula)])

    def relation(self, condition: sympy.Rel) -> Verbatim:
        """Return an inequality, such as α < 1/2, written as text and as LaTeX."""
        sign, command = _SIGNS[condition.rel_op]
        return self._applied(f"{{}} {sign} {{}}", f"{{}} {command} {{}}", condition.args)

    def polynomial_of(self, root: sympy.CRootOf) -> Expr:
        """Return the polynomial that defines an algebraic number, in the letter that stands for
        that number in the formulas already converted.
        """
        terms = root.poly.as_expr(sympy.Symbol(self.roots[root].name))
        return signed_sum(map(self._signed, sorted(terms.args, key=_rising_order)))

    def _signed(self, formula: sympy.Expr) -> Signed:
        """Return a formula as (sign, syntax tree), with negative powers moved to a denominator."""
        if formula.is_Add:
            return self._sum(formula)
        number, others = formula.as_coeff_mul(rational=True)
        sign, above, below = (-1 if number < 0 else 1), list[Expr](), list[Expr]()
        for factor in sorted(others, key=_order_of_factors):
            base, power = factor.as_base_exp()
            is_below = power.could_extract_minus_sign()
            own, tree = self._power(base, -power if is_below else power)
            sign *= own
            (below if is_below else above).append(tree)
        top, bottom = (
            product_of([Number(n)] * (n != 1) + factors)
            for n, factors in ((abs(int(number.p)), above), (int(number.q), below))
        )
        return sign, Binary("quotient", top, bottom) if below or number.q != 1 else top

    def _sum(self, formula: sympy.Expr) -> Signed:
        """Return a sum as (sign, syntax tree), with the sign of its first term taken out."""
        if any(symbol.name in self._sizes for symbol in formula.free_symbols):
            terms = self._terms_in_sizes(formula)
        else:
            terms = [self._signed(term) for term in sorted(formula.args, key=_rising_order)]
        sign = terms[0][0]
        return sign, signed_sum((sign * own, term) for own, term in terms)

    def _terms_in_sizes(self, formula: sympy.Expr) -> list[Signed]:
        """Return the signed terms of a sum that holds a system size such as L, in printing order.

        A polynomial goes by falling degree, but in 1/2 + … the number is first. A term with a plus
        sign is moved to the front, unless the first term holds a capital letter.
        """
        ordered = formula.as_ordered_terms()
        if not formula.is_polynomial():
            ordered.sort(key=lambda term: not term.is_Number)
        terms = list(map(self._signed, ordered))
        # A capital is the size of the whole system, so L − i is better than −(i − L).
        is_whole = any(symbol.name.isupper() for symbol in ordered[0].free_symbols)
        first = terms[0] if is_whole else next((term for term in terms if term[0] > 0), terms[0])
        terms.remove(first)
        return [first, *terms]

    def _power(self, base: sympy.Expr, power: sympy.Expr) -> Signed:
        """Return base^power as (sign, syntax tree). A power of 1/2 is written as a square root."""
        if power == sympy.Rational(1, 2):
            return 1, self._applied("sqrt({})", r"\sqrt{{{}}}", [base])
        if not power.is_Integer:
            return 1, Binary("power", self.tree(base), self.tree(power))
        sign, tree = self._signed(base) if base.is_Add or base.is_Mul else (1, self._atom(base))
        return sign ** int(power), tree if power == 1 else Binary("power", tree, Number(int(power)))

    def _applied(self, text: str, latex: str, arguments: Sequence[sympy.Expr]) -> Verbatim:
        """Fill the printed arguments into a template for text and a template for LaTeX."""
        trees = list(map(self.tree, arguments))
        plain, typeset = ([to_string(x, style) for x in trees] for style in ("text", "latex"))
        return Verbatim(text.format(*plain), latex.format(*typeset))

    def _atom(self, formula: sympy.Expr) -> Expr:
        """Return the syntax tree of a single factor: a symbol, a root, a Σ or a function's
        value.
        """
        if formula.is_Symbol:
            return Parameter(formula.name)
        if isinstance(formula, sympy.CRootOf):
            subscript = f"_{len(self.roots) + 1}" if self.roots else ""
            return self.roots.setdefault(formula, Parameter(self._root_letter + subscript))
        if isinstance(formula, sympy.Sum):
            self._sizes.update(index.name for index in formula.variables)
            tree = self.tree(formula.function)
            for index, first, last in formula.limits:
                tree = Series("sum", index.name, self.tree(first), self.tree(last), tree)
            return tree
        if isinstance(formula, sympy.factorial | sympy.binomial):
            arguments = (*map(self.tree, formula.args), Number(1))
            return Call("factorial" if len(formula.args) == 1 else "binomial", arguments)
        if isinstance(formula, sympy.RisingFactorial):
            return self._applied("({})_{{{}}}", "({})_{{{}}}", formula.args)
        if isinstance(formula, sympy.gamma):
            return self._applied("Γ({})", r"\Gamma({})", formula.args)
        if isinstance(formula, sympy.core.function.AppliedUndef):
            return self._applied("{}({})", "{}({})", [sympy.Symbol(formula.name), *formula.args])
        return Verbatim("π" if formula is sympy.pi else str(formula), sympy.latex(formula))


def _order_of_factors(factor: sympy.Expr) -> tuple[int, int, str]:
    """Return the key that sorts the factors of a product for printing.

    Letters come first, then the letters of roots, brackets, factorials and sums.
    """
    base = factor.as_base_exp()[0]
    kinds = (sympy.Atom, sympy.CRootOf, sympy.Add)
    place = next((n for n, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
    return place + isinstance(base, sympy.Sum), sympy.count_ops(base), str(base)


def _rising_order(term: sympy.Expr) -> tuple[bool, sympy.Rational, str]:
    """Return the key that sorts the terms of a sum by rising degree, with square roots last."""
    factors = term.as_coeff_mul()[1]
    exponents = [factor.as_base_exp()[1] for factor in factors]
    degree = sum(n for n in exponents if n.is_Rational)
    return not all(n.is_Integer for n in exponents), degree, str(factors)
