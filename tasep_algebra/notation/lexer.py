"""Split text, LaTeX or a mixture of the two into tokens, resolving names as it goes."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tasep_algebra.algebra.coefficients import integer_from_text
from tasep_algebra.errors import quoted, suggestion
from tasep_algebra.limits import require, spend, stack_room
from tasep_algebra.notation import latex_input
from tasep_algebra.notation.names import NameReader
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.spelling import FROM_SCRIPT, GREEK, SUPERSCRIPTS, plain_characters
from tasep_algebra.notation.syntax import Expr, Identity, Number, Sum


class Token(NamedTuple):
    """Lark takes these in place of its own tokens, of which it reads only the `type`."""

    type: str  # a terminal of the grammar, or layout that `tokenize` drops
    at: int
    value: Expr | str | None = None


_OPERATORS = {
    **dict.fromkeys(("=", "=="), "EQUALS"),
    **dict.fromkeys(("^", "**"), "CARET"),
    **dict(zip("+-*/@,", ("PLUS", "MINUS", "TIMES", "SLASH", "OTIMES", "COMMA"), strict=True)),
    **dict(zip("()[]{}", ("OPEN", "CLOSE", "LSQB", "RSQB", "LBRACE", "RBRACE"), strict=True)),
    **dict.fromkeys(".;", "STOP"),
    "&": "COLUMN",
}
OPENING = {"OPEN", "LSQB", "LBRACE", "LCURLY", "BRA"}
CLOSING = {"CLOSE", "RSQB", "RBRACE", "RCURLY", "KET"}
_STARTS_OPERAND = OPENING | {"ATOM", "FRAC", "TRACE", "TENSOR"}
_ENDS_OPERAND = CLOSING | {"ATOM"}
_BRACED = ["LBRACE", "NUMBER", "RBRACE"]
_TOKEN_STEPS = 38  # to read a token, and later to parse it

_PIECE = re.compile(
    r"(?P<fraction>[0-9]⁄[0-9])"  # what `simplify` makes of \frac12
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
    rf"|(?P<raised>[{SUPERSCRIPTS}]+)"
    r"|<\s*(?P<bra>[0W])\s*\|"
    r"|(?:\||(?<=\|))\s*(?P<ket>[0V])\s*>"
    r"|(?P<space>[^\S\n]+)"
    r"|(?P<operator>==|\*\*|[-+*/@,()\[\]{}=^.;&\n])"
    r"|(?P<command>\\(?:[A-Za-z]+|.?))|(?P<other>.)",
    re.DOTALL,
)


class _Scanner(NameReader):
    """Reads what lies between the names, too."""

    def scan(self) -> Iterator[Token]:
        text, at = self.text, 0
        while at < len(text):
            if self.starts_at(at):
                found, at = self.read(at)
                for start, meaning in found:
                    yield Token(meaning if isinstance(meaning, str) else "ATOM", start, meaning)
                continue
            match = _PIECE.match(text, at)
            assert match is not None
            piece = match[match.lastgroup or 0]
            if match.lastgroup == "number":
                yield Token("ATOM", at, self._number(piece, at))
            elif match.lastgroup == "fraction":
                yield self._fraction(piece, at)
            elif piece == "\n":
                # LaTeX source may wrap anywhere, so there a new line says less.
                yield Token("WRAP" if "\\" in self.source else "BREAK", at)
            elif match.lastgroup == "raised":
                yield from (Token("CARET", at), Token("ATOM", at, self._raised(piece, at)))
            elif match.lastgroup in ("bra", "ket"):
                kind = "vacuum" if piece == "0" else "boundary"
                yield Token(match.lastgroup.upper(), at, kind)
            elif match.lastgroup == "operator":
                yield Token(_OPERATORS[piece], at, piece)
            elif match.lastgroup == "command":
                yield self._command(piece, at)
            elif match.lastgroup == "other":
                yield self._other(at)
            at = match.end()

    def _number(self, digits: str, at: int) -> Number:
        whole, _, decimals = digits.partition(".")
        if decimals and not whole and self.text[:at][-1:].isalnum():
            self.fail("this has two readings, a decimal and a product; write 0.5 or use *", at)
        if re.match(r"e[-+]?[0-9]", self.text[at + len(digits) : at + len(digits) + 3]):
            self.fail(
                "this has two readings, a power of ten and a letter e; write 1*10^-3, or 1 e - 3",
                at,
            )
        value = integer_from_text(whole + decimals)
        return Number(Fraction(value, 10 ** len(decimals)) if decimals else value, at)

    def _fraction(self, piece: str, at: int) -> Token:
        top, bottom = map(int, piece.split("⁄"))
        if not bottom:
            self.fail("division by zero", at)
        return Token("ATOM", at, Number(Fraction(top, bottom), at))

    def _raised(self, piece: str, at: int) -> Expr:
        match = re.fullmatch(r"(-?)([0-9]+)", piece.translate(FROM_SCRIPT))
        if match is None:
            self.fail(f"the superscript {quoted(piece)} is not a whole number", at)
        number = Number(integer_from_text(match[2]), at)
        return Sum(((-1, number),), at) if match[1] else number

    def _command(self, command: str, at: int) -> Token:
        if command not in latex_input.TOKENS:
            known = [*latex_input.TOKENS, *("\\" + name for name in GREEK), r"\hat", r"\otimes"]
            advice = suggestion(command, known, list_them=False)
            self.fail(f"unknown LaTeX command {quoted(command)}{advice}", at)
        return Token(latex_input.TOKENS[command], at)

    def _other(self, at: int) -> Token:
        character = self.text[at]
        if character == "𝟙":
            if at and self.text[at - 1] == character:
                self.fail("this has two readings, eleven and the identity twice", at)
            return Token("ATOM", at, Identity(at))
        if unicodedata.decomposition(character).startswith("<fraction>") and character != "⅟":
            return self._fraction(unicodedata.normalize("NFKC", character), at)
        advice = "; the brackets are <0|a|0> and <W|a|V>" if character in "<|>" else ""
        self.fail(f"unexpected character {quoted(self.source[at])}{advice}", at)


def tokenize(source: str, scope: Scope) -> list[Token]:
    """The tokens of the grammar, without layout and final punctuation."""
    require("bytes", len(source))
    scanner = _Scanner(latex_input.simplify(plain_characters(source)), source, scope)
    tokens = []
    depth = deepest = 0
    for token in scanner.scan():
        spend(_TOKEN_STEPS)
        depth += (token.type in OPENING) - (token.type in CLOSING)
        if depth > deepest:
            require("nesting", deepest := depth)
        tokens.append(token)
    stack_room.widen(deepest)
    tokens = _join_rows(tokens, scanner)
    _refuse_run_on_numbers(tokens, scanner)
    return tokens


def _join_rows(tokens: list[Token], scanner: _Scanner) -> list[Token]:
    """Join the rows of a display, unless they could be separate equations."""
    gaps = [n for n, token in enumerate(tokens) if token.type in ("BREAK", "GAP", "WRAP")]
    joined: list[Token] = []
    last_equals = max((token.at for token in tokens if token.type == "EQUALS"), default=-1)
    after_equals = False
    for start, end in pairwise([-1, *gaps, len(tokens)]):
        row = tokens[start + 1 : end]
        content = [token for token in row if token.type != "COLUMN"]
        if not content:
            continue
        if content[0].type == "EQUALS":
            _drop_punctuation(joined)
        elif joined and joined[-1].type in _ENDS_OPERAND:
            gap = tokens[start]
            if content[0].type in _STARTS_OPERAND:
                unclear = gap.type == "BREAK" or (after_equals and gap.at < last_equals)
            else:
                signed = gap.type != "WRAP" and row[0].type in ("PLUS", "MINUS")
                unclear = signed and after_equals and any(t.type == "EQUALS" for t in row)
            if unclear:
                scanner.fail(
                    "this has two readings, a new formula and the last one continued; give one "
                    "at a time, or join the lines",
                    content[0].at,
                )
        after_equals = after_equals or any(token.type == "EQUALS" for token in content)
        joined += content
    _drop_punctuation(joined)
    for token in joined:
        if token.type == "STOP":
            scanner.fail(f"unexpected '{token.value}'; a product is written D*E or D E", token.at)
    return joined


def _drop_punctuation(tokens: list[Token]) -> None:
    # Three dots would stand for terms that were left out.
    if tokens and tokens[-1].type in ("STOP", "COMMA"):
        tokens.pop()


def _refuse_run_on_numbers(tokens: list[Token], scanner: _Scanner) -> None:
    for index, (token, following) in enumerate(pairwise(tokens + tokens[-1:])):
        if token.type in ("TRACE", "TENSOR") and following.type not in OPENING:
            scanner.fail("this has two readings, Tr(a) b and Tr(a b); add brackets", token.at)
        if token.type == "FRAC" and following.type not in OPENING:
            scanner.fail(r"\frac needs its parts in braces, as in \frac{1}{2}", token.at)
        if following is token or not isinstance(token.value, Number):
            continue
        if isinstance(following.value, Number):
            scanner.fail(
                "two numbers in a row have two readings, one number and a product; close the gap "
                "or put * between them",
                following.at,
            )
        ahead = [
            "NUMBER" if isinstance(t.value, Number) else t.type
            for t in tokens[index + 1 : index + 8]
        ]
        is_exponent = index > 0 and tokens[index - 1].type == "CARET"
        if not is_exponent and (ahead[:3] == _BRACED or ahead == ["FRAC", *_BRACED, *_BRACED]):
            scanner.fail(
                "this has two readings, one number (such as two and a half) and a product; put "
                "+ or * between the parts",
                following.at,
            )
