"""DRAT proofs, as text or in the binary form that drat-trim reads."""

import io
from typing import Literal, get_args

from sat2clique.errors import ArgumentError, warn
from sat2clique.formats.files.target import PACKED_SUFFIXES, Target, target_name

ProofFormat = Literal["text", "binary"]
PROOF_FORMATS: tuple[ProofFormat, ...] = get_args(ProofFormat)


def check_proof_options(target: Target | None, proof_format: object) -> None:
    """Refuse an unknown format, and warn of a name that promises another kind of proof."""
    if not isinstance(proof_format, str) or proof_format not in PROOF_FORMATS:
        raise ArgumentError(f"proof_format must be text or binary, not {proof_format!r}")
    name = target_name(target)
    if proof_format == "binary" and isinstance(target, io.TextIOBase):
        raise ArgumentError(f"{name}: a binary proof needs a file opened in binary mode")
    if name.lower().endswith(tuple(f".lrat{packed}" for packed in ("", *PACKED_SUFFIXES))):
        warn("the proof is DRAT, not LRAT. drat-trim's option -L converts it", name)
