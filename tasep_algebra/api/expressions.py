"""Public functions that reduce expressions and prove identities, and the choice of the algebra and
matrices in which a text is read.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation import syntax
from tasep_algebra.algebra.notation.slots import common_slots, is_empty_series
from tasep_algebra.algebra.notation.spelling import plain_characters, split_name
from tasep_algebra.algebra.notation.syntax import Bracket, Expr, Letter, Matrix, Series, walk
from tasep_algebra.algebra.parsing.evaluate import Evaluator, evaluate, not_evident_from
from tasep_algebra.algebra.parsing.latex_input import split_equations
from tasep_algebra.algebra.parsing.parser import only_side, read_chain
from tasep_algebra.algebra.parsing.scope import Scope, check_names
from tasep_algebra.algebra.parsing.values import Scalar, presentation, read_name, read_whole
from tasep_algebra.algebra.parsing.vectors import (
    empty_series_formula,
    vector_of,
    with_vector_in_slots,
    without_vector,
)
from tasep_algebra.algebra.presets import preset
from tasep_algebra.algebra.representations.boundaries import BRA
from tasep_algebra.algebra.representations.fock import require_fock
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.api.model import NOT_SPECTRAL, Model
from tasep_algebra.models.r_matrix import spectral_algebra
from tasep_algebra.paper.hierarchy import paper_hierarchy
from tasep_algebra.paper.level import Ansatz, LevelSymbols
from tasep_algebra.proof.identities import Proof, decide
from tasep_algebra.proof.joint import joint_proof
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.support.errors import InputError, TasepAlgebraError, quoted, warn_of
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, require

if TYPE_CHECKING:
    from sympy import Matrix as SymPyMatrix

_IN_STANDARD = (
    "the identity holds in the algebra standard, which adds A A = A and epsilon delta = 1 - A, "
    f"true of the paper's matrices; use {option('algebra', 'standard')}"
)
_IN_TEXTBOOKS = (
    "the identity holds under D E - q E D = D + E, whereas DEA has the factor 1 - q on the right; "
    f"use {option('model', 'open-asep')}"
)


_RANGE = re.compile(r"\s*([A-Za-z])\s*(?:(>=|≥|\\geq?|>)\s*([-+]?[0-9]{1,9})\s*)?")
_DEGREE_FOR_ALL = 12  # to which the rules of a vector are completed, where words have any length


def _read_range(text: object) -> tuple[str, int]:
    """Read the range of a claim for every n, such as "n >= 1", and return the letter and its first
    value. A bare letter starts at 0.
    """
    match = _RANGE.fullmatch(plain_characters(text)) if isinstance(text, str) else None
    if match is None:
        example = option("for", '"n>=1"')
        raise InputError(
            f"give one letter and its first value, as in {example}, not {quoted(text)}"
        )
    return match[1], int(match[3] or 0) + (match[2] == ">")


def _widened(scope: Scope, parameters: Sequence[str], variable: str | None) -> Scope:
    """Return `scope`, the names that an expression may use, with more commuting symbols and the
    variable of an induction added. A name that is already in use is an error.
    """
    if isinstance(parameters, str):
        raise InputError("parameters must be a list of names")
    names = list(map(read_name, parameters))
    check_names(new := [*names, *filter(None, [variable])])
    for name in new:
        base, subscript = split_name(name)
        if subscript in scope.names.get(base, ()) or (
            scope.model and name in scope.model.whole_numbers
        ):
            raise InputError(f"{quoted(name)} is already a name here; choose another")
    return Scope(scope.algebra.with_symbols(names), scope.model, variable) if new else scope


def _against_a_vector(
    sides: list[Expr], scope: Scope, model: Model, text: str
) -> tuple[list[Expr], Scope]:
    """Prepare an equation whose sides act on ⟨W| or |V⟩, and return its new sides and the scope
    that gives their names a meaning.

    The vector is written in each tensor factor on which it acts, and the algebra gains its
    relations.
    """
    ends = model.boundaries
    assert ends is not None
    more = sorted(scope.algebra.parameters.keys() - model.algebra.parameters.keys())
    free = Scope(ends.bordered().with_symbols(more).free, model)
    slots = 0
    with suppress(InputError):  # evaluating the sides will say what is wrong with their slots
        slots = common_slots(map(without_vector, sides), Evaluator(free))
    names = ends.names("left" if vector_of(sides) == BRA else "right", slots)
    sides = [with_vector_in_slots(side, names) for side in sides]
    # The rules of the two vectors must reach as far as the words that they meet.
    degree = _DEGREE_FOR_ALL
    if scope.variable is None:
        degree = max(evaluate(side, free, text).degree for side in sides)
    return sides, Scope(ends.bordered(degree).with_symbols(more), model, scope.variable)


def _without_empty_series(side: Expr, scope: Scope) -> Expr:
    """Return one side of an equation with each empty sum or product replaced by its value. The term
    of an empty sum may have no meaning, so a proof must not look into it.
    """

    def written_out(part: Expr) -> Expr | None:
        if isinstance(part, Series) and is_empty_series(part):
            with suppress(InputError):  # its slots vary with n, or evaluating it will object
                return empty_series_formula(part, Evaluator(scope))
        return None

    return syntax.replace(side, written_out)


def read_in_setting(
    text: str,
    algebra: Algebra | str | None,
    q: Scalar | None,
    species: int | None,
    model: Model | None,
    spectral: bool = False,
    parameters: Sequence[str] = (),
    variable: str | None = None,
) -> tuple[list[Expr], Scope]:
    """Parse an expression or equation, and return its sides with the scope that gives their names a
    meaning.

    If neither an algebra nor a model is given, the letters that were typed choose the algebra.
    `spectral` allows matrices X_K(x), `parameters` names further commuting symbols, and `variable`
    is the letter n of a claim for every n.
    """
    if model is not None and (algebra, q, species) != (None, None, None):
        raise InputError(
            "a model has its own algebra and matrices; leave out algebra, q and species"
        )
    if isinstance(algebra, Algebra) and q is not None:
        raise InputError("an algebra has its own q; give q with the name of a preset")
    if spectral and model is not None and not model.is_spectral:
        raise InputError(NOT_SPECTRAL)
    chosen = (model.spectral or model).algebra if model else algebra or "quadratic"
    chosen = chosen if isinstance(chosen, Algebra) else preset(chosen, q)
    chosen.require_consistent()
    if species is None:
        scope = Scope(spectral_algebra(chosen) if spectral and not model else chosen, model)
    else:
        level = Ansatz.of(paper_hierarchy(chosen, spectral), species)
        scope = Scope(level.algebra, LevelSymbols(level))
    scope = _widened(scope, parameters, variable)
    sides = [_without_empty_series(side, scope) for side in read_chain(text, scope)]
    if vector_of(sides) and model and model.boundaries:
        sides, scope = _against_a_vector(sides, scope, model, text)
    parts = [part for side in sides for part in walk(side) if algebra is None and model is None]
    names = {getattr(part, "name", "X") for part in parts if isinstance(part, Letter | Matrix)}
    others = q, species, None, spectral, parameters, variable
    if any(isinstance(part, Bracket) and part.kind == "outer" for part in parts):
        # Only this algebra knows all that is true of the Fock representation.
        if require_fock(chosen, "").q == 0:
            scope = read_in_setting("1", "standard", *others)[1]
    elif names & {"D", "E"} and not names & {"delta", "epsilon", "X"}:
        scope = read_in_setting("1", "DEA", *others)[1]
    return sides, scope


@computation()
def _normal_form(
    text: str,
    algebra: Algebra | str | None,
    q: Scalar | None,
    species: int | None,
    model: Model | None,
    spectral: bool,
    parameters: Sequence[str] = (),
) -> tuple[Element, Evaluator]:
    """Return the normal form of an expression given as text, and the evaluator that computed it,
    which records what was assumed on the way.
    """
    sides, scope = read_in_setting(text, algebra, q, species, model, spectral, parameters)
    reader = Evaluator(scope)
    value = reader.evaluate(only_side(sides, text), text)
    return value, reader


def reduce(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
    spectral: bool = False,
    parameters: Sequence[str] = (),
) -> Element:
    """Return the normal form of an expression.

    Without an algebra or a model, the letters that it uses choose the algebra.

    Args:
        text: An expression, as plain text, Unicode or LaTeX.
        algebra: An algebra, or "quadratic", "DEA" or "standard".
        q: With the name of an algebra: a number, text such as "1/3", or a name.
        species: The number of species, if X_K (the ASEP matrix of state K) or its hat is used.
        model: A model, whose algebra and matrices are used. It takes none of the three above.
        spectral: Let x, y and z be names, and X_K(x) the matrix at any spectral parameter x.
        parameters: Names of more commuting symbols, such as ["u"].

    Returns:
        An element. A warning states each assumption, except a divisor in its own denominator.

    Raises:
        InputError: The text cannot be read, or has no meaning; the message points at the place.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> reduce("DDE")
        D + E + D^2
    """
    value, reader = _normal_form(text, algebra, q, species, model, spectral, parameters)
    warn_of(not_evident_from(value, reader.notes_on(value)))
    return value


def parse(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
    spectral: bool = False,
) -> Element:
    r"""Return the element of an algebra that a text denotes.

    Without an algebra or a model, it is read in `quadratic`, the algebra of δ, ε and A.

    Args:
        text: An expression, as plain text, Unicode or LaTeX.
        algebra: An algebra, or "quadratic", "DEA" or "standard".
        q: With the name of an algebra: a number, text such as "1/3", or a name.
        species: The number of species, if X_K (the ASEP matrix of state K) or its hat is used.
        model: A model, whose algebra and matrices are used. It takes none of the three above.
        spectral: Let x, y and z be names, and X_K(x) the matrix at any spectral parameter x.

    Returns:
        An element, in normal form. If a trace or a bracket in it rests on an assumption, a warning
        says so.

    Raises:
        InputError: The text cannot be read, or has no meaning; the message points at the place.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> parse(r"\delta \epsilon", q="q")
        1 - q + q ε δ
    """
    if algebra is None and model is None:
        algebra = "quadratic"
    value, reader = _normal_form(text, algebra, q, species, model, spectral)
    warn_of(dict.fromkeys(reader.notes))
    return value


@computation()
def prove(
    text: str,
    algebra: Algebra | str | None = None,
    *,
    q: Scalar | None = None,
    species: int | None = None,
    model: Model | None = None,
    spectral: bool = False,
    parameters: Sequence[str] = (),
    for_all: str | None = None,
) -> Proof:
    """Prove or refute an identity, or report that it is undecided.

    Without an algebra or a model, the letters that it uses choose the algebra.

    Args:
        text: "LHS = RHS", a chain "a = b = c", or several equations, as in "a = b, c = d".
        algebra: An algebra, or "quadratic", "DEA" or "standard".
        q: With the name of an algebra: a number, text such as "1/3", or a name.
        species: The number of species, if X_K (the ASEP matrix of state K) or its hat is used.
        model: A model, whose algebra and matrices are used. It takes none of the three above.
        spectral: Let x, y and z be names, and X_K(x) the matrix at any spectral parameter x.
        parameters: Names of more commuting symbols, such as ["u"].
        for_all: "n" or "n >= 1", for a claim about every whole n from 0, or from that value.

    Returns:
        A result with `verdict` ("proved", "refuted" or "undecided"), `proved`, `residual`,
        `algebra`, `nonzero` and `notes`. It is true only if the identity was proved. With
        `for_all` it also has `counterexample`, the least n that fails, and `checked_to`. For
        several equations it is true only if all were proved, and `parts` has the result of each.

    Raises:
        InputError: The text cannot be read, or has no meaning; the message points at the place.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> prove("DE = D + E").verdict
        'proved'
        >>> prove("delta^n epsilon^n = 1", for_all="n").verdict
        'proved'
    """
    if isinstance(text, str) and len(equations := split_equations(text)) > 1:
        in_setting = partial(prove, algebra=algebra, q=q, species=species, model=model)
        return joint_proof(
            [
                in_setting(equation, spectral=spectral, parameters=parameters, for_all=for_all)
                for equation in equations
            ]
        )
    variable, start = (None, 0) if for_all is None else _read_range(for_all)
    sides, scope = read_in_setting(text, algebra, q, species, model, spectral, parameters, variable)
    if variable is None:
        proof = decide(sides, scope, text)
    else:
        from tasep_algebra.proof.induction.claims import decide_for_all

        proof = decide_for_all(sides, scope, start, text)
    matrices = proof.algebra.representation
    if proof.verdict != Verdict.REFUTED or model or matrices is None:
        return proof
    if matrices.q == 0 and proof.algebra.name != "standard":
        other, hint = preset("standard", 0), _IN_STANDARD
    elif matrices.q != 0 and proof.algebra.name == "DEA":
        relation = "D E - q E D = D + E"
        other, hint = presentation(["E", "D"], [relation], {"q": matrices.q}), _IN_TEXTBOOKS
    else:
        return proof
    with suppress(TasepAlgebraError):  # a hint is not worth losing the verdict for
        if prove(
            text, other, species=species, spectral=spectral, parameters=parameters, for_all=for_all
        ):
            return replace(proof, notes=(*proof.notes, hint))
    return proof


def from_sympy(expression: object, algebra: Algebra | None = None) -> Element:
    """Convert a SymPy expression to an element of an algebra.

    Args:
        expression: In `Operator`s or noncommutative symbols, `TensorProduct` and `Commutator`.
        algebra: The algebra that has these letters. The default is `quadratic`.

    Returns:
        An element.

    Raises:
        InputError: A name is unknown, a letter commutes, or a part has no exact meaning.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> from_sympy(delta.to_sympy() * epsilon.to_sympy())
        1
    """
    from tasep_algebra.algebra.parsing.sympy_bridge import sympy_tree

    scope = Scope(algebra or preset())
    scope.algebra.require_consistent()
    return evaluate(sympy_tree(expression, scope), scope)


@computation()
def finite_section(element: Element, size: int) -> SymPyMatrix:
    """Return the top left corner of an element's infinite matrix in the Fock representation.

    These are entries of the infinite matrix, so the section of a product is exact up to its edge.

    Args:
        element: An element of a preset algebra.
        size: The number of basis states that are kept in each tensor factor.

    Returns:
        A SymPy matrix, in Kronecker order.

    Raises:
        InputError: The algebra is no preset.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> finite_section(D, 2)
        Matrix([
        [1, 1],
        [0, 1]])
    """
    import sympy

    matrices, element = require_fock(element.algebra, "a finite section"), element.widened(1)
    size = read_whole(size, "the size of a section", 1)
    require("table", size ** (2 * element.slots))
    section = sympy.zeros(size**element.slots)
    for place, value in matrices.entries(element.node, size).items():
        section[place] = Element(element.algebra, element.scale * value).to_sympy()
    return section
