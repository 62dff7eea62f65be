"""The Sphinx extension that fills pages from the notebooks, and serves Plotly."""

import re
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from pensionkit._book.graphs import first_graph
from pensionkit._book.weight import lighten
from pensionkit.printed import _scorecard
from pensionkit.printed._report import Entry
from pensionkit.printed._verdict import gather

# A page asks for a generated part with a line like <!-- ledger: outcomes predicted -->.
_REQUEST = re.compile(r"^<!-- ledger: (\w+)(.*)-->$", re.M)
# And for a notebook's first graph with a line like <!-- graph: one_fund -->.
_GRAPH = re.compile(r"^<!-- graph: (\w+) -->$", re.M)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.setup_extension("sphinx.ext.autodoc")
    app.setup_extension("pensionkit._book.lecture")
    app.connect("builder-inited", _cache_the_fonts)
    app.connect("env-get-outdated", _pages_are_outdated)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("source-read", _fill_in)
    app.connect("autodoc-process-docstring", _keep_numbers)
    app.connect("doctree-read", _keep_tags)
    app.connect("html-page-context", _add_plotly)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": False}


def _cache_the_fonts(app: Sphinx) -> None:
    """Left to a notebook, this can take long enough for a notice, which is an error."""
    import_module("matplotlib.font_manager")


def _executed(app: Sphinx) -> Path:
    """The folder of the notebooks as this build executed them."""
    return Path(app.outdir).parent / "jupyter_execute" / "notebooks"


def _entries(app: Sphinx) -> list[Entry]:
    return gather(_executed(app))


def _pages_are_outdated(app: Sphinx, env: BuildEnvironment, *_: set[str]) -> list[str]:
    return [name for name in env.found_docs if not name.startswith("notebooks/")]


def _notebooks_first(app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
    names.sort(key=lambda name: not name.startswith("notebooks/"))


def _fill_in(app: Sphinx, name: str, source: list[str]) -> None:
    def part(request: re.Match[str]) -> str:
        return str(getattr(_scorecard, request[1])(_entries(app), *request[2].split()))

    def graph(request: re.Match[str]) -> str:
        return first_graph(_executed(app) / f"{request[1]}.ipynb", Path(app.srcdir))

    source[0] = _GRAPH.sub(graph, _REQUEST.sub(part, source[0]))


def _keep_numbers(app: Sphinx, *arguments: Any) -> None:
    """A docstring that starts with an equation's number would be read as a list."""
    lines = arguments[-1]
    lines[:] = [re.sub(r"^(?=\(\d+\) )", r"\\", line) for line in lines]


def _keep_tags(app: Sphinx, tree: nodes.document) -> None:
    """Sphinx wraps a formula of several lines in `split`, where a tag is an error."""
    for block in tree.findall(nodes.math_block):
        if r"\tag" in block.astext():
            block["nowrap"] = True
            block[:] = [nodes.Text(rf"\[{block.astext()}\]")]


def _add_plotly(app: Sphinx, name: str, template: str, context: Any, tree: Any) -> None:
    if tree and any(
        "Plotly.newPlot" in raw.astext() for raw in tree.findall(nodes.raw)
    ):
        app.add_js_file("sliders.js")


def _write_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    _scorecard.write_csv(_entries(app), site / "ledger.csv")
    for script in (
        files("plotly") / "package_data" / "plotly.min.js",
        files("pensionkit._book") / "sliders.js",
    ):
        (site / "_static" / script.name).write_bytes(script.read_bytes())
    lighten(site)
