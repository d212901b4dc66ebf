import re
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tasep_algebra import (
    InputError,
    LimitError,
    Model,
    certificate,
    confluence,
    correlation,
    currents,
    distribution,
    find_hats,
    load_model,
    parse,
    presentation,
    preset,
    prove,
    set_limits,
    verify,
    weigh,
    weight,
)
from tasep_algebra.algebra.tensors.element import from_words
from tasep_algebra.api.model import read_model
from tests.conftest import DATA, ROOT
from tests.oracles import chains, paper

OPEN = (ROOT / "tasep_algebra/examples/open-asep.toml").read_text(encoding="utf-8")
RATES = {"q": Fraction(1, 3), "alpha": Fraction(2, 5), "beta": Fraction(3, 2)}
BRAID = (["a", "b"], ["b a b = a b a"])  # has no finite complete set of rules


def table(word, model, **options):
    return {row.word: row.probability for row in distribution(word, model=model, **options)}


@pytest.mark.parametrize(
    ("name", "count"), [("two-species", 9), ("three-species", 16), ("open-asep", 4)]
)
def test_the_examples_are_proved(name, count, form):
    report = verify(name)
    assert report.proved and len(report.relations) == count and form(report.subject) == []


def test_a_wrong_sign_is_refuted_at_exactly_its_pairs():
    report = verify(DATA / "wrong-sign.toml")
    assert ["".join(r.pair) for r in report.relations if not r.holds] == [
        "02",
        "12",
        "20",
        "21",
        "32",
    ]


@pytest.mark.parametrize(
    ("old", "new", "side"), [('"alpha E = 1"', '"E = 1"', "left"), ('= "beta"', "= 2", "right")]
)
def test_a_wrong_boundary_is_refuted(old, new, side, form):
    model = read_model(OPEN.replace(old, new), "test")
    report = verify(model)
    assert report.verdict == "refuted" and {b.place for b in report.boundaries if not b.holds} == {
        side
    }
    assert {failure[0] for failure in form(model)} == {side}
    found = weigh(["10"], model=model)[0]
    assert found.method == "markov" and "no hats" in found.notes[0]


def test_hats_of_the_defect_and_of_the_paper():
    defect = find_hats("defect", 0)
    assert dict(defect.hats) == {"0": -1, "1": 1, "2": 0} and defect.freedom == 0
    assert not find_hats(3, 0)
    three = find_hats(3, 1)
    assert three.freedom == 1 and tuple(three.hats.values()) == paper.HATS
    assert find_hats(4).freedom == 1 and find_hats(3, q="q").verification.proved
    assert dict(find_hats("open-asep", 1).hats) == {"0": -1, "1": 1}


def test_moves_need_not_be_exchanges():
    algebra = presentation(["E", "D"], ["D E = E D"])
    flips = {"0 0 -> 1 1": 4, "1 1 -> 0 0": 1, "0 1 -> 1 0": 1, "1 0 -> 0 1": 1}
    assert verify(Model(algebra, flips, {0: "E", 1: "2 E"}, {0: 0, 1: 0})).proved
    assert not verify(Model(algebra, flips, {0: "E", 1: "3 E"}, {0: 0, 1: 0}))
    # The parity of the number of 1s is conserved, and each 1 has weight 2.
    found = table("000", Model(algebra, flips))
    assert found == {
        "000": Fraction(1, 13),
        **dict.fromkeys(("011", "101", "110"), Fraction(4, 13)),
    }


@pytest.mark.parametrize("length", range(1, 7))
def test_open_weights_agree_with_an_independent_solver(length):
    model, expected = load_model("open-asep", RATES), chains.open_asep(length, **RATES)
    assert table("0" * length, model, method="trace") == expected
    assert table("0" * length, model, method="markov") == expected
    symbolic = table("0" * length, load_model("open-asep"), method="trace")
    assert {word: value.subs(RATES) for word, value in symbolic.items()} == expected


def test_symbolic_chains_are_solved_exactly():
    model = load_model("open-asep")
    assert table("00000", model, method="markov") == table("00000", model, method="trace")
    rates = {
        "1 0 -> 0 1": "1/(1 + a)",
        "0 1 -> 1 0": "1 - a",
        "2 0 -> 0 2": "a^2",
        "1 2 -> 2 1": "1000003 b",
    }
    found = table("11020", Model(presentation([], [], ["a", "b"]), rates))
    numbers = {
        (1, 0): Fraction(3, 4),
        (0, 1): Fraction(2, 3),
        (2, 0): Fraction(1, 9),
        (1, 2): 2000006,
    }
    expected = chains.ring("11020", rate_of=lambda s, t: numbers.get((s, t), 0))
    assert {word: p.subs({"a": Fraction(1, 3), "b": 2}) for word, p in found.items()} == expected


