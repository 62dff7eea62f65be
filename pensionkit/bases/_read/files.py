"""A user's file: its format is told by its content, never by its name."""

import hashlib
import os
import re
from pathlib import Path

from pensionkit._core.checks import InputError
from pensionkit.bases._read import layout, soa
from pensionkit.bases._read.assemble import Reading, assemble
from pensionkit.bases._read.sheet import BASIS, Options, Sheet, quote
from pensionkit.bases._read.text import encodings, read_text
from pensionkit.bases._read.workbook import Workbook, is_workbook

_UNREAD = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed"}
_NAMED = "evk1960, evk1970, evk1980, example or soa:ID"


def read_file(path: Path, options: Options) -> Reading:
    """The basis in a text file, a workbook or an XTbML file."""
    data = read_bytes(path, BASIS.size, _NAMED)
    origin = fingerprint(path, data)
    if is_workbook(data):
        return _from_workbook(Workbook(data), options, path.stem, origin)
    encoding = encodings(data)[0]
    if re.match(r"\s*<[?!\w]", data[:400].decode(encoding, "replace")):
        document = soa.read_xtbml(_xml_text(data, encoding))
        return soa.basis_of(document, options, origin, path.stem)
    return from_sheet(read_text(data, options), options, path.stem, origin)


def from_sheet(
    sheet: Sheet, options: Options, name: str, origin: str, *notices: str
) -> Reading:
    """The basis on one sheet, which may be an export of the Society of Actuaries."""
    if document := soa.read_export(sheet):
        return soa.basis_of(document, options, origin, name)
    if options.sheet is not None:
        raise InputError("it is not a workbook, and has no sheets: leave out the sheet")
    table = layout.find_table(sheet, options)
    if table is None:
        raise layout.no_table(sheet, options)
    return assemble(table, options, name, origin, notices)


def read_bytes(path: Path, most: int, named: str) -> bytes:
    """The content of a file that can hold a table. `named` are the other sources."""
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (FileNotFoundError, ValueError):
        raise InputError(
            f"there is no such file: check the path, or use {named}"
        ) from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror  # noqa: PTH112
        raise InputError(f"{cause}: give a file that can be read") from None
    if len(data) > most:
        raise InputError(
            f"it is larger than {most // 10**6} MB, the limit: "
            "copy the table alone to a new file"
        )
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}: save the table as plain .xlsx or .csv")
    return data


def fingerprint(path: Path, data: bytes) -> str:
    return f"Read from {path.name} (SHA-256 {hashlib.sha256(data).hexdigest()[:16]})."


def _xml_text(data: bytes, encoding: str) -> str:
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    if declared and not encoding.startswith("utf"):
        try:
            return data.decode(declared[1].decode())
        except (LookupError, UnicodeError):
            pass
    return data.decode(encoding, "replace")


def _from_workbook(book: Workbook, options: Options, name: str, origin: str) -> Reading:
    notices: list[str] = []
    if options.sheet is None:
        sheet = _only_table(book, options, notices)
    else:
        sheet = book.sheet(book.named(options.sheet))
    label = book.label(sheet.name)
    options, origin = options._replace(sheet=None), f"{origin} Sheet {label}."
    try:
        basis, parts = from_sheet(sheet, options, name, origin, *notices)
    except InputError as error:
        raise InputError(f"sheet {quote(sheet.name)}: {error}") from None
    return Reading(basis, (f"sheet {label}", *parts))


def _only_table(book: Workbook, options: Options, notices: list[str]) -> Sheet:
    """The one sheet that names its ages, or else the one that has any."""
    filled, named, aged = [], [], []
    kept = Sheet([])
    for name in book.names:
        sheet = book.sheet(name)
        if sheet.rows:
            filled.append(name)
            kept = sheet
        if layout.named_table(sheet, options):
            named.append(name)
        if name in named or layout.has_ages(sheet, options):
            aged.append(name)
    if len(filled) < 2:
        return kept
    # What the user can see is never passed over for what is hidden.
    passed_over = {*named} <= book.hidden and {*aged} - book.hidden
    found = aged if passed_over or not named else named
    if not found:
        raise book.ask("no sheet has a column headed age; there are", filled)
    if len(found) > 1:
        raise book.ask("several sheets have a table:", found)
    has = "has a column of ages" if len(aged) == 1 else "has a column headed age"
    notices.append(f"Only the sheet {book.label(found[0])} {has}.")
    return kept if kept.name == found[0] else book.sheet(found[0])
