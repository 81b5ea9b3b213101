"""Runs tests on a chain, and turns its answers into register words and channel numbers."""

from .. import WiringError
from .._guards import finish, paused, whole
from ..transports.readback import exchange, prove, require_sdo
from .commands import send

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Driver


def inspect(driver: "Driver", test: "Any", *args: "Any") -> "list[Any]":
    """Prove the chain, then run test(driver, *args): a loose SDO must not read as all good."""
    driver._check()
    require_sdo(driver._bus)

    def proven() -> "Any":
        prove(driver._bus, driver.chips, driver.width)
        return test(driver, *args)

    found: list[Any] = paused(driver, proven)
    return found


def read_words(driver: "Driver") -> "list[Any]":
    """Each chip's shift register, lane by lane and chip 0 first. None where SDO is not wired."""
    size = driver.width // 8
    words: list[Any] = []
    for answer in exchange(driver._bus, bytes(driver.chips * size)):
        for end in range(driver.chips * size, 0, -size):
            words.append(answer and int.from_bytes(answer[end - size : end], "big"))
    return words


def read_channels(driver: "Driver", level: int = 0, line: int = 0) -> "list[int]":
    """The channels whose bit in the shift register has that level."""
    outputs = getattr(driver, "_order", range(driver.width))
    found = []
    for at, word in enumerate(read_words(driver)):
        lane, chip = divmod(at, driver.chips)
        first = ((lane * driver.lines + line) * driver.chips + chip) * driver.width
        if word is not None:
            found += [first + n for bit, n in enumerate(outputs) if word >> bit & 1 == level]
    return sorted(found)


def silent_test(driver: "Any", count: int, oe_us: int = 0, relight: bool = True) -> "list[int]":
    """The detection of on/off chips: 700 ns with OE high, or else until OE has been low so long."""
    driver._blank()
    try:
        send(driver, count, 1)
    finally:
        finish(lambda us: _pulse_oe(driver, us), oe_us)  # nothing else ends such a test
    if relight:
        driver._unblank()
    return read_channels(driver)


def _pulse_oe(driver: "Any", us: int) -> None:
    if us:
        driver._pins[0].hold(driver._on)
        driver._bus._clk.sleep_us(us)
        driver._blank()


def thermal_test(driver: "Driver", count: int) -> "list[int]":
    """The word is 0x7FFF from a hot chip and 0xFFFF from the others."""
    send(driver, count, 1)
    return [at for at, word in enumerate(read_words(driver)) if word is not None and word < 0x8000]


def read_config(driver: "Any", register: int) -> "list[Any]":
    return inspect(driver, _read_register, whole("register", register, 1, len(driver._words)) - 1)


def _read_register(driver: "Any", index: int) -> "list[Any]":
    send(driver, driver._REGISTERS[index][2])
    words = read_words(driver)
    pairs = [pair for pair in zip(words, driver._words[index]) if pair[0] is not None]
    if all(got != sent for got, sent in pairs):
        late = all(got & 0x7FFF == sent >> 1 for got, sent in pairs)
        if late or all(got >> 1 == sent & 0x7FFF for got, sent in pairs):
            raise WiringError(
                "the register reads back shifted by one bit (%s): 0x%04X for 0x%04X. This silicon "
                "may time its read-back differently, or CLK rings: try a series resistor"
                % ("late" if late else "early", pairs[0][0], pairs[0][1])
            )
    return words
