"""The exchange relations, the Yang–Baxter equation and the derivative, written out."""

from collections.abc import Sequence
from math import prod

from tasep_algebra.algebra.notation.display import element_formula, formula
from tasep_algebra.algebra.notation.formulas import coefficient_formula, scaled, signed_coefficient
from tasep_algebra.algebra.notation.syntax import Expr, Matrix, Number, sum_of
from tasep_algebra.algebra.parsing.evaluate import evaluate
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive, total
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.documents.derivations.cases import case_blocks
from tasep_algebra.documents.derivations.induction import (
    block_cases,
    hierarchy_process,
    levels,
    table_cases,
)
from tasep_algebra.documents.derivations.premises import preamble
from tasep_algebra.documents.derivations.process import model_process
from tasep_algebra.documents.derivations.relations import (
    direct_proof,
    every_relation,
    rules_and_values,
)
from tasep_algebra.documents.derivations.rule_by_rule import replayed
from tasep_algebra.documents.reports.verification import (
    conditions_sentence,
    derivative_formula,
    move_name,
    regular_point,
    subject_phrase,
)
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Definitions,
    Display,
    Equation,
    Heading,
    Line,
    Statement,
    Table,
    letters_of,
    say,
    with_primes,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming, math, prose
from tasep_algebra.models.ansatz import MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.r_matrix import RMatrix, YangBaxterEntry
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.paper.level import Ansatz, LevelSymbols
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.proof.verification import Exchange, Verification

_RECURSION = math(r"X_K^{(N)}(x) = p_K(x) \sum_{M<N} a_{KM} \otimes X_M^{(N-1)}(x)")
_RELATION = [math(r"S_{00} X_K(y) X_J(x) = S_{KJ} X_K(x) X_J(y) + T_{KJ} X_J(x) X_K(y)")]
_STEP = [
    math(r"p_K(y) p_J(x) (S_{MP}\,a_{KM} a_{JP} + T_{PM}\,a_{KP} a_{JM} - T_{KJ}\,a_{JM} a_{KP})"),
    math(r"{} - p_K(x) p_J(y) S_{KJ}\,a_{KM} a_{JP} = 0"),
]
_ENTRIES = r"The entries of $R$ are $S_{KJ}$ for $K\,J \to K\,J$ and $T_{KJ}$ for $J\,K \to K\,J$:"
_PROVED = "The exchange relations and the Yang-Baxter equation are proved"
_YANG_BAXTER = math(r"R_1(y,z) R_2(x,z) R_1(x,y) = R_2(x,y) R_1(x,z) R_2(y,z)")


def _r_cases(hierarchy: Hierarchy) -> Definitions:
    """Display the entries of the paper's R-matrix, each defined by cases on the states K and J:
    S_KJ for K J → K J, and T_KJ for J K → K J.
    """
    assert hierarchy.spectral is not None
    taken, (_, stays, swaps) = letters_of(hierarchy.algebra), hierarchy.spectral
    tables = {"S_{KJ}": stays, "T_{KJ}": swaps}
    return Definitions(
        [table_cases(name, table, taken, _factored) for name, table in tables.items()]
    )


def _factored(value: Coefficient) -> Expr:
    """Return the formula of a rational function in factored form."""
    return coefficient_formula(value, factored=True)


def _by_induction(report: HierarchyVerification, detail: Detail) -> tuple[list[Block], bool]:
    """Write out the proof of the exchange relations by induction on the number of species, and
    return it with whether every case holds.
    """
    hierarchy, taken = report.hierarchy, letters_of(report.algebra)
    assert hierarchy.spectral is not None
    blocks: list[Block] = [
        prose(r"Starting from $X_0^{(0)}(x) = 1$, define for $0 \le K \le N$"),
        Statement([_RECURSION]),
        prose("where, by the first condition that holds,"),
        Definitions(
            [*block_cases(hierarchy), table_cases("p_K(x)", hierarchy.spectral.powers, taken)]
        ),
        prose(_ENTRIES),
        _r_cases(hierarchy),
        Heading(["Theorem" if report.proved else "Claim"]),
        prose(f"For {levels(report.top)} and all $K$ and $J$ from 0 to $N$,"),
        Statement(_RELATION),
        Heading(["The induction"]),
        prose(
            "At $N = 0$ both sides are $S_{00}$. For the step, insert the recursion, and use "
            "the relations of level $N - 1$ on the left side. Then the coefficients of "
            "$X_M(x) X_P(y)$ on the two sides agree if"
        ),
        Statement(_STEP),
        *case_blocks(hierarchy, report.cases, detail),
    ]
    stated = [*preamble(report.algebra), *assuming(report.nonzero), *with_primes(blocks, taken)]
    return stated, all(case.holds for case in report.cases)


