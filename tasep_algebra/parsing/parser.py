"""The grammar: tokens to syntax trees. Where a form has two readings it is refused."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Transformer, UnexpectedToken, v_args

from tasep_algebra.errors import InputError, ParseError, quoted
from tasep_algebra.limits import computation
from tasep_algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Identity,
    Number,
    Product,
    Sum,
    Tensor,
    children,
    is_scalar,
    product_of,
)
from tasep_algebra.parsing.lexer import tokenize
from tasep_algebra.parsing.scope import Scope
from tasep_algebra.parsing.tokens import CLOSING, OPENING, Token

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
        | FRAC LBRACE sum RBRACE LBRACE sum RBRACE -> fraction
        | TRACE atom -> trace
        | TENSOR OPEN sum (COMMA sum)+ CLOSE -> tensor_call
        | BRA sum? KET -> bracket
    subscript: UNDER (ATOM | LBRACE sum RBRACE)
    %declare CALLED UNDER BANG SEMICOLON BINOM CHOOSE OVER
    %declare ATOM EQUALS PLUS MINUS OTIMES TIMES SLASH CARET COMMA FRAC TRACE TENSOR BRA KET
    %declare OPEN CLOSE LSQB RSQB LCURLY RCURLY LBRACE RBRACE
"""


class _Refusal(Exception):
    """A cause and an offset, for `read_chain` to attach the text to."""


class _Part(NamedTuple):
    """A subexpression with no visible brackets, where its neighbours could change its reading.

    LaTeX does not print braces, so what a reader sees at its two ends is kept through them.
    """

    expr: Expr
    is_braced: bool = False
    is_power: bool = False
    opening: str = ""  # "digit", "fraction" of numbers, "+", "-", or a scalar "argument"
    clashes: frozenset[str] = frozenset()  # the openings that give a second reading after it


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


def _part(item: Expr | _Part) -> _Part:
    return item if isinstance(item, _Part) else _Part(item)


def _alone(item: Expr | _Part) -> Expr:
    return item.expr if isinstance(item, _Part) else item


def _operand(item: Expr | _Part, binds_like: tuple[type, ...] = (Sum, Tensor)) -> Expr:
    if isinstance(item, _Part) and item.is_braced and isinstance(item.expr, binds_like):
        raise _Refusal(
            "LaTeX does not print braces, so this has two readings, grouped and not; use "
            "parentheses or drop the braces",
            item.expr.at,
        )
    return _alone(item)


def _spanning(expr: Expr, first: Expr | _Part, last: Expr | _Part) -> _Part:
    return _Part(expr, opening=_part(first).opening, clashes=_part(last).clashes)


def _raised(power: Expr, base: Expr | _Part) -> _Part:
    clashes = _part(base).clashes & _AFTER_A_MATRIX
    return _Part(power, is_power=True, opening=_part(base).opening, clashes=clashes)


def _typeset_fraction(top: Expr | _Part, bottom: Expr | _Part, at: int) -> _Part:
    quotient = Binary("quotient", _alone(top), _alone(bottom), at)
    of_numbers = isinstance(quotient.left, Number) and isinstance(quotient.right, Number)
    return _Part(quotient, opening="fraction" if of_numbers else "")


