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
)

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
