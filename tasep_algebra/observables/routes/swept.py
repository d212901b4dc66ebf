"""Find a stationary state by transfer-matrix contraction (a sweep) of a model's matrices, once hats
prove them and the sector has one closed class.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial

from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.forbidden import Avoiding, never_created
from tasep_algebra.models.process import NoUniqueState, Sites
from tasep_algebra.models.uniqueness import check_short_systems, has_one_allowed_class
from tasep_algebra.stationary.choice import RATIOS, Offer, Question, Route
from tasep_algebra.stationary.markov import positive
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.sector import Pattern, Sector
from tasep_algebra.stationary.states import StationaryState, Window
from tasep_algebra.support.assumptions import Assumption, Hypothesis, divisors_in, not_zero
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import unmetered

_SHORT_RING = 15_000  # words: about the most that the Markov graph is solved for
_MOST_SLOTS = 6  # that an estimate counts
_SWEEPING_A_SITE = 30  # steps, for each value of the conserved quantities


class SweptState(StationaryState):
    """The stationary state that proved matrices give, on all the configurations that share the
    conserved quantities of `sector.start`. Its sums are transfer-matrix contractions (sweeps).

    Creating it raises `InputError` if no hats prove the matrices, or if short systems show that
    they could mix several closed classes.
    """

    def __init__(self, model: MatrixAnsatz, sector: Sector, is_irreducible: bool = False) -> None:
        from tasep_algebra.stationary.sweep.planning import Planner

        super().__init__(sector)
        model, process = with_proved_hats(model), sector.process
        if len(sector.start) < process.width - (not process.ring):
            raise InputError("the hat relations are about more sites than this system has")
        is_proved_unique = is_irreducible or sector.recurrent_word is not None
        self._allowed = None if is_proved_unique else _allowed_if_enough(model, sector)
        is_proved_unique = is_proved_unique or self._allowed is not None
        self._isolated = process.isolated(sector.start)
        if sector.start in self._isolated:
            if not is_proved_unique:
                raise InputError("no move leaves or enters this word")
            self._isolated = []
        try:
            checked = is_proved_unique or check_short_systems(sector.process, sector.start)
        except NoUniqueState:
            raise InputError(
                "the conserved quantities do not fix the closed class, so the matrices could mix "
                "several"
            ) from None
        if not is_proved_unique and checked < len(sector.start):
            one_class = Assumption(
                Hypothesis.ONE_CLASS,
                "this assumes that the sector is irreducible, in that the words with these "
                "conserved quantities hold only one closed class",
                f"that was checked on short systems of up to {checked} sites, and is not proved "
                "for this one",
            )
            self.assumed = (one_class,)
        self.assume_nonzero((*model.full_algebra.nonzero, *model.algebra.nonzero, *model.nonzero))
        self._planner = Planner(model, sector.start, self._isolated)

    def assume_nonzero(self, divisors: Iterable[RationalFunction]) -> None:
        """Record the assumption that these quantities, by which the proof of the matrices divides,
        are not zero.

        A factor of a rate is left out, since every method takes each stated move to be possible.
        """
        known = {*zeros(self.sector.process.rates), *divisors_in(self.assumed)}
        self.assumed += not_zero(x for x in divisors if x not in known)

    @property
    def is_unique(self) -> bool:
        """Whether no other stationary state has these conserved quantities. Where that is only
        assumed, a note says so.
        """
        return self._allowed is None

    def covers(self, word: Sites) -> bool:
        """Return whether a process that starts from this configuration, which has the same
        conserved quantities, is taken to end in this stationary state too.

        It is not if the configuration is cut off from the others, since no move leaves or enters
        it, or if it holds a pattern that was excluded to single out one closed class.
        """
        return word not in self._isolated and (not self._allowed or self._allowed.allows_ring(word))

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return the normalization, followed by the total weight of the configurations that start
        with each pattern. All are negated if the matrices make the normalization a negative number.
        """
        return positive(self._planner.totals([(), *patterns]))

    def window_probabilities(self, windows: Sequence[Window]) -> list[Coefficient]:
        """Return the probability of each window, that is of given states at given neighbouring
        sites.
        """
        if self.sector.process.ring:
            # The one closed class holds every rotation, so it does not matter where a window is.
            turned = list({Window(0, states): None for _, states in windows})
            found = dict(zip(turned, super().window_probabilities(turned), strict=True))
            return [found[Window(0, states)] for _, states in windows]
        if len({window.first for window in windows}) <= 2 * self.sector.process.width:
            return super().window_probabilities(windows)
        by_last_site = self._planner.window_profile({states for _, states in windows})
        return [by_last_site[first + len(states) - 1][states] for first, states in windows]

    def profile(self, first: int | None) -> list[list[Coefficient]]:
        """Return the probability of each state at each site, given that the first site holds the
        state `first`, unless that is None.
        """
        if first is None and self.sector.process.ring:
            # The one closed class holds every rotation, so all sites are alike.
            Z, *totals = self.totals([[state] for state in range(len(self.sector.process.states))])
            return [[divide(value, Z) for value in totals]] * len(self.sector.start)
        sites = self._planner.profile(first)
        return sites if first is None else [sites[-1], *sites[:-1]]


