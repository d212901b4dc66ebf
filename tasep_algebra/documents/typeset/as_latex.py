"""Set blocks as LaTeX that needs only amsmath and amssymb."""

import re
from collections.abc import Sequence
from functools import partial

from tasep_algebra.algebra.notation.formulas import Quantity, coefficient_formula
from tasep_algebra.algebra.notation.printer import to_pieces
from tasep_algebra.algebra.notation.spelling import (
    escape_latex,
    for_notebook,
    text_latex,
    word_latex,
)
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Expr,
    Number,
    Product,
    Sum,
    power_of,
    replace,
)
from tasep_algebra.algebra.notation.widths import latex_width
from tasep_algebra.algebra.scalars.coefficients import integer_from_text, integer_to_text
from tasep_algebra.documents.typeset.as_text import cells, inline_part
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Definitions,
    Display,
    Equation,
    Heading,
    Inline,
    Line,
    Ragged,
    Raw,
    Statement,
    Table,
    condition,
    unfolded,
)
from tasep_algebra.documents.typeset.line_breaking import break_lines
from tasep_algebra.documents.typeset.phrases import label
from tasep_algebra.support.limits import stack_room

# Points. A fragment fits the text width of LaTeX's article class at 10 pt.
FRAGMENT_WIDTH, PAGE_WIDTH = 340, 440
_WIDEST_LEFT, _RELATION, _INDENT = 75, 14, 14
_AROUND_CASES = 45
_ROWS_PER_DISPLAY, _ROWS_PER_TABLE, _DIGITS_PER_LINE = 150, 30, 36

_LONGEST_RUN, _RUN_PIECE = 24, 8  # characters without a space
_BREAK = "\\allowbreak\n"

_math = partial(inline_part, style="latex")

_PREAMBLE = r"""\documentclass[10pt,a4paper,fleqn]{article}
\usepackage{amsmath,amssymb}
\setlength{\textwidth}{455pt}
\setlength{\oddsidemargin}{0pt}
\setlength{\topmargin}{-30pt}
\setlength{\textheight}{680pt}
\setlength{\mathindent}{10pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\emergencystretch}{5em}
\raggedbottom
\begin{document}
"""


def _breakable_text(text: str) -> str:
    """Escape text for LaTeX, and allow line breaks inside very long words. TeX breaks text only at
    spaces, and what does not fit runs off the page.
    """
    runs = re.split(rf"(\S{{{_LONGEST_RUN + 1},}})", text)
    runs[::2] = map(escape_latex, runs[::2])
    runs[1::2] = [
        _BREAK.join(map(escape_latex, re.findall(f".{{1,{_RUN_PIECE}}}", run)))
        for run in runs[1::2]
    ]
    # TeX also has a limit on the length of a line of its source.
    words = "".join(runs).split(" ")
    return "\n".join(" ".join(words[n : n + 200]) for n in range(0, len(words), 200))


def _breakable_math(part: Expr | Equation | Raw) -> str:
    """Return the LaTeX of a formula inside a sentence, with line breaks allowed if it is wider than
    a line.
    """
    if isinstance(part, Equation):
        return " = ".join(map(_breakable_math, part))
    if isinstance(part, Raw) or latex_width(_math(part)) <= FRAGMENT_WIDTH:
        return _math(part)
    return _BREAK.join(_lines(part, FRAGMENT_WIDTH, FRAGMENT_WIDTH))


def _inline(parts: Inline) -> str:
    """Return the LaTeX of a run of text and formulas, with the formulas between dollar signs."""
    return "".join(
        _breakable_text(p) if isinstance(p, str) else f"${_breakable_math(p)}$" for p in parts
    )


def _paragraph(parts: Inline, ragged: bool = False) -> str:
    """Return the LaTeX of a paragraph, with a ragged right margin if asked or if it has very long
    words.
    """
    # A line with no spaces cannot be stretched to the margin.
    text = _inline(parts)
    return rf"{{\raggedright {text}\par}}" if ragged or _BREAK in text else text


def _inline_width(parts: Inline) -> float:
    """Estimate the printed width, in points, of a run of text and formulas."""
    return sum(4.8 * len(p) if isinstance(p, str) else latex_width(_math(p)) for p in parts)


def _split_number(expr: Expr) -> Expr | None:
    """Rewrite a number that is too long for a line as a sum over powers of ten, which can be broken
    and stay true. A shorter number is returned unchanged, and anything but a number gives None.
    """
    if not isinstance(expr, Number):
        return None
    top, bottom = expr.value.numerator, expr.value.denominator
    if max(top, bottom) < 10 ** (_DIGITS_PER_LINE + 10):
        return expr
    if bottom != 1:
        return replace(Binary("quotient", Number(top), Number(bottom)), _split_number)
    digits, terms = integer_to_text(top), []
    for low in reversed(range(0, len(digits), _DIGITS_PER_LINE)):
        end = len(digits) - low
        chunk = Number(integer_from_text(digits[max(0, end - _DIGITS_PER_LINE) : end]))
        terms.append((1, Product((chunk, power_of(Number(10), low))) if low else chunk))
    return Sum(tuple(terms))


