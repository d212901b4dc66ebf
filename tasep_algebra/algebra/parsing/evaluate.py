"""Evaluate syntax trees, as elements of an algebra in normal form."""

from collections.abc import Iterable

from tasep_algebra.algebra.notation.slots import empty_series, is_empty_series, may_take_no_slot
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Call,
    Expr,
    Identity,
    Letter,
    LongPolynomial,
    Matrix,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    Tensor,
    walk,
)
from tasep_algebra.algebra.parsing.parser import only_side, read_chain
from tasep_algebra.algebra.parsing.scope import MatrixSource, Scope
from tasep_algebra.algebra.representations.boundaries import BRA, KET
from tasep_algebra.algebra.representations.contraction import contraction_of
from tasep_algebra.algebra.representations.fock import require_fock
from tasep_algebra.algebra.rewriting.rules import Word
from tasep_algebra.algebra.scalars import q_numbers
from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles, power, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.arithmetic import map_words
from tasep_algebra.algebra.tensors.element import (
    Element,
    add,
    common_slots,
    from_words,
    join,
    named,
)
from tasep_algebra.algebra.tensors.inverses import inverse
from tasep_algebra.support.assumptions import Assumption, Hypothesis, not_zero
from tasep_algebra.support.errors import InputError, ParseError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import computation, require, spend

_NO_ENDS = (
    f"<W|...|V> needs an open chain; give one with {option('model', 'FILE')}, with [left] and "
    "[right] in it"
)
_AS_A_PRODUCT = (
    "a matrix before a bracket, as in X_0(2), was read as a product; it is an argument only with "
    f"{option('spectral')}, or in a model with the key spectral"
)
_PERHAPS_NOT_UNIQUE = Assumption(
    Hypothesis.CUT_OFF, "completion of the rules did not finish, so this form may not be unique"
)


