"""pandas DataFrames."""

from decimal import Decimal
from numbers import Real
from typing import Any

import pandas as pd

from pensionkit._checks.arguments import InputError
from pensionkit._io.basis.headers import speaks_of_age
from pensionkit._io.basis.options import LIMITS, Options
from pensionkit._io.cells.grid import Cell, Row, Sheet


def read_frame(frame: pd.DataFrame, options: Options) -> Sheet:
    """The columns, after those levels of the index that have a name of their own."""
    LIMITS.check(len(frame), frame.size)
    names: list[Any] = list(frame.index.names)
    levels = [name for name in names if name is not None and name not in frame.columns]
    header = [_cell(label) for label in (*levels, *frame.columns)]
    if "age" not in options.columns and not any(map(speaks_of_age, header)):
        raise InputError(
            "no column is named age: name it with columns={'age': HEADER}, "
            "or use frame.rename_axis('age') if the index holds the ages"
        )
    columns = [frame.index.get_level_values(level).tolist() for level in levels]
    columns += [column.tolist() for _, column in frame.items()]
    rows = (
        Row(f"row {label}", [_cell(value) for value in values])
        for label, *values in zip(frame.index, *columns, strict=True)
    )
    return Sheet([Row("the header", header), *(row for row in rows if row.text())])


def _cell(value: Any) -> Cell:
    if isinstance(value, tuple):
        return " ".join(map(str, value)).strip()
    if pd.isna(value) is True:
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()
