"""mpy_cross_build.sh, the choice of a build for a board, and package.json."""

import json
import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from rigs.machine_code import compilers
from rigs.package import ROOT, package_files
from rigs.unix import DeviceError, UnixMicroPython

import mbi_drivers
from mbi_drivers.cli import manifest
from mbi_drivers.cli.builds import build, messages, targets
from mbi_drivers.cli.builds.compiler import OLDEST_SOUND
from mbi_drivers.cli.builds.stripping import for_runtime, stripped
from mbi_drivers.cli.builds.targets import TARGETS, Target

SCRIPT = "mpy_cross_build.sh"


def shell(*command, cwd, python=sys.executable):
    environment = os.environ | {"PYTHON": str(python)}
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)


def listing(lib):
    files = (path for path in lib.rglob("*") if path.is_file())
    return {path.relative_to(lib).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("another folder")
    left_over = elsewhere / "out/rp2040/lib/mbi_drivers/renamed.py"
    left_over.parent.mkdir(parents=True)
    left_over.touch()
    result = shell(ROOT / SCRIPT, "--out", "out", cwd=elsewhere)
    assert result.returncode == 0, result.stderr
    return {path.name: listing(path / "lib") for path in (elsewhere / "out").iterdir()}


@pytest.fixture
def clone(tmp_path):
    shutil.copy(ROOT / SCRIPT, tmp_path)
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "mbi_drivers", tmp_path / "mbi_drivers", ignore=ignore)
    return tmp_path


@pytest.mark.xdist_group("built")
@pytest.mark.parametrize(
    ("target", "cpu", "thumb"),
    [
        ("rp2040", 4, True),
        ("rp2350", 7, True),
        ("rp2350-riscv", 11, False),
        ("esp32", 10, False),
        ("esp32-riscv", 11, False),
        ("bytecode", 0, False),
    ],
)
def test_a_compiled_lib_holds_what_its_cpu_can_run(built, target, cpu, thumb):
    files = built[target]
    assert "mbi_drivers/chips/mbi5030.mpy" in files
    files = {name: content for name, content in files.items() if name != messages.FILE}
    assert all(name.endswith(".mpy") for name in files)
    assert {content[2] >> 2 for content in files.values()} == {0, cpu}
    assert any("/native/" in name for name in files) == bool(cpu)
    assert any("thumb" in name for name in files) == thumb
    for unwanted in ("/sim/", "/cli/", "rp2pio", "_circuitpython", "canvas"):
        assert not [name for name in files if unwanted in name]
    for content in files.values():
        assert b"TYPE_CHECKING" not in content and not re.search(rb"mbi_drivers/\w+/", content)


def test_a_traceback_from_a_compiled_lib_has_the_sources_line_number():
    lines = (ROOT / "mbi_drivers/_guards.py").read_text().splitlines()
    number = next(n for n, line in enumerate(lines, 1) if "raise ValueError" in line)
    with (
        UnixMicroPython(package="mpy") as unix,
        pytest.raises(DeviceError, match=rf'"_guards.py", line {number}, in number'),
    ):
        unix.run("from mbi_drivers._guards import number; number('x', 2, 0, 1)")


@pytest.mark.xdist_group("built")
def test_circuitpython_gets_bare_source(built):
    files = built["circuitpython"]
    assert {
        "mbi_drivers/ports/circuitpython/pio_rp2pio.py",
        "mbi_drivers/panels/canvas.py",
    } <= files.keys()
    for name, source in (each for each in files.items() if each[0] != messages.FILE):
        assert name.endswith(".py") and name.split("/")[1] not in ("sim", "cli", "native")
        assert b"TYPE_CHECKING" not in source
        compile(source, name, "exec")


def test_a_build_keeps_only_its_own_runtimes_branch():
    source = b"""
if RUNTIME != "micropython":
    other = 1
elif RUNTIME == "micropython":
    own = 1
else:
    never = 1
"""
    assert stripped(for_runtime(source, "micropython").decode()) == "own = 1\n"
    assert stripped(for_runtime(source, "circuitpython").decode()) == "other = 1\n"


def test_bare_source_loses_the_names_that_no_caller_sees_and_does_the_same():
    source = """
_STEP = const(1 + 1)
_TWICE = const(_STEP * 2)
def total(a, *, start=_STEP):
    global calls
    calls, running = 1, start
    def add(amount):
        nonlocal running
        running += amount * _TWICE
    for number in a:
        add(number)
    import math as module
    squares = [each * each for each in a]
    return running, squares, module.floor(b)
b = 2.5
"""
    bare = stripped(source)
    assert not re.findall(r"_STEP|_TWICE|number|squares|each", bare)
    names = {}
    exec(bare, names)
    assert (names["total"](a=[1, 2], start=5), names["calls"]) == ((17, [1, 4], 2), 1)


@pytest.mark.xdist_group("built")
def test_the_rigs_run_what_ships(built):
    shipped = {f"lib/{name}": content for name, content in built["rp2040"].items()}
    assert package_files("mpy", "armv6m", platform="rp2") == shipped


