"""Write 1 − zC as a product of linear factors, in the reverse of normal order.

If DE is linear in the letters, then so is (1 − uD)(1 − vE), and to make that a multiple of 1 − zC
is as many equations as there are unknowns. A product such as ED that is not linear only must not
occur. So it puts E before D in normal order, and letters that are each before the other share a
factor.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import permutations
from math import prod

from tasep_algebra.algebra.linear.elimination import CONSTANT
from tasep_algebra.algebra.notation.formulas import scaled
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Number, Product, product_of, sum_of
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.observables.series.ends import may_count_as_one
from tasep_algebra.observables.series.letters import Letters, Linear, NotApplicable
from tasep_algebra.observables.series.values import Curve, Factorisation, Problem
from tasep_algebra.proof.identities import Proof

Block = tuple[int, ...]


def factor(block: Iterable[int], coefficients: Sequence[Coefficient]) -> Linear:
    """Return the linear factor 1 − Σ coefficients[n] · (algebra element n), summed over the indices
    n in `block`, as its coefficients keyed by index.
    """
    return {CONSTANT: 1} | {n: -coefficients[n] for n in block if coefficients[n]}


def factorisation(problem: Problem, letters: Letters) -> Factorisation:
    """Multiply out linear factors with unknown coefficients, and return them with the equations
    that make their product a multiple of 1 − zC, where C is the sum of the states' matrices.

    Raise `NotApplicable` if the product is not linear in the algebra elements `letters`.
    """
    C, symbols = letters.linear(problem.C), problem.symbols
    assert C is not None
    unknowns = tuple(f"{symbols.u}_{n + 1}" for n in range(len(letters.elements)))
    blocks, z = _blocks(letters), parameter(symbols.z)
    factors = [factor(block, list(map(parameter, unknowns))) for block in reversed(blocks)]
    one = Element(letters.model.algebra, 1)
    product = letters.linear(prod(map(letters.element, factors), start=one))
    if product is None:
        raise NotApplicable(
            "a product of linear factors in the reverse of normal order is not linear"
        )
    scalar, constant = 1 - z * C.get(CONSTANT, 0), product[CONSTANT]
    equations = tuple(
        -product[n] * scalar - z * C.get(n, 0) * constant for n in range(len(unknowns))
    )
    return Factorisation(letters, blocks, unknowns, product, divide(constant, scalar), equations)


def _blocks(letters: Letters) -> tuple[Block, ...]:
    """Divide the algebra elements `letters` among the linear factors of 1 − zC, where C is the sum
    of the states' matrices, and return the indices for each factor, with the factors in normal
    order. Raise `NotApplicable` if no order will do.

    All letters that act as numbers on ⟨W| and may stand first share a factor, and likewise for |V⟩.
    To split those further would only raise the degree of the equations.
    """
    elements, numbers = letters.elements, range(len(letters.elements))
    surviving = {
        (i, j)
        for i, j in permutations(numbers, 2)
        if letters.linear(elements[i] * elements[j]) is None
    }
    earlier = {n: _reached(n, {(j, i) for i, j in surviving}) for n in numbers}
    later = {n: _reached(n, surviving) for n in numbers}
    left, right = letters.eigenvalues("left").keys(), letters.eigenvalues("right").keys()
    first = tuple(n for n in numbers if earlier[n] <= left)
    last = tuple(n for n in numbers if later[n] <= right and n not in first)
    inner = sorted(set(numbers) - {*first, *last}, key=lambda n: (len(earlier[n]), n))
    middle = dict.fromkeys(tuple(sorted(earlier[n] & later[n])) for n in inner)
    for block in middle:
        if len(block) > 1 and not may_count_as_one(letters, block):
            i, j = min(pair for pair in surviving if {*pair} <= {*block})
            product = to_string(Product((letters.formulas[i], letters.formulas[j])))
            raise NotApplicable(
                f"a product of two letters, such as {product}, survives the rules in whatever "
                "order the factors stand"
            )
    return tuple(block for block in (first, *middle, last) if block)


def _reached(start: int, edges: Collection[tuple[int, int]]) -> set[int]:
    """Return the vertices that can be reached from `start` along the directed edges, `start`
    included.
    """
    found = {start}
    while more := {j for i, j in edges if i in found} - found:
        found |= more
    return found


def proved_product(problem: Problem, factors: Factorisation, curve: Curve) -> Proof:
    """Prove what the linear factors of 1 − zC multiply to, and return the proof.

    If everything is rational in one unknown, the product is proved to be scale · (1 − zC).
    Otherwise it is proved to be the linear sum from which the equations were read, whatever the
    unknowns are.
    """
    letters = factors.letters
    values: Sequence[Coefficient] = list(map(parameter, factors.unknowns))
    right = letters.formula(factors.product)
    if curve.z is not None:
        values = curve.values
        right = sum_of([(1, Number(1)), scaled(-curve.z, problem.C_formula, True)])
        right = sum_of([scaled(curve.scale, right, True)])
    linear = [factor(block, values) for block in reversed(factors.blocks)]
    left = product_of([letters.formula(x) for x in linear if len(x) > 1])
    return letters.proof(left, right, parameters_in([*values, *problem.fugacities]))
