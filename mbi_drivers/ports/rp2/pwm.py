"""PWM on an RP2, where pins share slices: one rate for a slice, and one duty for each half."""

import machine
from machine import mem32

from ... import WiringError
from ..._guards import const
from .. import IS_RP2350

_RP2040_PWM_BASE = const(0x40050000)
_RP2350_PWM_BASE = const(0x400A8000)
_SLICE_BYTES = const(0x14)
_CSR = const(0x00)
_DIV = const(0x04)
_CC = const(0x0C)
_TOP = const(0x10)
_CSR_EN = const(1)
_CSR_PH_CORRECT = const(2)
_FUNCSEL_MASK = const(0x1F)
_FUNCSEL_PWM = const(4)

# Our own pins, which are plain GPIO for a moment whenever they are held at a level.
_ours: "set[int]" = set()


class Slice:
    """One pin's use of its slice. As machine.PWM, but it leaves the other users as they are."""

    def __init__(self, gpio: int, channel: int, selector: int) -> None:
        self._gpio, self._selector = gpio, selector
        self._base = _RP2350_PWM_BASE if IS_RP2350 else _RP2040_PWM_BASE
        self._base += _SLICE_BYTES * (channel >> 1)

    def _others(self) -> "list[int]":
        """The other GPIOs that the slice is driving."""
        own = self._gpio
        if not mem32[self._base + _CSR] & _CSR_EN:
            return []
        alias = own ^ (16 if own < 32 else 8)  # which has the same channel
        return [
            gpio
            for gpio in (alias, own ^ 1, alias ^ 1)
            if (IS_RP2350 or gpio < 30)
            and (
                gpio in _ours
                or mem32[self._selector + 8 * (gpio - own)] & _FUNCSEL_MASK == _FUNCSEL_PWM
            )
        ]

    def check(self, lowest_hz: int, highest_hz: int, leaving: "list[int]") -> None:
        """Raise unless the slice is free, or runs at a rate that suits. `leaving` do not count."""
        for gpio in self._others():
            counts = mem32[self._base + _TOP] + 1
            counts *= 2 if mem32[self._base + _CSR] & _CSR_PH_CORRECT else 1
            hz = 16 * machine.freq() // (counts * mem32[self._base + _DIV])
            is_other_half = (gpio ^ self._gpio) & 1
            if gpio not in leaving and not (is_other_half and lowest_hz <= hz <= highest_hz):
                raise WiringError(
                    "GP%d and GP%d share one PWM %s, which is in use at %d Hz: move one of them"
                    % (self._gpio, gpio, "slice" if is_other_half else "channel", hz)
                )

    def start(self, pin: object, freq: int, duty_u16: int) -> "Slice":
        """A slice that is running keeps its rate."""
        is_shared = self._others()
        rate = {} if is_shared else {"freq": freq}
        kept = -1 if is_shared else 0xFFFF << 16 * (self._gpio & 1)
        self._pwm = machine.PWM(pin, duty_u16=duty_u16, **rate)
        # A pin that a soft reset left on the slice's other half must not start again.
        mem32[self._base + _CC] &= kept
        self.duty_u16 = self._pwm.duty_u16
        _ours.add(self._gpio)
        return self

    def deinit(self) -> None:
        """machine.PWM's would stop both halves."""
        other_duty = mem32[self._base + _CC] >> 16 * (~self._gpio & 1) & 0xFFFF
        if not any(other_duty or gpio in _ours for gpio in self._others()):
            self._pwm.deinit()
        _ours.discard(self._gpio)
