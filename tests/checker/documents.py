"""Small certificates, written without the engine."""

import copy
import json

from tasep_algebra import checker
from tests.conftest import DATA


def plus(*terms):
    return ["+", *terms]


def minus(first, second):
    return ["+", first, ["-", second]]


def times(*factors):
    return ["*", *factors]


def power(base, exponent):
    return ["power", base, exponent]


def proof(bases=(), step=(), variables=("m",)):
    return {"variables": list(variables), "bases": list(bases), "step": list(step)}


def hypothesis(before="1", at="m", after="1"):
    return [before, "hypothesis", [at], after]


def rules_from(*relations):
    """The keys of a certificate for relations `word = replacement` that are their own rules."""
    return {
        "relations": [[times(*word, "1"), replacement] for word, replacement in relations],
        "rules": [
            {"word": list(word), "replacement": replacement, "from": [["1", [], number, []]]}
            for number, (word, replacement) in enumerate(relations)
        ],
    }


def document(claim, **keys):
    """A certificate in the free algebra on P and Q, unless the keys say otherwise."""
    head = {"format": checker.FORMAT, "parameters": ["q"], "generators": ["P", "Q"]}
    data = head | {"nonzero": [], "relations": [], "rules": []} | keys | {"claim": claim}
    return {"version": checker.oldest_version(claim, data["generators"])} | data


def induction(left, right, how=None, lemmas=(), start=0, **keys):
    """The claim that left = right for every n. With no proof, the sides must unfold alike."""
    claim = {
        "kind": "induction",
        "for": "n",
        "from": start,
        "variables": ["n", "m", "j", "k"],
        "sides": [left, right],
        "lemmas": list(lemmas),
        "proofs": [how or proof()],
    }
    return document(claim, **keys)


def check(data, steps=checker.MAX_STEPS):
    return checker.check_text(json.dumps(data), steps)


def is_accepted(data, steps=checker.MAX_STEPS):
    try:
        check(data, steps)
    except (checker.Rejected, checker.TooLarge):
        return False
    return True


def stored(name):
    """A certificate of an earlier release, which the checker accepts as it is."""
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))


def changed(data, *path):
    """A copy of a certificate with one change. The path ends in the new value."""
    *keys, last, value = path
    result = place = copy.deepcopy(data)
    for key in keys:
        place = place[key]
    place[last] = value
    return result


def identity(*sides, **keys):
    return document({"kind": "identity", "sides": list(sides)}, **keys)


COMMUTING = rules_from((["Q", "P"], times("P", "Q")))
SWAP = identity(times("Q", "P"), times("P", "Q"), **COMMUTING)
RING = stored("certificates-1/relations")
OPEN_CHAIN = stored("certificates-1/open-chain")
HIERARCHY = stored("certificates-1/hierarchy")
SUMS = stored("release-2/certificates/sums")
FINITE_CHAIN = stored("release-2/certificates/vectors")
EXCHANGE_ON_A_RING = stored("release-2/certificates/finite-exchange")
EXCHANGE_ON_A_CHAIN = stored("release-2/certificates/exchange")
EXCHANGE_HIERARCHY = stored("release-2/certificates/hierarchy-exchange")
# One state and no moves, so that only the vectors of the two slots are of interest.
TWO_SLOTS = document(
    {
        "kind": "open chain",
        "slots": 2,
        "states": ["0"],
        "matrices": [["@", "P", "P"]],
        "hats": ["0"],
        **{place: [] for place in ("rates", "left", "right")},
    },
    generators=["P", "<W_1|", "<W_2|", "|V_1>", "|V_2>"],
)
