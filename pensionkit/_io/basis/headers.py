"""What a header means: the column that it names, whose it is, and its unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from pensionkit._io.cells import words
from pensionkit._io.cells.grid import Cell, as_text

#: Besides a column's own name: its symbol, then English, German, French and Italian.
ALIASES = {
    "age": words.AGE,
    "q": "qx, mortality, probability of death, death probability, Sterblichkeit, "
    "Sterbewahrscheinlichkeit, mortalité, probabilité de décès, "
    "quotient de mortalité, mortalità, probabilità di morte",
    "l": "lx, survivors, lives, Überlebende, Lebende, survivants, sopravviventi",
    "q_active": "qax, active mortality, Aktivensterblichkeit, mortalité des actifs, "
    "mortalità degli attivi",
    "disability": "ix, Invalidierung, Invalidierungswahrscheinlichkeit, Invalidität, "
    "invalidité, invalidità",
    "q_disabled": "qix, disabled mortality, Invalidensterblichkeit, "
    "mortalité des invalides, mortalità degli invalidi",
    "recovery": "rx, Reaktivierung, réactivité, riattivazione",
    "married": "wx, verheiratet, mariés, coniugati",
    "widow_age": "yx, Witwenalter, âge de la veuve, età della vedova",
    "q_widow": "qwy, widow mortality, Witwensterblichkeit, mortalité des veuves, "
    "mortalità delle vedove",
    "children": "kx, Kinder, Kinderzahl, enfants, figli",
    "child_age": "zx, Kindesalter, Kinderalter, âge des enfants, età dei figli",
    "married_disabled": "",
    "children_disabled": "",
    "children_exact": "",
    "improvement": "",
    "year": "Jahr, année, anno",
}

# These serve only where no header is one of the above. "m" is a central death rate.
_SECOND = {
    "age": words.OTHER_AGE,
    "q": "qy, nqx, probability of dying, death prob",
    "l": "ly, number of lives, number surviving",
    "m": "mx, my, nmx, central death rate",
    "q_active": "qay",
    "disability": "iy",
    "q_disabled": "qiy",
    "recovery": "ry",
    "married": "wy",
    "widow_age": "xy, Witweralter",
    "q_widow": "qwx, Witwersterblichkeit",
    "children": "ky",
    "child_age": "zy",
}
# In Swiss and German usage x is a man's age, and y a woman's. A symbol belongs to the
# member's basis, so that the mortality of widows, qwy, is among the men's.
_LETTERS = {
    "x": "x qx lx mx qax ix qix rx wx yx qwy kx zx",
    "y": "y qy ly my qay iy qiy ry wy xy qwx ky zy",
}

#: The corner cell of a table in the Society of Actuaries' CSV export.
SOA_CORNER = "Row\\Column"
#: Why a select table is refused.
SELECT = (
    "it is a select table, by age and duration, and a basis is by age alone: give its "
    "ultimate rates by attained age, under the header q"
)

_PER = r"\b(?:per|pro|pour|je|par)"
_POWER = r"1((?:[ ,.'’]?0){2,6})(?!\d)"
_PER_MILLE = rf"‰|%o\b|\b[o0]/[o0]{{2}}\b|{_PER} ?(?:mille|mill?|thousand|tausend)\b"
_PERCENT = rf"%|{_PER}[ -]?(?:cento?|zent)\b"
# A sign after a number, as in "interest 4 %", is part of a label and not a unit.
_UNIT = re.compile(
    rf"(?:\b(?:in|en) )?(?:(?<!\d)(?<!\d )(?:({_PER_MILLE})|({_PERCENT}))"
    rf"|(?:{_PER}|\bx|[*×·/]) ?{_POWER}|^{_POWER}(?= ?[*×·]? ?[qi]))"
)
_OTHER = re.compile(
    r"invalidierung|incidence|expos(?:ure|ition)|expect(?:anc|ation)|erwartung|speran[cz]"
    r"|lived|verlebt|durchlebt|vecues|vissuti|head ?count"
    r"|force of|hazard|intensit|instantan|(?<![^\W_])(?:mu|μ)(?:_?\(?[xy])?\b"
)


_SIGNS = str.maketrans({"_": " ", "♂": " male ", "♀": " female "})
_FIRST = words.spellings(ALIASES) | {words.key(SOA_CORNER): "age"}
_ALL = {k: name for k, name in words.spellings(_SECOND).items() if k != "m"} | _FIRST


class Sense(NamedTuple):
    """What one cell of a header says."""

    name: str | None = None
    #: True if it is a name of `ALIASES` and no more.
    is_plain: bool = False
    #: "x" for a symbol of the men's basis, and "y" for one of the women's.
    letter: str = ""
    #: "m" or "f", if it says so in words.
    sex: str = ""


@lru_cache(maxsize=4096)
def sense(header: Cell) -> Sense:
    """The column that a header names, once or twice over as in "Alter (x)"."""
    if not isinstance(header, str) or len(header) > 100:
        return Sense()
    text = _UNIT.sub(" ", words.plain(header).translate(_SIGNS))
    text = re.sub(rf"(?<=\W)(?:in |en )?{words.YEARS}\b", "", text).strip()
    sexes = [
        s for s, said in words.SEXES.items() if re.search(rf"\b(?:{said})\b", text)
    ]
    sex = sexes[0] if len(sexes) == 1 else ""
    rest = re.sub(rf"\b(?:{words.SEXES[sex]})\b", "", text) if sex else text
    for names, label in ((_FIRST, text), (_ALL, rest)):
        bits = re.findall(r"[^\W_]+", label)
        for cut in range(len(bits)):
            parts = {"".join(bits[:cut]), "".join(bits[cut:])} - {""}
            found = {names.get(part) for part in parts}
            if len(found) == 1 and None not in found:
                letters = (k for k, v in _LETTERS.items() if parts & {*v.split()})
                return Sense(found.pop(), names is _FIRST, next(letters, ""), sex)
    return Sense(sex=sex)


def meaning(header: Cell) -> str | None:
    """The column of which a header is the plain name."""
    found = sense(header)
    return found.name if found.is_plain else None


def speaks_of_age(header: Cell) -> bool:
    """Whether any word of a header means age, as in "Age of the wife"."""
    bits = re.findall(r"[^\W_]+", words.plain(as_text(header)[:200]))
    return sense(header).name == "age" or bool({"age", "alter", "eta"} & {*bits})


def is_derived(header: str) -> bool:
    """Whether a header has the symbol of a life table's other columns, such as dx."""
    return bool(re.search(r"(?<![^\W_])n?[adepLT]_?\(?[xy]\)?(?![^\W_])", header))


