"""Solve for the values of ⟨W|…|V⟩ or of a trace that the relations allow, up to some length.

Either is a linear form on the vectors of a module (see `modules.py`). All the equations up to that
length are imposed, not only those that fix a value. So a form found here exists. The words whose
values stay free are its *units*, such as ⟨W|V⟩ or Tr(A²).
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from tasep_algebra.algebra.linear.elimination import divided
from tasep_algebra.algebra.representations.modules import Module, ModuleVector, mapped
from tasep_algebra.algebra.rewriting.rules import Combination, Word, order, term_steps
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.support.limits import spend

LetterCounts = Mapping[Word, int]  # by letter


class LinearForms:
    """The general linear form f on sums of words that has f(x) = 0 for each x in `equations`.

    Each equation is solved for its largest word. The words that remain free are called units.
    """

    def __init__(self, equations: Iterable[ModuleVector]) -> None:
        # word: its value in terms of smaller words. Exact values can be huge, so they wait until
        # they are asked for, or until two equations lead with the same word.
        self._solved: dict[Word, ModuleVector] = {}
        self._exact: dict[Word, ModuleVector] = {}
        self.divisors: dict[Word, Coefficient] = {}
        # word: the words of its equation as it was given, whose values went into solving it
        self._sources: dict[Word, Collection[Word]] = {}
        leading = [(order(max(terms, key=order)), terms) for terms in equations if terms]
        for (_, word), given in sorted(leading, key=lambda pair: pair[0]):
            if not (terms := self.value(given) if word in self._solved else given):
                continue
            word = max(terms, key=order)
            if terms is not given:
                self._sources[word] = tuple(given)
            lead = self.divisors[word] = terms[word]
            self._solved[word] = divided({w: v for w, v in terms.items() if w != word}, -lead)

    def divisors_behind(self, words: Iterable[Word]) -> list[Coefficient]:
        """Return the coefficients that were divided by to find the values of these words.

        That includes the divisors of any longer words whose equations fixed them.
        """
        waiting, found = list(words)[::-1], {}
        while waiting:
            if (word := waiting.pop()) in self._solved and word not in found:
                found[word] = self.divisors[word]
                waiting += [*self._solved[word], *self._sources.get(word, ())]
        return list(found.values())

    def value(self, vector: ModuleVector) -> ModuleVector:
        """Return the value of the form on a vector, as a combination of the words that stay
        free.
        """
        self.tabulate(vector, self._exact)
        return mapped(vector, self._exact)

    def tabulate(
        self, words: Iterable[Word], table: dict[Word, ModuleVector], one: Coefficient = 1
    ) -> None:
        """Enter the value of each word in `table`, as a combination of the words that stay free.

        The coefficients are rounded if `one` is an interval.
        """
        solved, waiting = self._solved, list(words)

        def is_current(word: Word) -> bool:
            """Return whether the table has this word, in terms of words that are still free."""
            return word in table and solved.keys().isdisjoint(table[word])

        while waiting:
            word = waiting[-1]
            if is_current(word):
                waiting.pop()
            elif word not in solved:
                table[word] = {word: one}
            elif missing := [smaller for smaller in solved[word] if not is_current(smaller)]:
                waiting += missing
            else:
                table[word] = mapped(solved[word], table)


def brackets(
    module: Module,
    bra: Sequence[Combination],
    wanted: Collection[Word],
    degree: int,
    most: LetterCounts,
) -> LinearForms:
    """Return the general form ⟨W|…|V⟩ on the `wanted` words, where ⟨W|x = 0 for each x in `bra`."""
    relations = [module.translated(terms) for terms in bra]
    return LinearForms(
        module.times(terms, word)
        for terms, word in _partners(module, relations, wanted, degree, most)
    )


def traces(
    module: Module, wanted: Collection[Word], degree: int, most: LetterCounts
) -> LinearForms:
    """Return the general form with Tr(ab) = Tr(ba) on the `wanted` words.

    It is enough to impose this when a is a letter.
    """
    known: dict[Word, ModuleVector] = {}

    def times_letter(word: Word, letter: Word) -> ModuleVector:
        """Return word · letter in normal form, built on the longest ending for which it is
        known.
        """
        cut = next((n for n in range(len(word)) if word[n:] + letter in known), len(word))
        product = known[word[cut:] + letter] if word[cut:] else module.times(((letter, 1),), "")
        for n in reversed(range(cut)):
            images = {w: module.times(((word[n], 1),), w) for w in product}
            product = known[word[n:] + letter] = mapped(product, images)
        return product

    def commutator(letter: Word, word: Word) -> ModuleVector:
        """Return letter · word − word · letter in normal form."""
        before, after = module.times(((letter, 1),), word), times_letter(word, letter)
        return collect([*before.items(), *((w, -value) for w, value in after.items())])

    letters = [((letter, 1),) for letter in module.letters]
    return LinearForms(
        commutator(g[0][0], w) for g, w in _partners(module, letters, wanted, degree, most)
    )


def _partners(
    module: Module,
    factors: Sequence[Combination],
    wanted: Collection[Word],
    degree: int,
    most: LetterCounts,
) -> Iterator[tuple[Combination, Word]]:
    """The products factor · normal word, of at most `degree` letters, that bear on `wanted`.

    If no rule or factor changes the number of some letter, then equations with other numbers of
    it concern other words, on which a form may as well be zero. And a letter that no rule makes
    more of never occurs more often than `most` says.
    """
    sums = [*factors, *(rule.relation() for rule in module.completion.rules)]
    kept = [g for g in module.letters if all(len({w.count(g) for w, _ in s}) < 2 for s in sums)]
    rules = module.completion.rules
    caps = {
        g: n
        for g, n in most.items()
        if all(w.count(g) <= r.word.count(g) for r in rules for w, _ in r.replacement)
    }
    grades = {tuple(word.count(g) for g in kept) for word in wanted}
    fewest, highest = (
        [pick(column) for column in zip(*grades, strict=True)] for pick in (min, max)
    )
    sized = [
        (terms, max(len(w) for w, _ in terms), [terms[0][0].count(g) for g in kept])
        for terms in factors
        if terms
    ]
    words = list(module.vector((("", 1),))) if grades else []
    for length in range(degree + 1):
        longer = []
        for word in words:
            spend(term_steps(word) * (1 + len(factors)))
            counts = [word.count(g) for g in kept]
            lacking = sum(max(0, need - has) for need, has in zip(fewest, counts, strict=True))
            if length + lacking > degree or any(map(int.__gt__, counts, highest)):
                continue
            for terms, size, more in sized:
                if length + size <= degree and tuple(map(int.__add__, counts, more)) in grades:
                    yield terms, word
            allowed = (g for g in module.letters if word.count(g) < caps.get(g, degree))
            longer += [g + word for g in allowed if module.match(g + word) is None]
        words = longer
