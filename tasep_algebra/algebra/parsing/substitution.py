"""Give values to the parameters of a scalar or an element."""

from collections.abc import Mapping

from tasep_algebra.algebra.parsing.scope import check_names
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar, read_values
from tasep_algebra.algebra.representations.boundaries import is_written
from tasep_algebra.algebra.representations.linear_forms import LinearForms
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.rational_function import ParameterName
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.arithmetic import map_words
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.evaluation import ParameterValues, at
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.limits import computation


def substitute(
    value: Element | Scalar | SitePolynomial, values: Mapping[ParameterName, object]
) -> Element | Coefficient:
    """Replace some parameters of a scalar or an element, all at once.

    Args:
        value: An element, a scalar, or a result of `polynomial`.
        values: Numbers or expressions, by name or SymPy symbol. One that does not occur has no
            effect.

    Returns:
        A scalar; or an element, of the algebra that has those values in its relations.

    Raises:
        InputError: A value is not exact, or is a pole. At a pole it is also a ZeroDivisionError.

    Example:
        >>> substitute(weight("210", q="q"), {"q": "1/2"})
        Fraction(5, 3)
    """
    if isinstance(value, Element):
        return _element_at(value, values)
    scalar = value.value if isinstance(value, SitePolynomial) else read_scalar(value)
    return at(scalar, read_values(values, parameters_in([scalar])))


def _terms_at(terms: Combination, values: ParameterValues) -> Combination:
    """Return a sum of words with values put in for the parameters in its coefficients."""
    return tuple(collect((word, at(value, values)) for word, value in terms).items())


@computation()
def _element_at(element: Element, given: Mapping[ParameterName, object]) -> Element:
    """Put values in for the parameters of an element, and in the relations of its algebra too."""
    old = element.algebra
    inner = (edge[1] for node in diagram.bottom_up(element.node) for edge in node.edges)
    symbols = parameters_in([element.scale, *inner, *old.parameters.values()])
    letters = [name for name in (*old.generators, *old.abbreviations) if is_written(name)]
    values = read_values(given, [*letters, *old.parameters, *symbols])
    for name, value in values.items():
        if name in letters:
            raise InputError(f"{quoted(name)} is a letter of the algebra, not a parameter")
        if name not in symbols and value != at(old.parameters[name], values):
            raise InputError(f"the algebra has {name} fixed at {quoted(old.parameters[name])}")
    check_names((*letters, *parameters_in(values.values())))
    new = _algebra_at(old, values) if values.keys() & old.symbols else old
    changed = at(element, values)
    # A word that was normal need not be so under the new rules.
    factor, node = map_words(changed.node, lambda _, word: new.rewriter.reduce_word(word))
    return Element(new, changed.scale * factor, node).widened(element.slots)


def _algebra_at(old: Algebra, values: ParameterValues) -> Algebra:
    """Return the algebra with values put in for the parameters in its relations.

    It is completed afresh from the relations, since a rule may have divided by what is now zero. An
    InputError is raised if such a rule is found to have merged words that differ at these values.
    """
    divisors, matrices = [at(divisor, values) for divisor in old.nonzero], old.representation
    new = old.restated(
        [_terms_at(relation, values) for relation in old.relations.values()],
        {name: at(value, values) for name, value in old.parameters.items()},
        representation=matrices and matrices.at(at(matrices.q, values)),
        divisors=filter(None, divisors),
    )
    new.require_consistent()
    if not all(divisors) and _forgets(old, new):
        raise InputError(
            "the rules divided by something that vanishes at these values, and so merged words "
            "that differ there; fix the values in the algebra first, and compute in that"
        )
    return new


def _forgets(old: Algebra, new: Algebra) -> bool:
    """Return whether the algebra `old` is found to have merged words that are independent in the
    algebra `new`.

    Only normal words of `new` up to twice as long as a rule of `old` are tested. With a·DE = a·ED,
    the element DE is stored as ED, and at a = 0 nothing tells which was meant.
    """
    words = new.normal_words(2 * max((len(r.word) for r in old.completion.history), default=0))
    rank = len(LinearForms(dict(old.rewriter.reduce_word(word)) for word in words).divisors)
    return rank < len(words)
