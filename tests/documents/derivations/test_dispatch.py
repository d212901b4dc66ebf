import subprocess
import sys
from pkgutil import resolve_name

from tasep_algebra.api import derivations
from tests.conftest import ROOT


def test_every_name_in_the_tables_is_where_it_is_defined():
    tables = derivations._REPORTS, derivations._REPORTS_OF_LISTS, derivations._DERIVATIONS
    pairs = [(kind, f"documents.{writer}") for table in tables for kind, writer in table.items()]
    for name in (name for pair in pairs for name in pair):
        found = resolve_name(f"tasep_algebra.{name}")
        assert f"{found.__module__}:{found.__name__}" == f"tasep_algebra.{name}"


def test_the_steps_of_verify_import_no_other_kind_of_result():
    code = (
        "import sys, tasep_algebra.cli.main as m; m.main(['verify', '2', '--steps']); "
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, cwd=ROOT)
    modules = done.stderr.decode().split()
    assert "tasep_algebra.documents.derivations.relations" in modules
    observables = [f"observables.{part}" for part in ("phases", "formulas", "series")]
    others = ("solver", "stationary.simulation", *observables)
    assert [m for m in modules if m.removeprefix("tasep_algebra.").startswith(others)] == []