def test_open_normalizations_correlations_and_currents():
    model = load_model("open-asep", {"alpha": 1, "β": "1"})
    assert weigh(["101"], model=model)[0].normalization == parse("14 + 8q + 2q²", model=model)
    totally = load_model("open-asep", {"alpha": 1, "beta": 1, "q": 0})
    assert [weigh(["0" * n], model=totally)[0].normalization for n in range(1, 6)] == [
        2,
        5,
        14,
        42,
        132,
    ]
    assert currents("0000", model=totally)["1"] == Fraction(14, 42)
    expected = sum(
        p for word, p in chains.open_asep(4, **RATES).items() if word[0] + word[2] == "10"
    )
    assert correlation("0000", "1.0", model=load_model("open-asep", RATES)) == expected


def test_particles_may_enter_and_leave_at_both_ends():
    q, alpha, beta, gamma, delta = map(Fraction, ("1/3", "2", "1/2", "1/5", "1/7"))
    model = Model(
        presentation(["E", "D"], [f"D E - {q} E D = D + E"]),
        {"1 0 -> 0 1": 1, "0 1 -> 1 0": q},
        {0: "E", 1: "D"},
        {0: -1, 1: 1},
        left={
            "rates": {"0 -> 1": alpha, "1 -> 0": gamma},
            "relations": [f"{alpha} E - {gamma} D = 1"],
        },
        right={
            "rates": {"1 -> 0": beta, "0 -> 1": delta},
            "relations": [f"{beta} D - {delta} E = 1"],
        },
    )
    assert "open chain" in certificate(verify(model))
    assert table("00000", model, method="trace") == chains.open_asep(
        5, q, alpha, beta, gamma, delta
    )


def test_ring_weights_use_the_trace_only_where_it_is_right():
    three = load_model("three-species")
    found = weigh(["2103", "103", "0321"], model=three)
    assert [(w.weight, w.normalization, w.method) for w in found[::2]] == [(9, 96, "trace")] * 2
    assert found[1].probability == Fraction(2, 9) and "diverges" in found[1].notes[0]
    faster = Model(
        "DEA", {"1 0 -> 0 1": 2, "2 0 -> 0 2": 1, "1 2 -> 2 1": 1}, {0: "E", 1: "D", 2: "A"}
    )
    assert "not stationary" in weigh(["1020"], model=faster)[0].notes[0]
    with pytest.raises(InputError, match="does not apply"):
        weight("1020", model=faster, method="trace")


def test_the_defect_is_weighed_by_its_chain():
    rates = {(1, 0): 1, (2, 0): RATES["alpha"], (1, 2): RATES["beta"]}
    expected = chains.ring("11020", rate_of=lambda s, t: rates.get((s, t), 0))
    found = distribution("11020", model=load_model("defect"))
    assert "Markov graph" in found.notes[0]
    assert {row.word: row.probability.subs(RATES) for row in found} == expected


def test_a_chain_with_several_stationary_states_is_refused():
    voter = Model(rates={"0 1 -> 0 0": 1, "0 1 -> 1 1": 1})
    with pytest.raises(InputError, match="not unique"):
        weight("01", model=voter)


def test_named_states():
    rates = {"up . -> . up": 1}
    model = Model("DEA", rates, {"up": "D", ".": "E"}, {"up": 1, ".": "X_up - X_{up} - 1"})
    assert verify(model).proved and weigh(["up . ."], model=model)[0].probability == Fraction(1, 3)


def test_completion_comes_before_refutation():
    algebra = presentation(["a", "b"], ["a a = a", "a b a = b"])
    assert confluence(algebra).verdict == "completed"
    assert prove("a b = b", algebra).proved and prove("b b = b", algebra).verdict == "refuted"


@pytest.mark.parametrize(("name", "q"), [("quadratic", "q"), ("DEA", "q"), ("standard", 0)])
def test_the_presets_are_confluent(name, q):
    report = confluence(preset(name, q))
    assert report.verdict == "confluent" and report.overlaps


def test_unfinished_completion_proves_but_never_refutes():
    with set_limits(degree=12):
        algebra = presentation(["a", "b", "c"], [*BRAID[1], "c c = 1"])
    assert confluence(algebra).verdict == "undecided"
    assert prove("b a b a = a b a a", algebra).proved
    # This one is true, but needs a rule longer than the bound.
    assert prove("b a^20 b a = a b a a b^19", algebra).verdict == "undecided"
    model = Model(algebra, {"1 0 -> 0 1": 1}, {0: "a", 1: "b"}, {0: 0, 1: 0})
    assert verify(model).verdict == "undecided"
    for undecidable in (
        lambda: find_hats(model, 0),
        lambda: parse("a", algebra) == parse("b", algebra),
    ):
        with pytest.raises(LimitError, match="undecided"):
            undecidable()


