"""What the package needs is declared, and a library that is broken gets a plain message."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from tests.conftest import ROOT

LANGMUIR = ["--model", "langmuir", "--set", "alpha=1/5,beta=3/5,a=1/10,d=1/10"]
SPARSE = ["density", "0^{11}", *LANGMUIR, "--digits", "8", "--method", "sparse"]
SIMULATE = ["simulate", "000", *LANGMUIR]
DRAW = ["draw", "density", "000", *LANGMUIR, "-o", "profile.png"]

# The folders and files that only an extra opens.
NUMERIC = ("simulation", "sparse", "extras.py", "generators.py")
EXTRAS = {"pictures": "plot", **dict.fromkeys(NUMERIC, "numeric")}


def names(requirements):
    return {re.match(r"[\w.-]+", text)[0].lower().replace("_", "-") for text in requirements}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (name.name.partition(".")[0] for name in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_library_that_is_imported_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    own = {*sys.stdlib_module_names, "_typeshed", "tasep_algebra"}
    distributions, seen = packages_distributions(), set()
    for path in (ROOT / "tasep_algebra").rglob("*.py"):
        declared = names(project["dependencies"])
        for part in EXTRAS.keys() & path.relative_to(ROOT).parts:
            declared |= names(project["optional-dependencies"][EXTRAS[part]])
        for library in set(imported(path)) - own:
            assert names(distributions.get(library, [library])) & declared, (path, library)
            seen.add(library)
    assert {"flint", "numpy", "matplotlib"} <= seen


def command(arguments, folder, **environment):
    """Modules in the folder come before the installed ones."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    call = [sys.executable, "-m", "tasep_algebra", *arguments]
    return subprocess.run(call, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("library", "error", "arguments"),
    [
        ("Numba", "ImportError", SPARSE),
        ("Numba", "RuntimeError", SIMULATE),
        ("SciPy", "ValueError", SPARSE),
        ("NumPy", "OSError", SIMULATE),
        ("matplotlib", "AttributeError", DRAW),
    ],
)
def test_a_broken_library_is_named(tmp_path, library, error, arguments):
    (tmp_path / f"{library.lower()}.py").write_text(f"raise {error}('built for another version')")
    done = command(arguments, tmp_path)
    expected = f"needs {library}, which is installed but cannot be imported (built for another"
    assert done.returncode == 2 and expected in done.stderr, done.stderr


def test_a_required_library_that_is_missing_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    done = run("density", "000", *LANGMUIR)
    assert done.status == 2 and "networkx cannot be imported" in done.err


@pytest.mark.slow
def test_a_sparse_solve_where_numba_can_keep_no_cache(tmp_path):
    """A file stands where each folder would go, which stops even the superuser."""
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "tasep_algebra", tmp_path / "tasep_algebra", ignore=ignored)
    (tmp_path / "tasep_algebra/stationary/sparse/__pycache__").touch()
    (home := tmp_path / "home").touch()
    done = command(SPARSE, tmp_path, HOME=str(home), XDG_CACHE_HOME=str(home), NUMBA_CACHE_DIR="")
    assert done.returncode == 0 and "0.30267333" in done.stdout, done.stderr
    assert not any(tmp_path.rglob("*.nbc"))
