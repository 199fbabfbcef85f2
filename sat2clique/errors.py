"""The one family of exceptions, and the one warning."""

import os
import sys
import warnings
from typing import Any


class Sat2CliqueError(Exception):
    """The base of every error that sat2clique raises on purpose."""


class InputError(Sat2CliqueError, ValueError):
    """A formula, graph or solution cannot be read.

    ``cause`` says why. ``file`` and ``line`` (from 1) say where, or are None if that is unknown.
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return _located(self.cause, self.file, self.line)


class LimitError(InputError):
    """An input or an output is past a size limit, which the message names."""


class ArgumentError(Sat2CliqueError, ValueError):
    """An argument has a value that makes no sense, such as an unknown engine."""


class OutputError(Sat2CliqueError):
    """A file cannot be written. Its earlier content, if any, is untouched."""


class CertificateError(Sat2CliqueError, ValueError):
    """A supposed clique or model fails its check. The message says where."""


class TimeLimitError(Sat2CliqueError):
    """A timeout cut short a listing, a count, a minimal core or ``Solver.solve``.

    Functions that have a partial answer, such as ``solve``, return that instead.
    """


class MissingDependencyError(Sat2CliqueError, ImportError):
    """A package is missing. The message gives the command that installs it."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``best`` is its result so far, as a timeout would have returned it.

    It is no Sat2CliqueError, so ``except Exception`` lets it through.
    """

    def __init__(self, best: Any) -> None:
        super().__init__(best)
        self.best = best

    def __str__(self) -> str:
        return "the search was interrupted, and .best has its result so far"


class Sat2CliqueWarning(UserWarning):
    """The category of all our warnings, such as for a file that was read despite a fault."""


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(f"{count:,} {what} are past the limit of {limit:,}")


def warn(cause: str, file: str | None = None, line: int | None = None) -> None:
    """Issue a Sat2CliqueWarning, attributed to the nearest caller outside this package."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = sys._getframe(), 1  # noqa: SLF001 (inspect is slow to import)
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(_located(cause, file, line), Sat2CliqueWarning, stacklevel=level)


def _located(cause: str, file: str | None, line: int | None) -> str:
    place = ", ".join(filter(None, [file, f"line {line}" if line else None]))
    return f"{place}: {cause}" if place else cause
