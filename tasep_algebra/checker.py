"""Check a tasep-algebra certificate: python -I checker.py FILE [STEPS]

This file stands alone and uses only the standard library. To trust a proof, read this file and
the statement that it prints. Exit status: 0 proved, 1 rejected, 2 I/O error, 3 too large.

It has three parts, which `check_text` runs in turn. Parsing makes plain values of the JSON,
checking does the mathematics on those values, and printing states the same values. Each kind of
claim has a function in each part, and the table `KINDS`, near the end, lists them.

Why it is sound: every rule is replayed as a sum of multiples of the stated relations, rewriting
only subtracts multiples of rules, and a claim is accepted only if it rewrites to zero.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise, product, repeat
from operator import eq, lt, ne
from typing import Any, NamedTuple

FORMAT = "tasep-algebra certificate"
VERSIONS = (1, 2, 3, 4)
NEEDS_VERSION = {"sums": 2, "width": 3, "size": 3, "exchange": 4, "powers": 4}  # keys of a claim

MAX_BYTES = 20_000_000  # of a certificate
MAX_DEPTH = 200  # of the nesting in an expression
MAX_DIGITS = 4_000  # of a number that is written out
MAX_STEPS = 20_000_000  # of work, unless the caller gives another limit
MAX_LETTERS = 50_000  # generators that can be used
MAX_WIDTH = 20  # sites of a move
MAX_SIZE = 98  # rows of a finite matrix
MAX_SHOWN = 200  # characters of a side in a rejection

BRA = "<W|"
KET = "|V>"


class Rejected(Exception):
    """The certificate does not prove its claim."""


class TooLarge(Exception):
    """A limit was reached, which says nothing about the claim."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


# ==================================================================================================
# PARSING: from JSON to plain values, in which every name is declared and every shape is right.
# ==================================================================================================

Json = Any  # as it was read, with nothing yet known about it


def parse_list(data: Json, what: str, length: int | None = None) -> list[Json]:
    need(type(data) is list, f"{what} must be a list")
    if length is not None:
        need(len(data) == length, f"{what} must have {length} items, not {len(data)}")
    return list(data)


def need_keys(data: Json, keys: Sequence[str]) -> None:
    """An unknown key is refused too, since it would be neither checked nor printed."""
    need(type(data) is dict and set(data) == set(keys), f"expected keys: {' '.join(keys)}")


def parse_name(data: Json, what: str, pattern: str) -> str:
    need(type(data) is str and re.fullmatch(pattern, data), f"bad name in {what}")
    return str(data)


def parse_new_names(data: Json, what: str, pattern: str) -> list[str]:
    names = [parse_name(item, what, pattern) for item in parse_list(data, what)]
    need(len(set(names)) == len(names), f"a name is repeated in {what}")
    return names


def parse_known_names(data: Json, what: str, known: Container[str]) -> tuple[str, ...]:
    for item in parse_list(data, what):
        need(type(item) is str and item in known, f"bad name in {what}")
    return tuple(data)


def parse_whole_number(text: Json) -> int:
    need(type(text) is str and re.fullmatch("0|[1-9][0-9]*", text), "an unknown name or divisor")
    if len(text) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    return int(text)


Record = dict[str, Any]  # a parsed object, with the keys that its shape below gives it
TABLES = {  # of a hierarchy: the indices that a condition may compare, and what the table gives
    "rates": ("0 K J", "the rate r(K,J) of K J -> J K"),
    "scales": ("0 K M N", "the scalar in front of a[K,M] at level N"),
    "factors": ("0 K M N s", "the factor in slot s = 1..N-1 of a[K,M] at level N"),
    "shifts": ("0 K", "c[K]"),
    "powers": ("0 K", "p[K](x)"),
    "stays": ("0 K J", "stay(K,J)"),
    "swaps": ("0 K J", "swap(K,J)"),
}


def parse(data: Json, shape: Any, what: str) -> Any:
    """The data with tuples for lists, provided that it has this shape.

    A shape is a function that parses one value, a pattern that a name must match, a set of names,
    {key: shape} for an object with exactly these keys, (shape, ...) for a list with exactly these
    items, [shape] for a list of any length, or None for a value that is checked where it is used.
    """
    if shape is None or callable(shape):
        return shape(data) if shape else data
    if type(shape) in (str, set):
        fits = shape.__contains__ if type(shape) is set else re.compile(shape).fullmatch
        need(type(data) is str and fits(data), f"bad name in {what}")
        return data
    if type(shape) is dict:
        need(type(data) is dict and set(data) == set(shape), f"expected keys: {' '.join(shape)}")
        return {key: parse(data[key], shape[key], key) for key in shape}
    need(type(data) is list, f"{what} must be a list")
    shapes = shape * len(data) if type(shape) is list else shape
    need(len(data) == len(shapes), f"{what} must have {len(shapes)} items, not {len(data)}")
    return tuple(map(parse, data, shapes, repeat(what)))


