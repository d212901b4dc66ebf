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
    """A stationary state of the multispecies ASEP on a ring in which the function `weight_of`
    weighs each configuration separately.

    The configurations are all rearrangements of `sector.start`. Each may have an allowance of
    `steps` of its own.
    """

    def __init__(
        self, weight_of: Callable[[Sites], Coefficient], steps: int | None, sector: Sector
    ) -> None:
        super().__init__(sector)
        self._weight_of, self._steps = weight_of, steps
        self.normalization = normalization(counts_of(sector.start))

    def weight(self, word: Sites) -> Coefficient:
        """Return the unnormalized stationary weight of one configuration. Raise `LimitError` if
        that takes too many steps.
        """
        with computation(USE_SAMPLE, steps=self._steps):
            return self._weight_of(word)

    def classes(self) -> Mapping[Sites, Coefficient]:
        """Return the weight of one configuration of each class of rotations, keyed by the
        lexicographically least.
        """
        from sympy.utilities.iterables import multiset_permutations

        words = map(tuple, multiset_permutations(self.sector.start))
        least = [word for word in words if word == least_rotation(word)]
        return {word: self.weight(word) for word in track(least, "Weighing")}

    def orbits(self) -> tuple[Coefficient, Iterable[Orbit]]:
        """Return the normalization, and each class of rotations as its configurations and the
        weight that each of them has.
        """
        return self.normalization, ((rotations(word), x) for word, x in self.classes().items())


def advice(system: PaperSystem) -> str:
    """Return what a user is advised to do if a method for the multispecies ASEP passes a limit."""
    return f"leave out {option('method')}" if system.method else USE_SAMPLE


def _as_named(
    weight_of: Callable[[Sites], Coefficient],
    system: PaperSystem,
    sector: Sector,
    question: Question,
) -> Offer:
    """Return an offer (a proposed computation) to weigh configurations one at a time by
    `weight_of`, a method that the user asked for by name. Nothing bounds its cost but the limit on
    steps.
    """
    allowance = limit("steps") if question.kind == "weights" else None
    return Offer(inf, partial(WordByWord, weight_of, allowance, sector), advice=advice(system))


def _trial(weight_of: Callable[[Sites], Coefficient], allowance: int, sector: Sector) -> Offer:
    """Return an offer (a proposed computation) to weigh configurations one at a time by
    `weight_of`, giving up if any takes more than `allowance` steps.
    """
    return Offer(allowance, partial(WordByWord, weight_of, allowance, sector), advice=USE_SAMPLE)


def _share(system: PaperSystem, sector: Sector, question: Question) -> int:
    """Return the steps that all attempts at weighing one configuration may spend together, before
    every configuration with these numbers of particles is tabulated instead. If that table is past
    the limit on steps, return the whole limit.
    """
    table, whole = system.table_steps(counts_of(sector.start)), limit("steps")
    return table // (4 * question.words) if table <= whole else whole


def _is_uniform(system: PaperSystem, sector: Sector) -> bool:
    """Return whether all arrangements of the particles are equally likely because hops are
    symmetric (q = 1) or there is a single species.
    """
    return system.q == 1 or max(sector.start) < 2


def _ancestors_may_pay(system: PaperSystem, sector: Sector, question: Question) -> bool:
    """Return whether it is worth trying to weigh a configuration from its ancestors, the
    configurations with fewer species from which it arises.

    It is if there are no backward hops (q = 0), there are more than four species, and the budget
    covers loading networkx.
    """
    has_many_species = system.q == 0 and max(sector.start) > 4
    return has_many_species and _share(system, sector, question) > LOADING_NETWORKX


def _require_no_skips(system: PaperSystem) -> None:
    """Raise `InputError` unless the rate q of backward hops is 0. Only then does a multiline queue
    never skip a service, as the chosen method requires.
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
    """Return the stationary weight of a configuration of the multispecies TASEP, from the graph of
    its ancestors: the configurations with fewer species from which it arises.
    """
    weight: int = descent_graph(word, least_rotation).nodes[least_rotation(word)]["weight"]
    return weight


def _uniform_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer equal weights for all configurations, at no cost, if hops are symmetric (q = 1) or
    there is a single species.
    """
    if _is_uniform(system, sector):
        yield _trial(_uniform_weight, limit("steps"), sector)._replace(steps=0)


def _trace_offers(system: PaperSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer to weigh each configuration by the trace of its product of the matrices of Evans,
    Ferrari and Mallick.

    Unless the user names this method, it is offered only for single weights that are not evidently
    all equal, and on a limited budget.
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
    """Offer to weigh each configuration from its ancestors, the configurations with fewer species
    from which it arises, if the user names this method or it may be the fastest.

    Naming it raises `InputError` unless the rate q of backward hops is 0.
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
    """Offer to weigh configurations by `weight_of`, a method for the TASEP (q = 0) with at most two
    species, and raise `InputError` for any other system.

    Such a method is never the fastest, so nothing happens unless the user names it.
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
