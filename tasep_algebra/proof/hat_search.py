"""Find hat matrices. The relations are linear in them, so this is exact linear algebra."""

from __future__ import annotations

from itertools import product

from tasep_algebra.algebra import diagram
from tasep_algebra.algebra.coefficients import Coefficient, divide
from tasep_algebra.algebra.element import Element, add, sum_products
from tasep_algebra.algebra.linear import CONSTANT, Row, Solution, solve, subtract
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Word, letter
from tasep_algebra.doors.model import Model
from tasep_algebra.limits import computation, require, spend
from tasep_algebra.progress import track
from tasep_algebra.models.relations import boundary_flow, boundary_relations, bulk_relations

ADVICE = "search a smaller space, with a lower --degree or none"


@computation(ADVICE)
def search_hats(model: Model, degree: int | None) -> tuple[Model, int] | None:
    """The model with hats, and the dimension of the space of solutions; None if there are none."""
    monomials = _candidates(model, degree)
    solution = solve(_equations(model, monomials), len(model.states) * len(monomials))
    if solution is None:
        if not model.full_algebra.confluent:
            raise model.full_algebra.undecided("no hats were found")
        return None
    terms = {state: [Element(model.algebra, 0)] for state in model.states}
    for unknown, value in _sparsest(solution).items():
        state, number = divmod(unknown, len(monomials))
        terms[model.states[state]].append(monomials[number] * value)
    solved = model.with_hats({state: add(parts) for state, parts in terms.items()})
    return solved, len(solution.kernel)


def space_searched(degree: int | None) -> str:
    if degree is None:
        return "the monomials of the matrices"
    return (
        f"tensors with at most {degree} letter{'s' * (degree > 1)} in a slot"
        if degree
        else "scalars"
    )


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
        require("terms", unknowns_each * sum(x.term_count() for x in model.X.values()), ADVICE)
        own = {words for x in model.X.values() for _, words in x.widened(slots).words()}
        found = sorted(own | {("",) * slots})
    else:
        words = _normal_words(model.algebra, degree)
        require("terms", unknowns_each * len(words) ** slots, ADVICE)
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

    longest = max(model.degree, *(monomial.degree for monomial in monomials))
    for relation in boundary_relations(model):
        assert model.boundaries is not None
        ((sign, _, state, _),) = relation.hat_terms()
        columns = [
            (CONSTANT, 1, boundary_flow(model, relation)),
            *((first[state] + n, -sign, m) for n, m in enumerate(monomials)),
        ]
        for unknown, factor, element in columns:
            value = model.boundaries.against(relation.place, element.widened(model.slots), longest)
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
