"""Run every script here and write what it makes. With --check, only report what is stale."""

import argparse
import contextlib
import runpy
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def outputs(folder: Path) -> dict[str, bytes]:
    return {p.name: p.read_bytes() for p in folder.iterdir() if p.suffix in (".tex", ".json")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check_only = parser.parse_args().check
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for script in sorted(HERE.glob("*.py")):
            if script.name != "rebuild.py":
                runpy.run_path(str(script))
        fresh = outputs(Path(folder))
    stored = outputs(HERE)
    if check_only:
        if stale := sorted(name for name in fresh | stored if fresh.get(name) != stored.get(name)):
            raise SystemExit(f"stale: {', '.join(stale)}; run python proofs/rebuild.py")
        return
    for name, content in fresh.items():
        (HERE / name).write_bytes(content)


if __name__ == "__main__":
    main()
