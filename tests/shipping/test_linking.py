"""The build for RP2 and ESP32, which joins modules and keeps its errors' texts in a file."""

import ast
import re

import pytest
from rigs.package import ROOT, package_files
from rigs.pico import DeviceError, Pico, skip_without_firmware

from mbi_drivers.cli.builds import layout, linking, targets
from mbi_drivers.cli.builds.editing import live, module_name
from mbi_drivers.cli.builds.stripping import folded, for_runtime
from mbi_drivers.cli.common import CliError

PLATFORMS = ("rp2", "esp32")


def sources(platform):
    names = targets.modules(targets.Target("mpy", "armv6m", platform))
    return {name: folded(for_runtime(targets.read(name), "micropython")) for name in names}


@pytest.fixture(scope="module")
def pico():
    skip_without_firmware()
    with Pico() as board:
        board.is_linked = False  # the code goes as a user would type it
        yield board


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_import_finds_its_name(platform):
    units = linking.link(sources(platform), platform)[0]
    trees = {module_name(unit.path): ast.parse(unit.text) for unit in units}
    absent = set(targets.all_modules()) - set(sources(platform))
    names = {
        name: {
            getattr(each, "asname", None) or getattr(each, "name", getattr(each, "id", None))
            for each in live(tree, enter_scopes=False)
        }
        for name, tree in trees.items()
    }
    checked = 0
    for node in (node for tree in trees.values() for node in live(tree)):
        if isinstance(node, ast.ImportFrom) and node.level:
            assert any(module_name(name).endswith(node.module) for name in absent), node.module
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("mbi_drivers"):
            assert {each.name for each in node.names} <= names[node.module], node.module
            checked += 1
    assert checked > 200


def test_every_module_in_a_group_exists():
    grouped = {f"mbi_drivers.{name}" for group in layout._GROUPS for name in group.split()}
    assert grouped <= set(map(module_name, targets.all_modules()))


def test_two_meanings_of_a_name_stop_the_build():
    texts = sources("rp2")
    texts["mbi_drivers/ports/turns.py"] += b"def wrap(): pass\n"
    with pytest.raises(CliError, match="become one module: rename wrap"):
        linking.link(texts, "rp2")


def test_every_file_loads_on_a_pico():
    skip_without_firmware()
    files = package_files("mpy", "armv6m", platform="rp2")
    names = [module_name(name[4:-4]) for name in files if name.endswith(".mpy")]
    with Pico() as pico:
        for some in (names[at::6] for at in range(6)):  # all of them would not fit
            pico.soft_reset()
            assert pico.eval(f"len([__import__(name) for name in {some}])", 60_000) == len(some)


def test_what_programs_import_is_in_its_place(pico):
    pico.run("""
        from mbi_drivers.panels.clips import play_clip
        from mbi_drivers.panels.streaming import serve
        from mbi_drivers.ports import owners
        from mbi_drivers.receive import Receiver
        from mbi_drivers.panels import *
        DMG1083, Hacklab88, Panel
    """)


def test_an_error_has_its_text_and_its_traceback_leads_to_the_source(pico):
    with pytest.raises(
        DeviceError, match=r"Pin.*is given twice: each signal needs its own pin$"
    ) as got:
        pico.run("import mbi_drivers; mbi_drivers.connect(sdi=1, clk=1, le=2)")
    label, line, function = re.findall(r'File "(.*)", line (\d+), in (\w+)', str(got.value))[-1]
    thousands, line = divmod(int(line), 1000)
    name = label.split()[thousands].removesuffix(f"+{1000 * thousands}")
    assert (name, function) == ("pins.py", "check_distinct")
    assert "given twice" in (ROOT / "mbi_drivers/ports/pins.py").read_text().splitlines()[line - 1]


def test_with_no_heap_an_error_keeps_its_type(pico):
    pico.run("""
        import mbi_drivers, micropython
        leds = mbi_drivers.MBI5026(mbi_drivers.connect(sdi=1, clk=2, le=3))
        leds.deinit()
        def show():
            micropython.heap_lock()
            try:
                leds.show()
            except RuntimeError:
                return "refused"
            finally:
                micropython.heap_unlock()
    """)
    assert pico.eval("show()") == "refused"
