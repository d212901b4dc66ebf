"""Write a model as a file that a person can edit."""

import re
from collections.abc import Iterable, Mapping
from functools import singledispatch
from itertools import product

import tomlkit
from tomlkit.items import Array

from tasep_algebra.algebra.notation.display import element_formula, formula
from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    relation_sides,
    slot_relation_sides,
)
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Expr
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Moves, Process

Entry = int | str | list["Entry"]
_LONGEST_LINE = 88  # characters, past which a list has one item on each line


def _entry(expr: Expr) -> int | str:
    """Return a formula as a value of a model file: a whole number if it is one, and else ASCII
    text.
    """
    text = to_string(expr, "ascii")
    return int(text) if re.fullmatch("-?[0-9]{1,18}", text) else text


def _numbers(values: Iterable[Coefficient]) -> list[Entry]:
    """Return scalars as the values that a model file holds."""
    return [_entry(coefficient_formula(value)) for value in values]


def _relations(
    algebra: Algebra, relations: Iterable[Combination], others: Iterable[tuple[Expr, Expr]] = ()
) -> Array:
    """Return relations as a TOML array of equations. The `others` are given by their two sides."""
    array = tomlkit.array()
    for sides in (*(relation_sides(algebra, terms) for terms in relations), *others):
        array.append(" = ".join(to_string(side, "ascii") for side in sides))
    return array.multiline(len(array.as_string()) >= _LONGEST_LINE)


def _moves(process: Process, moves: Moves) -> dict[str, Entry]:
    """Return the table of some moves, from keys such as "1 0 -> 0 1" to their rates."""
    keys = (process.written(*move) for move in moves)
    return dict(zip(keys, _numbers(moves.values()), strict=True))


def _rate_tables(process: Process) -> dict[str, object]:
    """Return the tables `rates` and `site` of a model file.

    If lists of rates have fixed the length, every rate that differs by site is written as a list.
    """
    by_site, length = process.local.by_site, process.local.length
    rates = _moves(process, process.bulk)
    if length is None:
        sites = {str(site): _moves(process, moves) for site, moves in by_site.items()}
        return {"rates": rates, "site": sites} if sites else {"rates": rates}
    chain = Chain(process, length)
    for move in dict.fromkeys(move for moves in by_site.values() for move in moves):
        firsts = range(length) if process.ring else chain.first_sites(len(move[0]))
        listed = (chain.bulk_rates_at(first).get(move, 0) for first in firsts)
        rates[process.written(*move)] = _numbers(listed)
    return {"rates": rates}


def _quantity_tables(process: Process) -> dict[str, object]:
    """Return the table `quantities` of a model file, or nothing if the model names no sum."""
    quantities = tomlkit.table()
    for name, weights in process.named_sums:
        states = (process.states[state] for state in weights)
        entry = tomlkit.inline_table()
        entry.update(zip(states, _numbers(weights.values()), strict=True))
        quantities[name] = entry
    return {"quantities": quantities} if process.named_sums else {}


def _is_preset(algebra: Algebra) -> bool:
    """Return whether the algebra can be written as the name of a built-in algebra (a preset).

    A preset that a file names takes the parameter called q if there is one, and else q = 0.
    """
    q = parameter("q") if "q" in algebra.symbols else 0
    return algebra.representation is not None and algebra.representation.q == q


@singledispatch
def _algebra_keys(algebra: Algebra) -> dict[str, object]:
    """Return the key `algebra` of a model file. Finite matrices need none."""
    if _is_preset(algebra):
        return {"algebra": algebra.name}
    relations = _relations(algebra, algebra.relations.values())
    return {"algebra": {"generators": list(algebra.generators), "relations": relations}}


@_algebra_keys.register
def _(algebra: FiniteMatrices) -> dict[str, object]:
    """Return no `algebra` key, since finite matrices are written out by their rows."""
    return {}


@singledispatch
def _matrix(algebra: Algebra, element: Element) -> Entry:
    """Return a matrix as a value of a model file: a formula, or the rows of a finite matrix."""
    return _entry(formula(element) if _is_preset(algebra) else element_formula(element))


@_matrix.register
def _(algebra: FiniteMatrices, element: Element) -> Entry:
    """Return a finite matrix as the list of its rows."""
    return [_numbers(row) for row in algebra.rows(element)]


@singledispatch
def _vector_keys(ends: Boundaries) -> list[dict[str, object]]:
    """Return the keys that define ⟨W| under `left`, and then those that define |V⟩ under
    `right`.
    """
    keys: list[dict[str, object]] = []
    for side, in_every_slot in (("left", ends.left), ("right", ends.right)):
        in_one_slot = [slot_relation_sides(ends, own) for own in ends.own if own.side == side]
        keys.append({"relations": _relations(ends.algebra, in_every_slot, in_one_slot)})
    return keys


@_vector_keys.register
def _(ends: FiniteVectors) -> list[dict[str, object]]:
    """Return the `vector` keys of the two ends, with the components of ⟨W| and then of |V⟩."""
    return [{"vector": _numbers(vector)} for vector in (ends.row, ends.column)]


def _end_tables(model: MatrixAnsatz) -> dict[str, object]:
    """Return the tables `left` and `right` of an open chain, with their rates and vectors."""
    if model.boundaries is None or model.process.ends is None:
        return {}
    tables: dict[str, object] = {}
    ends = zip(("left", "right"), model.process.ends, _vector_keys(model.boundaries), strict=True)
    for side, moves, vector in ends:
        rates = tomlkit.inline_table()
        rates.update(_moves(model.process, moves))
        tables[side] = {"rates": rates, **vector} if moves else vector
    return tables


def model_text(model: MatrixAnsatz) -> str:
    """Return the TOML text of a model. Parameters that were fixed appear as their values."""
    algebra, spectral = model.algebra, model.spectral
    X: Mapping[str, Element] = model.X
    data: dict[str, object] = {"name": model.name}
    if algebra.symbols:
        data["parameters"] = [name for name in algebra.parameters if name in algebra.symbols]
    if spectral:
        data |= {"spectral": spectral.variable, "point": _numbers([spectral.point])[0]}
        renaming = {"x": parameter(spectral.variable)}
        X = {state: at(function, renaming) for state, function in spectral.X.items()}
    data |= _algebra_keys(algebra)
    data |= _rate_tables(model.process) | _quantity_tables(model.process)
    if spectral:
        # A pair with no move to itself would get what its other moves leave.
        stays: Moves = {(pair, pair): 0 for pair in product(range(len(model.states)), repeat=2)}
        data["R"] = _moves(model.process, {**stays, **spectral.R.entries})
    for key, entries in (("matrices", X), ("hats", model.hat)):
        if entries:
            data[key] = {label: _matrix(algebra, x) for label, x in entries.items()}
    return tomlkit.dumps(data | _end_tables(model))
