"""Add links to the pages of a built site, for what is built after it."""

import re
from pathlib import Path

BELOW_TITLE = re.compile(r'<article class="bd-article">.*?</h1>', re.S)
ABOVE_MENU = re.compile(r'(?=<nav class="bd-links)')
AMONG_DOWNLOADS = re.compile(r"btn-download-source-button.*?</li>", re.S)


def add_link(site: Path, page: Path, place: re.Pattern[str], html: str) -> None:
    """Put a line at a place, instead of any earlier one. {root} leads to the site."""
    root = "../" * (len(page.relative_to(site).parts) - 1)
    tag, classes = {
        BELOW_TITLE: ("p", "edition edition-title"),
        ABOVE_MENU: ("p", "edition edition-menu"),
        AMONG_DOWNLOADS: ("li", "edition-download"),
    }[place]
    start = f'<{tag} class="{classes}">'
    line = f"{start}{html.replace('{root}', root)}</{tag}>"
    text = re.sub(f"{start}.*?</{tag}>", "", page.read_text("utf-8"))
    page.write_text(place.sub(lambda found: found[0] + line, text, count=1), "utf-8")
