"""The book as a PDF: the built site's pages, through pandoc and Typst."""

import shutil
from pathlib import Path

from pensionkit import InputError, __version__
from pensionkit._book.links import ABOVE_MENU, AMONG_DOWNLOADS, add_link
from pensionkit._book.pdf._pages import whole_book

_HERE = Path(__file__).parent
_BUTTON = (
    '<a href="{root}pensionkit.pdf" class="btn btn-sm dropdown-item" '
    'title="The typeset book"><span class="btn__icon-container">'
    '<i class="fas fa-file-pdf"></i></span> .pdf (whole book)</a>'
)


def write_pdf(folder: Path) -> Path:
    """Typeset the site that is built in a folder, and link the site to the result."""
    # The package imports without the extra `pdf`.
    import pypandoc
    import typst

    build = folder.resolve() / "_build"
    site, work, pdf = build / "html", build / "typst", build / "pensionkit.pdf"
    pdf.unlink(missing_ok=True)
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    title, html = whole_book(site)
    options = (
        "--fail-if-warnings",
        "--wrap=none",
        f"--lua-filter={_HERE / 'filter.lua'}",
    )
    try:
        body = pypandoc.convert_text(html, "typst", "html", extra_args=options)
        source = (_HERE / "book.typ").read_text("utf-8") + body.replace("\r\n", "\n")
        (work / "book.typ").write_text(source, "utf-8")
        content, warnings = typst.compile_with_warnings(
            str(work / "book.typ"),
            root=str(build),
            ignore_system_fonts=True,
            sys_inputs={"title": title, "version": __version__},
            # The archival standard also makes an error of a letter that no font has.
            pdf_standards=["a-3b"],
        )
    except RuntimeError as error:
        raise InputError(f"no PDF: {getattr(error, 'diagnostic', error)}") from None
    if warnings:
        raise InputError("no PDF: " + "\n".join(w.diagnostic for w in warnings))
    for path in (pdf, site / pdf.name):
        path.write_bytes(content)
    link = f'<a href="{{root}}{pdf.name}">The whole book as a PDF</a>'
    for page in site.rglob("*.html"):
        if page.relative_to(site).parts[0] not in ("lite", "_static"):
            add_link(site, page, ABOVE_MENU, link)
            add_link(site, page, AMONG_DOWNLOADS, _BUTTON)
    return pdf
