"""Write the relations as a FORM program, for a second opinion.

FORM builds the matrices, multiplies them out and applies the rules by itself. Users' names are
replaced by numbered ones, so no text of theirs is ever run.
"""

import re
from collections.abc import Iterable, Sequence

from tasep_algebra.algebra.coefficients import Coefficient, integer_to_text
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.rational_function import RationalFunction, Terms
from tasep_algebra.algebra.rewriting import Word, letter_index
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError
from tasep_algebra.limits import require
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.models.relations import Relation, boundary_relations, bulk_relations

# In FORM's words; its default is 40,000. All its other buffers grow with this one.
_LEAST_TERM_SIZE, _MOST_TERM_SIZE, _WORDS_PER_CHARACTER = 100_000, 1_000_000, 20


class _Program:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.parameters: dict[str, str] = {}
        self.has_quotients = False

    def polynomial(self, terms: Terms) -> str:
        def symbol(name: str) -> str:
            return self.parameters.setdefault(name, f"p{len(self.parameters)}")

        return "".join(
            ("+" if value > 0 else "")
            + "*".join([integer_to_text(value), *(f"{symbol(n)}^{e}" for n, e in monomial)])
            for monomial, value in sorted(terms.items())
        )

    def scalar(self, value: Coefficient) -> str:
        if not isinstance(value, RationalFunction):
            return f"({integer_to_text(value.numerator)}/{integer_to_text(value.denominator)})"
        self.has_quotients |= value.denominator != 1
        return "RATIO({},{})".format(*map(self.polynomial, value.terms()))

    def tensor(self, element: Element, side: str, offset: int = 0) -> str:
        """Slots count from the right, so the lower levels of a recursion keep their numbers."""
        require("terms", element.term_count())
        terms = [
            "*".join(
                [self.scalar(value)]
                + [f"{side}({offset + n}{_letters(w)})" for n, w in enumerate(words[::-1], 1) if w]
            )
            for value, words in element.words()
        ]
        return f"({_sum(terms)})"

    def explicit_matrices(self, side: str) -> Iterable[str]:
        for name, entries in (("X", self.model.X), ("H", self.model.hat)):
            for number, state in enumerate(self.model.states):
                yield f"Local {name}{side}{number} = {self.tensor(entries[state], side)};"

    def recursive_matrices(self, ansatz: Ansatz, side: str) -> Iterable[str]:
        hierarchy = ansatz.hierarchy

        def name(kind: str, K: int, N: int) -> str:
            return f"{kind}{side}{K}" + ("" if ansatz.species == N else f"n{N}")

        yield f"Local {name('X', 0, 0)} = 1;"
        yield f"Local {name('H', 0, 0)} = {self.scalar(hierarchy.first_hat)};"
        for N in range(1, ansatz.species + 1):
            yield ".sort"
            for K in range(N + 1):
                offset = (N - 1) * (N - 2) // 2
                blocks = [(M, hierarchy.block(K, M, N)) for M in range(N)]
                row = [(M, self.tensor(block, side, offset)) for M, block in blocks if block]
                X, hat = (_sum([f"{a}*{name(k, M, N - 1)}" for M, a in row]) for k in "XH")
                shift = self.scalar(hierarchy.shift(K))
                yield f"Local {name('X', K, N)} = {X};"
                yield f"Local {name('H', K, N)} = {shift}*{name('X', K, N)}\n    + {hat};"

    def residual(self, relation: Relation) -> str:
        number = {state: n for n, state in enumerate(self.model.states)}
        if relation.place == "bulk":
            s, t = map(number.get, relation.states)
            flows = [
                f"{self.scalar(r)}*XL{number[u]}*XR{number[v]}" for r, (u, v) in relation.flows
            ]
            return _sum([*flows, f"HL{s}*XR{t} - XL{s}*HR{t}"])
        ends = self.model.boundaries
        assert ends is not None
        vector, own, other = (
            (ends.bra, "L", "R") if relation.place == "left" else (ends.ket, "R", "L")
        )
        ((sign, _, state, _),) = relation.hat_terms()
        flows = [f"{self.scalar(r)}*X{other}{number[u]}" for r, (u,) in relation.flows]
        slots = range(1, max(1, self.model.slots) + 1)
        vectors = "*".join(f"{own}({n}{_letters(vector)})" for n in slots)
        return f"{vectors}*({_sum([*flows, f'({-sign})*H{other}{number[state]}'])})"


