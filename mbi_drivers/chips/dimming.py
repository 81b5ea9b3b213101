"""Sets the brightness of on/off chips."""

from .. import WiringError
from .._guards import finish, number
from ..ports import pwm_channel
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.pin import Pin

_FULL = 65535
_DIMMEST = 115  # at 4 kHz, just over the 400 ns that the slowest chip needs to turn on

# Of a slice that other code has started: no flicker, and long enough pulses.
_LOWEST_HZ, _HIGHEST_HZ = 100, 20_000


def dim(driver: OnOffDriver, brightness: "Any") -> None:
    before = driver._duties, driver._dimmed
    set_duties(driver, brightness)
    try:
        driver._turns.run(_apply, driver)
    except Exception as error:
        driver._duties, driver._dimmed = before
        driver._turns.run(_apply, driver)
        if not isinstance(error, (RuntimeError, ValueError)):  # those mean that all PWM is in use
            raise
        raise WiringError("no PWM for OE (%s): move OE to another pin, or free some PWM" % error)


def _apply(driver: OnOffDriver) -> None:
    driver._is_blank = True
    if not hasattr(driver, "_owner"):  # whose passes let OE go
        finish(OnOffDriver._unblank, driver)


def _check_channels(pins: "list[Pin]", duties: "list[int]") -> None:
    """Two pins of one PWM channel cannot have different duties."""
    first: dict[int | None, tuple[Pin, int]] = {}
    for pin, duty in zip(pins, duties):
        channel = pwm_channel(pin.number)
        if channel is not None and 0 < duty < _FULL:
            other, its_duty = first.setdefault(channel, (pin, duty))
            if duty != its_duty:
                raise WiringError(
                    "GP%d and GP%d share one PWM channel, so they cannot differ in brightness: "
                    "move one of them" % (other.number, pin.number)
                )


def set_duties(driver: OnOffDriver, brightness: "Any") -> None:
    """They take effect when OE is next let go."""
    driver._check()
    pins = driver._pins
    if not isinstance(brightness, (tuple, list)):
        brightness = [brightness] * (len(pins) or 1)
    if len(brightness) != (len(pins) or 1):
        raise ValueError("brightness takes one value, or one for each OE pin")
    duties = [round(number("brightness", level, 0, 1) * _FULL) for level in brightness]
    if min(duties) < _FULL:
        driver._require_oe("brightness")
    dimmed = [pin for pin, duty in zip(pins, duties) if 0 < duty < _FULL]
    for pin in dimmed:
        if not pin.max_pwm:
            raise WiringError(
                "oe=%r has no PWM, so brightness is 0 or 1: pass a GPIO number or board pin"
                % pin.raw
            )
        pin.check_pwm(_LOWEST_HZ, _HIGHEST_HZ, [each.key for each in pins])
    _check_channels(pins, duties)
    duties = [duty and max(duty, _DIMMEST) for duty in duties]
    driver._duties, driver._dimmed = duties, bool(dimmed)
