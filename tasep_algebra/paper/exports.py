"""The hierarchy as a certificate, and as the definitions of a FORM program."""

from collections.abc import Iterator

from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.paper.hierarchy import Conditions
from tasep_algebra.paper.induction import check_cases
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.proof.certificates import Json, Writer
from tasep_algebra.proof.form_program import Program, form_sum

# The checker multiplies term by term; past this many slot products it takes too long.
_LARGEST_DIRECT_EXPANSION = 1_500_000
_EXCHANGE_PRODUCTS = 8  # for each pair of terms: three products, times the terms of an entry of R


def is_certified_by_induction(result: HierarchyVerification) -> bool:
    """Return whether the certificate of this result states the induction on the number of species.

    It does if the proof was by induction, or is for one number of species whose matrices are too
    large for the checker to multiply out.
    """
    if result.model is None or result.level is None:
        return True
    model = result.level.model
    matrices, hats = (sum(x.term_count() for x in xs.values()) for xs in (model.X, model.hat))
    products = 2 * matrices * (matrices + hats)
    if result.exchange:
        products += _EXCHANGE_PRODUCTS * sum(x.term_count() for x in result.level.X) ** 2
    return products * model.slots > _LARGEST_DIRECT_EXPANSION


def hierarchy_document(result: HierarchyVerification) -> Json:
    """Return the certificate of the induction on the number of species, as JSON data."""
    hierarchy, top = result.hierarchy, result.top
    cases = result.cases or check_cases(hierarchy, top)
    writer = Writer(Scope(hierarchy.algebra), hierarchy.algebra.nonzero)

    def scalars(table: Conditions[Coefficient]) -> Json:
        return [[when, writer.scalar(value)] for when, value in table]

    claim = {
        "kind": "hierarchy",
        "up_to": "all" if top is None else top,
        "rates": scalars(hierarchy.rates),
        "scales": scalars(hierarchy.scales),
        "factors": [[when, writer.element(value)] for when, value in hierarchy.factors],
        "shifts": scalars(hierarchy.shifts),
        "first_hat": writer.scalar(hierarchy.first_hat),
    }
    if hierarchy.spectral:
        del claim["rates"], claim["shifts"], claim["first_hat"]
        claim |= {name: scalars(table) for name, table in hierarchy.spectral._asdict().items()}
        writer.with_spectral_names()
    claim["cases"] = [
        [case.order, [writer.element(f) for f in case.between if f is not None]] for case in cases
    ]
    return writer.document(claim)


def recursion_in_form(level: Ansatz, program: Program, side: str) -> Iterator[str]:
    """Yield the lines with which FORM builds the matrices and hats of N species from those of N −
    1, by the recursion of Evans, Ferrari and Mallick. `side` names their position in a product.
    """
    hierarchy = level.hierarchy

    def name(kind: str, K: int, N: int) -> str:
        return f"{kind}{side}n{K}" + ("" if level.species == N else f"n{N}")

    yield f"Local {name('X', 0, 0)} = 1;"
    yield f"Local {name('Xhat', 0, 0)} = {program.scalar(hierarchy.first_hat)};"
    for N in range(1, level.species + 1):
        yield ".sort"
        for K in range(N + 1):
            blocks = [(M, hierarchy.block(K, M, N)) for M in range(N)]
            row = [(M, program.tensor(a, side, (N - 1) * (N - 2) // 2)) for M, a in blocks if a]
            X, hat = (form_sum([f"{a}*{name(k, M, N - 1)}" for M, a in row]) for k in ("X", "Xhat"))
            shift = program.scalar(hierarchy.shift(K))
            yield f"Local {name('X', K, N)} = {X};"
            yield f"Local {name('Xhat', K, N)} = {shift}*{name('X', K, N)}\n    + {hat};"
