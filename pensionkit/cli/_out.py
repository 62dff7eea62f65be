"""Where a result goes: standard output, or a file written whole or not at all."""

import errno
import hashlib
import os
import secrets
import shutil
import signal
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import click

from pensionkit._checks.arguments import InputError

# Windows keeps times in steps of 100 ns. A million such steps are a tenth of a second.
_TICK, _SEALS = 100, 100_000_000


def check(out: Path | None, inputs: Mapping[str, Path], flag: str = "--out") -> None:
    """Refuse a name of no known format, or one of the inputs, before any work."""
    if out is None:
        return
    formats = (".csv", ".xlsx") if flag == "--out" else (".csv",)
    if out.suffix.lower() not in formats:
        raise InputError(f"{out}: {flag} must end in {' or '.join(formats)}")
    for what, source in inputs.items():
        same = False
        with suppress(OSError, ValueError):
            same = os.path.realpath(out) == os.path.realpath(source)
            same = same or out.samefile(source)
        if same:
            raise InputError(f"{out}: it is {what} itself: choose another {flag}")


def wants_workbook(out: Path | None) -> bool:
    return out is not None and out.suffix.lower() == ".xlsx"


def write(out: Path | None, pieces: Iterable[bytes], flag: str = "--out") -> list[str]:
    """Write the result. Returns a notice, if a file of the user's was in the way."""
    if out is None:
        for piece in pieces:
            click.echo(piece, nl=False)
        return []
    try:
        with _interruptible():
            backup = _replace(Path(os.path.realpath(out)), pieces)
    except KeyboardInterrupt:
        raise InputError(f"{out}: the writing was interrupted: run it again") from None
    except OSError as error:
        cure = {
            errno.ENOENT: "its folder does not exist: make it",
            errno.EACCES: "close it if it is open, check its permissions",
            errno.ENOSPC: "free some space",
        }.get(error.errno or 0, "check the place")
        raise InputError(
            f"{out}: it cannot be written ({error.strerror}): {cure}, or choose "
            f"another {flag}"
        ) from None
    edited = f"{out} may hold your own work: it is kept as"
    return [f"{edited} {backup.name}."] if backup else []


@contextmanager
def _interruptible() -> Iterator[None]:
    """Let a request to end act like Ctrl-C, so that the drafts are cleared away."""
    with ExitStack() as restore:
        with suppress(ValueError):  # Only the main thread can take signals.
            for number in signal.Signals:
                ends = number.name in ("SIGTERM", "SIGHUP", "SIGBREAK")
                if ends and signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, signal.default_int_handler)
                    restore.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _replace(target: Path, pieces: Iterable[bytes]) -> Path | None:
    """Write beside the target and rename, so that a failure leaves it as it was."""
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is not a writable file")
    draft, backup = target.with_name(f".pensionkit-{secrets.token_hex(4)}"), None
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        seal, written = _seal(draft), draft.stat().st_mtime_ns
        with suppress(OSError):
            os.utime(draft, ns=(written, written - (written - seal) % _SEALS))
        if target.exists() and not _is_ours(target):
            backup = _free_name(target)
            shutil.copy2(target, backup)
        draft.replace(target)
    finally:
        if os.path.lexists(draft):  # The target is as it was, and needs no backup.
            for path in filter(None, (draft, backup)):
                path.unlink(missing_ok=True)
    return backup


def _seal(path: Path) -> int:
    """A checksum in nanoseconds, to which a result's time of change is rounded down.

    A CSV has no place for a mark of its writer. Any later change of the file moves
    the time or the checksum, and where the time is not kept, the file counts as edited.
    """
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").digest()
    return int.from_bytes(digest) * _TICK % _SEALS


def _is_ours(path: Path) -> bool:
    """Whether a file is empty, or is a result that nobody has changed."""
    found = path.stat()
    return not found.st_size or found.st_mtime_ns % _SEALS == _seal(path)


def _free_name(path: Path) -> Path:
    names = (
        path.with_stem(f"{path.stem}.backup{n if n > 1 else ''}") for n in count(1)
    )
    return next(name for name in names if not os.path.lexists(name))
