"""The command, from its arguments to the files that it leaves."""

import io
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from pensionkit import __version__, load_basis, tables
from pensionkit.cli import main

FUND = "age,q\n64,0.5\n65,1\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fund.csv").write_text(FUND)

    def invoke(line, ok=True):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert (result.exit_code == 0) == ok, result.output
        assert ok or (result.stdout, result.stderr.count("Error:")) == ("", 1)
        return result

    return invoke


def assert_values(frame, expected):
    pd.testing.assert_frame_equal(frame, expected, rtol=1e-11, atol=0)


def printed(result):
    return pd.read_csv(io.StringIO(result.stdout), index_col="age")


def test_prints_the_values_and_notices_apart(run):
    result = run("tables evk1980 --rate 4% --frequency 4 --retirement-age 62 --prorata")
    terms = {"frequency": 4, "retirement_age": 62, "prorata": True}
    assert_values(printed(result), tables(load_basis("evk1980"), 0.04, **terms))
    assert "not the official table" in result.stderr
    assert "nan" not in result.stdout


@pytest.mark.parametrize(
    ("text", "rate"),
    [("0.04", 0.04), ("4%", 0.04), ("'1,750 %'", 0.0175), ("-0.5%", -0.005), ("0", 0)],
)
def test_rates(run, text, rate):
    value = printed(run(f"tables fund.csv --rate {text}")).loc[64, "annuity"]
    assert value == pytest.approx(13 / 24 + 0.5 / (1 + rate), rel=1e-11)


@pytest.mark.parametrize(
    ("arguments", "part"),
    [
        ("fund.csv --rate 4", "write 0.04 or 4%"),
        ("fund.csv --rate 1", "write 0.01 or 1%"),
        ("fund.csv --rate nan", "not a rate"),
        ("fund.csv --rate -100%", "above -100%"),
        ("fund.csv --rate 0 --column q", "NAME=HEADER"),
        ("fund.csv --rate 0 --column q=a --column q=b", "twice"),
        ("fund.csv --rate 0 --out values.pdf", ".csv or .xlsx"),
        ("fund.csv --rate 0 --out none/values.csv", "folder does not exist"),
        ("fund.csv --rate 0 --where Sex", "HEADER=VALUE"),
        pytest.param(f"{'n' * 300} --rate 0", "name too long", id="long name"),
        pytest.param(f"fund.csv --rate 0 --out {'n' * 300}.csv", "too long", id="out"),
        ("none.csv --rate 0", "none.csv: there is no such file"),
        ("example --rate 0 --retirement-age 75", "example: for active_annuity"),
    ],
)
def test_refusals(run, arguments, part):
    assert part in run(f"tables {arguments}", ok=False).stderr


def test_the_options_of_a_file_reach_the_reader(run):
    rows = {"Year": [1990, 2000], "x": 64, "Men": [500, 250]}
    with pd.ExcelWriter("fund.xlsx") as book:
        pd.DataFrame(rows | {"Men": 100}).to_excel(book, sheet_name="A", index=False)
        pd.DataFrame(rows).to_excel(book, sheet_name="B", index=False)
    options = "--sheet B --year 2000 --column q=Men --per-mille"
    result = run(f"tables fund.xlsx --rate 0 --frequency 1 {options}")
    assert printed(result)["annuity"].tolist() == [1.75, 1]


def test_a_partial_group_is_noticed_once(run):
    Path("fund.csv").write_text("age,q,married\n65,1,0.5\n")
    stderr = run("tables fund.csv --rate 0").stderr
    assert stderr.count("widow_retired; the basis lacks widow_age, q_widow") == 1


def test_the_example_is_a_basis_to_copy(run):
    Path("copy.csv").write_text(run("example").stdout)
    copy, named = (run(f"tables {name} --rate 2%") for name in ("copy.csv", "example"))
    assert copy.stdout == named.stdout


def test_a_csv_file_holds_what_would_be_printed(run):
    assert run("tables example --rate 2% --out values.CSV").stdout == ""
    assert Path("values.CSV").read_text() == run("tables example --rate 2%").stdout


def test_from_german_excel_to_a_finished_workbook(run):
    basis = load_basis("example")
    frame = basis.to_frame().rename_axis("Alter")
    frame["q"] *= 1000
    frame = frame.rename(
        columns={"q": "Sterblichkeit in ‰", "disability": "Invalidität"}
    )
    table = frame.to_csv(sep=";", decimal=",", lineterminator="\r\n")
    text = f"Grundlagen Männer;;\r\n;;\r\n{table};;\r\nQuelle: Geschäftsbericht;;\r\n"
    Path("Männer.csv").write_bytes(text.encode("cp1252"))
    assert run("tables Männer.csv --rate 2,5% --out Werte.xlsx").stdout == ""

    values = pd.read_excel("Werte.xlsx", index_col="age", engine="openpyxl")
    assert_values(values, tables(basis, 0.025))
    assert_values(load_basis("Werte.xlsx", sheet="Basis").to_frame(), basis.to_frame())
    book = openpyxl.load_workbook("Werte.xlsx")
    assert book["Values"].freeze_panes == "B2"
    assert book["Values"]["B2"].number_format == "0.000000"
    about = dict(book["About"].values)
    assert (about["Basis"], about["Rate of interest"]) == ("Männer", 0.025)
    assert (about["Payments a year"], about["Retirement age"]) == (12, 65)
    assert about["Version"] == f"pensionkit {__version__}"
    assert "Grundlagen Männer" in about["Provenance"]


