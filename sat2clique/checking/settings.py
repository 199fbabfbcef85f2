"""How every file of a batch is checked, from a caller's arguments."""

import copy
import math
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from sat2clique.budget import Budget, positive_count
from sat2clique.checking.rows.row import NO_REFERENCE, Timing
from sat2clique.engines import check_engine
from sat2clique.errors import ArgumentError
from sat2clique.formats.proofs import ProofSystem
from sat2clique.processes.commands import Command, python_command, require_startable, split_command
from sat2clique.reference import DEFAULT, solver_name

ENGINE = "the engine"  # our side, beside the references, whose names have no blank
_CHECKER_TIME_FACTOR = 10


class Settings:
    """The arguments are those of ``check``. Raises ArgumentError."""

    def __init__(
        self,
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
    ) -> None:
        self.engine, self.lenient, self.strict = engine, bool(lenient), bool(strict)
        self.proofs = bool(proofs) or proof_checker is not None
        check_engine(engine, self.proofs or None)
        self.seconds = math.inf if timeout == math.inf else Budget(timeout).timeout
        self.timeout = self.seconds if self.seconds < math.inf else None
        self.checker_seconds = _CHECKER_TIME_FACTOR * self.seconds
        self.memory = positive_count("memory", memory, 2**40)
        # None stands for our own.
        self.proof_checker = None if proof_checker is None else _checker_command(proof_checker)
        # An outside checker may know no witnesses.
        self.proof_system: ProofSystem = "drat" if self.proof_checker else "dsr"  # of our proofs
        programs = [_named_command(text) for text in _texts("solver", solver)]
        self.programs = dict(programs)  # their commands, as given. Other references are PySAT's
        self.references = _references(reference, [name for name, _ in programs])
        # An outside program's time includes start-up and reading, so then every side's does.
        self.timing: Timing = "process" if programs else "search"

    def with_proofs(self) -> "Settings":
        settings = copy.copy(self)
        settings.proofs = True
        return settings

    def command(self, side: str) -> Command:
        """How a side runs as a whole process."""
        if side in self.programs:
            return split_command(self.programs[side])
        if side != ENGINE:
            return *python_command("sat2clique.reference"), side, "{formula}"
        options = [f"--engine={self.engine}", "--threads=1", "--json", "--quiet"]
        options += ["--proof={proof}", f"--proof-system={self.proof_system}"] if self.proofs else []
        return *python_command("sat2clique.__main__"), "solve", "{formula}", *options

    def writes_proof(self, side: str) -> bool:
        return self.proofs if side == ENGINE else "{proof}" in self.programs.get(side, "")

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
        for command in filter(None, [*map(self.command, self.programs), self.proof_checker]):
            require_startable(command)


def _references(reference: object, programs: list[str]) -> list[str]:
    names = [
        NO_REFERENCE if name.lower() == NO_REFERENCE else solver_name(name)
        for name in _texts("reference", reference)
    ]
    references = [*dict.fromkeys(names), *programs] or [solver_name(DEFAULT)]
    if NO_REFERENCE in references and len(references) > 1:
        raise ArgumentError("--reference none runs our engine alone: give no other solver with it")
    if repeated := [name for name in references if references.count(name) > 1]:
        raise ArgumentError(f"two solvers are called {repeated[0]}: give each its own name")
    return references


def _texts(name: str, value: Any) -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    texts = list(value) if several else [value]
    if not all(isinstance(text, str) for text in texts):
        raise ArgumentError(f"{name} must be a string or a list of strings, not {value!r}")
    return texts


def _named_command(text: str) -> tuple[str, str]:
    named = re.fullmatch(r"\s*([^\s=]+)\s*=(.*)", text, re.DOTALL)
    if not named or named[1].lower() == NO_REFERENCE:
        raise ArgumentError(
            f"--solver needs a name and a command, as in 'kissat=kissat {{formula}}', not {text!r}"
        )
    split_command(named[2])  # to refuse a bad one at once
    return named[1], named[2].strip()


def _checker_command(text: object) -> Command:
    if not (isinstance(text, str) and "{formula}" in text and "{proof}" in text):
        raise ArgumentError(
            f"--proof-checker needs a command like 'drat-trim {{formula}} {{proof}}', not {text!r}"
        )
    return split_command(text, ["formula", "proof"])
