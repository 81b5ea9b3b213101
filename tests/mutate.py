"""Changes the protocol's numbers and the bit planes' code in turn, and lists what no test notices.

    python tests/mutate.py [TEXT ...]

With TEXT, only the mutants whose description contains one of them. It works on a temporary copy,
collects the tests once and forks for each mutant, so it needs Linux or macOS. The bit planes are
judged by their light on an emulated Pico, so they need its firmware.
"""

import ast
import compileall
import gc
import importlib
import json
import os
import py_compile
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

ROOT = Path(__file__).resolve().parents[1]
TESTS = (
    "tests/chips",
    "tests/panels/test_named_panels.py",
    "tests/panels/test_hub75.py",
    "tests/panels/test_panel_chips.py",
    "tests/platforms/test_esp32_planes.py",
    "tests/firmware/test_greys.py::test_a_hub75_panels_channels_and_broken_leds",
    "tests/firmware/test_panel_light.py",
)
# Long tests, which are about other things than the protocol's numbers.
LEFT_OUT = (
    "count_chips",
    "every_line_count",
    "fill_reaches",
    "wiring_faults",
    "test_strip",
    "plain_sibling",
)
TIMEOUT_S = 30
COLLECTED = {}  # the modules of chips/ that collecting the tests imported, by name

TILE_TESTS = "every_pixel first_registers tile_defaults tile_frame replaces_a_lit"
SCAN_TESTS = "mbi5252 mbi5153 scan_chips"
LIGHT_TESTS = "tests/firmware"
# The files to change, and words in the ids of the tests that concern each. A file that is
# named after a chip needs no entry.
CONCERNS = {
    "chips/mbi5034.py": "mbi5034 mbi5039",
    "chips/mbi5252.py": SCAN_TESTS,
    "chips/common/scanned.py": SCAN_TESTS + " mbi5152",
    "chips/common/static.py": "mbi5030 mbi5042 mbi5043",
    "chips/mbi5153.py": "mbi5153 whole_words cross_elimination",
    "chips/mbi5152.py": "mbi5151 mbi5152",
    "chips/common/gain.py": "test_current",
    "chips/catalogue.py": "mbi5026 mbi5124 test_tables panel_chips never_stops",
    "chips/record.py": "test_tables panel_chips never_stops",
    "chips/markings.py": "marking mistakes",
    "chips/masks.py": "outputs",
    "chips/mbi5037_counts.py": "mbi5037",
    "chips/mbi5037_guesses.py": "mbi5037",
    "chips/common/onoff_gain.py": "mbi5034 mbi5039",
    "scan/gclk.py": "dead_time vsync",
    "panels/tiles.py": TILE_TESTS,
    "panels/outputs/bit_planes.py": LIGHT_TESTS,
    "scan/hub75_rows.py": "row_driver mistakes",
}
# Changes that lose a setting on its way to the bit planes. LIGHT_TESTS must notice each.
LOSSES = {
    "panels/hub75.py": {
        "return for_connector(row_driver, address)": "return address",
        "height, lines, multiplexing)": "height, lines, 0)",
        "span * chain - 1": "span - 1",
    },
    "panels/hub75_drivers.py": {
        "driver._turn_down(LOW_GAIN)": "pass",
        "driver._tune_for_hub75()": "pass",
    },
    "panels/outputs/bit_planes.py": {
        " - tile * span": "",
        "levels.scales(self._engine.dim(levels.level))": "levels.scales(1024)",
        "levels.lanes": "(0, 1, 2)",
    },
    "panels/levels.py": {
        'round(FULL * options["brightness"])': "FULL",
        "self.balance[colour] * left + 512 >> 10": "left",
        'options["gamma"] if self._max_value > 1 else 1': "2.2",
    },
    "panels/feed.py": {
        "if self._limit and self._meter:": "if False:",
        "elif geometry.is_turned:": "elif False:",
        "if form is not self._loaded or": "if self._loaded is None or",
        "level != self.levels.level": "False",
    },
    "scan/timing.py": {
        "max(level, self.dimmest)": "FULL",
        "whole = self.unit << bit\n        share": "whole = self.unit * (bit + 1)\n        share",
        "max(_AS_USUAL, needed)": "_AS_USUAL",
        "max(_STEP_NS, rows.clock_ns)": "_STEP_NS",
    },
    "ports/rp2/pio_engine.py": {
        "if level < self._level:": "if False:",
        "if level > self._level:": "if False:",
        "slot - lit": "0",
    },
}

