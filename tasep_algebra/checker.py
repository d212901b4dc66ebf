"""Check a tasep-algebra certificate: python -I checker.py FILE [STEPS]

This file stands alone and uses only the standard library. To trust a proof, read this file and
the statement that it prints. Exit status: 0 proved, 1 rejected, 2 I/O error, 3 too large.

It has three parts, which `check_text` runs in turn. Parsing makes plain values of the JSON,
checking does the mathematics on those values, and printing states the same values. Each kind of
claim has a function in each part, and the table `KINDS`, near the end, lists them.

Why it is sound: every rule is replayed as a sum of multiples of the stated relations, rewriting
only subtracts multiples of rules, and a claim is accepted only if it rewrites to zero. An identity
for every n needs a longer argument, which stands above `check_for_all`.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice, pairwise, product, zip_longest
from math import comb, prod
from operator import eq, lt, ne
from random import Random
from typing import Any, NamedTuple

FORMAT = "tasep-algebra certificate"
VERSIONS = (1, 2, 3, 4, 5)
# The keys of a claim that need a later version than the first.
NEEDS_VERSION = {"sums": 2, "width": 3, "size": 3, "exchange": 4, "powers": 4, "for": 5, "slots": 5}

MAX_BYTES = 20_000_000  # of a certificate
MAX_DEPTH = 200  # of the nesting in an expression
MAX_DIGITS = 4_000  # of a number that is written out
MAX_STEPS = 20_000_000  # of work, unless the caller gives another limit
MAX_LETTERS = 50_000  # generators that can be used
MAX_WIDTH = 20  # sites of a move
MAX_SIZE = 98  # rows of a finite matrix
MAX_DEGREE = 8  # of an exponent, as a polynomial in the variables
MAX_SHOWN = 200  # characters of a side in a rejection

BRA = "<W|"
KET = "|V>"
SLOT_VECTOR = r"<W_[1-9][0-9]*\||\|V_[1-9][0-9]*>"  # <W_1| and |V_1> are those of slot 1 alone


class Rejected(Exception):
    """The certificate does not prove its claim."""


class TooLarge(Exception):
    """A limit was reached, which says nothing about the claim."""


def need(condition: object, reason: str) -> None:
    """Reject the certificate with this reason unless the condition holds."""
    if not condition:
        raise Rejected(reason)


# ==================================================================================================
# PARSING: from JSON to plain values, in which every name is declared and every shape is right.
# ==================================================================================================

Json = Any  # as it was read, with nothing yet known about it


def parse_list(data: Json, what: str, length: int | None = None) -> list[Json]:
    """Return the data, which must be a list, and of this length if one is given."""
    need(type(data) is list, f"{what} must be a list")
    if length is not None:
        need(len(data) == length, f"{what} must have {length} items, not {len(data)}")
    return list(data)


def need_keys(data: Json, keys: Sequence[str]) -> None:
    """Require exactly these keys, since an unknown key would be neither checked nor printed."""
    need(type(data) is dict and set(data) == set(keys), f"expected keys: {' '.join(keys)}")


def parse_name(data: Json, what: str, pattern: str) -> str:
    """Return the data, which must be a string that matches the pattern."""
    need(type(data) is str and re.fullmatch(pattern, data), f"bad name in {what}")
    return str(data)


def parse_new_names(data: Json, what: str, pattern: str) -> list[str]:
    """Return a list of names being declared, which must be distinct and match the pattern."""
    names = [parse_name(item, what, pattern) for item in parse_list(data, what)]
    need(len(set(names)) == len(names), f"a name is repeated in {what}")
    return names


def parse_known_names(data: Json, what: str, known: Container[str]) -> tuple[str, ...]:
    """Return a list of names, each of which must be among those already declared."""
    for item in parse_list(data, what):
        need(type(item) is str and item in known, f"bad name in {what}")
    return tuple(data)


def parse_whole_number(text: Json) -> int:
    """Return the integer that a string of digits spells, and reject anything else."""
    need(type(text) is str and re.fullmatch("0|[1-9][0-9]*", text), "an unknown name or divisor")
    if len(text) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    return int(text)


# ---- Expressions ----


class Operation(NamedTuple):
    """An operator, such as "+" or the tensor product "@", applied to expressions."""

    # "-" has one operand, "/" has two, and "+", "*" and "@" have two or more. An identity for
    # every n may also have those of `INDEXED`, and "with".
    operator: str
    operands: tuple["Expr", ...]


class Power(NamedTuple):
    """An expression raised to a fixed whole exponent >= 0."""

    base: "Expr"
    exponent: int


Expr = str | Operation | Power  # a string is a name, or the digits of a whole number


class Scope(NamedTuple):
    """The names and the divisors that an expression may use."""

    parameters: set[str]
    letters: set[str]  # the generators
    divisors: set[Expr]  # what is assumed to be nonzero
    variables: frozenset[str] = frozenset()  # whole numbers, in an identity for every n


# The operators of an identity for every n, and how they are printed. An operand is a scalar unless
# it is called `term`, and an `index` is a variable.
INDEXED = {
    "power": "({term})^({exponent})",
    "over": "({term})/({divisor})",
    "sum": "sum({term}, {index} = {first}..{last})",
    "product": "product({term}, {index} = {first}..{last})",
    "q-number": "[{n}]_({q})",
    "factorial": "[{n}]_({q})!",
    "binomial": "binomial({n}, {k})_({q})",
    "pochhammer": "({a}; {q})_({n})",
}


def operand_names(operator: str) -> list[str]:
    """Return the names of the operands of an operator such as "sum" or "binomial", in order."""
    return re.findall("{([a-z]+)}", INDEXED[operator])


def parse_expr(data: Json, scope: Scope, only_scalars: bool = False, depth: int = 0) -> Expr:
    """Turn nested JSON lists into an expression, with only the names and divisors in `scope`."""
    if depth > MAX_DEPTH:
        raise TooLarge(f"an expression is nested more than {MAX_DEPTH} deep")
    match data:
        case str() if data in scope.letters:
            need(not only_scalars, "a scalar was expected")
            return data
        case str() if data in scope.parameters or data in scope.variables:
            return data
        case str():
            return str(parse_whole_number(data))
        case ["^", base, exponent] if type(exponent) is int and exponent >= 0:
            return Power(parse_expr(base, scope, only_scalars, depth + 1), exponent)
        case ["/", top, bottom]:
            divisor = parse_expr(bottom, scope, only_scalars=True, depth=depth + 1)
            if divisor not in scope.divisors:
                need(parse_whole_number(divisor) != 0, "division by zero")
            return Operation("/", (parse_expr(top, scope, only_scalars, depth + 1), divisor))
        case ["-", operand]:
            return Operation("-", (parse_expr(operand, scope, only_scalars, depth + 1),))
        case ["+" | "*" | "@" as operator, *parts] if len(parts) >= 2:
            need(not (only_scalars and operator == "@"), "a scalar was expected")
            operands = [parse_expr(part, scope, only_scalars, depth + 1) for part in parts]
            return Operation(operator, tuple(operands))
        case ["with", inner, index, value] if scope.variables:
            parse_known_names([index], "with", scope.variables)
            inner = parse_expr(inner, scope, only_scalars, depth + 1)
            return Operation("with", (inner, index, parse_expr(value, scope, True, depth + 1)))
        case [str() as operator, *parts] if scope.variables and operator in INDEXED:
            names, operands = operand_names(operator), []
            for name, part in zip(names, parse_list(parts, operator, len(names)), strict=True):
                if name == "index":
                    parse_known_names([part], operator, scope.variables)
                operands.append(parse_expr(part, scope, only_scalars or name != "term", depth + 1))
            return Operation(operator, tuple(operands))
    raise Rejected("unknown operator, or wrong number of operands")


def parse_scalar(data: Json, scope: Scope) -> Expr:
    """Parse an expression that must hold no generator and no tensor product."""
    return parse_expr(data, scope, only_scalars=True)


def renamed(expr: Expr, old: str, new: str) -> Expr:
    """Return the expression with the name `old` replaced by `new` everywhere."""
    if isinstance(expr, Power):
        return Power(renamed(expr.base, old, new), expr.exponent)
    if isinstance(expr, Operation):
        return Operation(expr.operator, tuple(renamed(part, old, new) for part in expr.operands))
    return new if expr == old else expr


def with_y_for_x(expr: Expr) -> Expr:
    """Return the expression with the spectral parameter x renamed to y."""
    return renamed(expr, "x", "y")


def names_in(expr: Expr) -> set[str]:
    """Return every name and number in an expression."""
    if isinstance(expr, str):
        return {expr}
    parts = [expr.base] if isinstance(expr, Power) else expr.operands
    return {name for part in parts for name in names_in(part)}


def free_names(expr: Expr) -> set[str]:
    """Return the names in an expression, except where a sum, a product or a "with" binds them."""
    match expr:
        case Operation("sum" | "product" | "with", (inner, index, *values)):
            return (free_names(inner) - {index}).union(*map(free_names, values))
        case Operation(_, operands):
            return set().union(*map(free_names, operands))
        case Power(base, _):
            return free_names(base)
    return {expr}


def size_of(expr: Expr) -> int:
    """Count the names, numbers and operators in an expression."""
    if isinstance(expr, str):
        return 1
    return 1 + sum(map(size_of, [expr.base] if isinstance(expr, Power) else expr.operands))


def slots_of(expr: Expr, letters: Container[str]) -> int:
    """How many slots of a tensor an expression fills. A scalar fills none.

    The number depends on no variable: an empty sum or product has the slots of its term.

    A slot is one factor of a tensor product.
    """
    if isinstance(expr, str):
        return int(expr in letters)
    if isinstance(expr, Power):
        return slots_of(expr.base, letters)
    counts = [slots_of(operand, letters) for operand in expr.operands]
    if expr.operator == "@":
        return sum(max(count, 1) for count in counts)
    need(len(set(counts) - {0}) <= 1, "the parts of an expression differ in their slots")
    return max(counts)


# ---- The algebra: its relations and its rules ----


class Relation(NamedTuple):
    """A defining relation left = right of the algebra, which is assumed and not proved."""

    left: Expr
    right: Expr


class Multiple(NamedTuple):
    """A term coefficient * before * fact * after, where the fact is a relation or a rule."""

    coefficient: Expr
    before: tuple[str, ...]
    source: Json  # the number of the fact; `Algebra.cited` checks that there is one by then
    after: tuple[str, ...]


class Rule(NamedTuple):
    """A rewriting rule word -> replacement, with its proof from the relations."""

    word: tuple[str, ...]
    replacement: Expr
    proof: list[Multiple]  # these add up to word - replacement


def parse_relation(data: Json, scope: Scope) -> Relation:
    """Parse a defining relation of the algebra, given as [left side, right side]."""
    left, right = parse_list(data, "relations", length=2)
    return Relation(parse_expr(left, scope), parse_expr(right, scope))


def parse_multiples(data: Json, what: str, scope: Scope) -> list[Multiple]:
    """Parse terms [coefficient, left word, number of a relation or rule, right word]."""
    multiples = []
    for item in parse_list(data, what):
        coefficient, before, source, after = parse_list(item, what, length=4)
        multiple = Multiple(
            coefficient=parse_scalar(coefficient, scope),
            before=parse_known_names(before, what, scope.letters),
            source=source,
            after=parse_known_names(after, what, scope.letters),
        )
        multiples.append(multiple)
    return multiples


def parse_rule(data: Json, scope: Scope) -> Rule:
    """Parse a rewriting rule, with the multiples of relations and earlier rules that prove it."""
    need_keys(data, ["word", "replacement", "from"])
    return Rule(
        word=parse_known_names(data["word"], "word", scope.letters),
        replacement=parse_expr(data["replacement"], scope),
        proof=parse_multiples(data["from"], "from", scope),
    )


# ---- An identity ----


class Identity(NamedTuple):
    """The claim that all the sides are equal."""

    sides: list[Expr]


def parse_identity(claim: Json, scope: Scope) -> Identity:
    """Parse the claim that two or more expressions are equal."""
    need_keys(claim, ["kind", "sides"])
    sides = [parse_expr(side, scope) for side in parse_list(claim["sides"], "sides")]
    need(len(sides) >= 2, "an identity needs two sides")
    return Identity(sides)


# ---- An identity for every n ----


class Citation(NamedTuple):
    """One use of a statement: before * (its left - right, at these values) * after."""

    before: Expr
    source: int | None  # the number of an earlier lemma, or None for the induction hypothesis
    values: list[Expr]
    after: Expr


class Lemma(NamedTuple):
    """A statement with its proof by induction on the first of its variables.

    It says that left = right, wherever each variable is one of 0, 1, 2, ....
    """

    left: Expr
    right: Expr
    variables: tuple[str, ...]
    bases: list[list[Citation]]
    step: list[Citation]


class ForAll(NamedTuple):
    """The claim that all the sides are equal for every whole `variable` >= `start`."""

    variable: str
    start: int
    sides: list[Expr]
    lemmas: list[Lemma]  # the last of them are the claim, one for each equals sign


def parse_for_all(claim: Json, scope: Scope) -> ForAll:
    """Parse an identity for every n, with its lemmas and a proof of each equals sign."""
    need_keys(claim, ["kind", "for", "from", "variables", "sides", "lemmas", "proofs"])
    variables = frozenset(parse_new_names(claim["variables"], "variables", NAME))
    need(variables.isdisjoint(scope.parameters | scope.letters), "a variable is already a name")
    scope = scope._replace(variables=variables)
    (n,), start = parse_known_names([claim["for"]], "for", variables), claim["from"]
    need(type(start) is int and abs(start) < 10**18, "bad first value")
    sides = [parse_expr(side, scope) for side in parse_list(claim["sides"], "sides")]
    need(len(sides) >= 2, "an identity needs two sides")
    lemmas: list[Lemma] = []
    for item in parse_list(claim["lemmas"], "lemmas"):
        left, right, proof = parse_list(item, "lemmas", length=3)
        lemmas.append(parse_proof(proof, parse_expr(left, scope), parse_expr(right, scope), scope))
    proofs = parse_list(claim["proofs"], "proofs", length=len(sides) - 1)
    for (left, right), proof in zip(pairwise(sides), proofs, strict=True):
        link = parse_proof(proof, left, right, scope)
        # The statement of a link is made here, from the claim: n is start + its variable.
        m, *others = link.variables
        need(not others and m not in names_in(left) | names_in(right), "bad variables in a proof")
        n_is = Operation("+", (str(start), m))
        left, right = (Operation("with", (side, n, n_is)) for side in (left, right))
        lemmas.append(link._replace(left=left, right=right))
    for lemma in lemmas:
        need_values_for_variables(lemma, variables)
    return ForAll(n, start, sides, lemmas)


def need_values_for_variables(lemma: Lemma, variables: frozenset[str]) -> None:
    """Require that a statement and its proof use only its own variables, and bound indices."""
    parts = [lemma.left, lemma.right]
    for citation in chain(*lemma.bases, lemma.step):
        parts += [citation.before, *citation.values, citation.after]
    used = variables & set().union(*map(free_names, parts))
    need(used <= set(lemma.variables), "a variable has no value")


def parse_proof(data: Json, left: Expr, right: Expr, scope: Scope) -> Lemma:
    """Parse the base cases and the step of a proof that left = right."""
    need_keys(data, ["variables", "bases", "step"])
    variables = parse_known_names(data["variables"], "variables", scope.variables)
    need(len(set(variables)) == len(variables) > 0, "a proof needs distinct variables")
    bases = [parse_citations(base, scope) for base in parse_list(data["bases"], "bases")]
    return Lemma(left, right, variables, bases, parse_citations(data["step"], scope))


def parse_citations(data: Json, scope: Scope) -> list[Citation]:
    """Parse the uses of lemmas, or of the hypothesis, in a base case or step of an induction."""
    citations = []
    for item in parse_list(data, "citations"):
        before, source, values, after = parse_list(item, "citations", length=4)
        need(source == "hypothesis" or (type(source) is int and source >= 0), "no such lemma")
        citation = Citation(
            before=parse_expr(before, scope),
            source=None if source == "hypothesis" else source,
            values=[parse_scalar(value, scope) for value in parse_list(values, "citations")],
            after=parse_expr(after, scope),
        )
        citations.append(citation)
    return citations


# ---- A model: its bulk alone, or an open chain ----

Sites = tuple[str, ...]  # the states of some neighbouring sites, from left to right

# The places where moves act. Each is named by the key that lists its moves.
BULK = "rates"
LEFT = "left"
RIGHT = "right"
EXCHANGE = "exchange"  # these moves are the entries of an R-matrix


class FiniteMatrix(NamedTuple):
    """A matrix given by its rows of scalar entries."""

    rows: list[list[Expr]]


Matrix = Expr | FiniteMatrix


class Move(NamedTuple):
    """A transition of neighbouring sites with its rate, or an entry of an R-matrix."""

    before: Sites
    after: Sites
    rate: Expr


class Layout(NamedTuple):
    """A model's states, the number of sites in each of its relations, and its matrices' size."""

    states: list[str]
    sites: dict[str, int]  # for each place of the model, how many sites its relations are about
    has_width: bool  # if so, a move may have fewer sites than the relations of its place
    size: int | None  # of finite matrices; None if the matrices are elements of an algebra

    def words(self, place: str) -> Iterator[Sites]:
        """Yield each word of states with a relation at `place`: the bulk, an end or exchange."""
        return product(self.states, repeat=self.sites[place])


class Spectral(NamedTuple):
    """The matrices F[s](x) of each state s, and the scalar that normalizes the R-matrix."""

    functions: dict[str, Matrix]  # F[s](x)
    norm: Expr


class Model(NamedTuple):
    """A parsed process with its ansatz: the moves, the matrices and the hats."""

    layout: Layout
    matrices: dict[str, Matrix]  # X[s]
    hats: dict[Sites, Matrix]  # Xhat[s], where s has one site fewer than a relation of the bulk
    moves: dict[str, list[Move]]  # by place
    spectral: Spectral | None
    sums: dict[tuple[str, Sites], list[Multiple]]  # what each relation cites, by place and word


class Vectors(NamedTuple):
    """The entries of <W| and |V>, for finite matrices."""

    bra: list[Expr]
    ket: list[Expr]


class SlotVectors(NamedTuple):
    """The generators whose tensor products are <W| and |V>."""

    bras: list[str]
    kets: list[str]


class OpenChain(NamedTuple):
    """A parsed process with two ends, with its ansatz and its boundary vectors."""

    model: Model
    vectors: Vectors | SlotVectors | None  # None for the generators <W| and |V> in every slot


def parse_bulk_model(claim: Json, scope: Scope) -> Model:
    """Parse the claim that an ansatz satisfies the relations of a process without ends."""
    layout = parse_layout(claim, ends=[])
    need_model_shape(claim, layout, vector_keys=[])
    return parse_model(claim, scope, layout)


def parse_open_chain(claim: Json, scope: Scope) -> OpenChain:
    """Parse the claim that an ansatz satisfies the relations in the bulk and at both ends."""
    layout = parse_layout(claim, ends=[LEFT, RIGHT])
    vectors: Vectors | SlotVectors | None
    if layout.size is None and "slots" in claim:
        need_model_shape(claim, layout, vector_keys=["slots"])
        vectors = parse_slot_vectors(claim["slots"], scope)
    elif layout.size is None:
        need(BRA in scope.letters and KET in scope.letters, f"the generators lack {BRA} or {KET}")
        need_model_shape(claim, layout, vector_keys=[])
        vectors = None
    else:
        need_model_shape(claim, layout, vector_keys=["bra", "ket"])
        vectors = Vectors(
            bra=parse_vector(claim["bra"], "bra", scope, layout.size),
            ket=parse_vector(claim["ket"], "ket", scope, layout.size),
        )
    return OpenChain(parse_model(claim, scope, layout), vectors)


def parse_slot_vectors(slots: Json, scope: Scope) -> SlotVectors:
    """Name <W_k| and |V_k> for each tensor factor k, so that none gets the vector of another."""
    need(type(slots) is int and 2 <= slots <= len(scope.letters), "bad number of slots")
    bras = [f"<W_{slot}|" for slot in range(1, slots + 1)]
    kets = [f"|V_{slot}>" for slot in range(1, slots + 1)]
    for name in bras + kets:
        need(name in scope.letters, f"the generators lack {name}")
    return SlotVectors(bras, kets)


def parse_layout(claim: Json, ends: list[str]) -> Layout:
    """Parse the states of a model, the width of its moves and the size of its matrices."""
    width = claim.get("width", 2)
    size = claim.get("size", 1)
    need(type(width) is int and 2 <= width <= MAX_WIDTH, "bad width or size")
    need(type(size) is int and 1 <= size <= MAX_SIZE, "bad width or size")
    states = parse_new_names(claim.get("states"), "states", r"\S+")
    need(states, "there are no states")
    sites = {BULK: width}
    for end in ends:
        sites[end] = width - 1
    if EXCHANGE in claim:
        sites[EXCHANGE] = 2
    return Layout(states, sites, has_width="width" in claim, size=claim.get("size"))


def need_model_shape(claim: Json, layout: Layout, vector_keys: list[str]) -> None:
    """Require the right numbers of hat matrices and cited sums, and exactly the right keys."""
    need_count(claim, "hats", len(layout.states) ** (layout.sites[BULK] - 1))
    keys = [key for key in ("kind", "width", "size") if key in claim] + vector_keys
    if EXCHANGE in claim:
        keys += ["functions", "norm"]
    keys += ["states", "matrices", "hats", *layout.sites]
    if "sums" in claim:
        need_count(claim, "sums", sum(len(layout.states) ** k for k in layout.sites.values()))
        keys.append("sums")
    need_keys(claim, keys)


def need_count(claim: Json, key: str, count: int) -> None:
    """Require that the claim has a list of exactly `count` items under this key."""
    need(type(claim.get(key)) is list and len(claim[key]) == count, f"expected {count} {key}")


def parse_model(claim: Json, scope: Scope, layout: Layout) -> Model:
    """Parse a model's matrices, hat matrices and moves, and any sums that its relations cite."""
    return Model(
        layout=layout,
        spectral=parse_spectral(claim, scope, layout) if EXCHANGE in claim else None,
        matrices=parse_matrix_of_each_state(claim["matrices"], "matrices", scope, layout),
        hats=parse_hats(claim["hats"], scope, layout),
        moves={place: parse_moves(claim[place], place, scope, layout) for place in layout.sites},
        sums=parse_sums(claim["sums"], scope, layout) if "sums" in claim else {},
    )


