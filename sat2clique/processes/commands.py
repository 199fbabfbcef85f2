"""The command line of an outside program, as a user gives it. No shell reads it."""

import hashlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import takewhile

from sat2clique.errors import ArgumentError

Command = tuple[str, ...]

# Not a shell's ${NAME}, in a script that the command hands to one.
_PLACEHOLDER = re.compile(r"(?<!\$)\{([A-Za-z_][\w-]*)\}")


def split_command(text: str, names: Sequence[str] = ("formula", "proof", "result")) -> Command:
    """``names`` may stand in braces: by default a solver's files, and if it is empty any name."""
    if names and (unknown := [name for name in _PLACEHOLDER.findall(text) if name not in names]):
        known = ", ".join(f"{{{name}}}" for name in names)
        raise ArgumentError(f"{text!r} has {{{unknown[0]}}}, but only these are filled in: {known}")
    try:
        program, *arguments = shlex.split(text) or [""]
    except ValueError as error:
        raise ArgumentError(f"cannot split {text!r} into words: {error}") from None
    if not program or "\0" in text:
        raise ArgumentError(f"the command {text!r} is empty, or has a zero byte")
    return os.path.expanduser(program), *arguments


def python_command(module: str) -> Command:
    """The command that runs a module's ``main``, with the imports that this process finds."""
    start = f"import sys; sys.path[:] = {list(map(str, sys.path))!r}"
    return sys.executable, "-c", f"{start}; from {module} import main; main()"


def has_placeholder(command: Command, name: str) -> bool:
    return any(f"{{{name}}}" in word for word in command)


def filled(command: Command, **values: object) -> Command:
    """With each value in place of its name in braces."""
    return tuple(
        re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), word)
        for word in command
    )


def program_hash(command: Command) -> str | None:
    """The hash of the program, and of the files, such as a script, before any name in braces."""
    inputs = takewhile(lambda word: not _PLACEHOLDER.search(word), command[1:])
    files = [shutil.which(command[0]) or command[0], *filter(os.path.isfile, inputs)]
    try:
        return _sha256(tuple((file, os.stat(file).st_ctime_ns) for file in files))
    except OSError:
        return None


@lru_cache
def _sha256(files: tuple[tuple[str, int], ...]) -> str:
    """Each file comes with the time of its last change, so that a new build is read again."""
    digest = hashlib.sha256()
    for path, _ in files:
        with open(path, "rb") as file:
            for block in iter(partial(file.read, 1 << 16), b""):
                digest.update(block)
    return digest.hexdigest()


def require_startable(command: Command) -> None:
    if obstacle := _obstacle_to_starting(command[0]):
        raise ArgumentError(f"cannot start {command[0]!r}: {obstacle}")


def _obstacle_to_starting(program: str) -> str | None:
    if not (path := shutil.which(program)):
        there = os.sep in program and os.path.exists(program)
        return "it is not an executable file" if there else "there is no such program"
    with suppress(OSError), open(path, "rb") as file:
        head = file.read(256)
        if script := re.match(rb"#![ \t]*([^ \t\n]+)", head):
            if not os.access(interpreter := os.fsdecode(script[1]), os.X_OK):
                return f"its first line names {interpreter!r}, and there is no such program"
        elif b"\0" not in head:
            return "it is a text without a first line such as #!/bin/sh"
    return None
