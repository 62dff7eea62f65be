"""Results as a workbook, written row by row."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from pensionkit.basis import Basis
from pensionkit.cli._out import STAMP

# What XML cannot hold.
_ILLEGAL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 2000


class Book:
    """Sheets of tables and of facts. Text stays text, and never becomes a formula."""

    def __init__(self, recovered: bool) -> None:
        from openpyxl import Workbook

        self._book: Any = Workbook(write_only=True)
        self._recovered = recovered

    def table(
        self, name: str, styles: Mapping[str, str], rows: Iterable[Iterable[Any]]
    ) -> None:
        """A sheet with one column for each of `styles`, in that number format."""
        from openpyxl.styles import Alignment, Font, PatternFill

        widths = [
            8 if head == "age" else max(len(head) + 3, 18 if "#" in style else 13)
            for head, style in styles.items()
        ]
        sheet = self._sheet(name, widths)
        sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
        heads = [_cell(sheet, head) for head in styles]
        cells = [_cell(sheet, None) for _ in styles]
        for head, cell, style in zip(heads, cells, styles.values(), strict=True):
            head.font, head.fill = (
                Font(bold=True),
                PatternFill("solid", fgColor="E8F1F8"),
            )
            head.alignment = Alignment(horizontal="left" if style == "@" else "right")
            cell.number_format, cell.quotePrefix = style, style == "@"
        sheet.append(heads)
        for row in rows:
            for cell, value in zip(cells, row, strict=True):
                _put(cell, None if value != value else value)
            sheet.append(cells)

    def basis(self, name: str, basis: Basis) -> None:
        """The numbers of a basis, as they were read."""
        styles = {
            c: "0.00" if c.endswith("_age") else "0.00000000" for c in basis.columns
        }
        self.by_age(name, basis.to_frame(), styles)

    def by_age(self, name: str, frame: pd.DataFrame, styles: Mapping[str, str]) -> None:
        self.table(name, {"age": "0", **styles}, frame.itertuples())

    def facts(self, name: str, facts: Iterable[tuple[str, Any]]) -> None:
        from openpyxl.styles import Alignment, Font

        sheet = self._sheet(name, [28, 100])
        for label, value in facts:
            head, cell = _cell(sheet, label), _cell(sheet, value)
            if isinstance(value, str):
                cell.quotePrefix = True  # It stays text when it is edited, too.
            else:
                cell.number_format = "0.00##%" if isinstance(value, float) else "0"
            head.font, head.alignment = Font(bold=True), Alignment(vertical="top")
            cell.alignment = Alignment(
                horizontal="left", vertical="top", wrap_text=True
            )
            sheet.append([head, cell])

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self._book.save(buffer)
        with zipfile.ZipFile(buffer, "a") as archive:
            archive.comment = STAMP
        return buffer.getvalue()

    def _sheet(self, name: str, widths: list[int]) -> Any:
        from openpyxl.utils import get_column_letter

        sheet = self._book.create_sheet(name)
        for k, width in enumerate(widths, start=1):
            sheet.column_dimensions[get_column_letter(k)].width = width
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        if self._recovered:
            sheet.oddHeader.center.text = "Recovered basis, not the official tables"
        return sheet


def _cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet)
    _put(cell, value)
    return cell


def _put(cell: Any, value: Any) -> None:
    if isinstance(value, str):
        cell.value = _ILLEGAL.sub("\ufffd", value)[:_LONGEST_TEXT]
        cell.data_type = "s"
    else:
        cell.value = value
