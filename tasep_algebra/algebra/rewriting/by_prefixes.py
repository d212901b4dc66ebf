"""Bring many sums of words to normal form at once, rewriting words with one prefix together.

Such words are kept as a prefix times packed sums (see `packed_sums.py`) of what follows it. If the
prefix ends with a rule's word, that is the leftmost step in every one of them. If the prefix is
normal, the sums are split by their next letters. Prefixes are taken largest first, so each is met
only once and is then forgotten, and like terms merge before they are rewritten.
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from typing import Generic

from tasep_algebra.algebra.rewriting.packed_rules import PackedRules
from tasep_algebra.algebra.rewriting.packed_sums import Packing, Product, Sums
from tasep_algebra.algebra.rewriting.rules import Rule, Step, Word
from tasep_algebra.support.limits import spend

_PER_PREFIX, _PER_TERM, _SPLITTING = 12, 5, 16  # steps
_COPIED_PER_STEP = 16  # terms
_FEW_TERMS = 8  # up to so many, it is quicker to place each word than to split letter by letter
_GATHERED_TERMS = 30_000  # terms are separated into rows in such batches, since that copies them


def changes_by_prefixes(rules: PackedRules[Sums], steps: Sequence[Step]) -> list[Sums]:
    """Return, for each use of a rule, the normal form of its result minus its original word.

    Each difference is encoded as a FLINT polynomial, and zeros are left out. Words with a common
    prefix are rewritten together. In each step, the letters before the rule's word must be normal,
    and no letters may follow it.
    """
    packing, pending = rules.packing, _Pending(rules)
    for number, (left, rule, _) in enumerate(steps):
        this_sum = packing.s(number)
        pending.place(left + rule.word, 0, this_sum, packing.scalar(-1))
        for length, row in rules.rows(rule):
            pending.put(left, length, row, this_sum)
    return _rows(packing, pending.normal_terms(), len(steps))


class _Pending(Generic[Sums]):
    """The terms that are still to be rewritten, as a total of products prefix · sums · factor.

    The prefix is a word, to which no rule applies without its last letter. The sums are a FLINT
    polynomial that encodes the words after the prefix, all of one length, with their coefficients.
    """

    def __init__(self, rules: PackedRules[Sums]) -> None:
        self._rules, self._packing, self._numbering = rules, rules.packing, rules.numbering
        # By the length of the whole words, and the prefix.
        self._products: dict[tuple[int, Word], list[Product[Sums]]] = {}
        self._queue: list[tuple[int, Word, Word]] = []
        self._shifts: dict[tuple[Word, int], Sums] = {}  # each puts a word before sums of a length

    def put(self, prefix: Word, length: int, sums: Sums, factor: Sums | None = None) -> None:
        """Add the term prefix · sums · factor to those that wait to be rewritten.

        `sums` and `factor` are FLINT polynomials whose product encodes sums of words of `length`
        letters; a factor of None is 1. The product is left until it is needed, so that many
        prefixes can share one `sums`.
        """
        key = (len(prefix) + length, prefix)
        if key in self._products:
            self._products[key].append((sums, factor))
        else:
            self._products[key] = [(sums, factor)]
            heappush(self._queue, (-key[0], self._numbering.opposite(prefix), prefix))

    def place(self, word: Word, length: int, sums: Sums, scalar: Sums) -> None:
        """Queue the term word · sums · scalar for rewriting, where a rule may apply anywhere in
        `word`.

        `sums` encodes sums of words of `length` letters. The letters of `word` after the leftmost
        match of a rule are moved into it.
        """
        if (match := self._rules.search(word)) and (rest := word[match.end() :]):
            if (rest, length) not in self._shifts:
                number = self._numbering.number(rest) * self._numbering.count(length)
                self._shifts[rest, length] = self._packing.w(number)
            factor = scalar * self._shifts[rest, length]
            self.put(word[: match.end()], len(rest) + length, sums, factor)
        else:
            self.put(word, length, sums, scalar)

    def normal_terms(self) -> Iterator[Sums]:
        """Rewrite all the waiting terms, and yield one FLINT polynomial for each normal word that
        results.

        The polynomial encodes the word, by `Numbering.rank`, and its coefficient in each of the
        sums that are being reduced together.
        """
        packing, rules = self._packing, self._rules
        while self._queue:
            spend(_PER_PREFIX)
            negated, _, prefix = heappop(self._queue)
            sums = packing.total(self._products.pop((-negated, prefix)))
            length = -negated - len(prefix)
            if not len(sums):
                continue
            if match := rules.search(prefix):
                self._rewrite(prefix[: match.start()], rules.by_word[match[0]], length, sums)
            elif length:
                self._split(prefix, length, sums)
            else:
                yield sums * packing.w(self._numbering.rank(prefix))

    def _rewrite(self, left: Word, rule: Rule, length: int, sums: Sums) -> None:
        """Apply a rule to the term left · rule.word · sums, and queue the terms that result.

        `sums` is a FLINT polynomial that encodes sums of words of `length` letters.
        """
        spend(_PER_TERM * len(rule.replacement))
        for word, scalar in self._rules.terms(rule):
            self.place(left + word, length, sums, scalar)

    def _split(self, prefix: Word, length: int, sums: Sums) -> None:
        """Split the term prefix · sums into terms with longer prefixes, and queue them for
        rewriting.

        `sums` encodes sums of words of `length` letters. Their first letter moves to the prefix or,
        if there are few terms, as many letters as the next rule needs.
        """
        numbering, is_few = self._numbering, len(sums) <= _FEW_TERMS
        while len(sums):
            spend(_SPLITTING + len(sums) // _COPIED_PER_STEP)
            number = int(sums.monomial(0)[0])
            if is_few:
                word = prefix + numbering.word(number, length)
                match = self._rules.search(word)
                longer = word[: match.end()] if match else word
            else:
                longer = prefix + numbering.word(number // numbering.count(length - 1), 1)
            rest = len(prefix) + length - len(longer)
            part, sums = divmod(sums, self._packing.w(number - number % numbering.count(rest)))
            self.put(longer, rest, part)


def _rows(packing: Packing[Sums], parts: Iterable[Sums], count: int) -> list[Sums]:
    """Add up polynomials that each encode terms of `count` numbered sums of words, and return one
    polynomial for each sum.

    Sums that are zero are left out.
    """
    pieces: dict[int, list[Product[Sums]]] = {}

    def divide(sums: Sums, first: int, count: int) -> None:
        """Separate the `count` sums of words in one polynomial by repeated halving, and file them
        under the numbers from `first` up.
        """
        if len(sums) and count == 1:
            pieces.setdefault(first, []).append((sums, None))
        elif len(sums):
            half = count // 2
            spend(_SPLITTING + len(sums) // _COPIED_PER_STEP)
            later, earlier = divmod(sums, packing.s(half))
            divide(earlier, first, half)
            divide(later, first + half, count - half)

    gathered, terms = [], 0
    for part in parts:
        gathered.append((part, None))
        terms += len(part)
        if terms > _GATHERED_TERMS:
            divide(packing.total(gathered), 0, count)
            gathered, terms = [], 0
    if gathered:
        divide(packing.total(gathered), 0, count)
    return [packing.total(pieces.pop(number)) for number in sorted(pieces)]