def parse_spectral(claim: Json, scope: Scope, layout: Layout) -> Spectral:
    """Parse each state's matrix F[s](x), and the scalar that normalizes the R-matrix."""
    functions = parse_matrix_of_each_state(claim["functions"], "functions", scope, layout)
    return Spectral(functions, parse_scalar(claim["norm"], scope))


def parse_vector(data: Json, what: str, scope: Scope, size: int) -> list[Expr]:
    """Parse a list of exactly `size` scalars. `what` names it in a rejection."""
    return [parse_scalar(entry, scope) for entry in parse_list(data, what, length=size)]


def parse_matrix(data: Json, what: str, scope: Scope, size: int | None) -> Matrix:
    """Parse a square matrix by rows, or an expression in the algebra if `size` is None."""
    if size is None:
        return parse_expr(data, scope)
    rows = parse_list(data, what, length=size)
    return FiniteMatrix([parse_vector(row, what, scope, size) for row in rows])


def parse_matrix_of_each_state(
    data: Json, what: str, scope: Scope, layout: Layout
) -> dict[str, Matrix]:
    """Parse a list with one matrix for each state, and return the matrices by state."""
    items = parse_list(data, what, length=len(layout.states))
    matrices = [parse_matrix(item, what, scope, layout.size) for item in items]
    return dict(zip(layout.states, matrices, strict=True))


def parse_hats(data: Json, scope: Scope, layout: Layout) -> dict[Sites, Matrix]:
    """Parse the hat matrices, one for each word of states one site shorter than a bulk relation."""
    words = product(layout.states, repeat=layout.sites[BULK] - 1)
    hats = [parse_matrix(item, "hats", scope, layout.size) for item in data]
    return dict(zip(words, hats, strict=True))


def parse_moves(data: Json, place: str, scope: Scope, layout: Layout) -> list[Move]:
    """Parse the moves of the bulk, an end or the R-matrix: states before, states after, rate."""
    states = set(layout.states)
    most_sites = layout.sites[place]
    may_be_shorter = layout.has_width and place != EXCHANGE
    moves = []
    for item in parse_list(data, place):
        parts = parse_list(item, "a move")
        k = len(parts) // 2 if may_be_shorter else most_sites
        need(1 <= k <= most_sites, f"a move must have 1 to {most_sites} sites")
        parts = parse_list(item, "a move", length=2 * k + 1)
        before = parse_known_names(parts[:k], "a move", states)
        after = parse_known_names(parts[k : 2 * k], "a move", states)
        moves.append(Move(before, after, rate=parse_scalar(parts[-1], scope)))
    return moves


def parse_sums(data: Json, scope: Scope, layout: Layout) -> dict[tuple[str, Sites], list[Multiple]]:
    """Parse, for each relation of a model, the multiples of relations and rules that prove it."""
    relations = [(place, word) for place in layout.sites for word in layout.words(place)]
    sums = [parse_multiples(item, "sums", scope) for item in data]
    return dict(zip(relations, sums, strict=True))


# ---- A hierarchy: the matrices of level N, built from those of level N - 1 ----


class Row(NamedTuple):
    """One row of a `Table`: a condition on the indices, and the value where it holds."""

    condition: list[str]  # such as ["s", "=", "K", "!=", "M"]; an empty one always holds
    value: Expr


class Table(NamedTuple):
    """A function of some indices. Its value is that of the first row whose condition holds."""

    indices: list[str]
    rows: list[Row]


class Case(NamedTuple):
    """One ordering of the indices in the induction on the number of species N.

    Each of `gap_factors` is what all terms hold in the tensor factors between two adjacent indices.
    """

    order_type: str  # such as "0 = K = M = P < J = N"
    gap_factors: list[Expr]  # for each gap between the indices, what all terms hold in its slots


class Blocks(NamedTuple):
    """The tables that give each block a[K,M] of level N as a scale times N - 1 tensor factors.

    The matrix of state K for N species is built from a[K,M] @ (that of state M for N - 1 species).
    """

    scales: Table
    factors: Table


class HatHierarchy(NamedTuple):
    """The claim that matrices built by recursion on the species count obey the hat relations."""

    up_to: int | None  # the last level, or None for every level
    cases: list[Case]
    first_hat: Expr  # Xhat[0] at level 0
    blocks: Blocks
    rates: Table  # r(K,J)
    shifts: Table  # c[K]


class ExchangeHierarchy(NamedTuple):
    """The claim that matrices built by recursion on the species count obey exchange relations."""

    up_to: int | None
    cases: list[Case]
    blocks: Blocks
    powers: Table  # p[K](x)
    stays: Table  # the entry of the R-matrix for K J -> K J
    swaps: Table  # the entry for J K -> K J


def parse_hat_hierarchy(claim: Json, scope: Scope) -> HatHierarchy:
    """Parse a claim of hat relations for matrices built by recursion on the number of species."""
    up_to = parse_last_level(claim.get("up_to"))
    keys = ["kind", "up_to", "cases", "first_hat", "scales", "factors", "rates", "shifts"]
    need_keys(claim, keys)
    return HatHierarchy(
        up_to=up_to,
        cases=parse_cases(claim["cases"], scope),
        first_hat=parse_scalar(claim["first_hat"], scope),
        blocks=parse_blocks(claim, scope),
        rates=parse_table(claim, "rates", ["K", "J"], scope),
        shifts=parse_table(claim, "shifts", ["K"], scope),
    )


def parse_exchange_hierarchy(claim: Json, scope: Scope) -> ExchangeHierarchy:
    """Parse a claim of exchange relations for matrices built by recursion on the species count."""
    up_to = parse_last_level(claim.get("up_to"))
    need_keys(claim, ["kind", "up_to", "cases", "scales", "factors", "powers", "stays", "swaps"])
    return ExchangeHierarchy(
        up_to=up_to,
        cases=parse_cases(claim["cases"], scope),
        blocks=parse_blocks(claim, scope),
        powers=parse_table(claim, "powers", ["K"], scope),
        stays=parse_table(claim, "stays", ["K", "J"], scope),
        swaps=parse_table(claim, "swaps", ["K", "J"], scope),
    )


def parse_last_level(data: Json) -> int | None:
    """Return the largest number of species that a claim covers, or None for every number."""
    if data == "all":
        return None
    need(type(data) is int and 0 <= data < 10**18, "bad range of N")
    return int(data)


def parse_cases(data: Json, scope: Scope) -> list[Case]:
    """Parse the cases of an induction on the number of species, one for each order of indices."""
    cases = []
    for item in parse_list(data, "cases"):
        name, factors = parse_list(item, "cases", length=2)
        order_type = parse_name(name, "cases", "[0KJMPN<= ]{0,30}")
        gap_factors = [parse_expr(factor, scope) for factor in parse_list(factors, "cases")]
        cases.append(Case(order_type, gap_factors))
    return cases


def parse_blocks(claim: Json, scope: Scope) -> Blocks:
    """Parse the tables of the tensors a[K,M], which build the matrices for one more species."""
    return Blocks(
        scales=parse_table(claim, "scales", ["K", "M", "N"], scope),
        factors=parse_table(claim, "factors", ["K", "M", "N", "s"], scope, only_scalars=False),
    )


def parse_table(
    claim: Json, key: str, indices: list[str], scope: Scope, only_scalars: bool = True
) -> Table:
    """Parse the rows of (condition, value) that define a function of these indices."""
    rows = []
    for item in parse_list(claim[key], key):
        condition, value = parse_list(item, key, length=2)
        row = Row(parse_condition(condition, key, indices), parse_expr(value, scope, only_scalars))
        rows.append(row)
    return Table(indices, rows)


def parse_condition(data: Json, key: str, indices: list[str]) -> list[str]:
    """Parse a chain of comparisons, such as 0 < M < K, into its names and signs.

    A condition may only compare indices and 0. That is why finitely many cases cover every N.

    Here K and M are states, and N is the number of species.
    """
    names = ["0", *indices]
    name = f"[{''.join(names)}]"
    valid = type(data) is str and re.fullmatch(f"({name}( (<|=|!=) {name})+)?", data)
    need(valid, f"a condition in {key} is not a comparison of {' '.join(names)}")
    return str(data).split()


