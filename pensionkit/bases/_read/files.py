"""A user's file: its format is told by its content, never by its name."""

import hashlib
import re
from pathlib import Path

from pensionkit._core.checks import InputError
from pensionkit.bases._read import headers, soa
from pensionkit.bases._read.assemble import assemble
from pensionkit.bases._read.layout import find_table, no_table
from pensionkit.bases._read.sheet import (
    MAX_BYTES,
    Options,
    Sheet,
    listing,
    option,
    quote,
)
from pensionkit.bases._read.text import encodings, read_text
from pensionkit.basis import Basis

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}


def read_file(path: Path, options: Options) -> Basis:
    """The basis in a text file, a workbook or an XTbML file."""
    data = _bytes(path)
    origin = f"Read from {path.name} (SHA-256 {hashlib.sha256(data).hexdigest()[:16]})."
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}: save the table as plain .xlsx or .csv")
    if data.startswith(b"PK\x03\x04"):
        from pensionkit.bases._read.workbook import read_workbook

        return _from_workbook(read_workbook(data), options, path.stem, origin)
    encoding = encodings(data)[0]
    if re.match(r"\s*<[?!\w]", data[:400].decode(encoding, "replace")):
        document = soa.read_xtbml(_xml_text(data, encoding))
        return soa.basis_of(document, options, origin, path.stem)
    return from_sheet(read_text(data, options), options, path.stem, origin)


def from_sheet(
    sheet: Sheet, options: Options, name: str, origin: str, *notices: str
) -> Basis:
    """The basis on one sheet, which may be an export of the Society of Actuaries."""
    if document := soa.read_export(sheet):
        return soa.basis_of(document, options, origin, name)
    if options.sheet is not None:
        raise InputError("it is not a workbook, and has no sheets: leave out the sheet")
    table = find_table(sheet, options)
    if table is None:
        raise no_table(sheet, options)
    return assemble(table, options, name, origin, notices)


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (FileNotFoundError, ValueError):
        raise InputError(
            "there is no such file: check the path, or use evk1960, evk1970, evk1980, "
            "example or soa:ID"
        ) from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"{cause}: give a file that can be read") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"it is larger than {MAX_BYTES // 10**6} MB, the limit: "
            "copy the table alone to a new file"
        )
    return data


def _xml_text(data: bytes, encoding: str) -> str:
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    if declared and not encoding.startswith("utf"):
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass
    return data.decode(encoding, "replace")


def _from_workbook(
    sheets: list[Sheet], options: Options, name: str, origin: str
) -> Basis:
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise no_table(Sheet([]), options)
    if options.sheet is not None:
        found = [s for s in sheets if s.name == options.sheet]
        found = found or [s for s in sheets if headers.same(s.name, options.sheet)]
        cause = f"it has no sheet {quote(options.sheet)}; there are"
    else:
        found = (
            filled
            if len(filled) == 1
            else [s for s in filled if find_table(s, options)]
        )
        cause = "several sheets have a table:"
        if not found:
            cause = "no sheet has a column headed age; there are"
    if len(found) != 1:
        names = [sheet.name for sheet in found or filled]
        raise InputError(
            f"{cause} {listing(map(quote, names))}. "
            f"Choose one, as in {option('sheet', names[0])}"
        )
    sheet, notices = found[0], []
    if options.sheet is None and len(filled) > 1:
        notices.append(f"Only the sheet {quote(sheet.name)} has a column of ages.")
    origin += f" Sheet {quote(sheet.name)}."
    try:
        return from_sheet(sheet, options._replace(sheet=None), name, origin, *notices)
    except InputError as error:
        raise InputError(f"sheet {quote(sheet.name)}: {error}") from None
