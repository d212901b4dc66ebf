"""The short report of a verification, and the sentences that its derivations share."""

from collections.abc import Collection, Sequence
from functools import singledispatch

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import coefficient_formula, scaled
from tasep_algebra.algebra.notation.syntax import Expr, Matrix, Number, Parameter, Verbatim, sum_of
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Inline,
    Line,
    Table,
    letters_of,
    primed,
    say,
    with_primes,
)
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import (
    algebra_phrase,
    assuming,
    comparison,
    definitions,
    factored,
    label,
    math,
    placed_formula,
    plural,
    prose,
    relation_name,
    rules_sentence,
)
from tasep_algebra.documents.typeset.wording import wording
from tasep_algebra.models.ansatz import SpectralAnsatz
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.proof.hat_search import DERIVATIVES
from tasep_algebra.proof.verification import Exchange, InductionCase, Outcome, Verification
from tasep_algebra.support.assumptions import Hypothesis
from tasep_algebra.support.hooks import option

_SHOWN_FAILURES = 20


@singledispatch
def subject_phrase(report: Verification) -> Inline:
    """Return the words for what was verified: a model's name, or the number of species of the
    multispecies ASEP.
    """
    return [report.subject.name]


@subject_phrase.register
def _(report: HierarchyVerification) -> Inline:
    """Return the words for the number N of species that was verified: "N = 3", say, or "every
    N".
    """
    levels = "every $N$" if report.top is None else f"$N = {report.top}$"
    return prose(levels, taken=letters_of(report.algebra)).parts


def conditions_sentence(report: Verification) -> list[Block]:
    """Return the passage that says at which values of the parameters the failed relations would
    hold. It is empty if that was not computed.
    """
    if report.conditions is None:
        return []
    if report.conditions == (1,):
        others = " other" * bool(report.nonzero)
        return [say(f"No{others} values of the parameters make every relation hold.")]
    claim = "Every relation holds" if report.model else "Hats exist"
    residuals = (o.residual for o in (*report.relations, *report.boundaries) if o.residual)
    is_exact = report.verdict == "refuted" and all(x.algebra.confluent for x in residuals)
    claim += " just where" if is_exact else " where"
    return [say(claim), Display([Line(factored(p), Number(0)) for p in report.conditions])]


def case_failure(case: InductionCase) -> list[Block]:
    """Return the passage that says how the induction step on the number of species fails for one
    ordering of the indices.
    """
    order = comparison(case.order)
    if case.residual:
        return [
            say("The step fails in the case ", order, ":"),
            Display([Line(label("residual"), element_formula(case.residual))]),
        ]
    return [say("The slots between the indices do not factor out in the case ", order, ".")]


def weights_sentence(report: Verification) -> list[Block]:
    """Return the sentence on whether the weights of short systems are nonzero, or an empty list if
    they were not examined.
    """
    if report.weights is None:
        return []
    text = report.weights.statement
    text += f", and {report.weights.caveat}" if report.weights.caveat else ""
    return [say(f"But {text}." if report.weights.is_warning else f"{text[0].upper()}{text[1:]}.")]


def derivative_formula(unit: Coefficient, taken: Collection[str]) -> Expr:
    """Return the formula unit · (X'_K(1) − (N − 1) X_K(1)) for the hat matrix of the state K with N
    species. Here X_K(x) is that state's matrix at the spectral parameter x, and X'_K its
    derivative.
    """
    slope, value = (Verbatim(*primed(math(x), taken)) for x in ("X'_K(1)", "(N - 1) X_K(1)"))
    return sum_of([scaled(unit, sum_of([(1, slope), (-1, value)]))])


def move_name(states: Sequence[str], *words: Sequence[int]) -> str:
    """Write configurations of a few sites with arrows between them, as in "1 0 → 0 1"."""
    return " → ".join(" ".join(states[s] for s in word) for word in words)


def regular_point(report: Verification, rates_are_stated: bool = False) -> list[Block]:
    """Return the passage that says at which value of the spectral parameter the matrices are those
    of the process.

    If the rates were derived from the R-matrix, it says so, and lists the rates unless
    `rates_are_stated` already.
    """
    spectral = report.model
    assert isinstance(spectral, SpectralAnsatz)
    there = Equation(Parameter(spectral.variable), coefficient_formula(spectral.point))
    blocks: list[Block] = [say("The matrices of the process are those at ", there, ".")]
    if spectral.gives_the_rates and rates_are_stated:
        origin = "No rates were given. Those above are from $R$."
        blocks.append(prose(origin, taken=letters_of(report.algebra)))
    elif spectral.gives_the_rates:
        rows = [(move_name(spectral.states, *move), x) for move, x in spectral.process.bulk.items()]
        blocks += [
            prose("No rates were given. These are from $R$:", taken=letters_of(report.algebra)),
            Table(("move", "rate"), rows),
        ]
    return blocks


def _failed(outcomes: Sequence[Outcome], whole: bool) -> list[Block]:
    """List the relations that fail or are undecided, each with its residual, the difference of its
    sides. Only the first 20 are shown unless `whole`.
    """
    failed = [outcome for outcome in outcomes if not outcome.holds]
    blocks: list[Block] = []
    for outcome in failed[: None if whole else _SHOWN_FAILURES]:
        name = relation_name(outcome.place, outcome.pair)
        blocks.append(say(f"{'Undecided' if outcome.holds is None else 'Fails'} at {name}:"))
        if outcome.residual is not None:
            residual = placed_formula(outcome.residual, outcome.place, whole)
            blocks.append(Display([Line(label("residual"), residual)]))
    return blocks + _left_out(len(failed), whole)


