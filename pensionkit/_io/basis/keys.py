"""Which of the tables in a long one is asked for: by its year, or by other keys."""

import re
from collections import Counter
from collections.abc import Mapping

from pensionkit._checks.arguments import InputError
from pensionkit._checks.schema import OLDEST
from pensionkit._io.basis import headers
from pensionkit._io.basis.candidates import kind_of
from pensionkit._io.basis.options import Options
from pensionkit._io.basis.table import Table
from pensionkit._io.cells import numbers, words
from pensionkit._io.cells.advice import flag, option, pairs
from pensionkit._io.cells.grid import Cell, Row, as_text, listing, quote

# Stands for the lone labels that head runs of rows, as if they were a column.
_SECTION = "section"
# Of the tables that share a label, so many are looked at before it is suggested.
_TRIED = 6


def one_table(table: Table, options: Options) -> tuple[Table, Options]:
    """Keep the rows and the year asked for, so that each age is left once."""
    if not table.is_turned:
        table = keep(_filled_down(table, options), options.where)
    if (year := options.year) is not None:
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
        return [as_text(row.at(column)).removesuffix(".0") for row in table.body]
    label, labels = "", []
    for row in (*table.titles[-1:], *table.body):
        if sum(c != "" for c in row.cells) == 1 and not _age(table, row):
            label = row.text()
        labels.append(label)
    return labels[len(table.titles[-1:]) :]


def _filled_down(table: Table, options: Options) -> Table:
    """Left of the ages, a key that is written once holds until the next, as in a pivot.

    Such a key stands only where a table starts, at the first age.
    """
    read = {k for header in options.columns.values() for k in table.headed(header)}
    read -= {*table.headed(options.columns.get("year", ""))}
    for k in range(table.ages[0]):
        is_key = k not in read and table.head(k).sense.name in (None, "year")
        if not is_key or all(row.at(k) != "" for row in table.body):
            continue
        dated = [(row, _age(table, row)) for row in table.body]
        starts = {age for row, age in dated if age and row.at(k) != ""}
        if starts != {next((age for _, age in dated if age), None)}:
            continue
        label: Cell = ""
        body = []
        for row, age in dated:
            label = row.at(k) if age and row.at(k) != "" else label
            cells = [*row.cells[:k], label, *row.cells[k + 1 :]]
            body.append(row._replace(cells=cells) if age else row)
        table = table._replace(body=body)
    return table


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
    if not found and all(map(words.is_year, _values(table, -1)[-1:] or [""])):
        return -1
    unheaded = (k for k in range(table.ages[0]) if not table.head(k).own)
    first = next((row for row in table.body if _age(table, row)), table.header)
    found += [k for k in unheaded if words.is_year(as_text(first.at(k)))]
    return found[0] if found else None


def _only(table: Table, column: int, value: str, key: str) -> Table:
    rows = list(zip(table.body, _values(table, column), strict=True))
    dated = [(row, label) for row, label in rows if _age(table, row) or table.is_turned]
    labels = [label for label in dict.fromkeys(label for _, label in dated) if label]
    wanted = [value] if value in labels else [v for v in labels if words.same(v, value)]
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
    year, keys = _year_column(table, options), dict[int, list[str]]()
    for column in dict.fromkeys([-1 if year is None else year, *table.heads, -1]):
        every = _values(table, column)
        values = [every[n] for n in dated]
        labels = list(dict.fromkeys(values))
        both: list[object] = list(zip(seen, values, strict=True))
        measured = any(re.fullmatch(r"[\d.,]*[.,]\d+", label) for label in labels)
        few = column == year or (2 * len(labels) <= len(values) and not measured)
        if few and len(set(both)) > len(set(seen)) and any(labels):
            keys[column], seen = values, both
        if len(set(seen)) == len(seen):
            break
    if keys and (len(set(seen)) == len(seen) or year in keys):
        cures = (
            _flags("year", [label for label in dict.fromkeys(keys[k]) if label])
            if k == year
            else _flags(_key(table, k), _mortalities(table, dated, keys, k))
            for k in keys
        )
        raise InputError(
            f"it has several {'years' if year in keys else 'tables'}, one below the "
            f"other. Choose one: {'; and one: '.join(cures)}"
        )


def _key(table: Table, column: int) -> str:
    name = _SECTION if column < 0 else table.name(column)
    return f"#{column + 1}" if "=" in name else name


def _mortalities(
    table: Table, dated: list[int], keys: dict[int, list[str]], column: int
) -> list[str]:
    """A key's labels, without those whose words or numbers cannot be mortality."""
    parts: dict[str, dict[tuple[str, ...], list[Row]]] = {}
    for n, label, *all_keys in zip(dated, keys[column], *keys.values(), strict=True):
        if label:
            rows = parts.setdefault(label, {}).setdefault(tuple(all_keys), [])
            rows.append(table.body[n])
    others = [k for k in table.heads if k not in (*table.ages, *keys)]

    def can_be(rows: list[Row]) -> bool:
        ages = {age.years: row for row in rows if (age := _age(table, row))}
        return any(kind_of({x: r.at(k) for x, r in ages.items()}) for k in others)

    if headers.is_select(_key(table, column)) or all(map(headers.is_duration, parts)):
        raise InputError(headers.SELECT)
    named = [v for v in parts if not (headers.is_other(v) or headers.is_duration(v))]
    named = named or [*parts]
    likely = [v for v in named if any(map(can_be, [*parts[v].values()][:_TRIED]))]
    return likely or named


def _check_one_sex(table: Table, dated: list[int]) -> None:
    """Men at some ages and women at the others are two tables, though none repeats."""
    for column in (*table.heads, -1) if len(dated) <= OLDEST + 1 else ():
        every = _values(table, column)
        labels = [v for v in dict.fromkeys(every[n] for n in dated) if v]
        if {headers.sense(label).sex for label in labels} == {"m", "f"}:
            cure = _flags(_key(table, column), labels)
            raise InputError(f"it has both sexes. Choose one: {cure}")
