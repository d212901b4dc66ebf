"""Algebras and scalars from what users type."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain, pairwise
from typing import TYPE_CHECKING, TypeGuard

from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.spelling import (
    GREEK_NAMES,
    SUBSCRIPTS,
    name_text,
    plain_characters,
    split_name,
)
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.latex_input import split_equations
from tasep_algebra.algebra.parsing.parser import read_chain
from tasep_algebra.algebra.parsing.scope import Scope, check_names
from tasep_algebra.algebra.parsing.vectors import vector_of, without_vector
from tasep_algebra.algebra.representations.boundaries import BRA, KET
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact
from tasep_algebra.algebra.scalars.rational_function import ParameterName, parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.limits import computation, require

if TYPE_CHECKING:
    import sympy

Scalar = Coefficient | str  # a value as a user may give it

# A name that stands by itself, unlike the e of 1e-3, the sqrt of sqrt(2) or the frac of \frac.
_NEW_NAME = re.compile(
    rf"(?<![\w.\\])[A-Za-z{''.join(GREEK_NAMES)}][A-Za-z0-9_{SUBSCRIPTS}]*+(?!\s*\()"
)


def _is_symbol(key: object) -> TypeGuard[sympy.Symbol]:
    """Return whether the object is a SymPy symbol, without importing SymPy."""
    return bool(getattr(key, "is_Symbol", False))


def read_name(key: object) -> str:
    """Return a parameter's name, given as text or as a SymPy symbol."""
    name = key.name.removeprefix("\\") if _is_symbol(key) else key
    if not isinstance(name, str):
        raise InputError(f"a parameter is named by text or a SymPy symbol, not by {quoted(key)}")
    return name


def read_scalar(
    value: object, scope: Evaluator | Algebra | None = None, *, names: Collection[str] = ()
) -> Coefficient:
    """Read a number, text or a SymPy expression as an exact rational number or rational function.

    `scope` is the algebra, or its evaluator, whose parameters may occur. Without it, every name in
    the value is a symbol, spelt as in `names` if it is among them.
    """
    if not isinstance(value, str) and not hasattr(value, "free_symbols"):
        return exact(value)
    if scope is None:
        spelt = {split_name(name): name for name in (*_names_in(value), *names)}
        check_names(spelt.values())
        scope = Algebra("scalars", (), parameters=symbols(spelt.values()))
    element = read_element(value, Evaluator(Scope(scope)) if isinstance(scope, Algebra) else scope)
    if not element.node.is_identity:
        raise InputError(f"{quoted(value)} is not a scalar")
    return element.scale


def read_element(value: object, reader: Evaluator) -> Element:
    """Read text, a SymPy expression or a number as an element of the reader's algebra."""
    if isinstance(value, str):
        return reader.read(value)
    if not hasattr(value, "free_symbols"):
        return Element(reader.algebra, exact(value))
    from tasep_algebra.algebra.parsing.sympy_bridge import sympy_tree

    return reader.evaluate(sympy_tree(value, reader.scope))


def _names_in(value: str | sympy.Expr) -> list[str]:
    """Return the names in a text or a SymPy expression that could be parameters."""
    if isinstance(value, str):
        found = _NEW_NAME.findall(plain_characters(value))
    else:
        found = sorted(read_name(s) for s in value.free_symbols if s.is_commutative)
    return [GREEK_NAMES.get(name, name) for name in found]


def read_whole(value: object, what: str, least: int | None = None) -> int:
    """Read a value that must be an integer, and at least `least`. `what` names it in the error."""
    wanted = f"{what} must be a whole number" + ("" if least is None else f", {least} or more")
    try:
        number = read_scalar(value)
    except InputError:
        raise InputError(f"{wanted}; use an int, not {quoted(value)}") from None
    if not isinstance(number, int) or (least is not None and number < least):
        raise InputError(wanted)
    return number


def read_values(
    values: Mapping[ParameterName, object], names: Collection[str]
) -> dict[str, Coefficient]:
    """Read the values that the user gave for any of the parameters `names`.

    Values for other names are checked, and left out.
    """
    if not isinstance(values, Mapping):
        raise InputError("give the values by name, as in {'q': '1/2'}")
    check_names(map(read_name, values))
    given = {split_name(read_name(key)): read_scalar(v, names=names) for key, v in values.items()}
    return {name: given[split_name(name)] for name in names if split_name(name) in given}


