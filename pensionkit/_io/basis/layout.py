"""Where the table is on a sheet: by the header of its ages, or by the ages alone."""

import re

from pensionkit._checks.arguments import InputError
from pensionkit._io.basis import headers
from pensionkit._io.basis.keys import keep
from pensionkit._io.basis.options import Options
from pensionkit._io.basis.rows import not_an_age
from pensionkit._io.basis.table import Table, cut
from pensionkit._io.cells import numbers, words
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.grid import Cell, Row, Sheet, as_text, listing, quote

# So many rows of units or sub-headings may stand between a header and the first age.
_BETWEEN = 4
# The header is looked for in so many rows from the top.
_TITLES = 1000
# Ages that no header names are looked for in so many columns from the left.
_LEFT = 12
# Across the top, each age may have the word before it.
_AGED = re.compile(r"^(?:[aâ]ge|alter|età)[ _]?(?=\d)", re.IGNORECASE)


def find_table(sheet: Sheet, options: Options) -> Table | None:
    """The table of a sheet, with its ages down a column."""
    found = named_table(sheet, options) or _across(sheet, options)
    if found or "age" in options.columns:
        return found
    tables = (_under(sheet, f"#{k + 1}") for k in _age_runs(sheet))
    return next((t for t in tables if t and _evidently_ages(t)), None)


def named_table(sheet: Sheet, options: Options) -> Table | None:
    """The table whose ages have a header that says so, or the one that is given."""
    return _under(sheet, options.columns.get("age"))


def _named(row: Row, wanted: str | None) -> list[int]:
    """The positions of the headers that stand for the age."""
    cells = list(enumerate(row.cells))
    if wanted is None:
        return [k for k, cell in cells if headers.meaning(cell) == "age"]
    if (position := words.position(wanted)) is not None:
        return [position]
    exact = [k for k, cell in cells if as_text(cell) == wanted]
    return exact or [k for k, cell in cells if words.same(cell, wanted)]


def _under(sheet: Sheet, wanted: str | None) -> Table | None:
    """The first row that names the ages and has ages below it is the header."""
    rows, best = sheet.rows, (0, -1)
    ages: list[int] = []

    def has_age(row: Row, columns: list[int]) -> bool:
        return any(numbers.age(row.at(k)) for k in columns)

    for n, row in enumerate(rows[:_TITLES]):
        if ages and (n > best[1] + _BETWEEN or has_age(row, ages)):
            break
        columns = _named(row, wanted)
        if not columns or has_age(row, columns) or _is_data(row, columns[0], wanted):
            continue
        others = any(cell != "" for k, cell in enumerate(row.cells) if k != columns[0])
        if others and any(has_age(r, columns) for r in rows[n + 1 : n + 2 + _BETWEEN]):
            # Of two such rows, as "Alter, Männer" above "x, qx", the clearer one wins.
            known = sum(headers.meaning(cell) is not None for cell in row.cells)
            if (known, n) > best:
                best, ages = (known, n), columns
    return cut(rows, best[1], ages, sheet.delimiter) if ages else None


def _is_data(row: Row, age: int, wanted: str | None) -> bool:
    """A row of values is no header, even if its age cannot be read."""
    if not (wanted or "").startswith("#"):
        return False
    values = [v for cell in row.cells for v in numbers.readings(cell).values()]
    numbered = re.search(r"\d", as_text(row.at(age)))
    return bool(values and numbered) or any(value % 1 for value in values)


def has_ages(sheet: Sheet, options: Options) -> bool:
    """Whether a sheet may hold a table, whatever its headers say."""
    return bool(_age_runs(sheet) or _across(sheet, options._replace(where={})))


def _age_runs(sheet: Sheet) -> list[int]:
    """The columns that hold one age after another, whatever their headers say."""
    rows = sheet.rows[:_TITLES]
    columns = ([row.at(k) for row in rows] for k in range(_LEFT))
    return [k for k, cells in enumerate(columns) if _run(cells)]


def _run(cells: list[Cell]) -> bool:
    """As `are_ages`, but an age may come once for each sex or year."""
    labels = [cell for cell in cells if not words.is_year(as_text(cell))]
    return numbers.are_ages(dict.fromkeys(labels))


def _worded(cells: list[Cell]) -> bool:
    return any(numbers.age(cell) and not numbers.readings(cell) for cell in cells)


def _evidently_ages(table: Table) -> bool:
    """Bare numbers from 0 or 1 under no header could as well count the rows."""
    column = table.ages[0]
    above = [row.at(column) for row in (*table.titles[-2:], *table.body[:1])]
    if any(map(headers.speaks_of_age, (*table.head(column).own, *above))):
        return True
    cells = [row.at(column) for row in table.body[:_TITLES]]
    first = min((age.years for age in map(numbers.age, cells) if age), default=0)
    return table.header.at(column) == "" and (first > 1 or _worded(cells))


