"""MBI5252: 16 outputs with 14- or 13-bit PWM, for panels of up to 16 lines."""

from .scanned import ScannedDriver


class MBI5252(ScannedDriver):
    _MAX_LINES = 16
