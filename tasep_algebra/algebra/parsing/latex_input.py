"""Take the typesetting out of LaTeX input, keeping every offset so that errors can point."""

import re
from itertools import pairwise

from tasep_algebra.algebra.notation.spelling import GREEK, plain_characters

# The commands that are left for the lexer.
TOKENS = {
    r"\frac": "FRAC",
    r"\binom": "BINOM",
    r"\over": "OVER",
    r"\choose": "CHOOSE",
    r"\{": "LCURLY",
    r"\}": "RCURLY",
    "\\\\": "BREAK",
    r"\quad": "GAP",
    r"\qquad": "GAP",
}

_END = r"(?![A-Za-z])"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_NESTED_GROUP = rf"\{{(?:[^{{}}]|{_GROUP})*\}}"
_LENGTH = r"-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in|mu)"
_BOLD = r"\\(?:mathbf|mathbb|mathbbm|mathds|boldsymbol|bm|textbf|pmb)"
_FONT = rf"(?:{_BOLD}|\\(?:math(?:rm|it|sf|cal|scr|frak|op)|operatorname\*?|mbox|hbox|text|textrm))"

_ACCENT = rf"\\(?:bar|overline|tilde|widetilde){_END}"
_SIGN = r"\\[A-Za-z]+|[^\W_][\u0303\u0304]?"
# What TeX takes as one argument without braces; and a letter in a font or under an accent.
_TOKEN = rf"(?:{_FONT}{_END}|{_ACCENT})\s*(?:{_GROUP}|{_SIGN})|{_SIGN}"

