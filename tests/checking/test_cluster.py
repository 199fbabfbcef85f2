"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import faults
import psutil
import pytest
from faults import is_gone, stuck, wait_for, write
from support import COMMAND, SAMPLES, run

from sat2clique import Sat2CliqueError
from sat2clique.checking.batch import check

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(monkeypatch, tmp_path):
    """The scheduler's address, and the folder where faults leave their marks."""
    marks = faults.enable(monkeypatch, tmp_path / "marks")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(marks))
    notice = marks / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=marks))
            stack.callback(process.kill)

        start("scheduler", "--port", "0", "--scheduler-file", notice)
        wait_for(lambda: notice.exists() and notice.read_text().endswith("}"))
        address = json.loads(notice.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        yield address, marks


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
    monkeypatch.setattr("sat2clique.checking.cluster._CONNECT_SECONDS", 0.2)
    out = tmp_path / "rows.csv"
    out.write_text("earlier")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(Sat2CliqueError, match="cannot connect"):
            next(check(SAMPLES, scheduler=address, out=out, force=True))
    assert out.read_text() == "earlier"
