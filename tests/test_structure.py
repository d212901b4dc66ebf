"""The package's shape: no cycles, and help on every public name."""

import ast
import doctest
import inspect
import pickle
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

import tasep_algebra
from tasep_algebra import (
    A,
    Model,
    TasepAlgebraError,
    derivation,
    finite_section,
    load_model,
    parse,
    presentation,
    prove,
    verify,
    weigh,
)
from tasep_algebra.api import weights as api_weights
from tasep_algebra.cli.arguments import COMMANDS
from tasep_algebra.models.process import Process
from tasep_algebra.models.relations import relations_of
from tasep_algebra.observables.routes import markov
from tasep_algebra.stationary.states import StationaryState
from tests.conftest import DATA, ROOT

PUBLIC = {name: getattr(tasep_algebra, name) for name in tasep_algebra.__all__}
# Users are given the values of these classes, and never call the classes themselves.
RETURNED = [
    name
    for name, value in PUBLIC.items()
    if inspect.isclass(value) and (hasattr(value, "proved") or issubclass(value, str))
]
CALLABLE = [
    name
    for name, value in PUBLIC.items()
    if callable(value)
    and not (inspect.isclass(value) and issubclass(value, Exception))
    and name not in RETURNED
]


@pytest.mark.slow
def test_no_import_makes_a_cycle_wherever_it_stands():
    root = Path(tasep_algebra.__file__).parent
    files = {
        ".".join(p.relative_to(root.parent).with_suffix("").parts): p for p in root.rglob("*.py")
    }
    graph = networkx.DiGraph()
    for module, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                for name in node.names:
                    options = (f"{node.module}.{name.name}", node.module, f"{node.module}.__init__")
                    graph.add_edge(module, next((m for m in options if m in files), node.module))
    assert len(graph) > 100 and next(networkx.simple_cycles(graph), None) is None


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLABLE)
def test_help_explains_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    assert "Raises:" in text and (inspect.isclass(value) or "Returns:" in text)
    arguments = [] if name == "Element" else inspect.signature(value).parameters
    assert [argument for argument in arguments if f"\n    {argument}: " not in text] == []
    example = doctest.DocTestParser().get_doctest(text, dict(PUBLIC), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.slow
@pytest.mark.parametrize("name", RETURNED)
def test_help_on_a_class_of_results_has_an_example_that_runs(name):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, dict(PUBLIC), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_a_sum_has_explicit_matrices_whichever_term_has():
    relations = ["delta epsilon = 1", "delta A = 0", "A epsilon = 0"]
    a = parse("A", presentation(["epsilon", "A", "delta"], relations))
    assert (
        finite_section(a + A, 2).tolist() == finite_section(A + a, 2).tolist() == [[2, 0], [0, 0]]
    )


@pytest.mark.slow
def test_a_model_cannot_be_changed():
    model = load_model("two-species")
    with pytest.raises(TypeError):
        model.hat["2"] = A
    with pytest.raises(AttributeError):
        model.hat = {}
    assert verify(pickle.loads(pickle.dumps(model))).proved
    assert not verify(model.with_hats({0: -1, 1: 1, 2: "A"})) and verify(model)


def test_a_derivation_does_not_take_a_results_word_for_it():
    proved = verify(2).verdict
    for forged in (
        replace(verify(DATA / "wrong-sign.toml"), verdict=proved),
        replace(prove("A A = A"), verdict=proved),
        replace(weigh(["2103"])[0], weight=8),
    ):
        with pytest.raises(TasepAlgebraError, match="the steps lead to"):
            derivation(forged)


def test_the_relation_for_moves_on_three_sites():
    process = Process(("0", "1"), {((1, 1, 0), (1, 0, 1)): 2, ((0,), (1,)): 3})
    relation = next(r for r in relations_of(process) if r.states == ("1", "0", "1"))
    found = {" ".join(f"{s.kind}[{s.label}]" for s in symbols): x for x, symbols in relation.terms}
    assert found == {
        "X[1] X[1] X[0]": 2,
        "X[0] X[0] X[1]": 3,
        "X[1] Xhat[0 1]": -1,
        "Xhat[1 0] X[1]": 1,
    }


def sources():
    root = Path(tasep_algebra.__file__).parent
    return {p.relative_to(root): p.read_text(encoding="utf-8") for p in root.rglob("*.py")}


def test_only_the_command_line_names_a_flag():
    texts = {path: text for path, text in sources().items() if path.parts[0] != "cli"}
    assert [path for path, text in texts.items() if re.search("--[a-z]", text)] == []
    suggested = re.findall(r"""\boption\(["']([a-z]+)""", "".join(texts.values()))
    offered = {word for _, _, options in COMMANDS.values() for word in options.split()}
    assert len(suggested) > 20 and {f"--{name}" for name in suggested} <= {*offered, "--limit"}


_READS_TEXT = {"startswith", "endswith", "find", "index", "count", "split", "partition"}
_READS_TEXT |= {"removeprefix", "removesuffix", "rsplit", "rpartition", "replace"}
_NAMES_A_NOTE = re.compile("note|assum|remark|caveat|caution|warning|reason|outcome")


def readings_of_notes(source):
    """Return the lines that search or cut a note, or that hold a piece of an assumption's words."""

    def is_a_note(node):
        name = getattr(node, "id", None) or getattr(node, "attr", "")
        return bool(_NAMES_A_NOTE.search(name))

    def is_text(node):
        return isinstance(node, ast.Constant) and isinstance(node.value, str)

    def is_wording(node):
        return is_text(node) and bool(re.search("(?i)^this |assum", node.value))

    def reads_a_note(node):
        if isinstance(node, ast.Compare):
            sides = [node.left, *node.comparators]
            is_matched = any(map(is_text, sides)) and any(map(is_a_note, sides))
            return is_matched or any(map(is_wording, sides))
        if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)):
            return False
        if getattr(node.func.value, "id", "") == "re":
            return any(is_a_note(x) or is_wording(x) for x in node.args)
        is_aimed = is_a_note(node.func.value) or any(map(is_wording, node.args))
        return node.func.attr in _READS_TEXT and is_aimed

    return [node.lineno for node in ast.walk(ast.parse(source)) if reads_a_note(node)]


