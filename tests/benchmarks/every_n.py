"""Identities for every n, each with its certificate, which is checked before it is written."""

import shlex

from tests.benchmarks.timing import header, ours, row


def inductions():
    header("`prove`, with `--certificate`", "Time, memory")
    for claim, options in (
        ("δ ε^n = q^n ε^n δ + (1-q^n) ε^{n-1}", '--for "n>=1" --q q'),
        (r"D E^n = D + \sum_{k=1}^{n} E^k", "--for n"),
        ("δ^n ε^n = 1", "--for n"),
        (r"(A+ε)^n = \sum_{k=0}^{n} \binom{n}{k}_q ε^k A^{n-k}", "--for n --q q"),
    ):
        measured = ours("prove", claim, *shlex.split(options), "--certificate", "c.json")
        row(f"`{claim}`", measured)
