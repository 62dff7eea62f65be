"""The options that the commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from pensionkit._core.family import FORMULAS
from pensionkit._core.states import MODELS
from pensionkit._io.cells.grid import Scaled
from pensionkit._io.cells.numbers import readings

Decorator = Callable[[Any], Any]


def _number(text: str) -> float | None:
    """Of the ways to read a mark, the one that makes it a decimal mark."""
    return min(readings(text.strip()).values(), key=abs, default=None)


def _rate(context: click.Context, parameter: click.Parameter, text: str) -> float:
    text = text.strip()
    rate = _number(text)
    if rate is None:
        raise click.BadParameter(f"{text!r} is not a rate: write 0.04 or 4%")
    if abs(rate) >= 1 and not isinstance(rate, Scaled):
        raise click.BadParameter(
            f"{text} would be {100 * rate:g} %: write {rate / 100:g} or {text}%"
        )
    if rate <= -1:
        raise click.BadParameter(f"{text} is too low: a rate must be above -100%")
    return float(rate)


def share(flag: str, default: str, meaning: str) -> Decorator:
    """An option for a share of a pension."""

    def read(_: object, __: object, text: str) -> float:
        part = _number(text)
        if part is None or not 0 <= part <= 1:
            raise click.BadParameter(
                f"{text!r} is no share from 0 to 100%: write 0.6 or 60%"
            )
        return float(part)

    return click.option(
        flag,
        default=default,
        show_default=True,
        callback=read,
        metavar="SHARE",
        help=meaning,
    )


def pairs(flag: str, name: str, like: str, **settings: Any) -> Decorator:
    """A repeatable option of the form KEY=VALUE."""

    def split(_: object, __: object, given: tuple[str, ...]) -> dict[str, str]:
        found: dict[str, str] = {}
        for pair in given:
            key, _, value = (part.strip() for part in pair.partition("="))
            if not (key and value):
                raise click.BadParameter(f"{pair!r} must be {like}")
            key = key.lower() if like.startswith("NAME") else key
            if found.setdefault(key, value) != value:
                raise click.BadParameter(f"{key} is given twice: keep one")
        return found

    return click.option(
        flag, name, multiple=True, callback=split, metavar=like, **settings
    )


def together(*options: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def reading(prefix: str = "", hidden: bool = False) -> Decorator:
    """The options that say how to read a basis, each named after a prefix."""
    flag, name = f"--{prefix}", prefix.replace("-", "_")
    option = partial(click.option, hidden=hidden)
    return together(
        pairs(
            f"{flag}column",
            f"{name}columns",
            "NAME=HEADER",
            hidden=hidden,
            help='Read the column NAME from HEADER; "#3" is the third. Repeatable.',
        ),
        option(
            f"{flag}sheet",
            metavar="SHEET",
            help="The worksheet, or the number of a part of a published table.",
        ),
        option(
            f"{flag}year", metavar="YEAR", help="The year, in a table that has several."
        ),
        pairs(
            f"{flag}where",
            f"{name}where",
            "HEADER=VALUE",
            hidden=hidden,
            help="Read only the rows that have VALUE under HEADER. Repeatable.",
        ),
        option(
            f"{flag}per-mille", is_flag=True, help="The rates in the file are per 1000."
        ),
        option(
            f"{flag}cells",
            metavar="RANGE",
            help="Read only the probabilities of death in a range like C12:C122.",
        ),
        option(
            f"{flag}first-age", type=int, metavar="AGE", help="The first cell's age."
        ),
    )


def take_reading(given: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Take the values of those options out of a command's arguments."""
    names = ("columns", "sheet", "year", "where", "per_mille", "cells", "first_age")
    return {name: given.pop(prefix.replace("-", "_") + name) for name in names}


terms = together(
    click.option(
        "--rate",
        required=True,
        callback=_rate,
        metavar="RATE",
        help="Interest: 0.04 or 4%.",
    ),
    click.option(
        "--frequency",
        type=click.IntRange(min=1),
        default=12,
        show_default=True,
        metavar="M",
        help="Payments a year.",
    ),
    click.option(
        "--retirement-age",
        type=int,
        default=65,
        show_default=True,
        metavar="AGE",
        help="The age at which active and disabled lives retire.",
    ),
    click.option(
        "--end-age",
        type=click.IntRange(0, 100),
        default=20,
        show_default=True,
        metavar="AGE",
        help="The age at which an orphan's pension ends.",
    ),
    click.option(
        "--out",
        type=click.Path(path_type=Path, readable=False),
        metavar="FILE",
        help="Write FILE.csv or FILE.xlsx instead of printing CSV.",
    ),
)


def methods(model: str, formulas: str) -> Decorator:
    """The two choices of method. `model` says in words what its default is."""
    return together(
        click.option(
            "--model",
            type=click.Choice(MODELS),
            help=f"Whether the disabled recover (rational) or not (practical). {model}",
        ),
        click.option(
            "--formulas",
            type=click.Choice(FORMULAS),
            default=formulas,
            show_default=True,
            help="For orphans and pensioners' children: the papers' formulas, or the "
            "book's, which are nearer to the payments.",
        ),
    )
