"""Check a tasep-algebra certificate: python -I checker.py FILE [STEPS]

This file stands alone and uses only the standard library. To trust a proof, read this file and
the statement that it prints. Exit status: 0 proved, 1 rejected, 2 I/O error, 3 too large.

Why it is sound: every rule is replayed as a sum of multiples of the stated relations, rewriting
only subtracts multiples of rules, and a claim is accepted only if it rewrites to zero.
"""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, product
from typing import Any, NamedTuple

FORMAT, VERSIONS = "tasep-algebra certificate", (1, 2)
MAX_BYTES, MAX_DEPTH, MAX_DIGITS, MAX_STEPS = 20_000_000, 200, 4_000, 20_000_000
BRA, KET = "<W|", "|V>"

Json = Any
Word = str  # one character for each letter; words compare by length, then as strings
Monomial = tuple[int, ...]  # powers of the parameters, then of 1/d for each d assumed nonzero
Terms = dict[tuple[Monomial, tuple[Word, ...]], int | Fraction]


class Value(NamedTuple):
    slots: int  # a scalar has none, and acts as that multiple of the identity
    terms: Terms


class Rejected(Exception):
    """The certificate does not prove its claim."""


class TooLarge(Exception):
    """A limit was reached, which says nothing about the claim."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def items(value: Json, what: str, length: int | None = None) -> list[Json]:
    need(type(value) is list, f"{what} must be a list")
    need(length in (None, len(value)), f"{what} must have {length} items, not {len(value)}")
    return list(value)


def fields(value: Json, names: str) -> list[Json]:
    need(type(value) is dict and set(value) == set(names.split()), f"expected the keys: {names}")
    return [value[name] for name in names.split()]


def names(value: Json, what: str, pattern: str) -> list[str]:
    found = items(value, what)
    need(all(type(n) is str and re.fullmatch(pattern, n) for n in found), f"bad name in {what}")
    need(len(set(found)) == len(found), f"a name is repeated in {what}")
    return found


def show(expr: Json, tight: bool = False) -> str:
    """An expression that `evaluate` has accepted. Different ones never look the same."""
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


def own(text: str, taken: Sequence[str]) -> str:
    """The statement's own words. Its symbols get a prime where the certificate has that name."""
    return re.sub(r"\b(Xhat|[XJKMNacrst])\b", lambda m: m[0] + "'" * (m[0] in taken), text)


