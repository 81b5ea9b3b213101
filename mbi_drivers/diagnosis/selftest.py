"""Checks a chain and says in plain words what is wrong with it."""

from .. import WiringError
from ..transports.readback import count_chips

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
        if not _check_length(chips):
            return False
        registers_hold = not hasattr(chips, "read_config") or _check_registers(chips)
        return _check_leds(target, driver, chips) and registers_hold
    except WiringError as error:
        return _say("FAIL", "Wiring: %s" % error)
