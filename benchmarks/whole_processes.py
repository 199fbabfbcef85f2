"""Solvers as whole processes: their CPU time and peak memory, under a limit on CPU time."""

import json
import lzma
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import OPTIONS, expect
from sat2clique.processes.usage import peak_mb

SOLVE = sys.executable, "-m", "sat2clique", "solve", "--quiet", "--threads", "1"
KISSAT = "kissat", "-q", "-n", "--relaxed"
ANSWERS = {10: "SAT", 20: "UNSAT"}


class Run(NamedTuple):
    code: int
    seconds: float
    megabytes: float

    def decides(self, limit: float) -> bool:
        return self.code in ANSWERS and self.seconds <= limit

    def charged(self, limit: float) -> float:
        """Its time, or twice the limit if it gave no answer within that."""
        return self.seconds if self.decides(limit) else 2 * limit


def run(*command: object, limit: int = 3600) -> Run:
    """The peak is read while the process lives, since `wait4` would count this process's in it."""
    quiet = subprocess.DEVNULL
    limited = "sh", "-c", f'ulimit -t {limit}; exec "$@"', "sh", *map(str, command)
    process = subprocess.Popen(limited, stdout=quiet, stderr=quiet)
    peak, start = 0.0, time.monotonic()
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        peak = peak_mb(process.pid) or peak
        time.sleep(min(0.05, 0.002 + (time.monotonic() - start) / 50))
    process.returncode = os.waitstatus_to_exitcode(ended[1])
    return Run(process.returncode, ended[2].ru_utime + ended[2].ru_stime, peak)


@contextmanager
def unpacked(file: Path) -> Iterator[Path]:
    """A formula as plain text."""
    with tempfile.NamedTemporaryFile(suffix=".cnf") as plain:
        if file.suffix == ".xz":
            with lzma.open(file) as packed:
                shutil.copyfileobj(packed, plain)
            plain.flush()
        yield Path(plain.name) if file.suffix == ".xz" else file


def runs(side: str, command: Sequence[object], files: Sequence[Path], limit: int) -> list[Run]:
    """A run on each file, which is the command's last argument. A kept one is not made again."""
    kept = OPTIONS.rows and OPTIONS.rows / f"{side}-{limit}.runs"
    lines = kept.read_text().splitlines() if kept and kept.exists() else []
    known = {name: Run(*fields) for name, *fields in map(json.loads, lines)}

    def on(file: Path) -> Run:
        if (name := f"{file.parent.name}/{file.name}") in known:
            return known[name]
        with unpacked(file) as plain:
            result = run(*command, plain, limit=limit)
        if kept:
            with kept.open("a") as rows:
                print(json.dumps([name, *result]), file=rows)
        return result

    with ThreadPoolExecutor(OPTIONS.jobs) as pool:
        return list(pool.map(on, files))


def expect_agreement(files: Sequence[Path], known: dict[Path, str], *sides: list[Run]) -> None:
    for file, *results in zip(files, *sides, strict=True):
        answers = {known.get(file), *(ANSWERS.get(result.code) for result in results)}
        expect(not answers >= {"SAT", "UNSAT"}, str(file))
