"""Reads a chain through SDO, and says what is wrong when it does not answer."""

from .. import WiringError
from .._guards import paused, whole
from . import MAX_CHIPS, Transport
from .stream import NO_LE, constant

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Unlike any shift of itself, and with a 1 at each end.
_MARKER = b"\xb3\x8e\x52\xd9"
_BURST = 128
_LONGEST = 24 * MAX_CHIPS


def require_sdo(bus: Transport) -> None:
    if not any(bus._sdo):
        raise WiringError("this needs SDO: wire the last chip's SDO to a pin and pass it as sdo=")


def _constant(bus: Transport, clocks: int, level: int) -> bytearray:
    return constant(bus.lanes, clocks, NO_LE, level)


def exchange(bus: "Any", data: bytes) -> "list[Any]":
    """Shift `data` into every lane with LE low. Returns what came out, None for unwired lanes."""
    if bus._whole_bytes:
        return [bus._exchange(data)]
    ticks = (_constant(bus, 1, 0), _constant(bus, 1, 1))
    answers = [each and bytearray(len(data)) for each in bus._sdo]
    wired = [(each.value, answer) for each, answer in zip(bus._sdo, answers) if each]
    for at, byte in enumerate(data):
        for shift in range(7, -1, -1):
            # Sample, then clock: the first bit is on SDO before any edge.
            for value, answer in wired:
                if value():
                    answer[at] |= 1 << shift
            bus._send(ticks[byte >> shift & 1])
    return answers


def _marker_arrives(bus: Transport, clocks: int) -> "list[bool]":
    """For each lane, whether a marker comes out after exactly `clocks`. Unwired lanes pass."""
    size = len(_MARKER)
    if clocks <= 8 * size:
        answers = exchange(bus, _MARKER + bytes(clocks // 8))
    else:
        exchange(bus, _MARKER)
        bus._send(_constant(bus, clocks - 8 * size, 0))
        answers = exchange(bus, bytes(size))
    return [answer is None or answer[-size:] == _MARKER for answer in answers]


def _flood(bus: Transport, clocks: int, level: int, lane: int) -> int:
    """Shift one level in for that long, and return the next byte to come out."""
    burst = _constant(bus, _BURST, level)
    for _ in range(clocks // _BURST):
        bus._send(burst)
    answer: int = exchange(bus, b"\xff" if level else b"\0")[lane][0]
    return answer


def _where(bus: Transport, lane: int) -> str:
    return "lane %d: " % lane if bus.lanes > 1 else ""


def _length(bus: Transport, lane: int) -> int:
    """How many clocks a bit takes from SDI to SDO."""
    # Most chains are short, and on slow pins the longest reach takes seconds.
    for reach in (_BURST, 16 * _BURST, _LONGEST):
        after_zeros = _flood(bus, reach, 0, lane)
        after_ones = _flood(bus, reach, 1, lane)
        if after_zeros == 0 and after_ones == 255:
            clocks = 0
            while clocks <= reach and exchange(bus, b"\0")[lane][0] == 255:
                clocks += 8
            if _marker_arrives(bus, clocks)[lane]:
                return clocks
    from .pads import blame_controller

    cause = blame_controller(bus)
    if cause:
        raise WiringError(cause)
    if after_zeros == after_ones and after_ones in (0, 255):
        cause = (
            "SDO is stuck %s. Likely causes: SDO is loose, shorted or not the last chip's; "
            "CLK and LE are swapped; SDI or CLK is loose; the chips have no power"
        ) % ("high" if after_ones else "low")
    else:
        cause = (
            "SDO returns garbled data. Likely causes: no common ground; 3.3 V signals into a "
            "5 V chip; a loose SDO or CLK; wires too long for this baudrate"
        )
        if not bus._sdo[lane].has_pull_up:
            cause += ". SDO's pin has no pull-up, so a loose wire reads as noise: fit 10 kohm"
    raise WiringError(_where(bus, lane) + cause)


def prove(bus: Transport, chips: int, width: int) -> None:
    """Raise WiringError unless every wired lane is a chain of exactly that many chips."""
    for lane, arrived in enumerate(_marker_arrives(bus, chips * width)):
        if arrived:
            continue
        clocks = _length(bus, lane)
        if clocks == chips * width:
            cause = "the chain answers only now and then: look for a loose wire or lower baudrate"
        else:
            found = _chips_in(bus, lane, clocks, width)
            cause = "the chain is %s than declared: it has %d chips, not %d. Pass chips=%d, %s" % (
                "longer" if found > chips else "shorter",
                found,
                chips,
                found,
                "or check that SDO comes from the last chip",
            )
        raise WiringError(_where(bus, lane) + cause)


def _chips_in(bus: Transport, lane: int, clocks: int, width: int) -> int:
    if not clocks or clocks % width:
        raise WiringError(
            "%sthe chain is %d bits long, which is no number of %d-bit chips: check the chip type"
            % (_where(bus, lane), clocks, width)
        )
    return clocks // width


def _count(bus: Transport, width: int) -> int:
    wired = [lane for lane, each in enumerate(bus._sdo) if each]
    counts = [_chips_in(bus, lane, _length(bus, lane), width) for lane in wired]
    if min(counts) != max(counts):
        raise WiringError("the lanes differ in length: %s chips. Check each SDO" % counts)
    return counts[0]


def count_chips(bus: Transport, width: int = 16) -> int:
    """Measure the chain through SDO. `width` is the outputs per chip. LE stays low."""
    if not isinstance(bus, Transport):
        raise TypeError("bus must be what connect() returns, not %r" % (bus,))
    if whole("width", width, 8, 64) % 8:
        raise ValueError("width must be a multiple of 8, such as 8, 16 or 24")
    require_sdo(bus)
    if bus._driver is None:
        from .setup import start

        start(bus)
        with bus._turns:
            return _count(bus, width)
    chips: int = paused(bus._driver, _count, bus, width)
    return chips
