"""The bytes of a user's file."""

import hashlib
import os
from pathlib import Path

from pensionkit._checks.arguments import InputError

_UNREAD = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed"}


def read_bytes(path: Path, most: int, named: str) -> bytes:
    """The content of a file that can hold a table. `named` are the other sources."""
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (FileNotFoundError, ValueError):
        raise InputError(
            f"there is no such file: check the path, or use {named}"
        ) from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror  # noqa: PTH112
        raise InputError(f"{cause}: give a file that can be read") from None
    if len(data) > most:
        raise InputError(
            f"it is larger than {most // 10**6} MB, the limit: "
            "copy the table alone to a new file"
        )
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}: save the table as plain .xlsx or .csv")
    return data


def fingerprint(path: Path, data: bytes) -> str:
    return f"Read from {path.name} (SHA-256 {hashlib.sha256(data).hexdigest()[:16]})."
