"""`pensionkit example`."""

import click

from pensionkit.bases._load import EXAMPLE
from pensionkit.cli import _out, _report


@click.command("example")
def example_command() -> None:
    """Print a made-up basis, to copy and fill in.

    \b
    Example:
      pensionkit example > fund.csv
    """
    with _report.refusals():
        _out.write(None, [EXAMPLE.read_bytes()])