def _left_out(failures: int, whole: bool) -> list[Block]:
    """Return a sentence that counts the failures which are not shown, if there are any."""
    more = 0 if whole else failures - _SHOWN_FAILURES
    return (
        [say(f"{more} more failures are left out; {option('full')} shows them.")]
        if more > 0
        else []
    )


def _headline(report: Verification) -> str:
    """Return the words that follow the verdict and say what it is about, such as "2 of 9
    relations".
    """
    failed = sum(not outcome.holds for outcome in (*report.relations, *report.boundaries))
    kind = "hat" if report.exchange is None else "exchange"
    count = f"the {kind} relations"
    if report.relations and (report.proved or report.method == "direct"):
        count = plural(len(report.relations), "relation" if kind == "hat" else "exchange relation")
    if report.boundaries:
        count += " and " + plural(len(report.boundaries), "boundary condition")
    if failed and report.method == "direct":
        return f"{failed} of {count}"
    if report.exchange and not report.proved and report.method == "direct":
        if not all(outcome.holds for outcome in report.exchange.yang_baxter):
            return "the Yang-Baxter equation"
        return "the hat relations" if report.exchange.hats is not None else "the derivative"
    return count


def _beside_exchange(report: Verification, exchange: Exchange, whole: bool) -> list[Block]:
    """Return the findings that accompany the exchange relations: on the Yang-Baxter equation, the
    derivative, and the hat relations.
    """
    taken, failed = letters_of(report.algebra), [o for o in exchange.yang_baxter if o.residual]
    blocks: list[Block] = []
    if not report.proved and report.relations and all(o.holds for o in report.relations):
        blocks.append(say("The exchange relations hold."))
    if failed and (residual := failed[0].residual):
        where = f"{plural(len(failed), 'word')}, the first of which is {' '.join(failed[0].pair)}"
        blocks += [
            prose("$R$ fails the Yang-Baxter equation on @:", [where], taken=taken),
            Display([Line(label("residual"), coefficient_formula(residual.scale, factored=True))]),
        ]
    else:
        blocks.append(prose("$R$ obeys the Yang-Baxter equation.", taken=taken))
    if exchange.derivative:
        gives = "gives" if all(o.holds for o in exchange.derivative) else "is not shown to give"
        hat = derivative_formula(exchange.hat_unit, taken)
        blocks.append(prose(f"The derivative {gives} the hats, as @.", [hat], taken=taken))
        blocks += _failed(exchange.derivative, whole)
    if (hats := exchange.hats) is not None:
        blocks += regular_point(report)
        count = f": {_headline(hats)}" * bool(hats.relations)
        blocks.append(say(f"The hat relations are {hats.verdict}{count}."))
        blocks += _findings(hats, whole)
    return blocks


def _findings(report: Verification, whole: bool, assumed: Sequence[Block] = ()) -> list[Block]:
    """Return the body of a verification's report: any hat matrices that were found, the sentences
    in `assumed`, the conclusion on the weights, and the failures.
    """
    blocks: list[Block] = []
    if report.hats_among:
        hats = report.found_hats
        how = "are from" if report.hats_among == DERIVATIVES else "were found among"
        blocks.append(say(f"No hats were given. These {how} {report.hats_among}:"))
        blocks.append(definitions([Matrix("Xhat", s) for s in hats], list(hats.values()), whole))
    blocks += assumed
    if report.proved and not report.boundaries and report.exchange is None:
        proviso = wording(report.algebra).of_traces
        blocks.append(say(f"So the traces are stationary on a ring{proviso}."))
    blocks += weights_sentence(report)
    cases = [case for case in report.cases if not case.holds]
    for case in cases[: None if whole else _SHOWN_FAILURES]:
        blocks += with_primes(case_failure(case), letters_of(report.algebra))
    return (
        blocks
        + _left_out(len(cases), whole)
        + _failed([*report.relations, *report.boundaries], whole)
    )


def verification_report(report: Verification, whole: bool = False) -> Document:
    """Return the short report of a verification: its verdict, method, rules, assumptions and
    failures.
    """
    blocks: list[Block] = [
        say(f"{report.verdict}: {_headline(report)} for ", *subject_phrase(report))
    ]
    method = (
        "direct" if report.method == "direct" else f"induction, {len(report.cases)} order types"
    )
    blocks += [say(f"Method: {method}, in ", *algebra_phrase(report.algebra), ".")]
    blocks += rules_sentence(report.algebra, as_given=report.citations is not None)
    generic = [x for x in report.assumptions if x.kind == Hypothesis.GENERIC]
    blocks += _findings(report, whole, assuming(report.nonzero, generic))
    blocks += _beside_exchange(report, report.exchange, whole) if report.exchange else []
    blocks += conditions_sentence(report)
    kind = "hat" if report.exchange is None else "exchange"
    return Document([f"The {kind} relations for ", *subject_phrase(report)], blocks)
