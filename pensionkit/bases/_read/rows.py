"""Which rows of a table are ages, and which are units, sub-headings and notes."""

import re
from itertools import pairwise

from pensionkit._core.checks import InputError
from pensionkit._core.schema import OLDEST
from pensionkit.bases._read import headers, numbers
from pensionkit.bases._read.layout import Table, not_an_age
from pensionkit.bases._read.sheet import Row, as_text, quote

# Starts with #, and is not an error of a spreadsheet such as #REF!.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")
# Starts with a word, or with a footnote's mark and a word.
_WORDS = re.compile(r"(?![#=])(?:\(?\d[).] )?\W*[^\W\d]{2}")


def rows_by_age(
    table: Table, age: int, columns: list[int], notices: list[str]
) -> dict[int, Row]:
    """One row for each age, in order. No row of numbers is passed over in silence."""
    ages = [numbers.age(row.at(age)) for row in table.body]
    last = max((n for n, found in enumerate(ages) if found), default=-1)
    rows: dict[int, Row] = {}
    for n, (row, found) in enumerate(zip(table.body, ages, strict=True)):
        if found is None:
            if rows and n < last:
                _check_heading(table, row, age, columns)
            _check_note(row, age, columns, n > last, notices)
            continue
        _check_width(table, row, columns)
        if found.years > OLDEST:
            raise InputError(
                f"{row.place}: age {found.years} is above {OLDEST}: correct it"
            )
        if found.years in rows:
            raise InputError(
                f"{row.place}: age {found.years} is repeated from "
                f"{rows[found.years].place}: give each age once, and keep other "
                "tables, such as one for each sex, in other columns or files"
            )
        rows[found.years] = row
    if not rows:
        raise InputError(f"the column {table.label(age)} has no ages: fill it in")
    for row, found in zip(table.body, ages, strict=True):
        if found and found.is_open and found.years < max(rows):
            raise InputError(
                f"{row.place}: {quote(row.at(age))} is an open age, but the table goes "
                f"on to {max(rows)}: only the last age may be open"
            )
    for below, above in pairwise(sorted(rows)):
        if above > below + 1:
            raise InputError(
                f"{rows[above].place}: age {below + 1} is missing, between {below} and "
                f"{above}: give every whole age from {min(rows)} to {max(rows)}"
            )
    return dict(sorted(rows.items()))


def stated_unit(table: Table, age: int, column: int) -> int:
    """The unit in a column's header, or in a row of units below it."""
    for row in (table.header, *table.body):
        if numbers.age(row.at(age)):
            break
        if unit := headers.unit(row.at(column)):
            return unit
    return 0


def _check_heading(table: Table, row: Row, age: int, columns: list[int]) -> None:
    """A header may come again, as on a new page, but may not change."""
    if headers.meaning(row.at(age)) == "age" and any(
        row.at(k) != table.header.at(k) for k in columns
    ):
        raise InputError(
            f"{row.place}: a second table starts here, with other headers: "
            "give one table in each file or sheet"
        )


def _check_note(
    row: Row, age: int, columns: list[int], below: bool, notices: list[str]
) -> None:
    label = as_text(row.at(age))
    if _COMMENT.match(as_text(row.cells[0])):
        return
    cells = [row.at(k) for k in columns]
    if not any(numbers.readings(c) or re.match(r"=[^=]", as_text(c)) for c in cells):
        return
    if headers.meaning(label) == "age":
        return
    if not (below and _WORDS.match(label)):
        raise not_an_age(row, age)
    notices.append(f"Left out, as a note: {row.place}, {quote(row.text())}.")


def _check_width(table: Table, row: Row, columns: list[int]) -> None:
    """Refuse a row of text whose cells may have slipped under other headers."""
    width, count = len(table.header.cells), len(row.cells)
    counts = f"{row.place} has {count} cells under {width} headers"
    if table.delimiter == " " and count != width:
        raise InputError(
            f"{counts}, and spaces do not show which is which: "
            "separate the cells with semicolons or tabs"
        )
    split = table.delimiter == "," and any(
        table.header.at(k + 1) == ""
        and re.fullmatch(r"\d+,\d+", f"{row.at(k)},{row.at(k + 1)}")
        for k in columns
    )
    if split or (table.delimiter and any(map(numbers.readings, row.cells[width:]))):
        cure = "give every column a header"
        if table.delimiter == ",":
            cure += ", or separate the cells with semicolons if the numbers have commas"
        raise InputError(
            f"{row.place} has a number under no header, in {quote(row.text())}: {cure}"
        )
