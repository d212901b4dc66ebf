"""A profile that cannot be drawn says what to do instead."""

import pytest

from tests.conftest import MODELS


@pytest.mark.parametrize(
    ("values", "advice"),
    [("alpha=1,beta=1,a=1,d=1", "add --simulate"), ("alpha=1,a=1,d=1", "fix beta with --set")],
)
def test_a_profile_out_of_reach(values, advice, run):
    model = "--model", MODELS / "langmuir.toml", "--set", values
    done = run("draw", "density", "0^{40}", *model, "--limit", "steps=2e6", "-o", "profile.png")
    assert done.status == 3 and advice in done.err
