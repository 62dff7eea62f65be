"""One way in for every source of a basis."""

import gc
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pensionkit._core.checks import InputError
from pensionkit._core.schema import COLUMNS
from pensionkit.bases._published import read_published
from pensionkit.bases._read.assemble import Reading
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
    where: Mapping[str, str | int] | None = None,
) -> Basis:
    """Read a basis, or raise `InputError` with the place, the cause and the cure.

    Whatever was assumed or left out on the way is in the result's `notices`.

    source
        A file (CSV, text, a workbook or XTbML), a DataFrame, a recovered basis
        ("evk1960", "evk1970", "evk1980"), a published table ("soa:34052"), or
        "example", a made-up basis with every group of columns.
    columns
        The header of each column that is not recognised, as in {"q": "Men"}. "#3"
        stands for the third column.
    sheet
        The name of a worksheet, or the number of a part of a published table.
    year
        The year to take from a table that has several.
    per_mille
        True if the rates are per 1000 and nothing in the file says so.
    where
        The rows to take from a long table, as in {"Sex": "F"}.

    >>> load_basis("soa:34052")
    <Basis 'ERM_90': ages 0 to 116; q>
    >>> frame = pd.DataFrame({"Alter": [99, 100], "Männer": [400, 1000]})
    >>> load_basis(frame, columns={"q": "Männer"}, per_mille=True)["q"].to_dict()
    {99: 0.4, 100: 1.0}
    """
    return read_basis(source, options_of(columns, sheet, year, per_mille, where)).basis


def options_of(
    columns: object, sheet: object, year: object, per_mille: Any, where: object
) -> Options:
    """The arguments that say how to read a basis, checked."""
    if per_mille is pd.NA or np.ndim(per_mille):
        raise InputError(f"per_mille is {per_mille!r}, but must be True or False")
    return Options(
        headers_of(columns, ("age", *COLUMNS, "year"), "a basis"),
        _label(sheet),
        _label(year),
        bool(per_mille),
        _texts("where", where, "{'Sex': 'F'}"),
    )


def read_basis(
    source: str | os.PathLike[str] | pd.DataFrame, options: Options
) -> Reading:
    """A basis, with an account of what was read."""
    if not isinstance(source, str | os.PathLike | pd.DataFrame):
        raise InputError(
            f"source is a {type(source).__name__}, but must be a path, a DataFrame "
            "or a name such as 'evk1980' or 'soa:34052'"
        )
    # The cells hold no cycles, and looking for some doubles the time of a long file.
    collecting = gc.isenabled()
    gc.disable()
    try:
        with naming(source):
            return _load(source, options)
    finally:
        if collecting:
            gc.enable()


@contextmanager
def naming(source: str | os.PathLike[str] | pd.DataFrame) -> Iterator[None]:
    """Begin any refusal with the source that it is about."""
    try:
        yield
    except InputError as error:
        label = "DataFrame" if isinstance(source, pd.DataFrame) else os.fspath(source)
        raise InputError(f"{label}: {error}") from None


def _load(source: str | os.PathLike[str] | pd.DataFrame, options: Options) -> Reading:
    if isinstance(source, pd.DataFrame):
        sheet = read_frame(source, options)
        return from_sheet(sheet, options, "DataFrame", "Read from a DataFrame.")
    name = source.strip().lower() if isinstance(source, str) else ""
    if name.startswith("soa:"):
        if not re.fullmatch(r"soa: ?\d{1,9}", name):
            raise InputError("a published table is named by its number, as soa:34052")
        return read_published(int(name[4:]), options)
    if name not in (*SOURCES, "example"):
        return read_file(Path(os.path.expanduser(source)), options)  # noqa: PTH111
    if options != Options():
        raise InputError(
            "this basis is built in: leave out the options that say how to read it"
        )
    if name in SOURCES:
        basis = recovered_basis(name)
        return Reading(basis, (f"{basis.name!r}", ", ".join(["age", *basis.columns])))
    basis, parts = read_file(EXAMPLE, options)
    notices = [
        "The example basis is made up: do not value a real fund on it.",
        *basis.notices,
    ]
    return Reading(basis.replace(name="Example, made up", notices=notices), parts)


def headers_of(columns: object, names: Sequence[str], whole: str) -> dict[str, str]:
    """The argument `columns`, checked against the names that there are."""
    found = _texts("columns", columns, f"{{{names[1]!r}: 'HEADER'}}")
    for name in found:
        if name not in names:
            raise InputError(
                f"{name!r} is not a column of {whole}: give the name first and the "
                f"file's header second; the names are {', '.join(names)}"
            )
    return found


def _texts(name: str, pairs: object, like: str) -> dict[str, str]:
    if pairs is None:
        return {}
    if not isinstance(pairs, Mapping):
        raise InputError(f"{name} is {pairs!r}, but must be like {like}")
    return {str(key).strip(): str(value).strip() for key, value in pairs.items()}


def _label(value: object) -> str | None:
    return None if value is None else str(value)
