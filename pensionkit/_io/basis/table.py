"""A sheet cut at its header, whose rows name each column together."""

import re
from itertools import combinations, takewhile
from typing import NamedTuple

from pensionkit._io.basis import headers
from pensionkit._io.basis.headers import Sense
from pensionkit._io.cells import numbers, words
from pensionkit._io.cells.grid import Row, as_text, quote

# So many rows above the header may name groups of its columns.
_GROUPS = 3
#: What tells the blocks of one table apart: "51 to 100", "part 2", "(continued)".
BLOCK = re.compile(
    r"(?:\b(?:[aâ]ges?|alter|età) )?(?<!\d)\d{1,3} ?(?:[-–]|to|bis|à) ?\d{1,3}\b"
    r"|\b(?:cont|forts|suite|segue)\w*|\b(?:part|teil|partie|parte) \w+|\.\d$",
    re.IGNORECASE,
)


class Head(NamedTuple):
    """All that stands above one column."""

    #: The labels of the groups that it is in, from the top.
    groups: tuple[str, ...] = ()
    #: Its cell in the row that names the ages, and those below that.
    own: tuple[str, ...] = ()
    sense: Sense = Sense()

    @property
    def parts(self) -> tuple[str, ...]:
        return (*self.groups, *self.own)


class Table(NamedTuple):
    """The titles, the header, and the rows below it."""

    titles: list[Row]
    header: Row
    body: list[Row]
    delimiter: str
    #: The columns that are named as the ages.
    ages: list[int]
    heads: dict[int, Head]
    #: The columns that each name may stand for.
    named: dict[str, list[int]]
    #: The columns that share each `stem`.
    stems: dict[str, list[int]]
    #: The columns that have a label of their own, whether or not they are asked for.
    labelled: set[int]
    #: True if the ages run along a row of the sheet.
    is_turned: bool = False

    def head(self, column: int) -> Head:
        return self.heads.get(column, Head())

    def name(self, column: int) -> str:
        """The shortest header that picks this column alone, or else its position."""
        names = (n for n in _names(self.head(column)) if self.named[n] == [column])
        return next(
            (n for n in names if len(n) <= 80 and n.isprintable()), f"#{column + 1}"
        )

    def label(self, column: int) -> str:
        """A header in quotes, with its position if that alone tells it apart."""
        if (name := self.name(column)) != f"#{column + 1}":
            return quote(name, 80)
        parts = " ".join(self.head(column).parts)
        return f"{quote(parts, 120)} ({name})" if parts else name

    def headed(self, wanted: str) -> list[int]:
        """The columns that a header, the label of a group or "#3" stands for."""
        if (position := words.position(wanted)) is not None:
            return [position]
        names = [wanted] if wanted in self.named else self.named
        found = {k for n in names if words.same(n, wanted) for k in self.named[n]}
        return sorted(found & self.heads.keys())

    def constants(self) -> list[str]:
        """The words that a column has at every age, such as a measure or a unit."""
        rows = [row for row in self.body if numbers.age(row.at(self.ages[0]))]
        columns = ({row.at(k) for row in rows} for k in self.heads)
        found = (as_text(cells.pop()) for cells in columns if len(cells) == 1)
        return [text for text in found if not numbers.readings(text)]

    def notes(self) -> list[Row]:
        """The rows below the last that has a number."""
        rows = reversed(self.body)
        return list(takewhile(lambda r: not any(map(numbers.readings, r.cells)), rows))

    def filled(self, column: int) -> bool:
        return any(numbers.readings(row.at(column)) for row in self.body)


def stem(labels: tuple[str, ...]) -> str:
    """A header without its `BLOCK`. Its case and its unit count: Lx is not lx."""
    return "".join(re.sub(r"[\s_().,]", "", BLOCK.sub("", p)) for p in labels)


def _names(head: Head) -> list[str]:
    """What a column may be called: one of its labels, two of them, or all."""
    groups, own = ([" ".join(p.split()) for p in ps] for ps in (head.groups, head.own))
    parts = [*groups, *own]
    two = [f"{a} {b}" for a, b in combinations(parts, 2) if b in own]
    # A label that names the column or its sex says more than a shorter one.
    ranked = sorted(two, key=lambda name: (not headers.sense(name).sex, len(name)))
    one = sorted(own, key=lambda part: not headers.sense(part).name)
    return list(
        dict.fromkeys([*one[:1], *ranked, " ".join(parts), *parts] if parts else [])
    )


