"""Find hat matrices. The relations are linear in them, so this is exact linear algebra."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from tasep_algebra.algebra import diagram
from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.algebra.element import Element, add, sum_products
from tasep_algebra.algebra.linear import CONSTANT, Row, Solution, solve, subtract
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Word, letter
from tasep_algebra.errors import InputError, TasepAlgebraError
from tasep_algebra.files import Path
from tasep_algebra.limits import computation, limit, require, spend
from tasep_algebra.models.ansatz import Ansatz
from tasep_algebra.models.model import Model, State
from tasep_algebra.notation.algebras import Scalar
from tasep_algebra.notation.display import Displayed
from tasep_algebra.progress import track
from tasep_algebra.proof.relations import boundary_flow, boundary_relations, bulk_relations
from tasep_algebra.proof.verification import Verification, resolve, verify

_ADVICE = "search a smaller space, with a lower --degree or none"


@dataclass(frozen=True, repr=False, eq=False)
class HatSearch(Displayed):
    """The result of `find_hats`. It is true only if hats were found."""

    model: Model  # with the hats, if there are any
    degree: int | None
    freedom: int | None = None  # the dimension of the space of solutions
    verification: Verification | None = None

    @property
    def found(self) -> bool:
        return self.verification is not None

    @property
    def hats(self) -> Mapping[State, Element]:
        return self.model.hat if self.found else {}

    def __bool__(self) -> bool:
        return self.found


@computation(_ADVICE)
def find_hats(
    subject: int | Ansatz | Model | Path,
    degree: int | None = None,
    *,
    q: Scalar | None = None,
    algebra: str | None = None,
) -> HatSearch:
    """Search the monomials of the matrices, or all with at most `degree` letters in each slot."""
    if degree is not None and (type(degree) is not int or degree < 0):
        raise InputError("the degree must be a whole number, 0 or more")
    resolved = resolve(subject, q, algebra)
    model = resolved.model if isinstance(resolved, Ansatz) else resolved
    model.algebra.require_consistent()
    monomials = _candidates(model, degree)
    solution = solve(_equations(model, monomials), len(model.states) * len(monomials))
    if solution is None:
        deciding = model.full_algebra
        if not deciding.confluent:
            raise deciding.undecided("no hats were found")
        return HatSearch(model, degree)

    terms = {state: [Element(model.algebra, 0)] for state in model.states}
    for unknown, value in _sparsest(solution).items():
        state, number = divmod(unknown, len(monomials))
        terms[model.states[state]].append(monomials[number] * value)
    solved = model.with_hats({state: add(parts) for state, parts in terms.items()})
    verification = verify(solved)
    if not verification.proved:
        raise TasepAlgebraError("the hats that were found fail verification; please report this")
    return HatSearch(solved, degree, len(solution.kernel), verification)


def _normal_words(algebra: Algebra, degree: int) -> list[Word]:
    words = newest = [""]
    for _ in range(degree):
        longer = [word + letter(n) for word in newest for n in range(len(algebra.generators))]
        spend(len(longer) * 10 + len(words))
        newest = [word for word in longer if not algebra.rewriter.step(word)]
        words = words + newest
        if not newest:
            break
    return words


def _candidates(model: Model, degree: int | None) -> list[Element]:
    slots, unknowns_each = model.slots, max(1, len(model.states))
    if degree is None:
        require("terms", unknowns_each * sum(x.term_count() for x in model.X.values()), _ADVICE)
        own = {words for x in model.X.values() for _, words in x.widened(slots).words()}
        found = sorted(own | {("",) * slots})
    else:
        words = _normal_words(model.algebra, degree)
        require("terms", unknowns_each * len(words) ** slots, _ADVICE)
        found = list(product(words, repeat=slots))
    # Short monomials come first, and elimination prefers to keep those.
    found.sort(key=lambda words: sum(map(len, words)))
    return [Element(model.algebra, 1, diagram.monomial(words)) for words in found]


def _equations(model: Model, monomials: list[Element]) -> list[Row]:
    """One row for each monomial of each relation. Unknowns run over states, then monomials."""
    X, first = model.X, {state: n * len(monomials) for n, state in enumerate(model.states)}
    rows: dict[tuple[object, ...], Row] = {}

    def expand(element: Element) -> list[tuple[Coefficient, tuple[Word, ...]]]:
        spend(element.term_count() * (4 + 3 * element.slots))
        return list(element.widened(model.slots).words())

    def enter(
        relation: object, unknown: int, sign: int, terms: list[tuple[Coefficient, tuple[Word, ...]]]
    ) -> None:
        spend(6 * len(terms))
        for value, words in terms:
            row = rows.setdefault((relation, words), {})
            row[unknown] = row.get(unknown, 0) + sign * value

    relations, zero = bulk_relations(model), Element(model.algebra, 0)
    flows = [[(0, zero, zero), *((r, X[u], X[v]) for r, (u, v) in x.flows)] for x in relations]
    for relation, flow in zip(relations, sum_products(flows), strict=True):
        enter(relation.states, CONSTANT, 1, expand(flow))
    for state in track(model.states, "Setting up the equations"):
        for number, monomial in enumerate(monomials):
            before, after = expand(X[state] * monomial), expand(monomial * X[state])
            for other in model.states:
                enter((state, other), first[other] + number, -1, before)
                enter((other, state), first[other] + number, 1, after)

    for relation in boundary_relations(model):
        assert model.boundaries is not None
        ((sign, _, state, _),) = relation.hat_terms()
        columns = [
            (CONSTANT, 1, boundary_flow(model, relation)),
            *((first[state] + n, -sign, m) for n, m in enumerate(monomials)),
        ]
        for unknown, factor, element in columns:
            value = model.boundaries.against(
                relation.place, element.widened(model.slots), limit("degree")
            )
            enter((relation.place, state, None), unknown, factor, expand(value))
    return [{unknown: value for unknown, value in row.items() if value} for row in rows.values()]


def _sparsest(solution: Solution) -> Row:
    """Move along the kernel for as long as that removes terms."""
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
