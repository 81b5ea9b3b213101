"""The commands, on chips whose documents leave figures out."""

from pathlib import Path

import pytest
from captured import mbi

from mbi_drivers.cli.decode.captures import open_capture
from mbi_drivers.cli.decode.replay import Replay, Settings

CAPTURE = Path(__file__).parents[3] / "shared" / "waveforms" / "icn2053-capture.sr"


@pytest.mark.slow
@pytest.mark.skipif(not CAPTURE.exists(), reason="the capture is not part of the repository")
def test_a_real_icn2053_panel_breaks_no_rule():
    with CAPTURE.open("rb") as file, open_capture(file, None, None) as capture:
        replay = Replay(capture, Settings("ICN2053", chips=4))
    chain, bench = replay.chain, replay.bench
    assert (bench.violations, bench.advisories, bench.unprovable) == ([], [], set())
    words = [[word] * 4 for word in (0x1F70, 0xFFFF, 0x40F3, 0, 0)]
    assert [chain.registers(n) for n in range(1, 6)] == words
    assert (chain.lines, chain.frames) == (32, 34)
    assert chain._scanner.visible  # so the row rules were in force


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("icn2053 --rext 1k", 0, "Rext formula is unknown"),
        ("FM6353", 0, "clock limits are unknown"),
        ("ICN2053 --gain 1", 2, "gain formula of ICN2053 is unknown"),
        ("ICN2053 --clock 9M --gclk 4416k", 0, "Refresh under 1,000 Hz"),
        ("MBI5151 --clock 9M --gclk 10M", 0, "Refresh 1,203 Hz; a full grey cycle at 18.8 Hz"),
        ("MBI5152 --double-refresh", 2, "no double refresh"),
        ("MBI5042 --rext 1403 --gain 1.02", 0, "gives 10.15 mA"),
        ("MBI5042 --current 500 --chips 2", 0, "range is unknown"),
    ],
)
def test_calc_says_what_is_unknown(arguments, code, message):
    result = mbi("calc", *arguments.split())
    assert result[0] == code
    assert message in "".join(result[1:])
