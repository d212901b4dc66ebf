"""The command `examples`, which lists the models that ship with the package or prints one."""

from argparse import Namespace

from tasep_algebra.api import model
from tasep_algebra.cli.output import Output
from tasep_algebra.documents.typeset.blocks import Table
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.support.errors import InputError


def _listing(args: Namespace) -> Output:
    """Return the table of the example models, with their names and descriptions."""
    if args.ending == ".toml":
        raise InputError("name the example to copy, as in: examples open-asep -o mine.toml")
    rows = list(model.examples().items())
    return Output(
        lambda: Document(["The examples"], [Table(("name", "description"), rows)]),
        lambda: [{"name": name, "description": description} for name, description in rows],
    )


def examples(args: Namespace) -> Output:
    """Run the command `examples`: list the example models, or give the file of the one that is
    named.
    """
    if not args.inputs:
        return _listing(args)
    name, *others = args.inputs
    if others:
        raise InputError("examples takes one name, or none for the list; to copy, give -o FILE")
    text = model.examples(name)
    if args.format == "latex" or (args.ending == ".toml" and args.format == "json"):
        raise InputError("an example is a model file: write it as .toml, or ask for text or json")
    return Output(
        lambda: Document([name], []),
        lambda: {"name": name, "description": model.examples()[name], "text": text},
        verbatim=text.removesuffix("\n"),
    )
