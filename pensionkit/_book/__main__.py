"""What `make pdf` and `make lite` run, on the site that is built in this folder."""

from pathlib import Path

import click

from pensionkit import InputError
from pensionkit._book.lite import write_lite
from pensionkit._book.pdf import write_pdf


@click.command()
@click.argument("edition", type=click.Choice(["pdf", "lite"]))
@click.option("--pyodide", envvar="PYODIDE", type=click.Path(path_type=Path))
def main(edition: str, pyodide: Path | None) -> None:
    """Add the PDF or JupyterLite to _build/html."""
    try:
        path = write_pdf(Path()) if edition == "pdf" else write_lite(Path(), pyodide)
    except InputError as error:
        raise click.ClickException(str(error)) from None
    click.echo(f"Wrote {path}")


if __name__ == "__main__":
    main()
