"""Tables side by side: the ages of each column, and the columns that continue it."""

from pensionkit._checks.arguments import InputError
from pensionkit._io.basis import headers
from pensionkit._io.basis.options import Options
from pensionkit._io.basis.table import BLOCK, Head, Table, stem
from pensionkit._io.cells import numbers
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.grid import Cell, as_text


def other_ages(table: Table, options: Options) -> list[int]:
    """Columns of ages besides the named ones: y, "Age of wife", or any after a gap."""
    given = {k for header in options.columns.values() for k in table.headed(header)}
    return [
        k
        for k, head in table.heads.items()
        if k not in (*table.ages, *given)
        and head.sense.name in ("age", None)
        and (
            any(map(headers.speaks_of_age, head.own))
            or _after_gap(table, k)
            or stem(head.own) == stem(table.head(table.ages[0]).own) != ""
        )
        and numbers.are_ages(row.at(k) for row in table.body)
    ]


def _after_gap(table: Table, column: int) -> bool:
    return column > 1 and all(row.at(column - 1) == "" for row in table.body)


def age_column(table: Table, column: int, others: list[int]) -> int:
    """The nearest ages on the left. Between x and y, the column's letter decides."""
    named = _named_ages(table, column)
    left = [k for k in others if k < column and not k < named < column]
    sense = table.head(column).sense
    # A widow's mortality is in the men's basis, but goes by a woman's age.
    hers = (sense.letter == "y") != (sense.name == "q_widow") or sense.sex == "f"
    for k in reversed(left):
        theirs = table.head(k).sense
        women = theirs.letter == "y" or theirs.sex == "f"
        if women and not hers and (sense.letter or sense.sex):
            continue
        anew = _after_gap(table, k) or (k != named + 1 and not sense.is_plain)
        again = table.stems.get(stem(table.head(column).own), [k])[0] < k
        if (women and hers) or anew or again or named > column:
            return k
    return named


def _named_ages(table: Table, column: int) -> int:
    ages = table.ages
    found = [[numbers.age(row.at(k)) for row in table.body] for k in ages]
    if all(other == found[0] for other in found):
        return ages[0]
    starts_a_table = all(k + 1 in table.labelled and k + 1 not in ages for k in ages)
    if not starts_a_table or column <= ages[0]:
        raise InputError(
            f"{table.header.place}: several columns could be age. "
            f"Choose one: {option('age', *map(table.name, ages))}"
        )
    return max(k for k in ages if k < column)


def cells(table: Table, column: int, others: list[int]) -> dict[int, Cell]:
    """The cells of a column that are not blank, in the order of their ages."""
    age = age_column(table, column, others)
    found = ((numbers.age(row.at(age)), row.at(column)) for row in table.body)
    given = {x.years: cell for x, cell in found if x and cell not in numbers.BLANKS}
    return dict(sorted(given.items()))


def distinct(table: Table, columns: list[int], others: list[int]) -> list[int]:
    """The columns, without those that continue an earlier one."""
    kept, seen = [], set[int]()
    for k in columns:
        if k not in seen:
            kept.append(k)
            seen.update(joined(table, k, others))
    return kept


def joined(table: Table, column: int, others: list[int]) -> list[int]:
    """A column, and those under the same header that go on at other ages."""

    def same_group(a: Head, b: Head) -> bool:
        goes_on = any(map(BLOCK.search, {*a.groups} ^ {*b.groups}))
        return a.groups == b.groups or (goes_on and a.sense.sex == b.sense.sex)

    found, seen = [column], cells(table, column, others)
    head = table.head(column)
    for k in table.stems[stem(head.own)] if head.own else ():
        if k != column and k in table.heads and same_group(table.head(k), head):
            more = cells(table, k, others)
            shared = more.keys() & seen.keys()
            agree = all(as_text(more[x]) == as_text(seen[x]) for x in shared)
            own, *taken = (age_column(table, j, others) for j in (k, *found))
            if agree and len(shared) < len(more) and own not in taken:
                found.append(k)
                seen |= more
    # A block with no header goes on, if it starts at the very next age.
    offset = column - age_column(table, column, others)
    for age in others if head.own and offset > 0 else ():
        k = age + offset
        if k in table.heads and not (table.head(age).parts or table.head(k).parts):
            more = cells(table, k, others)
            if more and seen and min(more) == max(seen) + 1:
                found.append(k)
                seen |= more
    return sorted(found)
