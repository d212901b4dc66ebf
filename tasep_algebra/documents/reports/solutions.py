"""Report the ansatz that `solve` found, or the spaces in which it looked."""

from tasep_algebra.algebra.notation.formulas import coefficient_formula, signed_coefficient
from tasep_algebra.algebra.notation.syntax import Parameter
from tasep_algebra.documents.typeset.blocks import Block, Display, Equation, Line, listed, say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import (
    assuming,
    boundary_lines,
    definitions,
    relation_equation,
    vectors,
)
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.solver.solution import Solution, SpecialCase

_LISTED_ZEROS = 4  # hats


def sentence(text: str) -> Block:
    """Return the text as a paragraph, with a capital letter and a full stop."""
    return say(f"{text[0].upper()}{text[1:]}.")


def _ansatz(model: MatrixAnsatz, whole: bool) -> list[Block]:
    """Display the matrices, hats, relations and boundary vectors of an ansatz."""
    algebra, ends = model.algebra, model.boundaries
    lines = [Line(*relation_equation(algebra, terms)) for terms in algebra.relations.values()]
    lines += boundary_lines(ends) if ends else []
    symbols = model.symbols
    zero_hats = {s for s in symbols if s.kind == "Xhat" and not model.matrix(s)}
    is_mostly_zero = len(zero_hats) > _LISTED_ZEROS
    symbols = [s for s in symbols if s not in zero_hats] if is_mostly_zero else symbols
    return [
        definitions(symbols, list(map(model.matrix, symbols)), whole),
        *[say("Every other hat is 0.")] * is_mostly_zero,
        *([Display(lines)] if lines else []),
        *vectors(ends),
    ]


def solution_report(solution: Solution, whole: bool = False) -> Document:
    """Return the report of a search for an ansatz, first at generic parameters and then at special
    values.
    """
    blocks = _in_general(solution, whole)
    for case in solution.special or ():
        blocks += [case_heading(case), *(_found(case.solution, whole) if case.solution else ())]
    return Document(["An ansatz for ", solution.name], [*blocks, *map(sentence, solution.remarks)])


def case_heading(case: SpecialCase) -> Block:
    """Return the sentence that introduces special values of the parameters, and says whether finite
    matrices were found there.
    """
    zero = coefficient_formula(0)
    conditions = [Equation(signed_coefficient(x)[1], zero) for x in case.conditions]
    values = [Equation(Parameter(n), coefficient_formula(x, True)) for n, x in case.values.items()]
    where = [f"matrices of size {case.dimension} where ", *listed(conditions)]
    if case.solution:
        return say("Special values, solved: ", *where, ", that is ", *listed(values), ".")
    why = "none were found there"
    if case.solution is None:
        why = "the last condition is linear in no parameter, so they were not looked for"
    return say("Special values, undecided: short systems allow ", *where, f", but {why}.")


def _in_general(solution: Solution, whole: bool) -> list[Block]:
    """Return the verdict of the search at generic parameters, with any ansatz found and the
    attempts made.
    """
    tried = list(map(sentence, solution.tried))
    if solution.model is None:
        headline = (
            "the spaces searched hold no ansatz"
            if solution.verdict == "none"
            else "no ansatz was found, or ruled out,"
        )
        generic = " at generic parameters" * (solution.special is not None)
        return [say(f"{solution.verdict}: {headline} for ", solution.name, generic), *tried]
    what = {"hierarchy": "the paper's hierarchy", "algebra": "an algebra with scalar hats"}.get(
        solution.kind or "", solution.model.algebra.kind
    )
    return [say("solved: ", solution.name, f", by {what}"), *_found(solution, whole), *tried]


def _found(solution: Solution, whole: bool) -> list[Block]:
    """Return the passage that states the ansatz which `solve` found, what is proved about it, and
    what it assumes.
    """
    assert solution.model is not None
    width = solution.model.process.width
    from_length = f", and apply on {width} sites or more" * (width > 2)
    return [
        *_ansatz(solution.model, whole),
        say(f"The hat relations are proved{from_length}."),
        *map(sentence, solution.on_the_weights),
        *assuming(solution.nonzero),
    ]
