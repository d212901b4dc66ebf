"""Deeply nested input works, and leaves the interpreter's recursion limit as it was."""

import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from tasep_algebra import InputError, certificate, derivation, parse, prove, reduce, set_limits
from tasep_algebra.cli.main import main
from tasep_algebra.support.limits import computation


def negated(levels):
    return "(-" * levels + "D" + ")" * levels


def horner(levels):
    return "(0 + 1*" * levels + "D" + ")" * levels


def raised(levels):
    return "1^{" * levels + "1" + "}" * levels + " D"


@pytest.fixture(autouse=True)
def the_recursion_limit_is_put_back():
    before = sys.getrecursionlimit()
    yield
    assert sys.getrecursionlimit() == before


@pytest.mark.parametrize(
    ("nested", "levels"), [(negated, 200), (horner, 200), (raised, 200), (negated, 1000)]
)
def test_results_can_be_shown_after_the_limit_is_lowered_again(nested, levels):
    text = nested(levels)
    with set_limits(nesting=levels):
        assert parse(text) == parse("D")
        assert reduce(text) == reduce("D")
        proof = prove(f"{text} = D")
    assert repr(proof).startswith("proved")
    assert "proved" in proof._repr_latex_()
    steps = derivation(proof)
    for shown in (repr(steps), steps.latex(standalone=True), steps._repr_latex_()):
        assert "agree" in shown
    assert steps.steps()[-1]["right"] == "D"


def test_a_proof_as_deep_as_the_checker_takes_has_a_certificate():
    assert '"identity"' in certificate(prove(f"{negated(198)} = D"))


@pytest.mark.slow
@pytest.mark.parametrize("form", ["text", "latex", "json"])
def test_the_command_takes_deep_input(form, capsys):
    arguments = ["prove", f"{negated(1000)} = D", "--limit", "nesting=1000", "--steps"]
    assert main([*arguments, "--format", form]) == 0
    assert "proved" in capsys.readouterr().out


def test_an_error_deep_inside_is_reported():
    with pytest.raises(InputError, match="division by zero"):
        reduce(horner(200).replace("D", "D/0"))


@pytest.mark.slow
def test_a_thread_that_finishes_takes_no_room_from_another():
    entered, other_has_left = Event(), Event()

    @computation()
    def outlast():
        reduce(horner(200))
        room = sys.getrecursionlimit()
        entered.set()
        other_has_left.wait()
        return sys.getrecursionlimit() == room

    with ThreadPoolExecutor(4) as pool:
        waiting = pool.submit(outlast)
        try:
            assert entered.wait(60)
            assert set(pool.map(reduce, [horner(200)] * 12)) == {reduce("D")}
        finally:
            other_has_left.set()
        assert waiting.result()
