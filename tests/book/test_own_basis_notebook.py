"""The notebook `your_own_basis` runs on bases that lack what the example has."""

import re

import pytest

from pensionkit import load_basis

EXAMPLE = load_basis("example").to_frame()


@pytest.fixture
def shown(notebook):
    """All that the page shows for some parameters, one text for each output."""

    def run(**parameters):
        cells = notebook("your_own_basis").run_all(**parameters)
        return [text for texts in cells for text in texts]

    return run


def test_the_parameters_come_first(notebook):
    assert "parameters" in notebook("your_own_basis").cells[0].tags


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("soa:34052", "add `q_active`, `disability`, `q_disabled`, `recovery` to"),
        ("evk1970", "add `children`, `child_age` to"),
        ("evk1980", "add `recovery` to"),
        (EXAMPLE.drop(columns="q_widow"), "widow's pension, add `q_widow` to"),
        (EXAMPLE.drop(columns="child_age"), "orphans' pension, add `child_age` to"),
        (EXAMPLE.loc[70:, ["q"]], "both sides of the retirement age"),
        (EXAMPLE.loc[:50, ["q"]], "both sides of the retirement age"),
    ],
)
def test_it_says_what_would_unlock_a_part(shown, source, expected):
    texts = shown(source=source)
    assert expected in " ".join(texts)
    assert not re.search(r"\b(nan|inf)\b", " ".join(texts), re.I)
    assert "francs" in texts[-1]


def test_children_at_the_exact_age_unlock_every_part(shown):
    texts = shown(source=EXAMPLE.rename(columns={"children": "children_exact"}))
    assert "unlock" not in " ".join(texts)


def test_the_end_age_moves_only_the_values_for_children(shown):
    pairs = zip(shown(), shown(end_age=25), strict=True)
    table, orphans, graph, pensioners = (new for old, new in pairs if new != old)
    assert "Active: the orphans" in table and "orphans' pension" in orphans
    assert graph.startswith("<Graph>") and "EVK formula" in pensioners


@pytest.mark.parametrize(("rate", "cure"), [(1, "0.01"), (2.5, "0.025")])
def test_a_rate_in_per_cent_is_refused(shown, refusal, rate, cure):
    assert refusal(shown, rate=rate) == f"rate is {rate}: for {rate} %, write {cure}"
