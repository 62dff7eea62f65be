"""One way in for every source of a basis."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pensionkit._core.checks import InputError
from pensionkit._core.schema import COLUMNS
from pensionkit.bases._published import published, read_published
from pensionkit.bases._read.files import from_sheet, read_file
from pensionkit.bases._read.frame import read_frame
from pensionkit.bases._read.sheet import Options
from pensionkit.bases._recovered import FOLDER, SOURCES, recovered_basis
from pensionkit.basis import Basis

EXAMPLE = FOLDER / "example.csv"


def load_basis(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    columns: Mapping[str, str | int] | None = None,
    sheet: str | int | None = None,
    year: int | str | None = None,
    per_mille: bool = False,
) -> Basis:
    """Read a basis, or raise `InputError` with the place, the cause and the cure.

    Whatever was assumed or left out on the way is in the result's `notices`.

    source
        A file (CSV, text, .xlsx or XTbML), a DataFrame, a recovered basis ("evk1960",
        "evk1970", "evk1980"), a published table ("soa:34052"), or "example", a made-up
        basis with every group of columns.
    columns
        The header of each column that is not recognised, as in {"q": "Men"}. "#3"
        stands for the third column.
    sheet
        The name of a worksheet, or the number of a part of a published table.
    year
        The year to take from a table that has several.
    per_mille
        True if the rates are per 1000 and nothing in the file says so.

    >>> load_basis("soa:34052")
    <Basis 'ERM_90': ages 0 to 116; q>
    >>> frame = pd.DataFrame({"Alter": [99, 100], "Männer": [400, 1000]})
    >>> load_basis(frame, columns={"q": "Männer"}, per_mille=True)["q"].to_dict()
    {99: 0.4, 100: 1.0}
    """
    options = Options(_headers(columns), _label(sheet), _label(year), bool(per_mille))
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(
            f"source is a {type(source).__name__}, but must be a path, a DataFrame "
            "or a name such as 'evk1980' or 'soa:34052'"
        )
    try:
        return _load(source, options)
    except InputError as error:
        label = "DataFrame" if isinstance(source, pd.DataFrame) else os.fspath(source)
        raise InputError(f"{label}: {error}") from None


def _load(source: str | os.PathLike[str] | pd.DataFrame, options: Options) -> Basis:
    if isinstance(source, pd.DataFrame):
        sheet = read_frame(source, options)
        return from_sheet(sheet, options, "DataFrame", "Read from a DataFrame.")
    name = source.strip().lower() if isinstance(source, str) else ""
    if name.startswith("soa:"):
        if not re.fullmatch(r"soa: ?\d{1,9}", name):
            raise InputError("a published table is named by its number, as soa:34052")
        number = int(name[4:])
        plain = options == Options()
        return published(number) if plain else read_published(number, options)
    if name not in (*SOURCES, "example"):
        return read_file(Path(os.path.expanduser(source)), options)  # noqa: PTH111
    if options != Options():
        raise InputError(
            "this basis is built in: leave out the columns, sheet, year and per mille"
        )
    if name in SOURCES:
        return recovered_basis(name)
    basis = read_file(EXAMPLE, options)
    warning = "The example basis is made up: do not value a real fund on it."
    return basis.replace(name="Example, made up", notices=[warning, *basis.notices])


def _headers(columns: Mapping[str, str | int] | None) -> dict[str, str]:
    if columns is None:
        return {}
    if not isinstance(columns, Mapping):
        raise InputError(f"columns is {columns!r}, but must be like {{'q': 'Men'}}")
    names = ("age", *COLUMNS, "year")
    for name in columns:
        if name not in names:
            raise InputError(
                f"{name!r} is not a column of a basis: give the name first and the "
                f"file's header second; the names are {', '.join(names)}"
            )
    return {name: str(header).strip() for name, header in columns.items()}


def _label(value: str | int | None) -> str | None:
    return None if value is None else str(value)
