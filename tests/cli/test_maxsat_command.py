"""`maxsat`, and `reduce` and `lift` on weighted formulas."""

import json
import pickle
import random
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest
from click.testing import CliRunner
from long_runs.maxsat_differential import clause, cost_of_model
from support import COMMAND, SAMPLES, endless_formula

from sat2clique import Status, WeightedFormula, read_graph, read_wcnf, write_wcnf
from sat2clique.cli import commands
from sat2clique.cli._second_opinion import Opinion
from sat2clique.reference import reference_cost

TIMETABLE = SAMPLES / "timetable.wcnf"
SMALL = "h -1 -2 0\n5 1 0\n2 2 3 0\n1 -3 0\n"


def call(*arguments, input=None):
    return CliRunner().invoke(commands, list(map(str, arguments)), input, catch_exceptions=False)


def parsed(output):
    """The costs, the status and the model."""
    tagged = {tag: [x[2:] for x in output.splitlines() if x[0] == tag] for tag in "osv"}
    (status,) = tagged["s"]
    model = [v if digit == "1" else -v for v, digit in enumerate("".join(tagged["v"]), 1)]
    return list(map(int, tagged["o"])), status, model


def test_an_optimum():
    done, formula = call("maxsat", TIMETABLE, "--check"), read_wcnf(TIMETABLE)
    costs, status, model = parsed(done.stdout)
    assert (status, done.exit_code, len(model)) == ("OPTIMUM FOUND", 30, 15)
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == cost_of_model(formula, model) == reference_cost(formula)
    assert "which agrees" in done.stdout


@pytest.mark.parametrize(
    ("text", "options", "output", "code"),
    [
        ("h 1 0\nh -1 0\n3 2 0\n", [], "s UNSATISFIABLE\n", 20),
        ("p wcnf 0 1\n3 0\n", [], "o 3\ns OPTIMUM FOUND\nv \n", 30),
        ("p wcnf 3 1 9\n9 2 0\n", [], "o 0\ns OPTIMUM FOUND\nv 010\n", 30),
        (SMALL, ["--timeout", 0], "s UNKNOWN\n", 0),
        ("h 1 0\n1.5 2 0\n", [], "", 1),
    ],
)
def test_the_other_endings(text, options, output, code):
    done = call("maxsat", "-q", "-", *options, input=text)
    assert (done.stdout, done.exit_code) == (output, code)


def test_a_model_longer_than_a_block():
    text = "p wcnf 200000 3 9\n9 65536 0\n9 65537 0\n1 200000 0\n"
    _, _, model = parsed(call("maxsat", "-", input=text).stdout)
    assert (len(model), [x for x in model if x > 0]) == (200_000, [65536, 65537, 200_000])
    assert json.loads(call("maxsat", "-", "--json", input=text).stdout)["model"] == model