def _differences(sides: Sequence[Expr], text: str, reader: Evaluator) -> list[Element]:
    """Return a − b, b − c, … for the sides of a relation a = b = c = …."""
    if len(sides) < 2:
        raise InputError(f"the relation {quoted(text)} needs an equals sign")
    differences = []
    for left, right in pairwise(sides):
        element = (reader.evaluate(left, text) - reader.evaluate(right, text)).widened(1)
        require("terms", element.term_count())
        differences.append(element)
    return differences


def words_in_slot(element: Element, slot: int = 0) -> Combination:
    """Return one tensor factor of an element, numbered `slot` from 0, as a sum of words, longest
    first.

    The element must have the identity in every other factor.
    """
    return tuple((words[slot], value) for value, words in element.words())[::-1]


def read_relations(texts: Iterable[str], reader: Evaluator) -> list[Combination]:
    """Read equations as sums of words that equal zero. The reader's algebra must have no rules."""
    relations = []
    for text in chain.from_iterable(map(split_equations, texts)):
        for element in _differences(read_chain(text, reader.scope), text, reader):
            if element.slots > 1:
                raise InputError(f"the relation {quoted(text)} is a tensor; it must have one slot")
            relations.append(words_in_slot(element))
    return relations


def read_end_relation(text: str, side: str, reader: Evaluator) -> list[Element]:
    """Read boundary relations as elements x with ⟨W|x = 0 (side "left") or x|V⟩ = 0 ("right").

    The text may write the vector out or omit it. The reader's algebra must have no rules.
    """
    return [zero for one in split_equations(text) for zero in _end_equation(one, side, reader)]


def _end_equation(text: str, side: str, reader: Evaluator) -> list[Element]:
    """Read one boundary equation as the differences of its sides, with ⟨W| or |V⟩ taken off. The
    normalization ⟨W|V⟩ = 1 gives an empty list.
    """
    own, verb = (BRA, "start") if side == "left" else (KET, "end")
    sides = read_chain(text, reader.scope)
    if [to_string(side, "ascii") for side in sides] == ["<W|1|V>", "1"]:
        return []  # papers state this scale beside the relations, and it is ours already
    if vector_of(sides) not in ("", own):
        raise InputError(f"in {quoted(text)}, every term must {verb} with {own}")
    return _differences(list(map(without_vector, sides)), text, reader)


def symbols(parameters: Iterable[str] | Mapping[str, Scalar]) -> dict[str, Coefficient]:
    """Return each parameter's value by name: the given one for a mapping, and otherwise a
    symbol.
    """
    if isinstance(parameters, Mapping):
        names = [read_name(key) for key in parameters]
        return {read_name(key): read_scalar(v, names=names) for key, v in parameters.items()}
    return {name: parameter(name) for name in map(read_name, parameters)}


@computation()
def presentation(
    generators: Sequence[str],
    relations: Sequence[str] = (),
    parameters: Sequence[str] | Mapping[str, Scalar] = (),
    *,
    name: str = "custom",
) -> Algebra:
    """Your own algebra. Its rules are completed within the limits `degree` and `rules`.

    Args:
        generators: Names, smallest first.
        relations: Equations. Each rewrites its largest word.
        parameters: Names of commuting symbols, or a value for each name.
        name: A title.

    Returns:
        An algebra.

    Raises:
        InputError: A name or a relation cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> reduce("y x x", presentation(["x", "y"], ["y x = q x y"], ["q"]))
        q^2 x^2 y
    """
    for what, given in (
        ("generators", generators),
        ("relations", relations),
        ("parameters", parameters),
    ):
        items = map(read_name, given) if what == "parameters" else given
        if isinstance(given, str) or not all(isinstance(item, str) for item in items):
            raise InputError(f"{what} must be a list of strings")
    check_names((*generators, *map(read_name, parameters)))
    require("species", len(generators), what="generators")
    generators = [name_text(g, True) if " " in g else g for g in generators]  # spaces part letters
    values = symbols(parameters)
    reader = Evaluator(Scope(Algebra(name, generators, parameters=values)))
    check_names((*generators, *reader.algebra.parameters))  # a value may bring new symbols
    combinations = read_relations(relations, reader)
    return Algebra(name, generators, combinations, parameters=values, divisors=reader.divisors)
