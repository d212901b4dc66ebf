"""Every picture on a page is one that docs/images/rebuild.py makes, and the gallery is whole."""

import importlib.util
import re
import tomllib
from xml.etree import ElementTree

import pytest
from PIL import Image

from tasep_algebra import examples
from tests.conftest import ROOT

spec = importlib.util.spec_from_file_location("rebuild", ROOT / "docs/images/rebuild.py")
script = importlib.util.module_from_spec(spec)
spec.loader.exec_module(script)

GALLERY = {path.name: path.read_text(encoding="utf-8") for path in ROOT.glob("docs/gallery/*.md")}

PAGE = """
```toml
# rates.toml
rates = { "1 0 -> 0 1" = 1 }
left.rates = { "0 -> 1" = 1 }
right.rates = { "1 -> 0" = 1 }
```

```console
$ tasep-algebra solve rates.toml -o ansatz.toml
...
$ tasep-algebra verify 3
...
$ tasep-algebra draw density 0000 --model ansatz.toml -o profile.png
```

![Made by the command above it](below.png)

![Made by nothing](stray.png)

`tasep-algebra draw queue 2103 -o named.png` draws this:

![Made by the command that names it](named.png)
"""


def test_the_pages_show_just_the_pictures_that_the_script_makes():
    made = {script.IMAGES / name for name in (script.DERIVATION, *script.recipes(script.pages()))}
    shown = {path for page in script.pages() for path, _ in script.read_page(page)[1]}
    stored = {path.resolve() for path in ROOT.glob("docs/**/*.png")}
    assert shown == made == stored
    assert [path.name for path in stored if path.stat().st_size > 60_000] == []


def test_a_picture_is_made_from_its_page(tmp_path, monkeypatch):
    monkeypatch.setattr(script, "IMAGES", tmp_path.resolve())
    page, other = tmp_path / "page.md", tmp_path / "other.md"
    page.write_text(PAGE, encoding="utf-8")
    found = script.recipes([page])
    assert {name: recipe.file for name, recipe in found.items()} == {
        "below.png": "profile.png",
        "named.png": "named.png",
    }
    assert [step.kind for step in found["below.png"].steps] == ["toml", "command", "command"]
    script.rebuild("below.png", found["below.png"], tmp_path)
    with Image.open(tmp_path / "below.png") as picture:
        assert len(picture.getcolors()) > 10
    other.write_text(PAGE.replace("2103", "0210"), encoding="utf-8")
    with pytest.raises(ValueError, match=r"draw named\.png in different ways"):
        script.recipes([page, other])


@pytest.mark.parametrize("name", sorted(GALLERY.keys() - {"index.md"}))
def test_a_page_of_the_gallery_has_its_parts(name):
    text = GALLERY[name]
    assert f"]({name})" in GALLERY["index.md"]
    assert re.search(r"\$ tasep-algebra examples (\S+)", text)[1] in examples()
    assert "](../images/" in text and "\n## Source\n" in text


def test_the_picture_of_the_parts_has_the_rows_of_the_import_contract():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    rows = {}
    for label in ElementTree.parse(ROOT / "docs/images/parts.svg").iterfind("*[@font-weight]"):
        rows.setdefault(label.get("y"), []).append(label.text.removesuffix(".py"))
    assert ["__main__", *map(" | ".join, rows.values())] == layers
