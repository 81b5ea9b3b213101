"""Sends a stream through any pin objects. The plain-Python twin of the shift kernels."""

from .._guards import const
from .stream import sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..ports.watch import Watch
    from . import Wires

# No interpreter on a board clocks faster than this; simulated pins come close.
_UNPACED_HZ = const(2_500_000)
# A pin that fails every time must end in its error, not in a hang.
_RETRIES = const(20)


class PinShifter:
    def __init__(self, wires: "Wires", ceiling_hz: int, watch: "Watch | None" = None) -> None:
        writers = [watch.writer(pin) if watch else pin.value for pin in wires.outputs]
        self._clk, self._lanes, self._le = writers[0], writers[1:-1], writers[-1]
        self._wires, self._wait_us = wires, wires.clk.sleep_us
        self._sample_bits = sample_bits(wires.lanes)
        self._half_us = 0 if ceiling_hz >= _UNPACED_HZ else -(-500_000 // ceiling_hz)
        self.baudrate = 500_000 // self._half_us if self._half_us else ceiling_hz
        self._may_blast = wires.lanes == 1 and not self._half_us and not watch

    def _blast(self, data: bytearray, start: int, end: int) -> int:
        """Whole bytes through digitalio, without a call for each edge. Returns SDI's level.

        Cut short, it starts the group again: with LE low, extra bits fall off the chain's end.
        """
        clk, sdi = self._wires.clk.io, self._wires.sdi[0].io
        clk.value = sdi.value = level = 0
        for at in range(start, end):
            byte = data[at]
            changes = byte ^ (byte >> 1 | level << 7)
            for mask in (128, 64, 32, 16, 8, 4, 2, 1):
                if changes & mask:
                    sdi.value = level = level ^ 1
                clk.value = True
                clk.value = False
        return level

    def send(
        self,
        data: bytearray,
        length: int,
        after_clock: "Callable[[], None] | None",
        even: bool = False,
    ) -> None:
        """Called as a kernel is, with None for a plan. `even` writes every lane on every clock,
        so that all clocks take the same time.

        Every step sets a pin to a level, so it can be done again if an exception leaves it
        unknown whether it happened. The stream is finished first and the exception raised after.
        """
        # Two at a time: CircuitPython builds a tuple to assign three.
        lanes = self._lanes
        clk, le = self._clk, self._le
        width, half_us = self._sample_bits, self._half_us
        all_lanes = (1 << len(lanes)) - 1
        forced = all_lanes * even  # no branch before the try: MicroPython raises Ctrl-C at one
        start = clock = levels = failures = 0
        risen = False
        failure = None
        while True:
            try:
                while start < length:
                    count = (data[start] & 127) - 1
                    le_from = data[start + 2] << 8 | data[start + 3]
                    clocks = le_from + max(count, 0)
                    first = start + 4
                    is_quick = self._may_blast and self._wires.clk.io and self._wires.sdi[0].io
                    if is_quick and le_from >= 8 and not (clock or risen or after_clock):
                        levels = self._blast(data, first, first + (le_from >> 3))
                        clock = le_from & ~7
                    while clock < clocks:
                        if not risen:
                            if width == 1:
                                sample = data[first + (clock >> 3)] >> (~clock & 7) & 1
                            elif width == 8:
                                sample = data[first + clock]
                            else:
                                sample = data[first + 2 * clock] << 8 | data[first + 2 * clock + 1]
                            changed = (sample ^ levels | forced) & all_lanes
                            lane = 0
                            while changed:
                                if changed & 1:
                                    lanes[lane](sample >> lane & 1)
                                changed >>= 1
                                lane += 1
                            levels = sample
                            if clock == le_from:
                                le(1)
                            if half_us:
                                self._wait_us(half_us)
                            clk(1)
                            risen = True
                        if half_us:
                            self._wait_us(half_us)
                        clk(0)
                        if after_clock:
                            after_clock()
                        clock, risen = clock + 1, False
                    if count == 0 and not risen:
                        le(1)
                        risen = True
                    if count >= 0:
                        le(0)
                    start = first + ((clocks * width + 31) >> 5 << 2)
                    clock, risen = 0, False
                for lane in range(len(lanes)):
                    if levels >> lane & 1:
                        lanes[lane](0)
                break
            except BaseException as error:
                failure = error
                failures += 1
                if failures > _RETRIES:
                    break
        if failure:
            raise failure
