"""Rates by site, against a Markov chain that is built here from the same numbers."""

import pickle
from fractions import Fraction
from itertools import permutations, product

import pytest

from tasep_algebra import (
    InputError,
    Model,
    currents,
    density,
    distribution,
    find_hats,
    load_model,
    series,
    solve,
    verify,
    weigh,
)
from tests.oracles.chains import stationary

ENDS = '[left]\nrates = { "0 -> 1" = "1/2" }\n[right]\nrates = { "1 -> 0" = "1/3" }\n'
HOPS = [2, Fraction(1, 2), Fraction(3, 4)]


@pytest.fixture
def model(tmp_path):
    def load(text, table=None):
        if table is not None:
            (tmp_path / "rates.csv").write_bytes(table if type(table) is bytes else table.encode())
        (tmp_path / "model.toml").write_text(text)
        return load_model(tmp_path / "model.toml")

    return load


def tasep(hops, ring=False):
    """The words and their probabilities, where a particle leaves site k at the rate hops[k]."""
    length = len(hops) + (not ring)

    def moves(word):
        for site, rate in enumerate(hops):
            new, following = list(word), (site + 1) % length
            if (word[site], word[following]) == ("1", "0"):
                new[site], new[following] = "0", "1"
                yield "".join(new), rate
        if not ring:
            yield "1" + word[1:], Fraction(1, 2)
            yield word[:-1] + "0", Fraction(1, 3)

    every = permutations("11" + "0" * (length - 2)) if ring else product("01", repeat=length)
    return stationary(sorted(set(map("".join, every))), moves)


def law(word, model):
    return {row.word: row.probability for row in distribution(word, model=model)}


def test_a_list_on_an_open_chain(model):
    chain, expected = model('[rates]\n"1 0 -> 0 1" = [2, "1/2", 0.75]\n' + ENDS), tasep(HOPS)
    assert law("0000", chain) == expected
    entering = sum(p for word, p in expected.items() if word[0] == "0") / 2
    assert [currents("0000", bond=k, model=chain)["1"] for k in range(5)] == [entering] * 5
    with pytest.raises(InputError, match="are for 4 sites, but the word has 5"):
        density("00000", model=chain)


def test_a_list_on_a_ring_breaks_its_symmetry(model):
    ring, expected = model('[rates]\n"1 0 -> 0 1" = [2, "1/2", 0.75, 1]\n'), tasep([*HOPS, 1], True)
    assert law("1100", ring) == expected
    assert currents("1100", model=ring)["1"] == 2 * (expected["1001"] + expected["1010"])
    with pytest.raises(InputError, match="rotation classes does not apply to rates that differ"):
        distribution("1100", model=ring, classes=True)


SLOW_BONDS = """
[rates]
"1 0 -> 0 1" = 1
[site.2]
"1 0 -> 0 1" = 3
[site.-2]
"1 0 -> 0 1" = 0.1
"""


def test_single_sites_at_any_length(model):
    chain, slow = model(SLOW_BONDS + ENDS), Fraction(1, 10)
    assert law("00000", chain) == tasep([1, 3, 1, slow])
    assert law("00", chain) == tasep([slow])
    assert law("0", chain) == tasep([])
    with pytest.raises(InputError, match="site 2 is also site -2"):
        law("000", chain)


def test_a_zero_rate_and_a_move_that_only_one_site_has():
    blocked = Model(rates={"1 0 -> 0 1": 1}, site={3: {"1 0 -> 0 1": 0}})
    assert law("10100", blocked) == {"01100": 1, "10100": 0}
    leaking = Model(rates={"1 0 -> 0 1": 1}, site={1: {"1 -> 0": 1}})
    assert law("110", leaking)["000"] == 1


def test_a_wide_move(model):
    chain = model('[rates]\n"1 0 0 -> 0 0 1" = [1, 2, 3, 4, 5]\n')
    # One particle goes round, and stays at a site for the inverse of its rate.
    times = {"0" * k + "1" + "0" * (4 - k): Fraction(1, k + 1) for k in range(5)}
    assert law("10000", chain) == {word: t / sum(times.values()) for word, t in times.items()}


def test_matrices_do_not_apply():
    ends = {"left": {"rates": {"0 -> 1": "1/2"}, "relations": ["E = 2"]}}
    ends["right"] = {"rates": {"1 -> 0": "1/3"}, "relations": ["D = 3"]}
    given = "DEA", {"1 0 -> 0 1": 1}, {0: "E", 1: "D"}, {0: -1, 1: 1}
    chain = Model(*given, **ends, site={1: {"1 0 -> 0 1": 2}})
    for command in (
        verify,
        solve,
        find_hats,
        series,
        lambda x: weigh(["000"], model=x, method="trace"),
    ):
        with pytest.raises(InputError, match="does not apply to rates that differ by site"):
            command(chain)
    (found,) = weigh(["010"], model=chain)
    assert (found.probability, found.method) == (tasep([2, 1])["010"], "markov")
    assert "rates that differ by site" in found.notes[0]


