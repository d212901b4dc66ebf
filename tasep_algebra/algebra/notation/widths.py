"""Estimate how wide our own LaTeX will be set, erring on the wide side."""

import re
from functools import lru_cache

# Points in Computer Modern at 10 pt, with the space that math mode adds around operators.
_WIDTHS = {
    **dict.fromkeys(("+", "-", r"\otimes"), 12.3),
    **dict.fromkeys(("=", "<", r"\neq", r"\le"), 13.4),
    **dict.fromkeys(("(", ")", r"\langle", r"\rangle"), 3.9),
    **dict.fromkeys(("[", "]", "|"), 2.8),
    **dict.fromkeys((" ", "{", "}", r"\hat", r"\text", r"\mathit", r"\ensuremath"), 0.0),
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys((r"\delta", r"\epsilon", "q", ","), 4.9),
    **dict.fromkeys("MW", 10.9),
    r"\,": 1.7,
    **dict.fromkeys((r"\sum", r"\prod"), 16.2),
    **dict.fromkeys((r"\Bigl", r"\Bigr"), 2.1),
    r"\cdot": 7.3,
    r"\mathbf": 0.8,
    r"\operatorname": 1.7,
    "A": 7.5,
    "D": 8.6,
    "E": 8.0,
    **dict.fromkeys(("m", "@", r"\#", r"\%", r"\&"), 8.8),
}
_TEXT = re.compile(r"\\text\{(?:\\.|[^{}\\]|\{[^{}]*\})*")
_ARRAY = re.compile(r"\\left\(\\begin\{array\}\{c+\}(.*?)\\end\{array\}\\right\)")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.")


def _default_width(token: str) -> float:
    """Estimate the width in points of a character or command that is not in the table of widths."""
    if token.lstrip("\\")[:1].isupper():
        return 9.2
    return 7.2 if token[0] in "\\w" else 6.1


def _plain_width(latex: str) -> float:
    """Estimate the width in points of LaTeX that has no fractions, subscripts or superscripts."""
    tokens = _TOKEN.findall(latex)
    spaces = 3.4 * "".join(_TEXT.findall(latex)).count(" ")  # only text keeps its spaces
    return spaces + sum(_WIDTHS[t] if t in _WIDTHS else _default_width(t) for t in tokens)


def _group_end(latex: str, start: int) -> int:
    """Return the offset just after the brace that closes the group which opens at `start`, or the
    length of the text if none does.
    """
    depth = 0
    for match in re.compile(r"\\.|[{}]").finditer(latex, start):
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return match.end()
    return len(latex)


@lru_cache(maxsize=4096)
def latex_width(latex: str) -> float:
    """Estimate the width of a typeset LaTeX formula, in points."""
    width, at = 0.0, 0
    if array := _ARRAY.search(latex):
        rows = (row.split("&") for row in re.split(r" \\\\\S* ", array[1]))
        width = 20 + sum(10 + max(map(latex_width, column)) for column in zip(*rows, strict=True))
        return width + latex_width(latex[: array.start()]) + latex_width(latex[array.end() :])
    while special := re.compile(r"\\frac|(?<!\\)[_^](?=\{)").search(latex, at):
        width += _plain_width(latex[at : special.start()])
        at = _group_end(latex, special.end())
        first = latex_width(latex[special.end() + 1 : at - 1])
        if special[0] == r"\frac":
            middle, at = at, _group_end(latex, at)
            width += 2.4 + max(first, latex_width(latex[middle + 1 : at - 1]))
        else:
            width += 0.5 + 0.85 * first
    return width + _plain_width(latex[at:])
