"""Normal forms with atoms: the algebra's rules, completed together with some lemmas."""

from collections.abc import Collection, Iterator, Sequence

from tasep_algebra.algebra.rewriting.completion import complete
from tasep_algebra.algebra.rewriting.rules import Combination, Multiple, Rewriter, Rule, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.proof.induction.atoms.indices import Index
from tasep_algebra.proof.induction.atoms.unfolding import Unfolding
from tasep_algebra.proof.induction.lemmas import Citation, Lemma

Fact = tuple[Lemma, tuple[Index, ...]]  # a lemma, with a value for each variable
_Place = tuple[Word, str, Word]  # the words before and after a fact, and its name between them

_COMPLETION_STEPS = 150_000


class Ordering:
    """Rewriting rules for words with powers such as Pᵐ, made of the algebra's rules and some
    lemmas.

    The rules need not be confluent, since they only prove and never refute. `degree` bounds the
    length of the words of new rules.
    """

    def __init__(
        self, unfolding: Unfolding, atoms: Collection[Word], facts: Sequence[Fact], degree: int
    ) -> None:
        self.unfolding, alphabet = unfolding, unfolding.alphabet
        self._facts = {f"fact {n}": fact for n, fact in enumerate(facts)}
        across_slots = alphabet.commutations([*alphabet.generators, *atoms])
        free = {rule.word: rule.relation() for rule in (*alphabet.rules, *across_slots)}
        relations = {f"given {n}": terms for n, terms in enumerate(free.values())}
        for name, (lemma, values) in self._facts.items():
            relations[name] = unfolding.value(lemma.statement.at(values))
        completion = complete(relations, degree, _COMPLETION_STEPS, record=True)
        # A rule divides by its leading coefficient. From the first that may vanish, none is kept.
        is_safe = map(unfolding.scalars.never_vanishes, completion.divisors)
        safe = next((n for n, known in enumerate(is_safe) if not known), len(completion.divisors))
        self.divisors = completion.divisors[:safe]
        self._rules = {rule.name: rule for rule in completion.history[:safe]}
        is_whole = safe == len(completion.divisors) and not completion.collapsed
        self._rewriter = Rewriter(completion.rules if is_whole else _shortest(self._rules.values()))
        self._origins: dict[str, dict[_Place, Coefficient]] = {}

    def normal_form(self, terms: Combination) -> Combination:
        """Return a linear combination of words, reduced by the algebra's rules and the lemmas on
        powers. The rules need not be confluent, so a nonzero result refutes nothing.
        """
        return self._rewriter.reduce(terms)

    def citations(self, terms: Combination) -> list[Citation] | None:
        """Return the uses of lemmas that show the terms to add up to zero, or None if that
        fails.
        """
        record: list[Multiple] = []
        if self._rewriter.reduce(terms, record):
            return None
        formula = self.unfolding.formula
        return [
            Citation(formula(((before, value),)), *self._facts[name], formula(((after, 1),)))
            for (before, name, after), value in collect(self._in_facts(record)).items()
        ]

    def _in_facts(self, multiples: Sequence[Multiple]) -> Iterator[tuple[_Place, Coefficient]]:
        """Rewrite a sum of multiples of rules as multiples of the lemmas that the rules came from.

        Multiples of the algebra's own rules are left out.
        """
        for value, left, source, right in multiples:
            if source in self._facts:
                yield (left, source, right), value
            elif source in self._rules:
                if source not in self._origins:
                    self._origins[source] = collect(self._in_facts(self._rules[source].origin))
                for (before, name, after), factor in self._origins[source].items():
                    yield (left + before, name, after + right), value * factor


def _shortest(rules: Collection[Rule]) -> list[Rule]:
    """Return the rules whose left side does not contain the left side of another rule."""
    by_word = {rule.word: rule for rule in rules}
    return [rule for w, rule in by_word.items() if not any(u in w and u != w for u in by_word)]
