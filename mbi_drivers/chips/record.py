"""What the catalogue knows of a chip. A panel that names none loads only this."""

from .limits import Limits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ON_OFF, PWM, SCAN = "on/off", "PWM", "scan"
GENERIC = "GENERIC"  # a panel's chip, where the user names none


class Chip:
    def __init__(
        self,
        name: str,
        family: str,
        home: str = "",  # the file in chips/ that has its class. A plain on/off chip needs none
        defaults: "tuple[int, ...]" = (),  # the power-on words of the registers that can be read
        *,
        hub75: bool = False,
        has_gain: bool = False,
        # A chip with `limits` here, and not in its class, can light a panel without a driver.
        limits: "Limits | None" = None,
        start: "tuple[tuple[int, int], ...]" = (),  # its set-up: each count, with its word
        latch: int = 0,  # the count that latches
        clocked_latch: int = 1,  # one that does where the clock never stops, or 0
    ) -> None:
        self.name, self.family, self.home, self.defaults = name, family, home, defaults
        self.hub75, self.has_gain, self.limits = hub75, has_gain or family != ON_OFF, limits
        self.start, self.latch, self.clocked_latch = start, latch, clocked_latch

    def driver(self) -> "Any":
        """Its class, which this loads."""
        home = "mbi_drivers.chips." + (self.home or "plain")
        return getattr(__import__(home, None, None, (self.name,)), self.name)


def plain(name: str) -> Chip:
    """A shift register of which no figure is known: slower than every panel chip with figures."""
    limits = Limits(clk_pulse_ns=(20, 20), chain_mhz=(16, 16), shortest_oe_ns=(100, 100))
    return Chip(name, ON_OFF, hub75=True, limits=limits)
