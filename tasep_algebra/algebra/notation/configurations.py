"""Configurations as people type them: 2103, 2 1 0 3, [2, 1, 0, 3], 3^{15} 0^{15}, 1^m 0^{L-m}."""

import re
from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from tasep_algebra.algebra.notation.spelling import FROM_SCRIPT, plain_characters
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.support.errors import InputError, ParseError, quoted, suggestion
from tasep_algebra.support.limits import require

Configuration = str | Sequence[int | str]
ANY = "."  # in a pattern, any state

_TYPESETTING = re.compile(r"\$|~|\\[,;:! ()\[\]]|\\(?:left|right|q?quad)(?![A-Za-z])")
_WRAPPED = re.compile(
    r"\s*(?:[WP]\s*|\\text)?(?:\((.*)\)|\[(.*)\]|\{(.*)\}|'(.*)'|\"(.*)\")\s*", re.DOTALL
)
_REPEAT = re.compile(
    r"(?:\^\{\s*([0-9]{1,9})\s*\}|\^([0-9]{1,9})|([⁰¹²³⁴⁵⁶⁷⁸⁹]{1,9}))(?![⁰-⁹¹²³])"
    r"|\^\{(?P<size>[^{}]*[A-Za-z][^{}]*)\}|\^(?P<letter>[A-Za-z])"
)
_MAY_HOLD_LETTERS = re.compile(r"\^(?:\{[^{}]*)?[A-Za-z]")
_SIZE_TERM = re.compile(r"([-+]?)(?:([0-9]{1,9})\*?)?([A-Za-z]?)")


class Run(NamedTuple):
    """A block of consecutive sites in one state. Its length is a number, or linear as in L − m."""

    state: str
    length: Coefficient


def read_size(text: str) -> Coefficient | None:
    """Read a linear expression such as 2L − m + 1, or return None if the text is not of that
    form.
    """
    packed = "".join(plain_characters(text).split())
    terms = [match for match in _SIZE_TERM.finditer(packed) if match[2] or match[3]]
    if not terms or "".join(m[0] for m in terms) != packed or not all(m[1] for m in terms[1:]):
        return None
    return total(int(m[1] + (m[2] or "1")) * (parameter(m[3]) if m[3] else 1) for m in terms)


def read_runs(
    given: Configuration, states: Sequence[str] | None = None, *, pattern: bool = False
) -> list[Run]:
    """Read a configuration as blocks of equal sites, whose lengths may hold letters as in 1^m 0^L.

    If no length holds a letter, each block may be a single site. In a `pattern`, a dot stands for
    any state.
    """
    if not isinstance(given, str) or not _MAY_HOLD_LETTERS.search(given):
        return [Run(site, 1) for site in read_configuration(given, states, pattern=pattern)]
    return _Reader(_with_infinity(given) if states is None else given, states, pattern).read()


def has_letters(given: object, states: Sequence[str] | None, *, pattern: bool = False) -> bool:
    """Return whether a configuration has a symbolic length, as 0^L does."""
    if not isinstance(given, str) or not _MAY_HOLD_LETTERS.search(given):
        return False
    return any(not isinstance(run.length, int) for run in read_runs(given, states, pattern=pattern))


def read_configuration(
    given: Configuration, states: Sequence[str] | None = None, *, pattern: bool = False
) -> list[str]:
    """Read a configuration from text or a list, and return the state of each site.

    Without `states`, any whole number is a state. In a `pattern`, a dot stands for any state.
    """
    if isinstance(given, str):
        text = _with_infinity(given) if states is None else given
        sites: list[str] = []
        for state, length in _Reader(text, states, pattern).read():
            if not isinstance(length, int):
                raise InputError(
                    f"the size {length} must be a number here; letters give formulas only for "
                    "weight, current, density and correlation"
                )
            require("letters", len(sites) + length)
            sites += [state] * length
    elif isinstance(given, Integral) or not hasattr(given, "__iter__"):
        raise InputError("give a configuration as text or a list, such as '0210' or [0, 2, 1, 0]")
    else:
        sites = [str(site) for site in given]
        for site in dict.fromkeys(sites):
            if not _is_state(site, states, pattern):
                raise InputError(_not_a_state(site, states))
    if not sites:
        raise InputError("the configuration is empty")
    return sites


def _with_infinity(text: str) -> str:
    r"""Replace the command \infty by ∞ in a configuration.

    If the sites are not otherwise separated, the space after \infty only ends the command.
    """
    if "\\infty" not in text:
        return text
    packed = re.sub(r"\\infty(?:\{\}|\s*)", "∞", text)
    return (
        packed
        if len(packed.split()) == 1 and not re.search(r"\s\\infty", text)
        else text.replace("\\infty", "∞")
    )


def write_configuration(sites: Sequence[str], states: Sequence[str] | None = None) -> str:
    """Return the shortest text that reads back as the configuration with these sites."""
    packed = "".join(sites)
    if len(packed) == len(sites) and not (states and len(sites) > 1 and packed in states):
        return packed
    if len(sites) == 1 and all(_is_state(sign, states, False) for sign in packed):
        return f"['{packed}']"
    return " ".join(sites)


def _is_state(name: str, states: Sequence[str] | None, pattern: bool) -> bool:
    """Return whether a name is one of `states`, or without them a whole number or ∞.

    In a `pattern`, the dot that stands for any state counts too.
    """
    if pattern and name == ANY:
        return True
    return name in states if states is not None else bool(re.fullmatch("0|[1-9][0-9]{0,8}|∞", name))


