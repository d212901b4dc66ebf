"""Inverses that the relations give, as K K' = K' K = 1 or T² = (q − 1) T + q do."""

from tasep_algebra.algebra.linear.elimination import CONSTANT, SparseRow, solve
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.tensors.element import Element, add, from_words
from tasep_algebra.support.errors import InputError

_MOST_WORDS, _LONGEST_WORD = 200, 24  # among which an inverse is looked for


def inverse(element: Element) -> Element:
    """Return the two-sided inverse of an element with one tensor factor, as a sum of normal words.

    Only short words are searched. If no inverse is found among them, this raises an InputError,
    though one may exist.
    """
    algebra, words = element.algebra, [""]
    for degree in range(1, _LONGEST_WORD) if element.slots == 1 else ():
        if len(more := algebra.normal_words(degree)) == len(words) or len(words) > _MOST_WORDS:
            break
        words = more
        basis = [from_words(algebra, ((word, 1),)) for word in words]
        rows: dict[tuple[int, Word], SparseRow] = {(side, ""): {CONSTANT: -1} for side in (0, 1)}
        for unknown, other in enumerate(basis):
            for side, product in enumerate((element * other, other * element)):
                for value, (word,) in product.words():
                    rows.setdefault((side, word), {})[unknown] = value
        if found := solve(rows.values(), len(basis)):
            return add([basis[n] * value for n, value in found.particular.items()])
    raise InputError("a negative power is not defined: no inverse was found among short words")
