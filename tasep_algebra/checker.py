"""Check a tasep-algebra certificate: python -I checker.py FILE [STEPS]

This file stands alone and uses only the standard library. To trust a proof, read this file and
the statement that it prints. Exit status: 0 proved, 1 rejected, 2 I/O error, 3 too large.

It has three parts, which `check_text` runs in turn. Parsing makes plain values of the JSON,
checking does the mathematics on those values, and printing states the same values.

Why it is sound: every rule is replayed as a sum of multiples of the stated relations, rewriting
only subtracts multiples of rules, and a claim is accepted only if it rewrites to zero.
"""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, islice, pairwise, product, repeat
from operator import eq, lt, ne
from typing import Any, NamedTuple

FORMAT, VERSIONS = "tasep-algebra certificate", (1, 2, 3, 4)
NEEDS_VERSION = {"sums": 2, "width": 3, "size": 3, "exchange": 4, "powers": 4}  # keys of a claim
MAX_BYTES, MAX_DEPTH, MAX_DIGITS, MAX_STEPS = 20_000_000, 200, 4_000, 20_000_000
MAX_LETTERS, MAX_SHOWN = 50_000, 200  # generators in use; characters of a side in a rejection
BRA, KET = "<W|", "|V>"


class Rejected(Exception):
    """The certificate does not prove its claim."""


