"""Whether a formula is piped in."""

import os
import stat
import sys

import click


def given_or_piped(file: str | None) -> str:
    if file is None and not _stdin_is_redirected():
        raise click.UsageError("Missing argument 'FILE', and no formula is piped in.")
    return "-" if file is None else file


def _stdin_is_redirected() -> bool:
    """False for a terminal, /dev/null and a closed standard input."""
    try:
        return not stat.S_ISCHR(os.fstat(sys.stdin.fileno()).st_mode)
    except (OSError, ValueError, AttributeError):
        return False


def stdin_has_content() -> bool:
    """It waits for the first byte or the end, and reads nothing."""
    import fcntl
    import select
    import termios

    if not _stdin_is_redirected():
        return False
    select.select([sys.stdin], [], [])
    try:
        return any(fcntl.ioctl(sys.stdin, termios.FIONREAD, bytes(4)))
    except OSError:
        return False
