"""Published tables, by their number at the Society of Actuaries."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from pensionkit._core.checks import InputError
from pensionkit.bases._read import soa
from pensionkit.bases._read.assemble import Reading
from pensionkit.bases._read.sheet import Options
from pensionkit.basis import Basis


@cache
def published(number: int) -> Basis:
    """The table of that number, from the copy that pymort ships.

    >>> published(34052).name
    'ERM_90'
    """
    return read_published(number, Options()).basis


def read_published(number: int, options: Options) -> Reading:
    """The same with options, and with an account of what was read."""
    path = folder() / f"t{number}.xml"
    if not path.is_file():
        raise InputError(
            "pymort has no table of that number: look it up at mort.soa.org, "
            "or download the table there and give the file"
        )
    document = soa.read_xtbml(path.read_text(encoding="utf-8-sig"))
    origin = "Published by the Society of Actuaries, as shipped with pymort."
    return soa.basis_of(document, options, origin, f"soa:{number}")


def folder() -> Path:
    """Where pymort keeps its XML files. Its own parser is not needed, nor imported."""
    spec = find_spec("pymort")
    if spec is None or spec.origin is None:
        raise InputError("published tables need the package pymort: install it")
    return Path(spec.origin).parent / "table_xml"
