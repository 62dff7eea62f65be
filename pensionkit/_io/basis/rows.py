"""Which rows of a table are ages, and which are notes."""

import re
from collections.abc import Mapping
from itertools import pairwise

from pensionkit._checks.arguments import InputError
from pensionkit._checks.schema import OLDEST
from pensionkit._io.basis import headers
from pensionkit._io.basis.table import Table
from pensionkit._io.cells import numbers, words
from pensionkit._io.cells.grid import Row, as_text, listing, quote

# Starts with #, and is not an error of a spreadsheet such as #REF!.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")
# Starts with a word, or with a footnote's mark and a word.
_WORDS = re.compile(r"(?![#=])(?:\(?\d[).] )?\W*[^\W\d]{2}")


def not_an_age(row: Row, column: int) -> InputError:
    cell = row.at(column)
    cure = "give one whole age in each row, or delete the row"
    if re.fullmatch(r"\d+ ?[-–] ?\d+", as_text(cell)):
        cure = "a table by age groups cannot be used; give one row for each age"
    elif as_text(cell).startswith("="):
        cure = numbers.UNCOMPUTED
    cause = "the age is blank" if cell == "" else f"{quote(cell)} is not a whole age"
    return InputError(f"{row.place}: {cause}: {cure}")


def rows_by_age(
    table: Table, age: int, columns: list[int], notices: list[str]
) -> dict[int, Row]:
    """One row for each age, in order. No row of numbers is passed over in silence."""
    ages = [numbers.age(row.at(age)) for row in table.body]
    last = max((n for n, found in enumerate(ages) if found), default=-1)
    rows: dict[int, Row] = {}
    for n, (row, found) in enumerate(zip(table.body, ages, strict=True)):
        if found is None:
            if not _is_header(table, row, age, columns, bool(rows) and n < last):
                end = max(rows) if n > last >= 0 else None
                _check_note(row, age, columns, end, notices)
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
    _check_titles(table, age, columns, rows, notices)
    return rows


def in_order(rows: dict[int, Row], ages: Mapping[int, int]) -> dict[int, Row]:
    """The rows by age, if no age is missing. `ages` gives the column of each."""
    for x, row in rows.items():
        found = numbers.age(row.at(ages[x]))
        if found and found.is_open and x < max(rows):
            raise InputError(
                f"{row.place}: {quote(row.at(ages[x]))} is an open age, but the table "
                f"goes on to {max(rows)}: only the last age may be open"
            )
    for below, above in pairwise(sorted(rows)):
        if above > below + 1:
            raise InputError(
                f"{rows[above].place}: age {below + 1} is missing, between {below} and "
                f"{above}: give every whole age from {min(rows)} to {max(rows)}"
            )
    return dict(sorted(rows.items()))


def _check_titles(
    table: Table, age: int, columns: list[int], rows: dict[int, Row], notices: list[str]
) -> None:
    """Ages and values above the header are another table, or a part of this one."""
    stray = []
    for row in table.titles:
        found = None if table.is_turned else numbers.age(row.at(age))
        if table.is_turned and sum(bool(numbers.readings(c)) for c in row.cells) > 2:
            stray.append(row)
        elif found and any(numbers.readings(row.at(k)) for k in columns):
            stray.append(row)
            if found.years in (min(rows) - 1, max(rows) + 1):
                raise InputError(
                    f"{row.place}: age {found.years} stands above the header, which is "
                    f"in {table.header.place}: move the header to the top"
                )
    if stray:
        places = listing((row.place for row in stray), 4)
        notices.append(f"Left out: the numbers above the header, in {places}.")


def _is_header(
    table: Table, row: Row, age: int, columns: list[int], is_within: bool
) -> bool:
    """A header may come again, as on a new page, but may not change."""
    if headers.sense(row.at(age)).name != "age":
        return False
    same = all(
        as_text(row.at(k)) in (table.header.at(k), *table.head(k).own) for k in columns
    )
    if is_within and not same:
        raise InputError(
            f"{row.place}: a second table starts here, with other headers: "
            "give one table in each file or sheet"
        )
    return same


def _check_note(
    row: Row, age: int, columns: list[int], last: int | None, notices: list[str]
) -> None:
    label = as_text(row.at(age))
    if _COMMENT.match(as_text(row.cells[0])):
        return
    cells = [row.at(k) for k in columns]
    if not any(numbers.readings(c) or re.match(r"=[^=]", as_text(c)) for c in cells):
        return
    if last is None and words.is_year(row.text()):
        return
    # "Over 99" is no note, unless all that it says is that the table ends.
    goes_on = last is not None and re.search(
        rf"\b(?:{last}|{last + 1})(?: {words.YEARS})?\W*$", label.lower()
    )
    ends = all(v == 1 for c in cells for v in numbers.readings(c).values())
    if last is None or not _WORDS.match(label) or (goes_on and not ends):
        raise not_an_age(row, age)
    notices.append(f"Left out, as a note: {row.place}, {quote(row.text())}.")


def _check_width(table: Table, row: Row, columns: list[int]) -> None:
    """Refuse a row of text whose cells may have slipped under other headers."""
    width = max(len(table.header.cells), max(table.labelled, default=0) + 1)
    count = len(row.cells)
    counts = f"{row.place} has {count} cells under {width} headers"
    if table.delimiter == " " and count != width:
        raise InputError(
            f"{counts}, and spaces do not show which is which: "
            "separate the cells with semicolons or tabs"
        )
    split = table.delimiter == "," and any(
        k + 1 not in table.labelled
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
