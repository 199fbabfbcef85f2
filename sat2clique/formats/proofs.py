"""The forms of a proof. The kernel writes them in `sat/proof/`, and reads them in `checker/`."""

import io
from typing import Literal, NamedTuple, get_args

from sat2clique.errors import ArgumentError
from sat2clique.formats.files.names import split_suffix
from sat2clique.formats.files.target import Target, target_name

ProofSystem = Literal["drat", "lrat", "dsr"]
PROOF_SYSTEMS: tuple[ProofSystem, ...] = get_args(ProofSystem)
ProofFormat = Literal["text", "binary"]
PROOF_FORMATS: tuple[ProofFormat, ...] = get_args(ProofFormat)


def check_proof_system(system: object) -> None:
    if system is not None and not (isinstance(system, str) and system in PROOF_SYSTEMS):
        raise ArgumentError(
            f"proof_system must be one of {', '.join(PROOF_SYSTEMS)}, not {system!r}"
        )


class ProofRequest(NamedTuple):
    """Whether to write the proof of a refutation to a ``target``, and whether to check it."""

    target: Target | None = None
    system: ProofSystem = "drat"
    binary: bool = False
    verify: bool = False


def proof_request(
    target: Target | None, system: ProofSystem | None, proof_format: ProofFormat, verify: bool
) -> ProofRequest:
    """By default, the system is the one in the target's suffix. Raises ArgumentError."""
    check_proof_system(system)
    if not isinstance(proof_format, str) or proof_format not in PROOF_FORMATS:
        raise ArgumentError(f"proof_format must be text or binary, not {proof_format!r}")
    name = target_name(target)
    if proof_format == "binary" and isinstance(target, io.TextIOBase):
        raise ArgumentError(f"{name}: a binary proof needs a file opened in binary mode")
    named = next((each for each in PROOF_SYSTEMS if split_suffix(name)[1] == f".{each}"), None)
    return ProofRequest(target, system or named or "drat", proof_format == "binary", verify)
