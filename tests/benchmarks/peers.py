"""Us and each peer on the same work, with the answers compared."""

import re
import sys
from pathlib import Path

from tests.benchmarks.timing import find, header, measure, ours, row, singular
from tests.oracles import naive


def fast_form_program(N):
    """FORM's best program that we know at q = 0; like any, it expands the products.

    A normal word is fixed by how often each letter occurs, so commuting symbols suffice: one set
    for the left factor, and one for the right that is renamed once the three rules have run.
    """
    X, hats = naive.hierarchy(N, 0)
    slots = range(N * (N - 1) // 2)

    def expanded(terms, side):
        return "\n".join(
            f"+({value})" + "".join(f"*{side}{w}{s}" for s, w in enumerate(words) if w)
            for words, value in terms.items()
        )

    names = [f"{letter}{s}" for s in slots for letter in "eAd"]
    lines = ["#-", "Off statistics;", *(f"Symbols l{name}, r{name};" for name in names)]
    for side in "lr":
        for kind, family in (("X", X), ("H", hats)):
            lines += [
                f"Local {kind}{side}{K} = 0{expanded(t, side)};" for K, t in enumerate(family)
            ]
    lines += [".sort", "Hide;", ".sort"]
    for s in range(N + 1):
        for t in range(N + 1):
            flows = f"{naive.rate(t, s, 0)}*Xl{t}*Xr{s} - {naive.rate(s, t, 0)}*Xl{s}*Xr{t}"
            lines.append(f"Local residual{s}x{t} = {flows} - Xl{s}*Hr{t} + Hl{s}*Xr{t};")
    lines += [f"id ld{s}*rA{s} = 0; id lA{s}*re{s} = 0;" for s in slots]
    lines += [f"id ld{s}*re{s} = 1;" for s in slots]
    lines.append("Multiply replace_(" + ",\n".join(f"r{name},l{name}" for name in names) + ");")
    return "\n".join([*lines, "Print;", ".end", ""])


def run_form(N):
    Path("relations.frm").write_text(fast_form_program(N))
    timing = measure(find("form"), "-q", "relations.frm")
    assert len(re.findall(r"residual\w+ = 0;", timing.output)) == (N + 1) ** 2
    return timing


def verify_directly(N, *options):
    timing = ours("verify", N, "--method", "direct", *options)
    assert timing.output.startswith(f"proved: {(N + 1) ** 2} relations")
    return timing


_SINGULAR = """
ring commutative = (0, q), (E, D), dp;
def asep = nc_algebra(q, D + E);
setring asep;
short = 0;
print(string((D + E)^40));
quit;
"""


def coefficients(text):
    """(power of q, word): integer, from either program's sum of polynomial · word."""
    found = {}
    compact = re.sub(r"[\s*]", "", text)
    for polynomial, single, word in re.findall(
        r"(?:\(([^)]*)\)|([\dq^]*))((?:[DE](?:\^\d+)?)+)", compact
    ):
        for term in (polynomial or single or "1").split("+"):
            integer, q, power = re.fullmatch(r"(\d*)(q?)\^?(\d*)", term).groups()
            found[int(power or len(q)), word] = int(integer or 1)
    return found


def compare(work, peer, us, them):
    row(work, us, peer, them, f"{them.seconds / us.seconds:.3g}")


def peers():
    header("Work", "Ours", "Peer", "Peer's", "Times faster")
    if find("form"):
        six, seven = run_form(6), run_form(7)
        compare("`verify 7 --method direct`", "FORM, N = 7", verify_directly(7), seven)
        compare(
            "`verify 16 --method direct`",
            "FORM, N = 6",
            verify_directly(16),
            six,
        )
        compare(
            "`verify 7 --method direct --q q`",
            "FORM, N = 6 at q = 0",
            verify_directly(7, "--q", "q"),
            six,
        )
    else:
        print("FORM is not installed; it is form-bin on PyPI", file=sys.stderr)

    if find("Singular"):
        Path("power.sing").write_text(_SINGULAR)
        us = ours("reduce", "(D+E)^40", "--model", "open-asep", "--full")
        them = singular("power.sing")
        assert coefficients(us.output) == coefficients(them.output) != {}
        compare("(D+E)⁴⁰ under DE = qED + D + E", "Singular's Plural", us, them)
    else:
        print("Singular is not installed; it is singular-ui in Debian", file=sys.stderr)

    us = ours("distribution", "12345670")
    them = measure(sys.executable, Path(__file__).with_name("dense_chain.py"), 8)
    table = {line.split()[0]: line.split()[-1] for line in us.output.splitlines()}
    solved = dict(line.split() for line in them.output.splitlines())
    assert len(solved) == 5040 and solved.items() <= table.items()
    compare("`distribution 12345670`", "dense FLINT solve, modulo rotation", us, them)

    us = ours("reduce", "delta epsilon")
    assert us.output == "1\n"
    them = measure(sys.executable, "-c", "import sympy")
    compare('`reduce "delta epsilon"`', '`python -c "import sympy"`', us, them)
