"""Data flows one way, and no module reaches into another's private parts."""

import ast
import subprocess
import sys
from pathlib import Path

import pensionkit

ROOT = Path(pensionkit.__file__).parent
FORMULAS = [
    "basis",
    "commutation",
    "exits",
    "disability",
    "survivors",
    "children",
    "refund",
]
MODULES = {
    path.relative_to(ROOT).as_posix(): path for path in sorted(ROOT.rglob("*.py"))
}


def nodes(name):
    return list(ast.walk(ast.parse(MODULES[name].read_text("utf-8"))))


def imports(name):
    """The dotted names that a module takes from the package."""
    found = []
    for node in nodes(name):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            found += [f"{node.module}.{alias.name}" for alias in node.names]
    return [name.split(".")[1:] for name in found if name.startswith("pensionkit.")]


def test_the_formulas_import_only_each_other():
    core = [name for name in MODULES if name.startswith("_core/")]
    for name in [*core, *(f"{module}.py" for module in FORMULAS)]:
        assert {parts[0] for parts in imports(name)} <= {"_core", *FORMULAS}, name


def test_no_private_name_leaves_its_module():
    def private(name):
        return name.startswith("_") and not name.endswith("__")

    of_tuples = {"_asdict", "_fields", "_replace", "_getframe"}
    for name in MODULES:
        for parts in imports(name):
            path = ROOT.joinpath(*parts)
            is_module = path.is_dir() or path.with_suffix(".py").exists()
            assert is_module or not private(parts[-1]), (name, parts)
        for node in nodes(name):
            if isinstance(node, ast.Attribute) and private(node.attr):
                owner = ast.unparse(node.value)
                assert owner == "self" or node.attr in of_tuples, (name, node.attr)


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, pensionkit; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    loaded = {name.partition(".")[0] for name in run.stdout.split()}
    assert "pensionkit" in loaded, run.stderr
    heavy = {
        "matplotlib",
        "plotly",
        "scipy",
        "sympy",
        "IPython",
        "ipykernel",
        "nbformat",
    }
    assert not {name for name in loaded if name in heavy or name.startswith("jupyter")}
