"""What a document is made of, whatever it is later set as."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.algebra.rewriting.algebra import Algebra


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


class Ragged(Paragraph):
    """A paragraph of a user's names, which may be too long for lines of equal length."""


class Display(NamedTuple):
    lines: Sequence[Line]


class Statement(NamedTuple):
    """Displayed mathematics about general indices, which is not a computation."""

    rows: Sequence[Raw]
    columns: int = 1


class Cases(NamedTuple):
    """A symbol's values, each with its conditions. The last row may have none."""

    symbol: Raw
    rows: Sequence[tuple[Expr, Sequence[Raw]]]


class Definitions(NamedTuple):
    """Displayed cases, side by side where they fit."""

    symbols: Sequence[Cases]


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str | Quantity]]


class Opening(NamedTuple):
    """The process that a derivation is about. Those that follow it need not state it again."""

    blocks: Sequence["Block"]


Plain: TypeAlias = Heading | Paragraph | Display | Statement | Definitions | Table
Block: TypeAlias = Plain | Opening


def unfolded(blocks: Sequence[Block]) -> Iterator[Plain]:
    """With each opening as its blocks, unless it repeats the one before."""
    stated = None
    for block in blocks:
        if not isinstance(block, Opening):
            yield block
        elif block != stated:
            stated = block
            yield from unfolded(block.blocks)


def condition(alternatives: Sequence[Raw]) -> Inline:
    """The words beside a value of `Cases`."""
    parts = [part for alternative in alternatives for part in (" or ", alternative)]
    return ["if ", *parts[1:]] if parts else ["otherwise"]


def say(*parts: str | Expr | Equation | Raw) -> Paragraph:
    return Paragraph(parts)


def letters_of(algebra: Algebra) -> set[str]:
    """The user's names without their subscripts, which a statement's own symbols must avoid."""
    names = filter(is_written, (*algebra.generators, *algebra.parameters))
    return {split_name(name)[0] for name in names}


def primed(raw: Raw, taken: Collection[str]) -> Raw:
    """A statement's own symbols, with a prime on each whose letter the user has taken."""

    def marked(source: str, latex: bool) -> str:
        def mark(match: re.Match[str]) -> str:
            if match[0] not in taken:
                return match[0]
            braced = latex or source.endswith("_", 0, match.start())
            return f"{{{match[0]}'}}" if braced else f"{match[0]}'"

        return re.sub(r"\\[A-Za-z]+|[JKMNPRSTZacijkprst](?!')", mark, source)

    return Raw(marked(raw.text, False), marked(raw.latex, True))


def with_primes(blocks: Sequence[Block], taken: Collection[str]) -> Iterator[Block]:
    """Blocks whose raw mathematics is all their own, as `primed` marks it."""
    for block in blocks:
        if isinstance(block, Statement):
            block = block._replace(rows=[primed(row, taken) for row in block.rows])
        elif isinstance(block, Paragraph):
            block = say(*(primed(p, taken) if isinstance(p, Raw) else p for p in block.parts))
        yield block


def listed(items: Sequence[Expr | Equation | Raw | str]) -> list[str | Expr | Equation | Raw]:
    """The items with commas between them."""
    return [part for item in items for part in (", ", item)][1:]


def chain(start: Expr, steps: Sequence[Line]) -> Display:
    """start = … = …, from lines that have no left side."""
    if not steps:
        return Display([Line(None, start)])
    return Display([steps[0]._replace(left=start), *steps[1:]])