def is_other(label: str) -> bool:
    """Whether a label tells of something that only looks like q or l."""
    return is_derived(label) or bool(_OTHER.search(words.plain(label)))


def may_be_years_lived(label: str) -> bool:
    """Whether a label is a capital Lx, which some also write for the survivors."""
    return bool(re.search(r"(?<![^\W_])n?L_?\(?[xyXY]\)?(?![^\W_])", label))


def is_duration(label: str) -> bool:
    """Whether a label names one year of a select period, and not its ultimate end."""
    select = r"\[[xy]|\b(?:dur\w*|dauer|year|jahr|annee|anno|t) ?=? ?\d\d?$|\bselect$"
    return bool(re.search(select, words.plain(label)))


def unit(label: Cell) -> int:
    """The power of ten that a label states: 2 for percent, 3 for per mille, or 0."""
    found = _UNIT.search(words.plain(as_text(label)[:1000]).replace("_", " "))
    if not found:
        return 0
    per_mille, percent, after, before = found.groups()
    return 3 if per_mille else 2 if percent else (after or before).count("0")


def is_select(header: Cell) -> bool:
    """Whether a header is that of a select table, like q[x]+1 or Duration."""
    pattern = r"[ql]_?\[x[^\]]*\] ?\+.*|duration|dauer|duree|durata"
    return bool(re.fullmatch(pattern, words.plain(as_text(header))))
