"""Turns OE on for a moment in which no callback can run, and so keep a row lit.

MicroPython runs its callbacks at a branch, and during a long sleep. There is neither between OE's
two edges here, and interrupts are off, which holds back the hard ones too.
"""

from .._guards import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .pin import Pin

    Step = Callable[[int], object]

QUIET_US = 150  # ESP32 runs callbacks during any longer sleep
_SLEEPS = const(4)
_FULL = const(65535)
_PWM_HZ = const(4000)


def strobe(pins: "list[Pin]", duties: "list[int]", on: int, action: "Step | None" = None) -> "Step":
    """A function that lights for so many microseconds; or else while action(us) runs.

    `action` must have no branch. The PWM of a dimmed pin with `gpio` must have been started.
    """
    sleep_us, is_guarded = pins[0].sleep_us, all(pin.gpio for pin in pins)

    def wait(us: int) -> None:
        sleep_us(us // _SLEEPS)
        sleep_us((us + 1) // _SLEEPS)
        sleep_us((us + 2) // _SLEEPS)
        sleep_us((us + 3) // _SLEEPS)

    lit = action or (wait if is_guarded else sleep_us)
    for pin, duty in zip(pins, duties):
        lit = _around(lit, pin, duty, on) if duty else lit
    if not is_guarded:
        return lit
    from machine import disable_irq, enable_irq

    def guarded(us: int) -> None:
        while us > 0:  # a long one goes in parts, and interrupts are served in the dark between
            part = min(us, _SLEEPS * QUIET_US)
            us -= part
            state = disable_irq()
            try:
                lit(part)
            finally:
                enable_irq(state)

    return guarded


def _around(inner: "Step", pin: "Pin", duty: int, on: int) -> "Step":
    write = pin.value

    def full(us: int) -> None:
        write(on)
        inner(us)
        write(1 - on)

    def by_route(us: int) -> None:
        pin.give_back()
        inner(us)
        pin.take()

    def by_pwm(us: int) -> None:
        pin.pwm(_PWM_HZ, duty if on else _FULL - duty)
        inner(us)
        pin.hold(1 - on)

    return full if duty == _FULL else by_route if pin.gpio else by_pwm
