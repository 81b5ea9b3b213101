"""A panel shares PIO with chains and with the user's own programs."""

import pytest
from kit import slow_except
from rigs.pico import DeviceError, Pico, skip_without_firmware
from rigs.row_watch import RowWatch

from mbi_drivers.sim import Bench

SDI, ADDRESS, CLK, LE, OE = (0, 1, 2, 3, 4, 5), (6, 7), 11, 12, 13
PANELS = {"planes": "chip='MBI5039'", "scan chips": "chip='MBI5252', gclk_hz=1_000_000"}
CHAIN = "leds = mbi.MBI5026(mbi.connect(sdi=16, clk=17, le=18)); leds[3] = 1; leds.show()"
PRELUDE = """
import machine, rp2
import mbi_drivers as mbi
@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
def blink():
    set(pins, 1) [31]
    set(pins, 0) [31]
def start_blinking(number):
    rp2.StateMachine(number, blink, freq=2000, set_base=machine.Pin(22)).active(1)
def running():
    return [n for n in range(8) if machine.mem32[0x50200000 + (n >> 2 << 20)] >> (n & 3) & 1]
"""


class Rig:
    def __init__(self, pico, kind):
        self.pico, self.kind, self.bench = pico, kind, Bench()
        wires = {"sdi": SDI, "clk": CLK, "le": LE, "oe": OE, "address": ADDRESS}
        chip = PANELS[kind].split("'")[1]
        self.panel = self.bench.add_hub75(16, 8, chip=chip, rext=2000, **wires).chain
        self.chain = self.bench.add_chain("MBI5026", sdi=16, clk=17, le=18, sdo=None, oe=None)
        self.watch = RowWatch(self.bench, self.panel, OE, LE)
        pico.wire(self.bench, range(19))
        pico.run(PRELUDE)

    def show_panel(self):
        said = self.pico.run(
            f"bus = mbi.connect(sdi={SDI}, clk={CLK}, le={LE})\n"
            f"display = mbi.HUB75(bus, 16, 8, oe={OE}, address={ADDRESS}, {PANELS[self.kind]})\n"
            "display.fill(0xFFFF); display.show()",
            20_000,
        )
        assert not said and self.pico.eval("display.driver.needs_refresh") is False, said

    def assert_scans(self):
        self.watch.take_longest_us()
        self.pico.idle(10)
        assert 0 < self.watch.take_longest_us() < 1000

    def restart(self):
        self.pico.soft_reset()
        self.pico.run(PRELUDE)


@pytest.fixture
def rig(kind):
    skip_without_firmware()
    with Pico() as pico:
        yield Rig(pico, kind)


@pytest.mark.parametrize("kind", slow_except(PANELS, "planes"))
def test_soft_resets_leave_it_the_machines_that_it_had_from_power_on(rig):
    rig.show_panel()
    at_first = rig.pico.eval("running()")
    for _ in range(2):
        rig.restart()
        rig.show_panel()
        assert rig.pico.eval("running()") == at_first
    rig.pico.run("start_blinking(0); display.show(); display.show()")
    rig.assert_scans()


@pytest.mark.parametrize("kind", slow_except(PANELS, "planes"))
def test_it_claims_only_the_machines_that_it_runs(rig):
    """A claim lasts until a soft reset, and a Pico W's radio needs a machine that has none."""
    rig.pico.run("""
        import sys
        class Spy:
            claimed = set()
            def __getattr__(self, name):
                return getattr(rp2, name)
            def StateMachine(self, number):
                self.claimed.add(number)
                return rp2.StateMachine(number)
        sys.modules["rp2"] = Spy()
    """)
    rig.show_panel()
    claimed, running = rig.pico.eval("sorted(Spy.claimed), running()")
    assert claimed == running


@pytest.mark.parametrize(
    ("kind", "is_chain_first"), [("planes", True), ("planes", False), ("scan chips", False)]
)
def test_a_chain_and_a_panel_in_either_order(rig, is_chain_first):
    steps = [lambda: rig.pico.run(CHAIN), rig.show_panel]
    for step in steps if is_chain_first else reversed(steps):
        step()
    at_low_gain = max(rig.panel.current_ma())
    rig.pico.run("leds[9] = 1; leds.show(); display.gain = 1; display.show()")
    rig.assert_scans()
    assert [at for at, light in enumerate(rig.chain.light()) if light] == [3, 9]
    assert min(rig.panel.current_ma()) > 3 * at_low_gain
    rig.bench.assert_clean()


@pytest.mark.parametrize("kind", ["scan chips"])
def test_scan_chips_that_come_second_need_the_cpu_and_say_how_to_avoid_it(rig):
    """A block has room for only one of the three programs."""
    rig.pico.run(CHAIN)
    with pytest.raises(AssertionError, match=r"CPU makes the scan.*give a chain a BitBang"):
        rig.show_panel()
    rig.pico.run("display.refresh(2)")
    assert all(rig.panel.light())
    rig.pico.run(CHAIN.replace("connect", "BitBangTransport"))
    rig.show_panel()
    rig.assert_scans()


@pytest.mark.parametrize("kind", PANELS)
@pytest.mark.parametrize(
    "theft",
    slow_except(["start_blinking(n)", "rp2.StateMachine(n).active(0)"], "start_blinking(n)"),
)
def test_whatever_finds_a_scan_stalled_goes_dark_first(rig, theft):
    rig.show_panel()
    for machine in rig.pico.eval("running()"):
        rig.restart()
        rig.show_panel()
        rig.pico.run(f"n = {machine}; {theft}")
        with pytest.raises(DeviceError, match=r"PIO stalled.*numbered \[.*" + str(machine)):
            rig.pico.run("display.show(); display.show(); display.gain = 0.5")
        rig.watch.take_longest_us()
        rig.pico.idle(10)
        assert rig.watch.take_longest_us() < 1000, machine
