"""The transport that uses a hardware SPI block."""

from .._guards import finish
from . import Transport
from .bitbang import BitBangTransport
from .stream import size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.watch import Watch

_RETRIES = 20


class SPITransport(BitBangTransport):
    """Hardware SPI sends whole bytes, and the CPU clocks the bits under LE.

    `spi` shares an existing machine.SPI or busio.SPI, whose SCK and MOSI are `clk` and `sdi`.
    """

    _is_hardware = True
    _known: "Any" = None  # the stream that `_steps` sends
    _steps: "Any"
    _simple: "Any"  # `_known`, if it is whole bytes and one bare LE pulse
    _direct: "Any"
    _chosen: "Any"  # the steps that _run() takes
    _interrupt: "BaseException | None" = None
    _port: "Any"

    def __init__(
        self,
        *,
        sdi: "Any",
        clk: "Any",
        le: "Any",
        sdo: "Any" = None,
        baudrate: int = 4_000_000,
        spi: "Any" = None,
    ) -> None:
        self._spi = spi
        Transport.__init__(self, sdi=sdi, clk=clk, le=le, sdo=sdo, baudrate=baudrate)

    def _check(self) -> None:
        from ..ports.spi import spi_port

        if self.lanes > 1:
            raise ValueError("SPI has one data line: for lanes use connect()")
        self._periods = {}
        self._port = spi_port(self._spi, self._clk, self._sdi[0], self._sdo[0])
        self._whole_bytes = not self._port.lends_pins
        if self._whole_bytes:
            self._pins = [self._le]  # busio holds the others
        elif self._spi:
            self._shared = [pin.key for pin in self._pins if pin is not self._le]

    def _check_chip(self, driver: "Any") -> None:
        """Raise if the chip needs clocks under LE, which busio cannot make."""
        needs_counts = hasattr(driver, "configure") or hasattr(driver, "open_channels")
        if hasattr(driver, "configure") or (needs_counts and self._sdo[0]):
            raise ValueError(
                "busio.SPI cannot lend its clock for the commands of %s: use %s"
                % (
                    type(driver).__name__,
                    "connect() or BitBangTransport"
                    + ("" if hasattr(driver, "configure") else ", or leave out sdo="),
                )
            )

    def _start(self) -> None:
        self._known = self._simple = None
        # SPI's clock has a 50 % duty, so a pulse is half a period.
        ceiling = min(self._ceiling, 500_000_000 // max(self._pulse_ns, 1))
        self._le.output(0)
        if not self._whole_bytes:
            BitBangTransport._start(self)
        self.baudrate = self._port.open(ceiling)
        self._is_shared = bool(self._spi) or self._whole_bytes
        # A stream with no whole byte goes by hand, and leaves the frame's steps alone.
        self._job: list[Any] = [None, 0, 0]
        self._command: list[Any] = [self._port.lock, None] if self._is_shared else []
        self._command += [self._by_hand, self._job, self._port.give_back, None]

    def _close(self) -> None:
        if self._state:
            self._port.close()
        self._known = self._simple = self._steps = self._direct = self._chosen = None
        Transport._close(self)

    def _plan_steps(self, data: bytearray) -> None:
        """List what sends a stream as function, argument, function, argument...

        Each call either does all of its work or is safe to repeat.
        """
        port, le, view = self._port, self._le.value, memoryview(data)
        write, by_hand, give_back = port.spi.write, self._by_hand, port.give_back
        steps: list[Any] = [port.lock, None] if self._is_shared else []
        tails: dict[tuple[int, int], bytearray] = {}
        start = 0
        while start < len(data):
            count, before = (data[start] & 127) - 1, data[start + 2] << 8 | data[start + 3]
            rest, first = (before & 7) + max(count, 0), start + 4 + (before >> 3)
            if before >= 8:
                steps += [write, view[start + 4 : first]]
            if rest:
                if (rest, count) not in tails:
                    tails[rest, count] = stream(1, [(rest, count)])
                steps += [by_hand, (tails[rest, count], first, rest + 7 >> 3), give_back, None]
            elif count == 0:
                steps += [le, 1, le, 0]
            start += size(1, before + max(count, 0))
        self._simple = None
        self._known, self._steps = data, steps + ([port.unlock, None] if self._is_shared else [])
        if len(steps) == 6 and steps[2] is le:
            self._direct, self._simple = (write, steps[1], le), data

    def _by_hand(self, job: "Any") -> None:
        tail, first, length = job
        for at in range(length):
            tail[4 + at] = self._known[first + at]
        if self._plan and self._clk.freq() != self._cpu_hz:
            self._pace()
        self._port.take()
        if self._plan:
            # No branch may follow, or a Ctrl-C would be raised there and the step repeated.
            self._shift(tail, len(tail), self._plan)
            return
        try:
            self._shift(tail, len(tail), None)
        except KeyboardInterrupt as interrupt:
            self._interrupt = interrupt  # the bits are out, so this step must not be repeated

    def _choose(self, data: bytearray) -> None:
        if data[3] < 8 and not data[2]:
            self._job[0], self._chosen = data, self._command
            return
        if data is not self._known:
            self._plan_steps(data)
        self._chosen = self._steps

    def _send(self, data: bytearray) -> None:
        try:
            if data is self._simple:
                # An on/off chain on its own bus: show() is mostly overhead, so there is little.
                write, view, le = self._direct
                write(view)
                le(1)
                le(0)
                return
            self._choose(data)
        except KeyboardInterrupt:  # `as` would push this call's frame onto the slower heap
            finish(self._le.value, 0)  # at worst this latches a whole frame, which is sent again
            self._choose(data)
            self._run()
            raise
        self._run()

    def _run(self) -> None:
        steps = self._chosen
        at = tries = 0
        while True:  # `for` would branch before the try, and MicroPython raise Ctrl-C there
            try:
                while at < len(steps):
                    steps[at](steps[at + 1])
                    at += 2
                break
            except KeyboardInterrupt as interrupt:
                self._interrupt = interrupt
                tries += 1
                if tries == _RETRIES:
                    break
            except BaseException:
                self._port.unlock(None)
                raise
        if self._interrupt:
            error, self._interrupt = self._interrupt, None
            raise error

    def _watch(self, data: bytearray, watch: "Watch") -> None:
        """The CPU cannot look while SPI writes, so this covers the pads and the CPU's share."""
        if self._whole_bytes:
            return
        try:
            self._port.lock(None)
            self._port.take()
            BitBangTransport._watch(self, data, watch)
        finally:
            finish(self._port.give_back, None)

    def _exchange(self, data: bytes) -> bytearray:
        """SPI samples at the rising edge, and so sees each bit before the chip moves on."""
        answer = bytearray(len(data))
        try:
            self._port.lock(None)
            self._port.spi.write_readinto(data, answer)
        finally:
            finish(self._port.unlock, None)
        return answer