def _allowed_if_enough(model: MatrixAnsatz, sector: Sector) -> Avoiding | None:
    """Return the configurations that avoid every pattern which no move creates, if the stationary
    state can be confined to them, and otherwise None.

    They must hold the starting configuration and exactly one closed class, and the matrices must
    give no weight to any other configuration.
    """
    allowed = never_created(sector.process)
    is_enough = model.vanishes_on(allowed.banned) and has_one_allowed_class(
        sector.process, sector.start
    )
    return allowed if is_enough else None


@lru_cache(maxsize=4)
@unmetered()
def with_proved_hats(model: MatrixAnsatz) -> MatrixAnsatz:
    """Return the model with hats that prove its matrices stationary: its own, or hats that a search
    finds. Raise `InputError` if there are none.
    """
    from tasep_algebra.proof.hat_search import with_found_hats
    from tasep_algebra.proof.verification import verify_directly

    model.process.require_uniform("a matrix ansatz")
    if model.hat and verify_directly(model):
        return model
    solved = with_found_hats(model)[0]
    if solved is None or not verify_directly(solved):
        raise InputError("no hats are known that prove the matrices")
    return solved


def sweep_steps(sector: Sector) -> float:
    """Return a lower bound on the steps that a transfer-matrix contraction takes for the length and
    the conserved quantities of `sector.start`.

    The contraction makes its own estimate later, and refuses what is too large.
    """
    length, conserved = len(sector.start), len(sector.process.charges[0]) - 1
    return _SWEEPING_A_SITE * length * min(sector.size, int(length**conserved))


def tensor_factor(model: MatrixAnsatz, sector: Sector, question: Question) -> float:
    """Return the factor by which tensor-product matrices raise the estimated cost of a product. On
    L sites, each further tensor factor multiplies the basis by about L normal words.

    It is 1 except for probabilities and profiles, since a weight should keep the scale that the
    matrices give it.
    """
    further = min(model.slots - 1, _MOST_SLOTS) if question.kind in RATIOS else 0
    return float(len(sector.start) ** max(0, further))


def lacks_a_scale(model: MatrixAnsatz, sector: Sector, question: Question) -> str:
    """Return the reason to prefer another method for weights on a short ring, if the algebra fixes
    traces only up to a factor. Otherwise return an empty string.

    On a short ring, other methods give the weights a scale of their own.
    """
    is_short_ring = sector.process.ring and sector.size <= _SHORT_RING
    if is_short_ring and question.kind not in RATIOS and model.contraction.leaves_a_factor_free:
        return "the model's algebra fixes a trace only up to a factor"
    return ""


def _offers(system: ModelSystem, sector: Sector, question: Question) -> Iterator[Offer]:
    """Offer a transfer-matrix contraction of the model's matrices, with its estimated cost and any
    drawback, if the model has matrices.
    """
    if not (model := system.model).X:
        return
    is_unique = sector.recurrent_word is not None
    drawback = lacks_a_scale(model, sector, question)
    if not drawback and not is_unique and sector.is_small():
        drawback = "a sweep would assume that there is one closed class"
    steps = sweep_steps(sector) * tensor_factor(model, sector, question)
    yield Offer(steps, partial(SweptState, model, sector), drawback)


SWEEP = Route("trace", ModelSystem, _offers)
