"""`pensionkit book`."""

from pathlib import Path

import click

from pensionkit._book import sources
from pensionkit.cli import _report


@click.command("book")
@click.argument(
    "folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path)
)
@click.option("--pdf", is_flag=True, help="Also write the book as a PDF.")
def book_command(folder: Path, pdf: bool) -> None:
    """Copy the book's sources into DIR, and build them there.

    Files that you have edited are kept, so you can change the notebooks and run this
    again. The others are brought up to date. It takes a few minutes, and needs the
    extra pensionkit[book], or pensionkit[book,pdf] with --pdf.

    \b
    Example:
      pensionkit book my-copy
    """
    try:
        with _report.refusals():
            sources.check_installed("book", *["pdf"] * pdf)
            edited = sources.copy_sources(folder)
            _report.say("Notice: kept your own", map(str, edited))
            click.echo(f"Open {sources.build(folder, edited)}")
            if pdf:
                from pensionkit._book.pdf import write_pdf

                click.echo(f"Open {write_pdf(folder)}")
    except OSError as error:
        message = f"{error.filename}: {error.strerror}: choose another folder"
        raise click.ClickException(message) from None