# ---- Expressions ----


class Operation(NamedTuple):
    operator: str  # "-" has one operand, "/" has two, and "+", "*" and "@" have two or more
    operands: tuple["Expr", ...]


class Power(NamedTuple):
    base: "Expr"
    exponent: int


Expr = str | Operation | Power  # a string is a name, or the digits of a whole number


class Scope(NamedTuple):
    """What an expression may use."""

    parameters: set[str]
    letters: set[str]  # the generators
    divisors: set[Expr]  # what is assumed to be nonzero


def parse_expr(data: Json, scope: Scope, only_scalars: bool = False, depth: int = 0) -> Expr:
    if depth > MAX_DEPTH:
        raise TooLarge(f"an expression is nested more than {MAX_DEPTH} deep")
    match data:
        case str() if data in scope.letters:
            need(not only_scalars, "a scalar was expected")
            return data
        case str() if data in scope.parameters:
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
    raise Rejected("unknown operator, or wrong number of operands")


def parse_scalar(data: Json, scope: Scope) -> Expr:
    return parse_expr(data, scope, only_scalars=True)


def with_y_for_x(expr: Expr) -> Expr:
    if isinstance(expr, Power):
        return Power(with_y_for_x(expr.base), expr.exponent)
    if isinstance(expr, Operation):
        return Operation(expr.operator, tuple(with_y_for_x(part) for part in expr.operands))
    return "y" if expr == "x" else expr


# ---- The algebra: its relations and its rules ----


class Relation(NamedTuple):
    left: Expr
    right: Expr


class Multiple(NamedTuple):
    """coefficient * before * fact * after, where the fact is a relation or a rule."""

    coefficient: Expr
    before: tuple[str, ...]
    source: Json  # the number of the fact; `Algebra.cited` checks that there is one by then
    after: tuple[str, ...]


class Rule(NamedTuple):
    word: tuple[str, ...]
    replacement: Expr
    proof: list[Multiple]  # these add up to word - replacement


def parse_relation(data: Json, scope: Scope) -> Relation:
    left, right = parse_list(data, "relations", length=2)
    return Relation(parse_expr(left, scope), parse_expr(right, scope))


def parse_multiples(data: Json, what: str, scope: Scope) -> list[Multiple]:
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
    need_keys(data, ["word", "replacement", "from"])
    return Rule(
        word=parse_known_names(data["word"], "word", scope.letters),
        replacement=parse_expr(data["replacement"], scope),
        proof=parse_multiples(data["from"], "from", scope),
    )


# ---- An identity ----


class Identity(NamedTuple):
    sides: list[Expr]


def parse_identity(claim: Json, scope: Scope) -> Identity:
    need_keys(claim, ["kind", "sides"])
    sides = [parse_expr(side, scope) for side in parse_list(claim["sides"], "sides")]
    need(len(sides) >= 2, "an identity needs two sides")
    return Identity(sides)


def parse_model(claim: Json, scope: Scope) -> Any:
    """Adds `sites`: how many sites a relation is about, under the key that lists its moves."""
    width, size = claim.get("width", 2), claim.get("size", 1)
    need(type(width) is type(size) is int and 1 < width < 21 and 0 < size < 99, "bad width or size")
    states, sites = set(parse_new_names(claim.get("states"), "states", r"\S+")), {"rates": width}
    need(states, "there are no states")
    shape: Record = {key: None for key in ("kind", "width", "size") if key in claim}
    matrix: Any = (
        ((partial(parse_scalar, scope=scope),) * size,) * size
        if "size" in claim
        else partial(parse_expr, scope=scope)
    )
    if claim["kind"] == "open chain":
        sites |= {"left": width - 1, "right": width - 1}
        shape |= {"bra": matrix[0], "ket": matrix[0]} if "size" in claim else {}
        need("size" in claim or {BRA, KET} <= scope.letters, f"the generators lack {BRA} or {KET}")
    if "exchange" in claim:
        sites["exchange"] = 2
        shape |= {"functions": (matrix,) * len(states), "norm": partial(parse_scalar, scope=scope)}

    def move(place: str, data: Json) -> Any:
        may_be_short = "width" in claim and place != "exchange" and type(data) is list
        k = len(data) // 2 if may_be_short else sites[place]
        need(0 < k <= sites[place], f"a move must have 1 to {sites[place]} sites")
        parts = parse(data, (*[states] * 2 * k, partial(parse_scalar, scope=scope)), "a move")
        return parts[:k], parts[k:-1], parts[-1]

    hats, count = len(states) ** (width - 1), sum(len(states) ** k for k in sites.values())
    need(type(claim.get("hats")) is list and len(claim["hats"]) == hats, f"expected {hats} hats")
    shape |= {"states": [states], "matrices": (matrix,) * len(states), "hats": [matrix]}
    shape |= {place: [partial(move, place)] for place in sites}
    if "sums" in claim:
        shape["sums"] = [partial(parse_multiples, what="sums", scope=scope)]
        need(type(claim["sums"]) is list and len(claim["sums"]) == count, f"expected {count} sums")
    return parse(claim, shape, "the claim") | {"sites": sites}


