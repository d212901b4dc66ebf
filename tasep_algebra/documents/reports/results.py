"""Short reports of matrices, identities, hat searches, confluence, weights and density profiles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.display import SHOWN_TERMS, element_formula
from tasep_algebra.algebra.notation.formulas import (
    Quantity,
    coefficient_formula,
    combination_formula,
    word_formula,
)
from tasep_algebra.algebra.notation.syntax import Matrix, Number, Parameter
from tasep_algebra.algebra.scalars.coefficients import integer_to_text
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Inline,
    Line,
    Paragraph,
    Table,
    letters_of,
    primed,
    say,
)
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import (
    algebra_phrase,
    assuming,
    at_most,
    definitions,
    label,
    math,
    plural,
    reading,
    rules_display,
    rules_sentence,
    vectors,
)
from tasep_algebra.proof.hat_search import hat_space
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.support.limits import limit

if TYPE_CHECKING:
    from tasep_algebra.models.ansatz import MatrixAnsatz
    from tasep_algebra.paper.level import Ansatz
    from tasep_algebra.proof.confluence import Confluence
    from tasep_algebra.proof.identities import Proof
    from tasep_algebra.proof.induction.claims import ProofForAll
    from tasep_algebra.proof.verification import HatSearch
    from tasep_algebra.stationary.profiles import Profile
    from tasep_algebra.stationary.weighing import Distribution, Weight

WEIGHT_COLUMNS = ("word", "weight", "normalization", "probability")


def matrices_report(ansatz: Ansatz, hat: bool = False, whole: bool = False) -> Document:
    """Return a report that lists the matrix of each state in the multispecies ASEP's ansatz, or
    with `hat` its hat matrix. Long values are cut short unless `whole`.
    """
    argument = Parameter("x") if ansatz.is_spectral and not hat else None
    symbols = [
        Matrix("Xhat" if hat else "X", K, ansatz.species, argument=argument) for K in ansatz.states
    ]
    N = primed(math(f"N = {ansatz.species}"), letters_of(ansatz.algebra))
    title = ["Hat matrices" if hat else "Matrices", " for ", N]
    return Document(title, [definitions(symbols, ansatz.hat if hat else ansatz.X, whole)])


def model_matrices_report(model: MatrixAnsatz, symbols: Sequence[Matrix], whole: bool) -> Document:
    """Return a report that lists the chosen matrices of a model, and its boundary vectors."""
    shown = definitions(symbols, list(map(model.matrix, symbols)), whole)
    return Document(["Matrices for ", model.name], [shown, *vectors(model.boundaries)])


def range_phrase(proof: ProofForAll) -> Inline:
    """Return the range of n that a claim for every n covers, such as n ≥ 1."""
    return [at_most(coefficient_formula(proof.start), Parameter(proof.variable))]


def tried_sentence(proof: ProofForAll) -> Block:
    """Return a sentence on what single values of n have shown about an unproved claim: its least
    counterexample, or how far it holds.
    """
    n, first = Parameter(proof.variable), coefficient_formula(proof.start)
    if proof.counterexample is not None:
        least = Equation(n, coefficient_formula(proof.counterexample))
        return say("The least value at which it fails is ", least, ".")
    if proof.checked_to is None:
        return say("No value of ", n, " could be checked.")
    tried = at_most(first, n, coefficient_formula(proof.checked_to))
    return say("It holds for ", tried, ", which proves nothing about larger ", n, ".")


def for_all_report(proof: ProofForAll, whole: bool = False) -> Document:
    """Return the report of an identity that is claimed for every n."""
    headline, *blocks = proof_report(proof, whole).blocks
    assert isinstance(headline, Paragraph)
    opening = [headline, tried_sentence(proof)]
    if proof.proved:
        opening = [say(*headline.parts, ", for every ", *range_phrase(proof))]
    return Document(["An identity for every ", Parameter(proof.variable)], opening + blocks)


def proof_report(proof: Proof, whole: bool = False) -> Document:
    """Return the report of an identity: its verdict, its sides, any difference that remains, and
    what it assumes.
    """
    blocks: list[Block] = [say(f"{proof.verdict} in ", *algebra_phrase(proof.algebra))]
    blocks += rules_sentence(proof.algebra)
    count = len(proof.sides)
    names = ["left", "right"] if count == 2 else [f"side {n + 1}" for n in range(count)]
    lines = [Line(label(n), reading(s, whole)) for n, s in zip(names, proof.sides, strict=True)]
    if proof.residual:
        difference = label(f"{names[proof.link]} - {names[proof.link + 1]}")
        lines.append(Line(difference, element_formula(proof.residual, whole)))
    return Document(
        ["An identity"], [*blocks, Display(lines), *assuming(proof.nonzero, proof.notes)]
    )


def hats_report(search: HatSearch, whole: bool = False) -> Document:
    """Return the report of a search for hat matrices: those found, or else the space of candidates
    that was searched and holds none.
    """
    space = hat_space(search.model.algebra, search.degree).name
    title, where = ["Hat matrices for ", search.model.name], algebra_phrase(search.model.algebra)
    if search.verification is None:
        generic = ", for generic parameters" if search.model.algebra.symbols else ""
        none = say(f"no hats exist among {space}, in ", *where, generic)
        return Document(title, [none, *assuming(search.nonzero)])
    states = search.model.hat_labels
    blocks: list[Block] = [
        say(f"found and verified among {space}, with freedom {search.freedom}, in ", *where),
        definitions([Matrix("Xhat", s) for s in states], [search.hats[s] for s in states], whole),
    ]
    return Document(title, [*blocks, *assuming((), search.assumptions)])


def confluence_report(report: Confluence, whole: bool = False) -> Document:
    """Return the report on whether an algebra's rules give unique normal forms, with the overlaps
    of rules and any rules that completion added.
    """
    algebra, given = report.algebra, report.algebra.completion.given
    headline = {
        Verdict.CONFLUENT: "every overlap resolves",
        Verdict.COMPLETED: "with the rules that completion added, every overlap resolves",
        Verdict.UNDECIDED: "completion did not finish",
        Verdict.INCONSISTENT: "the relations force 1 = 0",
    }[report.verdict]
    blocks: list[Block] = [say(f"{report.verdict}: {headline}")]
    if report.verdict in (Verdict.COMPLETED, Verdict.UNDECIDED):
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
    return Document(["Confluence"], [*blocks, *assuming((), report.assumptions)])


def with_assumptions(document: Document, notes: Sequence[str]) -> Document:
    """Return the document followed by a sentence for each of the `notes` that is an assumption.
    Other notes are left out.
    """
    return Document(document.title, [*document.blocks, *assuming((), notes)], document.wrap)


def weights_report(weights: Sequence[Weight]) -> Document:
    """Return a table of configurations with their weights, normalizations and probabilities. A
    column is left out if no configuration has a value in it.
    """
    cells = [(w.word, w.weight, w.normalization, w.probability) for w in weights]
    shown = [n for n in range(len(WEIGHT_COLUMNS)) if any(row[n] is not None for row in cells)]
    rows = [["" if (cell := row[n]) is None else cell for n in shown] for row in cells]
    return Document(["Stationary weights"], [Table([WEIGHT_COLUMNS[n] for n in shown], rows)])


def _table_report(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str | Quantity]], whole: bool
) -> Document:
    """Return a report that is one table, cut to its first rows unless `whole`."""
    blocks: list[Block] = [Table(header, rows if whole else rows[:SHOWN_TERMS])]
    if not whole and len(rows) > SHOWN_TERMS:
        blocks.append(say(f"... ({len(rows)} rows in all)"))
    return Document([title], blocks)


def distribution_report(distribution: Distribution, whole: bool = False) -> Document:
    """Return a stationary distribution as a table of configurations, weights and probabilities, cut
    to its first rows unless `whole`.
    """
    header = (*WEIGHT_COLUMNS, "rotations") if distribution.classes else WEIGHT_COLUMNS
    return _table_report("The stationary distribution", header, distribution.rows, whole)


def profile_report(profile: Profile, whole: bool = False) -> Document:
    """Return a density profile as a table of the probability of each state at each site, cut to its
    first rows unless `whole`.
    """
    rows = [(site.site, *site.probabilities.values()) for site in profile]
    return _table_report("The density profile", ("site", *profile.states), rows, whole)
