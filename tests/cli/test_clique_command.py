import json
import random
import signal
import subprocess

import pytest
from click.testing import CliRunner
from support import COMMAND, random_graph, run, table

from sat2clique import read_graph, write_graph
from sat2clique.cli import commands
from sat2clique.cliques.largest import maximum_clique
from sat2clique.cliques.listing import count_maximal_cliques

KITE = "p edge 5 4\ne 1 2\ne 2 3\ne 2 4\ne 3 4\n"


def clique(*arguments, input=KITE):
    return CliRunner().invoke(commands, ["clique", *map(str, arguments)], input=input)


def answer(result):
    return [line for line in result.stdout.splitlines() if not line.startswith("c ")]


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    path = tmp_path_factory.mktemp("graphs") / "hard.clq"
    write_graph(random_graph(random.Random(1), 500, 0.9), path)
    return path


@pytest.mark.parametrize(
    ("options", "code", "lines"),
    [
        ("", 0, ["v 2 3 4"]),
        ("--engine two-phase", 0, ["v 2 3 4"]),
        ("--size 3", 10, ["s SATISFIABLE", "v 2 3 4"]),
        ("--size 3 --engine auto", 10, ["s SATISFIABLE", "v 2 3 4"]),
        ("--size 3 --engine two-phase", 10, ["s SATISFIABLE", "v 2 3 4"]),
        ("--size 0", 10, ["s SATISFIABLE", "v"]),
        ("--size 4", 20, ["s UNSATISFIABLE"]),
        ("--size 4 --engine two-phase", 0, ["s UNKNOWN", "v 2 3 4"]),
        ("--count", 0, ["3"]),
        ("--size 4 --timeout 0", 0, ["s UNKNOWN"]),
        ("--count --timeout 0", 3, []),
        ("--all --count", 2, []),
        ("--all --size 2", 2, []),
        ("--size -1", 2, []),
        ("--all --largest", 0, ["2 3 4"]),
        ("--all --max-size 1", 0, ["5"]),
        ("--all --min-size 2 --max-size 2", 0, ["1 2"]),
        ("--count --min-size 2", 0, ["2"]),
        ("--count --largest --complement", 0, ["2"]),
        ("--count --min-size 99999999999999999999", 0, ["0"]),
        ("--largest", 2, []),
        ("--min-size 2", 2, []),
        ("--all --min-size 3 --max-size 2", 2, []),
        ("--all --largest --min-size 2", 2, []),
        ("--all --largest --engine two-phase", 2, []),
        ("--weighted --all", 2, []),
        ("--weighted --size 2", 2, []),
        ("--weighted --engine two-phase", 2, []),
    ],
)
def test_answers_and_exit_codes(options, code, lines):
    result = clique("-", *options.split())
    assert (result.exit_code, answer(result)) == (code, lines)


def test_weighted():
    heavy = KITE + "n 1 7\nn 2 1\nn 3 2\nn 4 3\nn 5 0\n"
    result = clique("-", "--weighted", input=heavy)
    assert "c the heaviest clique has weight 8 and size 2, proved by" in result.stdout
    assert (result.exit_code, answer(result)) == (0, ["v 1 2"])
    assert answer(clique("-", input=heavy)) == ["v 2 3 4"]
    fields = json.loads(clique("-", "--weighted", "--complement", "--json", input=heavy).stdout)
    assert (fields["clique"], fields["weight"], fields["proved"]) == ([1, 4], 10, True)
    fields = json.loads(clique("-", "--weighted", "--timeout", 0, "--json", input=heavy).stdout)
    assert (fields["clique"], fields["weight"], fields["proved"]) == ([], 0, False)


@pytest.mark.parametrize(
    ("lines", "message"),
    [("", "this graph has none"), ("n 1 -2\n", "line 6: the weight of vertex 1 is negative")],
)
def test_weighted_without_weights_to_use(lines, message):
    done = run("clique", "-", "--weighted", input=KITE + lines)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr


def test_all_lists_one_clique_a_line():
    assert sorted(answer(clique("-", "--all"))) == ["1 2", "2 3 4", "5"]
    assert sorted(answer(clique("-", "--all", "--complement"))) == ["1 3 5", "1 4 5", "2 5"]
    assert sorted(map(json.loads, answer(clique("-", "--all", "--json")))) == [
        [1, 2],
        [2, 3, 4],
        [5],
    ]


