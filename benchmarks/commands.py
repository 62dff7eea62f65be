"""The time and memory of whole commands, each started as a new process."""

import json
import os
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from pensionkit._book import copy_sources

# ru_maxrss counts bytes on macOS, and kibibytes elsewhere.
UNIT = 1 if sys.platform == "darwin" else 1024
# Commands run with the usual allocator, whatever the race uses.
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith("MALLOC_")}

# A new process inherits its parent's peak memory, so a small one starts the command.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=sys.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)[2])
sys.exit(code)
"""


def measure(*command: str | Path) -> tuple[float, int]:
    """The seconds that a command takes, and the peak bytes of its largest process."""
    launch = sys.executable, "-c", LAUNCHER, *command
    run = subprocess.run(launch, capture_output=True, text=True, env=ENVIRONMENT)
    if run.returncode:
        sys.exit(f"{run.stderr}\n{command[0]} failed")
    seconds, peak = run.stdout.split()
    return float(seconds), int(peak) * UNIT


def tables(programs: Path) -> tuple[float, int]:
    """The best of five runs of `pensionkit tables`."""
    command = programs / "pensionkit", "tables", "evk1980", "--rate", "4%"
    return min(measure(*command) for _ in range(5))


def book(programs: Path) -> tuple[float, int, dict[str, float]]:
    """Build a copy of the book. Also returns the seconds that each notebook takes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy_sources(folder)
        options = "-W", "-n", "--keep-going"
        seconds, peak = measure(programs / "jupyter-book", "build", folder, *options)
        executed = sorted(folder.glob("_build/jupyter_execute/notebooks/*.ipynb"))
        return seconds, peak, {path.stem: _run_time(path) for path in executed}


def _run_time(notebook: Path) -> float:
    """From the start of the first cell to the end of the last."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    stamps = [
        datetime.fromisoformat(stamp)
        for cell in cells
        for stamp in cell["metadata"].get("execution", {}).values()
    ]
    return (max(stamps) - min(stamps)).total_seconds()