def _by_expanding(
    report: Verification, claim: Sequence[Block], detail: Detail
) -> tuple[list[Block], bool]:
    """Write out the proof of the exchange relations by multiplying out each one, and return it with
    whether all hold. `claim` is the passage that states the relations.
    """
    model = report.model
    assert isinstance(model, SpectralAnsatz)
    blocks, values = rules_and_values(model, as_given=False)
    at_x = model.symbols[: len(model.states)]
    blocks += [*assuming(report.nonzero), say("The matrices are")]
    blocks.append(Display([Line(symbol, element_formula(values[symbol])) for symbol in at_x]))
    written, outcomes = every_relation(model, values, None, detail)
    return [*blocks, *claim, *written], all(outcome.holds for outcome in outcomes)


def _claim_of_a_level(level: Ansatz) -> list[Block]:
    """Return the passage that states the exchange relations of the paper's matrices for a fixed
    number of species, with the entries of the R-matrix.
    """
    claim: list[Block] = [
        prose("For all $K$ and $J$ they must obey"),
        Statement(_RELATION),
        prose(_ENTRIES),
    ]
    return [*with_primes(claim, letters_of(level.algebra)), _r_cases(level.hierarchy)]


def _claim_of_a_model(model: SpectralAnsatz) -> list[Block]:
    """Return the passage that states the exchange relations of a user's model, with a table of the
    entries of its R-matrix.
    """
    rows = [(move_name(model.states, *move), entry) for move, entry in model.R.entries.items()]
    rows.sort(key=lambda row: row[0])
    return [
        prose(
            r"For each pair of states $s\,t$, the product $X_s(y) X_t(x)$ must be the sum over "
            r"the moves into $s\,t$ of an entry of $R$ times $X(x) X(y)$, with the states "
            "before the move. The entries are",
            taken={*letters_of(model.algebra), *model.states},
        ),
        Table(("move", "entry"), rows),
    ]


def _essence(entry: YangBaxterEntry) -> dict[Coefficient, Coefficient]:
    """Return left side minus right side of one entry of the Yang–Baxter equation, with its common
    factor removed.

    The result maps each product of entries of R to the signed number of times that it occurs.
    """
    counts = collect(
        (prod(path), sign)
        for sign, paths in zip((1, -1), entry.sides, strict=True)
        for path in paths
    )
    if not counts:
        return {}
    values = primitive(list(counts))[1]
    signs = [signed_coefficient(value)[0] for value in values]
    return collect(
        (s * value, s * n) for s, value, n in zip(signs, values, counts.values(), strict=True)
    )


def _yang_baxter(R: RMatrix, states: Sequence[str], is_general: bool) -> tuple[list[Block], bool]:
    """Write out the check of the Yang–Baxter equation, showing each distinct equation between
    entries of R once, and return it with whether the equation holds.

    `is_general` says that R stands for any number of species, of which the labels 0 to 3 are
    enough.
    """
    lines, holds = [], True
    seen: set[frozenset[tuple[Coefficient, Coefficient]]] = {frozenset()}
    for entry in R.yang_baxter():
        terms = _essence(entry)
        if frozenset(terms.items()) not in seen:
            seen |= {frozenset((x, sign * n) for x, n in terms.items()) for sign in (1, -1)}
            difference = total(n * x for x, n in terms.items())
            shown = sum_of([signed_coefficient(n * x, factored=True) for x, n in terms.items()])
            lines.append(
                Line(shown, _factored(difference), [move_name(states, entry.source, entry.target)])
            )
            holds = holds and not difference
    how = "Since $R$ only compares labels, those from 0 to 3 are enough. " * is_general
    how += "An entry of either side is a sum of products of three entries of $R$. "
    if lines:
        how += (
            "Subtract the sides, cancel equal products and take out a common factor. What is left "
            "is one of these, each shown with the first entry that leads to it:"
        )
    else:
        how += "Both sides have the same products."
    blocks: list[Block] = [
        Heading(["The Yang-Baxter equation"]),
        prose("With $R_1$ on the first two of three states and $R_2$ on the last two, it reads"),
        Statement([_YANG_BAXTER]),
        prose(how),
        *([Display(lines)] if lines else []),
    ]
    return blocks, holds


def _derivative_of_a_level(level: Ansatz) -> tuple[list[Block], bool]:
    """Write out the check that, at the spectral parameter x = 1, each state's matrix X(x) is its
    matrix in the ansatz and the derivative gives its hat matrix. The number of species is fixed.
    Return the passage with whether the check succeeds.
    """
    symbols = LevelSymbols(level)
    lines, holds, scope = [], True, Scope(level.algebra, symbols)
    for K in level.states:
        X, slope = Matrix("X", K, argument=Number(1)), Matrix("X'", K, argument=Number(1))
        difference = sum_of([(1, slope), *([scaled(1 - level.species, X)] * (level.species != 1))])
        hat = sum_of([scaled(level.hierarchy.first_hat, difference)])
        for found, symbol in ((X, Matrix("X", K)), (hat, Matrix("Xhat", K))):
            value = evaluate(found, scope)
            agrees = value == symbols.matrix(symbol)
            lines += [Line(found, formula(value)), *[Line(None, symbol)] * agrees]
            holds = holds and agrees
    return [
        prose("At $x = 1$ the matrices and their derivatives give the matrices and the hats:"),
        Display(lines),
    ], holds


