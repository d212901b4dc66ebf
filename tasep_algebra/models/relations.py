"""The one definition of the hat relations. For moves on k sites, with s = s₁…s_k in the bulk and
s = s₁…s_{k−1} at an end:

    bulk    the net flow into s        =  X_{s₁} X̂_{s₂…s_k} − X̂_{s₁…s_{k−1}} X_{s_k}
    left    ⟨W| the net flow into s    =  ⟨W| X̂_s
    right   the net flow into s |V⟩    = −X̂_s |V⟩

The right sides cancel along the sites, which leaves the matrix product stationary. Matrices with
a spectral parameter obey the exchange relations of an R-matrix, whose derivatives these are.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import product
from typing import Literal, NamedTuple

from tasep_algebra.algebra.notation.syntax import Matrix, Parameter
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.models.process import Moves, Process, Sites
from tasep_algebra.models.r_matrix import RMatrix
from tasep_algebra.support.limits import spend

Place = Literal["bulk", "left", "right"]
SignedProducts = list[tuple[Coefficient, tuple[Matrix, ...]]]

_STATING_ONE = 50  # steps


class Relation(NamedTuple):
    """One relation that an ansatz must obey, in the bulk or at an end: flow = divergence.

    `flow` is the probability flow into the local configuration `states` minus the flow out of it,
    and `divergence` holds the terms with hat matrices, which cancel along the chain. Each side is a
    sum of products of matrix symbols.
    """

    place: Place
    states: tuple[str, ...]
    flow: SignedProducts
    divergence: SignedProducts

    @property
    def terms(self) -> SignedProducts:
        """The terms of the left side minus the right side, which must add up to zero."""
        return [*self.flow, *((-value, symbols) for value, symbols in self.divergence)]


def relations_of(process: Process) -> list[Relation]:
    """Return all the hat relations that make a matrix product stationary for this process: in the
    bulk, and on an open chain at both ends.
    """
    k, bulk = process.width, process.bulk
    # Each window holds the moves that start at its first site. The last k − 1 sites of a chain
    # start no window, so the moves that fit there belong to the right end.
    relations = _in_window(process, "bulk", k, [(0, bulk)])
    if process.ends:
        left, right = process.ends
        at_right = [(k - 1 - len(move[0]), {move: rate}) for move, rate in right.items()]
        relations += _in_window(process, "left", k - 1, [(0, left)])
        relations += _in_window(
            process, "right", k - 1, [*at_right, *((n, bulk) for n in range(k - 1))]
        )
    return relations


def relations_within(process: Process, labels: Collection[Sites]) -> list[Relation]:
    """Return the bulk relations of a ring in which only the hats of `labels` are nonzero.

    Only relations that hold such a hat are listed, and the terms with any other hat are dropped.
    """
    states, names = range(len(process.states)), {_label(process, word) for word in labels}
    windows = {w for label in labels for s in states for w in ((s, *label), (*label, s))}

    def is_kept(symbols: tuple[Matrix, ...]) -> bool:
        return all(symbol.label in names for symbol in symbols if symbol.kind == "Xhat")

    return [
        relation._replace(divergence=[term for term in relation.divergence if is_kept(term[1])])
        for relation in _in_window(process, "bulk", process.width, [(0, process.bulk)], windows)
    ]


def _label(process: Process, sites: Sites) -> str:
    """Return a sequence of states as the label of a hat: their names joined by spaces."""
    return " ".join(process.states[state] for state in sites)


def exchange_relations(states: Sequence[str], R: RMatrix) -> list[Relation]:
    """Return the exchange relations norm · X_s(y) X_t(x) = Σ R(u v → s t) X_u(x) X_v(y), one for
    each pair of states s and t, where x and y are spectral parameters and the sum is over the
    states u and v. The left side is stored as the relation's `flow`.
    """

    def X(sites: Sites, names: str) -> tuple[Matrix, ...]:
        pairs = zip(sites, names, strict=True)
        return tuple(Matrix("X", states[s], argument=Parameter(name)) for s, name in pairs)

    spend(_STATING_ONE * len(states) ** 2)
    sums: dict[Sites, SignedProducts] = {pair: [] for pair in product(range(len(states)), repeat=2)}
    for (old, new), entry in R.entries.items():
        sums[new].append((entry, X(old, "xy")))
    return [
        Relation("bulk", tuple(states[s] for s in pair), [(R.norm, X(pair, "yx"))], terms)
        for pair, terms in sums.items()
    ]


def _in_window(
    process: Process,
    place: Place,
    width: int,
    placed: Iterable[tuple[int, Moves]],
    windows: Collection[Sites] | None = None,
) -> list[Relation]:
    """Return the hat relations on `width` neighbouring sites, in the bulk or at one end.

    `placed` has the moves, each with the site of the window at which it starts. There is a relation
    for each sequence of states in `windows`, or by default for every sequence of that width.
    """
    states = range(len(process.states))
    spend(_STATING_ONE * (len(states) ** width if windows is None else len(windows)))
    words = product(states, repeat=width) if windows is None else sorted(windows)
    flows: dict[Sites, list[tuple[Sites, Coefficient]]] = {sites: [] for sites in words}
    for start, moves in placed:
        for (before, after), rate in moves.items():
            spare = width - len(before)
            spend(len(states) ** spare)
            for rest in product(states, repeat=spare) if start <= spare else ():
                old, new = (rest[:start] + sites + rest[start:] for sites in (before, after))
                flows.get(new, []).insert(0, (old, rate))
                flows.get(old, []).append((old, -rate))

    def X(sites: Sites) -> tuple[Matrix, ...]:
        return tuple(Matrix("X", process.states[state]) for state in sites)

    def hat(sites: Sites) -> Matrix:
        return Matrix("Xhat", _label(process, sites))

    def divergence(s: Sites) -> SignedProducts:
        if place == "bulk":
            return [(1, (*X(s[:1]), hat(s[1:]))), (-1, (hat(s[:-1]), *X(s[-1:])))]
        return [(1 if place == "left" else -1, (hat(s),))]

    return [
        Relation(
            place,
            tuple(process.states[state] for state in sites),
            [(value, X(source)) for source, value in collect(terms).items()],
            divergence(sites),
        )
        for sites, terms in flows.items()
    ]
