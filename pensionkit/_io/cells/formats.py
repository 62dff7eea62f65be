"""What a workbook's values alone do not show: formats, errors and bare formulas.

python-calamine reads every kind of workbook, but gives a blank for an error or for a
formula with no result, and no number format. It also holds the whole rectangle around
a sheet's cells, so that must be measured first.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from io import StringIO
from xml.parsers import expat
from zipfile import ZipFile

from pensionkit._io.cells.grid import Limits

Place = tuple[int, int]
_Tags = dict[str, str]
# No workbook nests its elements nearly so deep.
_DEEPEST = 10_000


@dataclass
class Marks:
    """The marks of one sheet, by row and column from 0."""

    #: Number formats that have a sign of per cent or per mille, or leading zeros.
    formats: dict[Place, str] = field(default_factory=dict)
    #: What stands in place of a value: an error, or a formula with no stored result.
    texts: dict[Place, str] = field(default_factory=dict)
    rows: int = 0
    columns: int = 0
    cells: int = 0

    def note(self, row: int, column: int, style: str = "", text: str = "") -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        self.cells += 1
        if style and re.search(r"[%‰]|/[0o]{2}|^00+$", style):
            self.formats[row, column] = style
        if text:
            self.texts[row, column] = text


def _parse(
    archive: ZipFile,
    name: str,
    start: Callable[[str, _Tags], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Go through a part without holding it. Entities and deep nests are refused."""

    def refuse(*_: object) -> None:
        raise expat.ExpatError("entities are not expanded")

    parser = expat.ParserCreate()
    parser.buffer_text, parser.EntityDeclHandler = True, refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    depth = 0
    for piece in _pieces(archive, name):
        depth += piece.count(b"<") - 2 * piece.count(b"</") - piece.count(b"/>")
        if depth > _DEEPEST:
            raise expat.ExpatError("the elements nest too deep")
        parser.Parse(piece)
    parser.Parse(b"", True)


def _pieces(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as part:
        while piece := part.read(2**20):
            yield piece


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: ZipFile, name: str) -> list[tuple[str, _Tags]]:
    found = []

    def start(tag: str, attributes: _Tags) -> None:
        found.append((_local(tag), {_local(k): v for k, v in attributes.items()}))

    _parse(archive, name, start)
    return found


