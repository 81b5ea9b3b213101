"""MBI5153: MBI5252 with up to 32 lines."""

from .common.registers import Field
from .mbi5252 import MBI5252


class MBI5153(MBI5252):
    _LINES = Field(8, 32)  # less one
