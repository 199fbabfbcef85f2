"""When the machine fails, a command ends with at most one line and no half-written file."""

import gzip
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from support import COMMAND, ROOT, SAMPLES, endless_formula, random_formula, run

from sat2clique import OutputError, Status, solve, write_cnf

SAT, UNSAT = SAMPLES / "random-50.cnf", SAMPLES / "random-100-unsat.cnf"
MISSED = SAMPLES / "two-phase-misses.cnf"

# Each command that writes a file, with the file's name last.
WRITERS = [
    ["solve", UNSAT, "--proof", "out.drat"],
    ["reduce", SAT, "-o", "out.clq"],
    ["explain", MISSED, "-o", "out.html"],
    ["explain", MISSED, "-o", "out.svg"],
    ["refute", MISSED, "-o", "out.cnf"],
    ["check", SAT, "--report", "out.html"],
]
PRINTERS = [
    ["solve", SAT],
    ["reduce", SAT],
    ["explain", MISSED],
    ["check", SAT],
    ["refute", MISSED],
    ["--help"],
]
READERS = ["solve", "reduce", "clique", "explain", "refute"]


def by_command(cases):
    return pytest.mark.parametrize("arguments", cases, ids=lambda case: case[0])


def capped(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


def run_in_memory(megabytes, *arguments, **options):
    return run(*arguments, preexec_fn=capped(resource.RLIMIT_AS, megabytes * 2**20), **options)


def assert_one_line(done, cause):
    errors = [line for line in done.stderr.splitlines() if line.startswith("error: ")]
    assert (done.returncode, len(errors)) == (1, 1), done.stderr
    assert cause in errors[0]
    assert "Traceback" not in done.stderr


@by_command(WRITERS)
def test_a_full_disk_leaves_the_old_file(arguments, tmp_path):
    (old := tmp_path / arguments[-1]).write_text("old")
    done = run(*arguments, cwd=tmp_path, preexec_fn=capped(resource.RLIMIT_FSIZE, 100))
    assert_one_line(done, f"{old.name}: cannot write")
    assert (os.listdir(tmp_path), old.read_text()) == ([old.name], "old")


@by_command(WRITERS)
def test_an_unwritable_path(arguments, tmp_path):
    assert_one_line(run(*arguments[:-1], tmp_path / "missing" / arguments[-1]), "cannot write")


@by_command(WRITERS)
def test_an_output_that_is_also_the_input(arguments, tmp_path):
    command, source, option, name = arguments
    shutil.copy(source, path := tmp_path / name)
    (link := tmp_path / "link.cnf").symlink_to(path)
    assert_one_line(run(command, link, option, path), "also an input")
    assert path.read_bytes() == source.read_bytes()


@by_command(PRINTERS)
def test_a_closed_pipe_is_silent(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = run(*arguments, capture_output=False, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@by_command(PRINTERS)
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_standard_output(arguments):
    with open("/dev/full", "w") as full:
        done = run(*arguments, capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert_one_line(done, "No space left")


@pytest.mark.parametrize("command", READERS)
def test_a_tiny_archive_of_gigabytes(command, tmp_path):
    (path := tmp_path / "bomb.gz").write_bytes(gzip.compress(b"c" * 2**24) * 256)
    assert_one_line(run_in_memory(400, command, path), "past the limit")


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("solve", "p cnf 3000000000 1\n1 0\n"),
        ("solve", "p cnf 1 1999999999\n1 0\n"),
        ("clique", "p edge 400000000 1\ne 1 2\n"),
        ("clique", "p edge 2 999999999\ne 1 2\n"),
    ],
)
def test_a_header_that_promises_billions(command, text):
    done = run_in_memory(300, command, "-", input=text)
    assert_one_line(done, "<stdin>")
    assert "memory" not in done.stderr


def test_a_huge_variable_needs_no_memory(tmp_path):
    write_cnf([[100_000_000, 1], [-1]], path := tmp_path / "f.cnf")
    cap = capped(resource.RLIMIT_AS, 300 * 2**20)
    command = [*COMMAND, "solve", "-q", "--engine", "exact", "--threads", "1", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=cap) as child:
        assert child.stdout.read(24) == b"s SATISFIABLE\nv -1 -2 -3"
        child.stdout.close()


def test_exhausted_memory(tmp_path):
    (path := tmp_path / "f.cnf").write_bytes(b"p cnf 3 12000000\n" + b"1 2 3 0\n" * 12_000_000)
    done = run_in_memory(200, "solve", path, "--proof", tmp_path / "p.drat")
    assert_one_line(done, "out of memory")
    assert os.listdir(tmp_path) == ["f.cnf"]


def test_threads_that_cannot_start_are_done_without(tmp_path):
    write_cnf(random_formula(random.Random(0), 150, 700), path := tmp_path / "f.cnf")
    # The stacks of 500 threads fit under none of these caps. Those that do start may leave the
    # search too little memory, but not under every cap.
    runs = [run_in_memory(cap, "solve", path, "--threads", 500) for cap in (100, 200, 250, 300)]
    assert all(done.returncode == 20 or done.stderr == "error: out of memory\n" for done in runs)
    assert any(done.returncode == 20 for done in runs)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and O_TMPFILE")
@pytest.mark.parametrize(
    ("sent", "code"), [(signal.SIGTERM, 128 + signal.SIGTERM), (signal.SIGKILL, -signal.SIGKILL)]
)
def test_a_kill_leaves_no_partial_file(tmp_path, sent, code):
    write_cnf(endless_formula(), path := tmp_path / "f.cnf")
    (folder := tmp_path / "proofs").mkdir()
    with subprocess.Popen([*COMMAND, "solve", path, "--proof", folder / "p.drat"]) as child:
        files = Path(f"/proc/{child.pid}/fd")
        while child.poll() is None:
            with suppress(OSError):
                if any(file.readlink().parent == folder for file in files.iterdir()):
                    child.send_signal(sent)
                    break
            time.sleep(0.02)
    assert (child.returncode, os.listdir(folder)) == (code, [])


def test_sources_without_a_kernel_say_how_to_build_it():
    hide = "import sys; sys.modules['sat2clique._kernel._native'] = None"
    command = [sys.executable, "-c", f"{hide}; from sat2clique import solve"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "pip install ." in done.stderr.splitlines()[-1]


def test_an_input_is_known_by_its_file_and_not_its_name(tmp_path):
    shutil.copy(UNSAT, path := tmp_path / "f.cnf")
    with path.open() as file:
        assert_one_line(run("solve", "-", "--proof", path, stdin=file), "also an input")
        with pytest.raises(OutputError, match="also an input"):
            solve(file, proof=path)
    with path.open("a") as file, pytest.raises(OutputError, match="also an input"):
        solve(path, proof=file)
    assert path.read_bytes() == UNSAT.read_bytes()


def test_a_redirected_standard_output_is_not_replaced(tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as file:
        run("solve", "-q", UNSAT, "--proof", "/dev/stdout", capture_output=False, stdout=file)
    lines = log.read_text().splitlines()
    assert (lines[0], *lines[-2:]) == ("earlier", "0", "s UNSATISFIABLE")


def test_an_output_that_is_also_standard_output(tmp_path):
    with (path := tmp_path / "g.clq.gz").open("wb") as file:
        options = {"capture_output": False, "stdout": file, "stderr": subprocess.PIPE}
        assert_one_line(run("reduce", SAT, "-o", path, "--labels", **options), "regular file")
        run("reduce", SAT, "-o", path, **options)
    assert gzip.decompress(path.read_bytes()).decode() == run("reduce", SAT).stdout


def test_a_silent_source_does_not_hold_up_the_timeout(tmp_path):
    def endless():
        while not time.sleep(0.01):
            yield [1]

    os.mkfifo(fifo := tmp_path / "fifo")
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe, open(writing, "wb"):
        for source in fifo, pipe, endless():
            assert solve(source, timeout=0.05).status is Status.UNKNOWN
