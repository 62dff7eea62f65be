"""`pensionkit book`."""

from pathlib import Path

import click

from pensionkit import InputError
from pensionkit._book import sources


@click.command("book")
@click.argument(
    "folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path)
)
def book_command(folder: Path) -> None:
    """Copy the book's sources into DIR, and build them there.

    Files that DIR already has are kept, so you can edit the notebooks and run this
    again. It needs the extra pensionkit[book], and takes a few minutes.

    \b
    Example:
      pensionkit book my-copy
    """
    try:
        sources.check_installed()
        for path in sources.copy_sources(folder):
            click.echo(f"Notice: kept your own {path}", err=True)
        click.echo(f"Open {sources.build(folder)}")
    except InputError as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        message = f"{error.filename}: {error.strerror}: choose another folder"
        raise click.ClickException(message) from None
