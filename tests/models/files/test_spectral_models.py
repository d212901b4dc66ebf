"""A user's model with a spectral parameter and an R-matrix."""

import pickle
import re
from fractions import Fraction as F
from itertools import product

import pytest

from tasep_algebra import (
    Ansatz,
    InputError,
    Model,
    certificate,
    checker,
    derivation,
    distribution,
    find_hats,
    load_model,
    parse,
    presentation,
    preset,
    prove,
    to_text,
    verify,
)
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.api.model import read_model
from tests.conftest import DATA
from tests.oracles import chains, naive

FOLDER = DATA / "spectral"
NAMES = sorted(path.stem for path in FOLDER.glob("*.toml"))


def edited(name, *changes, **values):
    text = (FOLDER / f"{name}.toml").read_text()
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return read_model(text, name, values)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_a_model_is_proved_certified_and_saved(name, tmp_path, form):
    model = edited(name)
    model.save(tmp_path / "again.toml")
    again = load_model(tmp_path / "again.toml")
    assert again.rates == model.rates and again.spectral.R.entries == model.spectral.R.entries
    assert [*map(str, again.spectral.matrices)] == [*map(str, model.spectral.matrices)]
    report = verify(pickle.loads(pickle.dumps(again)))
    assert report.proved and "derivatives" in report.exchange.hats.hats_among
    assert "F[s](y) * F[t](x)" in checker.check_text(certificate(report))
    assert form(model) == []


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "full"])
@pytest.mark.parametrize("name", NAMES)
def test_documents_compile(name, detail, pdflatex):
    document = derivation(verify(edited(name)), detail)
    assert "Overfull \\hbox" not in pdflatex(document.latex(standalone=True))


def law(model, word):
    return {row[0]: row[3] for row in distribution(word, model=model, method="trace").rows}


def test_the_dissipative_model_against_its_chain():
    rates = {"kappa": 2, "alpha": 1, "beta": F(1, 2), "gamma": F(1, 3), "delta": F(1, 5)}
    bulk = {("10", "01"): 4, ("01", "10"): 4, ("00", "11"): 1, ("11", "00"): 1}
    left, right = {("0", "1"): 1, ("1", "0"): F(1, 3)}, {("1", "0"): F(1, 2), ("0", "1"): F(1, 5)}
    assert law(edited("dissipative", **rates), "00000") == chains.law("00000", bulk, left, right)


def test_three_colours_against_their_chain():
    pairs = [(s, t) for s, t in product("abc", repeat=2) if s != t]
    left, right = (
        {(s, t): densities["abc".index(t)] for s, t in pairs}
        for densities in ((F(1, 2), F(1, 3), F(1, 6)), (F(1, 5), F(1, 5), F(3, 5)))
    )
    bulk = {(s + t, t + s): 1 for s, t in pairs}
    assert law(edited("three-colours"), "abca") == chains.law("abca", bulk, left, right)


def test_the_rates_and_the_hats_come_from_the_derivative():
    model = edited("two-species", q="1/3")
    assert law(model, "21100") == chains.ring("21100", F(1, 3))
    hats = verify(edited("open-asep")).exchange.hats.subject.hat
    assert [str(hats[state]) for state in "01"] == ["-1 + q", "1 - q"]


@pytest.mark.slow
@pytest.mark.parametrize("q", [F(1, 3), F(7, 2), 0])
def test_rates_from_r_have_one_unit_whatever_the_values(q):
    for model in edited("two-species", q=q), edited("two-species", "q (z", f"({q}) (z", q=q):
        assert model.rates[("1", "0"), ("0", "1")] == 1
        assert model.rates.get((("0", "1"), ("1", "0")), 0) == q
    assert re.search(r"No rates were given.*\n.*\n1 0 → 0 1 +1\n", repr(verify(model)))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_values_may_be_put_in_before_or_after(name):
    general = edited(name)
    values = {p: F(n + 2, 2 * n + 7) for n, p in enumerate(general.algebra.symbols)}
    special = edited(name, **values)
    assert special.rates == {move: at(rate, values) for move, rate in general.rates.items()}
    assert special.spectral.point == general.spectral.point and verify(special).proved