def test_a_workbook_on_a_reconstructed_basis_says_so(run):
    run("tables evk1970 --rate 4% --out values.xlsx")
    about = openpyxl.load_workbook("values.xlsx")["About"]
    assert any("not the official" in v for k, v in about.values if k == "Notice")


def test_text_from_a_file_stays_text(run):
    export = "Table Name:,=1+1\x07\n\nRow\\Column,1\n64,0.5\n65,1\n"
    Path("fund.csv").write_text(export)
    run("tables fund.csv --rate 0 --out values.xlsx")
    cell = openpyxl.load_workbook("values.xlsx")["About"]["B1"]
    assert (cell.value, cell.data_type) == ("=1+1\ufffd", "s")


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_the_input_is_never_overwritten(run, link):
    if link:
        link("fund.csv", "other.csv")
    out = "other.csv" if link else "./fund.csv"
    assert "basis itself" in run(f"tables fund.csv --rate 0 --out {out}", False).stderr
    assert Path("fund.csv").read_text() == FUND


def test_a_failed_run_leaves_the_output_as_it_was(run, monkeypatch):
    Path("values.csv").write_text("earlier")
    run("tables soa:428 --rate 0 --out values.csv", ok=False)

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    assert "No space" in run("tables fund.csv --rate 0 --out values.csv", False).stderr
    assert Path("values.csv").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["fund.csv", "values.csv"]


def test_the_examples_in_the_help_run(run):
    text = run("--help").stdout + run("tables --help").stdout
    examples = re.findall(r"pensionkit (tables (?:evk|soa|fund\.csv).*)", text)
    assert len(examples) == 4
    for example in examples:
        run(example)


def test_what_was_read_goes_to_standard_error_and_the_workbook(run):
    rows = {"Sex": [*"MFMF"], "Alter": [65, 65, 66, 66], "qx": [0.2, 0.1, 1, 1]}
    pd.DataFrame(rows).to_excel("fund.xlsx", sheet_name="A", index=False)
    line = (
        "fund.xlsx: sheet 'A'; rows where Sex is 'F'; age from 'Alter', q from 'qx'; "
        "ages 65 to 66; at 65, q is 0.1 and life expectancy 1.4 years."
    )
    result = run("tables fund.xlsx --rate 0 --where Sex=F --out values.xlsx")
    assert result.stderr == f"Read {line}\n"
    assert dict(openpyxl.load_workbook("values.xlsx")["About"].values)["Read"] == line
    assert load_basis("fund.xlsx", where={"Sex": "F"}).notices == ()


@pytest.mark.parametrize("name", ["values.csv", "values.xlsx"])
def test_a_file_of_the_users_is_kept_under_another_name(run, name):
    out, theirs = Path(name), []
    for backup in ("values.backup", "values.backup2"):
        if out.suffix == ".csv":
            out.write_text(f"age,annuity\n65,{len(theirs)}\n")
        else:  # The second time, it is our own workbook with a sheet of theirs.
            book = openpyxl.load_workbook(out) if theirs else openpyxl.Workbook()
            book.create_sheet("Budget")
            book.save(out)
        theirs.append(out.read_bytes())
        assert (
            f"kept as {backup}." in run(f"tables fund.csv --rate 0 --out {out}").stderr
        )
    assert "kept as" not in run(f"tables fund.csv --rate 1% --out {out}").stderr
    assert {path.read_bytes() for path in Path().glob("*backup*")} == {*theirs}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a full device")
@pytest.mark.parametrize(
    "line", ["tables soa:17 --rate 0", "example", "--version", "value --help"]
)
def test_a_full_disk_under_standard_output_is_one_message(line):
    command = [sys.executable, "-m", "pensionkit", *line.split()]
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith("Error: standard output cannot")


def test_a_missing_value_is_no_flag(refusal):
    basis = load_basis("example")
    assert "True or False" in refusal(tables, basis, 0.02, prorata=pd.NA)
    assert "True or False" in refusal(load_basis, "example", per_mille=pd.NA)


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "pensionkit", "tables", "soa:17", "--rate", "0"]
    result = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert [line[:5] for line in result.stderr.splitlines()] == [b"Read "]


def test_the_command_needs_nothing_of_the_book():
    heavy = {"scipy", "matplotlib", "IPython", "sympy", "pymort", "openpyxl"}
    heavy |= {"python_calamine", "xlrd", "xlsxwriter"}
    code = (
        "import sys; from pensionkit.cli import main\n"
        "main('tables evk1980 --rate 4%'.split(), standalone_mode=False)\n"
        f"assert not {heavy} & set(sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert result.returncode == 0, result.stderr


def test_the_end_age_changes_the_orphans_and_nothing_else(run):
    basis = load_basis("example")
    usual, longer = (tables(basis, 0.02, end_age=age) for age in (20, 25))
    changed = {name for name in usual if not usual[name].equals(longer[name])}
    assert changed == {"orphan_active", "orphan_disabled", "orphan_retired"}
    printed = run("tables example --rate 2% --end-age 25").stdout
    assert f"{longer['orphan_active'][40]:.12g}" in printed
