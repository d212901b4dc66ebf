"""Public functions for the ancestors, queues, Markov graph and exact samples of a configuration, in
the user's own labels.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from numbers import Integral
from random import Random
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.configurations import Configuration
from tasep_algebra.algebra.parsing.values import Scalar, read_whole
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.api.model import Model
from tasep_algebra.api.weights import read_rate, system_of
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites, least_rotation, rotations
from tasep_algebra.paper.weights.ancestors import descent_graph, parents
from tasep_algebra.paper.weights.counters import Lengths, trajectories
from tasep_algebra.paper.weights.counts import counts_of
from tasep_algebra.paper.weights.multiline import random_word
from tasep_algebra.paper.weights.sampling import Skips, sample_steps
from tasep_algebra.stationary.weighing import list_sector
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require
from tasep_algebra.support.progress import track

if TYPE_CHECKING:
    from networkx import DiGraph


def ancestors(word: Configuration, *, convention: str | Iterable[str] = ()) -> list[str]:
    """Return the configurations with one species fewer whose TASEP weights add up to this one's.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        convention: Any of "largest-first", "hop-left" and "largest-hole".

    Returns:
        A list of words, which is empty for one species.

    Raises:
        InputError: The word cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> ancestors("2103")
        ['2100', '0120', '2010', '0210']
    """
    start, labelling = system_of(convention=convention).read(word)
    return [labelling.written(parent) for parent in parents(start)] if max(start) > 1 else []


def ancestor_graph(word: Configuration, *, convention: str | Iterable[str] = ()) -> DiGraph:
    """Return the graph of a word's ancestors, and of their ancestors, down to one species.

    Its ancestors are the configurations with one species fewer whose TASEP weights add up to its
    own.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        convention: Any of "largest-first", "hop-left" and "largest-hole".

    Returns:
        A networkx DiGraph from each word to its ancestors. Nodes have a `weight`.

    Raises:
        InputError: The word cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> ancestor_graph("2103").nodes["2010"]["weight"]
        2
    """
    import networkx

    start, labelling = system_of(convention=convention).read(word)
    return networkx.relabel_nodes(descent_graph(start), labelling.written)


def queue_trajectories(word: Configuration) -> list[tuple[Lengths, ...]]:
    """Return the queue lengths over time, for each multiline queue of a TASEP configuration.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].

    Returns:
        For each multiline queue, the lengths before the last site and then after each site, going
        leftwards round the ring. N species have N(N − 1)/2 queues; for three, Evans, Ferrari and
        Mallick call their lengths (l, m, n).

    Raises:
        InputError: The word cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> len(queue_trajectories("2103"))
        9
    """
    return trajectories(system_of().read(word)[0])


def markov_graph(
    word: Configuration,
    *,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    classes: bool = False,
) -> DiGraph:
    """Return the transition graph of the configurations that the dynamics reaches from a word.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        classes: Let the rotations of a word share a node.

    Returns:
        A networkx DiGraph. Nodes have a `weight`, and edges a `rate`.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> markov_graph("210").edges["210", "201"]["rate"]
        1
    """
    import networkx

    system = system_of(q, None, convention, model)
    start, labelling = system.read(word)
    rows = list_sector(system, word, classes)
    merge: Callable[[Sites], Sites] = least_rotation if classes else tuple
    weights = {row.word: row.weight for row in rows}

    def name(node: Sites) -> str:
        """Return a node's word in the user's labels; for a rotation class, the word that lists
        it.
        """
        members = map(labelling.written, rotations(node) if classes else [node])
        return next(member for member in members if member in weights)

    chain = Chain(system.process(start), len(start))
    graph = networkx.relabel_nodes(chain.transition_graph([start], merge), name)
    networkx.set_node_attributes(graph, weights, "weight")
    return graph


def sample(
    word: Configuration,
    count: int = 1,
    *,
    seed: int | None = None,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
) -> list[str]:
    """Draw independent configurations from the exact stationary distribution of the ASEP.

    They lie on a ring, and have as many particles of each species as `word`.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        count: The number of samples.
        seed: Makes the samples repeatable.
        q: The rate of backward hops: a number, or text such as "1/3". The default is 0.
        convention: Any of "largest-first", "hop-left" and "largest-hole".

    Returns:
        A list of words.

    Raises:
        InputError: The word cannot be read, or q is negative or a name.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> [sorted(word) for word in sample("210", 1, seed=1, q="1/2")]
        [['0', '1', '2']]
    """
    count = read_whole(count, "the number of samples", 0)
    start, labelling = system_of(convention=convention).read(word)
    counts, random = counts_of(start), Random(int(seed) if isinstance(seed, Integral) else seed)
    if isinstance(rate := read_rate(q), RationalFunction):
        raise InputError("a sample needs a number for q, such as 1/2")
    require("table", count)
    require("megabytes", count * len(start) / 2**18, "draw fewer samples at a time")
    require("work", count * sample_steps(counts), "draw fewer samples at a time")
    skips = Skips(rate, random) if rate else None
    samples = track(range(count), "Sampling")
    return [labelling.written(random_word(counts, random, skips)) for _ in samples]
