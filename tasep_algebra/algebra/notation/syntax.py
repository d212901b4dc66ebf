"""Expressions as written, before any rule is applied. The parser makes them; printers take them.

`at` is the offset in the source text, for error messages.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

MatrixKind = Literal["X", "X'", "Xhat", "a", "a'"]
BracketKind = Literal["outer", "trace", "vacuum", "boundary", "bra", "ket", "square"]


class Number(NamedTuple):
    """An integer or a fraction in an expression. Its sign belongs to the sum around it."""

    value: int | Fraction  # never negative
    at: int = 0


class Identity(NamedTuple):
    """The identity operator 1 in an expression."""

    at: int = 0


class Letter(NamedTuple):
    """A generator of the algebra in an expression, or an abbreviation such as D for a sum of
    words.
    """

    name: str
    at: int = 0


class Parameter(NamedTuple):
    """A named commuting scalar in an expression, such as q or α."""

    name: str
    at: int = 0


class Matrix(NamedTuple):
    """The symbol for a matrix of an ansatz: X_K for the state K, its derivative X′_K by the
    spectral parameter, or its hat matrix X̂_K.

    It may also be a_KM, the tensor that multiplies X_M for N − 1 species in X_K for N species.
    `label` is the subscript, and `level` is the number of species N in X_K⁽ᴺ⁾, or None for that of
    the model.
    """

    kind: MatrixKind
    label: str
    level: int | None = None
    at: int = 0
    argument: Expr | None = None  # the x of X_K(x)
    seems_called: bool = False  # it was typed as X_K(2), and read as a product
    varying_level: Expr | None = None  # the n + 1 of X_K^{(n+1)}, in a claim for every n


class Sum(NamedTuple):
    """A sum of expressions, each with a plus or a minus sign."""

    terms: tuple[tuple[int, Expr], ...]  # each with its sign, 1 or −1
    at: int = 0


class LongPolynomial(NamedTuple):
    """A long polynomial in one parameter, kept as a list of coefficients since that prints
    faster.
    """

    name: str
    coefficients: Sequence[int]  # by rising degree; at least two are nonzero, the first positive
    at: int = 0

    def as_sum(self) -> Expr:
        """Return the polynomial as an ordinary syntax tree, by rising degree."""
        terms = []
        for degree, value in enumerate(self.coefficients):
            factors: list[Expr] = [power_of(Parameter(self.name), degree)] if degree else []
            if value:
                number = [Number(abs(value))] if abs(value) != 1 else []
                terms.append((1 if value > 0 else -1, product_of([*number, *factors])))
        return sum_of(terms)


class Product(NamedTuple):
    """A product of expressions, in the order in which they are written."""

    factors: tuple[Expr, ...]
    at: int = 0


class Tensor(NamedTuple):
    """A tensor product a ⊗ b ⊗ ⋯ of expressions."""

    factors: tuple[Expr, ...]
    at: int = 0


class Binary(NamedTuple):
    """An operation on two expressions: a quotient, a power, a tensor power or a commutator."""

    kind: Literal["quotient", "power", "tensor power", "commutator"]
    left: Expr
    right: Expr
    at: int = 0


class Bracket(NamedTuple):
    """A trace or matrix element in an expression: Tr(a), ⟨m|a|n⟩ or ⟨W|a|V⟩; or the operator
    |m⟩⟨n|.

    For display only, it may also be ⟨W|a, a|V⟩ or [a].
    """

    kind: BracketKind
    inner: Expr
    at: int = 0
    ends: tuple[int, int] = (0, 0)  # the m and n of ⟨m|a|n⟩, or of the "outer" product |m⟩⟨n|


class Call(NamedTuple):
    """A special function in an expression: [n]_q, [n]_q!, the q-binomial of n and k, or (a;q)_n.

    The last argument is q.
    """

    name: Literal["q_number", "factorial", "binomial", "pochhammer"]
    arguments: tuple[Expr, ...]
    at: int = 0


class Series(NamedTuple):
    """A sum Σ or product Π of a term over an index, where a limit is symbolic.

    Sums and products with numbers as limits are written out, unless they are empty and so need
    their term to tell how many tensor factors they have.
    """

    kind: Literal["sum", "product"]
    index_name: str  # it stands in the term as a `Parameter`
    first: Expr
    last: Expr
    term: Expr
    at: int = 0


class Instance(NamedTuple):
    """An expression with values put in for some of its integer variables, as in Dⁿ at n = m + 1. It
    occurs only in proofs by induction.
    """

    inner: Expr
    values: tuple[tuple[str, Expr], ...]
    at: int = 0


class Verbatim(NamedTuple):
    """A symbol for display only, such as W(2103)."""

    text: str
    latex: str
    at: int = 0


class Grid(NamedTuple):
    """A finite matrix shown by rows, for display only. Where that is too wide, `by_entries`, the
    matrix as a sum of multiples of |i⟩⟨j|, is shown.
    """

    rows: tuple[tuple[Expr, ...], ...]
    by_entries: Expr
    at: int = 0


Expr: TypeAlias = (
    Number
    | Identity
    | Letter
    | Parameter
    | Matrix
    | Sum
    | LongPolynomial
    | Product
    | Tensor
    | Binary
    | Bracket
    | Verbatim
    | Grid
    | Call
    | Series
    | Instance
)


def children(expr: Expr) -> Sequence[Expr]:
    """Return the immediate subexpressions of an expression."""
    match expr:
        case Sum():
            return [term for _, term in expr.terms]
        case Product() | Tensor():
            return expr.factors
        case Binary():
            return expr.left, expr.right
        case Bracket():
            return (expr.inner,)
        case Grid():
            return (expr.by_entries,)
        case Call():
            return expr.arguments
        case Series():
            return expr.first, expr.last, expr.term
        case Instance():
            return expr.inner, *(value for _, value in expr.values)
        case Matrix():
            return [part for part in (expr.varying_level, expr.argument) if part is not None]
    return ()


def walk(expr: Expr) -> Iterator[Expr]:
    """Yield the expression and all its subexpressions, outermost first."""
    stack = [expr]
    while stack:
        expr = stack.pop()
        yield expr
        stack += reversed(children(expr))


def replace(expr: Expr, substitute: Callable[[Expr], Expr | None]) -> Expr:
    """Replace each outermost subexpression x by substitute(x), wherever that is not None."""
    if isinstance(expr, LongPolynomial):
        expr = expr.as_sum()
    new = substitute(expr)
    if new is not None:
        return new
    parts = [replace(child, substitute) for child in children(expr)]
    match expr:
        case Sum():
            return Sum(tuple(zip([sign for sign, _ in expr.terms], parts, strict=True)), expr.at)
        case Product() | Tensor():
            return expr._replace(factors=tuple(parts))
        case Binary():
            return expr._replace(left=parts[0], right=parts[1])
        case Bracket():
            return expr._replace(inner=parts[0])
        case Grid():
            return expr._replace(by_entries=parts[0])
        case Call():
            return expr._replace(arguments=tuple(parts))
        case Series():
            return expr._replace(first=parts[0], last=parts[1], term=parts[2])
        case Instance():
            names = [name for name, _ in expr.values]
            return Instance(parts[0], tuple(zip(names, parts[1:], strict=True)), expr.at)
        case Matrix() if parts:
            return expr._replace(
                varying_level=None if expr.varying_level is None else parts[0],
                argument=None if expr.argument is None else parts[-1],
            )
    return expr


def is_scalar(expr: Expr) -> bool:
    """Return whether the expression is a commuting scalar, to judge by its form.

    It then holds no generator, matrix or tensor, except inside a trace or a matrix element.
    """
    stack = [expr]
    while stack:
        expr = stack.pop()
        if isinstance(expr, Letter | Matrix | Tensor):
            return False
        if getattr(expr, "kind", "") in ("outer", "tensor power"):
            return False
        if not isinstance(expr, Bracket):
            stack += children(expr)
    return True


def is_number(expr: Expr, value: int) -> bool:
    """Return whether the expression is the literal number `value`."""
    return isinstance(expr, Number) and expr.value == value


def sum_of(terms: Sequence[tuple[int, Expr]]) -> Expr:
    """Return the syntax tree of Σ sign · term: 0 if it is empty, and a lone positive term as it
    is.
    """
    if not terms:
        return Number(0)
    return terms[0][1] if len(terms) == 1 and terms[0][0] == 1 else Sum(tuple(terms))


def product_of(factors: Sequence[Expr]) -> Expr:
    """Return the syntax tree of a product: 1 if it is empty, and a lone factor as it is."""
    if not factors:
        return Number(1)
    return factors[0] if len(factors) == 1 else Product(tuple(factors), factors[0].at)


def power_of(base: Expr, exponent: int) -> Expr:
    """Return the syntax tree of base^exponent, or the base alone if the exponent is 1."""
    return base if exponent == 1 else Binary("power", base, Number(exponent))
