"""Works out the PWM on OE that dims on/off chips, and refuses what the pins cannot make."""

from ... import WiringError
from ..._guards import const, number, spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...ports.pin import Pin

_FULL = const(65535)
_PERIOD_NS = const(250_000)  # of onoff.py's PWM
_ROUNDING_NS = const(38)  # a PWM's counter may take this much off a pulse
# The rates that will do on a slice that other code has started: no flicker, and whole pulses.
_LOWEST_HZ = const(100)
_HIGHEST_HZ = const(20_000)


def duties_for(
    brightness: "Any", pins: "list[Pin]", has_greys: bool, shortest_ns: int
) -> "tuple[list[int], bool]":
    """The duty of each OE pin, and whether any needs PWM. Greys time OE themselves."""
    count = len(pins) or 1
    if isinstance(brightness, (tuple, list)) and len(brightness) != count:
        raise ValueError("brightness takes one value, or one for each OE pin")
    levels = [number("brightness", each, 0, 1) for each in spread("", brightness, count)]
    if min(levels) < 1 and not pins:
        raise WiringError("brightness needs OE: wire it to a pin and pass that as oe=")
    duties = [round(level * _FULL) for level in levels[: len(pins)]]
    if has_greys:
        return duties, False
    dimmed = [(pin, duty) for pin, duty in zip(pins, duties) if 0 < duty < _FULL]
    for pin, duty in dimmed:
        if not pin.max_pwm:
            raise WiringError(
                "oe=%r has no PWM, so brightness is 0 or 1: pass a GPIO number or board pin"
                % pin.raw
            )
        for other, its_duty in dimmed:
            if 0 <= pin.pwm_channel == other.pwm_channel and duty != its_duty:
                raise WiringError(
                    "GP%d and GP%d share one PWM channel, so they cannot differ in brightness: "
                    "move one of them" % (pin.number, other.number)
                )
        pin.check_pwm(_LOWEST_HZ, _HIGHEST_HZ, pins)
    dimmest = (shortest_ns + _ROUNDING_NS) * _FULL // _PERIOD_NS + 1
    return [duty and max(duty, dimmest) for duty in duties], bool(dimmed)


def no_pwm(error: Exception) -> Exception:
    """What to raise for an error that came while PWM was being started."""
    if isinstance(error, (RuntimeError, ValueError)):  # all of it is in use
        return WiringError("no PWM for OE (%s): move OE, or free some PWM" % error)
    return error
