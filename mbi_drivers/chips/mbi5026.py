"""MBI5026: 16 on/off outputs behind a transparent latch, with no commands."""

from .catalogue import limits_of
from .common.onoff import OnOffDriver


class MBI5026(OnOffDriver):
    _LIMITS = limits_of("MBI5026")
    _CLOCKED_LATCH = 1
