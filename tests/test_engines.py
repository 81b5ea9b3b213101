"""One suite for every engine, by the light that the chips' model gives."""

import pytest
from kit import MBI5037_COMMANDS
from rigs.device import DeviceError
from rigs.exposure import Exposure
from stage import CLK, LE, OE, ROWS, SDO, on, pins

from mbi_drivers.sim import BinaryRows, OneHotRows, ShiftRows

# The runtime, the sign, and the engine that it must get.
ENGINES = pytest.mark.parametrize(
    ("runtime", "transport", "sign", "engine"),
    [
        on("pico", "PIOTransport", "Greys", "PioEngine"),
        on("esp32", "BitBangTransport", "Greys", "DmaEngine", slow=True),
        on("cpython", "BitBangTransport", "Greys", "SimulatedEngine"),
        on("cpython", "BitBangTransport", "Multiplexed", "CpuEngine"),
        on("pico", "PIOTransport", "Multiplexed", "CpuEngine"),
        on("circuitpython", "PIOTransport", "Multiplexed", "CpuEngine", slow=True),
    ],
)
A, B, C = ROWS[:3]
ROW_KINDS = {
    "binary": (BinaryRows((A, B)), pins((A, B))),
    "one-hot": (OneHotRows((A, B, C)), f"mbi.OneHotRows({pins((A, B, C))})"),
    "shift": (
        ShiftRows(A, B, C),
        f"mbi.ShiftRows(clock={pins(A)}, data={pins(B)}, blank={pins(C)})",
    ),
}
LINES = 3


class Lit:
    """`leds` on the device is the sign."""

    def __init__(self, stage, sign, engine, chip="MBI5039", lanes=1, rows="binary"):
        model, address = ROW_KINDS[rows]
        self.stage, self.runs_alone = stage, engine in ("PioEngine", "DmaEngine")
        baudrate = 250_000 if engine == "DmaEngine" else 4_000_000  # its clock never stops
        self.chain = stage.wire(chip, 2, lanes, rows=model)
        more = f", commands={MBI5037_COMMANDS}" * (chip == "MBI5037")
        self.source = (
            f"bus = mbi.{stage.transport}(sdi={stage.sdi}, clk={pins(CLK)}, le={pins(LE)}, "
            f"sdo={pins(SDO)}, {baudrate=})\n"
            f"chips = mbi.{chip}(bus, 2, oe={pins(OE)}{more})\n"
            f"leds = mbi.{sign}(chips, lines={LINES}, address={address})"
        )
        stage.run(self.source)
        assert stage.eval("type(leds._engine).__name__") == engine
        self.top, self.size = stage.eval("leds.max_value, len(leds)")
        self._exposure = Exposure(stage.bench, self.chain, OE)

    def show(self, step=37):
        values = [(step * n + n // 5) % (self.top + 1) for n in range(self.size - 1)]
        values.append(self.top)  # which gives the scale
        self.stage.run(f"leds[:] = {bytes(values)}; leds.show()")
        return values

    def light(self):
        """On any scale."""
        if self.runs_alone:
            return self._exposure.shares(self._exposure.watch(self.stage.device))
        self.stage.run("leds.refresh()")
        return self.chain.light()

    def values(self):
        light = self.light()
        return [round(self.top * each / max(light)) for each in light]

    def stays_dark(self):
        self.chain.forget_light()
        self.stage.settle()
        return not self.chain.ever_lit


@pytest.fixture
def lit(stage, sign, engine):
    return lambda **hardware: Lit(stage, sign, engine, **hardware)


@ENGINES
@pytest.mark.parametrize("rows", ROW_KINDS)
def test_each_picture_replaces_the_last(lit, runtime, transport, rows):
    sign = lit(rows=rows)
    assert not sign.chain.ever_lit
    for step in (37, 41, 43):
        assert sign.show(step) == sign.values() == sign.stage.eval("leds[:]")
    sign.stage.run("leds[1] = leds.max_value - leds[1]")
    assert sign.values() != sign.stage.eval("leds[:]"), "nothing is sent until show()"


@ENGINES
@pytest.mark.parametrize(
    ("chip", "lanes"), [("MBI5026", 3), ("MBI5026", 9), ("MBI5169", 1), ("MBI5324", 1)]
)
def test_lanes_and_widths(lit, runtime, transport, chip, lanes):
    sign = lit(chip=chip, lanes=lanes)
    assert sign.show() == sign.values()
    sign.stage.run("leds.fill(0); leds[-1] = leds.max_value; leds.show()")
    assert sign.values() == [0] * (sign.size - 1) + [sign.top]


@ENGINES
def test_brightness_acts_at_once(lit, runtime, transport):
    sign = lit()
    sign.show()
    full = sum(sign.light())
    sign.stage.run("leds.brightness = 0.5")
    assert sum(sign.light()) == pytest.approx(full / 2, rel=0.02)


@ENGINES
@pytest.mark.parametrize("rows", ["binary", "shift"])
def test_the_picture_outlasts_commands_and_tests(lit, runtime, transport, rows):
    sign = lit(rows=rows)
    values = sign.show()
    sign.chain.inject("open", 70)
    assert sign.stage.eval("leds.open_channels(), leds.overheated_chips()") == ([70], [])
    sign.chain.clear_faults()
    for command in ("leds.gain = 0.5", "leds.recover()", "mbi.count_chips(bus)"):
        sign.stage.run(command)
        assert sign.values() == values, command
    sign.stage.run("darkness = leds.dark(); darkness.__enter__()")
    assert sign.stays_dark()
    sign.stage.run("darkness.__exit__()")
    assert sign.values() == values


@ENGINES
def test_the_chips_other_tests_come_through(lit, runtime, transport):
    sign = lit(chip="MBI5037")
    sign.chain.inject("leak", 5)
    assert sign.stage.eval("leds.leaky_channels()") == [5]


@ENGINES
def test_it_can_be_replaced_and_shut_down(lit, runtime, transport):
    sign = lit()
    sign.show()
    sign.stage.run("old = leds\n" + sign.source.splitlines()[-1])
    assert sign.show(41) == sign.values()
    sign.stage.run("leds.deinit(); leds.deinit()")
    assert sign.stays_dark()
    for name in ("old", "leds"):
        with pytest.raises((DeviceError, RuntimeError), match="shut down or replaced"):
            sign.stage.run(f"{name}.show()")
