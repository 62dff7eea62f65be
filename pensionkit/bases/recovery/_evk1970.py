"""EVK 1970 by single age, from tables 1 to 3 of Chuard (1978) and the published q."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from pensionkit._checks.arguments import Floats
from pensionkit._core import cohort
from pensionkit.bases._published import published
from pensionkit.bases._reconstructed import SOURCES
from pensionkit.bases.recovery._graduation import Curve, Figures, graduate, targets
from pensionkit.basis import Basis
from pensionkit.disability import cohort_table
from pensionkit.printed._figures import Key

AGES = np.arange(20, 65)
RATE = 0.04

# The published q differs from table 2's by up to a unit of its last digit, perhaps
# because the paper corrects the tables' recursion. It is trusted only that far.
_PUBLISHED_ERROR = 1e-5


def reads(key: Key) -> bool:
    misprint = key == (1978, "table 2", "65", "active")
    tables = "table 1", "table 2", "table 3"
    return key.paper == 1978 and key.location in tables and not misprint


def fit(seen: Figures) -> tuple[pd.DataFrame, str]:
    printed, error = targets(seen)
    q = published(SOURCES["evk1970"].members)["q"].loc[:100].to_numpy()

    def column(name: str) -> tuple[list[int], Floats]:
        rows = [k for k, key in enumerate(seen) if key.column == name]
        return [int(key.row) for key in seen if key.column == name], printed[rows]

    recovery = np.polyval(np.polyfit(*column("recovery"), deg=1), AGES)

    def columns(curves: dict[str, Floats]) -> dict[str, Floats]:
        qa, i, qi = (expit(curves[name]) for name in _CURVES)
        returning = cohort.returning(cohort.Decrements(qa, i, qi, 0 * i), recovery, 20)
        working = cohort.Decrements(qa, i + returning, qi, recovery)._asdict()
        tail = q[-1] * np.exp(curves["tail"] / 100 * np.arange(1, 10))
        blank = np.full(len(q) + 10 - len(AGES), np.nan)
        return {"q": np.concatenate([q, tail, [1]])} | {
            name: np.append(values, blank) for name, values in working.items()
        }

    def misfit(curves: dict[str, Floats]) -> Floats:
        data = columns(curves)
        table = cohort_table(Basis(range(20, 111), **data), RATE)  # type: ignore[arg-type]
        model = data | dict(zip(table.columns, table.to_numpy().T, strict=True))
        values = np.array([model[key.column][int(key.row) - 20] for key in seen])
        total = (model["q"][:45] - q[:45]) / _PUBLISHED_ERROR
        return np.append((values - printed) / error, total)

    guesses = {name: np.interp(AGES, *column(name)) for name in _CURVES}
    curves = {name: Curve(logit(guess), order=3) for name, guess in guesses.items()}
    result = graduate(curves | {"tail": Curve(np.array([4.5]), 1, 1.0)}, misfit)
    frame = pd.DataFrame(columns(result), index=range(20, 111))
    frame.loc[:100, "q"] = np.nan
    provenance = (
        "Reconstructed from tables 1 to 3 of Chuard (1978), doi:10.5169/seals-555072, "
        "and the published q (soa:34036); not the official table. q_active, "
        "q_disabled and the net disability rate are graduated, and q is continued "
        "geometrically from 100 to 110. disability is the gross rate, and recovery is "
        "the paper's line."
    )
    return frame.dropna(how="all"), provenance


_CURVES = "q_active", "net_disability", "q_disabled"
