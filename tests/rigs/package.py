"""The device's share of mbi_drivers, exactly as it ships, ready to put on a file system."""

import functools
import hashlib
import sys
import tempfile
import textwrap
from importlib import metadata
from pathlib import Path

from mbi_drivers.cli.builds import build, compiler, layout, targets
from mbi_drivers.cli.builds.editing import Source, module_name
from mbi_drivers.cli.builds.linking import relink
from mbi_drivers.cli.common import CliError

ROOT = Path(__file__).resolve().parents[2]
MPY_CACHE = ROOT / "build" / "mpy-cache"
# A new compiler, or new options for it, must miss the cache.
COMPILER = (metadata.version("mpy-cross"), Path(compiler.__file__).read_bytes())


def tool(name):
    """A command installed beside this interpreter, whether or not its venv is activated."""
    return str(Path(sys.executable).with_name(name))


@functools.cache
def _compiled(target):
    return build(target, compile_mpy)


def package_files(form, arch=None, native=True, platform=None):
    """Map paths such as "lib/mbi_drivers/__init__.mpy" to contents. `form`: "mpy", "py", None.

    "py" is what mip installs or, without `native`, what CircuitPython gets.
    """
    if form == "mpy":
        files = _compiled(targets.Target("mpy", arch if native else None, platform))
    elif form == "py" and native:
        files = {name: targets.read(name) for name in targets.micropython_modules()}
    elif form == "py":
        files = _compiled(targets.TARGETS["circuitpython"])
    elif form is None:
        files = {}
    else:
        raise ValueError(f'package must be "mpy", "py" or None, not {form!r}')
    return {f"lib/{name}": content for name, content in files.items()}


@functools.cache
def _homes(platform):
    return layout.homes(
        map(module_name, targets.modules(targets.Target("mpy", "armv6m", platform)))
    )


def for_linked_build(code, platform):
    """Test code, with the private modules that it imports by the names that they have there."""
    code = textwrap.dedent(code)
    if "mbi_drivers." not in code:
        return code
    source = Source("test.py", code.encode())
    relink(source, _homes(platform))
    return source.edited().decode()


def as_bytes(files):
    return {
        name.lstrip("/"): content.encode() if isinstance(content, str) else content
        for name, content in (files or {}).items()
    }


def compile_mpy(name, source, arch=None):
    key = repr((COMPILER, arch, name, source)).encode()
    cached = MPY_CACHE / f"{hashlib.sha256(key).hexdigest()}.mpy"
    if not cached.exists():
        MPY_CACHE.mkdir(parents=True, exist_ok=True)
        # Written aside and renamed, so that a parallel worker never reads half a file.
        with tempfile.TemporaryDirectory(dir=MPY_CACHE) as scratch:
            compiled = Path(scratch, "out.mpy")
            try:
                compiled.write_bytes(compiler.compile_mpy(name, source, arch))
            except CliError as error:
                raise SyntaxError(str(error)) from None
            compiled.replace(cached)
    return cached.read_bytes()