sums = st.lists(
    st.tuples(st.sampled_from(["1", "2", "-1"]), st.text("ab", max_size=3)), min_size=1, max_size=3
)


@given(st.lists(sums, min_size=1, max_size=3), st.text("ab", max_size=2), st.text("ab", max_size=2))
def test_a_consequence_of_the_relations_is_never_refuted(relations, left, right):
    texts = [" + ".join(f"({value}) {word}" for value, word in terms) for terms in relations]
    with set_limits(degree=6, rules=12):
        algebra = presentation(["a", "b"], [f"{text} = 0" for text in texts])
    assume(confluence(algebra).verdict != "inconsistent")
    proof = prove(f"{left} ({texts[0]}) {right} a + b {right} ({texts[-1]}) {left} = 0", algebra)
    assert proof.proved or (proof.verdict == "undecided" and not algebra.confluent)
    # The checker replays every rule from the relations, so no rule says more than they do.
    assert "rules" in certificate(prove("a = a", algebra))
    if algebra.confluent:
        for u, v, w in product(["a", "b", "ba", "abb"], repeat=3):
            x, y, z = (from_words(algebra, ((algebra.word(word), 1),)) for word in (u, v, w))
            assert (x * y) * z == x * (y * z)


def test_assumptions_and_collapse_are_reported():
    algebra = presentation(["x", "y"], ["(s - t) y x = x/u"], ["s", "t", "u"])
    assert set(map(str, prove("x/(1 + s) = x/(1 + s)", algebra).nonzero)) == {"s - t", "u", "1 + s"}
    collapsed = presentation(["a", "b"], ["a b = 1", "b a = 2"])
    assert confluence(collapsed).verdict == "inconsistent"
    with pytest.raises(InputError, match="force 1 = 0"):
        prove("a = b", collapsed)
    with pytest.raises(InputError, match=re.escape("force <W|V> = 0")):
        verify(load_model("open-asep", {"alpha": 0}))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[hats]", "[hat]", "line 17, in hat: unknown key; did you mean 'hats'"),
        ("generators", "generater", "line 6, in algebra.generater: unknown key; did you mean"),
        ('1 = "D"', '1 = "F"', "line 15, in matrices.1: unknown name 'F'"),
        ('= "q"', '= "p"', "line 11, in rates.'0 1 -> 1 0': unknown name 'p'"),
        ('= "q"', '= "D"', "not a scalar"),
        ('= "q"', "= -1", "cannot be negative"),
        ('= "q"', "= true", "not an exact number"),
        ('= "q"', "= inf", "not an exact number"),
        ('"0 1 -> 1 0"', '"0 2 -> 2 0"', "the state '2' has no matrix"),
        ('"0 1 -> 1 0"', '"01 -> 10"', "with spaces between the states"),
        ('"0 1 -> 1 0"', '"1  0 -> 0 1"', "given twice"),
        ("1 = 1\n\n[left]", "\n[left]", "the state '1' has no hat"),
        (
            '"beta D = 1"',
            '"beta D"',
            "line 27, in right.relations: the relation 'beta D' needs an equals",
        ),
        ('"beta D = 1"', r'"\beta D = 1"', "single quotes"),
        ('"alpha E = 1"', r'"\alpha E = 1"', "single quotes"),
        ('["E", "D"]', '["E", "q"]', "declared twice"),
        ('["E", "D"]', '["E", "X"]', "reserved"),
        ('name = "open ASEP"', "format = 2", "upgrade"),
        ('name = "open ASEP"', "name = “open”", "curly quotes"),
    ],
)
def test_errors_in_a_file_say_where(old, new, message):
    assert old in OPEN
    with pytest.raises(InputError, match=re.escape(message)):
        read_model(OPEN.replace(old, new), "test.toml")


def test_decimals_in_a_file_are_exact():
    model = read_model(OPEN.replace('= "q"', "= 1e-1"), "test")
    assert model.rates[("0", "1"), ("1", "0")] == Fraction(1, 10)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    text = (DATA / "wrong-sign.toml").read_text(encoding="utf-8").replace("\n", "\r\n")
    (tmp_path / "saved.toml").write_bytes(text.encode(encoding))
    assert tuple(load_model(tmp_path / "saved.toml").X.values()) == paper.X
