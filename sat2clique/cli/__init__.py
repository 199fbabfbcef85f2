"""The command line. A command's module is loaded only when that command is run."""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from sat2clique._version import __version__
from sat2clique.cli import _signals
from sat2clique.cli._progress import tell
from sat2clique.errors import ArgumentError, Sat2CliqueError, Sat2CliqueWarning, TimeLimitError

_COMMANDS = ("solve", "maxsat", "check", "report", "reduce", "lift", "clique", "explain", "refute")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _ending_plainly():  # --help and --version print from here
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with _ending_plainly():
            return super().invoke(ctx)


@contextmanager
def _ending_plainly() -> Iterator[None]:
    """End each kind of failure with one line and its exit code."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", Sat2CliqueWarning)
            warnings.showwarning = _show_warning
            try:
                yield
            finally:
                if sys.stdout:
                    sys.stdout.flush()
    except KeyboardInterrupt:
        _fail("interrupted", _signals.interrupted_code())
    except BrokenPipeError:
        _fail(None, 128 + signal.SIGPIPE)
    except MemoryError:
        _fail("error: out of memory", 1)
    except ArgumentError as error:
        _fail(f"error: {error}", 2)
    except TimeLimitError as error:
        _fail(f"error: {error}", 3)
    except (Sat2CliqueError, Sat2CliqueWarning, ImportError) as error:
        _fail(f"error: {error}", 1)
    except OSError as error:
        _fail(f"error: {error.filename or 'cannot write'}: {error.strerror or error}", 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sat2clique", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve SAT by reduction to clique.

    \b
    Example:
      sat2clique solve formula.cnf
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the encoding
    with _signals.handled():
        gc.freeze()  # collecting the modules at exit is much of a short run
        commands(prog_name="sat2clique")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    tell(f"warning: {message}")


def _fail(message: str | None, code: int) -> NoReturn:
    if message:
        tell(message)
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):
        # Python would try again at exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.exit(code)
