"""What low layers need of high ones. The package's `__init__` says where each hook is found."""

from collections.abc import Callable
from typing import Any

finders: list[Callable[[str], Any]] = []


def hook(name: str) -> Any:
    return finders[-1](name)


def option(name: str, value: object = None) -> str:
    """An option as a user types it, for a message that suggests one."""
    return str(hook("flag")(name, value))


class Formula:
    """A value that prints as a formula, and shows as typeset mathematics in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(hook("to_text")(self, whole=False))

    def _repr_latex_(self) -> str:
        return str(hook("notebook_formula")(self))

    def to_sympy(self) -> Any:
        """A SymPy expression. Letters are noncommutative symbols, or in a tensor `Operator`s."""
        return hook("to_sympy")(self)


class Displayed:
    """A result that prints as a report, and shows as typeset mathematics in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(hook("summary")(self).text())

    def _repr_latex_(self) -> str:
        return str(hook("summary")(self)._repr_latex_())
