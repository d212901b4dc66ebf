"""Find a recurrence for Z_L where C = C_1 ⊗ ⋯ ⊗ C_k, so that Z_L is the product of the Z_L of the
slots.

Its series is seldom algebraic. But the shifts of each factor span a finite space over the rational
functions of L, so those of the product do too, and that is a recurrence.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod

from tasep_algebra.algebra.scalars.calculus import replaced
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.element import Element, from_words
from tasep_algebra.models.ansatz import ByState
from tasep_algebra.models.process import Process
from tasep_algebra.observables.series.letters import NotApplicable, dependency, sparse
from tasep_algebra.observables.series.recurrences import recurrence_of
from tasep_algebra.observables.series.values import (
    GeneratingFunction,
    Problem,
    Recurrence,
    SlotBySlot,
)

_ONE_STATE = Process(("0",), {}, ({}, {}))


def by_slots(
    problem: Problem, solve: Callable[[Problem], GeneratingFunction]
) -> GeneratingFunction:
    """Return the generating function of Z_L = ⟨W|C^L|V⟩, with its recurrence, where the sum C of
    the matrices is one tensor product C_1 ⊗ ⋯ ⊗ C_k.

    `solve` finds the generating function of one factor (slot). `NotApplicable` is raised if C is no
    such product, or if a factor gives no recurrence.
    """
    ends, problems = problem.model.boundaries, {}
    assert ends is not None
    factors = [(C, ends.in_slot(slot)) for slot, C in enumerate(_factors(problem.C))]
    for C, its_ends in factors:
        model = problem.model.changed(
            process=_ONE_STATE, X=ByState({"0": C}), hat=ByState({}), boundaries=its_ends
        )
        problems[C, its_ends] = Problem(model, (1,), problem.symbols)
    try:
        found = {factor: solve(alone) for factor, alone in problems.items()}
    except NotApplicable:
        raise NotApplicable("no method serves one slot alone") from None
    recurrences = [x for factor in factors if (x := found[factor].recurrence)]
    if len(recurrences) < len(factors):
        raise NotApplicable("the recurrence of one slot is past a limit")

    def terms(count: int) -> list[Coefficient]:
        return list(map(prod, zip(*(x.terms(count) for x in recurrences), strict=True)))

    start = max(recurrence.start for recurrence in recurrences)
    return GeneratingFunction(
        SlotBySlot(tuple((problems[factor], found[factor]) for factor in factors)),
        recurrence_of(_relation_of_product(recurrences), start, problem.symbols, terms),
        nonzero=tuple(x for function in found.values() for x in function.nonzero),
        notes=tuple(note for function in found.values() for note in function.notes),
    )


def _factors(C: Element) -> list[Element]:
    """Return the factors of C = C_1 ⊗ ⋯ ⊗ C_k. Raise `NotApplicable` if C is not a single tensor
    product of two or more factors.
    """
    if C.slots < 2:
        raise NotApplicable
    factors, node = [], C.node
    while node.slots:
        if len({child for _, _, child in node.edges}) > 1:
            raise NotApplicable("C is not one tensor product")
        factors.append(from_words(C.algebra, tuple((word, x) for word, x, _ in node.edges)))
        node = node.edges[0][2]
    return [factors[0] * C.scale, *factors[1:]]


def _shifts(recurrence: Recurrence) -> Iterator[list[Coefficient]]:
    """Yield Z_L, Z_{L+1}, … without end, each as a linear combination of Z_L, …, Z_{L+r−1}, where r
    is the order of the recurrence.
    """
    *lower, leading = recurrence.coefficients
    L = recurrence.L
    current: list[Coefficient] = [int(n == 0) for n in range(len(lower))]
    while True:
        yield current
        *kept, past = 0, *(replaced(x, L, parameter(L) + 1) for x in current)
        current = [x - divide(past * c, leading) for x, c in zip(kept, lower, strict=True)]


def _relation_of_product(recurrences: Sequence[Recurrence]) -> list[Coefficient]:
    """Return the coefficients of a recurrence for the termwise product of the sequences that obey
    these recurrences.
    """
    shifts = zip(*map(_shifts, recurrences), strict=True)
    return dependency(sparse(list(map(prod, product(*vectors)))) for vectors in shifts)
