"""The grammar: tokens to syntax trees. Where a form has two readings it is refused."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeVar, cast

from lark import Lark, Transformer, UnexpectedToken, v_args

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Identity,
    Matrix,
    Number,
    Product,
    Series,
    Sum,
    Tensor,
    children,
    is_scalar,
    product_of,
)
from tasep_algebra.algebra.parsing.lexer import tokenize
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.slot_letters import SlotReader
from tasep_algebra.algebra.parsing.tokens import CLOSING, OPENING, Token
from tasep_algebra.algebra.tensors.power_algebra import PowerAlgebra
from tasep_algebra.support.errors import InputError, ParseError, quoted
from tasep_algebra.support.limits import computation

if TYPE_CHECKING:
    _Value = TypeVar("_Value", covariant=True)

    class _TokenOf(Protocol[_Value]):
        """A `Token` whose place in the grammar tells what its value is."""

        @property
        def at(self) -> int:
            """The offset of the token in the text."""

        @property
        def value(self) -> _Value:
            """What the token stands for, such as a number or a matrix symbol."""

        @property
        def clashes(self) -> frozenset[str]:
            """The kinds of text that would be ambiguous directly after the token."""

    class _TokenParser(Protocol):
        """Lark's interactive parser, which takes our tokens in place of its own."""

        def feed_token(self, token: Token) -> object:
            """Give the parser the next token."""

        def feed_eof(self) -> list[Expr]:
            """End the input, and return a syntax tree for each side of the equation."""


# Every terminal is kept and handed to _Builder as the lexer's Token.
_GRAMMAR = """
    start: sum (EQUALS sum)*
    sum: sign* tensor (sign+ tensor)*
    ?sign: PLUS | MINUS
    ?tensor: product | product (OTIMES signed_product)+
    ?signed_product: product | MINUS product -> negative
    ?product: power | power (power | (TIMES | SLASH) signed_power)+
    ?signed_power: power | MINUS power -> negative
    ?power: atom
        | power CARET signed_atom -> power
        | power BANG -> factorial
        | power CARET OTIMES atom -> tensor_power
        | power CARET (LBRACE OTIMES sum RBRACE | OPEN OTIMES sum CLOSE) -> tensor_power
    ?signed_atom: atom | MINUS atom -> negative
    ?atom: ATOM -> leaf
        | CALLED OPEN sum CLOSE -> call
        | (OPEN sum CLOSE | LSQB sum RSQB | LCURLY sum RCURLY) -> group
        | LBRACE sum RBRACE -> braces
        | LSQB sum COMMA sum RSQB subscript? -> commutator
        | LCURLY sum COMMA sum RCURLY -> anticommutator
        | LSQB sum RSQB subscript -> q_number
        | OPEN sum SEMICOLON sum CLOSE subscript -> pochhammer
        | BINOM LBRACE sum RBRACE LBRACE sum RBRACE subscript? -> binomial
        | LBRACE sum CHOOSE sum RBRACE subscript? -> choose
        | LBRACE sum OVER sum RBRACE -> over
        | fraction
        | SERIES OPEN sum CLOSE OPEN sum CLOSE OPEN sum CLOSE -> series
        | TRACE atom -> trace
        | TENSOR OPEN sum (COMMA sum)+ CLOSE -> tensor_call
        | BRA sum KET -> bracket
        | BRA KET -> empty_bracket
    fraction: FRAC LBRACE sum RBRACE LBRACE sum RBRACE
    subscript: UNDER (ATOM | LBRACE sum RBRACE | fraction)
    %declare CALLED UNDER BANG SEMICOLON BINOM CHOOSE OVER SERIES
    %declare ATOM EQUALS PLUS MINUS OTIMES TIMES SLASH CARET COMMA FRAC TRACE TENSOR BRA KET
    %declare OPEN CLOSE LSQB RSQB LCURLY RCURLY LBRACE RBRACE
"""


class _Refusal(Exception):
    """An error found while parsing, as a cause and an offset. `_sides` attaches the text to it."""


