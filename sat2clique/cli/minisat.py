"""`sat2clique-minisat FILE [RESULT]`: `solve`, called as MiniSat is."""

import os
import resource
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import click

from sat2clique._version import __version__
from sat2clique.cli import PlainlyEnding, fail
from sat2clique.cli import _options as options
from sat2clique.cli._stand_in import ignored, input_and_output, options_of_solve, run_solve
from sat2clique.cli.output.answer import STATUS_LINES, comment_lines, joined_literals, value_lines
from sat2clique.errors import InputError, Sat2CliqueWarning
from sat2clique.formats.files.target import open_output, refuse_overwriting, require_writable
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


@click.command(
    cls=PlainlyEnding,
    params=options_of_solve("threads"),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.argument("files", nargs=-1, type=options.PATH, metavar="[FILE [RESULT]]")
@click.option("-verb", type=click.IntRange(0, 2), default=1, help="0 prints no c lines.")
@click.option(
    "-cpu-lim",
    type=click.IntRange(0, _NO_LIMIT),
    metavar="SECONDS",
    help="Stop after this much CPU time.",
)
@click.option(
    "-mem-lim", type=click.IntRange(0, _NO_LIMIT), metavar="MB", help="Allocate no more than this."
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
    cpu_lim: int | None,
    mem_lim: int | None,
    rnd_seed: float,
    **given: Any,
) -> None:
    """Solve a DIMACS CNF formula, from FILE or standard input, as MiniSat does.

    RESULT receives SAT and a model, UNSAT, or INDET. Exits 10 if satisfiable, 20 if unsatisfiable,
    0 if unknown and 3 if the formula cannot be parsed. MiniSat's tuning options are ignored.

    \b
    Example:
      sat2clique-minisat -verb=0 -cpu-lim=60 formula.cnf result.txt
    """
    file, result = input_and_output(files)
    if result is not None:
        refuse_overwriting(result, [file])
        require_writable(result)
    _limit(resource.RLIMIT_CPU, cpu_lim, 1)
    _limit(resource.RLIMIT_DATA, mem_lim, 2**20)
    # MiniSat only warns of a header whose counts are wrong. It refuses a clause without its 0,
    # since a file that was cut there may be unsatisfiable though the whole one is not.
    warnings.filterwarnings("error", ".*(has no 0|lack their final 0)", Sat2CliqueWarning)
    given |= {"lenient": True, "quiet": verb == 0, "seed": int(rnd_seed)}
    try:
        run_solve(file=file, lines=partial(_lines, result), **given)
    except (InputError, Sat2CliqueWarning) as error:
        opened = file is None or file == "-" or os.access(file, os.R_OK)
        fail(f"error: {error}", _PARSE_ERROR if opened else 1)
    except (KeyboardInterrupt, MemoryError):  # an earlier run's result must not pass for this one's
        _write_result(result, Solution(Status.UNKNOWN))
        raise


def _limit(kind: int, amount: int | None, unit: int) -> None:
    """Lower the soft limit of a resource. At that of CPU time, the system sends SIGXCPU."""
    soft, hard = resource.getrlimit(kind)
    if amount and amount != _NO_LIMIT and (soft == resource.RLIM_INFINITY or amount * unit < soft):
        resource.setrlimit(kind, (amount * unit, hard))


def _lines(result: str | None, solution: Solution, comments: list[str]) -> Iterator[bytes]:
    """Write the result, and give the lines of `solve` and the one that MiniSat ends with."""
    _write_result(result, solution)
    yield from comment_lines(comments)
    yield STATUS_LINES[solution.status]
    if result is None and (found := certificate(solution)):
        yield from value_lines(found[1])
    yield _LAST_LINES[solution.status]


def _write_result(path: str | None, solution: Solution) -> None:
    if path is None:
        return
    with open_output(path) as write:
        write(_RESULTS[solution.status])
        if found := certificate(solution):
            for block in joined_literals(found[1], b" "):
                write(block)
            write(b" 0\n")