# Changes that no chip could tell from the original: for each file, a piece of the line with the
# number in «», and the reason.
_BORROWED = "a sibling's figure, taken where the chip's own is unknown"
_BORROWED_PULSE = dict.fromkeys(("clk_pulse_ns=(«", "clk_pulse_ns=(12, «"), _BORROWED)
_BORROWED_LONG_PULSE = dict.fromkeys(("clk_pulse_ns=(«", "clk_pulse_ns=(15, «"), _BORROWED)
_TRANSPARENT = "a transparent latch counts no clocks"
EQUIVALENT = {
    "chips/icn2053.py": _BORROWED_PULSE | {"12, «16»)": "the family has refused more already"},
    "chips/mbi5152.py": _BORROWED_PULSE | {"_AT_BITS = «16»": "only the ESP32's DMA scan asks"},
    "chips/mbi5042.py": _BORROWED_LONG_PULSE,
    "chips/mbi5043.py": _BORROWED_LONG_PULSE | {"default=«0x02B0»": "bit 0 is set next anyway"},
    "chips/mbi5037.py": {
        "_send_level(«1»)": "any level but 0 is all ones",
        "_COUNT = -«1»": "any negative number is no count",
        '_config", -«1»': "any negative number is no count",
        "Register(default=«0»": "only its write count is used",
        "read=«0»)": "only its write count is used",
        "sleep_us, «1»": "a microsecond more before SDO is read",
    },
    "chips/mbi5037_guesses.py": {
        "lanes, «1», NO_LE": "a second one is wiped out as the first is",
        "NO_LE, «1»)": "any level but 0 is all ones",
    },
    "chips/mbi5026.py": {"_LATCH = «1»": _TRANSPARENT},
    "chips/mbi5168.py": {"_LATCH = «1»": _TRANSPARENT},
    "chips/mbi5324.py": {"chain_mhz=(23, «20»)": "one chip's limit is 20 MHz as well"},
    "chips/catalogue.py": {"(3, «0»)": "OE is off, and a dark row follows the set-up"},
    "chips/masks.py": {
        "[«0»] * width": "every value is written before it is read",
        "_VALUE_BYTES =": "only the native kernel asks, and test_chip_limits.py runs that",
    },
    "chips/mbi5169.py": {
        "_send_level(«1»)": "any level but 0 is all ones",
        "_show_blanked(«0»)": "a microsecond more in the dark",
    },
    "panels/outputs/bit_planes.py": {"bytes(«4» * self._clocks": "a table with room to spare"},
    "scan/hub75_rows.py": {
        "range(«7», -1": "a ninth bit falls off the register's end",
        "[1] * «33»": "one more clock than any panel has rows",
        "[0, «1»]": "any level but 0 is high",
        "[«1»] * 33": "any level but 0 is high",
        "«0» <= name": "HUB75 needs no code from here for number 0",
        "[:«5»]": "the connector has five address pins",
    },
    "panels/tiles.py": dict.fromkeys(
        ("_SMALL_BYTES =", "count = "),
        "decides only where in the heap a picture goes",
    ),
    "chips/common/static.py": {
        "send_by_hand(«0», self._PRE": "the command carries no data",
        "else -«1», -1": "the range stays empty",
        "«0» < pin.max_pwm": "no pin's fastest PWM is 1 Hz",
        "gclk_hz // «2»": "how slow a PWM slice that other code has started may be, on RP2 only",
        "«32768»": "a duty within 0.002 % of a half",
    },
    "chips/mbi5030.py": {
        "«2_350_000»": "changes the clocks only within a few Hz of a step",
        "_DETECTION_HZ + «1»": "one more clock is still within 425 to 575 ns",
    },
    "chips/common/gain.py": {
        "highest: float = «2»": "any number above the largest gain",
        "full_ma else «2»": "any number above the largest gain",
    },
    "chips/common/scanned.py": {
        "send_by_hand(«0»": "the command carries no data",
        "_AT_BITS = «0»": "no chip has a depth of 1",
        'whole("bits", bits, ': "each chip then checks its own depths",
    },
    "chips/mbi5124.py": {"default=«0»": "a placeholder: nothing is written until configure()"},
}


