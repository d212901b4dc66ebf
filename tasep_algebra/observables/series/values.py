"""What the methods take and return. All of it is plain data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import scaled, signed_sum
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.notation.syntax import Expr, Matrix
from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.algebra.scalars.calculus import by_powers, from_powers
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    cost,
    divide,
    parameters_in,
    total,
)
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.observables.series.letters import Letters, Linear, Side
from tasep_algebra.proof.identities import Proof
from tasep_algebra.support.limits import spend


class Symbols(NamedTuple):
    """The names of our own variables. One differs from the usual if a parameter has that."""

    z: str = "z"
    Z: str = "Z"
    L: str = "L"
    u: str = "u"  # the unknown of a curve; several are u_1, u_2, …


class Problem(NamedTuple):
    """To find ⟨W|(1 − zC)⁻¹|V⟩, where C = Σ fugacity · X."""

    model: MatrixAnsatz
    fugacities: tuple[Coefficient, ...]  # by state
    symbols: Symbols

    @classmethod
    def of(cls, model: MatrixAnsatz, fugacities: Sequence[Coefficient] | None = None) -> Problem:
        fugacities = tuple(fugacities or [1] * len(model.states))
        free = {*model.algebra.symbols, *parameters_in(fugacities)}

        def unused(name: str) -> str:
            return next(x for x in (f"{name}_{n}" if n else name for n in count()) if x not in free)

        # The unknowns stand beside the generators, and beside parameters that have a value.
        names = (*free, *model.algebra.parameters, *model.algebra.generators)
        taken = {split_name(name)[0] for name in filter(is_written, names)}
        u = next(x for n in count(1) for letter in "utwsy" if (x := letter * n) not in taken)
        return cls(model, fugacities, Symbols(unused("z"), unused("Z"), unused("L"), u))

    @property
    def C(self) -> Element:
        pairs = zip(self.model.matrices, self.fugacities, strict=True)
        return add([X * fugacity for X, fugacity in pairs])

    @property
    def C_formula(self) -> Expr:
        pairs = zip(self.model.states, self.fugacities, strict=True)
        return signed_sum(scaled(x, Matrix("X", state)) for state, x in pairs if x)


class Recurrence(NamedTuple):
    """Σ_j coefficients[j] · Z_{L+j} = 0 for L ≥ start. The last coefficient has no root there."""

    coefficients: tuple[Coefficient, ...]  # polynomials in L
    L: str
    start: int
    initial: tuple[Coefficient, ...]  # Z_0, Z_1, …, as many as the recurrence does not give

    def terms(self, number: int) -> list[Coefficient]:
        """Z_0, …, Z_{number − 1}."""
        polynomials = [by_powers(coefficient, self.L) for coefficient in self.coefficients]
        found = list(self.initial[:number])
        while len(found) < number:
            length = len(found) + 1 - len(polynomials)
            *lower, leading = (from_powers(polynomial, length) for polynomial in polynomials)
            known = total(x * Z for x, Z in zip(lower, found[length:], strict=True))
            spend(len(polynomials) * cost(known))
            found.append(divide(-known, leading))
        return found


class SquareRoot(NamedTuple):
    """rational + multiple · √radicand, in z. The radicand and its root are 1 at z = 0."""

    rational: Coefficient
    multiple: Coefficient
    radicand: Coefficient


class ClosedForm(NamedTuple):
    """A rational function of z and of u, which stands for the root if there is one."""

    function: Coefficient
    root: SquareRoot | None = None


class FiniteSpace(NamedTuple):
    """Σ_j polynomial[j] · C^j is zero against the vector of that side."""

    side: Side
    polynomial: tuple[Coefficient, ...]


class Representation(NamedTuple):
    """Finite matrices that obey all the relations of an algebra and of its vectors."""

    model: MatrixAnsatz  # in those matrices
    generators: tuple[Element, ...]
    space: FiniteSpace


class Factorisation(NamedTuple):
    """F_k ⋯ F_1 = product, where F_i = 1 − Σ unknown · letter over the letters of the block i.

    The product is scale · (1 − zC) where the equations vanish. They have one solution in power
    series in z without constant terms, since the i-th is unknown_i + O(z) + O(unknowns²).
    """

    letters: Letters
    blocks: tuple[tuple[int, ...], ...]  # in normal order
    unknowns: tuple[str, ...]  # by letter
    product: Linear
    scale: Coefficient
    equations: tuple[Coefficient, ...]  # by letter


class Curve(NamedTuple):
    """The equations of a factorisation, solved for the unknowns in which they are linear."""

    unknowns: tuple[str, ...]  # those that remain; they vanish at z = 0
    equations: tuple[Coefficient, ...]  # as many irreducible polynomials, in these and z
    values: tuple[Coefficient, ...]  # by letter: its coefficient, in these and z
    scale: Coefficient
    z: Coefficient | None  # if one unknown u remains and all is rational in it: z = u/φ(u)


class Factored(NamedTuple):
    """Z = scale · ⟨W|F_1⁻¹ ⋯ F_k⁻¹|V⟩ on a curve."""

    factorisation: Factorisation
    curve: Curve
    proof: Proof  # of the product
    eigenvalues: Mapping[Side, Mapping[int, Coefficient]]  # of the letters whose factors use them
    free: tuple[int, ...]  # letters whose words have brackets that nothing fixes, and count as 1
    Z: Coefficient  # in the variables of the curve


class Commutator(NamedTuple):
    """C = left + right + constant and [C, left] = slope · C + offset; ⟨W|left = right|V⟩ = 0."""

    letters: Letters
    left: Linear
    right: Linear
    constant: Coefficient
    slope: Coefficient
    offset: Coefficient
    proofs: tuple[Proof, Proof]  # of those two identities


class SlotBySlot(NamedTuple):
    """C is a tensor product. Each factor is the one matrix of a problem of its own."""

    slots: tuple[tuple[Problem, GeneratingFunction], ...]


class GeneratingFunction(NamedTuple):
    argument: FiniteSpace | Representation | Factored | Commutator | SlotBySlot  # why it is true
    recurrence: Recurrence | None  # None only if it was past a limit
    equation: Coefficient | None = None  # irreducible, in z and Z
    closed: ClosedForm | None = None
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()
