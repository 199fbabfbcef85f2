"""In a worker: running an outside SAT solver, and checking its model or its proof."""

import math
import re
import shutil
import signal
from contextlib import suppress
from functools import partial
from itertools import groupby
from pathlib import Path

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.errors import InputError, LimitError, OutputError, Sat2CliqueError
from sat2clique.formats.clause_writing import write_cnf
from sat2clique.formula import Formula, packed_clauses, packed_literals
from sat2clique.processes import programs
from sat2clique.processes.commands import Command, filled, has_placeholder
from sat2clique.processes.programs import Ending
from sat2clique.processes.runs import Run, false_model, out_of_time, unverified
from sat2clique.solution import Status
from sat2clique.verification import verify

# The files of a run, in its folder.
PROOF, _RESULT = "proof.drat", "result"

_ANSWERS = {b"SATISFIABLE": Status.SAT, b"UNSATISFIABLE": Status.UNSAT, b"UNKNOWN": Status.UNKNOWN}
_EXIT_CODES = {10: Status.SAT, 20: Status.UNSAT}
# A solver's own limit, in the words of CaDiCaL, CryptoMiniSat, MiniSat and z3.
_GAVE_UP = re.compile(rb"(?mi)^[cs* \r]*(unknown|indet(erminate)?|interrupted|timeout)[* \r]*$")
# The same, set by `timeout` or `ulimit -St` in a script.
_STOPPED_CODES = (124, -signal.SIGXCPU, 128 + signal.SIGXCPU)

_VERIFIED = re.compile(r"(?m)^\r?(?:[sc] )?VERIFIED(?: UNSAT\w*)?[ \r]*$")
# A derivation, which dsr-trim calls valid, is a sound proof that never reaches the empty clause.
_REJECTED = re.compile(r"(?m)^\r?(?:(?:[sc] )?NOT VERIFIED|s DERIVATION|s (?:IN)?VALID)\b")
_TIMED_OUT = re.compile(r"(?m)^\r?s TIMEOUT\b")
# cake_lpr rejects on standard error and exits with 0, also after a script's first checker accepted.
_OBJECTION = re.compile(r"(?i)\b(not?|fail\w*|\w*error|invalid|reject\w*|exhausted)\b")
_LEAST_FREE_BYTES = 1 << 20


def run_on(
    command: Command, formula: Formula, folder: Path, seconds: float, memory: int | None
) -> Ending:
    """Run a solver or a proof checker on a new, plain copy of the formula in ``folder``."""
    write_cnf(formula, path := folder / "formula.cnf")
    command = filled(command, proof=folder / PROOF, result=folder / _RESULT)
    return programs.run(command, "formula", path, seconds, memory, _most_output(formula))


def ask(
    command: Command, formula: Formula, folder: Path, seconds: float, memory: int | None
) -> Run:
    """A solver's run. Its model is checked, and its proof is left in ``folder``."""
    ending = run_on(command, formula, folder, seconds, memory)
    if ending.timed_out:
        return out_of_time(ending.usage)
    result = _read_result(folder / _RESULT, _most_output(formula))
    said = ending.output + b"\n" + result
    claims = {_ANSWERS[word] for word in _lines(b"s", said) if word in _ANSWERS}
    if ending.code in _EXIT_CODES:
        claims.add(_EXIT_CODES[ending.code])
    killed = not 0 <= ending.code <= 128  # a script passes a signal on as an exit code above 128
    gave_up = claims == {Status.UNKNOWN} if claims else _GAVE_UP.search(said)
    if ending.code in _STOPPED_CODES or (gave_up and not killed):
        return Run(status=Status.UNKNOWN, usage=ending.usage, cause="gave-up", message="gave up")
    if ending.breach or killed or not claims:
        return Run(usage=ending.usage, cause="crash", message=ending.failure)
    if len(claims) > 1:
        both = " and ".join(sorted(map(str, claims)))
        return Run(usage=ending.usage, cause="crash", message=f"says both {both}")
    if claims == {Status.UNSAT}:
        return Run(status=Status.UNSAT, usage=ending.usage)
    models = [lines for text in (ending.output, result) if (lines := _lines(b"v", text))]
    if has_placeholder(command, "result") and not models:
        return false_model(ending.usage, "its result file has none")
    for lines in models:
        if flaw := _flaw_in_values(formula, b" ".join(lines)):
            return false_model(ending.usage, flaw)
    return Run(status=Status.SAT, usage=ending.usage, certificate="model" if models else None)


def _most_output(formula: Formula) -> int:
    return limits.PROGRAM_OUTPUT_BYTES + 16 * (formula.variables + len(formula.clauses))


def _lines(tag: bytes, text: bytes) -> list[bytes]:
    """What follows the tag on lines such as ``s SATISFIABLE``."""
    return [line.strip() for line in re.findall(rb"(?m)^\r?%s(?:[ \t](.*)|\r?$)" % tag, text)]


def _read_result(path: Path, most: int) -> bytes:
    """A result file as MiniSat writes it, turned into the SAT Competition's lines."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        text = file.read(min(path.stat().st_size, most))
    text = re.sub(rb"(?m)^((?:UN)?SAT)\b", rb"s \1ISFIABLE", text)
    return re.sub(rb"(?m)^(?= *[-\d])", b"v ", text)


def _flaw_in_values(formula: Formula, values: bytes) -> str | None:
    """Why the words of ``v`` lines are not one model, or several that each end in 0."""
    try:
        numbers = list(map(int, values.split()))
        packed_literals(filter(None, numbers), "the model")
    except ValueError:
        return "it is not a list of literals"
    models = [set(numbers) - {0}]
    if any(-literal in models[0] for literal in models[0]):
        models = [set(literals) for is_model, literals in groupby(numbers, bool) if is_model]
    largest = native.largest_variable(packed_clauses(formula).values)
    # z3 gives every variable a value, and writes no 0.
    if numbers[-1:] != [0] and len(models[-1]) < largest:
        return "it is cut short"
    return next(filter(None, (_flaw_in_model(formula, model) for model in models)), None)


def _flaw_in_model(formula: Formula, model: set[int]) -> str | None:
    if verify(formula, list(model)):
        return None
    # A partial model need not set x for a clause that has both x and -x.
    clauses = map(set, formula.clauses)
    free = {x for clause in clauses for x in clause if x > 0 and -x in clause and -x not in model}
    verification = verify(formula, list(model | free))
    return None if verification else verification.reason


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
