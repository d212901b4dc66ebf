"""A formula of SymPy's as text that `sympify` reads back, whatever its parameters are called."""

from collections.abc import Callable

import sympy
from sympy.printing.str import StrPrinter


class SyntaxPrinter(StrPrinter):  # type: ignore[misc]
    """A printer of SymPy formulas that avoids clashes between parameters and SymPy's own names.

    A reader passes the parameters to `sympify` as `locals`, where they hide SymPy's own names. So
    if a parameter is called `gamma` or `pi`, the function Γ or the number π is spelt otherwise.
    """

    def __init__(self, formula: sympy.Basic, spelt: Callable[[str], str]) -> None:
        super().__init__()
        self._spelt = spelt
        self._taken = {symbol.name for symbol in formula.free_symbols}

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        """Write a parameter's name so that `sympify` reads it back."""
        return self._spelt(symbol.name)

    def _print_Pi(self, _: sympy.Expr) -> str:
        """Write the number π as pi, or as acos(-1) if a parameter is called pi."""
        return "acos(-1)" if "pi" in self._taken else "pi"

    def _print_gamma(self, call: sympy.Expr) -> str:
        """Write Γ(x) as gamma(x), or as factorial(x - 1) if a parameter is called gamma."""
        if "gamma" in self._taken:
            return f"factorial({self._print(call.args[0] - 1)})"
        return f"gamma({self._print(call.args[0])})"
