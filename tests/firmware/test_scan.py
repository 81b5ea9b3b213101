"""The scan on the emulated Picos: by PIO with no CPU, and by the native kernel."""

import pytest
from stage import GCLK, ROWS, on, pins

from mbi_drivers import sim

A, B, C, D, _ = ROWS
WIRINGS = {
    "active low": (sim.OneHotRows((A, B, C), 0), f"mbi.OneHotRows({pins((A, B, C))})"),
    "active high": (sim.OneHotRows((A, B, C), 1), f"mbi.OneHotRows({pins((A, B, C))}, active=1)"),
    "shift": (
        sim.ShiftRows(C, A, B),
        f"mbi.ShiftRows(clock={pins(C)}, data={pins(A)}, blank={pins(B)})",
    ),
    "scattered": (sim.BinaryRows((D, A)), pins((D, A))),
}
RAMP = [300 * n for n in range(48)]


def assert_displays(stage, values):
    assert stage.chain.light() == pytest.approx([v / 16383 for v in values], abs=1e-3)


def gclk_pulses(stage, ms):
    edges = []
    stage.bench.pin(GCLK).add_listener(edges.append)
    stage.device.idle(ms)
    return sum(edges)


@pytest.mark.parametrize(
    ("runtime", "transport", "wiring", "by_cpu"),
    [
        on("pico", "PIOTransport", "active low", False),
        on("pico", "PIOTransport", "active high", False),
        on("pico", "PIOTransport", "shift", False),
        on("pico", "PIOTransport", "scattered", True),
        on("pico", "BitBangTransport", "shift", True),
        on("pico", "BitBangTransport", "active low", True),
        on("pico", "SPITransport", "scattered", True, slow=True),
        on("pico2", "PIOTransport", "active low", False, slow=True),
        on("pico2", "PIOTransport", "shift", False, slow=True),
        on("pico2", "BitBangTransport", "shift", True, slow=True),
        on("pico2", "SPITransport", "scattered", True, slow=True),
        on("circuitpython", "PIOTransport", "shift", False),
        on("circuitpython", "PIOTransport", "active low", False, slow=True),
    ],
)
def test_row_wirings(stage, runtime, transport, wiring, by_cpu):
    rows, address = WIRINGS[wiring]
    forced = by_cpu and wiring != "scattered"
    stage.build("MBI5252", 1, rows=rows, driver={"address": address, "cpu_scan": forced})
    stage.show(RAMP)
    stage.chain.inject("open", 40)
    answers = stage.eval(
        "leds.needs_refresh, leds.open_channels(), leds.configure(multiplier=True), leds.refresh()"
    )
    assert answers[:2] == (by_cpu, [40])
    stage.chain.clear_faults()
    assert (gclk_pulses(stage, 0.3) == 0) == by_cpu
    assert_displays(stage, RAMP)


@pytest.mark.parametrize(("runtime", "transport"), [on("pico", "PIOTransport", slow=True)])
def test_the_fastest_clocks_on_one_chip_break_no_rule(stage, runtime, transport):
    stage.build("MBI5252", 1, baudrate=30_000_000, driver={"gclk_hz": 33_000_000})
    stage.show(RAMP)
    assert_displays(stage, RAMP)
    assert stage.eval("leds.gclk_hz") == 31_250_000
    assert stage.eval("bus.baudrate") < 10_000_000, "a latch must outlast a dead time"
    with pytest.raises(Exception, match="20 % of the baudrate"):
        stage.run(f"mbi.MBI5252(bus, lines=1, gclk={GCLK}, gclk_hz=4_900_000)")


@pytest.mark.parametrize("runtime", [on("pico")])
def test_background_keeps_the_picture_lit_at_the_repl(stage, runtime):
    stage.build("MBI5252", 1, driver={"cpu_scan": True})
    stage.run("leds.background = True")
    stage.show(RAMP)
    assert gclk_pulses(stage, 6) >= 2 * 3 * 513
    assert stage.eval("leds.read_config()") == [0x022B]
    assert_displays(stage, RAMP)
    stage.run("leds.background = False")
    assert gclk_pulses(stage, 4) == 0


@pytest.mark.parametrize("runtime", [on("pico")])
def test_asyncio_task_shares_the_cpu(stage, runtime):
    stage.build("MBI5252", 1, driver={"cpu_scan": True})
    stage.show(RAMP)
    edges = []
    stage.bench.pin(GCLK).add_listener(edges.append)
    stage.run("""
        import asyncio
        async def main():
            task = asyncio.create_task(leds.refresh_task())
            for _ in range(4):
                await asyncio.sleep(0)
            task.cancel()
        asyncio.run(main())
    """)
    assert sum(edges) >= 3 * 3 * 513
    assert_displays(stage, RAMP)
