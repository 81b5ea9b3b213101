"""Sets the brightness of on/off chips."""

from .. import WiringError
from .._guards import finish, number
from .onoff import OnOffDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FULL = 65535
_DIMMEST = 115  # at 4 kHz, just over the 400 ns that the slowest chip needs to turn on


def dim(driver: OnOffDriver, brightness: "Any") -> None:
    set_duties(driver, brightness)
    finish(OnOffDriver._unblank, driver)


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
    duties = [duty and max(duty, _DIMMEST) for duty in duties]
    driver._duties, driver._dimmed, driver._is_blank = duties, bool(dimmed), True
