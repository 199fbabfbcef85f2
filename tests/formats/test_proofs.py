"""The two forms of a proof, and the file that it goes to."""

import io
import os
import shutil
import subprocess

import pytest
from support import pigeonhole, run

from sat2clique import solve, verify, write_cnf
from sat2clique._kernel import native


@pytest.mark.parametrize(
    ("proof_format", "expected"),
    [
        ("text", b"d -63 -8193 0\n129 -8191 0\n-2147483647 0\n0\n"),
        ("binary", bytes.fromhex("647f83800100 618202ff7f00 61ffffffff0f00 6100")),
    ],
)
def test_the_bytes_of_each_format(proof_format, expected):
    file = io.BytesIO()
    tracer = native.Tracer(native.Numbering(), 0)
    tracer.connect("drat", proof_format == "binary", file.write)
    tracer.delete([-63, -8193])
    tracer.derive([129, -8191])
    tracer.derive([-(2**31 - 1)])
    tracer.conclude()
    assert file.getvalue() == expected


@pytest.mark.skipif(not shutil.which("drat-trim"), reason="needs drat-trim")
@pytest.mark.parametrize("proof_format", ["text", "binary"])
def test_drat_trim_reads_each_format(tmp_path, proof_format):
    write_cnf(pigeonhole(10), formula := tmp_path / "f.cnf")
    proof = tmp_path / "p.drat"
    assert run("solve", formula, "--proof", proof, "--proof-format", proof_format).returncode == 20
    assert (b"\0" in proof.read_bytes()) == (proof_format == "binary")
    assert (
        b"s VERIFIED" in subprocess.run(["drat-trim", formula, proof], capture_output=True).stdout
    )


@pytest.mark.parametrize(
    ("name", "system", "written"),
    [
        ("p.lrat", None, "LRAT"),
        ("P.LRAT.gz", None, "LRAT"),
        ("p.lrat", "drat", "DRAT"),
        ("p.out", "lrat", "LRAT"),
        ("lrat", None, "DRAT"),
    ],
)
@pytest.mark.parametrize("proof_format", ["text", "binary"])
def test_the_system_goes_by_the_option_or_the_suffix(tmp_path, name, system, written, proof_format):
    solve(pigeonhole(4), proof=tmp_path / name, proof_system=system, proof_format=proof_format)
    result = verify(pigeonhole(4), tmp_path / name)
    assert result
    assert f"the {written} proof ({proof_format}" in result.reason


@pytest.mark.skipif(not shutil.which("dsr-trim"), reason="needs dsr-trim")
@pytest.mark.parametrize("proof_format", ["text", "binary"])
def test_dsr_trim_reads_each_format(tmp_path, proof_format):
    write_cnf(pigeonhole(10), formula := tmp_path / "f.cnf")
    solve(formula, proof=(proof := tmp_path / "p.dsr"), proof_format=proof_format)
    done = subprocess.run(["dsr-trim", formula, proof], capture_output=True)
    assert b"s VERIFIED UNSAT" in done.stdout


@pytest.mark.parametrize("nameless", [True, False])
def test_a_file_is_replaced_and_keeps_its_mode(tmp_path, monkeypatch, nameless):
    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (path := tmp_path / "p.drat").write_text("old")
    path.chmod(0o640)
    solve([[1]], proof=path)
    assert path.read_text() == "old"
    solve([[1], [-1]], proof=path)
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("0\n", 0o640)
    assert os.listdir(tmp_path) == ["p.drat"]