class Mutant(NamedTuple):
    file: str
    line: int
    marked: str  # the line, with what changes in «»
    value: float | str
    source: bytes

    def __str__(self):
        return f"{self.file}:{self.line}: {self.marked}  ->  {self.value}"

    def excuses(self):
        return {(self.file, text) for text in EQUIVALENT.get(self.file, ()) if text in self.marked}


def changed(value, text):
    """The nearest wrong value: a mask moves by one bit, an integer by 1, a float by 1 %."""
    if isinstance(value, float):
        return round(value * 1.01, 6)
    is_mask = text.startswith("0x") and value.bit_count() == 1
    return value >> 1 if is_mask else value + 1


def mutants(package):
    chips = {f"chips/{path.name}" for path in package.glob("chips/[im]*.py")}
    for file in sorted(chips | set(CONCERNS)):
        source = (package / file).read_bytes()
        lines = source.splitlines(keepends=True)
        numbers = [
            node
            for node in ast.walk(ast.parse(source))
            if isinstance(node, ast.Constant) and type(node.value) in (int, float)
        ]
        for node in sorted(numbers, key=lambda node: (node.lineno, node.col_offset)):
            at, start, end = node.lineno - 1, node.col_offset, node.end_col_offset
            line = lines[at]
            before, text, after = (
                part.decode() for part in (line[:start], line[start:end], line[end:])
            )
            value = changed(node.value, text)
            new = [*lines[:at], f"{before}{value}{after}".encode(), *lines[at + 1 :]]
            marked = f"{before}«{text}»{after.split('  #')[0]}".strip()
            yield Mutant(file, node.lineno, marked, value, b"".join(new))
    for file, changes in LOSSES.items():
        source = (package / file).read_text()
        for old, new in changes.items():
            before, after = source.split(old)  # it must be there, once
            yield Mutant(
                file, before.count("\n") + 1, f"«{old}»", new, (before + new + after).encode()
            )


