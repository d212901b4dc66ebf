"""Read the table [quantities], which names conserved sums of particle numbers, such as a charge."""

from dataclasses import replace

from tasep_algebra.algebra.parsing.values import read_scalar
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.files.keys import is_list, table, under
from tasep_algebra.models.process import Process
from tasep_algebra.models.quantities import WeightedSum
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.limits import computation, require


@computation()
def with_quantities(ansatz: MatrixAnsatz, given: object) -> MatrixAnsatz:
    """Return the ansatz with the conserved quantities of the table [quantities] added to its
    process. If `given` is None there is no such table, and the ansatz is unchanged.
    """
    if given is None:
        return ansatz
    sums = []
    with under("quantities"):
        require("species", len(table(given)), what="quantities")
        for name, entry in table(given).items():
            with under(name):
                sums.append(WeightedSum(_name(name, ansatz.process), _weights(entry, ansatz)))
                _require_conserved(sums[-1], ansatz.process)
    return ansatz.changed(process=replace(ansatz.process, named_sums=tuple(sums)))


def _name(key: object, process: Process) -> str:
    """Return the key as the name of a quantity, after checking that it is printable and names no
    state.
    """
    if str(key) in process.states:
        raise InputError("a state has this name; give the quantity another")
    if not isinstance(key, str) or not key or key != key.strip() or not key.isprintable():
        raise InputError("a quantity's name must be printable text, with no space at either end")
    return key


def _weights(entry: object, ansatz: MatrixAnsatz) -> dict[int, Coefficient]:
    """Read how much each state contributes to a quantity, and return the nonzero weights by the
    number of the state.
    """
    try:
        entries = table(entry)
    except InputError:
        raise InputError(
            "a quantity is a table with a weight for each state that it counts, such as "
            "{ a = 1, c = 2 }"
        ) from None
    weights: dict[int, Coefficient] = {}
    for key, value in entries.items():
        with under(key):
            if str(key) not in ansatz.states:
                advice = suggestion(str(key), ansatz.states)
                raise InputError(f"the model has no state {quoted(key)}{advice}")
            if (state := ansatz.states.index(str(key))) in weights:
                raise InputError("this state is given twice")
            if is_list(value) or isinstance(value, dict):
                raise InputError("a weight must be one number")
            weights[state] = read_scalar(value, ansatz.algebra)
            if isinstance(weights[state], RationalFunction):
                raise InputError("a weight must be a number, with no parameter in it")
    if not any(weights.values()):
        raise InputError("this counts nothing; give some state a weight that is not 0")
    return {state: weight for state, weight in weights.items() if weight}


def _require_conserved(quantity: WeightedSum, process: Process) -> None:
    """Raise an input error if some move in the bulk changes the quantity."""
    for move in process.bulk_moves:
        if gain := quantity.gain(*move):
            raise InputError(
                f"the bulk does not conserve this quantity: the move "
                f"{quoted(process.written(*move))} changes it by {gain}"
            )
