"""The disability and family columns of EVK 1980, from Chuard (1984, 1988)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import expit, logit

from pensionkit import _cohort as cohort
from pensionkit._checks import Floats
from pensionkit.bases._published import published
from pensionkit.bases._recovered import SOURCES, completed
from pensionkit.bases.recovery._graduation import (
    Curve,
    Figures,
    graduate,
    targets,
)
from pensionkit.basis import Basis
from pensionkit.children import child_pension, evk_child_pension
from pensionkit.printed._figures import Key, number
from pensionkit.survivors import orphan_pension, widow_pension

AGES = np.arange(20, 102)
WORKING = AGES[:45]
RATE = 0.04
MEMBERS = {"active at 30": 30, "disabled at 30": 30, "retired at 70": 70}
# Second differences: the even ages give them a higher marginal likelihood than third.
ORDER = 2

# The 1984 paper adapted the tables, and does not say how. Held to their last
# digit, its figures bend the curves out of shape; they are trusted to this share.
_ADAPTED = 0.005

_WIDOWS, _ORPHANS = "section 4 widows", "section 4 orphans"
_AT_RETIREMENT = "section 8 children", "section 6"


def reads_even_ages(key: Key) -> bool:
    """Half the annex, and the one figure of 1984 that pins the disabled's mortality."""
    if key.paper == 1988 and key.location == "annex":
        return int(key.row) % 2 == 0
    pin = key == (1984, _ORPHANS, "disabled at 30", "lump_sum")
    return pin or (key.paper == 1988 and key.location in _AT_RETIREMENT)


def reads_annex(key: Key) -> bool:
    return key.paper == 1988 and key.location in ("annex", *_AT_RETIREMENT)


def reads_all(key: Key) -> bool:
    tables = "annex", "section 8 commutation", _WIDOWS, _ORPHANS, *_AT_RETIREMENT
    return key.paper in (1984, 1988) and key.location in tables


def fit_even_ages(seen: Figures) -> tuple[pd.DataFrame, str]:
    """Everything but the widows, with each figure trusted to its rounding."""
    frame = _decrements_and_children(seen, _curves())
    return frame, _provenance("even ages of the annex and one orphan figure")


def fit_all(seen: Figures) -> tuple[pd.DataFrame, str]:
    """The basis for general use, widows included."""
    curves = _curves()
    # The orphan figures can be met only if the mortality of the disabled may bend.
    curves["q_disabled"] = Curve(np.full(len(WORKING), logit(0.03)), 1, 0.05)
    frame = _decrements_and_children(seen, curves, slack=_ADAPTED)
    widows = {key: text for key, text in seen.items() if key.location == _WIDOWS}
    return _with_widows(frame, widows), _provenance("every table") + (
        " married and widow_age are illustrative curves with four parameters, and "
        "the women's table (soa:34037) stands in for q_widow."
    )


def _provenance(what: str) -> str:
    return (
        "Recovered from Chuard (1984), doi:10.5169/seals-555002, and Chuard (1988), "
        f"doi:10.5169/seals-966994 ({what}); not the official table. disability, "
        "q_disabled, children and child_age are graduated; q_active is what the "
        "published q (soa:34038) then implies; children from 65 on are as printed."
    )


def fit_flat(level: float, seen: Figures) -> tuple[pd.DataFrame, str]:
    """A trial with q_disabled held level, to show how little the annex says of it."""
    curves = {
        name: curve._replace(roughness=0.1)
        for name, curve in _curves().items()
        if name != "q_disabled"
    }
    held = {"q_disabled": np.full(len(WORKING), logit(level))}
    frame = _decrements_and_children(seen, curves, held)
    return frame, _provenance("the annex") + f" A trial: q_disabled is held at {level}."


def _curves() -> dict[str, Curve]:
    """Rough first guesses, on scales where every value gives a valid basis."""
    x = np.arange(20, 75)
    return {
        "disability": Curve(logit(1e-4 * np.exp(((WORKING - 20) / 18) ** 2)), ORDER),
        "q_disabled": Curve(np.full(len(WORKING), logit(0.04)), 2, 0.005),
        "children": Curve(0.5 - ((x[:46] - 42) / 13) ** 2, ORDER),
        "child_age": Curve(logit(np.interp(x, [20, 65, 74], [1, 17, 18]) / 20), ORDER),
    }


