"""PWM on an RP2, where pins share slices: one rate for a slice, and one duty for each half."""

import machine
from machine import mem32

from .. import WiringError
from . import IS_RP2350, pwm_channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pin import Pin

_PWM_BASE = 0x400A8000 if IS_RP2350 else 0x40050000
_GPIOS = 48 if IS_RP2350 else 30
_SLICE_BYTES = 0x14
_CSR, _DIV, _CC, _TOP = 0x00, 0x04, 0x0C, 0x10
_CSR_EN, _CSR_PH_CORRECT = 1, 2
_FUNCSEL_MASK, _FUNCSEL_PWM = 0x1F, 4

# Our own pins, which are plain GPIO for a moment whenever they are held at a level.
_ours: "set[int]" = set()


class SlicePWM:
    """As machine.PWM, but it leaves the slice's other users as they are."""

    def __init__(self, pin: "Pin") -> None:
        self._pin, self._channel = pin, pwm_channel(pin.number) or 0
        self._base = _PWM_BASE + _SLICE_BYTES * (self._channel >> 1)

    def _others(self) -> "list[int]":
        """The other GPIOs that the slice is driving."""
        if not mem32[self._base + _CSR] & _CSR_EN:
            return []
        first_selector = self._pin.selector[0] - 8 * self._pin.number
        return [
            gpio
            for gpio in range(_GPIOS)
            if gpio != self._pin.number
            and pwm_channel(gpio) in (self._channel, self._channel ^ 1)
            and (gpio in _ours or mem32[first_selector + 8 * gpio] & _FUNCSEL_MASK == _FUNCSEL_PWM)
        ]

    def _hz(self) -> int:
        counts = mem32[self._base + _TOP] + 1
        if mem32[self._base + _CSR] & _CSR_PH_CORRECT:
            counts *= 2
        return int(16 * machine.freq() // (counts * mem32[self._base + _DIV]))

    def check(self, lowest_hz: int, highest_hz: int, leaving: "list[object]") -> None:
        """Raise unless the slice is free, or runs at a rate that suits. `leaving` do not count."""
        for gpio in self._others():
            if gpio in leaving:
                continue
            if pwm_channel(gpio) == self._channel:
                clash = "channel, and GP%d is using it" % gpio
            elif not lowest_hz <= self._hz() <= highest_hz:
                clash = "slice, which runs at %d Hz for GP%d" % (self._hz(), gpio)
            else:
                continue
            raise WiringError(
                "GP%d and GP%d share one PWM %s: move one of them" % (self._pin.number, gpio, clash)
            )

    def start(self, pin: object, freq: int, duty_u16: int) -> "SlicePWM":
        """A slice that is running keeps its rate."""
        is_shared = self._others()
        rate = {} if is_shared else {"freq": freq}
        own_half = -1 if is_shared else 0xFFFF << 16 * (self._channel & 1)
        self._pwm = machine.PWM(pin, duty_u16=duty_u16, **rate)
        # A pin that a soft reset left on the slice's other half must not start again.
        mem32[self._base + _CC] &= own_half
        self.duty_u16 = self._pwm.duty_u16
        _ours.add(self._pin.number)
        return self

    def deinit(self) -> None:
        """machine.PWM's would stop both halves."""
        other_duty = mem32[self._base + _CC] >> 16 * (~self._channel & 1) & 0xFFFF
        if not any(other_duty or gpio in _ours for gpio in self._others()):
            self._pwm.deinit()
        _ours.discard(self._pin.number)
