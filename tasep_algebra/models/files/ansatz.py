"""Build a matrix ansatz from the tables of a model: its rates, matrices, hats and ends."""

from collections.abc import Mapping
from typing import NamedTuple

from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.tensors.element import common_slots
from tasep_algebra.algebra.tensors.power_algebra import PowerAlgebra
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.files.keys import is_list, table, under
from tasep_algebra.models.files.matrices import read_boundaries
from tasep_algebra.models.files.site_rates import SiteReader
from tasep_algebra.models.files.spectral import SpectralReader
from tasep_algebra.models.files.tables import TableReader, in_order, numbered, state_name
from tasep_algebra.models.process import Process
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation


class Tables(NamedTuple):
    """The tables of a model, still unchecked, as a file or a Python caller gives them. A table that
    is left out is None.
    """

    rates: object = None
    matrices: object = None
    hats: object = None
    left: object = None
    right: object = None
    spectral: object = None
    R: object = None
    point: object = None
    site: object = None


@computation()
def read_ansatz(algebra: Algebra, given: Tables, name: str, folder: str = "") -> MatrixAnsatz:
    """Build the process and its matrix ansatz from the tables of a model.

    If the matrices are given by their rows, only the parameters are taken from `algebra`. Files
    that hold tables of rates are looked for in `folder`.
    """
    if given.spectral is None and (given.R is not None or given.point is not None):
        raise InputError('R and point need a spectral parameter; add spectral = "z"')
    with under("matrices"):
        matrices = table({} if given.matrices is None else given.matrices)
        if size := next((len(x) for x in matrices.values() if is_list(x) and x), None):
            algebra = FiniteMatrices(size, algebra.parameters)
        reader = TableReader(algebra, map(state_name, matrices))
    functions = None
    if given.spectral is not None:
        functions = SpectralReader(algebra, reader.states, given.spectral)
    with under("matrices"):
        (functions or reader).read_matrices(matrices, (functions or reader).X)
    sites = SiteReader(reader, given.left is None and given.right is None, folder)
    with under("rates"):
        tables = [sites.read_bulk({} if given.rates is None else given.rates)]
    with under("site"):
        sites.read_sites({} if given.site is None else given.site)
    boundaries = None
    if ends := _ends(given):
        tables += [reader.read_end_rates(side, end) for side, end in ends.items()]
        slots = common_slots((functions or reader).X.values()) if matrices else None
        boundaries = read_boundaries(algebra, ends, reader.values, slots)
    states = in_order(reader.states)
    bulk, *at_ends = (numbered(moves, states) for moves in tables)
    spectral = None
    if functions:
        rates = None if given.rates is None else bulk
        spectral = functions.read_ansatz(given.R, given.point, rates, reader)
        bulk = spectral.process.bulk
    both_ends = (at_ends[0], at_ends[1]) if at_ends else None
    process = Process(states, bulk, both_ends, sites.rates(states))
    if spectral:
        process.require_uniform("a spectral parameter")
    reader.read_hats({} if given.hats is None else given.hats, process)
    X, hat, divisors = ByState(reader.X), ByState(reader.hat), tuple(reader.values.divisors)
    ansatz = MatrixAnsatz(process, algebra, X, hat, boundaries, name, divisors, spectral)
    if boundaries and isinstance(boundaries.algebra, PowerAlgebra):
        return _in_one_slot(ansatz, boundaries.algebra)
    return ansatz


def _in_one_slot(ansatz: MatrixAnsatz, algebra: PowerAlgebra) -> MatrixAnsatz:
    """Return the ansatz with each tensor product rewritten as a sum of words in one larger algebra.

    That algebra has a copy of the generators for each tensor factor (slot). It is needed when a
    boundary relation couples several factors.
    """
    if ansatz.spectral:
        raise InputError("with a spectral parameter, no boundary relation may couple slots")
    X, hat = (
        ByState({label: algebra.element(x) for label, x in entries.items()})
        for entries in (ansatz.X, ansatz.hat)
    )
    return ansatz.changed(algebra=algebra, X=X, hat=hat)


def _ends(given: Tables) -> dict[str, Mapping[str, object]]:
    """Return the tables [left] and [right] of an open chain by name, or no tables for a ring."""
    if given.left is None and given.right is None:
        return {}
    if given.left is None or given.right is None:
        raise InputError("an open chain needs both [left] and [right], even if one is empty")
    if given.spectral is not None and given.rates is None:
        raise InputError(
            "an open chain needs [rates]: R fixes them only up to a factor, and the stationary "
            "state depends on it"
        )
    ends = {}
    for side, end in (("left", given.left), ("right", given.right)):
        with under(side):
            ends[side] = table(end, ("rates", "relations", "vector"))
    return ends


def with_hats(ansatz: MatrixAnsatz, hats: object) -> MatrixAnsatz:
    """Return the ansatz with its hat matrices replaced by those read from the table `hats`."""
    reader = TableReader(ansatz.algebra, ansatz.X)
    reader.X.update(ansatz.X)
    reader.read_hats(hats, ansatz.process)
    divisors = (*ansatz.divisors, *reader.values.divisors)
    return ansatz.changed(hat=ByState(reader.hat), divisors=divisors)
