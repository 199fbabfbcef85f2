"""The command line of an outside program, as a user gives it. No shell reads it."""

import os
import re
import shlex
import shutil
from contextlib import suppress

from sat2clique.errors import ArgumentError

Command = tuple[str, ...]


def split_command(text: str) -> Command:
    try:
        program, *arguments = shlex.split(text) or [""]
    except ValueError as error:
        raise ArgumentError(f"cannot split {text!r} into words: {error}") from None
    if not program or "\0" in text:
        raise ArgumentError(f"the command {text!r} is empty, or has a zero byte")
    return os.path.expanduser(program), *arguments


def has_placeholder(command: Command, name: str) -> bool:
    return any(f"{{{name}}}" in word for word in command)


def filled(command: Command, **values: object) -> Command:
    """With each value in place of its name in braces."""
    return tuple(
        re.sub(r"\{(\w+)\}", lambda name: str(values.get(name[1], name[0])), word)
        for word in command
    )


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
