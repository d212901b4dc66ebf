"""Write out a proof by induction on n as an author would: lemmas, base case, hypothesis and
step.
"""

from collections.abc import Iterator, Sequence

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Expr,
    Instance,
    Letter,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    children,
    is_scalar,
    walk,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.documents.derivations.expressions import identity_derivation
from tasep_algebra.documents.derivations.premises import bracket_rules, preamble
from tasep_algebra.documents.derivations.tidying import Tidier
from tasep_algebra.documents.reports.results import range_phrase, tried_sentence
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Equation,
    Heading,
    Inline,
    Line,
    chain,
    listed,
    say,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming, at_most
from tasep_algebra.proof.identities import decide
from tasep_algebra.proof.induction.atoms.indices import Bindings, Index, index_formula, names_in
from tasep_algebra.proof.induction.atoms.unfolding import instance
from tasep_algebra.proof.induction.claims import ProofForAll
from tasep_algebra.proof.induction.domain import at_numbers
from tasep_algebra.proof.induction.lemmas import Lemma, lemmas_behind

_MOST_BASES_SHOWN = 3
_WITHOUT_DIVISION = (
    "The steps take the parameters to be generic, but the result needs no more than was assumed: "
    "the rules are confluent, so they alone reduce each case to zero."
)


def for_all_derivation(proof: ProofForAll, detail: Detail) -> Document:
    """Return the derivation of an identity claimed for every n: its induction, its least
    counterexample, or the values of n that were tried.
    """
    first, *others = proof.sides
    claim: list[Block] = [
        say("The claim is that, for every ", *range_phrase(proof), ","),
        chain(first, [Line(None, side) for side in others]),
    ]
    title: Inline = ["An identity for every ", Parameter(proof.variable)]
    if proof.counterexample is not None:
        sides = [_at(proof, side, proof.counterexample) for side in proof.sides]
        case = identity_derivation(decide(sides, proof.scope, ""), detail)
        return Document(title, [*claim, tried_sentence(proof), *case.blocks], wrap=True)
    blocks: list[Block] = [
        *preamble(proof.algebra),
        *bracket_rules([_at(proof, side, proof.start + 1) for side in proof.sides], proof.scope),
        *assuming(proof.nonzero, proof.notes),
        *claim,
    ]
    blocks += _Author(proof, detail).blocks() if proof.proved else [tried_sentence(proof)]
    return Document(title, blocks, wrap=True)


def _at(proof: ProofForAll, side: Expr, n: int) -> Expr:
    """Return one side of an identity that is claimed for every n, with the number `n` in place of
    that variable.
    """
    return at_numbers(side, {proof.variable: n}, Evaluator(proof.scope))


