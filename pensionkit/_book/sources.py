"""Copy the book's sources to a reader's folder, and build them there."""

import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from pensionkit._checks.arguments import InputError

_PARTS = "_config.yml", "_toc.yml", "book", "notebooks"
_NEEDS = {
    "book": (
        "jupyter_book",
        "matplotlib",
        "plotly",
        "scipy",
        "sphinx-mathjax-offline",
        "sympy",
    ),
    "pdf": ("bs4", "pypandoc", "typst"),
}
_OUR_EXTENSION = re.compile(rb"pensionkit\.(_book\.|_)sphinx")

# Each run lists in the folder what it wrote. The first release did not, so the package
# has that list.
_RECORD = ".pensionkit.sha256"
_RELEASED = Path(__file__).with_name("released.sha256")


def check_installed(*extras: str) -> None:
    """Refuse, with the cure, if one of these extras is missing."""
    needs = (name for extra in extras for name in _NEEDS[extra])
    if missing := [name for name in needs if not find_spec(name)]:
        names = f"[{','.join(extras)}]"
        raise InputError(
            f"the book needs the extra pensionkit{names}, but {missing[0]} is missing. "
            f'Install it from where you got pensionkit: pip install "PATH{names}", or '
            f'pip install "pensionkit{names} @ git+URL"'
        )


def copy_sources(folder: Path) -> list[Path]:
    """Add the files that the folder lacks, and renew those that nobody has edited.

    Returns the edited files, which are kept.
    """
    config = folder / "_config.yml"
    ours = config.is_file() and _OUR_EXTENSION.search(config.read_bytes())
    for name in () if ours else ("_config.yml", "_toc.yml", "_build"):
        if (folder / name).exists():
            raise InputError(
                f"{folder} has a {name} that is not this book's: choose another folder"
            )
    root, kept = _sources(), []
    written = _listed(folder / _RECORD)
    unedited = written | _listed(_RELEASED)
    for source in sorted(f for part in _PARTS for f in _files(root / part)):
        name = source.relative_to(root).as_posix()
        target, wanted = folder / name, _digest(source)
        found = _digest(target) if target.is_file() else None
        if found != wanted:
            free = not target.exists() or f"{found}  {name}" in unedited
            if target.is_symlink() or not free:
                kept.append(target)
                continue
            _copy(source, target)
        written.add(f"{wanted}  {name}")
    (folder / _RECORD).write_text("\n".join([*sorted(written), ""]), "utf-8")
    return kept


def build(folder: Path, edited: Sequence[Path] = ()) -> Path:
    """Execute the notebooks and write the site. Returns its first page."""
    start = "from jupyter_book.cli.main import main; main()"
    options = "--all", "-W", "-n", "--keep-going"
    # Without UTF-8 mode, Windows cannot write the notebooks' symbols to a log.
    python = sys.executable, "-X", "utf8", "-c", start
    command = [*python, "build", str(folder.resolve()), *options]
    if subprocess.run(command, check=False).returncode:
        message = f"{folder}: the book did not build; the cause is printed above"
        if edited:
            message += (
                ". It may lie in a file that you edited, above all if that came from "
                "an earlier release:\n"
                + "".join(f"  {path}\n" for path in edited)
                + f"Move such a file out of {folder}, and run this command again. It "
                "writes the current version, into which you can copy your changes."
            )
        raise InputError(message)
    return folder / "_build" / "html" / "index.html"


def _sources() -> Path:
    """A wheel carries the sources inside the package; a checkout has them beside it."""
    package = Path(__file__).parents[1]
    return package / "_sources" if (package / "_sources").is_dir() else package.parent


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    visible = (child for child in path.iterdir() if not child.name.startswith("."))
    return [file for child in visible for file in _files(child)]


def _listed(record: Path) -> set[str]:
    text = record.read_text("utf-8", "replace") if record.is_file() else ""
    return set(text.splitlines())


def _digest(path: Path) -> str:
    """Git on Windows changes the ends of lines, which is no edit."""
    return sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _copy(source: Path, target: Path) -> None:
    """In one step, since half a file would pass for an edited one."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.new")
    shutil.copyfile(source, draft)
    draft.replace(target)
