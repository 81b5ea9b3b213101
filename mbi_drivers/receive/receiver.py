"""Takes packets from a socket, and shows the frames that they make."""

from .._guards import const, whole
from ..graphics import RGB888
from ..ports import Compactly, heap_is_below
from ..ports.sockets import SPARE_HEAP, TICKS_MASK, Clock, octets
from .link import QUIET_MS
from .picture import Picture

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from typing_extensions import Self

    from .link import Link

_PROTOCOLS = ("ddp", "sacn", "artnet", "opc")
_DAY_MS = const(86_400_000)
_RGB888_TABLE_BYTES = const(9300)
_NAP_S = 0.001


def _load(protocol: str) -> "Any":
    if protocol == "ddp":
        from . import ddp

        return ddp
    if protocol == "sacn":
        from . import sacn

        return sacn
    if protocol == "opc":
        from . import opc

        return opc
    from . import artnet

    return artnet


def _is_panel(target: "Any") -> bool:
    return hasattr(target, "show_rgb") and not hasattr(target, "max_value")


def _for_panel(panel: "Any", size: int) -> Picture:
    """Of 24 bits a pixel if that leaves enough heap."""
    if not heap_is_below(size + _RGB888_TABLE_BYTES + SPARE_HEAP):
        try:
            picture = Picture(size, panel.show_rgb)
            panel._open_feed().prepare(RGB888)
            return picture
        except MemoryError:
            pass  # enough is free, but in pieces
    from .direct import Direct

    return Direct(panel, size)


def _picture_for(target: "Any", bits: int) -> "tuple[Picture, Any]":
    """With the target's driver."""
    if not _is_panel(target):
        from .chain import for_chain

        return for_chain(target, bits), target
    if bits != 8:
        raise ValueError("a panel takes 8 bits a colour: bits=16 is for a chip driver")
    size = 3 * target.width * target.height
    if hasattr(target, "_output"):  # asking a HUB75 panel for its driver would load one
        return _for_panel(target, size), target._output.device
    return Picture(size, target.show_rgb), getattr(target, "driver", None)


class Receiver:
    """Shows what a lighting program sends, on a panel or a chain's channels."""

    ignored = 0
    """How many packets were not used."""
    lost = 0
    """How many frames did not come whole."""
    why_ignored = ""
    """The reason for the last of either, with its cure."""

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
        `universe_size` bytes. `socket` is an unbound socket, to use in place of a new one.
        """
        if protocol not in _PROTOCOLS:
            raise ValueError(
                "protocol must be 'ddp', 'sacn', 'artnet' or 'opc', not %r" % (protocol,)
            )
        if protocol in ("ddp", "opc") and not (universe is None and universe_size is None):
            raise ValueError(
                "%s has no universes: leave out universe and universe_size" % protocol.upper()
            )
        if multicast and protocol != "sacn":
            raise ValueError("only sACN has multicast: leave it out")
        if bits not in (8, 16):
            raise ValueError("bits must be 8 or 16, not %r" % (bits,))
        octets("host", host)
        senders: tuple[object, ...] = ()
        if sender is not None:
            raw = octets("sender", sender)
            senders = ("%d.%d.%d.%d" % tuple(raw), raw)
        self._dark_ms = 0
        if dark_after_ms is not None:
            self._dark_ms = whole("dark_after_ms", dark_after_ms, 1, _DAY_MS)
        is_guess = universe_size is None
        if universe_size is None:
            universe_size = 510 if _is_panel(target) else 512
        universe_size = whole("universe_size", universe_size, 1, 512)
        try:
            with Compactly():
                module = _load(protocol)
                port = module.PORT if port is None else whole("port", port, 0, 65535)
                self._frame, driver = _picture_for(target, bits)
                self._clock, link = Clock(), module.Parser(self._frame, self, senders)
            if protocol == "opc":
                link.open(host, port, socket)
            elif protocol == "ddp":
                link.open(host, port, socket, bits)
            else:
                link.lay_out(universe, universe_size, is_guess)
                link.open(host, port, socket, multicast)
        except MemoryError:
            raise MemoryError("the heap has no room for a receiver: give the panel fewer bits=")
        self._link: Link = link
        self._scanned = driver if getattr(driver, "needs_refresh", False) else None
        self._is_lit, self._is_open = False, True

    @property
    def port(self) -> int:
        return int(self._link.socket.port)

    @property
    def frames(self) -> int:
        """How many have been shown."""
        return self._frame.frames

    @property
    def is_rgb565(self) -> bool:
        """Whether the heap was short, so that frames go into the panel's own frame buffer."""
        return self._frame.is_rgb565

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
        if not self._link.drain(self._clock.ms() & TICKS_MASK):
            return False
        self._link.heard, self._is_lit = self._clock.ms(), True
        return True

    def _mind_silence(self) -> None:
        quiet = (self._clock.ms() - self._link.heard) & TICKS_MASK
        if quiet >= QUIET_MS:
            self._link.on_quiet()
        if self._is_lit and self._dark_ms and (quiet >= self._dark_ms or self._link.has_ended):
            self._is_lit = False
            self._link.darken()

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
            self._link.socket.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
