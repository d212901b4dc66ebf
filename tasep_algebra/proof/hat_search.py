"""Find hat matrices. The relations are linear in them, so this is exact linear algebra."""

from functools import cache, singledispatch
from itertools import product
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.linear.elimination import (
    CONSTANT,
    Elimination,
    SolutionSpace,
    SparseRow,
    solve,
    subtract,
)
from tasep_algebra.algebra.notation.syntax import Matrix
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.relations import Place, Relation
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, limit, require, spend
from tasep_algebra.support.progress import track

TensorTerms = list[tuple[Coefficient, tuple[Word, ...]]]

ADVICE = f"search a smaller space, with a lower {option('degree')} or none"
DERIVATIVES = "the derivatives of the matrices"
_LISTING_A_SLOT = 4  # steps


class HatSpace(NamedTuple):
    """The linear space of matrices in which the search for hats takes place."""

    name: str
    degree: int | None  # the most letters in a slot; None for the monomials of the matrices
    is_everything: bool = False  # so that finding no hats there refutes the relations
    least_slots: int = 0


@singledispatch
def hat_space(algebra: Algebra, degree: int | None) -> HatSpace:
    """Return the space of candidate hats whose words have at most `degree` letters in each factor
    of the tensor product.

    With no degree, the space is spanned by the identity and the monomials of the ansatz's matrices.
    """
    if degree is None:
        return HatSpace("the monomials of the matrices", None)
    letters = f"{degree} letter{'s' * (degree > 1)}"
    return HatSpace(f"tensors with at most {letters} in a slot" if degree else "scalars", degree)


@hat_space.register
def _(algebra: FiniteMatrices, degree: int | None) -> HatSpace:
    """Return the scalars for degree 0, and otherwise the space of all matrices of this size.

    Each finite matrix is a sum of single letters, the units |i⟩⟨j|.
    """
    if degree == 0:
        return HatSpace("scalars", 0, least_slots=1)
    return HatSpace(algebra.title, 1, is_everything=True, least_slots=1)


@computation(ADVICE)
def search_hats(model: MatrixAnsatz, degree: int | None) -> tuple[ByState, int] | None:
    """Solve the hat relations for the hats, among words of at most `degree` letters in each tensor
    factor, or among the monomials of the matrices if `degree` is None.

    Return the hats and the dimension of the space of solutions, or None if there is no solution. If
    none is found and the rules are not confluent, raise an error that says so.
    """
    relations, labels = model.relations, model.hat_labels
    monomials = _candidates(model, degree, len(labels))
    solution = solve(_equations(model, relations, monomials), len(labels) * len(monomials))
    if solution is None:
        if not model.full_algebra.confluent:
            raise model.full_algebra.undecided("no hats were found")
        return None
    terms = {label: [Element(model.algebra, 0)] for label in labels}
    for unknown, value in _sparsest(solution).items():
        label, number = divmod(unknown, len(monomials))
        terms[labels[label]].append(monomials[number] * value)
    return ByState({label: add(parts) for label, parts in terms.items()}), len(solution.kernel)


@computation(ADVICE)
def obstructions(model: MatrixAnsatz) -> Elimination:
    """Return the Gaussian elimination of the linear equations for hats that are combinations of the
    matrices' own monomials.

    As long as none of its `divisors` vanishes, such hats exist exactly where its `leftover`, the
    equations with no unknown left in them, all vanish.
    """
    monomials = _candidates(model, None, len(model.hat_labels))
    return Elimination(_equations(model, model.relations, monomials), cautious=True)


def with_found_hats(model: MatrixAnsatz) -> tuple[MatrixAnsatz | None, str]:
    """Search for hats in larger and larger spaces.

    Return the model with its hats and the name of the space that holds them, or None and the reason
    why none were found.
    """
    if derived := _with_derived_hats(model):
        return derived
    if (space := hat_space(model.algebra, None)).is_everything:
        if found := search_hats(model, None):
            return model.changed(hat=found[0]), space.name
        return None, f"no hats exist among {space.name}"
    failure = ""
    for degree in (None, 1, 2):
        steps = tuning.HATS_OF_A_HIGHER_DEGREE.amount() if degree else limit("steps")
        try:
            with computation(steps=steps):
                if found := search_hats(model, degree):
                    return model.changed(hat=found[0]), hat_space(model.algebra, degree).name
        except LimitError as error:
            return None, failure or f"the search for hats gave no result: {error}"
        failure = f"no hats exist among {hat_space(model.algebra, degree).name}; others may"
    return None, failure


