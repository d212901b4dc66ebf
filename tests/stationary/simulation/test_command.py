"""The command, its executors, and what it refuses."""

import csv
import io
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tasep_algebra import InputError, Model, simulate
from tasep_algebra.documents.reports.simulation import with_error
from tasep_algebra.stationary.simulation import kernel
from tasep_algebra.support import extras
from tasep_algebra.support.progress import listener

SHORT = ("--time", 200, "--warmup", 20)
TASEP = ("--model", "open-asep", "--set", "q=0,alpha=1,beta=1")
SETTINGS = {"time": 200, "warmup": 20, "seed": 1}


def test_json_and_csv_hold_the_numbers_of_python(run):
    result = simulate("2100", **SETTINGS)
    data = run("simulate", "2100", *SHORT, "--seed", 1, "--format", "json").json
    assert data["sites"][1] == dict(
        zip(("site", "probabilities", "errors"), result.sites[1], strict=True)
    )
    state, current, error = result.currents[2]
    assert data["currents"][2] == {"state": state, "current": current, "error": error}
    assert [data[key] for key in ("time", "warmup", "replicas", "seed")] == [200, 20, 32, 1]
    assert data["notes"] == []
    table = run("simulate", "2100", *SHORT, "--seed", 1, "--format", "csv").out
    rows = [row for row in csv.DictReader(io.StringIO(table)) if row["state"] == "2"]
    assert [float(row["value"]) for row in rows] == [*result.of(2), current]
    assert [float(row["error"]) for row in rows] == [*result.errors_of(2), error]


def test_a_seed_that_was_drawn_is_reported(run):
    first = run("simulate", "110", *SHORT, "--format", "json")
    again = run("simulate", "110", *SHORT, "--format", "json", "--seed", first.json["seed"])
    assert first == again != run("simulate", "110", *SHORT, "--format", "json")
    assert "with the seed" in run("simulate", "110", *SHORT).out
    assert "with the seed" in run("simulate", "110", *SHORT, "--format", "csv").err


@pytest.mark.slow
def test_the_jobs_do_not_change_the_output(run):
    command = "simulate", "0^{20}", *TASEP, *SHORT, "--seed", 2, "--format", "json"
    alone = run(*command)
    assert alone.status == 0 and run(*command, "--jobs", 2) == alone


@pytest.mark.slow
def test_threads_and_a_dask_cluster_give_the_same_result():
    alone = simulate("2100", **SETTINGS)
    with ThreadPoolExecutor(2) as threads:
        assert simulate("2100", **SETTINGS, executor=threads) == alone
    distributed = pytest.importorskip("distributed")
    setup = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(**setup, dashboard_address=None) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert simulate("2100", **SETTINGS, executor=client.get_executor()) == alone


def test_progress_is_reported():
    seen = []
    token = listener.set(lambda label, done, total: seen.append((done, total)))
    try:
        simulate("10", **SETTINGS, replicas=3)
    finally:
        listener.reset(token)
    assert seen == [(0, 3), (1, 3), (2, 3)]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("00", "--model", "open-asep", "--q", 0), 2, "fix alpha, beta with --set"),
        (("10", "--q", "t"), 2, "a number for every rate"),
        (("10", "--q", "10^200"), 2, "between 1e-100 and 1e100"),
        (("10", "--time", 0), 2, "the time must be a number above 0"),
        (("10", "--time", "nan"), 2, "the time must be"),
        (("10", "--time", "long"), 2, "the time must be"),
        (("10", "--warmup", -1), 2, "the warm-up must be a number 0 or more"),
        (("10", "--replicas", 1), 2, "2 or more"),
        (("10", "--bond", 3), 2, "there is no bond 3"),
        (("0^L", *TASEP), 2, "must be a number here"),
        (("0^{100}", *TASEP, "--time", "1e12"), 3, "shorten --time"),
        (("10", "--replicas", 10**9), 3, "fewer --replicas"),
    ],
)
def test_refusals(run, arguments, status, message):
    done = run("simulate", *arguments)
    assert done.status == status and message in done.err


def test_without_numba_it_says_how_to_install(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="install the extra"):
        simulate("10")


def test_a_users_states_stay_text(run, pdflatex):
    Path("m.toml").write_text('[rates]\n"=a b_% -> b_% =a" = 1\n')
    command = "simulate", "=a b_%", "--model", "m.toml", *SHORT
    assert ",'=a," in run(*command, "--format", "csv").out
    assert run(*command, "-o", "out.tex").status == 0
    pdflatex(Path("out.tex").read_text(encoding="utf-8"))


def test_python_shows_the_notes():
    result = simulate("00000", model=Model(rates={"0 0 -> 1 1": 1}), **SETTINGS)
    assert "several closed classes" in repr(result)


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((0.123456, 0.00234), ("0.1235", "0.0023")),
        ((0.5, 0.00996), ("0.500", "0.010")),
        ((-1e-9, 0.01), ("0.000", "0.010")),
        ((1.0, 0.0), ("1", "0")),
    ],
)
def test_a_value_is_shown_to_the_place_of_its_error(numbers, shown):
    assert tuple(map(str, with_error(*numbers))) == shown


@pytest.mark.slow
@pytest.mark.parametrize("has_a_home", [True, False])
def test_the_kernel_works_where_its_folder_cannot_be_written(tmp_path, has_a_home):
    """A file stands where each folder would go, which stops even the superuser."""
    shutil.copy(kernel.__file__, tmp_path / "copied_kernel.py")
    (tmp_path / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_a_home else home.touch()
    program = (
        "import sys, copied_kernel\n"
        "sys.modules['tasep_algebra.stationary.simulation.kernel'] = copied_kernel\n"
        "from tasep_algebra import simulate\n"
        "print(simulate('11', seed=1).of(1))"
    )
    folders = {"HOME": str(home), "XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": ""}
    path = {"PYTHONPATH": str(Path(kernel.__file__).parents[3])}
    command = [sys.executable, "-c", program]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | folders | path, capture_output=True
    )
    assert done.stdout.strip() == b"[1.0, 1.0]", done.stderr
    assert any(tmp_path.rglob("*.nbc")) == has_a_home
