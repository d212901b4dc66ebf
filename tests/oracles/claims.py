"""The value of a certificate's expression at given whole numbers, with matrices modulo a prime.

It follows docs/certificates.md and shares nothing with the checker. Since it works modulo a prime,
even 2^(30^9) is quick. A false identity could pass only by an accident of about 1 in 2^61.
"""

from fractions import Fraction
from functools import reduce

import flint

PRIME = 2**61 - 1


class NoValue(Exception):
    """The expression divides by zero, or has an index that it does not allow."""


def matrix(rows):
    return flint.nmod_mat(rows, PRIME)


def is_matrix(value):
    return isinstance(value, flint.nmod_mat)


def identity(size):
    return matrix([[int(i == j) for j in range(size)] for i in range(size)])


def kronecker(first, second):
    rows = [
        [int(x * y) for x in row for y in other]
        for row in first.tolist()
        for other in second.tolist()
    ]
    return matrix(rows)


def add(first, second):
    if is_matrix(first) == is_matrix(second):
        return first + second
    scalar, square = (second, first) if is_matrix(first) else (first, second)
    return identity(square.nrows()) * scalar + square


def inverse(scalar):
    if scalar == 0:
        raise NoValue
    return 1 / scalar


def residue(number):
    return flint.nmod(number.numerator, PRIME) / number.denominator


def exact(expr, variables):
    """The value of an index, which here holds only numbers and variables."""
    if isinstance(expr, str):
        return Fraction(variables.get(expr, expr))
    operator, *parts = expr
    if operator == "^":
        return exact(parts[0], variables) ** parts[1]
    values = [exact(part, variables) for part in parts]
    if operator == "-":
        return -values[0]
    operations = {"+": Fraction.__add__, "*": Fraction.__mul__, "/": Fraction.__truediv__}
    return reduce(operations[operator], values)


def whole(expr, variables, least=None):
    number = exact(expr, variables)
    if number.denominator != 1 or (least is not None and number < least):
        raise NoValue
    return int(number)


class Evaluator:
    """`letters` gives each generator a 2 × 2 matrix, and `parameters` each parameter a number."""

    def __init__(self, letters, parameters):
        self.names = {name: matrix(rows) for name, rows in letters.items()}
        self.names |= {name: residue(number) for name, number in parameters.items()}

    def size(self, expr):
        """The number of rows of the expression's matrix, which is 1 for a scalar."""
        if not isinstance(expr, list):
            return 2 if is_matrix(self.names.get(expr)) else 1
        sizes = [self.size(part) for part in expr[1:]]
        if expr[0] == "@":
            return reduce(int.__mul__, [max(size, 2) for size in sizes])
        return max(sizes)

    def are_equal(self, left, right, variables):
        if len({self.size(left), self.size(right)} - {1}) > 1:
            return False
        difference = add(self.value(left, variables), -self.value(right, variables))
        return not any(map(int, difference.entries() if is_matrix(difference) else [difference]))

    def value(self, expr, variables):
        def value(part, **more):
            return self.value(part, variables | more)

        def q_number(n, q):
            if q == 1:
                return residue(n)
            return (1 - (q**n if n >= 0 else inverse(q) ** -n)) / (1 - q)

        def product(factors):
            return reduce(lambda x, y: x * y, factors, residue(1))

        match expr:
            case str() if expr in self.names:
                return self.names[expr]
            case str():
                return residue(exact(expr, variables))
            case ["-", part]:
                return -value(part)
            case ["+", *parts]:
                return reduce(add, map(value, parts))
            case ["*", *parts]:
                return product(map(value, parts))
            case ["@", *parts]:
                factors = [x if is_matrix(x) else identity(2) * x for x in map(value, parts)]
                return reduce(kronecker, factors)
            case ["/" | "over", top, bottom]:
                return value(top) * inverse(value(bottom))
            case ["^", base, count]:
                return value(base) ** count
            case ["power", base, exponent]:
                x = value(base)
                count = whole(exponent, variables, least=0 if is_matrix(x) else None)
                return x**count if count >= 0 else inverse(x) ** -count
            case ["with", inner, name, index]:
                return value(inner, **{name: whole(index, variables)})
            case ["sum" | "product" as kind, term, name, first, last]:
                indices = range(whole(first, variables), whole(last, variables) + 1)
                terms = [value(term, **{name: k}) for k in indices]
                one = identity(self.size(term)) if self.size(term) > 1 else residue(1)
                return reduce(add, terms, one * 0) if kind == "sum" else one * product(terms)
            case ["q-number", n, q]:
                return q_number(whole(n, variables), value(q))
            case ["factorial", n, q]:
                return product(q_number(i + 1, value(q)) for i in range(whole(n, variables, 0)))
            case ["pochhammer", a, q, n]:
                return product(1 - value(a) * value(q) ** i for i in range(whole(n, variables, 0)))
            case ["binomial", n, k, q]:
                top, lower, base = whole(n, variables), whole(k, variables), value(q)
                ratios = (
                    q_number(top - i, base) * inverse(q_number(i + 1, base)) for i in range(lower)
                )
                return product(ratios) * int(lower >= 0)
        raise ValueError(expr)
