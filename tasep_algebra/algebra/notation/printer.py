"""Syntax trees to text or LaTeX, as pieces between which a line may break.

One table of precedences decides all brackets, so that what is printed parses back.
"""

import re
from operator import itemgetter
from typing import NamedTuple

from tasep_algebra.algebra.notation.scalar_text import signed_terms
from tasep_algebra.algebra.notation.spelling import (
    name_latex,
    name_text,
    subscript_latex,
    subscript_text,
)
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Grid,
    Identity,
    Letter,
    LongPolynomial,
    Matrix,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    Tensor,
    Verbatim,
    is_number,
    is_scalar,
)
from tasep_algebra.algebra.notation.widths import latex_width
from tasep_algebra.algebra.scalars.coefficients import integer_to_text
from tasep_algebra.support.limits import stack_room

SUM, TENSOR, QUOTIENT, PRODUCT, POWER, ATOM = range(6)
NEVER = 10**9
_LONGEST_UNBROKEN = 40  # characters
_BARE = "[0-9]+|[A-Za-z]"  # needs no brackets as an exponent, or before a !
_WIDEST_GRID = 250  # points
_WIDEST_FRACTION = 230  # points; \frac cannot break, so wider quotients take a slash

_BRACKETS = {
    "trace": (("Tr(", ")"), ("Tr(", ")"), (r"\operatorname{Tr}(", ")")),
    "vacuum": (("⟨#|", "|#⟩"), ("<#|", "|#>"), (r"\langle #|", r"|#\rangle ")),
    "outer": (("|#⟩", "⟨#|"), ("|#>", "<#|"), (r"|#\rangle ", r"\langle #|")),
    "boundary": (("⟨W|", "|V⟩"), ("<W|", "|V>"), (r"\langle W|", r"|V\rangle ")),
    "bra": (("⟨W|", ""), ("<W|", ""), (r"\langle W|", "")),
    "square": (("[", "]"),) * 3,
    "ket": (("", "|V⟩"), ("", "|V>"), ("", r"|V\rangle ")),
}
STYLES = ("text", "ascii", "latex")


class Piece(NamedTuple):
    """A fragment of a printed formula, with the penalty for breaking the line before it."""

    text: str
    penalty: int = NEVER  # of a line break before this piece
    restart: str = ""  # what such a break puts in front of it


def _precedence(expr: Expr) -> int:
    """Return how tightly an expression binds, which decides on its brackets: from SUM, the loosest,
    to ATOM, which never needs any.
    """
    match expr:
        case Sum(terms=((1, Number() as number),)):  # the value of an index
            return _precedence(number)
        case Tensor(factors=(Number() as number,)):  # a number that fills one slot
            return _precedence(number)
        case Call(name="factorial"):
            return POWER
        case Sum() | LongPolynomial():
            return SUM
        case Tensor() | Series():
            return TENSOR
        case Product():
            return PRODUCT
        case Number() if expr.value.denominator != 1:
            return QUOTIENT
        case Binary(kind="quotient"):
            return QUOTIENT
        case Binary(kind="power" | "tensor power"):
            return POWER
        case Matrix() if expr.level is not None or expr.varying_level is not None:
            return POWER
    return ATOM


def _outermost(expr: Expr, end: int) -> Expr:
    """Return the first (`end` = 0) or last (`end` = −1) factor of a product, without its
    exponent.
    """
    while isinstance(expr, Product) or (isinstance(expr, Binary) and "power" in expr.kind):
        expr = expr.factors[end] if isinstance(expr, Product) else expr.left
    return expr


def _like_argument(expr: Product, index: int) -> bool:
    """Return whether a factor would be misread as the argument of the matrix before it.

    X_1 (1 + x) would read back as X_1 at 1 + x.
    """
    before = _outermost(expr.factors[index - 1], -1)
    if not isinstance(before, Matrix) or before.argument is not None:
        return False
    factor = _outermost(expr.factors[index], 0)
    return not isinstance(factor, Parameter) and is_scalar(factor)


