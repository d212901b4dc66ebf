"""Pieces that several documents share: an algebra's rules, assumptions and matrices."""

from collections.abc import Collection, Mapping, Sequence
from functools import singledispatch

from tasep_algebra.algebra.notation.display import SHOWN_TERMS, element_formula, replacement_formula
from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    grid_formula,
    relation_sides,
    scaled,
    signed_coefficient,
    slot_relation_sides,
    word_formula,
)
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.spelling import text_latex
from tasep_algebra.algebra.notation.syntax import (
    Bracket,
    BracketKind,
    Expr,
    Identity,
    Letter,
    Matrix,
    Parameter,
    Product,
    Tensor,
    Verbatim,
    is_number,
    is_scalar,
    product_of,
    sum_of,
    walk,
)
from tasep_algebra.algebra.notation.widths import latex_width
from tasep_algebra.algebra.representations.boundaries import BRA, KET, Boundaries
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.representations.fock import shortened
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Rule
from tasep_algebra.algebra.scalars.coefficients import Coefficient, zeros
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Inline,
    Line,
    Paragraph,
    Raw,
    listed,
    primed,
    say,
)
from tasep_algebra.models.relations import SignedProducts
from tasep_algebra.support.assumptions import Hypothesis, assumptions_in, divisors_in
from tasep_algebra.support.hooks import option

_LONGEST_READING = 2_000
_AS_TEXT = {r"\hat{X}": "X̂", r"\otimes": "⊗", r"\sum": "Σ", r"\le": "≤", r"\ge": "≥", r"\,": " "}
_AS_TEXT |= {"{}": " ", r"\epsilon": "ε", r"\delta": "δ", r"\mathbf{1}": "1"}
_AS_TEXT |= {r"\langle ": "⟨", r"\rangle": "⟩", r"\cdots": "...", r"\to": "→"}


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, as in "1 rule" or "3 rules"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def label(text: str) -> Verbatim:
    """Return plain words, such as "residual", in a form that can stand where a formula could."""
    return Verbatim(text, text_latex(text))


def reading(expr: Expr, whole: bool) -> Expr:
    """Return a user's expression for display, or a note of its size if it is very long and not
    wanted `whole`.
    """
    size = 0 if whole else sum(1 for _ in walk(expr))
    return (
        expr
        if size <= _LONGEST_READING
        else label(f"... ({size} symbols; {option('full')} shows them)")
    )


def math(latex: str) -> Raw:
    """Return a fixed LaTeX formula together with its plain-text form."""
    plain = latex
    for command, sign in _AS_TEXT.items():
        plain = plain.replace(command, sign)
    return Raw(plain, latex)


def prose(template: str, *inserts: Inline, taken: Collection[str] = ()) -> Paragraph:
    """Build a paragraph from a template, with LaTeX between dollar signs and one of the `inserts`
    at each @.

    A symbol of the template gets a prime if the user's model has `taken` its letter.
    """
    parts: list[str | Expr | Equation | Raw] = []
    for text, insert in zip(template.split("@"), (*inserts, ()), strict=True):
        pieces = enumerate(text.split("$"))
        parts += [*(primed(math(x), taken) if n % 2 else x for n, x in pieces if x), *insert]
    return say(*parts)


def comparison(text: str) -> Raw:
    """Typeset a chain of comparisons of indices, such as 0 < K != M."""
    return Raw(text.replace("!=", "≠"), text.replace("!=", r"\neq"))


def at_most(*exprs: Expr) -> Raw:
    """Return the inequality a ≤ b ≤ c of the expressions. Two expressions are written in the more
    usual way, b ≥ a.
    """
    text, latex = (" ≥ ", r" \ge ") if len(exprs) == 2 else (" ≤ ", r" \le ")
    exprs = exprs[::-1] if len(exprs) == 2 else exprs
    return Raw(text.join(map(to_string, exprs)), latex.join(to_string(x, "latex") for x in exprs))