def test_two_phase_claims_no_proof():
    assert "misses cliques" in clique("-", "--engine", "two-phase").stdout
    for question in "--all", "--count":
        assert "may be incomplete" in clique("-", question, "--engine", "two-phase").stderr
    assert not json.loads(clique("-", "--count", "--json", "--engine", "two-phase").stdout)[
        "proved"
    ]


def test_json():
    fields = json.loads(clique("-", "--json").stdout)
    assert fields.pop("seconds") >= 0
    expected = {"size": 3, "clique": [2, 3, 4], "proved": True, "engine": "exact"}
    assert fields == {**expected, "interrupted": False}
    assert json.loads(clique("-", "--json", "--size", 4).stdout)["status"] == "UNSAT"
    assert json.loads(clique("-", "--json", "--count").stdout)["count"] == 3


def test_awkward_names_stay_apart():
    text = 'source,target\nZoë,Ann Lee\nAnn Lee,"Bo, ""B"""\n"Bo, ""B""",Zoë\n'
    words = 'Zoë "Ann Lee" "Bo, \\"B\\""'
    assert answer(clique("-", input=text)) == [f"v {words}"]
    assert answer(clique("-", "--all", input=text)) == [words]
    names = json.loads(clique("-", "--json", input=text).stdout)["clique"]
    assert names == ["Zoë", "Ann Lee", 'Bo, "B"']


def test_a_bad_file_gets_one_line():
    result = clique("-", input="p edge 2 1\ne 1 3\n")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "line 2" in result.stderr


def test_timeouts(hard):
    result = clique(hard, "--timeout", 0.5)
    assert result.exit_code == 0
    assert "stopped by the time limit" in result.stdout
    assert clique(hard, "--count", "--timeout", 0.2).exit_code == 3
    assert clique(hard, "--all", "--timeout", 0.2).exit_code == 3


def test_a_listing_ends_with_its_reader(hard):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "clique", hard, "--all"], **pipes) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (128 + signal.SIGPIPE, b"")


def test_ctrl_c_prints_the_best_so_far(hard):
    # The signal is sent from within, once the search has a clique to show.
    script = """if True:
        import os, signal, threading, time
        from sat2clique.cli import main
        from sat2clique.engines.clique import exact

        def search(graph, size, budget, real=exact.search):
            def press():
                while budget.control.best_size < 10:
                    time.sleep(0.01)
                os.kill(os.getpid(), signal.SIGINT)

            threading.Thread(target=press, daemon=True).start()
            real(graph, size, budget)

        exact.search = search
        main()
    """
    command = [COMMAND[0], "-c", script, "clique", hard, "--timeout", "60"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (130, "interrupted\n")
    assert "c interrupted" in result.stdout
    assert len(answer(result)[0].split()) > 10


def test_help_has_an_example():
    assert "sat2clique clique graph.clq" in run("clique", "--help").stdout


@pytest.mark.parametrize("row", table("inputs/graphs.tsv"), ids=lambda row: row["file"])
def test_awkward_files(shared, row):
    path = shared / "inputs" / row["file"]
    if row["clique_number"] == "ERROR":
        assert clique(path).exit_code == 1
    else:
        assert json.loads(clique(path, "--json").stdout)["size"] == int(row["clique_number"])
        assert clique(path, "--count").stdout == row["maximal_cliques"] + "\n"


@pytest.mark.filterwarnings("ignore::sat2clique.errors.Sat2CliqueWarning")
@pytest.mark.parametrize("row", table("data/graphs.tsv"), ids=lambda row: row["file"])
def test_no_published_result_is_contradicted(shared, row):
    graph = read_graph(shared / "data" / row["file"])
    graph = graph if row["of"] == "graph" else graph.complement()
    result, size = maximum_clique(graph, timeout=0.2, threads=2), int(row["clique_number"])
    assert len(result.vertices) <= size or row["bound"] == "at least"
    assert len(result.vertices) >= size or not result.proved
    if row["maximal_cliques"]:
        assert count_maximal_cliques(graph) == int(row["maximal_cliques"])
