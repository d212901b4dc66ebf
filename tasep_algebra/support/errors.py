"""Every error that the package raises on purpose."""

import warnings
from collections.abc import Iterable

from tasep_algebra.support.assumptions import Caution


class TasepAlgebraError(Exception):
    """Base class of the package's errors."""


class InputError(TasepAlgebraError, ValueError):
    """The input is malformed or has no meaning. The command exits with status 2."""


class ParseError(InputError):
    """An input error at a known offset of a text; the message points at it."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        start, end = max(0, self.position - 40), self.position + 30
        before = ("..." if start else "") + self.text[start : self.position]
        after = self.text[self.position : end] + ("..." if end < len(self.text) else "")
        excerpt = "".join(c if c.isprintable() else " " for c in before + after)
        return f"{self.cause}\n  {excerpt}\n  {' ' * len(before)}^"


class PoleError(InputError, ZeroDivisionError):
    """The error raised when values put in for the parameters make a denominator vanish."""


class LimitError(TasepAlgebraError):
    """The error raised when a computation stops at a limit on size or work, which refutes nothing.
    The command exits with status 3.
    """


class Rejected(TasepAlgebraError):
    """The checker did not accept a certificate. The command exits with status 1."""


def quoted(text: object) -> str:
    """Return a user's text in quotes, made short and printable enough to stand in a message."""
    whole = str(text)
    shown = whole if len(whole) <= 60 else whole[:57] + "..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "'"


def suggestion(given: object, known: Iterable[str], list_them: bool = True) -> str:
    """Return the end of a message about an unknown name, which suggests the nearest known name or
    else lists the choices.
    """
    from difflib import get_close_matches

    word, choices = str(given), list(known)
    close = [name for name in choices if name.lower() == word.lower()]
    close = close or get_close_matches(word[:60], choices, n=1)
    if close:
        return f"; did you mean {quoted(close[0])}?"
    if not choices or not list_them:
        return ""
    return "; the choices are " + ", ".join(choices[:12]) + (", ..." if len(choices) > 12 else "")


def warn_of(notes: Iterable[str]) -> None:
    """Issue a Python warning for each note that is an assumption or another `Caution`, since a
    function that returns a bare number has no other way to say it.
    """
    for note in notes:
        if isinstance(note, Caution):
            warnings.warn(note, stacklevel=3)
