"""What the drivers need of a pin."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Gpio = tuple[int, int, int]  # set address, clear address, bit


class Pin:
    """One wire. Nothing moves until output() or input()."""

    raw: "Any"
    """What the user gave, or the runtime's own object for it."""
    key: object
    """Equal for two names of the same wire."""
    value: "Callable[..., Any]"
    """value(level) writes, and value() reads."""
    real = False
    """A pin of this MCU, which has one owner at a time."""
    number = -1
    """The GPIO number, where the port knows it."""
    gpio: "Gpio | None" = None
    """Its registers, if kernels can reach it. Then the CPU can also take() it."""
    io: "Any" = None
    """Its DigitalInOut, if it has one."""
    pwm_channel = -1
    """Pins with the same one of these, if any, cannot differ in duty."""
    max_pwm = 0
    """The fastest PWM that the pin can make, in Hz."""
    has_pull_up = True
    starts_low = False
    """Whether output(1) dips first."""

    if TYPE_CHECKING:

        def sleep_us(self, us: int) -> None: ...

        def pwm(self, hz: int, duty: int) -> None:
            """Run free, high for duty / 65535 of the time, until hold() or release()."""

        def keep_route(self, route: "int | None" = None) -> None:
            """Note which peripheral has the pin now, or is to have it."""

        def take(self) -> None:
            """Borrow the pin from that peripheral, without an edge."""

        def give_back(self) -> None: ...

    def output(self, level: int) -> None:
        self.value(level)

    def hold(self, level: int) -> None:
        """Go to a level now, PWM or not."""
        self.value(level)

    def halt(self, level: int) -> None:
        """Become a plain output during a soft reset, whatever has the pin."""
        self.output(level)

    def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[Pin]") -> None:
        """Raise WiringError if PWM in that range would disturb any pin but those."""

    def input(self) -> None:
        pass

    def release(self) -> None:
        pass
