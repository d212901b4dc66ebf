"""From rates alone to a proved ansatz."""

import os

from tasep_algebra.api.model import Model, load_model
from tasep_algebra.errors import InputError, quoted, suggestion
from tasep_algebra.files import Path
from tasep_algebra.parsing.values import read_whole
from tasep_algebra.solver.search import Solution, solve_rates

KINDS = ("algebra", "matrices")


def solve(model: Model | Path, kind: str | None = None, dimension: int | None = None) -> Solution:
    """Search for an ansatz, using only the rates, and prove it.

    Args:
        model: A `Model`, or the path or name of one. Any matrices in it are ignored.
        kind: "algebra" or "matrices". By default both are tried.
        dimension: The largest size of finite matrices. By default 4, or for a measure with
            forbidden words a little more than they call for.

    Returns:
        A result with `verdict` ("solved", "none" or "undecided"), `kind`, `dimension`, `nonzero`,
        `notes`, and the proved `model`, which `model.save(path)` writes. It is true only if solved.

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
    if dimension is not None:
        dimension = read_whole(dimension, "the dimension", 1)
    if isinstance(model, str | os.PathLike):
        model = load_model(model)
    if not isinstance(model, Model):
        raise InputError("give a Model, or the path of a model file")
    return solve_rates(model, kind, dimension, lambda found: Model.of(found.with_every_hat()))
