"""The entry to the transfer-matrix contraction (the sweep). It chooses how to sweep, refuses what
would cost too much, and runs the rest.

Without parameters, the cost is checked twice against limits of its own: first as estimated from
short words, since even the dry run may be too long, and then as the dry run has counted it. With
parameters it is not known in advance, and the sweep draws on the ordinary budget of steps.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from math import isqrt, prod
from typing import NamedTuple

from tasep_algebra.algebra.scalars.balls import precision
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, parameters_in, total
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sector import Pattern
from tasep_algebra.stationary.sweep.arithmetic import Exact, Integers, Rounded
from tasep_algebra.stationary.sweep.bands import BAND_STEPS
from tasep_algebra.stationary.sweep.contracting import degree
from tasep_algebra.stationary.sweep.cost import Cost, Size, estimated_size
from tasep_algebra.stationary.sweep.generators import Setting, sparsest_setting
from tasep_algebra.stationary.sweep.layers import LINK_STEPS
from tasep_algebra.stationary.sweep.products import Plan, ProductSums
from tasep_algebra.stationary.sweep.stretches import StretchSums, has_few_gaps, projector_in
from tasep_algebra.stationary.sweep.truncated_series import products_for
from tasep_algebra.support.limits import computation, limit, require

_SHORT = 10  # sites, up to which any generators will do
_PRODUCTS_PER_CELL = 4  # of two polynomials, in the time that a sweep takes for one cell
_CHEAP_BITS = 1_000  # up to which integers cost no more than balls, and never need a second try
_KEPT_MEGABYTES = 650  # of layers, past which most are made twice instead


class _Method(NamedTuple):
    """The kind of numbers that a transfer-matrix contraction uses, and how often it stores its
    intermediate vectors.
    """

    kind: Exact  # of numbers
    keep_every: int = 1  # sites between the layers that are kept for a backward pass


_MethodFor = Callable[[Size], _Method]  # raises LimitError if no method is within the limits


class Planner:
    """Computes sums of weights and density profiles from proved matrices, by the cheapest form of
    transfer-matrix contraction.

    The sums run over the configurations that have the length and the conserved quantities of
    `word`, except the `isolated` configurations, which the process never enters or leaves.
    """

    def __init__(self, model: MatrixAnsatz, word: Sites, isolated: Sequence[Sites] = ()) -> None:
        self.model, self.word, self.isolated = model, word, isolated
        self.modules, self.anchor = _setting(model, word)

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """Return, for each pattern, the total weight of the configurations that start with it, with
        no normalization put first. Raise `ZeroWeights` if the total of the first pattern is forced
        to be zero.
        """
        if found := self._by_stretches(patterns):
            return found
        products = ProductSums(self.model, self.modules, self.word, self.anchor, self.isolated)
        self._refuse_early(_method_for_totals, anchor=self.anchor)
        with self._budget():
            plan = products.plan(patterns)
            method = self._method(plan, _method_for_totals)
            return products.totals(plan, method.kind)

    def _by_stretches(self, patterns: Sequence[Pattern]) -> list[Coefficient] | None:
        """Return the total weight of each pattern on a ring as a coefficient of the power of a
        series, or None if that shortcut does not serve.

        It serves if the matrix of some state acts as a projector, and the power costs less than a
        full transfer-matrix contraction, which must also keep count of that state.
        """
        states = len(self.model.states)
        if len(self.word) <= _SHORT or self.isolated or self._has_parameters:
            return None
        projector = projector_in(self.model, self.modules[0], self.word)
        if projector is None or not all(has_few_gaps(pattern, states) for pattern in patterns):
            return None
        top = self.model.process.charge(tuple(s for s in self.word if s != projector.state))
        k = self.word.count(projector.state)
        products = products_for(top, k - 1)
        if products > k * prod(n + 1 for n in top) * _PRODUCTS_PER_CELL:
            return None
        with self._budget():
            sums = StretchSums(self.model, self.modules[0], self.word, projector, patterns)
            cost = Cost(size := Size.of(sums.sweep), _rounded_bits(size))
            cost.require_totals(multiplied=products * max(top))
            found = sums.totals(kind := _kind(cost))
        return None if kind.is_zero(found[0]) else found

    def profile(self, last: int | None) -> list[list[Coefficient]]:
        """Return the probability of each state at each site, given that the last site holds the
        state `last`, unless that is None.
        """
        states = [(state,) for state in range(len(self.model.states))]
        return [[site[s] for s in states] for site in self.window_profile(states, last)]

    def window_profile(
        self, words: Collection[Sites], last: int | None = None
    ) -> list[dict[Sites, Coefficient]]:
        """Return, for each site, the probability that each of these short sequences of states ends
        there, given that the last site holds the state `last`, unless that is None. A sequence does
        not wrap round a ring.
        """
        pattern = [*[None] * (len(self.word) - 1), last]
        products = ProductSums(self.model, self.modules, self.word, isolated=self.isolated)
        self._refuse_early(_method_for_profile, last=last)
        with self._budget():
            plan = products.plan([pattern])
            method = self._method(plan, _method_for_profile)
            sites = products.site_sums(plan, method.kind, method.keep_every, words)
            Z = total(sites[0].get((state,), 0) for state in range(len(self.model.states)))
            return [{word: divide(sums.get(word, 0), Z) for word in words} for sums in sites]

    @cached_property
    def _has_parameters(self) -> bool:
        """Whether the matrices, or their trace or boundary vectors, hold symbolic parameters."""
        coefficients = (value for x in self.model.matrices for value, _ in x.words())
        return self.model.contraction.is_symbolic or bool(parameters_in(coefficients))

    def _refuse_early(
        self, method_for: _MethodFor, anchor: int | None = None, last: int | None = None
    ) -> None:
        """Raise `LimitError` if an estimate, made before the dry run, already shows that the
        contraction would pass a limit.
        """
        if self._has_parameters:
            require("steps", len(self.word) * (LINK_STEPS + BAND_STEPS), "fix the parameters")
        elif size := estimated_size(self.model, self.modules, self.word, anchor, last):
            method_for(size)

    def _budget(self) -> AbstractContextManager[None]:
        """Return the context that limits the work: the limit `work` for numbers, and the ordinary
        budget of steps with symbolic parameters.
        """
        if self._has_parameters:
            return nullcontext()
        return computation(steps=limit("work"), name="work")

    def _method(self, plan: Plan, method_for: _MethodFor) -> _Method:
        """Choose the arithmetic and the storage for a planned contraction: exact polynomials if
        there are parameters, and otherwise what `method_for` picks for its size.
        """
        if self._has_parameters:
            return _Method(Exact())
        return method_for(Size.of(plan.sweep))


def _setting(model: MatrixAnsatz, word: Sites) -> Setting:
    """Choose the basis for the matrices, and the state (anchor) that a ring is rotated to end in.

    A long system gets the sparsest basis, if there is one. Otherwise the plain basis of normal
    words is used, with no anchor.
    """
    if len(word) > _SHORT:
        anchors = set(word) & set(model.process.conserved_states) if model.process.ring else ()
        rarest_first = tuple(sorted(anchors, key=word.count))
        if setting := sparsest_setting(model, rarest_first):
            return setting
    slots = [model.contraction.in_slot(slot) for slot in range(max(1, model.slots))]
    modules = {each: each.module(degree(model, word)) for each in dict.fromkeys(slots)}
    return Setting([modules[each] for each in slots], None)


def _method_for_totals(size: Size) -> _Method:
    """Choose exact or rounded numbers for a sum of weights of this size. Raise `LimitError` if the
    sum would cost too much.
    """
    cost = Cost(size, _rounded_bits(size))
    cost.require_totals()
    return _Method(_kind(cost))


def _method_for_profile(size: Size) -> _Method:
    """Choose the numbers and the storage for a density profile of this size. Raise `LimitError` if
    the profile would cost too much.

    The vectors of every site are kept if they fit. Otherwise those of one site in √length are kept,
    which takes the least memory.
    """
    cost = Cost(size, _rounded_bits(size))
    all_fit = cost.megabytes(size.entries) < _KEPT_MEGABYTES
    keep_every = 1 if all_fit else isqrt(int(size.length))
    cost.require_profile(keep_every)
    return _Method(_kind(cost), keep_every)


def _rounded_bits(size: Size) -> int | None:
    """Return the precision in bits that the requested decimals need, if exact numbers would be far
    longer. None means that exact numbers are used.
    """
    wanted = precision.get()
    return wanted if wanted is not None and size.exact_bits > max(2 * wanted, _CHEAP_BITS) else None


def _kind(cost: Cost) -> Integers | Rounded:
    """Return the arithmetic, exact integers or rounded balls, for which this cost was estimated."""
    return Integers() if cost.rounded_bits is None else Rounded()
