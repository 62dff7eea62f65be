"""`pensionkit tables`."""

import os
import warnings
from pathlib import Path

import click

from pensionkit import InputError, __version__, load_basis, tables
from pensionkit.bases._load import EXAMPLE
from pensionkit.bases._read.numbers import readings
from pensionkit.bases._read.sheet import Scaled
from pensionkit.cli import _write


def _rate(context: click.Context, parameter: click.Parameter, text: str) -> float:
    text = text.strip()
    rate = min(readings(text).values(), key=abs, default=None)
    if rate is None:
        raise click.BadParameter(f"{text!r} is not a rate: write 0.04 or 4%")
    if abs(rate) >= 1 and not isinstance(rate, Scaled):
        raise click.BadParameter(
            f"{text} would be {100 * rate:g} %: write {rate / 100:g} or {text}%"
        )
    if rate <= -1:
        raise click.BadParameter(f"{text} is too low: a rate must be above -100%")
    return float(rate)


def _columns(
    context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    columns: dict[str, str] = {}
    for pair in pairs:
        name, _, header = (part.strip() for part in pair.partition("="))
        if not (name and header):
            raise click.BadParameter(f"{pair!r} must be NAME=HEADER, as in q=Men")
        if columns.setdefault(name.lower(), header) != header:
            raise click.BadParameter(f"{name} is given twice: keep one")
    return columns


def _check_out(out: Path, source: str) -> None:
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: --out must end in .csv or .xlsx")
    read = EXAMPLE if source == "example" else os.path.expanduser(source)  # noqa: PTH111
    try:
        same = out.samefile(read)
    except OSError:
        return
    if same:
        raise InputError(f"{out}: it is the basis itself: choose another --out")


@click.command("tables")
@click.argument("source", metavar="BASIS")
@click.option(
    "--rate",
    required=True,
    callback=_rate,
    metavar="RATE",
    help="Interest: 0.04 or 4%.",
)
@click.option(
    "--frequency",
    type=click.IntRange(min=1),
    default=12,
    show_default=True,
    metavar="M",
    help="Payments a year.",
)
@click.option(
    "--retirement-age",
    type=int,
    default=65,
    show_default=True,
    metavar="AGE",
    help="The age at which active and disabled lives retire.",
)
@click.option(
    "--end-age",
    type=click.IntRange(0, 100),
    default=20,
    show_default=True,
    metavar="AGE",
    help="The age at which an orphan's pension ends.",
)
@click.option(
    "--prorata",
    is_flag=True,
    help="Pay family pensions from the day of the event, not the next payment date.",
)
@click.option(
    "--model",
    type=click.Choice(["rational", "practical"]),
    help="Whether the disabled recover (rational) or not (practical). By default they "
    "do in the member's own pensions, and not in the family's, as in the papers.",
)
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Write FILE.csv or FILE.xlsx instead of printing CSV.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_columns,
    metavar="NAME=HEADER",
    help="Read the column NAME from HEADER; '#3' is the third column. Repeatable.",
)
@click.option(
    "--sheet",
    metavar="SHEET",
    help="The worksheet, or the number of a part of a published table.",
)
@click.option("--year", metavar="YEAR", help="The year, in a table that has several.")
@click.option("--per-mille", is_flag=True, help="The rates in the file are per 1000.")
def tables_command(
    source: str,
    rate: float,
    frequency: int,
    retirement_age: int,
    end_age: int,
    prorata: bool,
    model: str | None,
    out: Path | None,
    columns: dict[str, str],
    sheet: str | None,
    year: str | None,
    per_mille: bool,
) -> None:
    """Value every pension that a basis allows, by age.

    BASIS is a file (CSV, text, .xlsx or XTbML), a recovered basis (evk1960, evk1970,
    evk1980), a published table (soa:ID) or 'example'. Notices go to standard error.

    \b
    A file has one row for each age. These columns unlock these values:
      age, and q or l                   annuity
      q_active, disability, q_disabled  values of an active life (also: recovery)
      married, widow_age, q_widow       widows' pensions
      children, child_age               children's and orphans' pensions

    \b
    Examples:
      pensionkit tables soa:34052 --rate 0.02 --frequency 1
      pensionkit tables evk1980 --rate 4% --prorata --out values.xlsx
      pensionkit tables fund.xlsx --rate 2% --sheet Men --column q=Rate --per-mille
      pensionkit tables mltper_1x1.txt --rate -0.5% --year 2021
    """
    try:
        if out is not None:
            _check_out(out, source)
        basis = load_basis(
            source, columns=columns, sheet=sheet, year=year, per_mille=per_mille
        )
        try:
            # Each warning is among the notices too.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                values = tables(
                    basis,
                    rate,
                    frequency=frequency,
                    retirement_age=retirement_age,
                    end_age=end_age,
                    prorata=prorata,
                    model=model,
                )
        except InputError as error:
            raise InputError(f"{source}: {error}") from None
        if out is not None and out.suffix.lower() == ".xlsx":
            parameters = {
                "Rate of interest": rate,
                "Payments a year": frequency,
                "Retirement age": retirement_age,
                "End of an orphan's pension": end_age,
                "Prorata": "yes" if prorata else "no",
                **({"Model": model} if model else {}),
                "Version": f"pensionkit {__version__}",
            }
            _write.replace_file(out, _write.as_workbook(values, basis, parameters))
        elif out is not None:
            _write.replace_file(out, _write.as_csv(values).encode())
    except InputError as error:
        raise click.ClickException(str(error)) from None
    for notice in values.attrs["notices"]:
        click.echo(f"Notice: {notice}", err=True)
    if out is None:
        click.echo(_write.as_csv(values), nl=False)
