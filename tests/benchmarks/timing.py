"""Time whole processes, and print tables in Markdown."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from statistics import median
from typing import NamedTuple

MODELS = Path(__file__).resolve().parent.parent / "data" / "models"
RATES = "--set alpha=1/2 --set beta=1/3"
FIVE = f"--model {MODELS / 'five-rates.toml'} --q 1/4 {RATES} --set gamma=1/7 --set delta=1/5"

# A child's peak memory starts at its parent's, so a bare interpreter does the launching.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
kilobytes = usage.ru_maxrss // (1024 if sys.platform == "darwin" else 1)
print(time.perf_counter() - start, kilobytes, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: str

    def __str__(self):
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def find(program):
    return shutil.which(program, path=sysconfig.get_path("scripts")) or shutil.which(program)


def measure(*command, status=(0,)):
    """The median of up to five runs, stopping once ten seconds have gone."""
    runs = []
    while len(runs) < 5 and sum(run.seconds for run in runs) < 10:
        with open("output", "wb") as output:
            launch = [sys.executable, "-IS", "-c", _LAUNCHER, *map(str, command)]
            report = subprocess.run(launch, stdout=output, stderr=subprocess.PIPE, text=True).stderr
        seconds, kilobytes, code = report.split()[-3:]
        if int(code) not in status:
            raise SystemExit(f"{command} exited with status {code}:\n{report}")
        text = Path("output").read_text(encoding="utf-8")
        runs.append(Timing(float(seconds), int(kilobytes) / 1024, int(code), text))
    peak = max(run.megabytes for run in runs)
    return runs[0]._replace(seconds=median(run.seconds for run in runs), megabytes=peak)


def ours(*arguments, status=(0,)):
    return measure(find("tasep-algebra"), *arguments, status=status)


def singular(path):
    """It exits with 0 after an error, and without its modules it takes a slower path."""
    timing = measure(find("Singular"), "-q", path)
    if "?" in timing.output or "// **" in timing.output:
        raise SystemExit(f"Singular complained; is singular-modules there?\n{timing.output[:300]}")
    return timing


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    print("|" + "---|" * len(cells))
