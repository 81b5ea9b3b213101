"""Rows of LEDs that take turns on one chain of on/off chips, as in a mono sign."""

from ..._guards import whole
from ...scan.cpu_engine import CpuEngine
from . import Sign, wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...scan.rows import Rows
    from ..common.onoff import OnOffDriver


class Multiplexed(Sign):
    """A driver for `lines` rows. The CPU makes the scan, and leaves OE off between passes."""

    _engine: CpuEngine

    def __init__(
        self,
        driver: "OnOffDriver",
        *,
        lines: int,
        address: "Rows | Sequence[object]",
        line_us: int = 400,
    ) -> None:
        """`driver` needs an `oe` pin, and belongs to this object from now on."""
        columns, rows = wiring(driver, lines, address, "Multiplexed")
        self.line_us = line_us
        Sign.__init__(self, driver, CpuEngine(columns, rows, 1), address)
        self.line_us = line_us

    def __repr__(self) -> str:
        return "<Multiplexed, %d lines on %r>" % (self.lines, self.driver)

    @property
    def line_us(self) -> int:
        """How long each row is lit."""
        return self._line_us

    @line_us.setter
    def line_us(self, value: int) -> None:
        self._line_us = whole("line_us", value, 1, 100_000)
        if self._arguments:
            self._engine.line_us = self._line_us