def cut(rows: list[Row], at: int, ages: list[int], delimiter: str) -> Table:
    """The table whose row `at` names the ages."""
    header, body, below = rows[at], rows[at + 1 :], list[Row]()
    while len(below) < len(body) and _is_label(body[len(below)], ages):
        below.append(body[len(below)])
    above = rows[max(at - _GROUPS, 0) : at]
    body = body[len(below) :]
    if body[1:] and _numbers_the_columns(body[0], body[1], ages[0]):
        body = body[1:]
    width = max(len(row.cells) for row in (header, *below, *body[:200]))
    # A lone label, such as a year, may head the first of several runs of rows.
    lone = [row for row in below if sum(cell != "" for cell in row.cells) == 1]
    labels = [r for r in below[: _GROUPS * 2] if r not in lone or not r.at(ages[0])]
    if delimiter == " ":  # Spaces do not show which columns a label spans.
        above, labels = [], [r for r in labels if len(r.cells) == len(header.cells)]
    grid = [
        [as_text(row.at(k)) for k in range(width)] for row in (*above, header, *labels)
    ]
    spans = _spans(grid, len(above), ages[0])
    heads, index, stems = {}, dict[str, list[int]](), dict[str, list[int]]()
    for k in range(width):
        own = tuple(row[k] for row in grid[len(above) :] if row[k])
        groups = tuple(row[k] for row in spans if row[k])
        if k in ages or (groups and not any(numbers.readings(r.at(k)) for r in body)):
            groups = ()
        heads[k] = Head(groups, own, _sense(groups, own, as_text(header.at(k))))
        stems.setdefault(stem(own), []).append(k)
        for name in _names(heads[k]):
            index.setdefault(name, []).append(k)
    headed = {k for k, head in heads.items() if head.own}
    body = [*lone, *body]
    return Table(rows[:at], header, body, delimiter, ages, heads, index, stems, headed)


def _numbers_the_columns(row: Row, below: Row, age: int) -> bool:
    """Whether a row is 1, 2, 3 and so on, and the ages do not go on from it."""
    texts, first = [as_text(cell) for cell in row.cells], numbers.age(below.at(age))
    counts = len(texts) > 2 and texts == [str(k + 1) for k in range(len(texts))]
    return counts and first is not None and first.years != age + 2


def _is_label(row: Row, ages: list[int]) -> bool:
    """A row of the header has no age and no number, other than years."""
    if any(numbers.age(row.at(k)) for k in ages):
        return False
    if headers.meaning(row.at(ages[0])) == "age":
        return True
    cells = (as_text(cell) for cell in row.cells)
    return not any(
        (numbers.readings(c) and not words.is_year(c)) or re.match("=[^=]", c)
        for c in cells
    ) and not re.match(r"\W*\d{1,3}\b(?![).] )", as_text(row.at(ages[0])))


def _spans(grid: list[list[str]], at: int, age: int) -> list[list[str]]:
    """For each row of a header, the label that each column has from a merged cell.

    A label reaches over the blanks on its right, up to the next label in its row or
    in one above. In the header itself it does so only if labels below divide it.
    """
    spans, starts = [], set[int]()
    for n, row in enumerate(grid):
        if n < at and not any(row[age + 1 :]):
            continue
        starts |= {k for k, cell in enumerate(row) if cell}
        span, label = [], ""
        for k, cell in enumerate(row):
            divided = any(lower[k] for lower in grid[n + 1 :])
            if k in starts:
                label = cell if n < at or (divided and k != age) else ""
            inherits = n < at or (divided and not cell)
            span.append(label if inherits else "")
        # A label in the middle of its group would pass to the next group's columns.
        bare = {grid[at][k] for k, cell in enumerate(span) if k > age and not cell}
        grouped = {grid[at][k] for k, cell in enumerate(span) if cell}
        if n >= at or not (bare & grouped) - {""}:
            spans.append(span)
    return spans


def _sense(groups: tuple[str, ...], own: tuple[str, ...], cell: str) -> Sense:
    """The nearest label that names a column decides. Any label may give the sex."""
    senses = [headers.sense(part) for part in (*own, *groups[::-1])]
    named = [s for s in senses[: len(own)] if s.name]
    if own and not any(map(headers.is_derived, own)):
        named += [s for s in senses[len(own) :] if s.name not in (None, "age", "year")]
    name = named[0].name if named else None
    letter = next((s.letter for s in named if s.letter and s.name == name), "")
    sex = next((s.sex for s in senses if s.sex), "")
    return Sense(name, headers.meaning(cell) is not None, letter, sex)
