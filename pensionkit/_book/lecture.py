"""What the site adds to a notebook's plain Markdown: links, captions and folds.

A notebook is read in Jupyter too, so it holds no markup for these.
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

# An equation's number, as in (7) or (13a) of a paper, or in the book's own (B7).
_NUMBER = re.compile(r"(?<!\w)\((B?\d\d?[ab]?)\)")
# The space in 6.8 % and in 58 807, at which a line must not break.
_INNER_SPACE = re.compile(r"(?<=\d) (?=%|\d{3}\b)")
_CHECKS = "checked-against-the-paper"
_NO_PROSE = (
    nodes.title,
    nodes.reference,
    nodes.literal,
    nodes.math,
    nodes.raw,
    nodes.FixedTextElement,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("doctree-read", _name_equations)
    app.connect("doctree-resolved", _finish)
    return {"parallel_read_safe": False}


def _name_equations(app: Sphinx, tree: nodes.document) -> None:
    """Equation (7) gets the anchor `eq-7`, to which any page can link."""
    anchors = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for block in list(tree.findall(nodes.math_block)):
        for tag in re.findall(r"\\tag\{([^}]*)\}", block.astext()):
            for number in tag.split(", "):
                name = f"eq-{number.lower()}"
                if name in anchors:
                    _warn(f"two equations have the number ({number})", block)
                anchors[name] = block.line, name, f"({number})"
                block["ids"].append(name)


def _finish(app: Sphinx, tree: nodes.document, page: str) -> None:
    for paragraph in tree.findall(nodes.paragraph):
        if paragraph.astext().startswith("Table. "):
            paragraph["classes"].append("table-caption")
    for text in _prose(tree):
        while found := _INNER_SPACE.search(text):
            text = _replace(text, found, nodes.Text("\N{NO-BREAK SPACE}"))
    if page.startswith("notebooks/"):
        _link_equations(app, tree, page)
        _link_terms(app, tree, page)
        _fold_checks(tree)
        _solutions_first(tree)


def _link_equations(app: Sphinx, tree: nodes.document, page: str) -> None:
    anchors = app.env.metadata[page]["myst_slugs"]
    for text in _prose(tree):
        rest: nodes.Text = text
        while found := _NUMBER.search(rest):
            name = f"eq-{found[1].lower()}"
            if name not in anchors:
                _warn(f"{found[0]} is no equation of this page: link it", rest.parent)
                break
            link = nodes.reference("", found[0], refid=name, internal=True)
            rest = _replace(rest, found, link)


def _link_terms(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Link the first use of each term to the glossary, the longest terms first."""
    entries = app.env.domaindata["std"]["terms"]
    for term in sorted(entries, key=len, reverse=True):
        forms = re.sub("y$", "(y|ies)", re.escape(term)) + "(s|ren)?"
        pattern = re.compile(rf"(?<![\w-]){forms}(?![\w-])", re.I)
        for text in _prose(tree):
            if found := pattern.search(text):
                glossary, anchor = entries[term]
                words = nodes.Text(found[0])
                link = make_refnode(app.builder, page, glossary, anchor, words)
                link["classes"].append("term")
                _replace(text, found, link)
                break


def _fold_checks(tree: nodes.document) -> None:
    """Fold each part of a chapter's last section under its title, but the verdict."""
    for section in (s for s in tree.findall(nodes.section) if _CHECKS in s["ids"]):
        parts = [part for part in section if isinstance(part, nodes.section)]
        for part in parts[:-1]:
            tags = "<details class='checks'><summary>", "</summary>", "</details>"
            start, middle, end = (nodes.raw("", tag, format="html") for tag in tags)
            part[:] = [start, part[0], middle, *part[1:], end]


def _solutions_first(tree: nodes.document) -> None:
    """A solution's code must run before its text, but is read after it."""
    for cell in list(tree.findall(nodes.container)):
        if "tag_hide-output" in cell["classes"]:
            place = cell.parent.index(cell)
            code = cell.parent[place - 1]
            if isinstance(code, nodes.container) and "tag_check" in code["classes"]:
                cell.parent[place - 1 : place + 1] = [cell, code]


def _prose(node: nodes.Node) -> Iterator[nodes.Text]:
    for child in list(node.children):
        if isinstance(child, nodes.Text):
            yield child
        elif not isinstance(child, _NO_PROSE):
            yield from _prose(child)


def _replace(text: nodes.Text, found: re.Match[str], link: nodes.Node) -> nodes.Text:
    """Put a link in place of a part of a text. Returns the text that follows it."""
    before, after = nodes.Text(text[: found.start()]), nodes.Text(text[found.end() :])
    # Two texts with the same letters are equal, so look for this very one.
    place = next(k for k, child in enumerate(text.parent) if child is text)
    text.parent[place : place + 1] = [before, link, after]
    return after


def _warn(message: str, place: nodes.Node) -> None:
    logging.getLogger(__name__).warning(message, location=place)
