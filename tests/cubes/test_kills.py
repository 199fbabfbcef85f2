"""Real workers, here and on a Dask cluster on loopback, which are killed in mid-run."""

import resource
import subprocess
from contextlib import contextmanager
from functools import partial

import psutil
import pytest
from faults import is_gone, wait_for
from support import COMMAND, SAMPLES, endless_formula, run

from benchmarks.combinatorial import van_der_waerden
from sat2clique import verify, write_cnf


class Job:
    """A formula that takes a few seconds, and the command that solves it."""

    def __init__(self, folder):
        self.formula, self.records = folder / "f.cnf", folder / "work/records"
        write_cnf(van_der_waerden(3, 11, 122), self.formula)
        self.arguments = ["solve", self.formula, "--work", folder / "work"]
        self.seen = set()

    def count(self):
        return self.records.read_bytes().count(b"\n") if self.records.exists() else 0

    @contextmanager
    def under_way(self, *options):
        """Gives the coordinator, once it has settled some more cubes."""
        before, command = self.count(), [*COMMAND, *map(str, [*self.arguments, *options])]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, **pipes) as process:
            try:
                wait_for(lambda: self.count() > before + 3 or process.poll() is not None)
                assert process.poll() is None
                self.seen |= set(workers())
                yield process
            finally:
                process.kill()

    def no_process_is_left(self):
        return self.seen and wait_for(lambda: all(is_gone(each.pid) for each in self.seen))


def workers():
    found = []
    for child in psutil.Process().children(recursive=True):
        try:
            found += [child] * any("workers import serve" in word for word in child.cmdline())
        except psutil.Error:
            continue
    return found


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


def test_a_run_survives_a_kill_a_torn_record_a_full_disk_and_a_lost_worker(job, tmp_path):
    proof = "--proof", tmp_path / "proof.drat", "--proof-format", "binary"
    with job.under_way("--jobs", 2, *proof):
        pass
    assert job.no_process_is_left()
    job.records.write_bytes(job.records.read_bytes()[:-5])

    room = (job.records.with_name("steps").stat().st_size + 20_000,) * 2
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, room)
    done = run(*job.arguments, "--jobs", 2, preexec_fn=limit)
    assert (done.returncode, "cannot write" in done.stderr) == (1, True)
    assert "Traceback" not in done.stderr

    with job.under_way("--jobs", 3, *proof) as coordinator:
        workers()[0].kill()
        assert "s UNSATISFIABLE" in coordinator.communicate(timeout=200)[0]
    assert job.no_process_is_left()
    assert verify(job.formula, tmp_path / "proof.drat")


def test_a_run_survives_its_cluster(job, scheduler):
    first, _ = scheduler.add_worker(), scheduler.add_worker()
    on_cluster = "--scheduler", scheduler.address, "--verify"
    with job.under_way(*on_cluster):
        pass
    assert job.no_process_is_left()

    with job.under_way(*on_cluster) as coordinator:
        first.kill()
        count = job.count()
        wait_for(lambda: job.count() > count + 8)
        job.seen |= set(workers())
        scheduler.process.kill()
        said = coordinator.communicate(timeout=90)[1]
    assert (coordinator.returncode, "Traceback" in said) == (1, False)
    assert scheduler.address in said

    done = run(*job.arguments, "--verify", timeout=200)
    assert "c our checker has accepted the proof\ns UNSATISFIABLE" in done.stdout
    assert job.no_process_is_left()


def test_a_timeout_shows_the_progress_and_gives_no_answer(tmp_path):
    write_cnf(endless_formula(), tmp_path / "f.cnf")
    done = run("solve", tmp_path / "f.cnf", "--work", tmp_path / "work", "--timeout", 2.5)
    assert (done.returncode, done.stdout.endswith("s UNKNOWN\n")) == (0, True)
    assert "conquering, [" in done.stdout


@pytest.mark.parametrize(("name", "code"), [("random-50", 10), ("random-100-unsat", 20)])
def test_the_plain_search_answers_an_easy_formula_and_the_folder_keeps_that(tmp_path, name, code):
    formula, proof = SAMPLES / f"{name}.cnf", tmp_path / "proof.lrat"
    for _ in range(2):
        done = run("solve", formula, "--work", tmp_path / "work", "--jobs", 1, "--proof", proof)
        assert done.returncode == code
        assert code == 10 or verify(formula, proof)
        proof.unlink(missing_ok=True)
    assert b'"plain":true' in (tmp_path / "work/records").read_bytes()
