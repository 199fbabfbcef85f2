"""The forms of a proof. The kernel writes them in `sat/proof/`, and reads them in `checker/`."""

import io
from typing import Literal, get_args

from sat2clique.errors import ArgumentError
from sat2clique.formats.files.target import PACKED_SUFFIXES, Target, target_name

ProofSystem = Literal["drat", "lrat", "dsr"]
PROOF_SYSTEMS: tuple[ProofSystem, ...] = get_args(ProofSystem)
ProofFormat = Literal["text", "binary"]
PROOF_FORMATS: tuple[ProofFormat, ...] = get_args(ProofFormat)


def check_proof_system(system: object) -> None:
    if system is not None and not (isinstance(system, str) and system in PROOF_SYSTEMS):
        raise ArgumentError(
            f"proof_system must be one of {', '.join(PROOF_SYSTEMS)}, not {system!r}"
        )


def proof_system_for(
    target: Target | None, system: ProofSystem | None, proof_format: ProofFormat
) -> ProofSystem:
    """The system that was asked for, or else the one in the target's suffix, or else DRAT.

    Raises ArgumentError if the proof cannot be written in this way.
    """
    check_proof_system(system)
    if not isinstance(proof_format, str) or proof_format not in PROOF_FORMATS:
        raise ArgumentError(f"proof_format must be text or binary, not {proof_format!r}")
    name = target_name(target)
    if proof_format == "binary" and isinstance(target, io.TextIOBase):
        raise ArgumentError(f"{name}: a binary proof needs a file opened in binary mode")
    for named in PROOF_SYSTEMS:
        if name.lower().endswith(tuple(f".{named}{packed}" for packed in ("", *PACKED_SUFFIXES))):
            return system or named
    return system or "drat"
