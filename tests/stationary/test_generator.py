"""The generator that users get, against transitions that are listed one word at a time."""

from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from scipy.sparse import csr_array

from tasep_algebra import InputError, LimitError, Model, generator, load_model, set_limits, weigh
from tasep_algebra.support import extras
from tests.oracles import chains, flows, naive

HOP, BACK, IN, OUT = ("10", "01"), ("01", "10"), ("0", "1"), ("1", "0")
ROD = ("110", "011")

# The word, and the rates of the bulk, of the left end and of the right end.
CASES = {
    "open chain": ("0000", {HOP: 1, BACK: "1/3"}, {IN: "1/2", OUT: "1/7"}, {OUT: 2}),
    "one site": ("0", {HOP: 1}, {IN: 2, OUT: 5}, {OUT: 3}),
    "one site on a ring": ("1", {HOP: 1, OUT: 2}, None, None),
    "two sites on a ring": ("10", {HOP: 1, BACK: 2}, None, None),
    "a zero rate": ("0101", {HOP: 1, BACK: 0}, {IN: 0}, {OUT: 1}),
    "decimal rates": ("000", {HOP: "0.3"}, {IN: "0.1"}, {OUT: "0.25"}),
    "a wide move round a ring": ("101100", {ROD: 2, ("100", "010"): 3}, None, None),
    "wide moves at the ends": ("00000", {ROD: 1}, {("00", "11"): 2}, {("11", "00"): 3}),
    "a move wider than the ring": ("10", {ROD: 1, HOP: 2}, None, None),
    "rates by site": ("0000", {HOP: [1, "1/2", 3], OUT: [0, 1, 0, 2]}, {IN: 1}, {OUT: 1}),
    "rates by site on a ring": ("1100", {HOP: [1, 2, 3, 4], BACK: [0, 1, 0, 5]}, None, None),
    "even sublattice": ("100000", {("100", "001"): 1}, None, None),
    "odd sublattice": ("010000", {("100", "001"): 1}, None, None),
    "a transient word": ("11110", {HOP: 1, ("11", "00"): 2}, None, None),
    "two closed classes": ("1100", {("10", "11"): 1, ("10", "00"): 2}, None, None),
    "an absorbing word": ("000", {HOP: 1}, None, None),
    "too long for a machine word": ("1" + "0" * 69, {HOP: 1, BACK: 3}, None, None),
}


def model_of(bulk, left, right):
    def written(moves):
        return {" -> ".join(map(" ".join, move)): rate for move, rate in moves.items()}

    if left is None:
        return Model(rates=written(bulk))
    return Model(
        rates=written(bulk), left={"rates": written(left)}, right={"rates": written(right)}
    )


def assert_generates(found, start, moves):
    """`moves(word)` lists (new word, rate)."""
    rows, waiting = {}, [start]
    while waiting:
        if (word := waiting.pop()) not in rows:
            rows[word] = [(new, Fraction(rate)) for new, rate in moves(word) if Fraction(rate)]
            waiting += [new for new, _ in rows[word]]
    Q, words = found
    assert isinstance(Q, csr_array) and Q.dtype == np.float64 and words == sorted(rows)
    expected = np.zeros(Q.shape, dtype=object)
    for i, word in enumerate(words):
        for new, rate in rows[word]:
            expected[i, words.index(new)] += rate
            expected[i, i] -= rate
    np.testing.assert_allclose(Q.toarray(), expected.astype(float), rtol=1e-14)
    assert Q.nnz == np.count_nonzero(expected)


@pytest.mark.parametrize("name", CASES)
def test_each_entry_is_the_rate_from_one_word_to_another(name):
    start, *rates = CASES[name]

    def moves(word):
        for rate, sites, new, _ in flows._transitions(word, *rates):
            yield flows.moved(word, sites, new), rate

    assert_generates(generator(start, model=model_of(*rates)), start, moves)


@pytest.mark.parametrize("word", ["2103", "1122", "5020", "1", "00"])
@pytest.mark.parametrize("q", [0, Fraction(1, 3)])
def test_the_papers_process(word, q):
    def moves(w):
        return chains.exchanges(w, lambda s, t: naive.rate(s, t, q), len(w))

    assert_generates(generator(word, q=q), word, moves)


@pytest.mark.parametrize(
    "convention", ["largest-first", "hop-left", "largest-hole", ["hop-left", "largest-first"]]
)
def test_in_each_convention_the_weights_of_the_ansatz_are_stationary(convention):
    Q, words = generator("21103", q="1/4", convention=convention)
    assert words == sorted({"".join(sites) for sites in permutations("21103")})
    p = np.array([float(w.probability) for w in weigh(words, q="1/4", convention=convention)])
    assert np.abs(p @ Q).max() < 1e-15 < np.abs(Q @ p).max()


def test_words_with_long_labels_can_be_read_back():
    model = Model(rates={"up empty -> empty up": 1, "empty -> up": 2, "up -> empty": 3})
    for start, options in (
        ("up empty", {"model": model}),
        ("up", {"model": model}),
        ("10 2 0", {}),
    ):
        Q, words = generator(start, **options)
        assert len(set(words)) == Q.shape[0] > 1
        assert all(generator(word, **options)[1] == words for word in words)


def test_a_model_may_be_a_path_or_the_name_of_an_example(tmp_path):
    path = tmp_path / "hop.toml"
    path.write_text('rates = { "1 0 -> 0 1" = 2 }')
    for model in (path, str(path)):
        assert generator("10", model=model)[0].toarray().tolist() == [[-2, 2], [2, -2]]
    by_name, by_model = (
        generator("210", model=m) for m in ("two-species", load_model("two-species"))
    )
    assert by_name[1] == by_model[1] and (by_name[0] != by_model[0]).nnz == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"q": "q"}, "needs a number for q"),
        ({"q": -1}, "cannot be negative"),
        ({"model": "open-asep"}, "needs a number for every rate; fix alpha, beta"),
        ({"model": "no-such-model"}, "no file or example"),
        ({"model": 3}, "must be a Model"),
        ({"model": "two-species", "q": 1}, "its own rates"),
        ({"model": Model(rates={"1 0 -> 0 1": 0})}, "no rates above 0"),
        ({"model": Model(rates={"1 0 -> 0 1": 10**400})}, "between 1e-300 and 1e300"),
        ({"model": Model(rates={"1 0 -> 0 1": Fraction(1, 10**400)})}, "between 1e-300 and 1e300"),
        ({"model": Model(rates={"1 0 -> 0 1": [1, 2, 3]})}, "for 3 sites"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        generator("10", **options)


def test_it_needs_scipy_but_not_numba(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None if name == "numba" else name)
    assert generator("10")[1] == ["01", "10"]
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"a generator needs SciPy; install .*\[numeric\]"):
        generator("10")


def test_a_large_sector_is_refused_but_a_small_one_of_a_long_chain_is_not():
    tasep, draining = (model_of({HOP: 1}, {IN: alpha}, {OUT: 1}) for alpha in (1, 0))
    with set_limits(steps=200_000):
        with pytest.raises(LimitError, match="megabytes"):
            generator("0^{40}", model=tasep)
        assert len(generator("0^{37}100", model=draining)[1]) == 4
        with set_limits(work=1000), pytest.raises(LimitError, match="work"):
            generator("0^{12}", model=tasep)
