"""What the on/off families share: an output latch, gated by OE."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..pin import Pin
from ..timeline import Timeline
from .chain import Chain
from .wiring import Wiring


class OnOffChain(Chain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._latched = [0 for _ in self._all_chips]
        self._bit_of_output = [self.width - 1 - wiring.order.index(n) for n in range(self.width)]
        self._clocks_at_oe_fall = 0
        for pin in dict.fromkeys(wiring.oe):
            if pin is not None:
                pin._pull_up()
                pin.add_listener(partial(self._on_oe_edge, pin))
                pin._wave_listeners.append(partial(self._on_oe_wave, pin))

    def values(self) -> list[int]:
        return [word >> bit & 1 for word in self._latched for bit in self._bit_of_output]

    def raw_words(self) -> list[list[list[list[int]]]]:
        bits = self._bit_of_output
        return self._by_lane([[[word >> bit & 1 for bit in bits]] for word in self._latched])

    def _power_on(self, chips: Sequence[int]) -> None:
        for chip in chips:
            self._latched[chip] = self._garbage()

    def _output_duty(self) -> list[float]:
        enabled = [1.0 if pin is None else 1 - pin.duty for pin in self._wiring.oe]
        return [bit * enabled[n % len(enabled)] for n, bit in enumerate(self.values())]

    def _note_light(self) -> None:
        if not self._ever_lit and not self._oe_held_high() and any(self._latched):
            super()._note_light()

    def _oe_held_high(self) -> bool:
        return all(pin is not None and pin.duty == 1 for pin in self._wiring.oe)

    def _shortest_oe_pulse_ns(self) -> int:
        return self._wiring.limits.oe_width

    def _oe_changed(self) -> None:
        self._note_light()

    def _on_oe_edge(self, pin: Pin, level: int) -> None:
        if not level:
            self._clocks_at_oe_fall = self._clocks
        elif not (self._spec.has_detection_mode and self._clocks > self._clocks_at_oe_fall):
            # A pulse around a clock edge is a mode switch, and that may be shorter.
            self._check_oe_pulse(self._timeline.now - pin._edge_ns[0])
        self._oe_changed()

    def _on_oe_wave(self, pin: Pin) -> None:
        if pin.wave is not None:
            self._check_oe_pulse(pin.wave.low_ns)
        self._oe_changed()

    def _check_oe_pulse(self, low_ns: float) -> None:
        self._timeline._require_ns(
            "oe-width", "OE low", round(low_ns), self._shortest_oe_pulse_ns()
        )
