"""MBI5026: 16 on/off outputs behind a transparent latch, with no commands."""

from .common.driver import Limits
from .common.onoff import OnOffDriver


class MBI5026(OnOffDriver):
    _LIMITS = Limits(
        vr_ext=1.26, ratio=15, iout_ma=(90, 90), clk_mhz=(25, 25), clk_pulse_ns=(20, 20)
    )
