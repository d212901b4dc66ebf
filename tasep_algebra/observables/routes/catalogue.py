"""The list of all methods (routes) that find a stationary state. The options, the notes and the
choice of a method all come from this list.
"""

from tasep_algebra.observables.routes import (
    listed,
    markov,
    paper_sweeps,
    paper_tableaux,
    paper_tables,
    paper_words,
    solved,
    sparse,
    swept,
)

# Of two offers that cost the same, the earlier is taken.
ROUTES = (
    swept.SWEEP,
    listed.FOCK_TRACES,
    listed.PRODUCTS,
    solved.SOLVE_FIRST,
    solved.RENAMED,
    paper_words.UNIFORM,
    paper_words.TRACE,
    paper_words.REDUCTION,
    paper_words.PUSHING,
    paper_words.ANCESTORS,
    paper_tables.QUEUES,
    paper_sweeps.SWEEP,
    paper_tableaux.TABLEAUX,
    paper_tables.CHAIN,
    markov.CHAIN,
    markov.CUMULANTS,
    sparse.SPARSE,
)

METHODS = tuple(dict.fromkeys(route.method for route in ROUTES if route.can_be_named))
