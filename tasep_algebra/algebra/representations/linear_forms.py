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

    Each equation is solved for its largest word. Every value of f is then a combination of its
    values on the words that no equation fixes.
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
        """Return the value f(vector) of the linear form, as the coefficient of f(w) for each word w
        whose value no equation fixes.
        """
        self.tabulate(vector, self._exact)
        return mapped(vector, self._exact)

    def tabulate(
        self, words: Iterable[Word], table: dict[Word, ModuleVector], one: Coefficient = 1
    ) -> None:
        """Enter in `table` the linear form's value on each word, as a combination of its values on
        the words that no equation fixes.

        The coefficients are rounded if `one` is an interval.
        """
        solved, waiting = self._solved, list(words)

        def is_current(word: Word) -> bool:
            """Return whether the table has this word's value, in terms of words that no equation
            fixes.
            """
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
    """Solve for the matrix elements ⟨W|w|V⟩ of the `wanted` words w, given ⟨W|x = 0 for each x in
    `bra`.

    `module` is the space of vectors w|V⟩. The equations are imposed on products of up to `degree`
    letters, and those with more than most[g] copies of a letter g may be left out.
    """
    relations = [module.translated(terms) for terms in bra]
    return LinearForms(
        module.times(terms, word)
        for terms, word in _relevant_products(module, relations, wanted, degree, most)
    )


def traces(
    module: Module, wanted: Collection[Word], degree: int, most: LetterCounts
) -> LinearForms:
    """Solve for the traces of the `wanted` words, given the relations of `module` and Tr(ab) =
    Tr(ba).

    It is enough to impose this when a is a letter. It is imposed on products of up to `degree`
    letters, and those with more than most[g] copies of a letter g may be left out.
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
    """Yield each pair (factor, normal word) whose product can affect the trace or ⟨W|…|V⟩ of a
    wanted word.

    A product has at most `degree` letters, and `most` bounds the copies of each letter in the word.
    Of each letter whose number no rule or factor changes, it has as many as some wanted word. Other
    products concern other words, whose values may as well be zero.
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
    """Return the bounds in `most`, on the copies of each letter in a word, that survive rewriting.

    A bound is dropped if some rule makes more of its letter.
    """

    def can_grow(letter: Word) -> bool:
        return any(
            word.count(letter) > rule.word.count(letter)
            for rule in module.completion.rules
            for word, _ in rule.replacement
        )

    return {letter: cap for letter, cap in most.items() if not can_grow(letter)}


def _one_letter_longer(module: Module, word: Word, caps: LetterCounts, degree: int) -> list[Word]:
    """Return the normal words letter · word that have at most caps[letter] copies of the new
    letter.

    A letter that is not in `caps` may occur `degree` times.
    """
    return [
        letter + word
        for letter in module.letters
        if word.count(letter) < caps.get(letter, degree) and module.match(letter + word) is None
    ]


class _WantedContents:
    """The letter counts of the words whose traces or matrix elements are wanted.

    Only the `conserved` letters are counted, whose numbers rewriting does not change.
    """

    def __init__(self, conserved: Sequence[Word], wanted: Collection[Word]) -> None:
        self._conserved = conserved
        self._contents = {self.content(word) for word in wanted}
        by_letter = zip(*self._contents, strict=True)
        self._ranges = [(min(counts), max(counts)) for counts in by_letter]

    def content(self, word: Word) -> _Content:
        """Return how often a word has each conserved letter, one whose number rewriting never
        changes.
        """
        return tuple(map(word.count, self._conserved))

    def is_within_reach(self, content: _Content, room: int) -> bool:
        """Return whether `room` more letters can bring each letter count in `content` into the
        range that it has among the words whose values are wanted.
        """
        lacking = 0
        for count, (fewest, most) in zip(content, self._ranges, strict=True):
            if count > most:
                return False
            lacking += max(0, fewest - count)
        return lacking <= room

    def is_met_by(self, left: _Content, right: _Content) -> bool:
        """Return whether two words' letter counts add up to those of a word whose value is
        wanted.
        """
        return tuple(map(add, left, right)) in self._contents
