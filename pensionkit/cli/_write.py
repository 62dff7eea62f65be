"""A table of values as CSV or as a workbook, written whole or not at all."""

import io
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pensionkit._core.checks import InputError
from pensionkit._tables import MEANINGS
from pensionkit.basis import Basis

# What XML cannot hold.
_ILLEGAL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 2000


def as_csv(values: pd.DataFrame) -> str:
    """Twelve significant digits, and an empty cell where a value does not apply."""
    return values.to_csv(float_format="%#.12g", lineterminator="\n")


def as_workbook(
    values: pd.DataFrame, basis: Basis, parameters: Mapping[str, Any]
) -> bytes:
    """Three sheets: the values, what they rest on, and the numbers of the basis."""
    from openpyxl import Workbook

    book: Any = Workbook()
    book.active.title = "Values"
    _put_table(book.active, values, dict.fromkeys(values, "0.000000"))
    _put_facts(
        book.create_sheet("About"),
        [
            ("Basis", basis.name),
            ("Provenance", basis.provenance),
            *(("Notice", notice) for notice in values.attrs["notices"]),
            *parameters.items(),
            *((str(name), MEANINGS[str(name)]) for name in values),
        ],
    )
    styles = {c: "0.00" if c.endswith("_age") else "0.00000000" for c in basis.columns}
    _put_table(book.create_sheet("Basis"), basis.to_frame(), styles)
    if basis.recovered:
        for sheet in book:
            sheet.oddHeader.center.text = "Recovered basis, not the official tables"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _put_table(sheet: Any, frame: pd.DataFrame, styles: Mapping[Any, str]) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    sheet.append(["age", *frame.columns])
    for age, *values in frame.itertuples():
        sheet.append([age, *(None if pd.isna(value) else value for value in values)])
    for head, *cells in sheet.iter_cols():
        head.font, head.alignment = Font(bold=True), Alignment(horizontal="right")
        head.fill = PatternFill("solid", fgColor="E8F1F8")
        width = 6 if head.value == "age" else max(len(head.value) + 3, 13)
        sheet.column_dimensions[head.column_letter].width = width
        for cell in cells:
            cell.number_format = styles.get(head.value, "0")
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    _one_page_wide(sheet)


def _put_facts(sheet: Any, facts: Iterable[tuple[str, Any]]) -> None:
    from openpyxl.styles import Alignment, Font

    for row, (label, value) in enumerate(facts, start=1):
        head, cell = sheet.cell(row, 1, label), sheet.cell(row, 2)
        if isinstance(value, str):
            cell.value = _ILLEGAL.sub("\ufffd", value)[:_LONGEST_TEXT]
            # Text that starts with = must not become a formula, now or when edited.
            cell.data_type, cell.quotePrefix = "s", True
        else:
            cell.value = value
            cell.number_format = "0.00##%" if isinstance(value, float) else "0"
        head.font, head.alignment = Font(bold=True), Alignment(vertical="top")
        cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 22, 100
    _one_page_wide(sheet)


def _one_page_wide(sheet: Any) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def replace_file(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves it as it was."""
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path}: it is not a writable file: choose another --out")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
            draft = Path(folder) / "draft"
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except FileNotFoundError:
        raise InputError(
            f"{path}: its folder does not exist: make it, or choose another --out"
        ) from None
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}): "
            "close it if it is open, or choose another --out"
        ) from None
