"""Algebras and scalars from what users type."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from tasep_algebra.algebra.coefficients import Coefficient, exact
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.rational_function import parameter
from tasep_algebra.algebra.rewriting import Combination
from tasep_algebra.errors import InputError, quoted
from tasep_algebra.limits import computation, require
from tasep_algebra.notation.evaluate import evaluate, read_element
from tasep_algebra.notation.parser import read_chain
from tasep_algebra.notation.scope import Scope, check_names
from tasep_algebra.notation.spelling import GREEK_NAMES
from tasep_algebra.notation.syntax import difference

Scalar = Coefficient | str  # a value as a user may give it


def read_scalar(value: Scalar, scope: Scope | None = None) -> Coefficient:
    """A number, or an expression in the scope's parameters."""
    if not isinstance(value, str):
        return exact(value)
    element = read_element(value, scope or Scope(Algebra("scalars", ())))
    if not element.node.is_identity:
        raise InputError(f"{quoted(value)} is not a scalar")
    return element.scale


def read_q(q: Scalar) -> Coefficient:
    """A rational number, or the name of a symbol."""
    if getattr(q, "is_Symbol", False):  # SymPy's
        q = str(q)
    if isinstance(q, str) and re.fullmatch(r"[^\W\d]\w*", name := q.strip()) and name[0].isalpha():
        check_names(("epsilon", "eps", "A", "delta", "E", "D", "a", name))
        return parameter(GREEK_NAMES.get(name, name))
    try:
        return read_scalar(q)
    except InputError as error:
        raise InputError(f"q must be a rational number such as 1/3, or a name: {error}") from None


def preset(name: str = "quadratic", q: Scalar | None = None) -> Algebra:
    """The algebra `quadratic`, `DEA` or `standard`, with q a number, a name, or by default 0."""
    return preset_algebra(name, None if q is None else read_q(q))


def read_relations(texts: Iterable[str], scope: Scope) -> list[Combination]:
    """Equations, as combinations of words that equal zero. The scope's algebra has no rules."""
    relations = []
    for text in texts:
        sides = read_chain(text, scope)
        if len(sides) < 2:
            raise InputError(f"the relation {quoted(text)} needs an equals sign")
        for left, right in pairwise(sides):
            element = evaluate(difference(left, right), scope, text).widened(1)
            if element.slots > 1:
                raise InputError(f"the relation {quoted(text)} is a tensor; it must have one slot")
            require("terms", element.term_count())
            relations.append(tuple((words[0], value) for value, words in element.words())[::-1])
    return relations


def symbols(parameters: Iterable[str] | Mapping[str, Coefficient]) -> dict[str, Coefficient]:
    """Parameters by name: those of a mapping have its values, and others are symbols."""
    if isinstance(parameters, Mapping):
        return {name: exact(value) for name, value in parameters.items()}
    return {name: parameter(name) for name in parameters}


@computation()
def presentation(
    generators: Sequence[str],
    relations: Sequence[str] = (),
    parameters: Sequence[str] | Mapping[str, Coefficient] = (),
    *,
    name: str = "custom",
) -> Algebra:
    """Your own algebra. `generators` go smallest first, and a relation rewrites its largest word.

    The rules are completed within the limits `degree` and `rules`.
    """
    for what, given in (
        ("generators", generators),
        ("relations", relations),
        ("parameters", parameters),
    ):
        if isinstance(given, str) or not all(isinstance(item, str) for item in given):
            raise InputError(f"{what} must be a list of strings")
    check_names((*generators, *parameters))
    require("species", len(generators))
    values = symbols(parameters)
    scope = Scope(Algebra(name, generators, parameters=values))
    combinations = read_relations(relations, scope)
    return Algebra(name, generators, combinations, parameters=values, divisors=scope.divisors)
