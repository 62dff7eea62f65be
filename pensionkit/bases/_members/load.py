"""One way in for every source of a member list."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pensionkit._core import roster
from pensionkit._core.checks import InputError, flag
from pensionkit.bases._load import headers_of, naming
from pensionkit.bases._members import sources, words
from pensionkit.bases._members.gather import gather
from pensionkit.bases._members.tidy import tidy
from pensionkit.bases._read.files import fingerprint, read_bytes
from pensionkit.bases._read.sheet import quote
from pensionkit.bases._read.workbook import is_workbook
from pensionkit.bases._recovered import FOLDER

EXAMPLE_MEMBERS = FOLDER / "example_members.csv"


class Listed(NamedTuple):
    """Members whose cells are read but not yet checked, and where they come from."""

    members: pd.DataFrame
    provenance: str
    #: The sheet and the columns.
    account: str
    notices: list[str]


def load_members(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    day_first: bool | None = None,
) -> pd.DataFrame:
    """Read a list of members, or raise `InputError` with each line, id and cure.

    The result has the columns `id`, `status`, `sex`, `age`, `birth_date` and `pension`,
    as far as the source has them, and is indexed by line or row. Its `attrs["notices"]`
    name the totals, notes and columns that were left out.

    source
        A file (CSV, text or a workbook), a DataFrame, or "example", a made-up list.
    sheet
        The name of a worksheet.
    columns
        The header of each column that is not recognised, as in {"id": "Dossier"}. "#3"
        stands for the third column.
    day_first
        True if 03/04/1960 is in April, and False if it is in March.

    >>> row = {"Nr.": "007", "Status": "Rentner", "Alter": "66,5", "Rente": "24'600.00"}
    >>> load_members(pd.DataFrame([row]))
        id   status   age  pension
    0  007  retired  66.5  24600.0
    """
    listed = read_members(source, sheet, columns, day_first)
    with naming(source):
        roster.check_cells(listed.members)
    listed.members.attrs["notices"] = tuple(listed.notices)
    return listed.members


def read_members(
    source: str | os.PathLike[str] | pd.DataFrame,
    sheet: str | None,
    columns: Mapping[str, str | int] | None,
    day_first: bool | None,
) -> Listed:
    """The same unchecked, so that a valuation can tell all the faults at once."""
    given = headers_of(columns, list(words.HEADERS), "a member list")
    order = None if day_first is None else flag("day_first", day_first)
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(
            f"source is a {type(source).__name__}, but must be a path, a DataFrame or "
            "'example'"
        )
    with naming(source):
        return _read(source, None if sheet is None else str(sheet), given, order)


def _read(
    source: str | os.PathLike[str] | pd.DataFrame,
    sheet: str | None,
    given: dict[str, str],
    day_first: bool | None,
) -> Listed:
    notices, data = [], b""
    if isinstance(source, pd.DataFrame):
        rows, origin = sources.of_frame(source), "Read from a DataFrame."
    else:
        path = Path(os.path.expanduser(source))  # noqa: PTH111
        if source == "example":
            path = EXAMPLE_MEMBERS
            notices.append("The example members are made up.")
        data = read_bytes(path, sources.LIMITS.size, "example")
        origin = fingerprint(path, data)
        rows = (
            sources.of_workbook(data, sheet, given)
            if is_workbook(data)
            else sources.of_text(data, given)
        )
    if sheet is not None and not is_workbook(data):
        raise InputError("it is not a workbook, and has no sheets: leave out the sheet")
    rows = sources.subdivided(rows)
    header = sources.labels(rows.header[1])
    try:
        at = words.positions(header, given)
    except InputError as error:
        place = "" if rows.header[0] is None else f"{rows.word} {rows.header[0]}: "
        raise InputError(f"{place}{error}") from None
    notices += rows.notices
    members = tidy(gather(rows, at, given, notices), day_first)
    members["id"] = members["id"].infer_objects()
    read = (
        n if header[k] == n else f"{n} from {quote(header[k])}" for n, k in at.items()
    )
    account = f"sheet {rows.sheet}; " * bool(rows.sheet) + ", ".join(read)
    return Listed(members, origin, account, notices)
