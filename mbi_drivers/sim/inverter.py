"""An inverter between a wire and the chips."""

from __future__ import annotations

from .pin import Pin, Pwm


class Inverted(Pin):
    """The inverter's output, which follows `wire` with no delay. Only models see it."""

    __slots__ = ("_wire",)

    def __init__(self, wire: Pin) -> None:
        super().__init__(wire._timeline, f"not {wire.name}", record=False)
        self._wire = wire
        self._follow()
        wire._checks.append(self._before_edge)
        wire._listeners.append(self._on_edge)
        wire._wave_listeners.append(self._on_wave)

    def _pull_up(self) -> None:
        self._wire._pull(0)
        self._follow()

    def _follow(self) -> None:
        wire, wave = self._wire, self._wire.wave
        self._level = 1 - wire._level
        self._edge_ns = wire._edge_ns[::-1]
        self.wave = wave and Pwm(wave.hz, 1 - wave.duty, wave.start_ns + round(wave.high_ns))

    def _before_edge(self, level: int) -> None:
        for check in self._checks:
            check(1 - level)

    def _on_edge(self, level: int) -> None:
        self._follow()
        for listener in self._listeners:
            listener(1 - level)

    def _on_wave(self) -> None:
        self._follow()
        for listener in self._wave_listeners:
            listener()
