"""Plant slips in the notebooks' visible functions, and count those that are caught.

A slip changes one operator or one number. Each line that has any gets one slip, drawn
by `--seed`. The notebook then runs to its end with its outputs ignored, and the slip is
caught if a cell raises. `make mutation` runs this. It needs `os.fork`.
"""

import argparse
import ast
import contextlib
import copy
import io
import json
import os
import random
import signal
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

REQUIRED = 95
PATIENCE = 120  # seconds, after which a slip counts as an endless loop
FOLDER = Path(__file__).parents[1] / "notebooks"
FOLDED = {"hide-cell", "hide-input", "remove-input"}
OUTCOMES = "missed", "caught by a check", "stopped by another error"
SWAPS: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.USub: ast.UAdd,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}


def code_cells(path: Path) -> Iterator[tuple[ast.Module, bool]]:
    """Each cell's code, and whether the site shows it unfolded."""
    lecture = True
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "code":
            folded = FOLDED & set(cell["metadata"].get("tags", []))
            yield ast.parse(source), lecture and not folded
        elif "## Checked against the paper" in source:
            lecture = False


def change(node: Any) -> bool:
    """Make the slip that this node allows, if it allows one."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        node.value = (
            node.value + 1 if type(node.value) is int else 1.2 * node.value + 0.01
        )
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        node.ops[0] = SWAPS[type(node.ops[0])]()
    elif type(getattr(node, "op", None)) in SWAPS:
        node.op = SWAPS[type(node.op)]()
    else:
        return False
    return True


def slips(cell: ast.Module, seed: int) -> Iterator[tuple[ast.Module, str]]:
    """The cell with one slip, and that slip in words, for each line of a function."""
    nodes = list(ast.walk(cell))
    functions = (n for n in nodes if isinstance(n, ast.FunctionDef | ast.Lambda))
    inside = {id(node) for function in functions for node in ast.walk(function)}
    lines: dict[int, list[int]] = {}
    for place, node in enumerate(nodes):
        if id(node) in inside and change(copy.deepcopy(node)):
            lines.setdefault(node.lineno, []).append(place)
    for line, places in sorted(lines.items()):
        draw = random.Random(f"{seed} {ast.unparse(nodes[places[0]])}")
        slipped = copy.deepcopy(cell)
        node = list(ast.walk(slipped))[draw.choice(places)]
        before = ast.unparse(node)
        change(node)
        opening = ast.unparse(cell).splitlines()[0]
        yield slipped, f"{opening} line {line}: {before}  →  {ast.unparse(node)}"


def run(cells: list[ast.Module], names: dict[str, Any]) -> None:
    for cell in cells:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(compile(cell, "<cell>", "exec"), names)
        plt.close("all")


def outcome(cells: list[ast.Module], names: dict[str, Any]) -> str:
    """Run the rest of a notebook in a copy of this process."""
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return OUTCOMES[status if status in (0, 1) else 2]
    signal.alarm(PATIENCE)
    try:
        run(cells, names)
    except BaseException as error:
        os._exit(1 if isinstance(error, AssertionError) else 2)
    os._exit(0)


def trial(path: Path, seed: int) -> Counter[str]:
    cells, visible = zip(*code_cells(path), strict=True)
    counts: Counter[str] = Counter()
    names: dict[str, Any] = {}
    for k, cell in enumerate(cells):
        for slipped, words in slips(cell, seed) if visible[k] else ():
            result = outcome([slipped, *cells[k + 1 :]], names)
            counts[result] += 1
            if result == "missed":
                print(f"  missed: {words}", flush=True)
        run([cell], names)  # A notebook that fails with no slip stops the trial.
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    plt.switch_backend("Agg")
    warnings.simplefilter("ignore")
    total: Counter[str] = Counter()
    for path in options.notebooks or sorted(FOLDER.glob("*.ipynb")):
        total += (counts := trial(path, options.seed))
        print(
            f"{path.stem}:", ", ".join(f"{counts[o]} {o}" for o in OUTCOMES), flush=True
        )
    caught = total.total() - total["missed"]
    share = 100 * caught / total.total()
    print(f"Caught {caught} of {total.total()} slips: {share:.1f} %")
    if share < REQUIRED:
        sys.exit(f"That is less than the {REQUIRED} % required.")


if __name__ == "__main__":
    main()
