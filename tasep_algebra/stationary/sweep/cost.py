"""What a sweep will cost in time and memory, so that one too large is refused before it runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from math import lcm, log, log10
from typing import NamedTuple

from tasep_algebra.algebra.representations.modules import Module
from tasep_algebra.algebra.scalars.balls import advice_on_decimals
from tasep_algebra.algebra.scalars.coefficients import bits
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites
from tasep_algebra.stationary.sweep.layers import Sweep
from tasep_algebra.stationary.sweep.products import ProductSums
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, require

TRIAL_STEPS = 400_000  # the budget of one trial on a short word
_ENOUGH_STEPS = 4_000  # a trial this large is the last
_PASSES_OF_A_PROFILE = 3  # its products, over those of one pass
_BYTES_PER_NUMBER = 90  # besides its digits


class Size(NamedTuple):
    """Of a sweep without parameters. Each figure grows about as a power of the length."""

    length: float
    products: float  # in one pass
    overhead: float  # its other steps
    widest: float  # the entries of the largest layer
    entries: float  # of all layers
    factor_bits: float  # of the factors of the bands, over their common denominator

    @classmethod
    def of(cls, sweep: Sweep) -> Size:
        """As its dry run has counted it."""
        factors = [x for x in sweep.action.factors() if not isinstance(x, RationalFunction)]
        denominator_bits = lcm(*{x.denominator for x in factors}).bit_length()
        magnitude_bits = max((bits(x.numerator) - bits(x.denominator) for x in factors), default=0)
        return cls(
            length=sweep.length,
            products=sweep.products,
            overhead=sweep.overhead,
            widest=max(sweep.layer_sizes),
            entries=sum(sweep.layer_sizes),
            factor_bits=max(1, denominator_bits + magnitude_bits),
        )

    @property
    def exact_bits(self) -> float:
        """Of an exact entry of the last layer, to which each site has added a factor and a sum."""
        return self.length * (self.factor_bits + 1)

    def extrapolated(self, smaller: Size, length: int) -> Size:
        """To `length`, with each figure on the power law through its two values."""
        exponent = log(length / self.length) / log(self.length / smaller.length)
        figures = []
        for figure, before in zip(self, smaller, strict=True):
            ratio = max(1, figure / max(1, before))
            figures.append(figure * min(ratio**exponent, 1e30))
        return Size(*figures)


class Cost(NamedTuple):
    """Of a sweep in exact integers, or in balls of `rounded_bits`."""

    size: Size
    rounded_bits: int | None

    @property
    def number_bits(self) -> float:
        return self.size.exact_bits if self.rounded_bits is None else self.rounded_bits

    def megabytes(self, entries: float) -> float:
        return entries * (_BYTES_PER_NUMBER + self.number_bits / 8) / 2**20

    def require_totals(self, multiplied: int = 0) -> None:
        """Refuse a forward pass that is past a limit, with so many products of its results. It
        holds two layers at a time.
        """
        afterwards = multiplied * _steps_per_product(self.number_bits / 2, self.number_bits / 2)
        self._require(self._forward_steps() + afterwards, entries_held=2 * self.size.widest)

    def require_profile(self, keep_every: int) -> None:
        """Refuse a forward and a backward pass that are past a limit."""
        size, mean_bits = self.size, self.number_bits / 2
        dot_products = size.entries * _steps_per_product(mean_bits, mean_bits)
        steps = self._forward_steps() * _PASSES_OF_A_PROFILE + dot_products
        # Every layer; or else those that are kept, and as many that are made again between two.
        entries_held = size.entries if keep_every == 1 else 2 * keep_every * size.widest
        self._require(steps, entries_held)

    def _forward_steps(self) -> float:
        """The overhead comes twice, with the dry run. On average a number has half its bits."""
        factor_bits = self.size.factor_bits if self.rounded_bits is None else self.rounded_bits
        per_product = _steps_per_product(self.number_bits / 2, factor_bits)
        return 2 * self.size.overhead + self.size.products * per_product

    def _require(self, steps: float, entries_held: float) -> None:
        advice = advice_on_decimals() or "take a shorter system"
        # A fraction in lowest terms has some four times fewer digits than the sweep's numbers.
        require("digits", self.number_bits * log10(2) / 4, advice)
        require("work", steps, advice)
        require("megabytes", self.megabytes(entries_held), advice)


def estimated_size(
    model: MatrixAnsatz,
    modules: Sequence[Module],
    word: Sites,
    anchor: int | None,
    last: int | None,
) -> Size | None:
    """Of the sweep over words like `word` that end in the state `last`, from dry runs on two
    shorter words. It is rough, and mostly too low. None if there are no two such runs.
    """
    sizes: list[Size] = []
    length = 4
    with suppress(LimitError):
        while 4 * length <= len(word):
            short = _shortened(word, length)
            pattern = [*[None] * (len(short) - 1), last]
            with computation(steps=TRIAL_STEPS):
                plan = ProductSums(model, modules, short, anchor).plan([pattern])
                sizes.append(Size.of(plan.sweep))
            if len(sizes) > 1 and sizes[-1].overhead > _ENOUGH_STEPS:
                break
            length *= 2
    if len(sizes) < 2 or sizes[-2].length == sizes[-1].length:
        return None
    return sizes[-1].extrapolated(sizes[-2], len(word))


def _shortened(word: Sites, length: int) -> Sites:
    """A word of about this length, with all the same states in about the same proportions."""
    shrink = length / len(word)
    counts = {state: max(1, round(count * shrink)) for state, count in Counter(word).items()}
    return tuple(Counter(counts).elements())


def _steps_per_product(bits_a: float, bits_b: float) -> float:
    """As measured with FLINT, where n machine words times m ≤ n take about n·m^0.6."""
    shorter, longer = sorted((bits_a / 64, bits_b / 64))
    return float(1 + longer * (1 + shorter**0.6) / 100)
