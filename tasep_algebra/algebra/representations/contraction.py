"""What turns a product of matrices into a number: a trace on a ring, or ⟨W|…|V⟩ on an open chain.

`contraction_of` gives the one that fits an algebra, and an ansatz has it as `contraction`. Finite
matrices add theirs in `finite_matrices.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, singledispatch
from typing import NamedTuple

from tasep_algebra.algebra.representations.boundaries import Boundaries, vector_names
from tasep_algebra.algebra.representations.fock import require_fock, trace
from tasep_algebra.algebra.representations.linear_forms import LinearForms, brackets, traces
from tasep_algebra.algebra.representations.modules import (
    UNCHANGED,
    Generators,
    Module,
    finite_module,
    module_up_to,
    substituted,
)
from tasep_algebra.algebra.representations.sparse_bases import changes_of_generators
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, exact, parameters_in, total
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.arithmetic import contract, contract_by_slot
from tasep_algebra.algebra.tensors.diagram import bottom_up
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation

# Longer words can force the value of a short one to vanish. These lengths are searched for that,
# as far as a small share of the work allows.
_LOOK_AHEAD = (12, 64)


class ContractedValues(NamedTuple):
    """The traces or matrix elements ⟨W|…|V⟩ of some elements, with what these values assume.

    The `divisors` must be nonzero, and `notes` states any other assumptions. A value that the
    relations do not fix, such as Tr(A), appears as a symbol.
    """

    values: list[Coefficient]  # with each unit as a parameter, and ⟨W|V⟩ as 1
    divisors: list[Coefficient]
    notes: list[str]  # what else they assume


class _WordValues(NamedTuple):
    """The trace or matrix element ⟨W|…|V⟩ of each word in one tensor factor.

    The `divisors` must be nonzero, and `notes` states any other assumptions.
    """

    values: dict[Word, Coefficient]
    divisors: list[Coefficient]
    notes: list[str]


class Projection(NamedTuple):
    """The term at which to read off the scalar g(w), for an element A of rank one that has A w A =
    g(w) A for every word w.

    A w A has the coefficient g(w) · `value` at the normal word `word`, and the trace of A w₁ A w₂ ⋯
    is g(w₁) g(w₂) ⋯.
    """

    word: Word
    value: Coefficient


class Contraction(ABC):
    """The map from a product of matrices to a number: the trace, or the matrix element ⟨W|…|V⟩.

    `values` gives it for single elements. A transfer-matrix contraction instead applies the
    matrices to the space of vectors that `module` gives, and ends with the linear forms of `forms`.
    """

    is_symbolic: bool  # whether its equations hold parameters
    leaves_a_factor_free: bool  # in the weights that a sweep finds
    source: tuple[str, str]  # what decides its values, with a verb, for a sentence about them

    @abstractmethod
    def values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return the trace or ⟨W|…|V⟩ of each element, with what these values assume.

        This is the meaning of a trace or matrix element that a user writes in an expression.
        """

    def allowed_values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return a trace or ⟨W|…|V⟩ for each element that is zero only if it has to be.

        Unlike `values`, this also answers where the trace of infinite matrices diverges. A note in
        the result means that longer words, which were not examined, could force more values to be
        zero.
        """
        return self.values(elements)

    def in_slot(self, slot: int) -> "Contraction":
        """Return the trace or ⟨W|…|V⟩ that applies in tensor factor number `slot`.

        It is this same one, unless the boundary vectors differ from factor to factor.
        """
        return self

    @abstractmethod
    def module(self, degree: int) -> Module:
        """Return a space of vectors on which words of up to `degree` letters obey the relations."""

    @abstractmethod
    def sparse_modules(self, total: Element) -> list[Module]:
        """Return spaces of vectors for words of any length, in which multiplying by the element
        `total` may give few terms.

        They differ in their choice of generators. The list may be empty.
        """

    def projection(self, A: Element, module: Module) -> Projection | None:
        """Return where to read off the scalar g(w) in A w A = g(w) A, for any word w, if the
        element A is known to have rank one.

        None means that this was not shown.
        """
        return None

    @abstractmethod
    def forms(
        self,
        module: Module,
        wanted: Collection[Word],
        degree: int,
        most: Mapping[Word, int] | None = None,
    ) -> LinearForms:
        """Return the linear forms that give the trace or ⟨W|…|V⟩ of the `wanted` words, which are
        basis vectors of the space `module`.

        They hold in products of up to `degree` letters, with at most most[g] copies of the letter
        g.
        """


class FormalContraction(Contraction):
    """A trace or ⟨W|…|V⟩ that is known only through the relations.

    Its values are combinations of the quantities that the relations do not fix, such as ⟨W|V⟩ or
    Tr(A²). `ends` holds the boundary vectors, or None for a trace. `degree` is the length of the
    longest words that a proof applies to ⟨W| or |V⟩.
    """

    leaves_a_factor_free = True
    source = "the rules", "allow"
    _degree = 0

    def __init__(self, algebra: Algebra, ends: Boundaries | None, degree: int = 0) -> None:
        self.algebra, self.ends, self._degree = algebra, ends, degree
        self._ket = ends.pairs[0][1] if ends else ""
        self._bra = ends.annihilators("left", degree) if ends else []
        at_ket = ends.annihilators("right", degree) if ends else []
        self.relations = [
            *(rule.relation() for rule in algebra.rules),
            *(tuple((word + self._ket, value) for word, value in terms) for terms in at_ket),
        ]
        sums = (*self.relations, *self._bra)
        self.is_symbolic = bool(parameters_in(value for terms in sums for _, value in terms))

    @cached_property
    def _nonzero(self) -> list[Coefficient]:
        """The expressions in the parameters that must be nonzero for the rules and boundary
        equations in use to follow from the relations as given.
        """
        needed: list[Coefficient] = list(self.algebra.nonzero)
        if self.ends:
            for side in ("left", "right"):
                needed += self.ends.needed_by_annihilators(side, self._degree)
        return needed

    def _finite_module(self, change: Generators = UNCHANGED) -> Module | None:
        """Return the space of vectors that the algebra acts on, after a linear `change` of
        generators.

        The result is None if no finite, complete set of rules was found for it.
        """
        return finite_module(self.algebra.letters, self._ket, self.relations, change)

    def module(self, degree: int) -> Module:
        """Return a space of vectors on which words of up to `degree` letters obey the relations.

        If a finite, complete set of rules is found, it serves words of every length.
        """
        letters = self.algebra.letters
        return self._finite_module() or module_up_to(letters, self._ket, self.relations, degree)

    def sparse_modules(self, total: Element) -> list[Module]:
        """Return the spaces of vectors with complete rules: in the given generators, and in others
        in which multiplying by the element `total` may give fewer terms.

        If the given generators have none, the list is empty and no change is tried: a shift by
        constants keeps every leading word, so it cannot make completion finish.
        """
        if (plain := self._finite_module()) is None:
            return []
        others = map(self._finite_module, changes_of_generators(self.algebra, total))
        return [plain, *filter(None, others)]

    def projection(self, A: Element, module: Module) -> Projection | None:
        """Return where to read off the scalar g(w) in A w A = g(w) A, for any word w, if the rules
        show that A has rank one, as in λ D A = A = λ A E.

        Otherwise, and always on an open chain, return None. Let the rules be complete, and those
        with A only absorb other letters into it, so that no word A w A is normal but A A; the
        example needs a rule for D E as well. Then A has rank one on the words u A A A…, and so
        there is a trace in which Tr(Aᵏ) is 1.
        """
        vector = module.vector(tuple((word, x) for x, (word,) in A.widened(1).words()))
        if self.ends or module.completion.stopped_at or [len(word) for word in vector] != [1]:
            return None
        ((letter, value),) = vector.items()
        for rule in module.completion.rules:
            results = {word for word, _ in rule.replacement}
            absorbs = rule.word.count(letter) == 1 and results <= {letter}
            if letter in "".join([rule.word, *results]) and not absorbs:
                return None
        reducible = {rule.word for rule in module.completion.rules}
        others = [g for g in module.letters if g != letter and g not in reducible]
        after: set[Word] = set()  # the letters that may come somewhere after A
        newest = {letter}
        while newest:
            newest = {g for g in others for h in newest if h + g not in reducible} - after
            after |= newest
        is_projector = all(g + letter in reducible for g in after)
        return Projection(2 * letter, value) if is_projector else None

    def forms(
        self,
        module: Module,
        wanted: Collection[Word],
        degree: int,
        most: Mapping[Word, int] | None = None,
    ) -> LinearForms:
        """Solve the relations for the trace or ⟨W|…|V⟩ of the `wanted` words of the space `module`.

        The result holds in products of up to `degree` letters, with at most most[g] copies of the
        letter g.
        """
        if self.ends:
            return brackets(module, self._bra, wanted, degree, most or {})
        return traces(module, wanted, degree, most or {})

    @computation()
    def values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return the trace or ⟨W|…|V⟩ of each element, as far as the relations fix it.

        ⟨W|V⟩ is 1 unless it is forced to be 0, and any other value that they do not fix, such as
        Tr(A), becomes a symbol.
        """
        elements = [element.widened(1) for element in elements]
        words = {edge[0] for x in elements for node in bottom_up(x.node) for edge in node.edges}
        value_of, divisors, notes = self.word_values(words)
        values = [exact(x.scale * contract(x.node, value_of.__getitem__)) for x in elements]
        return ContractedValues(values, divisors, notes)

    def word_values(self, words: Collection[Word]) -> _WordValues:
        """Return the trace or ⟨W|…|V⟩ of each word, with a symbol for each value that the relations
        do not fix.

        Longer words are examined too, as far as a share of the work allows, since they can force a
        value.
        """
        depth = longest = max(map(len, words))
        module = self.module(longest)
        vectors = {word: module.vector(((word, 1),)) for word in words}
        wanted = {word for vector in vectors.values() for word in vector}
        forms = self.forms(module, wanted, longest)
        with suppress(LimitError), computation(steps=tuning.LONGER_WORDS_AT_THE_ENDS.amount()):
            for ahead in (n for n in (longest + 2, *_LOOK_AHEAD) if n > depth):
                forms, depth = self.forms(module, wanted, ahead), ahead
        sums = {word: forms.value(vector) for word, vector in vectors.items()}
        left_free = dict.fromkeys(unit for terms in sums.values() for unit in terms)
        units = {u: self._symbol(module, u) for u in left_free if not self._is_known_to_vanish(u)}
        value_of = {
            word: total(v * units[u] for u, v in terms.items() if u in units)
            for word, terms in sums.items()
        }
        short = (word for word in forms.divisors if len(word) <= longest + 1)
        divisors = [*module.completion.divisors, *forms.divisors_behind(short), *self._nonzero]
        if self.ends and len(units) < len(left_free):
            divisors += self.ends.bordered().nonzero
        if not units:  # a value that is forced needs no assumption, but one that is left free does
            return _WordValues(value_of, divisors, [])
        if module.completion.stopped_at:
            depth = longest  # the module lacks some of the relations between longer words
        if bordered := self._showing_units_free(depth):
            return _WordValues(value_of, [*divisors, *bordered.nonzero], [])
        return _WordValues(value_of, divisors, [self._assumed(units.values(), depth)])

    def _is_known_to_vanish(self, unit: Word) -> bool:
        """Return whether the rules that have both ⟨W| and |V⟩ reduce ⟨W|unit|V⟩ to zero, for the
        word `unit`.

        They may hold a relation that is longer than any word that was searched. For a trace the
        result is False.
        """
        if self.ends is None:
            return False
        bra, ket = self.ends.pairs[0]
        return not self.ends.bordered().rewriter.reduce_word(bra + unit.removesuffix(ket) + ket)

    def _symbol(self, module: Module, unit: Word) -> Coefficient:
        """Return the symbol, such as Tr(A), for the trace or ⟨W|…|V⟩ of the word `unit`, whose
        value the relations do not fix. The symbol is made and recorded on first use. ⟨W|V⟩ gets the
        number 1 instead.
        """
        ((word, _),) = substituted(((unit, 1),), module.generators.new_in_old)
        letters = " ".join(self.algebra.spell(word.removesuffix(self._ket)))
        if self.ends:
            bra, ket = vector_names(self.ends.slot)
            return parameter(bra + letters + ket) if letters else 1
        return parameter(f"Tr({letters})")

    def _showing_units_free(self, depth: int) -> Algebra | None:
        """Return the algebra with ⟨W| and |V⟩ as letters, if it proves that words of more than
        `depth` letters fix no further matrix element ⟨W|…|V⟩.

        It does so, where nothing that it divided by vanishes, if its rules are complete and come
        from words of at most `depth` letters. Otherwise, and for a trace, the result is None.
        """
        if self.ends is None or not (bordered := self.ends.bordered()).confluent:
            return None
        is_short = all(2 * len(rule.word) <= depth for rule in bordered.completion.history)
        return bordered if is_short else None

    def _assumed(self, units: Collection[Coefficient], depth: int) -> Assumption:
        """Return the assumption that no relation fixes the traces or matrix elements in `units`.

        It says that this was checked only on words of up to `depth` letters. The entry 1 stands for
        ⟨W|V⟩, which is assumed not to be forced to 0.
        """
        bra, ket = vector_names(self.ends.slot if self.ends else None)
        claims = [
            f"{bra}{ket[1:]} is not forced to be 0" if unit == 1 else f"{unit} is free"
            for unit in units
        ]
        return Assumption(
            Hypothesis.CUT_OFF,
            f"this assumes that {', and that '.join(sorted(claims))}",
            f"the relations on words of up to {depth} letters allow that, and longer words were "
            "not examined",
        )


