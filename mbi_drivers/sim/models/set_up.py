"""On/off chips that stay dark until their registers are written, such as FM6126A and DP3246."""

from __future__ import annotations

from collections.abc import Sequence

from ..timeline import Timeline
from .on_off import OnOffChain
from .wiring import Wiring

_NEEDED_REGISTERS = frozenset((1, 2))
_LINEAR_GAIN_STEPS = 256


class SetUpChain(OnOffChain):
    def __init__(self, timeline: Timeline, wiring: Wiring) -> None:
        super().__init__(timeline, wiring)
        self._written: list[set[int]] = [set() for _ in self._all_chips]
        self._dark = set(self._all_chips)
        self._deaf_to_short_latches = set(self._all_chips)
        self._count = 0

    @property
    def mode(self) -> str:
        return "normal"

    def _power_on(self, chips: Sequence[int]) -> None:
        super()._power_on(chips)
        for chip in chips:
            self._written[chip].clear()
        self._follow_registers()

    def _decode(self, count: int) -> str:
        self._count = count
        return super()._decode(count)

    def _execute(self, name: str) -> None:
        if name == "latch":
            self._latch()
        elif name != "undefined":
            self._write(int(name.removeprefix("write_config")))

    def _latch(self) -> None:
        self._use_data()
        words = self._words()
        deaf = self._deaf_to_short_latches if self._count in self._spec.short_latches else set()
        if lost := sorted(chip for chip in deaf | self._dark if words[chip]):
            self._advise(
                "set-up-missing",
                f"chip {lost[0]} will not show data latched with count {self._count}: "
                "registers 1 and 2 do not hold its set-up",
            )
        for chip in deaf:
            words[chip] = self._first_latch[chip]
        self._set_latch(words)
        self._frame_shown(dark=not any(self._let_out(words)))

    def _write(self, register: int) -> None:
        if not self._oe_held_high():
            self._violate("write-with-oe", f"register {register} was written with OE low")
        for written in self._written:
            written.add(register)
        self._write_register(register, self._all_chips)
        if register == 2 and any(self._field(chip, "double_edge") for chip in self._all_chips):
            self._violate("double-edge", "bits 2:0 of register 2 select both edges of CLK")
        self._follow_registers()

    def _follow_registers(self) -> None:
        self._dark = {
            chip
            for chip, written in enumerate(self._written)
            if not written >= _NEEDED_REGISTERS or self._field(chip, "double_edge")
        }
        self._deaf_to_short_latches = {
            chip
            for chip, written in enumerate(self._written)
            if 2 not in written or not self._field(chip, "short_latch")
        }
        self._latched = self._let_out(self._latched)
        self._expose()

    def _let_out(self, words: list[int]) -> list[int]:
        return [0 if chip in self._dark else word for chip, word in enumerate(words)]

    def _gain(self, chip: int) -> float:
        if 1 in self._written[chip] and "linear_gain" in self._spec.registers[0].fields:
            return (self._field(chip, "linear_gain") + 1) / _LINEAR_GAIN_STEPS
        return 1.0
