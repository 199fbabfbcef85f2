"""What the build needs of this machine. If something is missing, one line says what to install.

The Makefile runs this first, with a Python that may be too old for the package.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec

_USES_CXX20 = b"#include <bit>\nstatic_assert(std::popcount(3u) == 2);\n"


def missing(version: tuple[int, int] = sys.version_info[:2]) -> dict[str, str]:
    """Each thing that is missing, and the package that has it on Debian and Ubuntu."""
    if version < (3, 10):
        return {"Python 3.10 or later": "python3"}
    python = f"python{version[0]}.{version[1]}"
    needs = {}
    if not _compiles_cxx20():
        needs["a C++20 compiler"] = "g++"
    if not os.path.exists(os.path.join(sysconfig.get_path("include"), "Python.h")):
        needs["Python's headers"] = f"{python}-dev"
    if not (find_spec("venv") and find_spec("ensurepip")):
        needs["Python's venv module"] = f"{python}-venv"
    return needs


def _compiles_cxx20() -> bool:
    """Ask the compiler that CMake will choose."""
    usual = next(filter(shutil.which, ["c++", "g++", "clang++"]), "c++")
    compiler = shlex.split(os.environ.get("CXX") or usual)
    command = [*compiler, "-std=c++20", "-fsyntax-only", "-x", "c++", "-"]
    try:
        return subprocess.run(command, input=_USES_CXX20, capture_output=True).returncode == 0
    except OSError:
        return False


if __name__ == "__main__" and (needed := missing()):
    sys.exit(
        f"error: the build needs {' and '.join(needed)}. "
        f"On Debian or Ubuntu: sudo apt install {' '.join(needed.values())}"
    )
