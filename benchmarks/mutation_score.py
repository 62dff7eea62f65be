"""Print the share of mutants that the tests killed, and fail if it is too low.

`make mutation` runs this after mutmut. A mutant that makes the tests run out of time
counts as killed; any other outcome counts against the tests.
"""

import json
import sys
from pathlib import Path

REQUIRED = 95


def main() -> None:
    counts = json.loads(Path("mutants/mutmut-cicd-stats.json").read_text("utf-8"))
    killed, total = counts["killed"] + counts["timeout"], counts["total"]
    share = 100 * killed / total
    print(f"Timeouts, counted as killed: {counts['timeout']}")
    print(f"Killed {killed} of {total} mutants: {share:.1f} %")
    if share < REQUIRED:
        sys.exit(f"That is less than the {REQUIRED} % required.")


if __name__ == "__main__":
    main()