def test_json():
    fields = json.loads(call("maxsat", "--json", "-", input=SMALL).stdout)
    expected = {"status": "SAT", "cost": 1, "lower_bound": 1, "proved": True, "model": [1, -2, 3]}
    assert expected.items() <= fields.items()
    fields = json.loads(call("maxsat", "--json", "-", input="h 0\n").stdout)
    assert (fields["status"], fields["cost"], fields["model"]) == ("UNSAT", None, None)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_so_far(tmp_path, ending):
    write_wcnf(formula := WeightedFormula(soft=endless_formula()), tmp_path / "f.wcnf")
    command = [*COMMAND, "maxsat", tmp_path / "f.wcnf"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        output = child.stdout.readline() + child.stdout.readline()
        for _ in range(20):  # `timeout` sends more than one
            child.send_signal(ending)
            time.sleep(0.0002)
        output += child.stdout.read()
    costs, status, model = parsed(output)
    assert (status, child.returncode) == ("SATISFIABLE", 10)
    assert f"cost {cost_of_model(formula, model)}, lower bound" in output
    assert costs[-1] == cost_of_model(formula, model)


SIGNAL_WHILE_WRITING = """
import signal, sys
from sat2clique.cli import main, output

def signalling(blocks, tag=sys.argv.pop().encode(), emit=output.emit):
    for block in blocks:
        emit([block])
        if block.startswith(tag):
            signal.raise_signal(signal.SIGTERM)

output.emit = signalling
main()
"""


@pytest.mark.parametrize(
    ("tag", "output", "code"),
    [("o", "o 5\ns SATISFIABLE\nv 0\n", 10), ("s", "o 5\no 0\ns OPTIMUM FOUND\nv 1\n", 30)],
)
def test_a_signal_neither_repeats_a_line_nor_cuts_the_answer(tag, output, code):
    command = [sys.executable, "-c", SIGNAL_WHILE_WRITING, "maxsat", "-q", "-", tag]
    done = subprocess.run(command, input="5 1 0\n", capture_output=True, text=True, check=False)
    assert (done.stdout, done.returncode) == (output, code)


@pytest.mark.parametrize("claim", [(Status.SAT, 0), (Status.SAT, 2), (Status.UNSAT, None)])
def test_a_disagreement_withdraws_the_answer(monkeypatch, claim):
    from contextlib import nullcontext

    def asked(opinion, formula, budget):
        opinion.status, opinion.cost, opinion.seconds = *claim, 0.0
        return nullcontext()

    monkeypatch.setattr(Opinion, "asked", asked)
    done = call("maxsat", "--check", "-", input=SMALL)
    assert (parsed(done.stdout)[1:], done.exit_code) == (("UNKNOWN", []), 1)
    assert "against our answer: the least cost is 1" in done.stderr


@pytest.mark.parametrize("seed", range(20))
def test_the_heaviest_clique_lifts_to_a_best_model(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "f.wcnf"
    hard, soft = ([clause(rng, 4, (1, 2, 3)) for _ in range(count)] for count in (5, 6))
    formula = WeightedFormula(hard, [[], *soft], [rng.randrange(9) for _ in range(7)])
    write_wcnf(formula, path, header=seed % 2)
    target = tmp_path / ["g.clq", "g.clq.b", "g.graph", "g.graphml"][seed % 4]
    assert call("reduce", path, "-o", target, "--labels").exit_code == 0
    graph, least = read_graph(target), reference_cost(formula)
    clique, weight = nx.max_weight_clique(graph.to_networkx(labels=False))
    labels = (tmp_path / "g.result").read_text()
    assert sum(w for w, x in zip(graph.weights, labels.split(), strict=True) if x == "1") == weight
    for given in labels, "v " + " ".join(str(v + 1) for v in clique):
        costs, status, model = parsed(call("lift", path, "-", input=given).stdout)
        assert status == "UNKNOWN" if least is None else costs == [least]
        assert least is None or cost_of_model(formula, model) == least


def test_the_weights_of_the_graph(tmp_path):
    text = call("reduce", "-", input=SMALL).stdout
    assert "c hard = 9\nc total = 17\n" in text
    assert [x.split()[2] for x in text.splitlines() if x[0] == "n"] == list("995221")
    (tmp_path / "in").mkdir()
    (tmp_path / "in/f.wcnf").write_text(SMALL)
    call("reduce", tmp_path / "in", "-o", tmp_path / "out", "--format", "gpickle", "--complement")
    graph = pickle.loads((tmp_path / "out/f.gpickle").read_bytes())
    assert dict(graph.nodes("weight")) == dict(enumerate([9, 9, 5, 2, 2, 1]))


@pytest.mark.parametrize(
    ("text", "format", "cause"),
    [(SMALL, "csv", "csv cannot hold"), (f"h 1 0\n{2**62} 2 0\n", "dimacs", "past the limit")],
)
def test_weights_that_cannot_be_written(text, format, cause):
    done = call("reduce", "-", "--format", format, input=text)
    assert (done.exit_code, done.stdout, cause in done.stderr) == (1, "", True)


@pytest.mark.parametrize(
    ("clique", "ending", "code"),
    [("2 3", "s SATISFIABLE\nv 100\n", 10), ("3 4", "s UNKNOWN\n", 0), ("1 3", "", 1)],
)
def test_lifting_a_lighter_clique(tmp_path, clique, ending, code):
    (tmp_path / "f").write_text(SMALL)
    done = call("lift", tmp_path / "f", "-", input=clique)
    assert (done.stdout.endswith(ending), done.exit_code) == (True, code)
