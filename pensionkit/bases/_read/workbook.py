"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import openpyxl

from pensionkit._core.checks import InputError
from pensionkit.bases._read.numbers import shifted
from pensionkit.bases._read.sheet import (
    MAX_BYTES,
    Cell,
    Row,
    Scaled,
    Sheet,
    within_limits,
)

# The cells that are not blank, by sheet, row and column.
_Cells = dict[str, dict[int, dict[int, Any]]]


def read_workbook(data: bytes) -> list[Sheet]:
    """Every worksheet, with the results that Excel stored for its formulas."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_BYTES:
            raise InputError(
                f"it unpacks to more than {MAX_BYTES // 10**6} MB, the limit: "
                "copy the table alone to a new workbook"
            )
        # openpyxl warns of styles and extensions that have no bearing on the values.
        with warnings.catch_warnings(action="ignore"):
            cells = _cells(data, results=False)
            formulas = [place for place, cell in _walk(cells) if cell.data_type == "f"]
            if formulas:
                _put_results(cells, formulas, _cells(data, results=True))
            return [_sheet(name, rows) for name, rows in cells.items()]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one exception for a damaged file.
        raise InputError(
            "it is damaged, or is an archive other than an Excel workbook: "
            "open it and save the table as .xlsx or .csv"
        ) from error


def _cells(data: bytes, *, results: bool) -> _Cells:
    found: _Cells = {}
    count = 0
    book: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    with closing(book):
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # The declared size can be wrong either way.
            rows = found[sheet.title] = {}
            for number, row in enumerate(sheet.iter_rows(), start=1):
                count += len(row) or 1
                within_limits(len(rows), count)
                # The type "str" with no value is a formula whose result is "".
                if kept := {
                    k: cell
                    for k, cell in enumerate(row)
                    if cell.value is not None or cell.data_type == "str"
                }:
                    rows[number] = kept
    return found


def _walk(cells: _Cells) -> Iterator[tuple[tuple[str, int, int], Any]]:
    for name, rows in cells.items():
        for number, row in rows.items():
            for k, cell in row.items():
                yield (name, number, k), cell


def _put_results(
    cells: _Cells, formulas: list[tuple[str, int, int]], results: _Cells
) -> None:
    """Replace each formula that has a result. The others stay, to be refused."""
    stored = dict(_walk(results))
    computed = [place for place in formulas if place in stored]
    # Some programs that write workbooks store 0 for every formula.
    if any(stored[place].value != 0 for place in computed):
        for name, number, k in computed:
            cells[name][number][k] = stored[name, number, k]


def _sheet(name: str, rows: dict[int, dict[int, Any]]) -> Sheet:
    kept = []
    for number, row in rows.items():
        cells = [_value(row[k]) if k in row else "" for k in range(max(row) + 1)]
        if any(cell != "" for cell in cells):
            kept.append(Row(f"row {number}", cells))
    return Sheet(kept, name)


def _value(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "f" and not isinstance(value, str):
        return getattr(value, "text", None) or "="
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    style = cell.number_format or ""
    # Excel itself scales by a bare %. A quoted % or a ‰ only labels the number.
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", style):
        return Scaled(value)
    if "‰" in style:
        return Scaled(shifted(value, 3))
    return Scaled(shifted(value, 2)) if "%" in style.replace("_%", "") else float(value)
