"""Every example in the README and in docs/ runs, and prints what the page shows."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import nbclient
import nbformat
import pytest

import tasep_algebra
from tasep_algebra.cli.arguments import COMMANDS
from tasep_algebra.support.limits import DEFAULTS
from tests.conftest import ROOT

PAGES = {"README.md": ROOT / "README.md"} | {
    path.relative_to(ROOT / "docs").as_posix(): path for path in sorted(ROOT.glob("docs/**/*.md"))
}
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def read(name):
    return PAGES[name].read_text(encoding="utf-8")


# The examples of the Python reference are run as those of the docstrings.
WITH_EXAMPLES = [name for name in PAGES if re.search("```(console|pycon)", read(name))]


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in WITH_EXAMPLES if name != "python-reference.md"])
def test_examples(name, run):
    namespace = {}
    for language, body in BLOCK.findall(read(name)):
        if language == "toml":
            # A block adds to the file that its first line names.
            with open(body.split()[1].rstrip(","), "a", encoding="utf-8") as file:
                file.write(body)
        elif language == "console":
            for example in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, expected = example.split("\n", 1)
                done = run(*shlex.split(command)[1:])
                found = done.out + done.err
                assert doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS), (
                    found
                )
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, namespace, name, None, 0)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert not doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed
            namespace = test.globs


@pytest.mark.slow
def test_the_notebook_runs_and_typesets(tmp_path):
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    results = [
        out.data for cell in notebook.cells for out in cell.get("outputs", ()) if "data" in out
    ]
    assert sum("text/latex" in data for data in results) >= 6
    assert any("image/png" in data for data in results)


def test_the_reference_pages_are_complete():
    assert [name for name in tasep_algebra.__all__ if f"`{name}" not in read("python.md")] == []
    for command, (_, _, options) in COMMANDS.items():
        assert all(f"`{word}" in read("commands.md") for word in (command, *options.split()))
    for name, (default, _) in DEFAULTS.items():
        assert f"| `{name}` | {default:,} |" in read("limits.md")


def test_the_python_reference_is_that_of_the_docstrings():
    page = runpy.run_path(str(ROOT / "docs/python_reference.py"))["page"]
    assert read("python-reference.md") == page(), "run python docs/python_reference.py"


def test_links_lead_somewhere():
    for page in (*PAGES.values(), ROOT / "proofs/README.md"):
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            assert Path(page.parent, target).exists(), (page.name, target)
