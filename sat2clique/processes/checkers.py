"""In a worker: having a solver's proof checked."""

import math
import re
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

from sat2clique.errors import InputError, LimitError, OutputError, Sat2CliqueError
from sat2clique.formula import Formula
from sat2clique.processes.commands import Command
from sat2clique.processes.programs import Ending
from sat2clique.processes.runs import Run, unverified
from sat2clique.processes.solvers import PROOF, run_on
from sat2clique.verification import verify

_VERIFIED = re.compile(r"(?m)^\r?(?:[sc] )?VERIFIED(?: UNSAT\w*)?[ \r]*$")
# A derivation, which dsr-trim calls valid, is a sound proof that never reaches the empty clause.
_REJECTED = re.compile(r"(?m)^\r?(?:(?:[sc] )?NOT VERIFIED|s DERIVATION|s (?:IN)?VALID)\b")
_TIMED_OUT = re.compile(r"(?m)^\r?s TIMEOUT\b")
# cake_lpr rejects on standard error and exits with 0, also after a script's first checker accepted.
_OBJECTION = re.compile(r"(?i)\b(not?|fail\w*|\w*error|invalid|reject\w*|exhausted)\b")
_LEAST_FREE_BYTES = 1 << 20


def with_proof_checked(
    run: Run,
    formula: Formula,
    folder: Path,
    checker: Command | None = None,
    seconds: float = math.inf,
    memory: int | None = None,
    is_ours: bool = False,
) -> Run:
    """The run, once ``checker`` or else our own has seen the proof in ``folder``."""
    try:
        (proof := folder / PROOF).touch()  # a solver may write none where it needs no step
        if shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
            return unverified(run, "could not run: the disk is full, so the proof may be cut")
        # Checkers disagree on a formula that has an empty clause, and so needs no proof.
        if checker and all(formula.clauses):
            ask = partial(run_on, checker, formula, folder, seconds, memory)
            checked = _after_checker(run, ask())
            # The checker was chosen for another solver, and may read nothing but LRAT.
            refused = checked.cause in ("rejected-proof", "checker-crash")
            if is_ours and refused and _turn_into_lrat(formula, folder, seconds):
                return again if (again := _after_checker(run, ask())).certificate else checked
            return checked
        verification = verify(formula, proof)
    except (OSError, OutputError, LimitError) as error:
        return unverified(run, f"could not run: {error}")
    except InputError as error:
        return _rejected(run, str(InputError(error.cause, None, error.line)))
    if verification.certificate == "model":
        return _rejected(run, "the file holds a model")
    if not verification:
        return _rejected(run, verification.reason)
    return run._replace(certificate="proof")


def _turn_into_lrat(formula: Formula, folder: Path, seconds: float) -> bool:
    """Replace the DRAT proof in ``folder``, if our checker accepts it."""
    with suppress(Sat2CliqueError):
        if verify(formula, folder / PROOF, lrat=folder / "proof.lrat", timeout=seconds):
            (folder / "proof.lrat").replace(folder / PROOF)
            return True
    return False


def _after_checker(run: Run, ending: Ending) -> Run:
    """Checkers exit with 0 for other reasons too, so only a silent one is judged by its code."""
    said = f"{ending.output.decode(errors='replace')}\n{ending.complaint}".strip()
    if ending.timed_out or _TIMED_OUT.search(said):
        return unverified(run)
    if rejection := _REJECTED.search(said):
        before = [line.strip() for line in said[: rejection.start()].splitlines() if line.strip()]
        return _rejected(run, " ".join([*before[-2:], rejection[0].strip(), ending.last_complaint]))
    if not (said or ending.breach) and ending.code in (0, 1):
        return _rejected(run, "exit code 1") if ending.code else run._replace(certificate="proof")
    if not _VERIFIED.search(said):
        return unverified(run, ending.failure)
    if ending.code not in (0, 20):  # lrat-trim exits with 20
        return unverified(run, f"said VERIFIED, and then {ending.failure}")
    if _OBJECTION.search(ending.last_complaint):
        return unverified(run, f"said VERIFIED, but also: {ending.last_complaint}")
    return run._replace(certificate="proof")


def _rejected(run: Run, reason: str) -> Run:
    message = f"gave a proof that is rejected: {reason.strip()[-300:]}"
    return run._replace(cause="rejected-proof", message=message)
