"""From a table on a sheet to a basis."""

from collections.abc import Iterable

import numpy as np

from pensionkit._core.schema import PROBABILITIES, RATES
from pensionkit.bases._read import headers, layout, values
from pensionkit.bases._read.layout import Table
from pensionkit.bases._read.rows import rows_by_age, stated_unit
from pensionkit.bases._read.sheet import Options, Scaled, listing, quote
from pensionkit.bases._read.values import Column, Values
from pensionkit.basis import Basis

# A table whose last q is lower than this stops well before the end of life.
_CUT_SHORT = 0.1
# So does one whose last survivors are more than this share of its first.
_LEFT = 0.05


def assemble(
    table: Table, options: Options, name: str, origin: str, notices: Iterable[str] = ()
) -> Basis:
    """Read the columns that the table has, and say what was done with them."""
    notes = list(notices)
    table, options = layout.one_year(table, options)
    chosen = layout.choose_columns(table, options)
    columns = _columns(table, chosen, options, notes)
    found = {column.name: values.readings(column) for column in columns}
    columns = _with_per_mille(columns, found, table, options, notes)
    marks = {next(iter(both)) for both in found.values() if len(both) == 1}
    marks = marks or ({"."} if table.delimiter == "," else set())
    data = {
        c.name: values.scaled(c, values.decide(c, found[c.name], marks), notes)
        for c in columns
    }
    if unused := layout.unused(table, set(chosen.values())):
        notes.append(f"Columns not used: {listing(map(table.label, unused), 8)}.")
    if "l" in chosen and table.header.at(chosen["l"]) == "Lx":
        notes.append("'Lx' is read as the survivors, not as the years lived.")

    given = [age for column in data.values() for age in column]
    ages = range(min(given, default=0), max(given, default=0) + 1)
    arrays = {key: [got.get(x, np.nan) for x in ages] for key, got in data.items()}
    basis = Basis(ages, name=name, provenance="", recovered=False, notices=(), **arrays)
    return basis.replace(
        provenance=_provenance(origin, table, columns, options),
        notices=[*notes, *basis.notices, *_ends(basis, columns, data)],
    )


def _columns(
    table: Table, chosen: dict[str, int], options: Options, notes: list[str]
) -> list[Column]:
    ages = {k: layout.age_column(table, k, options) for k in chosen.values()}
    rows = {
        age: rows_by_age(table, age, [k for k in ages if ages[k] == age], notes)
        for age in dict.fromkeys(ages.values())
    }
    several = len(layout.matches(table.header, "age", options)) > 1
    columns = []
    for name, k in chosen.items():
        if several:
            notes.append(
                f"{table.label(k)} takes its ages from {table.label(ages[k])}."
            )
        cells = {x: (row.place, row.at(k)) for x, row in rows[ages[k]].items()}
        unit = 0 if name == "l" else stated_unit(table, ages[k], k)
        columns.append(Column(name, table.label(k), cells, unit))
    return columns


def _with_per_mille(
    columns: list[Column],
    found: dict[str, dict[str, Values]],
    table: Table,
    options: Options,
    notes: list[str],
) -> list[Column]:
    """Give the unit that the user or the title states to the rates that have none."""
    tops = {}
    for column in columns:
        read = found[column.name].values()
        bare = [v for one in read for v in one.values() if not isinstance(v, Scaled)]
        if column.name in PROBABILITIES and not column.unit and bare:
            tops[column.name] = max(bare)
    # The share married is not a rate: it is per mille only if it can be nothing else.
    rates = [name for name, top in tops.items() if name in RATES or top > 100]
    if not options.per_mille:
        titles = (cell for row in table.titles for cell in row.cells)
        title = next((cell for cell in titles if headers.unit(cell) == 3), None)
        if title is None or not rates:
            return columns
        if not all(tops[name] > 1 for name in rates):
            notes.append(
                f"The title says {quote(title)}, but not every column of rates goes "
                "above 1: they are read as they stand. If they are per mille, add "
                "--per-mille."
            )
            return columns
        notes.append(f"The rates are read as per mille: the title says {quote(title)}.")
    return [c._replace(unit=3) if c.name in rates else c for c in columns]


def _ends(basis: Basis, columns: list[Column], data: dict[str, Values]) -> list[str]:
    """Point out a mortality column that starts late or stops early."""
    column = next(c for c in columns if c.name in ("q", "l"))
    notes, q = [], basis["q"]
    if min(column.cells) < basis.first_age:
        notes.append(
            f"{column.label} is blank before age {min(data[column.name])}: "
            f"the basis starts at {basis.first_age}."
        )
    if q.get(basis.last_age - 1, 1) < _CUT_SHORT:
        notes.append(
            f"Nobody outlives age {basis.last_age}, though q is only "
            f"{q[basis.last_age - 1]:.4g} the year before. If the table is cut short, "
            "every value for life is too low."
        )
    elif "l" in data and (left := _share_left(data["l"])) > _LEFT:
        notes.append(
            f"Nobody outlives age {basis.last_age}, though {left:.0%} of the lives "
            "reach it. If the table is cut short, every value for life is too low."
        )
    return notes


def _share_left(l: Values) -> float:
    return l[max(l)] / l[min(l)]


def _provenance(
    origin: str, table: Table, columns: list[Column], options: Options
) -> str:
    read = [
        c.name
        + ("" if c.label == repr(c.name) else f" from {c.label}")
        + (f" divided by {10**c.unit}" if c.unit else "")
        for c in columns
    ]
    year = f" Year {options.year}." if options.year else ""
    titles = " ".join(row.text().lstrip("# ") for row in table.titles[:8])
    above = f" Above the table: {quote(titles, 600)}." if titles else ""
    return f"{origin}{year} Columns: {', '.join(read)}.{above}"
