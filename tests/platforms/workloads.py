"""Uses of the public API that between them reach every kernel. Each yields what the models show.

A workload takes a `FakeStage`. test_machine_code.py runs all that are in WORKLOADS.
"""

import functools
import random

WORKLOADS = {}
FAST = 25_000_000  # spares most of the time that a transport takes to pace itself
OUTSIDE_GCLK = {"gclk": None}  # so that a board needs no PWM
ARRAYS = {"B": 255, "b": 127, "H": 65535, "h": 32767, "I": 65535, "i": 65535}


def workload(**cases):
    def register(function):
        for name, arguments in cases.items():
            WORKLOADS[name] = functools.partial(function, **arguments)
        return function

    return register


def noise(count, largest, seed=1):
    generator = random.Random(seed)
    return [generator.randint(0, largest) for _ in range(count)]


@workload(
    on_off={"chip": "MBI5169", "chips": 3, "baudrate": 4_000_000},
    on_off_lanes={"chip": "MBI5026", "lanes": 2, "baudrate": 1_000_000},
    grey={"chip": "MBI5030", "driver": OUTSIDE_GCLK},
    grey_12_bits={"chip": "MBI5030", "driver": {"bits": 12}},
    grey_12_bits_lanes={"chip": "MBI5030", "chips": 1, "lanes": 9, "driver": {"bits": 12}},
)
def writes(stage, baudrate=FAST, **hardware):
    chain = stage.build(baudrate=baudrate, **hardware)
    size, largest = stage.eval("len(leds), leds.max_value")
    stage.run(f"leds[:] = {noise(size, largest)}")
    for first, (code, fits) in enumerate(ARRAYS.items()):
        values = noise(size - 2 * first, min(fits, largest), first)
        stage.run(f"leds[{first}:{size - first}] = array({code!r}, {values})")
        yield stage.eval("leds[:]")
    stage.run(f"leds[1:5] = bytes({noise(4, 1)}); leds[6:15:3] = bytearray((1, 0, 1))")
    stage.run(f"leds[7:9] = memoryview(array('H', {noise(5, largest)}))[2:4]")
    stage.run("leds[0] = leds[-1] = leds.max_value; leds[10] = 0; leds.show()")
    yield chain.values()
    for bad in (f"'I', (0, {largest + 1}, 0)", "'h', (0, 0, -1)", "'b', (-1, 0, 0)"):
        try:
            stage.run(f"leds[2:5] = array({bad})")
        except ValueError as error:
            yield str(error)
    if largest > 1:
        stage.run("leds.brightness = 0.7; leds.show(); leds.brightness = 1")
        yield chain.values()
    stage.run("leds.fill(1); leds.show()")
    yield chain.values()


@workload(
    scan={"lanes": 1, "gclk_hz": 20_000_000},
    slow_scan_lanes={"lanes": 2, "gclk_hz": 2_000_000},
)
def cpu_scan(stage, lanes, gclk_hz):
    driver = {"cpu_scan": True, "gclk_hz": gclk_hz}
    chain = stage.build("MBI5252", 1, lanes, lines=2, baudrate=FAST, driver=driver)
    stage.show(noise(*stage.eval("len(leds), leds.max_value")))
    stage.run("leds.refresh()")
    yield chain.values(), chain.registers(), chain.ever_lit


def _lanes(sets):
    return f"16, {sets}, lambda x, y: None if x == 5 else [(3 * y + c) * 16 + x for c in range(3)]"


@workload(
    **{f"rgb_sets_{n}": {"lanes": 3 * n, "shape": _lanes(n)} for n in (1, 2, 3, 4)},
    rgb_in_one_lane={"shape": "5, 1, lambda x, y: (3 * x + 2, 3 * x, 3 * x + 1)"},
    mono={"shape": "5, 3, lambda x, y: 5 * y + x", "turns": True},
    mono_on_off={"chip": "MBI5026", "shape": "4, 4, lambda x, y: 4 * x + y"},
)
def panel(stage, shape, chip="MBI5030", lanes=1, turns=False):
    sdi = {"sdi": tuple(range(14, 14 + lanes))} if lanes > 1 else {}
    driver = {"rext": 700} | (OUTSIDE_GCLK if chip == "MBI5030" else {})
    chain = stage.build(chip, 1, lanes, baudrate=FAST, driver=driver, rext=700, **sdi)
    stage.run(f"from mbi_drivers.panels import Panel\ndisplay = Panel(leds, {shape})")
    pixels = stage.eval("display.width * display.height")
    stage.run(f"display.buffer[:] = bytes({noise(2 * pixels, 255)})")
    stage.run(f"frame = memoryview(bytes({noise(3 * pixels + 2, 255)}))[1:-1]")
    stage.run("display.show()")
    yield chain.values(), stage.eval("display.estimate_ma()")
    stage.run("display.limit_ma = display.estimate_ma() / 2; display.show_rgb(frame)")
    yield chain.values()
    if turns:
        stage.run("display.rotation = 90; display.show()")
        yield chain.values()
        stage.run("display.rotation = 180; display.mirror = True; display.show_rgb(frame)")
        yield chain.values()


