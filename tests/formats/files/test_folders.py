"""The one walker behind `check` and `reduce`."""

import os

import pytest

from sat2clique.formats.files.folders import walk
from sat2clique.formats.files.names import names_a_formula


@pytest.mark.parametrize(("follow", "linked"), [(False, ["b/up", "link"]), (True, ["link/far"])])
def test_natural_order_and_links_to_folders(follow, linked, tmp_path):
    for name in "in/a10", "in/a2", "in/b/deep", "out/far":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "in/link").symlink_to(tmp_path / "out")
    (tmp_path / "in/b/up").symlink_to(tmp_path / "in")
    found = walk(str(tmp_path / "in"), follow_links=follow)
    assert [os.path.relpath(p, tmp_path / "in") for p in found] == ["a2", "a10", "b/deep", *linked]


def test_a_folder_that_cannot_be_listed_is_reported(tmp_path):
    (error,) = walk(str(tmp_path / "gone"), follow_links=True)
    assert str(error) == f"{tmp_path / 'gone'}: cannot read: No such file or directory"


def test_which_names_are_those_of_formulas():
    taken = ["a.cnf", "b/A.DIMACS.XZ", ".cnf", ".hidden.cnf.gz"]
    left = ["cnf", "a.gz", "a.cnf.zip", "a.cnf.gz.gz", "b/._a.cnf", "a.cnf/notes"]
    assert list(filter(names_a_formula, taken + left)) == taken
