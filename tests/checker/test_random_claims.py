"""Whatever the checker accepts is true at 30 values of n, by an independent evaluator."""

import os
from random import Random

import pytest

from tests.checker.documents import is_accepted
from tests.checker.random_claims import Claims
from tests.oracles.claims import Evaluator, NoValue

SEEDS = range(int(os.environ.get("CLAIM_SEEDS", 4)))
CLAIMS_FOR_A_SEED = 400
STEPS = 30_000

FREE = Evaluator({"P": [[2, 71], [13, 5]], "Q": [[17, 3], [29, 101]]}, {"q": 982_451_653})
COMMUTING = Evaluator({"P": [[7, 0], [0, 11]], "Q": [[17, 0], [0, 101]]}, {"q": 982_451_653})


def truth(data):
    """Whether the claim holds, at each of its first 30 values at which it is defined."""
    evaluator, claim = COMMUTING if data["rules"] else FREE, data["claim"]
    found = []
    for n in range(claim["from"], claim["from"] + 30):
        try:
            found.append(evaluator.are_equal(*claim["sides"], {"n": n}))
        except NoValue:
            continue
    return found


def accepted_claims(seed):
    claims = Claims(Random(seed))
    drawn = [claims.certificate() for _ in range(CLAIMS_FOR_A_SEED)]
    return [data for data in drawn if is_accepted(data, STEPS)]


@pytest.mark.parametrize("seed", SEEDS)
def test_what_the_induction_accepts_is_true(only_the_induction, seed):
    accepted = accepted_claims(seed)
    for data in accepted:
        assert all(truth(data)), data["claim"]
    different = [
        data for data in accepted if data["claim"]["sides"][0] != data["claim"]["sides"][1]
    ]
    assert 30 < len(different) < CLAIMS_FOR_A_SEED / 2


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_the_first_values_reject_nothing_that_the_induction_proved(request, seed):
    by_both = accepted_claims(seed)
    request.getfixturevalue("only_the_induction")
    assert by_both == accepted_claims(seed)