class _Part(NamedTuple):
    r"""A parsed subexpression, with a record of how its text starts and ends, so that an ambiguous
    neighbour can be refused, as in 2 \frac{1}{2}.

    LaTeX does not print braces, so what a reader sees at its two ends is kept through them.
    """

    expr: Expr
    is_braced: bool = False
    is_power: bool = False
    opening: str = ""  # "digit", "fraction" of numbers, "+", "-", or a scalar "argument"
    clashes: frozenset[str] = frozenset()  # the openings that give a second reading after it


_Item = Expr | _Part  # what a rule of the grammar makes

_AFTER_A_NUMBER = frozenset(("digit", "fraction"))
_AFTER_A_MATRIX = frozenset(("argument",))
_RUN_ON = (
    "this has two readings, one number (such as two and a half) and a product; put + or * between "
    "the parts"
)
_CLASHES = {
    "digit": _RUN_ON,
    "fraction": _RUN_ON,
    "argument": "this has two readings, an argument and a factor; write X_1(x)^2, or use *",
}


def _part(item: _Item) -> _Part:
    """Return a subexpression as a `_Part`, wrapping it if it is a bare syntax tree."""
    return item if isinstance(item, _Part) else _Part(item)


def _alone(item: _Item) -> Expr:
    """Return the bare syntax tree of a subexpression, without the record of how it was written."""
    return item.expr if isinstance(item, _Part) else item


def _without_tokens(items: Iterable[_Item | Token]) -> list[_Item]:
    """Return the subexpressions among the items of a grammar rule, without signs and brackets."""
    return [item for item in items if not isinstance(item, Token)]


def _operand(item: _Item, binds_like: tuple[type, ...] = (Sum, Tensor)) -> Expr:
    """Return the syntax tree of an operand, refusing one that only invisible braces hold together.

    That applies to the kinds in `binds_like`: LaTeX prints {a + b} c as a + b c.
    """
    if isinstance(item, _Part) and item.is_braced and isinstance(item.expr, binds_like):
        raise _Refusal(
            "LaTeX does not print braces, so this has two readings, grouped and not; use "
            "parentheses or drop the braces",
            item.expr.at,
        )
    return _alone(item)


def _spanning(expr: Expr, first: _Item, last: _Item) -> _Part:
    """Return `expr` with the record, kept to detect ambiguous neighbours, that its text starts as
    `first` does and ends as `last` does.
    """
    return _Part(expr, opening=_part(first).opening, clashes=_part(last).clashes)


def _raised(power: Expr, base: _Item) -> _Part:
    """Return a power with the record that it is a power and that its text starts as its base does,
    so that ambiguous forms such as a^b^c can be refused.
    """
    clashes = _part(base).clashes & _AFTER_A_MATRIX
    return _Part(power, is_power=True, opening=_part(base).opening, clashes=clashes)


def _typeset_fraction(top: _Item, bottom: _Item, at: int) -> _Part:
    r"""Return the quotient for a \frac or an \over, and record whether it is a fraction of
    numbers.
    """
    quotient = Binary("quotient", _alone(top), _alone(bottom), at)
    of_numbers = isinstance(quotient.left, Number) and isinstance(quotient.right, Number)
    return _Part(quotient, opening="fraction" if of_numbers else "")


