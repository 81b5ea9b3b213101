"""What every family shares: the shift register, command counting, registers and faults.

A chip is numbered `lane * chips + position`, with position 0 nearest the controller.
"""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from ..pin import Pin
from ..timeline import Timeline
from .edge_rules import EdgeRules
from .wiring import Wiring

_T = TypeVar("_T")


class Command(NamedTuple):
    """One LE pulse: when it ended, the rising CLK edges under it, and what the chips made of it."""

    time_ns: int
    count: int  # type: ignore[assignment]  # shadows tuple.count, which a record has no use for
    name: str


class Chain(ABC):
    """Chips in cascade, on one or more lanes that share CLK and LE. See `Bench.add_chain`."""

    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        self.name = wiring.name
        self.chips = wiring.chips
        self.lanes = len(wiring.sdi)
        self.width = wiring.spec.width
        self.gclk = wiring.gclk
        self.row_pins = wiring.row_pins
        self.commands: list[Command] = []
        self.register_writes: list[tuple[int, list[int]]] = []
        self.log_limit: int | None = 100_000
        self.frames = 0
        self.on_frame: Callable[[Chain], object] | None = None
        self.on_command: Callable[[Command], object] | None = None

        self._timeline = timeline
        self._wiring = wiring
        self._spec = wiring.spec
        self._names = wiring.command_names()
        self._random = random.Random(wiring.seed)
        self._all_chips = range(self.lanes * self.chips)
        self._ones = (1 << self.width) - 1
        self._lane_bits = self.chips * self.width
        self._lane_mask = (1 << self._lane_bits) - 1
        self._sdi = wiring.sdi
        self._sdo = [(lane, pin) for lane, pin in enumerate(wiring.sdo) if pin is not None]

        # One int a lane. The list is replaced, never changed, so models may keep it as a snapshot.
        self._shift = [0] * self.lanes
        self._clocks = 0
        self._clocks_at_le_rise = 0
        self._clocks_at_last_use = 0
        self._last_used: list[int] | None = None
        self._watch_clocks = False
        self._registers = [[0 for _ in self._all_chips] for _ in self._spec.registers]
        self._faults: dict[str, set[int]] = {
            kind: set() for kind in ("open", "short", "leak", "overheat")
        }
        self._supply_lowered = False
        self._ever_lit = False

        self._edge_rules = EdgeRules(timeline, wiring)
        wiring.clk.add_listener(self._on_clk)
        wiring.le.add_listener(self._on_le)
        for pin in (wiring.clk, wiring.le, *wiring.sdi):
            pin._wave_listeners.append(self._refuse_pwm)
        for _, pin in self._sdo:
            pin._on_read = self._on_sdo_read

    def __repr__(self) -> str:
        return f"<{self.name} chain: {self.lanes} lane(s) of {self.chips}>"

    @property
    def bus_pins(self) -> dict[str, Any]:
        """The keywords for `connect`."""
        wiring = self._wiring
        sdi, sdo = (pins[0] if len(pins) == 1 else pins for pins in (wiring.sdi, wiring.sdo))
        return {"sdi": sdi, "clk": wiring.clk, "le": wiring.le, "sdo": sdo}

    @property
    def oe(self) -> Pin | tuple[Pin | None, ...] | None:
        """The OE pin; a tuple if the colour groups have their own; None if there is none."""
        pins = self._wiring.oe_wires
        if len(set(pins)) > 1:
            return pins
        return pins[0] if pins else None

    @property
    def lines(self) -> int:
        """The number of rows of LEDs."""
        return 1

    @property
    @abstractmethod
    def mode(self) -> str:
        """One of "normal", "detection", "sleep" and "zero-power"."""

    @property
    def ever_lit(self) -> bool:
        """Whether any LED has emitted since the chain was made, or since `forget_light`."""
        self._note_light()
        return self._ever_lit

    @property
    def row_lit(self) -> bool:
        """Whether any LED is emitting at this instant."""
        return any(self.light())

    def forget_light(self) -> None:
        """Start `ever_lit` afresh. An LED that is lit now still counts."""
        self._ever_lit = self.row_lit

    @abstractmethod
    def values(self) -> list[int]:
        """The value that each channel is displaying."""

    @abstractmethod
    def raw_words(self) -> list[list[list[list[int]]]]:
        """The displayed data as it was sent, indexed [lane][chip][line][output]."""

    def light(self) -> list[float]:
        """The light of each LED, from 0 for dark to 1 for fully on."""
        light = self._output_duty()
        if self._supply_lowered:
            return [0.0] * len(light)
        for channel in self._faults["open"] | self._faults["short"]:
            if channel < len(light):
                light[channel] = 0.0
        return light

    def current_ma(self) -> list[float]:
        """The current that Rext and the gain set for each channel."""
        if self._spec.rext_volts is None:
            raise ValueError(f"the Rext formula of {self.name} is unknown, so its current is too")
        if self._wiring.rext is None:
            raise ValueError("give add_chain an rext to read currents")
        currents = [self._group_currents(chip) for chip in self._all_chips]
        return [
            currents[lane * self.chips + position][output % self._spec.colour_groups]
            for lane in range(self.lanes)
            for _ in range(self.lines)
            for position in range(self.chips)
            for output in range(self.width)
        ]

    def registers(self, register: int = 1) -> list[int]:
        """Each chip's word, lane 0 first and chip 0 first."""
        if not 1 <= register <= len(self._registers):
            raise ValueError(f"{self.name} has no register {register}")
        return list(self._registers[register - 1])

    def fields(self, register: int = 1) -> list[dict[str, int]]:
        """As `registers`, with each word split into its named fields."""
        words = self.registers(register)
        layout = self._spec.registers[register - 1]
        return [{name: layout.read(word, name) for name in layout.fields} for word in words]

    def inject(self, fault: str, index: int) -> None:
        """Add an "open", "short" or "leak" fault to a channel, or "overheat" to a chip."""
        if fault not in self._faults:
            raise ValueError(f"no fault {fault!r}; there are {', '.join(self._faults)}")
        size = len(self._all_chips) * (1 if fault == "overheat" else self.lines * self.width)
        if not 0 <= index < size:
            raise IndexError(f"{fault} takes an index from 0 to {size - 1}, got {index}")
        self._note_light()
        self._faults[fault].add(index)

    def clear_faults(self) -> None:
        """Mend every injected fault."""
        for indices in self._faults.values():
            indices.clear()
        self._note_light()

    def lower_supply(self, lowered: bool = True) -> None:
        """Take the LED supply below the forward voltage, so that only shorted LEDs conduct."""
        self._supply_lowered = bool(lowered)
        self._note_light()

    def power_cycle(self, chip: int | None = None) -> None:
        """Return one chip, or all of them, to the power-on state."""
        if chip is not None and chip not in self._all_chips:
            raise IndexError(f"chip must be from 0 to {len(self._all_chips) - 1}, got {chip}")
        chips = self._all_chips if chip is None else [chip]
        words = self._words()
        known = self._spec.power_on_shift
        for each in chips:
            words[each] = self._garbage() if known is None else known
            for stored, layout in zip(self._registers, self._spec.registers, strict=True):
                stored[each] = self._garbage() if layout.default is None else layout.default
        self._set_words(words)
        self._power_on(chips)
        self._note_light()

    # What a family supplies.

    @abstractmethod
    def _power_on(self, chips: Sequence[int]) -> None:
        """Reset the family's own state for these chips."""

    @abstractmethod
    def _execute(self, name: str) -> None:
        """Act on a command, as LE falls."""

    @abstractmethod
    def _output_duty(self) -> list[float]:
        """The light of each channel if its LED is sound."""

    def _watched_clock(self) -> None:
        """Take a rising CLK edge while `_watch_clocks` is set."""
        self._shift_in()

    def _decode(self, count: int) -> str:
        if count in self._names:
            return self._names[count]
        harmless_from = self._spec.no_action_from
        return "no_action" if harmless_from is not None and count >= harmless_from else "undefined"

    # The serial interface.

    def _on_clk(self, level: int) -> None:
        if level:
            self._clocks += 1
            if self._watch_clocks:
                self._watched_clock()
            else:
                self._shift_in()

    def _shift_in(self) -> None:
        mask = self._lane_mask
        self._shift = shift = [
            (bits << 1 | pin._level) & mask for bits, pin in zip(self._shift, self._sdi)
        ]
        for lane, pin in self._sdo:
            pin._put(shift[lane] >> self._lane_bits - 1)

    def _takes_whole(self, count: int) -> bool:
        """Whether `_take_whole` would now do what the edges of such a group do."""
        return not self._watch_clocks

    def _take_whole(self, lanes: Sequence[int], clocks: int, count: int) -> None:
        """Shift in each lane's bits, the last `count` of them under LE. -1 is no LE pulse."""
        mask = self._lane_mask
        self._shift = [(old << clocks | new) & mask for old, new in zip(self._shift, lanes)]
        self._clocks += clocks
        self._timeline.now += 2 * clocks * self._timeline.write_ns
        for lane, pin in self._sdo:
            pin._put(self._shift[lane] >> self._lane_bits - 1)
        if count >= 0:
            self._wiring.le.value(1)
            self._clocks_at_le_rise = self._clocks - count
            self._wiring.le.value(0)

    def _on_le(self, level: int) -> None:
        if level:
            self._clocks_at_le_rise = self._clocks
            return
        count = self._clocks - self._clocks_at_le_rise
        name = self._decode(count)
        self._log_command(count, name)
        if name == "undefined":
            self._violate("undefined-command", f"count {count} is not a command")
        self._execute(name)

    def _on_sdo_read(self) -> None:
        self._edge_rules.check_sdo_read()

    def _refuse_pwm(self) -> None:
        wiring = self._wiring
        if any(pin.wave for pin in (wiring.clk, wiring.le, *wiring.sdi)):
            raise ValueError("PWM on SDI, CLK or LE is not modelled")

    def _words(self) -> list[int]:
        return self._split(self._shift)

    def _split(self, lanes: Iterable[int]) -> list[int]:
        offsets = range(0, self._lane_bits, self.width)
        ones = self._ones
        return [bits >> offset & ones for bits in lanes for offset in offsets]

    def _join(self, words: Sequence[int]) -> list[int]:
        return [
            sum(word << position * self.width for position, word in enumerate(lane))
            for lane in self._by_lane(words)
        ]

    def _by_lane(self, per_chip: Sequence[_T]) -> list[list[_T]]:
        return [
            list(per_chip[first : first + self.chips]) for first in self._all_chips[:: self.chips]
        ]

    def _set_words(self, words: Sequence[int]) -> None:
        self._shift = self._join(words)
        for lane, pin in self._sdo:
            pin._put(self._shift[lane] >> self._lane_bits - 1)

    def _answer(self, words: Sequence[int]) -> None:
        """Load the shift registers for the controller to read."""
        self._set_words(words)
        self._edge_rules.read_command_ns = self._timeline.now
        self._clocks_at_last_use = self._clocks
        self._last_used = None

    def _use_data(self) -> None:
        """Check that the data being latched or written has filled the whole chain."""
        fresh = self._clocks - self._clocks_at_last_use
        # Taking the same words again is a shortcut, not a mistake.
        if fresh < self._lane_bits and self._shift != self._last_used:
            self._violate("short-data", f"{fresh} new bits for a chain of {self._lane_bits}")
        self._clocks_at_last_use = self._clocks
        self._last_used = self._shift

    # Registers and current.

    def _field(self, chip: int, name: str) -> int:
        """A field of any register, or else its implied value, or else 0."""
        for stored, layout in zip(self._registers, self._spec.registers, strict=True):
            if name in layout.fields:
                return layout.read(stored[chip], name)
        return self._spec.implied.get(name, 0)

    def _depth(self, chip: int) -> int:
        """The grey bits that the chip is set to."""
        return self._spec.depths[self._field(chip, self._spec.depth_field)]

    def _write_register(self, register: int, chips: Iterable[int]) -> None:
        self._use_data()
        layout, stored = self._spec.registers[register - 1], self._registers[register - 1]
        words = self._words()
        for chip in chips:
            wrong = layout.wrong_reserved_bits(words[chip])
            dropped = wrong & layout.check_bits
            if not dropped:
                stored[chip] = words[chip]
            if wrong:
                self._violate(
                    "reserved-bits",
                    f"0x{words[chip]:04X} in register {register} of chip {chip} "
                    f"changes the reserved or read-only bits 0x{wrong:04X}"
                    + (", so the write was dropped" if dropped else ""),
                )
        self._log(self.register_writes, (register, list(stored)))
        self._check_current()

    def _gain(self, chip: int) -> float:
        layouts = self._spec.registers
        if not layouts or "gain" not in layouts[0].fields:
            return 1.0
        high, low = layouts[0].fields["gain"]
        high_band, step = divmod(self._field(chip, "gain"), 1 << high - low)
        if high - low + 1 == 8:
            return (128 + 3 * step) / (256 if high_band else 1024)
        return (33 + 3 * step) / 65 if high_band else (32 + 3 * step) / 256

    def _group_currents(self, chip: int) -> list[float]:
        assert self._spec.rext_volts is not None
        millivolts = 1000 * self._spec.rext_volts * self._gain(chip)
        return [millivolts / ohms for ohms in self._wiring.rext or ()]

    def _check_current(self) -> None:
        if self._wiring.rext is None or self._wiring.limits.current_ma is None:
            return
        currents = [round(ma, 6) for chip in self._all_chips for ma in self._group_currents(chip)]
        lowest, highest = self._wiring.limits.current_ma
        allowed = f"the range at {self._wiring.vdd} V is {lowest} to {highest} mA"
        if max(currents) > highest:
            self._violate("over-current", f"{max(currents):.2f} mA; {allowed}")
        if min(currents) < lowest:
            self._advise("under-current", f"{min(currents):.2f} mA; {allowed}")

    # Faults, light and logs.

    def _first_channel(self, chip: int, line: int) -> int:
        lane, position = divmod(chip, self.chips)
        return ((lane * self.lines + line) * self.chips + position) * self.width

    def _fault_bits(self, fault: str, chip: int, line: int = 0) -> int:
        """A word with a 1 for each of the chip's outputs that has this fault on this line."""
        first = self._first_channel(chip, line)
        faulty = self._faults[fault]
        order = reversed(self._wiring.order)
        return sum(1 << bit for bit, output in enumerate(order) if first + output in faulty)

    def _conducting_bits(self, chip: int, line: int = 0) -> int:
        """A word with a 1 for each output that can draw current through its LED."""
        fed = self._fault_bits("short", chip, line) if self._supply_lowered else self._ones
        return fed & ~self._fault_bits("open", chip, line)

    def _garbage(self) -> int:
        # Never zero, so that a driver which relies on a dark power-on is always caught.
        return self._random.randint(1, self._ones)

    def _note_light(self) -> None:
        if not self._ever_lit and self.row_lit:
            self._ever_lit = True

    def _frame_shown(self, dark: bool) -> None:
        self.frames += 1
        if not dark:
            self._check_current()
            self._note_light()
        if self.on_frame is not None:
            self.on_frame(self)

    def _log_command(self, count: int, name: str) -> None:
        command = Command(self._timeline.now, count, name)
        self._log(self.commands, command)
        if self.on_command is not None:
            self.on_command(command)

    def _log(self, log: list[_T], entry: _T) -> None:
        log.append(entry)
        if self.log_limit is not None and len(log) > self.log_limit:
            del log[: len(log) - self.log_limit // 2]

    def _violate(self, rule: str, message: str, short_ns: float | None = None) -> None:
        self._timeline._violate(rule, f"{self.name}: {message}", short_ns)

    def _advise(self, rule: str, message: str) -> None:
        self._timeline._advise(rule, f"{self.name}: {message}")
