"""The ansatz that `solve` found, with its proof."""

from tasep_algebra.derivations.relations import direct_derivation
from tasep_algebra.reports.solutions import sentence, solution_report
from tasep_algebra.solver.search import Solution
from tasep_algebra.typeset.document import Detail, Document
from tasep_algebra.typeset.phrases import assuming


def solution_derivation(solution: Solution, detail: Detail) -> Document:
    if solution.verification is None or solution.found is None:
        return solution_report(solution)
    proof = direct_derivation(solution.verification, detail)
    weights = [*map(sentence, solution.on_the_weights), *assuming(solution.found.nonzero)]
    return Document(["An ansatz for ", solution.name], [*proof.blocks, *weights], wrap=True)
