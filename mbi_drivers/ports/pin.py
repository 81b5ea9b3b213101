"""What the drivers need of a pin. Only type checkers load this."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    Gpio = tuple[int, int, int]  # set address, clear address, bit

    class Owner(Protocol):
        """It holds pins."""

        def deinit(self) -> None: ...

        def _end_program(self, is_resetting: bool) -> None:
            """GCLK and PWM are about to stop. A reset has taken the heap, PIO and DMA already."""

    class Pin(Protocol):
        """One wire. Nothing moves until output() or input()."""

        raw: Any
        """What the user gave, or the runtime's own object for it."""
        key: object
        """Equal for two names of the same wire."""
        value: Callable[..., Any]
        """value(level) writes, and value() reads."""
        real: bool
        """A pin of this MCU, which has one owner at a time."""
        number: int
        """The GPIO number, or -1 where the port does not know it."""
        gpio: Gpio | None
        """Its registers, if kernels can reach it. Then the CPU can also take() it."""
        io: Any
        """Its DigitalInOut, or None."""
        pwm_channel: int
        """Pins with the same one of these cannot differ in duty. -1 is none."""
        max_pwm: int
        """The fastest PWM that the pin can make, in Hz."""
        has_pull_up: bool
        starts_low: bool
        """Whether output(1) dips first."""

        def output(self, level: int) -> None: ...

        def input(self) -> None: ...

        def sleep_us(self, us: int) -> None: ...

        def check_pwm(self, lowest_hz: int, highest_hz: int, leaving: "list[Pin]") -> None:
            """Raise WiringError if PWM in that range would disturb any pin but those."""

        def pwm(self, hz: int, duty: int) -> None:
            """Run free, high for duty / 65535 of the time, until hold() or release()."""

        def hold(self, level: int) -> None:
            """Go to a level now, PWM or not."""

        def halt(self, level: int) -> None:
            """Become a plain output during a soft reset, whatever has the pin."""

        def release(self) -> None: ...

        # Only with `gpio`.

        def keep_route(self, route: int | None = None) -> None:
            """Note which peripheral has the pin now, or is to have it."""

        def take(self) -> None:
            """Borrow the pin from that peripheral, without an edge."""

        def give_back(self) -> None: ...
