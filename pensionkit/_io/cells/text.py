"""Text files: which encoding they have, and what separates their cells."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from pensionkit._checks.arguments import InputError
from pensionkit._io.cells import numbers
from pensionkit._io.cells.grid import Cell, Limits, Line, Row, Sheet

# Columns between spaces are lined up within so many lines.
_ALIGNED = 200_000
# The encoding and the delimiter are judged on this many characters.
_SAMPLE = 30_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Eurostat packs the keys into the first cell, under a header like "sex,age,geo\time".
_PACKED = re.compile(r"\w+(?:,\w+)+\\\w+\t")
# A cell between spaces. With one space a unit stays with its word; with two, any word.
_SPACED = {
    " ": re.compile(r"[^ \t]+(?: (?:in |en )?[(\[]?[%‰][)\]]?(?![^ \t]))?"),
    "  ": re.compile(r"[^ \t]+(?: [^ \t]+)*"),
}


def encodings(data: bytes) -> list[str]:
    """The encodings that the bytes may have, the likeliest first."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    head = data[:200]
    for encoding, high in {"utf-16-le": head[1::2], "utf-16-be": head[::2]}.items():
        if high.count(0) > 0.8 * len(high):
            return [encoding]
    try:
        whole = io.TextIOWrapper(io.BytesIO(data), "utf-8")
        while whole.read(_SAMPLE):
            pass
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        # A table has too few letters for detection alone, so its headers decide.
        detected = [match.encoding for match in from_bytes(data[:_SAMPLE])]
        usual = ["cp1252", "utf-8", "mac_roman", "cp850"]
        return list(dict.fromkeys([*usual, *detected[:4]]))
    return ["utf-8"]


def best_split(
    data: bytes, merit: Callable[[str, str], tuple[int, ...]]
) -> tuple[str, str]:
    """The encoding and the delimiter that give a sample of the text the most merit."""
    samples = {e: data[:_SAMPLE].decode(e, "replace") for e in encodings(data)}
    choices = [(e, d) for e in samples for d in (*"\t;,|", *_SPACED)]
    encoding, delimiter = max(choices, key=lambda c: merit(samples[c[0]], c[1]))
    if len(re.findall("[\0-\x08]", samples[encoding][:1000])) > 20:
        raise InputError("it is neither text nor a workbook: save it as .csv or .xlsx")
    return encoding, delimiter


def stream(data: bytes, encoding: str, delimiter: str) -> Iterator[Line]:
    """The cells of each row, decoded as they are needed."""
    return split(io.TextIOWrapper(io.BytesIO(data), encoding, "replace"), delimiter)


def split(text: str | Iterator[str], delimiter: str) -> Iterator[Line]:
    """The cells of each row of a text, or of its lines."""
    source = io.StringIO(text, newline=None) if isinstance(text, str) else text
    if delimiter not in _SPACED:
        return _delimited(source, delimiter)
    batches = iter(lambda: [*islice(source, _ALIGNED)], [])
    return enumerate((row for some in batches for row in _spaced(some, delimiter)), 1)


def sheet(text: str, delimiter: str, limits: Limits, by_line: bool) -> Sheet:
    """The rows that are not empty. With `by_line`, a quotation ends with its line."""
    text = re.sub(r"\r\n?", "\n", text).replace("\0", "").rstrip("\x1a")
    text = text.replace("\ufeff", "")
    # Excel can save a million rows of bare separators below a table.
    text = text.rstrip(f"\n {delimiter}")
    marks = len(text) // 8 if delimiter in _SPACED else text.count(delimiter)
    limits.check(text.count("\n"), marks)
    rows, packed = [], delimiter == "\t" and _PACKED.match(text)
    found = split(text, delimiter)
    if by_line and delimiter not in _SPACED:
        lines = enumerate(text.split("\n"), 1)
        found = ((n, cells) for n, line in lines for _, cells in split(line, delimiter))
    for number, cells in found:
        if packed and cells:
            cells[:1] = cells[0].split(",")
        stripped: list[Cell] = [*map(str.strip, cells)]
        if any(stripped):
            rows.append(Row(f"line {number}", stripped))
    return Sheet(rows, delimiter=delimiter[0])


def _delimited(lines: Iterable[str], delimiter: str) -> Iterator[Line]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {number}: a cell is too long for a table: look for a quotation mark "
            "that is not closed, or save the table as .csv or .xlsx"
        ) from None


def _spaced(text: list[str], gap: str) -> Iterator[list[str]]:
    """Cells between spaces. Where the columns line up, a hole in one is a blank."""
    pattern, lines = _SPACED[gap], [line.rstrip("\n") for line in text]
    rows = [pattern.findall(line) for line in lines]
    body = [n for n, cells in enumerate(rows) if cells and numbers.age(cells[0])]
    width = max((len(rows[n]) for n in body), default=0)
    full = [lines[n] for n in body if len(rows[n]) == width]
    short = [n for n in body if len(rows[n]) < width]
    if short and any("  " in line.strip() for line in full):
        spans = [
            (min(cell.start() for cell in column), max(cell.end() for cell in column))
            for column in zip(*map(pattern.finditer, full), strict=True)
        ]
        for n in short:
            homes = [
                [k for k, (a, b) in enumerate(spans) if a < c.end() and c.start() < b]
                for c in pattern.finditer(lines[n])
            ]
            placed = {
                h[0]: c for h, c in zip(homes, rows[n], strict=True) if len(h) == 1
            }
            if len(placed) == len(homes):
                rows[n] = [placed.get(k, "") for k in range(width)]
    for line, cells in zip(lines, rows, strict=True):
        yield [cell.strip('"') for cell in cells] if '"' in line else cells
