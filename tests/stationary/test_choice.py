"""The order in which the offers of the routes are tried."""

from itertools import permutations

from tasep_algebra.stationary.choice import Offer, Priority, ranked


def test_offers_go_by_cost_and_then_by_what_they_state():
    expected = [
        Offer(1, None),
        Offer(1e40, None, priority=Priority.FIRST_AMONG_EQUALS),
        Offer(1e40, None),
        Offer(0, None, drawback="its weights have no scale"),
        Offer(0, None, priority=Priority.LAST_RESORT),
    ]
    for offers in permutations(expected):
        assert [offer for _, offer in ranked((None, offer) for offer in offers)] == expected