class Xlsx:
    """The marks of a workbook of either kind, transitional or strict."""

    def __init__(self, archive: ZipFile, limits: Limits) -> None:
        self.archive, self.limits = archive, limits
        book = next(p for _, kind, p in self._links("") if kind == "officeDocument")
        links = self._links(book)
        paths = {key: path for key, _, path in links}
        sheets = (a for tag, a in _elements(archive, book) if tag == "sheet")
        self.paths = {sheet["name"]: paths.get(sheet["id"], "") for sheet in sheets}
        self.styles: list[str] = []
        codes, listed = {"9": "0%", "10": "0.00%"}, False
        for path in (path for _, kind, path in links if kind == "styles"):
            for tag, attributes in _elements(archive, path):
                listed = tag == "cellXfs" or (listed and tag != "cellStyleXfs")
                if tag == "numFmt" and not listed:
                    codes[attributes["numFmtId"]] = attributes["formatCode"]
                elif tag == "xf" and listed:
                    self.styles.append(codes.get(attributes.get("numFmtId", ""), ""))

    def _links(self, part: str) -> list[tuple[str, str, str]]:
        folder, name = posixpath.split(part)
        found = _elements(self.archive, posixpath.join(folder, "_rels", f"{name}.rels"))
        return [
            (
                link["Id"],
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for tag, link in found
            if tag == "Relationship"
        ]

    @cached_property
    def _is_computed(self) -> bool:
        """Some programs that write workbooks store 0 for every formula."""
        result = re.compile(rb"(?:f>|<(?:\w+:)?f [^>]*/>)\s*<(?:\w+:)?v[^>/]*>(?!0?<)")
        parts = {*self.paths.values()} & {*self.archive.namelist()}
        return any(result.search(self.archive.read(part)) for part in parts)

    def __call__(self, sheet: str) -> Marks:
        from openpyxl.utils import column_index_from_string

        # A quick count, which may fall short, spares the parsing of too large a sheet.
        rows = cells = 0
        for piece in _pieces(self.archive, self.paths[sheet]):
            rows += piece.count(b"</v></c></row>")
            cells += piece.count(b"</v>")
            self.limits.check(rows, cells)
        marks, zeros = Marks(), {}
        row = column = -1
        cell: _Tags = {}
        inside, parts = "", dict[str, str]()

        def start(tag: str, attributes: _Tags) -> None:
            nonlocal row, column, cell, inside, parts
            inside = _local(tag)
            if inside == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = (
                    column_index_from_string(letters) - 1 if letters else column + 1
                )
                if letters:
                    row = int(attributes["r"][len(letters) :]) - 1
                cell, parts = attributes, {}
            elif inside == "row":
                row, column = int(float(attributes.get("r", row + 2))) - 1, -1
            elif inside in ("f", "is"):
                parts[inside] = ""

        def text(content: str) -> None:
            if inside in ("f", "v"):
                parts[inside] = parts.get(inside, "") + content.strip()

        def end(tag: str) -> None:
            if not (parts and _local(tag) == "c"):
                return
            kind, value = cell.get("t"), parts.get("v", "")
            shown = value if kind == "e" else ""
            # The type "str" with no value is a formula whose result is "".
            if "f" in parts and not value and kind not in ("str", "inlineStr"):
                shown = f"={parts['f'] or '...'}"
            elif "f" in parts and value == "0":
                zeros[row, column] = f"={parts['f'] or '...'}"
            style = int(cell.get("s", 0))
            marks.note(row, column, "".join(self.styles[style : style + 1]), shown)

        _parse(self.archive, self.paths[sheet], start, end, text)
        if zeros and not self._is_computed:
            marks.texts |= zeros
        return marks


def of_ods(archive: ZipFile, most: int) -> dict[str, Marks]:
    """The marks of each sheet of an OpenDocument file, counted up to `most` cells."""
    sheets: dict[str, Marks] = {}
    marks, cell, shown = Marks(), dict[str, str](), ""
    row = column = down = total = 0

    def start(tag: str, attributes: _Tags) -> None:
        nonlocal marks, row, column, down, cell, shown
        if tag == "table:table":
            marks, row, down = (
                sheets.setdefault(attributes["table:name"], Marks()),
                0,
                0,
            )
        elif tag == "table:table-row":
            row, column = row + down, 0
            down = int(attributes.get("table:number-rows-repeated", 1))
        elif tag.endswith("table-cell"):
            cell, shown = attributes, ""

    def text(content: str) -> None:
        nonlocal shown
        shown = (shown + content.strip())[-200:]

    def end(tag: str) -> None:
        nonlocal column, total
        if not tag.endswith("table-cell"):
            return
        along = int(cell.get("table:number-columns-repeated", 1))
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        if kind or formula:
            total += along * down
            # Such a file stores each cell as it is shown, with its sign.
            sign = re.sub(r"^[\d\W]*?(?=[%‰]|$)", "", shown)
            style = "0" + (sign or "%") if kind == "percentage" else f'0"{sign}"'
            style = "0" * len(shown) if re.fullmatch(r"0\d+", shown) else style
            fault = shown if formula and re.match("#|Err:", shown) else ""
            fault = (
                fault
                if kind or shown or not formula
                else f"={formula.partition('=')[2]}"
            )
            for r in range(row, row + down) if total <= most else ():
                for k in range(column, column + along):
                    marks.note(r, k, style if kind != "string" else "", fault)
            marks.cells = max(marks.cells, total * (total > most))
        column += along

    _parse(archive, "content.xml", start, end, text)
    return sheets


def of_xls(data: bytes) -> dict[str, Marks]:
    """The marks of each sheet of an old Excel workbook."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO()
    )
    codes = {key: style.format_str for key, style in book.format_map.items()}
    styles = [codes.get(style.format_key) or "" for style in book.xf_list]
    sheets = {}
    for sheet in book.sheets():
        marks = sheets[sheet.name] = Marks()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    failed = cell.ctype == xlrd.XL_CELL_ERROR
                    error = xlrd.error_text_from_code[int(cell.value)] if failed else ""
                    marks.note(row, column, styles[cell.xf_index or 0], error)
    return sheets
