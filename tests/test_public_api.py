"""The names that outside programs are written against. Add to these lists; never take away.

Everything in release 0.1.0 is here.

`name(...)` is a call, in which `?` marks a parameter with a default. `name=` is a property that
can be set.
"""

import ast
import inspect
from pathlib import Path

import pytest
from kit import build

import mbi_drivers
from mbi_drivers import panels, sim
from mbi_drivers.chips import catalogue
from mbi_drivers.panels import canvas

WIRES = "*, sdi, clk, le, sdo?, baudrate?"
ON_OFF = "bus, chips?, *, oe?, rext?, vdd?"
POLARITY = ", oe_active?"
SCAN = (
    "bus, chips?, *, lines, gclk, address?, bits?, rext?, vdd?, gain?, gclk_hz?, cpu_scan?, "
    "multiplier?"
)
TILE = "bus, *, gclk, address, rext?, vdd?, gain?, bits?, gclk_hz?, cpu_scan?, **options"
EXPORTS = {
    "connect": WIRES,
    "BitBangTransport": WIRES,
    "PIOTransport": WIRES,
    "SPITransport": WIRES + ", spi?",
    "count_chips": "bus, width?",
    "probe": "bus, width?, counts?",
    "self_test": "target",
    "find_commands": "bus, chips, oe?, ask?, *, oe_active?, skip?",
    "find_panel": "bus, width, height, *, chip?, oe, address, lines?, ask?",
    "Multiplexed": "driver, *, lines, address, line_us?",
    "Greys": "driver, *, bits?, lines?, address?",
    "OneHotRows": "pins, *, active?",
    "ShiftRows": "*, clock, data, blank?",
    "MBI5026": ON_OFF + POLARITY,
    "MBI5030": "bus, chips?, *, gclk?, bits?, rext?, vdd?, gain?, gclk_hz?",
    "MBI5034": ON_OFF + ", gain?" + POLARITY,
    "MBI5037": ON_OFF + ", commands?" + POLARITY,
    "MBI5039": ON_OFF + ", gain?" + POLARITY,
    "MBI5124": ON_OFF + POLARITY,
    "MBI5153": SCAN,
    "MBI5168": ON_OFF + POLARITY,
    "MBI5169": ON_OFF + POLARITY,
    "MBI5252": SCAN,
    "MBI5324": ON_OFF + ", order?" + POLARITY,
}
PANEL_EXPORTS = {
    "Panel": "driver, width, height, locate, *, gain?, **options",
    "DMG1083": TILE,
    "Hacklab88": TILE,
}
ADDED = {"Strip", "HUB75", "ICN2053", "ICND2153", "FM6353"}
ADDED |= {"MBI5042", "MBI5043", "MBI5151", "MBI5152"}
PANEL_OPTIONS = {
    "gamma": 2.2,
    "brightness": 1.0,
    "white_balance": (1, 1, 1),
    "limit_ma": None,
    "colours": "RGB",
    "rotation": 0,
    "mirror": False,
    "tiles": (1, 1),
    "serpentine": False,
}
SIM_EXPORTS = {"Bench", "BinaryRows", "Chain", "Command", "OneHotRows", "Panel", "Pin", "Pwm"}
SIM_EXPORTS |= {"ShiftRows", "Violation"}

WITH = {"__enter__", "__exit__", "deinit()"}
SEQUENCE = {"__len__", "__getitem__", "__setitem__"}
CHANNELS = {*WITH, *SEQUENCE, "chips", "lanes", "lines", "width", "max_value"}
CHANNELS |= {"fill(value)", "show()", "recover(every?)", "dark()"}
CHANNELS |= {"set_outputs(chip, bits, *, lane?, line?)"}
DIMMED = {*CHANNELS, "brightness="}
FIXED = {"gain", "current_ma"}
REGISTERS = {"configure(*, chip?, lane?, **fields)", "read_config(register?)"}
GAIN = {*REGISTERS, "gain=", "current_ma="}
GAIN |= {"set_gain(gain, *, chip?, lane?)", "set_current(current_ma, *, chip?, lane?)"}
KEPT_LIT = {"refresh(passes?)", "refresh_task()", "needs_refresh", "background="}
OPEN, SHORT, HOT = "open_channels()", "short_channels()", "overheated_chips()"
SCANNED = {*CHANNELS, *GAIN, *KEPT_LIT, OPEN, "gclk_hz", "reset()"}
MEMBERS = {
    "MBI5026": {*DIMMED, *FIXED},
    "MBI5030": {*CHANNELS, *GAIN, OPEN, HOT, "refresh(passes?)", "reset_counter()"},
    "MBI5034": {*DIMMED, *GAIN, OPEN, "detection_us"},
    "MBI5037": {*DIMMED, *FIXED, *REGISTERS, OPEN, SHORT, HOT}
    | {"leaky_channels()", "detection_us", "sleep()", "wake()"},
    "MBI5039": {*DIMMED, *GAIN, OPEN, SHORT, HOT},
    "MBI5124": {*DIMMED, *FIXED, *REGISTERS},
    "MBI5153": SCANNED,
    "MBI5168": {*DIMMED, *FIXED},
    "MBI5169": {*DIMMED, *FIXED, "open_channels(*, lit_only?)", "short_channels(lower_supply?)"},
    "MBI5252": SCANNED,
    "MBI5324": {*DIMMED, *FIXED, OPEN, "pixels"},
}
PANEL = {*WITH, "width", "height", "driver", "buffer", "mode", "palette"}
PANEL |= {"brightness=", "gain=", "limit_ma=", "white_balance="}
PANEL |= {"rgb(red, green?, blue?)", "show()", "show_rgb(buffer)", "refresh(passes?)"}
PANEL |= {"recover(every?)", "broken_leds()", "estimate_ma()", "test_pattern()", "dark()"}
PANEL |= {"refresh_task()", "text(s, x, y, c?, font?, scale?)", "measure(s, font?, scale?)"}
PANEL |= {"image(image, x, y, frame?)"}
DRAWING = {
    "blit(source, x, y, key?, palette?)",
    "ellipse(x, y, xr, yr, c, f?, m?)",
    "fill(c)",
    "fill_rect(x, y, w, h, c)",
    "hline(x, y, w, c)",
    "line(x1, y1, x2, y2, c)",
    "pixel(x, y, c?)",
    "poly(x, y, coords, c, f?)",
    "rect(x, y, w, h, c, f?)",
    "scroll(xstep, ystep)",
    "vline(x, y, h, c)",
}


