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

from pensionkit._io.cells.grid import Limits, column_number

_Tags = dict[str, str]
# No workbook nests its elements nearly so deep.
_DEEPEST = 10_000
_TELLING = re.compile(r"[%‰]|/[0o]{2}|^00+$")
# What may be more than a plain value within A1:Q999999: a declaration, a formula, an
# error, or a cell that is elsewhere or spelt otherwise. A tag that is cut off is not.
_NOT_PLAIN = re.compile(
    rb'<(?:!|f\b|\w+:[cfv]\b|v\b(?!>[^#\s])|c\b(?! r="[A-Q]\d{1,6}"))(?=.{20})', re.S
)
# A sheet of plain values is not parsed for its marks if it has more cells than this.
_LONG = 10_000


@dataclass
class Marks:
    """The marks of one sheet, by row and column from 0."""

    #: Number formats that have a sign of per cent or per mille, or leading zeros.
    formats: dict[int, dict[int, str]] = field(default_factory=dict)
    #: What stands in place of a value: an error, or a formula with no stored result.
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    rows: int = 0
    columns: int = 0
    cells: int = 0

    def note(self, row: int, column: int, style: str = "", text: str = "") -> None:
        if row >= self.rows:
            self.rows = row + 1
        if column >= self.columns:
            self.columns = column + 1
        self.cells += 1
        if style and _TELLING.search(style):
            self.formats.setdefault(row, {})[column] = style
        if text:
            self.texts.setdefault(row, {})[column] = text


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
        # A quick count, which may fall short, spares the parsing of too large a sheet.
        rows = cells = 0
        is_plain, tail = not any(map(_TELLING.search, self.styles)), b""
        for piece in _pieces(self.archive, self.paths[sheet]):
            rows += piece.count(b"</v></c></row>")
            cells += piece.count(b"</v>")
            self.limits.check(rows, cells)
            is_plain = is_plain and not _NOT_PLAIN.search(tail + piece)
            tail = piece[-100:]
        if is_plain and cells > _LONG:
            return Marks()
        found = _XlsxSheet(self.styles)
        _parse(self.archive, self.paths[sheet], found.start, found.end, found.text)
        if found.zeros and not self._is_computed:
            for (row, column), formula in found.zeros.items():
                found.marks.texts.setdefault(row, {})[column] = formula
        return found.marks


class _XlsxSheet:
    """Follows the XML of one worksheet, and notes the marks of each cell."""

    def __init__(self, styles: list[str]) -> None:
        self.marks, self.styles = Marks(), styles
        #: The formulas whose stored result is 0.
        self.zeros: dict[tuple[int, int], str] = {}
        self.row = self.column = -1
        self.inside, self.cell, self.parts = "", _Tags(), _Tags()

    def start(self, tag: str, attributes: _Tags) -> None:
        inside = self.inside = _local(tag)
        if inside == "c":
            self.cell, self.parts, self.column = attributes, {}, self.column + 1
            if name := attributes.get("r", "").rstrip("0123456789"):
                self.row = int(attributes["r"][len(name) :]) - 1
                self.column = column_number(name.upper()) - 1
        elif inside == "row":
            self.row = int(float(attributes.get("r", self.row + 2))) - 1
            self.column = -1
        elif inside in ("f", "is"):
            self.parts[inside] = ""

    def text(self, content: str) -> None:
        if self.inside in ("f", "v"):
            self.parts[self.inside] = self.parts.get(self.inside, "") + content.strip()

    def end(self, tag: str) -> None:
        if not ((parts := self.parts) and _local(tag) == "c"):
            return
        kind, value = self.cell.get("t"), parts.get("v", "")
        shown = value if kind == "e" else ""
        # The type "str" with no value is a formula whose result is "".
        if "f" in parts and not value and kind not in ("str", "inlineStr"):
            shown = f"={parts['f'] or '...'}"
        elif "f" in parts and value == "0":
            self.zeros[self.row, self.column] = f"={parts['f'] or '...'}"
        n = int(self.cell.get("s", 0))
        self.marks.note(self.row, self.column, "".join(self.styles[n : n + 1]), shown)


def of_ods(archive: ZipFile, most: int) -> dict[str, Marks]:
    """The marks of each sheet of an OpenDocument file, counted up to `most` cells."""
    sheets: dict[str, Marks] = {}
    marks, cell, shown = Marks(), _Tags(), ""
    row = column = down = total = 0
    # How deep the parser is within a comment or a drawing, whose text is not a cell's.
    aside = 0

    def start(tag: str, attributes: _Tags) -> None:
        nonlocal marks, row, column, down, cell, shown, aside
        if aside or tag.startswith(("office:annotation", "draw:", "dr3d:")):
            aside += 1
        elif tag == "table:table":
            marks = sheets.setdefault(attributes["table:name"], Marks())
            row = down = 0
        elif tag == "table:table-row":
            row, column = row + down, 0
            down = int(attributes.get("table:number-rows-repeated", 1))
        elif tag.endswith("table-cell"):
            cell, shown = attributes, ""

    def text(content: str) -> None:
        nonlocal shown
        shown = shown if aside else (shown + content.strip())[-200:]

    def end(tag: str) -> None:
        nonlocal column, total, aside
        if aside or not tag.endswith("table-cell"):
            aside = max(aside - 1, 0)
            return
        along = int(cell.get("table:number-columns-repeated", 1))
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        if kind or formula:
            total += along * down
            mark = _as_shown(kind, formula, shown)
            for r in range(row, row + down) if total <= most else ():
                for k in range(column, column + along):
                    marks.note(r, k, *mark)
            marks.cells = max(marks.cells, total * (total > most))
        column += along

    _parse(archive, "content.xml", start, end, text)
    return sheets


def _as_shown(kind: str | None, formula: str | None, shown: str) -> tuple[str, str]:
    """The format and the fault of an OpenDocument cell, which stores what it shows."""
    sign = re.sub(r"^[\d\W]*?(?=[%‰]|$)", "", shown)
    style = "0" + (sign or "%") if kind == "percentage" else f'0"{sign}"'
    style = "0" * len(shown) if re.fullmatch(r"0\d+", shown) else style
    fault = shown if formula and re.match("#|Err:", shown) else ""
    if formula and not (kind or shown):
        fault = f"={formula.partition('=')[2]}"
    return "" if kind == "string" else style, fault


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
