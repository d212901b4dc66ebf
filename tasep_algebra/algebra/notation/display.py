"""One-line text and LaTeX for elements and coefficients."""

from functools import singledispatch
from itertools import islice

from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    combination_formula,
    factored_sum,
    grid_formula,
    signed_sum,
    term_formula,
)
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.spelling import for_notebook
from tasep_algebra.algebra.notation.syntax import Expr, Parameter, Verbatim, power_of, product_of
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.representations.fock import shortened
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, integer_to_text
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial, variable
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, require, spend

Printable = Element | Coefficient | SitePolynomial

# What a reader takes in: so many terms, and fewer if they are long.
SHOWN_TERMS, _SHOWN_CHARACTERS = 60, 6_000
_SHOWN_OF_A_RULE = 20
_SETTING_A_SLOT = 10  # steps


def _ellipsis(count: int) -> Expr:
    """Return the "... (n terms in all)" that ends a sum which was cut short."""
    number = integer_to_text(count)
    return Verbatim(f"... ({number} terms in all)", rf"\cdots\ \text{{({number} terms in all)}}")


def element_formula(element: Element, whole: bool = True) -> Expr:
    """Return the syntax tree of an element, with its terms in printing order.

    Unless `whole`, a long sum is cut and ends with its term count.
    """
    return _formula_in(element.algebra, element, whole)


@singledispatch
def _formula_in(algebra: Algebra, element: Element, whole: bool) -> Expr:
    """Return the syntax tree of an element, in the form that suits its kind of algebra."""
    return _term_by_term(element, whole)


@_formula_in.register
def _(algebra: FiniteMatrices, element: Element, whole: bool) -> Expr:
    """Return a finite matrix as a grid of its entries, but a scalar or a tensor as a sum of
    terms.
    """
    is_a_matrix = element.slots == 1 and element.degree
    return grid_formula(algebra.rows(element)) if is_a_matrix else _term_by_term(element, whole)


def _term_by_term(element: Element, whole: bool) -> Expr:
    """Return the syntax tree of an element as a sum of terms, cut short if long and not `whole`."""
    count = element.term_count()
    shown = count if whole else SHOWN_TERMS
    if whole:
        require(
            "terms",
            count * max(1, element.slots // 10),
            f"print it as text, without {option('full')}",
        )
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


def _polynomial_formula(polynomial: SitePolynomial, whole: bool) -> Expr:
    """Return the syntax tree of a polynomial in x1, x2, …, with its coefficients factored.

    Unless `whole`, a long sum is cut and ends with its term count.
    """
    terms = [
        (
            value,
            product_of([power_of(Parameter(variable(n)), k) for n, k in enumerate(powers) if k]),
        )
        for powers, value in islice(polynomial.terms.items(), None if whole else SHOWN_TERMS)
    ]
    rest = [(1, _ellipsis(len(polynomial.terms)))] * (len(terms) < len(polynomial.terms))
    return signed_sum([(1, factored_sum(terms)), *rest])


def formula(value: Printable, whole: bool = True) -> Expr:
    """Return the syntax tree of an element, a scalar or a polynomial.

    In the algebra of Evans, Ferrari and Mallick, D and E replace δ and ε where that saves terms.
    Unless `whole`, a long element or polynomial in x1, x2, … is cut short.
    """
    if isinstance(value, SitePolynomial):
        return _polynomial_formula(value, whole)
    if isinstance(value, Element):
        return element_formula(shortened([value])[0], whole)
    return coefficient_formula(value)


def to_text(value: Printable, *, whole: bool = True, ascii_only: bool = False) -> str:
    """A value as text that `parse` reads back.

    Args:
        value: An element, a scalar, or a result of `polynomial`.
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


def to_latex(value: Printable, *, whole: bool = True) -> str:
    r"""A value as LaTeX that `parse` reads back.

    Args:
        value: An element, a scalar, or a result of `polynomial`.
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


@singledispatch
def describe(algebra: Algebra) -> str:
    """Return one line with an algebra's name and its relations, or its generators if it has
    none.
    """
    rules = [
        to_string(combination_formula(algebra, ((rule.word, 1),)))
        + " = "
        + to_string(combination_formula(algebra, rule.replacement))
        for rule in algebra.completion.given
    ]
    return f"{algebra.name}: {', '.join(rules or algebra.generators)}"


@describe.register
def _(algebra: FiniteMatrices) -> str:
    """Describe an algebra of finite matrices by their size."""
    return algebra.kind


def notebook_formula(value: Printable) -> str:
    """Return a value as inline LaTeX for a Jupyter notebook. A long sum is cut short."""
    return f"${for_notebook(to_latex(value, whole=False))}$"


def replacement_formula(algebra: Algebra, terms: Combination, whole: bool) -> Expr:
    """Return the syntax tree of a rule's right side. Unless `whole`, a long sum is cut short."""
    if whole or len(terms) <= _SHOWN_OF_A_RULE:
        return combination_formula(algebra, terms)
    shown = combination_formula(algebra, terms[: _SHOWN_OF_A_RULE // 2])
    return signed_sum([(1, shown), (1, _ellipsis(len(terms)))])