_SYMBOLS = {
    **GREEK,
    **{"var" + name: GREEK[name] for name in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")},
    **{"up" + name: character for name, character in GREEK.items()},
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    **dict.fromkeys(("openone", "identity"), "𝟙"),
    **dict.fromkeys(("dfrac", "tfrac", "cfrac"), r"\frac"),
    **dict.fromkeys(("widehat", "b"), r"\^"),
    **dict.fromkeys(("dbinom", "tbinom"), r"\binom"),
    **dict.fromkeys(("dagger", "dag"), "†"),
    "hat": r"\^",
    "equiv": "=",
    "infty": "∞",
    "sum": "∑",
    "prod": "∏",
    "llangle": "<",
    "rrangle": ">",
    "otimes": "@",
    "div": "/",
    "eps": "ε",
    "langle": "<",
    "rangle": ">",
    "lbrack": "[",
    "rbrack": "]",
    "lbrace": r"\{",
    "rbrace": r"\}",
    "cr": "\\\\",
    "Tr": "Tr",
    "tr": "Tr",
}

# Tried in order at each place. A replacement is never longer than what it replaces.
_REWRITES = (
    (rf"\\\\\*?(?:\[\s*{_LENGTH}\s*\])?", "\\\\"),
    (r"(?<!\S)%[^\n]*", ""),
    (rf"\\(?:label|tag\*?|hspace\*?|vspace\*?|[hv]?phantom)\s*{_NESTED_GROUP}", ""),
    (rf"\\(?:hskip|kern|mkern|mskip)\s*{_LENGTH}", ""),
    (
        r"\\(?:begin|end)\s*\{(?:equation|align|aligned|eqnarray|gather|gathered|multline|split"
        r"|displaymath|math|flalign)\*?\}",
        "",
    ),
    (rf"{_BOLD}\s*(?:\{{\s*1\s*\}}|1(?![0-9]))|\{{\s*\\bf\s*1\s*\}}", "𝟙"),
    (rf"\\(?:left|right){_END}\s*\.", ""),
    (
        r"\\(?:left|right|middle|[bB]igg?[lrm]?|(?:display|text|script)style|nonumber|notag|fl"
        r"|(?:neg)?(?:thin|med|thick)space|enspace|mathopen|allowbreak|allowdisplaybreaks|bf|rm|it|sf"
        r"|cal|limits|nolimits"
        r"|begingroup|endgroup)" + _END,
        "",
    ),
    (r"\\[,;:!> \n()\[\]]|[$~]|(?<![_^])\{\s*\}", ""),
)
# This pattern and that of the brackets are slow to compile, which is left until a text is LaTeX.
_PATTERN = (
    "|".join(f"(?P<r{index}>{pattern})" for index, (pattern, _) in enumerate(_REWRITES))
    # A subscript set as text is a state's name, and stays as it is.
    + rf"|(?P<kept>_\{{\\text{_NESTED_GROUP}\}}|\\[{{}}%&$#_])"
    + rf"|{_FONT}\s*\{{\s*(?P<word>[A-Za-z]+)\s*\}}"
    + r"|\{\s*\\(?:rm|it|bf|cal)\s+(?P<old>[A-Za-z]+)\s*\}"
    + rf"|(?P<font>{_FONT}){_END}"
    + rf"|\\(?P<bracket>[Bb]ra|[Kk]et){_END}\s*(?P<vector>\{{[^{{}}]*\}}|\w)"
    + rf"|\\(?P<accent>bar|overline|tilde|widetilde){_END}\s*(?P<under>{_GROUP}|\\[A-Za-z]+|\w)"
    + r"|\\(?P<symbol>[A-Za-z]+)"
)
_LABEL = r"\{[^{}|]*\}|\w"
_BRACKET_COMMAND = (
    rf"\\(?:mel|matrixel(?:ement)?){_END}\s*({_GROUP}|\w)\s*({_NESTED_GROUP}|{_TOKEN})"
    rf"\s*({_GROUP}|\w)"
    rf"|\\[Bb]raket{_END}\s*(?:({_LABEL})()\s*({_GROUP}|\w)|(?P<whole>{_NESTED_GROUP}))"
)
_DAGGER_AND_POWER = re.compile(
    rf"\^\s*\{{\s*(?:†|\{{\s*†\s*\}})\s*+(?P<exponent>(?:[^{{}}]|{_GROUP})+)\}}"
    rf"(?P<subscript>\s*_\s*(?:{_GROUP}|\w))?"
)
_WITH_TWO_PARTS = re.compile(rf"\\(?:[dtc]?frac|[dt]?binom){_END}")
_PART = re.compile(rf"\s*(\{{|{_TOKEN})")
_AND = r"\\(?:text(?:rm)?|mbox|hbox|mathrm)\s*\{(?:\s|\\[,; ]|~)*and(?:\s|\\[,; ]|~)*\}"
_BETWEEN_EQUATIONS = re.compile(rf"[,;](?![0-9])|{_AND}|\{{\s*\\rm\s+and\s*\}}|\\q?quad\s+and\b")
_LAYOUT = re.compile(rf"\\q?quad{_END}|\\\\|[&\s]")


def _unbraced(argument: str) -> str:
    """Return a LaTeX argument without the braces around it, if it has any."""
    return argument[1:-1] if argument.startswith("{") else argument


def _as_bracket(match: re.Match[str]) -> str:
    r"""Rewrite a \mel or \braket command, of the packages physics and braket, as <a|b|c>.

    The result is as long as the command. The middle part is left in its place, if its braces make
    room for that.
    """
    if match["whole"]:
        return f"<{match['whole'][1:-1]}>".rjust(len(match[0]))
    first = 1 if match[1] else 4
    bra, inner, ket = (_unbraced(match[first + n]) for n in range(3))
    opening, rest = f"<{bra}|", f"{inner}|{ket}>"
    indent = min(match.start(first + 1) + 1 - match.start(), len(match[0]) - len(rest))
    return (opening.ljust(indent) + rest).ljust(len(match[0]))


def _dagger_first(match: re.Match[str]) -> str:
    """Rewrite a^{†2} as a†^{2}, since the dagger is part of the name."""
    name, power = f"†{match['subscript'] or ''}^", f"{{{match['exponent']}}}"
    return name.ljust(len(match[0]) - len(power)) + power


def _replacement(match: re.Match[str]) -> str:
    """Return the plain text for one matched piece of LaTeX, such as a symbol, a font or a space."""
    group = match.lastgroup or ""
    if group[1:].isdigit():
        return _REWRITES[int(group[1:])][1]
    if group in ("word", "old"):
        # Braces keep a subscript in one piece: k_\mathrm{on}.
        return (
            f"{{{match[group]}}}" if match.string[match.start() - 1] == "_" else " " + match[group]
        )
    if group == "vector":
        label = match[group].strip("{} ")
        return f"<{label}|" if match["bracket"].endswith("ra") else f"|{label}>"
    if group == "under":
        accent = "\u0303" if match["accent"].endswith("tilde") else "\u0304"
        return " " + "".join(simplify(match[group]).strip("{} ").split()) + accent
    if group == "symbol":
        return _SYMBOLS.get(match[group], match[0])
    return "" if group == "font" else match[0]


def simplify(text: str) -> str:
    r"""Strip the typesetting from LaTeX input, keeping the length of the text.

    Symbols become characters, every hat becomes `\^`, and spacing and sizing become blanks.
    """
    if "\\" in text:
        text = re.sub(_BRACKET_COMMAND, _as_bracket, text)
        text = re.sub(_PATTERN, lambda m: _replacement(m).ljust(len(m[0])), text)
    else:
        # Outside LaTeX, % starts no comment and ~ is no space.
        text = text.replace("$", " ")
    return _DAGGER_AND_POWER.sub(_dagger_first, text)


def _closing_braces(text: str) -> dict[int, int]:
    """Map the offset of each opening brace to the offset after the brace that closes it."""
    ends, waiting = {}, []
    for match in re.finditer(r"\\.|[{}]", text):
        if match[0] == "{":
            waiting.append(match.start())
        elif match[0] == "}" and waiting:
            ends[waiting.pop()] = match.end()
    return ends


def parts_without_braces(source: str, simplified: str) -> dict[int, int]:
    r"""Map the start to the end of each argument of a \frac or a \binom that has no braces round
    it.

    As in TeX, such an argument is one character or one command, so \frac q2 is q/2.
    """
    commands = list(_WITH_TWO_PARTS.finditer(source))
    ends, found = _closing_braces(source) if commands else {}, {}
    for command in commands:
        at = command.end()
        for _ in range(2):
            part = _PART.match(source, at)
            if part is None or (part[1] == "{" and part.start(1) not in ends):
                break
            start, at = part.start(1), ends.get(part.start(1), part.end())
            # The braces of {\rm x} have gone with the font, and a comment has gone as a whole.
            if simplified[start] != "{" and simplified[command.start()] == "\\":
                found[start] = at
    return found


def split_equations(text: str) -> list[str]:
    r"""Split a text such as `a = b,\qquad c = d` into equations. Any other text comes back
    whole.
    """
    source = plain_characters(text)
    simplified = simplify(source)
    depth, counted = 0, 0
    joints = [(0, 0)]
    for joint in _BETWEEN_EQUATIONS.finditer(source):
        passed, counted = simplified[counted : joint.start()], joint.start()
        depth += sum(map(passed.count, "([{")) - sum(map(passed.count, ")]}"))
        # The comma of \, is a space, and one in a comment is nothing.
        if not depth and simplified[joint.start() : joint.end()].strip():
            joints.append(joint.span())
    spans: list[tuple[int, int]] = []
    for (_, start), (end, _) in pairwise([*joints, (len(text), len(text))]):
        content = _LAYOUT.sub("", simplified[start:end])
        if content.startswith("=") and spans:  # a chain that goes on after its punctuation
            spans[-1] = spans[-1][0], end
        elif content:
            spans.append((start, end))
    if len(spans) < 2 or not all("=" in _outside_braces(simplified[a:b]) for a, b in spans):
        return [text]
    # A part with no command in it would not be taken for LaTeX.
    return [(text if "\\" in text[a:b] else simplified)[a:b] for a, b in spans]


def _outside_braces(text: str) -> str:
    r"""Return the text without its groups in braces, so that the = of \sum_{k=1} makes no
    equation.
    """
    return re.sub(_NESTED_GROUP, "", text)