def _not_a_state(name: str, states: Sequence[str] | None) -> str:
    """Return the error message for a name that is not a state of the model."""
    if states is None:
        return f"{quoted(name)} is not a label; labels are whole numbers such as 0, 1 and 12"
    return f"{quoted(name)} is not a state of this model{suggestion(name, states)}"


class _Reader:
    """A parser for the text of one configuration, such as 2103 or 3^{15} 0^{15}."""

    def __init__(self, source: str, states: Sequence[str] | None, pattern: bool) -> None:
        require("letters", len(source) // 3)
        self.source, self.states, self.pattern = source, states, pattern
        self.runs: list[Run] = []

    def _knows(self, name: str) -> bool:
        """Return whether the name is a state that a site may have."""
        return _is_state(name, self.states, self.pattern)

    def _by_names(self, text: str) -> list[str]:
        """Return the sites if the text consists of the names of states alone, and else an empty
        list.

        A state's name may hold any sign, so names are tried before any sign gets a meaning. A text
        that could be either one site or several raises a ParseError.
        """
        names = text.split() if self.states is not None else []
        packed = list(names[0]) if len(names) == 1 else []
        if packed and all(map(self._knows, packed)):
            if len(packed) > 1 and self._knows(names[0]):
                cause = "this has two readings, one site and several; put commas after sites"
                raise ParseError(cause, self.source, 0)
            return packed
        return names if all(map(self._knows, names)) else []

    def read(self) -> list[Run]:
        """Return the configuration as blocks of consecutive sites in one state."""
        sites = self._read()
        return self.runs if sites is None else [Run(site, 1) for site in sites]

    def _read(self) -> list[str] | None:
        """Return the sites if the text lists them by name. Otherwise fill `runs` and return
        None.
        """
        if sites := self._by_names(self.source):
            return sites
        text = _TYPESETTING.sub(lambda match: " " * len(match[0]), plain_characters(self.source))
        text = text.rstrip()
        if not self.pattern:
            text = text.removesuffix(".")
        start, end = 0, len(text)
        if wrapped := _WRAPPED.fullmatch(text):
            start, end = wrapped.span(wrapped.lastindex or 0)
            if re.fullmatch(r"'\S+'", inner := text[start:end]) and self._knows(inner[1:-1]):
                return [inner[1:-1]]
            if not all(map(self._knows, inner)) and (sites := self._by_names(inner)):
                return sites
        if empty := re.compile(r"^\s*[,;]|[,;]\s*[,;]").search(text[start:end].rstrip(",; \t")):
            raise ParseError("a site is missing before this", self.source, start + empty.end() - 1)
        fields = list(re.compile(r"(?:\^\{[^{}]*\}|[^\s,;])+").finditer(text, start, end))
        separated = len(fields) > 1 or bool(re.search("[,;]", text[start:end]) and self.states)
        if fields and not separated:  # as in up^{300}
            name = _REPEAT.split(fields[0][0])[0]
            separated = bool(self.states) and self._knows(name) and not all(map(self._knows, name))
        for field in fields:
            if separated:
                self._site(text, field.start(), field.end())
            else:
                self._packed(text, field.start(), field.end())
        return None

    def _add(self, name: str, at: int, repeat: re.Match[str] | None) -> None:
        """Append a block of sites in the state `name`, whose length is the exponent `repeat` or
        1.
        """
        if not self._knows(name):
            if self.states is None and (stray := re.search("[^0-9]", name)):
                name, at = stray[0], at + stray.start()
            raise ParseError(_not_a_state(name, self.states), self.source, at)
        self.runs.append(Run(name, self._length(repeat) if repeat else 1))

    def _length(self, repeat: re.Match[str]) -> Coefficient:
        """Return the number of sites that an exponent such as ^{15} or ^{L-m} stands for."""
        exponent = repeat[repeat.lastindex or 0]
        if not repeat.lastgroup:
            return int(exponent.translate(FROM_SCRIPT))
        length = read_size(exponent)
        if length is None or (isinstance(length, int) and length < 0):
            cause = "a size must be linear in single letters, as in 0^{2L-m+1}"
            raise ParseError(cause, self.source, repeat.start())
        return length

    def _site(self, text: str, start: int, end: int) -> None:
        """Read text[start:end] as the name of one state, with an optional exponent that repeats
        it.
        """
        repeat = _REPEAT.search(text, start + 1, end)
        if repeat and repeat.end() < end:
            repeat = None
        name = text[start : repeat.start() if repeat else end]
        if repeat and self.states is None and len(name) > 1 and name.isdecimal():
            cause = "this has two readings, one label repeated and its last digit repeated"
            raise ParseError(cause + "; write the sites out", self.source, start)
        quotes = len(name) > 2 and name[0] == name[-1] and name[0] in "'\""
        self._add(name[1:-1] if quotes else name, start + quotes, repeat)

    def _packed(self, text: str, at: int, end: int) -> None:
        """Read text[at:end] as one state for each character, with optional exponents that repeat
        them.
        """
        while at < end:
            repeat = _REPEAT.match(text, at + 1, end)
            if repeat and repeat[2] and len(repeat[2]) > 1:
                cause = "this has two readings, a long exponent and more sites; use braces: 1^{20}"
                raise ParseError(cause, self.source, at + 1)
            self._add(text[at], at, repeat)
            at = repeat.end() if repeat else at + 1
