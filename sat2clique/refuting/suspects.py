"""The clique algorithms that `refute` can question: two-phase, a function and a program.

Each is a function of a graph, k and the seconds it may take. It gives vertices from 0, and raises
TimeUp or Failure if it has none to give.
"""

import io
import operator
import os
import re
import shlex
import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, Literal, SupportsIndex

from sat2clique import limits
from sat2clique.budget import Budget, TimeUp
from sat2clique.cliques.largest import Clique
from sat2clique.engines import two_phase
from sat2clique.errors import ArgumentError, InputError, Sat2CliqueWarning, TimeLimitError
from sat2clique.formats.files.source import decode, open_input
from sat2clique.formats.graphs.any_format import write_graph
from sat2clique.formats.vertex_list import parse_vertex_list
from sat2clique.graph import Graph
from sat2clique.processes import programs
from sat2clique.processes.commands import Command, filled, require_startable, split_command

Kind = Literal["missed", "false-clique", "wrong-answer", "false-model", "rejected-proof", "crash"]
Answer = Iterable[SupportsIndex] | Clique[int] | None
GivenSuspect = Callable[[Graph, int], Answer] | str | Sequence[str | os.PathLike[str]] | None
Suspect = Callable[[Graph, int, float], list[int]]

_NORMAL_EXITS = (0, 10, 20)
# Output that is meant as a list of vertices, whatever is wrong with its numbers.
_CLAIM = re.compile(r"(v\b|size=[^:]*:)?[][(){}\d\s,;+-]+")


class Failure(Exception):
    """The suspect went wrong. ``answer`` says how, as in "exited with status 3".

    Shrinking keeps the ``signature``. ``model`` is ours, if it shows the failure.
    """

    def __init__(
        self, kind: Kind, answer: str, manner: str = "", model: list[int] | None = None
    ) -> None:
        super().__init__(kind, answer)
        self.kind, self.answer, self.model = kind, answer, model
        self.signature = kind, manner


class Unreadable(Failure):
    """A program's output is no list of vertices at all."""


def to_suspect(suspect: GivenSuspect, in_worker: Callable[..., Any]) -> tuple[str, Suspect]:
    """What to call the suspect, and how to ask it."""
    if suspect is None:
        return "two-phase", _ask_two_phase
    if callable(suspect):
        return getattr(suspect, "__name__", "the function"), partial(_ask_function, suspect)
    try:
        text = suspect if isinstance(suspect, str) else shlex.join(map(os.fsdecode, suspect))
    except TypeError:
        raise ArgumentError(
            "the suspect must be a function of a graph and k, or a command; "
            "give a formula as formula=..."
        ) from None
    command = split_command(text, names=())
    if command[0].endswith(".cnf"):
        raise ArgumentError(f"cannot start {command[0]!r}. A formula goes in formula=...")
    require_startable(command)
    return text, lambda graph, k, _: _answer_of(in_worker(_run_program, command, graph, k), graph)


def _ask_two_phase(graph: Graph, k: int, seconds: float) -> list[int]:
    run = two_phase.search(graph, k, Budget(seconds))
    if run.outcome == "stopped":
        raise TimeUp
    return run.clique


def _ask_function(function: Callable[..., Any], graph: Graph, k: int, seconds: float) -> list[int]:
    try:
        with _alarm(seconds):
            answer = function(graph, k)
            answer = getattr(answer, "vertices", answer)
            if isinstance(answer, Iterator):  # a generator does its work here, and may be endless
                answer = list(islice(answer, graph.vertex_count + 1))
    except (_Alarm, TimeoutError, TimeLimitError):
        raise TimeUp from None
    except (Exception, SystemExit) as error:
        raise Failure("crash", f"raised {type(error).__name__}: {_short(str(error))}") from None
    try:
        return [] if answer is None else [operator.index(v) for v in answer]
    except TypeError:
        shown = _short(repr(answer))
        raise Failure("false-clique", f"gave {shown}, which is no list of vertices") from None


class _Alarm(BaseException):
    """Not an Exception, so that a suspect's own handlers let it through."""


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Raise _Alarm in the block when the time is over, if the process's timer is ours to use."""
    usable = threading.current_thread() is threading.main_thread() and seconds < 1e8
    if not usable or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL:
        yield
        return

    def ring(*_: object) -> None:
        raise _Alarm

    signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-6))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _run_program(command: Command, graph: Graph, k: int, seconds: float) -> programs.Ending:
    """In a worker."""
    with programs.scratch_folder() as folder:
        write_graph(graph, path := folder / "graph.clq", format="dimacs")
        most_output = limits.SUSPECT_OUTPUT_BYTES
        return programs.run(filled(command, k=k), "graph", path, seconds, None, most_output)


def _answer_of(ending: programs.Ending, graph: Graph) -> list[int]:
    if ending.timed_out or ending.breach:  # endless output is an endless run
        raise TimeUp
    if (status := ending.code) not in _NORMAL_EXITS:
        how = f"exited with status {status}"
        if status < 0:
            how = f"was killed by signal {-status} ({signal.strsignal(-status)})"
        raise Failure("crash", ": ".join([how, *map(_short, ending.complaint.splitlines()[-1:])]))
    if not (output := ending.output).strip():
        return []
    try:
        with warnings.catch_warnings(), open_input(io.BytesIO(output)) as opened:
            warnings.simplefilter("ignore", Sat2CliqueWarning)  # or each run would repeat them
            return parse_vertex_list(opened, graph.vertex_count)
    except InputError as error:
        text = decode(output)
        answer = f"printed {_short(text)!r}: {error.cause}"
        culprit = "".join(text.splitlines()[error.line - 1 : error.line]) if error.line else text
        if _CLAIM.fullmatch(culprit):
            raise Failure("false-clique", answer) from None
        raise Unreadable("crash", answer) from None


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= 200 else line[:197] + "..."
