"""Choose the generators in which the matrices have the fewest bands (diagonals), and on a ring the
state (the anchor) that configurations are rotated to end in.

With DE = D + E, the matrix D takes E^k|V⟩ to k + 1 normal words. With D = 1 + δ and E = 1 + ε the
rule is δε = 1, and D takes ε^k|V⟩ to two at most. The choices are compared on a few sites.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple, TypeVar

from tasep_algebra.algebra.representations.contraction import Contraction
from tasep_algebra.algebra.representations.modules import Module
from tasep_algebra.algebra.tensors.element import Element, add, from_words
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sweep.action import Action
from tasep_algebra.stationary.sweep.cost import TRIAL_STEPS
from tasep_algebra.stationary.sweep.vectors import Support, hull
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

Choice = TypeVar("Choice")

_DEPTHS = (3, 6, 12)  # sites, in the trials that tell a sparse action from a dense one
_ANCHOR_PENALTY = 1.5  # turning the words costs more nodes for each pattern, so it must gain this


class Setting(NamedTuple):
    """The choices for a transfer-matrix contraction: a basis (module) for each tensor factor, and
    the state (anchor), if any, that the configurations of a ring are rotated to end in.
    """

    modules: list[Module]
    anchor: int | None


@lru_cache(maxsize=8)  # three conserved states can be ordered in six ways
def sparsest_setting(model: MatrixAnsatz, anchors: Sites) -> Setting | None:
    """Return the basis in which the matrices are sparsest, with one of the states `anchors` for a
    ring to end in if that is cheaper.

    The result is None if no basis (module) serves for configurations of any length.
    """
    if model.boundaries is None or not model.boundaries.slots:
        return _sparsest(model.contraction, model.matrices, anchors)
    # The slots have different kets, so each takes the module that suits the words in it.
    modules = []
    for slot in range(model.slots):
        words = {words[slot] for x in model.matrices for _, words in x.widened(model.slots).words()}
        factors = [from_words(model.algebra, ((word, 1),)) for word in sorted(words)]
        if (alone := _sparsest(model.contraction.in_slot(slot), factors, ())) is None:
            return None
        modules += alone.modules
    return Setting(modules, None)


def _sparsest(contraction: Contraction, X: Sequence[Element], anchors: Sites) -> Setting | None:
    """Return the basis that makes the matrices X cheapest to apply, the same in every tensor
    factor, with one of the states `anchors` for a ring to end in if that is cheaper. The result is
    None if there is no basis to choose.
    """
    total = add(X)
    choices = [[module] * max(1, total.slots) for module in contraction.sparse_modules(total)]
    if not choices:
        return None

    def cost_of_anchor(anchor: int | None, depth: int) -> float:
        products = _products_at_depth(X, choices[0], anchor, depth // 2)
        return products if anchor is None else products * _ANCHOR_PENALTY

    anchor = _cheapest([None, *anchors], cost_of_anchor)

    def cost_of_modules(modules: list[Module], depth: int) -> float:
        return _products_at_depth(X, modules, anchor, depth)

    return Setting(_cheapest(choices, cost_of_modules), anchor)


def _cheapest(choices: Sequence[Choice], cost: Callable[[Choice, int], float]) -> Choice:
    """Return the choice with the lowest cost, and the first in case of a tie.

    Costs are compared on the largest number of trial sites that some choice reaches within its
    budget.
    """
    best = choices[0]
    if len(choices) == 1:
        return best
    for depth in _DEPTHS:
        costs = {}
        for number, choice in enumerate(choices):
            with suppress(LimitError), computation(steps=TRIAL_STEPS):
                costs[number] = cost(choice, depth)
        if not costs:
            break
        best = choices[min(costs, key=costs.__getitem__)]
        choices = [choices[number] for number in costs]
    return best


def _products_at_depth(
    X: Sequence[Element], modules: Sequence[Module], anchor: int | None, depth: int
) -> int:
    """Count the multiplications that a transfer-matrix contraction in the bases `modules` needs at
    the last of `depth` sites which may hold any state. The matrix of the state `anchor`, if there
    is one, acts before those sites.
    """
    sites = [list(range(len(X)))] * depth
    if anchor is not None:
        sites.insert(0, [anchor])
    action = Action(modules, X)
    support: Support = {0: range(1)}
    products = 0
    for states in sites:
        reaches = [reach for state in states for reach in action.reach((state,), support)]
        by_block: dict[int, list[range]] = {}
        for reach in reaches:
            by_block.setdefault(reach.block, []).append(reach.positions)
        support = {block: hull(ranges) for block, ranges in by_block.items()}
        products = sum(reach.products for reach in reaches)
    return products
