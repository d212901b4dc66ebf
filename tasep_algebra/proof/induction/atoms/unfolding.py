"""An expression in the variables of a proof, as a polynomial in generators and atoms.

Only these facts are used, for m ≥ 0 and a whole c ≥ 0:

    P^(m + c) = P^m P^c,    Σ_{k < m + c} f(k) = Σ_{k < m} f(k) + f(m) + … + f(m + c − 1),

and the same for products. P^m and Σ_{k < m} f(k) are then atoms, of which nothing else is known.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from tasep_algebra.algebra.notation import slots as slot_counts
from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Call,
    Expr,
    Instance,
    Number,
    Parameter,
    Product,
    Series,
    Sum,
    Tensor,
    children,
    is_number,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.rewriting.rules import Combination, Word
from tasep_algebra.algebra.scalars.coefficients import Coefficient, parameters_in
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.proof.induction.atoms.alphabet import Alphabet, Placed
from tasep_algebra.proof.induction.atoms.indices import (
    Bindings,
    Index,
    Unusable,
    binomial_parts,
    constant_part,
    index_formula,
    is_never_negative,
    names_in,
    part_value,
)
from tasep_algebra.proof.induction.atoms.scalars import ScalarAtoms
from tasep_algebra.proof.induction.atoms.special_functions import definition
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import require, spend

OWN_INDEX = "i_0"  # of the products that define factorials; no typed index has a subscript
_LOOKUP_STEPS, _UNFOLDING_STEPS = 20, 200
_ANY_TERM = "#term"  # a variable that runs through the factors of a product


class Base(NamedTuple):
    """The base P of a matrix power Pᵐ, both in normal form and as it was written."""

    terms: Combination
    placed: Placed


class PowerLetter(NamedTuple):
    """The base and the exponent of a matrix power Pᵐ that is treated as a single letter."""

    base: Base
    exponent: Index


class PartialSeries(NamedTuple):
    """The first `length` terms of a sum, or factors of a product, treated as a single symbol."""

    series: Series
    bindings: Bindings
    length: Index
    slots: range


def instance(expr: Expr, bindings: Bindings) -> Expr:
    """Return an expression with values attached to those of its variables that `bindings` names."""
    names = names_in([expr])
    values = tuple((name, index_formula(x)) for name, x in bindings.items() if name in names)
    return Instance(expr, values) if values else expr


def slots_of(expr: Expr, reader: Evaluator) -> int:
    """Return the number of factors of a tensor product that an expression fills; 0 for a scalar."""
    return common_slots([expr], reader)


def common_slots(exprs: Iterable[Expr], reader: Evaluator) -> int:
    """Return the number of factors of a tensor product that each of the expressions fills.

    Raise `Unusable` if they differ in that number, or if it varies with the induction variable.
    """
    try:
        return slot_counts.common_slots(exprs, reader)
    except InputError as error:
        raise Unusable(str(error)) from None


class Unfolding:
    """A converter of expressions that depend on n into polynomials in generators and atoms.

    An atom is a power such as Pᵐ, or a sum of variable length, that is treated as a single symbol.
    `reader` evaluates the parts that hold no variable.
    """

    def __init__(self, reader: Evaluator, slots: int, variables: Collection[str]) -> None:
        self.reader, self.alphabet = reader, Alphabet(reader.algebra, slots)
        self.scalars = ScalarAtoms({*variables, _ANY_TERM})
        self.powers: dict[Word, PowerLetter] = {}
        self.series: dict[str, PartialSeries] = {}  # by letter, or by the name of a parameter
        self._names: dict[int, tuple[Expr, frozenset[str]]] = {}
        self._values: dict[Hashable, Combination] = {}

    def value(self, expr: Expr, bindings: Bindings | None = None, slot: int = 0) -> Combination:
        """Return an expression as a linear combination of normal words, in which each power or sum
        that depends on a variable counts as a single symbol.

        `bindings` gives values to its variables, and `slot` is the position of the first factor of
        the tensor product that it fills.
        """
        spend(_LOOKUP_STEPS)
        if isinstance(expr, Number):
            return constant(expr.value)
        names = self._free_names(expr)
        used = {name: x for name, x in (bindings or {}).items() if name in names}
        key = id(expr), frozenset(used.items()), slot
        if key not in self._values:
            spend(_UNFOLDING_STEPS)
            self._values[key] = self._unfolded(expr, used, slot)
        return self._values[key]

    def _free_names(self, expr: Expr) -> frozenset[str]:
        """Return the variables and summation indices in an expression.

        The cache is keyed by id, so it keeps the expression alive too.
        """
        if id(expr) not in self._names:
            names = frozenset().union(*map(self._free_names, children(expr)))
            if isinstance(expr, Parameter) and expr.name not in self.reader.algebra.parameters:
                names = frozenset([expr.name])
            elif isinstance(expr, Series):
                names |= {expr.index_name}
            self._names[id(expr)] = expr, names
        return self._names[id(expr)][1]

    def _unfolded(self, expr: Expr, bindings: Bindings, slot: int) -> Combination:
        """Convert an expression into a linear combination of words, with no cache. Each power or
        sum that depends on a variable becomes a single symbol; raise `Unusable` where that fails.
        """
        if not self._free_names(expr):
            try:
                element = self.reader.value(expr)
            except InputError as error:
                raise Unusable(str(error)) from None
            return tuple(self.alphabet.terms_of(element, slot))
        value = partial(self.value, bindings=bindings, slot=slot)
        match expr:
            case Parameter():
                return constant(bindings.get(expr.name, parameter(expr.name)))
            case Instance():
                more = {name: self.index(formula, bindings) for name, formula in expr.values}
                return self.value(expr.inner, {**bindings, **more}, slot)
            case Sum():
                return added(times_scalar(sign, value(term)) for sign, term in expr.terms)
            case Product():
                return self.product(map(value, expr.factors))
            case Tensor():
                return self._tensor(expr.factors, bindings, slot)
            case Binary(kind="tensor power"):
                count = self.index(expr.right, bindings)
                if not isinstance(count, int) or count < 0:
                    raise Unusable("a tensor power varies, or is negative")
                require("slots", count)
                return self._tensor([expr.left] * count, bindings, slot)
            case Binary(kind="quotient"):
                divisor = self.scalar(expr.right, bindings)
                return times_scalar(self.scalars.inverse(divisor), value(expr.left))
            case Binary(kind="commutator"):
                a, b = value(expr.left), value(expr.right)
                return added([self.product([a, b]), times_scalar(-1, self.product([b, a]))])
            case Binary():
                return self._power(expr, bindings, slot)
            case Series():
                return self._series(expr, bindings, slot)
            case Call():
                scalar, index = (partial(f, bindings=bindings) for f in (self.scalar, self.index))
                return value(definition(expr, self._own_index(expr), scalar, index))
        raise Unusable("it varies within a trace, an entry <m|...|n> or the argument of a matrix")

    def _own_index(self, call: Call) -> str:
        """Return an index for the product that defines a factorial or a similar function.

        It is a name that neither the call nor the algebra uses.
        """
        taken = {*names_in([call]), *self.reader.algebra.parameters}
        name = OWN_INDEX
        while name in taken:
            name += "0"
        return name

    def scalar(self, expr: Expr, bindings: Bindings) -> Coefficient:
        """Return the value of a scalar expression, or raise `Unusable` if it holds a matrix."""
        terms = self.value(expr, bindings)
        if any(word for word, _ in terms):
            raise Unusable("it has a matrix where a scalar is needed")
        return terms[0][1] if terms else 0

    def index(self, expr: Expr, bindings: Bindings) -> Index:
        """Return an exponent or a limit of a sum as a polynomial in the variables whose values are
        whole numbers, or raise `Unusable` if it is none.
        """
        value = self.scalar(expr, bindings)
        is_polynomial = isinstance(value.denominator, int)
        if not is_polynomial or not set(parameters_in([value])) <= set(self.scalars.variables):
            raise Unusable("an exponent or a limit is not a polynomial in the indices")
        binomial_parts(value)  # which refuses what is not always whole
        return value

    def product(self, factors: Iterable[Combination]) -> Combination:
        """Multiply linear combinations of words, and return the normal form of the product."""
        result = constant(1)
        for factor in factors:
            spend(30 * len(result) * len(factor))
            terms = tuple((u + w, x * y) for u, x in result for w, y in factor)
            result = self.alphabet.rewriter.reduce(terms)
        return result

    def _tensor(self, factors: Sequence[Expr], bindings: Bindings, slot: int) -> Combination:
        """Return the normal form of a tensor product that starts at position `slot` of a longer
        one.
        """
        values = []
        for factor in factors:
            values.append(self.value(factor, bindings, slot))
            slot += slot_counts.slots_as_factor(factor, self.reader)
        return self.product(values)

    def _slots(self, expr: Expr, slot: int) -> range:
        """Return the positions of the tensor factors that an expression fills, from `slot` on."""
        return range(slot, slot + slots_of(expr, self.reader))

    def _power(self, expr: Binary, bindings: Bindings, slot: int) -> Combination:
        """Return a power with a variable exponent as a product in which Pᵐ is a single symbol, as
        in P^(m + 2) = Pᵐ P P. Raise `Unusable` if the exponent of a matrix may be negative.
        """
        exponent = self.index(expr.right, bindings)
        if not (slots := self._slots(expr.left, slot)):
            return constant(self.scalars.raised(self.scalar(expr.left, bindings), exponent))
        if not is_never_negative(exponent):
            raise Unusable("the exponent of a matrix may be negative")
        terms = self.value(expr.left, bindings, slot)
        base = Base(terms, Placed(instance(expr.left, bindings), slots))
        factors: list[Combination] = []
        for part, count in binomial_parts(exponent).items():
            spend(count)
            if part:
                factors += [((self._power_letter(base, part_value(part)), 1),)] * count
        return self.product(factors + [terms] * constant_part(exponent))

    def _power_letter(self, base: Base, exponent: Index) -> Word:
        """Return the single letter that stands for the matrix power base^exponent."""
        formula = Binary("power", base.placed.expr, index_formula(exponent))
        key = frozenset(base.terms), base.placed.slots, exponent
        letters = "".join(word for word, _ in base.terms)
        atom = self.alphabet.atom(key, base.placed._replace(expr=formula), letters)
        self.powers.setdefault(atom, PowerLetter(base, exponent))
        return atom

    def _series(self, series: Series, bindings: Bindings, slot: int) -> Combination:
        """Return a sum or a product of variable length as a single symbol and its last few terms.

        For example, the sum of m + 1 terms is the symbol for the first m terms, plus the last term.
        """
        first = self.index(series.first, bindings)
        count = self.index(series.last, bindings) - first + 1
        if is_never_negative(-count):
            count = 0
        if not is_never_negative(count):
            raise Unusable("the limits of a sum or a product may cross")
        kept = count - constant_part(count)
        parts = [self._series_atom(series, bindings, kept, slot)] if kept else []
        for k in range(constant_part(count)):
            parts.append(
                self.value(series.term, {**bindings, series.index_name: first + kept + k}, slot)
            )
        return added(parts) if series.kind == "sum" else self.product(parts)

    def _series_atom(
        self, series: Series, bindings: Bindings, count: Index, slot: int
    ) -> Combination:
        """Return the single symbol for the first `count` terms of a sum, or factors of a product.

        It is a letter if the terms are matrices, and a parameter if they are scalars.
        """
        first = self.index(series.first, bindings)
        names = names_in([series.term]) - {series.index_name}
        used = {name: value for name, value in bindings.items() if name in names}
        slots = self._slots(series.term, slot)
        term = series.kind, series.index_name, to_string(series.term, "ascii")
        key = term, frozenset(used.items()), first, count, slots
        limits = index_formula(first), index_formula(first + count - 1)
        shortened = series._replace(first=limits[0], last=limits[1])
        meaning = instance(shortened, used)
        if slots:
            in_slots = (g for g in self.alphabet.generators if self._lies_in(g, slots))
            name = self.alphabet.atom(key, Placed(meaning, slots), in_slots)
            value: Combination = ((name, 1),)
        else:
            anywhere = {**used, series.index_name: first + parameter(_ANY_TERM)}
            symbol = self.scalars.atom(key, meaning, partial(self._is_nonzero, series, anywhere))
            name, value = symbol.parameters[0], constant(symbol)
        self.series.setdefault(name, PartialSeries(shortened, used, count, slots))
        return value

    def _lies_in(self, generator: Word, slots: range) -> bool:
        """Return whether a generator acts on one of the tensor factors at the positions `slots`."""
        return self.alphabet.meanings[generator].slots[0] in slots

    def _is_nonzero(self, series: Series, anywhere: Bindings) -> bool:
        """Return whether a series is a product, not a sum, of which every factor is shown to be
        nonzero, however far it goes.
        """
        try:
            factor = self.scalar(series.term, anywhere)
        except Unusable:
            return False
        return series.kind == "product" and self.scalars.never_vanishes(factor)

    def letters_in(self, values: Iterable[Combination]) -> set[Word]:
        """Return the letters in the terms, and in the bases of the powers among those letters."""
        letters = {g for terms in values for word, _ in terms for g in word}
        bases = [self.powers[g].base for g in letters if g in self.powers]
        return letters | {g for base in bases for word, _ in base.terms for g in word}

    def series_in(self, terms: Combination) -> list[PartialSeries]:
        """Return the sums and products that occur in the terms, except those defining
        factorials.
        """
        names = [*sorted(self.letters_in([terms])), *parameters_in(x for _, x in terms)]
        found = [self.series[name] for name in names if name in self.series]
        return [atom for atom in found if not atom.series.index_name.startswith(OWN_INDEX)]

    def formula(self, terms: Combination) -> Expr:
        """Turn a linear combination of words back into an expression; this undoes `value`."""
        signed = []
        for word, value in terms:
            sign, scalar = self.signed_formula(value)
            signed.append((sign, _times(scalar, self.alphabet.formula(word)) if word else scalar))
        return signed_sum(signed)

    def signed_formula(self, value: Coefficient) -> tuple[int, Expr]:
        """Return the overall sign of a coefficient, and its expression without that sign."""
        expr = self.scalars.formula(value)
        return expr.terms[0] if isinstance(expr, Sum) and len(expr.terms) == 1 else (1, expr)


def _times(scalar: Expr, formula: Expr) -> Expr:
    """Return the expression scalar · formula, leaving out a factor of 1."""
    return formula if is_number(scalar, 1) else Product((scalar, formula))


def constant(value: Coefficient) -> Combination:
    """Return a scalar as a linear combination of words: a multiple of the empty word."""
    return (("", value),) if value else ()


def times_scalar(factor: Coefficient, terms: Combination) -> Combination:
    """Return a linear combination of words multiplied by a scalar."""
    return tuple((word, factor * value) for word, value in terms) if factor else ()


def added(parts: Iterable[Combination]) -> Combination:
    """Return the sum of linear combinations of words, with like terms collected."""
    return tuple(collect(term for part in parts for term in part).items())
