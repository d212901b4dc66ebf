"""An identity for every n, as data for the checker. docs/certificates.md has the format."""

from collections.abc import Sequence

from tasep_algebra.algebra.notation.slots import slots_of
from tasep_algebra.algebra.notation.spelling import identifier
from tasep_algebra.algebra.notation.syntax import Binary, Call, Expr, Instance, Parameter, Series
from tasep_algebra.algebra.parsing.evaluate import Evaluator, evaluate
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.proof.certificates import Json, Writer, require_generators
from tasep_algebra.proof.induction.atoms.indices import index_formula, names_in
from tasep_algebra.proof.induction.atoms.scalars import prime_factors
from tasep_algebra.proof.induction.claims import ProofForAll
from tasep_algebra.proof.induction.lemmas import Citation, Lemma, lemmas_behind


class _IndexedWriter(Writer):
    """A writer of certificate expressions that may hold n, sums and powers with variable
    exponents.
    """

    def __init__(self, proof: ProofForAll) -> None:
        assert proof.argument is not None
        self.variables = {proof.variable}
        super().__init__(proof.argument.scope, proof.nonzero)
        self.lemmas = lemmas_behind(proof.argument.links)

    def _varies(self, expr: Expr) -> bool:
        """Return whether an expression holds an induction variable or a summation index."""
        return not names_in([expr]) <= self.algebra.parameters.keys()

    def _is_scalar(self, expr: Expr) -> bool:
        """Return whether an expression is a scalar, and not a matrix or a tensor."""
        return not slots_of(expr, Evaluator(self.scope))

    def _variable(self, name: str) -> str:
        """Record a name as a variable of the certificate, and return it."""
        self.variables.add(name)
        return name

    def tree(self, expr: Expr) -> Json:
        """Return an expression in the certificate's JSON form, with n and other indices as
        variables.
        """
        if not self._varies(expr) and not isinstance(expr, Instance):
            return super().tree(expr)
        match expr:
            case Parameter():
                return self._variable(identifier(expr.name))
            case Instance():
                return self._instance(expr)
            case Series():
                index, limits = self._variable(expr.index_name), (expr.first, expr.last)
                return [expr.kind, self.tree(expr.term), index, *map(self.tree, limits)]
            case Call():
                n, *others = map(self.tree, expr.arguments[:-1])
                q = self._base(expr.arguments[-1])
                if expr.name == "pochhammer":
                    return [expr.name, *others, q, n]
                return [expr.name.replace("_", "-"), n, *others, q]
            case Binary(kind="quotient") if self._varies(expr.right):
                return ["over", self.tree(expr.left), self.tree(expr.right)]
            case Binary(kind="power") if self._varies(expr.right) or self._is_scalar(expr.left):
                return ["power", self._base(expr.left), self.tree(expr.right)]
        return super().tree(expr)

    def _instance(self, expr: Instance) -> Json:
        """Return the certificate expression that substitutes values for variables.

        The checker binds one name at a time. Where a value holds another of the names, all are
        first bound to spare names.
        """
        tree, values = self.tree(expr.inner), dict(expr.values)
        if any(names_in([value]) & (values.keys() - {name}) for name, value in values.items()):
            for name in values:
                tree = ["with", tree, self._variable(name), self._variable(f"{name}_new")]
            values = {f"{name}_new": value for name, value in values.items()}
        for name, value in values.items():
            tree = ["with", tree, self._variable(name), self.tree(value)]
        return tree

    def _base(self, expr: Expr) -> Json:
        """Return the certificate expression of the base of a power.

        A constant scalar is written in its prime factors, so that the checker too knows 4ⁿ as
        (2ⁿ)².
        """
        if self._varies(expr):
            return self.tree(expr)
        if not self._is_scalar(expr):
            return self._with_its_slot(expr)
        factors = prime_factors(evaluate(expr, self.scope).scale)
        above = [self._raised(base, count) for base, count in factors if count > 0]
        below = [self._raised(base, -count) for base, count in factors if count < 0]
        top, bottom = (["*", *x] if x[1:] else (x or ["1"])[0] for x in (above, below))
        return ["over", top, bottom] if below else top

    def _with_its_slot(self, expr: Expr) -> Json:
        """Return the certificate expression of a matrix, such that the checker reads it as a
        matrix.

        A multiple of the identity would be a scalar to the checker, so it is multiplied by the
        power 0 of a generator.
        """
        value, generators = evaluate(expr, self.scope), self.algebra.generators
        if value.slots == 1 and value.node.is_identity and generators:
            return ["*", self.tree(expr), ["^", identifier(generators[0]), 0]]
        return self.tree(expr)

    def _raised(self, base: Coefficient, count: int) -> Json:
        """Return the certificate expression of the scalar base^count."""
        return self.scalar(base) if count == 1 else ["^", self.scalar(base), count]

    def proof(self, lemma: Lemma) -> Json:
        """Return the variables, base cases and induction step of a lemma, as JSON data."""
        return {
            "variables": list(map(self._variable, lemma.statement.variables)),
            "bases": list(map(self._citations, lemma.bases)),
            "step": self._citations(lemma.step),
        }

    def _citations(self, citations: Sequence[Citation]) -> Json:
        """Return each use of a lemma or the induction hypothesis as the JSON list [left multiplier,
        the lemma's number or "hypothesis", the values of its variables, right multiplier].
        """
        return [
            [
                self.tree(before),
                self.lemmas.index(source) if source else "hypothesis",
                [self.tree(index_formula(value)) for value in values],
                self.tree(after),
            ]
            for before, source, values, after in citations
        ]


def for_all_document(proof: ProofForAll) -> Json:
    """Return the certificate of an identity proved for every n, as JSON data."""
    assert proof.argument is not None
    require_generators(proof.argument.scope.algebra)
    writer = _IndexedWriter(proof)
    statements = [lemma.statement for lemma in writer.lemmas]
    parts = {
        "sides": list(map(writer.tree, proof.argument.sides)),
        "lemmas": [
            [writer.tree(statement.left), writer.tree(statement.right), writer.proof(lemma)]
            for statement, lemma in zip(statements, writer.lemmas, strict=True)
        ],
        "proofs": list(map(writer.proof, proof.argument.links)),
    }
    head = {"kind": "induction", "for": proof.variable, "from": proof.start}
    return writer.document({**head, "variables": sorted(writer.variables), **parts})
