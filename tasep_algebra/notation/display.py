"""One-line text and LaTeX for elements and coefficients."""

import keyword
from collections.abc import Callable
from decimal import Decimal
from itertools import islice

from tasep_algebra.algebra.coefficients import Coefficient, integer_to_text
from tasep_algebra.algebra.element import Element, shortened
from tasep_algebra.algebra.explicit import MatrixAlgebra
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction, Terms
from tasep_algebra.algebra.rewriting import Combination
from tasep_algebra.limits import computation, require, spend
from tasep_algebra.notation.formulas import (
    coefficient_formula,
    combination_formula,
    grid_formula,
    signed_sum,
    term_formula,
)
from tasep_algebra.notation.printer import to_string
from tasep_algebra.notation.spelling import for_notebook
from tasep_algebra.notation.syntax import Expr, Verbatim

# What a reader takes in: so many terms, and fewer if they are long.
SHOWN_TERMS, _SHOWN_CHARACTERS = 60, 6_000
_SHOWN_OF_A_RULE = 20
_SETTING_A_SLOT = 10  # steps


def _ellipsis(count: int) -> Expr:
    number = integer_to_text(count)
    return Verbatim(f"... ({number} terms in all)", rf"\cdots\ \text{{({number} terms in all)}}")


def element_formula(element: Element, whole: bool = True) -> Expr:
    """The terms in order. Unless `whole`, a long sum is cut and ends with its term count."""
    if isinstance(element.algebra, MatrixAlgebra) and element.slots == 1 and element.degree:
        return grid_formula(element.algebra.rows(element))
    count = element.term_count()
    shown = count if whole else SHOWN_TERMS
    if whole:
        require("terms", count * max(1, element.slots // 10), "print it as text, without --full")
    with computation():
        terms, characters = [], 0
        for term in islice(element.words(), shown):
            spend(_SETTING_A_SLOT * len(term[1]))
            terms.append(term_formula(element.algebra, term))
            characters += 0 if whole else len(to_string(terms[-1][1]))
            if characters > _SHOWN_CHARACTERS:
                break
    if count > len(terms):
        terms.append((1, _ellipsis(count)))
    return signed_sum(terms)


def formula(value: Element | Coefficient, whole: bool = True) -> Expr:
    """A value as the paper would write it, with D and E where they shorten it."""
    if isinstance(value, Element):
        return element_formula(shortened([value])[0], whole)
    return coefficient_formula(value)


def to_text(value: Element | Coefficient, *, whole: bool = True, ascii_only: bool = False) -> str:
    """A value as text that `parse` reads back.

    Args:
        value: An element or a scalar.
        whole: If false, a long sum is cut, and then does not read back.
        ascii_only: Spell out Greek letters and signs.

    Returns:
        One line.

    Raises:
        LimitError: It has too many terms to write out.

    Example:
        >>> to_text(delta @ A, ascii_only=True)
        'delta @ A'
    """
    return to_string(formula(value, whole), "ascii" if ascii_only else "text")


def to_latex(value: Element | Coefficient, *, whole: bool = True) -> str:
    r"""A value as LaTeX that `parse` reads back.

    Args:
        value: An element or a scalar.
        whole: If false, a long sum is cut, and then does not read back.

    Returns:
        One line, for math mode.

    Raises:
        LimitError: It has too many terms to write out.

    Example:
        >>> print(to_latex(delta @ A))
        \delta \otimes A
    """
    return to_string(formula(value, whole), "latex")


def describe(algebra: Algebra) -> str:
    if isinstance(algebra, MatrixAlgebra):
        return f"matrices of size {algebra.size}"
    rules = [
        to_string(combination_formula(algebra, ((rule.word, 1),)))
        + " = "
        + to_string(combination_formula(algebra, rule.replacement))
        for rule in algebra.completion.given
    ]
    return f"{algebra.name}: {', '.join(rules or algebra.generators)}"


def exact_string(value: Coefficient | Decimal) -> str:
    """A number in SymPy's syntax, for JSON and CSV."""
    if isinstance(value, Decimal):
        return format(value, "g")
    if not isinstance(value, RationalFunction):
        top = integer_to_text(value.numerator)
        return top if value.denominator == 1 else f"{top}/{integer_to_text(value.denominator)}"
    top, bottom = map(polynomial_string, value.terms())
    if bottom == "1":
        return top
    return "/".join(part if part.isalnum() else f"({part})" for part in (top, bottom))


def _in_sympy(name: str) -> str:
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"Symbol({name!r})"


def polynomial_string(
    terms: Terms, spelt: Callable[[str], str] = _in_sympy, power: str = "**"
) -> str:
    parts = []
    for monomial, value in sorted(terms.items(), reverse=True):
        factors = [spelt(name) + (f"{power}{n}" if n > 1 else "") for name, n in monomial]
        if abs(value) != 1 or not factors:
            factors.insert(0, integer_to_text(abs(value)))
        parts += [" + " if value > 0 else " - ", "*".join(factors)]
    return ("-" if parts[0] == " - " else "") + "".join(parts[1:])


def notebook_formula(value: Element | Coefficient) -> str:
    return f"${for_notebook(to_latex(value, whole=False))}$"


def replacement_formula(algebra: Algebra, terms: Combination, whole: bool) -> Expr:
    """The right side of a rule. Unless `whole`, a long one is cut."""
    if whole or len(terms) <= _SHOWN_OF_A_RULE:
        return combination_formula(algebra, terms)
    shown = combination_formula(algebra, terms[: _SHOWN_OF_A_RULE // 2])
    return signed_sum([(1, shown), (1, _ellipsis(len(terms)))])
