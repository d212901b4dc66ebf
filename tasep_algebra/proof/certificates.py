"""Write what was proved as data for `checker.py`. docs/certificates.md has the format."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import singledispatch
from typing import Any

from tasep_algebra import checker
from tasep_algebra.algebra.notation import syntax
from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import coefficient_formula, combination_formula
from tasep_algebra.algebra.notation.slots import number_in_slots, slots_as_factor, slots_of
from tasep_algebra.algebra.notation.spelling import identifier
from tasep_algebra.algebra.parsing.evaluate import Evaluator, evaluate
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Multiple, Word, order
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, integer_to_text, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors.element import Element, named
from tasep_algebra.algebra.tensors.inverses import inverse
from tasep_algebra.models.ansatz import MatrixAnsatz, SpectralAnsatz
from tasep_algebra.models.process import Moves
from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.joint import JointProof
from tasep_algebra.proof.verification import Verification
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import InputError, LimitError
from tasep_algebra.support.limits import computation, limit

Json = Any


class Writer:
    """A translator of scalars and matrices into the JSON expressions of a proof certificate. It
    records the polynomials that they divide by, which the certificate assumes nonzero.
    """

    def __init__(
        self, scope: Scope, nonzero: Iterable[RationalFunction], degree: int | None = None
    ) -> None:
        """Start a certificate that assumes the polynomials `nonzero` not to vanish. `degree` is the
        length of the longest words in the claim, if it is known.
        """
        self.scope, self.algebra = scope, scope.algebra
        self.rules = self.algebra.derivations(degree)
        names = (*self.algebra.relations, *(rule.name for rule in self.rules))
        self._sources = {name: number for number, name in enumerate(names)}
        self.parameters: set[str] = set()
        self.nonzero: dict[RationalFunction, Json] = {}
        self._renamed_divisors: list[Json] = []
        for polynomial in nonzero:
            self._assume(polynomial)

    def _assume(self, polynomial: RationalFunction) -> Json:
        """List a polynomial among those assumed nonzero, and return its certificate expression."""
        if polynomial not in self.nonzero:
            self.nonzero[polynomial] = self.scalar(polynomial)
        return self.nonzero[polynomial]

    def scalar(self, value: Coefficient) -> Json:
        """Return the certificate expression of a number or a rational function."""
        if isinstance(value, RationalFunction) and value.denominator != 1:
            return self._over(self.scalar(value.numerator), value.denominator)
        return self.tree(coefficient_formula(value))

    def _over(self, top: Json, bottom: Coefficient) -> Json:
        """Return the certificate expression of top / bottom, dividing by one factor at a time.

        The checker divides only by whole numbers and by polynomials listed as nonzero, so each
        irreducible factor of `bottom` is added to that list.
        """
        unit, factors = bottom.factors() if isinstance(bottom, RationalFunction) else (bottom, [])
        for factor, exponent in factors:
            for _ in range(exponent):
                top = ["/", top, self._assume(factor)]
        return top if unit == 1 else ["/", top, integer_to_text(unit.numerator)]

    def element(self, element: Element) -> Json:
        """Return the certificate expression of an element of the algebra or its tensor powers."""
        body = self.tree(element_formula(Element(self.algebra, 1, element.node)))
        if element.scale == 1 or not element:
            return body if element else "0"
        scale = self.scalar(element.scale)
        return scale if body == "1" else ["-", body] if element.scale == -1 else ["*", scale, body]

    def combination(self, terms: Combination) -> Json:
        """Return the certificate expression of a linear combination of words."""
        return self.tree(combination_formula(self.algebra, terms))

    def tree(self, expr: syntax.Expr) -> Json:
        """Translate a syntax tree into the nested lists that a certificate uses for expressions."""
        match expr:
            case syntax.Number():
                top = integer_to_text(expr.value.numerator)
                return self._over(top, expr.value.denominator)
            case syntax.Identity():
                return "1"
            case syntax.Parameter():
                value = self.algebra.parameters.get(expr.name, parameter(expr.name))
                if value != parameter(expr.name):
                    return self.scalar(value)
                self.parameters.add(identifier(expr.name))
                return identifier(expr.name)
            case syntax.Letter() if expr.name in self.algebra.abbreviations:
                return self.element(named(self.algebra, expr.name))
            case syntax.Letter():
                return identifier(expr.name)
            case syntax.Call():
                return self.scalar(evaluate(expr, self.scope).scale)
            case syntax.Matrix():
                matrix = evaluate(expr, self.scope)
                if not matrix and matrix.slots:  # a plain 0 would lose its slots
                    return self.tree(number_in_slots(0, matrix.slots))
                return self.element(matrix)
            case syntax.Sum():
                parts = [self.tree(term) for _, term in expr.terms]
                signs = [sign for sign, _ in expr.terms]
                return _joined(
                    "+", [p if s > 0 else ["-", p] for s, p in zip(signs, parts, strict=True)]
                )
            case syntax.LongPolynomial():
                return self.tree(expr.as_sum())
            case syntax.Product():
                return _joined("*", [self.tree(factor) for factor in expr.factors])
            case syntax.Tensor():
                return self._tensor(expr.factors)
            case syntax.Binary():
                return self._binary(expr)
        raise InputError("a certificate covers rewriting only, not traces or values of <...|...>")

    def _tensor(self, factors: Sequence[syntax.Expr]) -> Json:
        """Return the certificate expression of a tensor product.

        The checker takes any scalar there for one factor of the tensor product, so scalars that
        only multiply the product are moved in front.
        """
        reader = Evaluator(self.scope)
        in_front: list[Json] = []
        in_slots: list[Json] = []
        for factor in factors:
            (in_slots if slots_as_factor(factor, reader) else in_front).append(self.tree(factor))
        return _joined("*", [*in_front, _joined("@", in_slots)] if in_slots else in_front)

    def _binary(self, expr: syntax.Binary) -> Json:
        """Return the certificate expression of a commutator, quotient, power or tensor power."""
        left = self.tree(expr.left)
        if expr.kind == "commutator":
            right = self.tree(expr.right)
            return ["+", ["*", left, right], ["-", ["*", right, left]]]
        has_bracket = any(isinstance(part, syntax.Bracket) for part in syntax.walk(expr.right))
        if has_bracket or slots_of(expr.right, Evaluator(self.scope)):
            raise InputError("in a certificate, divisors and exponents must be plain scalars")
        value = evaluate(expr.right, self.scope).scale
        if expr.kind == "quotient":
            factor = divide(1, value)
            top = left if factor.numerator == 1 else ["*", left, self.scalar(factor.numerator)]
            return self._over(top, factor.denominator)
        assert isinstance(value, int)
        if expr.kind == "tensor power":
            return self._tensor([expr.left] * value) if value else "1"
        if value < 0 and not syntax.is_scalar(expr.left):
            base = evaluate(expr.left, self.scope)
            return ["^", self.element(base**-1 if base.node.is_identity else inverse(base)), -value]
        if value < 0:
            return self.tree(
                syntax.Binary("quotient", syntax.Number(1), syntax.power_of(expr.left, -value))
            )
        return ["^", left, value]

    def _word(self, word: Word) -> Json:
        """Return a word of the algebra as the list of its generators' names in the certificate."""
        return list(map(identifier, self.algebra.spell(word)))

    def multiples(self, parts: Iterable[Multiple]) -> Json:
        """Return each term c · u · (relation or rule) · v as the list [c, u, its number, v], where
        c is a scalar and u and v are words.
        """
        return [
            [self.scalar(value), self._word(u), self._sources[source], self._word(v)]
            for value, u, source, v in parts
        ]

    def with_spectral_names(self) -> None:
        """Declare the spectral parameters x and y in the certificate, and for each divisor that
        holds x but not y, also assume its copy with y in place of x to be nonzero.

        The checker puts y for x in what it is given, so it must know both versions of a divisor.
        """
        self.parameters |= {"x", "y"}
        for polynomial, tree in list(self.nonzero.items()):
            if "x" in polynomial.parameters and "y" not in polynomial.parameters:
                self._renamed_divisors.append(_with_y_for_x(tree))

    def document(self, claim: Json) -> Json:
        """Return the whole certificate: the claim, with its algebra, rules and assumptions."""
        algebra, by_sums = self.algebra, "sums" in claim
        relations = [
            [
                self.combination(tuple(terms[:1])),
                self.combination(tuple((w, -v) for w, v in terms[1:])),
            ]
            for terms in (
                sorted(t, key=lambda term: order(term[0]), reverse=True)
                for t in algebra.relations.values()
            )
        ]
        rules = [
            {
                "word": self._word(rule.word),
                "replacement": self.combination(rule.replacement),
                "from": self.multiples(rule.origin),
            }
            for rule in (() if by_sums else self.rules)
        ]
        nonzero = list(self.nonzero.values())
        generators = () if "size" in claim else list(map(identifier, algebra.generators))
        return {
            "format": checker.FORMAT,
            "version": checker.oldest_version(claim, generators),
            "parameters": sorted(self.parameters),
            "nonzero": nonzero + [d for d in self._renamed_divisors if d not in nonzero],
            "generators": generators,
            "relations": relations,
            "rules": rules,
            "claim": claim,
        }


