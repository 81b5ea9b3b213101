"""What a chain or a panel takes of the heap, and the package of the flash, on a Pico W."""

from rigs.pico import PicoW

from mbi_drivers.cli.common.bundled import folder

from .chains import PINS
from .measure import Row, heap_used


def chain(chip, chips, pin):
    return (
        f"from mbi_drivers import connect, {chip}\n"
        f"leds = {chip}(connect({PINS}), {chips}, {pin}=6, rext=700)\n"
        "leds.fill(0); leds[0] = 1; leds.show()"
    )


def panel(board_file):
    code = (folder("boards") / board_file).read_text().split('"""')[2]
    return code + "display.fill(1); display.show()"


# Each with its target in KiB.
PROGRAMS = {
    "One MBI5324": (chain("MBI5324", 1, "oe"), None),
    "One MBI5169": (chain("MBI5169", 1, "oe"), None),
    "One MBI5037": (chain("MBI5037", 1, "oe"), None),
    "Two MBI5030": (chain("MBI5030", 2, "gclk"), 50),
    "64 x 32 HUB75": (panel("pico_hub75.py"), 100),
    "The same with its driver": (panel("pico_hub75.py") + "; display.driver", None),
    "DMG1083": (panel("pico_dmg1083.py"), 118),
}


def heap_kib(name):
    with PicoW() as pico:
        return heap_used(pico, PROGRAMS[name][0]) / 1024


def flash_kib():
    free = []
    for package in (None, "mpy"):
        with PicoW(package=package) as pico:
            block_bytes, _, _, blocks, *_ = pico.eval("__import__('os').statvfs('/')", 60_000)
        free.append(block_bytes * blocks)
    return (free[0] - free[1]) / 1024


def run():
    for name, (_, target) in PROGRAMS.items():
        yield Row(f"Heap: {name}", heap_kib(name), "KiB", at_most=target)
    yield Row("Flash, of 848", flash_kib(), "KiB", at_most=450)
