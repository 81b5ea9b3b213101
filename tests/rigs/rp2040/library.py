"""Builds the C files in c/ on first use, and loads them."""

import ctypes
import functools
import hashlib
import os
import platform
import shutil
import subprocess
from pathlib import Path

SOURCES = Path(__file__).with_name("c")
BUILD = Path(__file__).parents[3] / "build"
COMMAND = ("cc", "-O2", "-shared", "-fPIC", "-fno-strict-aliasing", "-fno-semantic-interposition")
REFERENCE_VARIABLE = "MBI_RP2040_REFERENCE"


def available():
    return not os.environ.get(REFERENCE_VARIABLE) and shutil.which(COMMAND[0]) is not None


@functools.cache
def load():
    digest = hashlib.sha256(repr((COMMAND, platform.system(), platform.machine())).encode())
    for source in sorted(SOURCES.glob("*.[ch]")):
        digest.update(source.read_bytes())
    path = BUILD / f"rp2040-{digest.hexdigest()[:16]}.so"
    if not path.exists():
        BUILD.mkdir(exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}")  # Other workers may be building it too.
        subprocess.run([*COMMAND, "-o", draft, *sorted(SOURCES.glob("*.c"))], check=True)
        draft.replace(path)
    return ctypes.PyDLL(str(path))
