"""The exchange relations, and the polynomials."""

from tests.benchmarks.timing import header, ours, row


def spectral():
    header("Job", "Time, memory", "Target")
    for command, target in (
        ("verify all --spectral", "2 s"),
        ("verify all --spectral --certificate c.json", ""),
        ("verify 6 --spectral --q q", ""),
        ("polynomial 4,3,2,1,0 --full", "5 s"),
        ("polynomial 3,2,1,0,0,0 --symmetric", "10 s"),
        ("polynomial 3,2,1,0,0,0 --symmetric --format json", "10 s"),
        ("polynomial 5,4,3,2,1,0 --full", ""),
    ):
        row(f"`{command}`", ours(*command.split()), target)
