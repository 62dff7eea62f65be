"""`pensionkit value`."""

import datetime
import sys
import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from pensionkit import fund
from pensionkit._core.roster import Unread
from pensionkit._core.sources import naming, path_of
from pensionkit._io.cells.advice import prefixed
from pensionkit._io.members.dates import dates
from pensionkit._io.members.load import read_members
from pensionkit.bases._load import read_basis
from pensionkit.cli import _options, _out, _report, _results, _workbook
from pensionkit.cli._progress import Progress

_COLUMN = 'Read the column NAME of the members from HEADER; "#3" is the third.'
_BASES = {"basis": "Basis", "basis_women": "Women's basis"}


def _date(_: object, __: object, text: str | None) -> datetime.date | None:
    if text is None:
        return None
    (day,) = dates(np.array([text], object), None)
    if isinstance(day, Unread) or pd.isna(day):
        raise click.BadParameter(f"{text!r} must be like 2026-12-31 or 31.12.2026")
    return pd.Timestamp(day).date()


@click.command("value")
@click.argument("source", metavar="MEMBERS")
@click.option("--basis", required=True, metavar="BASIS", help="As for `tables`.")
@click.option("--basis-women", metavar="BASIS", help="The women's, if they have one.")
@click.option(
    "--date",
    callback=_date,
    metavar="DATE",
    help="The day of the valuation, for birth dates and generations.",
)
@_options.share("--spouse", "60%", "The spouse's share of a member's pension.")
@_options.share("--child", "20%", "The share of each orphan or child.")
@click.option(
    "--base-year",
    type=int,
    metavar="YEAR",
    help="The year of the basis's mortality. With it and --date, the column "
    "improvement gives each year of birth a table of its own.",
)
@_options.terms
@_options.methods("By default they do, in every benefit.", formulas="refined")
@_options.pairs("--column", "columns", "NAME=HEADER", _COLUMN, hidden=False)
@click.option("--sheet", metavar="SHEET", help="The worksheet of the members.")
@click.option(
    "--day-first/--month-first",
    default=None,
    help="The order in a birth date such as 03/04/1960.",
)
@_options.reading("basis-")
@_options.reading("basis-women-", hidden=True)
def value_command(source: str, rate: float, out: Path | None, **terms: Any) -> None:
    """Value each member of a list, in money.

    MEMBERS is a file (CSV, text or a workbook) or 'example', with the columns id,
    status, pension, and age or birth_date; with --basis-women, also sex. The totals
    by status, and any notices, go to standard error. Each --basis-... option has its
    --basis-women-... twin.

    \b
    Examples:
      pensionkit value example --basis example --rate 2%
      pensionkit example members > members.csv
      pensionkit value members.csv --basis evk1980 --rate 2% --out values.xlsx
    """
    progress = Progress()
    with _report.refusals():
        inputs = {"the member list": path_of(source, "members")}
        for name in filter(terms.get, _BASES):
            inputs[f"the {_BASES[name].lower()}"] = path_of(terms[name], "basis")
        _out.check(out, inputs)
        bases, facts = _bases(terms)
        with progress.step("Reading the members"):
            how = (terms.pop(name) for name in ("sheet", "columns", "day_first"))
            members, origin, account, notices = read_members(source, *how)
        read = f"{source}: {account}; {len(members):,} members."
        _report.say("Read", [read])
        _report.say("Notice:", notices)
        if out and _out.wants_workbook(out):
            _results.check_fits(out, members)
        with progress.step("Valuing"), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            with naming(source):
                values = fund.value(members, rate=rate, **terms | bases)
        alerts = [*_alerts(members, bases, terms), *(str(w.message) for w in caught)]
        _report.say("Notice:", alerts)
        totals = _results.totals(members, values)
        # A progress line would mingle with values that go to the same terminal.
        apart = out is not None or not (sys.stdout and sys.stdout.isatty())
        said: list[str] = []
        with progress.step("Writing", apart):
            if out and _out.wants_workbook(out):
                facts = [
                    ("Members", origin),
                    ("Members, as read", read),
                    *facts,
                    *(("Notice", notice) for notice in (*notices, *alerts)),
                    *_parameters(rate, terms),
                ]
                sheets = _results.sheets(values, totals, facts, progress)
                named = {_BASES[name]: basis for name, basis in bases.items()}
                pieces = _workbook.content(out, sheets, named)
            else:
                pieces = _results.csv(values, progress, said)
            backup = _out.write(out, pieces)
        _report.say("Notice:", [*said, *backup])
    shown = totals.map(lambda amount: f"{amount:,.0f}").rename_axis(index=None)
    click.echo(shown.to_string(), err=True)


def _bases(terms: dict[str, Any]) -> tuple[dict[str, Any], _workbook.Facts]:
    """Read each basis, and say so. Also returns the facts for a workbook."""
    bases, facts = {}, []
    for name, label in _BASES.items():
        prefix, source = f"{name.replace('_', '-')}-", terms[name]
        how = _options.take_reading(terms, prefix)
        if source is None:
            if any(how.values()) or how["first_age"] == 0:
                raise click.UsageError(
                    f"the options --{prefix}... need --{prefix[:-1]}"
                )
            continue
        with prefixed(prefix):
            reading = read_basis(source, **how)
        bases[name] = reading.basis
        read = _report.what_was_read(source, reading)
        notices = [f"{label}: {notice}" for notice in reading.basis.notices]
        _report.say("Read", [read])
        _report.say("Notice:", notices)
        facts += [
            (label, reading.basis.name),
            (f"{label}, provenance", reading.basis.provenance),
            (f"{label}, as read", read),
            *(("Notice", notice) for notice in notices),
        ]
    return bases, facts


def _alerts(
    members: pd.DataFrame, bases: dict[str, Any], terms: dict[str, Any]
) -> list[str]:
    """What the inputs hold, but the options leave unused."""
    alerts = []
    sexes = members["sex"].unique() if "sex" in members else ()
    if len(bases) == 1 and {"m", "f"} <= {*sexes}:
        alerts.append("Men and women are valued on one basis: see --basis-women.")
    if terms["base_year"] is None and any("improvement" in b for b in bases.values()):
        alerts.append("The column improvement is not used: see --base-year.")
    if {"age", "birth_date"} <= {*members}:
        used = "birth dates, not the ages" if terms["date"] else "ages: see --date"
        alerts.append(f"The members are valued by their {used}.")
    return alerts


def _parameters(rate: float, terms: dict[str, Any]) -> list[tuple[str, Any]]:
    more = {
        "Date": terms["date"] and terms["date"].isoformat(),
        "Spouse's share": terms["spouse"],
        "Child's share": terms["child"],
        "Base year": terms["base_year"],
    }
    model = {"model": terms["model"] or "rational"}
    return _report.parameters(rate, terms | model, **more)
