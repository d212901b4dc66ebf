"""Relations that hold against a bra or a ket.

⟨W| and |V⟩ join the algebra as two more letters, so the one engine rewrites and completes their
relations. On a tensor they act in every slot.
"""

from collections.abc import Sequence

from tasep_algebra.errors import InputError
from tasep_algebra.limits import computation
from tasep_algebra.representations.modules import finite_modules
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.rewriting.rules import Combination, letter
from tasep_algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.tensors import diagram
from tasep_algebra.tensors.arithmetic import map_words
from tasep_algebra.tensors.element import Element

# The boundary vectors are letters to the engine, but users write them only as brackets.
BRA, KET = "<W|", "|V>"


def is_written(name: str) -> bool:
    """Whether users can write a generator: not ⟨W|, |V⟩, or a unit |i⟩⟨j| of finite matrices."""
    return "|" not in name


class Boundaries:
    """Each sum in `left` is zero against ⟨W|, and each in `right` against |V⟩."""

    def __init__(
        self, algebra: Algebra, left: Sequence[Combination], right: Sequence[Combination]
    ) -> None:
        self.algebra, self.left, self.right = algebra, tuple(left), tuple(right)
        self.bra, self.ket = letter(len(algebra.generators)), letter(len(algebra.generators) + 1)
        self._bordered: dict[int, Algebra] = {}

    @property
    def entries(self) -> list[Coefficient]:
        """The numbers in ⟨W| and |V⟩, of which relations give none."""
        return []

    def vector(self, side: str, slots: int, degree: int) -> Element:
        """⟨W| for the side "left" and |V⟩ for "right", in every slot."""
        own = self.bra if side == "left" else self.ket
        return Element(self.bordered(degree), 1, diagram.monomial([own] * slots))

    def bordered(self, degree: int = 0) -> Algebra:
        """The algebra with ⟨W| and |V⟩, completed far enough for words of `degree` letters.

        With particles both entering and leaving at an end, completion goes on for ever.
        """
        degree = max(degree + 2, 4)
        if degree not in self._bordered:
            relations = [
                *self.algebra.relations.values(),
                *(tuple((self.bra + w, v) for w, v in terms) for terms in self.left),
                *(tuple((w + self.ket, v) for w, v in terms) for terms in self.right),
            ]
            bordered = Algebra(
                self.algebra.name,
                (*self.algebra.generators, BRA, KET),
                relations,
                parameters=self.algebra.parameters,
                abbreviations=self.algebra.abbreviations,
                divisors=self.algebra.stated_nonzero,
                degree=degree,
            )
            for name, vector in ((BRA, self.bra), (KET, self.ket)):
                if bordered.rewriter.step(vector):
                    raise InputError(
                        f"the boundary relations force <W|V> = 0 and even {name} = 0, so every "
                        "weight would be zero; check the relations and parameters"
                    )
            self._bordered[degree] = bordered
        return self._bordered[degree]

    def annihilators(self, side: str, degree: int) -> list[Combination]:
        """Sums that are zero against ⟨W| or |V⟩: enough to imply the given ones, and every rule
        of that end that applies to words of `degree` letters.
        """
        given = self.left if side == "left" else self.right
        degree = max([degree, *(len(word) for terms in given for word, _ in terms)])
        own, other = (self.bra, self.ket) if side == "left" else (self.ket, self.bra)
        found = []
        for rule in self.bordered(degree).rules:
            if own in rule.word and other not in rule.word and len(rule.word) <= degree + 1:
                words, values = zip(*rule.relation(), strict=True)
                stripped = [word.strip(own) for word in words]
                found.append(tuple(zip(stripped, primitive(values)[1], strict=True)))
        return found

    @computation()
    def against(self, side: str, element: Element, degree: int) -> Element:
        """⟨W|element for the side "left", or element|V⟩ for "right", in the bordered algebra."""
        bordered = self.bordered(max(degree, element.degree))
        before, after = (self.bra, "") if side == "left" else ("", self.ket)
        scale, node = map_words(
            element.widened(1).node, lambda _, w: bordered.rewriter.reduce_word(before + w + after)
        )
        return Element(bordered, element.scale * scale, node)

    def cannot_annihilate(self, side: str, element: Element) -> bool:
        """Whether `against` is certainly not zero. One end alone often has finite rules where
        the bordered algebra has none, and the left end is the right one read backwards.
        """
        step, end = (-1, self.left) if side == "left" else (1, self.right)
        relations = [
            *(tuple((w[::step], v) for w, v in s) for s in self.algebra.relations.values()),
            *(tuple((w[::step] + self.ket, v) for w, v in s) for s in end),
        ]
        module = next(finite_modules(self.algebra.letters, self.ket, relations), None)
        if module is None:
            return False
        node = element.widened(1).node
        return bool(
            map_words(node, lambda _, w: tuple(module.vector(((w[::step], 1),)).items()))[0]
        )
