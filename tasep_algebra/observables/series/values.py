"""The plain data that the methods for the generating function Z(z) take and return."""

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
    """The names in the formulas of the generating function `Z`, its variable `z`, the chain's
    length `L` and an auxiliary unknown `u`. A name differs from the usual if the model already uses
    it.
    """

    z: str = "z"
    Z: str = "Z"
    L: str = "L"
    u: str = "u"  # the unknown of a curve; several are u_1, u_2, …


class Problem(NamedTuple):
    """The task of finding the generating function Z(z) = ⟨W|(1 − zC)⁻¹|V⟩ of an ansatz, where C = Σ
    fugacity · X sums the matrices X of the states of a site.
    """

    model: MatrixAnsatz
    fugacities: tuple[Coefficient, ...]  # by state
    symbols: Symbols

    @classmethod
    def of(cls, model: MatrixAnsatz, fugacities: Sequence[Coefficient] | None = None) -> Problem:
        """Return the task of finding the generating function of an ansatz's normalization, with
        names for the variables that differ from the model's own. By default the fugacity of every
        state is 1.
        """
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
        """The matrix C = Σ fugacity · X, where X runs over the matrices of the states of a site."""
        pairs = zip(self.model.matrices, self.fugacities, strict=True)
        return add([X * fugacity for X, fugacity in pairs])

    @property
    def C_formula(self) -> Expr:
        """The sum C = Σ fugacity · X of the states' matrices X, as a formula that can be
        printed.
        """
        pairs = zip(self.model.states, self.fugacities, strict=True)
        return signed_sum(scaled(x, Matrix("X", state)) for state, x in pairs if x)


class Recurrence(NamedTuple):
    """A linear recurrence Σ_j coefficients[j] · Z_{L+j} = 0 for the normalization Z_L of L sites,
    which holds for L ≥ `start`, with its initial values.

    The coefficients are polynomials in L, and the last has no root at those L.
    """

    coefficients: tuple[Coefficient, ...]  # polynomials in L
    L: str
    start: int
    initial: tuple[Coefficient, ...]  # Z_0, Z_1, …, as many as the recurrence does not give

    def terms(self, number: int) -> list[Coefficient]:
        """Return the values Z_0, …, Z_{number − 1}, by running the recurrence from its initial
        values.
        """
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
    """A function of z of the form rational + multiple · √radicand. The radicand and its root are 1
    at z = 0.
    """

    rational: Coefficient
    multiple: Coefficient
    radicand: Coefficient


class ClosedForm(NamedTuple):
    """The generating function Z(z) in closed form: a rational function of z and of u, where u
    stands for the expression with a square root, `root`, if there is one.
    """

    function: Coefficient
    root: SquareRoot | None = None


class FiniteSpace(NamedTuple):
    """A polynomial Σ_j polynomial[j] · C^j in the sum C of the matrices that vanishes against ⟨W|
    (left) or |V⟩ (right). It shows that the generating function Z(z) is rational.
    """

    side: Side
    polynomial: tuple[Coefficient, ...]


class Representation(NamedTuple):
    """Finite matrices that obey all the relations of an algebra and of its vectors."""

    model: MatrixAnsatz  # in those matrices
    generators: tuple[Element, ...]
    space: FiniteSpace


class Factorisation(NamedTuple):
    """A factorisation of 1 − zC into linear factors, with the equations that their unknown
    coefficients must obey. C is the sum of the states' matrices, and z the variable of the
    generating function.

    F_k ⋯ F_1 = `product`, where F_i = 1 − Σ unknown · letter over the algebra elements in `letters`
    whose indices are in the i-th of `blocks`. The product is scale · (1 − zC) where the equations
    vanish. They have one solution in power series in z without constant terms, since the i-th is
    unknown_i + O(z) + O(unknowns²).
    """

    letters: Letters
    blocks: tuple[tuple[int, ...], ...]  # in normal order
    unknowns: tuple[str, ...]  # by letter
    product: Linear
    scale: Coefficient
    equations: tuple[Coefficient, ...]  # by letter


class Curve(NamedTuple):
    """The algebraic curve on which z and the coefficients of the linear factors of 1 − zC lie. Its
    equations have been solved for the unknowns in which they are linear.
    """

    unknowns: tuple[str, ...]  # those that remain; they vanish at z = 0
    equations: tuple[Coefficient, ...]  # as many irreducible polynomials, in these and z
    values: tuple[Coefficient, ...]  # by letter: its coefficient, in these and z
    scale: Coefficient
    z: Coefficient | None  # if one unknown u remains and all is rational in it: z = u/φ(u)


class Factored(NamedTuple):
    """The generating function as Z = scale · ⟨W|F_1⁻¹ ⋯ F_k⁻¹|V⟩, where the F_i are linear factors
    of 1 − zC whose coefficients lie on an algebraic curve.
    """

    factorisation: Factorisation
    curve: Curve
    proof: Proof  # of the product
    eigenvalues: Mapping[Side, Mapping[int, Coefficient]]  # of the letters whose factors use them
    free: tuple[int, ...]  # letters whose words have brackets that nothing fixes, and count as 1
    Z: Coefficient  # in the variables of the curve


class Commutator(NamedTuple):
    """A proved splitting of the sum C of the states' matrices that gives a recurrence for Z_L =
    ⟨W|C^L|V⟩.

    It states that C = left + right + constant and [C, left] = slope · C + offset, with ⟨W|left =
    right|V⟩ = 0.
    """

    letters: Letters
    left: Linear
    right: Linear
    constant: Coefficient
    slope: Coefficient
    offset: Coefficient
    proofs: tuple[Proof, Proof]  # of those two identities


class SlotBySlot(NamedTuple):
    """The generating function of each factor (slot) C_i, where the sum of the states' matrices is a
    tensor product C_1 ⊗ ⋯ ⊗ C_k. Each factor is the single matrix of a problem of its own.
    """

    slots: tuple[tuple[Problem, GeneratingFunction], ...]


class GeneratingFunction(NamedTuple):
    """All that was found about Z(z) = Σ z^L ⟨W|C^L|V⟩: the argument that proves it, its recurrence,
    its algebraic equation and closed form if it has them, and its assumptions.
    """

    argument: FiniteSpace | Representation | Factored | Commutator | SlotBySlot  # why it is true
    recurrence: Recurrence | None  # None only if it was past a limit
    equation: Coefficient | None = None  # irreducible, in z and Z
    closed: ClosedForm | None = None
    nonzero: tuple[RationalFunction, ...] = ()  # assumed not to vanish
    notes: tuple[str, ...] = ()