def test_rates_that_are_zero_are_not_replaced_by_those_of_r(tmp_path):
    ring = edited("two-species", "[R]", '[rates]\n"1 0 -> 0 1" = "q"\n[R]', q=0)
    chain = edited("open-asep", '"1 0 -> 0 1" = 1', '"1 0 -> 0 1" = "q"', q=0)
    for model in ring, chain:
        model.save(tmp_path / "again.toml")
        assert not model.rates and not load_model(tmp_path / "again.toml").rates


def test_an_r_matrix_of_neither_a_ratio_nor_a_difference_against_its_chain():
    bulk = {("10", "01"): 1, ("12", "21"): F(3, 7), ("20", "02"): F(2, 3)}
    model = edited("defect", alpha="2/3", beta="3/7")
    assert law(model, "211000") == chains.law("211000", bulk)


def test_expressions_take_arguments():
    model = edited("open-asep")
    assert parse("X_0(1/z) + X_1'(x)", model=model) == parse("z + e + 1", model=model)
    assert parse("X_1", model=model) == parse("1 + d", model=model)
    assert prove("<W| (X_0(z) - X_0(1/z)) = (1/z - z) <W|", model=model).proved
    with pytest.raises(InputError, match="denominator vanishes"):
        parse("X_0(0)", model=model)
    assert parse("X_a(u)", model=edited("three-colours")) != parse(
        "X_a(x)", model=edited("three-colours")
    )


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["x", "y", "lambda", "z_1"])
def test_the_parameter_may_have_any_name(variable):
    text = (FOLDER / "two-species.toml").read_text().replace("z", variable)
    assert verify(read_model(text.replace('["q"]', f'["q", "{variable}"]'), "renamed")).proved


def test_a_changed_entry_is_refuted_with_its_condition(form):
    model = edited("two-species", '"1 2 -> 2 1" = "', '"1 2 -> 2 1" = "p ', '["q"]', '["q", "p"]')
    report = verify(model)
    assert report.verdict == "refuted" and [str(p) for p in report.conditions] == ["-1 + p"]
    assert [o.pair for o in report.relations if not o.holds] == [("1", "2"), ("2", "1")]
    assert form(model) == [("bulk", "1", "2"), ("bulk", "2", "1")]
    assert "fails the Yang-Baxter equation" in repr(report)


def test_yang_baxter_alone_can_refute(run, tmp_path):
    # Matrices that are numbers exchange under any symmetric R that conserves probability.
    R = '[R]\n"1 0 -> 0 1" = "z - 1"\n"0 1 -> 1 0" = "z - 1"\n'
    (tmp_path / "m.toml").write_text(f'spectral = "z"\n{R}[matrices]\n0 = "z"\n1 = "2 z"\n')
    done = run("verify", "m.toml", "--format", "json")
    assert done.status == 1 and all(o["holds"] for o in done.json["relations"])
    assert not all(o["holds"] for o in done.json["yang_baxter"])
    text = run("verify", "m.toml").out
    assert text.startswith("refuted: the Yang-Baxter equation") and "relations hold." in text


def test_the_other_convention_gets_a_note():
    report = verify(edited("lax", "(x - y)/(x - y + 1)", "(y - x)/(y - x + 1)"))
    assert report.verdict == "refuted" and "x and y change places" in report.notes[0]


def test_an_r_matrix_with_the_swap_in_it_gets_a_note():
    report = verify(edited("lax", "(x - y)/(x - y + 1)", "1/(x - y + 1)"))
    assert report.verdict == "refuted" and "after each move are swapped" in report.notes[0]


def test_entries_in_one_variable_may_call_it_x():
    assert verify(edited("two-species", "(z - 1)/(z - q)", "(x - 1)/(x - q)")).proved


