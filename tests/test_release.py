"""What worked in a release still works, through public names and the command alone."""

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

RELEASES = [DATA / "release-1", DATA / "release-2", DATA / "release-3"]
PROGRAMS = {release: runpy.run_path(str(release / "program.py")) for release in RELEASES}


def stored(release, name):
    path = release / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def cases(key, listed):
    """Runs a test for each release, and each item that `listed` gives for it."""
    pairs = [(release, item) for release in RELEASES for item in listed(release)]
    return pytest.mark.parametrize(
        ("release", key), pairs, ids=[f"{release.name}-{item}" for release, item in pairs]
    )


def each(key, record):
    return cases(key, lambda release: stored(release, record))


def pickles(release):
    return sorted(path.name for path in release.glob("pickles/*.pickle"))


def unpickled(release, file):
    """The value in a pickle, the same value built afresh, and what the release said of it."""
    name = file.split(".")[0]
    old = pickle.loads((release / "pickles" / file).read_bytes())
    return old, PROGRAMS[release]["VALUES"][name](), stored(release, "pickles")[name]


def without_new_fields(found, promised):
    if isinstance(found, dict) and isinstance(promised, dict):
        if isinstance(promised.get("notes"), list):  # later notes may follow the promised ones
            found = found | {"notes": found["notes"][: len(promised["notes"])]}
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


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_stored_file_is_in_use(release):
    assert {file.split(".")[0] for file in pickles(release)} == set(stored(release, "pickles"))
    assert {path.stem for path in release.glob("certificates/*")} == set(
        stored(release, "statements")
    )
    commands = " ".join(stored(release, "commands"))
    assert [path for path in release.glob("models/*.toml") if path.name not in commands] == []


@cases("file", pickles)
def test_a_pickle_is_the_value_built_afresh(release, file):
    old, fresh, record = unpickled(release, file)
    assert old == fresh and fresh == old and hash(old) == hash(fresh)
    assert (to_text(old), to_latex(old)) == (record["text"], record["latex"])
    assert old * fresh == fresh * old == old**2 == fresh**2
    assert old + fresh == 2 * fresh and fresh - old == 0 and old + 1 != fresh
    assert old.to_sympy() == fresh.to_sympy()
    assert pickle.loads(pickle.dumps(old)) == fresh


@cases("file", pickles)
def test_a_pickle_still_gives_its_numbers(release, file):
    old, fresh, record = unpickled(release, file)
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


@each("name", "statements")
def test_a_certificate_proves_the_same_statement(release, name):
    lines = check(release / "certificates" / f"{name}.json").splitlines()
    # This one line says what is not claimed, so it leaves the meaning as it was.
    caveat = "Whether any weight is nonzero is not part of this claim."
    statement = stored(release, "statements")[name]
    if "for generic values" in statement:  # an induction said "for all values" too, wrongly
        statement = statement.replace("for all values", "for generic values")
    promised = statement.splitlines()
    assert [line for line in lines if line != caveat or caveat in promised] == promised


@each("name", "names")
def test_a_public_name_takes_the_same_calls(release, name):
    assert name in tasep_algebra.__all__
    value, promised = getattr(tasep_algebra, name), stored(release, "names")[name]
    if promised is not None:
        assert_takes_the_same_calls(value, promised)


@each("kind", "members")
def test_a_result_keeps_its_members(release, kind):
    make, _ = PROGRAMS[release]["RESULTS"][kind]
    result = make()
    for member, promised in stored(release, "members")[kind].items():
        assert hasattr(result, member), member
        if promised is not None:
            assert_takes_the_same_calls(getattr(result, member), promised)


@each("command", "options")
def test_a_command_keeps_its_options(release, run, command):
    listed = re.findall(r"(?m)^  (--?[a-z-]+)( [A-Z])?", run(command, "--help").out)
    takes_a_value = {option: bool(value) for option, value in listed}
    promised = stored(release, "options")[command]
    assert without_new_fields(takes_a_value, promised) == promised


@each("name", "calls")
def test_the_program_gives_the_same_value(release, name):
    assert PROGRAMS[release]["CALLS"][name]() == stored(release, "calls")[name]


@each("command", "commands")
def test_a_command_gives_the_same_json(release, run, monkeypatch, command):
    monkeypatch.chdir(release)
    done = run(*shlex.split(command), "--format", "json")
    found = {"status": done.status, "output": done.json if done.out else None}
    promised = stored(release, "commands")[command]
    assert without_new_fields(found, promised) == promised


@each("name", "objects")
def test_another_pickled_value_gives_the_same_answer(release, name):
    old = pickle.loads((release / "objects" / f"{name}.4.pickle").read_bytes())
    assert PROGRAMS[release]["OBJECTS"][name][1](old) == stored(release, "objects")[name]
