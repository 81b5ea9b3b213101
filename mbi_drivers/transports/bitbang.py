"""The transport that needs nothing but GPIO."""

import time

from .._guards import const
from ..ports import IS_RP2, RUNTIME, kernel
from . import Transport
from .stream import NO_LE, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any

    from ..ports.watch import Watch

_PAUSE = const(0)  # in every kernel's plan: the turns of a loop in each half of CLK
_THUMB_HELD_CYCLES = const(3)
_TIMED_CLOCKS = const(1000)  # so that the microseconds taken are the nanoseconds of one

_len = len  # MicroPython finds a global several times faster than a builtin


class BitBangTransport(Transport):
    """Moves bits with the CPU: a native kernel on real GPIOs, plain Python on other pins."""

    _shift: "Callable[[bytearray, int, Any], object]"
    _plan: "array[int] | None" = None  # if a kernel shifts

    def _check(self) -> None:
        wires = self._wires
        wires.is_hardware = False
        self._periods: dict[tuple[int, int], int] = {}  # ns for a clock, by CPU rate and pause
        # Chains with an LE each can share their other wires, where a pin needs no one owner.
        if RUNTIME == "micropython":
            self._shared = [pin for pin in wires.pins if pin is not wires.le]

    def _start(self, ceiling_hz: int, pulse_ns: int) -> int:
        rate = self._pace()
        for pin in self._wires.outputs:
            pin.output(0)
        return rate

    def _pace(self) -> int:
        """Pick the fastest way to move the pins, and slow it to the ceiling. Returns the rate."""
        wires = self._wires
        gpios = [pin.gpio for pin in wires.outputs if pin.gpio]
        native = thumb = None
        if len(gpios) == len(wires.outputs):
            # The Thumb kernel writes all three pins through one pair of registers.
            if IS_RP2 and wires.lanes == 1 and len({gpio[:2] for gpio in gpios}) == 1:
                thumb = kernel("shift_thumb")
            native = thumb or kernel("shift_viper" if wires.lanes == 1 else "shift_lanes")
        if not native:
            from .pin_shifter import PinShifter

            shifter = PinShifter(wires, self._ceiling_hz)
            self._shift = shifter.send
            return shifter.baudrate
        if not self._plan:
            self._cpu_hz = __import__("machine").freq
        self._shift = native.shift
        # With no bits in its masks, a kernel takes as long but moves nothing.
        idle_plan = native.make_plan([gpio[:2] + (0,) for gpio in gpios])
        plan = native.make_plan(gpios)
        plan[_PAUSE], rate = self._find_pause(
            idle_plan, _THUMB_HELD_CYCLES if thumb else native.HELD_CYCLES, 1 if thumb else 5
        )
        self._plan, self._paced_for = plan, self._cpu_hz()
        return rate

    def _find_pause(self, plan: "array[int]", held: int, margin: int) -> "tuple[int, int]":
        """`margin` is the cycles by which a clock that loads no data beats the average."""
        hz = self._cpu_hz()
        # The kernel holds CLK for `held` cycles or more, and a turn of its pause takes 2 or more.
        cycles = -(-self._pulse_ns * (hz // 1000) // 1_000_000)
        pause: int = max(0, (cycles - held + 1) // 2)
        wanted = 1.01e9 / self._ceiling_hz + margin * 1e9 / hz  # 1 % for the timer's resolution
        period: float = self._period(plan, pause)
        if period < wanted:
            pause += 1  # no pause at all may be a different loop
            period = self._period(plan, pause)
            turn = max(self._period(plan, pause + 8) - period - 1, 8) / 8
            more = max(0, int(-((period - wanted) // turn)))
            pause += more
            period += more * turn
        return pause, int(1e9 / period)

    def _period(self, plan: "array[int]", pause: int) -> int:
        """Time a clock, in ns: its cycles differ by core, compiler and bus."""
        known = (self._cpu_hz(), pause)
        if known not in self._periods:
            clock: Any = time
            data, taken = stream(self._wires.lanes, [(_TIMED_CLOCKS, NO_LE)]), []
            plan[_PAUSE] = pause
            for size in (len(data), 0) * 2:  # an interrupt can only make a run longer
                start = clock.ticks_us()
                self._shift(data, size, plan)
                taken.append(clock.ticks_diff(clock.ticks_us(), start))
            self._periods[known] = max(1, min(taken[::2]) - min(taken[1::2]))
        return self._periods[known]

    def _send(self, data: bytearray) -> None:
        try:
            if self._plan and self._cpu_hz() != self._paced_for:
                self._arguments["baudrate"] = self._pace()
        except KeyboardInterrupt:  # `finally` would push this call's frame onto the slower heap
            self._send(data)
            raise
        self._shift(data, _len(data), self._plan)

    def _begin(self, data: bytearray) -> None:
        self._send(data)

    def _end(self) -> None:
        """The CPU has the pins, and nothing goes on after a call."""

    _stop = _lend = _reclaim = _end

    def _watch(self, data: bytearray, watch: "Watch") -> None:
        from .pin_shifter import PinShifter

        PinShifter(self._wires, self._ceiling_hz, watch).send(data, len(data), None)
