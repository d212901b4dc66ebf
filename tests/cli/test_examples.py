"""The examples: listed, printed, copied out, and named in place of a file."""

from fractions import Fraction
from pathlib import Path

import pytest

from tasep_algebra import InputError, examples, load_model, solve, verify, weigh
from tests.conftest import ROOT

FILES = {path.stem: path for path in sorted(ROOT.glob("tasep_algebra/examples/*.toml"))}


def test_the_list_has_one_sentence_on_each(run):
    listed = examples()
    assert list(listed) == sorted(FILES)
    assert all(line[0].isupper() and line.endswith(".") for line in listed.values())
    rows = [tuple(line.split(maxsplit=1)) for line in run("examples").out.splitlines()]
    assert rows == [("name", "description"), *listed.items()]
    found = run("examples", "--format", "json").json
    assert {row["name"]: row["description"] for row in found} == listed


@pytest.mark.parametrize("name", FILES)
def test_a_copy_is_the_file_with_its_comments(run, name):
    text = FILES[name].read_text(encoding="utf-8")
    assert run("examples", name) == (0, text, "")
    assert run("examples", name, "--format", "json").json["text"] == text
    assert run("examples", name, "-o", "mine.toml") == (0, "", "")
    assert examples(name, "again.toml") == text
    assert Path("mine.toml").read_bytes() == Path("again.toml").read_bytes() == text.encode()
    assert load_model("mine.toml").rates == load_model(name).rates != {}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("ribosome -o mine.toml", "there is no example 'ribosome'; did you mean 'ribosomes'?"),
        ("kls.toml", "did you mean 'kls'?"),
        ("zzz", "the choices are abc, defect"),
        ("-o mine.toml", "name the example to copy"),
        ("kls mine.toml", "to copy, give -o FILE"),
        ("kls -o mine.tex", "write it as .toml"),
        ("kls -o mine.toml --format json", "write it as .toml"),
        ("kls -o missing/mine.toml", "no file in a folder that exists"),
    ],
)
def test_bad_input_writes_nothing(run, arguments, message):
    done = run("examples", *arguments.split())
    assert (done.status, done.out) == (2, "") and message in done.err
    assert list(Path().iterdir()) == []


def test_a_copy_needs_a_name(tmp_path):
    with pytest.raises(InputError, match="name the example"):
        examples(path=tmp_path / "mine.toml")


def test_a_file_comes_before_an_example_and_a_folder_does_not(run):
    examples("ssep", "kls")
    Path("abc").mkdir()
    assert load_model("kls").name == "open SSEP"
    assert load_model("abc").name == "ABC model"
    assert 'name = "KLS model"' in run("examples", "kls").out


@pytest.mark.parametrize("name", ["five-rates", "ssep", "two-charges", "kls"])
def test_the_matrices_are_proved(name):
    assert verify(name).proved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values", "word"),
    [
        ("five-rates", {"q": "1/4", "alpha": 2, "beta": 3, "gamma": "1/7", "delta": "1/5"}, "0110"),
        ("ssep", {"a": "4/5", "b": "1/3"}, "0110"),
        ("two-speeds", {"u": "1/3", "alpha": "1/2", "beta": "2/3"}, "2012"),
        ("abc", {"q": "1/3"}, "a b a c b c"),
        ("two-charges", {"q": "3/2", "lambda": 2}, "+ - 0 + 0 -"),
        ("kls", {"d": "1/2", "e": "1/3"}, "110100"),
        ("ribosomes", {}, "1 0^{10} 1 0^{12}"),
    ],
)
def test_the_ansatz_agrees_with_the_markov_chain(name, values, word):
    model = load_model(name, values)
    ansatz = model if model.X else solve(model).model
    (by_trace,) = weigh([word], model=ansatz, method="trace")
    (by_chain,) = weigh([word], model=model, method="markov")
    assert Fraction(0) < by_trace.probability == by_chain.probability
