"""What `solve` found, or where it looked."""

from typing import Any

from tasep_algebra.algebra.boundaries import BRA, KET
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.notation.syntax import (
    Bracket,
    Expr,
    Identity,
    Letter,
    Product,
    is_number,
    is_scalar,
)
from tasep_algebra.render.blocks import Block, Display, Line, say
from tasep_algebra.render.document import Document
from tasep_algebra.render.phrases import assuming, definitions, relation_equation, vectors
from tasep_algebra.render.relation_steps import direct_derivation
from tasep_algebra.solver.search import Solution


def _sentence(text: str) -> Block:
    return say(f"{text[0].upper()}{text[1:]}.")


def _against(kind: Any, side: Expr) -> Expr:
    if is_number(side, 0):
        return side
    vector = Letter(BRA if kind == "bra" else KET)
    if not is_scalar(side):
        return Bracket(kind, side)
    return vector if isinstance(side, Identity) else Product((side, vector))


def _ansatz(model: MatrixAnsatz, whole: bool) -> list[Block]:
    algebra, ends = model.algebra, model.boundaries
    lines = [Line(*relation_equation(algebra, terms)) for terms in algebra.relations.values()]
    for kind, relations in (("bra", ends.left), ("ket", ends.right)) if ends else ():
        for terms in relations:
            left, right = relation_equation(algebra, terms)
            lines.append(Line(_against(kind, left), _against(kind, right)))
    symbols = model.symbols
    return [
        definitions(symbols, list(map(model.matrix, symbols)), whole),
        *([Display(lines)] if lines else []),
        *vectors(model),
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
            [say(f"{solution.verdict}: {headline} for ", solution.name), *map(_sentence, tried)],
        )
    what = {"hierarchy": "the paper's hierarchy", "algebra": "an algebra with scalar hats"}.get(
        solution.kind or "", f"matrices of size {solution.dimension}"
    )
    width = solution.model.process.width
    from_length = f", and apply on {width} sites or more" * (width > 2)
    blocks = [say("solved: ", solution.name, f", by {what}"), *_ansatz(solution.model, whole)]
    blocks += [
        say(f"The hat relations are proved{from_length}."),
        _sentence(solution.found.outcome),
    ]
    return Document(title, [*blocks, *assuming(solution.nonzero), *map(_sentence, tried)])


def solution_derivation(solution: Solution, brief: bool) -> Document:
    if solution.verification is None or solution.found is None:
        return solution_report(solution)
    proof = direct_derivation(solution.verification, brief)
    weights = [_sentence(solution.found.outcome), *assuming(solution.found.nonzero)]
    return Document(["An ansatz for ", solution.name], [*proof.blocks, *weights], wrap=True)