def _follows_scalars(expr: Product, index: int) -> bool:
    """Return whether this factor is the first in the product that is not a scalar."""
    return not is_scalar(expr.factors[index]) and all(map(is_scalar, expr.factors[:index]))


class _Printer:
    """A writer of one syntax tree as text, ASCII or LaTeX, which collects its output in
    `pieces`.
    """

    def __init__(self, style: str, one_line: bool) -> None:
        self.one_line = one_line
        self.style, self.latex = style, style == "latex"
        self.pieces: list[Piece] = []
        self.depth = 0
        # The \frac of each quotient, by its id; the quotient is stored to keep the id valid. A
        # quotient that is too wide is printed a second time, with a slash, so trying the quotients
        # inside it again would double the work at every level.
        self.fractions: dict[int, tuple[Expr, str | None]] = {}

    def put(self, text: str, level: int | None = None) -> None:
        """Append text to the output. A line may break before it only if `level`, the precedence of
        its operator, is given.
        """
        self.pieces.append(Piece(text, NEVER if level is None else 4 * self.depth + level))

    def choose(self, text: str, ascii_text: str, latex: str) -> str:
        """Return whichever of the three spellings suits the style that is being printed."""
        return (text, ascii_text, latex)[STYLES.index(self.style)]

    def inline(self, expr: Expr) -> str:
        """Return an expression as a single string in the current style, without appending it."""
        inner = _Printer(self.style, one_line=True)
        inner.fractions = self.fractions
        inner.emit(expr)
        return "".join([piece.text for piece in inner.pieces]).strip()

    def enclose(self, opening: str, expr: Expr, closing: str, needs: int = SUM) -> None:
        """Print an expression between an opening and a closing bracket."""
        start = len(self.pieces)
        self.put(opening)
        self.depth += 1
        self.operand(expr, needs)
        self.depth -= 1
        # Not \left and \right, which cannot span a line break.
        if self.latex and opening == "(" and any(r"\frac" in p.text for p in self.pieces[start:]):
            self.pieces[start], closing = Piece(r"\Bigl("), r"\Bigr)"
        self.put(closing)

    def operand(self, expr: Expr, needs: int) -> None:
        r"""Print an expression, in brackets if its precedence is below `needs`, the least that may
        stand here without them.

        The exception is a factor of a product that is set as LaTeX's \frac, which needs no
        brackets.
        """
        has = _precedence(expr)
        if has == QUOTIENT and needs == PRODUCT and (fraction := self.fraction(expr)):
            self.put(fraction)
        elif has < needs:
            self.enclose("(", expr, ")")
        else:
            self.emit(expr)

    def emit(self, expr: Expr) -> None:
        """Print any expression, with no brackets around it."""
        match expr:
            case Number() if expr.value.denominator == 1:
                self.put(integer_to_text(expr.value.numerator))
            case Number() | Binary(kind="quotient"):
                self.quotient(expr)
            case Identity():
                self.put(r"\mathbf{1}" if self.latex else "1")
            case Letter() | Parameter():
                ascii_only = self.style == "ascii"
                self.put(name_latex(expr.name) if self.latex else name_text(expr.name, ascii_only))
            case Matrix():
                self.matrix(expr)
            case Verbatim():
                self.put(expr.latex if self.latex else expr.text)
            case Grid():
                self.grid(expr)
            case Sum():
                for index, (sign, term) in enumerate(expr.terms):
                    if index:
                        self.put(" + " if sign > 0 else " - ", SUM)
                    elif sign < 0:
                        self.put("-")
                    self.operand(term, TENSOR)
            case LongPolynomial():
                self.long_polynomial(expr)
            case Tensor():
                for index, factor in enumerate(expr.factors):
                    if index:
                        self.put(self.choose(" ⊗ ", " @ ", r" \otimes "), TENSOR)
                    self.operand(factor, QUOTIENT)
            case Product():
                self.product(expr)
            case Binary(kind="commutator"):
                self.enclose("[", expr.left, ",")
                self.enclose(" ", expr.right, "]")
            case Binary():
                self.power(expr)
            case Bracket():
                sides = zip(_BRACKETS[expr.kind][STYLES.index(self.style)], expr.ends, strict=True)
                opening, closing = (side.replace("#", str(index)) for side, index in sides)
                if expr.kind == "outer":
                    self.put(f"({opening}{closing})" if self.depth else opening + closing)
                else:
                    needs = SUM if expr.kind in ("trace", "square") else QUOTIENT
                    self.enclose(opening, expr.inner, closing, needs)
            case Call():
                self.put(self.call(expr))
            case Series():
                self.series(expr)

    def series(self, expr: Series) -> None:
        """Print a Σ or a Π with its limits and its term."""
        is_sum = expr.kind == "sum"
        sign = ("∑" if is_sum else "∏") if self.style == "text" else r"\sum" if is_sum else r"\prod"
        first, last = self.inline(expr.first), self.inline(expr.last)
        self.put(f"{sign}_{{{expr.index_name}={first}}}^{{{last}}} ")
        is_nested = is_sum and isinstance(expr.term, Series)
        self.operand(expr.term, TENSOR if is_nested else QUOTIENT if is_sum else POWER)

    def call(self, expr: Call) -> str:
        """Return the printed form of a q-number, a factorial, a binomial or a q-Pochhammer
        symbol.
        """
        n, *others, q = map(self.inline, expr.arguments)
        is_plain = is_number(expr.arguments[-1], 1)
        if expr.name == "pochhammer":
            return f"({others[0]};{q})_{{{n}}}"
        if expr.name == "binomial":
            return rf"\binom{{{n}}}{{{others[0]}}}" + f"_{{{q}}}" * (not is_plain)
        if expr.name == "factorial" and is_plain:
            return f"{n}!" if re.fullmatch(_BARE, n) else f"({n})!"
        return f"[{n}]_{{{q}}}" + "!" * (expr.name == "factorial")

    def grid(self, expr: Grid) -> None:
        """Print a finite matrix by rows. In LaTeX, a matrix too wide for the page is printed as a
        sum of multiples of |i⟩⟨j|.
        """
        rows = [list(map(self.inline, row)) for row in expr.rows]
        if not self.latex:
            outer = len(rows) > 1
            for n, row in enumerate(rows):
                for k, entry in enumerate(row):
                    opening = ", " if k else ", [" if n else "[" + "[" * outer
                    self.put(opening + entry + "]" * (k == len(row) - 1), SUM if k or n else None)
            self.put("]" * outer)
            return
        gap = r" \\[3pt] " if any(r"\frac" in x for row in rows for x in row) else r" \\ "
        body = gap.join(" & ".join(row) for row in rows)
        array = rf"\left(\begin{{array}}{{{'c' * len(rows[0])}}}{body}\end{{array}}\right)"
        if latex_width(array) <= _WIDEST_GRID:
            self.put(array)
        else:
            self.enclose("(", expr.by_entries, ")")

    def long_polynomial(self, expr: LongPolynomial) -> None:
        """Print a long polynomial in one parameter. One line of text is made without a syntax
        tree.
        """
        if self.latex or not self.one_line:
            self.emit(expr.as_sum())
            return
        name = name_text(expr.name, self.style == "ascii")
        powers = ["", name, *[f"{name}^{n}" for n in range(2, len(expr.coefficients))]]
        terms = zip(expr.coefficients, powers, strict=True)
        self.put(signed_terms(filter(itemgetter(0), terms), " "))

    def matrix(self, expr: Matrix) -> None:
        """Print a matrix symbol with its state and, if it has them, its number of species and its
        spectral parameter, as in X_1^{(3)}(x).
        """
        base = self.choose("X̂", "Xhat", r"\hat{X}") if expr.kind == "Xhat" else expr.kind
        level = expr.level if expr.varying_level is None else self.inline(expr.varying_level)
        mark = ""
        # A prime is a superscript too, and TeX refuses two.
        if self.latex and level is not None and "'" in base:
            base, mark = ("X", "{}'") if expr.kind == "X'" else (f"{{{base}}}", "")
        subscript = subscript_latex(expr.label) if self.latex else subscript_text(expr.label)
        self.put(base + subscript + ("" if level is None else f"^{{({level})}}") + mark)
        if expr.argument is not None:
            self.put(f"({self.inline(expr.argument)})")

    def product(self, expr: Product) -> None:
        """Print a product, with a dot between factors only where a space could be misread."""
        dot = self.choose("·", "*", r" \cdot ")
        beginning = len(self.pieces)
        for index, factor in enumerate(expr.factors):
            start = len(self.pieces)
            self.operand(factor, PRODUCT)
            if not index:
                continue
            first, penalty = self.pieces[start].text, 4 * self.depth + QUOTIENT
            if isinstance(factor, Sum) and not self.one_line and _follows_scalars(expr, index):
                # A short coefficient stays whole and with its bracket, which breaks instead.
                coefficient = "".join(piece.text for piece in self.pieces[beginning:start])
                if len(coefficient) <= _LONGEST_UNBROKEN:
                    self.pieces[beginning:start] = [Piece(coefficient)]
                    start, penalty = beginning + 1, penalty + 4
            # A digit needs a sign before it; a bold 1 needs only a little room.
            if first[:1].isdigit() or first.startswith(r"\frac") or _like_argument(expr, index):
                gap = Piece(dot, penalty)
            else:
                gap = Piece(r"\," if first == r"\mathbf{1}" else " ", penalty, dot)
            self.pieces.insert(start, gap)

    def power(self, expr: Binary) -> None:
        """Print a power or a tensor power."""
        self.operand(expr.left, ATOM)
        exponent = self.inline(expr.right)
        if expr.kind == "tensor power":
            self.put("^{" + self.choose("⊗", "@", r"\otimes ") + exponent + "}")
        elif not self.latex and re.fullmatch(_BARE, exponent):
            self.put("^" + exponent)
        else:
            self.put(f"^{{{exponent}}}")

    def _parts(self, expr: Expr) -> tuple[Expr, Expr]:
        """Return the numerator and the denominator of a fraction or a quotient."""
        if isinstance(expr, Number):
            return Number(expr.value.numerator), Number(expr.value.denominator)
        assert isinstance(expr, Binary)
        return expr.left, expr.right

    def fraction(self, expr: Expr) -> str | None:
        r"""Return a quotient as LaTeX's \frac. Return None if the style is not LaTeX, if the
        numerator or the denominator is itself a quotient, or if the fraction is too wide.
        """
        if not self.latex:
            return None
        top, bottom = self._parts(expr)
        if any(_precedence(part) == QUOTIENT for part in (top, bottom)):
            return None
        if id(expr) not in self.fractions:
            parts = [self.inline(top), self.inline(bottom)]
            fits = max(map(latex_width, parts)) <= _WIDEST_FRACTION
            self.fractions[id(expr)] = expr, rf"\frac{{{parts[0]}}}{{{parts[1]}}}" if fits else None
        return self.fractions[id(expr)][1]

    def quotient(self, expr: Expr) -> None:
        """Print a quotient as a typeset fraction if possible, and otherwise with a slash."""
        if fraction := self.fraction(expr):
            self.put(fraction)
            return
        top, bottom = self._parts(expr)
        self.operand(top, PRODUCT)
        self.put("/", TENSOR)
        self.operand(bottom, POWER)


@stack_room
def to_pieces(expr: Expr, style: str, one_line: bool = False) -> list[Piece]:
    """Return an expression in the style "text", "ascii" or "latex", as a list of fragments between
    which a line may break.
    """
    printer = _Printer(style, one_line)
    printer.emit(expr)
    return printer.pieces


def to_string(expr: Expr, style: str = "text") -> str:
    """Return the expression on one line, in the style "text", "ascii" or "latex"."""
    return "".join([piece.text for piece in to_pieces(expr, style, one_line=True)]).strip()
