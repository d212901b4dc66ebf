import csv
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import tasep_algebra
from tasep_algebra import parse, set_limits, weigh
from tests.conftest import DATA, MODELS
from tests.oracles import paper

COMMAND = [sys.executable, "-m", "tasep_algebra"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def test_json_of_each_command(run):
    def data(*arguments):
        return run(*arguments, "--format", "json").json

    reduced = data("reduce", "D E", "--algebra", "quadratic")
    assert reduced["normal_form"] == "2 + δ + ε"
    assert reduced["terms"][:2] == [
        {"coefficient": "2", "slots": [[]]},
        {"coefficient": "1", "slots": [["delta"]]},
    ]
    assert data("reduce", "A^2 @ 1")["terms"] == [{"coefficient": "1", "slots": [["A", "A"], []]}]
    assert (
        data("prove", "DE = D + E").items()
        >= {"verdict": "proved", "algebra": "DEA", "residual": "0"}.items()
    )
    assert {"pair": ["1", "2"], "holds": True} in data("verify", 3)["relations"]
    assert len(data("verify", "all")["cases"]) == 208 and "relations" not in data("verify", "all")
    assert len(data("verify", "open-asep")["boundaries"]) == 4
    assert data("hats", "defect", "--degree", 0).items() >= {
        "found": True, "hats": {"0": "-1", "1": "1", "2": "0"}, "freedom": 0
    }.items()  # fmt: skip
    row = {"word": "2103", "weight": "9", "normalization": "96", "probability": "3/32"}
    assert data("weight", "2103")[0].items() >= row.items() and row in data("distribution", "0123")
    assert data("correlation", "12340", "21") == {"probability": "2/25"}
    assert [sorted(word) for word in data("sample", "2103", "-n", 2, "--seed", 1)] == [
        list("0123")
    ] * 2
    assert data("current", "1100") == [
        {"state": "1", "current": "1/3"},
        {"state": "0", "current": "-1/3"},
    ]
    assert data("confluence", "quadratic")["overlaps"] == [{"word": "δ A ε", "resolves": True}]
    q = sympy.Symbol("q")
    weight = sympy.sympify(data("weight", "0321", "--q", "q")[0]["weight"])
    assert sympy.cancel(weight * (1 + q) * (1 + q + q**2)) == 9 + 7 * q + 7 * q**2 + q**3


@pytest.mark.parametrize(("options", "expected"), [([], paper.X), (["--hat"], paper.HATS)])
def test_matrices_print_the_papers_formulas(run, options, expected):
    lines = run("matrices", 3, *options).out.splitlines()
    assert tuple(parse(line.split("=")[1]) for line in lines) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["verify", 2, "--q", "q"], 0, "proved: 9 relations"),
        (["verify", 3, "--q", "-1/2"], 0, "proved: 16 relations"),
        (["verify", DATA / "wrong-sign.toml"], 1, "residual = "),
        (["prove", "-DE = -D - E = -E - D"], 0, "side 3 = -E - D"),
        (["prove", "D = D = E"], 1, "side 2 - side 3 = D - E"),
        (["hats", 3, "--degree", 0], 1, "no hats exist"),
        (
            ["reduce", "<W|D E|V>", "--model", "open-asep", "--set", "alpha=1", "--set", "beta=1"],
            0,
            "2 + q",
        ),
        (["weight", "1020", "--model", "defect"], 0, "Markov graph"),
        (["verify", "defect"], 0, "No hats were given. These were found"),
        (["verify", "nothing.toml"], 2, "there is no file"),
        (["verify", "-3"], 2, "whole number"),
        (["verify", 3, "--metod", "direct"], 2, "did you mean '--method'"),
        (["verify", 3, "--set", "q=1"], 2, "use --q"),
        (["verify", "three-species", "--q", "1/3"], 2, "no parameter 'q'"),
        (["verify", "all", "--method", "direct"], 2, "needs induction"),
        (["verify", 3, "-o", "proof.docx"], 2, "end the name"),
        (["verify", 3, "-o", "missing/proof.tex"], 2, "cannot write"),
        (["verify", 3, "-o", "c.json", "--certificate", "c.json"], 2, "named twice"),
        (["verfy"], 2, "did you mean 'verify'"),
        (["reduce", "delta", "epsilon"], 2, "in quotes"),
        (["reduce", "D", "--q", "delta"], 2, "declared twice"),
        (["reduce", "D", "--format", "csv"], 2, "csv is for tables"),
        (["reduce", "9^9^9^9"], 2, "two readings"),
        (["weight", 2, 1, 0, 3], 2, "two readings"),
        (["sample", "210", "--q", "q"], 2, "a number"),
        (["check", DATA / "typed.tsv"], 1, "rejected"),
        (["reduce", "(D+E)^1000000"], 3, "--limit exponent="),
        (["reduce", "(D+E)^50", "--limit", "steps=1e4"], 3, "--limit steps="),
        (["reduce", "(9^99999)^9"], 3, "--limit digits="),
        (["reduce", "(" * 100_000 + "D" + ")" * 100_000], 3, "--limit nesting="),
        (["reduce", "(-" * 1000 + "D" + ")" * 1000, "--limit", "nesting=1000", "--steps"], 0, "D"),
        (["reduce", "(D+E)^{⊗40}", "--full"], 3, "--limit terms="),
        (["matrices", 40], 3, "--limit direct="),
        (["verify", 500, "--method", "direct"], 3, "--method induction"),
        (["distribution", " ".join(map(str, range(20)))], 3, "--limit table="),
    ],
    ids=lambda value: str(value)[:40],
)
def test_exit_status(run, arguments, status, message):
    done = run(*arguments)
    assert done.status == status and message in done.out + done.err
    assert status < 2 or not done.out


