"""The Society of Actuaries' two formats: XTbML, and the CSV export of the same."""

import io
import re
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from pensionkit._checks.arguments import InputError
from pensionkit._core.sources import Reading
from pensionkit._io.basis.assemble import assemble
from pensionkit._io.basis.headers import SOA_CORNER
from pensionkit._io.basis.options import LIMITS, Options
from pensionkit._io.basis.table import cut
from pensionkit._io.cells import numbers
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.grid import Cell, Row, Sheet, as_text, listing, quote

# Content types that are known not to be the mortality of a group of lives.
_NOT_MORTALITY = re.compile(
    "termination|claim|scale|factors|recovery|remarriage|persistency|adb", re.IGNORECASE
)
# Some sets of multipliers are filed as mortality, and only their name tells.
_FACTORS = re.compile("(adjustment|factoring out) factors", re.IGNORECASE)
# XTbML nests six elements deep.
_DEEPEST = 20


class Part(NamedTuple):
    """One of a document's tables. Each row has a key for each axis, then the value."""

    description: str
    axes: list[str]
    #: The first and last value of the first axis, as declared.
    declared: tuple[str, str]
    scaling: str
    rows: list[Row]

    def kind(self) -> list[str]:
        return [axis.casefold().removeprefix("attained ") for axis in self.axes]


class Document(NamedTuple):
    name: str
    identity: str
    content: str
    reference: str
    parts: list[Part]


