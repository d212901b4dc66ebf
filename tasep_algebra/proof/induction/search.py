"""Find a proof by induction: the step as a sum of multiples of the hypothesis and of lemmas."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.syntax import Expr, Number, Product
from tasep_algebra.algebra.rewriting.rules import Combination
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.proof.induction.atoms.indices import Index, Unusable
from tasep_algebra.proof.induction.atoms.special_functions import difference
from tasep_algebra.proof.induction.atoms.unfolding import Unfolding, added, instance
from tasep_algebra.proof.induction.dependence import combination_for
from tasep_algebra.proof.induction.lemmas import Citation, Intermediate, Lemma, Statement
from tasep_algebra.proof.induction.ordering import Ordering
from tasep_algebra.proof.induction.power_lemmas import Orderings
from tasep_algebra.proof.induction.telescoping import Multiplier, Multipliers, Telescope
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation


class Attempt(NamedTuple):
    """The settings of one try at an induction step, which bound what the step may use."""

    order: int  # how many earlier cases the step may use
    degree: int  # the most letters in the words that multiply a hypothesis
    passing: bool = True  # whether it may use lemmas on how letters pass powers
    telescoping: tuple[int, int] | None = None  # the degrees of the words and of the polynomials


# The simplest proof comes first, since it is also the one that an author would give.
_FOR_LEMMAS = (Attempt(0, 0, False), Attempt(1, 1, False), Attempt(1, 2, False), Attempt(1, 2))
ATTEMPTS = (
    *_FOR_LEMMAS,
    Attempt(1, 1, telescoping=(1, 0)),
    Attempt(2, 1),
    Attempt(1, 2, telescoping=(1, 1)),
    Attempt(3, 1),
    Attempt(2, 1, telescoping=(1, 1)),
    Attempt(1, 3),
    Attempt(1, 2, telescoping=(2, 1)),
    Attempt(2, 0, telescoping=(0, 3)),
    Attempt(4, 0),
    Attempt(6, 0),
)
_MOST_MULTIPLIERS, _MOST_SKIPPED = 120, 60
_ONE = Number(1)


class _Candidate(NamedTuple):
    """A term before · (left side − right side) · after that may enter the linear combination which
    proves an induction step.

    The two sides are those of the induction hypothesis, or of a lemma. The lemma is proved only if
    the combination turns out to need it.
    """

    multiplier: Multiplier
    statement: Statement
    values: tuple[Index, ...]

    def around(self, middle: Expr) -> Expr:
        """Return the product of `middle` with this candidate's left and right multipliers."""
        return Product((self.multiplier[0], middle, self.multiplier[1]))


class _MayVanish(Exception):
    """Raised when an induction step is found but may divide by zero. Its arguments are the
    divisors.
    """


