"""The valuation of the notebook month_by_month, which shares no formula with ours."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "month_by_month.ipynb"


def code(tag):
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    return ["".join(c["source"]) for c in cells if tag in c["metadata"].get("tags", [])]


@pytest.fixture(scope="session")
def monthly():
    """The functions of the notebook's `model` cells. Their tables go by exact age."""
    imports, source, names = code("hide-cell")[0], "\n".join(code("model")), {}
    exec(f"{imports}\n{source}", names)

    def three(people, rate, m):
        """The values without prorata and with it, and the lump sum."""
        paid, new = model.pension(people["paid"], rate, m), people["new"]
        return paid, paid + model.prorata(new, rate, m), model.lump_sum(new, rate)

    model = SimpleNamespace(
        **names, three=three, imports_source=imports, model_source=source
    )
    return model
