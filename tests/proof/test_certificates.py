import ast
import copy
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tasep_algebra import (
    InputError,
    Model,
    certificate,
    checker,
    find_hats,
    load_model,
    presentation,
    prove,
    solve,
    verify,
)
from tests.conftest import DATA, MODELS

RESULTS = {
    "identity": lambda: prove("[δ, ε]/(1 - q^2) = (1 - εδ) (1 + q)^-1", q="q"),
    "completed": lambda: prove("a b = b", presentation(["a", "b"], ["a a = a", "a b a = b"])),
    "direct": lambda: verify(3),
    "defect": lambda: find_hats("defect", 0).verification,
    "open": lambda: verify("open-asep"),
    "sums": lambda: verify(MODELS / "five-rates.toml"),
    "wider": lambda: verify(MODELS / "kls.toml"),
    "vectors": lambda: (
        solve(load_model(MODELS / "coagulation-open.toml", {"beta": "19/6"})).verification
    ),
    "induction": lambda: verify(2, q="1/3", method="induction"),
    "all": lambda: verify("all"),
    "exchange": lambda: verify(DATA / "spectral" / "open-asep.toml"),
    "exchange by induction": lambda: verify(2, q="1/3", method="induction", spectral=True),
}


def mutations(value):
    """Every way to change one value, or to drop one item, anywhere in a document."""
    if isinstance(value, list | dict):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            shorter = copy.copy(value)
            del shorter[key]
            yield shorter
            for changed in mutations(value[key]):
                other = copy.copy(value)
                other[key] = changed
                yield other
        yield [*value, "1"] if isinstance(value, list) else {**value, "comment": "true"}
    elif isinstance(value, int):
        yield from (value + 1, value - 1, float(value), bool(value))
    else:
        swaps = {"+": "*", "*": "@", "@": "*", "-": "+", "A": "delta", "1": "A", "all": 5}
        yield swaps.get(value, "A")
        yield (
            str(int(value) + 1)
            if value.isdigit()
            else value.replace("<", "=") + "x" * ("<" not in value)
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_any_change_is_rejected_or_shows_in_the_statement(name):
    data = json.loads(certificate(RESULTS[name]()))
    statement, changes = checker.check_text(json.dumps(data)), list(mutations(data))
    if name == "all":
        # Each check walks all 208 cases, so a sample keeps this quick. "induction" is swept whole.
        changes = changes[:: int(os.environ.get("SWEEP_STRIDE", 17))]
    assert len(changes) > 50
    for changed in changes:
        try:
            assert checker.check_text(json.dumps(changed)) != statement, changed
        except checker.Rejected:
            continue


def changed(name, change):
    data = json.loads(certificate(RESULTS[name]()))
    change(data)
    return json.dumps(data)


def put(*path):
    *keys, last, value = path

    def change(data):
        for key in keys:
            data = data[key]
        data[last] = value

    return change


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("direct", put("version", 6), "unknown version"),
        ("direct", put("claim", "kind", "lemma"), "unknown kind"),
        ("direct", put("claim", "hats", 2, "0"), "does not hold"),
        ("direct", put("claim", "matrices", 3, "A"), "unequal numbers of slots"),
        ("direct", put("rules", 0, "replacement", "2"), "not the sum that it cites"),
        ("direct", put("rules", 0, "replacement", ["^", "A", 3]), "does not make a word smaller"),
        ("direct", put("rules", 0, "from", 0, 2, 3), "no such relation or rule"),
        ("direct", put("generators", 0, "A + 1"), "bad name"),
        ("open", put("claim", "left", 0, 2, "beta"), r"\(left\) does not hold"),
        ("open", put("claim", "right", []), r"\(right\) does not hold"),
        ("open", put("nonzero", []), "unknown name or divisor"),
        ("open", put("nonzero", slice(0), [["+", "q", ["-", "q"]]]), "0 is assumed to be nonzero"),
        ("identity", put("claim", "sides", 1, "1"), "does not reduce"),
        ("identity", put("claim", "sides", 1, ["/", "1", "0"]), "division by zero"),
        ("all", lambda data: data["claim"]["cases"].pop(), "must have 208 items"),
        ("all", lambda data: data["claim"]["cases"].reverse(), "is missing"),
        ("all", put("claim", "shifts", 0, 1, "1"), "fails in the case|between must have"),
        ("all", put("claim", "factors", 1, 1, "epsilon"), "fails in the case"),
        ("all", put("claim", "factors", 0, 0, "s < 7"), "not a comparison"),
        ("all", put("claim", "rates", 0, 0, "0 < K < J < N"), "not a comparison"),
        ("direct", put("version", 4), "the version does not fit"),
        ("exchange", put("claim", "norm", "x"), r"\(exchange\) does not hold"),
        ("exchange", put("claim", "functions", 1, "d"), r"\(exchange\) does not hold"),
        ("exchange", lambda data: data["nonzero"].remove("y"), "unknown name or divisor"),
        ("exchange by induction", put("parameters", ["x", "z"]), "lack x or y"),
        ("exchange by induction", put("claim", "powers", 1, 1, "1"), "fails in the case"),
        ("induction", put("claim", "up_to", "all"), "must have 208 items"),
    ],
)
def test_each_reason_for_rejection(name, change, reason):
    with pytest.raises(checker.Rejected, match=reason):
        checker.check_text(changed(name, change))


