"""Takes packets from a socket, and shows the frames that they make."""

from .._guards import const, whole
from ..chips.common.channels import Channels
from ..graphics import RGB888
from ..ports import Compactly
from ..ports.udp import TICKS_MASK, Clock, Udp, octets
from .assembly import Assembly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from typing_extensions import Self

_PROTOCOLS = ("ddp", "sacn", "artnet")
_QUIET_MS = const(20)  # after this long, a frame's missing packets count as lost
_DAY_MS = const(86_400_000)
# poll() returns after this many, so that a flood cannot starve the rest of the program.
_MOST_PACKETS = const(512)
_MOST_FRAMES = const(4)
_NAP_S = 0.001


def _load(protocol: str) -> "Any":
    if protocol == "ddp":
        from . import ddp

        return ddp
    if protocol == "sacn":
        from . import sacn

        return sacn
    from . import artnet

    return artnet


def _output(target: "Any", bits: int) -> "tuple[Any, int, Callable[[bytearray], None]]":
    """The target's driver, the bytes in a frame, and what shows one."""
    if bits not in (8, 16):
        raise ValueError("bits must be 8 or 16, not %r" % (bits,))
    if isinstance(target, Channels):
        from .chain import show_bytes, show_pairs

        show = show_bytes if bits == 8 else show_pairs
        return target, len(target) * bits // 8, lambda frame: show(target, frame)
    if not hasattr(target, "show_rgb"):
        raise TypeError("Receiver takes a panel or a chip driver, not %r" % (target,))
    if bits != 8:
        raise ValueError("a panel takes 8 bits a colour: bits=16 is for a chip driver")
    # Asking a HUB75 panel for its driver would load one.
    driver = (
        target._output.device if hasattr(target, "_output") else getattr(target, "driver", None)
    )
    return driver, 3 * target.width * target.height, target.show_rgb


class Receiver:
    """Shows what a lighting program sends, on a panel or a chain's channels."""

    ignored = 0
    """How many packets were not used."""
    why_ignored = ""
    """The reason for the last of them."""

    def __init__(
        self,
        target: "Any",
        protocol: str = "ddp",
        *,
        host: str = "0.0.0.0",
        port: "int | None" = None,
        sender: "str | None" = None,
        dark_after_ms: "int | None" = None,
        bits: int = 8,
        universe: "int | None" = None,
        universe_size: "int | None" = None,
        multicast: bool = False,
        socket: "Any" = None,
    ) -> None:
        """`sender` is the only address to listen to. `universe` is the first, and each holds
        `universe_size` bytes. `socket` is an unbound UDP socket, to use in place of a new one.
        """
        if protocol not in _PROTOCOLS:
            raise ValueError("protocol must be 'ddp', 'sacn' or 'artnet', not %r" % (protocol,))
        if protocol == "ddp" and not (universe is None and universe_size is None):
            raise ValueError("DDP has no universes: leave out universe and universe_size")
        if multicast and protocol != "sacn":
            raise ValueError("only sACN has multicast: leave it out")
        driver, size, show = _output(target, bits)
        self._scanned = driver if getattr(driver, "needs_refresh", False) else None
        self._senders: tuple[object, ...] = ()
        if sender is not None:
            raw = octets("sender", sender)
            self._senders = ("%d.%d.%d.%d" % tuple(raw), raw)
        self._dark_ms = 0
        if dark_after_ms is not None:
            self._dark_ms = whole("dark_after_ms", dark_after_ms, 1, _DAY_MS)
        if universe_size is None:
            universe_size = 512 if isinstance(target, Channels) else 510
        universe_size = whole("universe_size", universe_size, 1, 512)
        with Compactly():
            module = _load(protocol)
        try:
            self._frame, self._clock = Assembly(size, show), Clock()
        except MemoryError:
            raise MemoryError(
                "the heap has no room for a frame of %d bytes: give the panel fewer bits=" % size
            )
        if hasattr(target, "_output"):
            target._open_feed().prepare(RGB888)
        self._heard, self._is_lit, self._is_open = 0, False, True
        port = module.PORT if port is None else whole("port", port, 0, 65535)
        self._udp = Udp(host, port, socket)
        try:
            if protocol == "ddp":
                self._parser = module.Parser(self._frame, bits)
            else:
                self._parser = module.Parser(self._frame, self._udp, universe, universe_size)
            if multicast:
                self._parser.join()
        except BaseException:
            self.deinit()
            raise

    @property
    def port(self) -> int:
        return int(self._udp.port)

    @property
    def frames(self) -> int:
        """How many have been shown."""
        return self._frame.frames

    def poll(self, timeout_ms: int = 0) -> bool:
        """Take the packets that have come, waiting that long for the first.

        Returns whether it showed a frame."""
        if not self._is_open:
            raise RuntimeError("this receiver was closed: create a new one")
        timeout_ms = whole("timeout_ms", timeout_ms, 0, _DAY_MS)
        before, start = self._frame.frames, self._clock.ms()
        while not self._drain():
            self._mind_silence()
            if self._frame.frames != before:
                break
            if (self._clock.ms() - start) & TICKS_MASK >= timeout_ms:
                break
            if not self._keep_lit():
                self._clock.sleep(_NAP_S)
        return self._frame.frames != before

    def _drain(self) -> bool:
        """Returns whether any packet was of use."""
        udp, parser, senders, frame = self._udp, self._parser, self._senders, self._frame
        now, enough, used = self._clock.ms() & TICKS_MASK, frame.frames + _MOST_FRAMES, False
        for _ in range(_MOST_PACKETS):
            packet = udp.read()
            if packet is None:
                break
            if senders and udp.origin not in senders:
                why = "from another sender"
            else:
                why = parser.take(packet, now)
            if not why:
                used = True
            else:
                self.ignored, self.why_ignored = self.ignored + 1, why
                if why == "repeated":  # a still picture, from a sender that is alive
                    self._heard = now
            if frame.frames >= enough:
                break
        if used:
            self._heard, self._is_lit = self._clock.ms(), True
        return used

    def _mind_silence(self) -> None:
        quiet = (self._clock.ms() - self._heard) & TICKS_MASK
        if quiet >= _QUIET_MS:
            self._frame.flush()
        if self._is_lit and self._dark_ms and (quiet >= self._dark_ms or self._parser.has_ended):
            self._is_lit = False
            self._frame.darken()

    def _keep_lit(self) -> bool:
        """Run the rows once, if the CPU paces them and no timer does."""
        if self._scanned is None or self._scanned.background:
            return False
        self._scanned.refresh()
        return True

    def run(self) -> None:
        """Receive until Ctrl-C or deinit()."""
        while self._is_open:
            if self.poll(100):
                self._keep_lit()

    async def run_task(self) -> None:
        """Receive under asyncio, until deinit()."""
        import asyncio

        while self._is_open:
            self.poll()
            await asyncio.sleep(0 if self._keep_lit() else _NAP_S)

    def deinit(self) -> None:
        """Close the socket. The target keeps its picture. Safe to repeat."""
        if self._is_open:
            self._is_open = False
            self._udp.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