def parameters(function):
    signature = inspect.signature(function)
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in signature.parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=0", "?")


def members(instance):
    found = (WITH | SEQUENCE) & set(dir(instance))
    for name in dir(instance):
        if not name.startswith("_"):
            member = inspect.getattr_static(instance, name)
            if inspect.isroutine(member):
                name += f"({parameters(getattr(instance, name))})"
            found |= {name, name + "=" * bool(getattr(member, "fset", None))}
    return found


def test_the_package_exports_these_names_and_tells_type_checkers():
    root = Path(mbi_drivers.__file__).parent
    chips = {chip.name for chip in catalogue.chips() if chip.home or chip.name[:3] == "MBI"}
    stubs = ast.walk(ast.parse((root / "_exports.pyi").read_text()))
    names = {*EXPORTS, *PANEL_EXPORTS, *ADDED, *chips}
    assert set(mbi_drivers.__all__) == {*names, "WiringError"}
    declared = {getattr(node, "asname", None) or getattr(node, "name", "_") for node in stubs}
    assert {name for name in declared if name[0] != "_"} == names
    assert all(getattr(mbi_drivers, name) is getattr(panels, name) for name in PANEL_EXPORTS)
    assert set(sim.__all__) >= SIM_EXPORTS
    assert issubclass(mbi_drivers.WiringError, RuntimeError)
    assert isinstance(mbi_drivers.__version__, str)
    assert set(panels.__all__) >= set(PANEL_EXPORTS)


@pytest.mark.parametrize(("module", "exports"), [(mbi_drivers, EXPORTS), (panels, PANEL_EXPORTS)])
def test_signatures(module, exports):
    assert {name: parameters(getattr(module, name)) for name in exports} == exports


def test_what_graphics_exports():
    from mbi_drivers.graphics import fonts, hsv

    assert parameters(hsv) == "hue, saturation?, value?"
    assert (fonts.small.height(), fonts.regular.height()) == (6, 8)


def test_panel_options():
    for options in ({}, PANEL_OPTIONS):
        panel = panels.Panel(build("MBI5030").leds, 2, 1, lambda x, y: x, **options)
        assert {name: getattr(panel, name) for name in PANEL_OPTIONS} == PANEL_OPTIONS


def test_what_the_released_examples_import():
    """plasma.py takes these where there is no `framebuf`."""
    assert (canvas.RGB565, canvas.GS8) == (1, 6)
    assert parameters(canvas.FrameBuffer) == "buffer, width, height, format, stride?"
    assert members(canvas.FrameBuffer(bytearray(1), 1, 1, canvas.GS8)) >= {
        *DRAWING,
        "text(s, x, y, c?)",
    }


@pytest.mark.parametrize("chip", MEMBERS)
def test_members_of_chips(chip):
    assert members(build(chip, 1, lines=1).leds) >= MEMBERS[chip]


def test_members_of_transports():
    assert members(build("MBI5026").bus) >= {"baudrate", "lanes", "deinit()"}
    for kind in (mbi_drivers.SPITransport, mbi_drivers.PIOTransport):
        assert members(kind) >= {"baudrate", "lanes", "deinit(self)"}


def test_the_receiver_takes_these_arguments():
    from mbi_drivers.receive import Receiver

    assert parameters(Receiver).startswith("target, protocol?, *, host?, port?")


def test_members_of_pixels_and_rows():
    assert members(build("MBI5324").leds.pixels) >= {*SEQUENCE, "fill(colour)"}
    rig = build("MBI5026")
    one_hot = mbi_drivers.OneHotRows([rig.bench.pin("A")])
    assert members(one_hot) == members(mbi_drivers.ShiftRows(clock=1, data=2)) == set()
    sign = mbi_drivers.Multiplexed(rig.leds, lines=1, address=one_hot)
    assert members(sign) >= {*DIMMED, *KEPT_LIT, "driver", "discharge_us="}


def test_members_of_panels():
    panel = panels.Panel(build("MBI5030").leds, 2, 1, lambda x, y: x)
    assert members(panel) >= PANEL | DRAWING
    assert members(panels.DMG1083) == members(panels.Hacklab88) >= members(panels.Panel)