# ---- The whole certificate ----

NAME = r"[^\W\d]\w*"  # a letter or _, and then letters, digits and _
GENERATOR = f"{NAME}|{re.escape(BRA)}|{re.escape(KET)}|{SLOT_VECTOR}"


class Kind(NamedTuple):
    """A kind of claim. `check` and `show` are given the value that `parse` returns."""

    name: str  # what the claim has under "kind"
    parse: Callable[[Json, Scope], object]
    check: Callable[..., None]  # of the algebra and the claim
    show: Callable[..., Iterable[str]]  # of the claim and the names that the certificate uses
    with_key: str | None = None  # a key that the claim must have, where two kinds share a name


class Certificate(NamedTuple):
    """A whole parsed certificate: the algebra, what is assumed nonzero, and the claim."""

    parameters: list[str]
    generators: list[str]  # smallest first
    nonzero: list[Expr]
    relations: list[Relation]
    rules: list[Rule]
    kind: Kind
    claim: object
    size: int | None  # of finite matrices, if they take the place of an algebra


def parse_certificate(text: str | bytes) -> Certificate:
    """Parse a certificate's JSON text, and reject it if malformed. No proof is checked yet."""
    data = read_json(text)
    need(type(data) is dict and data.get("format") == FORMAT, f"this is not a {FORMAT}")
    need(type(data.get("version")) is int and data["version"] in VERSIONS, "unknown version")
    claim = data.get("claim")
    kind = kind_of(claim)
    fitting = oldest_version(claim, parse_list(data.get("generators"), "generators"))
    need(data["version"] == fitting, "the version does not fit")
    if "size" in claim:
        for key in ("generators", "relations", "rules"):
            need(data.get(key) == [], "explicit matrices have no algebra")

    parameters = parse_new_names(data.get("parameters"), "parameters", NAME)
    generators = parse_new_names(data.get("generators"), "generators", GENERATOR)
    need(set(parameters).isdisjoint(generators), "a parameter is also a generator")
    # There are no divisors yet, so an entry of `nonzero` can divide only by numbers.
    scope = Scope(set(parameters), set(generators[:MAX_LETTERS]), divisors=set())
    nonzero = [parse_scalar(item, scope) for item in parse_list(data.get("nonzero"), "nonzero")]
    scope.divisors.update(nonzero)
    if "exchange" in claim or "powers" in claim:
        need("x" in parameters and "y" in parameters, "the parameters lack x or y")

    need_keys(
        data,
        ["format", "version", "parameters", "generators", "nonzero", "relations", "rules", "claim"],
    )
    relations = [parse_relation(item, scope) for item in parse_list(data["relations"], "relations")]
    rules = [parse_rule(item, scope) for item in parse_list(data["rules"], "rules")]
    parsed_claim = kind.parse(claim, scope)
    return Certificate(
        parameters, generators, nonzero, relations, rules, kind, parsed_claim, claim.get("size")
    )


def oldest_version(claim: Json, generators: Iterable[Json]) -> int:
    """Return the first version of the format that has this claim's keys and boundary vectors."""
    keys = list(claim)
    if any(type(name) is str and re.fullmatch(SLOT_VECTOR, name) for name in generators):
        keys.append("slots")
    return max(NEEDS_VERSION.get(key, 1) for key in keys)


def read_json(text: str | bytes) -> Json:
    """Return the data in a JSON text, and reject bad syntax or a repeated key."""
    try:
        return json.loads(text, object_pairs_hook=without_repeated_keys)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"this is not readable JSON: {error}") from None


