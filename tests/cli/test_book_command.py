"""`pensionkit book` adds to a reader's folder, and never overwrites."""

import pytest
from click.testing import CliRunner

from pensionkit._book import sources
from pensionkit.cli import main


@pytest.fixture
def book(monkeypatch):
    """Run the command with the slow build left out; `make test-install` builds."""
    monkeypatch.setattr(sources, "build", lambda folder: folder / "index.html")
    return lambda folder: CliRunner().invoke(main, ["book", str(folder)])


def test_it_copies_the_sources_and_keeps_a_readers_edits(book, tmp_path):
    folder = tmp_path / "my book"
    assert book(folder).exit_code == 0
    assert len(list(folder.glob("notebooks/*.ipynb"))) == 8
    edited, removed = folder / "book/welcome.md", folder / "book/_static/book.css"
    edited.write_text("Mine")
    removed.unlink()
    result = book(folder)
    assert result.exit_code == 0 and "welcome.md" in result.stderr
    assert edited.read_text() == "Mine" and removed.exists()


@pytest.mark.parametrize("name", ["_config.yml", "_toc.yml", "_build"])
def test_it_leaves_another_book_alone(book, tmp_path, name):
    (tmp_path / name).write_text("title: Mine")
    result = book(tmp_path)
    assert result.exit_code == 1 and "choose another folder" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_it_names_a_file_that_is_in_the_way(book, tmp_path):
    (tmp_path / "notebooks").write_text("Mine")
    result = book(tmp_path)
    assert result.exit_code == 1 and "notebooks" in result.stderr
    assert (tmp_path / "notebooks").read_text() == "Mine"


def test_without_the_extra_it_says_what_to_install(book, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "find_spec", lambda name: None)
    result = book(tmp_path / "new")
    assert result.exit_code == 1 and "pensionkit[book]" in result.stderr
    assert not (tmp_path / "new").exists()
