"""Changes of generators that may make an algebra act sparsely. They are read off its rules."""

from collections.abc import Iterator, Sequence

from tasep_algebra.algebra.linear.elimination import CONSTANT, SparseRow, solve
from tasep_algebra.algebra.representations.modules import Generators
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, letter_index
from tasep_algebra.algebra.scalars.coefficients import divide
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element

_MOST_SHIFTS = 4


def changes_of_generators(algebra: Algebra, total: Element) -> Iterator[Generators]:
    """Yield linear changes of generators that may let the element `total` act with fewer terms.

    `total` is the element that will act most often. The changes are shifts by constants, and taking
    `total` itself as a generator.
    """
    yield from _shifts(algebra)
    terms = (
        {words[0]: value for value, words in total.widened(1).words()} if total.slots < 2 else {}
    )
    if len(terms) > 1 and total.degree == 1:
        # Where no shift exists, as for DE − ED = D + E, the sum itself may be a good generator.
        pivot = min(filter(None, terms))  # so that normal words are its powers
        others = [
            (word, divide(-value, terms[pivot])) for word, value in terms.items() if word != pivot
        ]
        yield Generators(
            {pivot: ((pivot, divide(1, terms[pivot])), *others)}, {pivot: tuple(terms.items())}
        )


def _shifts(algebra: Algebra) -> Iterator[Generators]:
    """Yield shifts g → g + c_g of the generators g by constants c_g that take the linear terms out
    of quadratic rules.

    D = 1 + δ and E = 1 + ε do so in DE = D + E. Where rules ask for different constants, each of
    the four rules with the most terms gets a turn to take precedence.
    """
    relations = sorted(
        (r.relation() for r in algebra.rules if len(r.word) == 2), key=len, reverse=True
    )
    seen: list[SparseRow] = [{}]
    for lead in range(min(len(relations), _MOST_SHIFTS)):
        shift = _agreed(relations[lead:] + relations[:lead], algebra.letters)
        if shift not in seen:
            seen.append(shift)
            yield Generators(
                *(
                    {
                        algebra.letters[n]: ((algebra.letters[n], 1), ("", sign * c))
                        for n, c in shift.items()
                    }
                    for sign in (1, -1)
                )
            )


def _agreed(relations: Sequence[Combination], letters: Sequence[str]) -> SparseRow:
    """Return a constant c_g for each generator g, such that g → g + c_g removes the linear terms of
    quadratic relations.

    The nonzero constants are keyed by the generator's number. A relation that contradicts those
    before it is skipped.
    """
    rows: list[SparseRow] = []
    shift: SparseRow = {}
    for relation in relations:
        more = [_linear_term(relation, letter) for letter in letters]
        if solution := solve([*rows, *more], len(letters)):
            rows, shift = [*rows, *more], solution.particular
    return shift


def _linear_term(relation: Combination, letter: str) -> SparseRow:
    """Return a letter's coefficient in a quadratic relation after each generator g is shifted by a
    constant c_g, as a linear expression in the unknown c_g.
    """
    return collect(
        (letter_index(word[1 - place]) if len(word) == 2 else CONSTANT, value)
        for word, value in relation
        for place in range(len(word))
        if word[place] == letter
    )
