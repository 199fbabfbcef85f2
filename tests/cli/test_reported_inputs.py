"""Awkward public files, each with the exit code and the text that a command must give."""

import pytest
from support import run, table


@pytest.mark.parametrize("row", table("inputs/reported.tsv"), ids=lambda row: row["file"])
def test_exit_code_and_text(row, shared):
    done = run(*row["command"].split(), str(shared / "inputs" / row["file"]))
    assert done.returncode == int(row["exit"])
    assert row["shows"] in done.stdout + done.stderr
