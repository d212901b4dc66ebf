"""The methods that weigh the configurations of the paper's process one at a time.

Their cost is not known in advance, while that of tabulating the whole sector by queues is. So they
are tried on a share of that cost, which bounds what a wrong guess can lose.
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
    """A stationary state of the paper's process in which a function weighs each configuration
    separately.

    The configurations are all rearrangements of a standard word. Each may have an allowance of
    `steps` of its own.
    """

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
        """Return the weight of each class of rotations, under its lexicographically least
        configuration.
        """
        from sympy.utilities.iterables import multiset_permutations

        words = map(tuple, multiset_permutations(self.sector.start))
        least = [word for word in words if word == least_rotation(word)]
        return {word: self.weight(word) for word in track(least, "Weighing")}

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        return self.normalization, ((rotations(word), x) for word, x in self.classes().items())


def advice(system: PaperSystem) -> str:
    """Return what a user is advised to do if a method for the paper's process passes a limit."""
    return f"leave out {option('method')}" if system.method else USE_SAMPLE


def _as_named(
    weight_of: Callable[[Sites], Coefficient],
    system: PaperSystem,
    sector: Sector,
    question: Question,
) -> Offer:
    """Return the offer to weigh configurations by a method that the user asked for. Nothing bounds
    its cost but the limit.
    """
    allowance = limit("steps") if question.kind == "weights" else None
    return Offer(inf, partial(WordByWord, weight_of, allowance, sector), advice=advice(system))


def _trial(weight_of: Callable[[Sites], Coefficient], allowance: int, sector: Sector) -> Offer:
    """Return the offer to weigh configurations one at a time, giving up if any takes more than
    `allowance` steps.
    """
    return Offer(allowance, partial(WordByWord, weight_of, allowance, sector), advice=USE_SAMPLE)


def _share(system: PaperSystem, sector: Sector, question: Question) -> int:
    """Return the steps that all attempts at weighing one configuration may spend together, before
    the whole sector is tabulated instead.
    """
    table, whole = system.table_steps(counts_of(sector.start)), limit("steps")
    return table // (4 * question.words) if table <= whole else whole


def _is_uniform(system: PaperSystem, sector: Sector) -> bool:
    """Return whether all configurations of the sector are equally likely, as they are at q = 1 or
    with a single species.
    """
    return system.q == 1 or max(sector.start) < 2


def _ancestors_may_pay(system: PaperSystem, sector: Sector, question: Question) -> bool:
    """Return whether the method of ancestors is worth trying: q is 0, there are more than four
    species, and the budget covers loading networkx.
    """
    has_many_species = system.q == 0 and max(sector.start) > 4
    return has_many_species and _share(system, sector, question) > LOADING_NETWORKX


def _require_no_skips(system: PaperSystem) -> None:
    """Raise `InputError` unless q = 0, where a queue never skips a service, as the chosen method
    requires.
    """
    if system.q != 0:
        raise InputError(
            f"the method {system.method} counts queues that never skip a service, which needs "
            "q = 0; use trace, queues or markov"
        )


def _uniform_weight(word: Sites) -> Coefficient:
    """Return the weight of a configuration if all its rearrangements are equally likely: the
    normalization divided by their number.
    """
    return divide(normalization(counts_of(word)), multinomial(counts_of(word)))


def _ancestors_weight(word: Sites) -> int:
    """Return the weight of a configuration at q = 0, from the graph of its ancestors."""
    weight: int = descent_graph(word, least_rotation).nodes[least_rotation(word)]["weight"]
    return weight


def _uniform_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer equal weights for all configurations, at no cost, if q = 1 or there is a single
    species.
    """
    if _is_uniform(system, sector):
        yield _trial(_uniform_weight, limit("steps"), sector)._replace(steps=0)


def _trace_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to weigh each configuration by the trace of its product of the paper's matrices. Unless
    the user names this method, it gets only a limited budget.
    """
    weight_of = partial(trace_weight, q=system.q)
    if system.method:
        yield _as_named(weight_of, system, sector, question)
    elif question.kind == "weights" and not _is_uniform(system, sector):
        share = _share(system, sector, question)
        # An easy word is done before networkx is loaded; a hard one gets a turn after it.
        parts = (16, 2) if _ancestors_may_pay(system, sector, question) else (1,)
        yield from (_trial(weight_of, share // part, sector) for part in parts)


def _ancestors_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to weigh each configuration from its ancestors, at q = 0, if the user names this method
    or it may be the fastest.
    """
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
    """Offer to weigh configurations by a method that needs q = 0 and at most two species. Such a
    method is never the fastest, so it is offered only if the user names it.
    """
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