class Evaluator:
    """An evaluator of syntax trees in one algebra, which records what it divided by or assumed."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.algebra, self.text = scope, scope.algebra, ""
        self.codes = dict(zip(self.algebra.generators, self.algebra.letters, strict=True))
        self.letters: dict[str, Element] = {}
        self.divisors: list[Coefficient] = []
        self.notes: list[str] = []

    @property
    def nonzero(self) -> tuple[RationalFunction, ...]:
        """The polynomials in the parameters that the rules and the values so far divide by."""
        return tuple(dict.fromkeys((*self.algebra.nonzero, *zeros(self.divisors))))

    def notes_on(self, value: Element) -> tuple[str, ...]:
        """Return the notes on a normal form that was just found: the divisors assumed nonzero, the
        remarks made while evaluating, and a caution if the form may not be unique.
        """
        unfinished = [] if self.algebra.decides(value.degree) else [_PERHAPS_NOT_UNIQUE]
        return *not_zero(self.nonzero), *dict.fromkeys(self.notes), *unfinished

    @computation()
    def evaluate(self, expr: Expr, text: str = "") -> Element:
        """Return the value of a syntax tree in normal form.

        Errors point into `text`, the source of the tree, if it is given.
        """
        self.text = text
        return self.value(expr)

    def read(self, text: str) -> Element:
        """Parse the text of one expression, and return its value in normal form."""
        return self.evaluate(only_side(read_chain(text, self.scope), text), text)

    def value(self, expr: Expr) -> Element:
        """Return the value of a subexpression. An error in it is given its position in the text."""
        try:
            return self._value(expr)
        except InputError as error:
            raise self._located(error, expr) from None

    def _located(self, error: InputError, expr: Expr) -> InputError:
        """Return the error with the position of `expr` in the source text, unless it has a
        position.
        """
        if isinstance(error, ParseError) or not self.text:
            return error
        return ParseError(str(error), self.text, expr.at)

    def _value(self, expr: Expr) -> Element:
        """Return the value of a subexpression, according to its kind."""
        algebra, model = self.algebra, self.scope.model
        match expr:
            case Number():
                return Element(algebra, expr.value)
            case Identity():
                return Element(algebra, 1)
            case Parameter():
                return Element(algebra, algebra.parameters[expr.name])
            case Letter() if expr.name in (BRA, KET) and expr.name not in self.codes:
                if model is None or model.boundaries is None:
                    raise InputError(_NO_ENDS)
                return model.boundaries.vector("left" if expr.name == BRA else "right", 1, 0)
            case Letter():
                if expr.name not in self.letters:
                    self.letters[expr.name] = named(algebra, expr.name)
                return self.letters[expr.name]
            case Matrix():
                return self._matrix(expr)
            case Sum():
                return self._sum(expr)
            case LongPolynomial():
                return self.value(expr.as_sum())
            case Product():
                return self._product(expr)
            case Tensor():
                return join([self._filling_slots(factor) for factor in expr.factors])
            case Binary():
                return self._binary(expr)
            case Bracket(kind="outer"):
                if require_fock(algebra, "|m><n|").q != 0:
                    raise InputError("|m><n| is in the algebra only at q = 0")
                row, column = expr.ends
                raised, lowered = (
                    named(algebra, "epsilon") ** row,
                    named(algebra, "delta") ** column,
                )
                return raised * named(algebra, "A") * lowered
            case Bracket():
                return Element(algebra, self._bracket(expr, self.value(expr.inner)))
            case Call():
                return Element(algebra, self._call(expr))
            case Series() if is_empty_series(expr):
                return self.value(empty_series(expr, self))
        raise InputError("this symbol is for display only")

    @property
    def has_levels(self) -> bool:
        """Whether the model has matrices X_K⁽ᴺ⁾ for every number of species N, where K is a
        state.
        """
        return self.scope.model is not None and self.scope.model.has_levels

    def tensor_exponent(self, expr: Expr) -> int:
        """Return the exponent n of a tensor power a^{⊗n}, which must be a fixed whole number."""
        return self._fixed_number(expr, "the number of its slots varies")

    def matrix_slots(self, symbol: Matrix) -> int:
        """Return the number of tensor factors in the matrix that a symbol names."""
        return self._model().matrix_slots(self._at_its_level(symbol))

    def _fixed_number(self, expr: Expr, objection: str) -> int:
        """Return the value of an expression that must be one definite whole number.

        An InputError with the text `objection` is raised if it holds the n of a claim for every n,
        or the index of a sum up to n.
        """
        names = {part.name for part in walk(expr) if isinstance(part, Parameter)}
        if not names <= self.algebra.parameters.keys():
            raise InputError(objection)
        return self._whole_number(expr)

    def _at_its_level(self, symbol: Matrix) -> Matrix:
        """Return a matrix symbol X^{(N)} with its level, the number of species N, evaluated to a
        whole number.
        """
        if symbol.varying_level is None:
            return symbol
        level = self._fixed_number(symbol.varying_level, "the level of a matrix varies")
        return symbol._replace(level=level)

    def _model(self) -> MatrixSource:
        """Return the ansatz that defines the matrices, or raise an InputError if none was given."""
        if self.scope.model is None:
            raise InputError(
                f"a matrix needs {option('species', 'N')} or {option('model', 'FILE')} to have "
                "a meaning"
            )
        return self.scope.model

    def _matrix(self, symbol: Matrix) -> Element:
        """Return the model's matrix for a symbol such as X_1 or X_1(x), as an element."""
        algebra, model, argument = self.algebra, self._model(), None
        if symbol.seems_called:
            self.notes.append(_AS_A_PRODUCT)
        if symbol.argument is not None:
            if not (given := self.value(symbol.argument)).node.is_identity:
                raise InputError("the argument of a matrix must be a scalar")
            argument = given.scale
        matrix = model.matrix(self._at_its_level(symbol), argument)
        self.divisors += model.nonzero if argument is None else [matrix.scale.denominator]
        factor: Coefficient = 1
        node = matrix.node
        if matrix.slots and not matrix.algebra.confluent:  # these rules may go further
            factor, node = map_words(node, lambda _, w: algebra.rewriter.reduce_word(w))
        return Element(algebra, matrix.scale * factor, node).widened(matrix.slots)

    def _sum(self, expr: Sum) -> Element:
        """Return the value of a sum. If the terms differ in their numbers of tensor factors, the
        error points to the first that does not fit.
        """
        values: list[Element] = []
        widest = Element(self.algebra, 0)
        for sign, term in expr.terms:
            value = self.value(term)
            try:
                common_slots((widest, value))
            except InputError as error:
                raise self._located(error, term) from None
            widest = value if value.slots else widest
            values.append(value if sign > 0 else -value)
        return add(values)

    def _word(self, expr: Expr) -> Word | None:
        """Return the encoded word for a generator or a whole power of one, and otherwise None."""
        if isinstance(expr, Letter):
            return self.codes.get(expr.name)
        if isinstance(expr, Binary) and expr.kind == "power" and isinstance(expr.left, Letter):
            exponent = expr.right.value if isinstance(expr.right, Number) else None
            if isinstance(exponent, int) and expr.left.name in self.codes:
                require("exponent", exponent)
                spend(exponent)
                return self.codes[expr.left.name] * exponent
        return None

    def _product(self, expr: Product) -> Element:
        """Return the value of a product in normal form, with its factors in the order written."""
        # Runs of generators are reduced as one word, which takes linear time.
        result = Element(self.algebra, 1)
        run: list[Word] = []
        for factor in (*expr.factors, None):
            word = None if factor is None else self._word(factor)
            if word is not None:
                run.append(word)
                continue
            if run:
                result = result * from_words(self.algebra, (("".join(run), 1),))
                run = []
            if factor is not None:
                result = result * self.value(factor)
        return result

    def _filling_slots(self, expr: Expr) -> Element:
        """Return the value of one operand of ⊗. A plain scalar c becomes c · 1, so that it counts
        as one tensor factor (slot).
        """
        value = self.value(expr)
        return value if value.slots or may_take_no_slot(expr, self) else value.widened(1)

    def _binary(self, expr: Binary) -> Element:
        """Return the value of a quotient, a power, a tensor power or a commutator."""
        if expr.kind == "tensor power":
            factor, count = self._filling_slots(expr.left), self._whole_number(expr.right)
            if count < 0:
                raise InputError("a negative tensor power is not defined")
            require("slots", count * max(1, factor.slots))
            power(factor.scale, count)  # stops at the limit on digits before any work is done
            return join([Element(self.algebra, 1), *[factor] * count])
        left = self.value(expr.left)
        if expr.kind == "power":
            exponent = self._whole_number(expr.right)
            if exponent < 0:
                self.divisors.append(left.scale)
                if not left.node.is_identity:
                    left, exponent = inverse(left), -exponent
                    self.divisors.append(left.scale.denominator)
            return left**exponent
        right = self.value(expr.right)
        if expr.kind == "commutator":
            return left * right - right * left
        self.divisors.append(right.scale)
        return left / right

    def _whole_number(self, expr: Expr) -> int:
        """Return the value of an exponent, or raise an InputError if it is not a whole number."""
        value = self.value(expr)
        if not value.node.is_identity or not isinstance(value.scale, int):
            raise self._located(InputError("an exponent must be a whole number"), expr)
        return value.scale

    def _call(self, expr: Call) -> Coefficient:
        """Return the value of a q-number, a factorial, a binomial or a q-Pochhammer symbol."""
        values = list(map(self.value, expr.arguments))
        if not all(value.node.is_identity for value in values):
            raise InputError("this takes scalars only")
        numbers = [value.scale for value in values]
        if not isinstance(numbers[1 if expr.name == "binomial" else 0], int):
            raise InputError("this needs a whole number")
        found: Coefficient = getattr(q_numbers, expr.name)(*numbers)
        if isinstance(numbers[0], int) and numbers[0] < 0:  # these divide by q, and by factors
            self.divisors += [numbers[-1], found.denominator]
        return found

    def _bracket(self, expr: Bracket, inner: Element) -> Coefficient:
        """Return Tr(inner), the entry ⟨m|inner|n⟩ in row m and column n, or ⟨W|inner|V⟩ between the
        boundary vectors, whichever `expr` asks for.
        """
        kind = expr.kind
        if kind == "vacuum":
            entry = require_fock(self.algebra, "<m|...|n>").entry(inner.widened(1).node, *expr.ends)
            return inner.scale * entry
        ends = self.scope.model.boundaries if self.scope.model and kind == "boundary" else None
        if ends is None and kind == "boundary":
            raise InputError(_NO_ENDS)
        (value,), divisors, notes = contraction_of(
            ends.algebra if ends else self.algebra, ends
        ).values([inner])
        self.divisors += divisors
        self.notes += notes
        return value


def not_evident_from(value: Element, notes: Iterable[str]) -> list[str]:
    """Return the notes on a normal form, without those which only assume that a factor of its own
    denominator is not zero.
    """
    evident = not_zero(poles([value.scale]))
    return [note for note in notes if note not in evident]


def evaluate(expr: Expr, scope: Scope, text: str = "") -> Element:
    """Return the value of a syntax tree in normal form, in the algebra and with the matrices of
    `scope`. Errors point into its source `text`.
    """
    return Evaluator(scope).evaluate(expr, text)
