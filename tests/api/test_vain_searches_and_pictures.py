"""Assumptions reach the results that prove nothing, and the commands that draw."""

import pytest

from tasep_algebra import Model, find_hats, presentation, to_text, verify


def chain(right_side):
    """An open TASEP whose one rule divides by s - 7."""
    algebra = presentation(["E", "D"], [f"(s - 7) D E = (s - 7) ({right_side})"], ["s"])
    return Model(
        algebra,
        {"1 0 -> 0 1": 1},
        {0: "E", 1: "D"},
        left={"rates": {"0 -> 1": 1}, "relations": ["<W|E = <W|"]},
        right={"rates": {"1 -> 0": 1}, "relations": ["D|V> = |V>"]},
    )


@pytest.mark.parametrize("search", [verify, find_hats])
def test_a_vain_search_for_hats_states_what_its_rules_divide_by(search):
    result = search(chain("D + 2 E"))
    assert not result.proved
    assert [x.kind for x in result.assumptions] == ["nonzero", "generic"]
    assert to_text(result.assumptions[0].polynomial) == "-7 + s"
    assert "7 - s ≠ 0" in str(result) and r"7 - s \neq 0" in result._repr_latex_()
    assert "for generic parameters" in str(result)


def test_the_command_that_draws_prints_an_assumption_as_a_note(run):
    values = "q=1/4,gamma=1/7,delta=1/5"
    done = run("draw", "phases", "five-rates", "--set", values, "-o", "phases.png")
    assert done.status == 0 and "note: this assumes that" in done.err