@v_args(inline=True)
class _Builder(Transformer[Token, list[Expr]]):
    """The builder of syntax trees, with a method for each rule of the grammar."""

    def start(self, *items: _Item | Token) -> list[Expr]:
        """Return the sides of a chain of equations a = b = …."""
        return [_alone(item) for item in _without_tokens(items)]

    def sum(self, *items: _Item | Token) -> _Item:
        """Build a sum from its terms and the signs between them."""
        if len(items) == 1 and not isinstance(items[0], Token):
            return items[0]
        terms, sign = [], 1
        for item in items:
            if isinstance(item, Token):
                sign = -sign if item.type == "MINUS" else sign
            else:
                terms.append((sign, _operand(item, (Sum,) if sign < 0 else ())))
                sign = 1
        opening = items[0].value if isinstance(items[0], Token) else ""
        return _Part(Sum(tuple(terms), terms[0][1].at), opening=str(opening))

    def negative(self, minus: Token, item: _Item) -> _Part:
        """Build the negative of a factor or an exponent, as in a * -b."""
        negated = Sum(((-1, _operand(item, (Sum,))),), minus.at)
        return _Part(negated, opening="-", clashes=_part(item).clashes)

    def tensor(self, *items: _Item | Token) -> Expr:
        """Build the tensor product a ⊗ b ⊗ ⋯."""
        factors = tuple([_operand(item, (Sum,)) for item in _without_tokens(items)])
        return Tensor(factors, factors[0].at)

    def tensor_call(self, name: Token, *items: _Item | Token) -> Expr:
        """Build the tensor product that SymPy writes as TensorProduct(a, b)."""
        return Tensor(tuple([_alone(item) for item in _without_tokens(items)]), name.at)

    def product(self, first: _Item, *others: _Item | Token) -> _Part:
        """Build a product or a quotient, and refuse ambiguous forms such as a/b c."""
        top: list[Expr] = []
        bottom: list[Expr] = []
        sign, after_divisor = "", False
        before: frozenset[str] = frozenset()  # what clashes with the last factor
        last = first
        for item in (first, *others):
            if isinstance(item, Token):
                sign = item.type
                continue
            factor, last = _operand(item), item
            if after_divisor and not sign and is_scalar(factor) and type(factor) is not Identity:
                raise _Refusal(
                    "a/b c has two readings, (a/b) c and a/(b c); add brackets", factor.at
                )
            if not sign and before and (opening := _part(item).opening) in before & _CLASHES.keys():
                raise _Refusal(_CLASHES[opening], factor.at)
            before = item.clashes if isinstance(item, _Part) else frozenset()
            after_divisor = sign == "SLASH"
            (bottom if after_divisor else top).append(factor)
            sign = ""
        whole = product_of(top)
        if bottom:
            whole = Binary("quotient", whole, product_of(bottom), top[0].at)
        return _spanning(whole, first, last)

    def _base(self, base: _Item, caret: Token) -> Expr:
        """Return the base of a power, and refuse the ambiguous a^b^c."""
        if _part(base).is_power:
            raise _Refusal("a^b^c has two readings, (a^b)^c and a^(b^c); add brackets", caret.at)
        return _operand(base, (Sum, Tensor, Product))

    def power(self, base: _Item, caret: Token, exponent: _Item) -> _Part:
        """Build a^b. Refuse an exponent that is not a scalar, or that could also be part of a name,
        as in a^+, or the number of species N in X^{(N)}.
        """
        left, right = self._base(base, caret), _alone(exponent)
        if not is_scalar(right):
            if caret.value == "**":
                raise _Refusal("** is a power here; a product is written D*E", caret.at)
            raise _Refusal("an exponent must be a whole number", right.at)
        sign = _part(exponent).opening
        # The lexer has taken any level that follows its matrix directly.
        is_set_apart = isinstance(left, Matrix) and (_part(base).is_braced or left.argument)
        if is_set_apart and sign == "argument" and caret.value == "^":
            raise _Refusal(
                "this has two readings, a level and a power; put a level straight after the "
                "subscript, as in X_1^{(3)}, and write a power without brackets",
                caret.at,
            )
        is_inverse = isinstance(right, Sum) and [
            (s, getattr(term, "value", None)) for s, term in right.terms
        ] == [(-1, 1)]
        if caret.value == "^" and sign in _part(base).clashes & {"+", "-"} and not is_inverse:
            raise _Refusal(
                f"this has two readings, a signed exponent and a power of the name with ^{sign}; "
                f"write (a^{sign})^2 or a^({sign}2)",
                caret.at,
            )
        return _raised(Binary("power", left, right, left.at), base)

    def tensor_power(self, base: _Item, caret: Token, *items: _Item | Token) -> _Part:
        """Build the tensor power a^{⊗n}."""
        left = self._base(base, caret)
        (count,) = _without_tokens(items)
        return _raised(Binary("tensor power", left, _alone(count), left.at), base)

    def leaf(self, atom: _TokenOf[Expr]) -> _Item:
        """Return the number or name in a token, with a record of what may not follow it
        directly.
        """
        if isinstance(atom.value, Number):
            return _Part(atom.value, opening="digit", clashes=_AFTER_A_NUMBER)
        return _Part(atom.value, clashes=atom.clashes) if atom.clashes else atom.value

    def call(self, matrix: _TokenOf[Matrix], _open: Token, argument: _Item, _close: Token) -> Expr:
        """Build a matrix at a value of the spectral parameter, as in X_1(x)."""
        return matrix.value._replace(argument=_alone(argument))

    def group(self, bracket: Token, inner: _Item, _close: Token) -> _Item:
        """Return the expression inside brackets. A scalar in parentheses is marked, since after a
        matrix it could be an argument, as in X_1(x).
        """
        expr = _alone(inner)
        return _Part(expr, opening="argument") if bracket.value == "(" and is_scalar(expr) else expr

    def braces(self, _open: Token, inner: _Item, _close: Token) -> _Part:
        """Return the expression inside LaTeX's braces, with the record that they do not print."""
        return _part(inner)._replace(is_braced=True, is_power=False)

    def subscript(self, _under: Token, *items: _Item | Token) -> Expr:
        """Return the expression in a subscript, such as the q of [n]_q."""
        parts = _without_tokens(items)
        return _alone(parts[0]) if parts else cast("_TokenOf[Expr]", items[0]).value

    def commutator(
        self, bracket: Token, a: _Item, _comma: Token, b: _Item, _close: Token, *q: Expr
    ) -> Expr:
        """Build the commutator [a, b], or the q-commutator [a, b]_q = a b − q b a."""
        a, b, at = _alone(a), _alone(b), bracket.at
        if not q:
            return Binary("commutator", a, b, at)
        if not is_scalar(q[0]):
            raise _Refusal("the subscript of a commutator must be a scalar", q[0].at)
        return Sum(((1, Product((a, b), at)), (-1, Product((*q, b, a), at))), at)

    def anticommutator(
        self, bracket: Token, a: _Item, _comma: Token, b: _Item, _close: Token
    ) -> Expr:
        """Build the anticommutator {a, b} = a b + b a."""
        a, b, at = _alone(a), _alone(b), bracket.at
        return Sum(((1, Product((a, b), at)), (1, Product((b, a), at))), at)

    def q_number(self, bracket: Token, n: _Item, _close: Token, q: Expr) -> Expr:
        """Build the q-number [n]_q."""
        return Call("q_number", (_alone(n), q), bracket.at)

    def factorial(self, base: _Item, bang: Token) -> _Part:
        """Build the factorial n! or the q-factorial [n]_q!."""
        if _part(base).is_power:
            raise _Refusal("a^b! has two readings, (a^b)! and a^(b!); add brackets", bang.at)
        n = _operand(base, (Sum, Tensor, Product))
        is_deformed = isinstance(n, Call) and n.name == "q_number"
        arguments = children(n) if is_deformed else (n, Number(1))
        return _Part(Call("factorial", tuple(arguments), n.at), opening=_part(base).opening)

    def pochhammer(
        self, bracket: Token, a: _Item, _: Token, q: _Item, _close: Token, n: Expr
    ) -> Expr:
        """Build the q-Pochhammer symbol (a;q)_n."""
        return Call("pochhammer", (n, _alone(a), _alone(q)), bracket.at)

    def binomial(self, name: Token, *items: _Item | Token) -> Expr:
        r"""Build the binomial coefficient \binom{n}{k}, which may have q as a subscript."""
        n, k, *q = map(_alone, _without_tokens(items))
        return Call("binomial", (n, k, *(q or [Number(1)])), name.at)

    def choose(self, brace: Token, n: _Item, _: Token, k: _Item, _close: Token, *q: Expr) -> Expr:
        r"""Build the binomial coefficient {n \choose k}, which may have q as a subscript."""
        return Call("binomial", (_alone(n), _alone(k), *(q or [Number(1)])), brace.at)

    def over(self, brace: Token, top: _Item, _: Token, bottom: _Item, _close: Token) -> _Part:
        r"""Build the quotient {a \over b}."""
        return _typeset_fraction(top, bottom, brace.at)

    def fraction(self, name: Token, *items: _Item | Token) -> _Part:
        r"""Build the quotient \frac{a}{b}."""
        top, bottom = _without_tokens(items)
        return _typeset_fraction(top, bottom, name.at)

    def series(self, sign: _TokenOf[str], *items: _Item | Token) -> Expr:
        """Build a Σ or Π that is not written out, from its two limits and its term."""
        first, last, term = map(_alone, _without_tokens(items))
        is_sum, index = sign.value[0] == "∑", sign.value[1:]
        return Series("sum" if is_sum else "product", index, first, last, term, sign.at)

    def trace(self, name: Token, inner: _Item) -> Expr:
        """Build the trace Tr(a)."""
        return Bracket("trace", _alone(inner), name.at)

    def empty_bracket(self, bra: _TokenOf[int | None], ket: _TokenOf[int | None]) -> Expr:
        """Build ⟨W|V⟩ or ⟨m|n⟩, as a matrix element of the identity."""
        return self.bracket(bra, Identity(bra.at), ket)

    def bracket(self, bra: _TokenOf[int | None], inner: _Item, ket: _TokenOf[int | None]) -> Expr:
        """Build the matrix element ⟨W|a|V⟩ between the boundary vectors, or the entry ⟨m|a|n⟩. A
        mixture such as ⟨W|a|n⟩ is refused.
        """
        if (bra.value is None) != (ket.value is None):
            raise _Refusal("the brackets are <m|a|n> and <W|a|V>; they do not mix", ket.at)
        if bra.value is None or ket.value is None:
            return Bracket("boundary", _alone(inner), bra.at)
        return Bracket("vacuum", _alone(inner), bra.at, (bra.value, ket.value))


