"""The public function `solve`, which goes from rates alone to a proved matrix ansatz."""

import os
from dataclasses import replace

from tasep_algebra.algebra.parsing.values import read_whole
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.api.model import Model, load_model
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.solver.search import DIMENSION, solve_rates
from tasep_algebra.solver.solution import Solution
from tasep_algebra.support.assumptions import generic_parameters
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.files import Path
from tasep_algebra.support.hooks import option

KINDS = ("algebra", "matrices")


def solve(
    model: Model | Path,
    kind: str | None = None,
    dimension: int = DIMENSION,
    *,
    special: bool = False,
) -> Solution:
    """Search for a matrix-product ansatz, using only a model's rates, and prove it.

    Args:
        model: A `Model`, or the path or name of one. Any matrices in it are ignored.
        kind: "algebra" or "matrices". By default both are tried.
        dimension: The largest size of finite matrices. By default 4, or for a measure with
            forbidden words a little more than they call for.
        special: Also look for values of the parameters at which finite matrices exist.

    Returns:
        A result with `verdict` ("solved", "none" or "undecided"), `kind`, `dimension`, `nonzero`,
        `sectors`, `notes`, and the proved `model` with its `verification`. It is true only
        if solved for generic parameters. `special` has a case for each set of values that was
        found, with its `conditions`, `dimension`, `verdict`, `values` and `model`.

    Raises:
        InputError: The model has no rates, or they cannot all be positive.
        LimitError: Verifying what was found is past a limit; see `set_limits`.

    Example:
        >>> solve(Model(rates={"1 0 -> 0 1": 1}, left={"rates": {"0 -> 1": 1}},
        ...             right={"rates": {"1 -> 0": 1}})).model.algebra
        <Algebra custom: D E = D + E>
    """
    if kind is not None and kind not in KINDS:
        raise InputError(f"unknown kind {quoted(kind)}{suggestion(kind, KINDS)}")
    if dimension is not DIMENSION:
        dimension = read_whole(dimension, "the dimension", 1)
    if isinstance(model, str | os.PathLike):
        model = load_model(model)
    if not isinstance(model, Model):
        raise InputError("give a Model, or the path of a model file")
    has_parameters = bool(parameters_in(model.process.rates))
    if special and (kind == "algebra" or not has_parameters):
        raise InputError(
            f"{option('special')} looks for values of the parameters at which there are matrices, "
            + (
                "so it does not go with that kind"
                if has_parameters
                else "and every rate is a number"
            )
        )
    solution = solve_rates(model, kind, dimension, _finished)
    if special:
        from tasep_algebra.solver.special_values import SpecialValues

        values = SpecialValues(model, _finished)
        values.search(dimension)
        return replace(solution, special=tuple(values.cases), remarks=tuple(values.remarks))
    if has_parameters and not solution:
        advice = f"{option('special')} looks for values of the parameters at which matrices exist"
        generic = generic_parameters(advice)
        return replace(solution, remarks=(generic,))
    return solution


def _finished(found: MatrixAnsatz) -> Model:
    """Return an ansatz that the search found as a `Model`, with every hat matrix filled in."""
    return Model.of(found.with_every_hat())
