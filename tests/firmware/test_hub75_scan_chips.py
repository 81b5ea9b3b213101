"""A HUB75 panel of scan chips on the emulated Pico, by PIO and DMA."""

import pytest
from rigs.pico import Pico, skip_without_firmware

from mbi_drivers.sim import Bench

SDI, ADDRESS = (0, 1, 2, 3, 4, 5), (6, 7, 8)


@pytest.mark.parametrize(
    ("chip", "rows"),
    [("ICN2053", "shift-b-low"), pytest.param("MBI5152", "binary", marks=pytest.mark.slow)],
)
def test_every_pixel_arrives(chip, rows):
    skip_without_firmware()
    bench, panel = Bench(), {"chip": chip, "multiplexing": 3, "row_driver": rows}
    model = bench.add_hub75(32, 16, sdi=SDI, clk=11, le=12, oe=13, address=ADDRESS, **panel)
    with Pico() as pico:
        pico.run(f"from mbi_drivers import HUB75, connect\nbus = connect(sdi={SDI}, clk=11, le=12)")
        # Once unwired, which is quick, to load the code.
        make = f"display = HUB75(bus, 32, 16, oe=13, address={ADDRESS}, gamma=1, **{panel})"
        pico.run(f"{make}\ndisplay.deinit()")
        pico.run("picture = bytes(37 * n & 255 for n in range(32 * 16 * 3))")
        pico.wire(bench, [*SDI, *ADDRESS, 11, 12, 13])
        pico.run(f"{make.replace('gamma', 'gclk_hz=1_000_000, gamma')}\ndisplay.show_rgb(picture)")
        top, by_cpu = pico.eval("display.driver.max_value, display.driver.needs_refresh")
        pico.idle(3)
    shown = [part for row in model.values() for pixel in row for part in pixel]
    assert shown == pytest.approx([top * (37 * n & 255) / 255 for n in range(len(shown))], abs=1)
    assert not by_cpu and any(model.chain.light())
    bench.assert_clean()
