"""Checking anyone's proof or model. The checker in the kernel shares no code with the search."""

import io
import os
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Literal, SupportsIndex, cast

from sat2clique._kernel import native
from sat2clique.budget import Budget, no_partial_answer
from sat2clique.errors import ArgumentError, CertificateError, InputError, OutputError
from sat2clique.formats.certificates import Proof, read_certificate
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Input, Source, is_source, open_input, source_name
from sat2clique.formats.files.target import (
    Discard,
    Target,
    Write,
    open_output,
    refuse_clashes,
    target_name,
)
from sat2clique.formats.proofs import ProofSystem, check_proof_system
from sat2clique.formula import Formula, FormulaLike, packed_clauses, packed_literals
from sat2clique.solution import Solution, certificate
from sat2clique.wording import counted

# A proof is checked whenever this many 32-bit words of it have gathered. All lemmas that are live
# at that point count as needed, so a longer segment saves time, and a shorter one memory.
_FILE_SEGMENT = 1 << 29
_SEARCH_SEGMENT = 1 << 25

_SHOWN_LITERALS = 12

_Model = Solution | Iterable[SupportsIndex]


@dataclass(frozen=True)
class Verification:
    """What ``verify`` returns. It is true if the certificate holds.

    ``certificate`` is "proof" or "model", so a true one means UNSAT or SAT. ``reason`` names the
    step or the clause at fault, or else says what was checked.
    """

    verified: bool
    certificate: Literal["model", "proof"]
    reason: str

    def __bool__(self) -> bool:
        return self.verified


def verify(
    formula: FormulaLike | Source,
    certificate: Source | list[str] | Solution | Iterable[SupportsIndex],
    *,
    lrat: Target | None = None,
    proof_system: ProofSystem | None = None,
    timeout: float | None = None,
    lenient: bool = False,
    strict: bool = False,
) -> Verification:
    """Check a proof that a formula is unsatisfiable, or a model of it.

    ``formula`` is whatever ``solve`` takes. ``certificate`` is a Solution, a list of literals, the
    lines of ``get_proof``, or a file: a solver's output, MiniSat's result file, or a proof in DRAT,
    LRAT or DSR, as text or binary. Its content tells which, unless ``proof_system`` does. If a DRAT
    proof holds, the part of it that is needed is written to ``lrat``, with hints.

    A damaged file raises InputError, and ``timeout`` raises TimeLimitError. ``lenient`` and
    ``strict`` are for reading the formula, as in ``read_cnf``.

    >>> import io
    >>> bool(verify([[1, 2], [1, -2], [-1, 2], [-1, -2]], io.StringIO("1 0\\n0\\n")))
    True
    >>> verify([[1, 2], [-1]], [1, 2]).reason
    'clause 2 has no true literal: -1 0'
    """
    return verify_within(
        Budget(timeout), formula, certificate, lrat, proof_system, lenient=lenient, strict=strict
    )


def verify_within(
    budget: Budget,
    given: FormulaLike | Source,
    claim: Source | list[str] | _Model,
    lrat: Target | None = None,
    system: ProofSystem | None = None,
    *,
    lenient: bool = False,
    strict: bool = False,
) -> Verification:
    """``verify``, for a caller that shows the budget's progress."""
    check_proof_system(system)
    if source_name(given) == source_name(claim) == "<stdin>":
        raise ArgumentError("only one of the formula and the certificate can be standard input")
    refuse_clashes([lrat], [given, claim])
    with no_partial_answer("the time limit was reached before a verdict"):
        formula = load(given, budget, lenient=lenient, strict=strict)
        if isinstance(claim, list) and claim and all(isinstance(line, str) for line in claim):
            claim = io.StringIO("\n".join(claim))
        if is_source(claim):
            return _check_file(formula, claim, lrat, system, budget)
        return _check_model(formula, cast(_Model, claim), lrat, budget)


class ProofCheck:
    """Checks the steps of a running search, and with ``write`` also gives them as LRAT.

    What was written counts only if ``finish`` accepts the proof. Each call may raise TimeUp, and
    any exception ends the check.
    """

    def __init__(
        self, formula: Formula, budget: Budget, write: Write | None = None, binary: bool = False
    ) -> None:
        self._budget = budget
        self._failure: BaseException | None = None
        self.checker = native.ProofChecker.for_drat(
            packed_clauses(formula), _SEARCH_SEGMENT, write, binary, budget.control
        )

    def feed(self, steps: bytes) -> None:
        """Take a batch of whole records, as `_kernel/checker/reader.hpp` describes them."""
        if self._failure:  # the search's other threads go on for a moment
            raise self._failure
        try:
            self.checker.feed(steps, self._budget.control)
        except BaseException as failure:
            self._failure = failure
            raise

    def finish(self) -> Verification:
        return _finish(self.checker, "the proof", self._budget)

    def require(self, refutation: bool) -> None:
        """Raise CertificateError unless the steps so far hold, and if asked refute the formula."""
        if not refutation:
            self.checker.catch_up(self._budget.control)
        if (refutation or self.checker.fault) and not (verdict := self.finish()):
            raise CertificateError(f"our proof was rejected, which is a bug: {verdict.reason}")


