"""Féraud's basis: the published EVK 1960, with one factor on q before retirement."""

import pandas as pd
from scipy.optimize import brentq

from pensionkit.bases._published import published
from pensionkit.bases._reconstructed import SOURCES
from pensionkit.bases.recovery._graduation import Figures, targets
from pensionkit.printed._figures import Key


def reads(key: Key) -> bool:
    return key == (1966, "section 4 example", "D64", "value")


def fit(seen: Figures) -> tuple[pd.DataFrame, str]:
    (printed,), _ = targets(seen)
    q = published(SOURCES["evk1960"].members)["q"].loc[20:63].to_numpy()
    scale = brentq(lambda s: 100_000 * (1 - s * q).prod() / 1.04**64 - printed, 0, 2)
    provenance = (
        "Reconstructed from Féraud (1966), doi:10.5169/seals-966937; not the official "
        "table. The published q (soa:3021) is scaled at ages 20 to 64 by one factor, "
        "fitted to his D64 with 100000 lives at 20, discounted at 4 % to birth."
    )
    return pd.DataFrame({"q_scale": scale}, index=range(20, 65)), provenance