def _decrements_and_children(
    seen: Figures,
    curves: dict[str, Curve],
    held: Mapping[str, Floats] | None = None,
    slack: float = 0,
) -> pd.DataFrame:
    q = published(SOURCES["evk1980"].members)["q"].to_numpy()
    given = {
        k.row: float(number(t)) for k, t in seen.items() if k.location in _AT_RETIREMENT
    }
    k_retired = np.array([given.get(str(age), 0) for age in AGES[45:]])
    z_65 = given["end age"] - given["years left at 65"]
    aims = {
        k: t for k, t in seen.items() if k.location not in (_WIDOWS, *_AT_RETIREMENT)
    }
    printed, error = targets(aims)
    error = np.hypot(error, [slack * (key.paper == 1984) for key in aims] * printed)

    def columns(fitted: dict[str, Floats]) -> dict[str, Any]:
        c = {**fitted, **(held or {})}
        i, qi = expit(c["disability"]), expit(c["q_disabled"])
        z = np.pad(20 * expit(c["child_age"]), (0, len(AGES) - 55), mode="edge")
        z[45] = z_65
        blank = np.full(len(AGES) - len(WORKING), np.nan)
        working = {"q_active": _q_active(q, i, qi), "disability": i, "q_disabled": qi}
        return {name: np.append(values, blank) for name, values in working.items()} | {
            "q": q,
            "children": np.append(np.exp(np.minimum(c["children"][:45], 5)), k_retired),
            "child_age": z,
        }

    def misfit(fitted: dict[str, Floats]) -> Floats:
        values = _values(Basis(AGES, **columns(fitted)), aims)
        # The curves run on into the number and the age of the children given for 65.
        k, z = np.exp(fitted["children"][45]), 20 * expit(fitted["child_age"][45])
        joins = [(k - k_retired[0]) / 0.003, (z - z_65) / 0.3]
        return np.append((values - printed) / error, joins)

    frame = pd.DataFrame(columns(graduate(curves, misfit)), index=AGES)
    return frame.drop(columns="q")


def _q_active(q: Floats, i: Floats, qi: Floats) -> Floats:
    """The mortality of the active that makes the cohort's total mortality q."""
    active, disabled, implied = 1.0, 0.0, []
    rows = zip(
        q.tolist(),
        i.tolist(),
        qi.tolist(),
        cohort.second_half(qi).tolist(),
        strict=False,
    )
    for total, i_x, qi_x, half in rows:
        # 1978 (7) and (13): next year's lives are linear in q_active.
        alive = (active + disabled) * (1 - total)
        if_none_die = disabled * (1 - qi_x) + active * (1 - i_x + i_x * half)
        qa = (if_none_die - alive) / (active * (1 - i_x + i_x * half / 2))
        implied.append(qa)
        active *= (1 - qa) * (1 - i_x)
        disabled = alive - active
    return np.array(implied)


def _values(basis: Basis, keys: Figures) -> Floats:
    """What the basis gives for each printed figure."""
    places = {(key.location, key.column) for key in keys}
    locations = {location for location, _ in places}
    members = list(MEMBERS.values())
    status = [name.split()[0] for name in MEMBERS]
    model: dict[tuple[str, str], Any] = {}
    if "annex" in locations:
        new = child_pension(basis, AGES[:46], RATE, frequency=12)
        evk = evk_child_pension(basis, AGES[:46], RATE, frequency=12)
        annex = new._asdict() | {"evk": evk, "difference": new.with_prorata - evk}
        model |= {("annex", column): values for column, values in annex.items()}
        D = 100_000 * cohort.project(cohort.gross(basis, 20, 65))[0]
        D /= (1 + RATE) ** np.arange(46)
        for column, values in (("new", new.with_prorata), ("evk", evk)):
            model["section 8 commutation", column] = -np.diff(D * values)
    if _ORPHANS in locations:
        yearly = orphan_pension(basis, members, RATE, status=status)
        model[_ORPHANS, "yearly"] = yearly.without_prorata
        model[_ORPHANS, "lump_sum"] = yearly.lump_sum
    if (_ORPHANS, "monthly") in places:
        monthly = orphan_pension(basis, members, RATE, status=status, frequency=12)
        model[_ORPHANS, "monthly"] = monthly.without_prorata
    if _WIDOWS in locations:
        widow = widow_pension(basis, members, RATE, status=status)
        model[_WIDOWS, "pension"] = widow.without_prorata
        model[_WIDOWS, "lump_sum"] = widow.lump_sum
    rows = {name: k for k, name in enumerate(MEMBERS)}
    rows |= {str(age): age - 20 for age in range(20, 65)}
    return np.array([model[key.location, key.column][rows[key.row]] for key in keys])


def _with_widows(frame: pd.DataFrame, seen: Figures) -> pd.DataFrame:
    """A share married that rises and falls, and a wife younger by a constant gap."""
    printed, _ = targets(seen)
    base = completed("evk1980", frame, "")

    def columns(parameters: Floats) -> dict[str, Floats]:
        level, rise, fall, gap = parameters
        married = level * expit((AGES - rise) / 2.5) * expit((fall - AGES) / 8)
        return {"married": married, "widow_age": np.clip(AGES + 0.5 - gap, 20, 101)}

    def misfit(parameters: Floats) -> Floats:
        return _values(base.replace(**columns(parameters)), seen) / printed - 1

    bounds = [0.5, 20, 70, 0], [1, 35, 110, 10]
    best = least_squares(misfit, [0.9, 26, 90, 3.2], bounds=bounds, x_scale="jac")
    return frame.assign(**columns(best.x))
