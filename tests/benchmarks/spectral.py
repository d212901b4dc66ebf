"""The exchange relations, and the polynomials."""

from tests.benchmarks.timing import header, ours, row


def spectral():
    header("Job", "Time, memory")
    for command in (
        "verify all --spectral",
        "verify all --spectral --certificate c.json",
        "verify 6 --spectral --q q",
        "polynomial 4,3,2,1,0 --full",
        "polynomial 3,2,1,0,0,0 --symmetric",
        "polynomial 3,2,1,0,0,0 --symmetric --format json",
        "polynomial 5,4,3,2,1,0 --full",
    ):
        row(f"`{command}`", ours(*command.split()))