def parse_hierarchy(claim: Json, scope: Scope) -> Any:
    def condition(key: str, when: Json) -> Any:
        index = f"[{TABLES[key][0].replace(' ', '')}]"
        valid = type(when) is str and re.fullmatch(f"({index}( (<|=|!=) {index})+)?", when)
        need(valid, f"a condition in {key} is not a comparison of {TABLES[key][0]}")
        return when

    top = claim.get("up_to")
    need(top == "all" or (type(top) is int and 0 <= top < 10**18), "bad range of N")
    shape: Record = {
        "kind": None,
        "up_to": None,
        "cases": [("[0KJMPN<= ]{,30}", [partial(parse_expr, scope=scope)])],
    }
    shape |= {} if "powers" in claim else {"first_hat": partial(parse_scalar, scope=scope)}
    own_tables = ("powers", "stays", "swaps") if "powers" in claim else ("rates", "shifts")
    for key in ("scales", "factors", *own_tables):
        shape[key] = [
            (
                partial(condition, key),
                partial(parse_expr, scope=scope)
                if key == "factors"
                else partial(parse_scalar, scope=scope),
            )
        ]
    return parse(claim, shape, "the claim")


# ---- The whole certificate ----

NAME = r"[^\W\d]\w*"  # a letter or _, and then letters, digits and _
GENERATOR = f"{NAME}|{re.escape(BRA)}|{re.escape(KET)}"


class Kind(NamedTuple):
    """A kind of claim. `check` and `show` are given the value that `parse` returns."""

    name: str  # what the claim has under "kind"
    parse: Callable[[Json, Scope], object]
    check: Callable[..., None]  # of the algebra and the claim
    show: Callable[..., Iterable[str]]  # of the claim and the names that the certificate uses
    with_key: str | None = None  # a key that the claim must have, where two kinds share a name


class Certificate(NamedTuple):
    parameters: list[str]
    generators: list[str]  # smallest first
    nonzero: list[Expr]
    relations: list[Relation]
    rules: list[Rule]
    kind: Kind
    claim: object
    size: int | None  # of finite matrices, if they take the place of an algebra


def parse_certificate(text: str | bytes) -> Certificate:
    data = read_json(text)
    need(type(data) is dict and data.get("format") == FORMAT, f"this is not a {FORMAT}")
    need(type(data.get("version")) is int and data["version"] in VERSIONS, "unknown version")
    claim = data.get("claim")
    kind = kind_of(claim)
    oldest_version = max(NEEDS_VERSION.get(key, 1) for key in claim)
    need(data["version"] == oldest_version, "the version does not fit")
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


def read_json(text: str | bytes) -> Json:
    try:
        return json.loads(text, object_pairs_hook=without_repeated_keys)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"this is not readable JSON: {error}") from None


