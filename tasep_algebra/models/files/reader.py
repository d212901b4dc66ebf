"""Read model files, and find the examples that ship with the package."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.parsing.scope import check_names
from tasep_algebra.algebra.parsing.values import (
    Scalar,
    presentation,
    read_name,
    read_scalar,
    symbols,
)
from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.files.ansatz import Tables, read_ansatz
from tasep_algebra.models.files.keys import ModelError, is_list, strings, table, under
from tasep_algebra.models.files.quantities import with_quantities
from tasep_algebra.support.errors import InputError, quoted, suggestion
from tasep_algebra.support.files import Path, read_text
from tasep_algebra.support.limits import computation, require, spend

FORMAT = 1
_KEYS = ("format", "name", "parameters", "algebra", *Tables._fields, "quantities")
_NO_ALGEBRA = (
    "the key 'algebra' is missing; name a preset, give generators, or write the matrices out"
)
_LISTED_DECIMAL = re.compile(r'(?<=[\[,]) ?"?[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?"?(?= ?[,\]])')
_EXAMPLES = os.path.join(os.path.dirname(__file__), os.pardir, os.pardir, "examples")


def example_names() -> list[str]:
    """Return the sorted names of the models that ship with the package."""
    return sorted(name[:-5] for name in os.listdir(_EXAMPLES) if name.endswith(".toml"))


def example_text(name: str) -> str:
    """Return the TOML text of a model that ships with the package."""
    if name not in (names := example_names()):
        advice = suggestion(str(name).removesuffix(".toml"), names)
        raise InputError(f"there is no example {quoted(name)}{advice}")
    return read_text(os.path.join(_EXAMPLES, name + ".toml"))


def load_ansatz(source: Path, values: Mapping[str, Scalar] | None) -> MatrixAnsatz:
    """Load a model from a file, or from the name of an example, with the parameters in `values`
    fixed.
    """
    path, names = os.fspath(source), example_names()
    # Only a bare name means an example: a mistyped path must not load another model.
    # A file of that name comes first, but a folder, which is no model, does not.
    if path in names and (os.path.isdir(path) or not os.path.exists(path)):
        return ansatz_in(example_text(path), path, values)
    if not os.path.exists(path):
        advice = suggestion(path.removesuffix(".toml"), names) if os.sep not in path else ""
        raise InputError(f"there is no file or example {quoted(path)}{advice}")
    return ansatz_in(read_text(path), path, values)


@computation()
def ansatz_in(text: str, source: str, values: Mapping[str, Scalar] | None = None) -> MatrixAnsatz:
    """Return the model that the TOML `text` describes. `source` names the file in messages."""
    data = _read_toml(text, source)
    if not data:
        holds = "holds only comments" if text.strip() else "is empty"
        raise InputError(f"{source} {holds}; a model needs [rates], an algebra, or both")
    try:
        return _build(table(data, _KEYS), source, values or {})
    except ModelError as error:
        raise InputError(f"{source}{_line_of(error.path, text)}, {error}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _exact_decimal(text: str) -> Fraction:
    """Convert a TOML decimal such as 0.1 to an exact fraction, refusing inf and nan."""
    mantissa, _, exponent = text.replace("_", "").lower().partition("e")
    if mantissa.lstrip("+-") in ("inf", "nan"):
        raise InputError(f"{text} is not an exact number")
    require("digits", abs(int(exponent or 0)))
    return Fraction(mantissa) * Fraction(10) ** int(exponent or 0)


def _read_toml(text: str, source: str) -> dict[str, Any]:
    """Parse TOML with exact decimals, and explain the usual mistakes, such as curly quotes or LaTeX
    in double quotes.
    """
    # The TOML reader takes quadratic time on a long dotted key.
    keys = _LISTED_DECIMAL.sub("", text)
    spend(len(text) + sum(line.count(".") ** 2 for line in keys.split("\n")))
    # Indentation pasted from a web page has no-break spaces, which TOML refuses.
    text = text.replace("\u00a0", " ")
    try:
        data = tomllib.loads(text, parse_float=_exact_decimal)
    except RecursionError:
        raise InputError(f"{source}: the file is nested too deeply to be a model") from None
    except ValueError as error:
        advice = ""
        if "Unescaped" in str(error):
            advice = r"; put LaTeX in single quotes, as in '\delta'"
        elif fence := re.search("(?m)^[ \t]*(```|~~~)", text):
            line = text.count("\n", 0, fence.start()) + 1
            raise InputError(
                f"{source}, line {line}: this is the fence of a Markdown block, which is not part "
                f"of the model; delete the lines that start with {fence[1]}"
            ) from None
        elif re.search("[“”‘’]", text):
            advice = "; replace curly quotes by straight ones"
        elif "integer string conversion" in str(error):
            raise InputError(f"{source}: put a number this long in quotes") from None
        raise InputError(f"{source} is not valid TOML: {error}{advice}") from None
    # "\beta" and "\tau" are valid TOML strings, but not the ones that were meant.
    lost = (
        re.search(r'(?m)^[^#\'\n]*"[^"\'\n]*(?<!\\)\\[bfnrt][a-z]', text) if "\\" in text else None
    )
    if lost:
        line = text.count("\n", 0, lost.end()) + 1
        raise InputError(
            rf"{source}, line {line}: TOML reads this backslash as an escape; put LaTeX in single "
            r"quotes, as in '\beta'"
        )
    return data


def _line_of(path: tuple[str, ...], text: str) -> str:
    """Return ", line N" for the line of a TOML text on which a path of keys ends, or "" if no key
    is found.

    The keys are searched for in the text, since the TOML reader keeps no positions.
    """
    at = None
    for key in path:
        pattern = rf"""(?m)(?:^|[\[{{,.])[ \t]*["']?({re.escape(key)})["']?[ \t]*[=\].]"""
        if match := re.compile(pattern).search(text, at or 0):
            at = match.start(1)
    return "" if at is None else f", line {text.count(chr(10), 0, at) + 1}"


def _build(data: Mapping[str, Any], source: str, values: Mapping[str, Scalar]) -> MatrixAnsatz:
    """Build a model from its parsed TOML, with the parameters in `values` fixed."""
    if data.get("format", FORMAT) != FORMAT:
        raise ModelError(f"this release reads format {FORMAT}; upgrade tasep-algebra", ("format",))
    name = data.get("name", os.path.basename(source).removesuffix(".toml"))
    if not isinstance(name, str):
        raise ModelError("this must be a string", ("name",))
    # A name stands in the verdict's line, and a file's name may hold bytes that are not text.
    name = "".join(c if c.isprintable() else " " if c.isspace() else ascii(c)[1:-1] for c in name)
    with under("parameters"):
        names = strings(data.get("parameters", []))
        check_names(names)
    if not data.keys() & {"algebra", "rates", "R", "site"} and not data.get("matrices"):
        raise InputError(_NO_ALGEBRA)
    # The spectral parameter may be listed among the others, though it is none of the algebra's.
    variable = data.get("spectral")
    parameters = _fix([name for name in names if name != variable], values)
    with under("algebra"):
        algebra = _algebra(data.get("algebra", {"generators": []}), parameters)
    matrices = data.get("matrices")
    entries = list(matrices.values()) if isinstance(matrices, dict) else []
    if "algebra" not in data and entries and not any(map(is_list, entries)):
        algebra = _for_numbers(entries, parameters, variable)
    tables = Tables(*map(data.get, Tables._fields))
    ansatz = read_ansatz(algebra, tables, name, os.path.dirname(source))
    return with_quantities(ansatz, data.get("quantities"))


def _for_numbers(
    entries: Iterable[Any], parameters: dict[str, Coefficient], variable: object
) -> Algebra:
    """Return the algebra of 1 × 1 matrices, for a model that names no algebra and whose matrices
    are all scalars. It is an error if some entry is not a scalar.
    """
    algebra = FiniteMatrices(1, parameters)
    try:
        for entry in entries:
            read_scalar(
                entry, algebra.with_symbols([variable] if isinstance(variable, str) else [])
            )
    except InputError:
        raise InputError(_NO_ALGEBRA) from None
    return algebra


def _fix(names: list[str], values: Mapping[str, Scalar]) -> dict[str, Coefficient]:
    """Map each parameter's name to its value in `values`, or else to its own symbol. A value may
    use the parameters that stay symbols.
    """
    declared = {split_name(name): name for name in names}
    fixed: dict[str, Scalar] = {}
    for key, value in values.items():
        given = read_name(key)
        if split_name(given) not in declared:
            raise InputError(
                f"the model has no parameter {quoted(given)}{suggestion(given, names)}"
            )
        name = declared[split_name(given)]
        if name in fixed:
            raise InputError(f"the parameter {quoted(name)} is set twice")
        if (read_name(value) if getattr(value, "is_Symbol", False) else value) not in (given, name):
            fixed[name] = value
    free = symbols(name for name in names if name not in fixed)
    scope = Algebra("scalars", (), parameters=free)
    return {name: free[name] if name in free else read_scalar(fixed[name], scope) for name in names}


def _algebra(given: object, parameters: dict[str, Coefficient]) -> Algebra:
    """Build the algebra of a model file, from the name of a preset or from a table of generators
    and relations.
    """
    if isinstance(given, str):
        base = preset_algebra(given, parameters.get("q"))
        check_names((*base.generators, *base.abbreviations, *parameters))
        return base.restated(base.relations.values(), parameters)
    entries = table(given, ("generators", "relations"))
    with under("generators"):
        generators = strings(entries.get("generators"))
        check_names((*generators, *parameters))
    with under("relations"):
        return presentation(generators, strings(entries.get("relations", [])), parameters)
