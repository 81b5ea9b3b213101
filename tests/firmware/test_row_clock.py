"""Every scan gives a shift-b-low panel's row drivers the 500 ns that their model asks for."""

import pytest
from kit import slow_except
from rigs.esp32_on_pico import Esp32OnPico
from rigs.pico import Pico, skip_without_firmware

from mbi_drivers.sim import Bench

WIRES = {"sdi": (0, 1, 2, 3, 4, 5), "clk": 15, "le": 16}
REST = {"oe": 17, "address": (12, 13, 14), "row_driver": "shift-b-low"}
SCANS = {
    "PIO": ("pico", {"chip": "ICN2053"}),
    "PIO, slowly": ("pico", {"chip": "ICN2053", "gclk_hz": 800_000}),
    "CPU": ("pico", {"chip": "ICN2053", "cpu_scan": True}),
    "bit planes": ("pico", {"chip": "MBI5124"}),
    "multiplexed": ("pico", {"chip": "MBI5124", "bits": 1}),
    "I2S": ("esp32", {"chip": "ICN2053"}),
    "LCD_CAM": ("s3", {"chip": "ICN2053"}),
    "CPU on ESP32": ("s3", {"chip": "ICN2053", "cpu_scan": True}),
}


@pytest.mark.parametrize("scan", slow_except(SCANS, "PIO", "CPU", "bit planes"))
def test_at_the_default_speed(scan):
    skip_without_firmware()
    kind, arguments = SCANS[scan]
    board = Pico() if kind == "pico" else Esp32OnPico(kind, {n: n for n in range(18)})
    bench, edges = getattr(board, "bench", None) or Bench(), []
    chain = bench.add_hub75(16, 8, chip=arguments["chip"], **WIRES, **REST).chain
    bench.pin(REST["address"][0]).add_listener(edges.append)
    with board:
        if kind == "pico":
            board.wire(bench, range(18))
        said = board.run(
            "import mbi_drivers as mbi\n"
            f"display = mbi.HUB75(mbi.connect(**{WIRES}), 16, 8, **{REST | arguments})\n"
            "display.fill(0xFFFF); display.show(); display.refresh(2)",
            20_000,
        )
        board.idle(4)
    assert not said and len(edges) > 16 and set(chain.light()) == {1}
    bench.assert_clean()
