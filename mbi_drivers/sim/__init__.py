"""Fake pins on one virtual timeline, and behavioural models of the chips behind them.

Host only. The models share no code or constants with the drivers, so a misreading of a
datasheet in one does not hide the same misreading in the other.
"""

from .bench import Bench
from .models.chain import Chain, Command
from .panels import Panel
from .pin import Pin, Pwm
from .rows import BinaryRows, OneHotRows, ShiftRows
from .timeline import Violation

__all__ = [
    "Bench",
    "BinaryRows",
    "Chain",
    "Command",
    "OneHotRows",
    "Panel",
    "Pin",
    "Pwm",
    "ShiftRows",
    "Violation",
]
