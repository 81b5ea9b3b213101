"""Runs MicroPython's cross compiler."""

import functools
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from ..common import CliError

# PyPI's 1.25 makes RV32 code that crashes, and 1.25 to 1.27 miscompile viper's pointers.
OLDEST_SOUND = (1, 28)


def _mpy_cross(*arguments: str, folder: str | None = None) -> tuple[int, str]:
    import mpy_cross  # here, so that a source build works without it

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    process = mpy_cross.run(*arguments, cwd=folder, text=True, errors="replace", **pipes)
    output, _ = process.communicate()
    return process.returncode, output.strip()


@functools.cache
def mpy_version() -> tuple[int, int]:
    """The version and sub-version of the files that the compiler writes, if it can be trusted."""
    _, banner = _mpy_cross("--version")
    oldest = "{}.{}".format(*OLDEST_SOUND)
    cure = f'Run: "{sys.executable}" -m pip install --upgrade "mpy-cross>={oldest}"'
    found = re.search(r"MicroPython v(\d+)\.(\d+).*mpy v(\d+)\.(\d+)", banner)
    if not found:
        raise CliError(f"mpy-cross does not tell its versions. It says: {banner}\n{cure}")
    major, minor, version, sub_version = map(int, found.groups())
    if (major, minor) < OLDEST_SOUND:
        raise CliError(
            f"mpy-cross {major}.{minor} is too old: before {oldest} it makes wrong machine code. "
            + cure
        )
    return version, sub_version


def compile_mpy(name: str, source: bytes, arch: str | None = None) -> bytes:
    """`name` is what a traceback calls the source."""
    mpy_version()  # refuses a compiler that is known to be wrong
    march = [f"-march={arch}"] if arch else []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.py").write_bytes(source)
        status, output = _mpy_cross(*march, "-s", name, "-o", "out.mpy", "in.py", folder=folder)
        if status:
            raise CliError(f"mpy-cross rejects {name} for {arch or 'bytecode'}:\n{output}")
        return Path(folder, "out.mpy").read_bytes()
