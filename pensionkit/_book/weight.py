"""Take out of a built site the bytes that a reader would not miss."""

import re
from pathlib import Path

from PIL import Image

# A page that has such an icon still fetches its font.
_SPARE_FONT = re.compile(rb'<link rel="preload"[^>]*fa-(brands|regular)[^>]*>')


def lighten(site: Path) -> None:
    """Drop a needless script and two fonts, and store the graphs with a palette."""
    # The theme loads its icons twice: as fonts, and as this script of 1.5 MB.
    for icons in site.glob("_static/vendor/fontawesome/*/js/all.min.js"):
        icons.write_text("// The icons come from the fonts.\n", "utf-8")
    for page in site.rglob("*.html"):
        page.write_bytes(_SPARE_FONT.sub(b"", page.read_bytes()))
    for path in site.glob("_images/*.png"):
        with Image.open(path) as picture:
            # A reader's own photograph must keep its colours.
            if picture.info.get("Software", "").startswith("Matplotlib"):
                _with_palette(picture).save(path)


def _with_palette(graph: Image.Image) -> Image.Image:
    """A graph has a few colours and their blends, for which 256 are enough."""
    paper = Image.new("RGBA", graph.size, "white")
    return Image.alpha_composite(paper, graph.convert("RGBA")).convert("RGB").quantize()
