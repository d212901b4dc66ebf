"""For MkDocs: make pages that are written for GitHub's Markdown look the same on the site."""

import html
import posixpath
import re

from latex2mathml.converter import convert
from mkdocs.structure.pages import Page

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_LINK_UPWARD = re.compile(r"\[([^]]*)\]\((\.\./[^)]*)\)")
_TABLE_ROW, _CODE = re.compile(r"^\|.*", re.MULTILINE), re.compile("`[^`]*`")


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    def unescaped(row: re.Match[str]) -> str:
        """GitHub needs a bar in a table's code escaped, and here the escape would show."""
        return _CODE.sub(lambda code: code[0].replace(r"\|", "|"), row[0])

    def within_the_site(link: re.Match[str]) -> str:
        """The site holds no source files, so a link to one becomes its path."""
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page.file.src_uri), link[2]))
        return f"{link[1]} (`{target[3:]}`)" if target.startswith("../") else link[0]

    return _LINK_UPWARD.sub(within_the_site, _TABLE_ROW.sub(unescaped, markdown))


def on_page_content(page_html: str, **_: object) -> str:
    """Typeset each formula as MathML, so that the site needs no script from elsewhere."""

    def typeset(formula: re.Match[str]) -> str:
        display = "block" if formula[1] == "div" else "inline"
        return f"<{formula[1]}>{convert(html.unescape(formula[2]), display=display)}</{formula[1]}>"

    return _FORMULA.sub(typeset, page_html)
