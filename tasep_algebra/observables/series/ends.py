"""The matrix element (bracket) ⟨W|R_1 ⋯ R_k|V⟩, where R_i = (1 − U_i)⁻¹ is the inverse of a linear
factor of 1 − zC.

A factor whose letters act as numbers on the vector beside it is a number. Where particles both
enter and leave at an end, that is not so. Then the brackets of the runs R_i ⋯ R_j, with one more
letter on either side, are the unknowns of linear equations: those of the two vectors, and (1 − U) R
= 1 = R (1 − U).

A conserved particle A leaves each ⟨W|A^k|V⟩ free. Those count as 1, as they do in a sweep.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

from tasep_algebra.algebra.linear.elimination import CONSTANT, Elimination, SparseRow
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.observables.series.letters import SIDES, Letters, Linear, NotApplicable, Side

NO_UNIT = "the relations force <W|V> = 0, so Z(z) has no unit"


class InverseBracket(NamedTuple):
    """The matrix element ⟨W|R_1 ⋯ R_k|V⟩ of a product of inverses of linear factors, with the
    eigenvalues and the divisors that were used to find it.
    """

    value: Coefficient  # in units of ⟨W|V⟩
    eigenvalues: Mapping[Side, Mapping[int, Coefficient]]  # of the letters that acted as numbers
    divisors: Sequence[Coefficient] = ()
    free: tuple[int, ...] = ()  # letters whose words were given the bracket 1


class _Unknown(NamedTuple):
    """An unknown of the linear equations: the matrix element ⟨W|letter · R_start ⋯ R_{stop − 1}|V⟩,
    or the same with the letter on the right. Each R is the inverse of a linear factor.
    """

    start: int
    stop: int
    letter: int = CONSTANT
    side: Side = "left"


def bracket_of_inverses(letters: Letters, factors: Sequence[Linear]) -> InverseBracket:
    """Return the matrix element ⟨W|F_1⁻¹ ⋯ F_k⁻¹|V⟩, in units of ⟨W|V⟩, where the F_i are the
    `factors`, each linear in the algebra elements `letters`.

    The factors are given in normal order. Their coefficients are power series, and each factor
    starts with 1. `NotApplicable` is raised if the relations give the inverses no value.
    """
    inner = [factor for factor in factors if len(factor) > 1]
    used: dict[Side, dict[int, Coefficient]] = {side: {} for side in SIDES}
    value: Coefficient = 1
    for side, end in zip(SIDES, (0, -1), strict=True):
        numbers = {CONSTANT: 1} | letters.eigenvalues(side)
        while inner and inner[end].keys() <= numbers.keys():
            factor = inner.pop(end)
            value = divide(value, total(x * numbers[n] for n, x in factor.items()))
            used[side] |= {n: numbers[n] for n in factor if n != CONSTANT}
    if not inner:
        return InverseBracket(value, used)
    if may_count_as_one(letters, free := sorted({n for x in inner for n in x} - {CONSTANT})):
        at_one = prod(total(factor.values()) for factor in inner)
        return InverseBracket(divide(value, at_one), used, free=tuple(free))
    rest, divisors = _by_linear_equations(letters, inner)
    return InverseBracket(value * rest, used, divisors)


def may_count_as_one(letters: Letters, numbers: Sequence[int]) -> bool:
    """Return whether the rules show that ⟨W|w|V⟩ may be set to 1 for every product w of the
    elements of `letters` with the indices `numbers`.

    The elements must be generators whose words the rules never lead out of, and leave free to have
    that value. So it is for a conserved particle, where each word stands for one number of
    particles.
    """
    model, own = letters.model, ""
    for element in (letters.elements[number] for number in numbers):
        (value, words), *others = element.words()
        if others or value != 1 or len(words) > 1 or len(words[0]) > 1:
            return False
        own += words[0]
    assert model.boundaries is not None
    ends, algebra = model.boundaries, model.full_algebra
    allowed = {*own, *(vector for pair in ends.pairs for vector in pair)}
    return (
        algebra.confluent
        and not any(algebra.rewriter.step(bra + g + ket) for g in own for bra, ket in ends.pairs)
        and all(
            total(x for _, x in rule.replacement) == 1
            and all({*word} <= allowed for word, _ in rule.replacement)
            for rule in algebra.rules
            if {*rule.word} <= allowed
        )
    )


def _by_linear_equations(
    letters: Letters, factors: Sequence[Linear]
) -> tuple[Coefficient, list[Coefficient]]:
    """Find ⟨W|F_1⁻¹ ⋯ F_k⁻¹|V⟩ for linear factors F_i by solving linear equations, and return it
    with the quantities that were divided by.

    Raise `NotApplicable` if the equations do not fix it.
    """
    numbers = {_Unknown(0, 0): CONSTANT, _Unknown(0, len(factors)): 0}

    def number(unknown: _Unknown) -> int:
        """Return the column of an unknown in the linear system. Two ways to write the same matrix
        element get the same column.
        """
        if unknown.start == unknown.stop:
            unknown = _Unknown(0, 0, unknown.letter)
        elif unknown.letter == CONSTANT:
            unknown = unknown._replace(side="left")
        return numbers.setdefault(unknown, len(numbers))

    rows: list[SparseRow] = [
        collect((number(unknown), x) for unknown, x in terms)
        for terms in _equations(letters, factors)
    ]
    elimination = Elimination(rows, cautious=True)
    if elimination.leftover:
        raise NotApplicable(NO_UNIT)
    row = elimination.solved.get(0, {})
    if row.keys() - {CONSTANT} != {0}:
        raise NotApplicable(
            "1 - z C has linear factors, but the relations of <W| and |V> that are linear in the "
            "letters do not give their inverses a value"
        )
    return -row.get(CONSTANT, 0), elimination.divisors


def _equations(
    letters: Letters, factors: Sequence[Linear]
) -> Iterator[list[tuple[_Unknown, Coefficient]]]:
    """Yield the linear equations among the matrix elements of products of inverse factors, each as
    terms that add up to zero.

    They come from the relations of ⟨W| and |V⟩, and from the cancellation of a factor with its
    inverse.
    """
    runs = list(combinations(range(len(factors) + 1), 2))
    for side in SIDES:
        for relation, run in product(letters.annihilators(side), [(0, 0), *runs]):
            yield [(_Unknown(*run, n, side), x) for n, x in relation.items()]
        for letter, place in product(range(CONSTANT, len(letters.elements)), range(len(factors))):
            # The letter times a factor, where that is linear, cancels the factor's inverse.
            outer, factor = letters.element({letter: 1}), letters.element(factors[place])
            linear = letters.linear(outer * factor if side == "left" else factor * outer)
            for start, stop in runs if linear is not None else ():
                if place == (start if side == "left" else stop - 1):
                    shorter = (start + 1, stop) if side == "left" else (start, stop - 1)
                    terms = [(_Unknown(start, stop, n, side), x) for n, x in (linear or {}).items()]
                    yield [*terms, (_Unknown(*shorter, letter, side), -1)]
