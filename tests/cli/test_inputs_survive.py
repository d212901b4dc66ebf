"""No command writes over a file that it reads, whatever name the file goes by."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

MODEL = '[rates]\n"1 0 -> 0 1" = { file = "rates.csv" }\n'
RATES = "2\n0.5\n0.75\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links")


@pytest.fixture
def refuses(run):
    Path("model").mkdir()
    Path("model/m.toml").write_text(MODEL)
    Path("model/rates.csv").write_text(RATES)

    def check(*arguments):
        before = {path: path.read_bytes() for path in Path().rglob("*.*")}
        done = run(*arguments)
        assert done.status == 2 and "would be overwritten" in done.err, done
        assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before

    return check


@pytest.mark.parametrize("command", ["density", "current", "weight", "distribution", "simulate"])
def test_a_table_of_rates(refuses, command):
    for name in (
        "model/rates.csv",
        "./model/../model/rates.csv",
        Path("model/rates.csv").resolve(),
    ):
        refuses(command, "100", "--model", "model/m.toml", "-o", name)


@posix_only
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("victim", ["model/rates.csv", "model/m.toml"])
def test_every_kind_of_output_through_a_link(refuses, link, victim):
    model = ("--model", "model/m.toml")
    for *command, name in [
        ("density", "100", *model, "-o", "out.pdf"),
        ("density", "100", *model, "-o", "out.tex"),
        ("draw", "density", "100", *model, "-o", "out.png"),
        ("draw", "phases", *model, "-o", "out.svg"),
        ("prove", "1 = 1", *model, "--certificate", "out.json"),
        ("solve", "model/m.toml", "-o", "out.toml"),
        ("verify", "model/m.toml", "-o", "out.frm"),
    ]:
        link(victim, name)
        refuses(*command, name)


def test_a_list_of_words_and_a_certificate(refuses, run):
    Path("words.txt").write_text("2103\n")
    refuses("weight", "--file", "words.txt", "-o", "./words.txt")
    assert run("verify", 2, "--certificate", "c.json").status == 0
    refuses("check", "c.json", "-o", "c.json")
    refuses("verify", 2, "--certificate", "new.json", "-o", "model/../new.json")


def test_standard_input(tmp_path):
    (words := tmp_path / "words.txt").write_text("2103\n")
    with words.open() as stream:
        command = [sys.executable, "-m", "tasep_algebra", "weight", "-", "-o", words]
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True)
    assert done.returncode == 2 and "would be overwritten" in done.stderr
    assert words.read_text() == "2103\n"


@posix_only
def test_the_source_that_is_kept_when_a_pdf_fails(refuses, run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    os.symlink("model/rates.csv", "out.tex")
    assert "out-1.tex" in run("density", "100", "--model", "model/m.toml", "-o", "out.pdf").err
    assert Path("model/rates.csv").read_text() == RATES


def test_another_file_of_the_same_name_is_written(refuses, run):
    Path("rates.csv").write_text(RATES)
    assert run("density", "100", "--model", "model/m.toml", "-o", "rates.csv").status == 0
    assert Path("rates.csv").read_text().startswith("site")