def read_xtbml(text: str) -> Document:
    """Parse XTbML. Entities are refused, and nothing outside the file is fetched."""
    LIMITS.check(text.count("<") // 2, 0)
    try:
        root = _root(text.lstrip())
    except DefusedXmlException:
        raise InputError(
            "it declares XML entities, which are not expanded: remove its DOCTYPE"
        ) from None
    except ParseError as error:
        raise InputError(
            f"its XML is damaged ({error}): download or export it again"
        ) from None
    parts = [_part(table) for table in root.iterfind("{*}Table")]
    if not parts:
        raise InputError("it is XML, but has no XTbML table: save it as .csv or .xlsx")
    labels = ("TableName", "TableIdentity", "ContentType", "TableReference")
    name, identity, content, reference = (_text(root, label) for label in labels)
    return Document(name, identity, content, reference, parts)


def _root(text: str) -> Element:
    depth = 0
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        depth += 1 if event == "start" else -1
        if depth > _DEEPEST:
            raise InputError(
                f"its XML nests more than {_DEEPEST} elements deep, and so is no XTbML "
                "table: download or export it again"
            )
        root: Element = element
    return root


def _text(element: Element, tag: str) -> str:
    return " ".join((element.findtext(f".//{{*}}{tag}") or "").split())


def _part(table: Element) -> Part:
    axes = [
        (axis.get("id") or _text(axis, "AxisName")).strip()
        for axis in table.iterfind(".//{*}AxisDef")
    ]
    rows = []
    for axis in table.iterfind("{*}Values/{*}Axis"):
        for y in axis.iterfind(".//{*}Y"):
            key = y.get("t", "").strip()
            outer: list[Cell] = [axis.get("t", "").strip()] if len(axes) > 1 else []
            cells = [*outer, key, (y.text or "").strip()]
            rows.append(Row(f"element Y t={quote(key)}", cells))
    if axes == ["Year", "Age"] and rows and len(as_text(rows[0].at(1))) == 4:
        axes.reverse()  # The labels are swapped: these ages are calendar years.
    declared = _text(table, "MinScaleValue"), _text(table, "MaxScaleValue")
    description, scaling = (
        _text(table, t) for t in ("TableDescription", "ScalingFactor")
    )
    return Part(description, axes, declared, scaling, rows)


def read_export(sheet: Sheet) -> Document | None:
    """Parse the CSV export, if the sheet is one: each table is fields, then a grid."""
    if not any(row.at(0) == SOA_CORNER for row in sheet.rows[:100]):
        return None
    fields: dict[str, list[str]] = {}
    parts: list[Part] = []
    grid: Row | None = None

    def field(label: str) -> str:
        return "".join(fields.get(label, [])[:1])

    for row in sheet.rows:
        label = as_text(row.at(0))
        if label == SOA_CORNER:
            grid = row
            wide = sum(cell != "" for cell in row.cells) > 2
            axes = fields.get("id") or ["Age", "Duration"][: 1 + wide]
            declared = field("MinScaleValue"), field("MaxScaleValue")
            about = field("Table Description")
            parts.append(Part(about, axes, declared, field("Scaling Factor"), []))
        elif grid is None or label.startswith("Table #"):
            grid = None
            given = [as_text(cell) for cell in row.cells[1:] if cell != ""]
            fields[label.rpartition("->")[2].rstrip(": ")] = given
        elif len(parts[-1].axes) == 1:
            parts[-1].rows.append(row)
        else:
            parts[-1].rows.extend(
                Row(row.place, [row.at(0), key, row.at(k)])
                for k, key in enumerate(grid.cells)
                if k and key != ""
            )
    labels = ("Table Name", "Table Identity", "Content Type", "Table Reference")
    name, identity, content, reference = map(field, labels)
    return Document(name, identity, content, reference, parts)


def basis_of(document: Document, options: Options, origin: str, name: str) -> Reading:
    """The document's mortality by age, or the reason why it has none."""
    part = _choose(document, options)
    factor = min(numbers.readings(part.scaling or "0").values(), default=None, key=abs)
    per_mille = factor in (3, -3, 1000, 0.001)
    if factor != 0 and not (per_mille and options.per_mille):
        cure = "export the table unscaled"
        if per_mille:
            cure = f"if the values are per mille, add {option('per_mille')}"
        raise InputError(
            f"its scaling factor is {quote(part.scaling)}, and only 0 is read: {cure}"
        )
    header: list[Cell] = [*part.kind(), "l" if _survivors(document, part) else "q"]
    table = cut([Row("the table", header), *part.rows], 0, [header.index("age")], ",")
    which = f", part {options.sheet}" if options.sheet else ""
    about = f" Table {document.identity}{which}: {part.description}".rstrip(". ")
    source = f" Source: {document.reference.rstrip('.')}." if document.reference else ""
    origin, name = f"{origin}{about}.{source}", document.name or name
    basis, parts = assemble(table, options, name, origin, _range(part))
    return Reading(basis, (f"{quote(name, 100)}{which}", *parts))


def _readable(document: Document, options: Options) -> list[str]:
    """The numbers of the parts by age alone that give a basis."""
    found = []
    for n, part in enumerate(document.parts[:100], start=1):
        with suppress(InputError):
            if part.kind() == ["age"]:
                basis_of(document, options._replace(sheet=str(n)), "", "")
                found.append(str(n))
    return found


def _choose(document: Document, options: Options) -> Part:
    parts = dict(enumerate(document.parts, start=1))
    if _NOT_MORTALITY.search(document.content) or _FACTORS.search(document.name):
        kind = document.name if _FACTORS.search(document.name) else document.content
        axes = document.parts[0].axes
        by = " and ".join(axes[:4]).lower()
        raise InputError(
            f"its values are not probabilities of death, but {quote(kind)} by {by}: "
            "choose a mortality table"
        )
    if options.sheet is not None:
        parts = {n: part for n, part in parts.items() if str(n) == options.sheet}
        if not parts:
            raise InputError(
                f"it has no part {quote(options.sheet)}: the sheet of a published "
                f"table is a number from 1 to {len(document.parts)}"
            )
    for part in parts.values():
        if not part.rows:
            raise InputError("it has no values: download or export it again")
        if sorted(part.kind()) not in (["age"], ["age", "year"]):
            cure = "choose a table by age alone"
            if by_age := _readable(document, options):
                cure = f"for its ultimate rates, add {option('sheet', *by_age)}"
            kind = "a select table, " if "age" in part.kind() else ""
            by = " and ".join(part.kind()[:4]) or "no axis"
            raise InputError(
                f"it is {kind}by {by}, and a basis is by age alone: {cure}"
            )
        ages = _ages(part)
        if len(ages) > 2 and not any(x + 1 in ages for x in ages):
            raise InputError(
                "it is abridged, with ages in steps of several years: "
                "choose a table that has every age"
            )
    if len(parts) > 1:
        named = (f"{n} is {quote(p.description, 160)}" for n, p in parts.items())
        found = _readable(document, options) or [str(n) for n in parts]
        raise InputError(
            f"it has several tables: {listing(named)}. "
            f"Choose one: {option('sheet', *found)}"
        )
    return next(iter(parts.values()))


def _survivors(document: Document, part: Part) -> bool:
    """The format does not tell l from q, but only l starts at 1 or more and falls."""
    cells = (numbers.readings(row.at(len(part.axes))) for row in part.rows)
    values = [cell["."] for cell in cells if "." in cell]
    either = document.content.casefold() in ("life table", "generational mortality")
    return either and bool(values) and max(values) == values[0] >= 1


def _ages(part: Part) -> set[int]:
    """The ages that have a value."""
    column, value = part.kind().index("age"), len(part.axes)
    found = (numbers.age(row.at(column)) for row in part.rows if row.at(value) != "")
    return {age.years for age in found if age}


def _range(part: Part) -> list[str]:
    ages, (low, high) = _ages(part), part.declared
    if part.kind() != ["age"] or not (ages and low.isdecimal() and high.isdecimal()):
        return []
    if (low, high) == (str(min(ages)), str(max(ages))):
        return []
    return [
        f"The table declares the ages {low} to {high}, but has values from "
        f"{min(ages)} to {max(ages)}: the values are used."
    ]
