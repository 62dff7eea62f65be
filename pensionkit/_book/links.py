"""Add links to the pages of a built site, for what is built after it."""

import re
from pathlib import Path

BELOW_TITLE = re.compile(r'<article class="bd-article">.*?</h1>', re.S)
ABOVE_MENU = re.compile(r'(?=<nav class="bd-links)')


def add_link(site: Path, page: Path, place: re.Pattern[str], html: str) -> None:
    """Put a line at a place, instead of any earlier one. {root} leads to the site."""
    root = "../" * (len(page.relative_to(site).parts) - 1)
    name = "title" if place is BELOW_TITLE else "menu"
    start = f'<p class="edition edition-{name}">'
    line = f"{start}{html.replace('{root}', root)}</p>"
    text = re.sub(f"{start}.*?</p>", "", page.read_text("utf-8"))
    page.write_text(place.sub(lambda found: found[0] + line, text, count=1), "utf-8")