def without_repeated_keys(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    """Of a repeated key, a reader might see the first value while Python takes the last."""
    result = dict(pairs)
    need(len(result) == len(pairs), "a key is repeated")
    return result


def kind_of(claim: Json) -> Kind:
    """The first entry of `KINDS` that fits."""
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
Monomial = tuple[int, ...]  # powers of the parameters, then of 1/d for each d assumed nonzero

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
    slots: int  # a scalar has none, and acts as that multiple of the identity
    terms: Terms


def zero(slots: int = 0) -> Value:
    return Value(slots, {})


def without_zeros(terms: Terms) -> Terms:
    return {key: number for key, number in terms.items() if number}


def monomial_product(first: Monomial, second: Monomial) -> Monomial:
    if not any(second):
        return first
    return tuple(map(int.__add__, first, second))  # add the powers


def with_power(monomial: Monomial, index: int, power: int) -> Monomial:
    return (*monomial[:index], power, *monomial[index + 1 :])


def word_order(word: Word) -> tuple[int, Word]:
    """Words compare by length, and then as in a dictionary."""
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
        parameters, nonzero = certificate.parameters, certificate.nonzero
        self.steps = steps  # how many are left
        self.doing = "the assumptions"  # the part of the proof that a rejection names
        self.facts: list[Value] = []  # each is zero: the relations, and then the rules
        self.rules: dict[Word, Terms] = {}  # a word, and what replaces it
        self.normal_forms: dict[Word, Terms] = {}  # those found so far
        self.letters = {name: chr(n) for n, name in enumerate(certificate.generators[:MAX_LETTERS])}
        self.unit: Monomial = (0,) * (len(parameters) + len(nonzero))
        # Where each parameter, and each 1/d, has its power in a monomial. The denominators are
        # evaluated before any 1/d is known, so that they are polynomials in the parameters.
        self.parameters = {name: index for index, name in enumerate(parameters)}
        self.inverses: dict[Expr, int] = {}
        self.denominators = [self.evaluate(d) for d in nonzero]
        self.inverses = {d: index for index, d in enumerate(nonzero, start=len(parameters))}

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooLarge("the limit 'steps' was reached; it can be raised")

    def number(self, number: Number) -> Value:
        self.spend(TERM_STEPS + len(self.unit))
        return Value(0, {(self.unit, ()): number} if number else {})

    def variable(self, index: int) -> Value:
        """The parameter, or the 1/d, that has this index in a monomial."""
        self.spend(TERM_STEPS + len(self.unit))
        return Value(0, {(with_power(self.unit, index, 1), ()): 1})

    def spell(self, generators: Iterable[str]) -> Word:
        return "".join(self.letters[name] for name in generators)

    def word(self, generators: Iterable[str]) -> Value:
        return Value(1, {(self.unit, (self.spell(generators),)): 1})

    def add_term(
        self, total: Terms, number: Number, monomial: Monomial, words: tuple[Word, ...]
    ) -> None:
        """Add one term to a running total, and charge for it. The total may then hold zeros."""
        limbs = (number.numerator.bit_length() + number.denominator.bit_length()) // LIMB_BITS
        arithmetic = limbs * limbs + (FRACTION_STEPS if type(number) is Fraction else 0)
        copying = len(words) // SLOTS_PER_STEP + sum(map(len, words)) // COPIED_PER_STEP
        self.spend(TERM_STEPS + len(monomial) + arithmetic + copying)
        key = (monomial, words)
        total[key] = total.get(key, 0) + number

    def widen(self, values: Sequence[Value]) -> tuple[int, list[Terms]]:
        """The values' common number of slots, and their terms, with c @ 1 @ ... for a scalar c."""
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
        slots, summands = self.widen(values)
        total: Terms = {}
        for terms in summands:
            for (monomial, words), number in terms.items():
                self.add_term(total, number, monomial, words)
        return Value(slots, without_zeros(total))

    def minus(self, value: Value) -> Value:
        return self.times(self.number(-1), value)

    def subtract(self, first: Value, second: Value) -> Value:
        return self.add(first, self.minus(second))

    def times(self, first: Value, *others: Value) -> Value:
        """The product, slot by slot: (u1 @ u2) * (v1 @ v2) = u1 v1 @ u2 v2. It is rewritten."""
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
        self.spend(exponent)  # in advance, so that a huge exponent stops at once
        result = self.add(self.number(1), zero(base.slots))  # 1, with as many slots as the base
        for _ in range(exponent):
            result = self.times(result, base)
        return result

    def tensor(self, *factors: Value) -> Value:
        """The tensor product, in which a scalar fills one slot."""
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
        """Put the words of every slot in normal form."""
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
        total: Terms = {}
        for (m, words), a in terms.items():
            for (n, normal), b in self.normal_form(words[slot]).items():
                new_words = words[:slot] + normal + words[slot + 1 :]
                self.add_term(total, a * b, monomial_product(m, n), new_words)
        return without_zeros(total)

    def normal_form(self, word: Word) -> Terms:
        """Rewrite the largest word at its leftmost match, until no rule matches.

        Rules make words smaller, so a word that has been taken up never comes back.
        """
        if word in self.normal_forms:
            return self.normal_forms[word]
        pending: dict[Word, Terms] = {word: {(self.unit, ()): 1}}  # words, with their coefficients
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
        """old + number * monomial * more."""
        total: Terms = {}
        for (m, words), a in old.items():
            self.add_term(total, a, m, words)
        for (m, words), a in more.items():
            self.add_term(total, a * number, monomial_product(m, monomial), words)
        return without_zeros(total)

    def clear_denominator(self, value: Value, index: int, denominator: Value) -> Value:
        """Turn Σ c_k / d^k into Σ c_k d^(top - k) by Horner's rule, where top is the largest k."""
        top = max((monomial[index] for monomial, _ in value.terms), default=-1)
        result = zero(value.slots)
        for k in range(top + 1):
            self.spend(len(value.terms))
            c_k: Terms = {}
            for (monomial, words), number in value.terms.items():
                if monomial[index] == k:
                    c_k[with_power(monomial, index, 0), words] = number
            result = self.add(self.times(result, denominator), Value(value.slots, c_k))
        return result

    def vanishes(self, value: Value) -> bool:
        """Whether no term is left once the value is rewritten and its denominators are cleared."""
        value = self.rewrite(value)
        for index, denominator in enumerate(self.denominators, start=len(self.parameters)):
            value = self.clear_denominator(value, index, denominator)
        return not value.terms

    def require(self, found: Value, required: Value, failure: str) -> None:
        """Check that found = required. Every equation of a proof is decided here."""
        if not self.vanishes(self.subtract(found, required)):
            raise Mismatch(failure, self.rewrite(found), self.rewrite(required))

    def evaluate(self, expr: Expr) -> Value:
        if isinstance(expr, str):
            return self.name_or_number(expr)
        if isinstance(expr, Power):
            return self.power(self.evaluate(expr.base), expr.exponent)
        if expr.operator == "/":
            top, divisor = expr.operands
            return self.times(self.evaluate(top), self.inverse(divisor))
        operands = [self.evaluate(operand) for operand in expr.operands]
        if expr.operator == "-":
            return self.minus(operands[0])
        if expr.operator == "+":
            return self.add(*operands)
        if expr.operator == "*":
            return self.times(*operands)
        return self.tensor(*operands)

    def name_or_number(self, text: str) -> Value:
        if text in self.parameters:
            return self.variable(self.parameters[text])
        if text in self.letters:
            return self.word([text])
        return self.number(int(text))

    def inverse(self, divisor: Expr) -> Value:
        if divisor in self.inverses:
            return self.variable(self.inverses[divisor])
        # With y put for x, a divisor may no longer be one that is listed. It is then rejected here.
        return self.number(Fraction(1, parse_whole_number(divisor)))

    def one_slot(self, expr: Expr) -> Value:
        """The value as an element of the algebra itself. Adding 0 of one slot refuses a tensor."""
        return self.add(self.evaluate(expr), zero(slots=1))

    def cited(self, multiples: Iterable[Multiple]) -> Value:
        """Σ coefficient * before * fact * after, which is zero because each fact is."""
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

    def matrix(self, rows: Sequence[Sequence[Expr]]) -> Value:
        total: Terms = {}
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                for (monomial, _), number in self.evaluate(entry).terms.items():
                    self.add_term(total, number, monomial, (chr(i) + chr(j),))
        return Value(1, without_zeros(total))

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
        """|i><j| |k><l| is |i><l| if j = k, and else zero. The empty word is Σ |i><i|."""
        if not word:
            return [chr(i) + chr(i) for i in range(self.size)]
        rows, columns = word[0::2], word[1::2]
        if columns[:-1] == rows[1:]:
            return [rows[0] + columns[-1]]
        return []


# ---- The algebra: its assumptions and its rules ----


def build_algebra(certificate: Certificate, steps: int) -> Algebra:
    """The algebra in which the claim is checked, with every rule proved before it is used."""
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
    for number, value in enumerate(algebra.denominators, start=1):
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


def matrix_at(u: str, f: Any) -> Any:
    if type(f) is tuple:
        return tuple(matrix_at(u, part) for part in f)
    return f if u == "x" else with_y_for_x(f)


def check_model(algebra: Algebra, claim: Record) -> None:
    """The relations that `show_model` states, derived from the moves so that none is left out."""
    add, minus, times = algebra.add, algebra.minus, algebra.times
    states, sums = claim["states"], iter(claim.get("sums", ()))
    hatted = product(states, repeat=claim["sites"]["rates"] - 1)
    matrix: Any = algebra.matrix if isinstance(algebra, FiniteMatrixAlgebra) else algebra.evaluate
    X = dict(zip(states, map(matrix, claim["matrices"]), strict=True))
    hat = dict(zip(hatted, map(matrix, claim["hats"]), strict=True))
    functions = dict(zip(states, claim.get("functions", ()), strict=False))
    Xx, Xy = ({s: matrix(matrix_at(u, f)) for s, f in functions.items()} for u in "xy")
    slots = algebra.widen([*X.values(), *hat.values()])[0] or 1
    if "bra" in claim:
        end = {BRA: matrix([claim["bra"]]), KET: matrix([[x] for x in claim["ket"]])}
    elif "left" in claim:
        end = {vector: algebra.tensor(*[algebra.word([vector])] * slots) for vector in (BRA, KET)}
    for place, k in claim["sites"].items():
        flow: dict[tuple[str, ...], Value] = defaultdict(lambda: Value(0, {}))
        # A move starts at the first site; at the right end it ends at the last, or is of the bulk.
        placed = [(move, k - len(move[0]) if place == "right" else 0) for move in claim[place]]
        if place == "right":
            placed += [(move, n) for move in claim["rates"] for n in range(k - len(move[0]) + 1)]
        for (before, after, rate), start in placed:
            for rest in product(states, repeat=k - len(before)):
                old, new = (rest[:start] + half + rest[start:] for half in (before, after))
                factors = (Xx[old[0]], Xy[old[1]]) if place == "exchange" else [X[s] for s in old]
                flow[new] = add(flow[new], term := times(algebra.evaluate(rate), *factors))
                flow[old] = flow[old] if place == "exchange" else add(flow[old], minus(term))
        for s in product(states, repeat=k):
            algebra.doing = step = f"the relation for {show_states(s)} ({place})"
            if place == "rates":
                found = flow[s]
                required = add(times(X[s[0]], hat[s[1:]]), minus(times(hat[s[:-1]], X[s[-1]])))
            elif place == "exchange":
                found = flow[s]
                required = times(algebra.evaluate(claim["norm"]), Xy[s[0]], Xx[s[1]])
            elif place == "left":
                found, required = times(end[BRA], flow[s]), times(end[BRA], hat[s])
            else:
                found, required = times(flow[s], end[KET]), times(minus(hat[s]), end[KET])
            if "sums" in claim:
                required = add(required, algebra.cited(next(sums)))
            algebra.require(found, required, f"{step} does not hold")


def look_up(algebra: Algebra, claim: Record, key: str, *values: int, x: str = "x") -> Value:
    """A condition only compares indices, so the result depends only on their order type."""
    indices = dict(zip(TABLES[key][0].split(), (0, *values), strict=True))
    for condition, expr in claim[key]:
        algebra.spend(1 + len(when := condition.split()))
        links = zip(when[::2], when[1::2], when[2::2], strict=False)
        if all({"<": lt, "=": eq, "!=": ne}[sign](indices[a], indices[b]) for a, sign, b in links):
            return (algebra.one_slot if key == "factors" else algebra.evaluate)(
                expr if x == "x" else with_y_for_x(expr)
            )
    raise Mismatch(f"a table has no row for some indices in {algebra.doing}", "none", "a row")


def check_step(algebra: Algebra, claim: Record, indices: Sequence[int], between: Any) -> None:
    """One order type. Its indices are doubled; an odd slot stands for every slot in that gap.

    The step is the coefficient of X[M] X[P], a sum of three products of blocks a[K,M]. They must
    agree in every gap, and cancel on the slots that remain.
    """
    add, minus, times = algebra.add, algebra.minus, algebra.times
    r, scale_of, factor, c, p, stay, swap = (partial(look_up, algebra, claim, k) for k in TABLES)
    K, J, M, P, N = (2 * index for index in indices)
    failure = f"the induction step fails in {algebra.doing}"
    if "rates" in claim:
        in_front = r(J, K), add(r(M, P), c(K), minus(add(r(K, J), c(J)))), minus(r(M, P))
    else:
        xy, yx = times(p(K), p(J, x="y")), times(p(K, x="y"), p(J))
        staying = add(times(yx, stay(M, P)), minus(times(xy, stay(K, J))))
        in_front = minus(times(yx, swap(K, J))), staying, times(yx, swap(P, M))
    scales: dict[tuple[tuple[int, int], ...], Value] = defaultdict(lambda: Value(0, {}))
    products = ((J, M), (K, P)), ((K, M), (J, P)), ((K, P), (J, M))
    for (a, b), value in zip(products, in_front, strict=True):
        scales[a, b] = add(scales[a, b], times(value, scale_of(*a, N), scale_of(*b, N)))
    scales = {blocks: scale for blocks, scale in scales.items() if not algebra.vanishes(scale)}
    gaps, gap_count = list(map(algebra.one_slot, between)), N // 2 if scales else 0
    if len(gaps) != gap_count:
        raise Mismatch(f"{failure}: between must have {gap_count} items", len(gaps), gap_count)
    total = algebra.number(0)
    for blocks, scale in scales.items():
        slots = [times(*(factor(*block, N, s) for block in blocks)) for s in range(1, N)]
        for number, (found, required) in enumerate(zip(slots[::2], gaps, strict=True), 1):
            algebra.require(found, required, f"{failure}, in gap {number}")
        total = add(total, times(scale, algebra.tensor(*slots[1::2])))
    algebra.require(total, algebra.number(0), failure)


def check_hierarchy(algebra: Algebra, claim: Record) -> None:
    """Induction on N. The one relation at N = 0 is between scalars, and only a swap can fail it."""
    if "swaps" in claim:
        algebra.require(look_up(algebra, claim, "swaps", 0, 0), Value(0, {}), "level 0 fails")
    # An order type with g values strictly between 0 and N first occurs at N = g + 1 <= 5.
    needed = [
        (*indices, N)
        for N in range(1, (5 if claim["up_to"] == "all" else min(claim["up_to"], 5)) + 1)
        for indices in product(range(N + 1), range(N + 1), range(N), range(N))
        if set(indices) >= set(range(1, N))
    ]
    if len(claim["cases"]) != len(needed):
        raise Mismatch(f"cases must have {len(needed)} items", len(claim["cases"]), len(needed))
    for indices, (given, between) in zip(needed, claim["cases"], strict=True):
        named = list(zip("0KJMPN", (0, *indices), strict=True))
        groups = [" = ".join(n for n, v in named if v == value) for value in range(indices[4] + 1)]
        order = " < ".join(groups)
        algebra.doing = f"the case {order}"
        if given != order:
            raise Mismatch(f"the case {order} is missing", given, order)
        check_step(algebra, claim, indices, between)


# ==================================================================================================
# PRINTING: the statement of what was checked, or the two sides of a step that failed.
# ==================================================================================================

# For each operator, the operators whose results need brackets when they are its operands.
NEEDS_BRACKETS = {
    "+": {"+"},
    "-": {"+", "-"},
    "@": {"+", "-", "@"},
    "*": {"+", "-", "@", "*", "/"},
    "/": {"+", "-", "@", "*", "/", "^"},
}
OWN_SYMBOL = r"\b(Xhat|stay|swap|[FXJKMNacprstuv])\b"


def show(expr: Expr, brackets: bool = False) -> str:
    """Different expressions never look the same. A name or a number never gets brackets."""
    if isinstance(expr, str):
        return expr
    if isinstance(expr, Power):
        text = f"{show(expr.base, brackets=True)}^{expr.exponent}"
    else:
        loose = NEEDS_BRACKETS[expr.operator]
        parts = [show(part, brackets=operator_of(part) in loose) for part in expr.operands]
        if expr.operator == "-":
            text = "-" + parts[0]
        else:
            text = f" {expr.operator} ".join(parts).replace(" + -", " - ")
    return f"({text})" if brackets else text


def operator_of(expr: Expr) -> str | None:
    if isinstance(expr, str):
        return None
    return "^" if isinstance(expr, Power) else expr.operator


def primed(text: str, taken: set[str]) -> str:
    """The statement's own words. Its symbols get a prime where the certificate has that name."""
    return re.sub(OWN_SYMBOL, lambda match: match[0] + "'" if match[0] in taken else match[0], text)


def in_ascii(lines: Iterable[str]) -> str:
    """Outside ASCII, different names can look the same, and a letter can be invisible."""
    return "\n".join(lines).encode("ascii", "backslashreplace").decode()


# ---- The algebra ----


def show_hypotheses(certificate: Certificate) -> Iterator[str]:
    if certificate.size is None:
        generators = ", ".join(certificate.generators)
        yield f"Proved, with @ as the tensor product, in the algebra on [{generators}]"
    else:
        yield "Proved by multiplying matrices"
    if certificate.parameters:
        yield f"for all values of {', '.join(certificate.parameters)}"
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
    yield "this identity holds:"
    yield "  " + " = ".join(show(side) for side in identity.sides)


EXCHANGE = "F[s](y) * F[t](x) = sum of rate * F[u](x) * F[v](y) over R's moves u v -> s t"


def show_states(states: Iterable[str]) -> str:
    return " ".join(s if s.isascii() and s.isalnum() else json.dumps(s) for s in states)


def show_model(claim: Record, taken: set[str]) -> Iterable[str]:
    states, taken, k = claim["states"], taken.union(claim["states"]), claim["sites"]["rates"]

    def entry(value: Any, depth: int = 2 * ("size" in claim)) -> str:
        return f"[{', '.join(entry(x, depth - 1) for x in value)}]" if depth else show(value)

    yield "with the matrices" + ", by rows" * ("size" in claim)
    for name, key, n in (("X", "matrices", 1), ("Xhat", "hats", k - 1), ("F", "functions", 1)):
        for label, value in zip(product(states, repeat=n), claim.get(key, ()), strict=False):
            yield f"  {primed(name, taken)}[{show_states(label)}] = {entry(value)}"
    if "bra" in claim:
        yield f"and the vectors {BRA} = {entry(claim['bra'], 1)}, {KET} = {entry(claim['ket'], 1)}"
    for place in claim["sites"]:
        where = f" at the {place} end" if place in ("left", "right") else ""
        yield "and the moves of the R-matrix" if place == "exchange" else f"and the rates{where}"
        for old, new, rate in claim[place]:
            yield f"  {show_states(old)} -> {show_states(new)} at rate {show(rate)}"
    each, flow = "pair s t", "X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]"
    if "width" in claim:
        each = f"word s of {k} states, with the moves that start at its first site"
        flow = f"s = X[s(1)] * Xhat[s(2..{k})] - Xhat[s(1..{k - 1})] * X[s({k})]"
    yield primed(f"these {len(states) ** k} relations hold, one for each {each}:", taken)
    yield primed(f"  net flow into {flow}", taken)
    if claim["kind"] == "open chain":
        each = f"word s of {k - 1} states" if k > 2 else "s"
        also = ", and by each bulk move that fits" * ("width" in claim)
        yield primed(f"and for each {each}, with {BRA} and {KET} in every slot:", taken)
        yield primed(f"  {BRA} (net flow into s at the left end) = {BRA} Xhat[s]", taken)
        yield primed(f"  (net flow into s at the right end{also}) {KET} = -Xhat[s] {KET}", taken)
    if "exchange" in claim:
        yield primed("and for each pair s t, where F(y) is F with y for x:", taken)
        yield f"  {show(claim['norm'], True)} * " + primed(EXCHANGE, taken)
    yield "Whether any weight is nonzero is not part of this claim."


THEOREMS = (
    """and the matrices X[0] = 1 and Xhat[0] = {hat} at level 0, then
  X[K] = sum over M < N of a[K,M] @ (X[M] at level N-1)
  Xhat[K] = c[K] * X[K] + sum over M < N of a[K,M] @ (Xhat[M] at level N-1)
these relations hold for LEVELS and all s, t in 0..N ({count} order types checked):
  r(t,s) * X[t] * X[s] - r(s,t) * X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]""",
    """and, for u = x and for u = y, the matrices X[0](u) = 1 at level 0, then
  X[K](u) = p[K](u) * sum over M < N of a[K,M] @ (X[M](u) at level N-1)
these relations hold for LEVELS and all s, t in 0..N ({count} order types checked):
  stay(0,0) * X[s](y) * X[t](x) = stay(s,t) * X[s](x) * X[t](y) + swap(s,t) * X[t](x) * X[s](y)""",
)


def show_hierarchy(claim: Record, taken: set[str]) -> Iterable[str]:
    for key in (key for key in TABLES if key in claim):
        yield f"with {primed(TABLES[key][1], taken)} given by the first line that applies"
        for when, expr in claim[key]:
            yield f"  {show(expr)}  {'if ' + primed(when, taken) if when else 'otherwise'}"
    levels = "every N" if claim["up_to"] == "all" else f"N = 0..{claim['up_to']}"
    text = primed(THEOREMS["powers" in claim].replace("LEVELS", levels), taken)
    yield text.format(hat=show(claim.get("first_hat", "")), count=len(claim["cases"]))


# ---- A step that failed ----


def show_mismatch(mismatch: Mismatch, certificate: Certificate) -> Iterator[str]:
    found, required = mismatch.found, mismatch.required
    yield mismatch.failure
    yield "  found:    " + show_side(found, required, certificate)
    yield "  required: " + mismatch.prefix + show_side(required, found, certificate)


def show_side(side: Value | int | str, other: Value | int | str, certificate: Certificate) -> str:
    """Terms that the other side lacks come first, so that a cut does not hide the difference."""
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
    too_long = max(abs(number.numerator), number.denominator) >= 10**MAX_SHOWN
    factors = ["(long number)" if too_long else str(number)]
    for variable, power in zip(variables, monomial, strict=True):
        if power == 1:
            factors.append(variable)
        elif power > 1:
            factors.append(f"{variable}^{power}")
    if tensor:
        factors.append(tensor)
    # Drop a factor 1 at the start or at the end, but keep a minus sign.
    return re.sub(r"^(-?)1 \* | \* 1$", r"\1", abridge(" * ", factors))


def show_word(word: Word, certificate: Certificate) -> str:
    if certificate.size is not None:
        row, column = ord(word[0]) + 1, ord(word[1]) + 1
        return f"|{row}><{column}|"
    return abridge(" * ", (certificate.generators[ord(letter)] for letter in word)) or "1"


def abridge(separator: str, parts: Iterable[str]) -> str:
    """Join the parts, but read no more of them than can be shown."""
    text = separator.join(part[: MAX_SHOWN + 1] for part in islice(parts, MAX_SHOWN))
    return text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + " ..."


# ==================================================================================================
# THE THREE PARTS IN TURN, for each kind of claim.
# ==================================================================================================

KINDS = [
    Kind("identity", parse_identity, check_identity, show_identity),
    Kind("relations", parse_model, check_model, show_model),
    Kind("open chain", parse_model, check_model, show_model),
    Kind("hierarchy", parse_hierarchy, check_hierarchy, show_hierarchy),
]


def check_text(text: str | bytes, steps: int = MAX_STEPS) -> str:
    """The statement that a certificate proves. Raises Rejected or TooLarge."""
    if len(text) > MAX_BYTES:
        raise TooLarge(f"the certificate is longer than {MAX_BYTES} bytes")
    certificate = parse_certificate(text)
    kind, claim = certificate.kind, certificate.claim
    try:
        algebra = build_algebra(certificate, steps)
        kind.check(algebra, claim)
    except Mismatch as mismatch:
        raise Rejected(in_ascii(show_mismatch(mismatch, certificate))) from None
    taken = {*certificate.parameters, *certificate.generators}
    return in_ascii([*show_hypotheses(certificate), *kind.show(claim, taken)])


def fail(status: int, message: str) -> int:
    """Print the message on standard error. The status is the same even if that is closed."""
    with suppress(OSError), open(2, "w", errors="backslashreplace", closefd=False) as stream:
        print(message, file=stream)
    return status


def main(path: str = "", steps: str = "", *others: str) -> int:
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