@workload(
    planes={"layout": "8, 8, 0, 0"},
    planes_wide={"layout": "16, 24, 8, 8", "tail": 12, "swap": 1},
    planes_doubled={"layout": "32, 44, 4, 24", "tail": 4},
)
def planes(stage, layout, tail=0, swap=0):
    """These boards have no PIO or DMA, so this has the output on a stand-in engine."""
    stage.run(
        """
from array import array
from types import SimpleNamespace as Bag
from mbi_drivers.graphics import RGB565, RGB888
from mbi_drivers.panels.options import Geometry, checked
from mbi_drivers.panels.outputs.bit_planes import BitPlanes
columns, channels = Bag(clocks=8, wires=Bag(turns=None)), (7, 2, 3, 0, 5)
engine = Bag(columns=columns, rows=Bag(lines=2), back=lambda: planes, flip=int, resume=int)
row = lambda y: (y // 2, y % 2, channels)
"""
        "from mbi_drivers.scan.engine import Layout\n"
        f"engine.layout = layout = Layout({layout})\n"
        f"layout.tail_bytes, layout.clock_swap = {tail}, {swap}"
    )
    for bits, form in ((10, "RGB565"), (9, "RGB888"), (3, "RGB565"), (5, "RGB888"), (6, "RGB565")):
        levels, pixel_bytes = (128, 2) if form == "RGB565" else (768, 3)
        stage.run(
            f"engine.bits, planes = {bits}, bytearray(2 * layout.line_bytes({bits}))\n"
            "made = BitPlanes(None, engine, Geometry(5, 4, checked({})), row, ())\n"
            f"curve = array('H', {noise(levels, 2**bits - 1)})\n"
            f"made.load({form}, curve, array('H', (1024, 700, 1024, 10)), 0, (2, 0, 1))\n"
            f"made.present(bytes({noise(20 * pixel_bytes, 255)}), {form})"
        )
        yield stage.eval("list(planes)")


@workload(controls={})
def controls(stage):
    stage.run(
        "from mbi_drivers.ports import kernel\n"
        "controls = kernel('controls', 'ports.esp32.controls')\n"
        f"pattern, rows = bytearray({noise(12, 255)}), array('H', (0, 0x8000, 0x1100))"
    )
    for call in (
        "mark(data, 1, 6, 0x8040, 0x0180, 0)",
        "mark(data, 3, 4, 0, 0x8000, 1)",
        "mark(data, 2, 2, 0xFFFF, 0, 1)",
        "stamp(data, pattern, 12, rows, 3, 0x3F, 0)",
        "stamp(data, pattern, 12, rows, 3, 0xFFF, 1)",
        "exchange(data, 32)",
    ):
        stage.run(f"data = bytearray({noise(40, 255, 2)}); controls.{call}")
        yield stage.eval("list(data)")


@workload(received={})
def received(stage):
    """Bytes into a picture of each kind: in whole words, and from and to any byte."""
    stage.run(
        "from types import SimpleNamespace as Bag\n"
        "from mbi_drivers.ports import kernel\n"
        "from mbi_drivers.receive.direct import Direct\n"
        "from mbi_drivers.receive.picture import Picture\n"
        f"buffer, data = bytearray(16), bytearray({noise(24, 255)})\n"
        "panel = Bag(_picture=lambda: buffer, _open_feed=lambda: Bag(prepare=id))\n"
        "whole, direct = Picture(24, None), Direct(panel, 24)\n"
        "native = kernel('pixels')"
    )
    for offset, start, count in ((4, 8, 12), (0, 1, 23), (5, 0, 14), (23, 2, 1)):
        stage.run(
            f"direct.write({offset}, data, {start}, {count})\n"
            f"if native: native.copy(whole.view, data, {count}, {offset})\n"
            f"else: whole.write({offset}, data, 0, {count})"
        )
        yield stage.eval("list(whole.view), list(buffer)")


@workload(clip={})
def clip(stage):
    """Each kind of block, in a picture whose edges cut through blocks; then damaged frames."""
    stage.run(
        "from array import array\nfrom mbi_drivers.ports import kernel\n"
        "blocks, shades = kernel('blocks', 'graphics.blocks'), array('H', (0, 0, 0, 0))\n"
        "picture = bytearray(2 * 10 * 7)"
    )
    whole = [0x80, *noise(8, 255), 0x00, 0xC1, *noise(64, 255), 0x40, 1, 2, 0x80, *noise(8, 255, 2)]
    for data in (whole, whole[:-1], [*whole, 0]):
        call = f"blocks.draw(bytearray({data}), {len(data)}, picture, 10, 7, shades)"
        yield stage.eval(f"bool({call}), list(picture)")
    stage.run("state = 0")
    for chunk in ([9, 0x7D, 0x23, 0x7D], [0x5D, 8]):
        stage.run(f"state = blocks.unescape(bytearray({chunk}), {len(chunk)}, picture, state)")
        yield stage.eval("state, list(picture)")


@workload(letters={})
def letters(stage):
    """Both ways of mapping a glyph, each length of UTF-8, and a cut at every edge."""
    stage.run(
        "from mbi_drivers.graphics import fonts, text\n"
        "from mbi_drivers.graphics.surface import Surface\n"
        "from mbi_drivers.ports import kernel\n"
        f"glyph = bytes({noise(6, 255)}), 3, 9\n"
        "class wide: height, hmap, reverse, get_ch = lambda: 3, lambda: 1, bool, lambda _: glyph\n"
        "native, surface = kernel('letters'), Surface(13, 11)\n"
        # A board's str is UTF-8 in memory, and CPython's is not.
        "if native: text._draw = lambda s, *rest: native.draw(s.encode(), *rest)"
    )
    for call in (
        "'aA\\xe9\\n\\u20ac\\U0001f600!', -1, -2, 0xF81F, fonts.regular",
        "'1g', -3, 1, 0x1234, fonts.small, 3",
        "'ab', 2, -1, 0x07E0, wide, 2",
    ):
        yield stage.eval(f"surface.text({call}), list(surface.buffer)")
    yield stage.eval("surface.measure('a\\nbcd\\ne', fonts.small, 2)")
