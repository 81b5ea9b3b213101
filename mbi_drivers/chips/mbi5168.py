"""MBI5168: MBI5169 without its detection mode."""

from .onoff import OnOffDriver


class MBI5168(OnOffDriver):
    width = 8
    _LIMITS = (18.795, (120, 120), (25, 12), (20, 20))  # 1.253 V x 15
