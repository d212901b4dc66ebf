"""Sums and products of diagrams, as the single operation Σ coefficient · a · b.

Fusing the sum with the products means that terms which cancel are never built. A true relation
allocates no node at all.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter

from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive, total
from tasep_algebra.algebra.scalars.sums import TERM_STEPS, collect
from tasep_algebra.algebra.tensors.basis import Basis
from tasep_algebra.algebra.tensors.diagram import (
    ONE,
    ZERO,
    Edge,
    Node,
    Scaled,
    fold,
    from_edges,
    identity,
)
from tasep_algebra.support.limits import spend
from tasep_algebra.support.progress import track

ScaledPair = tuple[Coefficient, Node, Node]
NormalForm = Callable[[Word], Combination]

# A sum of products that is still to be worked out: numbers of pairs, and their coefficients.
_Task = tuple[tuple[int, ...], tuple[Coefficient, ...]]
# How a task's result is built: a node that exists already, or edges to tasks one level down.
_Edges = list[tuple[Word, Coefficient, int]]
_Recipe = Node | _Edges

# The two inner loops are `collect` written out, on numbered pairs, where a term costs less.
_MERGE_STEPS, _PRODUCT_STEPS = 2, 3


class _Level:
    """The work at one tensor factor in a product of tensors: the pairs of subtensors to multiply,
    and the sums of those products.

    Each distinct sum of products that is needed is a numbered task.
    """

    def __init__(self, edges_of: Callable[[Node], Sequence[Edge]]) -> None:
        self.edges_of = edges_of
        self.pairs: dict[tuple[Node, Node], int] = {}
        self.tasks: dict[_Task, int] = {}

    def request(self, terms: dict[int, Coefficient]) -> tuple[Coefficient, int]:
        """Register a sum of products of tensors to compute, and return its common factor and its
        number.

        `terms` has the coefficient of each numbered pair of tensors. Proportional sums share one
        number. The factor is 0 if all terms cancel.
        """
        pairs = sorted([pair for pair, value in terms.items() if value])
        if not pairs:
            return 0, -1
        scale, values = primitive([terms[pair] for pair in pairs])
        tasks = self.tasks
        return scale, tasks.setdefault((tuple(pairs), tuple(values)), len(tasks))

    def descend(self, below: "_Level", normal_form: NormalForm) -> list[_Recipe]:
        """Multiply out the first tensor factor of every registered sum of products, and register
        the products of the remaining factors with `below`.

        Return, for each sum, how to build it from the results of `below`.
        """
        pairs = list(self.pairs)
        expansions: dict[int, _Edges] = {}
        recipes: list[_Recipe] = []
        for numbers, values in self.tasks:
            if len(numbers) == 1:
                a, b = pairs[numbers[0]]
                if a.is_identity or b.is_identity:
                    recipes.append(b if a.is_identity else a)
                    continue
            by_word: dict[Word, dict[int, Coefficient]] = defaultdict(dict)
            merged = 0
            for number, value in zip(numbers, values, strict=True):
                expansion = expansions.get(number)
                if expansion is None:
                    expansion = expansions[number] = below.multiply(*pairs[number], normal_form)
                merged += len(expansion)
                for word, factor, pair in expansion:
                    terms, term = by_word[word], value * factor
                    terms[pair] = terms[pair] + term if pair in terms else term
            spend(_MERGE_STEPS * merged + TERM_STEPS * (1 + len(by_word)))
            recipes.append([(word, *below.request(by_word[word])) for word in sorted(by_word)])
        return recipes

    def multiply(self, a: Node, b: Node, normal_form: NormalForm) -> _Edges:
        """Multiply the first factors of two tensors, and return a · b as Σ coefficient · word ⊗ (a′
        · b′).

        The products a′ · b′ of the remaining factors are left to do, and each is given as the
        number of the pair (a′, b′) in `pairs`. Like terms are added.
        """
        pairs = self.pairs
        by_pair: dict[int, dict[Word, Coefficient]] = defaultdict(dict)
        b_edges = self.edges_of(b)
        for u, u_value, u_child in self.edges_of(a):
            formed = 0
            for v, v_value, v_child in b_edges:
                product = normal_form(u + v)
                formed += len(product)
                if product:
                    terms = by_pair[pairs.setdefault((u_child, v_child), len(pairs))]
                    value = u_value * v_value
                    for word, factor in product:
                        term = value * factor
                        terms[word] = terms[word] + term if word in terms else term
            spend(_PRODUCT_STEPS * (1 + len(b_edges)) + formed)
        return [(w, value, pair) for pair, terms in by_pair.items() for w, value in terms.items()]


def sums_of_products(sums: Sequence[Sequence[ScaledPair]], normal_form: NormalForm) -> list[Scaled]:
    """Return Σ coefficient · a · b for each list of products of tensors, sharing common work.

    All the tensors must have equally many factors. `normal_form` reduces a word within one factor.
    """
    edges_of: Callable[[Node], Sequence[Edge]] = attrgetter("edges")
    if len(sums) > 1:
        # Finding a basis pays only when many products draw on it.
        basis = Basis(node for terms in sums for _, a, b in terms for node in (a, b))
        edges_of, parts = basis.edges.__getitem__, basis.coordinates
        sums = [
            [
                (value * x * y, a2, b2)
                for value, a, b in s
                for x, a2 in parts[a]
                for y, b2 in parts[b]
            ]
            for s in sums
        ]
    level = _Level(edges_of)
    pairs = level.pairs
    requests = [
        level.request(collect((pairs.setdefault((a, b), len(pairs)), value) for value, a, b in s))
        for s in sums
    ]
    slots = next(iter(pairs))[0].slots if pairs else 0
    plan = []
    for _ in track(range(slots), "Multiplying slot by slot"):
        below = _Level(edges_of)
        plan.append(level.descend(below, normal_form))
        level = below
        if not level.tasks:
            break

    results = [ONE]
    while plan:
        results = [_build(recipe, results) for recipe in plan.pop()]
    return [(scale * results[n][0], results[n][1]) if scale else ZERO for scale, n in requests]


def _build(recipe: _Recipe, below: list[Scaled]) -> Scaled:
    """Assemble the tensor Σ coefficient · word ⊗ below[n] from the triples (word, coefficient, n).

    A `recipe` that is a finished tensor already is returned with the coefficient 1.
    """
    if isinstance(recipe, Node):
        return 1, recipe
    return from_edges((w, scale * below[n][0], below[n][1]) for w, scale, n in recipe if scale)


def linear_combination(terms: Iterable[Scaled]) -> Scaled:
    """Return Σ coefficient · tensor, for tensors that have equally many factors."""
    merged = collect((node, value) for value, node in terms)
    if len(merged) < 2:
        return next(((value, node) for node, value in merged.items()), ZERO)
    one = identity(next(iter(merged)).slots)
    products = [(value, node, one) for node, value in merged.items()]
    return sums_of_products([products], lambda word: ((word, 1),))[0]


def map_words(root: Node, image: Callable[[int, Word], Combination]) -> Scaled:
    """Apply a linear map to every factor of a tensor product.

    `image` receives the factor's position, from 0, and a word, and returns the sum of words that
    replaces it.
    """

    def merge(node: Node, new: dict[Node, Scaled]) -> Scaled:
        """Return the image of one subtensor, given the images `new` of its children."""
        by_word: dict[Word, list[Scaled]] = {}
        for word, value, child in node.edges:
            scale, new_child = new[child]
            combination = image(root.slots - node.slots, word) if scale else ()
            for new_word, factor in combination:
                by_word.setdefault(new_word, []).append((value * scale * factor, new_child))
        return from_edges((word, *linear_combination(by_word[word])) for word in sorted(by_word))

    return fold(root, ONE, merge)


def contract(root: Node, value_of: Callable[[Word], Coefficient]) -> Coefficient:
    """Turn a tensor into a number, in which each term a ⊗ b ⊗ ⋯ gives value_of(a) value_of(b) ⋯."""
    return contract_by_slot(root, lambda _, word: value_of(word))


def contract_by_slot(root: Node, value_of: Callable[[int, Word], Coefficient]) -> Coefficient:
    """Turn a tensor into a number, by applying a different linear functional to each tensor factor.

    A term a ⊗ b ⊗ ⋯ gives value_of(0, a) value_of(1, b) ⋯.
    """

    def merge(node: Node, values: dict[Node, Coefficient]) -> Coefficient:
        """Return the value of one subtensor, given the values of its children."""
        slot, edges = root.slots - node.slots, node.edges
        return total(
            x * value_of(slot, w) * values[child] for w, x, child in edges if values[child]
        )

    start: Coefficient = 1
    return fold(root, start, merge)