def _across(sheet: Sheet, options: Options) -> Table | None:
    """A table with its ages along a row, turned so that they run down a column."""
    for n, row in enumerate(sheet.rows[:60]):
        cells = [_AGED.sub("", c) if isinstance(c, str) else c for c in row.cells]
        start = next((k for k, c in enumerate(cells) if numbers.age(c)), 0)
        ages = [cell for cell in cells[start:] if cell != ""]
        if ages[_LEFT:] and not numbers.age(ages[-1]):
            ages.pop()  # A total, which is judged as one below a table would be.
        if not (start and len(ages) > 1 and all(map(numbers.age, ages)) and _run(ages)):
            continue
        corner, above = row.cells[:start], sheet.rows[max(n - 1, 0)].cells
        below = [other.at(k) for other in sheet.rows[n + 1 :] for k in range(start)]
        by_age = any(map(headers.speaks_of_age, corner))
        if (by_age or numbers.age(corner[0])) and numbers.are_ages(below[:_TITLES]):
            return None  # Ages run down as well: these are durations.
        names = {headers.sense(cell).name for cell in (*corner, *below[:_TITLES])}
        named = any(map(headers.speaks_of_age, above)) or names & {"year", "q", "l"}
        by_year = ages[_LEFT:] and any(words.is_year(as_text(c)) for c in below)
        given = options.columns.get("age") in corner
        if by_age or given or named or by_year or cells != row.cells or _worded(ages):
            return _turned(sheet, n, row._replace(cells=cells), start, options)
    return None


def _turned(
    sheet: Sheet, at: int, header: Row, start: int, options: Options
) -> Table | None:
    rows = [r for r in sheet.rows[at + 1 :] if any(c != "" for c in r.cells[start:])]
    labelled = cut([header], 0, [start], "")._replace(body=rows, is_turned=True)
    rows = keep(labelled, options.where).body
    turned, keys, corner = [], _row_keys(rows, start), header.cells[:start]
    for k in (*keys, *range(start, max(len(row.cells) for row in (header, *rows)))):
        cells = [row.at(k) for row in (header, *rows)]
        if k < start:  # Further down, the ages may go on in a row like the first.
            again = (row.cells[:start] == corner for row in (header, *rows))
            label, pairs = "age" * (k == keys[0]), zip(again, cells, strict=True)
            cells = [label if is_age else cell for is_age, cell in pairs]
        if any(cell != "" for cell in cells):
            turned.append(Row(f"column {k + 1}", cells))
    if not rows:
        return None
    table = cut(turned, 0, _named(turned[0], None), "")
    return table._replace(titles=sheet.rows[:at], is_turned=True)


def _row_keys(rows: list[Row], start: int) -> list[int]:
    """The columns before the ages, less the numbers and codes that add nothing."""

    def is_code(cell: Cell) -> bool:
        return bool(numbers.readings(cell)) and not words.is_year(as_text(cell))

    every = list(range(start))
    worded = [k for k in every if not any(is_code(row.at(k)) for row in rows)]
    few, many = ({tuple(r.at(k) for k in ks) for r in rows} for ks in (worded, every))
    return worded if worded and len(few) == len(many) else every


def no_table(sheet: Sheet, options: Options) -> InputError:
    """Why `find_table` found nothing."""
    rows, wanted = sheet.rows[:_TITLES], options.columns.get("age")
    if all(len(row.cells) == 1 for row in rows):
        return InputError(
            f"it has only one column, from {quote(rows[0].at(0))} in {rows[0].place}: "
            "give age and q, between commas, semicolons or tabs"
        )
    first = next((n for n, row in enumerate(rows) if _numbers(row) > 1), 0)
    tables = [t for k in _age_runs(sheet) if (t := _under(sheet, f"#{k + 1}"))]
    for n, row in enumerate(rows if wanted or not tables else []):
        for k in _named(row, wanted)[:1]:
            if len(row.cells) == 1 or numbers.age(row.at(k)):
                continue
            if n + 1 == len(sheet.rows):
                cause = "no row follows the header: add one row for each age"
                return InputError(f"{row.place}: {cause}")
            below = next(filter(_numbers, sheet.rows[n + 1 :]), sheet.rows[n + 1])
            return not_an_age(row if _is_data(row, k, wanted) else below, k)
    row = tables[0].header if tables else rows[max(first - 1, 0)]
    cure = "Put a header such as 'age,q' above the numbers"
    if names := [t.header.at(t.ages[0]) or f"#{t.ages[0] + 1}" for t in tables]:
        cure = (
            f"If a column holds the ages, say so: {option('age', *map(as_text, names))}"
        )
    return InputError(
        f"no header names the column {quote(wanted or 'age')}; {row.place} has "
        f"{listing(map(quote, row.cells), 8)}. {cure}"
    )


def _numbers(row: Row) -> int:
    return sum(bool(numbers.readings(cell)) for cell in row.cells)


def _semicolons(rows: list[Row]) -> bool:
    """Whether most rows have numbers after semicolons, so that spaces part nothing."""
    return 2 * sum(bool(re.search(r";\d", row.text())) for row in rows) > len(rows)


def fitness(sheet: Sheet, options: Options) -> tuple[int, ...]:
    """How well one way of splitting a text yields a table. More is better."""
    wanted = options.columns.get("age")
    table = named_table(sheet, options)
    rank = 2 if table else 1
    table = table or find_table(sheet, options._replace(where={}))
    if sheet.delimiter == " " and _semicolons(sheet.rows[-20:]):
        return (-1,)
    if table is None:
        runs = any(_under(sheet, f"#{k + 1}") for k in _age_runs(sheet))
        named = any(len(row.cells) > 1 and _named(row, wanted) for row in sheet.rows)
        return 0, runs, named, sum(map(_numbers, sheet.rows[:60]))
    rows = [row for row in table.body[:60] if numbers.age(row.at(table.ages[0]))]
    cells = table.header.cells
    known = len({headers.meaning(cell) for cell in cells} - {None, *options.columns})
    known += sum(bool(table.headed(header)) for header in options.columns.values())
    known += sum(bool(headers.meaning(c) and headers.unit(c)) for c in cells)
    ragged = table.delimiter == " " and any(len(r.cells) != len(cells) for r in rows)
    return 1, not ragged, rank, known, sum(map(_numbers, rows))
