"""MBI5026: 16 on/off outputs behind a transparent latch, with no commands."""

from .onoff import OnOffDriver


class MBI5026(OnOffDriver):
    _LIMITS = (18.9, (90, 90), (25, 25), (20, 20))  # 1.26 V x 15
