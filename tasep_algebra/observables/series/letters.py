"""Linear algebra on a few elements of the algebra, the *letters*: above all, which linear
combinations of them vanish against ⟨W| or |V⟩.

The letters are the matrices of the states or the generators, so the order in which a user lists the
generators does not matter, and a matrix may be a product or a tensor.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

from tasep_algebra.algebra.linear.elimination import CONSTANT, SparseRow, solve
from tasep_algebra.algebra.notation.formulas import scaled, signed_coefficient, signed_sum
from tasep_algebra.algebra.notation.syntax import Expr, Letter, Matrix
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element, add, named
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.proof.identities import Proof, decide

Side = Literal["left", "right"]
SIDES: tuple[Side, Side] = ("left", "right")
Linear = SparseRow  # a sum of letters, by their numbers; CONSTANT stands for the identity
Vector = Mapping[Hashable, Coefficient]
Found = TypeVar("Found")


class NotApplicable(Exception):
    """Raised when a method for a generating function or a closed form does not apply to the ansatz.
    Its arguments say why, unless that is evident.
    """


def coordinates(element: Element, slots: int) -> dict[Hashable, Coefficient]:
    """Return an element of the algebra as a sparse vector: the coefficient of each of its tensor
    products of words, written with `slots` tensor factors.
    """
    return {words: value for value, words in element.widened(max(1, slots)).words()}


def sparse(values: Iterable[Coefficient]) -> Vector:
    """Return a list of values as a sparse vector, which maps the index of each nonzero value to
    that value.
    """
    return {place: value for place, value in enumerate(values) if value}


def _rows(columns: Mapping[int, Vector]) -> list[SparseRow]:
    """Return the rows of the sparse matrix that has these columns."""
    rows: dict[Hashable, SparseRow] = {}
    for number, column in columns.items():
        for key, value in column.items():
            rows.setdefault(key, {})[number] = value
    return list(rows.values())


def combination(target: Vector, vectors: Sequence[Vector]) -> list[Coefficient] | None:
    """Return coefficients with which the vectors add up to the target, or None if the target is not
    in their span.
    """
    columns = {CONSTANT: {key: -value for key, value in target.items()}, **dict(enumerate(vectors))}
    solution = solve(_rows(columns), len(vectors))
    if solution is None:
        return None
    return [solution.particular.get(number, 0) for number in range(len(vectors))]


def dependency(vectors: Iterable[Vector]) -> list[Coefficient]:
    """Return the coefficients of the first linear relation among the vectors, taken in order.

    The last coefficient is 1. The list is empty if the vectors are independent.
    """
    known: list[Vector] = []
    for vector in vectors:
        if (found := combination(vector, known)) is not None:
            return [*(-x for x in found), 1]
        known.append(vector)
    return []


def on_vector(model: MatrixAnsatz, side: Side, element: Element, degree: int) -> Vector:
    """Return ⟨W|element (on the left side) or element|V⟩ (on the right) as a sparse vector, reduced
    by the rules for words of `degree` generators.
    """
    assert model.boundaries is not None
    acted = model.boundaries.against(side, element.widened(max(1, model.slots)), degree)
    return coordinates(acted, model.slots)


class Letters(NamedTuple):
    """A few elements of the algebra, the *letters*, in which the sum C of the states' matrices and
    the factors of 1 − zC are linear.

    They are linearly independent, of each other and of the identity. Each has a formula by which it
    is printed.
    """

    model: MatrixAnsatz
    elements: tuple[Element, ...]
    formulas: tuple[Expr, ...]

    def linear(self, element: Element) -> Linear | None:
        """Return the element as a linear combination of the identity and of the chosen `elements`
        (the letters), with the coefficients keyed by index, or None if it is not such a
        combination.
        """
        basis = [coordinates(x, self.model.slots) for x in self._with_identity]
        found = combination(coordinates(element, self.model.slots), basis)
        return None if found is None else {n: x for n, x in enumerate(found, CONSTANT) if x}

    def element(self, linear: Linear) -> Element:
        """Return the element of the algebra that has the coefficients `linear` of the identity and
        of the chosen `elements` (the letters).
        """
        parts = enumerate(self._with_identity, CONSTANT)
        return add([x * linear.get(number, 0) for number, x in parts])

    def formula(self, linear: Linear) -> Expr:
        """Return a linear combination of the identity and of the chosen `elements` (the letters) as
        a formula that can be printed.
        """
        return signed_sum(
            signed_coefficient(x, True) if n == CONSTANT else scaled(x, self.formulas[n], True)
            for n, x in sorted(linear.items())
        )

    def proof(self, left: Expr, right: Expr, names: Iterable[str]) -> Proof:
        """Prove the identity left = right with the general prover, and return the proof.

        The `names` count as further parameters. The identity is expected to hold, so a rejection
        raises `AssertionError`.
        """
        scope = Scope(self.model.algebra.with_symbols(names), self.model)
        proof = decide([left, right], scope, "", may_complete=False)
        if not proof:
            raise AssertionError("the prover rejects an identity behind a generating function")
        return proof

    def annihilators(self, side: Side) -> list[Linear]:
        """Return a basis of the linear combinations of the identity and of the chosen `elements`
        (the letters) that vanish against ⟨W| (left) or |V⟩ (right).
        """
        images = self._images(side)
        solution = solve(_rows(dict(enumerate(images))), len(images))
        assert solution is not None
        return [{n + CONSTANT: x for n, x in row.items()} for row in solution.kernel]

    def eigenvalues(self, side: Side) -> dict[int, Coefficient]:
        """Return the eigenvalue of each of the chosen `elements` (the letters) that acts as a
        number on ⟨W| (left) or |V⟩ (right), by its index.
        """
        vector, *images = self._images(side)
        multiples = (combination(image, [vector]) for image in images)
        return {number: found[0] for number, found in enumerate(multiples) if found}

    def _images(self, side: Side) -> list[Vector]:
        """Return the vectors that the identity and each of the chosen `elements` give when they act
        on ⟨W| (left) or |V⟩ (right).
        """
        return [on_vector(self.model, side, x, self.model.degree) for x in self._with_identity]

    @property
    def _with_identity(self) -> tuple[Element, ...]:
        """The identity of the algebra, followed by the chosen `elements`."""
        return Element(self.model.algebra, 1), *self.elements


def with_some_letters(model: MatrixAnsatz, method: Callable[[Letters], Found]) -> Found:
    """Try the method with each choice of letters (the matrices of the states, or the generators),
    and return its first result.

    If no choice serves, raise the `NotApplicable` of the first choice.
    """
    failures = []
    for letters in choices_of_letters(model):
        try:
            return method(letters)
        except NotApplicable as error:
            failures.append(error)
    raise failures[0]


def choices_of_letters(model: MatrixAnsatz) -> Iterator[Letters]:
    """Yield the sets of independent elements (letters) in which a method may try to write the sum C
    of the states' matrices.

    The matrices of the states come first. If they are linear in the generators, the generators that
    they use come next, and then all the generators.
    """
    algebra = model.algebra
    generators = [(named(algebra, name), Letter(name)) for name in algebra.generators]

    def by_its_best_name(state: str) -> tuple[Element, Expr]:
        """Return the generator of which the state's matrix is a multiple, with its name. If there
        is none, return the matrix itself, named X_state.
        """
        X = model.X[state]
        return next((g for g in generators if g[0].node is X.node), (X, Matrix("X", state)))

    choices: list[Sequence[tuple[Element, Expr]]] = [list(map(by_its_best_name, model.states))]
    if model.slots == 1 and all(X.degree <= 1 for X in model.matrices):
        used = {word for X in model.matrices for _, (word,) in X.widened(1).terms()}
        choices += [[g for g in generators if (g[1].name,) in used], generators]
    seen = []
    for choice in choices:
        letters = Letters(model, (), ())
        for element, formula in choice:
            if letters.linear(element) is None:
                letters = Letters(model, (*letters.elements, element), (*letters.formulas, formula))
        if (key := set(letters.formulas)) not in seen:
            seen.append(key)
            yield letters
