"""Rebuild the PNG pictures of the README and of docs/, by running what the pages show.

    python docs/images/rebuild.py [NAME.png ...]

A picture is made by the command or the Python block that writes a file of its name, on a page that
shows it; or else by the one that stands directly above it. The page's model files are written
first. This needs the extras plot and numeric, and for derivation.png pdflatex and pdftoppm.
"""

import doctest
import io
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps

IMAGES = Path(__file__).resolve().parent
ROOT = IMAGES.parent.parent
DERIVATION = "derivation.png"

_PIECE = re.compile(
    r"^```(?P<language>\w*)\n(?P<body>.*?)^```"
    r"|`(?P<inline>tasep-algebra draw [^`]*)`"
    r"|!\[[^\]]*\]\((?P<picture>[^)\s]+\.png)[^)]*\)",
    re.MULTILINE | re.DOTALL,
)


class Step(NamedTuple):
    kind: str  # toml, command or pycon
    text: str

    def files(self, ending: str) -> list[str]:
        """The names with this ending that the step writes."""
        start = {"toml": r"\A# ", "command": " -o ", "pycon": "\\b(?:savefig|save)\\([\"']"}
        return re.findall(rf"{start[self.kind]}([\w-]+{re.escape(ending)})\b", self.text)


class Recipe(NamedTuple):
    steps: Sequence[Step]
    file: str  # what the last step writes


class Shown(NamedTuple):
    """A picture on a page, with the step that stands directly above it, if one does."""

    path: Path
    above: int | None


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def read_page(page: Path) -> tuple[list[Step], list[Shown]]:
    text = page.read_text(encoding="utf-8")
    steps: list[Step] = []
    shown: list[Shown] = []
    end_of_steps = 0
    for piece in _PIECE.finditer(text):
        if piece["picture"]:
            adjacent = steps and not text[end_of_steps : piece.start()].strip()
            path = (page.parent / piece["picture"]).resolve()
            shown.append(Shown(path, len(steps) - 1 if adjacent else None))
            continue
        if piece["inline"]:
            steps.append(Step("command", " ".join(piece["inline"].split())))
        elif piece["language"] == "console":
            steps += [Step("command", line) for line in re.findall(r"(?m)^\$ (.*)", piece["body"])]
        elif piece["language"] in ("toml", "pycon"):
            steps.append(Step(piece["language"], piece["body"]))
        else:
            continue
        end_of_steps = piece.end()
    return steps, shown


def _recipe(steps: Sequence[Step], index: int, file: str) -> Recipe:
    """That step, after those that write models; and after the earlier Python, if it is Python."""
    last = steps[index]
    needed = [s for s in steps[:index] if s.files(".toml") or s.kind == last.kind == "pycon"]
    return Recipe([*needed, last], file)


def _recipes_on(page: Path) -> Iterator[tuple[str, Recipe]]:
    steps, shown = read_page(page)
    for path, above in shown:
        if path.parent != IMAGES or path.name == DERIVATION:
            continue
        named = [i for i, step in enumerate(steps) if path.name in step.files(".png")]
        if named:
            yield path.name, _recipe(steps, named[-1], path.name)
        elif above is not None and (files := steps[above].files(".png")):
            yield path.name, _recipe(steps, above, files[-1])


def recipes(among: Iterable[Path]) -> dict[str, Recipe]:
    found: dict[str, Recipe] = {}
    for page in among:
        for name, recipe in _recipes_on(page):
            if found.setdefault(name, recipe).steps[-1] != recipe.steps[-1]:
                raise ValueError(f"{page.name} and another page draw {name} in different ways")
    return found


def _command(line: str) -> None:
    from tasep_algebra.cli.main import main

    if status := main(shlex.split(line)[1:]):
        raise RuntimeError(f"status {status} from: {line}")


def _follow(recipe: Recipe) -> Image.Image:
    from matplotlib import rc_context

    namespace: dict[str, object] = {}
    for step in recipe.steps:
        if step.kind == "toml":
            with open(step.files(".toml")[0], "a", encoding="utf-8") as file:
                file.write(step.text)
        elif step.kind == "command":
            _command(step.text)
        else:
            with rc_context({"savefig.dpi": 130}):
                for example in doctest.DocTestParser().get_examples(step.text):
                    if example.exc_msg is None:
                        exec(example.source, namespace)
    return Image.open(recipe.file).convert("RGB")


def _derivation() -> Image.Image:
    """One pair of relations, cut from the proof for three species."""
    _command("tasep-algebra verify 3 --detail compact -o proof.tex")
    preamble, body = Path("proof.tex").read_text(encoding="utf-8").split(r"\begin{document}")
    piece = re.search(r"The pairs 1 2 and 2 1:.*?\\end\{align\*\}", body, re.DOTALL)
    if piece is None:
        raise RuntimeError("the proof has no passage on the pairs 1 2 and 2 1")
    source = rf"{preamble}\pagestyle{{empty}}\begin{{document}}{piece[0]}\end{{document}}"
    Path("piece.tex").write_text(source, encoding="utf-8")
    for line in (
        "pdflatex -interaction=nonstopmode -halt-on-error piece.tex",
        "pdftoppm -r 150 -gray -png -singlefile piece.pdf piece",
    ):
        subprocess.run(line.split(), check=True, stdout=subprocess.DEVNULL)
    sheet = Image.open("piece.png").convert("RGB")
    return ImageOps.expand(sheet.crop(ImageOps.invert(sheet).getbbox()), 16, "white")


def rebuild(name: str, recipe: Recipe | None, folder: Path) -> None:
    """With no recipe it is the derivation. A palette makes the file about a third of the size."""
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch), redirect_stdout(io.StringIO()):
        picture = _follow(recipe) if recipe else _derivation()
    small = picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(folder / name, optimize=True)


def main(names: Sequence[str]) -> None:
    known: dict[str, Recipe | None] = {DERIVATION: None, **recipes(pages())}
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"no page draws {', '.join(unknown)}; the pictures are {', '.join(known)}")
    for name in names or known:
        rebuild(name, known[name], IMAGES)
        print(f"{name}: {(IMAGES / name).stat().st_size / 1000:.0f} kB", flush=True)


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))  # this checkout's code, whatever is installed
    main(sys.argv[1:])
