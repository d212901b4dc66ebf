"""[quantities]: reading, refusing and writing, and its rows in formulas, phases and each format."""

import pickle
from fractions import Fraction

import pytest
import sympy

from tasep_algebra import InputError, Model, currents, load_model, phases, solve
from tests.conftest import MODELS
from tests.oracles import chains, flows
from tests.stationary.test_currents import model_of

# A TASEP at the rate 2, whose particles may change an inner state as they hop. Its ends keep the
# density at 1/4, so the current of the particles is 2 · 1/4 · 3/4 at every length.
INNER_STATE = """
[rates]
"a 0 -> 0 a" = 1
"a 0 -> 0 b" = 1
"b 0 -> 0 a" = 1
"b 0 -> 0 b" = 1
[left]
rates = { "0 -> a" = "1/4", "0 -> b" = "1/4" }
[right]
rates = { "a -> 0" = "3/2", "b -> 0" = "3/2" }
[quantities]
"""
NAMED = 'all = { a = 1, b = 1, 0 = 0 }\n"=half $" = { a = "1/2", b = 0.5 }\n'
EXPECTED = {"0": Fraction(-3, 8), "all": Fraction(3, 8), "=half $": Fraction(3, 16)}


@pytest.fixture
def path(tmp_path):
    (tmp_path / "model.toml").write_text(INNER_STATE + NAMED)
    return tmp_path / "model.toml"


def assert_has_the_currents(model):
    found = currents("000", model=model)
    assert list(found) == ["0", "a", "b", "all", "=half $"]
    assert {name: found[name] for name in EXPECTED} == EXPECTED


def test_they_are_kept_by_saving_pickling_and_solving(run, path):
    model = load_model(path)
    model.save("saved.toml")
    assert run("solve", path, "-o", "solved.toml").status == 0
    copies = [
        load_model("saved.toml"),
        load_model("solved.toml"),
        pickle.loads(pickle.dumps(model)),
    ]
    for copy in (model, *copies, solve(model, "matrices").model):
        assert_has_the_currents(copy)


def test_they_are_kept_on_a_ring_whatever_solve_finds():
    for rates in ({"1 0 -> 0 1": 1, "2 0 -> 0 2": 1, "1 2 -> 2 1": 1}, {"1 0 0 -> 0 1 0": 1}):
        model = solve(Model(rates=rates, quantities={"ones": {1: 3}})).model
        found = currents("10000", model=model)
        assert found["ones"] == 3 * found["1"] == Fraction(3, 5)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (
            "x = { a = 1 }",
            "does not conserve this quantity: the move 'a 0 -> 0 b' changes it by -1",
        ),
        ("x = { a = 1, bb = 1 }", "no state 'bb'"),
        ("a = { a = 1, b = 1 }", "a state has this name"),
        ('"" = { a = 1, b = 1 }', "printable text"),
        ('"x\\u001b" = { a = 1, b = 1 }', "printable text"),
        ("x = {}", "counts nothing"),
        ("x = { a = 0 }", "counts nothing"),
        ('x = "a + b"', "a weight for each state"),
        ("x = { a = [1], b = 1 }", "one number"),
        ('x = { a = "r", b = "r" }', "no parameter"),
        ("x = { a = true, b = 1 }", "quantities.x.a"),
    ],
)
def test_a_bad_entry_is_refused_with_its_line(run, path, entry, cause):
    path.write_text(text := f'parameters = ["r"]{INNER_STATE}{entry}')
    done = run("current", "00", "--model", path)
    assert done.status == 2 and cause in done.err
    assert entry[0] == '"' or f"line {len(text.splitlines())}, in quantities" in done.err


def test_bad_quantities_in_python():
    for quantities, cause in (([1], "must be a table"), ({"x": {1: 1, "1": 2}}, "given twice")):
        with pytest.raises(InputError, match=cause):
            Model(rates={"1 0 -> 0 1": 1}, quantities=quantities)


