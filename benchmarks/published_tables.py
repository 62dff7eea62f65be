"""Run the reader over every table that pymort ships, and count the outcomes.

    python benchmarks/published_tables.py

Each table must load or be refused for a known reason. The annuity of each that loads is
compared with a plain sum over the numbers in its file, which shares no code with the
package. Any other outcome ends the run with an error.
"""

import math
import re
from collections import Counter
from importlib.metadata import version
from pathlib import Path

from pensionkit import InputError, annuity, load_basis
from pensionkit.bases._published import folder

RATE = 0.03
REASONS = {
    "not probabilities of death": "Refused: not probabilities of death",
    "a select table": "Refused: select",
    "by age alone": "Refused: by duration",
    "abridged": "Refused: ages in steps of several years",
    "survivors only fall": "Refused: survivors that rise",
    "several tables": "Refused until `--sheet` picks one of several tables",
    "several years": "Refused until `--year` picks one of several years",
}


def plain_annuity(path: Path) -> float:
    """The yearly annuity-due at the first age, from the text of the file."""
    text = path.read_text(encoding="utf-8")
    values = [float(value) for value in re.findall(r"<Y [^>]*>([^<]+)</Y>", text)]
    if values[0] > 1:
        alive = [lives / values[0] for lives in values]
    else:
        alive = [math.prod(1 - q for q in values[:t]) for t in range(len(values) + 1)]
    return sum(share / (1 + RATE) ** t for t, share in enumerate(alive))


def outcomes(path: Path) -> list[str]:
    try:
        basis = load_basis(f"soa:{path.stem[1:]}")
    except InputError as error:
        for words, reason in REASONS.items():
            if words in str(error):
                return [reason]
        raise
    value, expected = annuity(basis, basis.first_age, RATE), plain_annuity(path)
    if not math.isclose(value, expected, rel_tol=1e-12):
        raise AssertionError(f"{path.name}: the annuity is {value}, not {expected}")
    remarks = {
        "declares the ages": "Loaded, of which: declared ages are not those given",
        "is closed with": "Loaded, of which: closed with q = 1",
        "cut short": "Loaded, of which: may be cut short",
        "jumps at age": "Loaded, of which: a rate far from its neighbours",
    }
    notices = " ".join(basis.notices)
    return ["Loaded", *(label for words, label in remarks.items() if words in notices)]


def main() -> None:
    paths = sorted(folder().glob("t*.xml"))
    counts = Counter(outcome for path in paths for outcome in outcomes(path))
    print(f"{len(paths)} tables in pymort {version('pymort')}\n")
    print("| Outcome | Tables |\n|---|--:|")
    for outcome, count in sorted(counts.items()):
        print(f"| {outcome} | {count} |")


if __name__ == "__main__":
    main()
