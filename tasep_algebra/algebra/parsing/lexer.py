"""Split text, LaTeX or a mixture of the two into tokens, resolving names as it goes."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from tasep_algebra.algebra.notation.spelling import (
    FROM_SCRIPT,
    GREEK,
    SUPERSCRIPTS,
    plain_characters,
)
from tasep_algebra.algebra.notation.syntax import Expr, Identity, Number, Sum
from tasep_algebra.algebra.parsing import latex_input
from tasep_algebra.algebra.parsing.arguments import with_arguments
from tasep_algebra.algebra.parsing.bra_kets import with_lone_vectors
from tasep_algebra.algebra.parsing.indexed import SeriesReader
from tasep_algebra.algebra.parsing.names import HATS_ARE_FOR_MATRICES
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.tokens import (
    CLOSING,
    ENDS_OPERAND,
    OPENING,
    STARTS_OPERAND,
    Token,
)
from tasep_algebra.algebra.scalars.coefficients import integer_from_text
from tasep_algebra.support.errors import quoted, suggestion
from tasep_algebra.support.limits import require, stack_room

_OPERATORS = {
    **dict.fromkeys(("=", "=="), "EQUALS"),
    **dict.fromkeys(("^", "**"), "CARET"),
    **dict(zip("+-*/@,", ("PLUS", "MINUS", "TIMES", "SLASH", "OTIMES", "COMMA"), strict=True)),
    **dict(zip("()[]{}", ("OPEN", "CLOSE", "LSQB", "RSQB", "LBRACE", "RBRACE"), strict=True)),
    **dict.fromkeys(".;", "STOP"),
    "&": "COLUMN",
    "_": "UNDER",
    "!": "BANG",
}

_PIECE = re.compile(
    r"(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
    rf"|(?P<raised>[{SUPERSCRIPTS}]+)"
    r"|<(?:\s*<)?\s*(?P<bra>[^|<>\s][^|<>]{0,30})\|"
    r"|\|\s*(?P<ket>[^|<>\s][^|<>]{0,30})>(?:\s*>)?"
    r"|(?P<series>[∑∏])"
    r"|(?P<space>[^\S\n]+)"
    r"|(?P<operator>==|\*\*|[-+*/@,()\[\]{}=^.;&_!\n])"
    r"|(?P<command>\\(?:[A-Za-z]+|.?))|(?P<other>.)",
    re.DOTALL,
)
_NEXT_DIGIT = re.compile(r"\s*\.?([0-9])")
_SHARING_A_BAR = re.compile(r"(?<=\|)\s*(?P<ket>\w+)\s*>(?:\s*>)?")  # as in <W|V>


class _Scanner(SeriesReader):
    """The lexer for one expression, which reads its numbers, operators and brackets besides
    names.
    """

    def __init__(self, source: str, scope: Scope) -> None:
        plain = plain_characters(source)
        super().__init__(latex_input.simplify(plain), source, scope)
        self._unbraced_parts = latex_input.parts_without_braces(plain, self.text)

    def scan(self, at: int = 0) -> Iterator[Token]:
        """Yield the tokens of the text from the offset `at` on, with sums and products written out
        where their limits are numbers.
        """
        text = self.text
        while at < len(text):
            if at in self._unbraced_parts:
                yield from self._in_braces(at)
                at = self._unbraced_parts[at]
                continue
            ket = _SHARING_A_BAR.match(text, at)
            if self.starts_at(at) and not ket:
                found, at = self.read(at)
                for start, meaning in found:
                    if isinstance(meaning, str):
                        yield Token(meaning, start, meaning)
                    else:
                        yield Token("ATOM", start, meaning, self.clashes(meaning))
                continue
            match = ket or _PIECE.match(text, at)
            assert match is not None
            piece = match[match.lastgroup or 0]
            if match.lastgroup == "series":
                tokens, at = self._series(piece, at)
                yield from tokens
                continue
            if text.startswith(("!=", "!!"), at):
                self.fail("this has two readings; for a factorial, put a space after the !", at)
            if match.lastgroup == "number":
                yield Token("ATOM", at, self._number(piece, at))
            elif piece == "\n":
                # LaTeX source may wrap anywhere, so there a new line says less.
                yield Token("WRAP" if "\\" in self.source else "BREAK", at)
            elif match.lastgroup == "raised":
                yield from (Token("CARET", at), Token("ATOM", at, self._raised(piece, at)))
            elif match.lastgroup in ("bra", "ket"):
                yield self._vector(match.lastgroup, piece.strip(), at)
            elif match.lastgroup == "operator":
                yield Token(_OPERATORS[piece], at, piece)
            elif match.lastgroup == "command":
                yield self._command(piece, at)
            elif match.lastgroup == "other":
                yield self._other(at)
            at = match.end()
            if match.lastgroup == "space":  # a part such as \mathrm{q} starts with a blank
                at = min(self._unbraced_parts.keys() & range(match.start(), at), default=at)

    def _in_braces(self, start: int) -> list[Token]:
        r"""Return the tokens of an argument of \frac or \binom, with its omitted braces put in."""
        end = self._unbraced_parts.pop(start)
        try:
            tokens = self._tokens_between(start, end)
        finally:
            self._unbraced_parts[start] = end  # the term of a sum is read again
        digit = _NEXT_DIGIT.match(self.text, end)
        if self.text[start].isdigit() and digit and digit.start(1) not in self._unbraced_parts:
            self.fail(
                "this has two readings, since LaTeX takes only one digit without braces; write "
                r"the parts as in \frac{1}{23}",
                digit.start(1),
            )
        return [Token("LBRACE", start, "{"), *tokens, Token("RBRACE", end - 1, "}")]

    def _vector(self, side: str, label: str, at: int) -> Token:
        """Return the token for a bra or a ket. Its value is the n of |n⟩, or None for ⟨W| and
        |V⟩.
        """
        index = self.whole_number(label, at)
        if re.match(r"\\[BbKk][a-z]{2}\s*[0-9]{2}", self.source[at : at + 20]):
            self.fail(r"this has two readings, one digit and all; write \ket{10}", at)
        if label != {"bra": "W", "ket": "V"}[side] and (index is None or index < 0):
            self.fail("the brackets are <m|a|n>, with whole numbers m and n, and <W|a|V>", at)
        return Token(side.upper(), at, index)

    def _number(self, digits: str, at: int) -> Number:
        """Read an integer or a decimal as an exact number. Ambiguous forms such as 1e-3 are
        refused.
        """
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
        """Return the token for a fraction that was typed as one character, such as ½."""
        top, bottom = map(int, piece.split("⁄"))
        if not bottom:
            self.fail("division by zero", at)
        return Token("ATOM", at, Number(Fraction(top, bottom), at))

    def _raised(self, piece: str, at: int) -> Expr:
        """Read an exponent in superscript digits, such as ² or ⁻¹."""
        match = re.fullmatch(r"(-?)([0-9]+)", piece.translate(FROM_SCRIPT))
        if match is None:
            self.fail(f"the superscript {quoted(piece)} is not a whole number", at)
        number = Number(integer_from_text(match[2]), at)
        return Sum(((-1, number),), at) if match[1] else number

    def _command(self, command: str, at: int) -> Token:
        r"""Return the token for a LaTeX command such as \frac, or raise an error if it is
        unsupported.
        """
        if command == r"\^":  # what `simplify` makes of every hat
            self.fail(f"{self.typed_at(at)} is misplaced; {HATS_ARE_FOR_MATRICES}", at)
        if command not in latex_input.TOKENS:
            known = [*latex_input.TOKENS, *("\\" + name for name in GREEK), r"\hat", r"\otimes"]
            # Only a slip of the fingers gets a suggestion: \int is no misspelling of \iota.
            same = [
                other for other in known if len(command) > 6 or sorted(other) == sorted(command)
            ]
            advice = suggestion(command, same, list_them=False)
            self.fail(f"the LaTeX command {quoted(command)} is unsupported{advice}", at)
        return Token(latex_input.TOKENS[command], at)

    def _other(self, at: int) -> Token:
        """Return the token for the character 𝟙 or a fraction such as ½, and refuse any other."""
        character = self.text[at]
        if character == "𝟙":
            if at and self.text[at - 1] == character:
                self.fail("this has two readings, eleven and the identity twice", at)
            return Token("ATOM", at, Identity(at))
        if unicodedata.decomposition(character).startswith("<fraction>") and character != "⅟":
            return self._fraction(unicodedata.normalize("NFKC", character), at)
        self.refuse_accent(at)
        advice = "; the brackets are <m|a|n> and <W|a|V>" if character in "<|>" else ""
        self.fail(f"unexpected character {self.typed_at(at)}{advice}", at)


def tokenize(source: str, scope: Scope) -> list[Token]:
    """Split an expression into the tokens of the grammar, without layout and final punctuation.
    `scope` says which names it may use.
    """
    require("bytes", len(source))
    scanner = _Scanner(source, scope)
    tokens = []
    depth = deepest = 0
    for token in with_lone_vectors(scanner.scan(), scanner):
        if depth and token.value == ";":
            token = token._replace(type="SEMICOLON")
        depth += (token.type in OPENING) - (token.type in CLOSING)
        if depth > deepest:
            require("nesting", deepest := depth)
        tokens.append(token)
    stack_room.widen(deepest)
    tokens = _join_rows(tokens, scanner)
    _refuse_run_on_numbers(tokens, scanner)
    return with_arguments(tokens, scanner) if scope.model else tokens


def _join_rows(tokens: list[Token], scanner: _Scanner) -> list[Token]:
    """Join the lines of a displayed formula, and refuse them if they could be separate
    equations.
    """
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
        elif joined and joined[-1].type in ENDS_OPERAND:
            gap = tokens[start]
            if content[0].type in STARTS_OPERAND:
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
    """Remove one full stop, semicolon or comma from the end of the tokens."""
    # Three dots would stand for terms that were left out.
    if tokens and tokens[-1].type in ("STOP", "COMMA"):
        tokens.pop()


def _refuse_run_on_numbers(tokens: list[Token], scanner: _Scanner) -> None:
    r"""Raise a ParseError for two numbers in a row, and for a Tr, \frac or \binom whose argument
    has no brackets.
    """
    for token, following in pairwise(tokens + tokens[-1:]):
        if token.type in ("TRACE", "TENSOR") and following.type not in OPENING:
            scanner.fail("this has two readings, Tr(a) b and Tr(a b); add brackets", token.at)
        if token.type in ("FRAC", "BINOM") and following.type != "LBRACE":
            typed = scanner.typed_at(token.at)
            scanner.fail(rf"{typed} needs its parts in braces, as in \frac{{1}}{{2}}", token.at)
        if following is token or not isinstance(token.value, Number):
            continue
        if isinstance(following.value, Number):
            scanner.fail(
                "two numbers in a row have two readings, one number and a product; close the gap "
                "or put * between them",
                following.at,
            )
