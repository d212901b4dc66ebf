"""Split text, LaTeX or a mixture of the two into tokens, resolving names as it goes."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, NoReturn

from tasep_algebra.algebra.coefficients import integer_from_text
from tasep_algebra.errors import ParseError, quoted, suggestion
from tasep_algebra.limits import require, spend, stack_room
from tasep_algebra.notation import latex_input
from tasep_algebra.notation.names import NameReader
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.spelling import FROM_SCRIPT, GREEK, SUPERSCRIPTS, plain_characters
from tasep_algebra.notation.syntax import Expr, Identity, Number, Sum


class Token(NamedTuple):
    kind: str  # a terminal of the grammar, or layout that `tokenize` drops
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

_PIECE = re.compile(
    r"(?P<fraction>[0-9]⁄[0-9])"  # what `simplify` makes of \frac12
    r"|(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
    rf"|(?P<raised>[{SUPERSCRIPTS}]+)"
    r"|<\s*(?P<bra>[0W])\s*\|"
    r"|(?:\||(?<=\|))\s*(?P<ket>[0V])\s*>"
    r"|(?P<space>[^\S\n]+)"
    r"|(?P<operator>==|\*\*|[-+*/@,()\[\]{}=^.;&\n])"
    r"|(?P<command>\\(?:[A-Za-z]+|.?))",
    re.DOTALL,
)


class _Scanner:
    def __init__(self, source: str, scope: Scope) -> None:
        self.source = source
        self.text = latex_input.simplify(plain_characters(source))
        self.names = NameReader(self.text, source, scope)

    def fail(self, cause: str, at: int) -> NoReturn:
        raise ParseError(cause, self.source, at)

    def scan(self) -> Iterator[Token]:
        text, at = self.text, 0
        while at < len(text):
            spend(8)
            if self.names.starts_at(at):
                found, at = self.names.read(at)
                for start, meaning in found:
                    is_function = isinstance(meaning, str)
                    yield Token(str(meaning) if is_function else "ATOM", start, meaning)
                continue
            match = _PIECE.match(text, at)
            if match is None:
                yield self._other(at)
                at += 1
                continue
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
    scanner = _Scanner(source, scope)
    tokens = []
    depth = deepest = 0
    for token in scanner.scan():
        depth += (token.kind in OPENING) - (token.kind in CLOSING)
        if depth > deepest:
            require("nesting", deepest := depth)
        tokens.append(token)
    stack_room.widen(deepest)
    tokens = _join_rows(tokens, scanner)
    _refuse_run_on_numbers(tokens, scanner)
    return tokens


def _join_rows(tokens: list[Token], scanner: _Scanner) -> list[Token]:
    """Join the rows of a display, unless they could be separate equations."""
    rows: list[tuple[Token | None, list[Token]]] = [(None, [])]
    for token in tokens:
        if token.kind in ("BREAK", "GAP", "WRAP"):
            rows.append((token, []))
        else:
            rows[-1][1].append(token)
    joined: list[Token] = []
    last_equals = max((token.at for token in tokens if token.kind == "EQUALS"), default=-1)
    after_equals = False
    for gap, row in rows:
        content = [token for token in row if token.kind != "COLUMN"]
        if not content:
            continue
        if content[0].kind == "EQUALS":
            _drop_punctuation(joined)
        elif gap and joined and joined[-1].kind in _ENDS_OPERAND:
            if content[0].kind in _STARTS_OPERAND:
                unclear = gap.kind == "BREAK" or (after_equals and gap.at < last_equals)
            else:
                signed = gap.kind != "WRAP" and row[0].kind in ("PLUS", "MINUS")
                unclear = signed and after_equals and any(t.kind == "EQUALS" for t in row)
            if unclear:
                scanner.fail(
                    "this has two readings, a new formula and the last one continued; give one "
                    "at a time, or join the lines",
                    content[0].at,
                )
        after_equals = after_equals or any(token.kind == "EQUALS" for token in content)
        joined += content
    _drop_punctuation(joined)
    for token in joined:
        if token.kind == "STOP":
            scanner.fail(f"unexpected '{token.value}'; a product is written D*E or D E", token.at)
    return joined


def _drop_punctuation(tokens: list[Token]) -> None:
    # Three dots would stand for terms that were left out.
    if tokens and tokens[-1].kind in ("STOP", "COMMA"):
        tokens.pop()


def _refuse_run_on_numbers(tokens: list[Token], scanner: _Scanner) -> None:
    for index, token in enumerate(tokens):
        following = tokens[index + 1] if index + 1 < len(tokens) else token
        if token.kind in ("TRACE", "TENSOR") and following.kind not in OPENING:
            scanner.fail("this has two readings, Tr(a) b and Tr(a b); add brackets", token.at)
        if token.kind == "FRAC" and following.kind not in OPENING:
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
            "NUMBER" if isinstance(t.value, Number) else t.kind
            for t in tokens[index + 1 : index + 8]
        ]
        is_exponent = index > 0 and tokens[index - 1].kind == "CARET"
        if not is_exponent and (ahead[:3] == _BRACED or ahead == ["FRAC", *_BRACED, *_BRACED]):
            scanner.fail(
                "this has two readings, one number (such as two and a half) and a product; put "
                "+ or * between the parts",
                following.at,
            )
