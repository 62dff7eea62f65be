"""What stands around the members, and may change who they are or what they draw."""

import re
from collections.abc import Mapping

from pensionkit._checks.arguments import InputError
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.grid import listing, quote
from pensionkit._io.members import headers
from pensionkit._io.members.rows import Rows, labels

#: For each unused column that repeats a few words: those words, each with a status.
Repeated = dict[int, set[tuple[object, object]]]


def check_titles(source: Rows, at: Mapping[str, int], notices: list[str]) -> None:
    """No member stands in or above the header."""
    headed, stray = False, []
    for number, cells in (*source.titles, source.header):
        texts = [text for text in labels(cells) if text]
        figures = sum(bool(re.fullmatch(r"(?:\w*\W*)?\d[\d\W]*", t)) for t in texts)
        listed = headed or any(map(headers.status, texts))
        if cells is source.header[1]:  # A line break may have been lost.
            found = bool(source.delimiter) and any(map(headers.status, texts))
            found &= sum(bool(re.fullmatch(r"[\d\W]+", text)) for text in texts) > 1
        else:
            status, pension = (
                "".join(labels(cells[at[name] :][:1])) for name in ("status", "pension")
            )
            found = bool(headers.status(status) and re.search(r"\d", pension))
            found |= listed and figures > 1 and len(texts) > 3
            stray += [f"{source.word} {number}"] * (figures > 1)
        if found:
            raise InputError(
                f"{source.word} {number}: a member stands in or above the header, in "
                f"{source.word} {source.header[0]}: give all members one header, in a "
                "row of its own at the top"
            )
        headed |= headers.is_header(texts)
    if stray:
        notices.append(f"Left out: the numbers above the header, in {listing(stray)}.")


def check_scale(label: str) -> None:
    """Refuse the label of the pensions, if it speaks of months or thousands."""
    twelvefold = re.search(r"(?<![\d.])1[23](?![\d.])", label)
    if headers.SCALE.search(label) and not twelvefold:
        raise InputError(
            f"the pensions are headed {quote(label)}, but must be yearly amounts in "
            "full: add a column 'pension' that has those"
        )


def check_unused(
    source: Rows,
    at: Mapping[str, int],
    repeated: Repeated,
    status_is_given: bool,
    notices: list[str],
) -> None:
    """Name the other columns. None may tell of other statuses or currencies."""
    header = labels(source.header[1])
    if unused := [t for k, t in enumerate(header) if t and k not in at.values()]:
        notices.append(f"Columns not used: {listing(map(quote, unused), 8)}.")
    said = [text for _, cells in source.titles for text in labels(cells)]
    said.append(source.sheet.strip("'"))
    for k, pairs in repeated.items():
        texts = sorted({*labels([cell for cell, _ in pairs])} - {""})
        said += texts
        codes = (t for t in texts if re.fullmatch(headers.CURRENCY, t, re.IGNORECASE))
        if several := headers.currencies(" ".join(codes)):
            raise InputError(
                f"the column {quote(header[k])} has {several}: give every pension in "
                "one currency"
            )
        differing = sorted(
            (str(cell), str(own))
            for cell, own in pairs
            if len({headers.status(cell), headers.status(own)} - {None}) > 1
        )
        mostly = 2 * sum(bool(headers.status(text)) for text in texts) > len(texts)
        if differing and mostly and not status_is_given:
            names = [header[j] or f"#{j + 1}" for j in (at["status"], k)]
            raise InputError(
                f"the column {quote(names[1])} has {quote(differing[0][0])} where "
                f"{quote(names[0])} has {quote(differing[0][1])}. Choose one: "
                f"{option('status', *names)}"
            )
    doubt_scale(said, notices)


def doubt_scale(said: list[str], notices: list[str]) -> None:
    """Point out the texts beside the list that speak of months or thousands."""
    for label in filter(headers.SCALE.search, said):
        notices.append(f"Despite {quote(label)}, pensions are read as yearly amounts.")
