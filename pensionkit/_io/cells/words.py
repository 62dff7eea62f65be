"""The words that tables and member lists share, and when two labels are the same."""

import re
import unicodedata

from pensionkit._io.cells.grid import Cell, as_text

#: The plain headers of an age, and those that serve only where there is no plain one.
AGE = "Alter, âge, età, x, attained age, Altersjahr"
OTHER_AGE = "exact age, y, completed age, vollendetes Alter, âge révolu"
#: Patterns for one person of each sex, and for a group, in `plain` spelling.
PERSON = {
    "m": "male|mann?|mae?nnlich|herr|homme|masculin|uomo|maschio|maschile|m$|^h$",
    "f": "female|woman|frau|weiblich|femme|feminin|donna|femmina|femminile|f$|^w$",
}
GROUP = {
    "m": "males|men|mae?nner|herren|hommes|uomini|maschi|mannen|hombres",
    "f": "females|women|frauen|damen|femmes|donne|femmine|vrouwen|mujeres",
}
SEXES = {sex: f"{PERSON[sex]}|{GROUP[sex]}" for sex in PERSON}
#: The word that may follow an age.
YEARS = r"(?:years?|yrs?|jahren?|jahr|ans?|anni|anno|a[nñ]os?|jaar|år)"

_UMLAUTS = str.maketrans({"Ü": "Ue", "ü": "ue", "ä": "ae"})
# What some shell acts on, even between double quotes.
_ACTIVE = re.compile(r'["“”„$`!\\\0-\x1f\x7f-\x9f]|%(?=\w+%)')


def plain(text: str) -> str:
    """Lower case, with no accents and single spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def key(text: str) -> str:
    """Lower case, with no accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", plain(text))


def spellings(aliases: dict[str, str]) -> dict[str, str]:
    """Each name and each of its aliases, as `key` gives them, with that name."""
    return {
        key(spelling): name
        for name, others in aliases.items()
        for alias in (name, *others.split(", "))
        for spelling in (alias, alias.translate(_UMLAUTS))
        if spelling
    }


def pasteable(label: str) -> str:
    """A label with "?" for each character that a shell would not pass on."""
    return _ACTIVE.sub("?", " ".join(label.split()))


def same(label: Cell, wanted: str) -> bool:
    """Whether a label is the one wanted, but for case, accents, spacing or pasting."""
    text = as_text(label)
    return plain(wanted) in (plain(text), plain(pasteable(text)))


def position(wanted: str) -> int | None:
    """The column, counted from 0, that a text like "#3" asks for."""
    found = re.fullmatch(r"#([1-9]\d{0,4})", wanted)
    return int(found[1]) - 1 if found else None


def is_year(header: str) -> bool:
    """Whether a label is a calendar year, or a span of them such as 1990/92."""
    return bool(re.fullmatch(r"(?:1[7-9]|2[01])\d\d(?: ?[-–/] ?\d{2,4})?\W?", header))
