"""Read names: runs of letters such as DDE, subscripts, and the matrices X_K, X̂_K and a_KM."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NoReturn, cast

from tasep_algebra.algebra.notation.spelling import (
    ACCENTS,
    FROM_SCRIPT,
    GREEK_NAMES,
    MARKS,
    RAISED_MARK,
    RESERVED,
    SUBSCRIPTS,
    label_latex,
    plain_characters,
    raised_mark,
    split_name,
)
from tasep_algebra.algebra.notation.syntax import (
    Expr,
    Identity,
    Letter,
    Matrix,
    MatrixKind,
    Number,
    Parameter,
    Sum,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.support.errors import ParseError, quoted, suggestion
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import spend

_FUNCTIONS = {"Tr": "TRACE", "tr": "TRACE", "Trace": "TRACE", "TensorProduct": "TENSOR"}
_RUN = re.compile(rf"[A-Za-z]+|[{''.join(GREEK_NAMES)}]")
_HAT = re.compile(r"(\{\s*)?\\\^\s*(\{\s*)?X|X[\u0302]")
_CLOSE = re.compile(r"\s*\}")
_DIGITS = re.compile(rf"[0-9]+|[{SUBSCRIPTS}]+")
_UNDERSCORE = re.compile(r"\s*_\s*")
_BRACKETED = r"\((?P<inside>(?:[^(){}]|\([^(){}]*\)|\{[^{}]*\})*)\)"
_LEVEL = re.compile(
    rf"\s*(?:\{{\}})?\^\s*\{{\s*(?P<doubled>\{{\s*)?{_BRACKETED}\s*\}}(?(doubled)\s*\}})"
    r"|⁽(?P<raised>[^⁾]*)⁾"
)
_LEVEL_AND_MORE = re.compile(rf"\s*\^\s*\{{\s*{_BRACKETED}\s*[\w^]")  # as in X_1^{(3)2}
_RAISED_BRACKET = re.compile(r"\s*\^[\s{]*(?=\()")
_TERM = re.compile(r"([-+]?)([0-9]{0,9})([^\W\d_]?)")
_POWER_OR_LEVEL = re.compile(rf"\s*\^\s*{_BRACKETED}")
_PRIME = re.compile(r"\s*(?:\{\})?['′’]|\^\s*(?:\{\s*\\prime\s*\}|\\prime)")
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)")
_ACCENT_COMMAND = re.compile(r"\\(?:bar|overline|tilde|widetilde)")
HATS_ARE_FOR_MATRICES = (
    r"a hat stands only over the matrix X, as in \hat{X}_1; other names take \bar or \tilde"
)
_LETTER_STEPS = 10  # to try the known names at one place in a run

NamesRead = list[tuple[int, Expr | str]]  # offsets with atoms, or with the terminals of functions


def _linear_terms(text: str) -> list[tuple[int, str]]:
    """Split a linear expression into (coefficient, letter): 2k − 1 gives [(2, "k"), (−1, "")].

    The list is empty if the text is no such sum.
    """
    text = re.sub(r"(?<=[0-9])\*(?=[^\W\d_])", "", "".join(text.split()))
    terms = [match.groups() for match in _TERM.finditer(text) if match[2] or match[3]]
    if "".join(map("".join, terms)) != text or not all(sign for sign, _, _ in terms[1:]):
        return []
    return [(int(sign + (digits or "1")), letter) for sign, digits, letter in terms]


class NameReader:
    """The part of the lexer that recognises the names of generators, parameters and matrices.

    `source` is what the user typed, and `text` is the same without typesetting, at equal offsets.
    """

    def __init__(self, text: str, source: str, scope: Scope) -> None:
        self.text, self.source, self.scope = text, source, scope
        self._bases = {*scope.names, *RESERVED}
        if scope.algebra.representation:
            self._bases.add("a")
        self._lengths = sorted({1, *(len(base) for base in self._bases)})
        # The current index of each Σ or Π that is being read; None if its limits are symbolic.
        self.indices: dict[str, int | None] = {}
        self.uses: list[tuple[str, int]] = []  # each index that was read, with its offset

    def is_free(self, letter: str) -> bool:
        """Return whether a letter has no meaning yet, either as a name or as the index of a sum."""
        return GREEK_NAMES.get(letter, letter) not in {*self._bases, *self.indices}

    def clashes(self, meaning: Expr) -> frozenset[str]:
        """Return the kinds of text that would be ambiguous directly after this name.

        They are "+" or "-" if that sign as a superscript makes another declared name, such as a^+,
        and "argument" after a matrix that may take a spectral parameter in parentheses.
        """
        if isinstance(meaning, Matrix):
            return frozenset(["argument"] if self.scope.is_spectral else [])
        if not isinstance(meaning, Letter | Parameter) or meaning.name in self.indices:
            return frozenset()
        base, subscript = split_name(meaning.name)
        return frozenset(sign for sign in "+-" if subscript + sign in self.scope.names[base])

    def _numbers(self) -> dict[str, int]:
        """Return the value of each letter that is a whole number here: the summation indices and
        the number of species. The key "" has the value 1, for constant terms.
        """
        model = self.scope.model
        known = {"": 1, **(model.whole_numbers if model else {})} | self.indices
        return {letter: value for letter, value in known.items() if value is not None}

    def whole_number(self, text: str, at: int) -> int | None:
        """Evaluate a linear expression such as 2k + 1 in the summation indices and the number of
        species. Return None if the text is not linear, or a letter has no value.
        """
        terms, known = _linear_terms(text), self._numbers()
        if not terms or any(letter not in known for _, letter in terms):
            return None
        self.uses += [(letter, at) for _, letter in terms]
        return sum(factor * known[letter] for factor, letter in terms)

    def _with_indices(self, label: str, known: list[str], is_pair: bool, at: int) -> str:
        """Return a subscript with the current values of the summation indices put into it.

        Two characters such as 2j are a product, or two indices side by side, whichever gives a
        `known` label. If both do, and differ, a ParseError is raised.
        """
        if not any(index in label for index in self.indices):
            return label
        joint, readings = "," if is_pair or "," in label else "", []
        for parts in [label.split(",")] + [list(label)] * (len(label) == 2):
            if None not in (values := [self.whole_number(part, at) for part in parts]):
                readings.append(joint.join(map(str, values)))
        fitting = {reading for reading in readings if reading in known}
        if len(fitting) > 1:
            self.fail("this subscript has two readings, a product and two indices", at)
        return fitting.pop() if fitting else (readings or [label])[-is_pair]

    def fail(self, cause: str, at: int) -> NoReturn:
        """Raise a ParseError that points to the offset `at` in the user's text."""
        raise ParseError(cause, self.source, at)

    def typed_at(self, at: int) -> str:
        """Return the command or character that the user typed at an offset, quoted for a
        message.
        """
        command = _COMMAND.match(self.source, at)
        return quoted(command[0] if command else self.source[at])

    def refuse_accent(self, at: int) -> None:
        """Raise a ParseError if an accent that belongs to no name stands at this offset."""
        accent = self.text[at : at + 1]
        if accent not in {*ACCENTS, "\u0302"}:
            return
        if self.source[at] == accent:
            start, typed = max(0, at - 1), quoted(self.source[max(0, at - 1) : at + 1])
        else:  # `simplify` has put the accent after what its command covers
            start = max(m.start() for m in _ACCENT_COMMAND.finditer(self.source) if m.start() < at)
            typed = self.typed_at(start)
        if accent == "\u0302":
            self.fail(f"{typed} is not a name; {HATS_ARE_FOR_MATRICES}", start)
        self.fail(
            f"the accent of {typed} must stand over the name of a generator or a parameter", start
        )

    def starts_at(self, at: int) -> bool:
        """Return whether a name starts at this offset."""
        return bool(_RUN.match(self.text, at, at + 1) or self._hat_at(at))

    def _hat_at(self, at: int) -> re.Match[str] | None:
        r"""Return the match for a hatted X, such as \hat{X} or X̂, if one starts at this offset."""
        match = _HAT.match(self.text, at)
        # In {\hat X}_1 the brace is part of the name; in {\hat X_1} it is an ordinary bracket.
        if match and match[1] and (match[2] or not _CLOSE.match(self.text, match.end())):
            return None
        return match

    def read(self, at: int) -> tuple[NamesRead, int]:
        """Read the run of names, such as DDE or X_1, at an offset. Return them and the offset
        after.
        """
        if hat := self._hat_at(at):
            braced = bool(hat[1] or hat[2])
            close = _CLOSE.match(self.text, hat.end()) if braced else None
            matrix, end = self._matrix("Xhat", at, close.end() if close else hat.end())
            if braced and not close:
                if not (close := _CLOSE.match(self.text, end)):
                    self.fail("a hat covers one matrix, as in \\hat{X}_1", end)
                matrix, end = self._with_level(matrix, close.end())
                self._refuse_level_or_power(end)
            return [(at, matrix)], end
        run = _RUN.match(self.text, at)
        assert run is not None
        end = run.end() - self.text.startswith("X\u0302", run.end() - 1)
        if self.text.startswith("\u0302", end):
            self.refuse_accent(end)
        if run[0] in ("I", "Id") and self.is_free(run[0]) and self.is_free("I"):
            return [(at, Identity(at))], end
        bases = self._split(GREEK_NAMES.get(run[0], self.text[at:end]), at)
        if len(bases) > 1 and self.text[end : end + 1] in ACCENTS and self.source[at - 1] == "\\":
            self.fail("a bar or a tilde covers one name", at)
        found: NamesRead = []
        for base in bases[:-1]:
            found.append((at, self._meaning(base, "", at)))
            at += len(base)
        last, end = self._last(bases[-1], at, end)
        return [*found, (at, last)], end

    def _split(self, run: str, at: int) -> list[str]:
        """Split a run of letters, such as DDE, into known names.

        If the whole run is a name, that wins. Otherwise there must be just one way to split it.
        """
        if run in self._bases or run in self.indices:
            return [run]
        spend(_LETTER_STEPS * len(run))
        # ways[i]: up to two lengths of a first name with which run[i:] can be read
        ways: list[tuple[int, ...]] = [()] * len(run) + [(0,)]
        for i in reversed(range(len(run))):
            ways[i] = tuple(
                n
                for n in self._lengths
                if i + n <= len(run)
                and ways[i + n]
                and (
                    run[i : i + n] in self.indices
                    or "" in self.scope.names.get(run[i : i + n], ())
                    or (i + n == len(run) and run[i:] in self._bases)
                )
            )
        if not ways[0]:
            self._unknown(run, at)

        def reading(choice: int) -> list[str]:
            """Split the run by always taking the shortest (0) or the longest (−1) name that
            fits.
            """
            names, i = [], 0
            while i < len(run):
                names.append(run[i : i + ways[i][choice]])
                i += ways[i][choice]
            return names

        first, last = reading(0), reading(-1)
        if first != last:
            both = f"{quoted(' '.join(first))} and {quoted(' '.join(last))}"
            self.fail(f"{quoted(run)} has two readings, {both}; put spaces between the names", at)
        return first

    def _unknown(self, name: str, at: int) -> NoReturn:
        """Raise the ParseError for an unknown name, with a suggestion if there is one."""
        advice = suggestion(name, self.scope.known())
        if name.startswith("q") and self.scope.algebra.representation and "q" not in self._bases:
            number, symbol = option("q", "1/3"), option("q", "q")
            advice = f"; give q a value with {number}, or make it a symbol with {symbol}"
        if self.scope.model:
            advice = self.scope.model.advice(name) or advice
        self.fail(f"unknown name {quoted(name)}{advice}", at)

    def _meaning(self, base: str, subscript: str, at: int) -> Expr:
        """Return the generator, parameter or value of an index that a name with a subscript
        denotes.
        """
        if base in self.indices:
            # As a sum it is not mistaken for a second number in a row.
            value = self.indices[base]
            self.uses.append((base, at))
            if value is None:
                return Parameter(base, at)
            return Sum(((-1 if value < 0 else 1, Number(abs(value), at)),), at)
        meaning = self.scope.names.get(base, {}).get(subscript)
        if meaning is None:
            self._unknown(base + "_" * bool(subscript.rstrip(MARKS)) + subscript, at)
        return type(meaning)(meaning.name, at)

    def _last(self, base: str, at: int, end: int) -> tuple[Expr | str, int]:
        """Read the last name in a run of letters such as DDE, with its subscript, accent and raised
        sign. Return its meaning and the offset after it.
        """
        if base in _FUNCTIONS:
            return _FUNCTIONS[base], end
        if base in self.indices:
            return self._meaning(base, "", at), end
        if base not in self.scope.names:
            return self._matrix(cast(MatrixKind, base), at, end)
        known = self.scope.names[base]
        accent = self.text[end : end + 1] if self.text[end : end + 1] in ACCENTS else ""
        mark, start = self._mark(end + len(accent), known)
        subscript, after = self._subscript(start, [key.rstrip(MARKS) for key in known])
        if not mark:
            mark, after = self._mark(
                after, [key for key in known if key[:-1] == subscript + accent]
            )
        if (
            re.match("⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]", self.text[after - 1 : after + 1])
            and subscript + accent in known
        ):
            cause = "this has two readings, a negative power and a power of the name with ^-"
            self.fail(f"{cause}; add brackets", after)
        subscript += accent + mark
        if subscript not in known and "" in known and self.text[end] in "0123456789":
            number = subscript[:20]
            self.fail(
                f"{quoted(base + number)} has two readings, the power {base}^{number} and the "
                f"product {number}*{base}",
                at,
            )
        return self._meaning(base, subscript, at), after

    def _mark(self, at: int, known: Iterable[str]) -> tuple[str, int]:
        """Return the raised sign that continues a name at an offset, or "", and the offset after
        it.

        A raised sign belongs to the name only if such a name is declared; but † always does.
        """
        match = RAISED_MARK.match(self.text, at)
        mark = raised_mark(match) if match else ""
        if match and (mark == "†" or any(key.endswith(mark) for key in known)):
            return mark, match.end()
        return "", at

    def _matrix(self, kind: MatrixKind, at: int, end: int) -> tuple[Matrix, int]:
        """Read what follows the letter of a matrix symbol: the state in its subscript, any number
        of species ^{(N)} and any prime. Return the symbol and the offset after it.
        """
        self.refuse_accent(end)
        kind, end = self._derivative(kind, end)
        start = end
        matrix, end = self._with_level(Matrix(kind, "", at=at), start)
        has_level = end > start
        states = list(self.scope.model.states) if self.scope.model and kind != "a" else []
        label, end = self._subscript(end, states, is_pair=kind == "a")
        label = self.scope.model.label(label) if self.scope.model else label
        if not label:
            if kind == "a":
                self._unknown(kind, at)
            self.fail(f"{kind} needs the label of a state, as in {kind}_1", at)
        kind, end = self._derivative(kind, end)
        if not has_level:
            matrix, end = self._with_level(matrix, end)
            kind, end = self._derivative(kind, end)
        self._refuse_level_or_power(end)
        return matrix._replace(kind=kind, label=label), end

    def _refuse_level_or_power(self, at: int) -> None:
        """Raise a ParseError if raised brackets after a matrix could be either an exponent or its
        level, the number of species N in X^{(N)}.
        """
        model = self.scope.model
        has_levels = model is None or model.has_levels
        if bracketed := _POWER_OR_LEVEL.match(self.text, at):
            inside = "".join(bracketed["inside"].split())
            is_negative = inside.startswith("-") and inside[1:].isdigit()
            if inside.isdigit() or (has_levels and not is_negative):
                self.fail(
                    f"this has two readings, the level X_1^{{({inside})}} and the power "
                    f"X_1^{{{inside}}}",
                    at,
                )
        if _LEVEL.match(self.text, at):
            self.fail("a matrix has only one level; a power is written (X_1^{(3)})^2", at)
        raised = _RAISED_BRACKET.match(self.text, at)
        is_deep = raised and not re.compile(_BRACKETED).match(self.text, raised.end())
        if is_deep and has_levels:
            self.fail("these brackets hold no level; write a power as in (X_1)^{...}", at)
        if _LEVEL_AND_MORE.match(self.text, at):
            self.fail(
                "this has two readings, a level with a power and one exponent; write "
                "(X_1^{(3)})^2, or put * into the exponent",
                at,
            )

    def _derivative(self, kind: MatrixKind, at: int) -> tuple[MatrixKind, int]:
        """Read the prime of X′ at an offset, if any. Return the kind of matrix and the offset
        after.

        A prime counts only if there is a spectral parameter.
        """
        prime = _PRIME.match(self.text, at) if kind == "X" and self.scope.is_spectral else None
        return ("X'", prime.end()) if prime else (kind, at)

    def _with_level(self, matrix: Matrix, at: int) -> tuple[Matrix, int]:
        """Read a matrix's level, its number of species as in ^{(N-1)}, if one stands at the offset.

        Return the matrix with that level, and the offset after it.
        """
        if not (match := _LEVEL.match(self.text, at)):
            return matrix, at
        typed = match["inside"] or unicodedata.normalize("NFKC", match["raised"] or "")
        terms = _linear_terms(plain_characters(typed).replace(r"\eN", "N"))
        known = self._numbers()
        varying = {self.scope.variable, *self.indices} - known.keys()
        self.uses += [(letter, at) for _, letter in terms]
        if terms == [(1, "N")] and "N" not in {*varying, *self.indices}:
            return matrix, match.end()  # the highest level, whatever the model
        if not terms or any(letter not in {*known, *varying} for _, letter in terms):
            self.fail(
                "raised brackets after a matrix hold its level, which is a whole number or a sum "
                "such as N - 1 or k + 1; write a power without them, as in X_1^{n+1}",
                at,
            )
        constant = sum(factor * known[letter] for factor, letter in terms if letter in known)
        signed: list[tuple[int, Expr]] = []
        for factor, letter in terms:
            if letter in varying:
                number = [Number(abs(factor), at)] if abs(factor) != 1 else []
                term = product_of([*number, Parameter(letter, at)])
                signed.append((-1 if factor < 0 else 1, term))
        if not signed:
            return matrix._replace(level=constant), match.end()
        if constant:
            signed.append((-1 if constant < 0 else 1, Number(abs(constant), at)))
        return matrix._replace(varying_level=sum_of(signed)), match.end()

    def _subscript(self, at: int, known: list[str], is_pair: bool = False) -> tuple[str, int]:
        """Return the subscript at an offset, or "" if there is none, and the offset after it."""
        if digits := _DIGITS.match(self.text, at):
            return digits[0].translate(FROM_SCRIPT), digits.end()
        if not (underscore := _UNDERSCORE.match(self.text, at)):
            return "", at
        at = underscore.end()
        # Known labels are matched in the source, since they may hold any character.
        spellings = {
            spelling: label
            for label in filter(None, known)
            for inside in (label, rf"\text{{{label}}}", label_latex(label))
            for spelling in (label, f"{{{inside}}}")
        }
        matches = [spelling for spelling in spellings if self.source.startswith(spelling, at)]
        digits = _DIGITS.match(self.text, at)
        best = max(matches, key=len, default="")
        if digits and len(digits[0]) >= len(best):
            return digits[0].translate(FROM_SCRIPT), digits.end()
        if best:
            if spellings[best] in self.indices:
                self.fail("this has two readings, a subscript and the index; rename the index", at)
            return spellings[best], at + len(best)
        if self.text[at : at + 1] in self.indices:
            if self.indices[self.text[at]] is None:
                self.fail("an index is a subscript only in a sum with numbers as its limits", at)
            return str(self.whole_number(self.text[at], at)), at + 1
        other = re.compile(r"\{([^{}]+)\}|(\w+|∞)").match(self.text, at)
        if other is None or not (label := "".join((other[1] or other[2]).split())):
            self.fail("a subscript is missing after '_'", at - 1)
        return self._with_indices(label, known, is_pair, at), other.end()
