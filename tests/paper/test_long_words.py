"""Long random rings are weighed at the default limits, wherever the ring is cut."""

from fractions import Fraction
from itertools import accumulate
from math import comb, prod
from random import Random

import pytest

from tasep_algebra import queue_trajectories, set_limits, weight
from tests.oracles import chains


def random_word(seed, length=20_000, species=3):
    random = Random(seed)
    return [random.randrange(species + 1) for _ in range(length)]


def three_species_weight(word):
    """The trace of the matrices of section 4.2, as closed paths of the three queue lengths."""
    moves = {
        0: ["11E", "1eA", "e1D"],
        1: ["11D", "deA", "d1E"],
        2: ["A1A", "AdE"],
        3: ["AAE"],
    }

    def act(letter, n):
        after = {"1": [n], "e": [n + 1], "d": [n - 1], "D": [n, n - 1], "E": [n, n + 1]}
        return [m for m in after.get(letter, [0] * (n == 0)) if m >= 0]

    def follow(vector, labels):
        for label in labels:
            new = {}
            for (x, y, z), count in vector.items():
                for a, b, c in moves[label]:
                    for s in ((u, v, w) for u in act(a, x) for v in act(b, y) for w in act(c, z)):
                        new[s] = new.get(s, 0) + count
            vector = new
        return vector

    # Read leftwards, 3 2 3 leaves every queue empty before its second 3: X₂ acts as A ⊗ 1 ⊗ A.
    text = "".join(map(str, word))[::-1]
    cut = text.index("323") + 2
    return follow({(0, 0, 0): 1}, map(int, text[cut:] + text[:cut]))[0, 0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_a_long_ring_has_the_trace_of_the_papers_matrices(seed):
    word = random_word(seed)
    assert weight(word) == three_species_weight(word)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3, 9))
def test_a_long_ring_needs_a_tenth_of_the_steps_wherever_it_starts(seed):
    word = random_word(seed)
    with set_limits(steps=2_000_000):
        assert weight(word) == weight(word[777:] + word[:777])


@pytest.mark.slow
@pytest.mark.parametrize("start", ["001122", "011223", "001233", "01234"])
def test_every_cut_of_a_short_ring_agrees_with_the_markov_chain(start):
    sizes = accumulate(start.count(label) for label in sorted(set(start) - {"0"}))
    Z = prod(comb(len(start), size) for size in sizes)
    for word, probability in chains.ring(start).items():
        assert Fraction(weight(word, method="trace"), Z) == probability
        assert len(queue_trajectories(word)) == probability * Z
