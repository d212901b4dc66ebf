"""Polynomials in the parameters that must all vanish for matrices of some size to exist.

Each function gives them for one length after another, leaving out the lengths at which generic
parameters pass.
"""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from random import Random

from tasep_algebra.algebra.representations.finite_matrices import Rows
from tasep_algebra.algebra.scalars.coefficients import Coefficient, total
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.solver.local_measures import Inconsistent, Measures, fitted, lengths_for
from tasep_algebra.solver.short_systems import HankelBlock, ShortSystems, Weights
from tasep_algebra.solver.small_matrices import times
from tasep_algebra.stationary.markov import balance_rows

Obstructions = Iterator[list[Coefficient]]

_MINORS, _FLOWS, _LARGEST_MULTIPLE = 3, 5, 50


def of_ranks(short: ShortSystems, size: int) -> Obstructions:
    """Yield lists of polynomials in the parameters that must vanish for an open chain to have
    matrices of this size, one list for each length at which generic parameters fail.

    Cut the chain in two, and tabulate its weights by left and right half. Matrices of this size
    give that table, a Hankel block, no higher rank.
    """
    shorter = HankelBlock([()], [()]) if short.process.width == 2 else HankelBlock([], [])
    for half in short.telling_halves(size):
        block = short.largest_block(half)
        if len(block.rows) > size:
            is_fixed = len(shorter.rows) == size and _has_one_law(short, 2 * half)
            yield _imbalances(short, shorter) if is_fixed else _minors(short, block, size)
        shorter = block


def _has_one_law(short: ShortSystems, length: int) -> bool:
    """Return whether the stationary state is unique on `length` sites, and on one and two fewer."""
    return all(len(short.classes(n)) == 1 for n in range(max(1, length - 2), length + 1))


def _minors(short: ShortSystems, block: HankelBlock, size: int) -> list[Coefficient]:
    """Return minors of order size + 1 of the table of weights by left and right half of the chain.

    Random sums of the rows and of the columns stand for all choices of a minor.
    """
    charge, random = short.process.charge, Random(0)

    def mixing(rows: int, columns: int) -> Rows:
        return [[random.randint(1, _LARGEST_MULTIPLE) for _ in range(columns)] for _ in range(rows)]

    first, last, half = block.rows[0], block.columns[0], len(block.rows[0])
    isolated = {word[:half] for word in short.process.isolated(first + last)}
    rows = [u for u in short.words(half) if charge(u) == charge(first) and u not in isolated]
    columns = [v for v in short.words(half) if charge(v) == charge(last)]
    (law,) = (x for x in short.laws(2 * half) if charge(next(iter(x))) == charge(first + last))
    table = [[law.get(u + v, 0) for v in columns] for u in rows]
    return [
        _determinant(times(mixing(size + 1, len(rows)), table, mixing(len(columns), size + 1)))
        for _ in range(_MINORS)
    ]


def _imbalances(short: ShortSystems, block: HankelBlock) -> list[Coefficient]:
    """Return violations of stationarity that must vanish if the matrices are only as large as
    `block`, a square table H of exact weights w(r c) by left half r and right half c of the chain.

    Unless it is singular, H then fixes the weights of longer configurations: w(u v) = Σ w(u c)
    (H⁻¹)(c, r) w(r v). Each result is the inflow minus the outflow of probability at one of these,
    times a power of det H. The exact distribution of that length is not needed, which in symbols is
    the costliest step.
    """
    half, size = len(block.rows[0]), len(block.rows)
    even: Weights = short.laws(2 * half)[0] if half else {(): 1}
    (odd,) = short.laws(2 * half + 1)
    H = [[even.get(r + c, 0) for c in block.columns] for r in block.rows]

    def cofactor(row: int, column: int) -> Coefficient:
        rest = [line[:column] + line[column + 1 :] for line in H[:row] + H[row + 1 :]]
        return -_determinant(rest) if (row + column) % 2 else _determinant(rest)

    adjugate = [[cofactor(row, column) for row in range(size)] for column in range(size)]

    @cache
    def weight(word: Sites) -> Coefficient:
        """Return the weight that the table H predicts for a longer configuration, times det H."""
        left = [[odd.get(word[: half + 1] + c, 0) for c in block.columns]]
        return times(left, adjugate, [[odd.get(r + word[half + 1 :], 0)] for r in block.rows])[0][0]

    words = short.words(2 * half + 2)
    rows = balance_rows(Chain(short.process, 2 * half + 2).transition_graph(words), words)
    Random(0).shuffle(rows)
    flows = (total(rate * weight(words[n]) for n, rate in row.items()) for row in rows)
    singular = _determinant(H)
    return [(singular * flow).numerator for flow in islice(filter(None, flows), _FLOWS)]


def of_measures(short: ShortSystems, kind: Measures) -> Obstructions:
    """Yield lists of polynomials in the parameters that must vanish for a ring's weights to be
    products of one factor for each stretch of `kind.window` sites.

    They are the differences between ratios of weights that such factors would make equal. There is
    a list for each length at which generic parameters fail.
    """
    short = short.within(kind.allowed)
    for length in lengths_for(short, kind.window):
        try:
            fitted(short.numeric, kind.window, length)
        except Inconsistent:
            try:
                fitted(short, kind.window, length)
            except Inconsistent as inconsistent:
                yield [mismatch.numerator for mismatch in inconsistent.mismatches]


def _determinant(matrix: Rows) -> Coefficient:
    """Return a determinant by expansion in minors, which needs no division."""

    @cache
    def minor(columns: tuple[int, ...]) -> Coefficient:
        """Return the minor of these columns and as many of the last rows."""
        if not columns:
            return 1
        row = matrix[-len(columns)]
        return total(
            (-1) ** n * row[column] * minor(columns[:n] + columns[n + 1 :])
            for n, column in enumerate(columns)
        )

    return minor(tuple(range(len(matrix))))
