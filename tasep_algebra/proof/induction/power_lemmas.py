"""Choose the lemmas on powers that an induction step may use, and prove each when first needed."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations

from tasep_algebra.algebra.representations.boundaries import vector_in
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.proof.induction import passing
from tasep_algebra.proof.induction.atoms.unfolding import Base, PowerLetter, Unfolding
from tasep_algebra.proof.induction.lemmas import Lemma, Statement
from tasep_algebra.proof.induction.ordering import Fact, Ordering


def _key(base: Base) -> Hashable:
    """Return what identifies the base of a power: its terms, and the tensor factors that it
    fills.
    """
    return frozenset(base.terms), base.placed.slots


class Orderings:
    """A cache of lemmas on how letters commute with powers, and of the rewriting rules they give.

    The lemmas are stated in the two `variables`, and `prove` tries to prove them.
    """

    def __init__(
        self,
        unfolding: Unfolding,
        variables: tuple[str, str],
        prove: Callable[[Statement], Lemma | None],
    ) -> None:
        self.unfolding, self.variables, self._prove = unfolding, variables, prove
        self._lemmas: dict[Hashable, list[Lemma]] = {}
        self._orderings: dict[Hashable, Ordering] = {}

    def of(self, values: Sequence[Combination], passes: bool) -> Ordering:
        """Return rewriting rules for these terms, by which each power commutes with its base.

        With `passes`, the rules also move other letters and other powers past each power.
        """
        letters = self.unfolding.letters_in(values)
        atoms = sorted(filter(self.unfolding.alphabet.is_atom, letters))
        powers = {g: self.unfolding.powers[g] for g in atoms if self._is_a_plain_power(g)}
        facts = list(self._with_bases(powers.values()))
        words = {word for terms in values for word, _ in terms}
        if passes:
            facts += [*self._with_letters(powers.values(), letters), *self._in_pairs(powers, words)]
        degree = 1 + max(map(len, words), default=0)
        key = tuple(atoms), tuple(facts), degree
        if key not in self._orderings:
            self._orderings[key] = Ordering(self.unfolding, atoms, facts, degree)
        return self._orderings[key]

    def _is_a_plain_power(self, atom: Word) -> bool:
        """Return whether a letter stands for a power whose base holds no induction variable."""
        unfolding = self.unfolding
        if atom not in unfolding.powers:
            return False
        terms = unfolding.powers[atom].base.terms
        has_atoms = any(map(unfolding.alphabet.is_atom, unfolding.letters_in([terms])))
        return not has_atoms and all(unfolding.scalars.is_constant(x) for _, x in terms)

    def _known(self, key: Hashable, statements: Callable[[], Iterable[Statement]]) -> list[Lemma]:
        """Return the statements that can be proved, as lemmas, and cache them under `key`.

        Each proof may use the lemmas before it.
        """
        if key not in self._lemmas:
            proved = self._lemmas[key] = []
            for statement in statements():
                proved += filter(None, [self._prove(statement)])
        return list(self._lemmas[key])

    def _with_bases(self, powers: Iterable[PowerLetter]) -> Iterator[Fact]:
        """Yield, for each power Pᵐ, the lemma Pᵐ P = P Pᵐ with its exponent."""
        for base, exponent in powers:
            statements = partial(passing.commutes, self.unfolding, base, self.variables[0])
            yield from ((lemma, (exponent,)) for lemma in self._known(_key(base), statements))

    def _with_letters(self, powers: Iterable[PowerLetter], letters: set[Word]) -> Iterator[Fact]:
        """Yield the lemmas on how each generator that may appear commutes past each power."""
        alphabet = self.unfolding.alphabet
        generators = [g for g in alphabet.generators if self._may_appear(g, letters)]
        for base, exponent in powers:
            in_slots = [g for g in generators if alphabet.meanings[g].slots[0] in base.placed.slots]
            for g in ("", *in_slots):
                if ((g, 1),) != base.terms:
                    arguments = self.unfolding, ((g, 1),), base, self.variables[0]
                    lemmas = self._known((_key(base), g), partial(passing.passes, *arguments))
                    yield from ((lemma, (exponent,)) for lemma in lemmas)

    def _may_appear(self, generator: Word, letters: set[Word]) -> bool:
        """Return whether a generator may turn up while words in these letters are rewritten.

        It may be among them, or a rule may bring it, as e f = f e + h brings h. With boundary
        vectors in the algebra, any generator may appear.
        """
        alphabet = self.unfolding.alphabet
        usable = (rule for rule in alphabet.rules if set(rule.word) <= letters)
        is_brought = any(generator in word for rule in usable for word, _ in rule.replacement)
        has_vectors = any(map(vector_in, alphabet.algebra.generators))
        return generator in letters or is_brought or has_vectors

    def _in_pairs(self, powers: dict[Word, PowerLetter], words: Collection[Word]) -> Iterator[Fact]:
        """Yield the lemmas Qᵐ Pʲ = c^(m j) Pʲ Qᵐ, with a scalar c, for each two matrix powers that
        occur in one word and act on a common tensor factor.
        """
        for earlier, later in combinations(powers, 2):
            do_meet = any(earlier in word and later in word for word in words)
            if do_meet and self.unfolding.alphabet.share_a_slot(earlier, later):
                (P, j), (Q, m) = powers[earlier], powers[later]
                statements = partial(passing.exchange, self.unfolding, Q, P, self.variables)
                lemmas = self._known((_key(Q), _key(P)), statements)
                yield from ((lemma, (m, j)) for lemma in lemmas)
