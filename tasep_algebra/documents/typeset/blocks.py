"""The blocks that make up a document, such as paragraphs, equations and tables, in any output
format.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.algebra.rewriting.algebra import Algebra


class Equation(NamedTuple):
    """An equation that stands inside a sentence."""

    left: Expr
    right: Expr


class Raw(NamedTuple):
    """Mathematics that is not an expression, such as 0 < K < J, spelt out both as plain text and as
    LaTeX.
    """

    text: str
    latex: str


# A str is always text, and is escaped wherever it goes.
Inline: TypeAlias = Sequence[str | Expr | Equation | Raw]


class Line(NamedTuple):
    """One displayed line, left = right, with the reason for it. A line with no left side continues
    the line before, or stands alone if it is the first.
    """

    left: Expr | None
    right: Expr
    reason: Inline = ()


class Heading(NamedTuple):
    """The heading of a section of a document, made of pieces of text and formulas."""

    parts: Inline


class Paragraph(NamedTuple):
    """A paragraph of a document, made of pieces of text and formulas."""

    parts: Inline


class Ragged(Paragraph):
    """A paragraph with a ragged right margin, for a user's names that may be too long to
    justify.
    """


class Display(NamedTuple):
    """A group of displayed equations, aligned at their equals signs."""

    lines: Sequence[Line]


class Statement(NamedTuple):
    """Displayed formulas that are only stated, not computed, such as a recursion or a list of
    moves. They are set in at most `columns` columns.
    """

    rows: Sequence[Raw]
    columns: int = 1


class Cases(NamedTuple):
    """The definition of a symbol by cases: its values, each with the conditions under which it is
    taken. The last row may have no condition, and then reads "otherwise".
    """

    symbol: Raw
    rows: Sequence[tuple[Expr, Sequence[Raw]]]


class Definitions(NamedTuple):
    """Several displayed definitions by cases, set side by side where they fit."""

    symbols: Sequence[Cases]


class Table(NamedTuple):
    """A table in a document: the names of its columns, and rows of text or numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Quantity]]


class Opening(NamedTuple):
    """The paragraphs and formulas that state the process at the start of a derivation. They are
    printed only once when several derivations about the same process follow each other.
    """

    blocks: Sequence["Block"]


Plain: TypeAlias = Heading | Paragraph | Display | Statement | Definitions | Table
Block: TypeAlias = Plain | Opening


def unfolded(blocks: Sequence[Block]) -> Iterator[Plain]:
    """Yield the parts of a document with each `Opening`, the passage that states the process,
    replaced by its contents, or dropped if it repeats the previous one.
    """
    stated = None
    for block in blocks:
        if not isinstance(block, Opening):
            yield block
        elif block != stated:
            stated = block
            yield from unfolded(block.blocks)


def condition(alternatives: Sequence[Raw]) -> Inline:
    """Return the words beside one value in a definition by cases: "if a or b", or "otherwise"."""
    parts = [part for alternative in alternatives for part in (" or ", alternative)]
    return ["if ", *parts[1:]] if parts else ["otherwise"]


def say(*parts: str | Expr | Equation | Raw) -> Paragraph:
    """Return a paragraph made of these pieces of text and formulas."""
    return Paragraph(parts)


def letters_of(algebra: Algebra) -> set[str]:
    """Return the names of an algebra's generators and parameters without their subscripts. The
    symbols that a document introduces must avoid these letters.
    """
    names = filter(is_written, (*algebra.generators, *algebra.parameters))
    return {split_name(name)[0] for name in names}


def primed(raw: Raw, taken: Collection[str]) -> Raw:
    """Return a formula of ours with a prime on each of its symbols whose letter the user's model
    has `taken`.
    """

    def marked(source: str, latex: bool) -> str:
        def mark(match: re.Match[str]) -> str:
            if match[0] not in taken:
                return match[0]
            braced = latex or source.endswith("_", 0, match.start())
            return f"{{{match[0]}'}}" if braced else f"{match[0]}'"

        return re.sub(r"\\[A-Za-z]+|[JKMNPRSTZacijkprst](?!')", mark, source)

    return Raw(marked(raw.text, False), marked(raw.latex, True))


def with_primes(blocks: Sequence[Block], taken: Collection[str]) -> Iterator[Block]:
    """Yield the parts of a document with a prime on each symbol whose letter the user's model has
    `taken`.

    Only `Raw` mathematics, which is spelt out as fixed text, is changed, and it must hold none of
    the user's own symbols.
    """
    for block in blocks:
        if isinstance(block, Statement):
            block = block._replace(rows=[primed(row, taken) for row in block.rows])
        elif isinstance(block, Paragraph):
            block = say(*(primed(p, taken) if isinstance(p, Raw) else p for p in block.parts))
        yield block


def listed(items: Sequence[Expr | Equation | Raw | str]) -> list[str | Expr | Equation | Raw]:
    """Return the items with commas between them, as pieces of a sentence."""
    return [part for item in items for part in (", ", item)][1:]


def chain(start: Expr, steps: Sequence[Line]) -> Display:
    """Return the display start = … = …, from steps that have no left side."""
    if not steps:
        return Display([Line(None, start)])
    return Display([steps[0]._replace(left=start), *steps[1:]])
