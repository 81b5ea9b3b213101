"""Runs MicroPython's cross compiler."""

import re
import subprocess
import tempfile
from pathlib import Path, PurePosixPath

from .errors import CliError


def _mpy_cross(*arguments: str, folder: str | None = None) -> tuple[int, str]:
    import mpy_cross  # here, so that a source build works without it

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    process = mpy_cross.run(*arguments, cwd=folder, text=True, errors="replace", **pipes)
    output, _ = process.communicate()
    return process.returncode, output.strip()


def mpy_version() -> tuple[int, int]:
    """The version and sub-version of the files that the compiler writes."""
    _, banner = _mpy_cross("--version")
    found = re.search(r"mpy v(\d+)\.(\d+)", banner)
    if not found:
        raise CliError(f"mpy-cross does not tell its .mpy version. It says: {banner}")
    return int(found[1]), int(found[2])


def compile_mpy(name: str, source: bytes, arch: str | None = None) -> bytes:
    # The embedded name stays on the board's heap, so it has no folders.
    bare = PurePosixPath(name).name
    march = [f"-march={arch}"] if arch else []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, bare).write_bytes(source)
        status, output = _mpy_cross(*march, "-s", bare, "-o", "out.mpy", bare, folder=folder)
        if status:
            raise CliError(f"mpy-cross rejects {name} for {arch or 'bytecode'}:\n{output}")
        return Path(folder, "out.mpy").read_bytes()
