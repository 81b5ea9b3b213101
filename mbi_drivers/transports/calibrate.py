"""Picks the fastest way for the CPU to move a transport's pins, and slows it to the rate asked."""

import time
from array import array

from .. import ports
from .stream import NO_LE, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .bitbang import BitBangTransport

SETUP_ONLY = True


def init(bus: "BitBangTransport") -> int:
    """Returns the clock rate that results."""
    outputs = bus._pins[: bus.lanes + 2]
    kernel = None
    if all(pin.mcu for pin in outputs):
        # The Thumb kernel writes all three pins through one pair of registers.
        if bus.lanes == 1 and all(p.mcu == "rp2" and p.gpio[0] == bus._le.gpio[0] for p in outputs):
            kernel = ports.kernel("shift_thumb")
        margin = 1 if kernel else 5
        kernel = kernel or ports.kernel("shift_viper" if bus.lanes == 1 else "shift_lanes")
    if kernel:
        bus._shift, plan = kernel.shift, _plan(bus, 1)
        plan[0], rate = _pause(bus, margin)
        bus._plan, bus._cpu_hz = plan, bus._clk.freq()
        return rate
    from .pin_shifter import PinShifter

    shifter = PinShifter(bus)
    bus._shift, bus._plan = shifter.send, None
    return shifter.baudrate


def _plan(bus: "BitBangTransport", value: int) -> "array[int]":
    """With value=0 the plan's masks are empty: the kernel takes as long but moves nothing."""
    if bus.lanes > 1:
        from .lane_plan import lane_plan

        return lane_plan(bus, value)
    words = [0]
    for pin in (bus._clk, bus._le, bus._sdi[0]):
        words += [pin.gpio[0], pin.gpio[1], pin.gpio[2] * value]
    return array("I", words)


def _period(bus: "BitBangTransport", plan: "array[int]", count: int) -> float:
    """Time a clock, in ns, with `count` turns of pause: cycles differ by core, compiler and bus."""
    known = (bus._clk.freq(), count)
    if known in bus._periods:
        return bus._periods[known]
    clock: Any = time
    data = stream(bus.lanes, [(1000, NO_LE)])
    plan[0] = count
    taken = []
    for size in (len(data), 0) * 2:  # an interrupt can only make a run longer
        start = clock.ticks_us()
        bus._shift(data, size, plan)
        taken.append(clock.ticks_diff(clock.ticks_us(), start))
    bus._periods[known] = max(1, min(taken[::2]) - min(taken[1::2]))
    return bus._periods[known]


def _pause(bus: "BitBangTransport", margin: int) -> "tuple[int, int]":
    plan, cpu_hz = _plan(bus, 0), bus._clk.freq()
    # Every kernel holds CLK for 3 cycles or more, and a turn of its pause takes 2 or more.
    cycles = -(-bus._pulse_ns * (cpu_hz // 1000) // 1_000_000)
    pause: int = max(0, (cycles - 2) // 2)
    # Allow for the timer's resolution, and for `margin` cycles by which a clock that loads no
    # data beats the average.
    wanted = 1.01e9 / bus._ceiling + margin * 1e9 / cpu_hz
    period = _period(bus, plan, pause)
    if period < wanted:
        pause += 1  # no pause at all may be a different loop
        period = _period(bus, plan, pause)
        turn = max(_period(bus, plan, pause + 8) - period - 1, 8) / 8
        more = max(0, int(-((period - wanted) // turn)))
        pause += more
        period += more * turn
    return pause, int(1e9 / period)