class TooLarge(Exception):
    """A limit was reached, which says nothing about the claim."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


# PARSING: from JSON to plain values, in which every name is declared and every shape is right.

Json = Any
Expr = Any  # a name, a whole number as a string, or a tuple (operator, operand, ...)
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


def names(data: Record, key: str, pattern: str) -> set[str]:
    found = parse(data.get(key), [pattern], key)
    need(len(set(found)) == len(found), f"a name is repeated in {key}")
    return set(found)


def integer(text: Json) -> int:
    need(type(text) is str and re.fullmatch("0|[1-9][0-9]*", text), "an unknown name or divisor")
    if len(text) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    return int(text)


def renamed(expr: Expr, **new: str) -> Expr:
    return tuple(renamed(e, **new) for e in expr) if type(expr) is tuple else new.get(expr, expr)


class Scope:
    """The names that a certificate declares, and the shapes of what may use them."""

    def __init__(self, data: Record) -> None:
        self.parameters = names(data, "parameters", r"[^\W\d]\w*")
        generators = names(data, "generators", r"[^\W\d]\w*|<W\||\|V>")
        need(not self.parameters & generators, "a parameter is also a generator")
        self.letters = set(data["generators"][:MAX_LETTERS])
        self.divisors: set[Expr] = set()  # so an entry of `nonzero` divides only by numbers
        self.divisors = set(parse(data.get("nonzero"), [self.scalar], "nonzero"))
        self.multiples = [(self.scalar, [self.letters], None, [self.letters])]

    def expr(self, data: Json, scalar: bool = False, depth: int = 0) -> Expr:
        if depth > MAX_DEPTH:
            raise TooLarge(f"an expression is nested more than {MAX_DEPTH} deep")
        match data:
            case str():
                need(not (scalar and data in self.letters), "a scalar was expected")
                declared = data in self.letters or data in self.parameters
                return data if declared else str(integer(data))
            case ["^", base, exponent] if type(exponent) is int and exponent >= 0:
                return "^", self.expr(base, scalar, depth + 1), exponent
            case ["/", top, bottom]:
                divisor = self.expr(bottom, True, depth + 1)
                need(divisor in self.divisors or integer(divisor), "division by zero")
                return "/", self.expr(top, scalar, depth + 1), divisor
            case ["-", _] | ["+" | "*" | "@", _, _, *_]:
                need(not (scalar and data[0] == "@"), "a scalar was expected")
                return data[0], *[self.expr(part, scalar, depth + 1) for part in data[1:]]
        raise Rejected("unknown operator, or wrong number of operands")

    def scalar(self, data: Json) -> Expr:
        return self.expr(data, scalar=True)


def parse_identity(claim: Json, scope: Scope) -> Any:
    identity = parse(claim, {"kind": None, "sides": [scope.expr]}, "the claim")
    need(len(identity["sides"]) > 1, "an identity needs two sides")
    return identity


def parse_model(claim: Json, scope: Scope) -> Any:
    """Adds `sites`: how many sites a relation is about, under the key that lists its moves."""
    width, size = claim.get("width", 2), claim.get("size", 1)
    need(type(width) is type(size) is int and 1 < width < 21 and 0 < size < 99, "bad width or size")
    states, sites = names(claim, "states", r"\S+"), {"rates": width}
    need(states, "there are no states")
    shape: Record = {key: None for key in ("kind", "width", "size") if key in claim}
    matrix: Any = ((scope.scalar,) * size,) * size if "size" in claim else scope.expr
    if claim["kind"] == "open chain":
        sites |= {"left": width - 1, "right": width - 1}
        shape |= {"bra": matrix[0], "ket": matrix[0]} if "size" in claim else {}
        need("size" in claim or {BRA, KET} <= scope.letters, f"the generators lack {BRA} or {KET}")
    if "exchange" in claim:
        sites["exchange"] = 2
        shape |= {"functions": (matrix,) * len(states), "norm": scope.scalar}

    def move(place: str, data: Json) -> Any:
        may_be_short = "width" in claim and place != "exchange" and type(data) is list
        k = len(data) // 2 if may_be_short else sites[place]
        need(0 < k <= sites[place], f"a move must have 1 to {sites[place]} sites")
        parts = parse(data, (*[states] * 2 * k, scope.scalar), "a move")
        return parts[:k], parts[k:-1], parts[-1]

    hats, count = len(states) ** (width - 1), sum(len(states) ** k for k in sites.values())
    need(type(claim.get("hats")) is list and len(claim["hats"]) == hats, f"expected {hats} hats")
    shape |= {"states": [states], "matrices": (matrix,) * len(states), "hats": [matrix]}
    shape |= {place: [partial(move, place)] for place in sites}
    if "sums" in claim:
        shape["sums"] = [scope.multiples]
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
    shape: Record = {"kind": None, "up_to": None, "cases": [("[0KJMPN<= ]{,30}", [scope.expr])]}
    shape |= {} if "powers" in claim else {"first_hat": scope.scalar}
    own_tables = ("powers", "stays", "swaps") if "powers" in claim else ("rates", "shifts")
    for key in ("scales", "factors", *own_tables):
        shape[key] = [(partial(condition, key), scope.expr if key == "factors" else scope.scalar)]
    return parse(claim, shape, "the claim")


def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def parse_certificate(text: str | bytes) -> Any:
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"this is not readable JSON: {error}") from None
    need(type(data) is dict and data.get("format") == FORMAT, f"this is not a {FORMAT}")
    need(type(data.get("version")) is int and data["version"] in VERSIONS, "unknown version")
    kind = data["claim"].get("kind") if type(data.get("claim")) is dict else None
    need(type(kind) is str and kind in KINDS, "unknown kind of claim")
    oldest = max(NEEDS_VERSION.get(key, 1) for key in data["claim"])
    need(data["version"] == oldest, "the version does not fit")
    used = [data.get(key) for key in ("generators", "relations", "rules")]
    need("size" not in data["claim"] or used == [[], [], []], "explicit matrices have no algebra")
    scope = Scope(data)
    need(data["version"] < 4 or {"x", "y"} <= scope.parameters, "the parameters lack x or y")
    shape: Record = dict.fromkeys(["format", "version", "parameters", "generators"])
    shape |= {"nonzero": [scope.scalar], "relations": [(scope.expr, scope.expr)]}
    shape["rules"] = [{"word": [scope.letters], "replacement": scope.expr, "from": scope.multiples}]
    shape["claim"] = lambda claim: KINDS[claim["kind"]][0](claim, scope)
    return parse(data, shape, "a certificate")


# CHECKING: the mathematics, on parsed values.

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
    """Holds the step that failed, what it found, and what it required, in one or more parts."""


class Algebra:
    """The tensor powers of the algebra that a certificate states, term by term."""

    def __init__(self, stated: Record, steps: int) -> None:
        self.steps, self.size = steps, stated["claim"].get("size")
        self.doing = "the assumptions"  # the part of the proof that a rejection names
        self.letters = {name: chr(n) for n, name in enumerate(stated["generators"][:MAX_LETTERS])}
        self.parameters = {name: n for n, name in enumerate(stated["parameters"])}
        self.inverses: dict[Expr, int] = {}  # empty while the denominators are evaluated
        self.unit: Monomial = (0,) * (len(self.parameters) + len(stated["nonzero"]))
        self.facts: list[Value] = []  # each is zero: the relations, and then the rules
        self.rules: dict[Word, Terms] = {}
        self.normal_forms: dict[Word, Terms] = {}
        self.denominators = [self.evaluate(expr) for expr in stated["nonzero"]]
        self.inverses = {d: n for n, d in enumerate(stated["nonzero"], len(self.parameters))}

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
        if type(expr) is str:
            if expr in self.parameters:
                return self.variable(self.parameters[expr])
            return self.word([expr]) if expr in self.letters else self.number(int(expr))
        operator, value, rest = expr[0], self.evaluate(expr[1]), expr[2:]
        if operator == "-":
            return self.minus(value)
        if operator == "^":
            return self.power(value, rest[0])
        if operator == "/" and rest[0] in self.inverses:
            return self.times(value, self.variable(self.inverses[rest[0]]))
        if operator == "/":
            return self.times(value, self.number(Fraction(1, integer(rest[0]))))
        combine = self.add if operator == "+" else self.times if operator == "*" else self.tensor
        return combine(value, *map(self.evaluate, rest))

    def one_slot(self, expr: Expr) -> Value:
        return self.add(self.evaluate(expr), Value(1, {}))

    def cited(self, multiples: Iterable[tuple[Expr, Sequence[str], int, Sequence[str]]]) -> Value:
        """A sum of multiples of facts, which is therefore zero."""
        total = Value(1, {})
        for scale, before, index, after in multiples:
            exists = type(index) is int and 0 <= index < len(self.facts)
            need(exists, f"no such relation or rule in {self.doing}")
            factors = self.evaluate(scale), self.word(before), self.facts[index], self.word(after)
            term = self.times(*factors)
            if not term.terms:
                raise Mismatch(f"a multiple that is cited is zero in {self.doing}", term, "not 0")
            total = self.add(total, term)
        return total


class FiniteMatrixAlgebra(Algebra):
    """The matrices of one size. The word i j stands for |i><j|, with one 1 in row i, column j."""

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


def check_rules(algebra: Algebra, stated: Record) -> None:
    """Replay each rule in the free algebra, and only then start to use the rules."""
    for number, value in enumerate(algebra.denominators, 1):
        if not value.terms:
            raise Mismatch(f"0 is assumed to be nonzero in assumption {number}", value, "not 0")
    for number, relation in enumerate(stated["relations"], 1):
        algebra.doing = f"relation {number}"
        left, right = map(algebra.one_slot, relation)
        algebra.facts.append(algebra.add(left, algebra.minus(right)))
    proved = {}
    for number, rule in enumerate(stated["rules"], 1):
        algebra.doing = step = f"rule {number}"
        left, right = algebra.word(rule["word"]), algebra.one_slot(rule["replacement"])
        ((_, (word,)),) = left.terms
        if not word or any((len(w), w) >= (len(word), word) for _, (w,) in right.terms):
            failure = f"{step} does not make a word smaller"
            raise Mismatch(failure, right, "words smaller than", left)
        fact = algebra.add(left, algebra.minus(right))
        algebra.require(algebra.cited(rule["from"]), fact, f"{step} is not the sum that it cites")
        algebra.facts.append(fact)
        proved[word] = right.terms
    algebra.rules, algebra.doing = proved, "the claim"


def check_identity(algebra: Algebra, claim: Record) -> None:
    for number, (left, right) in enumerate(pairwise(map(algebra.evaluate, claim["sides"])), 1):
        algebra.require(left, right, f"side {number} does not reduce to side {number + 1}")


def check_model(algebra: Algebra, claim: Record) -> None:
    """The relations that `show_model` states, derived from the moves so that none is left out."""
    add, minus, times = algebra.add, algebra.minus, algebra.times
    states, sums = claim["states"], iter(claim.get("sums", ()))
    hatted = product(states, repeat=claim["sites"]["rates"] - 1)
    matrix = algebra.matrix if isinstance(algebra, FiniteMatrixAlgebra) else algebra.evaluate
    X = dict(zip(states, map(matrix, claim["matrices"]), strict=True))
    hat = dict(zip(hatted, map(matrix, claim["hats"]), strict=True))
    functions = dict(zip(states, claim.get("functions", ()), strict=False))
    Xx, Xy = ({s: matrix(renamed(f, x=u)) for s, f in functions.items()} for u in "xy")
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
            return (algebra.one_slot if key == "factors" else algebra.evaluate)(renamed(expr, x=x))
    raise Mismatch(f"a table has no row for some indices in {algebra.doing}", "none", "a row")


def check_step(algebra: Algebra, claim: Record, indices: Sequence[int], between: Expr) -> None:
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


# PRINTING: the statement of what was checked, or the two sides of a step that failed.

EXCHANGE = "F[s](y) * F[t](x) = sum of rate * F[u](x) * F[v](y) over R's moves u v -> s t"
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


def show(expr: Expr, tight: bool = False) -> str:
    """Different expressions never look the same."""
    if type(expr) is str:
        return expr
    if expr[0] == "^":
        text = f"{show(expr[1], True)}^{expr[2]}"
    elif expr[0] == "-":
        text = "-" + show(expr[1], expr[1][0] in ("+", "-"))
    else:
        loose = {"+": ("+",), "@": ("+", "-", "@"), "*": ("+", "-", "@", "*", "/")}.get(expr[0])
        parts = [show(part, loose is None or part[0] in loose) for part in expr[1:]]
        text = f" {expr[0]} ".join(parts).replace(" + -", " - ")
    return f"({text})" if tight else text


def show_states(states: Iterable[str]) -> str:
    return " ".join(s if s.isascii() and s.isalnum() else json.dumps(s) for s in states)


def own(text: str, taken: set[str]) -> str:
    """The statement's own words. Its symbols get a prime where the certificate has that name."""
    return re.sub(
        r"\b(Xhat|stay|swap|[FXJKMNacprstuv])\b", lambda m: m[0] + "'" * (m[0] in taken), text
    )


