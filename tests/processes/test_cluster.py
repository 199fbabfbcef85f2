"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import faults
import psutil
import pytest
from faults import is_gone, stuck, wait_for, write
from support import COMMAND, SAMPLES, run

from sat2clique import Sat2CliqueError
from sat2clique.checking.batch import check

pytest.importorskip("distributed")


@pytest.fixture
def cluster(scheduler):
    """The scheduler's address, and the folder where faults leave their marks."""
    for _ in range(2):
        scheduler.add_worker()
    return scheduler.address, scheduler.marks


def test_a_cluster_that_loses_a_worker_gives_the_local_verdicts(cluster, tmp_path):
    address, marks = cluster
    waits = [write(tmp_path / "in" / f"{n}.cnf", faults.WAITS) for n in range(4)]
    write(tmp_path / "in" / "crash.cnf", faults.CRASHES)
    (tmp_path / "in" / "empty.cnf").touch()
    paths = [tmp_path / "in", *(SAMPLES / f"{name}.cnf" for name in ("tiny", "two-phase-misses"))]
    out = tmp_path / "rows.jsonl"
    options = ["--engine", "two-phase", "--scheduler", address, "--out", out]

    with ThreadPoolExecutor() as pool:
        running = pool.submit(run, "check", *paths, *options)
        try:
            first, second = wait_for(lambda: len(pids := stuck(marks)) == 2 and pids)
            victim = psutil.Process(first).parent()
            assert victim.ppid() == os.getpid()
            victim.kill()
            wait_for(lambda: is_gone(first))
        finally:
            (marks / "go").touch()
        done = running.result()

    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    wait_for(lambda: all(map(is_gone, [second, *stuck(marks)])))
    there = [json.loads(line) for line in out.read_text().splitlines()]
    here = list(check(paths, engine="two-phase", jobs=1))
    assert sorted((row["file"], row["sha256"], row["verdict"]) for row in there) == sorted(
        (row.file, row.sha256, row.verdict) for row in here
    )
    assert [row.verdict for row in here[len(waits) :]] == ["error", "error", "agree", "missed"]


@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_programs_and_proofs_on_a_cluster_and_a_worker_that_lacks_the_program(scheduler):
    scheduler.add_worker()
    options = {"scheduler": scheduler.address, "reference": "glucose4", "proofs": True}
    rows = check(SAMPLES / "pigeonhole-4.cnf", solver="no=sh -c 'exit 20'", **options)
    assert [(row.reference, row.verdict, row.certificate) for row in rows] == [
        ("glucose4", "agree", "proof"),
        ("no", "agree", "proof"),
    ]
    with pytest.raises(Sat2CliqueError, match=r"the worker tcp.*: cannot start 'absent-solver'"):
        next(check(SAMPLES, solver="a=absent-solver", **options))


@pytest.mark.filterwarnings("ignore:.*has no workers")
def test_a_worker_that_dies_with_finished_results_costs_nothing(scheduler, tmp_path):
    worker = scheduler.add_worker()
    paths = [write(tmp_path / f"{n}.cnf") for n in range(4)]
    rows = check(paths, scheduler=scheduler.address, jobs=4)
    first = next(rows)
    worker.kill()
    scheduler.add_worker()
    assert [row.verdict for row in (first, *rows)] == ["agree"] * 4


def test_a_killed_client_leaves_no_solver_running(cluster, tmp_path):
    address, marks = cluster
    file = write(tmp_path / "f.cnf", faults.REFERENCE_HANGS)
    arguments = ["check", file, "--scheduler", address, "--timeout", "inf"]
    with subprocess.Popen([*COMMAND, *arguments]) as client:
        try:
            (solver,) = wait_for(lambda: stuck(marks))
        finally:
            client.kill()
    wait_for(lambda: is_gone(solver))


def test_an_absent_scheduler_costs_no_rows(monkeypatch, tmp_path):
    monkeypatch.setattr("sat2clique.processes.cluster._CONNECT_SECONDS", 0.2)
    out = tmp_path / "rows.csv"
    out.write_text("earlier")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(Sat2CliqueError, match="cannot connect"):
            next(check(SAMPLES, scheduler=address, out=out, force=True))
    assert out.read_text() == "earlier"


@pytest.mark.parametrize(
    ("prelude", "cause"),
    [
        (
            "import sys; sys.modules.update({m: None for m in sys.modules if 'sat2clique' in m})",
            "cannot import sat2clique",
        ),
        ("import sat2clique._version as v; v.__version__ = '0.0.1'", "has sat2clique 0.0.1"),
    ],
    ids=["absent", "another version"],
)
def test_an_unfit_worker_is_refused(scheduler, tmp_path, prelude, cause):
    out = tmp_path / "rows.jsonl"
    arguments = ["check", SAMPLES / "tiny.cnf", "--scheduler", scheduler.address, "--out", out]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.PIPE, text=True) as client:
        try:
            assert "has no workers" in client.stderr.readline()
            scheduler.add_worker(prelude=prelude)
            assert cause in client.communicate(timeout=90)[1]
        finally:
            client.kill()
    assert (client.returncode, out.read_text()) == (1, "")
    out.write_text("earlier")
    assert cause in run(*arguments, "--force").stderr
    assert out.read_text() == "earlier"


def test_a_frozen_scheduler_ends_the_command_and_costs_no_rows(scheduler, tmp_path):
    scheduler.add_worker()
    paths = [write(tmp_path / "a.cnf"), write(tmp_path / "b.cnf", faults.WAITS)]
    out = tmp_path / "rows.jsonl"
    program = (
        "from sat2clique.processes import cluster; from sat2clique.cli import main; "
        "cluster._ANSWER_SECONDS, cluster._BRIEF_SECONDS = 4, 1; main()"
    )
    options = ["--scheduler", scheduler.address, "--out", out, "--jobs", "1"]
    command = [sys.executable, "-c", program, "check", *paths, *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as client:
        try:
            wait_for(lambda: stuck(scheduler.marks))
            scheduler.process.send_signal(signal.SIGSTOP)
            said = client.communicate(timeout=90)[1]
        finally:
            client.kill()
    assert client.returncode == 1
    assert said.endswith("the connection is lost: no answer for 4 s\n")
    assert json.loads(out.read_text())["verdict"] == "agree"
