"""Correlations, currents, density profiles and samples of the stationary state."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import perm, prod
from random import Random

from tasep_algebra.algebra.coefficients import Coefficient, divide, exact, total
from tasep_algebra.errors import InputError, quoted
from tasep_algebra.limits import computation, limit, require, spend
from tasep_algebra.models.model import Model
from tasep_algebra.notation.algebras import Scalar
from tasep_algebra.notation.configurations import ANY, Configuration
from tasep_algebra.progress import track
from tasep_algebra.weights.counters import pattern_paths
from tasep_algebra.weights.model_weights import ModelSector
from tasep_algebra.weights.multiline import random_word
from tasep_algebra.weights.queues import USE_SAMPLE, queue_steps
from tasep_algebra.weights.routes import Sector
from tasep_algebra.weights.sectors import Counts, counts_of, line_sizes, rotations
from tasep_algebra.weights.system import System

Pattern = Sequence[int | None]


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
def ring_correlation(counts: Counts, pattern: Pattern, q: Coefficient) -> Coefficient:
    """The probability of a pattern in the paper's model."""
    named = Counter(site for site in pattern if site is not None)
    if any(wanted > counts[label] for label, wanted in named.items()):
        return 0
    counts, pattern = _merged(counts, pattern)
    named = Counter(site for site in pattern if site is not None)
    if q == 1 or len(counts) <= 2 or named.total() == 1:
        ways = prod(perm(counts[label], wanted) for label, wanted in named.items())
        return divide(ways, perm(sum(counts), named.total()))
    sector = Sector(counts, q, None)
    # A table is the faster route for many species, and the queue lengths for long rings.
    if q == 0 and queue_steps(counts) > (limit("steps") // 2 if len(counts) > 3 else 100_000):
        return divide(pattern_paths(counts, pattern), sector.normalization)
    fixed = [(site, label) for site, label in enumerate(pattern) if label is not None]
    terms = []
    for least, weight in sector.classes().items():
        matches = rotations(least)
        for site, label in fixed:
            matches = [word for word in matches if word[site] == label]
        terms.append(weight * len(matches))
    return divide(total(terms), sector.normalization)


def correlation(
    word: Configuration,
    pattern: Configuration,
    *,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> Coefficient:
    """The probability of a pattern at consecutive sites from the first; "." is any state."""
    system = System.of(q, convention, model)
    start, labelling = system.read(word)
    sites = system.sites(pattern, pattern=True)
    if len(sites) > len(start):
        raise InputError(f"the pattern has {len(sites)} sites, but the word only {len(start)}")
    for site in sites:
        if site != ANY and site not in labelling.numbers:
            raise InputError(f"the label {quoted(site)} of the pattern does not occur in the word")
    numbered = [labelling.numbers.get(site) for site in sites][:: labelling.direction]
    if model is None:
        return ring_correlation(counts_of(start), numbered, system.q)
    sector = ModelSector(model, start, None)
    return divide(sector.pattern_weight(numbered), sector.normalization)


def currents(
    word: Configuration,
    *,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
) -> dict[str, Coefficient]:
    """The mean net flow of each label across a bond, in the direction in which particles hop."""
    system = System.of(q, convention, model)
    start, labelling = system.read(word)
    if model is not None:
        return _model_currents(ModelSector(model, start, None))
    counts, length = counts_of(start), len(start)
    # Species 1..k together are one exclusion process, whose stationary state is uniform.
    flows = [Fraction(m * (length - m), length * (length - 1) or 1) for m in line_sizes(counts)]
    each = [after - before for before, after in pairwise([Fraction(0), *flows, Fraction(0)])]
    labels = [*range(1, len(counts)), 0]
    return {
        labelling.labels[label]: exact((1 - system.q) * flow)
        for label, flow in zip(labels, each, strict=True)
        if counts[label]
    }


def _model_currents(sector: ModelSector) -> dict[str, Coefficient]:
    states = sector.model.states
    if len(sector.start) < 2:
        raise InputError("a current needs a bond, so at least two sites")
    flows: dict[str, Coefficient] = dict.fromkeys(states, 0)
    for ((s, t), after), rate in sector.model.rates.items():
        if after != (t, s):
            raise InputError("currents are defined only if every move exchanges two states")
        flow = rate * sector.pattern_weight([states.index(s), states.index(t)])
        flows[s], flows[t] = flows[s] + flow, flows[t] - flow
    return {state: divide(flow, sector.normalization) for state, flow in flows.items()}


def density_profile(word: Configuration, model: Model) -> dict[str, list[Coefficient]]:
    """For each state of a model, its probability at each site."""
    start, _ = System.of(None, (), model).read(word)
    sector = ModelSector(model, start, None)
    with computation():
        return {
            state: [
                divide(sector.pattern_weight([*[None] * site, number]), sector.normalization)
                for site in track(range(len(start)), "Summing over the sites")
            ]
            for number, state in enumerate(model.states)
        }


def sample(
    word: Configuration,
    count: int = 1,
    *,
    seed: int | None = None,
    convention: str | Iterable[str] = (),
) -> list[str]:
    """Independent exact samples of the stationary state at q = 0. A seed makes them repeatable."""
    if type(count) is not int or count < 0:
        raise InputError("the number of samples must be a whole number, 0 or more")
    start, labelling = System.of(None, convention, None).read(word)
    counts, random = counts_of(start), Random(seed)
    require("table", count)
    with computation("draw fewer samples at a time"):
        spend(count * len(start) * len(counts))
    samples = track(range(count), "Sampling")
    return [labelling.written(random_word(counts, random)) for _ in samples]
