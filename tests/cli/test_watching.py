"""What a run prints while it lasts, and when it is stopped."""

import json
import re
import signal
import subprocess
from types import SimpleNamespace

import pytest
from support import COMMAND, SAMPLES, endless_formula, run

from sat2clique import write_cnf
from sat2clique.cli.output import progress

UNSAT = SAMPLES / "random-100-unsat.cnf"
TABLE = re.compile(r"^c technique +seconds .*^c cdcl +\d.*^c total +\d", re.M | re.S)


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    write_cnf(endless_formula(), path := tmp_path_factory.mktemp("hard") / "endless.cnf")
    return path


def stopped_after_progress(sent, *arguments, stream="stdout"):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *arguments, "--timeout", "60"], text=True, **pipes) as child:
        line = next(x for x in getattr(child, stream) if re.match(r"c \d+ s,(?!.* 0 confl)", x))
        child.send_signal(sent)
        return line, child.stdout.read(), child.stderr.read(), child.wait()


def test_a_killed_run_has_shown_progress_and_ends_with_the_table(endless):
    line, rest, errors, code = stopped_after_progress(signal.SIGTERM, "solve", endless)
    assert re.search(r"[\d,]+ conflicts, \d+ variables and [\d,]+ clauses left$", line)
    assert TABLE.search(rest)
    assert re.search(r"c interrupted after .*\ns UNKNOWN\n\Z", rest)
    assert (code, errors) == (143, "interrupted\n")


def test_json_stays_one_value(endless):
    arguments = "solve", "--json", endless
    _, output, errors, code = stopped_after_progress(signal.SIGINT, *arguments, stream="stderr")
    fields = json.loads(output)
    assert (fields["status"], fields["clauses"], code) == ("UNKNOWN", 4000, 130)
    assert (fields["engine"], fields["vertices"]) == ("exact", 12000)
    assert fields["statistics"]["conflicts"] > 0
    assert TABLE.search(errors)


def test_a_listing_that_is_stopped_before_its_first_model(endless):
    done = run("solve", "--all", "-q", "--timeout", 0.1, endless)
    assert (done.returncode, done.stdout) == (3, "s UNKNOWN\n")


def test_maxsat_shows_progress_and_keeps_its_model_at_a_cpu_limit(endless):
    _, rest, _, code = stopped_after_progress(signal.SIGXCPU, "maxsat", endless)
    assert (code, "s SATISFIABLE" in rest) == (10, True)


def test_a_closed_pipe_ends_the_search(endless):
    with subprocess.Popen([*COMMAND, "solve", endless], stdout=subprocess.PIPE) as child:
        child.stdout.close()
        try:
            assert child.wait(60) == 141
        finally:
            child.kill()


@pytest.mark.parametrize(
    ("arguments", "steps", "table"),
    [
        (["solve", "-v"], True, True),
        (["solve", "-v", "-q"], False, False),
        (["-v"], True, True),
        (["-s"], False, True),
    ],
)
def test_steps_and_the_table_on_request(arguments, steps, table):
    output = run(*arguments, UNSAT).stdout
    assert bool(re.search(r"^c \w+: [\d.]+ s, conflicts \d", output, re.M)) == steps
    assert bool(TABLE.search(output)) == table


@pytest.mark.parametrize(
    "more", [[UNSAT], [SAMPLES / "pigeonhole-4.cnf", "--assume", 1], ["--timeout", 0.5, None]]
)
def test_the_steps_add_up_to_the_statistics(more, endless):
    done = run("solve", "-v", "--json", *(argument or endless for argument in more))
    steps = [int(n.replace(",", "")) for n in re.findall(r"s, conflicts ([\d,]*\d)", done.stderr)]
    assert sum(steps) == json.loads(done.stdout)["statistics"]["conflicts"] > 0


def test_the_table_has_the_time_of_checking():
    assert re.search(r"^c checking the proof +\d", run("-s", "--verify", UNSAT).stdout, re.M)


def test_steps_are_not_mixed_into_a_proof():
    done = run("-v", UNSAT, "-")
    assert re.match(r"([-\dd ]*0\n)+c formula", done.stdout)
    assert TABLE.search(done.stderr)


def test_the_intervals_double_up_to_a_minute(monkeypatch):
    times = [0.0]

    def wait(seconds):
        times.append(times[-1] + seconds)
        return times[-1] > 200

    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: times[-1]))
    progress._repeat(lambda: None, None, SimpleNamespace(wait=wait))  # noqa: SLF001
    assert times == [0, 1, 2, 4, 8, 16, 32, 64, 124, 184, 244]


def test_the_statistics_leave_out_the_search_for_a_core(tmp_path):
    def conflicts(*more):
        done = run("solve", "--json", "--threads", 1, SAMPLES / "pigeonhole-4.cnf", *more)
        return json.loads(done.stdout)["statistics"]["conflicts"]

    assert conflicts("--core", tmp_path / "core.cnf") == conflicts()
