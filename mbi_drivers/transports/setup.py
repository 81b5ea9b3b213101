"""Picks a transport, checks its arguments and opens it."""

from .._guards import finish, number, whole
from ..ports import setup as pins
from ..ports.turns import for_clock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Transport

SETUP_ONLY = True


def _wrap(name: str, value: "Any") -> "list[Any]":
    given = value if isinstance(value, (tuple, list, range)) else (value,)
    return [None if pin is None and name == "sdo" else pins.wrap(name, pin) for pin in given]


def init(bus: "Transport", sdi: "Any", clk: "Any", le: "Any", sdo: "Any", baudrate: int) -> None:
    bus._ceiling = int(number("baudrate", baudrate, 1000, 100_000_000))
    bus._sdi, bus._sdo = _wrap("sdi", sdi), _wrap("sdo", sdo)
    bus._clk, bus._le = pins.wrap("clk", clk), pins.wrap("le", le)
    bus.lanes = whole("the number of sdi lanes", len(bus._sdi), 1, 12)
    if len(bus._sdo) not in (1, bus.lanes):
        raise ValueError("sdo takes one pin, or a pin or None for each sdi lane")
    bus._pins = [bus._clk] + bus._sdi + [bus._le] + [pin for pin in bus._sdo if pin]
    pins.check(bus._pins)
    bus._pulse_ns, bus._driver, bus._state = 0, None, False
    bus._turns = for_clock(bus._clk.key)
    pins.tidy()
    bus._check()
    start(bus)
    bus._rates = (int(baudrate), bus.baudrate)
    pins.shed()


def check(bus: "Transport") -> None:
    if bus._state is None:
        raise RuntimeError("this transport was shut down or replaced: call connect() again")


def start(bus: "Transport") -> None:
    """A driver's deinit() closes its transport, and the next driver starts it again."""
    check(bus)
    try:
        pins.claim(bus)
        bus._state = True
        with bus._turns:
            bus._start()
        for pin in bus._sdo:
            if pin in bus._pins:
                pin.input()
    except BaseException:
        finish(type(bus)._close, bus)
        raise


def connect(args: "dict[str, Any]") -> "Transport":
    """Pick the fastest transport for these keywords."""
    from ..ports import pio_setup

    sdi, baudrate = args["sdi"], number("baudrate", args["baudrate"], 1000, 100_000_000)
    lanes = _wrap("sdi", sdi)
    outputs = [pins.wrap("clk", args["clk"]), pins.wrap("le", args["le"])] + lanes
    if pio_setup.fits(outputs, lanes):
        from .pio import PIOTransport

        try:
            return PIOTransport(**args)
        except OSError:
            pass  # no state machine or DMA channel is free
    # Up to this rate a kernel keeps up, and needs no hand-over for each word. busio.SPI is never
    # chosen, because it cannot serve every chip.
    if len(lanes) == 1 and all(pin.mcu for pin in outputs) and baudrate > 8_000_000:
        from ..ports.spi import MachineSPI
        from .spi import SPITransport

        try:
            usable = not MachineSPI(None, outputs[0], lanes[0]).is_taken()
        except ValueError:
            usable = False
        if usable:
            return SPITransport(**args)
    from .bitbang import BitBangTransport

    return BitBangTransport(**args)
