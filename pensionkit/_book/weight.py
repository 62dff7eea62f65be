"""Take out of a built site the bytes that a reader would not miss."""

from pathlib import Path

from PIL import Image


def lighten(site: Path) -> None:
    """Empty a script that nothing needs, and store the graphs with a palette."""
    # The theme loads its icons twice: as fonts, and as this script of 1.5 MB.
    for icons in site.glob("_static/vendor/fontawesome/*/js/all.min.js"):
        icons.write_text("// The icons come from the fonts.\n", "utf-8")
    for path in site.glob("_images/*.png"):
        with Image.open(path) as picture:
            # A reader's own photograph must keep its colours.
            if picture.info.get("Software", "").startswith("Matplotlib"):
                _with_palette(picture).save(path)


def _with_palette(graph: Image.Image) -> Image.Image:
    """A graph has a few colours and their blends, for which 256 are enough."""
    paper = Image.new("RGBA", graph.size, "white")
    return Image.alpha_composite(paper, graph.convert("RGBA")).convert("RGB").quantize()
