"""The rules of docs/architecture.md on imports and private fields, read from the source."""

import ast
import graphlib
import importlib.util
import sys
from collections import Counter
from pathlib import Path

import pytest

from mbi_drivers.chips import catalogue

PACKAGE = "mbi_drivers"
ROOT = Path(__file__).resolve().parents[1] / PACKAGE
SOURCES = {path.relative_to(ROOT).as_posix(): path.read_text() for path in ROOT.rglob("*.py")}

# Top first. A layer may import itself and those after it.
DEVICE = (
    "receive",
    "panels",
    "diagnosis",
    "chips",
    "scan",
    "transports",
    "graphics",
    "ports",
    "native",
    "_guards",
)
HOST = ("sim", "cli")
# They live with their platforms, and stand in `scan`.
BACK_ENDS = (
    "ports/circuitpython/matrix.py",
    "ports/rp2/pio_engine.py",
    "ports/rp2/pio_scan.py",
    "ports/esp32/dma_engine.py",
    "ports/esp32/dma_scan.py",
)
DEVICE_SOURCES = {path: text for path, text in SOURCES.items() if path.split("/")[0] not in HOST}
# What device code outside `ports` may import: every runtime has these.
PORTABLE = {"array", "asyncio", "gc", "io", "struct", "time"}
ANNOTATIONS_ONLY = {"typing", "typing_extensions", "collections"}
PLATFORM_QUESTIONS = {"sys.platform", "sys.implementation", "os.uname", "RUNTIME"}

KERNELS = "the decorators that compile a kernel; only ports.kernel() loads these files"
CPU_RATE = "a kernel follows machine.freq(), and through ports that would cost a call a frame"
C_PACKER = "CircuitPython has no native emitter, so its C modules stand in for the kernel"
ENGINE = "the simulator's engine is a back end; the models import none of this"
EXCEPTIONS = {
    ("__init__.py", "mbi_drivers.*"): "the lazy exports",
    ("__init__.py", "mbi_drivers.panels"): "the same",
    ("__init__.py", "mbi_drivers._exports"): "the same names, for type checkers",
    ("__init__.py", "RUNTIME"): "boards list a module's names in a way of their own",
    ("__init__.py", "mbi_drivers.ports"): "how to load code on this runtime",
    ("chips/record.py", "*"): "a record names the file that has its class",
    ("panels/tiles.py", "mbi_drivers.*"): "a tile names its chip, so that only that one loads",
    ("ports/__init__.py", "mbi_drivers.*"): "kernel() loads the twin that its caller names",
    ("graphics/images.py", "PIL"): "only someone who has its images comes here",
    ("graphics/canvas.py", "*"): "canvas_shapes.py, which is beside it",
    ("graphics/surface.py", "framebuf"): "a panel is MicroPython's own FrameBuffer",
    ("graphics/surface.py", "RUNTIME"): "picks that base class; Blinka may have another framebuf",
    ("graphics/sprites.py", "framebuf"): "a frame is what a surface can blit",
    ("graphics/sprites.py", "RUNTIME"): "MicroPython's FrameBuffer refuses bytes",
    ("graphics/sprites.py", "uctypes"): "which lends them to it without a copy",
    ("graphics/plain_glyphs.py", "framebuf"): "it scales the letters that a panel draws",
    ("graphics/plain_glyphs.py", "RUNTIME"): "picks them as surface.py does",
    ("graphics/__init__.py", "*"): "its own modules, on first use",
    ("graphics/fonts/__init__.py", "*"): "the same",
    ("graphics/bitmaps.py", "displayio"): "only someone who has its objects comes here",
    ("native/", "micropython"): KERNELS,
    ("native/shift_lanes.py", "mbi_drivers.transports"): "the format of the streams that it sends",
    ("native/", "mbi_drivers.ports"): "for type checkers only",
    ("diagnosis/kernels.py", "sys"): "sys.modules tells which kernels are in use",
    ("diagnosis/kernels.py", "uctypes"): "only MicroPython has kernels to check",
    ("diagnosis/kernels.py", "mbi_drivers.panels"): "a pack kernel is compared with its twin",
    ("diagnosis/selftest.py", "mbi_drivers.panels"): "for type checkers only",
    ("scan/paced.py", "machine"): CPU_RATE,
    ("transports/bitbang.py", "machine"): CPU_RATE,
    ("transports/bitbang.py", "RUNTIME"): "only MicroPython lets two objects hold one pin",
    ("panels/packers/pack.py", "types"): "for type checkers only",
    ("panels/packers/", "bitmapfilter"): C_PACKER,
    ("panels/packers/", "bitops"): C_PACKER,
    ("panels/packers/", "displayio"): C_PACKER,
    ("panels/packers/", "ulab"): C_PACKER,
    ("panels/packers/__init__.py", "RUNTIME"): "picks levels_circuitpython.py",
    ("panels/outputs/streamed_lines.py", "RUNTIME"): "picks pack_circuitpython.py",
    ("panels/hub75.py", "RUNTIME"): "picks rgbmatrix, in a branch that other builds leave out",
    ("panels/tiles.py", "RUNTIME"): "CircuitPython's heap is the tightest",
    ("panels/feed.py", "RUNTIME"): "the same",
    ("sim/engine.py", "mbi_drivers._guards"): ENGINE,
    ("sim/engine.py", "mbi_drivers.scan"): ENGINE,
    ("sim/engine.py", "mbi_drivers.transports"): ENGINE,
}
PROBES = {
    ("graphics/text.py", "font"): "the user's argument",
    ("receive/receiver.py", "target"): "the user's argument, which may be anything",
    ("receive/receiver.py", "driver"): "the same",
    ("chips/common/draft.py", "kind"): "configure() looks up the names that a user typed",
    ("diagnosis/selftest.py", "panel"): "the user's argument, which may be anything",
    ("graphics/bitmaps.py", "layer"): "a Label, without importing its library",
    ("graphics/sprites.py", "image"): "the user's argument, which may be anything",
    ("graphics/raster.py", "view"): "not every runtime's memoryview has cast()",
    ("graphics/images.py", "frame"): "a Pillow image, without importing Pillow",
    ("scan/choose_engine.py", "oe[0].raw"): "the simulator's pins offer an engine",
    ("transports/spi.py", "spi"): "the user's busio.SPI or machine.SPI",
}
# Other layers may read these of a public class, which cannot give them public names.
INTERFACE_FIELDS = {"_bus", "_chain", "_engine", "_frame", "_output", "_turns", "_why_cpu"}
SHARED_FIELDS = {
    # A descriptor is part of its owner's class, and keeps its value in the owner.
    "_guards.py": ("_arguments", "_early_values"),
    "chips/common/registers.py": ("_arguments",),
    "graphics/sprites.py": ("_mbi_frames",),  # kept in the image's module
    "graphics/canvas.py": ("_raster",),  # of another FrameBuffer
}
# A frame makes its buffer and its editor when they are first needed, and both read its state.
THE_ONE_CIRCLE = {f"mbi_drivers.chips.common.{name}" for name in ("frame", "buffer", "editor")}
MOST_FILES = 19


