"""The site's pages as one HTML document, with paper in place of what needs a screen."""

import json
import posixpath
import re
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag

from pensionkit._book.pdf._formulas import for_pandoc

_SCREEN_ONLY = """.headerlink, .edition, .toctree-wrapper, .caption-number, summary svg,
    summary .expanded, a:has(.viewcode-link), details.above-input:not(.tag_hide-cell *),
    .checks > summary:not(:has(h3)), script, style"""

# What each function of book.typ sets.
_CALLS = {
    ".cell_input": "code()",
    ".cell:has(.stream, .text_plain) .cell_input, .ledger .scroll": "with-next()",
    ".cell_output .highlight": "printed()",
    ".highlight:not(.cell *)": "code()",
    "blockquote": "answer()",
    ".table-caption": "table-caption()",
    ".ledger-title, summary": "lead()",
    ".ledger-notes": "notes()",
    ".scroll": "numbers()",
    "td small": "computed()",
    "td.rounding, td.differs, td.erratum": "outcome({class})",
    "dt.sig": "signature()",
    "dt:not(.sig)": "term()",
    "dd": "described()",
    ".citation": "source()",
}


def whole_book(site: Path) -> tuple[str, str]:
    """The title, and the pages in the order of the menu."""
    first = re.findall(r"url=([^\"]+)", (site / "index.html").read_text("utf-8"))[0]
    soup = _read(site / first)
    title, parts = _one(soup, "article h1").get_text().rstrip("#"), []
    for entry in soup.select("nav.bd-links .caption-text, nav.bd-links li > a"):
        if entry.name == "a":
            name = _resolve(first, str(entry["href"]))[0]
            parts.append(_page(site, name))
        else:
            parts.append(f'<div data-call="part()">{escape(entry.text)}</div>')
    return title, "\n".join(parts)


def _page(site: Path, name: str) -> str:
    page = _one(_read(site / name), "article")
    for slider in page.select("div.slider"):
        _still(slider)
    for image in page.select("img"):
        image["src"] = "/html/" + _resolve(name, str(image["src"]))[0]
        if not image.find_parent("figure"):
            _call(image.wrap(Tag(name="div")), "picture()")
    for element in page.select(_SCREEN_ONLY):
        element.extract()
    _unfold(page)
    _wording(page)
    _links(page, name)
    _code(page)
    _formulas(page)
    for selector, call in _CALLS.items():
        for element in page.select(selector):
            classes = " ".join(element.get_attribute_list("class"))
            _call(element, call.replace("{class}", json.dumps(classes)))
    for cell in page.select(".text-right, .scroll td, .scroll thead th + th"):
        cell["style"] = "text-align: right"
    for element in page.select("blockquote, details, summary, dl, dt, dd"):
        element.name = "div"
    for element in page.select("section, td > p, th > p"):
        element.unwrap()
    return page.decode_contents()


def _unfold(page: Tag) -> None:
    """Open what the site folds, and say that it is folded there."""
    for fold in page.select(".checks, .checks > summary:has(h3)"):
        fold.unwrap()
    for summary in page.select(".tag_hide-cell summary, .tag_hide-output summary"):
        label = summary.text.strip().removeprefix("Show ")
        summary.string = f"{label[:1].upper()}{label[1:]} (folded on the site)"
    # The imports would stand between a chapter's answer and its verdict.
    for imports in page.select("article > section:has(section) > .tag_hide-cell"):
        _one(page, "section section").insert_before(imports)


def _wording(page: Tag) -> None:
    """Run-in heads, no word of scrolling, and true minus signs."""
    for line in page.select("p:has(> strong):not(td p)"):
        if line.text == _one(line, "strong").text:
            _call(line, "lead()")
    for note in page.select(".ledger-notes"):
        note.string = re.sub(r"The table scrolls.*?\. ?", "", note.text)
    for cell in page.select("td"):
        for text in cell.find_all(string=re.compile(r"^-\d")):
            if not text.find_parent("code"):
                text.replace_with(f"−{text.text[1:]}")


def _still(slider: Tag) -> None:
    first, *others = slider.select("label")
    count = int(str(_one(first, "input")["max"])) + 1
    caption = f"On the site this graph has a slider, with {count} positions."
    for other in others:
        caption += f" A second slider is set to “{other.text}”."
    slider.replace_with(
        _parse(
            f'<figure><img src="{slider["data-stem"]}-still.png" width="11.5cm" '
            f'alt="{escape(str(_one(slider, "img")["alt"]))}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )
    )


def _links(page: Tag, name: str) -> None:
    """Give each page's anchors its name, since all now stand in one document."""

    def label(page: str, anchor: str) -> str:
        return re.sub(r"[^A-Za-z0-9_]", "-", f"{page}-{anchor}")

    def mark(anchor: str) -> Tag:
        return Tag(name="span", attrs={"data-call": f'anchor("{label(name, anchor)}")'})

    for link in page.select("a[href]"):
        if not urlsplit(address := str(link["href"])).scheme:
            target, anchor = _resolve(name, address)
            if target.endswith(".html"):
                link["href"] = f"#{label(target, anchor)}"
            else:
                _call(link, f"attached({json.dumps(target)})")
                link.unwrap()
    for element in page.select("[id]"):
        anchor = str(element.attrs.pop("id"))
        if element.name == "section":
            _one(element, "h1, h2, h3, h4, h5, h6")["id"] = label(name, anchor)
        else:
            (element.select_one("p") or element).insert(0, mark(anchor))
    _one(page, "h1").insert_after(mark(""))


def _code(page: Tag) -> None:
    for signature in page.select("dt.sig"):
        for element in signature.select("em"):
            element.unwrap()
    for code in page.select("code"):
        code.attrs, code.string = {}, code.text
    for block in page.select("pre"):
        python = block.css.closest(
            ".highlight-ipython3, .highlight-python, .highlight-default"
        )
        block.attrs = {"class": "python"} if python else {}
        block.string = block.text.rstrip()


def _formulas(page: Tag) -> None:
    for sentence in page.select("p:has(+ div.math)"):
        _call(sentence, "with-next()")
    for element in page.select(".math"):
        tex, number = for_pandoc(element.text)
        display = element.name == "div"
        kind = "DisplayMath" if display else "InlineMath"
        anchors = [mark.extract() for mark in element.select("[data-call]")]
        element.clear()
        element.attrs = {}
        element.append(Tag(name="span", attrs={"data-tex": tex, "data-math": kind}))
        if display:
            _call(element, f"formula({json.dumps(number)})")
        element.insert(0, *anchors)


def _call(element: Tag, call: str) -> None:
    """Hand the content of an element to a function of book.typ; see filter.lua."""
    inline = element.name in ("a", "small", "td", "p")
    holder = Tag(name="span" if inline else "div", attrs={"data-call": call})
    holder.extend(list(element.contents))
    element.append(holder)


def _resolve(page: str, address: str) -> tuple[str, str]:
    """The file within the site, and the anchor, that a page's link leads to."""
    parts = urlsplit(address)
    path = posixpath.join(posixpath.dirname(page), unquote(parts.path))
    return posixpath.normpath(path) if parts.path else page, unquote(parts.fragment)


def _read(path: Path) -> BeautifulSoup:
    return _parse(path.read_text("utf-8"))


def _parse(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def _one(soup: Tag, selector: str) -> Tag:
    return soup.select(selector)[0]
