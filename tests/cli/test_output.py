"""Output arrives whole, and the exit status says what happened."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tasep_algebra import (
    Model,
    checker,
    derivation,
    distribution,
    draw,
    form_program,
    load_model,
    parse,
    presentation,
    prove,
    verify,
    weigh,
)
from tasep_algebra.algebra.notation import printer, spelling
from tasep_algebra.algebra.notation.syntax import Matrix
from tasep_algebra.api.derivations import summary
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


@pytest.mark.slow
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


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
@pytest.mark.parametrize(
    ("job", "status"), [("weight 1020 --model defect", 0), ("reduce 'D +'", 2), ("matrices 40", 3)]
)
def test_the_status_does_not_depend_on_standard_error(shell, redirection, job, status):
    done = shell(f"{COMMAND} {job} {redirection}")
    assert done.returncode == status and bool(done.stdout) == (status == 0)
    assert "note:" not in done.stdout


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize(
    "job", ["distribution 0123", "prove D=E", "--version", "verify -h", "reduce D -o /dev/stdout"]
)
def test_lost_output_is_an_error(shell, redirection, job):
    done = shell(f"{COMMAND} {job} {redirection}")
    assert done.returncode == 2 and re.fullmatch("error: cannot write .*\n", done.stderr)


@pytest.mark.slow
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
    source = (ROOT / "tasep_algebra/examples/two-species.toml").read_text()
    Path(name).write_text(re.sub("(?m)^name.*", "", source))
    for target in ("out.txt", "out.tex"):
        assert run("verify", name, "-o", target).status == 0
        assert "udcff" in Path(target).read_text()


@pytest.mark.slow
@pytest.mark.parametrize("word", ["0^{60}1^{60}", "0^{9000}1^{9000}", "0^{40000} 10"])
def test_a_long_sample_stays_on_the_page(run, pdflatex, word):
    assert run("sample", word, "--seed", 1, "-o", "s.tex").status == 0
    source = Path("s.tex").read_text()
    assert "Overfull" not in pdflatex(source) and max(map(len, source.splitlines())) < 1000
    sites = "".join(run("sample", word, "--seed", 1).out.split())
    assert sites in re.sub(r"\\allowbreak|\s", "", source)


LONG = {
    "name": lambda: summary(verify(exclusion("1", name="W" * 150))),
    "word with spaces": lambda: summary(weigh(["10 " + "0 " * 34])[0]),
    "number": lambda: summary(verify(2, q="7^200")),
    "rule": lambda: summary(prove("a = a", presentation(["a", "b"], ["a (a b)^60 b = 1"]))),
}


@pytest.mark.parametrize("name", LONG)
def test_other_long_things_stay_on_the_page(pdflatex, name):
    assert "Overfull" not in pdflatex(LONG[name]().latex(standalone=True))


def test_characters_that_tex_has_are_set_and_parse_back(pdflatex):
    characters = "".join(spelling._LATEX_SPECIALS) + "åāğżő"
    assert set("ßø’") < set(characters)
    states = [*(characters[n : n + 9] for n in range(0, len(characters), 9)), "e\u0301", "+--''"]
    formulas = [printer.to_string(Matrix("X", state), "latex") for state in states]
    for state, formula in zip(states, formulas, strict=True):
        assert formula.isascii() and "U+" not in formula
        assert parse(formula, model=exclusion(state)) == parse("D", model=exclusion(state))
    body = "\n\n".join(f"${formula}$" for formula in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    assert "Missing character" not in pdflatex(preamble + body + r"\end{document}")


def test_two_minus_signs_stay_two_sites():
    assert spelling.word_latex("+--+") == r"\text{+-{}-+}"
    assert parse(r"X_{\text{a--b}}", model=exclusion("a--b")) == parse("D", "DEA")


@linux_only
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'no format file' >&2; exit 1", "no format file"),
        ("echo '!pdfTeX error: no font'; echo bye; exit 1", "pdfTeX error: no font"),
        ("echo 'No pages of output.'", "No pages"),
    ],
)
def test_a_tex_failure_is_shown(run, monkeypatch, tmp_path, script, message):
    Path("pdflatex").write_text(f"#!/bin/sh\n{script}\n")
    Path("pdflatex").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    done = run("verify", 2, "-o", "proof.pdf")
    assert done.status == 2 and message in done.err and Path("proof.tex").exists()


@pytest.mark.parametrize("level", ["1/(1 + {})", "(1 + {})/2", "2 (1/(3 + {}))"])
def test_nested_quotients_are_measured_once(run, monkeypatch, level):
    measured, width, text = [], printer.latex_width, "1"
    monkeypatch.setattr(printer, "latex_width", lambda x: measured.append(x) or width(x))
    for _ in range(20):
        text = level.format(text)
    assert run("reduce", text, "--steps", "--format", "latex").status == 0
    assert 0 < len(measured) < 10 * 20


@pytest.mark.slow
@pytest.mark.parametrize(
    ("state", "shown"),
    [
        ("α", r"{\alpha}"),
        ("a<b", r"\text{a}{<}\text{b}"),
        ("a^b", r"\text{a}{\hat{~}}\text{b}"),
        ("a_b%", r"\text{a}{\_}\text{b}{\%}"),
        ("ßé[中]*–", r"\text{ßé[中]*–}"),
        ("ℋ", r"\text{(U+210B)}"),
        ("+--", r"\text{+-}\text{-}"),
    ],
)
def test_a_notebook_gets_no_commands_inside_text(state, shown):
    model = exclusion(state, name=state)
    for result in (verify(model), derivation(verify(model)), distribution([state, 0], model=model)):
        formula = result._repr_latex_()
        assert not re.search(r"ensuremath|ttfamily|\\text\{[^}]*[\\{^_]", formula)
    assert f"X_{{{shown}}}" in derivation(verify(model))._repr_latex_()


@pytest.mark.slow
@linux_only
@pytest.mark.parametrize("setting", ["MPLBACKEND=missing", "MATPLOTLIBRC=settings"])
@pytest.mark.parametrize("picture", ["rewriting δεA", "correlation 210"])
def test_pictures_need_no_back_end_and_no_tex(shell, setting, picture):
    Path("settings").write_text("text.usetex: True\n")
    done = shell(f"PATH= {setting} {COMMAND} draw {picture} -o p.png")
    assert done.returncode == 0 and Path("p.png").read_bytes().startswith(b"\x89PNG"), done.stderr


@pytest.mark.slow
@linux_only
def test_the_users_back_end_is_kept(shell):
    code = "import os, tasep_algebra as t; t.draw('queue', '210'); import matplotlib as m; "
    code += "print(m.get_backend(), os.environ['MPLBACKEND'])"
    assert shell("MPLBACKEND=svg " + shlex.join([sys.executable, "-c", code])).stdout == "svg svg\n"


def test_a_figure_shows_itself_in_a_notebook():
    assert draw("queue", "210")._repr_png_().startswith(b"\x89PNG")


def with_matrices(first, second):
    algebra, hats = presentation(["a"], parameters=["x", "y", "z"]), {0: f"-{first}", 1: 0}
    return Model(algebra, {"1 0 -> 0 1": 1}, {0: first, 1: second}, hats)


@pytest.mark.parametrize("matrix", ["a^60000", "(1 + x + y + z)^14/(2 + x) a"])
def test_form_has_room_for_long_terms(form, matrix):
    assert form(with_matrices(matrix, matrix)) == []


def test_form_tells_a_refutation_from_its_own_failure(tmp_path):
    program = shutil.which("form", path=sysconfig.get_path("scripts")) or shutil.which("form")
    if program is None:
        pytest.skip("FORM is not installed")

    def outcome(source, *options):
        (tmp_path / "p.frm").write_text(source)
        command = [program, "-q", *options, "p.frm"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        return done.returncode, re.findall("(?m)^(PROVED|REFUTED)$", done.stdout)

    false = form_program(load_model(DATA / "wrong-sign.toml"))
    cramped = form_program(with_matrices("a^60000", "a")).split("\n", 1)[1]
    assert outcome(false) == (1, ["REFUTED"])
    assert outcome(false, "-D", "REFUTED=10") == (10, ["REFUTED"])
    assert outcome(cramped, "-D", "REFUTED=10") == (1, [])
