"""The null vector of a square matrix whose rows add up to zero, such as a Markov generator.

With parameters, elimination swells far beyond the size of the answer. So the parameters are given
huge values, FLINT solves for numbers, and the polynomials are read off their digits. That reading
is a guess, and is returned only once it solves the symbolic system exactly.
"""

from collections.abc import Mapping, Sequence
from itertools import count, product
from math import factorial, prod

from tasep_algebra.algebra.coefficients import Coefficient, bits, parameters_in, primitive, total
from tasep_algebra.algebra.linear import Row
from tasep_algebra.algebra.packed_power import signed_digits
from tasep_algebra.algebra.rational_function import RationalFunction, from_terms
from tasep_algebra.errors import InputError
from tasep_algebra.limits import require, spend

# Coprime polynomials can share a small factor at a point. This puts back any likely one.
_SMALL_FACTORS = factorial(16)


def annihilates(rows: Sequence[Row], vector: Sequence[Coefficient]) -> bool:
    return not any(total(value * vector[n] for n, value in row.items()) for row in rows)


def _at(rows: Sequence[Row], point: Mapping[str, int], answer_bits: int) -> list[int]:
    """The null vector at a point, as coprime integers. Raises ZeroDivisionError if singular."""
    from flint import fmpq, fmpq_mat

    size, values = len(rows), {value for row in rows for value in row.values()}
    numbers = {v: v.at(point) if isinstance(v, RationalFunction) else v for v in values}
    entry_bits = max(map(bits, numbers.values()), default=0)
    spend(size**3 // 80 + size**2 * (1 + answer_bits * (512 + entry_bits) // 400_000))
    spend(size * (answer_bits // 2000) ** 2)
    entries = {key: fmpq(value.numerator, value.denominator) for key, value in numbers.items()}
    matrix, right = fmpq_mat(size, size), fmpq_mat(size, 1)
    # The first row follows from the others, so it gives way to a choice of scale.
    matrix[0, 0] = right[0, 0] = 1
    for number, row in enumerate(rows[1:], 1):
        for unknown, value in row.items():
            matrix[number, unknown] = entries[value]
    solution = matrix.solve(right, algorithm="dixon").numer_denom()[0]
    return [int(entry) for entry in solution.entries()]


def _guess(rows: Sequence[Row], names: Sequence[str], attempt: int) -> list[Coefficient]:
    offsets = {name: 1 + attempt + n for n, name in enumerate(names)}
    size = (16 + 8 * attempt) * 2 ** (attempt // 2)  # bytes for each coefficient
    degrees = []
    for name in names:
        along = _at(rows, offsets | {name: offsets[name] + (1 << 16 * size)}, 160 * size)
        degrees.append(max(map(int.bit_length, along)) // (16 * size))
    strides = [prod(d + 1 for d in degrees[n:]) for n in range(len(names) + 1)]
    require("digits", 2 * size * strides[0])
    point = {name: offsets[name] + (1 << 8 * size * strides[n + 1]) for n, name in enumerate(names)}
    monomials = [
        tuple((name, power) for name, power in zip(names, powers, strict=True) if power)
        for powers in product(*(range(d + 1) for d in degrees))
    ]
    back = {name: -offset for name, offset in offsets.items()}
    vector = []
    for value in _at(rows, point, 8 * size * strides[0]):
        digits = signed_digits(value * _SMALL_FACTORS, size)
        spend(20 * len(digits))
        read = from_terms({m: d for m, d in zip(monomials, digits, strict=False) if d}, {(): 1})
        vector.append(read.shifted(back) if isinstance(read, RationalFunction) else read)
    return vector


def null_vector(rows: Sequence[Row]) -> Sequence[Coefficient]:
    """Coprime integers or polynomials. The null space must be a line, with no zero entry."""
    names = parameters_in({value for row in rows for value in row.values()})
    if not names:
        return _at(rows, {}, 0)
    singular = 0
    for attempt in count():
        try:
            vector = _guess(rows, names, attempt)
        except ZeroDivisionError:
            if (singular := singular + 1) > 6:
                break
            continue
        if any(vector) and annihilates(rows, vector):
            if all(vector):
                return primitive(vector)[1]
            break
    raise InputError("these rates cannot all be positive, so they define no Markov chain")
