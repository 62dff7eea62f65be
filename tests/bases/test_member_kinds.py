"""A list's own words for each kind of pension, its end and its spouse's share."""

import re

import openpyxl
import pandas as pd
import pytest

from pensionkit import load_basis
from pensionkit.fund import load_members, value

BASIS = load_basis("example")
PLAIN = "id;status;age;pension;{}\n1;retired;70;100;{}\n2;{};{};10;{}\n"
CLEAN = pd.DataFrame(
    {
        "id": list("123456"),
        "status": ["retired", "bridge", "child", "child", "annuitant", "deferred"],
        "age": [63.0, 63, 21, 9, 71, 50],
        "pension": 1200.0,
        "end_age": [None, 64.5, 25, None, None, None],
        "spouse": [0.4, None, None, None, None, 1],
    }
)
WORDS = {
    "German": "Nr;Rentenart;Alter;Jahresrente;Schlussalter;Anwartschaft;Altersrente;"
    "AHV-Überbrückungsrente;Pensionierten-Kinderrente;Invaliden-Kinderrente;"
    "Scheidungsrente;aufgeschoben",
    "French": "N°;Genre de rente;Âge;Rente annuelle;Âge terme;Expectative;"
    "Rente de vieillesse;Rente-pont;Rente d’enfant de retraité;Rente d'enfant;"
    "Rente de divorce;Différé",
    "Italian": "Matricola;Tipo di rendita;Età;Rendita annua;Età termine;Aspettativa;"
    "Rendita di vecchiaia;Rendita ponte;Rendita per figli;Rendita per i figli;"
    "Rendita di divorzio;Rendita differita",
}
SWISS = """{};{};{};{};{};{}
1;{};63;1'200.00;;40 %
2;{};63;1'200.00;64,5;
3;{};21;1'200.00;25 Jahre;
4;{};9;1'200.00;;
5;{};71;1'200.00;;
6;{};50;1'200.00;;100%
"""


@pytest.fixture
def load(tmp_path):
    def read(text, **options):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return load_members(tmp_path / "list.csv", **options)

    return read


@pytest.mark.parametrize("words", WORDS.values(), ids=WORDS)
def test_the_kinds_in_three_languages(load, words):
    found = load(SWISS.format(*words.split(";"))).reset_index(drop=True)
    pd.testing.assert_frame_equal(found, CLEAN, check_dtype=False)


def test_each_unknown_status_is_named_once_and_its_cure_works(load, refusal):
    codes = [f"R {k}" for k in range(12)]
    rows = [f"{k};{code};70;1" for k, code in enumerate(3 * codes + ["R 0"])]
    text = "\n".join(["id;status;age;pension", *rows, "Total;;;37"])
    message = refusal(load, text)
    counts = re.findall(r"status is '(.*?)' in (\d+) rows", message)
    assert counts == [(code, "4" if code == "R 0" else "3") for code in codes]
    assert re.findall(r'--status "(.*?)=STATUS"', message) == codes
    members = load(text, statuses=dict.fromkeys(codes, "Altersrente"))
    assert members["status"].tolist() == ["retired"] * 37


def test_a_funds_own_word_comes_first_and_may_be_a_number():
    frame = pd.DataFrame({"id": [*"abcd"], "age": 70, "pension": 1})
    frame["status"] = [1.0, "IV", " ar", "AR"]
    meant = {1: "widow", "iv": "annuitant", "AR": "retired", "ar": "bridge"}
    assert load_members(frame, statuses=meant)["status"].tolist() == [
        *("widow", "annuitant", "bridge", "retired")
    ]