def rejection(text):
    """The step that a rejection names, what it found, and what it required."""
    with pytest.raises(checker.Rejected) as caught:
        checker.check_text(text)
    step, found, required = str(caught.value).split("\n")
    assert found.startswith("  found:    ") and required.startswith("  required: ")
    return step, found.split(maxsplit=1)[1], required.split(maxsplit=1)[1]


def stated(claim, generators=("E", "D"), **more):
    """A certificate in the free algebra, unless `more` says otherwise."""
    empty = {key: [] for key in ("parameters", "nonzero", "relations", "rules")}
    head = {"format": checker.FORMAT, "version": 1, "generators": generators}
    return json.dumps(head | empty | more | {"claim": claim})


def identity(*sides, **more):
    return stated({"kind": "identity", "sides": sides}, **more)


@pytest.mark.parametrize(
    ("name", "change", "expected"),
    [
        (
            "direct",
            put("rules", 0, "replacement", "2"),
            ("rule 1 is not the sum that it cites", "-1 + delta * epsilon", "-2 + delta * epsilon"),
        ),
        (
            "direct",
            put("rules", 0, "replacement", ["^", "A", 3]),
            (
                "rule 1 does not make a word smaller",
                "A * A * A",
                "words smaller than delta * epsilon",
            ),
        ),
        (
            "direct",
            put("rules", 0, "from", 0, 0, "0"),
            ("a multiple that is cited is zero in rule 1", "0", "not 0"),
        ),
        (
            "direct",
            put("claim", "matrices", 3, "A"),
            ("unequal numbers of slots in the claim", "1", "3"),
        ),
        (
            "open",
            put("claim", "hats", 1, "2"),
            ("the relation for 0 1 (rates) does not hold", "E + D", "2 * E + D"),
        ),
        (
            "open",
            put("claim", "left", []),
            ("the relation for 0 (left) does not hold", "0", "-<W|"),
        ),
        (
            "open",
            put("claim", "right", []),
            ("the relation for 0 (right) does not hold", "0", "|V>"),
        ),
        (
            "open",
            put("nonzero", slice(0), ["0"]),
            ("0 is assumed to be nonzero in assumption 1", "0", "not 0"),
        ),
        (
            "all",
            lambda data: data["claim"]["cases"].pop(),
            ("cases must have 208 items", "207", "208"),
        ),
        (
            "all",
            put("claim", "cases", 0, 0, "0 < N"),
            ("the case 0 = K = J = M = P < N is missing", "0 < N", "0 = K = J = M = P < N"),
        ),
        (
            "all",
            put("claim", "cases", 1, 1, ["delta"]),
            ("the induction step fails in the case 0 = K = M = P < J = N, in gap 1", "A", "delta"),
        ),
    ],
)
def test_a_rejection_shows_what_was_found_beside_what_was_required(name, change, expected):
    assert rejection(changed(name, change)) == expected


def test_a_rejection_shows_normal_forms():
    data = json.loads(certificate(prove("D E = D + E")))
    data["claim"]["sides"] = [["*", "D", "E", "A"], ["/", ["*", "A", "E"], "2"]]
    expected = ("side 1 does not reduce to side 2", "A + E * A", "1/2 * A")
    assert rejection(json.dumps(data)) == expected


def test_a_long_side_is_cut_after_the_terms_that_differ():
    long = ["^", ["+", "D", "E"], 8]
    _, found, required = rejection(identity(["+", long, "D"], ["+", long, "E"]))
    assert found.startswith("D + ") and required.startswith("E + ")
    assert found.endswith(" ...") and len(found) == len(required) == checker.MAX_SHOWN + 4


