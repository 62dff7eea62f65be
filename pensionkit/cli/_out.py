"""Where a result goes: standard output, or a file written whole or not at all."""

import errno
import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path

import click

from pensionkit._checks.arguments import InputError
from pensionkit._tables import MEANINGS

#: The comment of a workbook's archive. A program that saves it again drops the comment.
STAMP = b"Written by pensionkit"
_VALUES = b"id,age,own,spouse,orphans,children,total"


def check(out: Path | None, inputs: Mapping[str, str | Path]) -> None:
    """Refuse a name of no known format, or one of the inputs, before any work."""
    if out is None:
        return
    if out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{out}: --out must end in .csv or .xlsx")
    for what, source in inputs.items():
        try:
            same = out.samefile(os.path.expanduser(source))  # noqa: PTH111
        except (OSError, ValueError):
            continue
        if same:
            raise InputError(f"{out}: it is {what} itself: choose another --out")


def wants_workbook(out: Path | None) -> bool:
    return out is not None and out.suffix.lower() == ".xlsx"


def write(out: Path | None, pieces: Iterable[bytes]) -> list[str]:
    """Write the result. Returns a notice, if a file of the user's was in the way."""
    if out is None:
        _print(pieces)
    elif backup := _replace(out, pieces):
        return [f"{out} was not written by pensionkit: it is kept as {backup.name}."]
    return []


def _print(pieces: Iterable[bytes]) -> None:
    try:
        for piece in pieces:
            click.echo(piece, nl=False)
    except OSError as error:
        if error.errno == errno.EPIPE:  # click ends quietly.
            raise
        sys.stdout = None  # Python would try again at its exit.
        raise InputError(
            f"standard output cannot be written ({error.strerror}): "
            "free some space, or send it elsewhere"
        ) from None


def _replace(path: Path, pieces: Iterable[bytes]) -> Path | None:
    """Write beside the target and rename, so that a failure leaves it as it was."""
    target, backup = Path(os.path.realpath(path)), None
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path}: it is not a writable file: choose another --out")
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
            draft = Path(folder) / "draft"
            with draft.open("wb") as file:
                file.writelines(pieces)
            if target.exists():
                shutil.copymode(target, draft)
                if not _is_ours(target):
                    backup = _free_name(target)
                    Path(shutil.copy2(target, Path(folder) / "kept")).replace(backup)
            draft.replace(target)
    except FileNotFoundError:
        raise InputError(
            f"{path}: its folder does not exist: make it, or choose another --out"
        ) from None
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written ({error.strerror}): "
            "close it if it is open, or choose another --out"
        ) from None
    return backup


def _is_ours(path: Path) -> bool:
    """Whether a file is empty, or is the result of an earlier run."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == STAMP
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        with path.open("rb") as file:
            header, row = file.readline(1000), file.readline(1000)
    age, *names = header.decode("latin-1").removesuffix("\n").split(",")
    # `tables` keeps the zeros at the end of a number, which a spreadsheet would drop.
    table = age == "age" and {"annuity"} <= {*names} <= {*MEANINGS}
    digits = len(row.partition(b",")[2].split(b",")[0].strip()) > 12
    return (table and digits) or header in (b"", _VALUES + b"\n")


def _free_name(path: Path) -> Path:
    names = (
        path.with_stem(f"{path.stem}.backup{n if n > 1 else ''}") for n in count(1)
    )
    return next(name for name in names if not os.path.lexists(name))
