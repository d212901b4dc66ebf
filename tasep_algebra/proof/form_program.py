"""Write the relations as a FORM program, for a second opinion.

FORM builds the matrices, multiplies them out and applies the rules by itself. Users' names are
replaced by numbered ones, so no text of theirs is ever run.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from tasep_algebra.algebra.notation.scalar_text import polynomial_string
from tasep_algebra.algebra.notation.syntax import Matrix
from tasep_algebra.algebra.rewriting.rules import Word, letter_index
from tasep_algebra.algebra.scalars.coefficients import Coefficient, integer_to_text
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.relations import Relation
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require

# In FORM's words; its default is 40,000. All its other buffers grow with this one.
_LEAST_TERM_SIZE, _MOST_TERM_SIZE, _WORDS_PER_CHARACTER = 100_000, 1_000_000, 20


class Program:
    """A translator of a model's scalars, matrices and relations into the language of FORM."""

    def __init__(self, model: MatrixAnsatz) -> None:
        self.model = model
        self.parameters: dict[str, str] = {}
        self.has_quotients = False

    def _symbol(self, name: str) -> str:
        """Return the numbered FORM symbol, such as p0, that stands for a parameter."""
        return self.parameters.setdefault(name, f"p{len(self.parameters)}")

    def scalar(self, value: Coefficient) -> str:
        """Return a number or a rational function as FORM text."""
        if not isinstance(value, RationalFunction):
            return f"({integer_to_text(value.numerator)}/{integer_to_text(value.denominator)})"
        self.has_quotients |= value.denominator != 1
        return "RATIO({},{})".format(
            *(polynomial_string(t, self._symbol, "^") for t in value.terms())
        )

    def tensor(self, element: Element, side: str, offset: int = 0) -> str:
        """Return a tensor as FORM text, where `side` names its position in a product of matrices.

        Its tensor factors are numbered from the right, starting at `offset` + 1, so the matrices of
        fewer species in a recursion keep their numbers.
        """
        require("terms", element.term_count())
        terms = [
            "*".join(
                [self.scalar(value)]
                + [f"{side}({offset + n}{_letters(w)})" for n, w in enumerate(words[::-1], 1) if w]
            )
            for value, words in element.words()
        ]
        return f"({form_sum(terms)})"

    def expanded_matrices(self, side: str) -> Iterator[str]:
        """Yield the FORM line that defines each matrix and hat as a full sum of its terms."""
        for symbol in self.model.symbols:
            value = self.tensor(self.model.matrix(symbol), side)
            yield f"Local {self.name(symbol, side)} = {value};"

    def name(self, symbol: Matrix, side: str) -> str:
        """Return the FORM name of a matrix or a hat at the position `side` of a product."""
        numbers = (f"n{self.model.states.index(state)}" for state in symbol.label.split())
        return symbol.kind + side + "".join(numbers) + getattr(symbol.argument, "name", "")

    def residual(self, relation: Relation, sides: Sequence[str]) -> str:
        """Return the left side of a relation minus its right side, as FORM text."""
        vector = [
            self.tensor(x, sides[-1 if relation.place == "right" else 0])
            for x in self.model.bordered(relation.place, [])
        ]
        first = relation.place == "left"
        return form_sum(
            [
                "*".join([self.scalar(value), *vector, *map(self.name, symbols, sides[first:])])
                for value, symbols in relation.terms
            ]
        )


def _letters(word: Word) -> str:
    """Return the letters of a word as further arguments of a FORM function, such as ",g0,g1"."""
    return "".join(f",g{letter_index(character)}" for character in word)


def form_sum(terms: Sequence[str]) -> str:
    """Return a sum as FORM text, with one term on a line."""
    return "\n    + ".join(terms) or "0"


def _legend(prefix: str, names: Iterable[str]) -> str:
    """Return the text that says which of the user's names each numbered symbol stands for."""
    return ", ".join(f"{prefix}{number} = {name!a}" for number, name in enumerate(names)) or "none"


def program_text(
    model: MatrixAnsatz, define: Callable[[Program, str], Iterable[str]] = Program.expanded_matrices
) -> str:
    """Return a FORM program that checks the model's hat or exchange relations.

    `define` gives the lines that define the matrices for one position in a product.
    """
    relations, algebra, program = model.relations, model.full_algebra, Program(model)
    kind = "exchange" if isinstance(model, SpectralAnsatz) else "hat"
    if kind == "hat" and not model.hat:
        raise InputError("a FORM program needs hats; find them with the command hats")
    sides = [f"F{position}" for position in range(model.process.width)]
    body = [line for side in sides for line in define(program, side)]
    body += [".sort", "Hide;", ".sort", "#$failures = 0;"]
    for relation in relations:
        label = " ".join([relation.place, *(str(model.states.index(s)) for s in relation.states)])
        body += [f"Local residual = {program.residual(relation, sides)};", f"#call check({label})"]
    rules = [
        f"    id W(n?,?a{_letters(rule.word)},?b) = "
        + form_sum([f"{program.scalar(v)}*W(n,?a{_letters(w)},?b)" for w, v in rule.replacement])
        + ";"
        for rule in algebra.every_rule()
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
        f"* The {kind} relations. Run: form -D REFUTED=10 FILE.frm",
        "* Exit status: 0 proved, 10 refuted, 1 FORM could not finish. Without -D, 10 is 1.",
        "* F0(n, letters) is slot n of the first factor of a product, F1 of the second, and so on.",
        f"* Letters: {_legend('g', algebra.generators)}",
        f"* Parameters: {_legend('p', program.parameters)}",
        f"* States: {_legend('', model.states)}",
        "#-",
        "Off statistics;",
        f"Symbols {', '.join(symbols)};",
        f"CFunctions {', '.join(sides)}, W, RATIO;",
        *(["PolyRatFun RATIO;"] if program.has_quotients else []),
        "#procedure check(label)",
        *(
            f"repeat id W(n?,?a)*{side}(n?,?b) = W(n,?a,?b);\nid {side}(?a) = W(?a);"
            for side in sides
        ),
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
    return text if program.has_quotients else re.sub(r"RATIO\(([^,()]*),1\)", r"(\1)", text)
