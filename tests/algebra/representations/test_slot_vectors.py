"""Boundary vectors that differ from slot to slot."""

import json
import pickle
from fractions import Fraction
from itertools import product
from math import comb
from operator import mul

import pytest

from tasep_algebra import (
    InputError,
    Model,
    certificate,
    checker,
    density,
    derivation,
    find_hats,
    load_model,
    presentation,
    prove,
    reduce,
    series,
    to_text,
    verify,
    weigh,
)
from tests.conftest import MODELS
from tests.oracles.chains import chance, law, open_asep
from tests.oracles.lanes import lanes_law, lanes_model

TWO_LANES = MODELS / "two-lanes.toml"
VALUES = {"r": "1/2", "s": "1/3", "u": "2/3", "v": "3/4"}
SYMBOLIC = [("r", "u", 0, 0), ("s", "v", 0, 0)]
TASEPS = [("1/2", "2/3", 0, 0), ("1/3", "3/4", 0, 0)]
ASEPS = [("1/2", "2/3", "1/5", "1/7"), ("2", "3/4", "1/3", "1/9")]
THREE = [("1/2", "2/3", "1/5", 0), ("2", "0.75", 0, "1/9"), ("1", "1/4", 0, 0)]
# The second lane runs from right to left, so its module needs another order of the letters.
OPPOSED = [("1/2", "2/3", 0, 0), (0, 0, "1/3", "3/4")]


def symbolic(**changes):
    return lanes_model(SYMBOLIC, parameters=["r", "s", "u", "v"], **changes)


def swept(model, words):
    found = weigh(words, model=model, method="trace")
    return {word: result.probability for word, result in zip(words, found, strict=True)}


def test_two_lanes_are_proved_and_assume_only_their_rates(form):
    result = verify(TWO_LANES)
    assert result.proved and sorted(map(str, result.nonzero)) == ["r", "s", "u", "v"]
    assert form(load_model(TWO_LANES)) == []


def test_exchanged_relations_are_refuted(form):
    model = symbolic(left=["<W| r (1 @ E) = <W|", "<W| s (E @ 1) = <W|"])
    result = verify(model)
    assert result.verdict == "refuted" and list(map(str, result.conditions)) == ["r - s"]
    assert {o.place for o in result.boundaries if not o.holds} == {"left"}
    assert {failure[0] for failure in form(model)} == {"left"}
    assert not find_hats(model, 1)
    with pytest.raises(InputError, match="no hats"):
        weigh(["ab"], model=model, method="trace")


def test_one_end_alone_refutes_where_the_rules_never_finish():
    right = ["(2/3 D - 1/7 E) @ 1 = 1", "1 @ (3/4 D - 1/8 E) = 1"]
    model = lanes_model(ASEPS, "1/3", right=right)
    assert not model.full_algebra.confluent and verify(model).verdict == "refuted"
    assert prove("<W| (1 @ (2 E - D/3)) = <W|", model=model).proved
    assert prove("<W| ((2 E - D/3) @ 1) = <W|", model=model).verdict == "refuted"


