"""Checks that a transport's pins really move."""

from ..ports.watch import Watch, firmware
from .stream import NO_LE, constant

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from . import Transport


def watch_clock_and_data(bus: "Transport", watch: Watch) -> "list[tuple[str, Pin]]":
    """Shift a 1 and a 0 into every lane, with LE low. Returns those pins, each with its name."""
    bus._watch(constant(bus.lanes, 1, NO_LE, 1) + constant(bus.lanes, 1, NO_LE, 0), watch)
    return [("CLK", bus._clk)] + [("SDI", pin) for pin in bus._sdi]


def complaint(watch: Watch, pins: "list[tuple[str, Pin]]", way_round: str) -> "str | None":
    still = [
        "%s (%s)" % (name, pin.raw if pin.number is None else "GPIO %d" % pin.number)
        for name, pin in pins
        if watch.moved(pin) is False
    ]
    if not still:
        return None
    return (
        "the controller's own %s did not move. The firmware is %s. If other code has taken the "
        "pin, or it is shorted at the board, put that right and connect() again. If not, %s"
        % (", ".join(still), firmware(), way_round)
    )


def way_round(bus: "Transport") -> str:
    return "use BitBangTransport or newer firmware" if bus._is_hardware else "try newer firmware"


def blame_controller(bus: "Transport") -> "str | None":
    """Why the wires are not to blame for a chain that does not answer, if they are not."""
    watch = Watch()
    return complaint(watch, watch_clock_and_data(bus, watch), way_round(bus))
