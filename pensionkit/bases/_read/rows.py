"""Which rows of a table are asked for, which are ages, and which are notes."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from pensionkit._core.checks import InputError
from pensionkit._core.schema import OLDEST
from pensionkit.bases._read import headers, numbers
from pensionkit.bases._read.sheet import (
    Options,
    Row,
    as_text,
    flag,
    listing,
    option,
    pairs,
    quote,
)
from pensionkit.bases._read.table import Table

# Stands for the lone labels that head runs of rows, as if they were a column.
_SECTION = "section"
# Starts with #, and is not an error of a spreadsheet such as #REF!.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)")
# Starts with a word, or with a footnote's mark and a word.
_WORDS = re.compile(r"(?![#=])(?:\(?\d[).] )?\W*[^\W\d]{2}")


def one_table(table: Table, options: Options) -> tuple[Table, Options]:
    """Keep the rows and the year asked for, so that each age is left once."""
    table, year = table if table.is_turned else keep(table, options.where), options.year
    if year is not None:
        down = _year_column(table, options)
        across = {
            k: part
            for k, head in table.heads.items()
            for part in head.parts
            if re.match(r"\d{4}", part) and table.filled(k)
        }
        if across and (down is None or table.is_turned):
            _check_choice("year", year, list(dict.fromkeys(across.values())))
            heads = {
                k: h for k, h in table.heads.items() if across.get(k, year) == year
            }
            table = table._replace(heads=heads)
            if not {"q", "l"} & {*options.columns}:
                options = options._replace(columns={**options.columns, "q": year})
        elif down is None:
            raise InputError("there are no years to choose from: leave out the year")
        else:
            table = _only(table, down, year, "year")
    _check_keys(table, options)
    return table, options


def keep(table: Table, where: Mapping[str, str]) -> Table:
    """The rows that have the given value under each of the given headers."""
    for header, value in where.items():
        found = table.headed(header) or ([-1] if header == _SECTION else [])
        if len(found) != 1:
            cause = "several columns are" if found else "no column is"
            raise InputError(
                f"{table.header.place}: {cause} headed {quote(header)}; there are "
                f"{listing(map(table.label, table.heads))}: correct {flag('where')}"
            )
        table = _only(table, found[0], value, header)
    return table


def _values(table: Table, column: int) -> list[str]:
    """A column as text. Column -1 has the lone label that last stood above each row."""
    if column >= 0:
        texts = [as_text(row.at(column)).removesuffix(".0") for row in table.body]
        return texts if all(texts) else _filled_down(table, texts)
    label, labels = "", []
    for row in (*table.titles[-1:], *table.body):
        if sum(c != "" for c in row.cells) == 1 and not _age(table, row):
            label = row.text()
        labels.append(label)
    return labels[len(table.titles[-1:]) :]


def _filled_down(table: Table, texts: list[str]) -> list[str]:
    """A key that stands only at the first age of each table holds for the others."""
    ages = [_age(table, row) for row in table.body]
    starts = {age for age, text in zip(ages, texts, strict=True) if age and text}
    if starts != {next(filter(None, ages), None)}:
        return texts
    label, labels = "", []
    for age, text in zip(ages, texts, strict=True):
        label = text if age in starts else label
        labels.append(label if age else text)
    return labels


def _age(table: Table, row: Row) -> numbers.Age | None:
    return numbers.age(row.at(table.ages[0]))


def _year_column(table: Table, options: Options) -> int | None:
    if "year" in options.columns:
        found = table.headed(options.columns["year"])
    else:
        found = [k for k, head in table.heads.items() if head.sense.name == "year"]
    if len(found) > 1:
        raise InputError(
            f"{table.header.place}: several columns could be year. Choose one: "
            f"{pairs('column', 'year', [table.name(k) for k in found])}"
        )
    if not found and all(map(headers.is_year, _values(table, -1)[-1:] or [""])):
        return -1
    return found[0] if found else None


def _only(table: Table, column: int, value: str, key: str) -> Table:
    rows = list(zip(table.body, _values(table, column), strict=True))
    dated = [(row, label) for row, label in rows if _age(table, row) or table.is_turned]
    labels = [label for label in dict.fromkeys(label for _, label in dated) if label]
    wanted = (
        [value] if value in labels else [v for v in labels if headers.same(v, value)]
    )
    _check_choice(key, wanted[0] if wanted else value, labels)
    ages = {_age(table, row) for row, label in dated if label in wanted}
    counts = Counter(label for _, label in dated)
    for row, label in dated:
        if not label and (table.is_turned or _age(table, row) not in ages):
            raise InputError(f"{row.place}: the {key} is blank: give it in every row")
        if counts[label] == 1 < len(ages) and _age(table, row) not in ages:
            raise InputError(
                f"{row.place}: no other row has the {key} {quote(label)}: correct it"
            )
    others = {*labels} - {*wanted}
    body = [r for r, v in rows if v not in others and (v or not _age(table, r))]
    return table._replace(body=body)


def _flags(key: str, labels: list[str]) -> str:
    return option(key, *labels) if key == "year" else pairs("where", key, labels)


def _check_choice(key: str, value: str, labels: list[str]) -> None:
    if value not in labels:
        cure = (
            f"Choose one: {_flags(key, labels)}" if labels else "Leave out the option"
        )
        raise InputError(f"it has no {key} {quote(value)}. {cure}")


def _check_keys(table: Table, options: Options) -> None:
    """Where ages repeat, name the columns that tell the tables apart."""
    dated = [n for n, row in enumerate(table.body) if _age(table, row)]
    seen: list[object] = [_age(table, table.body[n]) for n in dated]
    if len(set(seen)) == len(seen):
        _check_one_sex(table, dated)
        return
    year, cures = _year_column(table, options), []
    for column in dict.fromkeys([-1 if year is None else year, *table.heads, -1]):
        every = _values(table, column)
        values = [every[n] for n in dated]
        labels = list(dict.fromkeys(values))
        both: list[object] = list(zip(seen, values, strict=True))
        measured = any(re.fullmatch(r"[\d.,]*[.,]\d+", label) for label in labels)
        few = column == year or (2 * len(labels) <= len(values) and not measured)
        if few and len(set(both)) > len(set(seen)) and any(labels):
            key = "year" if column == year else table.name(column)
            key = _SECTION if key == "#0" else key
            usable = [v for v in labels if v and not headers.is_other(v)]
            cures.append(_flags(key, usable or [v for v in labels if v]))
            seen = both
        if len(set(seen)) == len(seen):
            break
    if cures and (len(set(seen)) == len(seen) or cures[0].startswith("--year")):
        what = "years" if cures[0].startswith("--year") else "tables"
        raise InputError(
            f"it has several {what}, one below the other. "
            f"Choose one: {'; and one: '.join(cures)}"
        )


def _check_one_sex(table: Table, dated: list[int]) -> None:
    """Men at some ages and women at the others are two tables, though none repeats."""
    for column in (*table.heads, -1) if len(dated) <= OLDEST + 1 else ():
        every = _values(table, column)
        labels = [v for v in dict.fromkeys(every[n] for n in dated) if v]
        if {headers.sense(label).sex for label in labels} == {"men", "women"}:
            key = _SECTION if column < 0 else table.name(column)
            raise InputError(f"it has both sexes. Choose one: {_flags(key, labels)}")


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
    if last is None and headers.is_year(row.text()):
        return
    # "Over 99" is no note, unless all that it says is that the table ends.
    goes_on = last is not None and re.search(
        rf"\b(?:{last}|{last + 1})(?: {headers.YEARS})?\W*$", label.lower()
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