def layer_of(path):
    if path in BACK_ENDS:
        return "scan"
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
        elif path.split("/")[0] not in (*HOST, "ports"):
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


def module_of(path):
    return ".".join((PACKAGE, *path.removesuffix(".py").split("/"))).removesuffix(".__init__")


def circles(sources):
    """Sets of modules that import each other: at the top, in a function, or for type checkers."""
    modules, graph, found = {module_of(path) for path in sources}, {}, []
    for path, source in sources.items():
        names = {
            name if name in modules else name.rpartition(".")[0] for name in uses(path, source)
        }
        # The package's own imports are its lazy exports.
        graph[module_of(path)] = (names & modules) - {module_of(path), PACKAGE}
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return found
        except graphlib.CycleError as error:
            found.append(set(error.args[1]))
            graph[error.args[1][1]].remove(error.args[1][0])


def test_no_import_circles():
    assert set().union(*circles(DEVICE_SOURCES)) == THE_ONE_CIRCLE
    pair = {"a.py": "if TYPE_CHECKING:\n from .b import f", "b.py": "def f():\n from . import a"}
    assert circles(pair) == [{"mbi_drivers.a", "mbi_drivers.b"}]


def test_graphics_imports_no_hardware():
    names = {
        name
        for path, source in SOURCES.items()
        if layer_of(path) == "graphics"
        for name in uses(path, source)
    }
    assert {name for name in names if ".ports" in name} == {
        "mbi_drivers.ports.RUNTIME",
        "mbi_drivers.ports.kernel",
    }


def test_no_folder_but_that_of_the_chips_is_crowded():
    files = Counter(Path(path).parent.as_posix() for path in SOURCES)
    assert {folder for folder in files if files[folder] > MOST_FILES} <= {"chips"}


def test_hub75_names_no_chip():
    for path in ("panels/hub75.py", "panels/hub75_drivers.py"):
        assert {chip.name for chip in catalogue.chips() if chip.name in SOURCES[path]} <= {
            "GENERIC"
        }


def nodes(kind):
    for path, source in DEVICE_SOURCES.items():
        yield from ((path, node) for node in ast.walk(ast.parse(source)) if isinstance(node, kind))


def test_no_module_is_unloaded():
    """`sys.modules` is only ever looked at."""
    uses_of_it = [
        node
        for _, node in nodes((ast.Subscript, ast.Attribute))
        if ast.unparse(node.value) == "sys.modules"
    ]
    assert uses_of_it
    for node in uses_of_it:
        assert isinstance(node.ctx, ast.Load) and getattr(node, "attr", "get") == "get"
    assert [path for path, node in nodes(ast.alias) if node.name == "modules"] == []
    assert [path for path, node in nodes(ast.Name) if node.id == "delattr"] == []


def test_only_other_peoples_objects_are_probed():
    probed = {
        (path, ast.unparse(call.args[0]))
        for path, call in nodes(ast.Call)
        if (ast.unparse(call.func), len(call.args)) in (("hasattr", 2), ("getattr", 3))
        and not path.startswith("ports")  # whose job is to find out what a runtime and a pin can do
    }
    assert probed == set(PROBES)


def test_objects_keep_to_their_own_private_fields():
    """Private methods are the interfaces between layers, and capitals are a class's tables."""
    methods = {node.name for _, node in nodes(ast.FunctionDef)}
    reached = {
        (path, node.attr)
        for path, node in nodes(ast.Attribute)
        if node.attr[0] == "_"
        and node.attr[1].islower()
        and ast.unparse(node.value) != "self"
        and (node.attr not in methods | INTERFACE_FIELDS or not isinstance(node.ctx, ast.Load))
    }
    allowed = {(path, name) for path, names in SHARED_FIELDS.items() for name in names}
    assert reached == allowed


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
