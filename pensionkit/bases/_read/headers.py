"""What a header means: the column that it names, and the unit that it states."""

import re
import unicodedata
from functools import lru_cache

from pensionkit.bases._read.sheet import Cell, as_text

#: Besides a column's own name: its symbol, then English, German, French and Italian.
ALIASES = {
    "age": "x, attained age, Alter, Altersjahr, âge, età",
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

#: The corner cell of a table in the Society of Actuaries' CSV export.
SOA_CORNER = "Row\\Column"

#: The word that may follow an age.
YEARS = r"(?:years?|jahren?|jahr|ans?|anni|anno)"

_PER = r"\b(?:per|pro|pour|je|par)"
_POWER = r"1((?:[ ,.'’]?0){2,6})(?!\d)"
_PER_MILLE = rf"‰|%o\b|\b[o0]/[o0]{{2}}\b|{_PER} ?(?:mille|mill?|thousand|tausend)\b"
_PERCENT = rf"%|{_PER}[ -]?(?:cento?|zent)\b"
# A sign after a number, as in "interest 4 %", is part of a label and not a unit.
_UNIT = re.compile(
    rf"(?:\b(?:in|en) )?(?:(?<!\d)(?<!\d )(?:({_PER_MILLE})|({_PERCENT}))"
    rf"|(?:{_PER}|\bx|[*×·/]) ?{_POWER}|^{_POWER}(?= ?[*×·]? ?[qi]))"
)


def _plain(text: str) -> str:
    """Lower case, with no accents and single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


_NAMES = {
    _key(_plain(spelling)): name
    for name, aliases in ALIASES.items()
    for alias in (name, *aliases.split(", "))
    for spelling in (alias, alias.replace("Ü", "Ue").replace("ä", "ae"))
    if spelling
} | {_key(_plain(SOA_CORNER)): "age"}


def same(header: Cell, wanted: str) -> bool:
    """Whether two labels differ in nothing but case, accents and spacing."""
    return _plain(as_text(header)) == _plain(wanted)


@lru_cache(maxsize=4096)
def meaning(header: Cell) -> str | None:
    """The column that a header names, once or twice over as in "Alter (x)"."""
    if not isinstance(header, str) or len(header) > 100:
        return None
    text = _UNIT.sub(" ", _plain(header).replace("_", " "))
    words = re.findall(r"[^\W_]+", re.sub(rf"(?<=\W)(?:in |en )?{YEARS}\b", "", text))
    for cut in range(len(words)):
        parts = {"".join(words[:cut]), "".join(words[cut:])} - {""}
        names = {_NAMES.get(part) for part in parts}
        if len(names) == 1 and None not in names:
            return names.pop()
    return None


def unit(label: Cell) -> int:
    """The power of ten that a label states: 2 for percent, 3 for per mille, or 0."""
    found = _UNIT.search(_plain(as_text(label)[:1000]).replace("_", " "))
    if not found:
        return 0
    per_mille, percent, after, before = found.groups()
    return 3 if per_mille else 2 if percent else (after or before).count("0")


def is_select(header: Cell) -> bool:
    """Whether a header is that of a select table, like q[x]+1 or Duration."""
    pattern = r"[ql]_?\[x[^\]]*\] ?\+.*|duration|dauer|duree|durata"
    return bool(re.fullmatch(pattern, _plain(as_text(header))))