@pytest.mark.parametrize("chosen", [{}, {"status": "Status"}])
@pytest.mark.parametrize("others", ["", "3;Rentner;X;70;1\n4;Rentner;Y;70;1\n"])
def test_a_second_column_of_kinds_cannot_be_passed_over(load, refusal, chosen, others):
    text = (
        "Nr;Status;Prestation;Alter;Rente\n1;Rentner;Rente de vieillesse;63;1\n"
        f"2;Rentner;Rente-pont;63;1\n{others}"
    )
    message = refusal(load, text, columns=chosen)
    assert "'Prestation' has 'Rente-pont' where 'Status' has 'Rentner'" in message
    assert re.findall(r"--column \S+", message) == ["--column status=Prestation"]
    meant = {"X": "retired", "Y": "retired"}
    members = load(text, columns={"status": "Prestation"}, statuses=meant)
    assert members["status"].tolist()[:2] == ["retired", "bridge"]


def test_a_column_that_may_be_the_civil_status_can_be(load):
    text = "id;status;Zivilstand;age;pension\n1;Rentner;verwitwet;70;1"
    members = load(text, columns={"status": "status"})
    assert members["status"].tolist() == ["retired"]
    assert "'Zivilstand' has 'verwitwet'" in members.attrs["notices"][-1]
    orphan = load("id;status;relation;age;pension\n1;orphan;child;9;1")
    assert orphan["status"].tolist() == ["orphan"]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("spouse", ("0,6", "0"), [0.6, 0]),
        ("spouse", ("1", "0.5"), [1, 0.5]),
        ("spouse", ("100 %", "0"), [1, 0]),
        ("Anwartschaft in %", ("60", "66,5"), [0.6, 0.665]),
        ("Anwartschaft (%)", ("0.6", "70%"), [0.6, 0.7]),
    ],
)
def test_shares_as_people_write_them(load, header, cells, expected):
    members = load(PLAIN.format(header, cells[0], "retired", 70, cells[1]))
    assert members["spouse"].tolist() == expected


def test_a_whole_share_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "status", "age", "pension", "spouse"])
    book.active.append(["a", "retired", 70, 100, 1])
    book.active["E2"].number_format = "0%"
    book.save(tmp_path / "m.xlsx")
    assert load_members(tmp_path / "m.xlsx")["spouse"].tolist() == [1]


MISFITS = {
    "names": ("spouse", "Anna", "widow", 70, ""),
    "yes or no": ("spouse", "1", "retired", 70, "0"),
    "francs": ("Anwartschaft", "14'400.00", "retired", 70, "0"),
    "no sign": ("Anwartschaft", "60", "retired", 70, "0"),
    "dates": ("end_age", "31.12.2040", "orphan", 10, "18"),
    "words": ("Endalter", "lebenslang", "orphan", 10, "18"),
    "a past retirement": ("Schlussalter", "65", "disabled", 50, "65"),
    "a retirement today": ("Schlussalter", "70", "widow", 50, ""),
    "a future retirement": ("Schlussalter", "", "active", 50, "65"),
    "a zero for none": ("Schlussalter", "0", "orphan", 10, "18"),
    "an endless orphan": ("Schlussalter", "", "orphan", 10, "999"),
}


@pytest.mark.parametrize("cells", MISFITS.values(), ids=MISFITS)
def test_a_column_in_another_sense(load, refusal, cells):
    """A list of the first five statuses is valued without it. Any other is refused."""
    text = PLAIN.format(*cells)
    with pytest.warns(UserWarning, match="^The column .* is not used .* line [23]"):
        found = value(load(text), BASIS, 0.02)
    assert found.equals(value(load(PLAIN.format("other", *cells[1:])), BASIS, 0.02))
    message = refusal(value, load(f"{text}3;annuitant;70;1;"), BASIS, 0.02)
    assert re.match(r"line [23], id '[12]': (spouse|end_age) is '.*': give ", message)


def test_two_columns_for_one_end_are_left_out_until_one_is_chosen(load):
    text = PLAIN.format("Endalter;Schlussalter", ";", "orphan", 10, "18;25")
    assert "'Endalter', 'Schlussalter'" in load(text).attrs["notices"][0]
    assert load(text, columns={"end_age": "#6"})["end_age"].iloc[1] == 25
