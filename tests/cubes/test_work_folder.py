"""Cube-and-conquer in this process, with tiny slices."""

import itertools
import re
import shutil
from pathlib import Path
from unittest import mock

import pytest
from long_runs import tiny_slices as tiny
from support import run

from benchmarks.combinatorial import van_der_waerden
from benchmarks.crafted import at_most_one
from benchmarks.cubes import busy_share
from sat2clique import ArgumentError, Formula, InputError, OutputError, Status, solve, verify
from sat2clique.budget import Budget
from sat2clique.cubes import conquering
from sat2clique.cubes.folder import Folder, Proving
from sat2clique.cubes.schedule import Record
from sat2clique.engines.sat.session import Session
from sat2clique.errors import CertificateError

FORMULA = van_der_waerden(3, 5, 22)


@pytest.fixture
def work(tmp_path):
    with tiny.tiny_slices(30):
        yield tmp_path / "work"


def cubes_in(work):
    return re.findall(rb'"cube":(\[.*?\])', (work / "records").read_bytes())


def test_against_pysat():
    tally = tiny.campaign(150, seed=1)
    assert 30 < tally["satisfiable"] < 120
    assert tally["records"] > 300


def test_a_cube_whose_record_is_lost_is_solved_again(work, tmp_path):
    solve(FORMULA, work=work, proof=(proof := tmp_path / "p.drat"))
    cubes, lines = cubes_in(work), (work / "records").read_bytes().splitlines(keepends=True)
    assert len(cubes) > 5
    for index, line in enumerate(lines):
        damaged = [b"", line[:-9] + b"\n", line.replace(b'"open":[', b'"open":[[1],')][index % 3]
        (work / "records").write_bytes(b"".join([*lines[:index], damaged, *lines[index + 1 :]]))
        with (
            mock.patch.object(conquering, "run_slice", side_effect=KeyError),
            pytest.raises(KeyError),
        ):
            solve(FORMULA, work=work)
        assert solve(FORMULA, work=work, proof=proof).status is Status.UNSAT
        assert cubes[index] in cubes_in(work)[len(lines) - (not damaged) :]
        assert verify(FORMULA, proof)


def test_a_torn_record_costs_only_time(work, tmp_path):
    solve(FORMULA, work=work, proof=(proof := tmp_path / "p.lrat"))
    for lost in 1, 2, 30:
        (work / "records").write_bytes((work / "records").read_bytes()[:-lost])
        assert solve(FORMULA, work=work, proof=proof).certificate == "proof"
        assert verify(FORMULA, proof)


def test_steps_that_are_cut_or_changed_cost_no_record(work, tmp_path):
    solve(FORMULA, work=work, proof=(proof := tmp_path / "p.drat"))
    steps, cubes = (work / "steps").read_bytes(), cubes_in(work)
    for damaged, cause in (b"", "start anew"), (steps[:-1], "cut short"), (steps[::-1], "damaged"):
        (work / "steps").write_bytes(damaged)
        with pytest.raises(InputError, match=cause):
            solve(FORMULA, work=work, proof=proof)
        assert cubes_in(work) == cubes
    with pytest.raises(OutputError, match="one file"):
        solve(FORMULA, work=work, proof=work / "records")


def test_a_very_wide_clause_is_split_like_any_other():
    session = Session()
    session.add_clauses([range(1, 301), *at_most_one(range(1, 301))])
    session.add_clauses([v, v + 1] for v in range(301, 2800, 2))
    assert session.split([-1], Budget(60))[0]


def test_a_finished_folder_gives_its_answer_without_a_search(work):
    for formula in FORMULA, van_der_waerden(3, 5, 21):
        first = solve(formula, work=work / str(len(formula)), verify=True)
        with mock.patch.object(conquering, "run_slice", side_effect=KeyError):
            again = solve(formula, work=work / str(len(formula)), verify=True)
        assert (again.status, again.model) == (first.status, first.model)
        assert again.certificate == ("model" if first else "proof")


