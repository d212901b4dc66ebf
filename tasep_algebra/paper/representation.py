"""The explicit matrices of the presets: traces, vacuum values and finite sections.

ε|n⟩ = |n+1⟩, δ|n⟩ = (1 − qⁿ)|n−1⟩ and A|n⟩ = qⁿ|n⟩. A normal word is εⁱ Aᵏ δʲ.
"""

from functools import cache
from itertools import product
from typing import Any

from tasep_algebra.algebra import diagram
from tasep_algebra.algebra.arithmetic import contract, map_words
from tasep_algebra.algebra.coefficients import Coefficient, cost, divide, exact, power
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.rational_function import RationalFunction, reader
from tasep_algebra.algebra.rewriting import Combination, Word, collect
from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation, require, spend
from tasep_algebra.paper.algebras import LOWER, MIDDLE, RAISE, preset_algebra

_CONSTANT = ""  # the part of a diagonal that does not decay


def shift_letters(word: Word, shift: int) -> Combination:
    """A normal word with `shift` added to its first and last generator: D → δ + 1, say."""
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    spend((i + 1) * (j + 1) * (2 + len(word) // 32))
    left, right = _binomials(i, shift), _binomials(j, shift)
    return tuple(
        (RAISE * a + MIDDLE * k + LOWER * b, left[a] * right[b])
        for a in range(i + 1)
        for b in range(j + 1)
    )


def _binomials(n: int, shift: int) -> list[int]:
    """The coefficients of (x + shift)ⁿ, for a shift of ±1."""
    row = [shift**n]
    for k in range(n):
        row.append(row[-1] * shift * (n - k) // (k + 1))
    return row


def _q_of(element: Element, what: str) -> Coefficient:
    if element.algebra.q is None:
        raise InputError(
            f"{what} needs explicit matrices, which only the algebras quadratic, DEA and "
            "standard have"
        )
    return element.algebra.q


def in_quadratic(element: Element) -> Element:
    """An element of DEA under D = 1 + δ and E = 1 + ε; any other unchanged."""
    if element.algebra.generators[0] != "E":
        return element
    scale, node = map_words(element.node, lambda _, word: shift_letters(word, 1))
    return Element(preset_algebra("quadratic", element.algebra.q), element.scale * scale, node)


@computation()
def vacuum_value(element: Element) -> Coefficient:
    """⟨0|element|0⟩, with the vacuum in every slot."""
    _q_of(element, "<0|...|0>")
    # ⟨0|E = ⟨0| and D|0⟩ = |0⟩, whereas ε and δ annihilate the vacuum.
    in_dea = element.algebra.generators[0] == "E"
    value = contract(element.node, lambda word: int(in_dea or not word.strip(MIDDLE)))
    return exact(element.scale * value)


def word_trace(word: Word, q: Coefficient) -> Coefficient:
    """Tr(εⁱ Aᵏ δʲ) = [i = j] (q;q)ᵢ / (qᵏ;q)ᵢ₊₁ for k ≥ 1, as a rational function of q."""
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    if i != j:
        return 0
    value = divide(1, 1 - power(q, k))
    for n in range(1, i + 1):
        spend(4 * cost(value))
        value = value * divide(1 - power(q, n), 1 - power(q, k + n))
    return value


def _diagonal(word: Word, q: Coefficient) -> Combination:
    """n ↦ ⟨n|word|n⟩ in independent functions: the constant, and each qᵐⁿ or, at q = 0, [n = m]."""
    i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
    if i != j:
        return ()
    if q == 0:
        return ((str(i), 1),) if k else ((_CONSTANT, 1), *((str(m), -1) for m in range(i)))
    terms: dict[int, Coefficient] = {k: power(q, -i * k)}
    for n in range(i):
        factor = -power(q, -n)
        spend(sum(3 * cost(value) for value in terms.values()))
        terms = collect([*terms.items(), *((m + 1, v * factor) for m, v in terms.items())])
    return tuple((str(m) if m else _CONSTANT, value) for m, value in terms.items())


@computation()
def trace(element: Element) -> Coefficient:
    """The sum of the diagonal, which must converge absolutely. A symbolic q has |q| < 1."""
    q = _q_of(element, "a trace")
    element = in_quadratic(element.widened(1))
    # Terms may diverge one by one and still converge together, as 1 − εδ does.
    diagonal = cache(lambda word: _diagonal(word, q))
    scale, node = map_words(element.node, lambda _, word: diagonal(word))
    if not scale or not element:
        return 0
    if not isinstance(q, RationalFunction) and not -1 < q < 1:
        raise InputError("a trace is defined only for |q| < 1, where the sum of qⁿ converges")
    if any(edge[0] == _CONSTANT for part in diagram.bottom_up(node) for edge in part.edges):
        raise InputError("the trace diverges: a term on the diagonal has a slot with no A in it")
    value = contract(node, cache(lambda m: 1 if q == 0 else divide(1, 1 - power(q, int(m)))))
    return exact(element.scale * scale * value)


@computation()
def finite_section(element: Element, size: int) -> Any:
    """The entries with every index below `size`, as a SymPy matrix in Kronecker order.

    They are entries of the infinite matrix, so the section of a product is exact up to its edge.
    """
    import sympy

    q = _q_of(element, "a finite section")
    size = reader().read_whole(size, "the size of a section", 1)
    element = in_quadratic(element.widened(1))
    require("table", size ** (2 * element.slots))

    @cache
    def action(word: Word) -> list[tuple[int, int, Coefficient]]:
        i, k, j = map(word.count, (RAISE, MIDDLE, LOWER))
        found = []
        for n in range(j, min(size, size + j - i)):
            value = power(q, k * (n - j))
            for m in range(n - j + 1, n + 1):
                value = value * (1 - power(q, m))
            found.append((n - j + i, n, value))
        return found

    entries: dict[tuple[int, int], Coefficient] = {}
    for coefficient, words in element.words():
        spend(len(words))
        for choice in product(*map(action, words)):
            spend(4 * len(words))
            row, column, value = 0, 0, coefficient
            for slot_row, slot_column, factor in choice:
                row, column, value = (
                    row * size + slot_row,
                    column * size + slot_column,
                    value * factor,
                )
            entries[row, column] = entries.get((row, column), 0) + value
    matrix = sympy.zeros(size**element.slots)
    for place, value in entries.items():
        matrix[place] = value.to_sympy() if isinstance(value, RationalFunction) else value
    return matrix
