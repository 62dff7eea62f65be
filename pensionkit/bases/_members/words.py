"""The headers and words of a member list, in English, German, French and Italian."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from pensionkit._core.checks import InputError
from pensionkit.bases._read import headers
from pensionkit.bases._read.sheet import listing, option, quote

HEADERS = {
    "id": "member, member id, member no, member number, number, no, Nr, Nummer, "
    "Versichertennummer, Versicherten-Nr, Vers-Nr, Personalnummer, Personal-Nr, "
    "Pers-Nr, Mitglied, Mitgliedsnummer, Mitglied-Nr, Mitgliedernummer, AHV-Nr, "
    "AHV-Nummer, Kennung, n°, numéro, identifiant, matricule, n° d'assuré, "
    "no d'assuré, numéro d'assuré, n° assuré, no assuré, n° AVS, no AVS, matricola, "
    "identificativo, n. assicurato, numero assicurato, codice",
    "status": "state, category, Zustand, Kategorie, Rentenart, Bestand, statut, état, "
    "catégorie, genre de rente, stato, categoria",
    "sex": "gender, Geschlecht, sexe, genre, sesso, genere",
    "age": "exact age, Alter, âge, età",
    "birth_date": "date of birth, birthday, born, DOB, Geburtsdatum, Geb-Datum, "
    "Geb-Dat, geboren, Geburtstag, date de naissance, date naissance, naissance, "
    "né le, né(e) le, data di nascita, data nascita, nascita, nato il",
    "pension": "pension amount, amount, Rente, Jahresrente, Rentenbetrag, Betrag, "
    "montant, montant de la rente, pensione, rendita, importo",
}
STATUSES = {
    "active": "employee, aktiv, Aktive, Aktiver, aktive Versicherte, aktiver "
    "Versicherter, actif, assuré actif, assurée active, attivo, attiva",
    "disabled": "disability, disability pension, invalid, Invalide, Invalider, "
    "Invalidenrente, Invalidenrentner, Invalidenrentnerin, IV, IV-Rente, IV-Rentner, "
    "IV-Rentnerin, invalidité, rente d'invalidité, invalido, invalida, invalidità",
    "retired": "retiree, pensioner, retirement, old age, Rentner, Rentnerin, "
    "Altersrente, Altersrentner, Altersrentnerin, pensioniert, Pensionierte, "
    "Pensionierter, retraité, retraitée, pensionné, pensionnée, rentier, rentière, "
    "vieillesse, rente de vieillesse, pensionato, pensionata, vecchiaia",
    "widow": "widower, widowed, spouse, surviving spouse, Witwe, Witwer, Witwe/Witwer, "
    "verwitwet, Witwenrente, Witwerrente, Ehegattenrente, Partnerrente, veuve, veuf, "
    "veuf/veuve, conjoint survivant, rente de conjoint, rente de veuve, vedova, vedovo",
    "orphan": "Waise, Waisen, Waisenrente, Halbwaise, orphelin, orpheline, "
    "rente d'orphelin, orfano, orfana",
}
SEXES = {
    "m": "male, man, Mann, männlich, Herr, h, homme, masculin, uomo, maschio, maschile",
    "f": "female, woman, w, Frau, weiblich, femme, féminin, donna, femmina, femminile",
}
#: The money in which a pension may be written.
CURRENCY = r"CHF|S?Frs?\b\.?|EUR|€|USD|\$|GBP|£"
TOTAL = re.compile(
    r"\W*(?:sub|grand |sous|zwischen|gesamt|ins)?-?"
    r"(?:total[es]?|totaux|sum|summe|somm[ae]|gesamt)\b",
    re.IGNORECASE,
)

# Words in a header that change nothing. "Monthly" is not among them.
_FILLERS = re.compile(
    rf"\b(?:in|en|per|pro|par|p\.? ?a|{headers.YEARS}|annees?|annum|yearly|annual"
    r"|jahrliche?|annuel|annuelle|annu[ao]|annuale|chf|s?frs?|franken|francs|franchi"
    r"|eur|insured|versicherte|assuree|assicurata)\b|\([mh]/[fw]\)"
)
_HEADERS, _STATUSES, _SEXES = map(headers.spellings, (HEADERS, STATUSES, SEXES))


@lru_cache(maxsize=4096)
def status(cell: object) -> str | None:
    return _STATUSES.get(headers.key(str(cell)[:60]))


def sex(cell: object) -> str | None:
    return _SEXES.get(headers.key(str(cell)[:60]))


@lru_cache(maxsize=4096)
def meaning(header: str) -> str | None:
    text = headers.plain(header[:100]).replace("_", " ")
    keys = headers.key(text), headers.key(_FILLERS.sub("", text))
    return _HEADERS.get(keys[0]) or _HEADERS.get(keys[1])


def candidates(header: Sequence[str], given: Mapping[str, str]) -> dict[str, list[int]]:
    """For each column of a member list, the positions of the headers that may be it."""
    found = {}
    for name, wanted in given.items():
        if position := re.fullmatch(r"#([1-9]\d{0,4})", wanted):
            found[name] = [k for k in [int(position[1]) - 1] if k < len(header)]
        else:
            found[name] = [
                k for k, cell in enumerate(header) if headers.same(cell, wanted)
            ]
    taken = {k for ks in found.values() for k in ks}
    for name in HEADERS.keys() - given.keys():
        ks = [
            k
            for k, cell in enumerate(header)
            if meaning(cell) == name and k not in taken
        ]
        # "Status" beside "Rentenart" may be the coarser of the two, so that is asked.
        own = (name, "ID", "Id") if name == "id" else (name,)
        found[name] = [k for k in ks if header[k] in own] or ks
    return {name: found[name] for name in HEADERS if found[name]}


def positions(header: Sequence[str], given: Mapping[str, str]) -> dict[str, int]:
    """The one position of each column, or a refusal that says how to name it."""
    found = candidates(header, given)
    needed = [
        "id",
        "status",
        "birth_date" if "birth_date" in found else "age",
        "pension",
    ]
    for name in (*given, *needed):
        if name not in found:
            what = quote(given[name]) if name in given else name
            what = "age or birth_date" if what == "age" else what
            raise InputError(
                f"no column is headed {what}; there are {listing(map(quote, header))}. "
                f"Add it, or name it with {option(name, 'HEADER')}"
            )
    for name, ks in found.items():
        if len(ks) > 1:
            names = [
                header[k] if header.count(header[k]) == 1 else f"#{k + 1}" for k in ks
            ]
            raise InputError(
                f"several columns could be {name}. Choose one: {option(name, *names)}"
            )
    return {name: ks[0] for name, ks in found.items()}