class SlotContraction(FormalContraction):
    """The matrix element of a tensor between boundary vectors that differ from factor to factor.

    ⟨W|a ⊗ b ⊗ ⋯|V⟩ = ⟨W_1|a|V_1⟩ ⟨W_2|b|V_2⟩ ⋯, and `in_slot` gives the matrix element of one
    tensor factor. The methods `module` and `forms` know only the relations common to all factors.
    """

    def __init__(self, algebra: Algebra, ends: Boundaries, degree: int = 0) -> None:
        super().__init__(
            algebra, Boundaries(algebra, ends.left, ends.right, divisors=ends.divisors), degree
        )
        self.ends = ends
        self._by_slot = [
            FormalContraction(algebra, ends.in_slot(slot), degree) for slot in range(ends.slots)
        ]
        self.is_symbolic = any(contraction.is_symbolic for contraction in self._by_slot)

    def in_slot(self, slot: int) -> Contraction:
        """Return the map to ⟨W|…|V⟩ between the boundary vectors of tensor factor `slot`, from
        0.
        """
        return self._by_slot[slot]

    @computation()
    def values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return ⟨W|…|V⟩ of each tensor, with each factor between its own boundary vectors.

        Raises an InputError if a tensor has the wrong number of factors.
        """
        assert self.ends is not None
        slots = self.ends.slots
        elements = [element.widened(slots) for element in elements]
        words: list[set[Word]] = [set() for _ in range(slots)]
        for element in elements:
            self.ends.require_slots(element.slots)
            for node in bottom_up(element.node):
                for word, _, _ in node.edges:
                    words[slots - node.slots].add(word)
        found = list(map(FormalContraction.word_values, self._by_slot, words))

        def value_of(slot: int, word: Word) -> Coefficient:
            return found[slot].values[word]

        return ContractedValues(
            [exact(x.scale * contract_by_slot(x.node, value_of)) for x in elements],
            [divisor for in_slot in found for divisor in in_slot.divisors],
            [note for in_slot in found for note in in_slot.notes],
        )


class FockTrace(FormalContraction):
    """The trace of a built-in algebra, which is the sum of the diagonal in its Fock representation.

    That sum may diverge, so a transfer-matrix contraction still takes the trace that the relations
    define.
    """

    def values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return the sum of the diagonal of each element's infinite matrix.

        Raises an InputError if a sum diverges. A symbolic q is assumed to have |q| < 1, and the
        result says so.
        """
        q, notes = require_fock(self.algebra, "a trace").q, list[str]()
        if isinstance(q, RationalFunction):
            claim = f"this assumes |{q}| < 1, where the trace converges"
            notes.append(Assumption(Hypothesis.CONVERGENCE, claim))
        return ContractedValues(list(map(trace, elements)), [], notes)

    def allowed_values(self, elements: Sequence[Element]) -> ContractedValues:
        """Return each element's trace: the sum of its infinite matrix's diagonal where that
        converges, and else the trace that the relations and Tr(ab) = Tr(ba) allow.
        """
        known: dict[int, Coefficient] = {}
        for number, element in enumerate(elements):
            with suppress(InputError):
                known[number] = trace(element)
        formal = ContractedValues([], [], [])
        if diverging := [number for number in range(len(elements)) if number not in known]:
            formal = super().values([elements[number] for number in diverging])
            known.update(zip(diverging, formal.values, strict=True))
        return formal._replace(values=[known[number] for number in range(len(elements))])


@singledispatch
def contraction_of(algebra: Algebra, ends: Boundaries | None, degree: int = 0) -> Contraction:
    """Return the map from an algebra's elements to numbers: ⟨W|…|V⟩ between the boundary vectors
    `ends`, or the trace if `ends` is None.

    `degree` is the length of the longest words that a proof applies to ⟨W| or |V⟩.
    """
    if ends and ends.slots:
        return SlotContraction(algebra, ends, degree)
    kind = FockTrace if ends is None and algebra.representation else FormalContraction
    return kind(algebra, ends, degree)
