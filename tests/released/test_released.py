"""A program written against a release keeps working, and gets the same numbers."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import pensionkit as pk
from pensionkit.bases import recovery

HERE = Path(__file__).parent
NOW = runpy.run_path(str(HERE / "surface.py"))


@pytest.fixture(params=sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_every_name_takes_its_old_arguments_and_needs_no_new_one(release):
    now = NOW["names"]()
    for name, old in release["names"].items():
        assert [part for part in now[name] if part in old] == old, name
        added = [part for part in now[name] if part not in old]
        assert all("KEYWORD_ONLY" in p and "required" not in p for p in added), name


def test_every_command_takes_its_old_options_and_needs_no_new_one(release):
    now = NOW["options"]()
    for command, old in release["options"].items():
        assert set(old) <= set(now[command])
        assert all(new.endswith("False") for new in set(now[command]) - set(old))


def test_every_formula_gives_its_old_result(release):
    now = NOW["results"]()
    for name, old in release["results"].items():
        np.testing.assert_allclose(now[name], old, rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("fit", ["", "_holdout", "_flat_2", "_flat_3", "_flat_5"])
def test_every_stored_fit_keeps_its_name_and_its_columns(fit):
    basis = recovery.stored(f"evk1980{fit}").basis
    old = {"q", "q_active", "disability", "q_disabled", "children", "child_age"}
    assert old <= set(basis.columns) == set(pk.load_basis(f"evk1980{fit}").columns)