@cache
def _parser() -> Lark:
    """Return the parser for the grammar of expressions, which is built only once."""
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def _unexpected(tokens: list[Token], index: int, text: str) -> ParseError:
    """Return the error for a token, or the end of the text, that the grammar cannot take."""
    unclosed: list[Token] = []
    for token in tokens[:index]:
        if token.type in OPENING:
            unclosed.append(token)
        elif token.type in CLOSING:
            unclosed.pop()
    if index == len(tokens):
        if unclosed:
            return ParseError("this bracket is never closed", text, unclosed[-1].at)
        return ParseError("the expression stops short; a term is missing", text, len(text.rstrip()))
    token = tokens[index]
    if token.type in CLOSING and not unclosed:
        cause = "this bracket was never opened"
    elif token.type in CLOSING and tokens[index - 1].type in {"ATOM", *CLOSING}:
        cause = "this bracket does not match the one that was opened"
    elif token.type in ("UNDER", "SEMICOLON", "BANG"):
        cause = (
            f"unexpected {quoted(text[token.at])}; such forms are n!, [n]_q, [a, b]_q and (a;q)_n"
        )
    elif token.type == "COMMA":
        cause = "unexpected comma; a decimal is written 0.5, and a commutator [a, b]"
    else:
        cause = (
            f"unexpected {quoted(text[token.at :].split()[0][:12])}; a term is missing before it"
        )
    return ParseError(cause, text, token.at)


