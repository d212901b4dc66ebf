"""Solve for the values of ⟨W|…|V⟩ or of a trace that the relations allow, up to some length.

Either is a linear form on the vectors of a module (see `modules.py`). All the equations up to that
length are imposed, not only those that fix a value. So a form found here exists. The words whose
values stay free are its *units*, such as ⟨W|V⟩ or Tr(A²).
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from operator import add

from tasep_algebra.algebra.linear.elimination import divided
from tasep_algebra.algebra.representations.modules import Module, ModuleVector, mapped
from tasep_algebra.algebra.rewriting.rules import Combination, Word, order, term_steps
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.support.limits import spend

LetterCounts = Mapping[Word, int]  # by letter
_Content = tuple[int, ...]  # how often each conserved letter occurs in a word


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
        for terms, word in _relevant_products(module, relations, wanted, degree, most)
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
        commutator(g[0][0], w) for g, w in _relevant_products(module, letters, wanted, degree, most)
    )


def _relevant_products(
    module: Module,
    factors: Sequence[Combination],
    wanted: Collection[Word],
    degree: int,
    most: LetterCounts,
) -> Iterator[tuple[Combination, Word]]:
    """Yield each pair (factor, normal word) whose product can affect the value of a wanted word.

    A product has at most `degree` letters, and as many of each conserved letter as some wanted
    word. Equations with other numbers of a conserved letter concern other words, on which a form
    may as well be zero.
    """
    if not wanted:
        return
    goal = _WantedContents(_conserved_letters(module, factors), wanted)
    caps = _lasting_caps(module, most)
    measured = [
        (factor, max(len(word) for word, _ in factor), goal.content(factor[0][0]))
        for factor in factors
        if factor
    ]
    words = list(module.vector((("", 1),)))
    for length in range(degree + 1):
        room = degree - length
        longer = []
        for word in words:
            spend(term_steps(word) * (1 + len(factors)))
            content = goal.content(word)
            if not goal.is_within_reach(content, room):
                continue
            for factor, factor_length, factor_content in measured:
                if factor_length <= room and goal.is_met_by(factor_content, content):
                    yield factor, word
            longer += _one_letter_longer(module, word, caps, degree)
        words = longer


def _conserved_letters(module: Module, factors: Sequence[Combination]) -> list[Word]:
    """Return the letters that occur equally often in all the terms of each rule and each factor."""
    sums = [*factors, *(rule.relation() for rule in module.completion.rules)]
    return [
        letter
        for letter in module.letters
        if all(len({word.count(letter) for word, _ in terms}) <= 1 for terms in sums)
    ]


def _lasting_caps(module: Module, most: LetterCounts) -> LetterCounts:
    """Return the bounds in `most` that survive rewriting, as no rule makes more of their letter."""

    def can_grow(letter: Word) -> bool:
        return any(
            word.count(letter) > rule.word.count(letter)
            for rule in module.completion.rules
            for word, _ in rule.replacement
        )

    return {letter: cap for letter, cap in most.items() if not can_grow(letter)}


def _one_letter_longer(module: Module, word: Word, caps: LetterCounts, degree: int) -> list[Word]:
    """Return the normal words letter · word in which that letter stays within its cap.

    A letter without a cap may occur `degree` times.
    """
    return [
        letter + word
        for letter in module.letters
        if word.count(letter) < caps.get(letter, degree) and module.match(letter + word) is None
    ]


class _WantedContents:
    """The contents of the wanted words: how many of each conserved letter each word has."""

    def __init__(self, conserved: Sequence[Word], wanted: Collection[Word]) -> None:
        self._conserved = conserved
        self._contents = {self.content(word) for word in wanted}
        by_letter = zip(*self._contents, strict=True)
        self._ranges = [(min(counts), max(counts)) for counts in by_letter]

    def content(self, word: Word) -> _Content:
        """Return how often each conserved letter occurs in a word."""
        return tuple(map(word.count, self._conserved))

    def is_within_reach(self, content: _Content, room: int) -> bool:
        """Return whether `room` more letters can bring every count into the wanted range."""
        lacking = 0
        for count, (fewest, most) in zip(content, self._ranges, strict=True):
            if count > most:
                return False
            lacking += max(0, fewest - count)
        return lacking <= room

    def is_met_by(self, left: _Content, right: _Content) -> bool:
        """Return whether a product of words with these two contents has that of a wanted word."""
        return tuple(map(add, left, right)) in self._contents
