"""A report or derivation that can be set as text, LaTeX or PDF."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.documents.typeset.as_text import as_text, inline_text
from tasep_algebra.documents.typeset.blocks import Block, Display, Heading, Inline
from tasep_algebra.support.errors import InputError, quoted
from tasep_algebra.support.files import Path, write_whole

Detail = Literal["compact", "brief", "full"]


@dataclass(frozen=True, repr=False)
class Document:
    """A report or derivation that can be set as text, LaTeX or PDF. It has a `title`, and `blocks`:
    its paragraphs, equations and tables.
    """

    title: Inline
    blocks: Sequence[Block]
    wrap: bool = False  # whether its text form is laid out for reading

    def __add__(self, other: "Document") -> "Document":
        """Join two documents, with the title of the second as a heading between them."""
        return Document(self.title, [*self.blocks, Heading(other.title), *other.blocks], self.wrap)

    def text(self, ascii_only: bool = False) -> str:
        """Return the document as plain text, without its title."""
        return as_text(self.blocks, ascii_only, self.wrap)

    def latex(self, standalone: bool = False) -> str:
        """Return a LaTeX fragment that needs only amsmath and amssymb, or with `standalone` a whole
        document.
        """
        from tasep_algebra.documents.typeset.as_latex import as_document, as_fragment

        return as_document(self.title, self.blocks) if standalone else as_fragment(self.blocks)

    def steps(self) -> list[dict[str, str | None]]:
        """Return the left side, right side and reason of each displayed line, as text. A line with
        no left side continues the line before.
        """
        return [
            {
                "left": None if left is None else to_string(left),
                "right": to_string(right),
                "reason": inline_text(reason, "text"),
            }
            for block in self.blocks
            if isinstance(block, Display)
            for left, right, reason in block.lines
        ]

    def save(self, path: Path) -> None:
        """Write a .tex document, a compiled .pdf, or a .txt file."""
        ending = os.path.splitext(path)[1].lower()
        if ending == ".pdf":
            from tasep_algebra.documents.typeset.pdf import write_pdf

            write_pdf(path, self.latex(standalone=True))
        elif ending in (".tex", ".txt"):
            write_whole(
                path, self.latex(standalone=True) if ending == ".tex" else self.text() + "\n"
            )
        else:
            raise InputError(f"a document is saved as .tex, .pdf or .txt, not {quoted(ending)}")

    def __repr__(self) -> str:
        return self.text()

    def _repr_latex_(self) -> str:
        """Return the document as one LaTeX formula, for a notebook to show."""
        from tasep_algebra.documents.typeset.as_latex import as_formula

        return as_formula(self.blocks)
