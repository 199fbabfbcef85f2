"""Measuring time and memory. Only Linux tells the peak memory of one part of a process's life."""

import os
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

# In less CPU time than this, a process frees too little memory to matter.
_SHORT_SECONDS = 0.02
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_last_start = 0.0
_kept_open = cache(os.open)  # opening would take longer than the use


class Usage(NamedTuple):
    """What a run cost, as far as that is known."""

    seconds: float | None = None
    cpu_seconds: float | None = None
    memory_mb: float | None = None


def rounded_usage(seconds: float, cpu_seconds: float | None, memory_mb: float | None) -> Usage:
    cpu_seconds = cpu_seconds and round(cpu_seconds, 6)
    return Usage(round(seconds, 6), cpu_seconds, round(memory_mb, 1) if memory_mb else None)


class Stopwatch:
    """What this process uses from now on."""

    def __init__(self) -> None:
        global _last_start
        if time.process_time() > _last_start + _SHORT_SECONDS:
            call_libc("malloc_trim", 0)  # or this run would be charged for what earlier ones freed
        reset_peak()
        self._start = time.perf_counter()
        self._cpu_start = _last_start = time.process_time()

    def usage(self) -> Usage:
        seconds = time.perf_counter() - self._start
        return rounded_usage(seconds, time.process_time() - self._cpu_start, peak_mb())


def reset_peak() -> None:
    """Let this process's peak start again from the memory that it holds now."""
    with suppress(OSError):
        os.write(_kept_open("/proc/self/clear_refs", os.O_WRONLY), b"5")


def peak_mb(pid: int | None = None) -> float | None:
    """The most resident memory that a process has held. By default, this process."""
    try:
        if pid:
            status = Path(f"/proc/{pid}/status").read_bytes()
        else:
            status = os.pread(_kept_open("/proc/self/status", os.O_RDONLY), 1 << 14, 0)
        return int(status.partition(b"VmHWM:")[2].split(None, 1)[0]) / 1024
    except (OSError, IndexError):
        return None


def return_freed_memory() -> None:
    """Left alone, glibc keeps freed arrays of up to 32 MiB, which adds a tenth to the peak."""
    call_libc("mallopt", _M_MMAP_THRESHOLD, 2**20)
    call_libc("mallopt", _M_TRIM_THRESHOLD, 2**22)


def call_libc(name: str, *arguments: int) -> None:
    """Call a function of the C library, if this system has it."""
    import ctypes

    with suppress(AttributeError, OSError):
        getattr(ctypes.CDLL(None), name)(*map(ctypes.c_ulong, arguments))
