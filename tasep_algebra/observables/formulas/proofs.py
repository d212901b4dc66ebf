"""Proved formulas in the sizes, for an open chain whose matrix elements `series/closed_forms/` can
evaluate.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import singledispatch

import sympy

from tasep_algebra.algebra.notation.configurations import ANY, Run
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.observables.routes.solved import ansatz_for, solution_for
from tasep_algebra.observables.routes.swept import with_proved_hats
from tasep_algebra.observables.series.closed_forms import brackets
from tasep_algebra.observables.series.closed_forms.brackets import Brackets, ProvedFormula
from tasep_algebra.stationary.connected import joint_cumulant, subsets_of_named
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError, LimitError

_LONGEST_SIMPLIFIED = 400  # operations


class Prover:
    """Proves formulas in the sizes for weights, probabilities, currents and correlations.

    A method returns None if it has no proof. This base class proves nothing; a subclass supplies
    `weight` and `_flow`, from which the rest follows.
    """

    def weight(self, runs: Sequence[Run]) -> ProvedFormula | None:
        """Return a proved formula for the total weight of the configurations that consist of these
        runs of states, or None if there is no proof. This base class always returns None.
        """
        return None

    def _flow(self, row: int, length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the normalization of `length` sites times the current of the
        quantity with the index `row` in `Process.current_rows`. This base class has no proof, and
        returns None.
        """
        return None

    def normalization(self, length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the normalization Z of a chain of this length, or None."""
        return self.weight([Run(ANY, length)])

    def _normalized(self, part: ProvedFormula | None, length: Coefficient) -> ProvedFormula | None:
        """Return the formula `part` divided by the normalization, or None unless both are
        proved.
        """
        return part and combined([part, self.normalization(length)], lambda top, Z: top / Z)

    def current(self, row: int, length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the stationary current on `length` sites of the quantity with
        the index `row` in `Process.current_rows`, or None if there is no proof.
        """
        return self._normalized(self._flow(row, length), length)

    def probability(self, pattern: Sequence[Run], length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the probability that a chain of this length starts with the
        pattern, or None.
        """
        rest = Run(ANY, length - total(run.length for run in pattern))
        return self._normalized(self.weight([*pattern, rest]), length)

    def connected(self, pattern: Sequence[Run], length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the connected correlation (joint cumulant) of the sites whose
        states the pattern names, or None. Each named run must have one site.
        """
        named = [place for place, run in enumerate(pattern) if run.state != ANY]
        subsets, moments = subsets_of_named(len(named)), []
        for subset in subsets:
            kept = {named[member] for member in subset}
            runs = [run if n in kept else Run(ANY, run.length) for n, run in enumerate(pattern)]
            moments.append(self.probability(runs, length))
            if moments[-1] is None:
                return None

        def cumulant(*values: sympy.Expr) -> sympy.Expr:
            return joint_cumulant(len(named), dict(zip(subsets, values, strict=True)).__getitem__)

        return combined(moments, cumulant)


class _OpenChainProver(Prover):
    """Proves formulas in the sizes from the matrix elements ⟨W|…|V⟩ of an open chain."""

    def __init__(self, known: Brackets, states: Sequence[str], assumed: Sequence[str]) -> None:
        self._brackets, self._states, self._assumed = known, list(states), assumed

    def _inheriting(self, found: ProvedFormula | None) -> ProvedFormula | None:
        """Return the formula with the assumptions of the search that found the matrices added to
        its notes. None stays None.
        """
        return found and found._replace(notes=[*found.notes, *self._assumed])

    def weight(self, runs: Sequence[Run]) -> ProvedFormula | None:
        """Return a proved formula for the total weight ⟨W|…|V⟩ of the configurations that consist
        of these runs of states, or None if there is no proof.
        """
        joined: list[brackets.Run] = []
        for name, length in runs:
            state = None if name == ANY else self._states.index(name)
            if joined and joined[-1].state == state:
                length = length + joined.pop().length
            joined += [brackets.Run(state, length)] * bool(length)
        return self._inheriting(self._brackets.value(joined))

    def _flow(self, row: int, length: Coefficient) -> ProvedFormula | None:
        """Return a proved formula for the normalization of `length` sites times the current of the
        quantity with the index `row` in `Process.current_rows`, or None if there is no proof.
        """
        return self._inheriting(self._brackets.current(row, length))


@singledispatch
def prover_for(system: System) -> Prover:
    """Return the object that proves formulas in the sizes for this system. In general it proves
    nothing.
    """
    return Prover()


@prover_for.register
def _(system: ModelSystem) -> Prover:
    """Return a prover that uses the matrices, if the model is an open chain with proved hats and no
    conserved particle number. Otherwise return a prover that proves nothing.
    """
    model, process = system.model, system.model.process
    if system.method in (None, "trace") and not process.ring and not process.conserves_numbers:
        with suppress(InputError, LimitError):
            ansatz = with_proved_hats(model if model.X else ansatz_for(model))
            assumed = () if model.X else solution_for(model).assumptions
            return _OpenChainProver(Brackets(ansatz), model.states, assumed)
    return Prover()


def combined(
    parts: Sequence[ProvedFormula | None], function: Callable[..., sympy.Expr]
) -> ProvedFormula | None:
    """Apply a function to proved formulas, and return the result with all their conditions. The
    result is None if any part is None.
    """
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return None
    return ProvedFormula(
        value=simplified(function(*(part.value for part in known))),
        least=[bound for part in known for bound in part.least],
        reason=known[0].reason,
        nonzero=list(dict.fromkeys(x for part in known for x in part.nonzero)),
        notes=list(dict.fromkeys(note for part in known for note in part.notes)),
    )


def simplified(formula: sympy.Expr) -> sympy.Expr:
    """Return the formula factored, and with its factorials cancelled if they all cancel. A long
    formula, or a formula with a sum, is left as it is.
    """
    if formula.has(sympy.Sum) or sympy.count_ops(formula) > _LONGEST_SIMPLIFIED:
        return formula
    if formula.has(sympy.factorial, sympy.binomial, sympy.RisingFactorial):
        cancelled = sympy.factor(sympy.powsimp(sympy.together(_with_common_factorials(formula))))
        return formula if cancelled.has(sympy.Dummy) else cancelled
    factored = sympy.powsimp(sympy.factor(formula))
    if any(power.exp.free_symbols for power in factored.atoms(sympy.Pow)):
        return min(factored, formula, key=sympy.count_ops)
    return sympy.factor(factored)


def _with_common_factorials(formula: sympy.Expr) -> sympy.Expr:
    """Rewrite factorials and binomials so that they can cancel: each rising factorial (c)_ℓ = c (c
    + 1) ⋯ (c + ℓ − 1) of a symbolic length ℓ becomes a symbol, and (c)_(ℓ + k) for a number k
    becomes that symbol times a rational function.
    """
    symbols: dict[tuple[sympy.Expr, sympy.Expr], sympy.Dummy] = {}

    def rising(c: sympy.Expr, length: sympy.Expr) -> sympy.Expr:
        k, size = length.as_coeff_Add()
        return symbols.setdefault((c, size), sympy.Dummy()) * sympy.RisingFactorial(c + size, k)

    def binomial(n: sympy.Expr, k: sympy.Expr) -> sympy.Expr:
        return sympy.factorial(n) / (sympy.factorial(k) * sympy.factorial(n - k))

    formula = formula.replace(sympy.binomial, binomial).replace(sympy.RisingFactorial, rising)
    return formula.replace(sympy.factorial, lambda n: rising(sympy.Integer(1), n))
