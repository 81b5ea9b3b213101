"""Checks a chain and says in plain words what is wrong with it."""

from .. import WiringError
from ..chips.common.channels import Channels
from ..chips.common.registers import Registers
from ..ports.watch import Watch, firmware
from ..scan.lit import KeptLit
from ..transports import wires_of
from ..transports.readback import Reader, count_chips
from ..transports.stream import stream
from . import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..chips.common.driver import Driver
    from ..panels import Panel
    from ..ports.pin import Pin
    from ..transports import Transport

_LISTED = 12
# The call, what it finds, and the likely cause.
_TESTS = (
    ("leaky_channels", "Leaking outputs", "flux or moisture on the board, or a damaged output"),
    ("open_channels", "Open LEDs", "a dead or reversed LED, or a cracked joint"),
    ("short_channels", "Shorted LEDs", "a solder bridge or a failed LED"),
    ("overheated_chips", "Hot chips", "too much current, or an LED supply that is too high"),
)


def _say(verdict: str, text: str) -> bool:
    print("%-5s %s" % (verdict, text))
    return verdict != "FAIL"


def _some(items: "Sequence[object]") -> str:
    more = " and %d more" % (len(items) - _LISTED) if len(items) > _LISTED else ""
    return ", ".join(str(each) for each in items[:_LISTED]) + more


def _check_kernels() -> bool:
    answers = kernels.check()
    wrong = sorted(name for name in answers if not answers[name])
    if wrong:
        return _say(
            "FAIL",
            "Kernels: %s gave a wrong answer on %s. Install with `mbi install`, which compiles "
            "them on the PC, or delete them from lib/mbi_drivers/native"
            % (_some(wrong), firmware()),
        )
    return not answers or _say("ok", "Kernels: %s answer rightly" % _some(sorted(answers)))


def _watch_pins(
    chips: "Driver", bus: "Transport", reader: Reader, watch: Watch
) -> "list[tuple[str, Pin]]":
    """Move every output in a way that leaves the chips as they were."""
    pins = reader.watch_clock_and_data(watch)
    count = chips._harmless_command()
    if count is not None:
        bus._watch(stream(bus.lanes, [(count, count)]), watch)
        pins.append(("LE", wires_of(bus).le))
    return pins + chips._watch_scan(watch)


def _answers(chips: "Driver", bus: "Transport") -> bool:
    try:
        return bool(count_chips(bus, chips.width))
    except WiringError:
        return False


def _check_pins(chips: "Driver", bus: "Transport") -> bool:
    clk, reader, watch = wires_of(bus).clk, Reader(bus, False), Watch()
    if not clk.real:
        return True
    pins, way_round = bus._while_idle(_watch_pins, chips, bus, reader, watch), reader.way_round()
    if watch.moved(clk) and isinstance(chips, KeptLit) and not chips.needs_refresh:
        way_round = "pass cpu_scan=True, or " + way_round
    complaint = watch.complaint(pins, way_round)
    # A chain that answers has had its clock, whatever was read back.
    if watch.moved(clk) is None or (not watch.moved(clk) and _answers(chips, bus)):
        return _say("skip", "Pins: this board cannot read its outputs back")
    if complaint:
        return _say("FAIL", "Pins: " + complaint)
    return _say("ok", "Pins: the controller's %d outputs move" % len(pins))


def _check_length(chips: "Driver", bus: "Transport") -> bool:
    counted = count_chips(bus, chips.width)
    if counted == chips.chips:
        return _say("ok", "Chips: %d counted, as declared" % counted)
    return _say(
        "FAIL",
        "Chips: %d counted but %d declared. Pass chips=%d, or check that SDO comes from the "
        "last chip" % (counted, chips.chips, counted),
    )


def _check_registers(chips: Registers) -> bool:
    passed = True
    for index, register in enumerate(chips._registers()):
        if register.read == chips._NO_COUNT:
            continue
        try:
            written, words = chips._written()[index], chips.read_config(index + 1)
        except ValueError as error:  # its count has proved wrong
            return _say("FAIL", "Register %d: %s" % (index + 1, error))
        mask = 0xFFFF ^ register.read_only
        wrong = [
            at for at, word in enumerate(words) if word is not None and word & mask != written[at]
        ]
        if not wrong:
            _say("ok", "Register %d: reads back as written" % (index + 1))
            continue
        got = words[wrong[0]]
        if len(wrong) == len(words) - words.count(None) and got in (0, 0xFFFF):
            cause = "LE is loose, or these are other chips; probe() helps to tell which"
        elif got & mask == register.default:
            cause = "the chip lost power, or ignored the write. Check VDD, then call recover()"
        else:
            cause = "noise on CLK or LE. Shorten the wires or lower baudrate, then call recover()"
        passed = _say(
            "FAIL",
            "Register %d: chip %s holds 0x%04X, not 0x%04X. Likely cause: %s"
            % (index + 1, _some(wrong), got, written[wrong[0]], cause),
        )
    return passed


def _check_leds(driver: Channels, chips: "Driver", lanes: int, panel: "Panel[Any] | None") -> bool:
    """`lanes` is how many have SDO."""
    passed = True
    for call, what, cause in _TESTS:
        if call not in chips._tests():
            continue
        if call not in chips._tests(unattended=True):
            _say("skip", "%s: lower the LED supply and call %s()" % (what, call))
            continue
        try:
            found = getattr(driver, call)()
        except (ValueError, WiringError) as error:  # an unknown or wrong count, or no OE
            _say("skip", "%s: %s" % (what, error))
            continue
        if not found:
            _say("ok", what + ": none")
            continue
        wired = len(driver) // driver.lanes * lanes
        if call == "open_channels" and len(found) == wired:
            cause = "the LED supply is off or too low, or Rext is missing"
        elif call == "open_channels" and panel:
            found = panel._places(found)
        if found:
            passed = _say("FAIL", "%s: %s. Likely cause: %s" % (what, _some(found), cause))
        else:
            _say("ok", what + ": none that the panel uses")
    return passed


def self_test(target: "Channels | Panel[Any]") -> bool:
    """Print a diagnosis of a driver or panel. Returns False if a check failed or SDO is unwired."""
    panel = None if isinstance(target, Channels) else target
    driver = target if panel is None else getattr(panel, "driver", None)
    if not isinstance(driver, Channels):
        raise TypeError("self_test takes a chip driver or a panel, not %r" % (target,))
    driver._check()
    chips: Driver = driver._chain
    bus = chips._bus
    print("%s on %r" % (type(chips).__name__, bus))
    if isinstance(driver, KeptLit) and driver._why_cpu:
        _say("note", "Scan: " + driver._why_cpu)
    if not isinstance(chips, KeptLit) and chips.max_value > 1 and not chips._own_pins():
        _say("note", "GCLK must come from outside, as gclk= was not given. Without it, no light")
    wired = Reader(bus, False).wired
    untested = [lane for lane in range(chips.lanes) if lane not in wired]
    if wired and untested:
        _say("skip", "Lanes without SDO: " + _some(untested))
    try:
        if not (_check_kernels() and _check_pins(chips, bus) and _check_length(chips, bus)):
            return False
        registers_hold = not isinstance(chips, Registers) or _check_registers(chips)
        return _check_leds(driver, chips, len(wired), panel) and registers_hold
    except WiringError as error:
        return _say("FAIL", "Wiring: %s" % error)
