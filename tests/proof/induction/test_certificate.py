"""Changes to the certificates that the engine writes for inductions."""

import json
from contextlib import suppress

import pytest

from tasep_algebra import certificate, checker, prove
from tests.proof.induction.identities import PASSING, Q_BINOMIAL, TASEP
from tests.proof.test_certificates import mutations


@pytest.mark.slow
@pytest.mark.parametrize(("text", "for_all", "setting"), [PASSING, TASEP, Q_BINOMIAL])
def test_the_step_comes_from_the_claim(text, for_all, setting):
    """So a proof fits no other claim, unless that only has one more factor of 1."""
    data = json.loads(certificate(prove(text, for_all=for_all, **setting)))
    others = [{"sides": sides} for sides in mutations(data["claim"]["sides"])]
    assert len(others) > 20
    for other in (*others, {"from": data["claim"]["from"] - 1}):
        with suppress(checker.Rejected):
            accepted = checker.check_text(json.dumps(data | {"claim": data["claim"] | other}))
            assert accepted.replace(" * 1", "") == checker.check_text(json.dumps(data))


def test_no_change_to_a_proof_alters_the_statement_or_crashes():
    data = json.loads(certificate(prove(TASEP[0], for_all="n")))
    statement = checker.check_text(json.dumps(data))
    for key in ("lemmas", "proofs", "variables"):
        for value in mutations(data["claim"][key]):
            with suppress(checker.Rejected):
                changed = data | {"claim": data["claim"] | {key: value}}
                assert checker.check_text(json.dumps(changed)) == statement