class Algebra:
    """The tensor powers of the algebra that a certificate states, term by term."""

    def __init__(self, parameters: Json, nonzero: Json, generators: Json, steps: int) -> None:
        self.steps = steps
        self.parameters = names(parameters, "parameters", r"[^\W\d]\w*")
        self.generators = names(generators, "generators", r"[^\W\d]\w*|<W\||\|V>")
        need(not set(self.parameters) & set(self.generators), "a parameter is also a generator")
        self.names = self.parameters + self.generators
        self.width = len(self.parameters) + len(items(nonzero, "nonzero"))
        self.spend(self.width * self.width + 100 * len(self.generators))
        self.letters = {name: chr(n) for n, name in enumerate(self.generators[:50_000])}
        self.facts: list[Value] = []  # each is zero: the relations, and then the rules
        self.rules: dict[Word, Terms] = {}
        self.normal: dict[Word, Terms] = {}
        self.divisors: list[Json] = []
        self.denominators = [self.scalar(expr) for expr in nonzero]
        need(all(value.terms for value in self.denominators), "0 is assumed to be nonzero")
        self.divisors = nonzero

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooLarge("the limit 'steps' was reached; it can be raised")

    def number(self, value: int | Fraction, variable: int | None = None) -> Value:
        self.spend(4 + self.width)
        monomial = tuple(int(n == variable) for n in range(self.width))
        return Value(0, {(monomial, ()): value} if value else {})

    def word(self, letters: Json) -> Value:
        found = items(letters, "a word")
        need(all(type(n) is str and n in self.letters for n in found), "unknown letter in a word")
        return Value(1, {((0,) * self.width, ("".join(self.letters[n] for n in found),)): 1})

    def collect(self, terms: Iterable[tuple[Monomial, Monomial, tuple[Word, ...], Any]]) -> Terms:
        """Add like terms, each given with two monomials to multiply."""
        total: Terms = {}
        for m, n, words, value in terms:
            size = (value.numerator.bit_length() + value.denominator.bit_length()) // 256
            size = size * size + (10 if type(value) is Fraction else 0)
            self.spend(5 + self.width + (len(words) + sum(map(len, words)) // 16) // 2 + size)
            key = (tuple(map(int.__add__, m, n)) if any(n) else m, words)
            total[key] = total.get(key, 0) + value
        return {key: value for key, value in total.items() if value}

    def widen(self, values: Sequence[Value]) -> tuple[int, list[Terms]]:
        slots = max((value.slots for value in values), default=0)
        need(all(value.slots in (0, slots) for value in values), "unequal numbers of slots")
        self.spend(sum(4 + (len(v.terms) * slots if v.slots < slots else 0) for v in values))
        return slots, [
            v.terms
            if v.slots == slots
            else {(m, ("",) * slots): c for (m, _), c in v.terms.items()}
            for v in values
        ]

    def add(self, *values: Value) -> Value:
        slots, parts = self.widen(values)
        return Value(slots, self.collect((m, (), w, c) for t in parts for (m, w), c in t.items()))

    def minus(self, value: Value) -> Value:
        return self.times(self.number(-1), value)

    def times(self, first: Value, *others: Value) -> Value:
        for other in others:
            slots, (left, right) = self.widen((first, other))
            pairs = product(left.items(), right.items())
            terms = (
                (m, n, tuple(map(str.__add__, u, v)), a * b) for ((m, u), a), ((n, v), b) in pairs
            )
            first = self.rewrite(Value(slots, self.collect(terms)))
        return first

    def tensor(self, factors: Iterable[Value]) -> Value:
        """A scalar fills one slot."""
        result = self.number(1)
        for factor in factors:
            pairs = product(result.terms.items(), factor.terms.items())
            terms = self.collect(
                (m, n, u + (v or ("",)), a * b) for ((m, u), a), ((n, v), b) in pairs
            )
            result = Value(result.slots + (factor.slots or 1), terms)
        return result

    def normal_form(self, word: Word) -> Terms:
        """Rewrite the largest word at its leftmost match, until no rule matches."""
        if word not in self.normal:
            pending: dict[Word, Terms] = {word: {((0,) * self.width, ()): 1}}
            done: Terms = {}
            while pending:
                largest = max(pending, key=lambda w: (len(w), w))
                self.spend(len(pending) + (1 + len(self.rules)) * (2 + len(largest) // 64))
                scale = pending.pop(largest)
                matches = [(at, left) for left in self.rules if (at := largest.find(left)) >= 0]
                if not matches:
                    done |= {(m, (largest,)): c for (m, _), c in scale.items()}
                    continue
                at, left = min(matches)
                for (n, (right,)), factor in self.rules[left].items():
                    new = largest[:at] + right + largest[at + len(left) :]
                    old = [(m, (), (), c) for (m, _), c in pending.get(new, {}).items()]
                    more = [(m, n, (), c * factor) for (m, _), c in scale.items()]
                    pending[new] = self.collect([*old, *more])
            self.normal[word] = done
        return self.normal[word]

    def rewrite(self, value: Value) -> Value:
        terms = value.terms
        for s in range(value.slots if self.rules else 0):
            self.spend(1 + len(terms) // 2)
            if any(
                left in word for word in {words[s] for _, words in terms} for left in self.rules
            ):
                terms = self.collect(
                    (m, n, words[:s] + new + words[s + 1 :], a * b)
                    for (m, words), a in terms.items()
                    for (n, new), b in self.normal_form(words[s]).items()
                )
        return Value(value.slots, terms)

    def equal(self, left: Value, right: Value) -> bool:
        """Clear each denominator d in turn: d^top · Σ c_k / d^k is built by Horner's rule."""
        value = self.rewrite(self.add(left, self.minus(right)))
        for i, denominator in enumerate(self.denominators, len(self.parameters)):
            terms, value = value.terms, Value(value.slots, {})
            for k in range(1 + max((m[i] for m, _ in terms), default=-1)):
                self.spend(len(terms))
                part = {
                    ((*m[:i], 0, *m[i + 1 :]), w): c for (m, w), c in terms.items() if m[i] == k
                }
                value = self.add(self.times(value, denominator), Value(value.slots, part))
        return not value.terms

    def evaluate(self, expr: Json, depth: int = 0) -> Value:
        self.spend(5 + len(self.parameters))
        if depth > MAX_DEPTH:
            raise TooLarge(f"an expression is nested more than {MAX_DEPTH} deep")
        if type(expr) is str:
            if expr in self.parameters:
                return self.number(1, self.parameters.index(expr))
            return self.word([expr]) if expr in self.letters else self.number(integer(expr))
        need(len(items(expr, "an expression")) >= 2, "an operator needs operands")
        operator, first, *rest = expr
        value = self.evaluate(first, depth + 1)
        if operator == "-" and not rest:
            return self.minus(value)
        if operator == "^" and len(rest) == 1 and type(rest[0]) is int and rest[0] >= 0:
            self.spend(rest[0])
            return self.times(self.add(self.number(1), Value(value.slots, {})), *[value] * rest[0])
        if operator == "/" and len(rest) == 1:
            self.scalar(rest[0], depth + 1)
            self.spend(len(self.divisors))
            if rest[0] in self.divisors:
                inverse = len(self.parameters) + self.divisors.index(rest[0])
                return self.times(value, self.number(1, inverse))
            need(integer(rest[0]), "division by zero")
            return self.times(value, self.number(Fraction(1, integer(rest[0]))))
        need(operator in ("+", "*", "@") and rest, "unknown operator, or wrong number of operands")
        values = [value, *[self.evaluate(part, depth + 1) for part in rest]]
        if operator == "@":
            return self.tensor(values)
        return self.add(*values) if operator == "+" else self.times(*values)

    def scalar(self, expr: Json, depth: int = 0) -> Value:
        value = self.evaluate(expr, depth)
        need(value.slots == 0, "a scalar was expected")
        return value

    def one_slot(self, expr: Json) -> Value:
        return self.add(self.evaluate(expr), Value(1, {}))

    def cited(self, multiples: Json) -> Value:
        """A sum of multiples of facts, which is therefore zero."""
        total = Value(1, {})
        for part in items(multiples, "from"):
            scale, before, source, after = items(part, "a multiple", 4)
            need(type(source) is int and 0 <= source < len(self.facts), "no such relation or rule")
            factors = self.scalar(scale), self.word(before), self.facts[source], self.word(after)
            term = self.times(*factors)
            need(term.terms, "a multiple that is cited is zero")
            total = self.add(total, term)
        return total

    def install(self, relations: Json, rules: Json) -> list[str]:
        """Replay each rule in the free algebra, and only then start to use the rules."""
        lines, facts, proved = [], self.facts, {}
        for relation in items(relations, "relations"):
            left, right = items(relation, "a relation", 2)
            facts.append(self.add(self.one_slot(left), self.minus(self.one_slot(right))))
            lines.append(f"  {show(left)} = {show(right)}")
        lines.append("and so with the rewriting rules")
        for number, rule in enumerate(items(rules, "rules"), 1):
            letters, replacement, origin = fields(rule, "word replacement from")
            left, right = self.word(letters), self.one_slot(replacement)
            ((_, (word,)),) = left.terms
            smaller = all((len(w), w) < (len(word), word) for _, (w,) in right.terms)
            need(word and smaller, f"rule {number} does not make a word smaller")
            total = self.cited(origin)
            facts.append(self.add(left, self.minus(right)))
            need(self.equal(total, facts[-1]), f"rule {number} is not the sum that it cites")
            proved[word] = right.terms
            lines.append(f"  {' * '.join(letters)} -> {show(replacement)}")
        self.rules = proved
        return lines


def integer(text: Json) -> int:
    need(type(text) is str and re.fullmatch("0|[1-9][0-9]*", text), "an unknown name or divisor")
    if len(text) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    return int(text)


def check_identity(algebra: Algebra, claim: Json) -> list[str]:
    sides = items(fields(claim, "kind sides")[1], "sides")
    need(len(sides) > 1, "an identity needs two sides")
    for number, (left, right) in enumerate(pairwise(map(algebra.evaluate, sides)), 1):
        need(algebra.equal(left, right), f"side {number} does not reduce to side {number + 1}")
    return ["this identity holds:", "  " + " = ".join(map(show, sides))]


def check_model(algebra: Algebra, claim: Json) -> list[str]:
    """Every relation is derived here from the rates, so that none can be left out."""
    ends = ["left", "right"] if claim["kind"] == "open chain" else []
    fields(claim, " ".join(["kind states rates matrices hats", *ends, *{"sums"} & set(claim)]))
    states = names(claim["states"], "states", r"\S+")
    need(states, "there are no states")
    count = len(states) * (len(states) + len(ends))
    sums = iter(items(claim["sums"], "sums", count) if "sums" in claim else ())
    X, hat = (
        dict(zip(states, map(algebra.evaluate, items(claim[key], key, len(states))), strict=True))
        for key in ("matrices", "hats")
    )
    slots = algebra.widen([*X.values(), *hat.values()])[0] or 1
    label = {s: s if s.isascii() and s.isalnum() else json.dumps(s) for s in states}
    lines, taken = ["with the matrices"], algebra.names + states
    for name, key in ((own("X", taken), "matrices"), (own("Xhat", taken), "hats")):
        lines += [
            f"  {name}[{label[s]}] = {show(e)}" for s, e in zip(states, claim[key], strict=True)
        ]
    for key in ["rates", *ends]:
        sites = 2 if key == "rates" else 1
        algebra.spend(20 * len(states) ** sites)
        flow = {target: algebra.number(0) for target in product(states, repeat=sites)}
        lines.append("and the rates" + ("" if sites == 2 else f" at the {key} end"))
        for move in items(claim[key], key):
            *involved, rate = items(move, "a move", 2 * sites + 1)
            need(all(type(s) is str and s in X for s in involved), "a move has an unknown state")
            old, new = tuple(involved[:sites]), tuple(involved[sites:])
            term = algebra.times(algebra.scalar(rate), *(X[s] for s in old))
            flow[new] = algebra.add(flow[new], term)
            flow[old] = algebra.add(flow[old], algebra.minus(term))
            arrow = " -> ".join(" ".join(label[s] for s in side) for side in (old, new))
            lines.append(f"  {arrow} at rate {show(rate)}")
        for target, net in flow.items():
            s, t = target[0], target[-1]
            if key == "rates":
                left = algebra.add(net, algebra.times(hat[s], X[t]))
                right = algebra.times(X[s], hat[t])
            else:
                vector = algebra.tensor([algebra.word([BRA if key == "left" else KET])] * slots)
                sides = [[vector, net], [vector, hat[s]]]
                if key == "right":
                    sides = [[net, vector], [algebra.minus(hat[s]), vector]]
                left, right = (algebra.times(*side) for side in sides)
            if "sums" in claim:
                right = algebra.add(right, algebra.cited(next(sums)))
            where = " ".join(label[state] for state in target)
            need(algebra.equal(left, right), f"the relation for {where} ({key}) does not hold")
    claims = [f"these {len(states) ** 2} relations hold, one for each pair s t:", RELATION]
    if ends:
        claims += [f"and for each s, with {BRA} and {KET} in every slot:"]
        claims += [f"  {BRA} (net flow into s at the left end) = {BRA} Xhat[s]"]
        claims += [f"  (net flow into s at the right end) {KET} = -Xhat[s] {KET}"]
    claims.append("Whether any weight is nonzero is not part of this claim.")
    return lines + [own(line, taken) for line in claims]


RELATION = "  net flow into X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]"
TABLES = {
    "rates": ("0 K J", "the rate r(K,J) of K J -> J K"),
    "scales": ("0 K M N", "the scalar in front of a[K,M] at level N"),
    "factors": ("0 K M N s", "the factor in slot s = 1..N-1 of a[K,M] at level N"),
    "shifts": ("0 K", "c[K]"),
}


def look_up(table: list[tuple[list[str], Value]], **indices: int) -> Value:
    """A condition only compares indices, so the result depends only on their order type."""
    indices["0"] = 0
    for chain, value in table:
        steps = zip(chain[::2], chain[1::2], chain[2::2], strict=False)
        tests = [(indices[a], sign, indices[b]) for a, sign, b in steps]
        if all({"<": a < b, "=": a == b, "!=": a != b}[sign] for a, sign, b in tests):
            return value
    raise Rejected("a table has no row for some indices")


def check_step(algebra: Algebra, tables: Json, indices: tuple[int, ...], between: Json) -> bool:
    """One order type. Its indices are even; an odd slot stands for every slot in that gap."""
    K, J, M, P, N = indices
    algebra.spend(20 * N * sum(1 + len(chain) for rows in tables.values() for chain, _ in rows))
    r = {(a, b): look_up(tables["rates"], K=a, J=b) for a, b in ((K, J), (J, K), (M, P))}
    c = {a: look_up(tables["shifts"], K=a) for a in (K, J)}
    scales: dict[tuple[tuple[int, int], ...], Value] = {}
    blocks: tuple[tuple[int, int], ...]
    for blocks, scale in (
        (((J, M), (K, P)), r[J, K]),
        (((K, M), (J, P)), algebra.add(r[M, P], c[K], algebra.minus(algebra.add(r[K, J], c[J])))),
        (((K, P), (J, M)), algebra.minus(r[M, P])),
    ):
        scale = algebra.times(scale, *(look_up(tables["scales"], K=a, M=b, N=N) for a, b in blocks))
        scales[blocks] = algebra.add(scale, scales.get(blocks, algebra.number(0)))
    scales = {blocks: v for blocks, v in scales.items() if not algebra.equal(v, Value(0, {}))}
    gaps = list(map(algebra.one_slot, items(between, "between", N // 2 if scales else 0)))
    total = algebra.number(0)
    for blocks, scale in scales.items():
        slots = [
            algebra.times(*(look_up(tables["factors"], K=a, M=b, N=N, s=s) for a, b in blocks))
            for s in range(1, N)
        ]
        if not all(map(algebra.equal, slots[::2], gaps)):
            return False
        total = algebra.add(total, algebra.times(scale, algebra.tensor(slots[1::2])))
    return algebra.equal(total, algebra.number(0))


def check_hierarchy(algebra: Algebra, claim: Json) -> list[str]:
    """Induction on N. At N = 0 the matrix and its hat are scalars, so the one relation is 0 = 0."""
    fields(claim, "kind up_to rates scales factors shifts first_hat cases")
    top = claim["up_to"]
    need(top == "all" or (type(top) is int and 0 <= top < 10**18), "bad range of N")
    algebra.scalar(claim["first_hat"])
    lines: list[str] = []
    tables: dict[str, list[tuple[list[str], Value]]] = {key: [] for key in TABLES}
    for key, (variables, title) in TABLES.items():
        lines.append(f"with {own(title, algebra.names)} given by the first line that applies")
        index = f"[{variables.replace(' ', '')}]"
        for row in items(claim[key], key):
            when, expr = items(row, "a row of a table", 2)
            valid = type(when) is str and re.fullmatch(f"({index}( (<|=|!=) {index})+)?", when)
            need(valid, f"a condition in {key} is not a comparison of {variables}")
            value = algebra.one_slot(expr) if key == "factors" else algebra.scalar(expr)
            tables[key].append((when.split(), value))
            lines.append(
                f"  {show(expr)}  {'if ' + own(when, algebra.names) if when else 'otherwise'}"
            )
    # An order type with g values strictly between 0 and N first occurs at N = g + 1 <= 5.
    needed = [
        (*indices, N)
        for N in range(1, (5 if top == "all" else min(top, 5)) + 1)
        for indices in product(range(N + 1), range(N + 1), range(N), range(N))
        if set(indices) >= set(range(1, N))
    ]
    for indices, case in zip(needed, items(claim["cases"], "cases", len(needed)), strict=True):
        named = list(zip("0KJMPN", (0, *indices), strict=True))
        groups = [" = ".join(n for n, v in named if v == value) for value in range(indices[4] + 1)]
        order, between = items(case, "a case", 2)
        need(order == " < ".join(groups), f"the case {' < '.join(groups)} is missing")
        holds = check_step(algebra, tables, tuple(2 * index for index in indices), between)
        need(holds, f"the induction step fails in the case {order}")
    start = own("and the matrices X[0] = 1 and Xhat[0]", algebra.names)
    lines.append(f"{start} = {show(claim['first_hat'])} at level 0, then")
    claims = [
        "  X[K] = sum over M < N of a[K,M] @ (X[M] at level N-1)",
        "  Xhat[K] = c[K] * X[K] + sum over M < N of a[K,M] @ (Xhat[M] at level N-1)",
        f"these relations hold for {'every N' if top == 'all' else f'N = 0..{top}'} and all s, t "
        f"in 0..N ({len(needed)} order types checked):",
        "  r(t,s) * X[t] * X[s] - r(s,t) * X[s] * X[t] = X[s] * Xhat[t] - Xhat[s] * X[t]",
    ]
    return lines + [own(line, algebra.names) for line in claims]


def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    need(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def check_text(text: str | bytes, steps: int = MAX_STEPS) -> str:
    """The statement that a certificate proves. Raises Rejected or TooLarge."""
    if len(text) > MAX_BYTES:
        raise TooLarge(f"the certificate is longer than {MAX_BYTES} bytes")
    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"this is not readable JSON: {error}") from None
    need(type(data) is dict and data.get("format") == FORMAT, f"this is not a {FORMAT}")
    need(type(data.get("version")) is int and data["version"] in VERSIONS, "unknown version")
    keys = "format version parameters nonzero generators relations rules claim"
    _, _, parameters, nonzero, generators, relations, rules, claim = fields(data, keys)
    algebra = Algebra(parameters, nonzero, generators, steps)
    lines = [f"Proved, with @ as the tensor product, in the algebra on [{', '.join(generators)}]"]
    if parameters:
        lines.append(f"for all values of {', '.join(parameters)}")
    lines += [f"provided that {show(expr)} is not 0" for expr in nonzero]
    lines += ["with the relations", *algebra.install(relations, rules)]
    kind = claim.get("kind") if type(claim) is dict else None
    need(kind is None or ("sums" in claim) == (data["version"] == 2), "the version does not fit")
    need(kind in ("identity", "relations", "open chain", "hierarchy"), "unknown kind of claim")
    check = {"identity": check_identity, "hierarchy": check_hierarchy}.get(kind or "", check_model)
    # Outside ASCII, different names can look the same, and a letter can be invisible.
    return "\n".join(lines + check(algebra, claim)).encode("ascii", "backslashreplace").decode()


def fail(status: int, message: str) -> int:
    with suppress(OSError), open(2, "w", errors="backslashreplace", closefd=False) as stream:
        print(message, file=stream)
    return status


def main(arguments: list[str]) -> int:
    if len(arguments) not in (1, 2) or not re.fullmatch("[0-9]{0,18}", "".join(arguments[1:])):
        return fail(2, "usage: python -I checker.py FILE [STEPS]")
    try:
        with open(arguments[0], "rb") as stream:
            statement = check_text(
                stream.read(MAX_BYTES + 1), int("".join(arguments[1:]) or MAX_STEPS)
            )
        with open(1, "w", closefd=False) as output:  # unlike sys.stdout, this fails if it is closed
            print(statement, file=output)
    except (OSError, Rejected, TooLarge) as error:
        status = 1 if isinstance(error, Rejected) else 2 if isinstance(error, OSError) else 3
        return fail(status, f"{['rejected', 'error', 'stopped'][status - 1]}: {error}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