@pytest.mark.parametrize(
    "text", [SLOW_BONDS, '[rates]\n"1 0 -> 0 1" = [2, 0, 0.75]\n[site.2]\n"1 0 -> 0 1" = 5\n']
)
def test_saving_and_pickling_keep_the_rates(model, text, tmp_path):
    chain = model(text + ENDS)
    chain.save(tmp_path / "again.toml")
    for again in (load_model(tmp_path / "again.toml"), pickle.loads(pickle.dumps(chain))):
        assert law("0000", again) == law("0000", chain)


def test_a_long_list_on_one_line(model):
    chain = model(f'[rates]\n"1 0 -> 0 1" = [{", ".join(["0.25"] * 10_000)}]\n')
    assert chain.process.local.length == 10_000


NAMED = '[rates]\n"1 0 -> 0 1" = { file = "rates.csv", column = "rate" }\n' + ENDS
UNNAMED = NAMED.replace(', column = "rate"', "")


@pytest.mark.parametrize(
    ("text", "table"),
    [
        (NAMED, "site,rate\n1,2\n2,0.5\n3,0.75\n"),
        (NAMED, "\ufeffSite;RATE\r\n1;2\r\n2;0,5\r\n3;0,75\r\n;\r\n"),
        (NAMED, "codon\t Rate \nAUG\t2\n\nGCA\t1/2\nUUU\t7.5E-01".encode("utf-16")),
        (NAMED, 'Rate\nMeasured in 2024, twice\n\nrate,note\n2,a\n"0,5","b, c"\n"0,75",\n'),
        (NAMED, "sep=;\nrate;\n2;\n0,5;\n0,75;\n"),
        (NAMED, "rate\n2\n0,5\n0,75\n"),
        (NAMED, ",rate\n0,2\n1,.5\n2,0.75\n"),
        (UNNAMED, "2\n0.5\n0.75"),
        (UNNAMED, "Hopping rates, 2024\n\nper second\n2\n0,5\n\n0,75\n"),
    ],
)
def test_tables_as_people_save_them(model, text, table):
    assert law("0000", model(text, table)) == tasep(HOPS)


@pytest.mark.parametrize(
    ("text", "table", "message"),
    [
        (NAMED, "rate\n1\n-2\n", "rates.csv, line 3: a rate cannot be negative"),
        (NAMED, "rate\n1\nfast\n", "line 3: 'fast' is not a rate"),
        (NAMED, "rate\n1\n01/02/2024\n", "line 3: .* looks like a date"),
        (NAMED, "site,rate\n1,0,5\n", "line 2: this row has more cells"),
        (NAMED, "site,rate\n1,1\n2,\n", "line 3: there is no rate"),
        (NAMED, "site,rate\n2,1\n1,3\n", "line 2: the rows must follow the sites"),
        (NAMED, "site,rate\n1,1\n2,3\ntotal,4\n", "line 4: the rows must follow the sites"),
        (NAMED, "x;rate\na;1,250\nb;2\n", "line 2: '1,250' may be thousands or a decimal"),
        (NAMED, "x;rate\na;1.250\nb;2,5\n", "line 3: '2,5' has another decimal mark"),
        (NAMED, "rate,Rate\n1,2\n", "line 1: there are two columns"),
        (NAMED, "site,rates\n1,2\n", "no column 'rate'; did you mean 'rates'"),
        (NAMED, "rate\n", "holds no rates"),
        (NAMED, None, "cannot read"),
        (UNNAMED, "site,rate\n1,2\n2,5\n", "line 2: there are several columns"),
        (UNNAMED, "1,2\n2,5\n", "line 1: this has two readings, a decimal comma and two columns"),
        (UNNAMED, "1;2\n2;5\n", "line 1: there are several columns"),
        ('parameters = ["r"]\n' + UNNAMED, "r\n1\n", "line 1: this has two readings, a heading"),
        ('[rates]\n"1 0 -> 0 1" = [1, -1]', None, "line 2, .* entry 2: a rate cannot be negative"),
        ('[rates]\n"1 0 -> 0 1" = []', None, "is empty"),
        (
            '[rates]\n"1 0 -> 0 1" = [1, 1]\n"0 -> 1" = [1, 1]\n' + ENDS,
            None,
            "line 3, .* for 2 sites, but .* for 3",
        ),
        ('[rates]\n"1 0 -> 0 1" = { fil = "a" }', None, "did you mean 'file'"),
        ('[site.0]\n"1 0 -> 0 1" = 1', None, "a site is 1, 2"),
        ('[site.-1]\n"1 0 -> 0 1" = 1\n' + ENDS, None, "the last that does starts at -2"),
        ('[rates]\n"1 0 -> 0 1" = [1, 1]\n[site.3]\n"0 -> 1" = 1', None, "for only 2 sites"),
        ('[site.2]\n"1 0 -> 0 1" = [1, 2]', None, "must be one value"),
    ],
)
def test_bad_rates_are_refused_with_their_line(model, text, table, message):
    with pytest.raises(InputError, match=message):
        model(text, table)