def _check_file(
    formula: Formula, file: Source, lrat: Target | None, system: ProofSystem | None, budget: Budget
) -> Verification:
    with open_input(file, budget) as opened:
        content = read_certificate(opened)
        if not isinstance(content, Proof):
            if system:
                raise opened.error(f"this is a model, and no proof in {system.upper()}")
            return _check_model(formula, content, lrat, budget)
        result, witnesses, written = _check_proof(formula, opened, content, lrat, system, budget)

    # A lemma that repeats its first literal has a witness in DSR, and is a longer lemma in DRAT.
    # A refutation is one in either reading.
    if witnesses and not system and not (result and written):
        if isinstance(file, str | os.PathLike) and file != "-" and os.path.isfile(file):
            if as_drat := _check_file(formula, file, lrat, "drat", budget):
                return as_drat
        elif not result:
            advice = "if its lemmas only repeat literals, give --proof-system drat"
            return replace(result, reason=f"{result.reason}. The proof was read as DSR: {advice}")
    if result and not written:
        cause = "the proof holds, but it needs witnesses, and LRAT has none"
        raise OutputError(f"{target_name(lrat)}: not written: {cause}")
    return result


def _check_proof(
    formula: Formula,
    opened: Input,
    proof: Proof,
    lrat: Target | None,
    system: ProofSystem | None,
    budget: Budget,
) -> tuple[Verification, bool, bool]:
    """The verdict, whether any lemma has a witness, and whether any LRAT asked for was written."""
    system = system or ("lrat" if proof.has_hints else "dsr")
    if system == "lrat" and lrat is not None:
        raise ArgumentError(f"{opened.name} is LRAT already, so there is none to write")
    budget.begin("checking the proof")
    rows, control = packed_clauses(formula), budget.control
    reader = native.ProofReader(native.ProofSystem[system], proof.binary)
    with nullcontext() if lrat is None else open_output(lrat) as write:
        if system == "lrat":
            checker = native.ProofChecker.for_lrat(rows, control)
        else:
            checker = native.ProofChecker.for_drat(rows, _FILE_SEGMENT, write, False, control)
        try:
            for block in filter(None, proof.blocks):
                checker.read(reader, block, control)
            checker.read(reader, b"", control)
        except InputError:
            raise
        except ValueError as error:
            if proof.binary:
                raise opened.error(f"offset {reader.place}: {error}") from None
            raise opened.error(str(error), reader.place) from None
        name = "drat" if system == "dsr" and not reader.witnesses else system
        form = "binary" if proof.binary else "text"
        what = f"the {name.upper()} proof ({form}, {counted(reader.steps, 'step')})"
        result = _finish(checker, what, budget)
        if not (result or proof.binary) and reader.steps == 1 and system != "lrat":
            result = replace(result, reason=f"{result.reason}. If this is a model, put v before it")
        written = write is None or (result.verified and not checker.witnessed)
        if not written:
            raise Discard
    return result, reader.witnesses > 0, written


def _finish(checker: native.ProofChecker, what: str, budget: Budget) -> Verification:
    if checker.finish(budget.control):
        return Verification(True, "proof", f"{what} refutes the formula")
    if fault := checker.fault:
        lemma = f"the lemma {_shown(fault.lemma)}" if fault.lemma else "the empty clause"
        return Verification(False, "proof", f"step {fault.step} of {what}: {lemma} {fault.cause}")
    return Verification(False, "proof", f"{what} ends before it reaches the empty clause")


def _check_model(
    formula: Formula, model: _Model, lrat: Target | None, budget: Budget
) -> Verification:
    """A variable may be left out, if every clause has a true literal without it."""
    if lrat is not None:
        raise ArgumentError("the certificate is a model, so there is no LRAT to write")
    rows = packed_clauses(formula)
    if isinstance(model, Solution):
        if not (found := certificate(model)):
            advice = "to check a refutation, give the file that solve(proof=...) wrote"
            raise ArgumentError(f"this solution is {model.status}, and has no model: {advice}")
        false = native.false_clauses(rows, found[1].true_variables, budget.control)
        index = false[0] if false else None
    else:
        literals = packed_literals(model, "the model")
        true = set(literals.tolist())
        if variable := min((x for x in true if x > 0 and -x in true), default=0):
            return Verification(False, "model", f"the model has both {variable} and -{variable}")
        index = native.first_unsatisfied(rows, literals, budget.control)
    if index is None:
        return Verification(True, "model", f"the model satisfies {counted(len(rows), 'clause')}")
    cause = f"clause {index + 1} has no true literal: {_shown(rows[index])}"
    return Verification(False, "model", cause)


def _shown(clause: list[int]) -> str:
    more = ["..."] if len(clause) > _SHOWN_LITERALS else []
    return " ".join([*map(str, clause[:_SHOWN_LITERALS]), *more, "0"])
