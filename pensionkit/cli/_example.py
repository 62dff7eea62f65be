"""`pensionkit example`."""

import click

from pensionkit._core.sources import EXAMPLES
from pensionkit.cli import _out, _report


@click.command("example")
@click.argument("what", type=click.Choice(list(EXAMPLES)), default="basis")
def example_command(what: str) -> None:
    """Print a made-up basis or member list, to copy and fill in.

    'swiss' is a member list as a Swiss fund might export it, with every kind of
    pension. Its first lines give the options that it needs.

    \b
    Examples:
      pensionkit example > fund.csv
      pensionkit example members > members.csv
      pensionkit example swiss > bestand.csv
    """
    with _report.refusals():
        _out.write(None, [EXAMPLES[what].read_bytes()])
