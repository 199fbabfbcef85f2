"""What users may rely on for good. Adding to these lists is a promise, and removing is a break."""

import inspect
import os
import subprocess
import sys
from importlib import metadata

import click
import pytest
from support import ROOT, run

import sat2clique
from sat2clique.cli import commands

SEARCH = "engine='exact', timeout=None, seed=0, threads=None"
SIGNATURES = {
    "solve": "formula, *, assumptions=None, engine='auto', timeout=None, seed=0, threads=None, "
    "proof=None, proof_format='text', proof_system=None, verify=False, work=None, jobs=None, "
    "scheduler=None",
    "verify": "formula, certificate, *, lrat=None, proof_system=None, timeout=None, "
    "lenient=False, strict=False",
    "models": "formula, *, over=None, timeout=None, seed=0, threads=None",
    "unsatisfiable_core": "formula, *, timeout=None, seed=0, threads=None",
    "Solver": "bootstrap_with=None, use_timer=False, *, timeout=None, seed=0, threads=1, "
    "incr=False, with_proof=False, warm_start=False, native_card=False, name='sat2clique'",
    "register_with_pysat": "",
    "solve_maxsat": "formula, *, timeout=None, seed=0, threads=None",
    "reduce_to_clique": "formula",
    "read_cnf": "source, *, lenient=False, strict=False",
    "write_cnf": "formula, target, *, comments=()",
    "read_wcnf": "source, *, lenient=False, strict=False",
    "write_wcnf": "formula, target, *, comments=(), header=True",
    "read_graph": "source, *, format=None, columns=None, heading=None, encoding=None, "
    "lenient=False, strict=False",
    "write_graph": "graph, target, *, format=None, comments=()",
    "find_clique": f"graph, size, *, {SEARCH}",
    "maximum_clique": f"graph, *, {SEARCH}",
    "maximal_cliques": "graph, *, containing=None, min_size=None, max_size=None, "
    "engine='exact', timeout=None",
    "count_maximal_cliques": "graph, *, min_size=None, max_size=None, engine='exact', "
    "timeout=None, threads=None",
    "maximum_cliques": "graph, *, timeout=None, seed=0, threads=None",
    "maximum_weight_clique": "graph, weight='weight', *, timeout=None, seed=0, threads=None",
    "check": "paths, *, engine='auto', reference='cadical195', timeout=60.0, jobs=None, "
    "memory=None, out=None, resume=False, force=False, scheduler=None, lenient=False, "
    "strict=False, solver=(), expect=None, proofs=False, proof_checker=None",
    "refute": "suspect=None, formula=None, *, timeout=60, run_timeout=None, seed=0, solver=None",
    "draw": "reduction, clique=None, *, lines='auto', names=None, mark_clashes=False",
    "explain": "formula, *, names=None",
    "Formula": "clauses, variables=None",
    "WeightedFormula": "hard=(), soft=(), weights=None, variables=None",
    "Graph": "vertex_count, edges=(), *, labels=None, weights=None",
}
MEMBERS = {
    "Formula": "variables clauses projection",
    "WeightedFormula": "variables hard soft weights",
    "Graph": "vertex_count edge_count labels weights edges neighbors has_edge complement "
    "from_edges from_networkx from_scipy to_networkx to_scipy",
    "Reduction": "formula graph k occurrence to_assignment to_clique decode to_networkx",
    "Solution": "status model clique engine two_phase variables clauses vertices edges seconds "
    "core statistics certificate",
    "Solver": "add_clause append_formula solve solve_limited conf_budget interrupt clear_interrupt "
    "set_phases get_model get_core get_status enum_models nof_vars nof_clauses time_accum delete "
    "propagate get_proof time accum_stats prop_budget start_mode supports_atmost new",
    "Verification": "verified certificate reason",
    "Status": "SAT UNSAT UNKNOWN",
    "Clique": "vertices proved engine interrupted",
    "CheckRow": "format_version file sha256 variables clauses engine decided_by timeout status "
    "two_phase largest_clique reference reference_status verdict seconds reference_seconds "
    "message warnings sat2clique_version cpu_seconds memory_mb reference_cpu_seconds "
    "reference_memory_mb expected certificate timing reference_command reference_sha256 "
    "reference_certificate cause",
    "Refutation": "suspect runs timeouts most_clauses seconds formula model kind answer minimal",
    "Drawing": "svg save",
}
ERRORS = "Argument Certificate Input Limit MissingDependency Output Sat2Clique TimeLimit"
FLAGS = {
    "solve": "--engine --check --proof --timeout --seed --threads --json --quiet -q "
    "--assume --all --over --limit --core --proof-format --proof-system --verify --verbose -v "
    "--work --jobs --scheduler",
    "verify": "--lrat --proof-system --timeout",
    "maxsat": "--check --timeout --seed --threads --json --quiet -q",
    "check": "--engine --reference --timeout --jobs --memory --out --resume --force --report "
    "--scheduler --solver --expect --proofs --proof-checker",
    "report": "--output -o",
    "reduce": "--output -o --format --complement --labels --timeout --seed --threads",
    "lift": "--partial --heading",
    "clique": "--size --all --count --complement --engine --timeout --seed --threads --json "
    "--format --columns --heading --encoding --min-size --max-size --largest --weighted",
    "explain": "--output -o --node --timeout --format --columns --heading --encoding",
    "refute": "--command --solver --output -o --timeout --run-timeout --seed",
}


def test_the_exported_names():
    errors = [f"{name}Error" for name in ERRORS.split()]
    others = "Interrupted", "Sat2CliqueWarning"
    assert set(sat2clique.__all__) == {*SIGNATURES, *MEMBERS, *errors, *others}
    assert all(issubclass(getattr(sat2clique, e), sat2clique.Sat2CliqueError) for e in errors)
    manual = (ROOT / "docs/python.md").read_text()
    assert [name for name in sat2clique.__all__ if name not in manual] == []


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments(name):
    parameters = inspect.signature(getattr(sat2clique, name)).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    assert str(bare) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("name", MEMBERS)
def test_the_members(name):
    kind = getattr(sat2clique, name)
    members = getattr(kind, "__members__", None) or {*vars(kind), *inspect.get_annotations(kind)}
    assert {m for m in members if not m.startswith("_")} == set(MEMBERS[name].split())


def test_the_commands_and_their_flags():
    context = click.Context(commands)
    assert commands.list_commands(context) == list(FLAGS)
    for name, flags in FLAGS.items():
        options = [p for p in commands.get_command(context, name).params if p.opts[0][0] == "-"]
        found = {flag for option in options for flag in option.opts}
        reading = [] if name == "report" else ["--lenient", "--strict"]
        assert found == {*flags.split(), *reading}, name


def test_the_version():
    assert run("--version").stdout == f"sat2clique {metadata.version('sat2clique')}\n"


def test_shell_completion():
    words = {"COMP_WORDS": "sat2clique solve --engine t", "COMP_CWORD": "3"}
    environment = {**os.environ, **words, "_SAT2CLIQUE_COMPLETE": "bash_complete"}
    assert run(env=environment).stdout == "plain,two-phase\n"


def test_a_missing_extra_names_the_command_that_installs_it():
    program = "import sys, sat2clique; sys.modules['scipy'] = None; sat2clique.Graph(1).to_scipy()"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr.endswith("Run: python -m pip install scipy\n")
