"""`pensionkit value`."""

import datetime
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd

from pensionkit import fund
from pensionkit._checks.arguments import warn
from pensionkit._core.roster import Unread
from pensionkit._core.sources import naming, path_of
from pensionkit._io.cells.advice import prefixed
from pensionkit._io.members.dates import dates
from pensionkit._io.members.load import read_members
from pensionkit.bases._load import read_basis
from pensionkit.cli import _options, _out, _report, _results, _workbook
from pensionkit.cli._progress import Progress

_COLUMN = 'Read the column NAME of the members from HEADER; "#3" is the third.'
_STATUS = "What a word or code of the list means, as in AR=retired."
_READING = "sheet", "columns", "day_first", "statuses", "amounts"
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
@_options.increase
@click.option(
    "--base-year",
    type=int,
    metavar="YEAR",
    help="The year of the basis's mortality. With it and --date, the column "
    "improvement gives each year of birth a table of its own.",
)
@_options.terms
@click.option(
    "--cash-flows",
    type=click.Path(path_type=Path, readable=False),
    metavar="FILE",
    help="Also write the expected payments by year to FILE.csv.",
)
@_options.methods("By default they do, in every benefit.", formulas="refined")
@_options.pairs("--column", "columns", "NAME=HEADER", _COLUMN, hidden=False)
@_options.pairs("--status", "statuses", "WORD=STATUS", _STATUS, hidden=False)
@click.option(
    "--amounts",
    type=click.Choice(["yearly", "monthly"]),
    default="yearly",
    show_default=True,
    help="Whether the list has each pension for a year, or a twelfth of that.",
)
@click.option("--sheet", metavar="SHEET", help="The worksheet of the members.")
@click.option(
    "--day-first/--month-first",
    default=None,
    help="The order in a birth date such as 03/04/1960.",
)
@_options.reading("basis-")
@_options.reading("basis-women-", hidden=True)
def value_command(
    source: str, rate: float, out: Path | None, cash_flows: Path | None, **terms: Any
) -> None:
    """Value each member of a list, in money.

    MEMBERS is a file (CSV, text or a workbook) or 'example', with the columns id,
    status, pension, and age or birth_date; with --basis-women, also sex. A column
    end_age or spouse gives a pension its own end or share. The totals by status, and
    any notices, go to standard error. Each --basis-... option has its
    --basis-women-... twin.

    The statuses are active, disabled, retired, widow, orphan, child, annuitant, bridge
    and deferred.

    \b
    Examples:
      pensionkit value example --basis example --rate 2%
      pensionkit example members > members.csv
      pensionkit value members.csv --basis evk1980 --rate 2% --out values.xlsx
    """
    progress, workbook = Progress(), out if _out.wants_workbook(out) else None
    with _report.refusals():
        inputs = {"the member list": path_of(source, "members")}
        for name in filter(terms.get, _BASES):
            inputs[f"the {_BASES[name].lower()}"] = path_of(terms[name], "basis")
        _out.check(out, inputs)
        inputs |= {"the file for --out": out} if out else {}
        _out.check(cash_flows, inputs, "--cash-flows")
        bases, facts = _bases(terms)
        with progress.step("Reading the members"):
            how = map(terms.pop, _READING)
            members, origin, account, notices = read_members(source, *how)
        read = f"{source}: {account}; {len(members):,} members."
        _report.say("Read", [read])
        _report.say("Notice:", notices)
        if workbook:
            _results.check_fits(workbook, members)
        with _noticing(notices), progress.step("Valuing"), naming(source):
            values = fund.value(members, rate=rate, **terms | bases)
            _alert(members, bases, terms)
            if cash_flows or workbook:
                flows = fund.cash_flows(members, **terms | bases)
                years = fund.duration(flows, rate, frequency=terms["frequency"])
        if cash_flows:
            pieces = _results.flows_csv(flows)
            _report.say("Notice:", _out.write(cash_flows, pieces, "--cash-flows"))
        # A progress line would mingle with values that go to the same terminal.
        apart = out is not None or not (sys.stdout and sys.stdout.isatty())
        said: list[str] = []
        with progress.step("Writing", apart):
            if workbook:
                facts = [
                    ("Members", origin),
                    ("Members, as read", read),
                    *facts,
                    *(("Notice", notice) for notice in notices),
                    *_parameters(rate, terms),
                    ("Duration", f"{years:.2f} years"),
                ]
                sheets = _results.sheets(members, values, flows, facts, progress)
                named = {_BASES[name]: basis for name, basis in bases.items()}
                pieces = _workbook.content(workbook, sheets, named)
            else:
                pieces = _results.csv(values, progress, said)
            backup = _out.write(out, pieces)
        _report.say("Notice:", [*said, *backup])
    if cash_flows or workbook:
        click.echo(f"The liability's duration is {years:.1f} years.", err=True)
    shown = _results.totals(members, values).map(lambda amount: f"{amount:,.0f}")
    click.echo(shown.rename_axis(index=None).to_string(), err=True)


@contextmanager
def _noticing(notices: list[str]) -> Iterator[None]:
    """Say each warning once, also before a refusal, and add it to the notices."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            yield
        finally:
            alerts = dict.fromkeys(str(warning.message) for warning in caught)
            _report.say("Notice:", alerts)
            notices += alerts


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
            sex = "f" if name == "basis_women" else "m" * bool(terms["basis_women"])
            reading = read_basis(source, sex, **how)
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


def _alert(members: pd.DataFrame, bases: dict[str, Any], terms: dict[str, Any]) -> None:
    """Warn of what the inputs hold, but the options leave unused."""
    sexes = members["sex"].unique() if "sex" in members else ()
    if len(bases) == 1 and {"m", "f"} <= {*sexes}:
        warn("Men and women are valued on one basis: see --basis-women.")
    if len(bases) > 1 and bases["basis"]["q"].equals(bases["basis_women"]["q"]):
        warn("The men's basis and the women's have the same mortality.")
    if terms["base_year"] is None and any("improvement" in b for b in bases.values()):
        warn("The column improvement is not used: see --base-year.")
    if {"age", "birth_date"} <= {*members}:
        used = "birth dates, not the ages" if terms["date"] else "ages: see --date"
        warn(f"The members are valued by their {used}.")


def _parameters(rate: float, terms: dict[str, Any]) -> list[tuple[str, Any]]:
    more = {
        "Date": terms["date"] and terms["date"].isoformat(),
        "Spouse's share": terms["spouse"],
        "Child's share": terms["child"],
        "Yearly increase": terms["increase"],
        "Base year": terms["base_year"],
    }
    model = {"model": terms["model"] or "rational"}
    return _report.parameters(rate, terms | model, **more)
