"""What the lexer hands to the grammar."""

from typing import NamedTuple

from tasep_algebra.notation.syntax import Expr

OPENING = {"OPEN", "LSQB", "LBRACE", "LCURLY", "BRA"}
CLOSING = {"CLOSE", "RSQB", "RBRACE", "RCURLY", "KET"}


class Token(NamedTuple):
    """Lark takes these in place of its own tokens, of which it reads only the `type`."""

    type: str  # a terminal of the grammar, or layout that `tokenize` drops
    at: int
    value: Expr | str | int | None = None
