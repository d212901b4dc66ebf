"""Write python-reference.md from the docstrings of the public names."""

import inspect
from collections.abc import Callable, Iterator
from pathlib import Path

import griffe

import tasep_algebra

PAGE = Path(__file__).with_name("python-reference.md")
_HEADING = """# Python functions and classes

Import each from `tasep_algebra`. [Python](python.md) says how values go in and come out.

<!-- Made from the docstrings by docs/python_reference.py. Edit those, not this page. -->"""


def _call(name: str, value: Callable[..., object]) -> str:
    """Its signature without the types, which the text gives in words."""
    parameters = inspect.signature(value).parameters.values()
    plain = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return f"{name}{inspect.Signature(plain)}"


def _in_one_line(text: str) -> str:
    """With what Markdown would take for emphasis or a tag escaped, outside code."""
    pieces = " ".join(text.split()).split("`")
    pieces[::2] = [piece.replace("*", r"\*").replace("<", "&lt;") for piece in pieces[::2]]
    return "`".join(pieces)


def _paragraphs(docstring: str) -> Iterator[str]:
    options = {"returns_multiple_items": False, "returns_named_value": False, "warnings": False}
    for section in griffe.Docstring(docstring).parse("google", **options):
        match section:
            case griffe.DocstringSectionText():
                yield section.value
            case griffe.DocstringSectionParameters():
                yield "\n".join(
                    f"- `{x.name}`: {_in_one_line(x.description)}" for x in section.value
                )
            case griffe.DocstringSectionReturns():
                yield f"**Returns:** {_in_one_line(section.value[0].description)}"
            case griffe.DocstringSectionRaises():
                errors = (f"`{x.annotation}`: {_in_one_line(x.description)}" for x in section.value)
                yield f"**Raises** {' '.join(errors)}"
            case griffe.DocstringSectionAdmonition() if section.title == "Example":
                yield f"```pycon\n{section.value.contents}\n```"
            case _:
                raise ValueError(f"a docstring has a section of the unknown kind {section.kind}")


def page() -> str:
    parts = [_HEADING]
    for name in sorted(tasep_algebra.__all__, key=str.lower):
        value = getattr(tasep_algebra, name)
        if inspect.isclass(value) or inspect.isfunction(value):
            docstring = inspect.getdoc(value) or ""
            call = [f"```text\n{_call(name, value)}\n```"] if "Args:" in docstring else []
            parts += [f"## `{name}`", *call, *_paragraphs(docstring)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