def _lines(expr: Expr, first_width: float, width: float) -> list[str]:
    """Break a formula into lines of LaTeX that fit `first_width` and then `width`, in points."""
    return break_lines(
        to_pieces(replace(expr, _split_number), "latex"), latex_width, first_width, width
    )


def display_rows(display: Display, width: float) -> list[tuple[str, Inline]]:
    """Return the rows of a LaTeX alignment for displayed equations, each with the reason that goes
    beside it.
    """
    lefts = [None if line.left is None else _math(line.left) for line in display.lines]
    narrow = [latex_width(x) for x in lefts if x is not None and latex_width(x) <= _WIDEST_LEFT]
    room = width - max(narrow, default=0) - _RELATION
    # Under the right side of an earlier row, a wide left side would read as more of that row.
    is_flush = any(x is not None and latex_width(x) > _WIDEST_LEFT for x in lefts[1:])
    rows: list[tuple[str, Inline]] = []
    for number, (line, left) in enumerate(zip(display.lines, lefts, strict=True)):
        lead = "&= " if number else "& "
        if line.left is not None and left is not None:
            lead = f"{left} &= "
            if is_flush or latex_width(left) > _WIDEST_LEFT:
                first, *rest = _lines(line.left, room, room - _INDENT)
                rows += [(f"& {first}", ()), *((rf"&\qquad {more}", ()) for more in rest)]
                lead = "&= "
        beside = _inline_width(line.reason) + 16 if line.reason else 0
        first, *rest = _lines(line.right, room - beside, room - _INDENT)
        rows += [(lead + first, line.reason), *((rf"&\qquad {more}", ()) for more in rest)]
    # After the alignment mark, amsmath would space a leading minus as a subtraction.
    return [(re.sub("^& -", r"& \\mathopen{}-", row), reason) for row, reason in rows]


def _display(display: Display, width: float) -> str:
    """Return displayed equations as a LaTeX alignment, with each reason as a tag in the margin."""
    rows = [
        row + (rf" \tag*{{\footnotesize {_inline(reason)}}}" if reason else "")
        for row, reason in display_rows(display, width)
    ]
    return _aligned(rows)


def _statement_rows(statement: Statement, width: float) -> list[str]:
    """Arrange a list of displayed formulas in rows of LaTeX, with as many of its `columns` as fit
    the width in points.
    """
    items = ["& " + row.latex for row in statement.rows]
    widest = max(latex_width(row.latex) for row in statement.rows)
    columns = max(1, min(statement.columns, int(width / (widest + 10))))
    return [" &".join(items[n : n + columns]) for n in range(0, len(items), columns)]


def _definition_rows(definitions: Definitions, width: float) -> list[str]:
    """Return rows of LaTeX for symbols that are defined by cases, side by side where they fit."""
    rows: list[str] = []
    room = 0.0
    for symbol, cases in definitions.symbols:
        values, whens = [_math(value) for value, _ in cases], [condition(x) for _, x in cases]
        body = r" \\ ".join(map(" & ".join, zip(values, map(_in_math, whens), strict=True)))
        formula = rf"{symbol.latex} = \begin{{cases}} {body} \end{{cases}}"
        needed = latex_width(symbol.latex) + _AROUND_CASES
        needed += max(map(latex_width, values)) + max(map(_inline_width, whens))
        if needed <= room:
            rows[-1] += rf" \qquad {formula}"
        else:
            rows.append(formula)
            room = width
        room -= needed
    return rows


def _aligned(rows: Sequence[str]) -> str:
    """Wrap rows of LaTeX in one or more `align*` environments."""
    # amsmath holds a whole alignment in memory, so a very long one is cut into several.
    return "\n".join(
        "\\begin{align*}\n" + " \\\\\n".join(rows[n : n + _ROWS_PER_DISPLAY]) + "\n\\end{align*}"
        for n in range(0, len(rows), _ROWS_PER_DISPLAY)
    )


def _math_columns(table: Table) -> list[list[str]]:
    """Return the cells of a table as LaTeX mathematics, column by column."""
    columns = cells(table, lambda value: _math(coefficient_formula(value)))
    for column, first in zip(columns, table.rows[0] if table.rows else (), strict=False):
        if isinstance(first, str):
            column[:] = map(word_latex, column)
    return columns


