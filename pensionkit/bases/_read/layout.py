"""Where the table is on a sheet: its header, its columns and its rows."""

import re
from typing import NamedTuple

from pensionkit._core.checks import InputError
from pensionkit.bases._read import headers, numbers
from pensionkit.bases._read.sheet import (
    Options,
    Row,
    Sheet,
    as_text,
    listing,
    option,
    quote,
)

# So many rows of units or sub-headings may stand between a header and the first age.
_BETWEEN = 4
# The header is looked for in so many rows from the top.
_TITLES = 1000
# The usual columns of a life table, which follow from q.
_DERIVED = re.compile(r"[ql]|[qlmadtep]_?\(?x\)?", re.IGNORECASE)


class Table(NamedTuple):
    """A sheet, cut at its header."""

    titles: list[Row]
    header: Row
    body: list[Row]
    delimiter: str

    def label(self, column: int) -> str:
        """A header in quotes, with its position if that alone tells it apart."""
        cell = self.header.at(column)
        unique = cell != "" and self.header.cells.count(cell) == 1
        return quote(cell) if unique else f"{quote(cell)} (#{column + 1})"

    def headed(self) -> list[int]:
        return [k for k, cell in enumerate(self.header.cells) if cell != ""]

    def filled(self, column: int) -> bool:
        return any(numbers.readings(row.at(column)) for row in self.body)

    def choice(self, name: str, columns: list[int]) -> str:
        """The candidates for a column, and how to pick one of them."""
        cell = self.header.at(columns[0])
        unique = self.header.cells.count(cell) == 1 and as_text(cell).isprintable()
        example = option(name, as_text(cell) if unique else f"#{columns[0] + 1}")
        return f"{listing(map(self.label, columns))}. Choose one, as in {example}"


def matches(header: Row, name: str, options: Options) -> list[int]:
    """The positions of the headers that stand for a column."""
    cells = list(enumerate(header.cells))
    if name not in options.columns:
        return [k for k, cell in cells if headers.meaning(cell) == name]
    wanted = options.columns[name]
    if position := re.fullmatch(r"#([1-9]\d{0,4})", wanted):
        return [int(position[1]) - 1]
    exact = [k for k, cell in cells if as_text(cell) == wanted]
    return exact or [k for k, cell in cells if headers.same(cell, wanted)]


def find_table(sheet: Sheet, options: Options) -> Table | None:
    """The first row that names the ages and has ages below it is the header."""
    best: tuple[int, int] | None = None
    for n, row in enumerate(sheet.rows[:_TITLES]):
        if best and (n > best[1] + _BETWEEN or _has_age(sheet, best[1], n, options)):
            break
        below = range(n + 1, min(n + 2 + _BETWEEN, len(sheet.rows)))
        named = sum(cell != "" for cell in row.cells) > 1
        if named and any(_has_age(sheet, n, k, options) for k in below):
            # Of two such rows, as "Alter, Männer" above "x, qx", the clearer one wins.
            known = sum(headers.meaning(cell) is not None for cell in row.cells)
            if not _has_age(sheet, n, n, options):
                best = max(best or (0, 0), (known, n))
    if best is None:
        return None
    n = best[1]
    return Table(sheet.rows[:n], sheet.rows[n], sheet.rows[n + 1 :], sheet.delimiter)


def _has_age(sheet: Sheet, header: int, row: int, options: Options) -> bool:
    columns = matches(sheet.rows[header], "age", options)
    return any(numbers.age(sheet.rows[row].at(k)) for k in columns)


def no_table(sheet: Sheet, options: Options) -> InputError:
    """Why `find_table` found nothing."""
    if not sheet.rows:
        return InputError("it is empty: it needs a header, then one row for each age")
    rows = sheet.rows[:_TITLES]
    for n, row in enumerate(rows):
        for k in matches(row, "age", options)[:1]:
            if len(row.cells) == 1:
                continue
            if n + 1 == len(sheet.rows):
                cause = "no row follows the header: add one row for each age"
                return InputError(f"{row.place}: {cause}")
            return not_an_age(sheet.rows[n + 1], k)
    if all(len(row.cells) == 1 for row in rows):
        return InputError(
            f"it has only one column, from {quote(rows[0].at(0))} in {rows[0].place}: "
            "give age and q, between commas, semicolons or tabs"
        )
    first = next((n for n, row in enumerate(rows) if _numbers(row) > 1), 1)
    row = rows[max(first - 1, 0)]
    wanted = quote(options.columns.get("age", "age"))
    return InputError(
        f"no header names the column {wanted}; {row.place} has "
        f"{listing(map(quote, row.cells), 8)}. Put a header such as 'age,q' above the "
        f"numbers, or name the ages with {option('age', 'HEADER')}"
    )


def not_an_age(row: Row, column: int) -> InputError:
    cell = row.at(column)
    cure = "give one whole age in each row, or delete the row"
    if re.fullmatch(r"\d+ ?[-–] ?\d+", as_text(cell)):
        cure = "a table by age groups cannot be used; give one row for each age"
    elif as_text(cell).startswith("="):
        cure = numbers.UNCOMPUTED
    cause = "the age is blank" if cell == "" else f"{quote(cell)} is not a whole age"
    return InputError(f"{row.place}: {cause}: {cure}")


def _numbers(row: Row) -> int:
    return sum(bool(numbers.readings(cell)) for cell in row.cells)


