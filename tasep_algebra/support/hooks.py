"""Let low parts of the package call functions of high parts, such as the printers, without
importing them. The package's `__init__` says where each such function (a hook) is found.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import sympy

# A hook returns a type of a higher layer, which this one may not import.
Hook = Callable[..., Any]

finders: list[Callable[[str], Hook]] = []


def hook(name: str) -> Hook:
    """Return the function that is registered under this name, such as a printer, for code that may
    not import that function's module.
    """
    return finders[-1](name)


def option(name: str, value: object = None) -> str:
    """Return an option as the user would type it, on the command line or in Python, for a message
    that suggests it.
    """
    return str(hook("flag")(name, value))


class Formula:
    """A value that prints as a formula, and shows as typeset mathematics in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(hook("to_text")(self, whole=False))

    def _repr_latex_(self) -> str:
        """Return the value as LaTeX, for Jupyter to typeset."""
        return str(hook("notebook_formula")(self))

    def to_sympy(self) -> sympy.Expr:
        """Return the value as a SymPy expression. Generators become noncommutative symbols, or in a
        tensor `Operator`s.
        """
        return hook("to_sympy")(self)


class Displayed:
    """A result that prints as a report, and shows as typeset mathematics in Jupyter."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(hook("summary")(self).text())

    def _repr_latex_(self) -> str:
        """Return the report of the result as LaTeX, for Jupyter to typeset."""
        return str(hook("summary")(self)._repr_latex_())
