"""High powers of a sum of words whose coefficients are integer polynomials in one parameter.

Each polynomial is held as its value at a power of two (Kronecker substitution), since adding two
long integers is many times faster than adding their pieces. A first pass, on the sums of absolute
values, bounds every coefficient, so unpacking is exact.
"""

from collections.abc import Sequence
from typing import Any

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rational_function import RationalFunction, from_dense
from tasep_algebra.algebra.rewriting import Combination, Word, order
from tasep_algebra.limits import require, spend
from tasep_algebra.progress import track

Dense = Sequence[int]  # a polynomial's coefficients, by rising degree
Edges = list[tuple[Word, int]]  # words, each with the number of its coefficient


class _Plan:
    """Which words each multiplication meets, and how each of them is rewritten."""

    def __init__(self, algebra: Algebra, base: Combination, exponent: int) -> None:
        self.coefficients: dict[Coefficient, int] = {1: 0}
        self.base = self._numbered(base)
        self.edges: dict[Word, Edges] = {}
        self.rounds: list[list[Word]] = []  # reducible words, largest first
        normal = {""}
        for _ in track(range(exponent), "Planning the power"):
            seen = {word + factor for word in normal for factor, _ in self.base}
            spend(4 * len(normal) * len(base))
            unexplored, normal = list(seen), set()
            while unexplored:
                word = unexplored.pop()
                spend(8 + len(word) // 16)
                if word not in self.edges:
                    step = algebra.rewriter.step(word)
                    if step is None:
                        normal.add(word)
                        continue
                    spend(30 * len(step.rule.replacement))
                    self.edges[word] = self._numbered(step.result())
                for smaller, _ in self.edges[word]:
                    if smaller not in seen:
                        seen.add(smaller)
                        unexplored.append(smaller)
            self.rounds.append(sorted(seen - normal, key=order, reverse=True))

    def _numbered(self, terms: Combination) -> Edges:
        numbers = self.coefficients
        return [(word, numbers.setdefault(value, len(numbers))) for word, value in terms]

    def run(self, values: Sequence[Any]) -> dict[Word, Any]:
        """The power, with the coefficients replaced by integers."""
        terms = {"": values[0]}

        def add(edges: Edges, prefix: Word, value: Any) -> None:
            for word, number in edges:
                word, term = prefix + word, value * values[number] if number else value
                terms[word] = terms[word] + term if word in terms else term

        for reducible in track(self.rounds, "Raising to the power"):
            before, terms = terms, {}
            for word, value in before.items():
                add(self.base, word, value)
            for word in reducible:
                add(self.edges[word], "", terms.pop(word))
            longest = max((value.bit_length() for value in terms.values()), default=0)
            spend((len(before) + len(reducible)) * (4 + longest // 4096))
        return terms


def packed_power(algebra: Algebra, base: Combination, exponent: int) -> Combination | None:
    """The normal form of baseⁿ, or None if the coefficients are not of this kind."""
    values = [v for terms in (base, *(r.replacement for r in algebra.rules)) for _, v in terms]
    names = {n for value in values if isinstance(value, RationalFunction) for n in value.parameters}
    if len(names) != 1 or any(value.denominator != 1 for value in values):
        return None
    from flint import fmpz

    plan = _Plan(algebra, base, exponent)
    polynomials = [_dense(value) for value in plan.coefficients]
    bound = max(plan.run([sum(map(abs, p)) for p in polynomials]).values(), default=0)
    size = bound.bit_length() // 8 + 1  # bytes for each coefficient, with room for its sign
    require("digits", 2 * size)
    spend(sum(len(p) ** 2 * size // 256 for p in polynomials))
    packed = plan.run([fmpz(sum(c << 8 * size * n for n, c in enumerate(p))) for p in polynomials])
    name = names.pop()
    return tuple(
        (w, from_dense(name, signed_digits(int(value), size))) for w, value in packed.items()
    )


def _dense(value: Coefficient) -> Dense:
    if not isinstance(value, RationalFunction):
        return [value.numerator]
    dense = value.dense()
    assert dense is not None
    return dense[1]


def signed_digits(packed: int, size: int) -> Dense:
    """The digits of an integer from the lowest, each of either sign and `size` bytes long."""
    count, half = (packed.bit_length() + 1) // (8 * size) + 1, 1 << 8 * size - 1
    spend(3 * count)
    offset = int.from_bytes(half.to_bytes(size, "little") * count, "little")
    data = (packed + offset).to_bytes(size * count, "little")
    return [int.from_bytes(data[n : n + size], "little") - half for n in range(0, len(data), size)]