def rule_equation(algebra: Algebra, rule: Rule, whole: bool = True) -> Equation:
    """Return a rewriting rule as the equation word = replacement."""
    left = word_formula(algebra, rule.word, powers=len(rule.word) > 4)
    return Equation(left, replacement_formula(algebra, rule.replacement, whole))


def relation_equation(algebra: Algebra, terms: Combination) -> Equation:
    """Return a relation, stored as a sum of words that vanishes, as an equation with two sides."""
    return Equation(*relation_sides(algebra, terms))


def equation_width(equation: Equation) -> float:
    """Estimate the printed width, in points, of the two sides of an equation."""
    return sum(latex_width(to_string(side, "latex")) for side in equation)


def rules_display(
    algebra: Algebra, rules: Sequence[Rule] | None = None, whole: bool = True
) -> list[Block]:
    """Display the given rewriting rules, or by default all those of the algebra, each with its
    name.
    """
    chosen = algebra.rules if rules is None else rules
    lines = [Line(*rule_equation(algebra, rule, whole), [f"({rule.name})"]) for rule in chosen]
    return [Display(lines)] if lines else []


def fixed_values(parameters: Mapping[str, Coefficient]) -> list[Equation]:
    """Return an equation such as q = 1/2 for each parameter that has been given a value."""
    return [
        Equation(Parameter(name), formula)
        for name, value in parameters.items()
        if (formula := coefficient_formula(value)) != Parameter(name)
    ]


def algebra_phrase(algebra: Algebra) -> Inline:
    """Return a phrase that names the algebra, and the values at which its parameters are fixed."""
    matrices = algebra.representation
    values = dict(algebra.parameters) | ({"q": matrices.q} if matrices else {})
    phrase = algebra.title
    if fixed := fixed_values(values):
        return [phrase, " at ", *listed(fixed)]
    return [phrase, " for symbolic ", *listed(list(map(Parameter, values)))] if values else [phrase]


def assuming(nonzero: Sequence[Coefficient], notes: Sequence[str] = ()) -> list[Block]:
    """Return sentences that state what a result assumes: first the polynomials that must not
    vanish, from `nonzero` and the notes, and then the other assumptions among the notes.
    """
    nonzero = list(dict.fromkeys([*nonzero, *divisors_in(notes)]))
    # 1 − q reads better than −1 + q.
    formulas = [signed_coefficient(polynomial)[1] for polynomial in nonzero]
    facts = [Raw(to_string(f) + " ≠ 0", to_string(f, "latex") + r" \neq 0") for f in formulas]
    claims = (x for x in assumptions_in(notes) if x.kind != Hypothesis.NONZERO)
    others = [say(f"{claim[0].upper()}{claim[1:]}.") for claim in claims]
    return [*([say("This assumes ", *listed(facts), ".")] if facts else []), *others]


def definitions(symbols: Sequence[Matrix], values: Sequence[Element], whole: bool) -> Display:
    """Display one equation, symbol = value, for each matrix. Long values are cut short unless
    `whole`.
    """
    formulas = [element_formula(value, whole) for value in shortened(values)]
    return Display([Line(*pair) for pair in zip(symbols, formulas, strict=True)])


@singledispatch
def vectors(ends: Boundaries | None) -> list[Block]:
    """Display the boundary vectors ⟨W| and |V⟩ if they have explicit components or differ from one
    tensor factor to the next. Otherwise return an empty list.
    """
    if ends is None or not ends.slots:
        return []
    bra, ket = (Tensor(tuple(map(Letter, names))) for names in zip(*ends.pair_names, strict=True))
    return [
        say("Each slot has its own boundary vectors:"),
        Display([Line(Letter(BRA), bra), Line(Letter(KET), ket)]),
    ]


@vectors.register
def _(ends: FiniteVectors) -> list[Block]:
    """Display the components of finite boundary vectors: ⟨W| as a row, and |V⟩ as a column."""
    row, column = grid_formula([ends.row]), grid_formula([[x] for x in ends.column])
    return [Display([Line(Letter(BRA), row), Line(Letter(KET), column)])]


