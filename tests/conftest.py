import json
import shutil
import signal
import subprocess
import sysconfig
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from tasep_algebra import form_program
from tasep_algebra.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A background job ignores Ctrl-C, and the commands under test would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
MODELS = DATA / "models"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        return Run(main([str(argument) for argument in arguments]), *capsys.readouterr())

    return call


@pytest.fixture
def form(tmp_path):
    """Runs FORM on an ansatz, a model or a file, and returns the relations that fail."""
    program = shutil.which("form", path=sysconfig.get_path("scripts")) or shutil.which("form")
    if program is None:
        pytest.skip("FORM is not installed")

    def call(subject):
        path = subject if isinstance(subject, Path) else tmp_path / "check.frm"
        if path is not subject:
            path.write_text(form_program(subject))
        done = subprocess.run([program, "-q", path], cwd=tmp_path, capture_output=True, text=True)
        lines = [line.split() for line in done.stdout.splitlines()]
        failures = [tuple(line[1:]) for line in lines if line[:1] == ["FAILS"]]
        assert (["PROVED"] in lines) == (done.returncode == 0) == (not failures), done.stdout
        return failures

    return call


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles LaTeX source, and returns the log."""
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed, so the documents were not compiled")

    def call(source):
        (tmp_path / "test.tex").write_text(source, encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "test.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        log = (tmp_path / "test.log").read_text(errors="replace")
        assert done.returncode == 0, log[-1500:]
        return log

    return call
