"""Random claims for every n, from the grammar of certificates.

Two unrelated sides are rejected at once, which tests little. So the right side is the left one with
a few parts rewritten, by laws that are true, false, or true only at some values.
"""

from tests.checker.documents import (
    COMMUTING,
    hypothesis,
    induction,
    minus,
    plus,
    power,
    proof,
    times,
)

DIVISORS = [[], [], ["q"], ["q", "q"], [minus("1", "q"), "q"]]


class Claims:
    def __init__(self, random):
        self.random = random

    def one_of(self, *makers):
        """Calls one of the functions, so that the others use no depth."""
        return self.random.choice(makers)()

    def number(self, least=-2, most=3):
        number = self.random.randint(least, most)
        return str(number) if number >= 0 else ["-", str(-number)]

    def limit(self, variables):
        """An index that is small enough to be the limit of a sum."""
        name = self.random.choice(variables)
        return self.random.choice([name, name, self.number(), plus(name, self.number())])

    def exponent(self, variables):
        name = self.random.choice(variables)
        return self.one_of(
            lambda: self.limit(variables),
            lambda: self.limit(variables),
            lambda: ["^", name, 2],
            lambda: ["^", name, self.random.choice([4, 5, 5, 9])],
            lambda: times(name, self.limit(variables)),
            lambda: ["/", times(name, plus(name, self.number())), "2"],
        )

    def series(self, slots, variables, depth):
        index = self.random.choice("jk")
        term = self.expression(slots, [*variables, index], depth - 1)
        first = self.random.choice(["0", "1", "1", self.limit(variables)])
        last = self.random.choice([minus(first, "1"), *[self.limit(variables)] * 3])
        return [self.random.choice(["sum", "product"]), term, index, first, last]

    def leaf(self, slots, variables):
        if slots:
            factors = self.random.choices(["P", "Q", "1"] if slots > 1 else ["P", "Q"], k=slots)
            return ["@", *factors] if slots > 1 else factors[0]
        q, n = self.random.choice(["q", "q", "1", "1", "2", ["-", "1"], "0"]), self.limit(variables)
        special = [
            ["q-number", n, q],
            ["factorial", n, q],
            ["binomial", n, self.limit(variables), q],
            ["pochhammer", self.random.choice(["q", "2"]), q, n],
        ]
        return self.random.choice(["q", "q", "2", self.number(), n, n, *special])

    def expression(self, slots, variables, depth):
        """An expression with so many slots, in which these variables may be free."""
        if depth <= 0:
            return self.leaf(slots, variables)

        def part(count=slots):
            return self.expression(count, variables, depth - self.random.randint(1, 2))

        def tensor():
            split = self.random.randint(1, slots - 1)
            return ["@", part(split), part(slots - split)]

        return self.one_of(
            lambda: plus(part(), part(self.random.choice([0, slots]))),
            lambda: times(part(self.random.choice([0, slots])), part()),
            lambda: power(part(), self.exponent(variables)),
            lambda: power(power(part(), self.exponent(variables)), self.exponent(variables)),
            lambda: ["^", part(), self.random.randint(0, 2)],
            lambda: ["over", part(), part(0)],
            lambda: ["with", part(), self.random.choice(variables), self.limit(variables)],
            lambda: self.series(slots, variables, depth),
            *[tensor] * 4 * (slots > 1),
        )

    def variants(self, expr):
        """Expressions that a careless checker might take for this one."""
        match expr:
            case ["power", ["power", base, inner], outer]:
                return [power(base, times(inner, outer)), power(power(base, outer), inner), "1"]
            case ["power", ["*", first, second], exponent]:
                return [times(power(first, exponent), power(second, exponent))]
            case ["power", base, exponent]:
                return [times(power(base, minus(exponent, "1")), base), ["^", base, 0], base]
            case ["sum" | "product" as kind, term, index, first, last]:
                shorter = [kind, term, index, first, minus(last, "1")]
                parts = [shorter, ["with", term, index, last]]
                self.random.shuffle(parts)
                sign = "+" if kind == "sum" else "*"
                return [[sign, *parts], shorter, times("0", expr), ["^", expr, 0], "0", "1"]
            case ["over", top, bottom]:
                return [times(top, power(bottom, ["-", "1"])), times(top, bottom), top]
            case ["binomial", n, k, q]:
                return [["binomial", n, minus(n, k), q], "0", "1"]
            case ["factorial", n, q]:
                return [times(["factorial", minus(n, "1"), q], ["q-number", n, q]), "1"]
            case ["@" | "*" | "+" as operator, *parts]:
                return [[operator, *parts[::-1]]]
            case ["with", inner, _, _]:
                return [inner]
        return [expr]

    def changed(self, expr):
        """The expression with one part replaced by a variant. Indices stay as they are."""
        if isinstance(expr, str):
            return expr
        has_terms = expr[0] in ("+", "*", "@", "over")
        has_a_term = expr[0] in ("^", "power", "with", "sum", "product")
        if (has_terms or has_a_term) and self.random.random() < 0.5:
            place = self.random.randrange(1, len(expr)) if has_terms else 1
            return [*expr[:place], self.changed(expr[place]), *expr[place + 1 :]]
        return self.random.choice(self.variants(expr))

    def sides(self, variable):
        slots = self.random.choice([0, 0, 1, 1, 2, 3])
        left = self.expression(slots, [variable], depth=self.random.randint(1, 3))
        # Some shapes are drawn more often: those that mix up symbols, slots or high degrees.
        if self.random.random() < 0.05:
            return times(variable, "q", left), left
        if self.random.random() < 0.1:
            series = self.series(2, [variable], depth=1)
            return ["@", series, "P"], ["@", self.changed(series), "P"]
        if self.random.random() < 0.1:
            inner, outer = (["^", variable, self.random.randint(1, 6)] for _ in range(2))
            left = power(power("2", inner), outer)
        return left, self.changed(left)

    def citation(self, lemmas):
        source = self.random.choice(["hypothesis", *range(lemmas)])
        before = self.random.choice(["1", "1", "1", "P", "q", self.leaf(0, ["m"])])
        return [before, source, [self.limit(["m"])], self.random.choice(["1", "1", "P"])]

    def proof(self, lemmas=0):
        bases = [[]] * self.random.randint(1, 2)
        return self.one_of(
            proof,
            proof,
            lambda: proof(bases),
            lambda: proof(bases[:1], [hypothesis()]),
            lambda: proof(bases[1:], [self.citation(lemmas)]),
        )

    def certificate(self):
        keys = {"nonzero": self.random.choice(DIVISORS), **self.random.choice([{}, COMMUTING])}
        start = self.random.choice([0, 0, 0, 1, 2, -1])
        if self.random.random() < 0.7:
            return induction(*self.sides("n"), self.proof(), start=start, **keys)
        # The claim is a lemma at some value, so that a false lemma becomes a false claim.
        left, right = self.sides("m")
        lemma = [left, right, self.proof()]
        how = proof(step=[["1", 0, [plus("m", str(abs(start)))], "1"]])
        sides = [["with", side, "m", "n"] for side in (left, right)]
        return induction(*sides, how, [lemma], start=start, **keys)
