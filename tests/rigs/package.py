"""The device's share of mbi_drivers, as source or compiled, ready to put on a file system."""

import hashlib
import re
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from mbi_drivers.cli.sources import stripped

ROOT = Path(__file__).resolve().parents[2]
MPY_CACHE = ROOT / "build" / "mpy-cache"
HOST_ONLY = ("sim", "cli")
NATIVE_DECORATOR = re.compile(rb"^\s*@micropython\.(viper|native|asm_\w+)", re.MULTILINE)


def tool(name):
    """A command installed beside this interpreter, whether or not its venv is activated."""
    return str(Path(sys.executable).with_name(name))


def package_files(form, arch=None, native=True):
    """Map paths such as "lib/mbi_drivers/__init__.mpy" to contents. `form`: "mpy", "py", None."""
    if form not in ("mpy", "py", None):
        raise ValueError(f'package must be "mpy", "py" or None, not {form!r}')
    files = {}
    for path in sorted((ROOT / "mbi_drivers").rglob("*.py")) if form else ():
        relative = path.relative_to(ROOT)
        if relative.parts[1] in HOST_ONLY:
            continue
        name, source = relative.as_posix(), path.read_bytes()
        if not native and NATIVE_DECORATOR.search(source):
            continue
        if form == "py" and not native:
            source = stripped(source.decode()).encode()
        if form == "py":
            files[f"lib/{name}"] = source
        elif arch == "x64" and b"@micropython.asm_" in source:
            continue  # No inline assembler there; the package must cope with the file's absence.
        else:
            files[f"lib/{name.removesuffix('.py')}.mpy"] = compile_mpy(name, source, arch)
    return files


def as_bytes(files):
    return {
        name.lstrip("/"): content.encode() if isinstance(content, str) else content
        for name, content in (files or {}).items()
    }


def compile_mpy(name, source, arch=None):
    key = repr((metadata.version("mpy-cross"), arch, name, source)).encode()
    cached = MPY_CACHE / f"{hashlib.sha256(key).hexdigest()}.mpy"
    if not cached.exists():
        MPY_CACHE.mkdir(parents=True, exist_ok=True)
        # Built aside and renamed, so that a parallel worker never reads half a file.
        with tempfile.TemporaryDirectory(dir=MPY_CACHE) as scratch:
            source_path, compiled = Path(scratch, "in.py"), Path(scratch, "out.mpy")
            source_path.write_bytes(source)
            march = [f"-march={arch}"] if arch else []
            command = [tool("mpy-cross"), *march, "-s", name, "-o", compiled, source_path]
            result = subprocess.run(command, capture_output=True, text=True)
            if result.returncode:
                raise SyntaxError(f"mpy-cross rejects {name}:\n{result.stderr}")
            compiled.replace(cached)
    return cached.read_bytes()