@computation()
def read_chain(text: str, scope: Scope) -> list[Expr]:
    """Parse `a = b = …` into a syntax tree for each side. Without an equals sign there is one tree.

    `scope` says which names the text may use.
    """
    if not isinstance(text, str):
        raise InputError(f"an expression must be text, not {type(text).__name__}")
    if not isinstance(algebra := scope.algebra, PowerAlgebra):
        return _sides(text, scope)
    sides = _sides(text, Scope(algebra, scope.model, scope.variable, algebra.copies))
    return list(map(SlotReader(algebra, text).without_tensors, sides))


def _sides(text: str, scope: Scope) -> list[Expr]:
    """Run the lexer and the grammar on a text, and return a syntax tree for each side of it."""
    tokens = tokenize(text, scope)
    if not tokens:
        raise InputError("the expression is empty")
    parser = cast("_TokenParser", _parser().parse_interactive(""))
    try:
        for token in tokens:
            parser.feed_token(token)
        sides = parser.feed_eof()
    except UnexpectedToken as error:
        index = next((n for n, token in enumerate(tokens) if token is error.token), len(tokens))
        raise _unexpected(tokens, index, text) from None
    except _Refusal as refusal:
        raise ParseError(refusal.args[0], text, refusal.args[1]) from None
    return sides


def only_side(sides: list[Expr], text: str) -> Expr:
    """Return the single expression that was parsed, or raise a ParseError if it was an equation."""
    if len(sides) > 1:
        raise ParseError("this is an equation, not an expression; use prove", text, text.find("="))
    return sides[0]
