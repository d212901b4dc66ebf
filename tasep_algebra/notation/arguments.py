"""Tell X_1(x), a matrix at an argument, from a matrix times a bracket."""

from collections.abc import Sequence

from tasep_algebra.notation.names import NameReader
from tasep_algebra.notation.syntax import Letter, Matrix
from tasep_algebra.notation.tokens import CLOSING, OPENING, Token


def _closers(tokens: Sequence[Token]) -> dict[int, int]:
    """The place of the bracket that closes each opening one."""
    found, waiting = {}, []
    for place, token in enumerate(tokens):
        if token.type in OPENING:
            waiting.append(place)
        elif token.type in CLOSING and waiting:
            found[waiting.pop()] = place
    return found


def with_arguments(tokens: list[Token], reader: NameReader) -> list[Token]:
    """Mark each matrix that a scalar in parentheses follows. Only with a spectral parameter is that
    its argument.
    """
    matrices = [n for n, token in enumerate(tokens) if isinstance(token.value, Matrix)]
    closers, dropped = _closers(tokens) if matrices else {}, set()

    def type_at(place: int) -> str:
        return tokens[place].type if place < len(tokens) else ""

    def holds_a_scalar(start: int) -> bool:
        if start not in closers or tokens[start].value != "(":
            return False
        skipped = 0  # the end of a trace or a bracket, whose letters make no matrix
        for place in range(start + 1, closers[start]):
            kind, _, value = tokens[place]
            if kind in ("TRACE", "BRA"):
                skipped = max(skipped, closers.get(place + (kind == "TRACE"), 0))
            if place > skipped and (
                isinstance(value, Letter | Matrix) or kind in ("OTIMES", "TENSOR")
            ):
                return False
        return type_at(closers[start] + 1) != "UNDER"  # as in (a;q)_n

    for place in matrices:
        token, start = tokens[place], place + 1
        assert isinstance(token.value, Matrix)
        if not reader.scope.is_spectral:
            is_adjacent = holds_a_scalar(start) and reader.source[tokens[start].at - 1] != " "
            if is_adjacent and token.value.kind == "X":
                tokens[place] = token._replace(value=token.value._replace(seems_called=True))
            continue
        if type_at(start) == "CARET":
            after = closers.get(start + 1, start + 1) + 1
            if holds_a_scalar(after):
                cause = "this has two readings, an argument and a factor; write X_1(x)^2, or use *"
                reader.fail(cause, tokens[after].at)
        # SymPy's LaTeX puts braces round the parentheses.
        is_braced = (
            type_at(start) == "LBRACE" and closers.get(start) == closers.get(start + 1, -2) + 1
        )
        if holds_a_scalar(start + is_braced):
            tokens[place] = token._replace(type="CALLED")
            dropped |= {start, closers[start]} if is_braced else set()
    return [token for place, token in enumerate(tokens) if place not in dropped]
