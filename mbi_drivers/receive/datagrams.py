"""What the protocols over UDP share."""

from .assembly import Assembly
from .link import MOST_FRAMES, MOST_READS, Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.udp import Udp
    from .picture import Picture

REPEATED = "repeated"


class Datagrams(Link):
    socket: "Udp"

    def __init__(self, picture: "Picture", tally: "Any", senders: "tuple[object, ...]") -> None:
        super().__init__(picture, tally, senders)
        self._frame = Assembly(picture, tally)
        self._tidied = 0  # at which frame

    if TYPE_CHECKING:

        def take(self, packet: bytes, now: int) -> str | None:
            """Why the packet was ignored; "" if it was used; None if it is about no picture."""

    def drain(self, now: int) -> bool:
        udp, picture = self.socket, self._picture
        enough, used = picture.frames + MOST_FRAMES, False
        for _ in range(MOST_READS):
            if picture.frames != self._tidied:
                self._tidied = picture.frames
                udp.between_frames()
                if picture.frames >= enough:
                    break
            packet = udp.read()
            if packet is None:
                break
            if self._senders and udp.origin not in self._senders:
                why: str | None = "from another sender"
            else:
                why = self.take(packet, now)
            if why:
                self._ignore(why)
                if why == REPEATED:  # a still picture, from a sender that is alive
                    self.heard = now
            elif why is not None:
                used = True
        return used

    def on_quiet(self) -> None:
        self._frame.flush()

    def darken(self) -> None:
        self._frame.start_next()
        self._picture.darken()
