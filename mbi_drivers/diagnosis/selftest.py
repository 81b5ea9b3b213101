"""Checks a chain and says in plain words what is wrong with it."""

from .. import WiringError
from .._guards import paused
from ..ports.watch import Watch, firmware
from ..transports import pads
from ..transports.readback import count_chips
from ..transports.stream import stream
from . import kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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


def _some(items: "list[Any]") -> str:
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


def _watch_pins(driver: "Any", chips: "Any", watch: Watch) -> "list[tuple[str, Any]]":
    """Move every output in a way that leaves the chips as they were."""
    bus = chips._bus
    pins = pads.watch_clock_and_data(bus, watch)
    count = chips._harmless_command()
    if not count or hasattr(chips, "set_gain"):
        bus._watch(stream(bus.lanes, [(count, count)]), watch)
        pins.append(("LE", bus._le))
    if hasattr(chips, "_scan"):
        moved = chips._scan.watch(watch)
        pins += [("GCLK", moved[0])] + [("row", pin) for pin in moved[1:]]
    elif driver is not chips:
        pins += [("row", pin) for pin in driver._selector.watch(watch.writer)]
    return pins


def _answers(chips: "Any") -> bool:
    try:
        return bool(count_chips(chips._bus, chips.width))
    except WiringError:
        return False


def _check_pins(driver: "Any", chips: "Any") -> bool:
    bus, watch = chips._bus, Watch()
    if not bus._clk.real:
        return True
    pins = paused(chips, _watch_pins, driver, chips, watch)
    way_round = pads.way_round(bus)
    if watch.moved(bus._clk) and not getattr(chips, "needs_refresh", True):
        way_round = "pass cpu_scan=True, or " + way_round
    complaint = pads.complaint(watch, pins, way_round)
    # A chain that answers has had its clock, whatever was read back.
    if watch.moved(bus._clk) is None or (not watch.moved(bus._clk) and _answers(chips)):
        return _say("skip", "Pins: this board cannot read its outputs back")
    if complaint:
        return _say("FAIL", "Pins: " + complaint)
    return _say("ok", "Pins: the controller's %d outputs move" % len(pins))


def _check_length(chips: "Any") -> bool:
    counted = count_chips(chips._bus, chips.width)
    if counted == chips.chips:
        return _say("ok", "Chips: %d counted, as declared" % counted)
    return _say(
        "FAIL",
        "Chips: %d counted but %d declared. Pass chips=%d, or check that SDO comes from the "
        "last chip" % (counted, chips.chips, counted),
    )


def _check_registers(chips: "Any") -> bool:
    passed = True
    for index, written in enumerate(chips._words if getattr(chips, "_is_configured", 1) else ()):
        words = chips.read_config(index + 1)
        # A hot MBI5030 sets a bit by itself, which the last test reports.
        mask = 0xFFFF ^ getattr(chips, "_HOT", 0)
        wrong = [
            at for at, word in enumerate(words) if word is not None and word & mask != written[at]
        ]
        if not wrong:
            _say("ok", "Register %d: reads back as written" % (index + 1))
            continue
        got = words[wrong[0]]
        if len(wrong) == len(words) - words.count(None) and got in (0, 0xFFFF):
            cause = "LE is loose, or these are other chips; probe() helps to tell which"
        elif got & mask == chips._REGISTERS[index][0]:
            cause = "the chip lost power, or ignored the write. Check VDD, then call recover()"
        else:
            cause = "noise on CLK or LE. Shorten the wires or lower baudrate, then call recover()"
        passed = _say(
            "FAIL",
            "Register %d: chip %s holds 0x%04X, not 0x%04X. Likely cause: %s"
            % (index + 1, _some(wrong), got, written[wrong[0]], cause),
        )
    return passed


def _check_leds(target: "Any", driver: "Any", chips: "Any") -> bool:
    passed = True
    for call, what, cause in _TESTS:
        tester = driver if hasattr(driver, call) else chips
        if not hasattr(tester, call):
            continue
        if call == "short_channels" and hasattr(chips, "_switch"):
            _say("skip", what + ": lower the LED supply and call short_channels()")
            continue
        try:
            found = getattr(tester, call)()
        except (ValueError, WiringError) as error:  # an unknown count, or no OE
            _say("skip", "%s: %s" % (what, error))
            continue
        if not found:
            _say("ok", what + ": none")
            continue
        wired = len(driver) // driver.lanes * sum(1 for pin in chips._bus._sdo if pin)
        if call == "open_channels" and len(found) == wired:
            cause = "the LED supply is off or too low, or Rext is missing"
        elif call == "open_channels" and target is not driver:
            found = target._places(found)
        if found:
            passed = _say("FAIL", "%s: %s. Likely cause: %s" % (what, _some(found), cause))
        else:
            _say("ok", what + ": none that the panel uses")
    return passed


def self_test(target: "Any") -> bool:
    """Print a diagnosis of a driver or panel. Returns False if a check failed or SDO is unwired."""
    driver = target.driver if hasattr(target, "broken_leds") else target
    chips = getattr(driver, "driver", driver)  # under a Multiplexed
    if not hasattr(chips, "_bus"):
        raise TypeError("self_test takes a chip driver or a panel, not %r" % (target,))
    chips._check()
    print("%s on %r" % (type(chips).__name__, chips._bus))
    sdo = chips._bus._sdo
    untested = [lane for lane in range(chips.lanes) if lane >= len(sdo) or not sdo[lane]]
    if any(sdo) and untested:
        _say("skip", "Lanes without SDO: " + _some(untested))
    try:
        if not (_check_kernels() and _check_pins(driver, chips) and _check_length(chips)):
            return False
        registers_hold = not hasattr(chips, "read_config") or _check_registers(chips)
        return _check_leds(target, driver, chips) and registers_hold
    except WiringError as error:
        return _say("FAIL", "Wiring: %s" % error)
