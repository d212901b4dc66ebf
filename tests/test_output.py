"""Output arrives whole, and the exit status says what happened."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tasep_algebra import (
    Model,
    checker,
)
from tests.conftest import DATA, ROOT

COMMAND = shlex.join([sys.executable, "-m", "tasep_algebra"])
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: subprocess.run(line, shell=True, capture_output=True, text=True)


def exclusion(state, name="model"):
    rates = {f"{state} 0 -> 0 {state}": 1}
    return Model("DEA", rates, {state: "D", 0: "E"}, {state: 1, 0: -1}, name=name)


@linux_only
@pytest.mark.parametrize(
    ("target", "number"),
    [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("/proc/$$/fd/3", 3), ("link", 1)],
)
def test_an_open_descriptor_is_added_to(shell, target, number):
    Path("log").write_text("old\n")
    os.symlink("/dev/stdout", "link")
    line = f"exec {number}>>log; {COMMAND} prove 'DE = D + E' -o {target} --certificate {target}"
    assert shell(f"{line} --format json && echo end >&{number}").returncode == 0
    assert re.fullmatch(r'(?s)old\n\{.*"claim".*"verdict".*end\n', Path("log").read_text())


@linux_only
def test_a_descriptor_keeps_its_position(shell):
    shell(f"(echo before; {COMMAND} reduce DE -o /dev/stdout; echo after) > log")
    assert re.fullmatch(r"before\n.*D \+ E\nafter\n", Path("log").read_text())


@linux_only
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
@pytest.mark.parametrize(
    ("job", "status"), [("weight 1020 --model defect", 0), ("reduce 'D +'", 2), ("matrices 40", 3)]
)
def test_the_status_does_not_depend_on_standard_error(shell, redirection, job, status):
    done = shell(f"{COMMAND} {job} {redirection}")
    assert done.returncode == status and bool(done.stdout) == (status == 0)
    assert "note:" not in done.stdout


@linux_only
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize(
    "job", ["distribution 0123", "prove D=E", "--version", "verify -h", "reduce D -o /dev/stdout"]
)
def test_lost_output_is_an_error(shell, redirection, job):
    done = shell(f"{COMMAND} {job} {redirection}")
    assert done.returncode == 2 and re.fullmatch("error: cannot write .*\n", done.stderr)


@linux_only
def test_a_job_that_prints_nothing_needs_no_streams(shell):
    assert shell(f"{COMMAND} weight 2103 0210 --jobs 2 -o w.csv <&- >&- 2>&-").returncode == 0
    assert "2103,9,96" in Path("w.csv").read_text()


@linux_only
@pytest.mark.parametrize("closing", ["&-", "/dev/full"])
def test_the_checker_alone_reports_lost_output(shell, closing):
    line = shlex.join(
        [sys.executable, "-I", checker.__file__, f"{DATA}/certificates-1/identity.json"]
    )
    endings = (f">{closing}", f"2>{closing}", f"9 2>{closing}")
    assert [shell(f"{line} {ending}").returncode for ending in endings] == [2, 0, 3]


@linux_only
def test_a_file_name_that_is_not_utf_8(run):
    name = os.fsdecode(b"m\xff.toml")
    source = (ROOT / "tasep_algebra/models/examples/two-species.toml").read_text()
    Path(name).write_text(re.sub("(?m)^name.*", "", source))
    for target in ("out.txt", "out.tex"):
        assert run("verify", name, "-o", target).status == 0
        assert "udcff" in Path(target).read_text()
