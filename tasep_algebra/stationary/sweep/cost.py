"""The time and memory that a transfer-matrix contraction (a sweep) will take, so that too large a
job is refused before it runs.
"""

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
    """The counts of operations and of stored numbers in a transfer-matrix contraction without
    symbolic parameters. Each figure grows about as a power of the length.
    """

    length: float
    products: float  # in one pass
    overhead: float  # its other steps
    widest: float  # the entries of the largest layer
    entries: float  # of all layers
    factor_bits: float  # of the factors of the bands, over their common denominator

    @classmethod
    def of(cls, sweep: Sweep) -> Size:
        """Return the counts of operations and stored numbers of a transfer-matrix contraction, from
        its dry run, a pass without arithmetic.
        """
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
        """The estimated number of bits of an exact entry of the final vectors, to which each site
        has added a factor and a sum.
        """
        return self.length * (self.factor_bits + 1)

    def extrapolated(self, smaller: Size, length: int) -> Size:
        """Return the size extrapolated to `length` sites. Each figure follows the power law through
        its values here and in the `smaller` system.
        """
        exponent = log(length / self.length) / log(self.length / smaller.length)
        figures = []
        for figure, before in zip(self, smaller, strict=True):
            ratio = max(1, figure / max(1, before))
            figures.append(figure * min(ratio**exponent, 1e30))
        return Size(*figures)


class Cost(NamedTuple):
    """The time and memory of a transfer-matrix contraction of a given size, in exact integers or in
    balls (intervals) of `rounded_bits`.
    """

    size: Size
    rounded_bits: int | None

    @property
    def number_bits(self) -> float:
        """The number of bits in an entry of the final vectors."""
        return self.size.exact_bits if self.rounded_bits is None else self.rounded_bits

    def megabytes(self, entries: float) -> float:
        """Return the memory that this many entries of vectors take."""
        return entries * (_BYTES_PER_NUMBER + self.number_bits / 8) / 2**20

    def require_totals(self, multiplied: int = 0) -> None:
        """Raise `LimitError` if one pass of a transfer-matrix contraction, followed by `multiplied`
        products of its results, would pass a limit. The pass holds the vectors of two sites at a
        time.
        """
        afterwards = multiplied * _steps_per_product(self.number_bits / 2, self.number_bits / 2)
        self._require(self._forward_steps() + afterwards, entries_held=2 * self.size.widest)

    def require_profile(self, keep_every: int) -> None:
        """Raise `LimitError` if the forward and the backward pass of a density profile would pass a
        limit, when the vectors of one site in `keep_every` are stored.
        """
        size, mean_bits = self.size, self.number_bits / 2
        dot_products = size.entries * _steps_per_product(mean_bits, mean_bits)
        steps = self._forward_steps() * _PASSES_OF_A_PROFILE + dot_products
        # Every layer; or else those that are kept, and as many that are made again between two.
        entries_held = size.entries if keep_every == 1 else 2 * keep_every * size.widest
        self._require(steps, entries_held)

    def _forward_steps(self) -> float:
        """Return the estimated steps of work in one forward pass over the sites.

        The overhead counts twice, because the dry run has it too. On average a number has half its
        final bits.
        """
        factor_bits = self.size.factor_bits if self.rounded_bits is None else self.rounded_bits
        per_product = _steps_per_product(self.number_bits / 2, factor_bits)
        return 2 * self.size.overhead + self.size.products * per_product

    def _require(self, steps: float, entries_held: float) -> None:
        """Raise `LimitError` if the length of the numbers, these steps or the memory for these
        entries would pass a limit.
        """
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
    """Estimate the size of the transfer-matrix contraction over the configurations like `word` that
    end in the state `last`.

    The size is extrapolated from dry runs on two shorter systems. It is rough, and mostly too low.
    The result is None if there are no two such runs.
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
    """Return a configuration of about `length` sites, with all the states of `word` in about the
    same proportions.
    """
    shrink = length / len(word)
    counts = {state: max(1, round(count * shrink)) for state, count in Counter(word).items()}
    return tuple(Counter(counts).elements())


def _steps_per_product(bits_a: float, bits_b: float) -> float:
    """Return the steps of work that it takes to multiply two numbers with so many bits.

    As measured with FLINT, n machine words times m ≤ n take about n·m^0.6.
    """
    shorter, longer = sorted((bits_a / 64, bits_b / 64))
    return float(1 + longer * (1 + shorter**0.6) / 100)