def _against(kind: BracketKind, side: Expr) -> Expr:
    """Return one side of a boundary relation with its vector attached, as ⟨W|side or side|V⟩."""
    if is_number(side, 0):
        return side
    vector = Letter(BRA if kind == "bra" else KET)
    if not is_scalar(side):
        return Bracket(kind, side)
    return vector if isinstance(side, Identity) else Product((side, vector))


def boundary_lines(ends: Boundaries) -> list[Line]:
    """Return the relations of ⟨W| and |V⟩ as displayed lines, in the form in which they were
    given.
    """
    lines = []
    for side, in_every_slot in (("left", ends.left), ("right", ends.right)):
        kind: BracketKind = "bra" if side == "left" else "ket"
        equations = [relation_sides(ends.algebra, terms) for terms in in_every_slot]
        equations += [slot_relation_sides(ends, own) for own in ends.own if own.side == side]
        lines += [Line(_against(kind, left), _against(kind, right)) for left, right in equations]
    return lines


def placed_formula(value: Element, place: str, whole: bool = True) -> Expr:
    """Return the formula for the value of a relation's side, or of the difference of its sides.
    `place` is "bulk", or "left" or "right" if ⟨W| or |V⟩ has acted on the value.
    """
    if place == "bulk" or not value:
        return element_formula(value, whole)
    return _at_an_end(value.algebra, value, place, whole)


@singledispatch
def _at_an_end(algebra: Algebra, value: Element, place: str, whole: bool) -> Expr:
    """Return the formula for a value on which ⟨W| or |V⟩ has acted."""
    return element_formula(value, whole)


@_at_an_end.register
def _(algebra: FiniteMatrices, value: Element, place: str, whole: bool) -> Expr:
    """Return the row or column that is left when ⟨W| or |V⟩ has acted on a finite matrix."""
    rows = algebra.rows(value)
    return grid_formula(rows[:1] if place == "left" else [row[:1] for row in rows])


def factored(polynomial: Coefficient) -> Expr:
    """Return the product of the distinct factors of a polynomial, as a formula that vanishes where
    the polynomial does.
    """
    return product_of(list(map(coefficient_formula, zeros([polynomial]))))


def products_formula(products: SignedProducts, place: str) -> Expr:
    """Return one side of a relation as a formula in the symbols of the matrices, with ⟨W| or |V⟩
    attached if `place` is "left" or "right" rather than "bulk".
    """
    # The entries of an R-matrix are products of linear factors, and are known by them.
    is_exchange = any(symbols[0].argument is not None for _, symbols in products)
    formula = sum_of(
        [scaled(value, product_of(symbols), is_exchange) for value, symbols in products]
    )
    if place == "bulk" or not products:
        return formula
    return Bracket("bra" if place == "left" else "ket", formula)


def relation_name(place: str, *words: Sequence[str]) -> str:
    """Return the name of one or more relations, such as "pair 1 0", "pairs 0 1 and 1 0" or "left
    end, state 1".
    """
    width, (*others, last) = len(words[0]), map(" ".join, words)
    noun = "state" if width == 1 else "pair" if width == 2 and place == "bulk" else "word"
    states = f"{noun}s {', '.join(others)} and {last}" if others else f"{noun} {last}"
    return states if place == "bulk" else f"{place} end, {states}"


def rules_sentence(algebra: Algebra, as_given: bool = False) -> list[Block]:
    """Return a sentence that lists the algebra's given rules, or counts them if they are many. With
    `as_given`, they are shown as the relations that the user wrote.
    """
    shown = [rule_equation(algebra, rule) for rule in algebra.completion.given]
    shown = (
        [relation_equation(algebra, r) for r in algebra.relations.values()] if as_given else shown
    )
    if len(shown) > SHOWN_TERMS:
        return [say(f"Rules: the {len(shown)} that were given.")]
    return [say("Relations: " if as_given else "Rules: ", *listed(shown), ".")] if shown else []
