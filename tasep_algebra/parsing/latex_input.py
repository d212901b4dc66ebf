"""Take the typesetting out of LaTeX input, keeping every offset so that errors can point."""

import re

from tasep_algebra.notation.spelling import GREEK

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

_SYMBOLS = {
    **GREEK,
    **{"var" + name: GREEK[name] for name in ("epsilon", "theta", "phi", "rho", "sigma", "kappa")},
    **{"up" + name: character for name, character in GREEK.items()},
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), "|"),
    **dict.fromkeys(("openone", "identity"), "𝟙"),
    **dict.fromkeys(("dfrac", "tfrac"), r"\frac"),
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
_PATTERN = re.compile(
    "|".join(f"(?P<r{index}>{pattern})" for index, (pattern, _) in enumerate(_REWRITES))
    # A subscript set as text is a state's name, and stays as it is.
    + rf"|(?P<kept>_\{{\\text{_NESTED_GROUP}\}}|\\[{{}}%&$#_])"
    + rf"|{_FONT}\s*\{{\s*(?P<word>[A-Za-z]+)\s*\}}"
    + r"|\{\s*\\(?:rm|it|bf|cal)\s+(?P<old>[A-Za-z]+)\s*\}"
    + rf"|(?P<font>{_FONT}){_END}"
    + r"|\\[dt]?frac\s*(?P<top>[0-9])\s*(?P<bottom>[0-9])"
    + rf"|\\(?P<bracket>[Bb]ra|[Kk]et){_END}\s*(?P<vector>\{{[^{{}}]*\}}|\w)"
    + rf"|\\(?P<accent>bar|overline|tilde|widetilde){_END}\s*(?P<under>{_GROUP}|\\[A-Za-z]+|\w)"
    + r"|\\(?P<symbol>[A-Za-z]+)"
)
_BRACKET_COMMAND = re.compile(
    rf"\\(?:mel|matrixel(?:ement)?)\s*({_GROUP})\s*({_NESTED_GROUP})\s*({_GROUP})"
    rf"|\\[Bb]raket\s*(?:(\{{[^{{}}|]*\}})()\s*({_GROUP})|(?P<whole>{_NESTED_GROUP}))"
)


def _as_bracket(match: re.Match[str]) -> str:
    """The commands of the packages physics and braket, with the middle part left in its place."""
    if match["whole"]:
        return f"<{match['whole'][1:-1]}>".rjust(len(match[0]))
    first = 1 if match[1] else 4
    bra, inner, ket = (match[first + n][1:-1] for n in range(3))
    return (f"<{bra}|".ljust(match.start(first + 1) - match.start()) + f" {inner}|{ket}>").ljust(
        len(match[0])
    )


def _replacement(match: re.Match[str]) -> str:
    group = match.lastgroup or ""
    if group[1:].isdigit():
        return _REWRITES[int(group[1:])][1]
    if group in ("word", "old"):
        # Braces keep a subscript in one piece: k_\mathrm{on}.
        return (
            f"{{{match[group]}}}" if match.string[match.start() - 1] == "_" else " " + match[group]
        )
    if group == "bottom":
        return f" {match['top']}⁄{match['bottom']} "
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
    r"""Symbols become characters, every hat becomes `\^`, and spacing and sizing become blanks."""
    if "\\" not in text:
        # Outside LaTeX, % starts no comment and ~ is no space.
        return text.replace("$", " ")
    text = _BRACKET_COMMAND.sub(_as_bracket, text)
    return _PATTERN.sub(lambda m: _replacement(m).ljust(len(m[0])), text)
