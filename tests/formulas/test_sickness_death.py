"""The rational model against a model that owes nothing to Chuard (1978).

The Society of Actuaries' Standard Sickness-Death model has the states healthy, sick and
dead, in continuous time. Its intensities, and four of its annuities at 5 %, are as
quoted in github.com/ActuarialNotes/Actuarial-Notes-Wiki, in questions/exam-altam; the
Society's own tables were not consulted.

- altam-2024s-q3.md (commit 0f23839): the intensities, and the two quarterly annuities.
  Its question has 7.85e-5 in the mortality, which its solution corrects to 7.58e-5.
- altam-2026s-q3.md (commit 8dc56bd): the two yearly annuities.
"""

import numpy as np
import pytest

from pensionkit import Basis, disability

RATE = 0.05

# We pass from yearly to quarterly payments by two terms of Woolhouse's formula, as the
# second source does from continuous to yearly ones. The term left out is about
# (δ + μ)/12, with μ the force of leaving the healthy state: 0.005 at 55, which is
# 0.05 % of the annuity while healthy. No closer agreement can be expected.
TOLERANCE = 5e-4

# (age, age at which payments end, payments a year, field, quoted value) for a healthy
# life. Nobody is left to pay at 110, so that age stands for "for life".
QUOTED = [
    (55, 110, 4, "active_annuity", 10.2478),
    (55, 110, 4, "disability_pension", 2.3057),
    (50, 70, 1, "active_annuity", 11.2215),
    (60, 70, 1, "active_annuity", 6.9073),
]

AGES = np.arange(20, 111)


def yearly(a, b, c):
    """The independent probability of a cause with the intensity a + b·exp(c·x)."""
    integral = a + b * (np.exp(c * (AGES + 1)) - np.exp(c * AGES)) / c
    return 1 - np.exp(-integral)


DEATH = yearly(5e-4, 7.58e-5, 0.087)
STANDARD = Basis(
    AGES,
    q=DEATH,  # Every basis needs it, but none of the four annuities reads it.
    q_active=DEATH,
    q_disabled=yearly(1.4 * 5e-4, 1.4 * 7.58e-5, 0.087),
    disability=yearly(4e-4, 3.47e-6, 0.138),
    recovery=yearly(0, 3.47e-6 * np.exp(0.138 * 110), -0.138),
)


def gap(model, basis, age, end, frequency, field, quoted):
    values = model(basis, age, RATE, frequency=frequency, retirement_age=end)
    return abs(getattr(values, field) / quoted - 1)


@pytest.mark.parametrize("case", QUOTED, ids=str)
def test_the_rational_model_gives_the_quoted_annuity(case):
    assert gap(disability.rational, STANDARD, *case) < TOLERANCE


@pytest.mark.parametrize("case", QUOTED, ids=str)
def test_the_practical_model_with_the_net_rate_does_not(case):
    assert gap(disability.practical, STANDARD, *case) > TOLERANCE


# From 60 to 70 too few recover for the fourth annuity to show it.
@pytest.mark.parametrize("case", QUOTED[:3], ids=str)
def test_nor_does_the_full_rate_without_recovery(case):
    without = STANDARD.replace(recovery=None)
    assert gap(disability.practical, without, *case) > TOLERANCE