@pytest.mark.slow
def test_no_code_looks_at_the_wording_of_a_note():
    faults = (
        'note.startswith("so")',
        'x.startswith("this assumes")',
        '"closed class" in note',
        'found.reason.split("; ")',
        "re.search(pattern, note)",
    )
    assert all(map(readings_of_notes, faults))
    # The releases stored assumptions as bare sentences, so the reader of their pickles has to.
    readers = {str(path) for path, text in sources().items() if readings_of_notes(text)}
    assert readers == {str(Path("support", "old_pickles.py"))}


def test_every_share_of_a_limit_is_named_in_one_place():
    texts = sources()
    tuning = texts.pop(Path("support", "tuning.py"))
    divided = re.compile(r"""limit\((?:"steps"|"work"|name)\) *//?""")
    assert [path for path, text in texts.items() if divided.search(text)] == []
    used = set(re.findall(r"tuning\.([A-Z_]+)", "".join(texts.values())))
    assert used == set(re.findall("(?m)^([A-Z_]+) = ", tuning))


def test_every_folder_is_small_and_says_where_to_start():
    texts = sources()
    for folder in {path.parent for path in texts} - {Path()}:
        assert sum(path.parent == folder for path in texts) <= 16, folder
        assert re.search("[Ss]tart", texts[folder / "__init__.py"]), folder


def test_the_route_on_the_architecture_page_works(monkeypatch):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    names = vars(markov) | {"StationaryState": StationaryState, "Sites": tuple}
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1], names)
    monkeypatch.setattr(api_weights, "ROUTES", (names["REVERSIBLE"], *api_weights.ROUTES))
    both_ways = Model(rates={"1 0 -> 0 1": 2, "0 1 -> 1 0": 2})
    assert [(w.method, w.probability) for w in weigh(["0110"], model=both_ways)] == [
        ("reversible", Fraction(1, 6))
    ]
    assert weigh(["0110"], model=Model(rates={"1 0 -> 0 1": 2}))[0].method == "markov"
