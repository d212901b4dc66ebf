"""Check the shape of what a table holds, and say under which keys an error lies."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeGuard

from tasep_algebra.support.errors import InputError, quoted, suggestion


class ModelError(InputError):
    """An input error under a path of keys, which a file's reader turns into a line number."""

    def __init__(self, cause: str, path: tuple[str, ...]) -> None:
        super().__init__(cause, path)
        self.cause, self.path = cause, path

    def __str__(self) -> str:
        keys = [key if re.fullmatch(r"\w{1,40}", key) else quoted(key) for key in self.path]
        return f"in {'.'.join(keys)}: {self.cause}"


@contextmanager
def under(*path: object) -> Iterator[None]:
    """Return a context that attaches these keys of a model file to any input error raised in it, so
    that the message can say where the error lies.
    """
    try:
        yield
    except ModelError as error:
        raise ModelError(error.cause, (*map(str, path), *error.path)) from None
    except InputError as error:
        raise ModelError(str(error), tuple(map(str, path))) from None


def table(value: object, keys: Collection[str] | None = None) -> Mapping[Any, Any]:
    """Return `value` after checking that it is a mapping and, if `keys` are given, has no other
    keys.
    """
    if not isinstance(value, Mapping):
        raise InputError("this must be a table of keys and values")
    for key in value:
        if keys is not None and key not in keys:
            raise ModelError(f"unknown key{suggestion(str(key), keys)}", (str(key),))
    return value


def is_list(value: object) -> TypeGuard[Sequence[Any]]:
    """Return whether a value is a list or a tuple."""
    return isinstance(value, list | tuple)


def strings(value: object) -> list[str]:
    """Return `value` as a list, or raise an input error if it is not a list of strings."""
    if not is_list(value) or not all(isinstance(item, str) for item in value):
        raise InputError('this must be a list of strings, such as ["a", "b"]')
    return list(value)
