"""The proof by induction on the number of species, written out."""

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.notation.display import formula
from tasep_algebra.notation.formulas import scaled
from tasep_algebra.notation.syntax import Expr, Identity, Matrix, Product, is_number, sum_of
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.paper.hierarchy import Table as Conditions
from tasep_algebra.paper.induction import Case
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.proof.verification import Verification
from tasep_algebra.render.blocks import (
    Block,
    Equation,
    Heading,
    Inline,
    Raw,
    Statement,
    chain,
    letters_of,
    listed,
    primed,
    say,
    with_primes,
)
from tasep_algebra.render.document import Document
from tasep_algebra.render.expression_steps import preamble
from tasep_algebra.render.phrases import assuming, comparison, plural, variable
from tasep_algebra.render.reports import case_failure, subject_phrase, weights_sentence
from tasep_algebra.render.rewriting_steps import product_lines


def _math(latex: str) -> Raw:
    plain = latex.replace(r"\hat{X}", "X̂").replace(r"\otimes", "⊗").replace(r"\sum", "Σ")
    return Raw(plain.replace(r"\,", " ").replace(r"\le", "≤").replace("{}", " "), latex)


_RECURSION = [
    _math(r"X_K^{(N)} = \sum_{M<N} a_{KM} \otimes X_M^{(N-1)}"),
    _math(r"\hat{X}_K^{(N)} = c_K X_K^{(N)} + \sum_{M<N} a_{KM} \otimes \hat{X}_M^{(N-1)}"),
]
_RELATION = _math(r"r(J,K)\,X_J X_K - r(K,J)\,X_K X_J = X_K \hat{X}_J - \hat{X}_K X_J")
_STEP = [
    _math(r"r(J,K)\,a_{JM} a_{KP} - r(M,P)\,a_{KP} a_{JM}"),
    _math(r"{} + (r(M,P) - r(K,J) + c_K - c_J)\,a_{KM} a_{JP} = 0"),
]


def _value(value: Element | Coefficient) -> Expr:
    shown = formula(value)
    return Identity() if isinstance(value, Element) and is_number(shown, 1) else shown


def _by_cases(table: Conditions[Element] | Conditions[Coefficient]) -> Inline:
    parts: list[str | Expr | Raw] = []
    for condition, value in table:
        parts += [
            "; ",
            _value(value),
            *([" if ", comparison(condition)] if condition else [" otherwise"]),
        ]
    return parts[1:]


def _setting(hierarchy: Hierarchy, top: int | None, verdict: str) -> list[Block]:
    N, K = variable("N"), variable("K")
    levels = ["every ", N] if top is None else [_math(rf"N \le {top}")]
    return [
        say(
            "The pair ",
            _math(r"K\,J"),
            " becomes ",
            _math(r"J\,K"),
            " at the rate ",
            _math("r(K,J)"),
            ", which is ",
            *_by_cases(hierarchy.rates),
            ".",
        ),
        say(
            "Starting from ",
            _math("X_0^{(0)} = 1"),
            " and ",
            Equation(Matrix("Xhat", "0", 0), formula(hierarchy.first_hat)),
            ", define for ",
            _math(r"0 \le K \le N"),
        ),
        Statement(_RECURSION),
        say(
            "Here ",
            _math("c_K"),
            " is ",
            *_by_cases(hierarchy.shifts),
            ". The block ",
            _math("a_{KM}"),
            " is a tensor with the slots ",
            _math("0 < s < N"),
            ", times a scalar that is ",
            *_by_cases(hierarchy.scales),
            ". Its factor in slot ",
            variable("s"),
            " is, by the first condition that holds, ",
            *_by_cases(hierarchy.factors),
            ".",
        ),
        Heading(["Theorem" if verdict == "proved" else "Claim"]),
        say("For ", *levels, " and all ", K, " and ", variable("J"), " from 0 to ", N, ","),
        Statement([_RELATION]),
        say(
            "So the traces of products of the ",
            _math("X_K"),
            " are stationary on a ring, wherever they converge.",
        ),
    ]


def _argument(count: int) -> list[Block]:
    N = variable("N")
    return [
        Heading(["The induction"]),
        say(
            "At ",
            variable("N", 0),
            " the matrix and its hat are scalars, so both sides are zero. For the step, insert "
            "the recursion, and use the relations of level ",
            _math("N - 1"),
            " to remove the hats. The coefficient of ",
            _math("X_M X_P"),
            " vanishes if",
        ),
        Statement(_STEP),
        say(
            "All the definitions only compare indices. So the terms depend only on the order "
            "type of ",
            _math("0, K, J, M, P, N"),
            f", and there are {plural(count, 'order type')}. In each, the slots in a gap between "
            "neighbouring indices hold the same factor in every term, so they factor out. What "
            "is left is the smallest ",
            N,
            " of that type, in which every slot is one of the indices.",
        ),
    ]


def _case_blocks(hierarchy: Hierarchy, case: Case, brief: bool) -> list[Block]:
    N, a = case.indices.N, primed(variable("a"), letters_of(hierarchy.algebra)).text
    symbols = [
        scaled(value, Product(tuple(Matrix(a, f"{K}{M}", N) for K, M in blocks)))
        for value, *blocks in case.terms
    ]
    products = [
        (value, [hierarchy.block(K, M, N) for K, M in blocks]) for value, *blocks in case.terms
    ]
    gaps = [_value(factor) if factor is not None else "none" for factor in case.between]
    lines = product_lines(products, hierarchy.algebra, brief)
    held = " The gap holds " if len(gaps) == 1 else " The gaps hold "
    return [
        say("Case ", comparison(case.indices.order()), ".", held, *listed(gaps), "."),
        chain(sum_of(symbols), lines[1:] if brief and len(lines) > 1 else lines),
    ]


def induction_derivation(report: Verification, brief: bool) -> Document:
    subject = report.subject
    hierarchy, top = (
        (subject.hierarchy, subject.species) if isinstance(subject, Ansatz) else (subject, None)
    )
    assert isinstance(hierarchy, Hierarchy)
    blocks = [*_setting(hierarchy, top, report.verdict), *_argument(len(report.cases))]
    empty = [comparison(case.indices.order()) for case in report.cases if not case.terms]
    if len(empty) < len(report.cases):
        blocks.append(Heading([f"The {plural(len(report.cases) - len(empty), 'case')} with terms"]))
    for case in report.cases:
        blocks += _case_blocks(hierarchy, case, brief) if case.terms else ()
        blocks += () if case.holds else case_failure(case)
    if empty:
        blocks.append(Heading([f"The {plural(len(empty), 'case')} with no terms"]))
        blocks.append(
            say("Every term has a zero coefficient or a zero block, once like terms are added.")
        )
        blocks += [] if brief else [Statement(empty, columns=2)]
    verdict = (
        "Every case holds, so the theorem is proved."
        if report.proved
        else f"The claim is {report.verdict}: {'; '.join(report.notes)}."
    )
    blocks += [Heading(["Conclusion"]), say(verdict), *weights_sentence(report)]
    if top is None:
        blocks.append(
            say(
                "The general case was first proved, by hand, by Prolhac, Evans and Mallick "
                "(arXiv:0812.3293)."
            )
        )
    marked = with_primes(blocks, letters_of(hierarchy.algebra))
    blocks = [*preamble(hierarchy.algebra), *assuming(report.nonzero), *marked]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)
