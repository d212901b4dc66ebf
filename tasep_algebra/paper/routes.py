"""The weights of the paper's model in one sector, by a named route or by the fastest."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from tasep_algebra.algebra.coefficients import Coefficient, divide, exact, total
from tasep_algebra.errors import InputError, LimitError, quoted, suggestion
from tasep_algebra.limits import computation, exceeded, limit
from tasep_algebra.paper.ancestors import descent_graph
from tasep_algebra.paper.counts import (
    Counts,
    Ring,
    least_rotation,
    multinomial,
    normalization,
    rearrangements,
    rotations,
    sorted_word,
)
from tasep_algebra.paper.queues import USE_SAMPLE, class_weights, queue_steps
from tasep_algebra.paper.traces import trace_weight
from tasep_algebra.paper.two_species import pushing_weight, reduction_weight
from tasep_algebra.progress import track
from tasep_algebra.weights.markov import paper_process, ring_weights

METHODS = ("trace", "reduction", "pushing", "ancestors", "queues", "markov")
_WHOLE_SECTOR = ("queues", "markov")
_DEFORMED_COST = 8  # roughly what q ≠ 0 multiplies the table's cost by
_LOADING_NETWORKX = 1_000_000  # in steps


def check_method(method: str | None) -> None:
    if method is not None and method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}{suggestion(method, METHODS)}")


def _ancestors_weight(word: Ring) -> int:
    weight: int = descent_graph(word, least_rotation).nodes[least_rotation(word)]["weight"]
    return weight


_AT_Q_ZERO: dict[str, Callable[[Ring], int]] = {
    "reduction": reduction_weight,
    "pushing": pushing_weight,
    "ancestors": _ancestors_weight,
}


class Sector:
    """All rearrangements of a standard word. A route that solves them all runs only once."""

    def __init__(self, counts: Counts, q: Coefficient, method: str | None) -> None:
        check_method(method)
        self.counts, self.q, self.method = counts, q, method
        self.species = len(counts) - 1
        if method in _AT_Q_ZERO and q != 0:
            raise InputError(
                f"the method {method} counts queues that never skip a service, which needs q = 0; "
                "use trace, queues or markov"
            )
        if method in ("reduction", "pushing") and self.species > 2:
            raise InputError(
                f"the method {method} works on the strings between second-class particles, so it "
                f"needs at most two species, not {self.species}; use ancestors or trace"
            )
        self.normalization = normalization(counts)

    @cached_property
    def _table(self) -> dict[Ring, Coefficient]:
        if self.method != "markov":
            return {tuple(word): w for word, w in class_weights(self.counts, self.q).items()}
        with computation("leave out --method markov"):
            weights = ring_weights(sorted_word(self.counts), paper_process(self.species, self.q))
            mass = total(weight * len(rotations(word)) for word, weight in weights.items())
            scale = divide(self.normalization, mass)
            return {word: exact(weight * scale) for word, weight in weights.items()}

    def weight(self, word: Ring, words_wanted: int = 1) -> tuple[Coefficient, str]:
        """The weight and its route. `words_wanted` from this sector share the cost of a table."""
        if self.method in _WHOLE_SECTOR:
            return self._table[least_rotation(word)], self.method
        if self.method is None:
            return self._fastest(word, words_wanted)
        with computation("leave out --method"):
            return self._single(word, self.method), self.method

    def _fastest(self, word: Ring, words_wanted: int) -> tuple[Coefficient, str]:
        """The cost of the table is known in advance, and that of the other routes is not. So they
        are tried on a fraction of the table's cost, which bounds what a wrong guess can lose.
        """
        if self.q == 1 or self.species < 2:
            return divide(self.normalization, multinomial(self.counts)), "uniform"
        if "_table" in vars(self):
            return self._table[least_rotation(word)], "queues"
        table_steps = queue_steps(self.counts) * (1 if self.q == 0 else _DEFORMED_COST)
        table_fits = table_steps <= limit("steps")
        allowance = table_steps // (4 * words_wanted) if table_fits else limit("steps")
        trials = [("trace", allowance)]
        if self.q == 0 and self.species > 4 and allowance > _LOADING_NETWORKX:
            trials = [("trace", allowance // 16), ("ancestors", allowance // 2)]
            trials.append(("trace", allowance // 2))
        for route, steps in trials:
            with suppress(LimitError), computation(steps=steps):
                return self._single(word, route), route
        if not table_fits and self.q == 0:
            raise exceeded("steps", USE_SAMPLE)
        return self._table[least_rotation(word)], "queues"

    def _single(self, word: Ring, route: str) -> Coefficient:
        return trace_weight(word, self.q) if route == "trace" else _AT_Q_ZERO[route](word)

    def classes(self) -> dict[Ring, Coefficient]:
        """The weight of the least word of every rotation class."""
        if self.method is None or self.method in _WHOLE_SECTOR:
            return self._table
        words = rearrangements(sorted_word(self.counts))
        with computation("leave out --method"):
            least = [word for word in words if word == least_rotation(word)]
            return {word: self.weight(word)[0] for word in track(least, "Weighing")}
