"""The result of `phases`: the phases of an open chain, with their formulas in SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Process
from tasep_algebra.observables.phases.numerics import decimal_of
from tasep_algebra.observables.phases.regions import as_relation
from tasep_algebra.observables.phases.values import Candidate, Condition, Region
from tasep_algebra.proof.verdicts import Judgement, Verdict
from tasep_algebra.support.assumptions import Assumption, Hypothesis

if TYPE_CHECKING:
    from sympy import Expr
    from sympy.logic.boolalg import Boolean


def _in_sympy(condition: Condition) -> Boolean:
    """Return a condition, which is one or more alternative inequalities, in SymPy. A lone parameter
    is put on the left of its inequality.
    """
    import sympy

    relations = list(map(as_relation, condition))
    return sympy.Or(*relations) if len(relations) > 1 else relations[0]


class Phase(NamedTuple):
    """One phase of an open chain as L → ∞: its name, its region of the parameters, and its currents
    and bulk densities.
    """

    name: str
    region: Region
    current: dict[str, Expr | Decimal]  # by state, and by the name of a conserved sum
    density: dict[str, Expr | Decimal]  # by state

    @classmethod
    def of(cls, found: Candidate, process: Process, digits: int | None) -> Phase:
        """Return the phase that a method found, with its currents and densities keyed by name, and
        as decimals if `digits` is given. A current that is not known is left out.
        """

        def shown(value: Expr) -> Expr | Decimal:
            return value if digits is None else decimal_of(value, digits)

        rows = process.current_rows
        currents = {rows[row].name: shown(x) for row, x in found.known_currents.items()}
        densities = dict(zip(process.states, map(shown, found.densities), strict=True))
        return cls(found.name, found.region, currents, densities)

    @property
    def where(self) -> list[Boolean]:
        """The conditions on the parameters, in SymPy, that must all hold for the chain to be in
        this phase.
        """
        return list(map(_in_sympy, self.region))


@dataclass(frozen=True, repr=False, eq=False)
class Phases(Judgement):
    """The result of `phases`, a sequence of phases. It is true only if they were proved.

    Each phase has a `name`, the conditions `where` it occurs, and its `current` and `density`.

    Example:
        >>> (phase,) = phases(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}))
        >>> phase.current["1"]
        1/4
    """

    verdict: Verdict
    model: MatrixAnsatz
    phases: tuple[Phase, ...] = ()
    domain: Region = ()  # what is assumed, besides that the parameters are positive
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()

    @property
    def assumed(self) -> list[Boolean]:
        """The inequalities that are assumed of the parameters, besides that they are positive, in
        SymPy.
        """
        return list(map(_in_sympy, self.domain))

    def _other_assumptions(self) -> Iterator[Assumption]:
        """Yield the inequalities that the parameters are taken to obey."""
        if self.phases and (symbols := self.model.algebra.symbols):
            claim = f"this assumes positive values of {', '.join(symbols)}"
            yield Assumption(Hypothesis.RANGE, claim)
        for condition in self.assumed:
            yield Assumption(Hypothesis.RANGE, f"this assumes that {condition}")

    def __iter__(self) -> Iterator[Phase]:
        return iter(self.phases)

    def __len__(self) -> int:
        return len(self.phases)

    def __getitem__(self, position: int) -> Phase:
        return self.phases[position]
