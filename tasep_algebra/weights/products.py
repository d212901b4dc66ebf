"""The sums of a model's matrix products over patterns, closed by a trace or by ⟨W|…|V⟩."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any

from tasep_algebra.algebra.closure import Closure
from tasep_algebra.algebra.coefficients import Coefficient, exact, power, primitive, total
from tasep_algebra.algebra.rewriting import Word, order
from tasep_algebra.errors import InputError
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.weights.sector import Pattern
from tasep_algebra.weights.sweep import Action, Automaton, Rows, Sweep


class Products:
    """Over the words that have the length and the charge of `word`."""

    def __init__(self, model: MatrixAnsatz, word: Sites) -> None:
        self.process, self.word = model.process, word
        X = model.matrices
        # The proof of stationarity has one hat in place of one matrix.
        self._degree = (len(word) - 1) * max(x.degree for x in X) + model.degree
        self._closure = Closure(model.algebra, model.boundaries, model.degree)
        self._action = Action(self._closure.module(self._degree), X)

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """The sum over the words that start with each pattern. The first must not be zero.

        Any form will do that does not make it zero, so the simplest unit that counts is taken as
        1, and all others as 0.
        """
        length, automaton = len(self.word), Automaton()
        nodes = [automaton.add([*p, *[None] * (length - len(p))]) for p in patterns]
        sweep = Sweep(self.process, self._action, automaton, length, self.process.charge(self.word))
        scale, rows = _whole(self._action.rows)
        vectors = sweep.run(rows)
        tensors = {number: self._action.tensors[number] for number in sweep.last}
        words = {word for tensor in tensors.values() for word in tensor}
        forms: dict[Word, Any] = {}
        self._closure.forms(self._action.module, words, self._degree).tabulate(words, forms)
        units = {u for tensor in tensors.values() for u in product(*(forms[w] for w in tensor))}
        for unit in sorted(units, key=lambda unit: list(map(order, unit))):
            values = {
                number: prod(forms[w].get(u, 0) for w, u in zip(tensor, unit, strict=True))
                for number, tensor in tensors.items()
            }
            sums = [
                total(x * values[n] for n, x in vectors.get(node, {}).items()) for node in nodes
            ]
            if sums[0]:
                factor = power(scale, length)
                return [exact(factor * value) for value in sums]
        raise InputError(
            "the ansatz says nothing about this sector: its rules force the total weight to be zero"
        )


def _whole(rows: Rows) -> tuple[Coefficient, Rows]:
    """A common factor, and the rows without it: integers or polynomials, which need no gcd."""
    values = [value for table in rows.values() for row in table.values() for _, value in row]
    scale, whole = primitive(values) if values else (1, [])
    numbers = iter(whole)
    return scale, {
        group: {source: [(n, next(numbers)) for n, _ in row] for source, row in table.items()}
        for group, table in rows.items()
    }
