"""What worked in the first release still works, through public names and the command alone."""

import inspect
import json
import pickle
import re
import runpy
import shlex

import pytest

import tasep_algebra
from tasep_algebra import Element, InputError, check, finite_section, to_latex, to_text
from tests.conftest import DATA

RELEASE = DATA / "release-1"
PROGRAM = runpy.run_path(str(RELEASE / "program.py"))
PICKLES = sorted(path.name for path in RELEASE.glob("pickles/*.pickle"))


def stored(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


def unpickled(file):
    """The value in a pickle, the same value built afresh, and what the release said of it."""
    name = file.split(".")[0]
    old = pickle.loads((RELEASE / "pickles" / file).read_bytes())
    return old, PROGRAM["VALUES"][name](), stored("pickles")[name]


def without_new_fields(found, promised):
    if isinstance(found, dict) and isinstance(promised, dict):
        return {k: without_new_fields(v, promised[k]) for k, v in found.items() if k in promised}
    if isinstance(found, list) and isinstance(promised, list) and len(found) == len(promised):
        return list(map(without_new_fields, found, promised))
    return found


def assert_takes_the_same_calls(function, promised):
    """`promised` has [name, kind] for each parameter, and then the repr of its default, if any."""
    parameters = dict(inspect.signature(function).parameters)
    order = list(parameters)
    for position, (name, kind, *default) in enumerate(promised):
        assert name in parameters
        now = parameters.pop(name)
        assert now.kind.name == kind or (kind, now.kind) == (
            "KEYWORD_ONLY",
            now.POSITIONAL_OR_KEYWORD,
        )
        if "POSITIONAL" in kind:
            assert order.index(name) == position, name
        if default:
            assert now.default is not now.empty, name
            assert default[0] in (repr(now.default), "<private>"), name
    for new in parameters.values():
        assert new.default is not new.empty or new.kind.name.startswith("VAR_"), new.name


def test_every_stored_file_is_in_use():
    assert {file.split(".")[0] for file in PICKLES} == set(stored("pickles"))
    assert {path.stem for path in RELEASE.glob("certificates/*")} == set(stored("statements"))
    commands = " ".join(stored("commands"))
    assert [path for path in RELEASE.glob("models/*") if path.name not in commands] == []


@pytest.mark.parametrize("file", PICKLES)
def test_a_pickle_is_the_value_built_afresh(file):
    old, fresh, record = unpickled(file)
    assert old == fresh and fresh == old and hash(old) == hash(fresh)
    assert (to_text(old), to_latex(old)) == (record["text"], record["latex"])
    assert old * fresh == fresh * old == old**2 == fresh**2
    assert old + fresh == 2 * fresh and fresh - old == 0 and old + 1 != fresh
    assert old.to_sympy() == fresh.to_sympy()
    assert pickle.loads(pickle.dumps(old)) == fresh


@pytest.mark.parametrize("file", PICKLES)
def test_a_pickle_still_gives_its_numbers(file):
    old, fresh, record = unpickled(file)
    scalars = [scalar for scalar, _ in old.terms()] if isinstance(old, Element) else [old]
    substituted = [
        str(scalar.subs({symbol.name: 2 for symbol in scalar.to_sympy().free_symbols}))
        for scalar in scalars
        if hasattr(scalar, "subs")
    ]
    assert sorted(substituted) == record["substituted"]
    if record.get("section"):
        # A sum takes its algebra from one operand, so each goes first in turn.
        for element in (old, (old + fresh) / 2, (fresh + old) / 2):
            assert str(finite_section(element, 2).tolist()) == record["section"]
    elif "section" in record:
        with pytest.raises(InputError):
            finite_section(old, 2)


@pytest.mark.parametrize("name", stored("statements"))
def test_a_certificate_proves_the_same_statement(name):
    lines = check(RELEASE / "certificates" / f"{name}.json").splitlines()
    # This one line says what is not claimed, so it leaves the meaning as it was.
    caveat = "Whether any weight is nonzero is not part of this claim."
    assert [line for line in lines if line != caveat] == stored("statements")[name].splitlines()


@pytest.mark.parametrize("name", stored("names"))
def test_a_public_name_takes_the_same_calls(name):
    assert name in tasep_algebra.__all__
    value, promised = getattr(tasep_algebra, name), stored("names")[name]
    if promised is not None:
        assert_takes_the_same_calls(value, promised)


@pytest.mark.parametrize("kind", stored("members"))
def test_a_result_keeps_its_members(kind):
    make, _ = PROGRAM["RESULTS"][kind]
    result = make()
    for member, promised in stored("members")[kind].items():
        assert hasattr(result, member), member
        if promised is not None:
            assert_takes_the_same_calls(getattr(result, member), promised)


@pytest.mark.parametrize("command", stored("options"))
def test_a_command_keeps_its_options(run, command):
    listed = re.findall(r"(?m)^  (--?[a-z-]+)( [A-Z])?", run(command, "--help").out)
    takes_a_value = {option: bool(value) for option, value in listed}
    promised = stored("options")[command]
    assert without_new_fields(takes_a_value, promised) == promised


@pytest.mark.parametrize("name", stored("calls"))
def test_the_program_gives_the_same_value(name):
    assert PROGRAM["CALLS"][name]() == stored("calls")[name]


@pytest.mark.parametrize("command", stored("commands"))
def test_a_command_gives_the_same_json(run, monkeypatch, command):
    monkeypatch.chdir(RELEASE)
    done = run(*shlex.split(command), "--format", "json")
    found = {"status": done.status, "output": done.json if done.out else None}
    promised = stored("commands")[command]
    assert without_new_fields(found, promised) == promised
