"""The paper's ways to weigh one word at a time.

Their cost is not known in advance, and that of the queues' table is. So they are tried on a share
of that cost, which bounds what a wrong guess can lose.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from math import inf

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.models.process import Sites, least_rotation, rotations
from tasep_algebra.observables.routes.markov import LOADING_NETWORKX
from tasep_algebra.paper.weights.ancestors import descent_graph
from tasep_algebra.paper.weights.counts import counts_of, multinomial, normalization
from tasep_algebra.paper.weights.queues import USE_SAMPLE
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.paper.weights.traces import trace_weight
from tasep_algebra.paper.weights.two_species import pushing_weight, reduction_weight
from tasep_algebra.stationary.choice import Offer, Question, Route
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.stationary.states import Orbit, StationaryState
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, limit
from tasep_algebra.support.progress import track


class WordByWord(StationaryState):
    """All rearrangements of a standard word. Each may have an allowance of `steps` of its own."""

    def __init__(
        self, weight_of: Callable[[Sites], Coefficient], steps: int | None, sector: Sector
    ) -> None:
        super().__init__(sector)
        self._weight_of, self._steps = weight_of, steps
        self.normalization = normalization(counts_of(sector.start))

    def weight(self, word: Sites) -> Coefficient:
        with computation(USE_SAMPLE, steps=self._steps):
            return self._weight_of(word)

    def classes(self) -> Mapping[Sites, Coefficient]:
        """The weight of the least word of each rotation class."""
        from sympy.utilities.iterables import multiset_permutations

        words = map(tuple, multiset_permutations(self.sector.start))
        least = [word for word in words if word == least_rotation(word)]
        return {word: self.weight(word) for word in track(least, "Weighing")}

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        return self.normalization, ((rotations(word), x) for word, x in self.classes().items())


def advice(system: PaperSystem) -> str:
    return f"leave out {option('method')}" if system.method else USE_SAMPLE


def _as_named(
    weight_of: Callable[[Sites], Coefficient],
    system: PaperSystem,
    sector: Sector,
    question: Question,
) -> Offer:
    """For a method that was asked for. Nothing bounds its cost but the limit."""
    allowance = limit("steps") if question.kind == "weights" else None
    return Offer(inf, partial(WordByWord, weight_of, allowance, sector), advice=advice(system))


def _trial(weight_of: Callable[[Sites], Coefficient], allowance: int, sector: Sector) -> Offer:
    return Offer(allowance, partial(WordByWord, weight_of, allowance, sector), advice=USE_SAMPLE)


def _share(system: PaperSystem, sector: Sector, question: Question) -> int:
    """What the trials of one word may spend in all."""
    table, whole = system.table_steps(counts_of(sector.start)), limit("steps")
    return table // (4 * question.words) if table <= whole else whole


def _is_uniform(system: PaperSystem, sector: Sector) -> bool:
    return system.q == 1 or max(sector.start) < 2


def _ancestors_may_pay(system: PaperSystem, sector: Sector, question: Question) -> bool:
    has_many_species = system.q == 0 and max(sector.start) > 4
    return has_many_species and _share(system, sector, question) > LOADING_NETWORKX


def _require_no_skips(system: PaperSystem) -> None:
    if system.q != 0:
        raise InputError(
            f"the method {system.method} counts queues that never skip a service, which needs "
            "q = 0; use trace, queues or markov"
        )


def _uniform_weight(word: Sites) -> Coefficient:
    return divide(normalization(counts_of(word)), multinomial(counts_of(word)))


def _ancestors_weight(word: Sites) -> int:
    weight: int = descent_graph(word, least_rotation).nodes[least_rotation(word)]["weight"]
    return weight


def _uniform_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    if _is_uniform(system, sector):
        yield _trial(_uniform_weight, limit("steps"), sector)._replace(steps=0)


def _trace_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    weight_of = partial(trace_weight, q=system.q)
    if system.method:
        yield _as_named(weight_of, system, sector, question)
    elif question.kind == "weights" and not _is_uniform(system, sector):
        share = _share(system, sector, question)
        # An easy word is done before networkx is loaded; a hard one gets a turn after it.
        parts = (16, 2) if _ancestors_may_pay(system, sector, question) else (1,)
        yield from (_trial(weight_of, share // part, sector) for part in parts)


def _ancestors_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    if system.method:
        _require_no_skips(system)
        yield _as_named(_ancestors_weight, system, sector, question)
    elif question.kind == "weights" and _ancestors_may_pay(system, sector, question):
        share = _share(system, sector, question)
        yield _trial(_ancestors_weight, share // 2, sector)._replace(steps=share // 4)


def _two_species_offers(
    weight_of: Callable[[Sites], Coefficient],
    system: PaperSystem,
    sector: Sector,
    question: Question,
) -> Iterator[Offer]:
    """These are never the fastest, so they are taken only by name."""
    if not system.method:
        return
    _require_no_skips(system)
    if (species := max(sector.start)) > 2:
        raise InputError(
            f"the method {system.method} works on the strings between second-class particles, so "
            f"it needs at most two species, not {species}; use ancestors or trace"
        )
    yield _as_named(weight_of, system, sector, question)


UNIFORM = Route("uniform", PaperSystem, _uniform_offers, ("weights",), can_be_named=False)
TRACE = Route("trace", PaperSystem, _trace_offers)
REDUCTION = Route("reduction", PaperSystem, partial(_two_species_offers, reduction_weight))
PUSHING = Route("pushing", PaperSystem, partial(_two_species_offers, pushing_weight))
ANCESTORS = Route("ancestors", PaperSystem, _ancestors_offers)