def _table(table: Table, width: float) -> str:
    """Return a table as LaTeX arrays, or as a display for each row if it is too wide for the
    page.
    """
    header, columns = list(map(text_latex, table.header)), _math_columns(table)
    widths = [max(map(latex_width, {h, *c})) + 10 for h, c in zip(header, columns, strict=False)]
    if sum(widths) > width:
        return "\n".join(_row_as_display(table.header, row, width) for row in table.rows)
    gap = r" \\[6pt]" if any(r"\frac" in cell for c in columns for cell in c) else r" \\"
    rows = [" & ".join(row) + gap for row in zip(*columns, strict=True)]
    head = rf"\begin{{array}}{{{'l' * len(header)}}}" + "\n" + " & ".join(header) + r" \\ \hline"
    # An array cannot break across pages, so a long table is several of them.
    return "\n".join(
        "\n".join(
            [r"\[", head + r" \\[-9pt]", *rows[n : n + _ROWS_PER_TABLE], r"\end{array}", r"\]", ""]
        )
        for n in range(0, len(rows), _ROWS_PER_TABLE)
    )


def _row_as_display(header: Sequence[str], row: Sequence[str | Quantity], width: float) -> str:
    """Return the LaTeX for one row of a wide table: its text cells as a caption, and its numbers as
    displayed equations.
    """
    words, lines = [], []
    for name, cell in zip(header, row, strict=False):
        if isinstance(cell, str):
            words.append(f"{name} {cell}")
        else:
            lines.append(Line(label(name), coefficient_formula(cell)))
    return _paragraph([", ".join(words), ":"], ragged=True) + "\n" + _display(Display(lines), width)


@stack_room
def as_fragment(blocks: Sequence[Block], width: float = FRAGMENT_WIDTH) -> str:
    """Return a document's paragraphs, equations and tables as LaTeX with no preamble, to be pasted
    into a text `width` points wide.
    """
    parts = []
    for block in unfolded(blocks):
        if isinstance(block, Display):
            parts.append(_display(block, width))
        elif isinstance(block, Statement):
            parts.append(_aligned(_statement_rows(block, width)))
        elif isinstance(block, Definitions):
            parts.append(_aligned(["& " + row for row in _definition_rows(block, width)]))
        elif isinstance(block, Table):
            parts.append(_table(block, width))
        elif isinstance(block, Heading):
            ragged = r"\raggedright " if _inline_width(block.parts) > width / 2 else ""
            parts.append(f"\n\\subsubsection*{{{ragged}{_inline(block.parts)}}}")
        else:
            parts.append("\n" + _paragraph(block.parts, isinstance(block, Ragged)))
    body = "\n".join(parts).strip()
    longest = max((part.count("\\\\\n") for part in parts), default=0)
    return f"\\begingroup\\allowdisplaybreaks\n{body}\n\\endgroup" if longest > 4 else body


def as_document(title: Inline, blocks: Sequence[Block]) -> str:
    """Return a complete LaTeX document with this title, whose body is the paragraphs, equations and
    tables in `blocks`.
    """
    heading = rf"\section*{{\raggedright {_inline(title)}}}" + "\n" if title else ""
    return f"{_PREAMBLE}{heading}{as_fragment(blocks, PAGE_WIDTH)}\n\\end{{document}}\n"


def _in_math(parts: Inline) -> str:
    """Return the LaTeX of a run of text and formulas, for use inside math mode."""
    return "".join(text_latex(part) if isinstance(part, str) else _math(part) for part in parts)


@stack_room
def as_formula(blocks: Sequence[Block]) -> str:
    """Return a document's paragraphs, equations and tables as one LaTeX formula, since a notebook
    typesets mathematics and nothing else.
    """
    rows = []
    for block in unfolded(blocks):
        if isinstance(block, Display):
            lines = [
                row + (rf" && {_in_math(reason)}" if reason else "")
                for row, reason in display_rows(block, PAGE_WIDTH)
            ]
            rows.append(r"\quad\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}")
        elif isinstance(block, Statement):
            rows += [r"\quad " + row.latex for row in block.rows]
        elif isinstance(block, Definitions):
            rows += [r"\quad " + row for row in _definition_rows(block, PAGE_WIDTH)]
        elif isinstance(block, Table):
            lines = [" & ".join(row) for row in zip(*_math_columns(block), strict=True)]
            head = " & ".join(map(text_latex, block.header)) + r" \\ \hline "
            columns = "l" * len(block.header)
            rows.append(
                rf"\begin{{array}}{{{columns}}}{head}" + r" \\ ".join(lines) + r"\end{array}"
            )
        else:
            rows += map(_in_math, _wrapped(block.parts))
    body = for_notebook(r" \\[2pt] ".join(rows))
    return rf"$\displaystyle\begin{{array}}{{l}}{body}\end{{array}}$"


def _wrapped(parts: Inline) -> list[Inline]:
    """Break a paragraph into lines of the page's width, since text inside a formula does not wrap
    by itself.
    """
    lines: list[list[str | Expr | Equation | Raw]] = [[]]
    for part in parts:
        for word in re.findall(r"\S+\s*|\s+", part) if isinstance(part, str) else [part]:
            line = lines[-1]
            if line and _inline_width([*line, word]) > PAGE_WIDTH:
                lines.append([word])
            elif line and isinstance(word, str) and isinstance(line[-1], str):
                line[-1] += word
            else:
                line.append(word)
    return list(lines)
