import contextlib
import sys
import tempfile

from tests.benchmarks.completion import completion
from tests.benchmarks.every_n import inductions
from tests.benchmarks.generating_functions import series
from tests.benchmarks.long_systems import long, patterns, projectors
from tests.benchmarks.ourselves import cores, growth, jobs, memory, refusals
from tests.benchmarks.peers import peers
from tests.benchmarks.phase_diagrams import phases
from tests.benchmarks.simulation import simulate
from tests.benchmarks.size_formulas import formulas
from tests.benchmarks.solving import solving
from tests.benchmarks.sparse_solves import sparse
from tests.benchmarks.spectral import spectral

SECTIONS = {
    section.__name__: section
    for section in (
        memory,
        peers,
        completion,
        jobs,
        long,
        projectors,
        patterns,
        solving,
        inductions,
        series,
        formulas,
        phases,
        simulate,
        spectral,
        sparse,
        refusals,
        growth,
        cores,
    )
}

if unknown := set(sys.argv[1:]) - set(SECTIONS):
    raise SystemExit(f"unknown section {min(unknown)}; the sections are {', '.join(SECTIONS)}")
with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {name}")
        SECTIONS[name]()
