"""`pensionkit example`."""

import click

from pensionkit.bases._load import EXAMPLE


@click.command("example")
def example_command() -> None:
    """Print a made-up basis, to copy and fill in.

    \b
    Example:
      pensionkit example > fund.csv
    """
    click.echo(EXAMPLE.read_text(encoding="utf-8"), nl=False)
