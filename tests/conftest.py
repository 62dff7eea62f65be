"""Helpers that the tests share."""

import numpy as np
import pytest

from pensionkit import Basis, InputError


@pytest.fixture(scope="session")
def make_basis():
    """A seeded random basis with every column but the optional ones.

    The rates are large and rough, so that a term of second order, or a row taken one
    age too early, changes a value by far more than any tolerance.
    """

    def make(seed=0, first=58, last=74, **changes):
        random, ages = np.random.default_rng(seed), np.arange(first, last + 1)

        def between(low, high):
            return random.uniform(low, high, len(ages))

        columns = {
            "q": np.append(between(0.02, 0.3)[1:], 1),
            "q_active": between(0.01, 0.1),
            "disability": between(0.1, 0.2),
            "q_disabled": between(0.1, 0.3),
            "married": between(0.3, 0.9),
            "widow_age": between(first + 0.5, last - 0.5),
            "q_widow": np.append(between(0.02, 0.3)[1:], 1),
            "children": between(0.1, 2.5),
            "child_age": between(0.5, 17.5),
        }
        return Basis(ages, **columns | changes)

    return make


@pytest.fixture(scope="session")
def toy(make_basis):
    """The random basis for ages 58 to 74, where nobody recovers."""
    return make_basis()


@pytest.fixture(scope="session")
def recovering(toy):
    """The same, with recovery."""
    return toy.replace(recovery=np.linspace(0.12, 0.02, 17))


@pytest.fixture(scope="session")
def same():
    """Assert equal shapes, and equal values up to floating point. NaN never passes."""

    def check(actual, expected, rel=1e-11, abs=1e-13):
        actual, expected = np.asarray(actual, float), np.asarray(expected, float)
        np.testing.assert_allclose(
            actual, expected, rtol=rel, atol=abs, equal_nan=False, strict=True
        )

    return check


@pytest.fixture(scope="session")
def refusal():
    """The message of the InputError that a call must raise."""

    def message(function, *args, **kwargs):
        with pytest.raises(InputError) as caught:
            function(*args, **kwargs)
        return str(caught.value)

    return message