@pytest.mark.parametrize("target", ["rp2040", "circuitpython"])
def test_a_compile_error_stops_the_build(clone, target):
    (clone / "mbi_drivers/chips/bad.py").write_text("x = 1\ndef (\n")
    result = shell(clone / SCRIPT, target, cwd=ROOT)
    assert result.returncode == 1
    assert "mbi_drivers/chips/bad.py" in result.stderr and "line 2" in result.stderr
    assert not (clone / "build").exists()


def test_a_fresh_clone_is_told_what_to_run(clone):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", clone / "bare"], check=True)
    result = shell(f"./{SCRIPT}", cwd=clone, python=clone / "bare/bin/python")
    assert result.returncode == 1
    assert f'.venv/bin/pip" install -e "{clone}"' in result.stderr


@pytest.mark.parametrize("version", ["1.25", "1.26", "1.27", "1.28"])
def test_a_compiler_that_is_known_to_be_wrong_is_refused(tmp_path, monkeypatch, version):
    monkeypatch.setenv("PYTHONPATH", str(compilers.package(version).parent))
    result = shell(ROOT / SCRIPT, "esp32-riscv", "--out", "out", cwd=tmp_path)
    # What `mbi install` asks before it chooses a build.
    ask = "from mbi_drivers.cli.install.board_files import mpy_version; mpy_version()"
    for each in (result, shell(sys.executable, "-c", ask, cwd=ROOT)):
        if version == "1.28":
            assert each.returncode == 0, each.stderr
        else:
            assert each.returncode == 1 and f"mpy-cross {version} is too old" in each.stderr
            assert 'pip install --upgrade "mpy-cross>=1.28"' in each.stderr
    assert (tmp_path / "out").exists() == (version == "1.28")


def test_pip_installs_no_compiler_that_would_be_refused():
    assert '"mpy-cross>={}.{}"'.format(*OLDEST_SOUND) in (ROOT / "pyproject.toml").read_text()


def test_an_unknown_target_is_refused(tmp_path):
    result = shell(ROOT / SCRIPT, "pico", "--out", tmp_path, cwd=tmp_path)
    assert result.returncode == 2 and "rp2040" in result.stderr


@pytest.mark.parametrize(
    ("mpy", "target"),
    [
        (0x1306, TARGETS["rp2040"]),
        (0x1F06, TARGETS["rp2350"]),
        (0x2F06, TARGETS["rp2350-riscv"]),
        (0x2B06, TARGETS["esp32"]),
        pytest.param(0x12F06, TARGETS["esp32-riscv"], id="flags above the architecture"),
        pytest.param(0x0306, TARGETS["bytecode"], id="no emitter"),
        pytest.param(0x3F06, TARGETS["bytecode"], id="unknown CPU"),
        pytest.param(0x1206, TARGETS["bytecode"], id="older machine code"),
        pytest.param(0x1007, Target("source", "armv6m"), id="newer bytecode"),
        pytest.param(0, Target("source"), id="no .mpy support"),
    ],
)
def test_the_firmware_chooses_the_build(mpy, target):
    assert targets.for_firmware(mpy, (6, 3), target.platform) == target


@pytest.mark.parametrize("target", [TARGETS["bytecode"], Target("source", "x64")], ids=str)
def test_every_module_of_a_fallback_loads_on_micropython(target):
    files = build(target)
    names = [name.split(".")[0].removesuffix("/__init__").replace("/", ".") for name in files]
    # The Unix port has no `rp2`, which the PIO module imports but does not call as it loads.
    with UnixMicroPython(files | {"rp2.py": b""}, package=None) as device:
        printed = device.run(f"for name in {names}:\n __import__(name)\n print(name)")
    assert printed.split() == names


def test_the_modules_kept_from_micropython_exist():
    assert set(targets.NOT_FOR_MICROPYTHON) <= set(targets.all_modules())


def test_package_json_is_up_to_date():
    text = manifest.PATH.read_text(encoding="utf-8")
    assert text == manifest.manifest(), "run `make manifest`"
    package = json.loads(text)
    assert package["version"] == mbi_drivers.__version__
    compiled = {name[4:].replace(".mpy", ".py") for name in package_files("mpy", "armv6m")}
    assert package["urls"] == [[name, name] for name in sorted(compiled, key=ROOT.joinpath)]


@pytest.mark.xdist_group("built")
def test_a_build_has_only_its_own_platforms_back_ends(built):
    def has(target, name):
        return any(name in path for path in built[target])

    for target, others in (("rp2040", "dma_scan"), ("esp32", "pio_engine")):
        assert has("bytecode", others) and not has(target, others)
    assert has("esp32", "dma_scan") and has("rp2040", "pio_engine")


@pytest.mark.parametrize("thumb", [True, False])
def test_the_manifest_for_freezing_lists_every_module(monkeypatch, thumb):
    listed = []

    def package(name, files):
        listed.extend(f"{name}/{file}" for file in files)

    monkeypatch.chdir(ROOT)  # as MicroPython's build does
    options = SimpleNamespace(defaults=lambda thumb: None, thumb=thumb)
    exec((ROOT / "manifest.py").read_text(), {"options": options, "package": package})
    assert listed == targets.modules(Target("mpy", "armv6m" if thumb else "xtensawin"))
