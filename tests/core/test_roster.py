"""Which frames of members need no reader, and how their faults are told."""

import numpy as np
import pandas as pd
import pytest

from pensionkit import fund, load_basis
from pensionkit._core.roster import STATUSES, is_tidy

BASIS = load_basis("example")
FULL = pd.DataFrame(
    {
        "id": ["a", "b", "c"],
        "status": ["retired", "widow", "orphan"],
        "sex": ["m", "f", ""],
        "age": [70, 66, 9],
        "birth_date": pd.to_datetime(["1956-12-31", "1960-12-31", "2017-12-31"]),
        "pension": 1200.0,
        "end_age": [np.nan, np.nan, 18],
        "spouse": [0.4, np.nan, np.nan],
    }
)


@pytest.mark.parametrize("age", ["age", "birth_date"])
def test_our_own_headers_types_and_words_need_no_reader(age):
    assert is_tidy(FULL) and is_tidy(FULL[["id", "status", age, "pension"]])


@pytest.mark.parametrize(
    "members",
    [
        "members.csv",
        FULL.drop(columns="pension"),
        FULL.drop(columns=["age", "birth_date"]),
        FULL.assign(name="X"),
        FULL.assign(status="Rentner"),
        FULL.assign(sex="w"),
        FULL.assign(pension="1'200.00"),
        FULL.assign(birth_date="31.12.1956"),
        FULL.assign(spouse=60),
        FULL[[*FULL, "age"]],
    ],
)
def test_anything_else_is_read(members):
    assert not is_tidy(members)


def test_each_unknown_status_is_told_once_with_its_count(refusal):
    members = pd.DataFrame({"id": [*"abcd"], "status": ["x", "x", "y", None]})
    said = refusal(fund.value, members.assign(age=70, pension=1), BASIS, 0.02)
    lines = said.splitlines()[-3:]
    assert "'x' in 2 rows: " in lines[0] and "'y' in 1 row: " in lines[1]
    assert lines[2].endswith(f"blank in 1 row: use one of {', '.join(STATUSES)}")


def test_an_age_may_lag_its_birth_date_by_a_year(recwarn):
    terms = {"date": "2026-12-31", "spouse": 0, "child": 0}
    fund.value(FULL[:1].assign(age=69), BASIS, 0.02, **terms)
    assert not recwarn
    with pytest.warns(UserWarning, match="over a year apart in 1 of the rows"):
        fund.value(FULL[:1].assign(age=68.9), BASIS, 0.02, **terms)
