"""Correlations, currents, density profiles and samples of the stationary state."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import perm, prod
from numbers import Integral
from random import Random

from tasep_algebra.algebra.coefficients import Coefficient, divide, exact, total
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError, quoted, warn_of
from tasep_algebra.limits import computation, limit, require, spend
from tasep_algebra.notation.algebras import Scalar, read_whole
from tasep_algebra.notation.configurations import ANY, Configuration
from tasep_algebra.paper.counters import pattern_paths
from tasep_algebra.paper.counts import Counts, Ring, counts_of, line_sizes, rotations
from tasep_algebra.paper.multiline import random_word
from tasep_algebra.paper.queues import USE_SAMPLE, queue_steps
from tasep_algebra.paper.routes import Sector, check_method
from tasep_algebra.progress import track
from tasep_algebra.weights.matrix_routes import ModelSector
from tasep_algebra.weights.sweep import Pattern
from tasep_algebra.weights.system import System


def _merged(counts: Counts, pattern: Pattern) -> tuple[Counts, Pattern]:
    """Merge neighbouring species that the pattern does not name: the process cannot tell."""
    groups: list[list[int]] = []
    named = set(pattern)
    for label in (*range(1, len(counts)), 0):
        if not counts[label]:
            continue
        if groups and label not in named and groups[-1][0] not in named:
            groups[-1].append(label)
        else:
            groups.append([label])
    groups.insert(0, groups.pop())  # whatever comes last in priority acts as the hole
    number = {group[0]: n for n, group in enumerate(groups)}
    merged = tuple(sum(counts[label] for label in group) for group in groups)
    return merged, [None if site is None else number[site] for site in pattern]


@computation(USE_SAMPLE)
def ring_correlation(
    counts: Counts, pattern: Pattern, q: Coefficient, method: str | None
) -> Coefficient:
    """The probability of a pattern in the paper's model."""
    named = Counter(site for site in pattern if site is not None)
    if any(wanted > counts[label] for label, wanted in named.items()):
        return 0
    counts, pattern = _merged(counts, pattern)
    named = Counter(site for site in pattern if site is not None)
    sector = Sector(counts, q, method) if method else None
    if sector is None and (q == 1 or len(counts) <= 2 or named.total() == 1):
        ways = prod(perm(counts[label], wanted) for label, wanted in named.items())
        return divide(ways, perm(sum(counts), named.total()))
    sector = sector or Sector(counts, q, None)
    # A table is the faster route for many species, and the queue lengths for long rings.
    is_long = queue_steps(counts) > (limit("steps") // 2 if len(counts) > 3 else 100_000)
    if q == 0 and is_long and method in (None, "trace") and len(counts) > 2:
        return divide(pattern_paths(counts, pattern), sector.normalization)
    fixed = [(site, label) for site, label in enumerate(pattern) if label is not None]
    terms = []
    for least, weight in sector.classes().items():
        matches = rotations(least)
        for site, label in fixed:
            matches = [word for word in matches if word[site] == label]
        terms.append(weight * len(matches))
    return divide(total(terms), sector.normalization)


def pattern_chances(
    system: System, start: Ring, patterns: Sequence[Pattern], method: str | None
) -> tuple[list[Coefficient], tuple[str, ...]]:
    """The probability of each pattern, with notes."""
    if system.model is None:
        check_method(method)
        return [ring_correlation(counts_of(start), p, system.q, method) for p in patterns], ()
    (Z, *totals), _, notes = ModelSector(system.model, start, method).ask(
        lambda law: law.totals(patterns)
    )
    return [divide(value, Z) for value in totals], notes


def noted_correlation(
    system: System, word: Configuration, pattern: Configuration, method: str | None
) -> tuple[Coefficient, tuple[str, ...]]:
    start, labelling = system.read(word)
    sites = system.sites(pattern, pattern=True)
    if len(sites) > len(start):
        raise InputError(f"the pattern has {len(sites)} sites, but the word only {len(start)}")
    for site in sites:
        if site != ANY and site not in labelling.numbers:
            raise InputError(f"the label {quoted(site)} of the pattern does not occur in the word")
    numbered = [labelling.numbers.get(site) for site in sites][:: labelling.direction]
    (chance,), notes = pattern_chances(system, start, [numbered], method)
    return chance, notes


def correlation(
    word: Configuration,
    pattern: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> Coefficient:
    """The probability of a pattern at consecutive sites from the first; "." is any state."""
    chance, notes = noted_correlation(System.of(q, convention, model), word, pattern, method)
    warn_of(notes)
    return chance


def noted_currents(
    system: System, word: Configuration, method: str | None
) -> tuple[dict[str, Coefficient], tuple[str, ...]]:
    start, labelling = system.read(word)
    counts, length = counts_of(start), len(start)
    if system.model is None:
        labels = [label for label in (*range(1, len(counts)), 0) if counts[label]]
        if method is None or length < 2:
            check_method(method)
            # Species 1..k together are one exclusion process, whose stationary state is uniform.
            sums = [
                Fraction(m * (length - m), length * (length - 1) or 1) for m in line_sizes(counts)
            ]
            each = [after - before for before, after in pairwise([Fraction(0), *sums, Fraction(0)])]
            return {labelling.labels[K]: exact((1 - system.q) * each[K - 1]) for K in labels}, ()
    else:
        labels = list(range(len(labelling.labels)))
    if length < 2:
        raise InputError("a current needs a bond, so at least two sites")
    moves = system.process(start).bulk
    if any(after != before[::-1] for before, after in moves):
        raise InputError("currents are defined only if every move exchanges two states")
    chances, notes = pattern_chances(system, start, [before for before, _ in moves], method)
    flows: list[Coefficient] = [0] * len(labelling.labels)
    for (((s, t), _), rate), chance in zip(moves.items(), chances, strict=True):
        flows[s], flows[t] = flows[s] + rate * chance, flows[t] - rate * chance
    return {labelling.labels[label]: exact(flows[label]) for label in labels}, notes


def currents(
    word: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> dict[str, Coefficient]:
    """The mean net flow of each label across a bond, in the direction in which particles hop."""
    flows, notes = noted_currents(System.of(q, convention, model), word, method)
    warn_of(notes)
    return flows


def density_profile(word: Configuration, model: Model) -> dict[str, list[Coefficient]]:
    """For each state of a model, its probability at each site."""
    system = System.of(None, (), model)
    start, _ = system.read(word)
    patterns = [[*[None] * n, s] for s in range(len(model.states)) for n in range(len(start))]
    chances, notes = pattern_chances(system, start, patterns, None)
    warn_of(notes)
    length = len(start)
    return {s: chances[n * length : (n + 1) * length] for n, s in enumerate(model.states)}


def sample(
    word: Configuration,
    count: int = 1,
    *,
    seed: int | None = None,
    convention: str | Iterable[str] = (),
) -> list[str]:
    """Independent exact samples of the stationary state at q = 0. A seed makes them repeatable."""
    count = read_whole(count, "the number of samples", 0)
    seed = int(seed) if isinstance(seed, Integral) else seed
    start, labelling = System.of(None, convention, None).read(word)
    counts, random = counts_of(start), Random(seed)
    require("table", count)
    with computation("draw fewer samples at a time"):
        spend(count * len(start) * len(counts))
    samples = track(range(count), "Sampling")
    return [labelling.written(random_word(counts, random)) for _ in samples]
