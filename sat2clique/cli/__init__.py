"""The command line. A command's module is loaded only when that command is run."""

import gc
import io
import os
import signal
import stat
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from sat2clique._version import __version__
from sat2clique.cli import _signals
from sat2clique.cli.output import tell
from sat2clique.errors import ArgumentError, Sat2CliqueError, Sat2CliqueWarning, TimeLimitError

COMMANDS = (
    "solve",
    "verify",
    "maxsat",
    "check",
    "report",
    "reduce",
    "lift",
    "clique",
    "explain",
    "refute",
)


class PlainlyEnding(click.Command):
    """A program, whose failures each end with one line and an exit code."""

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _ending_plainly():  # --help and --version print from here
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with _ending_plainly():
            return super().invoke(ctx)


class _Commands(PlainlyEnding, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in COMMANDS else None

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            from difflib import get_close_matches

            near = get_close_matches(args[0], COMMANDS, 1)
            ctx.fail(
                f"No such command {args[0]!r}." + (f" Did you mean {near[0]!r}?" if near else "")
            )
        return super().resolve_command(ctx, args)


@contextmanager
def _ending_plainly() -> Iterator[None]:
    """End each kind of failure with one line and its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", Sat2CliqueWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                yield
            finally:
                if sys.stdout:
                    sys.stdout.flush()
    except KeyboardInterrupt:
        fail("interrupted", 128 + (_signals.last_signal() or signal.SIGINT))
    except BrokenPipeError:  # Ctrl-C also ends the pipe's reader
        fail(None, 128 + (_signals.last_signal() or signal.SIGPIPE))
    except MemoryError:
        fail("error: out of memory", 1)
    except ArgumentError as error:
        fail(f"error: {error}", 2)
    except TimeLimitError as error:
        fail(f"error: {error}", 3)
    except (Sat2CliqueError, Sat2CliqueWarning, ImportError) as error:
        fail(f"error: {error}", 1)
    except OSError as error:
        fail(f"error: {error.filename or 'cannot write'}: {error.strerror or error}", 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sat2clique", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve SAT by reduction to clique.

    With a file in place of a command, or a formula piped in, it is called as Kissat and CaDiCaL
    are. `sat2clique FILE --help` lists those options.

    \b
    Examples:
      sat2clique solve formula.cnf
      sat2clique formula.cnf proof.drat
    """


def main(minisat: bool = False) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the encoding
    with _signals.handled():
        if minisat:
            _load("minisat")(prog_name="sat2clique-minisat")
        elif _is_called_as_a_solver(sys.argv[1:]):
            _load("kissat")(prog_name="sat2clique")
        else:
            commands(prog_name="sat2clique")


def _load(name: str) -> click.Command:
    command: click.Command = import_module(f"{__name__}.{name}").command
    gc.freeze()  # collecting the modules, as at exit, would be much of a short run
    gc.enable()
    return command


def _is_called_as_a_solver(arguments: list[str]) -> bool:
    """A command's name wins over a file's, and a word that is neither is a mistyped command."""
    if not arguments:
        return "_SAT2CLIQUE_COMPLETE" not in os.environ and _stdin_has_content()
    first = arguments[0]
    if first in (*COMMANDS, "-h", "--help", "--version", "--"):
        return False
    return first.startswith("-") or "." in first or os.sep in first or os.path.exists(first)


def given_or_piped(file: str | None) -> str:
    if file is None and not _stdin_is_redirected():
        raise click.UsageError("Missing argument 'FILE', and no formula is piped in.")
    return "-" if file is None else file


def _stdin_is_redirected() -> bool:
    """False for a terminal, /dev/null and a closed standard input."""
    try:
        return not stat.S_ISCHR(os.fstat(sys.stdin.fileno()).st_mode)
    except (OSError, ValueError, AttributeError):
        return False


def _stdin_has_content() -> bool:
    """It waits for the first byte or the end, and reads nothing."""
    import fcntl
    import select
    import termios

    if not _stdin_is_redirected():
        return False
    select.select([sys.stdin], [], [])
    try:
        return any(fcntl.ioctl(sys.stdin, termios.FIONREAD, bytes(4)))
    except OSError:
        return False


def fail(message: str | None, code: int) -> NoReturn:
    if message:
        tell(message)
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):
        # Python would try again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)