def without_repeated_keys(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    """Refuse a repeated JSON key, of which a reader might see one value and Python another."""
    result = dict(pairs)
    need(len(result) == len(pairs), "a key is repeated")
    return result


def kind_of(claim: Json) -> Kind:
    """Return the kind of a claim, with its parser, check and printer, or reject an unknown kind."""
    if type(claim) is dict:
        for kind in KINDS:
            if claim.get("kind") == kind.name and (kind.with_key is None or kind.with_key in claim):
                return kind
    raise Rejected("unknown kind of claim")


# ==================================================================================================
# CHECKING: the mathematics, on parsed values.
# ==================================================================================================

# ---- Arithmetic ----

Number = int | Fraction
Word = str  # one character for each letter, in the order of the generators
# The powers of the parameters, then of 1/d for each d assumed nonzero, then of any symbols that an
# induction adds. It does not end in a zero.
Monomial = tuple[int, ...]

# A term is number * monomial * (word @ word @ ...), with one word for each slot of a tensor.
# A sum of terms maps (monomial, words) to the number.
Terms = dict[tuple[Monomial, tuple[Word, ...]], Number]

# What arithmetic charges against the limit of steps, so that the limit bounds time and memory.
TERM_STEPS = 4  # to make a term
FRACTION_STEPS = 10  # in addition, if its number is a fraction
SLOTS_PER_STEP = 2
COPIED_PER_STEP = 32  # letters
SEARCHED_PER_STEP = 64  # letters
LIMB_BITS = 256  # a number of n limbs takes n² steps


class Value(NamedTuple):
    """An element of a tensor power of the algebra, as a sum of terms."""

    slots: int  # a scalar has none, and acts as that multiple of the identity
    terms: Terms


def zero(slots: int = 0) -> Value:
    """Return 0 as an element with `slots` tensor factors, or by default as a scalar."""
    return Value(slots, {})


def without_zeros(terms: Terms) -> Terms:
    """Return the terms whose coefficient is not zero."""
    return {key: number for key, number in terms.items() if number}


def bits_in(number: Number) -> int:
    """Return the total number of bits in a number's numerator and denominator."""
    return number.numerator.bit_length() + number.denominator.bit_length()


def monomial_product(first: Monomial, second: Monomial) -> Monomial:
    """Multiply two monomials, each given as a tuple of exponents."""
    if not second:
        return first
    return tuple([a + b for a, b in zip_longest(first, second, fillvalue=0)])


def power_in(monomial: Monomial, index: int) -> int:
    """Return the exponent in a monomial of the symbol with this index."""
    return monomial[index] if index < len(monomial) else 0


def with_power(monomial: Monomial, index: int, power: int) -> Monomial:
    """Return the monomial with the exponent of the symbol at `index` set to `power`."""
    powers = [*monomial, *[0] * (index + 1 - len(monomial))]
    powers[index] = power
    while powers and not powers[-1]:
        powers.pop()
    return tuple(powers)


def word_order(word: Word) -> tuple[int, Word]:
    """Return the sort key by which words compare: by length, and then as in a dictionary."""
    return len(word), word


class Mismatch(Exception):
    """A step of the proof failed. `check_text` turns this into a rejection that shows why."""

    def __init__(
        self, failure: str, found: Value | int | str, required: Value | int | str, prefix: str = ""
    ) -> None:
        super().__init__(failure)
        self.failure = failure
        self.found = found
        self.required = required
        self.prefix = prefix  # words to print before what was required


class Algebra:
    """The tensor powers of the algebra that a certificate states, term by term.

    It is the free algebra until `check_rules` has proved the rules and put them in `rules`.
    """

    def __init__(self, certificate: Certificate, steps: int) -> None:
        self.certificate = certificate
        parameters, nonzero = certificate.parameters, certificate.nonzero
        self.steps = steps  # how many are left
        self.doing = "the assumptions"  # the part of the proof that a rejection names
        self.facts: list[Value] = []  # each is zero: the relations, and then the rules
        self.rules: dict[Word, Terms] = {}  # a word, and what replaces it
        self.normal_forms: dict[Word, Terms] = {}  # those found so far
        self.letters = {name: chr(n) for n, name in enumerate(certificate.generators[:MAX_LETTERS])}
        # Where each parameter, and each 1/d, has its power in a monomial. The denominators are
        # evaluated before any 1/d is known, so that they are polynomials in the parameters.
        self.parameters = {name: index for index, name in enumerate(parameters)}
        self.inverses: dict[Expr, int] = {}
        self.denominators = dict(enumerate(map(self.evaluate, nonzero), start=len(parameters)))
        self.inverses = {d: index for index, d in enumerate(nonzero, start=len(parameters))}

    def spend(self, steps: int) -> None:
        """Charge work against the limit of steps, and stop once that is passed."""
        self.steps -= steps
        if self.steps < 0:
            raise TooLarge("the limit 'steps' was reached; it can be raised")

    def number(self, number: Number) -> Value:
        """Return a rational number as a scalar value."""
        self.spend(TERM_STEPS)
        return Value(0, {((), ()): number} if number else {})

    def variable(self, index: int) -> Value:
        """Return the symbol at this index of a monomial, such as a parameter or 1/(a divisor)."""
        self.spend(TERM_STEPS + index)
        return Value(0, {(with_power((), index, 1), ()): 1})

    def slots(self, expr: Expr) -> int:
        """Return how many tensor factors an expression has, and charge for reading all of it."""
        self.spend(size_of(expr))
        return slots_of(expr, self.letters)

    def spell(self, generators: Iterable[str]) -> Word:
        """Return a product of named generators as a string, with one character for each."""
        return "".join(self.letters[name] for name in generators)

    def word(self, generators: Iterable[str]) -> Value:
        """Return a product of named generators as a value with one tensor factor, unreduced."""
        return Value(1, {((), (self.spell(generators),)): 1})

    def add_term(
        self, total: Terms, number: Number, monomial: Monomial, words: tuple[Word, ...]
    ) -> None:
        """Add one term to a running total, and charge for it. The total may then hold zeros."""
        key = (monomial, words)
        so_far = total.get(key, 0)
        # The denominator of a sum can be far longer than that of any term.
        limbs = (bits_in(number) + so_far.denominator.bit_length()) // LIMB_BITS
        arithmetic = limbs * limbs + (FRACTION_STEPS if type(number) is Fraction else 0)
        copying = len(words) // SLOTS_PER_STEP + sum(map(len, words)) // COPIED_PER_STEP
        self.spend(TERM_STEPS + len(monomial) + arithmetic + copying)
        total[key] = so_far + number

    def widen(self, values: Sequence[Value]) -> tuple[int, list[Terms]]:
        """Return the values' common number of slots and their terms, with c @ 1 @ ... for c.

        Slots are tensor factors and c is a scalar. Other unequal numbers of slots raise `Mismatch`.
        """
        slots = max([value.slots for value in values])
        widened = []
        for value in values:
            if value.slots not in (0, slots):
                raise Mismatch(f"unequal numbers of slots in {self.doing}", value.slots, slots)
            terms = value.terms
            self.spend(TERM_STEPS + len(terms) * (slots - value.slots))
            if value.slots < slots:
                terms = {(m, ("",) * slots): number for (m, _), number in terms.items()}
            widened.append(terms)
        return slots, widened

    def add(self, *values: Value) -> Value:
        """Return the sum of the values, in which a scalar is that multiple of the identity."""
        slots, summands = self.widen(values)
        total: Terms = {}
        for terms in summands:
            for (monomial, words), number in terms.items():
                self.add_term(total, number, monomial, words)
        return Value(slots, without_zeros(total))

    def minus(self, value: Value) -> Value:
        """Return the negative of a value."""
        return self.times(self.number(-1), value)

    def subtract(self, first: Value, second: Value) -> Value:
        """Return first - second."""
        return self.add(first, self.minus(second))

    def times(self, first: Value, *others: Value) -> Value:
        """Multiply in each tensor factor, (u1 @ u2) * (v1 @ v2) = u1 v1 @ u2 v2, and rewrite."""
        result = first
        for factor in others:
            slots, (left, right) = self.widen((result, factor))
            total: Terms = {}
            for (m, left_words), a in left.items():
                for (n, right_words), b in right.items():
                    words = tuple(map(str.__add__, left_words, right_words))
                    self.add_term(total, a * b, monomial_product(m, n), words)
            result = self.rewrite(Value(slots, without_zeros(total)))
        return result

    def power(self, base: Value, exponent: int) -> Value:
        """Return base^exponent in normal form, for a whole exponent >= 0."""
        self.spend(exponent)  # in advance, so that a huge exponent stops at once
        result = self.add(self.number(1), zero(base.slots))  # 1, with as many slots as the base
        for _ in range(exponent):
            result = self.times(result, base)
        return result

    def tensor(self, *factors: Value) -> Value:
        """Return the tensor product of the values, in which a scalar counts as one factor."""
        result = self.number(1)
        for factor in factors:
            total: Terms = {}
            for (m, left_words), a in result.terms.items():
                for (n, right_words), b in factor.terms.items():
                    words = left_words + (right_words if factor.slots else ("",))
                    self.add_term(total, a * b, monomial_product(m, n), words)
            result = Value(result.slots + max(factor.slots, 1), without_zeros(total))
        return result

    def rewrite(self, value: Value) -> Value:
        """Return the value with the word in every tensor factor put in normal form."""
        if not self.rules:
            return value
        terms = value.terms
        for slot in range(value.slots):
            self.spend(1 + len(terms) // SLOTS_PER_STEP)
            words_in_slot = {words[slot] for _, words in terms}
            if any(left in word for word in words_in_slot for left in self.rules):
                terms = self.rewrite_slot(terms, slot)
        return Value(value.slots, terms)

    def rewrite_slot(self, terms: Terms, slot: int) -> Terms:
        """Put the word in the tensor factor numbered `slot` of each term in normal form."""
        total: Terms = {}
        for (m, words), a in terms.items():
            for (n, normal), b in self.normal_form(words[slot]).items():
                new_words = words[:slot] + normal + words[slot + 1 :]
                self.add_term(total, a * b, monomial_product(m, n), new_words)
        return without_zeros(total)

    def normal_form(self, word: Word) -> Terms:
        """Rewrite the largest word at its leftmost match, until no rule matches.

        Rules make words smaller, so a word that has been taken up never comes back.

        The terms that are left, the word's normal form, are returned.
        """
        if word in self.normal_forms:
            return self.normal_forms[word]
        pending: dict[Word, Terms] = {word: {((), ()): 1}}  # words, with their coefficients
        result: Terms = {}
        while pending:
            largest = max(pending, key=word_order)
            searching = (1 + len(self.rules)) * (1 + len(largest) // SEARCHED_PER_STEP)
            self.spend(len(pending) + searching)
            coefficient = pending.pop(largest)
            matches = [(largest.find(left), left) for left in self.rules if left in largest]
            if matches:
                start, left = min(matches)
                before, after = largest[:start], largest[start + len(left) :]
                for (monomial, words), number in self.rules[left].items():
                    new = before + words[0] + after
                    so_far = pending.get(new, {})
                    pending[new] = self.add_multiple(so_far, number, monomial, coefficient)
            else:
                for (monomial, _), number in coefficient.items():
                    result[monomial, (largest,)] = number
        self.normal_forms[word] = result
        return result

    def add_multiple(self, old: Terms, number: Number, monomial: Monomial, more: Terms) -> Terms:
        """Return the terms of old + number * monomial * more."""
        total: Terms = {}
        for (m, words), a in old.items():
            self.add_term(total, a, m, words)
        for (m, words), a in more.items():
            self.add_term(total, a * number, monomial_product(m, monomial), words)
        return without_zeros(total)

    def clear_denominator(self, value: Value, index: int, denominator: Value) -> Value:
        """Turn Σ c_k / d^k into Σ c_k d^(top - k) by Horner's rule, where top is the largest k.

        Here d is `denominator`, and 1/d is the symbol at `index` of a monomial.
        """
        top = max((power_in(monomial, index) for monomial, _ in value.terms), default=0)
        if top == 0:
            return value
        result = zero(value.slots)
        for k in range(top + 1):
            self.spend(len(value.terms))
            c_k: Terms = {}
            for (monomial, words), number in value.terms.items():
                if power_in(monomial, index) == k:
                    c_k[with_power(monomial, index, 0), words] = number
            result = self.add(self.times(result, denominator), Value(value.slots, c_k))
        return result

    def numerator(self, value: Value) -> Value:
        """Rewrite a value and clear its denominators. A later one may hold 1/(an earlier).

        The result is the value times powers of the divisors d that are assumed nonzero.
        """
        value = self.rewrite(value)
        for index, denominator in reversed(self.denominators.items()):
            self.spend(len(value.terms))
            value = self.clear_denominator(value, index, denominator)
        return value

    def vanishes(self, value: Value) -> bool:
        """Return whether a value rewrites to zero, once its denominators are cleared.

        False means only that the rules do not show it to be zero.
        """
        return not self.numerator(value).terms

    def require(self, found: Value, required: Value, failure: str) -> None:
        """Check that found = required. Every equation of a proof is decided here.

        `Mismatch` is raised, with the text `failure`, unless the difference rewrites to zero.
        """
        if not self.vanishes(self.subtract(found, required)):
            raise Mismatch(failure, self.rewrite(found), self.rewrite(required))

    def evaluate(self, expr: Expr) -> Value:
        """Return the value of an expression that has no integer variables, as a sum of terms."""
        if isinstance(expr, str):
            return self.name_or_number(expr)
        if isinstance(expr, Power):
            return self.power(self.evaluate(expr.base), expr.exponent)
        if expr.operator == "/":
            top, divisor = expr.operands
            return self.times(self.evaluate(top), self.inverse(divisor))
        return self.apply(expr.operator, [self.evaluate(operand) for operand in expr.operands])

    def apply(self, operator: str, operands: list[Value]) -> Value:
        """Return the result of the operator "-", "+", "*" or "@" on these values."""
        if operator == "-":
            return self.minus(operands[0])
        if operator == "+":
            return self.add(*operands)
        if operator == "*":
            return self.times(*operands)
        return self.tensor(*operands)

    def name_or_number(self, text: str) -> Value:
        """Return the value of a parameter, a generator or a whole number."""
        if text in self.parameters:
            return self.variable(self.parameters[text])
        if text in self.letters:
            return self.word([text])
        return self.number(int(text))

    def inverse(self, divisor: Expr) -> Value:
        """Return 1/divisor, which must be a whole number or be assumed nonzero."""
        if divisor in self.inverses:
            return self.variable(self.inverses[divisor])
        # With y put for x, a divisor may no longer be one that is listed. It is then rejected here.
        return self.number(Fraction(1, parse_whole_number(divisor)))

    def one_slot(self, expr: Expr) -> Value:
        """Evaluate an element of the algebra itself, and refuse a tensor of several factors."""
        return self.add(self.evaluate(expr), zero(slots=1))

    def cited(self, multiples: Iterable[Multiple]) -> Value:
        """Return Σ coefficient * before * fact * after, which is zero because each fact is.

        A fact is left - right of a relation, or word - replacement of a proved rule.
        """
        total = zero(slots=1)
        for multiple in multiples:
            exists = type(multiple.source) is int and 0 <= multiple.source < len(self.facts)
            need(exists, f"no such relation or rule in {self.doing}")
            term = self.times(
                self.evaluate(multiple.coefficient),
                self.word(multiple.before),
                self.facts[multiple.source],
                self.word(multiple.after),
            )
            if not term.terms:
                raise Mismatch(f"a multiple that is cited is zero in {self.doing}", term, "not 0")
            total = self.add(total, term)
        return total


class FiniteMatrixAlgebra(Algebra):
    """The matrices of one size. The word i j stands for |i><j|, with one 1 in row i, column j."""

    def __init__(self, certificate: Certificate, steps: int, size: int) -> None:
        self.size = size
        super().__init__(certificate, steps)

    def rewrite(self, value: Value) -> Value:
        """Multiply out every word, so that each term is a single entry of the matrix."""
        if value.slots == 0:
            return value
        total: Terms = {}
        for (monomial, words), number in value.terms.items():
            for entry in self.multiplied_out(words[0]):  # finite matrices have only one slot
                self.add_term(total, number, monomial, (entry,))
        return Value(1, without_zeros(total))

    def multiplied_out(self, word: Word) -> list[Word]:
        """Multiply out a word of matrix units, and return the units that add up to it.

        |i><j| |k><l| is |i><l| if j = k, and else zero. The empty word is Σ |i><i|.
        """
        if not word:
            return [chr(i) + chr(i) for i in range(self.size)]
        rows, columns = word[0::2], word[1::2]
        if columns[:-1] == rows[1:]:
            return [rows[0] + columns[-1]]
        return []


# ---- The algebra: its assumptions and its rules ----


def build_algebra(certificate: Certificate, steps: int) -> Algebra:
    """Return the algebra in which the claim is checked, with every rule proved before its use."""
    if certificate.size is None:
        algebra = Algebra(certificate, steps)
    else:
        algebra = FiniteMatrixAlgebra(certificate, steps, certificate.size)
    check_denominators(algebra)
    assume_relations(algebra, certificate.relations)
    check_rules(algebra, certificate.rules)
    algebra.doing = "the claim"
    return algebra


def check_denominators(algebra: Algebra) -> None:
    """Check that d != 0 as a polynomial, for each d assumed nonzero. Else anything would follow."""
    for number, value in enumerate(algebra.denominators.values(), start=1):
        if not value.terms:
            raise Mismatch(f"0 is assumed to be nonzero in assumption {number}", value, "not 0")


def assume_relations(algebra: Algebra, relations: list[Relation]) -> None:
    """Take left - right = 0 as a fact. The statement lists these as its hypotheses."""
    for number, relation in enumerate(relations, start=1):
        algebra.doing = f"relation {number}"
        left, right = algebra.one_slot(relation.left), algebra.one_slot(relation.right)
        algebra.facts.append(algebra.subtract(left, right))


def check_rules(algebra: Algebra, rules: list[Rule]) -> None:
    """Replay each rule in the free algebra, and only then start to rewrite with the rules:

    word - replacement = Σ coefficient * before * (a relation or an earlier rule) * after.
    """
    proved = {}
    for number, rule in enumerate(rules, start=1):
        algebra.doing = f"rule {number}"
        replacement = algebra.one_slot(rule.replacement)
        check_rule_makes_smaller(algebra, rule, replacement)
        fact = algebra.subtract(algebra.word(rule.word), replacement)
        failure = f"rule {number} is not the sum that it cites"
        algebra.require(algebra.cited(rule.proof), fact, failure)
        algebra.facts.append(fact)
        proved[algebra.spell(rule.word)] = replacement.terms
    algebra.rules = proved


def check_rule_makes_smaller(algebra: Algebra, rule: Rule, replacement: Value) -> None:
    """Check that w < the rule's word, for each word w of its replacement. So rewriting ends."""
    word = algebra.spell(rule.word)
    smaller = all(word_order(words[0]) < word_order(word) for _, words in replacement.terms)
    if not word or not smaller:
        failure = f"{algebra.doing} does not make a word smaller"
        raise Mismatch(failure, replacement, algebra.word(rule.word), prefix="words smaller than ")


# ---- An identity ----


def check_identity(algebra: Algebra, identity: Identity) -> None:
    """Check that side 1 = side 2, side 2 = side 3, and so on."""
    values = (algebra.evaluate(side) for side in identity.sides)
    for number, (left, right) in enumerate(pairwise(values), start=1):
        algebra.require(left, right, f"side {number} does not reduce to side {number + 1}")


# ---- An identity for every n. Each step is derived here from the statement that it proves. ----
#
# Why it is sound.
#
# 1. Meaning. Scalars lie in the field K of rational functions of the parameters, which is what
#    "for generic values" says. At whole values of its variables, an expression with s slots is an
#    element of the s-th tensor power of the algebra over K. The number s is fixed by `slots_of`.
#    For this argument alone, let 1/0 be 0, and likewise anything else that is undefined, such as a
#    negative power of a matrix. Then every expression has a meaning, and that is the usual one
#    wherever there is a usual one. The laws (a b)^e = a^e b^e, (a/b)^e = a^e b^-e and
#    (a^c)^e = a^(c e) then hold for all scalars, 0 included.
#
# 2. Unfolding. `Unfolding.value` turns an expression into terms in the generators, the unknowns
#    and new symbols: atoms for powers, sums and products, and inverses. Give each unknown one of
#    the values 0, 1, 2, ..., and each new symbol the meaning that its key describes. A key holds
#    all that this meaning depends on, so no symbol has two. The terms then add up to the meaning of
#    the expression, because unfolding uses only the laws in 1 and these:
#
#    - An exponent or a limit is Σ c b, with whole numbers c and products b of binomials in the
#      unknowns. Every b is a whole number >= 0. An index with no such form is rejected.
#    - P^(Σ c b) = Π (P^b)^c. For a matrix every c must be positive. For a scalar, a negative c
#      needs the inverse of P^b.
#    - A sum or product of h + c terms, with h >= 0, is that of the first h and then the other c.
#    - An inverse is made only of what is shown to be nonzero at all values of the unknowns. So
#      `Algebra.require` may clear denominators.
#    - q-numbers, factorials, binomials and Pochhammer symbols are replaced by their definitions.
#
#    An atom with several slots means a sum Σ u @ v @ ..., and has a letter in each slot. No rule
#    holds these letters, so every term has equally many of each. Put the sum in place of their
#    first occurrences together, then of their second, and so on. That map is linear, respects
#    products and respects the rules. So terms that rewrite to zero mean zero.
#
# 3. Induction. `check_lemma` shows in this way that each base case, and the step, is a sum of
#    multiples of statements that already hold: earlier lemmas, or the same lemma at a smaller first
#    value, each at values that are shown to be whole and >= 0. A statement about scalars may cite
#    only scalars, so it holds in K. So every lemma holds at all values of its variables, and the
#    last lemmas are the claim.
#
# Each test on indices and divisors answers "shown" or "not shown". "Not shown" leads to a
# rejection, or to a more general formula that needs no test, but never to a default value.
#
# As a second line of defence, `check_first_values` evaluates every statement with plain numbers.
# It uses nothing of `Unfolding`. It can only reject, and the argument above does not rely on it.

Bindings = dict[str, Value]  # each variable, as a polynomial in the unknowns of the case at hand
Binomials = tuple[tuple[int, int], ...]  # Π binomial(unknown, i), as pairs of the two

# The index of the products that define factorials. No certificate can use this name, so such a
# product captures no variable of its arguments.
OWN_INDEX = "#"
TEST_POINT = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # values of the parameters in a base


def check_for_all(algebra: Algebra, claim: ForAll) -> None:
    """Check an identity for every n: each lemma in turn, and then their first values directly."""
    unfolding = Unfolding(algebra)
    for name in sorted({name for lemma in claim.lemmas for name in lemma.variables}):
        unfolding.unknown(name)  # so that P^(j + m) is P^j P^m, whichever comes up first
    for number, lemma in enumerate(claim.lemmas):
        check_lemma(unfolding, lemma, claim.lemmas[:number], f"statement {number}")
    check_first_values(algebra, claim.lemmas)


def check_lemma(unfolding: "Unfolding", lemma: Lemma, earlier: list[Lemma], name: str) -> None:
    """With b bases, check the statement S(m, ...) at m = 0, ..., b - 1, and then at m + b:

    S = Σ before * (an earlier lemma, or in the step S(m + s, ...) with 0 <= s < b) * after.

    S is the lemma's left side minus its right, and m is the variable of the induction.
    """
    algebra = unfolding.algebra
    m, *others = [unfolding.unknown(variable) for variable in lemma.variables]
    b = len(lemma.bases)
    hypotheses = [algebra.add(m, algebra.number(s)) for s in range(b)]
    for case, citations in enumerate([*lemma.bases, lemma.step]):
        is_step = case == b
        algebra.doing = f"the step of {name}" if is_step else f"base {case} of {name}"
        first = algebra.add(m if is_step else zero(), algebra.number(case))
        unknowns = dict(zip(lemma.variables, [m, *others], strict=True))
        total = zero()
        for citation in citations:
            values = [unfolding.natural(value, unknowns) for value in citation.values]
            if citation.source is None:
                need(is_step and values and values[0] in hypotheses, "no such hypothesis")
                source = lemma
            else:
                need(citation.source < len(earlier), f"no such lemma in {algebra.doing}")
                source = earlier[citation.source]
            term = algebra.times(
                unfolding.value(citation.before, unknowns),
                unfolding.fact(source, values),
                unfolding.value(citation.after, unknowns),
            )
            total = algebra.add(total, term)
        fact = unfolding.fact(lemma, [first, *others])
        # If the relations force 1 = 0, then any two scalars are equal as elements of the algebra.
        need(fact.slots or not total.slots, f"{algebra.doing} cites the algebra for scalars")
        algebra.require(fact, total, f"{algebra.doing} fails")


def frozen(value: Value) -> object:
    """Return a hashable copy of a value, for use in a key."""
    return value.slots, frozenset(value.terms.items())


def minus_expr(left: Expr, right: Expr) -> Expr:
    """Return the expression left - right."""
    return Operation("+", (left, Operation("-", (right,))))


class Unfolding:
    """Expressions whose variables are polynomials in *unknowns*, each of which is 0, 1, 2, ....

    For m >= 0 and a number c >= 0, it uses only P^(m + c) = P^m P^c, and that a sum or product of
    m + c terms is that of the first m and then the other c. P^m and the first m terms become
    *atoms*: new symbols, or new letters, of which nothing else is assumed.
    """

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        # In a monomial, the new symbols follow the parameters and each 1/d that the algebra has.
        self.first_symbol = len(algebra.parameters) + len(algebra.denominators)
        self.symbols: dict[object, int] = {}
        self.new_letters: dict[object, Word] = {}
        self.unknowns: set[int] = set()
        self.powers: dict[int, tuple[Value, Binomials]] = {}  # scalar atoms base^exponent

    def symbol(self, key: object) -> int:
        """Return the index in a monomial of the symbol that this key describes."""
        return self.symbols.setdefault(key, self.first_symbol + len(self.symbols))

    def unknown(self, name: str) -> Value:
        """Return the symbol for a variable that ranges over 0, 1, 2, ...."""
        index = self.symbol(("unknown", name))
        self.unknowns.add(index)
        return self.algebra.variable(index)

    def atom(self, key: object, slots: int) -> Value:
        """Return a new symbol for a power, sum or product: a scalar, or a letter per factor."""
        if not slots:
            return self.algebra.variable(self.symbol(key))
        words = []
        for slot in range(slots):
            code = len(self.algebra.letters) + len(self.new_letters)
            if code > 2 * MAX_LETTERS:
                raise TooLarge(f"the proof needs more than {MAX_LETTERS} new letters")
            words.append(self.new_letters.setdefault((key, slots, slot), chr(code)))
        return Value(slots, {((), tuple(words)): 1})

    def fact(self, lemma: Lemma, values: list[Value]) -> Value:
        """Return left - right of a statement, at these values of its variables."""
        need(len(values) == len(lemma.variables), "a lemma is cited with the wrong values")
        bindings = dict(zip(lemma.variables, values, strict=True))
        return self.value(minus_expr(lemma.left, lemma.right), bindings)

    def value(self, expr: Expr, bindings: Bindings) -> Value:
        """Turn an expression with variables into terms in the generators, unknowns and atoms.

        Unknowns range over 0, 1, 2, ...; atoms are symbols for powers, sums and products in them.
        """
        algebra = self.algebra
        algebra.spend(TERM_STEPS)
        if isinstance(expr, str):
            return bindings[expr] if expr in bindings else algebra.name_or_number(expr)
        if isinstance(expr, Power):
            return algebra.power(self.value(expr.base, bindings), expr.exponent)
        match expr.operator, expr.operands:
            case "with", (inner, str() as name, value):
                return self.value(inner, {**bindings, name: self.index(value, bindings)})
            case "/" | "over", (top, divisor):
                inverse = self.scalar_power(divisor, algebra.number(-1), bindings)
                return algebra.times(self.value(top, bindings), inverse)
            case "power", (base, exponent) if algebra.slots(base):
                return self.power(self.value(base, bindings), self.natural(exponent, bindings))
            case "power", (base, exponent):
                return self.scalar_power(base, self.index(exponent, bindings), bindings)
            case "sum" | "product", _:
                return self.series(expr, bindings)
            case operator, _ if operator in INDEXED:
                return self.value(self.definition(expr, bindings), bindings)
        return algebra.apply(expr.operator, [self.value(x, bindings) for x in expr.operands])

    # -- Indices --

    def find_binomials(self, index: Value) -> dict[Binomials, int] | None:
        """Return the whole numbers c of index = Σ c Π binomial(unknown, i), or None if not found.

        It uses m^p = Σ binomial(m, i) * (the number of maps of p things onto i).

        An index is an exponent or a limit, as a polynomial in unknowns m that are 0, 1, 2, ....
        """
        found: dict[Binomials, Number] = defaultdict(int)
        for (monomial, _), number in index.terms.items():
            powers = {unknown: p for unknown, p in enumerate(monomial) if p}
            if not powers.keys() <= self.unknowns or sum(monomial) > MAX_DEGREE:
                return None
            for orders in product(*[range(1, p + 1) for p in powers.values()]):
                self.algebra.spend(TERM_STEPS * (1 + sum(orders)))
                onto = map(surjections, powers.values(), orders)
                found[tuple(zip(powers, orders, strict=True))] += number * prod(onto)
        if any(number.denominator != 1 for number in found.values()):
            return None
        return {part: int(found[part]) for part in sorted(found) if found[part]}

    def binomials(self, index: Value) -> dict[Binomials, int]:
        """Return the whole numbers c of index = Σ c Π binomial(unknown, i), or reject the index.

        An index is an exponent or a limit, as a polynomial in unknowns that are 0, 1, 2, ....
        """
        parts = self.find_binomials(index)
        if parts is None:
            raise Rejected(
                f"an index is not whole, or its degree is above {MAX_DEGREE}, "
                f"in {self.algebra.doing}"
            )
        return parts

    def is_natural(self, index: Value) -> bool:
        """Return whether each value of an index is shown to be one of 0, 1, 2, ....

        An index is an exponent or a limit, as a polynomial in variables. False means not shown.
        """
        parts = self.find_binomials(index)
        return parts is not None and all(number > 0 for number in parts.values())

    def index(self, expr: Expr, bindings: Bindings) -> Value:
        """Return the value of an expression that must be a whole number."""
        value = self.value(expr, bindings)
        self.binomials(value)
        return value

    def natural(self, expr: Expr, bindings: Bindings) -> Value:
        """Return the value of an expression that must be one of 0, 1, 2, ...."""
        value = self.value(expr, bindings)
        need(self.is_natural(value), f"an index may be negative in {self.algebra.doing}")
        return value

    # -- Powers, sums and products --

    def power(self, base: Value, exponent: Value) -> Value:
        """Return a matrix power with a variable exponent, with an atom for each P^b below.

        P^(Σ c b + c') = Π (P^b)^c * P^c', over the products b of binomials.

        P is the base, and an atom is a new letter of which nothing else is assumed.
        """
        algebra, parts = self.algebra, self.binomials(exponent)
        result = algebra.power(base, 0)
        for part, count in parts.items():
            if part:
                atom = self.atom(("power", frozen(base), part), base.slots)
                result = algebra.times(result, algebra.power(atom, count))
        return algebra.times(result, algebra.power(base, parts.get((), 0)))

    def scalar_power(self, base: Expr, exponent: Value, bindings: Bindings) -> Value:
        """Return a scalar power with a variable exponent, in terms of atoms as `power` does.

        It first applies (a b)^e = a^e b^e, (a/b)^e = a^e b^-e, (a^c)^e = a^(c e).

        An atom is a new symbol, such as one for q^m, of which nothing else is assumed.
        """
        algebra = self.algebra
        match base:
            case Operation("*", factors):
                return algebra.times(*[self.scalar_power(x, exponent, bindings) for x in factors])
            case Operation("/" | "over", (top, divisor)):
                inverse = self.scalar_power(divisor, algebra.minus(exponent), bindings)
                return algebra.times(self.scalar_power(top, exponent, bindings), inverse)
            case Power(inner, count):
                exponent = algebra.times(exponent, algebra.number(count))
                return self.scalar_power(inner, exponent, bindings)
            case Operation("power", (inner, outer)):
                exponent = algebra.times(exponent, self.index(outer, bindings))
                return self.scalar_power(inner, exponent, bindings)
            case Operation("with", (inner, str() as name, at)):
                bindings = {**bindings, name: self.index(at, bindings)}
                return self.scalar_power(inner, exponent, bindings)
            case Operation("factorial" | "binomial" | "pochhammer" | "q-number", _):
                return self.scalar_power(self.definition(base, bindings), exponent, bindings)
        value, result = self.value(base, bindings), algebra.number(1)
        for part, count in self.binomials(exponent).items():
            factor = value
            if part and value != algebra.number(1):
                factor = self.atom(key := ("power", frozen(value), part), slots=0)
                self.powers[self.symbol(key)] = value, part
            factor = factor if count > 0 else self.inverse(factor, base, bindings)
            result = algebra.times(result, algebra.power(factor, abs(count)))
        return result

    def series(self, expr: Operation, bindings: Bindings) -> Value:
        """Return a sum or product of h + c terms as an atom for the first h, and the last c.

        Here h depends on the variables, c is a number, and an atom is a new symbol or letter.
        """
        algebra = self.algebra
        term, name, first, last = expr.operands
        assert isinstance(name, str)
        start = self.index(first, bindings)
        count = self.index(Operation("+", (minus_expr(last, first), "1")), bindings)
        if self.is_natural(algebra.minus(count)):
            count = zero()
        need(self.is_natural(count), f"the limits of a sum may cross in {algebra.doing}")
        written = self.binomials(count).get((), 0)
        hidden = algebra.subtract(count, algebra.number(written))
        slots = algebra.slots(term)
        empty = algebra.number(0 if expr.operator == "sum" else 1)
        parts = [algebra.add(empty, zero(slots))]  # with no terms it still fills their slots
        if hidden.terms:
            used = {(x, frozen(bindings[x])) for x in names_in(term) - {name} if x in bindings}
            unnamed = renamed(term, name, "")  # the name of the index is of no account
            key = expr.operator, unnamed, frozenset(used), frozen(start), frozen(hidden)
            parts.append(self.atom(key, slots))
        algebra.spend(written)
        for k in range(written):
            at = algebra.add(start, hidden, algebra.number(k))
            parts.append(self.value(term, {**bindings, name: at}))
        return algebra.add(*parts) if expr.operator == "sum" else algebra.times(*parts)

    def definition(self, expr: Operation, bindings: Bindings) -> Expr:
        """Return the formula that defines a q-number, factorial, binomial or Pochhammer symbol.

        [n] = (1 - q^n)/(1 - q), or n at q = 1;  [n]! = [1] ... [n];
        (a; q)_n = (1 - a) ... (1 - a q^(n - 1)).
        """
        operands = dict(zip(operand_names(expr.operator), expr.operands, strict=True))
        n, q, i = operands["n"], operands["q"], OWN_INDEX
        is_plain = self.value(q, bindings) == self.algebra.number(1)
        if expr.operator == "binomial":
            return self.binomial(n, operands["k"], q, is_plain, bindings)
        if expr.operator == "q-number":
            top = minus_expr("1", Operation("power", (q, n)))
            return n if is_plain else Operation("over", (top, minus_expr("1", q)))
        self.natural(n, bindings)
        if expr.operator == "factorial":
            return Operation("product", (Operation("q-number", (i, q)), i, "1", n))
        factor = minus_expr("1", Operation("*", (operands["a"], Operation("power", (q, i)))))
        return Operation("product", (factor, i, "0", minus_expr(n, "1")))

    def binomial(self, n: Expr, k: Expr, q: Expr, is_plain: bool, at: Bindings) -> Expr:
        """Return a formula for the q-binomial coefficient of n and k.

        It is 0 for k < 0, and else [n] [n - 1] ... [n - k + 1] / [k]!.

        For 0 <= k <= n that is [n]! / ([k]! [n - k]!), and for 0 <= n < k it is 0.
        """

        def is_at_least(left: Expr, right: Expr) -> bool:
            return self.is_natural(self.value(minus_expr(left, right), at))

        def factorial(argument: Expr) -> Expr:
            return Operation("factorial", (argument, q))

        if is_at_least("-1", k):
            return "0"
        is_number = set(self.binomials(self.natural(k, at))) <= {()}
        if is_at_least(n, k) and not (is_plain and is_number):
            below = Operation("*", (factorial(k), factorial(minus_expr(n, k))))
            return Operation("over", (factorial(n), below))
        if is_at_least(n, "0") and is_at_least(minus_expr(k, "1"), n):
            return "0"
        factor = Operation("q-number", (minus_expr(n, OWN_INDEX), q))
        falling = Operation("product", (factor, OWN_INDEX, "0", minus_expr(k, "1")))
        return Operation("over", (falling, factorial(k)))

    # -- Division --

    def inverse(self, value: Value, source: Expr, bindings: Bindings) -> Value:
        """Return 1/value as a number or a new symbol, once the value is shown never to be zero.

        `source` is the expression whose value it is, or a power of.
        """
        algebra = self.algebra
        if set(value.terms) == {((), ())}:
            return algebra.number(1 / Fraction(value.terms[(), ()]))
        key = "inverse", frozen(value)
        is_known = key in self.symbols or self.is_nonzero(value)
        if not is_known and not self.has_nonzero_factors(source, bindings):
            raise Mismatch(f"a divisor may be zero in {algebra.doing}", value, "never 0")
        index = self.symbol(key)
        algebra.denominators[index] = value
        return algebra.variable(index)

    def has_nonzero_factors(self, expr: Expr, bindings: Bindings) -> bool:
        """Return whether an expression is a product of which no factor vanishes, however long.

        A factor a/b is nonzero once both it and its inverse unfold, since that needs 1/b and 1/a.

        False means that it is no product over an index; a factor that may vanish is rejected.
        """
        if not isinstance(expr, Operation) or expr.operator != "product":
            return False
        term, name, first, _ = expr.operands
        further = self.unknown(f"{OWN_INDEX}{len(self.symbols)}")
        anywhere = self.algebra.add(self.index(first, bindings), further)
        at_any_factor = {**bindings, str(name): anywhere}
        self.scalar_power(term, self.algebra.number(-1), at_any_factor)
        self.scalar_power(term, self.algebra.number(1), at_any_factor)
        return True

    def is_nonzero(self, value: Value) -> bool:
        """Return whether a scalar is shown to be nonzero in the parameters, whatever the unknowns.

        Theorem: let F be a polynomial in the parameters, the unknowns and powers B^b, where each B
        is a polynomial in the parameters alone. Put numbers for the parameters that occur in some
        B, and collect F by monomials in the other parameters. If one coefficient is nonzero at all
        values of the unknowns, then so is F. For a polynomial that is zero stays zero when numbers
        are put in, and then has only zero coefficients.

        Each coefficient has the form Σ c * `Growth`, to which two further theorems apply.

        The unknowns are variables that range over 0, 1, 2, .... False means not shown.
        """
        algebra = self.algebra
        terms = algebra.numerator(value).terms
        present = {index for monomial, _ in terms for index, p in enumerate(monomial) if p}
        bases = {x: self.powers[x][0] for x in present & self.powers.keys()}
        in_bases = {x for b in bases.values() for m, _ in b.terms for x, p in enumerate(m) if p}
        parameters = set(algebra.parameters.values())
        if not present <= parameters | self.unknowns | bases.keys() or not in_bases <= parameters:
            return False
        point = dict(zip(sorted(in_bases), TEST_POINT, strict=False))
        if len(point) < len(in_bases):
            return False
        algebra.spend(sum(sum(m) for base in bases.values() for m, _ in base.terms))
        fixed = {x: value_at(base.terms, point) for x, base in bases.items()}
        groups: dict[object, dict[Growth, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for (monomial, _), number in terms.items():
            algebra.spend(TERM_STEPS * sum(monomial))
            powers = {index: p for index, p in enumerate(monomial) if p}
            free = frozenset((x, p) for x, p in powers.items() if x in parameters - in_bases)
            number *= prod(point[x] ** p for x, p in powers.items() if x in point)
            groups[free][self.growth(powers, fixed)] += number
        sums = [{term: c for term, c in group.items() if c} for group in groups.values()]
        return any(has_one_sign(terms) or has_a_largest_term(terms) for terms in sums)

    def growth(self, powers: dict[int, int], bases: dict[int, Number]) -> "Growth":
        """Return how a monomial depends on the unknowns, given numbers for its powers' bases.

        The unknowns range over 0, 1, 2, ..., and the result has a form such as m * 2^m.
        """
        ratios: dict[Binomials, Fraction] = defaultdict(lambda: Fraction(1))
        for x in powers.keys() & bases.keys():
            self.algebra.spend((powers[x] * bits_in(bases[x]) // LIMB_BITS) ** 2)
            ratios[self.powers[x][1]] *= bases[x] ** powers[x]
        unknowns = frozenset((x, p) for x, p in powers.items() if x in self.unknowns)
        return Growth(unknowns, frozenset(ratios.items()))


class Growth(NamedTuple):
    """The way in which one term of a divisor depends on the unknowns, such as m * 2^m.

    (a monomial in the unknowns) * Π ratio^exponent, where each exponent is never negative.
    """

    unknowns: frozenset[tuple[int, int]]
    ratios: frozenset[tuple[Binomials, Fraction]]  # by exponent


def surjections(size: int, onto: int) -> int:
    """Count the maps from `size` things onto `onto` things."""
    return sum((-1) ** (onto - j) * comb(onto, j) * int(j**size) for j in range(onto + 1))


def value_at(polynomial: Terms, point: dict[int, int]) -> Number:
    """Return the value of a polynomial at these values of its symbols."""
    return sum(
        number * prod(point[x] ** p for x, p in enumerate(monomial) if p)
        for (monomial, _), number in polynomial.items()
    )


def has_one_sign(terms: dict[Growth, Fraction]) -> bool:
    """A test that Σ c * growth is never 0, as in n + 1.

    Theorem: if every ratio is positive, then every growth is >= 0, and one without unknowns in
    front is > 0. So if there is such a term, and all c have one sign, then the sum has that sign.

    A growth is a monomial in variables >= 0 times powers, as in m * 2^m. False means not shown.
    """
    are_positive = all(ratio > 0 for term in terms for _, ratio in term.ratios)
    signs = {number > 0 for number in terms.values()}
    return are_positive and len(signs) == 1 and not all(term.unknowns for term in terms)


def has_a_largest_term(terms: dict[Growth, Fraction]) -> bool:
    """A test that Σ c * growth is never 0, as in 1 - 2^(n + 1).

    Theorem: let no term have unknowns in front. Let one term have |c| larger than the other |c|
    together, and for each exponent a ratio that is nonzero and, in absolute value, at least that of
    every other term. Divide the sum by the growth of this term. Every other growth is then at most
    1 in absolute value, so the other terms cannot cancel this one.

    A growth is a monomial in unknowns >= 0 times powers, as in m * 2^m. False means not shown.
    """
    if not terms or any(term.unknowns for term in terms):
        return False
    largest = max(terms, key=lambda term: abs(terms[term]))
    own, one = dict(largest.ratios), Fraction(1)
    for term in terms:
        ratios = dict(term.ratios)
        if any(abs(ratios.get(e, one)) > abs(own.get(e, one)) for e in {*ratios, *own}):
            return False
    return all(own.values()) and 2 * abs(terms[largest]) > sum(map(abs, terms.values()))


# ---- The second line of defence for an induction: its statements at their first few values. ----

VALUES_AFTER_BASES = 4  # of the variable of an induction
VALUES_OF_OTHERS = 3  # of each further variable of a lemma
DIRECT_STEPS = 400_000  # for one statement; its later values are left out once these are spent


class Undefined(Exception):
    """An expression has no value here, as with 1/0 or a negative power of a matrix."""


def check_first_values(algebra: Algebra, lemmas: list[Lemma]) -> None:
    """Reject if some lemma, or the claim, is false at small values of its variables.

    The induction has proved them all by now, so a failure here points to a fault in this file. A
    value that is undefined, or too much work, shows no such fault.
    """
    # The parameters get numbers that are the same on every run, but that no proof can foresee. So
    # they are generic, except by a rare accident.
    certificate, random = algebra.certificate, Random(ascii(lemmas))
    point = [random.randrange(10**8, 10**9) for _ in certificate.parameters]
    steps = min(DIRECT_STEPS, algebra.steps // len(lemmas))
    for number, lemma in enumerate(lemmas):
        first = range(len(lemma.bases) + VALUES_AFTER_BASES)
        others = [range(VALUES_OF_OTHERS) for _ in lemma.variables[1:]]
        with suppress(TooLarge, Undefined):
            direct = DirectAlgebra(certificate, steps, point)
            for values in product(first, *others):
                at = dict(zip(lemma.variables, values, strict=True))
                with suppress(Undefined):
                    check_at_numbers(direct, lemma, at, f"statement {number}")


def check_at_numbers(direct: "DirectAlgebra", lemma: Lemma, at: dict[str, int], name: str) -> None:
    """Check that left = right at these values of the variables, as far as the rules can tell."""
    left, right = (direct.at(side, at) for side in (lemma.left, lemma.right))
    difference = direct.rewrite(direct.subtract(left, right))
    if difference.terms and (difference.slots == 0 or direct.is_confluent()):
        where = ", ".join(f"{variable} = {value}" for variable, value in at.items())
        raise Mismatch(f"{name} is false at {where}, with numbers for any parameters", left, right)


class DirectAlgebra(Algebra):
    """The algebra with a number for each parameter. It writes out every power, sum and product."""

    def __init__(self, certificate: Certificate, steps: int, point: list[int]) -> None:
        self.point = point
        super().__init__(certificate, steps)
        self.doing = "the first values"
        self.rules = {
            self.spell(rule.word): self.one_slot(rule.replacement).terms
            for rule in certificate.rules
        }

    def variable(self, index: int) -> Value:
        """Return the number chosen for a parameter, or the resulting value of 1/(a divisor)."""
        if index < len(self.point):
            return self.number(self.point[index])
        return self.number(quotient(1, as_number(self.denominators[index])))

    def at(self, expr: Expr, values: dict[str, int]) -> Value:
        """Return the value of an expression at these values of its variables."""
        self.spend(TERM_STEPS)
        match expr:
            case str() if expr in values:
                return self.number(values[expr])
            case str():
                return self.name_or_number(expr)
            case Power(base, exponent):
                return self.power(self.at(base, values), exponent)
            case Operation("with", (inner, str() as name, value)):
                return self.at(inner, {**values, name: as_whole(self.at(value, values))})
            case Operation("sum" | "product" as operator, (term, str() as name, first, last)):
                start, end = (as_whole(self.at(limit, values)) for limit in (first, last))
                terms = [self.at(term, {**values, name: k}) for k in range(start, end + 1)]
                no_terms = zero(self.slots(term))
                if operator == "sum":
                    return self.add(no_terms, *terms)
                return self.times(self.power(no_terms, 0), *terms)
        return self.apply(expr.operator, [self.at(operand, values) for operand in expr.operands])

    def apply(self, operator: str, operands: list[Value]) -> Value:
        """Apply an operator at numerical parameters, or raise `Undefined` if it has no value."""
        match operator, operands:
            case "/" | "over", [top, divisor]:
                return self.times(top, self.number(quotient(1, as_number(divisor))))
            case "power", [base, exponent] if base.slots:
                return self.power(base, as_count(exponent))
            case "power", [base, exponent]:
                return self.number(self.raised(as_number(base), as_whole(exponent)))
            case "q-number", [n, q]:
                return self.number(self.q_number(as_number(n), as_number(q)))
            case "factorial", [n, q]:
                return self.falling(as_number(n), as_count(n), as_number(q))
            case "binomial", [_, k, _] if as_whole(k) < 0:
                return zero()
            case "binomial", [n, k, q]:
                top, below = (self.falling(as_number(x), as_whole(k), as_number(q)) for x in (n, k))
                return self.apply("over", [top, below])
            case "pochhammer", [a, q, n]:
                powers = (self.raised(as_number(q), i) for i in range(as_count(n)))
                return self.product_of(1 - as_number(a) * power for power in powers)
        return super().apply(operator, operands)

    def raised(self, base: Number, exponent: int) -> Number:
        """Return base^exponent, charging by the length of the result before it is computed."""
        self.spend(TERM_STEPS + (abs(exponent) * bits_in(base) // LIMB_BITS) ** 2)
        power = Fraction(base) ** abs(exponent)
        return power if exponent >= 0 else quotient(1, power)

    def q_number(self, n: Number, q: Number) -> Number:
        """Return the q-number [n] = (1 - q^n)/(1 - q), or n at q = 1."""
        return n if q == 1 else quotient(1 - self.raised(q, as_whole(self.number(n))), 1 - q)

    def falling(self, n: Number, count: int, q: Number) -> Value:
        """Return the product of q-numbers [n] [n - 1] ..., with `count` factors."""
        return self.product_of(self.q_number(n - i, q) for i in range(count))

    def product_of(self, numbers: Iterable[Number]) -> Value:
        """Return the product of the numbers as a scalar value, and charge for each factor."""
        result = self.number(1)
        for number in numbers:
            result = self.times(result, self.number(number))
        return result

    def is_confluent(self) -> bool:
        """Whether both ways to rewrite each overlap of two rules end in the same normal form.

        Only then is an element whose normal form is not zero itself not zero (the diamond lemma).
        """
        for first, second in product(self.rules, repeat=2):
            self.spend(len(first))
            for start in range(len(first)):
                word = first + second[len(first) - start :]  # `second` may begin at `start`
                if word.startswith(second, start):
                    one_way = self.rule_applied(word, first, 0)
                    if one_way != self.rule_applied(word, second, start):
                        return False
        return True

    def rule_applied(self, word: Word, left: Word, start: int) -> Value:
        """The normal form of a word, if the first step replaces `left` at this position."""
        before, after = word[:start], word[start + len(left) :]
        terms: Terms = {(m, (before + w + after,)): c for (m, (w,)), c in self.rules[left].items()}
        return self.rewrite(Value(1, terms))


def as_number(scalar: Value) -> Number:
    """Return a scalar, whose parameters have all been given numbers, as a rational number."""
    return sum(scalar.terms.values())


def as_whole(scalar: Value) -> int:
    """Return a scalar as an integer, or raise `Undefined` if it is not whole."""
    number = as_number(scalar)
    if number.denominator != 1:
        raise Undefined
    return int(number)


def as_count(scalar: Value) -> int:
    """Return a scalar as one of 0, 1, 2, ..., or raise `Undefined`."""
    count = as_whole(scalar)
    if count < 0:
        raise Undefined
    return count


def quotient(top: Number, bottom: Number) -> Fraction:
    """Return top / bottom, or raise `Undefined` if the bottom is zero."""
    if bottom == 0:
        raise Undefined
    return Fraction(top) / bottom


# ---- A model. Its relations are derived here from its moves, so that none can be left out. ----


class Ansatz(NamedTuple):
    """The values of a model's matrices."""

    X: dict[str, Value]
    Xhat: dict[Sites, Value]
    Fx: dict[str, Value]  # F[s](x); empty if no exchange relations are claimed
    Fy: dict[str, Value]  # F[s](y)
    slots: int  # of the matrices and the hats


class PlacedMove(NamedTuple):
    """A move, with the position at which it acts within a word of states."""

    move: Move
    start: int  # how many sites of the word lie to the left of the move


def check_bulk_model(algebra: Algebra, model: Model) -> None:
    """Check the hat relations in the bulk, and the exchange relations if they are claimed."""
    ansatz = evaluate_ansatz(algebra, model)
    check_bulk(algebra, model, ansatz)
    if model.spectral is not None:
        check_exchange(algebra, model, ansatz, model.spectral.norm)


def check_open_chain(algebra: Algebra, open_chain: OpenChain) -> None:
    """Check the hat relations in the bulk and at both ends, and any exchange relations."""
    model = open_chain.model
    ansatz = evaluate_ansatz(algebra, model)
    bra, ket = evaluate_vectors(algebra, open_chain.vectors, ansatz.slots)
    check_bulk(algebra, model, ansatz)
    check_left_end(algebra, model, ansatz, bra)
    check_right_end(algebra, model, ansatz, ket)
    if model.spectral is not None:
        check_exchange(algebra, model, ansatz, model.spectral.norm)


def check_bulk(algebra: Algebra, model: Model, ansatz: Ansatz) -> None:
    """Check the hat relations of the bulk.

    For each word s = s(1)..s(k), with the moves of the bulk that start at its first site:

    net flow into s = X[s(1)] Xhat[s(2..k)] - Xhat[s(1..k-1)] X[s(k)].

    X and Xhat are the matrices and hats; net flow is gain minus loss in the master equation.
    """
    X, Xhat = ansatz.X, ansatz.Xhat
    moves = [PlacedMove(move, start=0) for move in model.moves[BULK]]
    flow = net_flow(algebra, model, ansatz, moves, model.layout.sites[BULK])
    for s in model.layout.words(BULK):
        algebra.doing = relation_name(BULK, s)
        hat_on_right = algebra.times(X[s[0]], Xhat[s[1:]])
        hat_on_left = algebra.times(Xhat[s[:-1]], X[s[-1]])
        required = algebra.subtract(hat_on_right, hat_on_left)
        require_relation(algebra, flow[s], required, model.sums.get((BULK, s)))


def check_left_end(algebra: Algebra, model: Model, ansatz: Ansatz, bra: Value) -> None:
    """Check the hat relations at the left end of an open chain.

    For each word s on the first k - 1 sites, with the moves of the left end:

    <W| (net flow into s) = <W| Xhat[s].

    Xhat is a hat matrix, k the width of the bulk's moves, and net flow is gain minus loss.
    """
    moves = [PlacedMove(move, start=0) for move in model.moves[LEFT]]
    flow = net_flow(algebra, model, ansatz, moves, model.layout.sites[LEFT])
    for s in model.layout.words(LEFT):
        algebra.doing = relation_name(LEFT, s)
        found = algebra.times(bra, flow[s])
        required = algebra.times(bra, ansatz.Xhat[s])
        require_relation(algebra, found, required, model.sums.get((LEFT, s)))


def check_right_end(algebra: Algebra, model: Model, ansatz: Ansatz, ket: Value) -> None:
    """Check the hat relations at the right end of an open chain.

    For each word s on the last k - 1 sites:

    (net flow into s) |V> = -Xhat[s] |V>.

    The moves of the right end finish at the last site. No relation of the bulk starts within s, so
    each move of the bulk counts here too, wherever it fits.

    Xhat is a hat matrix, k the width of the bulk's moves, and net flow is gain minus loss.
    """
    sites = model.layout.sites[RIGHT]
    moves = [PlacedMove(move, start=sites - len(move.before)) for move in model.moves[RIGHT]]
    for move in model.moves[BULK]:
        moves += [PlacedMove(move, start) for start in range(sites - len(move.before) + 1)]
    flow = net_flow(algebra, model, ansatz, moves, sites)
    for s in model.layout.words(RIGHT):
        algebra.doing = relation_name(RIGHT, s)
        found = algebra.times(flow[s], ket)
        required = algebra.times(algebra.minus(ansatz.Xhat[s]), ket)
        require_relation(algebra, found, required, model.sums.get((RIGHT, s)))


def check_exchange(algebra: Algebra, model: Model, ansatz: Ansatz, norm: Expr) -> None:
    """Check the exchange relations of the matrices F[s](x).

    For each pair s t, with a sum over the moves u v -> s t of the R-matrix:

    Σ rate * F[u](x) F[v](y) = norm * F[s](y) F[t](x).

    F[s](x) is the matrix of the state s at the spectral parameter x.
    """
    Fx, Fy = ansatz.Fx, ansatz.Fy
    inflow: dict[Sites, Value] = defaultdict(zero)
    for move in model.moves[EXCHANGE]:
        u, v = move.before
        term = algebra.times(algebra.evaluate(move.rate), Fx[u], Fy[v])
        inflow[move.after] = algebra.add(inflow[move.after], term)
    for pair in model.layout.words(EXCHANGE):
        algebra.doing = relation_name(EXCHANGE, pair)
        s, t = pair
        required = algebra.times(algebra.evaluate(norm), Fy[s], Fx[t])
        require_relation(algebra, inflow[pair], required, model.sums.get((EXCHANGE, pair)))


def net_flow(
    algebra: Algebra, model: Model, ansatz: Ansatz, moves: list[PlacedMove], sites: int
) -> dict[Sites, Value]:
    """Return the net probability flow into each word on so many sites, in terms of the matrices.

    A move that turns the word u into v takes rate * X[u(1)] X[u(2)] ... from u and gives it to v.
    """
    flow: dict[Sites, Value] = defaultdict(zero)
    for move, start in moves:
        for untouched in product(model.layout.states, repeat=sites - len(move.before)):
            old = untouched[:start] + move.before + untouched[start:]
            new = untouched[:start] + move.after + untouched[start:]
            matrices = [ansatz.X[state] for state in old]
            term = algebra.times(algebra.evaluate(move.rate), *matrices)
            flow[new] = algebra.add(flow[new], term)
            flow[old] = algebra.subtract(flow[old], term)
    return flow


def relation_name(place: str, word: Sites) -> str:
    """Return the name, for a rejection, of a word's relation in the bulk, at an end or exchange."""
    return f"the relation for {show_states(word)} ({place})"


def require_relation(
    algebra: Algebra, found: Value, required: Value, cites: list[Multiple] | None
) -> None:
    """Check that found = required + the sum that the relation cites, if any. That sum is zero."""
    if cites is not None:
        required = algebra.add(required, algebra.cited(cites))
    algebra.require(found, required, f"{algebra.doing} does not hold")


def evaluate_ansatz(algebra: Algebra, model: Model) -> Ansatz:
    """Evaluate a model's matrices, its hats, and any matrices F[s] at x and at y."""
    functions = {} if model.spectral is None else model.spectral.functions
    X = {s: evaluate_matrix(algebra, matrix) for s, matrix in model.matrices.items()}
    Xhat = {s: evaluate_matrix(algebra, hat) for s, hat in model.hats.items()}
    Fx = {s: evaluate_matrix(algebra, F) for s, F in functions.items()}
    Fy = {s: evaluate_matrix(algebra, matrix_with_y_for_x(F)) for s, F in functions.items()}
    slots, _ = algebra.widen([*X.values(), *Xhat.values()])
    return Ansatz(X, Xhat, Fx, Fy, slots=max(slots, 1))


def evaluate_vectors(
    algebra: Algebra, vectors: Vectors | SlotVectors | None, slots: int
) -> tuple[Value, Value]:
    """Return <W| and |V>: a generator per tensor factor, or a matrix's first row and column."""
    if vectors is None:
        vectors = SlotVectors([BRA] * slots, [KET] * slots)
    if isinstance(vectors, SlotVectors):
        if len(vectors.bras) != slots:
            raise Mismatch("the vectors and the matrices differ in slots", len(vectors.bras), slots)
        bra = algebra.tensor(*[algebra.word([name]) for name in vectors.bras])
        ket = algebra.tensor(*[algebra.word([name]) for name in vectors.kets])
    else:
        bra = evaluate_matrix(algebra, FiniteMatrix([vectors.bra]))
        ket = evaluate_matrix(algebra, FiniteMatrix([[entry] for entry in vectors.ket]))
    return bra, ket


def evaluate_matrix(algebra: Algebra, matrix: Matrix) -> Value:
    """Evaluate a matrix. A finite one becomes Σ entry * |i><j|, as in `FiniteMatrixAlgebra`."""
    if not isinstance(matrix, FiniteMatrix):
        return algebra.evaluate(matrix)
    total: Terms = {}
    for i, row in enumerate(matrix.rows):
        for j, entry in enumerate(row):
            for (monomial, _), number in algebra.evaluate(entry).terms.items():
                algebra.add_term(total, number, monomial, (chr(i) + chr(j),))
    return Value(1, without_zeros(total))


def matrix_with_y_for_x(matrix: Matrix) -> Matrix:
    """Return the matrix with the spectral parameter x renamed to y."""
    if isinstance(matrix, FiniteMatrix):
        return FiniteMatrix([[with_y_for_x(entry) for entry in row] for row in matrix.rows])
    return with_y_for_x(matrix)


# ---- A hierarchy, by induction on N. docs/mathematics.md derives the step for the hats. ----

COMPARISONS = {"<": lt, "=": eq, "!=": ne}


class Indices(NamedTuple):
    """One case of the step: the coefficient of X[M] X[P] in the relation for K J at level N.

    The step goes from N - 1 to N species; K, J are states for N species, and M, P for N - 1.
    """

    K: int
    J: int
    M: int
    P: int
    N: int


Block = tuple[int, int]  # the K and M of a[K,M]


class StepTerm(NamedTuple):
    """One term of the induction step on N: coefficient * a[first] * a[second].

    N counts the species, and the tensors a[K,M] build the matrices for N from those for N - 1.
    """

    coefficient: Value
    first: Block
    second: Block


def check_hat_hierarchy(algebra: Algebra, hierarchy: HatHierarchy) -> None:
    """Check the hat relations of a hierarchy, by induction on the number of species N.

    At each level N, for all K and J in 0..N:

    r(J,K) X[J] X[K] - r(K,J) X[K] X[J] = X[K] Xhat[J] - Xhat[K] X[J].

    At level 0 the matrices are scalars, so both sides are zero and only the step needs a check.

    Level N has N species, X and Xhat are its matrices and hats, and r(K,J) the rate of K J -> J K.
    """
    for indices, case in every_case(algebra, hierarchy.up_to, hierarchy.cases):
        check_hat_step(algebra, hierarchy, indices, case)


def check_hat_step(algebra: Algebra, hierarchy: HatHierarchy, indices: Indices, case: Case) -> None:
    """Check one case of the induction step for the hat relations.

    The hat relations of level N follow from those of level N - 1 if, in every case,

    0 = r(J,K) a[J,M] a[K,P]
        + (r(M,P) + c[K] - r(K,J) - c[J]) a[K,M] a[J,P]
        - r(M,P) a[K,P] a[J,M].

    Level N has N species; r is a rate, a[K,M] a tensor of the recursion, c[K] the shift of a hat.
    """
    K, J, M, P, N = indices

    def r(s: int, t: int) -> Value:
        return algebra.evaluate(look_up(algebra, hierarchy.rates, s, t))

    def c(s: int) -> Value:
        return algebra.evaluate(look_up(algebra, hierarchy.shifts, s))

    add, minus = algebra.add, algebra.minus
    terms = [
        StepTerm(r(J, K), (J, M), (K, P)),
        StepTerm(add(r(M, P), c(K), minus(add(r(K, J), c(J)))), (K, M), (J, P)),
        StepTerm(minus(r(M, P)), (K, P), (J, M)),
    ]
    check_terms_cancel(algebra, hierarchy.blocks, terms, N, case)


def check_exchange_hierarchy(algebra: Algebra, hierarchy: ExchangeHierarchy) -> None:
    """Check the exchange relations of a hierarchy, by induction on the number of species N.

    At each level N, for all K and J in 0..N:

    stay(0,0) X[K](y) X[J](x) = stay(K,J) X[K](x) X[J](y) + swap(K,J) X[J](x) X[K](y).

    At level 0 the one matrix is 1, so this says that swap(0,0) = 0.

    Level N has N species; stay and swap are R-matrix entries, and x, y spectral parameters.
    """
    swap = algebra.evaluate(look_up(algebra, hierarchy.swaps, 0, 0))
    algebra.require(swap, zero(), "level 0 fails")
    for indices, case in every_case(algebra, hierarchy.up_to, hierarchy.cases):
        check_exchange_step(algebra, hierarchy, indices, case)


def check_exchange_step(
    algebra: Algebra, hierarchy: ExchangeHierarchy, indices: Indices, case: Case
) -> None:
    """Check one case of the induction step for the exchange relations.

    The exchange relations of level N follow from those of level N - 1 if, in every case,

    0 = - yx swap(K,J) a[J,M] a[K,P]
        + (yx stay(M,P) - xy stay(K,J)) a[K,M] a[J,P]
        + yx swap(P,M) a[K,P] a[J,M],

    where xy = p[K](x) p[J](y) and yx = p[K](y) p[J](x). This is the coefficient of X[M](x) X[P](y)
    in the left side minus the right, once level N - 1 has put x before y in every product.

    Level N has N species; stay, swap are R-matrix entries; X[K] = p[K] Σ a[K,M] @ (X[M] of N - 1).
    """
    K, J, M, P, N = indices

    def p_of_x(s: int) -> Value:
        return algebra.evaluate(look_up(algebra, hierarchy.powers, s))

    def p_of_y(s: int) -> Value:
        return algebra.evaluate(with_y_for_x(look_up(algebra, hierarchy.powers, s)))

    def stay(s: int, t: int) -> Value:
        return algebra.evaluate(look_up(algebra, hierarchy.stays, s, t))

    def swap(s: int, t: int) -> Value:
        return algebra.evaluate(look_up(algebra, hierarchy.swaps, s, t))

    times = algebra.times
    xy = times(p_of_x(K), p_of_y(J))
    yx = times(p_of_y(K), p_of_x(J))
    staying = algebra.subtract(times(yx, stay(M, P)), times(xy, stay(K, J)))
    terms = [
        StepTerm(algebra.minus(times(yx, swap(K, J))), (J, M), (K, P)),
        StepTerm(staying, (K, M), (J, P)),
        StepTerm(times(yx, swap(P, M)), (K, P), (J, M)),
    ]
    check_terms_cancel(algebra, hierarchy.blocks, terms, N, case)


def every_case(
    algebra: Algebra, up_to: int | None, cases: list[Case]
) -> Iterator[tuple[Indices, Case]]:
    """Yield each ordering of the indices that the induction needs, with the certificate's case.

    The indices are doubled. That keeps their order, and leaves an odd number in each gap between
    them, which stands for all the slots of that gap, however many there are.

    The induction is on the number of species, and slots are the factors of a tensor product.
    """
    needed = smallest_indices(up_to)
    if len(cases) != len(needed):
        raise Mismatch(f"cases must have {len(needed)} items", len(cases), len(needed))
    for indices, case in zip(needed, cases, strict=True):
        order_type = order_type_of(indices)
        algebra.doing = f"the case {order_type}"
        if case.order_type != order_type:
            raise Mismatch(f"the case {order_type} is missing", case.order_type, order_type)
        yield Indices(*[2 * index for index in indices]), case


def smallest_indices(up_to: int | None) -> list[Indices]:
    """Return the smallest indices of each order type, with K, J <= N and M, P < N <= up_to.

    They skip no number between 0 and N. Only K, J, M and P can lie there, so N is at most 5.

    N counts the species, K, J, M and P are states, and an order type is how they all compare.
    """
    last_level = 5 if up_to is None else min(up_to, 5)
    result = []
    for N in range(1, last_level + 1):
        between = set(range(1, N))
        for K, J, M, P in product(range(N + 1), range(N + 1), range(N), range(N)):
            if between <= {K, J, M, P}:
                result.append(Indices(K, J, M, P, N))
    return result


def order_type_of(indices: Indices) -> str:
    """Return how the indices compare with each other, such as "0 = K = M = P < J = N"."""
    values = {"0": 0, **indices._asdict()}
    groups = []
    for value in range(indices.N + 1):
        groups.append(" = ".join(name for name in values if values[name] == value))
    return " < ".join(groups)


def check_terms_cancel(
    algebra: Algebra, blocks: Blocks, terms: list[StepTerm], N: int, case: Case
) -> None:
    """Check that Σ coefficient * a[first] * a[second] = 0, at every level with this order type.

    In each gap, every term must hold the factor that the case gives. Those slots then factor out,
    and the sum must vanish on the slots of the indices. N and the indices are the doubled ones.

    Each a is a tensor for N species; a gap is the tensor factors (slots) between adjacent indices.
    """
    failure = f"the induction step fails in {algebra.doing}"
    terms = scaled_and_merged(algebra, blocks, terms, N)
    gap_factors = [algebra.one_slot(factor) for factor in case.gap_factors]
    gaps = range(1, N, 2)
    count = len(gaps) if terms else 0
    if len(gap_factors) != count:
        raise Mismatch(f"{failure}: between must have {count} items", len(gap_factors), count)
    total = algebra.number(0)
    for term in terms:
        in_slot = {s: product_in_slot(algebra, blocks, term, N, s) for s in range(1, N)}
        for n, s in enumerate(gaps):
            algebra.require(in_slot[s], gap_factors[n], f"{failure}, in gap {n + 1}")
        on_indices = algebra.tensor(*[in_slot[s] for s in range(2, N, 2)])
        total = algebra.add(total, algebra.times(term.coefficient, on_indices))
    algebra.require(total, algebra.number(0), failure)


def scaled_and_merged(
    algebra: Algebra, blocks: Blocks, terms: list[StepTerm], N: int
) -> list[StepTerm]:
    """Take the blocks' scales into the coefficients, add like terms, and drop those that vanish.

    A term is coefficient * a[first] * a[second], and each block a is a scalar scale times a tensor.
    """
    merged: dict[tuple[Block, Block], Value] = defaultdict(zero)
    for coefficient, first, second in terms:
        first_scale = algebra.evaluate(look_up(algebra, blocks.scales, *first, N))
        second_scale = algebra.evaluate(look_up(algebra, blocks.scales, *second, N))
        scaled = algebra.times(coefficient, first_scale, second_scale)
        merged[first, second] = algebra.add(merged[first, second], scaled)
    return [
        StepTerm(coefficient, first, second)
        for (first, second), coefficient in merged.items()
        if not algebra.vanishes(coefficient)
    ]


def product_in_slot(algebra: Algebra, blocks: Blocks, term: StepTerm, N: int, s: int) -> Value:
    """Return tensor factor s of a term's product a[first] * a[second], for N species."""
    first = algebra.one_slot(look_up(algebra, blocks.factors, *term.first, N, s))
    second = algebra.one_slot(look_up(algebra, blocks.factors, *term.second, N, s))
    return algebra.times(first, second)


def look_up(algebra: Algebra, table: Table, *indices: int) -> Expr:
    """Return a table's value at these indices, which depends only on how they compare."""
    values = dict(zip(table.indices, indices, strict=True))
    values["0"] = 0
    for row in table.rows:
        algebra.spend(1 + len(row.condition))
        if holds(row.condition, values):
            return row.value
    raise Mismatch(f"a table has no row for some indices in {algebra.doing}", "none", "a row")


def holds(condition: list[str], values: dict[str, int]) -> bool:
    """Return whether each sign in a chain such as s = K != M holds between its two neighbours."""
    for position in range(1, len(condition), 2):
        left, sign, right = condition[position - 1 : position + 2]
        if not COMPARISONS[sign](values[left], values[right]):
            return False
    return True


# ==================================================================================================
# PRINTING: the statement of what was checked, or the two sides of a step that failed.
# ==================================================================================================

# For each operator, the operators whose results need brackets when they are its operands.
NEEDS_BRACKETS = {
    "+": {"+"},
    "-": {"+", "-"},
    "@": {"+", "-", "@"},
    "*": {"+", "-", "@", "*", "/", "over"},
    "/": {"+", "-", "@", "*", "/", "^", *INDEXED},
}
OWN_SYMBOL = r"\b(Xhat|stay|swap|[FXJKMNacprstuv])\b"


def show(expr: Expr, brackets: bool = False) -> str:
    """Return an expression as text, in such a way that different expressions never look the same.

    A name or a number never gets brackets.
    """
    if isinstance(expr, str):
        return expr
    if isinstance(expr, Power):
        text = f"{show(expr.base, brackets=True)}^{expr.exponent}"
    elif expr.operator in INDEXED:
        operands = zip(operand_names(expr.operator), map(show, expr.operands), strict=True)
        text = INDEXED[expr.operator].format(**dict(operands))
    elif expr.operator == "with":
        text = "({} at {} = {})".format(*map(show, expr.operands))
    else:
        loose = NEEDS_BRACKETS[expr.operator]
        parts = [show(part, brackets=operator_of(part) in loose) for part in expr.operands]
        if expr.operator == "-":
            text = "-" + parts[0]
        else:
            text = f" {expr.operator} ".join(parts).replace(" + -", " - ")
    return f"({text})" if brackets else text


def operator_of(expr: Expr) -> str | None:
    """Return the outermost operator of an expression, or None for a name or a number."""
    if isinstance(expr, str):
        return None
    return "^" if isinstance(expr, Power) else expr.operator


def primed(text: str, taken: set[str]) -> str:
    """Add a prime to each symbol in the checker's own text whose name the certificate also uses."""
    return re.sub(OWN_SYMBOL, lambda match: match[0] + "'" if match[0] in taken else match[0], text)


def in_ascii(lines: Iterable[str]) -> str:
    """Join lines and escape all but ASCII, where no name looks like another or is invisible."""
    return "\n".join(lines).encode("ascii", "backslashreplace").decode()


# ---- The algebra ----


def show_hypotheses(certificate: Certificate) -> Iterator[str]:
    """Yield the lines that state the algebra, its relations and what is assumed nonzero."""
    if certificate.size is None:
        generators = ", ".join(certificate.generators)
        yield f"Proved, with @ as the tensor product, in the algebra on [{generators}]"
    else:
        yield "Proved by multiplying matrices"
    if certificate.parameters:
        # An induction may divide by polynomials that vary with n, which no list could name.
        values = "generic" if isinstance(certificate.claim, ForAll) else "all"
        yield f"for {values} values of {', '.join(certificate.parameters)}"
    for expr in certificate.nonzero:
        yield f"provided that {show(expr)} is not 0"
    if certificate.size is None:
        yield "with the relations"
        for relation in certificate.relations:
            yield f"  {show(relation.left)} = {show(relation.right)}"
        yield "and so with the rewriting rules"
        for rule in certificate.rules:
            yield f"  {' * '.join(rule.word)} -> {show(rule.replacement)}"


# ---- An identity ----


def show_identity(identity: Identity, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state a proved identity."""
    yield "this identity holds:"
    yield "  " + " = ".join(show(side) for side in identity.sides)


def show_for_all(claim: ForAll, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state an identity proved for every whole n from some first value."""
    yield f"this identity holds for every whole {claim.variable} >= {claim.start}:"
    yield "  " + " = ".join(show(side) for side in claim.sides)
    yield "It is claimed where both sides are defined, and for generic values of any parameters."


# ---- A model ----

MOVES_HEADINGS = {
    BULK: "and the rates",
    LEFT: "and the rates at the left end",
    RIGHT: "and the rates at the right end",
    EXCHANGE: "and the moves of the R-matrix",
}
NOT_CLAIMED = "Whether any weight is nonzero is not part of this claim."


def show_bulk_model(model: Model, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state a process without ends, its ansatz and the proved relations."""
    taken = taken.union(model.layout.states)
    yield from show_matrices(model, taken)
    yield from show_moves(model)
    yield from show_bulk(model.layout, taken)
    if model.spectral is not None:
        yield from show_exchange(model.spectral.norm, taken)
    yield NOT_CLAIMED


def show_open_chain(open_chain: OpenChain, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state an open chain, its ansatz and the proved relations."""
    model = open_chain.model
    taken = taken.union(model.layout.states)
    yield from show_matrices(model, taken)
    if isinstance(open_chain.vectors, SlotVectors):
        bra, ket = " @ ".join(open_chain.vectors.bras), " @ ".join(open_chain.vectors.kets)
        yield f"and the vectors {BRA} = {bra}, {KET} = {ket}"
    elif open_chain.vectors is not None:
        bra, ket = show_vector(open_chain.vectors.bra), show_vector(open_chain.vectors.ket)
        yield f"and the vectors {BRA} = {bra}, {KET} = {ket}"
    yield from show_moves(model)
    yield from show_bulk(model.layout, taken)
    yield from show_ends(model.layout, open_chain.vectors, taken)
    if model.spectral is not None:
        yield from show_exchange(model.spectral.norm, taken)
    yield NOT_CLAIMED


def show_matrices(model: Model, taken: set[str]) -> Iterator[str]:
    """Yield the lines that list a model's matrices, hat matrices and any spectral matrices."""
    yield "with the matrices" if model.layout.size is None else "with the matrices, by rows"
    for state, matrix in model.matrices.items():
        yield f"  {primed('X', taken)}[{show_states([state])}] = {show_matrix(matrix)}"
    for word, hat in model.hats.items():
        yield f"  {primed('Xhat', taken)}[{show_states(word)}] = {show_matrix(hat)}"
    if model.spectral is not None:
        for state, function in model.spectral.functions.items():
            yield f"  {primed('F', taken)}[{show_states([state])}] = {show_matrix(function)}"


def show_moves(model: Model) -> Iterator[str]:
    """Yield the lines that list the moves and rates of the bulk, and of any ends or R-matrix."""
    for place, moves in model.moves.items():
        yield MOVES_HEADINGS[place]
        for move in moves:
            before, after = show_states(move.before), show_states(move.after)
            yield f"  {before} -> {after} at rate {show(move.rate)}"


def show_bulk(layout: Layout, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state the hat relations of the bulk."""
    k = layout.sites[BULK]
    if layout.has_width:
        each = f"word s of {k} states, with the moves that start at its first site"
        relation = f"s = X[s(1)] * Xhat[s(2..{k})] - Xhat[s(1..{k - 1})] * X[s({k})]"
    else:
        each = "pair s t"
        relation = "X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]"
    yield primed(f"these {len(layout.states) ** k} relations hold, one for each {each}:", taken)
    yield primed(f"  net flow into {relation}", taken)


def show_ends(
    layout: Layout, vectors: Vectors | SlotVectors | None, taken: set[str]
) -> Iterator[str]:
    """Yield the lines that state the hat relations at the two ends of an open chain."""
    sites = layout.sites[LEFT]
    each = f"word s of {sites} states" if sites > 1 else "s"
    also = ", and by each bulk move that fits" if layout.has_width else ""
    where = "" if isinstance(vectors, SlotVectors) else f", with {BRA} and {KET} in every slot"
    yield primed(f"and for each {each}{where}:", taken)
    yield primed(f"  {BRA} (net flow into s at the left end) = {BRA} Xhat[s]", taken)
    yield primed(f"  (net flow into s at the right end{also}) {KET} = -Xhat[s] {KET}", taken)


def show_exchange(norm: Expr, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state the exchange relations."""
    relation = "F[s](y) * F[t](x) = sum of rate * F[u](x) * F[v](y) over R's moves u v -> s t"
    yield primed("and for each pair s t, where F(y) is F with y for x:", taken)
    yield f"  {show(norm, brackets=True)} * {primed(relation, taken)}"


def show_states(states: Iterable[str]) -> str:
    """Return states as text, quoting an unusual name so that it cannot pose as the statement."""
    return " ".join(s if s.isascii() and s.isalnum() else json.dumps(s) for s in states)


def show_vector(entries: list[Expr]) -> str:
    """Return a list of scalars as the text [a, b, ...]."""
    return "[" + ", ".join(show(entry) for entry in entries) + "]"


def show_matrix(matrix: Matrix) -> str:
    """Return a finite matrix as text by rows, or an element of the algebra as its expression."""
    if isinstance(matrix, FiniteMatrix):
        return "[" + ", ".join(show_vector(row) for row in matrix.rows) + "]"
    return show(matrix)


# ---- A hierarchy ----


def show_hat_hierarchy(hierarchy: HatHierarchy, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state a recursion on the number of species, and its hat relations."""
    yield from show_table("the rate r(K,J) of K J -> J K", hierarchy.rates, taken)
    yield from show_blocks(hierarchy.blocks, taken)
    yield from show_table("c[K]", hierarchy.shifts, taken)
    level_zero = primed("and the matrices X[0] = 1 and Xhat[0]", taken)
    yield f"{level_zero} = {show(hierarchy.first_hat)} at level 0, then"
    for line in (
        "  X[K] = sum over M < N of a[K,M] @ (X[M] at level N-1)",
        "  Xhat[K] = c[K] * X[K] + sum over M < N of a[K,M] @ (Xhat[M] at level N-1)",
        show_range(hierarchy.up_to, hierarchy.cases),
        "  r(t,s) * X[t] * X[s] - r(s,t) * X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]",
    ):
        yield primed(line, taken)


def show_exchange_hierarchy(hierarchy: ExchangeHierarchy, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state a recursion on the species count, and its exchange relations."""
    yield from show_blocks(hierarchy.blocks, taken)
    yield from show_table("p[K](x)", hierarchy.powers, taken)
    yield from show_table("stay(K,J)", hierarchy.stays, taken)
    yield from show_table("swap(K,J)", hierarchy.swaps, taken)
    right_side = "stay(s,t) * X[s](x) * X[t](y) + swap(s,t) * X[t](x) * X[s](y)"
    for line in (
        "and, for u = x and for u = y, the matrices X[0](u) = 1 at level 0, then",
        "  X[K](u) = p[K](u) * sum over M < N of a[K,M] @ (X[M](u) at level N-1)",
        show_range(hierarchy.up_to, hierarchy.cases),
        f"  stay(0,0) * X[s](y) * X[t](x) = {right_side}",
    ):
        yield primed(line, taken)


def show_blocks(blocks: Blocks, taken: set[str]) -> Iterator[str]:
    """Yield the lines that define the tensors a[K,M], which build matrices for one more species."""
    yield from show_table("the scalar in front of a[K,M] at level N", blocks.scales, taken)
    yield from show_table(
        "the factor in slot s = 1..N-1 of a[K,M] at level N", blocks.factors, taken
    )


def show_table(meaning: str, table: Table, taken: set[str]) -> Iterator[str]:
    """Yield the lines that state a function of indices, one for each row of its table."""
    yield f"with {primed(meaning, taken)} given by the first line that applies"
    for row in table.rows:
        if row.condition:
            yield f"  {show(row.value)}  if {primed(' '.join(row.condition), taken)}"
        else:
            yield f"  {show(row.value)}  otherwise"


def show_range(up_to: int | None, cases: list[Case]) -> str:
    """Return the line that says for which numbers of species the relations were proved."""
    levels = "every N" if up_to is None else f"N = 0..{up_to}"
    checked = f"{len(cases)} order types checked"
    return f"these relations hold for {levels} and all s, t in 0..N ({checked}):"


# ---- A step that failed ----


def show_mismatch(mismatch: Mismatch, certificate: Certificate) -> Iterator[str]:
    """Yield the lines of a rejection: what failed, what was found and what was required."""
    found, required = mismatch.found, mismatch.required
    yield mismatch.failure
    yield "  found:    " + show_side(found, required, certificate)
    yield "  required: " + mismatch.prefix + show_side(required, found, certificate)


def show_side(side: Value | int | str, other: Value | int | str, certificate: Certificate) -> str:
    """Return one side of a failed equation as text, cut short if it is long.

    Terms that the other side lacks come first, so that a cut does not hide the difference.
    """
    if not isinstance(side, Value):
        return str(side)
    other_terms = other.terms if isinstance(other, Value) else {}
    largest_first = sorted(side.terms.items(), reverse=True)
    different = [term for term in largest_first if term not in other_terms.items()]
    shared = [term for term in largest_first if term in other_terms.items()]
    inverses = [f"(1/{show(d, brackets=True)})" for d in certificate.nonzero]
    variables = certificate.parameters + inverses
    terms = []
    for (monomial, words), number in (different + shared)[:MAX_SHOWN]:
        tensor = abridge(" @ ", (show_word(word, certificate) for word in words))
        terms.append(show_term(number, monomial, variables, tensor))
    return abridge(" + ", terms).replace(" + -", " - ") or "0"


def show_term(number: Number, monomial: Monomial, variables: list[str], tensor: str) -> str:
    """Write one term as its number, its parameters and its tensor of words."""
    too_long = max(abs(number.numerator), number.denominator) >= 10**MAX_SHOWN
    factors = ["(long number)" if too_long else str(number)]
    for index, power in enumerate(monomial):
        variable = variables[index] if index < len(variables) else f"(symbol {index})"
        if power == 1:
            factors.append(variable)
        elif power > 1:
            factors.append(f"{variable}^{power}")
    if tensor:
        factors.append(tensor)
    # Drop a factor 1 at the start or at the end, but keep a minus sign.
    return re.sub(r"^(-?)1 \* | \* 1$", r"\1", abridge(" * ", factors))


def show_word(word: Word, certificate: Certificate) -> str:
    """Return a word as a product of named generators, or as |i><j| for finite matrices."""
    if certificate.size is not None:
        row, column = ord(word[0]) + 1, ord(word[1]) + 1
        return f"|{row}><{column}|"
    names = dict(enumerate(certificate.generators))
    return abridge(" * ", (names.get(ord(x), f"(letter {ord(x)})") for x in word)) or "1"


def abridge(separator: str, parts: Iterable[str]) -> str:
    """Join the parts, but read no more of them than can be shown."""
    text = separator.join(part[: MAX_SHOWN + 1] for part in islice(parts, MAX_SHOWN))
    return text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + " ..."


# ==================================================================================================
# THE THREE PARTS IN TURN, for each kind of claim.
# ==================================================================================================

KINDS = [
    Kind("identity", parse_identity, check_identity, show_identity),
    Kind("induction", parse_for_all, check_for_all, show_for_all),
    Kind("relations", parse_bulk_model, check_bulk_model, show_bulk_model),
    Kind("open chain", parse_open_chain, check_open_chain, show_open_chain),
    Kind(
        "hierarchy",
        parse_exchange_hierarchy,
        check_exchange_hierarchy,
        show_exchange_hierarchy,
        with_key="powers",
    ),
    Kind("hierarchy", parse_hat_hierarchy, check_hat_hierarchy, show_hat_hierarchy),
]


def check_text(text: str | bytes, steps: int = MAX_STEPS) -> str:
    """Return the statement that a certificate proves, or raise Rejected or TooLarge."""
    if len(text) > MAX_BYTES:
        raise TooLarge(f"the certificate is longer than {MAX_BYTES} bytes")
    certificate = parse_certificate(text)
    kind, claim = certificate.kind, certificate.claim
    try:
        algebra = build_algebra(certificate, steps)
        kind.check(algebra, claim)
    except Mismatch as mismatch:
        raise Rejected(in_ascii(show_mismatch(mismatch, certificate))) from None
    except RecursionError:
        raise TooLarge("the definitions in an expression are nested too deeply") from None
    taken = {*certificate.parameters, *certificate.generators}
    return in_ascii([*show_hypotheses(certificate), *kind.show(claim, taken)])


def fail(status: int, message: str) -> int:
    """Print the message on standard error. The status is the same even if that is closed."""
    with suppress(OSError), open(2, "w", errors="backslashreplace", closefd=False) as stream:
        print(message, file=stream)
    return status


def main(path: str = "", steps: str = "", *others: str) -> int:
    """Check the certificate in a file, print its statement, and return the exit status."""
    if not path or others or not re.fullmatch("[0-9]{0,18}", steps):
        return fail(2, "usage: python -I checker.py FILE [STEPS]")
    try:
        with open(path, "rb") as stream:
            statement = check_text(stream.read(MAX_BYTES + 1), int(steps or MAX_STEPS))
        with open(1, "w", closefd=False) as output:  # unlike sys.stdout, this fails if it is closed
            print(statement, file=output)
    except Rejected as error:
        return fail(1, f"rejected: {error}")
    except OSError as error:
        return fail(2, f"error: {error}")
    except TooLarge as error:
        return fail(3, f"stopped: {error}")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
