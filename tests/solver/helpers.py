"""Models from the moves of the oracles, and the comparison with their laws."""

from tasep_algebra import Model, distribution, presentation
from tests.oracles import chains


def rates_alone(bulk, left=None, right=None, parameters=()):
    def keyed(moves):
        return {f"{' '.join(old)} -> {' '.join(new)}": rate for (old, new), rate in moves.items()}

    ends = (
        {} if left is None else {"left": {"rates": keyed(left)}, "right": {"rates": keyed(right)}}
    )
    return Model(presentation([], [], list(parameters)), keyed(bulk), **ends)


def assert_is_the_law(model, word, moves):
    if (law := chains.law(word, *moves)) is not None:
        found = distribution(word, model=model, method="trace")
        assert {row.word: row.probability for row in found} == law
