"""How names and characters are spelt: what counts as the same on input, and what is printed."""

import re
import unicodedata
from functools import lru_cache

from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.support.errors import InputError, quoted

GREEK = dict(
    zip(
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
            "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi "
            "Omega hbar",
        ),
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩħ",
        strict=True,
    )
)
GREEK_NAMES = {character: name for name, character in GREEK.items()}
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
        "=": "≡",
        "ε": "ɛ",
        "𝟙": "𝟙𝟏",
        " ": "\u200b\u200c\u200d\u2060\u2061\u2062\ufeff",
    }.items()
    for variant in variants
}

_NAME = re.compile(
    rf"([A-Za-z]+|[{''.join(GREEK_NAMES)}])(?:_?([0-9]+)|_([A-Za-z0-9]+(?:_[A-Za-z0-9]+)*))?"
)
# What may set a name apart besides its subscript, with how it is written: as text, in ASCII and in
# LaTeX. Accents stand over the letter, and the others are raised.
ACCENTS = {"\u0304": "bar", "\u0303": "tilde"}
_RAISED = {"†": ("†", r"^\dagger", r"\dagger"), "+": ("^+", "^+", "+"), "-": ("^-", "^-", "-")}
_RAISED["⁻"] = "^{-1}", "^{-1}", "-1"
MARKS = "".join((*ACCENTS, *_RAISED))
RAISED_MARK = re.compile(
    r"\s*(?:\^\s*\{\s*(?P<braced>[-+†]|-\s*1)\s*\}|\^\s*(?P<bare>[+†]|-1(?![0-9])|-(?![0-9]))|(?P<sign>†|⁻¹|⁺|⁻))"
)


def raised_mark(match: re.Match[str]) -> str:
    """Return the one character for a superscript that is part of a name: †, +, -, or ⁻ for
    ^{-1}.
    """
    text = "".join(match[match.lastgroup or 0].split())
    return {"-1": "⁻", "⁻¹": "⁻", "⁺": "+", "⁻": "-"}.get(text, text)


def _pairs(text: str) -> dict[str, str]:
    """Build a table from items separated by spaces, mapping each first character to the rest."""
    return {item[0]: item[1:] for item in text.split()}


# What pdflatex has in its standard fonts, besides ASCII and accents.
_TEXT_GLYPHS = _pairs(
    "ßss øo ØO æae ÆAE œoe ŒOE łl ŁL ıi ‘textquoteleft ’textquoteright “textquotedblleft "
    "”textquotedblright ¡textexclamdown ¿textquestiondown …dots"
)
_MATH_GLYPHS = {
    **{character: character for character in "<>|"},
    **{character: "\\" + name for name, character in GREEK.items()},
    **{character: f"{{}}^{digit}" for digit, character in enumerate(SUPERSCRIPTS[:10])},
    **{character: f"{{}}_{digit}" for digit, character in enumerate(SUBSCRIPTS)},
    **_pairs(
        r"−- ±\pm ×\times ·\cdot •\bullet ∘\circ ○\bigcirc □\square ■\blacksquare ∅\emptyset "
        r"∞\infty ≤\le ≥\ge ≠\neq ≈\approx ⊗\otimes ⊕\oplus →\rightarrow ←\leftarrow ↑\uparrow "
        r"↓\downarrow ↔\leftrightarrow ⟨\langle ⟩\rangle †\dagger ς\varsigma ð\eth ′{}' °{}^\circ"
    ),
}
_LATEX_SPECIALS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: rf"{{\ttfamily\char{ord(character)}}}" for character in '\\^~"`'},
    **{character: rf"\ensuremath{{{math}}}" for character, math in _MATH_GLYPHS.items()},
    **{character: rf"{{\{name}}}" for character, name in _TEXT_GLYPHS.items()},
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--",
    "—": "---",
}
_ACCENTS = _pairs(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv "
    "\u0323d \u0327c"
)
# Inside \text, MathJax and KaTeX share no commands, so in a notebook these stand outside it.
_NOTEBOOK_MATH = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **_pairs(r"\\backslash ^\hat{~} ~\sim `\grave{~}"),
    **_MATH_GLYPHS,
}


@lru_cache(maxsize=1024)
def _plain_character(character: str) -> str:
    """Return the standard form of a look-alike character, such as - for − or * for ×."""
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
    """Split a generator's or parameter's name into base and subscript: α1 gives ("alpha", "1").

    Any accent or raised sign follows the subscript, so a_1^+ gives ("a", "1+").
    """
    text, marks = re.sub(r"\\dag(ger)?", "†", plain_characters(name)), ""
    accented = re.match(
        r"\\(bar|overline|tilde)(?![A-Za-z])\s*(?:\{\s*(\\?\w+)\s*\}|(\\?[^\W_\d]+))", text
    )
    if accented:
        accent = "\u0303" if accented[1] == "tilde" else "\u0304"
        text = (accented[2] or accented[3]) + accent + text[accented.end() :]
    for accent in (accent for accent in ACCENTS if accent in text):
        text, marks = text.replace(accent, "", 1), accent
    if raised := RAISED_MARK.search(text, 1):
        text, marks = text[: raised.start()] + text[raised.end() :], marks + raised_mark(raised)
    if (command := re.match(r"\\([A-Za-z]+)", text)) and command[1] in GREEK:
        text = text[1:]
    match = _NAME.fullmatch(re.sub(r"_\{(\w+)\}$", r"_\1", text).translate(FROM_SCRIPT))
    if match is None:
        raise InputError(
            f"{quoted(name)} is not a name; use Latin letters or one Greek letter, with an "
            r"optional subscript or mark, as in D, alpha, k_on, p1, a^+ or \bar D"
        )
    base: str = match[1]
    return GREEK_NAMES.get(base, base), (match[2] or match[3] or "") + marks