def test_no_assumption_joins_the_bra_of_one_slot_to_the_ket_of_another():
    model = lanes_model([("a", "b", "g", "d"), ("r", "s", "u", "v")], parameters=[*"abgdrsuv"])
    result = verify(model)
    assert result.proved and any(len(x.parameters) > 1 for x in result.nonzero)
    assert all({*x.parameters} <= {*"abgd"} or {*x.parameters} <= {*"rsuv"} for x in result.nonzero)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ends", "q"), [(TASEPS, 0), (ASEPS, "1/3"), (ASEPS, 1), (THREE, "0.5"), (OPPOSED, "2")]
)
@pytest.mark.parametrize("length", [1, 2, 3])
def test_weights_agree_with_the_markov_chains(ends, q, length):
    model, expected = lanes_model(ends, q), lanes_law(ends, q, length)
    assert verify(model).proved
    words = list(expected)[:: 1 + len(expected) // 30]
    assert swept(model, words) == {word: expected[word] for word in words}


@pytest.mark.parametrize(("ends", "q"), [(TASEPS, 0), (ASEPS, "1/3"), (OPPOSED, "2")])
def test_a_long_profile_is_the_product_of_those_of_the_lanes(ends, q):
    names = ("alpha", "beta", "gamma", "delta")
    first, second = (
        density("0^{14}", model=load_model(MODELS / "five-rates.toml", values))
        for values in ({"q": q, **dict(zip(names, rates, strict=True))} for rates in ends)
    )
    found = density("0^{14}", model=lanes_model(ends, q), method="trace")
    assert found.of("b") == list(map(mul, first.of(0), second.of(1)))
    assert found.of("c") == list(map(mul, first.of(1), second.of(1)))


@pytest.mark.slow
def test_a_profile_on_a_hundred_sites():
    def Z(length, alpha, beta):
        """Derrida, Evans, Hakim and Pasquier (1993), equation 39."""
        return sum(
            Fraction(p, 2 * length - p)
            * comb(2 * length - p, length)
            * sum(alpha**-k * beta ** (k - p) for k in range(p + 1))
            for p in range(1, length + 1)
        )

    r, s, u, v = map(Fraction, VALUES.values())
    first, second = Z(99, r, u) / Z(100, r, u), Z(99, s, v) / Z(100, s, v)  # the currents
    profile = density("0^{100}", model=load_model(TWO_LANES, VALUES), digits=15)
    assert float(profile.of("0")[0]) == pytest.approx(float(first / r * second / s), rel=1e-13)
    assert float(profile.of("c")[99]) == pytest.approx(float(first / u * second / v), rel=1e-13)


def test_relations_of_every_slot_mix_with_those_of_one():
    ends = [("1/2", "2/3", 0, 0), ("1/2", "3/4", 0, 0)]
    model, expected = lanes_model(ends, left=["<W| E = 2 <W|"]), lanes_law(ends, 0, 2)
    assert swept(model, list(expected)) == expected
    assert verify(lanes_model(TASEPS, left=["<W| E = 2 <W|"])).verdict == "refuted"


def test_a_slot_without_a_relation_leaves_its_brackets_free():
    model = symbolic(left=["r E @ 1 = 1"])
    assert verify(model).verdict == "refuted"
    assert to_text(reduce("<W| r E @ E |V>", model=model)) == "⟨W_2| E |V_2⟩"
    free = symbolic(left=[])
    assert reduce("<W| E @ 1 - 1 @ E |V>", model=free) != 0


def test_an_idle_slot_needs_no_relation():
    model = Model(
        presentation(["E", "D"], ["D E = D + E"]),
        {"1 0 -> 0 1": 1},
        {0: "1 @ E @ 1", 1: "1 @ D @ 1"},
        left={"rates": {"0 -> 1": "1/2"}, "relations": ["<W| (1 @ E @ 1) = 2 <W|"]},
        right={"rates": {"1 -> 0": "1/3"}, "relations": ["(1 @ D @ 1) |V> = 3 |V>"]},
    )
    expected = open_asep(3, 0, Fraction(1, 2), Fraction(1, 3))
    assert swept(model, list(expected)) == expected


def test_a_lane_with_trapped_particles():
    """The first slot has second-class particles that cannot leave, and so units of its own."""
    first, second = {"0": "E", "1": "A", "2": "D"}, {"0": "E", "1": "D"}
    names = dict(zip(product(first, second), "0abcde", strict=True))
    bulk, left, right = {}, {}, {}
    for (s, x), (t, y) in product(names, repeat=2):
        if s > t:
            bulk[names[s, x] + names[t, y], names[t, x] + names[s, y]] = 1
        if x > y:
            bulk[names[s, x] + names[t, y], names[s, y] + names[t, x]] = 1
    for x in second:
        left[names["0", x], names["2", x]] = Fraction(1, 2)
        right[names["2", x], names["0", x]] = Fraction(1, 3)
    for s in first:
        left[names[s, "0"], names[s, "1"]] = 2
        right[names[s, "1"], names[s, "0"]] = Fraction(1, 5)

    def table(moves):
        return {f"{' '.join(old)} -> {' '.join(new)}": rate for (old, new), rate in moves.items()}

    model = Model(
        presentation(["E", "A", "D"], ["D E = D + E", "D A = A", "A E = A"]),
        table(bulk),
        {name: f"{first[s]} @ {second[x]}" for (s, x), name in names.items()},
        left={"rates": table(left), "relations": ["E @ 1 = 2", "1 @ E = 1/2"]},
        right={"rates": table(right), "relations": ["D @ 1 = 3", "1 @ D = 5"]},
    )
    expected = law("b00", bulk, left, right)
    assert swept(model, list(expected)) == expected
    assert density("b00", model=model, method="trace").of("c")[1] == chance(expected, ".c")


def test_a_relation_of_several_slots_may_follow_from_others_or_reduce_to_one():
    model = symbolic(left=["<W| r s (E @ E) = <W|", "<W| r (E @ 1) = <W|", "r E @ 1 = 1 @ s E"])
    assert model.boundaries.slots == 2 and verify(model).proved
    assert not verify(symbolic(left=["<W| r r (E @ E) = <W|", "<W| r (E @ 1) = <W|"]))


@pytest.mark.parametrize(
    ("left", "slot"),
    [
        (["E @ 1 = 2", "1 @ E = 3", "1 @ E = 4"], 2),
        (["E = 2", "1 @ E = 3"], 2),
        (["E @ 1 = 2", "1 @ E = 3", "E @ E = 5"], 1),
        (["<W| 0 (E @ 1) = <W|"], 1),
        (["1 @ E = 3", "1 @ D = 1"], 2),  # only through D E = D + E
    ],
)
def test_relations_that_force_the_vector_to_zero_prove_nothing(left, slot):
    message = rf"even <W\| = 0 in slot {slot}"
    with pytest.raises(InputError, match=message):
        verify(lanes_model(TASEPS, left=left))
    with pytest.raises(InputError, match=message):
        prove("<W| X_0 = 7 <W|", model=lanes_model(TASEPS, left=left))


def test_a_zero_rate_is_refused_only_where_it_forces_a_vector_to_zero():
    with pytest.raises(InputError, match="every weight would be zero"):
        verify(load_model(TWO_LANES, {"s": 0}))
    result = weigh(["bb"], model=load_model(TWO_LANES, {**VALUES, "s": 0}))[0]
    assert (result.method, result.probability) == ("markov", 0)


@pytest.mark.parametrize(
    ("left", "message"),
    [
        (["<W| (E @ 1 @ 1) = <W|"], "has 3 slots, but the matrices have 2"),
        (["<W| (E @ 1) = <W| E"], "same number of slots"),
        (["<W| E @ 1 = <W|"], "put that in parentheses"),
        (["(E @ 1) |V> = |V>"], "must start with"),
    ],
)
def test_malformed_relations_are_refused(left, message):
    with pytest.raises(InputError, match=f"(?s)in left.relations: .*{message}"):
        lanes_model(TASEPS, left=left)


@pytest.mark.parametrize("text", ["<W| E", "<W|E|V>", "(D @ 1 @ 1) |V>", "<W|D @ 1 @ 1|V>"])
def test_the_vectors_act_only_on_their_number_of_slots(text):
    with pytest.raises(InputError, match=r"act on tensors of 2 slots, and this has [13]"):
        reduce(text, model=load_model(TWO_LANES))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "options", "verdict"),
    [
        ("r s <W| X_0 = <W|", {}, "proved"),
        ("r r <W| X_0 = <W|", {}, "refuted"),
        ("u (D @ E) |V> = (1 @ E) |V>", {}, "proved"),
        ("u (E @ D) |V> = (E @ 1) |V>", {}, "refuted"),
        ("r s <W| X_0 = <W| @ <W|", {}, "proved"),
        ("<W| (E^n @ E) = r^(-n) s^(-1) <W|", {"for_all": "n"}, "proved"),
        ("<W| (E^n @ E) = s^(-n) r^(-1) <W|", {"for_all": "n"}, "refuted"),
        ("<W| X_a^n |V> = (u s)^(-n)", {"for_all": "n"}, "proved"),
        ("<W| X_a^n |V> = (v r)^(-n)", {"for_all": "n"}, "refuted"),
    ],
)
def test_identities(claim, options, verdict):
    proof = prove(claim, model=load_model(TWO_LANES), **options)
    assert proof.verdict == verdict and verdict in derivation(proof).text()
    if proof.proved:
        text = certificate(proof)
        assert json.loads(text)["version"] == 5 and "<W_2|" in checker.check_text(text)