class Prover:
    """The search for proofs by induction, of claims and of the lemmas that they need.

    `variables` are three or more names that the user's claim does not hold. A claim is restated in
    the first.
    """

    def __init__(self, unfolding: Unfolding, variables: Sequence[str]) -> None:
        self.unfolding, self.variables = unfolding, variables
        self.divisors: list[Coefficient] = []  # all that any step divided by
        self._orderings = Orderings(unfolding, (variables[1], variables[2]), self._lemma)

    def prove(self, claim: Statement, skipped: int) -> Lemma | None:
        """Return a proof of the claim by induction, or None if none is found, trying the simplest
        induction steps first.

        The step may not use the first `skipped` cases, since no general formula holds for them. The
        second attempt that passes a limit on work ends the search with `LimitError`.
        """
        exhausted = 0
        for attempt in ATTEMPTS:
            try:
                with suppress(Unusable), computation(steps=tuning.ATTEMPT_AT_AN_INDUCTION.amount()):
                    if lemma := self._past_zeros(claim, skipped, attempt):
                        return lemma
            except LimitError:
                exhausted += 1
                if exhausted == 2:
                    raise
        return None

    def _past_zeros(self, statement: Statement, skipped: int, attempt: Attempt) -> Lemma | None:
        """Make one attempt at an induction, and retry with more base cases if a divisor may vanish.

        If the step divides by n − 7, the cases up to n = 7 become base cases.
        """
        try:
            return self._attempt(statement, skipped, attempt)
        except _MayVanish as error:
            divisors = list(map(self.unfolding.scalars.formula, error.args))
        except Unusable:  # telescoping looks at one term more than the sum has
            if not attempt.telescoping:
                raise
            with suppress(_MayVanish):
                return self._attempt(statement, skipped + 1, attempt)
            return None
        m = statement.variables[0]
        for more in range(1, _MOST_SKIPPED):
            later = (self.unfolding.scalar(d, {m: parameter(m) + more}) for d in divisors)
            if all(map(self.unfolding.scalars.never_vanishes, later)):
                with suppress(_MayVanish):
                    return self._attempt(statement, skipped + more, attempt)
                break
        return None

    def _attempt(self, statement: Statement, skipped: int, attempt: Attempt) -> Lemma | None:
        """Return a proof by induction of a statement within the bounds of `attempt`, or None if
        none is found. The step does not use the first `skipped` cases.
        """
        m, *others = map(parameter, statement.variables)
        cases = skipped + attempt.order
        goal = statement.at([m + cases, *others])
        held = [parameter(x) + int(x == statement.rest) for x in statement.variables[1:]]
        earlier = [(statement, (m + s, *held)) for s in reversed(range(skipped, cases))]
        around = [goal, *(statement.at(values) for _, values in earlier)]
        if attempt.telescoping:
            partial_sums = list(self._partial_statements(around, attempt))
            if not partial_sums:
                return None
            earlier += partial_sums
        multipliers = self._multipliers(around, attempt.degree).simplest_first()
        candidates = [_Candidate(pair, *source) for pair in multipliers for source in earlier]
        found = self._solve(statement, goal, candidates, attempt.passing)
        if found is None:
            return None
        step, ordering, used = found
        bases = [self._base(statement.at([case, *others])) for case in range(cases)]
        if any(base is None for base in bases):
            return None
        shown = self._shown(statement, [m + cases, *others], used, ordering)
        return Lemma(statement, [base or () for base in bases], step, shown)

    def _base(self, goal: Expr) -> list[Citation] | None:
        """Prove that `goal` is zero in a base case, and return the lemmas used, or None on
        failure.
        """
        terms = self.unfolding.value(goal)
        return self._orderings.of([terms], True).citations(terms) if terms else []

    def _solve(
        self, statement: Statement, goal: Expr, candidates: Sequence[_Candidate], passes: bool
    ) -> tuple[list[Citation], Ordering, list[_Candidate]] | None:
        """Write the goal of an induction step as a linear combination of the candidates, which are
        multiples of the hypothesis and of auxiliary statements.

        Return the step's uses of the hypothesis and of lemmas, the rewriting rules, and the
        candidates that were used with their coefficients; or None if none is found. Raise
        `_MayVanish` if a coefficient's denominator may be zero at some value of the variables.
        """
        unfolding, scalars = self.unfolding, self.unfolding.scalars
        target, columns = unfolding.value(goal), self._values(candidates)
        ordering = self._orderings.of([target, *columns], passes)
        normal = list(map(ordering.normal_form, (target, *columns)))
        found = combination_for(normal[0], normal[1:], self._is_no_power)
        if found is None:
            return None
        divisors = [value.denominator for value in found.values()]
        if not all(map(scalars.never_vanishes, divisors)):
            raise _MayVanish(*divisors)
        used, citations = [], []
        for number, value in sorted(found.items()):
            (before, after), source, values = candidates[number]
            lemma = None if source is statement else self._lemma(source)
            if lemma is None and source is not statement:
                return None
            before = Product((scalars.formula(value), before))
            used.append(_Candidate((before, after), source, values))
            citations.append(Citation(before, lemma, values, after))
        taken = (tuple((w, -value * x) for w, x in columns[n]) for n, value in found.items())
        rest = ordering.citations(added([target, *taken]))
        self.divisors += [*divisors, *ordering.divisors]
        return None if rest is None else (citations + rest, ordering, used)

    def _values(self, candidates: Sequence[_Candidate]) -> list[Combination]:
        """Return each candidate for an induction step as a linear combination of words. A candidate
        is the difference of a statement's two sides, between a left and a right multiplier.
        """
        value = self.unfolding.value
        facts = {id(c.values): c for c in candidates}
        middles = {key: value(c.statement.at(c.values)) for key, c in facts.items()}
        return [
            self.unfolding.product([value(before), middles[id(values)], value(after)])
            for (before, after), _, values in candidates
        ]

    def _is_no_power(self, name: str) -> bool:
        """Return whether a parameter stands for a varying scalar other than a power cᵐ with c ≠ 0.

        Such a scalar is kept out of the multipliers, since dividing by it could prove anything.
        """
        scalars = self.unfolding.scalars
        power = scalars.powers.get(name)
        return name in scalars.meanings and (power is None or power.base == 0)

    def _shown(
        self,
        statement: Statement,
        values: Sequence[Index],
        used: Sequence[_Candidate],
        ordering: Ordering,
    ) -> Intermediate:
        """Return the intermediate expressions that a printed derivation shows for an induction
        step.
        """

        def normal(expr: Expr) -> Combination:
            return ordering.normal_form(self.unfolding.value(expr))

        own = [c for c in used if c.statement is statement]
        others = [c for c in used if c.statement is not statement]

        def with_side(side: Expr) -> Expr:
            """Return the sum of the hypothesis's multiples in the step, taking only this side of
            it.
            """
            return signed_sum(
                (1, c.around(instance(side, statement.bindings(c.values)))) for c in own
            )

        left = instance(statement.left, statement.bindings(values))
        plain = difference(left, with_side(statement.left))
        # A lemma on partial sums belongs to whichever side has the sums.
        sums = signed_sum((1, c.around(c.statement.at(c.values))) for c in others)
        choices = map(normal, (plain, difference(plain, sums)))
        rest = min(choices, key=lambda terms: len(self.unfolding.series_in(terms)))
        replaced = added([rest, normal(with_side(statement.right))])
        return Intermediate(self.unfolding.formula(rest), self.unfolding.formula(replaced))

    def _multipliers(self, exprs: Sequence[Expr], degree: int) -> Multipliers:
        """Return the pairs of factors that may multiply a hypothesis from the left and the
        right.
        """
        alphabet, powers = self.unfolding.alphabet, self.unfolding.powers
        letters = self.unfolding.letters_in(map(self.unfolding.value, exprs))
        bases = {powers[g].base.terms: powers[g].base for g in sorted(letters) if g in powers}
        wholes = [alphabet.widened(base.placed) for base in bases.values()] if degree else []
        generators = [g for g in letters if not alphabet.is_atom(g)]
        words = alphabet.normal_words(generators, degree, _MOST_MULTIPLIERS)
        pairs = [(u, w) for u, w in product(words, words) if len(u + w) <= degree]
        for word in sorted({w for base in bases for w, _ in base if 0 < degree < len(w)}):
            pairs += [("", word), (word, "")]
        pairs.sort(key=lambda pair: len(pair[0] + pair[1]))
        one_sided = [*((_ONE, x) for x in wholes), *((x, _ONE) for x in wholes)]
        pairs = pairs[:_MOST_MULTIPLIERS]
        return Multipliers(
            words=[(alphabet.formula(u), alphabet.formula(w)) for u, w in pairs],
            bases=[*one_sided, *product(wholes, wholes)],
        )

    def _partial_statements(
        self, exprs: Sequence[Expr], attempt: Attempt
    ) -> Iterator[tuple[Statement, tuple[Index, ...]]]:
        """Yield the statements that telescoping gives for each sum and product in the earliest
        hypothesis, with the values at which the step uses them.
        """
        assert attempt.telescoping
        n = parameter(self.variables[0])
        for atom in self.unfolding.series_in(self.unfolding.value(exprs[-1])):
            telescope = Telescope(self.unfolding, atom, self.variables)
            if atom.series.kind == "product":
                statements = list(filter(self._lemma, telescope.of_a_product()))
            else:
                words, polynomials = attempt.telescoping
                multipliers = self._multipliers([*exprs, telescope.term(0, 0)], words)
                arguments = attempt.order, multipliers, polynomials, self._normal_forms
                statements = list(telescope.of_a_sum(*arguments))
            yield from ((s, (n, 0)[: len(s.variables)]) for s in statements)

    def _normal_forms(self, exprs: Sequence[Expr]) -> list[Combination]:
        """Return the normal form of each expression, using the lemmas on how letters pass
        powers.
        """
        values = list(map(self.unfolding.value, exprs))
        return list(map(self._orderings.of(values, True).normal_form, values))

    def _lemma(self, statement: Statement) -> Lemma | None:
        """Try to prove an auxiliary statement by a simple induction, and return None on failure."""
        attempts = (Attempt(1, 0),) if statement.role == "partial" else _FOR_LEMMAS
        for attempt in attempts:
            with suppress(Unusable, _MayVanish):
                if lemma := self._attempt(statement, 0, attempt):
                    return lemma
        return None
