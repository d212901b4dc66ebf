"""The short report of each kind of result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tasep_algebra.algebra.coefficients import integer_to_text
from tasep_algebra.algebra.explicit import MatrixAlgebra
from tasep_algebra.limits import limit
from tasep_algebra.notation.display import SHOWN_TERMS, element_formula
from tasep_algebra.notation.formulas import combination_formula, word_formula
from tasep_algebra.notation.syntax import Matrix, Number
from tasep_algebra.proof.hat_search import space_searched
from tasep_algebra.render.blocks import (
    Block,
    Display,
    Inline,
    Line,
    Table,
    letters_of,
    listed,
    primed,
    say,
    with_primes,
)
from tasep_algebra.render.document import Document
from tasep_algebra.render.phrases import (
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
    reading,
    relation_equation,
    relation_name,
    rule_equation,
    rules_display,
)

if TYPE_CHECKING:
    from tasep_algebra.algebra.presentation import Algebra
    from tasep_algebra.doors.proofs import HatSearch
    from tasep_algebra.paper.induction import Case
    from tasep_algebra.paper.level import Ansatz
    from tasep_algebra.proof.confluence import Confluence
    from tasep_algebra.proof.identities import Proof
    from tasep_algebra.proof.verification import Verification
    from tasep_algebra.weights.profiles import Profile
    from tasep_algebra.weights.weighing import Distribution, Weight

_SHOWN_FAILURES = 20
WEIGHT_COLUMNS = ("word", "weight", "normalization", "probability")


def _rules_sentence(algebra: Algebra, as_given: bool = False) -> list[Block]:
    shown = [rule_equation(algebra, rule) for rule in algebra.completion.given]
    shown = (
        [relation_equation(algebra, r) for r in algebra.relations.values()] if as_given else shown
    )
    if len(shown) > SHOWN_TERMS:
        return [say(f"Rules: the {len(shown)} that were given.")]
    return [say("Relations: " if as_given else "Rules: ", *listed(shown), ".")] if shown else []


def matrices_report(ansatz: Ansatz, hat: bool = False, whole: bool = False) -> Document:
    symbols = [Matrix("Xhat" if hat else "X", K, ansatz.species) for K in ansatz.states]
    N = primed(math(f"N = {ansatz.species}"), letters_of(ansatz.algebra))
    title = ["Hat matrices" if hat else "Matrices", " for ", N]
    return Document(title, [definitions(symbols, ansatz.hat if hat else ansatz.X, whole)])


def proof_report(proof: Proof, whole: bool = False) -> Document:
    blocks: list[Block] = [say(f"{proof.verdict} in ", *algebra_phrase(proof.algebra))]
    blocks += _rules_sentence(proof.algebra)
    count = len(proof.sides)
    names = ["left", "right"] if count == 2 else [f"side {n + 1}" for n in range(count)]
    lines = [Line(label(n), reading(s, whole)) for n, s in zip(names, proof.sides, strict=True)]
    if proof.residual:
        difference = label(f"{names[proof.link]} - {names[proof.link + 1]}")
        lines.append(Line(difference, element_formula(proof.residual, whole)))
    return Document(
        ["An identity"], [*blocks, Display(lines), *assuming(proof.nonzero, proof.notes)]
    )


def subject_phrase(report: Verification) -> Inline:
    if not hasattr(report.subject, "species"):
        return [report.subject.name]
    species = report.subject.species
    return prose(
        "every $N$" if species is None else f"$N = {species}$", taken=letters_of(report.algebra)
    ).parts


def conditions_sentence(report: Verification) -> list[Block]:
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


def case_failure(case: Case) -> list[Block]:
    order = comparison(case.indices.order())
    if case.residual:
        return [
            say("The step fails in the case ", order, ":"),
            Display([Line(label("residual"), element_formula(case.residual))]),
        ]
    return [say("The slots between the indices do not factor out in the case ", order, ".")]


def weights_sentence(report: Verification) -> list[Block]:
    if report.weights is None:
        return []
    text = report.weights.statement
    return [say(f"But {text}." if report.weights.is_warning else f"{text[0].upper()}{text[1:]}.")]


def verification_report(report: Verification, whole: bool = False) -> Document:
    outcomes = [*report.relations, *report.boundaries]
    failed = [outcome for outcome in outcomes if not outcome.holds]
    cases = [case for case in report.cases if not case.holds]
    count = "the hat relations"
    if report.relations and (report.proved or report.method == "direct"):
        count = plural(len(report.relations), "relation")
    if report.boundaries:
        count += " and " + plural(len(report.boundaries), "boundary condition")
    if failed and report.method == "direct":
        count = f"{len(failed)} of {count}"
    blocks: list[Block] = [say(f"{report.verdict}: {count} for ", *subject_phrase(report))]
    method = (
        "direct" if report.method == "direct" else f"induction, {len(report.cases)} order types"
    )
    blocks += [say(f"Method: {method}, in ", *algebra_phrase(report.algebra), ".")]
    blocks += _rules_sentence(report.algebra, as_given=report.citations is not None)
    if report.hats_among:
        hats = report.subject.hat
        blocks.append(say(f"No hats were given. These were found among {report.hats_among}:"))
        blocks.append(definitions([Matrix("Xhat", s) for s in hats], list(hats.values()), whole))
    blocks += assuming(report.nonzero)
    if report.proved and not report.boundaries:
        converge = "" if isinstance(report.algebra, MatrixAlgebra) else ", wherever they converge"
        blocks.append(say(f"So the traces are stationary on a ring{converge}."))
    blocks += weights_sentence(report)
    shown = None if whole else _SHOWN_FAILURES
    for case in cases[:shown]:
        blocks += with_primes(case_failure(case), letters_of(report.algebra))
    for outcome in failed[:shown]:
        assert outcome.residual is not None
        name = relation_name(outcome.place, outcome.pair)
        blocks.append(say(f"{'Undecided' if outcome.holds is None else 'Fails'} at {name}:"))
        residual = placed_formula(outcome.residual, outcome.place, whole)
        blocks.append(Display([Line(label("residual"), residual)]))
    if left_out := sum(len(failures) - len(failures[:shown]) for failures in (cases, failed)):
        blocks.append(say(f"{left_out} more failures are left out; --full shows them."))
    blocks += conditions_sentence(report)
    return Document(["The hat relations for ", *subject_phrase(report)], blocks)


def hats_report(search: HatSearch, whole: bool = False) -> Document:
    space = space_searched(search.model, search.degree)
    title, where = ["Hat matrices for ", search.model.name], algebra_phrase(search.model.algebra)
    if search.verification is None:
        generic = ", for generic parameters" if search.model.algebra.symbols else ""
        return Document(title, [say(f"no hats exist among {space}, in ", *where, generic)])
    states = search.model.hat_labels
    blocks: list[Block] = [
        say(f"found and verified among {space}, with freedom {search.freedom}, in ", *where),
        definitions([Matrix("Xhat", s) for s in states], [search.hats[s] for s in states], whole),
    ]
    return Document(title, [*blocks, *assuming(search.verification.nonzero)])


def confluence_report(report: Confluence, whole: bool = False) -> Document:
    algebra, given = report.algebra, report.algebra.completion.given
    headline = {
        "confluent": "every overlap resolves",
        "completed": "with the rules that completion added, every overlap resolves",
        "undecided": "completion did not finish",
        "inconsistent": "the relations force 1 = 0",
    }[report.verdict]
    blocks: list[Block] = [say(f"{report.verdict}: {headline}")]
    if report.verdict in ("completed", "undecided"):
        bound = f"{plural(limit('rules'), 'rule')} of at most {plural(limit('degree'), 'letter')}"
        blocks.append(say(f"Completion may add {bound}."))
    if report.dimension is not None:
        blocks.append(say(f"The algebra has dimension {integer_to_text(report.dimension)}."))
    blocks += [say("Rules as given:"), *rules_display(algebra, given)] if given else []
    for overlap, difference in report.overlaps:
        rules = f" of {overlap.first.rule.name} and {overlap.second.rule.name}"
        word = word_formula(algebra, overlap.word, powers=False)
        blocks.append(say("The overlap ", word, rules, " leaves:" if difference else " resolves."))
        if difference:
            blocks.append(Display([Line(combination_formula(algebra, difference), Number(0))]))
    if algebra.rules != given and not algebra.completion.collapsed:
        blocks += [say("Rules after completion:"), *rules_display(algebra, whole=whole)]
    return Document(["Confluence"], [*blocks, *assuming(algebra.nonzero)])


def weights_report(weights: Sequence[Weight]) -> Document:
    rows = [(w.word, w.weight, w.normalization, w.probability) for w in weights]
    return Document(["Stationary weights"], [Table(WEIGHT_COLUMNS, rows)])


def _table_report(title: str, header: Sequence[str], rows: Sequence[Any], whole: bool) -> Document:
    blocks: list[Block] = [Table(header, rows if whole else rows[:SHOWN_TERMS])]
    if not whole and len(rows) > SHOWN_TERMS:
        blocks.append(say(f"... ({len(rows)} rows in all)"))
    return Document([title], blocks)


def distribution_report(distribution: Distribution, whole: bool = False) -> Document:
    header = (*WEIGHT_COLUMNS, "rotations") if distribution.classes else WEIGHT_COLUMNS
    return _table_report("The stationary distribution", header, distribution.rows, whole)


def profile_report(profile: Profile, whole: bool = False) -> Document:
    rows = [(site.site, *site.probabilities.values()) for site in profile]
    return _table_report("The density profile", ("site", *profile.states), rows, whole)
