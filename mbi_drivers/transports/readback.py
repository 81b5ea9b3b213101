"""Reads a chain through SDO, and says what is wrong when it does not answer."""

from .. import WiringError
from .._guards import const, whole
from . import MAX_CHIPS, wires_of
from .stream import NO_LE, constant

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.pin import Pin
    from ..ports.watch import Watch
    from . import Transport

_MARKER = b"\xb3\x8e\x52\xd9"  # unlike any shift of itself, and with a 1 at each end
_BURST = const(128)
_WIDEST_CHIP = const(24)


class Reader:
    """Shifts with LE low, so it changes nothing that the chips show."""

    def __init__(self, bus: "Transport", needs_sdo: bool = True) -> None:
        self._bus, self._wires = bus, wires_of(bus)
        self.wired = [lane for lane, pin in enumerate(self._wires.sdo) if pin]
        if needs_sdo and not self.wired:
            raise WiringError("this needs SDO: wire the last chip's SDO to a pin, and pass sdo=")
        self._ticks = [constant(self._wires.lanes, 1, NO_LE, level) for level in (0, 1)]

    def exchange(self, data: bytes) -> "dict[int, bytearray]":
        """Shift `data` into every lane. Returns what came out of each that is wired."""
        if self._wires.whole_bytes:
            return {0: self._bus._exchange(data)}
        answers = {lane: bytearray(len(data)) for lane in self.wired}
        pins = [(pin.value, answers[lane]) for lane, pin in enumerate(self._wires.sdo) if pin]
        for at, byte in enumerate(data):
            for shift in range(7, -1, -1):
                # Sample, then clock: the first bit is on SDO before any edge.
                for value, answer in pins:
                    if value():
                        answer[at] |= 1 << shift
                self._bus._send(self._ticks[byte >> shift & 1])
        return answers

    def words(self, chips: int, width: int) -> "list[int | None]":
        """Each chip's shift register, lane by lane and chip 0 first. None where SDO is unwired."""
        size = width // 8
        answers = self.exchange(bytes(chips * size))
        return [
            int.from_bytes(answers[lane][end - size : end], "big") if lane in answers else None
            for lane in range(len(self._wires.sdo))
            for end in range(chips * size, 0, -size)
        ]

    def prove(self, chips: int, width: int) -> None:
        """Raise WiringError unless every wired lane is a chain of exactly that many chips."""
        for lane in self._lanes_that_lose(chips * width):
            found = self._chips_in(lane, width)
            if found == chips:
                cause = "answers only now and then: look for a loose wire or lower baudrate"
            else:
                cause = (
                    "is %s than declared: it has %d chips, not %d. Pass chips=%d, or check that "
                    "SDO comes from the last chip"
                ) % ("longer" if found > chips else "shorter", found, chips, found)
            raise self._error(lane, "the chain " + cause)

    def count(self, width: int) -> int:
        counts = []
        for lane in self.wired:  # a comprehension would take more of CircuitPython's small stack
            counts.append(self._chips_in(lane, width))
        if min(counts) != max(counts):
            raise WiringError("the lanes differ in length: %s chips. Check each SDO" % counts)
        return counts[0]

    def watch_clock_and_data(self, watch: "Watch") -> "list[tuple[str, Pin]]":
        """Shift a 1 and a 0 in its sight. Returns the pins that must have moved, with names."""
        self._bus._watch(self._ticks[1] + self._ticks[0], watch)
        return [("CLK", self._wires.clk)] + [("SDI", pin) for pin in self._wires.sdi]

    def way_round(self) -> str:
        return "use %snewer firmware" % ("BitBangTransport or " * self._wires.is_hardware)

    def _error(self, lane: int, cause: str) -> WiringError:
        return WiringError("lane %d: %s" % (lane, cause) if self._wires.lanes > 1 else cause)

    def _lanes_that_lose(self, clocks: int) -> "list[int]":
        """Those from which a marker does not come out after exactly that many clocks."""
        size = len(_MARKER)
        if clocks <= 8 * size:
            answers = self.exchange(_MARKER + bytes(clocks // 8))
        else:
            self.exchange(_MARKER)
            self._bus._send(constant(self._wires.lanes, clocks - 8 * size, NO_LE, 0))
            answers = self.exchange(bytes(size))
        return [lane for lane in self.wired if answers[lane][-size:] != _MARKER]

    def _flood(self, lane: int, clocks: int, level: int) -> int:
        """Shift one level in for that long, and return the next byte to come out."""
        burst = constant(self._wires.lanes, _BURST, NO_LE, level)
        for _ in range(clocks // _BURST):
            self._bus._send(burst)
        return self.exchange(b"\xff" if level else b"\0")[lane][0]

    def _chips_in(self, lane: int, width: int) -> int:
        # Most chains are short, and on slow pins the longest reach takes seconds.
        for reach in (_BURST, 16 * _BURST, _WIDEST_CHIP * MAX_CHIPS):
            levels = self._flood(lane, reach, 0), self._flood(lane, reach, 1)
            if levels == (0, 255):
                clocks = 0
                while clocks <= reach and self.exchange(b"\0")[lane][0] == 255:
                    clocks += 8
                if lane in self._lanes_that_lose(clocks):
                    continue
                if clocks and not clocks % width:
                    return clocks // width
                cause = "the chain is %d bits long, which is no number of %d-bit chips: check the "
                raise self._error(lane, cause % (clocks, width) + "chip type")
        raise self._no_answer(lane, levels)

    def _no_answer(self, lane: int, levels: "tuple[int, int]") -> WiringError:
        from ..ports.watch import Watch

        watch, sdo = Watch(), self._wires.sdo[lane]
        complaint = watch.complaint(self.watch_clock_and_data(watch), self.way_round())
        if complaint:
            return WiringError(complaint)
        if levels in ((0, 0), (255, 255)):
            cause = (
                "SDO is stuck %s. Likely causes: SDO is loose, shorted or not the last chip's; "
                "CLK and LE are swapped; SDI or CLK is loose; the chips have no power"
            ) % ("high" if levels[0] else "low")
        else:
            cause = (
                "SDO returns garbled data. Likely causes: no common ground; 3.3 V signals into a "
                "5 V chip; a loose SDO or CLK; wires too long for this baudrate"
            )
            if sdo and not sdo.has_pull_up:
                cause += ". SDO's pin has no pull-up, so a loose wire reads as noise: fit 10 kohm"
        return self._error(lane, cause)


def count_chips(bus: "Transport", width: int = 16) -> int:
    """Measure the chain through SDO. `width` is the outputs per chip. LE stays low."""
    wires_of(bus)
    if whole("width", width, 8, 64) % 8:
        raise ValueError("width must be a multiple of 8, such as 8, 16 or 24")
    return bus._while_idle(Reader(bus).count, width)
