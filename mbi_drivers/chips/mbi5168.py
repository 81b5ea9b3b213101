"""MBI5168: MBI5169 without its detection mode."""

from .common.onoff import OnOffDriver
from .limits import Limits


class MBI5168(OnOffDriver):
    width = 8
    _CLOCKED_LATCH = 1
    _LIMITS = Limits(
        vr_ext=1.253, ratio=15, iout_ma=(120, 120), clk_mhz=(25, 12), clk_pulse_ns=(20, 20)
    )
