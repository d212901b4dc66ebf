"""What low layers need of high ones. The package's `__init__` says where each hook is found."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import sympy

# A hook returns a type of a higher layer, which this one may not import.
Hook = Callable[..., Any]

finders: list[Callable[[str], Hook]] = []


def hook(name: str) -> Hook:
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

    def to_sympy(self) -> sympy.Expr:
        """A SymPy expression. Letters are noncommutative symbols, or in a tensor `Operator`s."""
        return hook("to_sympy")(self)


class Displayed:
    """A result that prints as a report, and shows as typeset mathematics in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(hook("summary")(self).text())

    def _repr_latex_(self) -> str:
        return str(hook("summary")(self)._repr_latex_())