def test_an_undecided_identity_has_status_3(run):
    Path("braid.toml").write_text(
        '[algebra]\ngenerators = ["a", "b", "c"]\nrelations = ["bab = aba", "cc = 1"]'
    )
    assert (
        run("prove", "a = b", "--model", "braid.toml").status
        == run("confluence", "braid.toml").status
        == 3
    )


def test_an_algebra_alone_has_no_words(run):
    Path("free.toml").write_text('[algebra]\ngenerators = ["a"]')
    for command in (["weight", "1"], ["draw", "correlation", "1", "-o", "map.png"]):
        done = run(*command, "--model", "free.toml")
        assert done.status == 2 and "needs [rates]" in done.err


def test_long_output_is_cut_with_its_count(run):
    assert "... (128 terms in all)" in run("reduce", "(δ + A)^{⊗7}").out
    assert parse(run("reduce", "(δ + A)^{⊗7}", "--full").out) == parse("(δ + A)^{⊗7}")


@pytest.mark.parametrize("text", ["(δ + q ε)^7/(1 - q)", "3^500 δ ⊗ A - 1"])
def test_latex_output_parses_back(run, text):
    assert parse(run("reduce", text, "--q", "q", "--format", "latex").out, q="q") == parse(
        text, q="q"
    )


def test_integers_of_any_length_are_printed(run):
    Path("word.txt").write_text("2" + "102" * 20_000)
    row = run("weight", "--file", "word.txt", "--format", "json").json[0]
    assert parse(row["weight"]) == 2**20_000 and len(row["normalization"]) > 30_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_lists_in_files(run, encoding):
    Path("list.txt").write_bytes('# words\r\n\r\n0210 # first\r\n"2,1,0,3"\r\n'.encode(encoding))
    rows = list(csv.reader(io.StringIO(run("weight", "--file", "list.txt", "--format", "csv").out)))
    assert rows[1:] == [["0210", "3", "24", "1/8"], ["2103", "9", "96", "3/32"]]
    Path("list.txt").write_bytes("δε\n\nδ +\n".encode(encoding))
    assert "list.txt, line 3" in run("reduce", "--file", "list.txt").err


def test_a_code_page_is_not_guessed(run):
    Path("list.txt").write_bytes("DE\nδε".encode("cp1253"))
    assert "line 2: byte 0xE4 is not UTF-8" in run("reduce", "--file", "list.txt").err


def test_csv_keeps_a_users_text_from_being_a_formula(run):
    Path("m.toml").write_text('[rates]\n"=1+1 0 -> 0 =1+1" = 1')
    assert "\n'=1+1 0," in run("distribution", "=1+1 0", "--model", "m.toml", "--format", "csv").out


def test_certificates_and_form_programs(run, form):
    assert run("verify", 3, "--certificate", "c.json", "-o", "three.frm").status == 0
    assert "16 relations hold" in run("check", "c.json").out and form(Path("three.frm")) == []
    assert run("prove", "A A = A", "--certificate", "no.json").status == 1
    assert not Path("no.json").exists()


def test_a_failure_leaves_the_old_file(run, monkeypatch):
    Path("proof.tex").write_text("mine")
    assert run("reduce", "D +", "-o", "proof.tex").status == 2

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full_disk)
    assert "No space left" in run("verify", 2, "-o", "proof.tex").err
    assert os.listdir() == ["proof.tex"] and Path("proof.tex").read_text() == "mine"


def test_pdf_output(run, pdflatex):
    assert run("verify", 3, "--steps", "-o", "proof.pdf").status == 0
    assert Path("proof.pdf").read_bytes().startswith(b"%PDF")


def test_without_pdflatex_the_source_is_kept(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    Path("proof.tex").write_text("mine")
    done = run("verify", 2, "--steps", "-o", "proof.pdf")
    assert (
        done.status == 2 and "pdflatex is not installed" in done.err and "proof-1.tex" in done.err
    )
    assert (
        Path("proof.tex").read_text() == "mine"
        and r"\end{document}" in Path("proof-1.tex").read_text()
    )


def test_ascii_output(run):
    assert run("verify", "all", "--steps", "--ascii").out.isascii()
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(
        [*COMMAND, "reduce", "-"], input="δ ⊗ ε".encode(), env=environment, capture_output=True
    )
    assert done.stdout.strip() == b"delta @ epsilon"


def test_a_small_job_loads_no_heavy_library():
    check = "import sys, tasep_algebra.cli.main as m; m.main(['verify', '3']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", check], capture_output=True, text=True
    ).stdout.split()
    assert "proved:" in loaded and not {"sympy", "networkx", "flint", "rich"} & set(loaded)


