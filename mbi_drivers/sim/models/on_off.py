"""What the on/off families share: an output latch, gated by OE, and optional rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import cycle, product
from operator import or_

from ..pin import Pin, Plane
from ..timeline import Timeline
from .afterimage import Afterimage, Exposure
from .chain import Chain
from .greys import Greys
from .wiring import Wiring


class OnOffChain(Chain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._latched = [0 for _ in self._all_chips]  # what the outputs show while OE is low
        self._first_latch = list(self._latched)  # what LE took; the same, if there is one latch
        self._waits_for_oe = wiring.spec.has_two_latches
        self._bit_of_output = [self.width - 1 - wiring.order.index(n) for n in range(self.width)]
        self._clocks_at_oe_fall = 0
        for pin in dict.fromkeys(wiring.oe):
            if pin is not None:
                pin._pull_up()
                pin.add_listener(partial(self._on_oe_edge, pin))
                pin._wave_listeners.append(partial(self._on_oe_wave, pin))
        self._greys: dict[Pin | None, Greys] = {}  # by OE's wire, once an engine has lit any
        for wire, pin in dict(zip(wiring.oe_wires, wiring.oe, strict=True)).items():
            if wire is not None and pin is not None:
                wire._plane_listeners.append(partial(self._on_plane, wire, pin))
        self._rows: tuple[int, ...] = (0,)
        self._afterimages: list[Afterimage] = []  # one for each colour group of a sign
        if wiring.rows is not None:
            self._afterimages = [Afterimage(self.lines, len(self._all_chips)) for _ in wiring.oe]
            self._selected = wiring.rows.connect(wiring.row_pins, self.lines)
            self._rows = self._rows_with_leds()
            for row_pin in wiring.row_pins:
                row_pin.add_listener(self._on_row_pin)

    @property
    def lines(self) -> int:
        return self._wiring.lines or 1

    @property
    def row_lit(self) -> bool:
        if self._has_greys():
            return any(self.light())  # the passes go on
        # The selected rows are the only ones whose afterimage can be live light.
        live = [duty > 0 for duty in self._oe_duties()]
        return any(
            light and live[channel % len(live)]
            for channel, light in enumerate(self.light())
            if channel // self._lane_bits % self.lines in self._rows
        )

    def values(self) -> list[int]:
        if self._has_greys():
            return self._grey_levels()
        return [value for value, _ in self._outputs()]

    def raw_words(self) -> list[list[list[list[int]]]]:
        values = self.values()
        starts = [
            [self._first_channel(chip, line) for line in range(self.lines)]
            for chip in self._all_chips
        ]
        return self._by_lane([[values[n : n + self.width] for n in chip] for chip in starts])

    def _outputs(self) -> list[tuple[int, float]]:
        """Each channel's bit, and the fraction of time that OE lets it out."""
        if self._afterimages:
            now, groups = self._timeline.now, self._afterimages
            lines = [[each.seen(row, now) for each in groups] for row in range(self.lines)]
        else:
            lines = [self._exposures()]
        outputs = [(bit, n % len(self._wiring.oe)) for n, bit in enumerate(self._bit_of_output)]
        return [
            (line[group].words[chip] >> bit & 1, line[group].duty)
            for lane in self._by_lane(self._all_chips)
            for line in lines
            for chip in lane
            for bit, group in outputs
        ]

    def _power_on(self, chips: Sequence[int]) -> None:
        for chip in chips:
            self._latched[chip] = self._first_latch[chip] = self._garbage()
        self._expose()

    def _output_duty(self) -> list[float]:
        if self._has_greys():
            groups = [self._lit_greys(wire) for wire in self._wiring.oe_wires]
            shares = [each.shares if each else [0.0] for each in groups]
            return [each[level] for each, level in zip(cycle(shares), self._grey_levels())]
        return [value * duty for value, duty in self._outputs()]

    def _set_latch(self, words: list[int]) -> None:
        self._first_latch = words
        # Under PWM, OE's next fall is never far off.
        shows_now = not self._waits_for_oe or any(pin and pin.wave for pin in self._wiring.oe)
        if shows_now:
            self._latched = self._let_out(words)
        if self._afterimages:
            if shows_now and self._rows and not self._oe_held_high():
                self._violate(
                    "row-ghosting", f"data was latched with OE low and row {self._rows[0]} on"
                )
            self._expose()
            for afterimage in self._afterimages:
                afterimage.latch(self._timeline.now)

    def _let_out(self, words: list[int]) -> list[int]:
        """What the outputs make of latched words."""
        return list(words)

    def _on_oe_fall(self) -> None:
        if self._waits_for_oe:
            self._latched = self._let_out(self._first_latch)

    # Bit planes, from the simulator's own engine.

    def _on_plane(self, wire: Pin, pin: Pin, plane: Plane | None) -> None:
        if plane:
            if wire not in self._greys:
                self._greys[wire] = Greys(self.lines, len(self._all_chips), self.width)
            # A plane too dim for a pulse adds no light, but still counts towards the level.
            words = self._latched if plane.lit else self._let_out(self._first_latch)
            self._greys[wire].add(plane, self._rows, words, not pin.level)
        elif self._greys.pop(wire, None) and self._afterimages:
            self._afterimages = [
                Afterimage(self.lines, len(self._all_chips)) for _ in self._wiring.oe
            ]
            self._expose()

    def _lit_greys(self, wire: Pin | None) -> Greys | None:
        greys = self._greys.get(wire)
        return greys if greys and greys.is_lit else None

    def _has_greys(self) -> bool:
        return any(greys.is_lit for greys in self._greys.values())

    def _grey_levels(self) -> list[int]:
        groups = [self._lit_greys(wire) for wire in self._wiring.oe_wires]
        levels: list[int] = []
        is_plain = len(set(groups)) == 1 and self._bit_of_output == list(range(self.width))
        for lane in self._by_lane(self._all_chips):
            for row, chip in product(range(self.lines), lane):
                words = [each.levels(row, chip) if each else [0] * self.width for each in groups]
                if is_plain:
                    levels += words[0]
                else:
                    levels += [word[bit] for word, bit in zip(cycle(words), self._bit_of_output)]
        return levels

    # Rows.

    def _rows_with_leds(self) -> tuple[int, ...]:
        return tuple(row for row in self._selected() if row < self.lines)

    def _on_row_pin(self, level: int) -> None:
        before, self._rows = self._rows, self._rows_with_leds()
        if self._rows == before:
            return
        # With OE grounded, switching every row off in between is the only way to blank.
        blanked = self._oe_held_high() or not (before or any(self._wiring.oe))
        if not blanked and (came_on := set(self._rows) - set(before)):
            self._violate("row-ghosting", f"row {min(came_on)} came on with OE low")
        self._row_changed()

    def _row_changed(self) -> None:
        self._expose()
        self._note_light()

    def _exposures(self) -> list[Exposure]:
        words = tuple(self._latched)
        return [Exposure(words, duty) for duty in self._oe_duties()]

    def _expose(self) -> None:
        if self._afterimages:
            for afterimage, exposure in zip(self._afterimages, self._exposures(), strict=True):
                afterimage.change(self._timeline.now, self._rows, exposure)

    def _on_selected_rows(self, bits: Callable[[int], int]) -> int:
        """A test sees the LEDs of every row that is on, in parallel."""
        return reduce(or_, map(bits, self._rows), 0)

    def _sensed_fault(self, fault: str, chip: int) -> int:
        return self._on_selected_rows(partial(self._fault_bits, fault, chip))

    def _sensed_current(self, chip: int) -> int:
        return self._on_selected_rows(partial(self._conducting_bits, chip))

    # OE.

    def _oe_duties(self) -> list[float]:
        return [1.0 if pin is None else 1 - pin.duty for pin in self._wiring.oe]

    def _note_light(self) -> None:
        if not self._ever_lit and not self._oe_held_high() and any(self._latched):
            super()._note_light()

    def _oe_held_high(self) -> bool:
        return all(pin is not None and pin.duty == 1 for pin in self._wiring.oe)

    def _shortest_oe_pulse_ns(self) -> int:
        return self._wiring.limits.oe_width

    def _oe_changed(self) -> None:
        self._expose()
        self._note_light()

    def _on_oe_edge(self, pin: Pin, level: int) -> None:
        if not level:
            self._clocks_at_oe_fall = self._clocks
            self._on_oe_fall()
        elif not (self._spec.has_detection_mode and self._clocks > self._clocks_at_oe_fall):
            # A pulse around a clock edge is a mode switch, and that may be shorter.
            self._check_oe_pulse(self._timeline.now - pin._edge_ns[0])
        self._oe_changed()

    def _on_oe_wave(self, pin: Pin) -> None:
        if pin.wave is not None:
            self._check_oe_pulse(pin.wave.low_ns)
            self._on_oe_fall()
        self._oe_changed()

    def _check_oe_pulse(self, low_ns: float) -> None:
        self._timeline._require_ns(
            "oe-width", "OE low", round(low_ns), self._shortest_oe_pulse_ns()
        )
