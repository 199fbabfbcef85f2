import json
import signal
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from types import SimpleNamespace

import faults
import pytest
from hypothesis import HealthCheck, settings
from support import SHARED

from sat2clique._kernel import native

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job starts with Ctrl-C ignored, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def shared():
    """The folder of public benchmark data, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the public data is not beside the checkout")
    return SHARED


@pytest.fixture(params=list(native.Vectors), ids=lambda level: level.name)
def vectors(request):
    """Run the test once on each vector path that this processor has."""
    if request.param.value > native.supported_vectors().value:
        pytest.skip(f"this processor has no {request.param.name}")
    native.limit_vectors(request.param)
    yield request.param
    native.limit_vectors(native.supported_vectors())


LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def scheduler(monkeypatch, tmp_path):
    """One with no workers. It has a `process`, an `address`, `marks` and `add_worker`."""
    pytest.importorskip("distributed")
    marks = faults.enable(monkeypatch, tmp_path / "marks")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(marks))
    notice = marks / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments, prelude="pass"):
            program = f"{prelude}; from dask.__main__ import main; main()"
            command = [sys.executable, "-c", program, *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=marks))
            stack.callback(process.kill)
            return process

        process = start("scheduler", "--port", "0", "--scheduler-file", notice)
        faults.wait_for(lambda: notice.exists() and notice.read_text().endswith("}"))
        address = json.loads(notice.read_text())["address"]
        add_worker = partial(start, "worker", address, "--nthreads", "1", "--no-nanny")
        yield SimpleNamespace(process=process, address=address, marks=marks, add_worker=add_worker)