def test_a_folder_of_format_1_goes_on(work, tmp_path):
    shutil.copytree(Path(__file__).with_name("work-format-1"), work)
    kept = cubes_in(work)
    solution = solve(FORMULA, work=work, proof=tmp_path / "p.drat", verify=True)
    assert (solution.status, solution.certificate) == (Status.UNSAT, "proof")
    assert verify(FORMULA, tmp_path / "p.drat")
    assert [cubes_in(work).count(cube) for cube in kept] == [1] * 12


def test_what_a_folder_refuses(work, tmp_path):
    solve(FORMULA, work=work)
    before = {path: path.read_bytes() for path in work.iterdir()}
    for other in FORMULA[1:], Formula(FORMULA, 23):
        with pytest.raises(InputError, match="another formula"):
            solve(other, work=work)
    with pytest.raises(InputError, match="begun without --verify"):
        solve(FORMULA, work=work, verify=True)
    with pytest.raises(InputError, match="begun without --proof"):
        solve(FORMULA, work=work, proof=tmp_path / "p.drat")
    in_use = Folder(str(work), Formula(FORMULA), Proving(None, False))
    with pytest.raises(OutputError, match="another run is using"):
        solve(FORMULA, work=work)
    in_use.close()
    with pytest.raises(OutputError, match="holds other files"):
        solve(FORMULA, work=tmp_path)
    assert {path: path.read_bytes() for path in work.iterdir()} == before
    (tmp_path / "mine").mkdir()
    with pytest.raises(OutputError, match="holds other files"):
        solve(shutil.copy(work / "simplified.cnf", tmp_path / "mine"), work=tmp_path / "mine")
    solve(FORMULA, work=tmp_path / "dsr", proof=tmp_path / "p.dsr")
    with pytest.raises(InputError, match="with a DSR proof"):
        solve(FORMULA, work=tmp_path / "dsr", proof=tmp_path / "p.drat")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("work.json", b'"format": 1', b'"format": 2', "a later version"),
        ("work.json", b"}", b"", "damaged"),
        ("work.json", b'"verified": false', b'"verified": true', "damaged"),
        ("simplified.cnf", b"\n-", b"\n", "has been changed"),
    ],
)
def test_damage_is_named(work, name, old, new, cause):
    solve(FORMULA, work=work)
    (work / name).write_bytes((work / name).read_bytes().replace(old, new, 1))
    with pytest.raises(InputError, match=cause):
        solve(FORMULA, work=work)


def test_records_count_only_in_their_own_folder(work):
    solve(FORMULA, work=work / "plain")
    solve(FORMULA, work=work / "checked", verify=True)
    shutil.copy(work / "plain/records", work / "checked")
    solve(FORMULA, work=work / "checked", verify=True)
    assert len(cubes_in(work / "checked")) > len(cubes_in(work / "plain")) + 5


def test_a_worker_that_drops_a_cube_fails_its_check(work):
    search = conquering.Conqueror._search_below  # noqa: SLF001
    with (
        mock.patch.object(conquering.Conqueror, "_search_below", lambda *given: search(*given)[1:]),
        pytest.raises(CertificateError, match="rejected"),
    ):
        solve(van_der_waerden(4, 4, 35), work=work, verify=True)


def test_options_that_clash(tmp_path):
    for options in {"jobs": 2}, {"scheduler": "tcp://127.0.0.1:1"}, {"work": ""}, {"work": 3}:
        with pytest.raises(ArgumentError):
            solve(FORMULA, **options)
    for options in {"jobs": 0}, {"threads": 2}, {"assumptions": [1]}, {"engine": "two-phase"}:
        with pytest.raises(ArgumentError):
            solve(FORMULA, work=tmp_path / "work", **options)
    done = run("solve", "-", "--work", tmp_path / "work", "--all", input="1 0\n")
    assert (done.returncode, "cannot go with --all" in done.stderr) == (2, True)
    assert not (tmp_path / "work").exists()


def test_the_schedule_keeps_many_workers_busy():
    first = Record((), tuple(itertools.product(*[(v, -v) for v in range(1, 6)])), 0.01)
    times = {cube: 0.01 + index % 7 / 100 for index, cube in enumerate(first.open)}
    assert busy_share(first, times, workers=100, doublings=11) > 0.8
