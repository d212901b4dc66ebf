import pytest

from tasep_algebra import checker


@pytest.fixture
def only_the_induction(monkeypatch):
    """Switches the second line of defence off, so that it cannot hide a fault of the first."""
    monkeypatch.setattr(checker, "check_first_values", lambda *_: None)


@pytest.fixture
def only_the_first_values(monkeypatch):
    """Makes the checker believe every induction, so that only its second line is left."""
    monkeypatch.setattr(checker, "check_lemma", lambda *_: None)
