"""How names and characters are spelt: what counts as the same on input, and what is printed."""

import re
import unicodedata
from functools import lru_cache

from tasep_algebra.errors import InputError, quoted

GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
            "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
            "Omega",
        ),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        strict=True,
    )
)
GREEK_NAMES = {character: name for name, character in GREEK.items()}
# The boundary vectors are letters to the engine, but users write them only as brackets.
BRA, KET = "<W|", "|V>"
RESERVED = ("X", "Xhat", "Tr", "tr", "Trace", "TensorProduct")

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᴺ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
FROM_SCRIPT = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS, "0123456789-+()N0123456789")

_SAME_AS = {
    variant: plain
    for plain, variants in {
        "-": "−‐‑‒–—﹣－",
        "*": "·⋅∙∗×•",
        "@": "⊗⨂",
        "/": "∕⁄÷",
        "|": "∣│",
        "<": "⟨〈〈",
        ">": "⟩〉〉",
        "^": "ˆ",
        "ε": "ɛ",
        "𝟙": "𝟙𝟏",
        " ": "\u200b\u200c\u200d\u2060\u2061\u2062\ufeff",
    }.items()
    for variant in variants
}

_NAME = re.compile(
    rf"([A-Za-z]+|[{''.join(GREEK_NAMES)}])(?:_?([0-9]+)|_([A-Za-z0-9]+(?:_[A-Za-z0-9]+)*))?"
)
_LATEX_SPECIALS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: rf"{{\ttfamily\char{ord(character)}}}" for character in '\\^~"`'},
    **{character: rf"\ensuremath{{{character}}}" for character in "<>|"},
    **{character: rf"\ensuremath{{\{name}}}" for name, character in GREEK.items()},
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "—": "---",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327\u030b", "`'^~\"vcH", strict=True))


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    if character in _SAME_AS:
        return _SAME_AS[character]
    if unicodedata.category(character) == "Zs":
        return " "
    # Fonts and widths mean nothing, but a raised or lowered character does; and a styled digit
    # beside 𝟙 could be one number or two.
    style = unicodedata.decomposition(character).partition(" ")[0]
    plain = unicodedata.normalize("NFKC", character)
    if len(plain) != 1 or style in ("<super>", "<sub>", "<circle>"):
        return character
    return character if style == "<font>" and plain.isdigit() else plain


def plain_characters(text: str) -> str:
    """Map look-alike characters to one form each, keeping every offset."""
    return text if text.isascii() else "".join(map(_plain_character, text))


@lru_cache(maxsize=1024)
def split_name(name: str) -> tuple[str, str]:
    """A generator's or parameter's base and subscript: α1 gives ("alpha", "1")."""
    match = _NAME.fullmatch(plain_characters(name).translate(FROM_SCRIPT))
    if match is None:
        raise InputError(
            f"{quoted(name)} is not a name; use Latin letters or one Greek letter, with an "
            "optional subscript, as in D, alpha, k_on or p1"
        )
    base: str = match[1]
    return GREEK_NAMES.get(base, base), match[2] or match[3] or ""


def name_text(name: str, ascii_only: bool) -> str:
    if name in (BRA, KET):
        return name if ascii_only else name.replace("<", "⟨").replace(">", "⟩")
    base, subscript = split_name(name)
    shown = base if ascii_only else GREEK.get(base, base)
    return f"{shown}_{subscript}" if subscript else shown


def name_latex(name: str) -> str:
    if name in (BRA, KET):
        return name.replace("<", r"\langle ").replace(">", r"\rangle ")
    base, subscript = split_name(name)
    shown = rf"\{base}" if base in GREEK else base if len(base) == 1 else rf"\mathit{{{base}}}"
    return shown + subscript_latex(subscript) if subscript else shown


def subscript_text(label: str) -> str:
    return f"_{label}" if label.isascii() and label.isalnum() else f"_{{{label}}}"


def subscript_latex(label: str) -> str:
    return f"_{{{label_latex(label)}}}"


def label_latex(label: str) -> str:
    """A state's name, for math mode."""
    if re.fullmatch(r"[0-9]+(,[0-9]+)?|[A-Za-z+-]{1,2}", label):
        return label
    return text_latex(label)


def word_latex(word: str) -> str:
    """A written configuration, for math mode."""
    return word if word.isascii() and word.isdigit() else text_latex(word)


def text_latex(text: str) -> str:
    """Any text, for math mode."""
    return rf"\text{{{escape_latex(text)}}}"


def escape_latex(text: str) -> str:
    """Any text, for text mode in pdflatex. What has no glyph there shows as its code point."""
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    if character in _LATEX_SPECIALS:
        return _LATEX_SPECIALS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"(U+{ord(character):04X})"
