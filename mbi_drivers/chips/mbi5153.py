"""MBI5153: MBI5252 with up to 32 lines."""

from .scanned import ScannedDriver


class MBI5153(ScannedDriver):
    _MAX_LINES = 32
