"""The transport for the RP2040 and RP2350."""

from .._guards import const, finish
from ..ports import IS_RP2, cpu_hz
from ..ports.rp2 import start
from ..ports.rp2.pio import fits
from . import Transport
from .stream import sample_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..ports.rp2.pio import StateMachine
    from ..ports.watch import Watch
    from . import Wires

# CLK is the side-set pin, LE the `set` pin. It skips to a group's first 1, and then takes
# y = the count + 1 and x = the clocks before LE.
_PROGRAM = """
group: out x, 1
  jmp !x, group
  out y, 7
  out x, 24
  jmp x--, shift
  jmp le
shift: {sample}
  jmp x--, shift side 1 [{high}]
le: jmp y--, rise
  jmp end
rise: set pins, 1 [3]
  jmp y--, counted
  jmp end
counted: {sample}
  jmp y--, counted side 1 [{high}]
end: mov pins, null [1]
  set pins, 0 [7]
"""
_ONE_LANE = "out pins, 1 [1]"
# CircuitPython refuses to shift out more bits than there are pins, hence the detour.
_LANES = "out isr, %d\nmov pins, isr [1]"

# Slow enough for Python to see every pulse: a cycle is about 130 us, and a command under 100.
_WATCHED_DIVIDER = const(16384 << 8)
_SAMPLES = const(250)
_SAMPLE_US = const(30)


def suits(wires: "Wires") -> bool:
    return IS_RP2 and fits(wires.outputs, wires.sdi)


class PIOTransport(Transport):
    """PIO and DMA send a whole frame, LE included. The `sdi` lanes must be consecutive GPIOs."""

    _machine: "StateMachine | None" = None

    def _check(self) -> None:
        if not suits(self._wires):
            raise ValueError(
                "PIO needs GPIOs 0-31 of an RP2040 or RP2350, with the sdi lanes consecutive: "
                "rewire, or use connect()"
            )

    def _start(self, ceiling_hz: int, pulse_ns: int) -> int:
        wires, hz = self._wires, cpu_hz()
        half = 2 if wires.lanes == 1 else 3  # the program's cycles in each half of a clock
        # Whole CPU cycles to a clock: then the divider's jitter never makes a period short.
        shortest = -(-pulse_ns * (hz // 1000) // 1_000_000)
        period = max(-(-hz // ceiling_hz), 2 * shortest, 2 * half)
        self._divider = -(-128 * period // half)
        if self._divider >> 24:
            raise ValueError("baudrate is too low for PIO: raise it, or use BitBangTransport")
        if not self._machine:
            self._to_gpio()  # low, as a scan by the CPU finds them when it borrows them
            sample = _ONE_LANE if wires.lanes == 1 else _LANES % sample_bits(wires.lanes)
            source = _PROGRAM.format(sample=sample, high=half - 1)
            lanes = [(pin, 0) for pin in wires.sdi]
            self._machine = machine = start(source, wires.clk, lanes, [(wires.le, 0)], True)
            self._send, self._begin, self._end = machine.write, machine.begin, machine.end  # type: ignore[method-assign]
            for pin in wires.outputs if wires.clk.gpio else ():
                pin.keep_route()
        self._machine.divide(self._divider)
        return hz // period  # the divider's rounding takes up to 0.4 % more off

    def _to_gpio(self) -> None:
        for pin in self._wires.outputs:
            if pin.gpio:
                pin.output(0)

    def _stop(self) -> None:
        if self._machine:
            self._to_gpio()
            self._machine.close()
            self._machine = None

    def _give_up_pio(self) -> None:
        from .pin_shifter import PinShifter

        shifter = PinShifter(self._wires, self._ceiling_hz)
        self._send = self._begin = lambda data: shifter.send(data, len(data), None)  # type: ignore[method-assign]
        self._end = int  # type: ignore[method-assign, assignment]
        if self._wires.user is not None:
            self._wires.user._bind_transport()
        self._stop()
        for pin in self._wires.outputs:
            pin.keep_route()

    def _lend(self) -> None:
        for pin in self._wires.outputs:
            pin.take()

    def _reclaim(self) -> None:
        for pin in self._wires.outputs:
            pin.give_back()

    def _watch(self, data: bytearray, watch: "Watch") -> None:
        if not self._machine:
            from .pin_shifter import PinShifter

            PinShifter(self._wires, self._ceiling_hz, watch).send(data, len(data), None)
            return
        try:
            self._machine.divide(_WATCHED_DIVIDER)
            self._machine.launch(data)
            watch.poll(self._wires.outputs, _SAMPLES, _SAMPLE_US)
        finally:
            finish(self._machine.divide, self._divider)
            try:
                finish(type(self._machine).end, self._machine)
            except OSError:
                pass  # it stalled, as the pins will have shown
