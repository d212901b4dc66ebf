"""An ansatz: a process, with a matrix for each state and perhaps with hats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache, cached_property
from itertools import product
from math import prod
from numbers import Integral
from typing import Self

from tasep_algebra.algebra.notation.syntax import Matrix, Parameter
from tasep_algebra.algebra.parsing.scope import MatrixSource
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.contraction import Contraction, contraction_of
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element, common_slots, sum_products
from tasep_algebra.algebra.tensors.evaluation import at, derivative
from tasep_algebra.models.forbidden import never_created
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.models.r_matrix import RMatrix
from tasep_algebra.models.relations import (
    Place,
    Relation,
    exchange_relations,
    relations_of,
    relations_within,
)
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, require


class ByState(Mapping[str, Element]):
    """A read-only mapping from the label of a state to its matrix, in which X[1] means X["1"]."""

    def __init__(self, entries: Mapping[str, Element]) -> None:
        self._entries = entries

    def __getitem__(self, state: object) -> Element:
        return self._entries[str(state) if isinstance(state, Integral) else state]  # type: ignore[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return repr(self._entries)


@dataclass(frozen=True, eq=False, repr=False)
class MatrixAnsatz(MatrixSource):
    """A process with a matrix X for each state, the hats that prove the matrix product stationary,
    and on an open chain the vectors ⟨W| and |V⟩.

    The hats, or the matrices too, may be missing.
    """

    process: Process
    algebra: Algebra
    X: ByState  # empty if only the rates are known
    hat: ByState  # for moves on k sites, a hat belongs to k − 1 states, joined by spaces
    boundaries: Boundaries | None = None
    name: str = "model"
    divisors: tuple[Coefficient, ...] = ()  # that were met in stating it
    spectral: SpectralAnsatz | None = None  # X(x), of which X is the value at one point

    @classmethod
    def of(cls, other: MatrixAnsatz, **changes: object) -> Self:
        """Return a copy of `other` as an instance of this class, with some fields changed.

        Unlike `dataclasses.replace`, this also serves a subclass whose constructor reads text.
        """
        new = object.__new__(cls)
        vars(new).update({f.name: getattr(other, f.name) for f in fields(other)} | changes)
        return new

    def changed(self, **changes: object) -> Self:
        """Return a copy of the ansatz with some fields changed."""
        return self.of(self, **changes)

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the states that a site can hold."""
        return self.process.states

    @property
    def matrices(self) -> list[Element]:
        """The matrices X as a list, in the order of the states."""
        return [self.X[state] for state in self.states]

    @property
    def hat_labels(self) -> list[str]:
        """The label of each hat. For moves on k sites, a label is k − 1 states joined by spaces."""
        return list(map(" ".join, product(self.states, repeat=self.process.width - 1)))

    @property
    def symbols(self) -> list[Matrix]:
        """The symbols that stand for the matrices in formulas, followed by the symbols of the hat
        matrices.
        """
        return [
            *(Matrix("X", s) for s in self.states),
            *(Matrix("Xhat", s) for s in self.hat_labels),
        ]

    @property
    def slots(self) -> int:
        """The number of factors in the tensor products that the matrices and hats are made of."""
        return common_slots((*self.X.values(), *self.hat.values()))

    @property
    def degree(self) -> int:
        """The largest number of generators that are multiplied in one tensor factor of a matrix or
        a hat.
        """
        return max((x.degree for x in (*self.X.values(), *self.hat.values())), default=0)

    @property
    def dimension(self) -> int | None:
        """The number of rows of the matrices if they are finite, and otherwise None."""
        return self.algebra.size

    @cached_property
    def contraction(self) -> Contraction:
        """The trace, or the matrix element ⟨W|…|V⟩, that turns a product of the matrices into a
        weight.
        """
        return contraction_of(self.algebra, self.boundaries, self.degree)

    @property
    def full_algebra(self) -> Algebra:
        """The algebra of the matrices, which on an open chain is extended by ⟨W| and |V⟩ and their
        relations.
        """
        return self.boundaries.bordered(self.degree) if self.boundaries else self.algebra

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that must not vanish, because the matrices, hats, rates
        or boundary vectors divide by them.
        """
        scales = [element.scale for element in (*self.X.values(), *self.hat.values())]
        rates = self.process.rates
        vectors = self.boundaries.entries if self.boundaries else []
        return tuple(dict.fromkeys((*zeros(self.divisors), *poles([*scales, *rates, *vectors]))))

    @cached_property
    def relations(self) -> list[Relation]:
        """The relations between the matrices and the hats that make the matrix product stationary.
        Asking for them raises `InputError` if the model lacks matrices or rates, or if its rates
        differ by site.
        """
        self.process.require_uniform("a matrix ansatz")
        if not self.X:
            raise InputError(
                f"the model {quoted(self.name)} has no [matrices], so it has no relations; "
                "the command solve searches for some"
            )
        if not self.process.bulk and len(self.X) > 1:
            raise InputError(
                f"the model {quoted(self.name)} has no [rates], so nothing moves in it"
            )
        return relations_of(self.process)

    @property
    def is_spectral(self) -> bool:
        """Whether the matrices come from functions X(x) of a spectral parameter."""
        return self.spectral is not None

    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        """Return the matrix or the hat that a symbol names, at the spectral parameter `argument` if
        one is given. Raise `InputError` if the ansatz has no such matrix.
        """
        if self.spectral and (argument is not None or symbol.kind == "X'"):
            return self.spectral.matrix(symbol, argument)
        if symbol.kind == "a" or symbol.level not in (None, len(self.states) - 1):
            raise InputError(
                f"levels and blocks belong to the paper's matrices; use {option('species', 'N')}"
            )
        entries, what = (self.hat, "hat") if symbol.kind == "Xhat" else (self.X, "matrix")
        if symbol.label not in entries:
            advice = suggestion(symbol.label, entries)
            raise InputError(f"no {what} is defined for the state {quoted(symbol.label)}{advice}")
        return entries[symbol.label]

    def differences(self, relations: Sequence[Relation], advice: str = "") -> list[Element]:
        """Return the left side minus the right side of each relation, in normal form, before ⟨W| or
        |V⟩ acts.
        """
        one = Element(self.algebra, 1).widened(self.slots)

        @cache
        def product(symbols: tuple[Matrix, ...]) -> Element:
            first, *others = [*map(self.matrix, symbols)] or [one]
            return prod(others, start=first)

        with computation(advice):
            # The last factor is kept apart, so that terms which cancel are never multiplied out.
            return sum_products(
                [[(v, product(s[:-1]), product(s[-1:])) for v, s in r.terms] for r in relations]
            )

    @computation()
    def at_its_place(self, place: Place, value: Element, degree: int) -> Element:
        """Return ⟨W|value if `place` is the left end, value|V⟩ if it is the right end, and the
        value itself in the bulk or on a ring. The rewriting rules for products of up to `degree`
        generators are used.
        """
        if self.boundaries is None or place == "bulk":
            return value
        return self.boundaries.against(place, value.widened(self.slots), degree)

    def bordered(self, place: Place, factors: list[Element]) -> list[Element]:
        """Return the factors of a product, with ⟨W| put before them if `place` is the left end, or
        |V⟩ after them if it is the right end. In the bulk or on a ring they are unchanged.
        """
        if self.boundaries is None or place == "bulk":
            return factors
        vector = self.boundaries.vector(place, max(1, self.slots), self.degree)
        return [vector, *factors] if place == "left" else [*factors, vector]

    def vanishes_on(self, words: Iterable[Sites]) -> bool:
        """Return whether the product of the matrices is zero for each of these sequences of
        states.
        """
        X, one = self.matrices, Element(self.algebra, 1)
        return not any(prod((X[state] for state in word), start=one) for word in words)

    def with_every_hat(self) -> MatrixAnsatz:
        """Return the ansatz with all its hats listed, zeros included, as a model file states it and
        a certificate proves it.
        """
        return self

    def __repr__(self) -> str:
        return f"<Model {self.name}: states {', '.join(self.states)}>"


class AnsatzWithZeros(MatrixAnsatz):
    """An ansatz on a ring whose matrix products and hats are zero on the sequences of states that
    no move creates.

    Then so is every term of a relation whose two hats are both zero, and rods of length ℓ need
    about 3ℓ relations, not 2^ℓ.
    """

    @cached_property
    def _allowed_labels(self) -> list[Sites]:
        """The sequences of k − 1 states whose hats may be nonzero, for moves on k sites. They avoid
        every pattern that no move creates.
        """
        allowed = never_created(self.process)
        assert self.process.ring and self.vanishes_on(allowed.banned)
        return allowed.words(self.process.width - 1)

    @property
    def hat_labels(self) -> list[str]:
        """The labels of the hats that may be nonzero: those without a pattern that no move
        creates.
        """
        return [" ".join(self.states[s] for s in word) for word in self._allowed_labels]

    @cached_property
    def relations(self) -> list[Relation]:
        """The hat relations of the bulk, without those in which both hats are known to be zero."""
        return relations_within(self.process, self._allowed_labels)

    def with_every_hat(self) -> MatrixAnsatz:
        """Return a plain ansatz in which the hats that were left out are listed as zeros."""
        require("terms", len(self.states) ** self.process.width)
        plain, zero = MatrixAnsatz.of(self), Element(self.algebra, 0)
        return plain.changed(hat=ByState({s: self.hat.get(s, zero) for s in plain.hat_labels}))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpectralAnsatz(MatrixAnsatz):
    """An ansatz on a ring whose matrices X(x) depend on a spectral parameter, and obey the exchange
    relations of an R-matrix. It has no hats.
    """

    R: RMatrix
    point: Coefficient = 1  # the x at which they are the matrices of the process
    variable: str = "x"  # what the user calls x
    gives_the_rates: bool = False  # whether those of the process were left for R to give

    @property
    def is_spectral(self) -> bool:
        """True, since these matrices depend on a spectral parameter."""
        return True

    @property
    def symbols(self) -> list[Matrix]:
        """The symbols X_s(x) for every state s, and then X_s(y), where x and y are spectral
        parameters.
        """
        return [Matrix("X", s, argument=Parameter(name)) for name in "xy" for s in self.states]

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials that must not vanish, because the matrices or the R-matrix divide by
        them.
        """
        scales = [self.matrix(symbol).scale for symbol in self.symbols]
        return tuple(
            dict.fromkeys((*zeros(self.divisors), *poles([*scales, *self.R.entries.values()])))
        )

    @cached_property
    def relations(self) -> list[Relation]:
        """The exchange relations that the R-matrix imposes on the matrices, one for each pair of
        states.
        """
        return exchange_relations(self.states, self.R)

    def matrix(self, symbol: Matrix, argument: Coefficient | None = None) -> Element:
        """Return the matrix X(x) that a symbol names, or its derivative, with the spectral
        parameter x set to `argument` or else to the symbol's own. Raise `InputError` for a hat, or
        if there is no argument.
        """
        if argument is None and isinstance(symbol.argument, Parameter):
            argument = parameter(symbol.argument.name)
        if symbol.kind == "Xhat" or argument is None:
            raise InputError("a hat takes no argument, and a derivative needs one, as in X_1'(1)")
        function = super().matrix(symbol)
        return _at_argument(
            derivative(function, "x") if symbol.kind == "X'" else function, argument
        )


def _at_argument(function: Element, argument: Coefficient) -> Element:
    """Return the matrix function X(x) with `argument` put in place of the spectral parameter x."""
    return function if argument == parameter("x") else at(function, {"x": argument})
