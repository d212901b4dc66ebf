"""Disable each rejection of the checker in turn, and confirm that some test then fails.

    python -m tests.checker.disable_rejections [LINE ...]

With lines of `checker.py`, it tries only the rejections on those. The exit status is 1 if any
rejection can be disabled unnoticed. The file itself is never changed.
"""

import ast
import copy
import multiprocessing
import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from tasep_algebra import checker

SOURCE = Path(checker.__file__).read_text(encoding="utf-8")
TESTS = [
    str(Path(__file__).with_name(f"test_{name}.py"))
    for name in ("malformed", "false_claims", "inductions", "first_values", "limits", "divisors")
]
SECONDS = 300  # a checker with no limit may never end, and that counts as a failed test

REJECTIONS = {"Rejected", "Mismatch", "TooLarge"}
# Functions that reject, so that a call whose result is not used is there for nothing else.
GUARDS = re.compile(r"need\w*|require\w*|check_\w+|parse_\w+|natural|binomials|scalar_power")
# Functions that answer "shown" or "not shown". Each of their conditions is a guard.
TESTS_OF_INDICES_AND_DIVISORS = {
    "find_binomials",
    "is_natural",
    "has_nonzero_factors",
    "is_nonzero",
    "has_one_sign",
    "has_a_largest_term",
}


class Change(NamedTuple):
    """The node of the syntax tree to replace, and what takes its place."""

    old: ast.AST
    new: ast.AST

    def __str__(self):
        return f"line {self.old.lineno}: {ast.unparse(self.old)[:90]}"


def called(node):
    """The name of the function that a node calls, or nothing."""
    if not isinstance(node, ast.Call):
        return ""
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def conditions(node, joined_by):
    is_joined = isinstance(node, ast.BoolOp) and isinstance(node.op, joined_by)
    return node.values if is_joined else [node]


def rejections(node):
    """The changes that disable what this statement rejects. Each part of an `and` counts."""
    if isinstance(node, ast.Raise) and called(node.exc) in REJECTIONS:
        yield Change(node, ast.Pass())
    elif isinstance(node, ast.Expr) and called(node.value) == "need":
        for condition in conditions(node.value.args[0], ast.And):
            yield Change(condition, ast.Constant(True))
    elif isinstance(node, ast.Expr) and GUARDS.fullmatch(called(node.value)):
        yield Change(node, ast.Pass())


def refusals(node):
    """The changes that make a test say "shown" where this statement would have refused."""
    match node:
        case ast.If(test=test, body=[ast.Return(value=ast.Constant(value=False | None))]):
            for condition in conditions(test, ast.Or):
                yield Change(condition, ast.Constant(False))
        case ast.Return(value=ast.BoolOp(op=ast.And(), values=parts)):
            for condition in parts:
                yield Change(condition, ast.Constant(True))


def every_change(tree):
    changes = [change for node in ast.walk(tree) for change in rejections(node)]
    for function in ast.walk(tree):
        if getattr(function, "name", None) in TESTS_OF_INDICES_AND_DIVISORS:
            changes += [change for node in ast.walk(function) for change in refusals(node)]
    return sorted(changes, key=lambda change: (change.old.lineno, change.old.col_offset))


def run_tests(tree, change):
    """Runs in a process of its own, with the change made in the checker, and exits as pytest."""
    if change is not None:
        # A copy takes an object from its memo in place of the original.
        tree = copy.deepcopy(tree, {id(change.old): ast.copy_location(change.new, change.old)})
    exec(compile(tree, checker.__file__, "exec"), vars(checker))
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    options = ["-x", "-n0", "--tb=no", "-p", "no:cacheprovider"]
    sys.exit(pytest.main([*options, *TESTS]))


def tests_pass(tree, change):
    process = multiprocessing.get_context("fork").Process(target=run_tests, args=(tree, change))
    process.start()
    process.join(SECONDS)
    status = process.exitcode
    process.kill()
    if status not in (None, pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        sys.exit(f"the tests could not run, with status {status}, at {change}")
    return status == pytest.ExitCode.OK


def main(lines):
    tree = ast.parse(SOURCE)
    if not tests_pass(tree, None):
        sys.exit("the tests fail with the checker as it is")
    changes = [c for c in every_change(tree) if not lines or c.old.lineno in lines]
    unnoticed = 0
    for change in changes:
        if tests_pass(tree, change):
            print(f"no test fails without {change}", flush=True)
            unnoticed += 1
    print(f"{len(changes) - unnoticed} of {len(changes)} disabled rejections made a test fail")
    return int(unnoticed > 0)


if __name__ == "__main__":
    sys.exit(main({int(line) for line in sys.argv[1:]}))
