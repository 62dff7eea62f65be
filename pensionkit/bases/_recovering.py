"""Give a basis the rates of recovery of Chuard (1978)."""

import numpy as np
import pandas as pd

from pensionkit._core import cohort, columns
from pensionkit.basis import Basis


def with_recovery(basis: Basis, *, retirement_age: int = 65) -> Basis:
    """The basis with the 1978 paper's recovery, for asking what recovery changes.

    Recovery is R = 0.975 − 0.015x, and never below 0. The rates of disability rise by
    equation (33), so that a cohort has as many active and disabled lives as before. A
    basis that has `recovery` already is returned as it is.

    >>> old = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0, disability=0.2)
    >>> with_recovery(old)["disability"].round(5).tolist()  # 0.2 + 0.015 × 0.2/0.8
    [0.2, 0.20375, 0.2]
    """
    columns.require(basis)
    if "recovery" in basis:
        return basis
    start = cohort.first_active_age(basis)
    end = columns.retirement(basis, retirement_age)
    net = cohort.gross(basis, start, end)
    R = np.maximum(0.975 - 0.015 * np.array(basis.age), 0)
    recovery, ages = pd.Series(R, basis.age), slice(start, end - 1)
    disability = basis["disability"]
    disability.loc[ages] += cohort.returning(net, recovery.loc[ages].to_numpy(), start)
    return basis.replace(disability=disability, recovery=recovery)
