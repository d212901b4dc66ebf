"""Write a model as a file that a person can edit."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import product

from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.process import Moves
from tasep_algebra.notation.display import element_formula, formula
from tasep_algebra.notation.formulas import coefficient_formula, relation_sides
from tasep_algebra.notation.printer import to_string
from tasep_algebra.notation.syntax import Expr
from tasep_algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.rewriting.rules import Combination
from tasep_algebra.scalars.coefficients import Coefficient
from tasep_algebra.scalars.rational_function import parameter
from tasep_algebra.tensors.element import Element
from tasep_algebra.tensors.evaluation import at


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _value(expr: Expr) -> str:
    text = to_string(expr, "ascii")
    return text if re.fullmatch("-?[0-9]{1,18}", text) else _string(text)


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _numbers(values: Iterable[Coefficient]) -> str:
    return _list(_value(coefficient_formula(value)) for value in values)


def _relations(algebra: Algebra, relations: Iterable[Combination]) -> str:
    sides = (relation_sides(algebra, terms) for terms in relations)
    texts = [_string(" = ".join(to_string(side, "ascii") for side in pair)) for pair in sides]
    long = "[\n" + "".join(f"    {text},\n" for text in texts) + "]"
    return "relations = " + (_list(texts) if len(_list(texts)) < 88 else long)


def _is_preset(algebra: Algebra) -> bool:
    """A file's preset takes the parameter q if there is one, and else q = 0."""
    q = parameter("q") if "q" in algebra.symbols else 0
    return algebra.representation is not None and algebra.representation.q == q


def model_text(model: MatrixAnsatz) -> str:
    """Parameters that were fixed appear as their values."""
    return "\n".join(_lines(model)) + "\n"


def _lines(model: MatrixAnsatz) -> Iterator[str]:
    algebra, ends = model.algebra, model.boundaries

    def moves(table: Moves) -> Iterator[str]:
        for move, rate in table.items():
            key = " -> ".join(" ".join(model.states[s] for s in side) for side in move)
            yield f"{_string(key)} = {_value(coefficient_formula(rate))}"

    def matrix(element: Element) -> str:
        if isinstance(algebra, FiniteMatrices):
            return _list(map(_numbers, algebra.rows(element)))
        return _value(formula(element) if _is_preset(algebra) else element_formula(element))

    def matrices(entries: ByState) -> Iterator[str]:
        for label, element in entries.items():
            key = label if re.fullmatch("[A-Za-z0-9]+", label) else _string(label)
            yield f"{key} = {matrix(element)}"

    yield f"name = {_string(model.name)}"
    if algebra.symbols:
        names = [name for name in algebra.parameters if name in algebra.symbols]
        yield f"parameters = {_list(map(_string, names))}"
    X, spectral = model.X, model.spectral
    if spectral:
        yield f"spectral = {_string(spectral.variable)}"
        yield f"point = {_value(coefficient_formula(spectral.point))}"
        renaming = {"x": parameter(spectral.variable)}
        X = ByState({state: at(function, renaming) for state, function in spectral.X.items()})
    if _is_preset(algebra):
        yield f"algebra = {_string(algebra.name)}"
    elif not model.dimension:
        yield from ("", "[algebra]", f"generators = {_list(map(_string, algebra.generators))}")
        yield _relations(algebra, algebra.relations.values())
    yield from ("", "[rates]", *moves(model.process.bulk))
    if spectral:
        # A pair with no move to itself would get what its other moves leave.
        stays: Moves = {(pair, pair): 0 for pair in product(range(len(model.states)), repeat=2)}
        yield from ("", "[R]", *moves({**stays, **spectral.R.entries}))
    for title, entries in (("[matrices]", X), ("[hats]", model.hat)):
        yield from ("", title, *matrices(entries)) if entries else ()
    for n, table in enumerate(model.process.ends or ()):
        assert ends is not None
        yield from ("", ("[left]", "[right]")[n])
        if table:
            yield f"rates = {{ {', '.join(moves(table))} }}"
        if isinstance(ends, FiniteVectors):
            yield f"vector = {_numbers((ends.row, ends.column)[n])}"
        else:
            yield _relations(algebra, (ends.left, ends.right)[n])
