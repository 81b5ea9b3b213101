"""The import direction of docs/architecture.md, read from the source."""

import ast
import importlib.util
import sys
from pathlib import Path

import pytest

PACKAGE = "mbi_drivers"
ROOT = Path(__file__).resolve().parents[1] / PACKAGE
SOURCES = {path.relative_to(ROOT).as_posix(): path.read_text() for path in ROOT.rglob("*.py")}

# Top first. A layer may import itself and those after it.
DEVICE = ("panels", "diagnosis", "chips", "scan", "transports", "ports", "native", "_guards")
HOST = ("sim", "cli")
# What device code outside `ports` may import: every runtime has these.
PORTABLE = {"array", "asyncio", "gc", "io", "struct", "time"}
ANNOTATIONS_ONLY = {"typing", "collections"}
PLATFORM_QUESTIONS = {"sys.platform", "sys.implementation", "os.uname", "RUNTIME"}

KERNELS = "the decorators that compile a kernel; only ports.kernel() loads these files"
C_PACKER = "CircuitPython has no native emitter, so its C modules stand in for the kernel"
EXCEPTIONS = {
    ("__init__.py", "mbi_drivers.*"): "the lazy exports",
    ("__init__.py", "mbi_drivers._exports"): "the same names, for type checkers",
    ("panels/tile_setup.py", "mbi_drivers.*"): "a tile names its chip, so that only that one loads",
    ("native/", "micropython"): KERNELS,
    ("diagnosis/kernels.py", "sys"): "sys.modules tells which kernels are in use",
    ("diagnosis/kernels.py", "uctypes"): "only MicroPython has kernels to check",
    ("diagnosis/kernels.py", "mbi_drivers.panels"): "a pack kernel is compared with its twin",
    ("panels/pack.py", "types"): "for type checkers only",
    ("panels/panel.py", "framebuf"): "a panel is MicroPython's own FrameBuffer",
    ("panels/panel.py", "RUNTIME"): "picks that base class; Blinka may have another framebuf",
    ("panels/lanes.py", "RUNTIME"): "picks pack_circuitpython.py",
    ("panels/tile_setup.py", "RUNTIME"): "CircuitPython's heap needs the most care",
    **{
        ("panels/pack_circuitpython.py", name): C_PACKER
        for name in ("bitmaptools", "bitops", "displayio")
    },
    ("panels/packer.py", "RUNTIME"): "picks pack_circuitpython.py",
    ("transports/bitbang.py", "RUNTIME"): "only MicroPython lets two objects hold one pin",
}


def layer_of(path):
    return path.split("/")[0].removesuffix(".py")


def dynamic_import(call):
    """What `__import__(...)` or `import_module(...)` loads. `*` is what the source leaves open."""
    name = call.args[0]
    if isinstance(name, ast.Constant):
        return name.value + ".*" * (name.value == PACKAGE)
    start = name.left if isinstance(name, ast.BinOp) else getattr(name, "values", [None])[0]
    return start.value + "*" if isinstance(start, ast.Constant) else "*"


def uses(path, source):
    """Each dotted name that the source imports, at any depth, and each platform question."""
    package = ".".join((PACKAGE, *path.split("/")[:-1]))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{module}.{alias.name}".removesuffix(".*")
                yield from {alias.name} & PLATFORM_QUESTIONS
        elif isinstance(node, ast.Call):
            if ast.unparse(node.func).endswith(("__import__", "import_module")):
                yield dynamic_import(node)
        elif isinstance(node, ast.Attribute):
            yield from {ast.unparse(node), node.attr} & PLATFORM_QUESTIONS


def breaches(path, source):
    layer, found = layer_of(path), set()
    for name in uses(path, source):
        top, _, rest = name.partition(".")
        target = rest.partition(".")[0]
        if top == PACKAGE:
            if layer in DEVICE:
                allowed = (*DEVICE[DEVICE.index(layer) :], "WiringError")
            else:
                allowed = ("sim",) if layer == "sim" else ()
            if target not in allowed and layer != "cli":
                found.add(f"{top}.{target or '*'}")
        elif layer not in (*HOST, "ports"):
            if name in PLATFORM_QUESTIONS:
                found.add(name)
            elif top not in PORTABLE | ANNOTATIONS_ONLY:
                found.add(top)
        elif name == "*" and layer != "cli":
            found.add(name)
    return found


def test_imports_point_down_and_only_ports_knows_the_platform():
    found = {(path, name) for path, text in SOURCES.items() for name in breaches(path, text)}
    excused = {
        (path, name): (start, name)
        for path, name in found
        for start, _ in EXCEPTIONS
        if path.startswith(start) and (start, name) in EXCEPTIONS
    }
    assert sorted(found - set(excused)) == []
    assert sorted(set(EXCEPTIONS) - set(excused.values())) == [], "no longer needed"


def test_every_folder_has_its_place():
    assert {layer_of(path) for path in SOURCES} == {*DEVICE, *HOST, "__init__"}


def test_the_simulator_imports_no_hardware_module():
    outside = {
        name.partition(".")[0]
        for path, source in SOURCES.items()
        if layer_of(path) == "sim"
        for name in uses(path, source)
    }
    assert outside - sys.stdlib_module_names == {PACKAGE, "pytest"}


@pytest.mark.parametrize(
    ("path", "source", "name"),
    [
        ("chips/new.py", "def f():\n from ..panels.panel import Panel", "mbi_drivers.panels"),
        ("chips/new.py", "from .. import diagnosis", "mbi_drivers.diagnosis"),
        ("transports/new.py", "from .. import MBI5030", "mbi_drivers.MBI5030"),
        ("transports/new.py", "import mbi_drivers", "mbi_drivers.*"),
        ("ports/new.py", "__import__('mbi_drivers.sim.' + name)", "mbi_drivers.sim"),
        ("ports/new.py", "__import__(name)", "*"),
        ("panels/new.py", "import mbi_drivers.cli.main", "mbi_drivers.cli"),
        ("sim/models/new.py", "from ...chips import Driver", "mbi_drivers.chips"),
        ("scan/new.py", "__import__('machine').freq()", "machine"),
        ("scan/new.py", "from rp2 import PIO", "rp2"),
        ("chips/new.py", "sys.implementation.name", "sys.implementation"),
        ("chips/new.py", "from sys import platform", "sys.platform"),
        ("chips/new.py", "ports.RUNTIME", "RUNTIME"),
    ],
)
def test_a_breach_is_noticed(path, source, name):
    assert breaches(path, source) == {name}
