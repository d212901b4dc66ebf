"""Write slots in D and E where that shortens a formula, as the paper does."""

from collections.abc import Sequence
from functools import lru_cache

from tasep_algebra.algebra.representations.fock_letters import (
    dea_relations,
    quadratic_relations,
    shift_letters,
)
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word, letter
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.arithmetic import map_words
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.limits import computation, default_limits

_EPSILON, _E, _A, _D, _DELTA = map(letter, range(5))
_AS_GREEK = str.maketrans({letter(0): _EPSILON, letter(1): _A, letter(2): _DELTA})
_AS_LATIN = str.maketrans({letter(0): _E, letter(1): _A, letter(2): _D})
# Past these sizes the search for a shorter form costs more than a reader gains.
_LONGEST_WORD, _MOST_SLOTS_SEARCHED, _MOST_NODES = 12, 6, 5_000


@lru_cache(maxsize=16)
@default_limits()
def _both_alphabets(q: Coefficient) -> Algebra:
    """Return an algebra for display that has all of ε, E, A, D and δ as generators.

    Each tensor factor uses either δ and ε, with the rules of the built-in algebra `quadratic`, or D
    and E, with those of `DEA`.
    """
    relations = quadratic_relations(_EPSILON, _A, _DELTA, q) + dea_relations(_E, _A, _D, q)
    # A slot never mixes the alphabets, so the overlaps between them need no resolving.
    return Algebra("quadratic", ("epsilon", "E", "A", "D", "delta"), relations, degree=1)


def _relettered(element: Element, latin: frozenset[int], target: Algebra) -> Element:
    """Rewrite a tensor in the algebra `target`, with D = 1 + δ and E = 1 + ε in the tensor factors
    whose positions are in `latin`, and δ and ε in the others.
    """

    def image(slot: int, word: Word) -> Combination:
        if slot not in latin:
            return ((word.translate(_AS_GREEK), 1),)
        return tuple((new.translate(_AS_LATIN), v) for new, v in shift_letters(word, -1))

    scale, node = map_words(element.node, image)
    return Element(target, element.scale * scale, node)


@computation()
def in_fewest_terms(elements: Sequence[Element], q: Coefficient) -> Sequence[Element]:
    """Rewrite tensors in fewer terms, by choosing δ, ε or D = 1 + δ, E = 1 + ε in each tensor
    factor.

    The search is greedy, and is cut short or skipped for large tensors. The result is for display:
    if anything was shortened, it is in an algebra with all five letters.
    """
    slots = max(element.slots for element in elements)
    nodes = [node for element in elements for node in diagram.bottom_up(element.node)]
    longest = max(element.degree for element in elements)
    if longest > _LONGEST_WORD or (slots > _MOST_SLOTS_SEARCHED and len(nodes) > _MOST_NODES):
        return elements
    best, fewest = elements, sum(element.term_count() for element in elements)
    latin: frozenset[int] = frozenset()
    searched = slots if slots <= _MOST_SLOTS_SEARCHED and fewest <= 500 else 1
    for slot in range(slots - 1, slots - 1 - searched, -1):
        trial = [
            _relettered(element.widened(slots), latin | {slot}, _both_alphabets(q))
            for element in elements
        ]
        count = sum(element.term_count() for element in trial)
        if count < fewest:
            best, fewest, latin = trial, count, latin | {slot}
    return best
