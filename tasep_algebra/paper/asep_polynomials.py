"""The ASEP polynomials F_μ ∝ Tr(X_{μ_L}(x_L) … X_{μ_1}(x_1) S), and their sum, Macdonald's P.

The asymmetry is called t here. A part p > 0 is the species N + 1 − p, and in slot s of level n the
twist S is q^(n − s) to the power of the number operator (Cantini, de Gier and Wheeler). The trace
is taken a level at a time: it turns a word of the labels K into a sum of words of the labels M, in
which the last species has become a hole.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from math import prod

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.representations.fock import word_trace
from tasep_algebra.algebra.rewriting.rules import Word, term_steps
from tasep_algebra.algebra.scalars.calculus import by_monomials
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.site_polynomial import Exponents, variable
from tasep_algebra.algebra.tensors.evaluation import ParameterValues, at
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.support.limits import computation, require, spend
from tasep_algebra.support.progress import track


def _arrangements(labels: Sequence[int], allowed: Sequence[Sequence[int]]) -> Iterator[Sites]:
    """Yield the rearrangements of the labels that have one of `allowed[n]` at each site n."""
    waiting: list[tuple[Sites, Counter[int]]] = [((), Counter(labels))]
    while waiting:
        start, left = waiting.pop()
        spend(2 * len(labels))
        if len(start) == len(labels):
            yield start
            continue
        for label in allowed[len(start)]:
            if left[label]:
                rest = left.copy()
                rest[label] -= 1
                waiting.append(((*start, label), rest))


def _one_level_down(
    hierarchy: Hierarchy, n: int, words: dict[Sites, Coefficient], values: ParameterValues
) -> dict[Sites, Coefficient]:
    """Turn a weighted sum of configurations of n species into one of n − 1 species, up to a common
    factor.

    This takes the twisted trace over the n − 1 tensor factors that the recursion for the matrices
    adds with species n.
    """
    q, t, counts = parameter("q"), parameter("t"), Counter(next(iter(words)))
    lower = [label % n for label in counts.elements()]
    sources = {K: [M for M in sorted(set(lower)) if hierarchy.scale(K, M, n)] for K in counts}
    # The slot of a species that is absent has no δ and no ε, so its trace is always the same.
    slots = [s for s in sorted(counts) if 0 < s < n]

    @cache
    def letter(K: int, M: int, s: int) -> Word:
        """Return tensor factor s of a_KM, the coefficient of X_M in the recursion for X_K."""
        return next(hierarchy.factor(K, M, n, s).words())[1][0]

    @cache
    def slot_trace(s: int, word: Word) -> Coefficient:
        """Return the twisted trace of a word in tensor factor s, times the common denominator of
        the traces in that factor.

        With the denominator cleared, no sum needs a gcd.
        """
        twist, k = q ** (n - s), sum(count for K, count in counts.items() if s < K)
        denominator = prod(1 - twist * t ** (k + i) for i in range(counts[s] + 1))
        normal = hierarchy.algebra.rewriter.reduce_word(word)
        return at(total(x * (word_trace(w, t, twist) * denominator) for w, x in normal), values)

    @cache
    def trace(slot_words: tuple[Word, ...]) -> Coefficient:
        return prod(map(slot_trace, slots, slot_words), start=1)

    below: dict[Sites, Coefficient] = {}
    for word, value in track(list(words.items()), f"Tracing level {n}"):
        for site, K in enumerate(word):
            value = value * hierarchy.power(K, variable(site))
        for source in _arrangements(lower, [sources[K] for K in word]):
            pairs = list(zip(word, source, strict=True))[::-1]
            slot_words = tuple("".join([letter(K, M, s) for K, M in pairs]) for s in slots)
            spend(sum(map(term_steps, slot_words)) + len(slots) * len(word))
            below[source] = below.get(source, 0) + value * trace(slot_words)
    return below


def _traces(
    parts: Exponents, symmetric: bool, values: ParameterValues
) -> dict[Exponents, Coefficient]:
    """Return the coefficient of each monomial of the ASEP polynomial, up to a common factor.

    The given values of q and t may make that factor zero. With `symmetric`, the traces of all
    rearrangements of the parts are added.
    """
    require("species", N := max(parts))
    hierarchy = paper_hierarchy(preset_algebra("quadratic", parameter("t")), spectral=True)
    word = tuple(N + 1 - part if part else 0 for part in parts)
    starts = _arrangements(word, [sorted(set(word))] * len(word)) if symmetric else [word]
    words: dict[Sites, Coefficient] = dict.fromkeys(starts, 1)
    for n in range(N, 0, -1):
        words = _one_level_down(hierarchy, n, words, values)
    names = list(map(variable, range(len(parts))))
    return {
        tuple(dict(monomial).get(name, 0) for name in names): value
        for monomial, value in by_monomials(total(words.values()), set(names)).items()
    }


@computation("take fewer parts, or fewer different ones, or give q and t values")
def asep_polynomial(
    parts: Exponents, symmetric: bool, values: ParameterValues
) -> dict[Exponents, Coefficient]:
    """Return the coefficients of the ASEP polynomial F_parts, at these values of q and t.

    With `symmetric` it is the Macdonald polynomial P. The keys are the exponents of the monomials,
    and the coefficient of x^parts is 1.
    """
    pending: ParameterValues = {}
    terms = _traces(parts, symmetric, values)
    if parts not in terms:  # as at q = t = 1; the common factor must cancel first
        terms, pending = _traces(parts, symmetric, {}), values
    scaled = {x: at(divide(x, terms[parts]), pending) for x in set(terms.values())}
    return {e: scaled[terms[e]] for e in sorted(terms, reverse=True) if scaled[terms[e]]}