@posix_only
def test_a_closed_pipe_ends_quietly():
    process = subprocess.Popen(
        [*COMMAND, "distribution", "0123456"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.close()
    assert process.stderr.read() == b"" and process.wait() == 141


@pytest.mark.slow
@posix_only
def test_progress_shows_on_a_terminal_and_ctrl_c_ends_quietly():
    terminal, slave = os.openpty()
    endless = [*COMMAND, "reduce", "(D+E)^100000", "--limit", "steps=1e8"]
    process = subprocess.Popen(endless, stderr=slave, env={**os.environ, "TERM": "xterm"})
    os.close(slave)
    assert os.read(terminal, 100)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130 and b"Traceback" not in os.read(terminal, 100_000)


@pytest.mark.slow
def test_jobs(run):
    words = ["2103", "0210", "0211021"]
    assert run("weight", *words, "--jobs", 2, "--q", "q") == run("weight", *words, "--q", "q")
    assert run("verify", DATA / "wrong-sign.toml", "--jobs", 2) == run(
        "verify", DATA / "wrong-sign.toml"
    )


@pytest.mark.slow
def test_a_dask_cluster_on_loopback():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        executor = client.get_executor()
        assert [w.weight for w in weigh(["2103", "0210", "0211021"], executor=executor)] == [
            9,
            3,
            6,
        ]
        assert tasep_algebra.verify(5, q="q", executor=executor).proved
        with set_limits(steps=10), pytest.raises(tasep_algebra.LimitError):
            weigh(["0654321"], executor=executor)


def test_every_public_name_can_be_imported():
    assert all(getattr(tasep_algebra, name) is not None for name in tasep_algebra.__all__)


def test_several_values_in_one_set(run):
    done = run(
        "current", "0", "--model", "open-asep", "--set", "alpha=1/2, beta=1/3", "--set", "q=0"
    )
    assert done.out.split()[-1] == "1/5"
    assert "twice" in run("current", "0", "--model", "open-asep", "--set", "q=1,q=2").err


def test_the_matrices_of_a_model(run):
    assert run("matrices", "--model", "open-asep").out == "X_0 = E\nX_1 = D\n"
    hats = run("matrices", "open-asep", "--hat", "--format", "json").json["matrices"]
    assert {state: hat["normal_form"] for state, hat in hats.items()} == {"0": "-1", "1": "1"}
    assert "⟨W| = [-3, 1, 0, 1]" in run("matrices", MODELS / "coagulation-closed.toml").out
    assert "command solve" in run("matrices", MODELS / "langmuir.toml").err
    assert "command hats" in run("matrices", MODELS / "five-rates.toml", "--hat").err


@pytest.mark.parametrize("command", [["current"], ["density"], ["correlation", "1"]])
def test_a_word_that_looks_like_a_length(run, command):
    def asked(word, model="open-asep"):
        return run(command[0], word, *command[1:], "--model", model, "--set", "alpha=1,beta=1")

    assert "read as a word of 4 sites; a length of 1000 is written 0^{1000}" in asked("1000").err
    assert asked("50").status == 2 and "written 0^{50}" in asked("50").err
    assert "written" not in asked("0100").err + asked("1002", "defect").err


@pytest.mark.parametrize(
    ("text", "status", "cause"),
    [
        ("\n", 2, "m.toml is empty"),
        ("# rates\n", 2, "holds only comments"),
        ('```toml\nrates = { "1 0 -> 0 1" = 1 }\n```\n', 2, "line 1: this is the fence"),
        (
            f"rates = {{}}\nmatrices.0 = {[[0] * 32] * 32}",
            3,
            "entries in a matrix, which has 32 rows",
        ),
    ],
    ids=["empty", "comments", "fence", "large"],
)
def test_a_model_file_that_fails_names_the_cause(run, tmp_path, text, status, cause):
    (tmp_path / "m.toml").write_text(text)
    done = run("verify", "m.toml")
    assert done.status == status and cause in done.err


def test_the_steps_of_the_method_queues_list_the_queues(run):
    """The paper gives this word the weight 9."""
    text = run("weight", "2103", "--method", "queues", "--steps").out
    queues = [line.split() for line in text.splitlines() if line.endswith("  1101")]
    assert len(set(map(tuple, queues))) == 9 and "ancestors" not in text
    assert {tasep_algebra.multiline_queue(lines).rows[-1] for lines in queues} == {(2, 1, 0, 3)}
    assert "The first 60 queues" in run(
        "weight", "043210", "--method", "queues", "--steps"
    ).out.replace("\n", " ")
