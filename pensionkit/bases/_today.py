"""The Swiss population's mortality of 2025, completed with the columns of EVK 1980."""

from pensionkit.bases._later import with_mortality
from pensionkit.bases._reconstructed import reconstructed, stored
from pensionkit.basis import Basis

SPOUSES = {"ch2025_men": "ch2025_women", "ch2025_women": "ch2025_men"}
NOTICES = (
    "A population's mortality is not a fund's. The base year of this table is 2025.",
    "Its disability and families are old: those of EVK 1980 for men, reconstructed.",
)
COMPLETION = (
    "q_widow is the other sex's q. The other columns are those of evk1980, with "
    "q_active and q_disabled moved in proportion to q, and age 20 repeated at 18 and "
    "19. For women, the gap in age between the spouses is reversed."
)


def today(name: str) -> Basis:
    """The basis of that name, for the ages 18 to 115. Nobody recovers."""
    own, provenance = stored(name)
    old = with_mortality(reconstructed("evk1980"), Basis(own.index, q=own["q"]))
    frame = old.to_frame()
    if name == "ch2025_women":
        gap = frame.index + 0.5 - frame["widow_age"]
        frame["widow_age"] = (frame.index + 0.5 + gap).clip(upper=old.last_age)
    frame = frame.reindex(own.loc[18:].index).bfill()
    frame[["q", "improvement"]] = own[["q", "improvement"]]
    frame["q_widow"] = stored(SPOUSES[name])[0]["q"]
    return Basis(
        frame.index,
        name=f"Switzerland 2025, {name.removeprefix('ch2025_')}",
        provenance=f"{provenance} {COMPLETION}",
        recovered=True,
        notices=NOTICES,
        **{str(column): values for column, values in frame.items()},
    )
