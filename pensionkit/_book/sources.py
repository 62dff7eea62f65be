"""Copy the book's sources to a reader's folder, and build them there."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from pensionkit._core.checks import InputError

_PARTS = "_config.yml", "_toc.yml", "book", "notebooks"
_NEEDS = (
    "jupyter_book",
    "matplotlib",
    "plotly",
    "scipy",
    "sphinx-mathjax-offline",
    "sympy",
)


def check_installed() -> None:
    """Refuse, with the cure, if the extra `book` is missing."""
    if missing := [name for name in _NEEDS if not find_spec(name)]:
        raise InputError(
            f"the book needs the extra pensionkit[book], but {missing[0]} is missing. "
            'Install it from where you got pensionkit: pip install "PATH[book]", or '
            'pip install "pensionkit[book] @ git+URL"'
        )


def copy_sources(folder: Path) -> list[Path]:
    """Add the files that the folder lacks. Returns those kept though they differ."""
    config = folder / "_config.yml"
    ours = config.is_file() and b"pensionkit._book.sphinx" in config.read_bytes()
    for name in () if ours else ("_config.yml", "_toc.yml", "_build"):
        if (folder / name).exists():
            raise InputError(
                f"{folder} has a {name} that is not this book's: choose another folder"
            )
    root, kept = _sources(), []
    for source in sorted(f for part in _PARTS for f in _files(root / part)):
        target = folder / source.relative_to(root)
        if not (target.exists() or target.is_symlink()):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
        elif not target.is_file() or target.read_bytes() != source.read_bytes():
            kept.append(target)
    return kept


def build(folder: Path) -> Path:
    """Execute the notebooks and write the site. Returns its first page."""
    start = "from jupyter_book.cli.main import main; main()"
    options = "--all", "-W", "-n", "--keep-going"
    command = [sys.executable, "-c", start, "build", str(folder.resolve()), *options]
    if subprocess.run(command, check=False).returncode:
        raise InputError(
            f"{folder}: the book did not build; the cause is printed above"
        )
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
