"""The notebook `your_own_basis` runs on bases that lack what the example has."""

import json
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

from pensionkit import load_basis, show

NOTEBOOK = Path(__file__).parents[1] / "notebooks" / "your_own_basis.ipynb"
EXAMPLE = load_basis("example").to_frame()


@pytest.mark.filterwarnings("ignore:Left out")
@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("soa:34052", "add `q_active`, `disability`, `q_disabled`, `recovery` to"),
        ("evk1970", "add `children`, `child_age` to"),
        ("evk1980", "add `recovery` to"),
        (EXAMPLE.drop(columns="q_widow"), "widow's pension, add `q_widow` to"),
        (EXAMPLE.loc[70:, ["q"]], "both sides of the retirement age"),
        (EXAMPLE.loc[:50, ["q"]], "both sides of the retirement age"),
    ],
)
def test_it_says_what_would_unlock_a_part(monkeypatch, source, expected):
    matplotlib.use("agg")
    said = []
    monkeypatch.setattr(show, "say", said.append)
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    edited, *rest = ("".join(c["source"]) for c in cells if c["cell_type"] == "code")
    names = {}
    exec(edited, names)
    names["SOURCE"] = source
    for cell in rest:
        exec(cell, names)
    plt.close("all")
    assert expected in " ".join(said)
    assert "francs" in said[-1]