def _letters(word: Word) -> str:
    return "".join(f",g{letter_index(character)}" for character in word)


def _sum(terms: Sequence[str]) -> str:
    return "\n    + ".join(terms) or "0"


def _legend(prefix: str, names: Iterable[str]) -> str:
    return ", ".join(f"{prefix}{number} = {name!a}" for number, name in enumerate(names)) or "none"


def form_program(subject: Ansatz | Model | Hierarchy) -> str:
    """A program that prints PROVED, or FAILS for each nonzero residual and then REFUTED.

    A refutation exits with 1, as FORM's own errors do, or with N under `form -D REFUTED=N`.
    """
    if not isinstance(subject, Ansatz | Model):
        raise InputError("a FORM program checks one N or one model, not every N")
    model = subject.model if isinstance(subject, Ansatz) else subject
    algebra = model.full_algebra
    program = _Program(model)
    body: list[str] = []
    for side in "LR":
        if isinstance(subject, Ansatz):
            body += program.recursive_matrices(subject, side)
        else:
            body += program.explicit_matrices(side)
    body += [".sort", "Hide;", ".sort", "#$failures = 0;"]
    for relation in (*bulk_relations(model), *boundary_relations(model)):
        label = " ".join([relation.place, *(str(model.states.index(s)) for s in relation.states)])
        body += [f"Local residual = {program.residual(relation)};", f"#call check({label})"]
    rules = [
        f"    id W(n?,?a{_letters(rule.word)},?b) = "
        + _sum([f"{program.scalar(v)}*W(n,?a{_letters(w)},?b)" for w, v in rule.replacement])
        + ";"
        for rule in algebra.rules
    ]
    symbols = [
        "n",
        *(f"g{n}" for n in range(len(algebra.generators))),
        *program.parameters.values(),
    ]
    # A line holds one term, and FORM must hold the product of two.
    longest = max(len(line) for part in (*body, *rules) for line in part.split("\n"))
    size = _LEAST_TERM_SIZE + _WORDS_PER_CHARACTER * (longest + 2 * model.slots)
    lines = [
        f"#: MaxTermSize {min(size, _MOST_TERM_SIZE)}",
        "* The hat relations. Run: form -D REFUTED=10 FILE.frm",
        "* Exit status: 0 proved, 10 refuted, 1 FORM could not finish. Without -D, 10 is 1.",
        "* L(n, letters) and R(n, letters) are slot n of a left and of a right factor.",
        f"* Letters: {_legend('g', algebra.generators)}",
        f"* Parameters: {_legend('p', program.parameters)}",
        f"* States: {_legend('', model.states)}",
        "#-",
        "Off statistics;",
        f"Symbols {', '.join(symbols)};",
        "CFunctions L, R, W, RATIO;",
        *(["PolyRatFun RATIO;"] if program.has_quotients else []),
        "#procedure check(label)",
        "repeat id L(n?,?a)*R(n?,?b) = W(n,?a,?b);",
        "id L(?a) = W(?a);",
        "id R(?a) = W(?a);",
        *(["repeat;", *rules, "endrepeat;"] if rules else []),
        "id W(n?) = 1;",
        ".sort",
        "#if termsin(residual) > 0",
        '#write "FAILS `label\'"',
        "#$failures = $failures + 1;",
        "#endif",
        "#endprocedure",
        *body,
        "#if `$failures' > 0",
        '#write "REFUTED"',
        "#ifndef `REFUTED'",
        '#define REFUTED "1"',
        "#endif",
        "#terminate `REFUTED'",
        "#endif",
        '#write "PROVED"',
        ".end",
    ]
    text = "\n".join(lines) + "\n"
    # Rational functions slow FORM down, so they are used only where a denominator needs them.
    return text if program.has_quotients else re.sub(r"RATIO\(([^,()]*),\+1\)", r"(\1)", text)
