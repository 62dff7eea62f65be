"""Illustrative widows for EVK 1980: plain curves through the six figures of 1984."""

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import expit

from pensionkit._checks.arguments import Floats
from pensionkit.bases._reconstructed import completed
from pensionkit.bases.recovery._graduation import Figures, targets
from pensionkit.survivors import widow_pension

WIDOWS = "section 4 widows"

# Each parameter's first guess, and the range that we take to be plausible.
_PARAMETERS = {
    "share married, active": (0.85, 0.7, 0.95),
    "share married, disabled": (0.7, 0.5, 0.95),
    "share married, retired at 100": (0.3, 0.05, 0.6),
    "wife younger by, at 50": (3, 1, 6),
    "wife younger by, at 80": (5, 1, 9),
    "remarriage at 30": (0.03, 0, 0.15),
}


def with_widows(frame: pd.DataFrame, seen: Figures) -> pd.DataFrame:
    """Add the widows' columns to a reconstructed basis."""
    printed, error = targets(seen)
    x = frame.index.to_numpy() + 0.5

    def columns(parameters: Floats) -> pd.DataFrame:
        active, disabled, at_100, gap_50, gap_80, remarriage = parameters
        wed = expit((x - 26) / 2.5)  # Half of those who marry have done so by 26.
        # About a quarter of the members reach 65 disabled.
        retired = np.interp(x, [65, 100], [(3 * active + disabled) / 4, at_100])
        return frame.assign(
            married=np.where(x < 65, active * wed, retired),
            married_disabled=np.where(x < 65, disabled * wed, np.nan),
            widow_age=x - np.interp(x, [20, 50, 80], [0, gap_50, gap_80]),
            remarriage=remarriage * np.interp(x, [30, 60], [1, 0]) ** 2,
        )

    def misfit(parameters: Floats) -> Floats:
        basis = completed("evk1980", columns(parameters), "")
        status, _, age = np.transpose([key.row.split() for key in seen])
        found = widow_pension(basis, age.astype(int), 0.04, status=status)
        lump = [key.column == "lump_sum" for key in seen]
        return (np.where(lump, found.lump_sum, found.without_prorata) - printed) / error

    guess, low, high = np.transpose(list(_PARAMETERS.values()))
    return columns(least_squares(misfit, guess, bounds=(low, high), x_scale="jac").x)
