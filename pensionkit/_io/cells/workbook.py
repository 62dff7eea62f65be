"""Workbooks: .xlsx, .xls and .ods, one sheet at a time."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pensionkit._checks.arguments import InputError
from pensionkit._io.cells import formats, words
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.formats import Marks
from pensionkit._io.cells.grid import Cell, Limits, Row, Scaled, Sheet, listing, quote
from pensionkit._io.cells.numbers import shifted

_ZIP, _OLD = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The library holds 32 bytes for each cell of the rectangle around a sheet's values.
_RECTANGLE = 17_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD))


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # A panic of the compiled library is no Exception.
        raise InputError(
            "it is damaged, has a password, or is no workbook: "
            "open it and save the table as .xlsx or .csv"
        ) from error


class Workbook:
    """The worksheets of a file, with the results that are stored for its formulas."""

    def __init__(self, data: bytes, limits: Limits) -> None:
        self._data, self._limits = data, limits
        self._book: Any = None
        with _reading():
            self._marks = self._survey()
            visible = self._open()
        self.names = list(visible)
        self.hidden = {name for name in visible if not visible[name]}

    def _open(self) -> dict[str, bool]:
        """The worksheets, and whether each is visible."""
        try:
            import python_calamine as calamine
        except ImportError:  # It is compiled, and a browser's Python lacks it.
            plain = isinstance(self._marks, formats.Xlsx)
            if sheets := self._openpyxl().worksheets if plain else []:
                return {s.title: s.sheet_state == "visible" for s in sheets}
            raise InputError(
                "this kind of workbook needs the package python-calamine: save it as "
                "an ordinary .xlsx, or as .csv"
            ) from None
        self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(self._data))
        return {
            sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        }

    def _openpyxl(self) -> Any:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            file = io.BytesIO(self._data)
            return openpyxl.load_workbook(file, read_only=True, data_only=True)

    def _survey(self) -> Callable[[str], Marks]:
        if self._data.startswith(_OLD):
            sheets = formats.of_xls(self._data)
        else:
            archive = zipfile.ZipFile(io.BytesIO(self._data))
            if sum(part.file_size for part in archive.infolist()) > self._limits.size:
                raise InputError(
                    f"it unpacks to more than {self._limits.size // 10**6} MB, the "
                    "limit: copy the table alone to a new workbook, or save it as .csv"
                )
            if "content.xml" not in archive.namelist():
                return formats.Xlsx(archive, self._limits)
            sheets = formats.of_ods(archive, self._limits.cells)
        # Of these two kinds, the library loads every sheet at once.
        self._limits.check(0, sum(sheet.cells for sheet in sheets.values()))
        if sum(sheet.rows * sheet.columns for sheet in sheets.values()) > _RECTANGLE:
            raise InputError(
                "its cells lie too far apart: copy the table alone to a new workbook"
            )
        return sheets.__getitem__

    def label(self, name: str) -> str:
        return quote(name) + (" (hidden)" if name in self.hidden else "")

    def ask(self, cause: str, names: Sequence[str]) -> InputError:
        """A refusal that offers each of some sheets, and names the others."""
        others = listing(self.label(name) for name in self.names if name not in names)
        rest = f" (its other sheets are {others})" if others else ""
        return InputError(
            f"{cause} {listing(map(self.label, names))}{rest}. "
            f"Choose one: {option('sheet', *names)}"
        )

    def named(self, wanted: str) -> str:
        """The sheet of that name, whatever its case and accents."""
        found = [name for name in self.names if name == wanted]
        found = found or [name for name in self.names if words.same(name, wanted)]
        if len(found) != 1:
            raise self.ask(f"it has no sheet {quote(wanted)}; there are", self.names)
        return found[0]

    def rows(self, name: str) -> Iterator[tuple[int, list[Any], dict[int, str]]]:
        """Each row that is not empty: its number, its values and their formats."""
        with _reading():
            found = self._marks(name)
            self._limits.check(0, found.cells)
            count = cells = 0
            for n, values in enumerate(self._values(name, found)):
                for column, text in found.texts.get(n, {}).items():
                    values += [""] * (column + 1 - len(values))
                    values[column] = text
                if values.count("") < len(values):
                    while values[-1] == "":
                        values.pop()
                    count, cells = count + 1, cells + len(values)
                    self._limits.check(count, cells)
                    yield n + 1, values, found.formats.get(n, {})

    def _values(self, name: str, found: Marks) -> Iterator[list[Any]]:
        """Every row from the first, and every cell from the left."""
        count = 0
        if self._book and found.rows * found.columns <= _RECTANGLE:
            sheet = self._book.get_sheet_by_name(name)
            margin = [""] * (sheet.start or (0, 0))[1]
            for count, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):  # noqa: B007
                yield [*margin, *values]
            yield from ([] for _ in range(count, found.rows))
            return
        # Also for a stray cell far away: openpyxl is slower, but holds one row.
        sparse = self._openpyxl()[name]
        sparse.reset_dimensions()
        for row in sparse.iter_rows(values_only=True):
            count += len(row)
            self._limits.check(0, count)
            yield ["" if value is None else value for value in row]

    def sheet(self, name: str) -> Sheet:
        """A sheet's cells, each number as it is shown."""
        rows = []
        for n, values, styles in self.rows(name):
            cells = [_cell(v, styles.get(k, "")) for k, v in enumerate(values)]
            if any(cell != "" for cell in cells):
                rows.append(Row(f"row {n}", cells))
        return Sheet(rows, name)


def _cell(value: Any, style: str) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if not style:
        return float(value)
    # A spreadsheet itself scales by a bare %. A quoted % or a ‰ only labels the number.
    scaled = 2 * ("%" in re.sub(r'"[^"]*"|[\\_*].', "", style))
    label = re.sub(r'["\\]|[_*].', "", style)
    unit = 3 if re.search("‰|% ?[oₒ]|%0|[o0]/[o0]{2}$", label) else 2 * ("%" in label)
    return Scaled(shifted(value, unit - scaled)) if unit else float(value)
