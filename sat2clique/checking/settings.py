"""How every file of a batch is checked, from a caller's arguments."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sat2clique.budget import Budget, whole_number
from sat2clique.checking.rows.row import NO_REFERENCE, Timing
from sat2clique.engines import check_engine
from sat2clique.errors import ArgumentError
from sat2clique.processes.commands import (
    Command,
    command_with,
    has_placeholder,
    python_command,
    require_startable,
    solver_command,
)
from sat2clique.reference import DEFAULT, solver_name

ENGINE = "the engine"  # our side, beside the references, whose names have no blank
_CHECKER_TIME_FACTOR = 10


class Program(NamedTuple):
    text: str  # as the user gave it
    command: Command


@dataclass(frozen=True)
class Settings:
    engine: str
    references: tuple[str, ...]
    timeout: float | None
    memory: int | None = None
    lenient: bool = False
    strict: bool = False
    programs: Mapping[str, Program] = field(default_factory=dict)  # other references are PySAT's
    proofs: bool = False
    proof_checker: Command | None = None  # None stands for our own

    @property
    def seconds(self) -> float:
        return math.inf if self.timeout is None else self.timeout

    @property
    def checker_seconds(self) -> float:
        return _CHECKER_TIME_FACTOR * self.seconds

    @property
    def timing(self) -> Timing:
        """An outside program's time includes start-up and reading, so then every side's does."""
        return "process" if self.programs else "search"

    def command(self, side: str) -> Command:
        """How a side runs as a whole process."""
        if side in self.programs:
            return self.programs[side].command
        if side != ENGINE:
            return *python_command("sat2clique.reference"), side, "{formula}"
        options = [f"--engine={self.engine}", "--threads=1", "--json", "--quiet"]
        options += ["--proof={proof}"] if self.proofs else []
        return *python_command("sat2clique.__main__"), "solve", "{formula}", *options

    def writes_proof(self, side: str) -> bool:
        if side in self.programs:
            return has_placeholder(self.programs[side].command, "proof")
        return side == ENGINE and self.proofs

    def describe(self) -> str:
        names = [
            ("the program " if n in self.programs else "PySAT's ") + n for n in self.references
        ]
        against = "alone" if NO_REFERENCE in self.references else f"against {', '.join(names)}"
        limit = "no time limit" if self.timeout is None else f"{self.timeout:g} s for each side"
        checker = os.path.basename(self.proof_checker[0]) if self.proof_checker else "sat2clique"
        checks = any(map(self.writes_proof, [ENGINE, *self.programs]))
        proofs = f" Proofs are checked by {checker}." if checks else ""
        timing = " Every side is timed as a whole process." if self.programs else ""
        return f"Engine {self.engine} {against}, {limit}.{timing}{proofs}"

    def require_programs(self) -> None:
        """Raise an error unless this machine can start every solver and the proof checker."""
        commands = [program.command for program in self.programs.values()]
        for command in filter(None, [*commands, self.proof_checker]):
            require_startable(command)


def settle(
    *,
    engine: str,
    reference: str | Iterable[str],
    solver: str | Iterable[str],
    timeout: float | None,
    memory: int | None,
    proofs: bool,
    proof_checker: str | None,
    lenient: bool,
    strict: bool,
) -> Settings:
    """Settings from a caller's arguments, or an ArgumentError."""
    proofs = bool(proofs) or proof_checker is not None
    check_engine(engine, proofs or None)
    seconds = Budget(timeout).timeout
    programs = [_named_command(text) for text in _texts("solver", solver)]
    names = [
        NO_REFERENCE if name.lower() == NO_REFERENCE else solver_name(name)
        for name in _texts("reference", reference)
    ]
    references = [*dict.fromkeys(names), *(name for name, _ in programs)] or [solver_name(DEFAULT)]
    if NO_REFERENCE in references and len(references) > 1:
        raise ArgumentError("--reference none runs our engine alone: give no other solver with it")
    if repeated := [name for name in references if references.count(name) > 1]:
        raise ArgumentError(f"two solvers are called {repeated[0]}: give each its own name")
    return Settings(
        engine,
        tuple(references),
        None if timeout in (None, math.inf) else seconds,
        positive_count("memory", memory, 2**40),
        bool(lenient),
        bool(strict),
        dict(programs),
        proofs,
        None if proof_checker is None else _checker_command(proof_checker),
    )


def positive_count(name: str, value: object, most: int) -> int | None:
    if value is None:
        return None
    if not 1 <= (count := whole_number(name, value)) <= most:
        raise ArgumentError(f"{name} must be from 1 to {most:,}, not {count}")
    return count


def _texts(name: str, value: Any) -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    texts = list(value) if several else [value]
    if not all(isinstance(text, str) for text in texts):
        raise ArgumentError(f"{name} must be a string or a list of strings, not {value!r}")
    return texts


def _named_command(text: str) -> tuple[str, Program]:
    named = re.fullmatch(r"\s*([^\s=]+)\s*=(.*)", text, re.DOTALL)
    if not named or named[1].lower() == NO_REFERENCE:
        raise ArgumentError(
            f"--solver needs a name and a command, as in 'kissat=kissat {{formula}}', not {text!r}"
        )
    return named[1], Program(named[2].strip(), solver_command(named[2]))


def _checker_command(text: object) -> Command:
    if not (isinstance(text, str) and "{formula}" in text and "{proof}" in text):
        raise ArgumentError(
            f"--proof-checker needs a command like 'drat-trim {{formula}} {{proof}}', not {text!r}"
        )
    return command_with(text, "formula", "proof")
