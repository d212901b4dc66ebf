"""A user's model: an ansatz that was read from tables, in Python or in a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import overload

from tasep_algebra.algebra.parsing.values import Scalar
from tasep_algebra.algebra.presets import preset
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.files.ansatz import Tables, read_ansatz, with_hats
from tasep_algebra.models.files.quantities import with_quantities
from tasep_algebra.models.files.tables import MatrixEntries, NamedMoves
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.files import Path, write_whole

NOT_SPECTRAL = 'this model has no spectral parameter; give it the key spectral = "z" and [R]'


class Model(MatrixAnsatz):
    """A process with its ansatz: the Python form of a model file. It cannot be changed.

    It has `states`, and the matrices `X` and `hat` by state. `with_hats(hats)` gives it with other
    hats, and `save(path)` writes a model file.

    Args:
        algebra: An algebra from `presentation` or `preset`, or the name of a preset. Finite
            matrices use only its parameters.
        rates: A rate for each move, on any number of sites, such as {"1 0 -> 0 1": 1}. A list
            gives one for each site, as does {"file": ..., "column": ...}.
        matrices: For each state an element, a number, text, or the rows of a finite matrix.
        hats: The same, for all or none. For moves on k sites, a key is k − 1 states.
        left: For an open chain, {"rates": {"0 -> 1": ...}, "relations": [...]}. Finite matrices
            have a "vector" in place of relations.
        right: The same, for the other end.
        name: A title.
        spectral: The name of a parameter on which the matrices depend. `X` is then their value at
            `point`, and expressions in the model may use X_s(x).
        R: With `spectral`, the entries of the R-matrix, as moves like those of `rates`.
        point: With `spectral`, its value for the process. The default is 1 or 0.
        site: Rates that differ at some sites, such as {5: {"1 0 -> 0 1": "1/2"}}; -1 is the last.
        quantities: Names for weighted sums that the bulk conserves, each of which gets a current,
            such as {"upper": {"a": 1, "c": 1}}.

    Raises:
        InputError: An entry cannot be read; the message names its keys.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> model = Model("DEA", {"1 0 -> 0 1": 1}, {0: "E", 1: "D"}, {0: -1, 1: 1})
        >>> verify(model).proved
        True
    """

    def __init__(
        self,
        algebra: Algebra | str = "quadratic",
        rates: Mapping[str, Scalar | Sequence[Scalar] | Mapping[str, Path]] | None = None,
        matrices: MatrixEntries | None = None,
        hats: MatrixEntries | None = None,
        *,
        left: Mapping[str, object] | None = None,
        right: Mapping[str, object] | None = None,
        name: str = "model",
        spectral: str | None = None,
        R: Mapping[str, Scalar] | None = None,
        point: Scalar | None = None,
        site: Mapping[int, Mapping[str, Scalar]] | None = None,
        quantities: Mapping[str, Mapping[str, Scalar] | Mapping[int, Scalar]] | None = None,
    ) -> None:
        algebra = algebra if isinstance(algebra, Algebra) else preset(algebra)
        tables = Tables(rates, matrices, hats, left, right, spectral, R, point, site)
        vars(self).update(vars(with_quantities(read_ansatz(algebra, tables, name), quantities)))

    @property
    def rates(self) -> NamedMoves:
        """The rate of each move in the bulk, keyed by the states before and after it. Rates that
        differ by site are left out.
        """
        name = self.states.__getitem__
        moves = self.process.bulk.items()
        return {(tuple(map(name, u)), tuple(map(name, v))): rate for (u, v), rate in moves}

    def save(self, path: Path) -> None:
        """Write a model file. Parameters that were fixed appear as their values."""
        from tasep_algebra.models.files.writer import model_text

        write_whole(path, model_text(self))

    def with_hats(self, hats: MatrixEntries) -> Model:
        """Return this model with other hat matrices, which are given as in the constructor."""
        return Model.of(with_hats(self, hats))


def load_model(source: Path, values: Mapping[str, Scalar] | None = None) -> Model:
    """Read a model file.

    Args:
        source: A path, or the name of an example.
        values: Numbers or expressions for some of its parameters, by name.

    Returns:
        A `Model`.

    Raises:
        InputError: The file is missing or malformed; the message gives the line.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> load_model("open-asep", {"q": 0}).states
        ('0', '1')
    """
    from tasep_algebra.models.files.reader import load_ansatz

    return Model.of(load_ansatz(source, values))


@overload
def examples() -> dict[str, str]: ...
@overload
def examples(name: str, path: Path | None = None) -> str: ...
def examples(name: str | None = None, path: Path | None = None) -> dict[str, str] | str:
    """List the models that come with the package, or give the file of one.

    An example's name can stand wherever a model file can.

    Args:
        name: An example. Without it, all are listed.
        path: A file to which the example is copied, with its comments.

    Returns:
        The text of the model file; or with no name, one line on each example, by its name.

    Raises:
        InputError: There is no such example, or the file cannot be written.

    Example:
        >>> examples()["abc"]
        'The ABC model on a ring, whose three species separate for q < 1.'
        >>> text = examples("kls", "mine.toml")
        >>> load_model("mine.toml").name
        'KLS model'
    """
    from tasep_algebra.models.files.reader import example_names, example_text

    if name is None:
        if path is not None:
            raise InputError('name the example to copy, as in examples("open-asep", "mine.toml")')
        # Each file opens with a comment of one line that says what it is.
        return {n: example_text(n).partition("\n")[0].removeprefix("# ") for n in example_names()}
    text = example_text(name)
    if path is not None:
        write_whole(path, text)
    return text


def read_model(text: str, source: str, values: Mapping[str, Scalar] | None = None) -> Model:
    """Return the model that the TOML `text` describes. `source` names the file in messages."""
    from tasep_algebra.models.files.reader import ansatz_in

    return Model.of(ansatz_in(text, source, values))
