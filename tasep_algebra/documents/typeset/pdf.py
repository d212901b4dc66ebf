"""Compile a document with pdflatex."""

import os
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

from tasep_algebra.support import files
from tasep_algebra.support.errors import InputError


def write_pdf(path: files.Path, source: str) -> None:
    """Compile LaTeX source with pdflatex, and write the PDF to `path`. If that fails, save the
    source beside `path` and raise an error that says why.
    """
    program, cause = shutil.which("pdflatex"), "the program pdflatex is not installed"
    if program is not None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "document.tex").write_text(source, encoding="utf-8")
            options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
            run = subprocess.run(
                [program, *options, "document.tex"],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
            )
            if run.returncode == 0 and (made := Path(folder, "document.pdf")).exists():
                files.write_whole(path, made.read_bytes())
                return
        # TeX marks its errors with "!". A broken installation or a full buffer has no such line.
        output, errors = run.stdout.strip().splitlines(), run.stderr.strip().splitlines()
        marked = [line.lstrip("! ") for line in output if line.startswith("!")]
        said = " ".join(marked[:1] + errors[-5:] or output[-1:])
        cause = f"pdflatex failed ({said or f'status {run.returncode}'})"
    raise InputError(f"{cause}; the LaTeX source is in {_keep(path, source)}")


def _keep(path: files.Path, source: str) -> str:
    """Save LaTeX source in a .tex file beside `path`, and return that file's name.

    An existing file of that name may be the user's own paper, so a number is added to the name
    unless the contents are the same.
    """
    stem = os.path.splitext(path)[0]
    names = (Path(f"{stem}-{n}.tex" if n else f"{stem}.tex") for n in count())
    name = next(
        n for n in names if not n.exists() or (n.is_file() and n.read_bytes() == source.encode())
    )
    files.write_whole(name, source)
    return str(name)
