"""Set blocks as plain text."""

import textwrap
from collections.abc import Callable, Sequence

from tasep_algebra.algebra.notation.formulas import Quantity, coefficient_formula
from tasep_algebra.algebra.notation.printer import to_pieces, to_string
from tasep_algebra.algebra.notation.spelling import GREEK_NAMES
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Cases,
    Definitions,
    Display,
    Equation,
    Heading,
    Inline,
    Raw,
    Statement,
    Table,
    condition,
    unfolded,
)
from tasep_algebra.documents.typeset.line_breaking import break_lines

_COLUMNS, _WIDEST_LEFT = 100, 24
_TO_ASCII = str.maketrans(
    {
        **GREEK_NAMES,
        "⊗": "@",
        "≠": "!=",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
        "⟨": "<",
        "⟩": ">",
        "Σ": "sum",
        "\u0302": "hat",
    }
)


def inline_part(part: str | Expr | Equation | Raw, style: str) -> str:
    """Return one piece of a sentence, text or formula, as a string in the style "text", "ascii" or
    "latex".
    """
    if isinstance(part, Raw):
        return part.latex if style == "latex" else part.text
    if isinstance(part, Equation):
        return " = ".join(to_string(side, style) for side in part)
    return part if isinstance(part, str) else to_string(part, style)


def inline_text(parts: Inline, style: str) -> str:
    """Join a run of text and formulas into one string, with the formulas in the given style."""
    return "".join(inline_part(part, style) for part in parts)


def _display(display: Display, style: str, wrap: bool) -> list[str]:
    """Return displayed equations as lines of text, each with its reason. With `wrap`, they are
    indented and long formulas are broken.
    """
    lines: list[str] = []
    margin = ""
    for number, (left, right, reason) in enumerate(display.lines):
        lead = margin + "= " if number else ""
        if left is not None:
            lead = to_string(left, style) + " = "
            margin = " " * (len(lead) - 2 - lead.count("\u0302"))
            if wrap and len(lead) > _WIDEST_LEFT:
                lines += break_lines(to_pieces(left, style), len, _COLUMNS - 2, _COLUMNS - 2)
                margin, lead = "  ", "  = "
        if wrap:
            room = _COLUMNS - 4 - len(margin)
            first, *rest = break_lines(to_pieces(right, style), len, room, room - 2)
        else:
            first, rest = to_string(right, style), []
        lines += [lead + first, *(f"{margin}    {more}" for more in rest)]
        if reason:
            why = inline_text(reason, style)
            lines[-1] += f"    {why}" if why.startswith("(") else f"    [{why}]"
    return ["  " + line for line in lines] if wrap else lines


def _statement(statement: Statement) -> list[str]:
    """Return a list of displayed formulas as lines of text, in aligned columns."""
    texts, columns = [row.text for row in statement.rows], statement.columns
    width = max(map(len, texts), default=0) + 4
    rows = (texts[n : n + columns] for n in range(0, len(texts), columns))
    return ["  " + "".join(text.ljust(width) for text in row).rstrip() for row in rows]


def _cases(cases: Cases, style: str) -> list[str]:
    """Return a definition by cases as lines of text, with each value beside its condition."""
    values = [to_string(value, style) for value, _ in cases.rows]
    lead, width = f"  {cases.symbol.text} = ", max(map(len, values))
    return [
        f"{' ' * len(lead) if n else lead}{value:{width}}    {inline_text(condition(when), style)}"
        for n, (value, (_, when)) in enumerate(zip(values, cases.rows, strict=True))
    ]


def cells(table: Table, show: Callable[[Quantity], str]) -> list[list[str]]:
    """Return the columns of a table as strings, with `show` formatting the numbers. Rows share
    their number objects, so each object is formatted only once.
    """
    columns = []
    for column in list(zip(*table.rows, strict=True))[: len(table.header)]:
        objects = {id(cell): cell for cell in column if not isinstance(cell, str)}
        shown = {key: show(cell) for key, cell in objects.items()}
        columns.append([cell if isinstance(cell, str) else shown[id(cell)] for cell in column])
    return columns


def _table(table: Table, style: str) -> list[str]:
    """Return a table as lines of text, with a header and aligned columns."""
    shown = cells(table, lambda value: to_string(coefficient_formula(value), style))
    columns = [[name, *column] for name, column in zip(table.header, shown, strict=False)]
    padded = []
    for column in columns[:-1]:
        width = min(max(map(len, column)), 60)
        padded.append([cell.ljust(width) for cell in column])
    return list(map("  ".join, zip(*padded, *columns[-1:], strict=True)))


def as_text(blocks: Sequence[Block], ascii_only: bool, wrap: bool) -> str:
    """Return a document's paragraphs, equations and tables as plain text. With `wrap` it is laid
    out for reading, and without it every formula is one line.
    """
    style = "ascii" if ascii_only else "text"
    parts = []
    for block in unfolded(blocks):
        if isinstance(block, Display):
            lines = _display(block, style, wrap)
        elif isinstance(block, Statement):
            lines = _statement(block)
        elif isinstance(block, Definitions):
            lines = ["\n\n".join("\n".join(_cases(cases, style)) for cases in block.symbols)]
        elif isinstance(block, Table):
            lines = _table(block, style)
        else:
            lines = [inline_text(block.parts, style)]
            if isinstance(block, Heading):
                lines.append("-" * len(lines[0]))
            elif wrap:
                lines = textwrap.wrap(lines[0], _COLUMNS, break_on_hyphens=False)
        parts.append("\n".join(lines))
    text = ("\n\n" if wrap else "\n").join(parts)
    return in_ascii(text) if ascii_only else text


def in_ascii(text: str) -> str:
    """Return the text in ASCII, with Greek letters and signs spelt out and any other character
    escaped.
    """
    if text.isascii():
        return text
    return text.translate(_TO_ASCII).encode("ascii", "backslashreplace").decode()