def _with_y_for_x(tree: Json) -> Json:
    """Return a certificate expression with the parameter x renamed to y."""
    return list(map(_with_y_for_x, tree)) if isinstance(tree, list) else {"x": "y"}.get(tree, tree)


def _joined(operator: str, parts: list[Json]) -> Json:
    """Return the expression that applies an operator to the parts, or the only part itself."""
    return parts[0] if len(parts) == 1 else [operator, *parts]


@singledispatch
def require_generators(algebra: Algebra) -> None:
    """Raise an error for finite matrices, of which an identity cannot be certified.

    A certificate of an identity states the generators and the relations of the algebra.
    """


@require_generators.register
def _(algebra: FiniteMatrices) -> None:
    """Raise `InputError`, since finite matrices have no generators and relations to certify."""
    raise InputError("of finite matrices, a certificate covers the hat relations only")


@singledispatch
def _matrix(algebra: Algebra, element: Element, writer: Writer) -> Json:
    """Return a matrix of the ansatz as a certificate expression, or as rows if it is finite."""
    return writer.element(element)


@_matrix.register
def _(algebra: FiniteMatrices, element: Element, writer: Writer) -> Json:
    """Return a finite matrix as rows of certificate expressions."""
    return [list(map(writer.scalar, row)) for row in algebra.rows(element)]