def test_the_same_vector_in_every_slot_acts_on_a_tensor_too():
    model = load_model(MODELS / "equal-lanes.toml")
    assert prove("r r <W| X_0 = <W|", model=model) and prove("r <W| E = <W|", model=model)
    assert prove("r <W| X_0 = <W|", model=model).verdict == "refuted"


def test_hats_are_found():
    assert dict(find_hats(symbolic(hats=False)).hats) == dict(load_model(TWO_LANES).hat)


def test_the_series_takes_each_slot_with_its_own_vectors():
    model = load_model(TWO_LANES, VALUES)
    found = series(model)
    assert found.proved and "like slot" not in derivation(found).text()
    empty = [lanes_law(TASEPS, 0, length)["0" * length] for length in (1, 2, 3)]
    assert found.terms(4)[1:] == [6**length / p for length, p in enumerate(empty, 1)]


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["full", "brief", "compact"])
def test_derivations_name_the_vectors(detail, pdflatex):
    model = load_model(TWO_LANES)
    for result in (verify(model), weigh(["ab"], model=model)[0]):
        document = derivation(result, detail)
        assert "⟨W| = ⟨W_1| ⊗ ⟨W_2|" in document.text()
        assert r"\langle W_{2}|" in document.latex()
    assert "Overfull" not in pdflatex(derivation(verify(model), detail).latex(standalone=True))