@computation()
def _with_derived_hats(model: MatrixAnsatz) -> tuple[MatrixAnsatz, str] | None:
    """Return the model with hats proportional to the derivatives X′(x) of its matrices in the
    spectral parameter, and a name for those hats.

    The derivative of the exchange relations is the hat relations, for the rates that the R-matrix
    has. Return None if no R-matrix gives the model's rates, or if these hats fail at the ends of a
    chain; the caller then searches for others.
    """
    spectral = model.spectral
    if spectral is None or not (unit := spectral.R.time_unit(spectral.point, model.process.bulk)):
        return None
    slopes = {s: spectral.matrix(Matrix("X'", s), spectral.point) for s in model.states}
    hats = {s: Element(model.algebra, unit * x.scale, x.node) for s, x in slopes.items()}
    solved = model.changed(hat=ByState(hats))
    if solved.process.width > 2 or (model.boundaries and not _holds_at_the_ends(solved)):
        return None
    return solved, DERIVATIVES


def _holds_at_the_ends(model: MatrixAnsatz) -> bool:
    """Return whether the boundary relations hold at both ends of the chain."""
    ends = [relation for relation in model.relations if relation.place != "bulk"]
    differences = zip(ends, model.differences(ends), strict=True)
    return not any(model.at_its_place(r.place, x, model.degree) for r, x in differences)


def _candidates(model: MatrixAnsatz, degree: int | None, hats: int) -> list[Element]:
    """Return the monomials of which each hat is sought as a linear combination, shortest first."""
    space = hat_space(model.algebra, degree)
    slots = max(model.slots, space.least_slots)
    if space.degree is None:
        require("terms", hats * sum(x.term_count() for x in model.X.values()), ADVICE)
        # A monomial of X(x) may vanish at the regular point, and still be in its derivative.
        own = {
            words
            for x in (model.spectral or model).X.values()
            for _, words in x.widened(slots).words()
        }
        found = sorted(own | {("",) * slots})
    else:
        words = model.algebra.normal_words(space.degree)
        require("terms", hats * len(words) ** slots, ADVICE)
        found = list(product(words, repeat=slots))
    # Short monomials come first, and elimination prefers to keep those.
    found.sort(key=lambda words: sum(map(len, words)))
    return [Element(model.algebra, 1, diagram.monomial(words)) for words in found]


def _equations(
    model: MatrixAnsatz, relations: list[Relation], monomials: list[Element]
) -> list[SparseRow]:
    """Return the linear equations that the relations impose on the coefficients of the hats.

    There is one row for each monomial of each relation. The unknowns are numbered by hat, and then
    by candidate monomial.
    """
    labels = model.hat_labels
    offset = {label: n * len(monomials) for n, label in enumerate(labels)}
    degree = max(model.degree, *(monomial.degree for monomial in monomials))

    def expand(place: Place, value: Element) -> TensorTerms:
        """Return the terms of an element as it acts in the bulk, or on a boundary vector."""
        value = model.at_its_place(place, value.widened(monomials[0].slots), degree)
        spend(_LISTING_A_SLOT * value.term_count() * (1 + value.slots))
        return list(value.words())

    @cache
    def with_each_monomial(place: Place, factors: tuple[Matrix | None, ...]) -> list[TensorTerms]:
        """Expand a product once for each candidate monomial, put where a factor is None."""
        products = ([model.matrix(f) if f else m for f in factors] for m in monomials)
        return [expand(place, prod(others, start=first)) for first, *others in products]

    rows: list[SparseRow] = []
    without_hats = model.changed(hat=ByState(dict.fromkeys(labels, Element(model.algebra, 0))))
    flows = without_hats.differences(relations)
    for relation, flow in track(list(zip(relations, flows, strict=True)), "Setting up"):
        entries = [((words, CONSTANT), value) for value, words in expand(relation.place, flow)]
        for sign, symbols in relation.divergence:
            (hat,) = (symbol for symbol in symbols if symbol.kind == "Xhat")
            factors = tuple(None if symbol == hat else symbol for symbol in symbols)
            for n, terms in enumerate(
                with_each_monomial(relation.place, factors), offset[hat.label]
            ):
                entries += [((words, n), -sign * value) for value, words in terms]
        by_monomial: dict[tuple[Word, ...], SparseRow] = {}
        for (words, unknown), value in collect(entries).items():
            by_monomial.setdefault(words, {})[unknown] = value
        rows += by_monomial.values()
    return rows


def _sparsest(solution: SolutionSpace) -> SparseRow:
    """Return a solution with few nonzero unknowns.

    It adds vectors of the kernel to a particular solution for as long as that removes terms.
    """
    best, improved = solution.particular, True
    while improved:
        improved = False
        for direction in solution.kernel:
            for factor in {divide(best[u], direction[u]): None for u in direction if u in best}:
                trial = dict(best)
                subtract(trial, factor, direction)
                if len(trial) < len(best):
                    best, improved = trial, True
                    break
    return best