def test_a_number_too_long_for_python_to_print_is_still_a_rejection():
    assert rejection(identity(["^", "9" * 3000, 2], "1"))[1:] == ("(long number)", "1")


def test_a_rejection_is_ascii():
    text = identity(["*", "α", "Е"], "E", generators=["E", "Е"], parameters=["α"])
    assert rejection(text)[1:] == (r"\u03b1 * \u0415", "E")


@pytest.mark.parametrize("key", [None, "rates", "left", "right"])
def test_the_model_check_takes_moves_of_any_width(key):
    """The open TASEP with each move, and each hat, extended by a site that only looks on."""
    data = json.loads(certificate(verify(load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1}))))
    claim = data["claim"]
    data["version"] = claim["width"] = 3
    hats, matrices = claim["hats"], claim["matrices"]
    claim["hats"] = [["*", hat, matrix] for hat in hats for matrix in matrices]
    # The last bond is the first of no triple, so its move belongs to the right end.
    claim["rates"] = [["1", "0", s, "0", "1", s, "1"] for s in "01"]
    claim["left"] = [["0", s, "1", s, "1"] for s in "01"]
    claim["right"] = [["1", "0", "0", "1", "1"], *([s, "1", s, "0", "1"] for s in "01")]
    if key:
        claim[key] = []
        with pytest.raises(checker.Rejected, match=rf"\({key}\) does not hold"):
            checker.check_text(json.dumps(data))
    else:
        assert "these 8 relations hold" in checker.check_text(json.dumps(data))


@pytest.mark.parametrize(
    "text", ["", "[]", "[" * 100_000, '{"format": 1, "format": 2}', "9" * 5000]
)
def test_what_is_not_a_certificate_is_rejected(text):
    with pytest.raises(checker.Rejected):
        checker.check_text(text)


@pytest.mark.parametrize(
    "side",
    [
        ["^", ["+", "delta", "epsilon", "q"], 10**4],
        ["^", "A", 10**30],
        ["^", ["^", "9", 99], 10**4],
        "7" * 10**6,
    ],
)
def test_the_checker_has_limits(side):
    with pytest.raises(checker.TooLarge):
        checker.check_text(changed("identity", put("claim", "sides", 0, side)), steps=300_000)


def test_only_a_proof_has_a_certificate():
    with pytest.raises(InputError, match="only a proved result"):
        certificate(prove("A A = A"))
    with pytest.raises(InputError, match="not traces"):
        certificate(prove("Tr(A) = 1"))


@pytest.mark.slow
def test_the_statement_names_rules_rates_matrices_and_range():
    statement = checker.check_text(certificate(verify("all")))
    for part in ("delta * A = q * A * delta", "q  if 0 < J < K", "A  if s < K", "for every N"):
        assert part in statement
    assert "for N = 0..12" in checker.check_text(certificate(verify(12, method="direct")))


def test_a_states_name_cannot_pose_as_part_of_the_statement():
    model = Model("DEA", {"x]=1 0 -> 0 x]=1": 1}, {"x]=1": "D", "0": "E"}, {"x]=1": 1, "0": -1})
    assert 'X["x]=1"] = D' in checker.check_text(certificate(verify(model)))


def test_the_checker_stands_alone(tmp_path):
    source = Path(checker.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    imported = {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    imported |= {name.name for n in nodes if isinstance(n, ast.Import) for name in n.names}
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    (tmp_path / "checker.py").write_text(source, encoding="utf-8")
    (tmp_path / "good.json").write_text(certificate(verify("all")), encoding="utf-16")
    (tmp_path / "bad.json").write_text(changed("direct", put("claim", "hats", 1, "0")))
    for arguments, status in (
        (["good.json"], 0),
        (["bad.json"], 1),
        (["no"], 2),
        (["good.json", "9"], 3),
    ):
        command = [sys.executable, "-I", "-S", "checker.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status and ("Proved" in done.stdout) == (status == 0)
        assert "Traceback" not in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("subject", ["all", "open-asep"])
def test_certificates_have_the_same_bytes_on_every_run(tmp_path, subject):
    for seed in "12":
        command = [sys.executable, "-m", "tasep_algebra", "verify", subject, "--certificate", seed]
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


@pytest.mark.parametrize("kind", ["identity", "relations", "open-chain", "hierarchy"])
def test_stored_certificates_of_version_1_still_open(kind):
    text = (DATA / "certificates-1" / f"{kind}.json").read_text()
    assert checker.check_text(text).startswith("Proved")