def test_a_model_survives_saving_and_pickling(tmp_path):
    left = ["<W| E = 2 <W|"]
    ends = [("1/2", "2/3", 0, "1/7"), ("1/2", "3/4", 0, 0), ("1/2", "1", 0, 0)]
    model = lanes_model(ends, "1/3", left=left)
    model.save(tmp_path / "saved.toml")
    for copy in (load_model(tmp_path / "saved.toml"), pickle.loads(pickle.dumps(model))):
        assert copy.full_algebra == model.full_algebra and verify(copy).proved


def test_the_certificate_states_the_vectors():
    statement = checker.check_text(certificate(verify(TWO_LANES)))
    assert "and the vectors <W| = <W_1| @ <W_2|, |V> = |V_1> @ |V_2>" in statement
    assert "every slot" not in statement


def exchanged(data, first, second):
    text = json.dumps(data).replace(first, "#").replace(second, first).replace("#", second)
    data.update(json.loads(text))


def with_a_third_slot(data):
    data["generators"] += ["<W_3|", "|V_3>"]
    data["claim"]["slots"] = 3


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (lambda data: exchanged(data, "<W_1|", "<W_2|"), r"\(left\) does not hold"),
        (lambda data: exchanged(data, "|V_1>", "|V_2>"), r"\(right\) does not hold"),
        (lambda data: exchanged(data, "<W_2|", "<W|"), "the generators lack <W_2"),
        (lambda data: exchanged(data, "<W_2|", "<W_02|"), "bad name"),
        (lambda data: data["claim"].pop("slots"), "the generators lack <W"),
        (lambda data: data["claim"].update(slots=3), "the generators lack <W_3"),
        (lambda data: data["claim"].update(slots=1), "bad number of slots"),
        (lambda data: data["claim"].update(slots=2.0), "bad number of slots"),
        (lambda data: data["claim"].update(slots=10**17), "bad number of slots"),
        (lambda data: data["claim"].update(kind="relations"), "expected keys"),
        (lambda data: data["rules"].pop(), r"\(right\) does not hold"),
        (lambda data: data.update(version=4), "the version does not fit"),
        (with_a_third_slot, "the vectors and the matrices differ in slots"),
    ],
)
def test_forged_certificates_are_rejected(forge, reason):
    data = json.loads(certificate(verify(TWO_LANES)))
    forge(data)
    with pytest.raises(checker.Rejected, match=reason):
        checker.check_text(json.dumps(data))


def test_a_released_version_has_no_vectors_of_single_slots():
    data = json.loads(certificate(prove("r s <W| X_0 = <W|", model=load_model(TWO_LANES))))
    with pytest.raises(checker.Rejected, match="the version does not fit"):
        checker.check_text(json.dumps(data | {"version": 1}))