class _Author:
    """A writer that turns a finished proof by induction into numbered lemmas and a proof of the
    claim.
    """

    def __init__(self, proof: ProofForAll, detail: Detail) -> None:
        assert proof.argument is not None
        self.proof, self.links, self.detail = proof, proof.argument.links, detail
        printed = [x for x in lemmas_behind(self.links) if x.statement.role != "commutes"]
        self.numbers = {lemma: number for number, lemma in enumerate(printed, 1)}
        taken = {*proof.scope.names, *names_in(proof.sides)}
        self.tidy = Tidier(taken, Evaluator(proof.argument.scope)).tidy

    def blocks(self) -> Iterator[Block]:
        """Yield the whole proof: each lemma, then each equality of the claim, then the
        conclusion.
        """
        for lemma, number in self.numbers.items():
            yield Heading([f"Lemma {number}"])
            yield from self._partial(lemma) if lemma.statement.gains else self._lemma(lemma)
        for number, link in enumerate(self.links, 1):
            if self.numbers or len(self.links) > 1:
                which = "the claim" if len(self.links) == 1 else f"equality {number}"
                yield Heading([f"Proof of {which}"])
            yield from self._induction(link, self.proof.variable, self.proof.start, {})
        yield say("So the identity is proved for every ", *range_phrase(self.proof), ".")
        if self.proof.argument and self.proof.argument.divides_by_more:
            yield say(_WITHOUT_DIVISION)

    def _reason(self, lemma: Lemma) -> Inline:
        """Return the reason for a step in a lemma's proof, such as "by the rules and Lemma 2"."""
        numbers = sorted(self.numbers[x] for x in lemma.cited() if x in self.numbers)
        cited = f" and Lemma{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}"
        return ["by the rules" + cited * bool(numbers)]

    def _sides(self, lemma: Lemma, bindings: Bindings) -> Equation:
        """Return a lemma's equation, simplified for printing, with the values in `bindings` put in
        for its variables.
        """
        left, right = lemma.statement.left, lemma.statement.right
        return Equation(self.tidy(left, bindings), self.tidy(right, bindings))

    def _stated(self, lemma: Lemma) -> tuple[list[Block], dict[str, Index]]:
        """Return the passage that states a lemma with its range, and the values of its variables in
        terms of the letters that are printed.
        """
        statement = lemma.statement
        m = statement.variables[0]
        bindings: dict[str, Index] = {name: parameter(name) for name in statement.variables}
        where = [at_most(Number(0), Parameter(name)) for name in statement.variables]
        if statement.rest:
            last = parameter(self.proof.variable) - self._offset(lemma)
            bindings[statement.rest] = last - parameter(m)
            where = [at_most(Number(0), Parameter(m), index_formula(last))]
        left, right = self._sides(lemma, bindings)
        return [say("For ", *listed(where), ","), chain(left, [Line(None, right)])], bindings

    def _offset(self, lemma: Lemma) -> int:
        """Return the constant c in n = m + j + c, for a lemma on the first m terms of a sum or
        product up to n, with j counting the rest.

        Here n is the variable of the claim. Of several such constants the least is taken, and 0 if
        there is none.
        """
        zeros = dict.fromkeys(lemma.statement.variables, 0)
        parts = (part for part in walk(lemma.statement.left) if isinstance(part, Instance))
        values = (x for part in parts for name, x in part.values if name == self.proof.variable)
        numbers = (self.tidy(value, zeros) for value in values)
        return min((int(x.value) for x in numbers if isinstance(x, Number)), default=0)

    def _lemma(self, lemma: Lemma) -> Iterator[Block]:
        """Yield the statement and the proof of a lemma."""
        stated, bindings = self._stated(lemma)
        yield from stated
        if lemma.statement.rest:
            yield say("Each factor on the left is the one in the same place on the right.")
        else:
            yield from self._induction(lemma, lemma.statement.variables[0], 0, bindings)

    def _partial(self, lemma: Lemma) -> Iterator[Block]:
        """Yield the statement and proof of a lemma about partial sums, whose two sides start at
        zero and gain the same term at each step.
        """
        stated, bindings = self._stated(lemma)
        assert lemma.statement.gains is not None
        left, right = (self.tidy(gain, bindings) for gain in lemma.statement.gains)
        m = Parameter(lemma.statement.variables[0])
        following = index_formula(parameter(m.name) + 1)
        yield from stated
        yield say(
            *("Both sides vanish at ", Equation(m, Number(0)), ". From ", m, " to ", following),
            " they gain the same, as the coefficients of each normal word show:",
        )
        yield chain(left, [Line(None, right, self._reason(lemma))])

    def _induction(
        self, lemma: Lemma, letter: str, start: int, others: Bindings
    ) -> Iterator[Block]:
        """Yield the base cases, hypothesis and step of an induction on a lemma's first variable, or
        just one calculation if no induction is needed.

        `letter` is printed for that variable plus `start`, and `others` gives the values of the
        other variables.
        """
        m, cases, n = lemma.statement.variables[0], len(lemma.bases), parameter(letter)
        if not cases:
            yield say("No induction is needed:")
            yield self._step(lemma, {**others, m: n - start})
            return
        yield from self._bases(lemma, letter, start, others)
        cited = {c.values[0] - parameter(m) for c in lemma.step if c.source is None}
        sizes = [index_formula(n + 1 - cases + s) for s in range(cases) if s in cited]
        least = at_most(index_formula(start + cases - 1), Parameter(letter))
        if sizes:
            yield say("Hypothesis: let ", least, ", and let it hold for ", *listed(sizes), ".")
        else:
            yield say("No hypothesis is needed. Let ", least, ".")
        yield say("Step: for ", index_formula(n + 1), ",")
        yield self._step(lemma, {**others, m: n + 1 - cases - start})

    def _bases(self, lemma: Lemma, letter: str, start: int, others: Bindings) -> Iterator[Block]:
        """Yield the base cases of an induction, or one sentence about them if they are many."""
        m, cases = lemma.statement.variables[0], len(lemma.bases)
        if cases > _MOST_BASES_SHOWN:
            ends = index_formula(start), Parameter(letter), index_formula(start + cases - 1)
            yield say("Base cases: for ", at_most(*ends), ", both sides have one normal form.")
            return
        for case in range(cases):
            left, right = self._sides(lemma, {**others, m: case})
            value = [self._value(lemma, start + case)] if lemma in self.links else []
            yield say("Base case, ", Equation(Parameter(letter), index_formula(start + case)), ":")
            yield _without_repeats(left, [Line(None, x, ["by the rules"]) for x in (*value, right)])

    def _value(self, link: Lemma, n: int) -> Expr:
        """Return the normal form, at one value of n, of the left side of `link`, which is one
        equality in the claimed chain a = b = ….
        """
        side = _at(self.proof, self.proof.sides[self.links.index(link)], n)
        return element_formula(Evaluator(self.proof.scope).evaluate(side))

    def _step(self, lemma: Lemma, bindings: Bindings) -> Block:
        """Return the chain of equalities of an induction step, from the left side through the
        hypothesis to the right side.
        """
        statement, m = lemma.statement, lemma.statement.variables[0]

        def with_hypothesis(side: Expr) -> Expr:
            """Return the step's expression with this side of the lemma wherever the hypothesis is
            used.
            """
            terms: list[tuple[int, Expr]] = [
                (1, Product((before, instance(side, statement.bindings(values)), after)))
                for before, source, values, after in lemma.step
                if source is None
            ]
            return self.tidy(signed_sum([*terms, (1, lemma.shown.rest)]), bindings)

        left, right = self._sides(lemma, {**bindings, m: bindings[m] + len(lemma.bases)})
        reason, lines = self._reason(lemma), []
        if any(citation.source is None for citation in lemma.step):
            lines.append(Line(None, with_hypothesis(statement.left), reason))
            lines.append(Line(None, with_hypothesis(statement.right), ["by the hypothesis"]))
        if self.detail == "full" and all(map(_is_of_letters, (*walk(left), *walk(right)))):
            lines.append(Line(None, self.tidy(lemma.shown.replaced, bindings), reason))
        return _without_repeats(left, [*lines, Line(None, right, reason)])


def _is_of_letters(expr: Expr) -> bool:
    """Return False if this node of a formula is a sum or product over an index, or a power of an
    operator that is not a single letter.

    A normal form in which such parts remain adds nothing for a reader.
    """
    is_compound = isinstance(expr, Binary) and expr.kind == "power" and not is_scalar(expr.left)
    return isinstance(children(expr)[0], Letter) if is_compound else not isinstance(expr, Series)


def _without_repeats(start: Expr, lines: Sequence[Line]) -> Block:
    """Return the chain of equalities from `start`, without the lines that only reorder the terms of
    the line before. The chain still ends with the last line's formula.
    """

    def terms(expr: Expr) -> list[tuple[int, str]]:
        """Return the signed terms of a sum as sorted text, so that sums compare equal in any
        order.
        """
        signed = expr.terms if isinstance(expr, Sum) else [(1, expr)]
        return sorted((sign, to_string(term)) for sign, term in signed)

    kept: list[Line] = []
    for line in lines:
        if terms(line.right) != terms(kept[-1].right if kept else start):
            kept.append(line)
    if not kept:
        return chain(start, [lines[-1]._replace(reason=())])
    return chain(start, [*kept[:-1], kept[-1]._replace(right=lines[-1].right)])
