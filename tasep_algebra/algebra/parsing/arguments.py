"""Tell X_1(x), a matrix at an argument, from a matrix times a bracket."""

from collections.abc import Sequence

from tasep_algebra.algebra.notation.syntax import Letter, Matrix
from tasep_algebra.algebra.parsing.names import NameReader
from tasep_algebra.algebra.parsing.tokens import CLOSING, OPENING, Token

_TAKING_BRACES = ("FRAC", "BINOM", "TRACE", "CARET", "UNDER")


def _closers(tokens: Sequence[Token]) -> dict[int, int]:
    """Map the position of each opening bracket among the tokens to that of its closing bracket."""
    found, waiting = {}, []
    for place, token in enumerate(tokens):
        if token.type in OPENING:
            waiting.append(place)
        elif token.type in CLOSING and waiting:
            found[waiting.pop()] = place
    return found


def with_arguments(tokens: list[Token], reader: NameReader) -> list[Token]:
    """Return the tokens, with a mark on each matrix that is followed by a scalar in parentheses, as
    in X_1(x).

    The scalar is the matrix's argument only if there is a spectral parameter. Otherwise it is a
    factor.
    """
    matrices = [n for n, token in enumerate(tokens) if isinstance(token.value, Matrix)]
    closers, dropped = _closers(tokens) if matrices else {}, set()
    openers = {close: start for start, close in closers.items()}

    def type_at(place: int) -> str:
        return tokens[place].type if 0 <= place < len(tokens) else ""

    def holds_a_scalar(start: int) -> bool:
        """Return whether the token at `start` opens parentheses that hold only a scalar."""
        if start not in closers or tokens[start].value != "(":
            return False
        skipped = 0  # the end of a trace or a bracket, whose letters make no matrix
        for place in range(start + 1, closers[start]):
            kind, value = tokens[place].type, tokens[place].value
            if kind in ("TRACE", "BRA"):
                skipped = max(skipped, closers.get(place + (kind == "TRACE"), 0))
            if place > skipped and (
                isinstance(value, Letter | Matrix) or kind in ("OTIMES", "TENSOR")
            ):
                return False
        return type_at(closers[start] + 1) != "UNDER"  # as in (a;q)_n

    def is_a_group(start: int) -> bool:
        r"""Return whether braces open here that only group, unlike the braces of \frac or a
        power.
        """
        if type_at(start) != "LBRACE":
            return False
        before = openers.get(start - 1, start) - 1  # what a first part in braces follows
        return type_at(start - 1) not in _TAKING_BRACES and type_at(before) not in ("FRAC", "BINOM")

    for place in matrices:
        token, first, last = tokens[place], place, place
        assert isinstance(token.value, Matrix)
        # Braces do not show, and SymPy's LaTeX puts them round the matrix or the parentheses.
        while closers.get(first - 1) == last + 1 and is_a_group(first - 1):
            first, last = first - 1, last + 1
        start = last + 1
        while type_at(start) == "LBRACE" and closers.get(start) == closers.get(start + 1, -2) + 1:
            start += 1
        if not holds_a_scalar(start):
            continue
        if reader.scope.is_spectral:
            tokens[place] = token._replace(type="CALLED")
            for brace in (*range(first, place), *range(last + 1, start)):
                dropped |= {brace, closers[brace]}
        elif token.value.kind == "X" and reader.source[tokens[start].at - 1] != " ":
            tokens[place] = token._replace(value=token.value._replace(seems_called=True))
    return [token for place, token in enumerate(tokens) if place not in dropped]