def _parts(name: str) -> tuple[str, str, str, str]:
    """Split a name into its base, its subscript, its accent and its raised sign."""
    base, rest = split_name(name)
    subscript = rest.rstrip(MARKS)
    accent = "".join(mark for mark in rest[len(subscript) :] if mark in ACCENTS)
    return base, subscript, accent, rest[len(subscript) + len(accent) :]


@lru_cache(maxsize=1024)
def name_text(name: str, ascii_only: bool) -> str:
    """Return a generator's or parameter's name as printed in text: α_1, or in ASCII alpha_1."""
    if not is_written(name):
        return name if ascii_only else name.replace("<", "⟨").replace(">", "⟩")
    base, subscript, accent, raised = _parts(name)
    shown = base if ascii_only else GREEK.get(base, base) + accent
    shown = rf"\{ACCENTS[accent]}{{{shown}}}" if accent and ascii_only else shown
    return shown + f"_{subscript}" * bool(subscript) + (raised and _RAISED[raised][ascii_only])


@lru_cache(maxsize=1024)
def name_latex(name: str) -> str:
    """Return a generator's or parameter's name in LaTeX, for math mode."""
    if not is_written(name):
        name = re.sub("_([0-9]+)", r"_{\1}", name)  # the slot of a vector
        return name.replace("<", r"\langle ").replace(">", r"\rangle ")
    base, subscript, accent, raised = _parts(name)
    shown = rf"\{base}" if base in GREEK else base if len(base) == 1 else rf"\mathit{{{base}}}"
    shown = rf"\{ACCENTS[accent]}{{{shown}}}" if accent else shown
    shown += subscript_latex(subscript) if subscript else ""
    return f"{{{shown}^{{{_RAISED[raised][2]}}}}}" if raised else shown  # it may get a power


def identifier(name: str) -> str:
    """Return a name in letters, digits and underscores only, so that a^+ becomes a_plus.

    The names of bras, kets and matrix units |i⟩⟨j| are left as they are.
    """
    if not is_written(name) or re.fullmatch(r"[^\W\d]\w*", name):
        return name
    base, subscript, accent, raised = _parts(name)
    mark = {"†": "dagger", "+": "plus", "-": "minus", "⁻": "inverse"}.get(raised)
    return "_".join(filter(None, (base, subscript, ACCENTS.get(accent), mark)))


def subscript_text(label: str) -> str:
    """Return a label as a subscript in plain text, in braces unless it is letters and digits."""
    return f"_{label}" if label.isascii() and label.isalnum() else f"_{{{label}}}"


def subscript_latex(label: str) -> str:
    """Return a label, such as a state's name, as a LaTeX subscript _{…}."""
    return f"_{{{label_latex(label)}}}"


def label_latex(label: str) -> str:
    """Return a state's name in LaTeX, for math mode."""
    if re.fullmatch(r"[0-9]+(,[0-9]+)?|[A-Za-z+-]{1,2}", label):
        return label
    return text_latex(label)


def word_latex(word: str) -> str:
    """Return a written configuration in LaTeX, for math mode."""
    return word if word.isascii() and word.isdigit() else text_latex(word)


def text_latex(text: str) -> str:
    r"""Return any text escaped and wrapped in \text, for math mode."""
    return rf"\text{{{escape_latex(text)}}}"


def escape_latex(text: str) -> str:
    """Escape any text for text mode in pdflatex. A character with no glyph shows as its code
    point.
    """
    # TeX would join -- or '' into one sign, and a word would lose a site.
    runs = re.split(r"(?<=[-–—])(?=[-–—])|(?<=')(?=')", unicodedata.normalize("NFC", text))
    return "{}".join("".join(map(_escape_character, run)) for run in runs)


def _escape_character(character: str) -> str:
    """Return the LaTeX that sets one character in text mode, or its code point if nothing does."""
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


def for_notebook(latex: str) -> str:
    """Rewrite the escapes of `escape_latex` in a formula, so that MathJax and KaTeX both set
    them.
    """
    characters = {escape: character for character, escape in _LATEX_SPECIALS.items()}
    marks = {accent: mark for mark, accent in _ACCENTS.items()}

    def respelt(match: re.Match[str]) -> str:
        """Return the form of one escaped character that a notebook can display."""
        if match["accent"]:
            return unicodedata.normalize("NFC", match["base"] + marks[match["accent"]])
        if match["code"]:
            shown = chr(int(match["code"], 16))
            # KaTeX refuses a styled letter such as ℋ in text, and a mark that stands alone.
            plain = shown.isalnum() and unicodedata.is_normalized("NFKC", shown)
            return shown if plain and not shown.isascii() else match[0]
        shown = characters.get(match[0], "")
        if shown and shown not in _NOTEBOOK_MATH:
            return shown
        return "}" + (f"{{{_NOTEBOOK_MATH[shown]}}}" if shown else "") + r"\text{"

    escapes = "|".join(map(re.escape, sorted(characters, key=len, reverse=True)))
    pattern = (
        rf"(?<!_\{{)(?:{escapes})|(?<=[-'])\{{\}}(?=[-'])|\(U\+(?P<code>[0-9A-F]{{4,5}})\)"
        rf"|\\(?P<accent>[{re.escape(''.join(marks))}])\{{(?P<base>[A-Za-z])\}}"
    )
    return re.sub(pattern, respelt, latex).replace(r"\text{}", "")
