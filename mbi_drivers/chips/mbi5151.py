"""MBI5151: MBI5152 with up to 8 lines."""

from .common.registers import Field
from .mbi5152 import MBI5152


class MBI5151(MBI5152):
    _LINES = Field(8, 8)  # less one
