"""The engine that runs anywhere: the CPU lights one plane, a row at a time."""

from .._guards import const, finish
from ..ports.strobe import strobe
from ..transports.stream import constant, sample_bits, size, stream
from .engine import Engine, Layout

_HEADER_BYTES = const(4)
_FULL_DUTY = const(65535)
_PWM_HZ = const(4000)


class CpuEngine(Engine):
    """OE is off between passes. No picture can come during one, so one buffer is enough."""

    needs_cpu = True
    line_us = 400
    _is_paused = True

    def open(self) -> None:
        columns, lanes = self.columns, self.columns.wires.lanes
        each, self._send = size(lanes, columns.clocks), columns.bus._send
        self.layout = Layout(sample_bits(lanes), each, _HEADER_BYTES, 0)
        self.front = stream(lanes, [(columns.clocks, columns.latch)] * self.rows.lines)
        view = memoryview(self.front)
        self._lines = [view[at : at + each] for at in range(0, len(view), each)]

    def back(self) -> bytearray:
        return self.front

    def flip(self) -> None:
        pass

    def dim(self, level: int) -> int:
        return level

    def set_brightness(self, duties: "list[int]") -> None:
        columns = self.columns
        dimmed = [(pin, duty) for pin, duty in zip(columns.oe, duties) if 0 < duty < _FULL_DUTY]
        if dimmed:  # PWM lights as it starts, so the latch must be dark
            self._send(constant(columns.wires.lanes, columns.clocks, columns.latch, 0))
        try:
            for pin, duty in dimmed:
                pin.pwm(_PWM_HZ, duty if columns.on else _FULL_DUTY - duty)
        finally:
            self._blank()
        self._strobe = strobe(columns.oe, duties, columns.on)

    def pause(self) -> None:
        self._is_paused = True

    def resume(self) -> None:
        self._is_paused = self.is_held

    def poll(self) -> None:
        if not self._is_paused:
            try:
                for data in self._lines:
                    self._send(data)  # type: ignore[arg-type]
                    self._strobe(self.line_us)
                    self.rows.advance()
            finally:
                finish(CpuEngine._end_pass, self)

    def _end_pass(self) -> None:
        self._blank()
        self.rows.rewind()

    def _blank(self) -> None:
        for pin in self.columns.oe:
            pin.hold(1 - self.columns.on)

    def close(self) -> None:
        Engine.close(self)
        self._lines = []
