"""The ansatz that `solve` found, with its proof."""

from dataclasses import replace

from tasep_algebra.documents.derivations.process import model_process
from tasep_algebra.documents.derivations.relations import direct_proof
from tasep_algebra.documents.reports.solutions import case_heading, sentence, solution_report
from tasep_algebra.documents.typeset.blocks import Block
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming
from tasep_algebra.solver.solution import Solution


def solution_derivation(solution: Solution, detail: Detail) -> Document:
    """Return the derivation of each ansatz that `solve` found, or only the report if it found
    none.
    """
    if not solution.most_general:
        return solution_report(solution)
    rates = solution.rates or solution.model
    blocks = [*(model_process(rates) if rates else ()), *_proof(solution, detail)]
    for case in solution.special or ():
        blocks += [case_heading(case), *(_proof(case.solution, detail) if case.solution else ())]
    blocks += map(sentence, solution.remarks)
    return Document(["An ansatz for ", solution.name], blocks, wrap=True)


def _proof(solution: Solution, detail: Detail) -> list[Block]:
    """Return the proof of the hat relations of one found ansatz, with what is known of its weights
    and what it assumes. The list is empty if no ansatz was found.
    """
    if solution.verification is None or solution.found is None:
        return []
    # It was the search that examined the weights, so the verification has nothing to say of them.
    proof = direct_proof(replace(solution.verification, weights=None), detail)
    weights = map(sentence, solution.on_the_weights)
    return [*proof, *weights, *assuming(solution.found.nonzero)]
