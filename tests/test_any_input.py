import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import fuzz_targets
from tests.conftest import DATA, ROOT

PIECES = [
    *"δεADEq0129()[]{}+-*/@^_=,.;&$|<> \n\\²⁻₁𝟙½",
    "X", "X_1", "Xhat", "X̂", "a_{10}", "^{(2)}", "Tr", "<0|", "|0>",
    r"\frac", r"\hat", r"\left", r"\right", r"\\", r"\quad", r"{\bf 1}", r"\text{", r"^{\otimes 2}",
]  # fmt: skip
soup = st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=12)
SPECTRAL_PIECES = ["X_0", "X_1", "a_{10}", "(x)", "(1 + y)", "(2)", "(δ)", "^2", *"()*/'+- zq{}"]
MODELS = [
    path.read_text(encoding="utf-8")
    for path in sorted([*ROOT.glob("tasep_algebra/examples/*"), *DATA.glob("spectral/*")])
]
CERTIFICATES = [
    path.read_text()
    for path in [*sorted(DATA.glob("certificates-1/*")), ROOT / "proofs/exchange.json"]
]
json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 3) | st.sampled_from([*"+-*@^/Aq01", "all", ""]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.just("kind"), inner),
    max_leaves=6,
)


@pytest.mark.slow
@settings(max_examples=800)
@given(soup)
def test_expressions_and_words(text):
    fuzz_targets.expression(text)
    fuzz_targets.word(text)


@pytest.mark.slow
@settings(max_examples=400)
@given(st.lists(st.sampled_from(SPECTRAL_PIECES), max_size=7).map("".join))
def test_expressions_with_arguments(text):
    fuzz_targets.spectral_expression(text)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(MODELS), soup | json_values.map(json.dumps), st.randoms())
def test_model_files(text, insert, random):
    lines = text.split("\n")
    number = random.randrange(len(lines))
    key = lines[number].partition("=")[0]
    lines[number] = random.choice([insert, f"{key}= {insert}", f"{key}= '{insert}'"])
    fuzz_targets.model("\n".join(lines))


@settings(max_examples=400)
@given(st.sampled_from(CERTIFICATES), json_values, st.randoms())
def test_certificates(text, insert, random):
    data = part = json.loads(text)
    while True:
        key = random.choice(list(part) if isinstance(part, dict) else range(len(part)))
        if not (isinstance(part[key], list | dict) and part[key]) or random.random() < 0.25:
            break
        part = part[key]
    part[key] = insert
    fuzz_targets.certificate(json.dumps(data))


@pytest.mark.parametrize("name", ["open-asep", "two-species"])
def test_the_model_target_reaches_the_checker(name):
    (text,) = (
        path.read_text(encoding="utf-8") for path in ROOT.glob(f"tasep_algebra/**/{name}.toml")
    )
    assert "relations hold" in fuzz_targets.model(text)