@singledispatch
def _shape(algebra: Algebra, model: MatrixAnsatz, writer: Writer) -> dict[str, Json]:
    """Return the optional keys of a certificate's claim about a model: "width", the most sites that
    a move spans, and "slots", the number of tensor factors of the boundary vectors.

    Only some claims have these keys, which raise the version of the certificate.
    """
    process = model.process
    has_other_widths = process.width > 2 or any(len(old) < 2 for old, _ in process.bulk)
    keys = {"width": process.width} if has_other_widths else {}
    if model.boundaries and model.boundaries.slots:
        keys["slots"] = model.boundaries.slots
    return keys


@_shape.register
def _(algebra: FiniteMatrices, model: MatrixAnsatz, writer: Writer) -> dict[str, Json]:
    """Return the keys that a claim about finite matrices adds: the most sites that a move spans,
    the size of the matrices and, on an open chain, the entries of the boundary vectors.
    """
    keys: dict[str, Json] = {"width": model.process.width, "size": algebra.size}
    if model.boundaries:
        entries = list(map(writer.scalar, model.boundaries.entries))
        keys["bra"], keys["ket"] = entries[: algebra.size], entries[algebra.size :]
    return keys


def identity_document(proof: Proof) -> Json:
    """Return the certificate of one proved identity, as JSON data."""
    if isinstance(proof, JointProof):
        raise InputError("a certificate holds one identity; ask for one of each of the parts")
    require_generators(proof.algebra)
    degree = None
    if not proof.algebra.completion.has_origins:
        with suppress(InputError, LimitError), computation(steps=tuning.DEGREE_OF_A_CLAIM.amount()):
            free = Scope(proof.algebra.free, proof.scope.model)
            degree = max(1, *(evaluate(side, free).degree for side in proof.sides))
    writer = Writer(proof.scope, proof.nonzero, degree)
    return writer.document({"kind": "identity", "sides": list(map(writer.tree, proof.sides))})


def model_document(result: Verification) -> Json:
    """Return the certificate of a model's proved hat or exchange relations, as JSON data."""
    model, nonzero = result.model, result.nonzero
    assert model is not None
    spectral = model if isinstance(model, SpectralAnsatz) else None
    if spectral:
        assert result.exchange and result.exchange.at_point
        model = result.exchange.at_point
        nonzero = (*model.full_algebra.nonzero, *model.nonzero, *zeros(spectral.divisors))
    degree = None
    if not model.full_algebra.completion.has_origins and model.process.ring and not spectral:
        factors = (*model.matrices, *(model.hat[label] for label in model.hat_labels))
        degree = model.process.width * max(1, *(factor.degree for factor in factors))
    writer = Writer(Scope(model.full_algebra), nonzero, degree)

    def moves(table: Moves) -> Json:
        """Return each move as a list of the states before, the states after and the rate."""
        return [
            [*(model.states[s] for s in old + new), writer.scalar(value)]
            for (old, new), value in table.items()
        ]

    bulk, *ends = map(moves, model.process.tables)
    algebra = model.algebra

    def matrix(element: Element) -> Json:
        return _matrix(algebra, element, writer)

    claim: Json = {
        "kind": "open chain" if ends else "relations",
        "states": model.states,
        "rates": bulk,
        "matrices": list(map(matrix, model.matrices)),
        "hats": [matrix(model.hat[label]) for label in model.hat_labels],
        **dict(zip(("left", "right"), ends, strict=False)),
    }
    claim |= _shape(algebra, model, writer)
    if spectral:
        R = spectral.R.without_denominators()
        claim["functions"] = list(map(matrix, spectral.matrices))
        claim["exchange"], claim["norm"] = moves(R.entries), writer.scalar(R.norm)
        writer.with_spectral_names()
    if result.citations:
        claim["sums"] = list(map(writer.multiples, result.citations.sums))
    return writer.document(claim)


def _layout(value: Json, indent: str = "") -> str:
    """Return JSON text with one fact on a line, so that a certificate can be read and compared."""
    inner = indent + " "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def checked_text(document: Json) -> str:
    """Return the text of a certificate, once the independent checker has accepted it. Raise
    `LimitError` if the checker rejects it or finds it too large.
    """
    text = _layout(document) + "\n"
    try:
        checker.check_text(text, limit("steps"))
    except (checker.Rejected, checker.TooLarge) as error:
        raise LimitError(
            f"no certificate: the checker cannot replay this proof ({error})"
        ) from None
    return text