def test_tensors():
    R = {
        f"{K} {J} -> {J} {K}": f"{rate} (x - y)/(x - q y)"
        for K, J in product(range(4), repeat=2)
        if (rate := naive.rate(K, J, "q"))
    }
    matrices = {K: to_text(X) for K, X in enumerate(Ansatz(3, "q", spectral=True).X)}
    model = Model(preset(q="q"), matrices=matrices, spectral="x", R=R)
    assert verify(model).proved and tuple(model.X.values()) == Ansatz(3, "q").X


def test_the_search_for_hats_knows_monomials_that_vanish_at_the_point():
    # With D E - E D = G (D + E) for a central G, the hats are multiples of G.
    relations = ["D E - E D = G D + G E", "D G = G D", "E G = G E"]
    R = dict.fromkeys(["1 0 -> 0 1", "0 1 -> 1 0"], "z/(z + 1)")
    algebra = presentation(["G", "E", "D"], relations)
    found = find_hats(Model(algebra, matrices={0: "E - z G", 1: "D + z G"}, spectral="z", R=R))
    assert [str(hat) for hat in found.hats.values()] == ["-G", "G"]


def test_an_r_matrix_that_is_no_process():
    R = {"0 0 -> 0 0": 1, "1 1 -> 1 1": 1, "0 1 -> 0 1": "y/x", "1 0 -> 1 0": "x/y"}
    report = verify(Model("quadratic", matrices={0: "z", 1: 1}, spectral="z", R=R))
    assert all(o.holds for o in report.relations) and report.exchange.hats is None
    assert report.proved and "no hats follow" in report.notes[0]
    assert checker.check_text(certificate(report)).startswith("Proved")


def test_rates_that_are_not_those_of_r_are_not_proved():
    model = edited("two-species", "[R]", '[rates]\n"1 0 -> 0 1" = 1\n"1 2 -> 2 1" = 5\n[R]', q=0)
    report = verify(model)
    assert all(o.holds for o in report.relations) and not report.proved


def test_hats_are_searched_for_if_the_derivative_fails_at_an_end():
    model = edited("open-asep", '"1/z + e"', '"1 + z e"', '"z + d"', '"z^2 + z d"')
    report = verify(model)
    assert report.proved and "monomials" in report.exchange.hats.hats_among


def test_another_point():
    model = edited("lax", 'spectral = "z"', 'spectral = "z"\npoint = "1/2"')
    assert verify(model).proved and str(model.X["0"]) == "[[3/2, 0], [0, 1/2]]"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (('spectral = "z"', ""), "need a spectral parameter"),
        (('spectral = "z"', "spectral = 1"), "line 3, in spectral: this must be a name"),
        (('spectral = "z"', 'spectral = "e"'), "e is a spectral parameter"),
        (('"alpha", "beta"]', '"alpha", "beta", "x"]'), "x is a spectral parameter"),
        (('"z + d"', '"y + d"'), "in matrices.1: y is a spectral parameter"),
        (('"q (x - y)', '"q (z - y)'), "in z alone, or in x and y"),
        (('"0 1 -> 1 0" = "q"', '"0 1 -> 1 0" = "z"'), "unknown name 'z'"),
        (('[rates]\n"1 0 -> 0 1" = 1\n"0 1 -> 1 0" = "q"\n', ""), "only up to a factor"),
        (("[R]", '[R]\n"1 -> 0" = 1'), "belongs to two sites"),
        (("[R]", '[R]\n"1 2 -> 2 1" = 1'), "'2' has no matrix"),
        (('spectral = "z"', 'spectral = "z"\npoint = 0'), "in point: a matrix has a pole at z = 0"),
    ],
)
def test_bad_files(changes, cause):
    with pytest.raises(InputError, match=cause):
        edited("open-asep", *changes)


def test_a_spectral_parameter_needs_matrices_and_r():
    with pytest.raises(InputError, match="needs this table"):
        Model("DEA", matrices={0: "E", 1: "z D"}, spectral="z")
    with pytest.raises(InputError, match=r"needs \[matrices\]"):
        Model("DEA", spectral="z", R={})
