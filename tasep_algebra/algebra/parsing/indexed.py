"""Write out a finite sum or product, by reading its term once for each value of the index.

A sum or product that is empty, or whose limits hold a variable such as n, is read only once and
left to the grammar.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from tasep_algebra.algebra.notation.syntax import Number
from tasep_algebra.algebra.parsing.names import NameReader
from tasep_algebra.algebra.parsing.tokens import (
    CLOSING,
    ENDS_OPERAND,
    OPENING,
    STARTS_OPERAND,
    TOKEN_STEPS,
    Token,
)
from tasep_algebra.support.limits import require, spend

_BOUND = r"\s*(?:\{([^{}]*)\}|(\w))"
_RANGE = re.compile(rf"\s*_\s*\{{\s*([A-Za-z])\s*=([^{{}}]*)\}}\s*\^{_BOUND}")
_OUTER = re.compile(r"[^>]*>\s*<")
_KET_AHEAD = re.compile(r"[^<=]*>")
_SERIES_NESTING = 4  # levels of brackets that one sum counts as
_LAYOUT = ("BREAK", "GAP", "WRAP", "COLUMN")


def _for_the_grammar(head: str, parts: Iterable[list[Token]], at: int) -> list[Token]:
    """Return the tokens for a Σ or Π that is not written out.

    They are the sign with its index, and then the two limits and the term, each in brackets.
    """
    tokens = [Token("OPEN", at), Token("SERIES", at, head)]
    for part in parts:
        tokens += [Token("OPEN", at), *part, Token("CLOSE", at)]
    return [*tokens, Token("CLOSE", at)]


class SeriesReader(NameReader, ABC):
    r"""The part of the lexer that reads sums and products over an index, such as \sum_{k=1}^{4}."""

    @abstractmethod
    def scan(self, at: int = 0) -> Iterator[Token]:
        """Yield the tokens of the text from the offset `at` on."""

    def _series(self, sign: str, at: int) -> tuple[list[Token], int]:
        """Read the Σ or Π at an offset, and return its tokens and the offset after its term.

        If its limits are numbers, it is written out term by term, in brackets.
        """
        if not (match := _RANGE.match(self.text, at + 1)):
            self.fail(r"write the range as in \sum_{k=1}^{4}", at)
        if match[4] and re.match(r"[0-9]\.?[0-9]", self.text[match.start(4) : match.end() + 2]):
            self.fail(
                "this has two readings, since LaTeX raises only the first digit; put the bound in "
                "braces, as in ^{10}",
                match.start(4),
            )
        index = match[1]
        first, last = (self.whole_number(x, at) for x in (match[2], match[3] or match[4] or ""))
        if (first is None or last is None) and not self.scope.variable:
            self.fail("the bounds must be whole numbers, or sums of those and of outer indices", at)
        if not self.is_free(index):
            self.fail(f"the index {index} is already a name; choose another letter", match.start(1))
        require("nesting", _SERIES_NESTING * len(self.indices))
        if first is None or last is None:
            return self._symbolic_series(sign, match, at)
        tokens = [Token("OPEN", at)]
        for value in range(first, max(first, last) + 1):
            self.indices[index] = value
            term, end = self._term(match.end(), is_factor=sign == "∏")
            joint = [Token("PLUS" if sign == "∑" else "TIMES", at)] * (value > first)
            tokens += [*joint, Token("OPEN", at), *term, Token("CLOSE", at)]
        del self.indices[index]
        if last < first:
            one, zero = ([Token("ATOM", at, Number(limit, at))] for limit in (1, 0))
            return _for_the_grammar(sign + index, (one, zero, term), at), end
        return [*tokens, Token("CLOSE", at)], end

    def _symbolic_series(self, sign: str, match: re.Match[str], at: int) -> tuple[list[Token], int]:
        """Read a Σ or Π with symbolic limits, and return its tokens and the offset after its
        term.
        """
        limits = [self._tokens_between(*match.span(group)) for group in (2, 4 if match[4] else 3)]
        self.indices[match[1]] = None
        term, end = self._term(match.end(), is_factor=sign == "∏")
        del self.indices[match[1]]
        return _for_the_grammar(sign + match[1], (*limits, term), at), end

    def _tokens_between(self, start: int, end: int) -> list[Token]:
        """Return the tokens of text[start:end], such as a limit of a sum.

        What follows, as the E in ^nE, is hidden meanwhile.
        """
        whole, self.text = self.text, self.text[:end]
        try:
            return list(self.scan(start))
        finally:
            self.text = whole

    def _term(self, start: int, is_factor: bool) -> tuple[list[Token], int]:
        """Return the tokens of the term of a Σ or Π, and the offset at which the term ends.

        It runs to the next + or − outside brackets, or to a closing bracket, an equals sign or
        punctuation. `is_factor` says that it belongs to a Π; a last factor that could also stand
        after the Π then raises a ParseError.
        """
        tokens: list[Token] = []
        depth, end, last_factor, bras = 0, len(self.text), start, 0
        follows = False  # whether the previous token ends an operand
        # `parts_to_come` counts the arguments that a \frac or a \binom still awaits.
        parts_to_come, earlier_uses = 0, len(self.uses)
        for token in self.scan(start):
            spend(TOKEN_STEPS)
            if token.type in _LAYOUT:
                tokens.append(token)  # a new row may be a new formula, which is checked later
                continue
            if token.type in ("BRA", "KET"):
                # A ket with no bra in the term closes a bracket round it, unless it starts |m⟩⟨n|.
                is_outer = token.value is not None and _OUTER.match(self.text, token.at)
                bras += 1 if token.type == "BRA" else -1
                stops = not depth and bras < 0 and not is_outer
            else:
                closes = token.type in {*CLOSING, "EQUALS", "COMMA", "STOP"}
                is_sign = token.type in ("PLUS", "MINUS") and follows
                if is_sign and not depth and bras > 0 and _KET_AHEAD.match(self.text, token.at):
                    self.fail("this has two readings; put the sum's term in brackets", token.at)
                stops = not depth and (closes or is_sign)
                if not depth and token.type == "LBRACE" and parts_to_come:
                    parts_to_come -= 1
                elif not depth and token.type in {*STARTS_OPERAND, "TIMES", "OTIMES"}:
                    last_factor = token.at if follows else last_factor
                    parts_to_come = 2 if token.type in ("FRAC", "BINOM") else 0
                depth += (token.type in OPENING) - (token.type in CLOSING)
            if stops:
                end = token.at
                break
            tokens.append(token)
            follows = token.type in ENDS_OPERAND
        index = list(self.indices)[-1]
        has_tensor = any(token.type == "OTIMES" and token.at == last_factor for token in tokens)
        has_index = any(
            name == index and last_factor <= at < end for name, at in self.uses[earlier_uses:]
        )
        if is_factor and last_factor > start and (has_tensor or not has_index):
            self.fail(
                "this has two readings, in the product and after it; add brackets", last_factor
            )
        return tokens, end
