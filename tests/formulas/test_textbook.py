"""Two textbook life tables, which owe nothing to the five papers.

Both follow Makeham's law. The figures are as quoted in the tests of the R package
lifecontingencies (github.com/spedygiorgio/lifecontingencies, in tests/testthat); the
books themselves were not consulted.

- test-published-sult-ilt.R: the Standard Ultimate Life Table of Dickson, Hardy and
  Waters at 5 %, and the Illustrative Life Table of Bowers and others at 6 %.
- testActuarialMathematics.R: the last two values, on the Illustrative Life Table.
"""

import numpy as np
import pytest

from pensionkit import Basis, annuity, pure_endowment
from pensionkit.commutation import commutation_numbers


def makeham(A, B, c):
    x = np.arange(20, 131)
    return Basis(x, l=np.exp(-A * x - B * c**x / np.log(c)))


STANDARD = makeham(0.00022, 2.7e-6, 1.124)
ILLUSTRATIVE = makeham(0.0007, 0.00005, 10**0.04)


def insurance(basis, age, rate):
    table = commutation_numbers(basis, rate)
    return table.loc[age:, "C"].sum() / table.loc[age, "D"]


@pytest.mark.parametrize(
    ("age", "life", "ten_years", "endowment", "whole_life_insurance"),
    [
        (20, "19.9664", "8.0991", "0.61224", "0.04922"),
        (40, "18.4578", "8.0863", "0.60920", "0.12106"),
        (60, "14.9041", "7.9555", "0.57864", "0.29028"),
        (80, "8.5484", "6.7885", "0.33952", "0.59293"),
        (100, "2.7156", "2.7137", "0.00136", "0.87068"),
    ],
)
def test_standard_ultimate_table(age, life, ten_years, endowment, whole_life_insurance):
    assert f"{annuity(STANDARD, age, 0.05):.4f}" == life
    assert f"{annuity(STANDARD, age, 0.05, term=10):.4f}" == ten_years
    assert f"{pure_endowment(STANDARD, age, 0.05, term=10):.5f}" == endowment
    assert f"{insurance(STANDARD, age, 0.05):.5f}" == whole_life_insurance


@pytest.mark.parametrize(
    ("age", "life", "endowment"),
    [(20, "16.5133", "301.93"), (40, "14.8166", "274.14"), (60, "11.1454", "149.06")],
)
def test_illustrative_table(age, life, endowment):
    assert f"{annuity(ILLUSTRATIVE, age, 0.06):.4f}" == life
    assert f"{1000 * pure_endowment(ILLUSTRATIVE, age, 0.06, term=20):.2f}" == endowment


def test_illustrative_table_to_more_digits():
    assert f"{annuity(ILLUSTRATIVE, 65, 0.06):.5f}" == "9.89693"
    assert f"{1000 * insurance(ILLUSTRATIVE, 30, 0.06):.4f}" == "102.4835"
