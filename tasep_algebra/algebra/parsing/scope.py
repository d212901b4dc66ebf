"""What the names in an expression mean."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from tasep_algebra.algebra.notation.spelling import RESERVED, split_name
from tasep_algebra.algebra.notation.syntax import Letter, Matrix, Parameter
from tasep_algebra.algebra.representations.boundaries import Boundaries, is_written
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.errors import InputError, quoted


class MatrixSource(ABC):
    """The interface through which an ansatz supplies its matrices, X_K for each state K of a site,
    to a user's expressions.
    """

    boundaries: Boundaries | None

    @property
    @abstractmethod
    def states(self) -> Sequence[str]:
        """The names of the states that a site can be in."""

    @property
    @abstractmethod
    def is_spectral(self) -> bool:
        """Whether the matrices depend on a spectral parameter, as in X_1(x)."""

    @property
    def nonzero(self) -> Sequence[RationalFunction]:
        """The polynomials in the parameters that the matrices of the ansatz divide by; none by
        default.
        """
        return ()

    @abstractmethod
    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        """Return the matrix that a symbol names, at the value `argument` of the spectral
        parameter.
        """

    def matrix_slots(self, symbol: Matrix) -> int:
        """Return the number of tensor factors in the matrix that a symbol names.

        In the term of an empty sum, the symbol's label may be that of no state.
        """
        label = symbol.label if symbol.label in self.states else self.states[0]
        argument = None if symbol.argument is None else parameter("x")
        return self.matrix(symbol._replace(label=label), argument).slots

    @property
    def has_levels(self) -> bool:
        """Whether the ansatz has matrices X^{(N)} for other numbers of species N too; false by
        default.
        """
        return False

    @property
    def whole_numbers(self) -> Mapping[str, int]:
        """The value of each letter, such as the number of species N, that may stand in the limits
        of a sum, in a subscript or in X^{(N-1)}; none by default.
        """
        return {}

    def label(self, typed: str) -> str:
        """Return the state that a typed subscript names; by default, the subscript itself."""
        return typed

    def advice(self, unknown_name: str) -> str:
        """Return a suggestion to end the error message about an unknown name, or "" if there is
        none.
        """
        return ""


def check_names(names: Iterable[str]) -> None:
    """Raise an InputError for names that are malformed, reserved, or spellings of one another, as α
    and alpha are.
    """
    seen: dict[tuple[str, str], str] = {}
    for name in names:
        key = split_name(name)
        if key[0] in RESERVED:
            raise InputError(f"the name {quoted(name)} is reserved, as are {', '.join(RESERVED)}")
        if key in seen:
            raise InputError(f"{quoted(name)} is declared twice, once as {quoted(seen[key])}")
        seen[key] = name


class Scope:
    """The names that an expression may use: generators, parameters and perhaps a model's matrices.

    `variable` is a letter that stands for any whole number, as the n of an identity for every n.
    `more_letters` can be read, but must be replaced before an expression is evaluated.
    """

    variable: str | None = None

    def __init__(
        self,
        algebra: Algebra,
        model: MatrixSource | None = None,
        variable: str | None = None,
        more_letters: Iterable[str] = (),
    ) -> None:
        self.algebra, self.model, self.variable = algebra, model, variable
        # base: subscript: meaning
        self.names: dict[str, dict[str, Letter | Parameter]] = {}
        spelt = (*algebra.generators, *algebra.abbreviations, *more_letters)
        letters = [Letter(name) for name in spelt if is_written(name)]
        meanings: list[Letter | Parameter] = [*letters, *map(Parameter, algebra.parameters)]
        meanings += [Parameter(variable)] if variable else []
        for meaning in meanings:
            base, subscript = split_name(meaning.name)
            self.names.setdefault(base, {})[subscript] = meaning
        if "epsilon" in self.names:
            self.names.setdefault("eps", self.names["epsilon"])

    @property
    def is_spectral(self) -> bool:
        """Whether the model's matrices depend on a spectral parameter, as in X_1(x)."""
        return self.model is not None and self.model.is_spectral

    def known(self) -> list[str]:
        """Return the names of all the generators and parameters, for suggestions in error
        messages.
        """
        return list({m.name: None for group in self.names.values() for m in group.values()})
