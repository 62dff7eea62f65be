"""The time and memory of whole commands, each started as a new process."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from pensionkit._book.sources import copy_sources

# ru_maxrss counts bytes on macOS, and kibibytes elsewhere.
UNIT = 1 if sys.platform == "darwin" else 1024
# Commands run with the usual allocator, whatever the race uses.
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith("MALLOC_")}

EXECUTED = re.compile(r"(\w+)\.ipynb: Executed notebook in ([\d.]+) seconds")

# A new process inherits its parent's peak memory, so a small one starts the command.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:], stdout=sys.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)[2])
sys.exit(code)
"""


def measure(*command: str | Path) -> tuple[float, int, str]:
    """A command's seconds, the peak bytes of its largest process, and its output."""
    launch = sys.executable, "-c", LAUNCHER, *command
    run = subprocess.run(launch, capture_output=True, text=True, env=ENVIRONMENT)
    if run.returncode:
        sys.exit(f"{run.stderr}\n{command[0]} failed")
    seconds, peak = run.stdout.split()
    return float(seconds), int(peak) * UNIT, run.stderr


def tables(programs: Path) -> tuple[float, int]:
    """The best of five runs of `pensionkit tables`."""
    command = programs / "pensionkit", "tables", "evk1980", "--rate", "4%"
    return min(measure(*command) for _ in range(5))[:2]


def book(programs: Path) -> tuple[float, int, dict[str, float]]:
    """Build a copy of the book. Also returns the seconds that each notebook takes."""
    with tempfile.TemporaryDirectory() as name:
        copy_sources(Path(name))
        options = "-W", "-n", "--keep-going"
        seconds, peak, log = measure(programs / "jupyter-book", "build", name, *options)
    notebooks = {stem: float(time) for stem, time in EXECUTED.findall(log)}
    if not notebooks:
        sys.exit(f"{log}\nThe build's log names no executed notebook.")
    return seconds, peak, notebooks
