"""`pensionkit example`."""

import click

from pensionkit.bases._load import EXAMPLE
from pensionkit.bases._members.load import EXAMPLE_MEMBERS
from pensionkit.cli import _out, _report

_FILES = {"basis": EXAMPLE, "members": EXAMPLE_MEMBERS}


@click.command("example")
@click.argument("what", type=click.Choice(list(_FILES)), default="basis")
def example_command(what: str) -> None:
    """Print a made-up basis or member list, to copy and fill in.

    \b
    Examples:
      pensionkit example > fund.csv
      pensionkit example members > members.csv
    """
    with _report.refusals():
        _out.write(None, [_FILES[what].read_bytes()])
