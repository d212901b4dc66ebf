"""What the lexer hands to the grammar."""

from typing import NamedTuple

from tasep_algebra.algebra.notation.syntax import Expr

OPENING = {"OPEN", "LSQB", "LBRACE", "LCURLY", "BRA"}
CLOSING = {"CLOSE", "RSQB", "RBRACE", "RCURLY", "KET"}
STARTS_OPERAND = OPENING | {"ATOM", "FRAC", "BINOM", "TRACE", "TENSOR"}
ENDS_OPERAND = CLOSING | {"ATOM", "BANG"}
TOKEN_STEPS = 38  # to read a token, and later to parse it


class Token(NamedTuple):
    """One unit of an expression, such as a name, a number or a sign, with its offset in the text.

    Lark takes these in place of its own tokens, of which it reads only the `type`.
    """

    type: str  # a terminal of the grammar, or layout that `tokenize` drops
    at: int
    value: Expr | str | int | None = None
    clashes: frozenset[str] = frozenset()  # what may not follow it; see `parser._Part`
