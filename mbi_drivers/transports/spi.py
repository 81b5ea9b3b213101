"""The transport that uses a hardware SPI block."""

from .._guards import const, finish
from .bitbang import BitBangTransport
from .stream import size, stream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.watch import Watch
    from . import Wires

_RETRIES = const(20)


def _port(spi: object, wires: "Wires") -> "Any":
    """A MachineSPI or a BusioSPI. Checks only: nothing moves until its open()."""
    clk: Any = wires.clk
    if clk.gpio and wires.sdi[0].gpio:
        from ..ports.generic.spi_machine import MachineSPI

        return MachineSPI(spi, clk, wires.sdi[0])  # type: ignore[arg-type]
    from ..ports.circuitpython.board_pin import BoardPin
    from ..ports.circuitpython.spi_busio import BusioSPI

    if not (hasattr(spi, "try_lock") or (spi is None and isinstance(clk, BoardPin))):
        raise ValueError(
            "SPI needs GPIOs of an RP2 or ESP32, or `board` pins: with these use BitBangTransport"
        )
    return BusioSPI(spi, clk, wires.sdi[0], wires.sdo[0])


def has_free_block(wires: "Wires") -> bool:
    try:
        return not _port(None, wires).is_taken()
    except ValueError:
        return False


class SPITransport(BitBangTransport):
    """Hardware SPI sends whole bytes, and the CPU clocks the bits under LE.

    `spi` shares an existing machine.SPI or busio.SPI, whose SCK and MOSI are `clk` and `sdi`.
    """

    _known: "bytearray | None" = None  # the stream that `_steps` sends. Its headers never change
    _simple: "bytearray | None" = None  # the same, if it is whole bytes and one bare LE pulse
    _steps: "list[Any]" = []  # function, argument, function, argument...
    _interrupt: "BaseException | None" = None

    def __init__(
        self,
        *,
        sdi: object,
        clk: object,
        le: object,
        sdo: object = None,
        baudrate: int = 4_000_000,
        spi: object = None,
    ) -> None:
        self._spi = spi
        super().__init__(sdi=sdi, clk=clk, le=le, sdo=sdo, baudrate=baudrate)

    def _check(self) -> None:
        wires = self._wires
        if wires.lanes > 1:
            raise ValueError("SPI has one data line: for lanes use connect()")
        self._periods, self._port = {}, _port(self._spi, wires)
        wires.whole_bytes = not wires.clk.gpio
        self._is_shared = bool(self._spi) or wires.whole_bytes
        if wires.whole_bytes:
            self._held = [wires.le]  # busio holds the others
        elif self._spi:
            self._shared = [pin for pin in wires.pins if pin is not wires.le]

    def _start(self, ceiling_hz: int, pulse_ns: int) -> int:
        port, self._known, self._simple = self._port, None, None
        self._wires.le.output(0)
        if not self._wires.whole_bytes:
            BitBangTransport._start(self, ceiling_hz, pulse_ns)
        # A stream with no whole byte goes by hand, and leaves the frame's steps alone.
        self._job: list[Any] = [None, 0, 0]
        self._command: list[Any] = [port.lock, None] if self._is_shared else []
        self._command += [self._by_hand, self._job, port.unlock, None]
        # SPI's clock has a 50 % duty, so a pulse is half a period.
        return int(port.open(min(ceiling_hz, 500_000_000 // max(pulse_ns, 1))))

    def _stop(self) -> None:
        self._port.close()
        self._known = self._simple = None
        self._steps = []
        self._chosen: list[Any] = []

    def _lend(self) -> None:
        if self._is_shared:
            self._port.lock(None)  # another user's init() may have bypassed the selectors
        self._port.take()

    def _reclaim(self) -> None:
        self._port.unlock(None)

    def _plan_steps(self, data: bytearray) -> None:
        """Each step either does all of its work or is safe to repeat."""
        port, le, view = self._port, self._wires.le.value, memoryview(data)
        write, by_hand, give_back = port.spi.write, self._by_hand, port.unlock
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
            self._write, self._bytes, self._le = write, steps[1], le
            self._simple = data

    def _by_hand(self, job: "Any") -> None:
        tail, first, length = job
        for at in range(length):
            tail[4 + at] = self._known[first + at]  # type: ignore[index]
        if self._plan and self._cpu_hz() != self._paced_for:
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
                self._write(self._bytes)
                self._le(1)
                self._le(0)
                return
            self._choose(data)
        except KeyboardInterrupt:  # `as` would push this call's frame onto the slower heap
            self._send_again(data)
            raise
        self._run()

    def _send_again(self, data: bytearray) -> None:
        finish(self._wires.le.value, 0)  # at worst this latches a whole frame
        self._choose(data)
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
        if not self._wires.whole_bytes:
            try:
                self._lend()
                BitBangTransport._watch(self, data, watch)
            finally:
                finish(SPITransport._reclaim, self)

    def _refuse_commands(self, chip: str, only_for_tests: bool) -> None:
        raise ValueError(
            "busio.SPI cannot lend its clock for the commands of %s: use connect() or "
            "BitBangTransport%s" % (chip, ", or leave out sdo=" * only_for_tests)
        )

    def _exchange(self, data: bytes) -> bytearray:
        """SPI samples at the rising edge, and so sees each bit before the chip moves on."""
        answer = bytearray(len(data))
        try:
            self._port.lock(None)
            self._port.spi.write_readinto(data, answer)
        finally:
            finish(self._port.unlock, None)
        return answer
