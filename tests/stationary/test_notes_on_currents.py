"""A current says which bond it is for, and which moves it leaves out."""

import warnings

import pytest

from tasep_algebra import Model, currents

LANGMUIR = {"1 0 -> 0 1": 1, "0 -> 1": 1, "1 -> 0": 2}
ENDS = {"left": {"rates": {"0 -> 1": 1}}, "right": {"rates": {"1 -> 0": 1}}}


@pytest.mark.parametrize(
    ("model", "bond"),
    [
        (Model(rates=LANGMUIR, **ENDS), 0),
        (Model(rates=LANGMUIR, site={1: {"1 0 -> 0 1": 3}}), 1),
    ],
)
def test_a_cumulant_names_its_default_bond_where_bonds_differ(run, model, bond):
    model.save("model.toml")
    command = ("current", "000", "--model", "model.toml", "--cumulant", 2, "--format", "json")
    default, named, other = (run(*command, *x) for x in ((), ("--bond", bond), ("--bond", 2)))
    assert default.json == named.json != other.json
    assert f"those of bond {bond}" in default.err and "those of bond" not in named.err


@pytest.mark.parametrize("model", [Model(rates=LANGMUIR), Model(rates={"1 0 -> 0 1": 1}, **ENDS)])
def test_no_bond_is_named_where_all_agree(run, model):
    model.save("model.toml")
    command = ("current", "000", "--model", "model.toml", "--cumulant", 2)
    assert run(*command).err == "" and run(*command).out == run(*command, "--bond", 2).out


def test_python_warns_of_a_row_that_leaves_out_a_move():
    model = Model(rates={"1 0 -> 0 1": 1, "1 1 -> 0 2": 1, "2 0 -> 1 1": 1})
    with pytest.warns(UserWarning, match="leave out moves") as caught:
        currents("200", model=model)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        currents("100", model=Model(rates={"1 0 -> 0 1": 1}))
