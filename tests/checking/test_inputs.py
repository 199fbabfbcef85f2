import gzip
import io
import os
import random
import tarfile
import zipfile

import pytest

from sat2clique import InputError, LimitError, Sat2CliqueWarning, limits
from sat2clique.checking.batch import check
from sat2clique.checking.inputs import Inputs

TEXT = b"p cnf 1 1\n1 0\n"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def names(*paths):
    inputs = Inputs(paths)
    found = [item.name for item in inputs]
    assert len(inputs.names) == len(found)
    return found


def make_tar(path, members, mode="w:gz"):
    with tarfile.open(path, mode) as archive:
        for name, content in members:
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))


def make_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members:
            archive.writestr(name, content)


def test_folders(tmp_path):
    (tmp_path / "d/sub").mkdir(parents=True)
    for name in ["f10.cnf", "F2.CNF.gz", "f1.dimacs", "sub/a.cnf.xz", "README", "._f1.cnf"]:
        (tmp_path / "d" / name).touch()
    (tmp_path / "d/sub/up").symlink_to("..")
    os.mkfifo("d/pipe.cnf")
    expected = ["d/f1.dimacs", "d/F2.CNF.gz", "d/f10.cnf", "d/sub/a.cnf.xz"]
    assert names("d") == names("./d/", "d/f10.cnf", "d") == expected
    assert Inputs(["d"]).skipped == 3
    assert names("d/README") == ["d/README"]


def test_a_path_with_no_formula_is_an_error(tmp_path):
    (tmp_path / "d").mkdir()
    with pytest.raises(InputError, match="d: this folder holds no"):
        Inputs(["d"])
    make_zip("d/a.zip", [("README", b"")])
    with pytest.raises(InputError, match="only if it is named itself"):
        Inputs(["d"])
    with pytest.raises(InputError, match="this archive holds no"):
        Inputs(["d/a.zip"])
    (tmp_path / "d/a.cnf").touch()
    with pytest.warns(Sat2CliqueWarning, match="archive"):
        Inputs(["d"])


def test_archives_are_told_by_content_and_not_unpacked(tmp_path):
    members = [("s/f10.cnf", TEXT), ("s/f2.cnf.gz", gzip.compress(TEXT)), ("s/notes", b"")]
    make_zip("zipped", members)
    for packing in "", "gz", "bz2", "xz":
        make_tar(f"tar{packing}", members, f"w:{packing}")
    (tmp_path / "plain.gz").write_bytes(gzip.compress(TEXT))
    before = sorted(os.listdir())
    rows = list(check(before, jobs=1))
    assert [row.verdict for row in rows] == ["agree"] * 11
    assert [row.file for row in rows[-2:]] == ["zipped/s/f2.cnf.gz", "zipped/s/f10.cnf"]
    assert Inputs(before).skipped == 5
    assert sorted(os.listdir()) == before


def test_a_name_that_an_archive_holds_twice():
    make_tar("a.tgz", [("./f.cnf", TEXT), ("f.cnf", TEXT)])
    assert names("a.tgz") == ["a.tgz/f.cnf", "a.tgz/f.cnf (2)"]


@pytest.mark.parametrize(("mode", "keep"), [("w:gz", 3000), ("w:gz", -4), ("w", 2 * 2560)])
def test_a_cut_tar_gives_what_it_has_and_an_error(tmp_path, mode, keep):
    rng = random.Random(0)
    make_tar("a.tar", [(f"{n}.cnf", rng.randbytes(2000)) for n in range(4)], mode)
    (tmp_path / "a.tar").write_bytes((tmp_path / "a.tar").read_bytes()[:keep])
    first, *_, last = Inputs(["a.tar"])
    assert len(first.content) == 2000
    assert last.name == "a.tar"
    assert "damaged or cut short" in last.content.cause


def test_a_damaged_zip_member_costs_only_itself(tmp_path):
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("1.cnf", b"p cnf 7 0\n")
        archive.writestr("2.cnf", TEXT)
    (tmp_path / "a.zip").write_bytes((tmp_path / "a.zip").read_bytes().replace(b"f 7", b"f 8"))
    damaged, sound = Inputs(["a.zip"])
    assert "CRC" in damaged.content.cause
    assert sound.content == TEXT


@pytest.mark.parametrize("make", [make_zip, make_tar])
def test_an_archive_that_unpacks_too_far(monkeypatch, make):
    monkeypatch.setattr(limits, "UNPACKED_BYTES_ANY_RATIO", 1000)
    make("bomb", [("f.cnf", b" " * 4_000_000)])
    (item,) = Inputs(["bomb"])
    assert isinstance(item.content, LimitError)