def show_algebra(stated: Record) -> Iterable[str]:
    generators, explicit = ", ".join(stated["generators"]), "size" in stated["claim"]
    where = f", with @ as the tensor product, in the algebra on [{generators}]"
    yield "Proved" + (" by multiplying matrices" if explicit else where)
    yield from [f"for all values of {', '.join(stated['parameters'])}"] * any(stated["parameters"])
    yield from (f"provided that {show(expr)} is not 0" for expr in stated["nonzero"])
    yield from ["with the relations"] * (not explicit)
    yield from (f"  {show(left)} = {show(right)}" for left, right in stated["relations"])
    yield from ["and so with the rewriting rules"] * (not explicit)
    yield from (f"  {' * '.join(r['word'])} -> {show(r['replacement'])}" for r in stated["rules"])


def show_identity(claim: Record, taken: set[str]) -> Iterable[str]:
    return ["this identity holds:", "  " + " = ".join(map(show, claim["sides"]))]


def show_model(claim: Record, taken: set[str]) -> Iterable[str]:
    states, taken, k = claim["states"], taken.union(claim["states"]), claim["sites"]["rates"]

    def entry(value: Any, depth: int = 2 * ("size" in claim)) -> str:
        return f"[{', '.join(entry(x, depth - 1) for x in value)}]" if depth else show(value)

    yield "with the matrices" + ", by rows" * ("size" in claim)
    for name, key, n in (("X", "matrices", 1), ("Xhat", "hats", k - 1), ("F", "functions", 1)):
        for label, value in zip(product(states, repeat=n), claim.get(key, ()), strict=False):
            yield f"  {own(name, taken)}[{show_states(label)}] = {entry(value)}"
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
    yield own(f"these {len(states) ** k} relations hold, one for each {each}:", taken)
    yield own(f"  net flow into {flow}", taken)
    if claim["kind"] == "open chain":
        each = f"word s of {k - 1} states" if k > 2 else "s"
        also = ", and by each bulk move that fits" * ("width" in claim)
        yield own(f"and for each {each}, with {BRA} and {KET} in every slot:", taken)
        yield own(f"  {BRA} (net flow into s at the left end) = {BRA} Xhat[s]", taken)
        yield own(f"  (net flow into s at the right end{also}) {KET} = -Xhat[s] {KET}", taken)
    if "exchange" in claim:
        yield own("and for each pair s t, where F(y) is F with y for x:", taken)
        yield f"  {show(claim['norm'], True)} * " + own(EXCHANGE, taken)
    yield "Whether any weight is nonzero is not part of this claim."