def _derivative_by_induction(hierarchy: Hierarchy, exchange: Exchange) -> tuple[list[Block], bool]:
    """Write out the induction on the number of species which shows that the hat matrices come from
    the derivatives of the matrices X(x) at the spectral parameter x = 1. Return the passage with
    whether that holds.
    """
    taken, unit = letters_of(hierarchy.algebra), formula(hierarchy.first_hat)
    holds = all(outcome.holds for outcome in exchange.derivative)
    first_hat = Equation(Matrix("Xhat", "0", 0), unit)
    blocks: list[Block] = [
        prose(r"The hats start from @, and go on by", [first_hat]),
        Statement(
            [math(r"\hat{X}_K^{(N)} = c_K X_K^{(N)} + \sum_{M<N} a_{KM} \otimes \hat{X}_M^{(N-1)}")]
        ),
        Definitions([table_cases("c_K", hierarchy.shifts, taken)]),
        prose(
            r"The matrices @ start alike. By the product rule they go on alike if $p_K(1) = 1$ and "
            r"$c_K = \hat{X}_0^{(0)} (p_K'(1) - 1)$. "
            + (
                "That holds in both cases of $K$, so they are the hats." if holds else "That fails."
            ),
            [derivative_formula(hierarchy.first_hat, taken)],
        ),
    ]
    return blocks, holds


def _concluded(report: Verification, blocks: list[Block], *credit: Block) -> Document:
    """Return the finished derivation of the exchange relations: the steps in `blocks`, then the
    verdict, then any `credit` to the literature.
    """
    verdict = _PROVED if report.proved else f"The claim is {report.verdict}"
    hats = report.exchange.hats if report.exchange else None
    already_said = hats.weights.statement if hats and hats.weights else None
    verdict += "".join(f"; {note}" for note in report.notes if note != already_said) + "."
    blocks += [Heading(["Conclusion"]), say(verdict), *conditions_sentence(report), *credit]
    return Document(["The exchange relations for ", *subject_phrase(report)], blocks, wrap=True)


def hierarchy_exchange_derivation(report: HierarchyVerification, detail: Detail) -> Document:
    """Return the derivation of the exchange relations for the multispecies ASEP matrices with a
    spectral parameter. It also checks the Yang–Baxter equation, and that their derivatives give the
    hat matrices.
    """
    exchange, level = report.exchange, report.level
    assert exchange is not None
    if level is not None and report.method == "direct":
        blocks, holds = _by_expanding(report, _claim_of_a_level(level), detail)
        slopes, give_the_hats = _derivative_of_a_level(level)
    else:
        blocks, holds = _by_induction(report, detail)
        slopes, give_the_hats = _derivative_by_induction(report.hierarchy, exchange)
    states = list(map(str, range(exchange.R.states)))
    equation, is_obeyed = _yang_baxter(exchange.R, states, report.top not in range(4))
    replayed(holds and is_obeyed and give_the_hats, report.proved)
    rest = [*equation, Heading(["The derivative"]), *slopes]
    blocks += with_primes(rest, letters_of(report.algebra))
    credit = say("These relations are due to Cantini, de Gier and Wheeler.")
    return _concluded(report, [hierarchy_process(report.hierarchy), *blocks], credit)


def model_exchange_derivation(report: Verification, detail: Detail) -> Document:
    """Return the derivation of a model's exchange relations, with the Yang–Baxter equation and, if
    the model has rates, the hat relations.
    """
    exchange, model = report.exchange, report.model
    assert exchange is not None and isinstance(model, SpectralAnsatz)
    blocks, holds = _by_expanding(report, _claim_of_a_model(model), detail)
    equation, is_obeyed = _yang_baxter(exchange.R, model.states, False)
    hats = exchange.hats
    replayed(holds and is_obeyed and (hats is None or hats.proved), report.proved)
    blocks += with_primes(equation, {*letters_of(report.algebra), *model.states})
    if hats is not None:
        steps = direct_proof(hats, detail)
        blocks += [Heading(["The hat relations"]), *regular_point(report, rates_are_stated=True)]
        blocks += [block for block in steps if block != Heading(["Conclusion"])]
    # The matrices X(x) know nothing of the ends of an open chain, but the model as given does.
    given = report.subject if isinstance(report.subject, MatrixAnsatz) else model
    return _concluded(report, [*model_process(given), *blocks])