def test_a_move_at_one_site_alone_can_break_a_conservation():
    tables = {"rates": {"1 0 -> 0 1": 1}, "quantities": {"x": {1: 1}}}
    with pytest.raises(InputError, match="'1 -> 0' changes it by -1"):
        Model(**tables, site={2: {"1 -> 0": 1}})
    assert currents("100", model=Model(**tables, site={2: {"1 -> 0": 0}}))["x"] == Fraction(1, 3)


def test_each_format_has_the_rows(run, path):
    command = "current", "000", "--model", path, "--format"
    assert run(*command, "json").json[3] == {"state": "all", "current": "3/8"}
    assert run(*command, "csv").out.splitlines()[-1] == "'=half $,3/16"
    assert r"\text{=half \$} & \frac{3}{16}" in run(*command, "latex").out
    simulated = run("simulate", *command[1:], "json", "--time", 2000, "--warmup", 50, "--seed", 1)
    row = simulated.json["currents"][-1]
    assert row["state"] == "=half $" and abs(row["current"] - 3 / 16) < 5 * row["error"] < 0.01


@pytest.mark.slow
def test_formulas_are_proved_for_what_the_bulk_conserves(path):
    found = currents("0^L", model=load_model(path))
    assert {name: found[name].formula for name in EXPECTED} == EXPECTED
    assert [name for name, formula in found.items() if formula.proved] == list(EXPECTED)
    assert any("leave out moves" in note for note in found["a"].notes)


def test_formulas_for_the_lanes_leave_out_the_states_whose_bonds_differ():
    model = load_model(MODELS / "two-lanes.toml", {"r": 1, "u": 1, "s": "1/3", "v": "2/3"})
    found, L = currents("0^L", model=model), sympy.Symbol("L")
    assert (
        list(found) == ["a + c", "b + c"] and "0, a, b, c are left out" in found["a + c"].notes[-1]
    )
    assert sympy.simplify(found["a + c"].formula - (L + 2) / (4 * L + 2)) == 0
    assert found["b + c"].formula == Fraction(2, 9)


def test_a_formula_for_the_mass_on_a_ring():
    """Two particles have L (L + 1)/2 equally likely words, and L of them occupy site 1."""
    model = Model(rates={"1 0 -> 0 1": 1, "1 1 -> 0 2": 1, "2 0 -> 1 1": 1})
    assert currents("2 0^{L-1}", model=model)["mass"].formula == 2 / (sympy.Symbol("L") + 1)


def test_the_hats_give_no_phase_the_current_of_a_state_that_is_not_conserved(path):
    """The hat of `a` would give 3/16, but the moves that keep its number carry only 3/32."""
    found = phases(load_model(path))
    assert found.proved and found[0].current == EXPECTED
    assert any("no current is given for a, b" in note for note in found.notes)


def test_finite_matrices_give_a_phase_every_row():
    """Sites are independent, so a short chain has the currents of a long one."""
    bulk = {("10", "01"): 1, ("01", "10"): 1, ("11", "02"): 1, ("20", "11"): 1}
    bulk |= {("11", "20"): 1, ("02", "11"): 1, ("21", "12"): 1, ("12", "21"): 1}
    end = {("0", "1"): 1, ("1", "0"): 2, ("1", "2"): 1, ("2", "1"): 2}
    inner = {(s + "0", "0" + t): 1 for s in "ab" for t in "ab"}
    ends = [{("0", s): Fraction(1, 4) for s in "ab"}, {(s, "0"): Fraction(3, 2) for s in "ab"}]
    for moves in ([bulk, end, end], [inner, *ends]):
        model, law = solve(model_of(*moves), "matrices").model, chains.law("000", *moves)
        found = phases(model)
        assert found.proved and list(found[0].current) == list(currents("000", model=model))
        for name, value in found[0].current.items():
            assert (
                value == flows.current_of(flows.weights_named(name, model.states), law, *moves)[1]
            )


def test_a_named_sum_in_the_phases_of_the_open_tasep():
    ends = {"left": {"rates": {"0 -> 1": "1/3"}}, "right": {"rates": {"1 -> 0": 1}}}
    model = Model(rates={"1 0 -> 0 1": 1}, quantities={"spin": {1: 1, 0: -1}}, **ends)
    assert phases(model)[0].current["spin"] == 2 * Fraction(2, 9)