def show_hierarchy(claim: Record, taken: set[str]) -> Iterable[str]:
    for key in (key for key in TABLES if key in claim):
        yield f"with {own(TABLES[key][1], taken)} given by the first line that applies"
        for condition, expr in claim[key]:
            yield f"  {show(expr)}  {'if ' + own(condition, taken) if condition else 'otherwise'}"
    levels = "every N" if claim["up_to"] == "all" else f"N = 0..{claim['up_to']}"
    text = own(THEOREMS["powers" in claim].replace("LEVELS", levels), taken)
    yield text.format(hat=show(claim.get("first_hat", "")), count=len(claim["cases"]))


def abridge(separator: str, parts: Iterable[str]) -> str:
    """Join the parts, but read no more of them than can be shown."""
    text = separator.join(part[: MAX_SHOWN + 1] for part in islice(parts, MAX_SHOWN))
    return text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + " ..."


def show_side(side: object, other: object, stated: Record) -> str:
    """Terms that the other side lacks come first, so that a cut does not hide the difference."""
    if not isinstance(side, Value):
        return str(side)
    shared = (other.terms if isinstance(other, Value) else {}).items()
    variables = [*stated["parameters"], *(f"(1/{show(d, True)})" for d in stated["nonzero"])]
    ordered = sorted(side.terms.items(), key=lambda term: (term not in shared, term), reverse=True)
    terms = []
    for (m, words), c in ordered[:MAX_SHOWN]:
        number = str(c) if max(abs(c.numerator), c.denominator) < 10**MAX_SHOWN else "(long number)"
        powers = (v if n == 1 else f"{v}^{n}" for v, n in zip(variables, m, strict=True) if n)
        slots = (abridge(" * ", (stated["generators"][ord(x)] for x in w)) or "1" for w in words)
        if "size" in stated["claim"]:
            slots = (f"|{ord(w[0]) + 1}><{ord(w[1]) + 1}|" for w in words)
        term = abridge(" * ", filter(None, chain([number], powers, [abridge(" @ ", slots)])))
        terms.append(re.sub(r"^(-?)1 \* | \* 1$", r"\1", term))  # drop a factor 1
    return abridge(" + ", terms).replace(" + -", " - ") or "0"


