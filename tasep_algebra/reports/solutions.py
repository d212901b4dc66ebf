"""What `solve` found, or where it looked."""

from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.solver.search import Solution
from tasep_algebra.typeset.blocks import Block, Display, Line, say
from tasep_algebra.typeset.document import Document
from tasep_algebra.typeset.phrases import (
    assuming,
    boundary_lines,
    definitions,
    relation_equation,
    vectors,
)

_LISTED_ZEROS = 4  # hats


def sentence(text: str) -> Block:
    return say(f"{text[0].upper()}{text[1:]}.")


def _ansatz(model: MatrixAnsatz, whole: bool) -> list[Block]:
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
    title, tried = ["An ansatz for ", solution.name], solution.notes[: len(solution.failures)]
    if solution.found is None or solution.model is None:
        headline = (
            "the spaces searched hold no ansatz"
            if solution.verdict == "none"
            else "no ansatz was found, or ruled out,"
        )
        return Document(
            title,
            [say(f"{solution.verdict}: {headline} for ", solution.name), *map(sentence, tried)],
        )
    what = {"hierarchy": "the paper's hierarchy", "algebra": "an algebra with scalar hats"}.get(
        solution.kind or "", solution.model.algebra.kind
    )
    width = solution.model.process.width
    from_length = f", and apply on {width} sites or more" * (width > 2)
    blocks = [say("solved: ", solution.name, f", by {what}"), *_ansatz(solution.model, whole)]
    blocks += [
        say(f"The hat relations are proved{from_length}."),
        *map(sentence, solution.on_the_weights),
    ]
    return Document(title, [*blocks, *assuming(solution.nonzero), *map(sentence, tried)])
