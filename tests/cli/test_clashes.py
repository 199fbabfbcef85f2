"""No output replaces an input or another output, however the file is named."""

import os
import subprocess

import pytest
from faults import write
from support import run

links = pytest.mark.parametrize("link", [os.symlink, os.link])


@links
def test_a_report_never_replaces_the_rows(tmp_path, link):
    write(tmp_path / "f.cnf")
    (rows := tmp_path / "rows.jsonl").write_text("mine")
    link(rows, tmp_path / "page.html")
    done = run("check", "f.cnf", "--out", rows, "--force", "--report", "page.html", cwd=tmp_path)
    assert (done.returncode, rows.read_text()) == (1, "mine")
    assert "page.html are one file" in done.stderr


def test_a_link_to_rows_that_are_yet_to_be_written(tmp_path):
    write(tmp_path / "f.cnf")
    (tmp_path / "page.html").symlink_to("rows.csv")
    done = run("check", "f.cnf", "--out", "rows.csv", "--report", "page.html", cwd=tmp_path)
    assert "are one file" in done.stderr
    assert not (tmp_path / "rows.csv").exists()


@links
@pytest.mark.parametrize(
    ("original", "cause"), [("in/b.cnf", "also an input"), ("out/b.result", "are one file")]
)
def test_the_files_of_a_whole_folder_are_compared(tmp_path, link, original, cause):
    for name in "in/a.cnf", "in/b.cnf", "out/b.result":
        before = write(tmp_path / name).read_text()
    link(tmp_path / original, tmp_path / "out/a.clq")
    assert cause in run("reduce", "in", "-o", "out", "--labels", cwd=tmp_path).stderr
    assert (tmp_path / original).read_text() == before


@pytest.mark.parametrize("arguments", ["solve f", "clique f", "lift f f", "check f", "reduce f"])
def test_standard_output_is_not_appended_to_an_input(tmp_path, arguments):
    before = (path := write(tmp_path / "f")).read_text()
    with path.open("a") as file:
        streams = {"capture_output": False, "stdout": file, "stderr": subprocess.PIPE}
        assert "also an input" in run(*arguments.split(), cwd=tmp_path, **streams).stderr
    assert path.read_text() == before