def in_ascii(lines: Iterable[str]) -> str:
    """Outside ASCII, different names can look the same, and a letter can be invisible."""
    return "\n".join(lines).encode("ascii", "backslashreplace").decode()


# THE THREE PARTS IN TURN, for each kind of claim.

KINDS: dict[str, tuple[Callable[..., Any], ...]] = {
    "identity": (parse_identity, check_identity, show_identity),
    "relations": (parse_model, check_model, show_model),
    "open chain": (parse_model, check_model, show_model),
    "hierarchy": (parse_hierarchy, check_hierarchy, show_hierarchy),
}


def check_text(text: str | bytes, steps: int = MAX_STEPS) -> str:
    """The statement that a certificate proves. Raises Rejected or TooLarge."""
    if len(text) > MAX_BYTES:
        raise TooLarge(f"the certificate is longer than {MAX_BYTES} bytes")
    stated = parse_certificate(text)
    _, check_claim, show_claim = KINDS[stated["claim"]["kind"]]
    try:
        algebra = (FiniteMatrixAlgebra if "size" in stated["claim"] else Algebra)(stated, steps)
        check_rules(algebra, stated)
        check_claim(algebra, stated["claim"])
    except Mismatch as mismatch:
        step, found, *required = mismatch.args
        lines = [step, "  found:    " + show_side(found, required[-1], stated)]
        lines.append("  required: " + " ".join(show_side(x, found, stated) for x in required))
        raise Rejected(in_ascii(lines)) from None
    taken = {*stated["parameters"], *stated["generators"]}
    return in_ascii([*show_algebra(stated), *show_claim(stated["claim"], taken)])


def fail(status: int, message: str) -> int:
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
    except (OSError, Rejected, TooLarge) as error:
        status = 1 if isinstance(error, Rejected) else 2 if isinstance(error, OSError) else 3
        return fail(status, f"{['rejected', 'error', 'stopped'][status - 1]}: {error}")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
