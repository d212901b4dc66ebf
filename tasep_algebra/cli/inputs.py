"""Gather what a command works on: its words or expressions, its model, and its worker processes."""

from __future__ import annotations

import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.cli.arguments import assignments
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.files import entries, read_stream, read_text
from tasep_algebra.support.parallel import Executor

if TYPE_CHECKING:
    from tasep_algebra.api.model import Model


class Entry(NamedTuple):
    """One word or expression given to a command, with the file and line that it came from, if
    any.
    """

    text: str
    place: str = ""  # the file and line, if it came from one

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Return a context that adds this input's file and line, if it has them, to any
        `InputError` raised inside it.
        """
        try:
            yield
        except InputError as error:
            if not self.place:
                raise
            raise InputError(f"{self.place}: {error}") from None


def _lines(text: str, source: str) -> list[Entry]:
    """Return each line of a text as an input with its line number, apart from blank lines and
    comments. A text with no other lines is an error.
    """
    found = [Entry(line, f"{source}, line {number}") for number, line in entries(text)]
    if not found:
        raise InputError(f"{source} is empty")
    return found


def read_entries(given: Sequence[str], path: str | None, what: str) -> list[Entry]:
    """Return a command's inputs: its arguments, and then the lines of the file given by --file.

    The argument - stands for standard input. `what` names an input in the error when there is none.
    """
    found: list[Entry] = []
    for argument in [*given, *(["-"] if path == "-" else [])]:
        if argument != "-":
            found.append(Entry(argument))
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        else:
            found += _lines(read_stream(sys.stdin.buffer, "standard input"), "standard input")
    if path not in (None, "-"):
        found += _lines(read_text(str(path)), str(path))
    if not found:
        raise InputError(f"{what} is missing; give it as an argument, as - or with --file")
    return found


def expressions(args: Namespace) -> list[Entry]:
    """Return the expressions given to a command, as its one argument or as lines of a file."""
    if len(args.inputs) > 1:
        raise InputError('give the expression as one argument, in quotes: "delta epsilon"')
    return read_entries(args.inputs, args.file, "an expression")


def one_word(given: Sequence[str], path: str | None) -> Entry:
    """Return the single configuration given to a command. None, or several, is an error."""
    first, *others = read_entries(given, path, "a word")
    if others:
        raise InputError('this command takes one word; put one with spaces in quotes: "2 1 0 3"')
    return first


def one_argument(args: Namespace, what: str) -> str:
    """Return a command's only argument, which may also be given by --model. `what` describes it in
    the error message.
    """
    given = [*args.inputs, *([args.model] if args.model is not None else [])]
    if len(given) != 1:
        raise InputError(f"{args.command} takes one argument: {what}")
    return str(given[0])


def species_in(argument: str) -> int | None:
    """Return the argument as a number of species, or None if it is the name of something. A number
    that is negative or not whole is an error.
    """
    if re.fullmatch(r"\s*[0-9]{1,100}\s*", argument):
        return int(argument)
    if re.fullmatch(r"[-+]?[0-9][0-9.,/e]*|N\s*=.*", argument):
        raise InputError("the number of species must be a whole number, such as 3")
    return None


def model_from(args: Namespace, source: str | None) -> Model | None:
    """Load the model at `source` with the parameters of --set fixed, or return None if there is no
    source.

    The option --q sets the model's parameter q, and is then cleared from `args`.
    """
    values = assignments(args.set, "--set")
    if source is None:
        if values:
            raise InputError("--set fixes a parameter of a model; for the paper's q use --q")
        return None
    from tasep_algebra.api.model import load_model

    if args.q is not None:
        values = assignments([*args.set, f"q={args.q}"], "--set with --q")
        args.q = None
    return load_model(source, values)


@contextmanager
def executor_for(jobs: int) -> Iterator[Executor | None]:
    """Provide a pool of `jobs` worker processes, or None for a single job."""
    if not 1 <= jobs <= 1024:
        raise InputError("--jobs must be from 1 to 1024")
    if jobs == 1:
        yield None
        return
    from tasep_algebra.support.workers import workers

    with workers(jobs) as executor:
        yield executor
