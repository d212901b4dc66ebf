"""The null vector of a square matrix whose rows add up to zero, such as a Markov generator.

With parameters, elimination swells far beyond the size of the answer. So FLINT solves for numbers
instead, at a point where the digits of each number spell a polynomial (Kronecker substitution):
in base 1000, the value of 3x² + 14x + 15 at x = 1000 is 3 014 015. Several parameters take powers
of the base that lie so far apart that each monomial has a digit of its own.

The size of the coefficients is not known in advance. So that reading is a guess, which is made
with ever wider digits and returned only once it solves the symbolic system exactly.
"""

from collections.abc import Mapping, Sequence
from itertools import count, product
from math import factorial, prod

from tasep_algebra.algebra.linear.elimination import SparseRow
from tasep_algebra.algebra.scalars.coefficients import (
    Coefficient,
    bits,
    parameters_in,
    primitive,
    total,
)
from tasep_algebra.algebra.scalars.polynomials import signed_digits
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, from_terms
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require, spend

# The values of coprime polynomials can share a small factor, which solving for numbers loses.
# Multiplying by this puts back any likely one.
_SMALL_FACTORS = factorial(16)
_MOST_SINGULAR_POINTS = 6  # past which the system itself is taken to be singular
_USUAL_DEGREE = 10  # for estimating the work of finding the true one
_MONOMIAL_STEPS = 20  # to turn one digit into a term


def annihilates(rows: Sequence[SparseRow], vector: Sequence[Coefficient]) -> bool:
    """Return whether the matrix with these rows maps the vector to zero."""
    return not any(total(value * vector[n] for n, value in row.items()) for row in rows)


def _solving_steps(unknowns: int, entry_bits: int, answer_bits: int) -> int:
    """Estimate the work of solving a linear system by Dixon's p-adic method.

    The constants are fitted to FLINT's running times.
    """
    inverting_modulo_a_prime = unknowns**3 // 80
    lifting = unknowns**2 * (1 + answer_bits * (512 + entry_bits) // 400_000)
    recovering_fractions = unknowns * (answer_bits // 2000) ** 2
    return inverting_modulo_a_prime + lifting + recovering_fractions


def _at(rows: Sequence[SparseRow], point: Mapping[str, int], answer_bits: int) -> list[int]:
    """Return the null vector of the matrix with these rows, with the parameters set to `point`.

    Its entries are coprime integers, and `answer_bits` is their expected length, for counting the
    work. Raises ZeroDivisionError unless the null space there is a line whose first entry is not
    zero.
    """
    from flint import fmpq, fmpq_mat

    size, values = len(rows), {value for row in rows for value in row.values()}
    numbers = {v: v.at(point) if isinstance(v, RationalFunction) else v for v in values}
    spend(_solving_steps(size, max(map(bits, numbers.values()), default=0), answer_bits))
    entries = {key: fmpq(value.numerator, value.denominator) for key, value in numbers.items()}
    matrix, right = fmpq_mat(size, size), fmpq_mat(size, 1)
    # The first row follows from the others, so it gives way to a choice of scale.
    matrix[0, 0] = right[0, 0] = 1
    for number, row in enumerate(rows[1:], 1):
        for unknown, value in row.items():
            matrix[number, unknown] = entries[value]
    solution = matrix.solve(right, algorithm="dixon").numer_denom()[0]
    return [int(entry) for entry in solution.entries()]


def _degree(rows: Sequence[SparseRow], origin: dict[str, int], name: str, digit_bits: int) -> int:
    """Estimate the degree of a matrix's polynomial null vector in the parameter `name`.

    The system is solved at the parameter values `origin`, with that one raised by 2^digit_bits, and
    the degree is read off the length of the entries.
    """
    along = _at(rows, origin | {name: origin[name] + 2**digit_bits}, _USUAL_DEGREE * digit_bits)
    # A factor that the numbers happen to share makes them a little shorter.
    return (max(map(int.bit_length, along)) + digit_bits // 4) // digit_bits


def _guess(
    rows: Sequence[SparseRow], origin: dict[str, int], digit_bytes: int
) -> list[Coefficient]:
    """Guess the null vector's polynomials from the digits of a solution at huge parameter values.

    The guess is right if each coefficient, in powers of (name − origin[name]), fits in a digit of
    `digit_bytes` bytes.
    """
    digit_bits = 8 * digit_bytes
    # Digits twice as wide keep a large coefficient from passing for another power.
    powers = [range(_degree(rows, origin, name, 2 * digit_bits) + 1) for name in origin]
    places = prod(map(len, powers))
    require("digits", 2 * digit_bytes * places)  # a byte holds over two decimal digits
    # The digit at place n belongs to monomials[n], in which the last name varies fastest.
    monomials = [
        tuple((name, power) for name, power in zip(origin, exponents, strict=True) if power)
        for exponents in product(*powers)
    ]
    point = {
        name: origin[name] + 2 ** (digit_bits * prod(map(len, powers[n + 1 :])))
        for n, name in enumerate(origin)
    }
    back = {name: -value for name, value in origin.items()}
    vector = []
    for value in _at(rows, point, digit_bits * places):
        digits = signed_digits(value * _SMALL_FACTORS, digit_bytes)
        spend(_MONOMIAL_STEPS * len(digits))
        read = from_terms({m: d for m, d in zip(monomials, digits, strict=False) if d}, {(): 1})
        vector.append(read.shifted(back) if isinstance(read, RationalFunction) else read)
    return vector


def null_vector(rows: Sequence[SparseRow], may_hold_zeros: bool = False) -> Sequence[Coefficient]:
    """Return the vector that the matrix maps to zero, as coprime integers or polynomials.

    The rows must add up to zero, as in a Markov generator, and the null space must be a line whose
    first entry is not zero. With parameters, a zero in another entry raises an InputError that the
    rates define no Markov chain, unless `may_hold_zeros` is set.
    """
    names = parameters_in({value for row in rows for value in row.values()})
    if not names:
        return _at(rows, {}, 0)
    singular = 0
    for attempt in count():
        # Distinct positive rates are seldom special. A new try moves each by another amount, since
        # their differences may be what is special, and widens the digits.
        origin = {name: n + attempt * n**2 for n, name in enumerate(names, 1)}
        try:
            vector = _guess(rows, origin, digit_bytes=8 * (2 + attempt) * 2 ** (attempt // 2))
        except ZeroDivisionError:
            if (singular := singular + 1) > _MOST_SINGULAR_POINTS:
                break
            continue
        if any(vector) and annihilates(rows, vector):
            if all(vector):
                return primitive(vector)[1]
            if may_hold_zeros and vector[0]:
                reduced = iter(primitive([entry for entry in vector if entry])[1])
                return [entry and next(reduced) for entry in vector]
            break
    raise InputError("these rates cannot all be positive, so they define no Markov chain")
