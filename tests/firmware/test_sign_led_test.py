"""An MBI5169 tests its LEDs with OE on, which on a sign lights one row fully."""

import pytest
from rigs.row_watch import RowWatch
from stage import CLK, LE, OE, OUTPUTS, ROWS, SDI, SDO, on

from mbi_drivers.sim import BinaryRows

LINE_US = 500


@pytest.mark.parametrize(
    ("runtime", "transport"),
    [on("pico", "PIOTransport"), on("pico", "SPITransport"), on("pico", "BitBangTransport")],
)
def test_a_slow_timer_cannot_keep_that_row_lit(stage, runtime, transport):
    chain = stage.bench.add_chain(
        "MBI5169", sdi=SDI, clk=CLK, le=LE, sdo=SDO, oe=OE, lines=2, rows=BinaryRows(ROWS[:1])
    )
    stage.device.wire(stage.bench, OUTPUTS, [SDO])
    chain.inject("open", 11)
    watch = RowWatch(stage.bench, chain, OE, LE)
    stage.run(f"""
        import machine, time
        bus = mbi.{transport}(sdi={SDI}, clk={CLK}, le={LE}, sdo={SDO})
        leds = mbi.MBI5169(bus, oe={OE})
        sign = mbi.Multiplexed(leds, lines=2, address=({ROWS[0]},), line_us={LINE_US})
        def slow(timer):
            time.sleep_ms(5)
            timer.init(freq=7000, mode=timer.ONE_SHOT, callback=slow)
        sign.open_channels()
        timer = machine.Timer(freq=7000, mode=machine.Timer.ONE_SHOT, callback=slow)
        try:
            found = sign.open_channels()
        finally:
            slow = id
            timer.deinit()
    """)
    assert stage.eval("found") == [11]
    assert 0 < watch.take_longest_us() < 3 * LINE_US
