"""`sat2clique-minisat FILE [RESULT]`: `solve`, called as MiniSat is."""

import os
import resource
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import click

from sat2clique._version import __version__
from sat2clique.cli import _options as options
from sat2clique.cli import _signals, fail
from sat2clique.cli._run import Run
from sat2clique.cli._stand_in import StandIn, ignored, input_and_output, options_of_solve
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import joined_literals
from sat2clique.errors import InputError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.target import empty, open_in_place
from sat2clique.solution import Solution, Status, certificate

_RESULTS = {Status.SAT: b"SAT\n", Status.UNSAT: b"UNSAT\n", Status.UNKNOWN: b"INDET\n"}
_LAST_LINES = {
    Status.SAT: b"SATISFIABLE\n",
    Status.UNSAT: b"UNSATISFIABLE\n",
    Status.UNKNOWN: b"INDETERMINATE\n",
}
_SWITCHES = "rnd-init luby pre elim rcheck asymm"
_SETTINGS = (
    "rnd-freq gc-frac rinc var-decay cla-decay rfirst phase-saving ccmin-mode simp-gc-frac "
    "sub-lim grow cl-lim"
)
_NO_LIMIT = 2**31 - 1  # MiniSat's default
_PARSE_ERROR = 3


@click.command(cls=StandIn, params=options_of_solve("threads"))
@click.argument("files", nargs=-1, type=options.PATH, metavar="[FILE [RESULT]]")
@click.option(
    "-verb", type=click.IntRange(0, 2), default=1, help="0 prints no c lines, and 2 each step."
)
@click.option(
    "-cpu-lim",
    type=click.IntRange(0, _NO_LIMIT),
    default=_NO_LIMIT,
    metavar="SECONDS",
    help="Stop after this much CPU time.",
)
@click.option(
    "-mem-lim",
    type=click.IntRange(64, _NO_LIMIT),
    default=_NO_LIMIT,
    metavar="MB",
    help="Allocate no more than this.",
)
@click.option(
    "-rnd-seed", type=click.FloatRange(0, 2**64), default=0, metavar="N", help="Random seed."
)
@ignored(*(f"-{no}{name}" for name in _SWITCHES.split() for no in ("", "no-")), count=True)
@ignored(*(f"-{name}" for name in _SETTINGS.split()))
@click.help_option("--help-verb", hidden=True)
@click.version_option(__version__, message="%(prog)s %(version)s")
def command(
    files: tuple[str, ...],
    verb: int,
    cpu_lim: int,
    mem_lim: int,
    rnd_seed: float,
    threads: int | None,
) -> None:
    """Solve a DIMACS CNF formula, from FILE or standard input, as MiniSat does.

    RESULT receives SAT and a model, UNSAT, or INDET. Exits 10 if satisfiable, 20 if unsatisfiable,
    0 if unknown and 3 if the formula cannot be parsed. MiniSat's tuning options are ignored.

    \b
    Example:
      sat2clique-minisat -verb=0 -cpu-lim=60 formula.cnf result.txt
    """
    file, result = input_and_output(files)
    run = Run(seed=int(rnd_seed), threads=threads, quiet=verb == 0, verbose=verb == 2)
    if result is not None:
        empty(result)  # an earlier run's result must not pass for this one's
    with ExitStack() as stack:
        # MiniSat opens it after reading, which callers with named pipes rely on.
        path = os.devnull if result is None else result
        opened = cache(lambda: stack.enter_context(open_in_place(path, pack=False)))
        with (
            run.watched(),
            _limited(resource.RLIMIT_CPU, max(cpu_lim, 1), 1),
            _limited(resource.RLIMIT_DATA, mem_lim, 2**20),
        ):
            try:
                formula = load(file, run.budget, trust_counts=False)
            except InputError as error:
                fail(f"error: {error}", _PARSE_ERROR)
            opened()
            run.decide(formula)
        with _signals.postponed():
            opened().writelines(_result_blocks(run.solution))
            stack.close()
    run.print(model=result is None)
    emit([_LAST_LINES[run.solution.status]])
    if isinstance(run.failure, MemoryError) or _signals.last_signal() == signal.SIGINT:
        run.failure = None  # MiniSat ends normally after Ctrl-C, and when memory runs out
    run.exit()


@contextmanager
def _limited(kind: int, amount: int, unit: int) -> Iterator[None]:
    """Lower the soft limit of a resource. At that of CPU time, the system sends SIGXCPU."""
    soft, hard = resource.getrlimit(kind)
    with ExitStack() as stack:
        if amount != _NO_LIMIT and (soft == resource.RLIM_INFINITY or amount * unit < soft):
            stack.callback(resource.setrlimit, kind, (soft, hard))
            resource.setrlimit(kind, (amount * unit, hard))
        yield


def _result_blocks(solution: Solution) -> Iterator[bytes]:
    yield _RESULTS[solution.status]
    if found := certificate(solution):
        yield from joined_literals(found[1], b" ")
        yield b" 0\n"
