"""Any text gives a value or the package's own error.

test_any_input.py feeds these targets from Hypothesis. For a coverage-guided run, install atheris:

    python -m tests.fuzz_targets TARGET -max_total_time=300 [CORPUS]
"""

import json
import sys
from contextlib import suppress

SMALL_LIMITS = {"steps": 60_000, "digits": 500, "exponent": 300, "slots": 100, "letters": 3000}


def expression(text):
    from tasep_algebra import TasepAlgebraError, parse, set_limits, to_latex, to_text

    with set_limits(**SMALL_LIMITS), suppress(TasepAlgebraError):
        value = parse(text, q="q", species=3)
        if value.term_count() < 20:
            printed = to_text(value), to_latex(value)
            assert_parses_back(printed, value)


def spectral_expression(text):
    """What is shown as the reading of a text must have the value of that text."""
    from tasep_algebra import TasepAlgebraError, parse, prove, set_limits
    from tasep_algebra.algebra.notation.printer import to_string

    setting = {"q": "q", "species": 2, "spectral": True}
    with set_limits(**SMALL_LIMITS):
        try:
            value, side = parse(text, **setting), prove(f"{text} = 0", **setting).sides[0]
        except TasepAlgebraError:
            return
    assert all(parse(to_string(side, style), **setting) == value for style in ("text", "latex"))


def assert_parses_back(printed, value):
    from tasep_algebra import InputError, parse

    try:
        assert all(parse(text, q="q") == value for text in printed)
    except InputError as error:
        raise AssertionError(printed) from error


def word(text):
    from tasep_algebra import TasepAlgebraError, set_limits, weigh

    with set_limits(**SMALL_LIMITS), suppress(TasepAlgebraError):
        assert 0 < weigh([text])[0].probability <= 1


def model(text):
    """Whatever is proved has a certificate that the checker accepts, unless it is too large."""
    from tasep_algebra import TasepAlgebraError, checker, set_limits, verify
    from tasep_algebra.api.model import read_model
    from tasep_algebra.proof.certificates import model_document

    with set_limits(**SMALL_LIMITS), suppress(TasepAlgebraError, checker.TooLarge):
        report = verify(read_model(text, "fuzz.toml"))
        assert report.verdict in str(report)
        if report.proved:
            statement = checker.check_text(json.dumps(model_document(report)), 600_000)
            assert statement.startswith("Proved")
            return statement


def certificate(text):
    from tasep_algebra import checker

    with suppress(checker.Rejected, checker.TooLarge):
        assert checker.check_text(text, 60_000).startswith("Proved")


if __name__ == "__main__":
    import atheris

    target = globals()[sys.argv.pop(1)]
    with atheris.instrument_imports(include=["tasep_algebra", "tomllib"]):
        target("")
    atheris.Setup(sys.argv, lambda data: target(data.decode("utf-8", "surrogateescape")))
    atheris.Fuzz()
