"""Choose how to sweep, and estimate what it costs, from trials on short words like the long one."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from math import isqrt, lcm, log, log10
from typing import NamedTuple, TypeVar

from tasep_algebra.errors import LimitError
from tasep_algebra.hooks import option
from tasep_algebra.limits import computation, limit, require
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.representations.modules import Module
from tasep_algebra.scalars.balls import precision
from tasep_algebra.scalars.coefficients import Coefficient, bits, divide, parameters_in, total
from tasep_algebra.tensors.element import add
from tasep_algebra.weights.sector import Pattern
from tasep_algebra.weights.sweep.automaton import NodeSum
from tasep_algebra.weights.sweep.bands import BAND_STEPS, Action, Support, hull
from tasep_algebra.weights.sweep.layers import BYTES_PER_NUMBER, LINK_STEPS, Sweep
from tasep_algebra.weights.sweep.products import Exact, Integers, ProductSums, Rounded, degree

Choice = TypeVar("Choice")

_SHORT = 10  # sites, up to which any generators will do
_DEPTHS = (3, 6, 12)  # of the trials that tell a sparse action from a dense one
_TRIAL_STEPS = 400_000
_ENOUGH_STEPS = 4_000  # a trial this large is the last
_KEPT_MEGABYTES = 650  # of layers, past which most are made twice instead
_PASSES_OF_A_PROFILE = 3  # its products, over those of one pass


class Size(NamedTuple):
    """Of a sweep. Each figure grows about as a power of the length."""

    length: float
    products: float  # in one pass
    overhead: float  # its other steps
    widest: float  # the entries of the largest layer
    entries: float  # of all layers
    factor_bits: float  # of the exact entries of the rows

    @classmethod
    def of(cls, sweep: Sweep) -> "Size":
        factors = sweep.action.factors()
        factor_bits = lcm(*{x.denominator for x in factors}).bit_length()
        factor_bits += max((bits(x.numerator) - bits(x.denominator) for x in factors), default=0)
        sizes = sweep.sizes
        return cls(
            sweep.length,
            sweep.products,
            sweep.overhead,
            max(sizes),
            sum(sizes),
            max(1, factor_bits),
        )

    def grown(self, smaller: "Size", length: int) -> "Size":
        doublings = log(length / self.length) / log(self.length / smaller.length)
        ratios = (max(1, a / max(1, b)) for a, b in zip(self, smaller, strict=True))
        return Size(
            *(a * min(ratio**doublings, 1e30) for a, ratio in zip(self, ratios, strict=True))
        )


def _steps_per_product(bits_a: float, bits_b: float) -> float:
    """As measured with FLINT, where n words times m ≤ n words take about n·m^0.6."""
    shorter, longer = sorted((bits_a / 64, bits_b / 64))
    return float(1 + longer * (1 + shorter**0.6) / 100)


def _admit(size: Size, is_profile: bool) -> tuple[Exact, int]:
    """Refuse what is too large. Returns the numbers to use, and how far apart to keep layers."""
    wanted, number_bits = precision.get(), size.length * (size.factor_bits + 1)
    kind: Exact = Integers()
    factor_bits = size.factor_bits
    advice = (
        f"ask for decimals with {option('digits')}" if wanted is None else "take a shorter system"
    )
    if wanted is not None and number_bits > 2 * wanted:
        kind, number_bits, factor_bits = Rounded(), wanted, wanted
    # A fraction in lowest terms has some four times fewer digits than the sweep's numbers.
    require("digits", number_bits * log10(2) / 4, advice)
    steps = 2 * size.overhead + size.products * _steps_per_product(number_bits / 2, factor_bits)
    megabytes, keep = (BYTES_PER_NUMBER + number_bits / 8) / 2**20, 1
    if is_profile:
        steps = steps * _PASSES_OF_A_PROFILE + size.entries * _steps_per_product(
            *[number_bits / 2] * 2
        )
        keep = 1 if size.entries * megabytes < _KEPT_MEGABYTES else isqrt(int(size.length))
    require("work", steps, advice)
    held = size.entries if is_profile and keep == 1 else 2 * keep * size.widest
    require("megabytes", held * megabytes, advice)
    return kind, keep


def _sparsest(choices: Sequence[Choice], count: Callable[[Choice, int], float]) -> Choice:
    """The first of those with the lowest count, at the largest depth that some choice can reach."""
    best = choices[0]
    for depth in _DEPTHS if len(choices) > 1 else ():
        counts = {}
        for number, choice in enumerate(choices):
            with suppress(LimitError), computation(steps=_TRIAL_STEPS):
                counts[number] = count(choice, depth)
        if not counts:
            break
        choices = [choices[number] for number in counts]
        best = choices[list(counts.values()).index(min(counts.values()))]
    return best


def _terms(model: MatrixAnsatz, module: Module, anchor: int | None, depth: int) -> int:
    """The products in one more step, after so many."""
    action, terms = Action(module, model.matrices), 0
    support: Support = {0: range(1)}
    steps = [list(range(len(model.states)))] * depth
    for states in steps if anchor is None else [[anchor], *steps]:
        bands = [band for state in states for band in action.reach((state,), support)]
        blocks: dict[int, list[range]] = {}
        for block, positions, _ in bands:
            blocks.setdefault(block, []).append(positions)
        support, terms = {n: hull(r) for n, r in blocks.items()}, sum(b[2] for b in bands)
    return terms


@lru_cache(maxsize=2)
def _best(model: MatrixAnsatz, anchors: Sites) -> tuple[Module | None, int | None]:
    """The module in which the matrices act most sparsely, and the state to end a ring in."""
    modules = model.contraction.sparse_modules(add(model.matrices))
    if not modules:
        return None, None

    def cost(anchor: int | None, depth: int) -> float:
        # Turning the words costs more nodes for each pattern, so it must gain something.
        return _terms(model, modules[0], anchor, depth // 2) * (1 if anchor is None else 1.5)

    anchor = _sparsest([None, *anchors], cost)
    return _sparsest(modules, lambda module, depth: _terms(model, module, anchor, depth)), anchor


class Planner:
    """For proved matrices, on the words that have the length and the charge of `word`, but for
    those `isolated`.
    """

    def __init__(self, model: MatrixAnsatz, word: Sites, isolated: Sequence[Sites] = ()) -> None:
        self.model, self.word, self.isolated = model, word, isolated
        self.contraction = model.contraction
        anchors = set(word) & set(model.process.conserved_states) if model.process.ring else ()
        rarest_first = tuple(sorted(anchors, key=word.count))
        module, self.anchor = _best(model, rarest_first) if len(word) > _SHORT else (None, None)
        self.module = module or self.contraction.module(degree(model, word))

    def totals(self, patterns: Sequence[Pattern]) -> list[Coefficient]:
        """The sum over the words that start with each pattern. The first must not be zero."""
        with self._planned(patterns, self.anchor, False) as (products, sweep, node_sums, kind, _):
            return products.totals(sweep, node_sums, kind)

    def profile(self, last: int | None) -> list[list[Coefficient]]:
        """The probability of each state at each site, given the state of the last site if any."""
        states = [(state,) for state in range(len(self.model.states))]
        return [[site[s] for s in states] for site in self.window_profile(states, last)]

    def window_profile(
        self, words: Collection[Sites], last: int | None = None
    ) -> list[dict[Sites, Coefficient]]:
        """For each site, the probability that each of these short words ends there."""
        pattern = [*[None] * (len(self.word) - 1), last]
        with self._planned([pattern], None, True) as (products, sweep, node_sums, kind, keep):
            sites = products.site_sums(sweep, node_sums[0], kind, keep, words)
            Z = total(sites[0].get((state,), 0) for state in range(len(self.model.states)))
            return [{word: divide(sums.get(word, 0), Z) for word in words} for sums in sites]

    @contextmanager
    def _planned(
        self, patterns: Sequence[Pattern], anchor: int | None, is_profile: bool
    ) -> Iterator[tuple[ProductSums, Sweep, list[NodeSum], Exact, int]]:
        """With numbers the cost is known in advance, and has a limit of its own."""
        model = self.model
        products = ProductSums(
            model, self.contraction, self.module, self.word, anchor, self.isolated
        )
        if self.contraction.is_symbolic or parameters_in(
            v for x in model.matrices for v, _ in x.words()
        ):
            require("steps", len(self.word) * (LINK_STEPS + BAND_STEPS), "fix the parameters")
            yield products, *products.plan(patterns), Exact(), 1
            return
        if size := self._estimate(patterns[0][-1] if is_profile else None, anchor):
            _admit(size, is_profile)
        with computation(steps=limit("work"), name="work"):
            sweep, node_sums = products.plan(patterns)
            yield products, sweep, node_sums, *_admit(Size.of(sweep), is_profile)

    def _estimate(self, last: int | None, anchor: int | None) -> Size | None:
        """From the plans for two shorter words. It is rough, and mostly too low."""
        counts, length, sizes = Counter(self.word), 4, []
        with suppress(LimitError):
            while 4 * length <= len(self.word):
                shrink = length / len(self.word)
                short = Counter({s: max(1, round(count * shrink)) for s, count in counts.items()})
                word = tuple(short.elements())
                with computation(steps=_TRIAL_STEPS):
                    trial = ProductSums(self.model, self.contraction, self.module, word, anchor)
                    sizes.append(Size.of(trial.plan([[*[None] * (len(word) - 1), last]])[0]))
                if len(sizes) > 1 and sizes[-1].overhead > _ENOUGH_STEPS:
                    break
                length *= 2
        if len(sizes) < 2 or sizes[-2].length == sizes[-1].length:
            return None
        return sizes[-1].grown(sizes[-2], len(self.word))