def forked(function, *arguments):
    """The function's result from a child process, or None if it raised or hung."""
    reader, writer = os.pipe()
    child = os.fork()
    if not child:
        try:
            os.write(writer, json.dumps(function(*arguments)).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        answer = pipe.read()
    os.waitpid(child, 0)
    return json.loads(answer or "null")


def run(items, file=""):
    """The id of the first test that fails, and the seconds that each one before it took."""
    name = "mbi_drivers." + file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    if name in sys.modules:  # collecting the tests imported it
        importlib.reload(sys.modules[name])
        importlib.reload(sys.modules[sys.modules[name].__package__])
        for tests in {item.module for item in items}:
            for key, old in vars(tests).items():
                if isinstance(old, type) and old.__module__ == name:
                    setattr(tests, key, getattr(sys.modules[name], old.__name__))
    if file == "chips/catalogue.py":  # the tests and the probe hold the one that was collected
        exec(Path(COLLECTED[name].__file__).read_text(), vars(COLLECTED[name]))
    seconds = {}
    gc.freeze()  # or the first collection would copy every page of the parent
    for item, following in zip(items, [*items[1:], None]):
        signal.alarm(TIMEOUT_S)
        start = time.process_time()
        if any(report.failed for report in runtestprotocol(item, False, following)):
            return item.nodeid, seconds
        seconds[item.nodeid] = time.process_time() - start
    return None, seconds


class Mutator:
    """A pytest plugin that takes the place of the test loop."""

    def __init__(self, package, wanted):
        self.package, self.wanted = package, wanted
        self.succeeded = False

    def pytest_runtestloop(self, session):
        loaded = sys.modules["mbi_drivers"].__file__
        if session.testsfailed or not Path(loaded).is_relative_to(self.package):
            pytest.exit("the tests of the copy cannot be collected")
        registers = importlib.import_module("mbi_drivers.chips.common.registers")
        # A chip that collecting has imported would keep its unchanged base class.
        for name in [name for name in sys.modules if name.startswith("mbi_drivers.chips")]:
            COLLECTED[name] = sys.modules.pop(name)
        vars(sys.modules["mbi_drivers"]).pop("chips", None)
        sys.modules[registers.__name__] = registers  # a test asks what is a Field
        texts = self.wanted or [""]
        chosen = [m for m in mutants(self.package) if any(text in str(m) for text in texts)]
        quick = [item for item in session.items if not hasattr(item.obj, "hypothesis")]
        quick = [item for item in quick if not any(word in item.nodeid for word in LEFT_OUT)]
        tests = {file: self.concerning(file, quick) for file in {m.file for m in chosen}}
        used = [item for item in quick if any(item in items for items in tests.values())]
        failure, seconds = forked(run, used) or ("a test", {})
        if failure:
            pytest.exit(f"{failure} fails with nothing changed")
        for items in tests.values():
            items.sort(key=lambda item: seconds[item.nodeid])

        alive = [mutant for mutant in chosen if self.survives(mutant, tests[mutant.file])]
        survivors = [mutant for mutant in alive if not mutant.excuses()]
        listed = {(file, text) for file, texts in EQUIVALENT.items() for text in texts}
        stale = set() if self.wanted else listed.difference(*(m.excuses() for m in alive))
        for file, text in sorted(stale):
            print(f"listed as equivalent, but killed or gone: {file}: {text}")
        print(
            f"{len(chosen)} mutants: {len(chosen) - len(alive)} killed, "
            f"{len(alive) - len(survivors)} equivalent, {len(survivors)} survived"
        )
        self.succeeded = not survivors and not stale
        return True

    @staticmethod
    def concerning(file, items):
        words = CONCERNS.get(file, LIGHT_TESTS if file in LOSSES else Path(file).stem).split()
        if words != [LIGHT_TESTS]:
            items = [item for item in items if LIGHT_TESTS not in item.nodeid]
        return [item for item in items if any(word in item.nodeid.lower() for word in words)]

    def survives(self, mutant, items):
        path = self.package / mutant.file
        original = path.read_bytes()
        path.write_bytes(mutant.source)
        killer, _ = forked(run, items, mutant.file) or ("a crash or a hang", {})
        path.write_bytes(original)
        items.sort(key=lambda item: item.nodeid != killer)  # neighbours often die the same way
        if not killer and not mutant.excuses():
            print(f"survived: {mutant}", flush=True)
        return not killer

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        """Formatting a traceback would take longer than the test."""
        if call.excinfo:  # a skipped test too, or missing firmware would pass for survivors
            return pytest.TestReport(item.nodeid, item.location, {}, "failed", "", call.when)
        return None


def main(wanted):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve()
        for name in ("mbi_drivers", "tests", "docs"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        # By hash, because a mutant may have the size and the time stamp of the original.
        by_hash = py_compile.PycInvalidationMode.CHECKED_HASH
        compileall.compile_dir(copy / "mbi_drivers", quiet=1, invalidation_mode=by_hash)
        sys.dont_write_bytecode = True
        sys.path[0] = str(copy)
        os.chdir(copy)
        mutator = Mutator(copy / "mbi_drivers", wanted)
        options = ["-qq", "-s", "--assert=plain", "-m", "not slow", "-p", "no:cacheprovider"]
        pytest.main([*options, *TESTS], plugins=[mutator])
        os.chdir(ROOT)
    return not mutator.succeeded


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
