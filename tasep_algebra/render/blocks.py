"""What a document is made of, whatever it is later set as."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.notation.syntax import Expr


class Equation(NamedTuple):
    left: Expr
    right: Expr


class Raw(NamedTuple):
    """Mathematics that is not an expression, such as 0 < K < J."""

    text: str
    latex: str


# A str is always text, and is escaped wherever it goes.
Inline: TypeAlias = Sequence[str | Expr | Equation | Raw]


class Line(NamedTuple):
    """left = right. With no left side it continues the line before, or stands alone if first."""

    left: Expr | None
    right: Expr
    reason: Inline = ()


class Heading(NamedTuple):
    parts: Inline


class Paragraph(NamedTuple):
    parts: Inline


class Display(NamedTuple):
    lines: Sequence[Line]


class Statement(NamedTuple):
    """Displayed mathematics about general indices, which is not a computation."""

    rows: Sequence[Raw]
    columns: int = 1


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Coefficient]]


Block: TypeAlias = Heading | Paragraph | Display | Statement | Table


def say(*parts: str | Expr | Equation | Raw) -> Paragraph:
    return Paragraph(parts)


def listed(items: Sequence[Expr | Equation | Raw | str]) -> list[str | Expr | Equation | Raw]:
    """The items with commas between them."""
    return [part for item in items for part in (", ", item)][1:]


def chain(start: Expr, steps: Sequence[Line]) -> Display:
    """start = … = …, from lines that have no left side."""
    if not steps:
        return Display([Line(None, start)])
    return Display([steps[0]._replace(left=start), *steps[1:]])