def fitness(sheet: Sheet, options: Options) -> tuple[int, ...]:
    """How well one way of splitting a text yields a table. More is better."""
    table = find_table(sheet, options)
    if table is None:
        named = any(
            len(row.cells) > 1 and matches(row, "age", options) for row in sheet.rows
        )
        return 0, named, sum(map(_numbers, sheet.rows[:60]))
    age = matches(table.header, "age", options)[0]
    rows = [row for row in table.body[:60] if numbers.age(row.at(age))]
    known = sum(bool(matches(table.header, n, options)) for n in headers.ALIASES)
    known += sum(
        bool(headers.meaning(c) and headers.unit(c)) for c in table.header.cells
    )
    width = len(table.header.cells)
    ragged = any(len(row.cells) != width for row in rows) and table.delimiter == " "
    return 1, not ragged, known, sum(map(_numbers, rows))


def choose_columns(table: Table, options: Options) -> dict[str, int]:
    """The position of each column of the basis that the table has, but for the age."""
    header, chosen = table.header, {}
    for name, wanted in options.columns.items():
        found = matches(header, name, options)
        if not found:
            raise InputError(
                f"{header.place}: no column is headed {quote(wanted)}; "
                f"there are {table.choice(name, _candidates(table, options))}"
            )
        if name != "age":
            chosen[name] = _only(table, name, found)
            if not table.filled(chosen[name]) and not _has_text(table, chosen[name]):
                raise InputError(
                    f"the column {table.label(chosen[name])} is empty: choose another"
                )
    if "q" not in chosen and any(map(headers.is_select, header.cells)):
        raise InputError(
            f"{header.place}: this is a select table, by age and duration, and a basis "
            "is by age alone: give its ultimate rates by attained age, and name them "
            f"with {option('q', 'HEADER')}"
        )
    taken = {*chosen.values(), *matches(header, "age", options)}
    for name in headers.ALIASES:
        settled = name in ("q", "l") and ("q" in chosen or "l" in chosen)
        if name in ("age", "year") or name in chosen or settled:
            continue
        found = [k for k in matches(header, name, options) if k not in taken]
        if name == "l":  # Beside lx, Lx is the years lived.
            found = [k for k in found if header.at(k) == "lx"] or found
        if found := [k for k in found if _has_text(table, k)]:
            chosen[name] = _only(table, name, found)
    if "q" in chosen:
        chosen.pop("l", None)
    elif "l" not in chosen:
        raise _no_mortality(table, options, set(chosen.values()))
    return chosen


def _has_text(table: Table, column: int) -> bool:
    return any(row.at(column) not in numbers.BLANKS for row in table.body)


def _only(table: Table, name: str, found: list[int]) -> int:
    if len(found) > 1:
        raise InputError(
            f"{table.header.place}: several columns could be {name}: "
            f"{table.choice(name, found)}"
        )
    return found[0]


def _candidates(table: Table, options: Options) -> list[int]:
    keys = matches(table.header, "age", options) + matches(
        table.header, "year", options
    )
    return [k for k in table.headed() if k not in keys] or table.headed()


def _no_mortality(table: Table, options: Options, taken: set[int]) -> InputError:
    free = [k for k in _candidates(table, options) if k not in taken]
    cause = f"{table.header.place}: no column of numbers is headed q (mortality) or l"
    if free := [k for k in free if table.filled(k)]:
        return InputError(f"{cause} (survivors); there are {table.choice('q', free)}")
    return InputError(f"{cause} (survivors): add one")


def unused(table: Table, used: set[int]) -> list[int]:
    """The columns of numbers that were not read, such as one with a misspelt header."""
    return [
        k
        for k in table.headed()
        if k not in used
        and headers.meaning(table.header.at(k)) not in ("age", "year", "l")
        and not _DERIVED.fullmatch(as_text(table.header.at(k)))
        and table.filled(k)
    ]


def age_column(table: Table, column: int, options: Options) -> int:
    """The ages of a column. Tables side by side each have theirs on the left."""
    ages = matches(table.header, "age", options)
    found = [[numbers.age(row.at(k)) for row in table.body] for k in ages]
    if all(other == found[0] for other in found):
        return ages[0]
    headed = table.headed()
    starts_a_table = all(k + 1 in headed and k + 1 not in ages for k in ages)
    if not starts_a_table or column <= ages[0]:
        return _only(table, "age", ages)
    return max(k for k in ages if k < column)


def one_year(table: Table, options: Options) -> tuple[Table, Options]:
    """Keep the year asked for, whether the years run down a column or across."""
    header, year = table.header, options.year
    age = matches(header, "age", options)[0]
    columns = matches(header, "year", options)
    if not columns:
        if year is None:
            return table, options
        across = [
            k for k in table.headed() if re.match(r"\d{4}", as_text(header.at(k)))
        ]
        if not across or "q" in options.columns or "l" in options.columns:
            raise InputError("there are no years to choose from: leave out the year")
        _check_year(year, [as_text(header.at(k)) for k in across])
        return table, options._replace(columns={**options.columns, "q": year})
    column = _only(table, "year", columns)
    dated = [row for row in table.body if numbers.age(row.at(age))]
    if not dated or (year is None and len({r.at(age) for r in dated}) == len(dated)):
        return table, options
    years = list(dict.fromkeys(_year(row, column) for row in dated))
    if "" in years:
        row = next(row for row in dated if not _year(row, column))
        raise InputError(f"{row.place}: the year is blank: give it in every row")
    if year is None and len(years) == 1:
        return table, options
    _check_year(year, years)
    others = set(years) - {year}
    body = [row for row in table.body if _year(row, column) not in others]
    return table._replace(body=body), options


def _year(row: Row, column: int) -> str:
    return as_text(row.at(column)).removesuffix(".0")


def _check_year(year: str | None, years: list[str]) -> None:
    if year not in years:
        cause = "it has several years" if year is None else f"it has no year {year}"
        shown = listing(y if y.isprintable() else quote(y) for y in years)
        raise InputError(
            f"{cause}; there are {shown}. Choose one, as in {option('year', years[-1])}"
        )
