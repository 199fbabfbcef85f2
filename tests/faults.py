"""Engines and references that misbehave on purpose, in every process that a test starts.

A formula asks for a fault by the number of variables that it declares.
"""

import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

LIES, BAD_CLIQUE, HANGS, CRASHES, RAISES, HOARDS, TOO_LARGE, WAITS, SWELLS = range(101, 110)
FORGES_PROOF = 110
REFERENCE_HANGS, REFERENCE_CRASHES, REFERENCE_LIES = range(201, 204)


def enable(monkeypatch, folder):
    """Plant the faults in new Python processes. They leave their marks in ``folder``."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(f"import faults\nfaults.plant({str(folder)!r})\n")
    monkeypatch.setenv("PYTHONPATH", f"{folder}{os.pathsep}{Path(__file__).parent}")
    return folder


def leave_linux(monkeypatch, folder):
    """After ``enable``: take the paths of other systems, where a limit on data is rejected."""
    with (folder / "sitecustomize.py").open("a") as file:
        file.write("import resource, sat2clique.processes.workers as workers\n")
        file.write("workers.ON_LINUX, resource.setrlimit = False, None\n")
    monkeypatch.setattr("sat2clique.processes.workers.ON_LINUX", False)


def write(path, fault=2):
    """A satisfiable formula."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"p cnf {fault} 3\n1 2 0\n-1 2 0\n1 -2 0\n")
    return path


def engine_result(clique):
    """What the exact engine gives for a formula's graph, for tests that make it lie."""
    return clique, [], "cdcl", SimpleNamespace(demands=[], places=[], equations=[])


def plant(folder):
    from sat2clique import limits, pipeline, reference
    from sat2clique._kernel import native
    from sat2clique.engines.sat.session import Session

    decide, true_variables = pipeline.decide, reference.true_variables

    def mark():
        Path(folder, f"{os.getpid()}.pid").touch()

    def faulty_decide(formula, *arguments, **options):
        fault = formula.variables
        if fault in (LIES, BAD_CLIQUE):
            clique = None if fault == LIES else native.IntArray([0, 2, 4])
            with _replaced(Session, "decide", lambda *_: engine_result(clique)):
                return decide(formula, *arguments, **options)
        if fault == FORGES_PROOF:
            solution = decide(formula, *arguments, **options)
            arguments[2].target.write_text("0\n")
            return solution
        if fault == TOO_LARGE:
            with _replaced(limits, "TWO_PHASE_NEIGHBORS", 1):
                return decide(formula, *arguments, **options)
        if fault in (HANGS, WAITS):
            mark()
            while fault == HANGS or not Path(folder, "go").exists():
                time.sleep(0.02)
        if fault == CRASHES:
            os.kill(os.getpid(), signal.SIGKILL)
        if fault == RAISES:
            raise KeyError("a bug")
        if fault == SWELLS:
            held = b"x" * (150 << 20)
            while held:
                time.sleep(1)
        if fault == HOARDS:
            bytearray(1 << 30)
        return decide(formula, *arguments, **options)

    def faulty_reference(formula, name):
        if formula.variables == REFERENCE_HANGS:
            mark()
            sum(range(10**12))  # holds the interpreter's lock, as PySAT does
        if formula.variables == REFERENCE_CRASHES:
            os.kill(os.getpid(), signal.SIGKILL)
        return None if formula.variables == REFERENCE_LIES else true_variables(formula, name)

    pipeline.decide, reference.true_variables = faulty_decide, faulty_reference


@contextmanager
def _replaced(module, name, value):
    original = getattr(module, name)
    setattr(module, name, value)
    try:
        yield
    finally:
        setattr(module, name, original)


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def stuck(folder):
    """The processes that have reached a fault that hangs or waits."""
    return [int(path.stem) for path in folder.glob("*.pid")]


def is_gone(pid):
    import psutil

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