@v_args(inline=True)
class _Builder(Transformer[Any, Any]):
    def start(self, *items: Any) -> list[Expr]:
        return [_alone(item) for item in items[::2]]

    def sum(self, *items: Any) -> Expr | _Part:
        if len(items) == 1:
            only: Expr | _Part = items[0]
            return only
        terms, sign = [], 1
        for item in items:
            if isinstance(item, Token):
                sign = -sign if item.type == "MINUS" else sign
            else:
                terms.append((sign, _operand(item, (Sum,) if sign < 0 else ())))
                sign = 1
        opening = items[0].value if isinstance(items[0], Token) else ""
        return _Part(Sum(tuple(terms), terms[0][1].at), opening=str(opening))

    def negative(self, minus: Token, item: Any) -> _Part:
        negated = Sum(((-1, _operand(item, (Sum,))),), minus.at)
        return _Part(negated, opening="-", clashes=_part(item).clashes)

    def tensor(self, *items: Any) -> Expr:
        factors = tuple([_operand(item, (Sum,)) for item in items[::2]])
        return Tensor(factors, factors[0].at)

    def tensor_call(self, name: Token, *items: Any) -> Expr:
        return Tensor(tuple([_alone(item) for item in items[1::2]]), name.at)

    def product(self, *items: Any) -> _Part:
        top: list[Expr] = []
        bottom: list[Expr] = []
        sign, after_divisor = "", False
        before: frozenset[str] = frozenset()  # what clashes with the last factor
        for item in items:
            if isinstance(item, Token):
                sign = item.type
                continue
            factor = _operand(item)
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
        return _spanning(whole, items[0], items[-1])

    def _base(self, base: Any, caret: Token) -> Expr:
        if _part(base).is_power:
            raise _Refusal("a^b^c has two readings, (a^b)^c and a^(b^c); add brackets", caret.at)
        return _operand(base, (Sum, Tensor, Product))

    def power(self, base: Any, caret: Token, exponent: Any) -> _Part:
        left, right = self._base(base, caret), _alone(exponent)
        if not is_scalar(right):
            if caret.value == "**":
                raise _Refusal("** is a power here; a product is written D*E", caret.at)
            raise _Refusal("an exponent must be a whole number", right.at)
        sign = _part(exponent).opening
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

    def tensor_power(self, base: Any, caret: Token, *items: Any) -> _Part:
        left, count = self._base(base, caret), items[1] if len(items) == 2 else items[2]
        return _raised(Binary("tensor power", left, _alone(count), left.at), base)

    def leaf(self, atom: Any) -> Any:
        if isinstance(atom.value, Number):
            return _Part(atom.value, opening="digit", clashes=_AFTER_A_NUMBER)
        return _Part(atom.value, clashes=atom.clashes) if atom.clashes else atom.value

    def call(self, matrix: Any, _open: Any, argument: Any, _close: Any) -> Any:
        return matrix.value._replace(argument=_alone(argument))

    def group(self, bracket: Token, inner: Any, _close: Any) -> Expr | _Part:
        expr = _alone(inner)
        return _Part(expr, opening="argument") if bracket.value == "(" and is_scalar(expr) else expr

    def braces(self, _open: Any, inner: Any, _close: Any) -> _Part:
        return _part(inner)._replace(is_braced=True, is_power=False)

    def subscript(self, _under: Token, first: Any, *others: Any) -> Any:
        return _alone(others[0]) if others else first.value

    def commutator(
        self, bracket: Token, a: Any, _comma: Any, b: Any, _close: Any, *q: Expr
    ) -> Expr:
        a, b, at = _alone(a), _alone(b), bracket.at
        if not q:
            return Binary("commutator", a, b, at)
        if not is_scalar(q[0]):
            raise _Refusal("the subscript of a commutator must be a scalar", q[0].at)
        return Sum(((1, Product((a, b), at)), (-1, Product((*q, b, a), at))), at)

    def anticommutator(self, bracket: Token, a: Any, _comma: Any, b: Any, _close: Any) -> Expr:
        a, b, at = _alone(a), _alone(b), bracket.at
        return Sum(((1, Product((a, b), at)), (1, Product((b, a), at))), at)

    def q_number(self, bracket: Token, n: Any, _close: Any, q: Expr) -> Expr:
        return Call("q_number", (_alone(n), q), bracket.at)

    def factorial(self, base: Any, bang: Token) -> _Part:
        if _part(base).is_power:
            raise _Refusal("a^b! has two readings, (a^b)! and a^(b!); add brackets", bang.at)
        n = _operand(base, (Sum, Tensor, Product))
        is_deformed = isinstance(n, Call) and n.name == "q_number"
        arguments = children(n) if is_deformed else (n, Number(1))
        return _Part(Call("factorial", tuple(arguments), n.at), opening=_part(base).opening)

    def pochhammer(self, bracket: Token, a: Any, _: Any, q: Any, _close: Any, n: Expr) -> Expr:
        return Call("pochhammer", (n, _alone(a), _alone(q)), bracket.at)

    def binomial(self, name: Token, *items: Any) -> Expr:
        q = items[6] if len(items) > 6 else Number(1)
        return Call("binomial", (_alone(items[1]), _alone(items[4]), q), name.at)

    def choose(self, brace: Token, n: Any, _: Any, k: Any, _close: Any, *q: Expr) -> Expr:
        return Call("binomial", (_alone(n), _alone(k), *(q or [Number(1)])), brace.at)

    def over(self, brace: Token, top: Any, _: Any, bottom: Any, _close: Any) -> _Part:
        return _typeset_fraction(top, bottom, brace.at)

    def fraction(self, *items: Any) -> _Part:
        return _typeset_fraction(items[2], items[5], items[0].at)

    def trace(self, name: Token, inner: Any) -> Expr:
        return Bracket("trace", _alone(inner), name.at)

    def bracket(self, *items: Any) -> Expr:
        bra, ket = items[0], items[-1]
        if (bra.value is None) != (ket.value is None):
            raise _Refusal("the brackets are <m|a|n> and <W|a|V>; they do not mix", ket.at)
        inner = _alone(items[1]) if len(items) == 3 else Identity(bra.at)
        if bra.value is None:
            return Bracket("boundary", inner, bra.at)
        return Bracket("vacuum", inner, bra.at, (bra.value, ket.value))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def _unexpected(tokens: list[Token], index: int, text: str) -> ParseError:
    """The error for a token, or the end of the text, that the grammar cannot take."""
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
    """The sides of `a = b = …`; a single one if there is no equals sign."""
    if not isinstance(text, str):
        raise InputError(f"an expression must be text, not {type(text).__name__}")
    tokens = tokenize(text, scope)
    if not tokens:
        raise InputError("the expression is empty")
    parser: Any = _parser().parse_interactive("")
    try:
        for token in tokens:
            parser.feed_token(token)
        sides: list[Expr] = parser.feed_eof()
    except UnexpectedToken as error:
        index = next((n for n, token in enumerate(tokens) if token is error.token), len(tokens))
        raise _unexpected(tokens, index, text) from None
    except _Refusal as refusal:
        raise ParseError(refusal.args[0], text, refusal.args[1]) from None
    return sides


def only_side(sides: list[Expr], text: str) -> Expr:
    if len(sides) > 1:
        raise ParseError("this is an equation, not an expression; use prove", text, text.find("="))
    return sides[0]
