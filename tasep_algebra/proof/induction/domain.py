"""Check that a claim has a meaning at one value of n, and in every term of its sums."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Instance,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    children,
    is_scalar,
    replace,
    walk,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.vectors import empty_series_formula
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.proof.induction.atoms.indices import (
    Bindings,
    Unusable,
    binomial_parts,
    is_never_negative,
    substituted,
    whole_limits,
)
from tasep_algebra.proof.induction.atoms.unfolding import Unfolding, slots_of
from tasep_algebra.support.limits import spend


def at_numbers(expr: Expr, values: Mapping[str, int], reader: Evaluator) -> Expr:
    """Return an expression with numbers put in for its variables, and its sums and products written
    out term by term.
    """

    def written_out(part: Expr) -> Expr | None:
        """Return the number for a variable or the terms of a series, and None for any other
        part.
        """
        spend(4)
        if isinstance(part, Parameter) and part.name in values:
            value = values[part.name]
            return Sum(((-1, Number(-value)),), part.at) if value < 0 else Number(value, part.at)
        if not isinstance(part, Series):
            return None
        limits = (reader.value(at_numbers(x, values, reader)) for x in (part.first, part.last))
        indices = whole_limits(*(x.scale if x.node.is_identity else parameter("x") for x in limits))
        terms = [at_numbers(part.term, {**values, part.index_name: k}, reader) for k in indices]
        if not terms and is_scalar(part.term):
            return Number(int(part.kind == "product"), part.at)
        if not terms:
            term = at_numbers(part.term, {**values, part.index_name: indices.start}, reader)
            return empty_series_formula(part._replace(term=term), reader)
        if part.kind == "product":
            return Product(tuple(terms), part.at)
        return Sum(tuple((1, term) for term in terms), part.at)

    return replace(expr, written_out)


def own_divisors(
    unfolding: Unfolding, expr: Expr, bindings: Bindings, spare: Sequence[str]
) -> list[Coefficient]:
    """Return the scalars that an expression divides by, or raise `Unusable` if a term has no
    meaning.

    A sum that is treated as one symbol hides its terms, so they are examined here, with the `spare`
    variables as summation indices.
    """
    if isinstance(expr, Instance):
        more = {name: unfolding.index(value, bindings) for name, value in expr.values}
        return own_divisors(unfolding, expr.inner, {**bindings, **more}, spare)
    if isinstance(expr, Series):
        return _in_every_term(unfolding, expr, bindings, spare)
    found = [x for part in children(expr) for x in own_divisors(unfolding, part, bindings, spare)]
    if isinstance(expr, Binary) and expr.kind == "quotient":
        found.append(unfolding.scalar(expr.right, bindings))
    elif isinstance(expr, Binary) and expr.kind == "power" and not slots_of(expr, unfolding.reader):
        may_divide = not is_never_negative(unfolding.index(expr.right, bindings))
        found += [unfolding.scalar(expr.left, bindings)] * may_divide
    elif isinstance(expr, Call):
        found += _divisors_of_call(unfolding, expr, bindings)
    return found


def _divisors_of_call(unfolding: Unfolding, call: Call, bindings: Bindings) -> list[Coefficient]:
    """Return the base q of a q-number, binomial or Pochhammer symbol whose first argument may be
    negative, since it then divides by q: [−n] = −[n]/qⁿ.

    A Pochhammer symbol of negative length divides by its factors too. It has a value only if it is
    constant, and the reader has then recorded them.
    """
    n, *_, base = call.arguments
    q = unfolding.scalar(base, bindings)
    return [] if q == 1 or is_never_negative(unfolding.index(n, bindings)) else [q]


def _in_every_term(
    unfolding: Unfolding, series: Series, bindings: Bindings, spare: Sequence[str]
) -> list[Coefficient]:
    """Return the scalars that any term of a sum, or any factor of a product, divides by."""

    def divisors(where: Bindings) -> list[Coefficient]:
        unfolding.value(series.term, where)
        return own_divisors(unfolding, series.term, where, spare[1:])

    def within_the_limits() -> list[Coefficient]:
        places = _places(unfolding, series, bindings, spare[0])
        return [x for where in places for x in divisors(where)]

    if not spare:
        raise Unusable("its sums are nested too deeply")
    first = unfolding.index(series.first, bindings)
    try:
        found = divisors({**bindings, series.index_name: first + parameter(spare[0])})
    except Unusable:  # as in A^(n − k), which has no meaning past the last term
        return within_the_limits()
    if found and any(isinstance(part, Call) for part in walk(series.term)):
        with suppress(Unusable):  # [n − k] divides by q only past the last term
            return within_the_limits()
    return found


def _places(unfolding: Unfolding, series: Series, bindings: Bindings, i: str) -> Iterator[Bindings]:
    """Yield substitutions for the index and the variables that together cover every term of a sum.

    If there are a v + c terms, for a variable v and whole numbers a and c, then the first a v are
    numbered a i + r, with r < a and v = i + 1 + (anything). Raise `Unusable` for any other count.
    """
    first = unfolding.index(series.first, bindings)
    count = unfolding.index(series.last, bindings) - first + 1
    if is_never_negative(-count):
        return
    passed = first
    for part, number in sorted(binomial_parts(count).items(), reverse=True):
        if number < 0 or sum(order for _, order in part) > 1:
            raise Unusable("the number of terms in a sum is not linear")
        v = parameter(part[0][0]) if part else 1
        values = {part[0][0]: v + parameter(i) + 1} if part else {}
        moved = {name: substituted(value, values) for name, value in bindings.items()}
        start = substituted(passed, values) + (number * parameter(i) if part else 0)
        yield from ({**moved, series.index_name: start + r} for r in range(number))
        passed += number * v
