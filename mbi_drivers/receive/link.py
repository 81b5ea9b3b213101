"""What a receiver needs of a protocol."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports.sockets import Bound
    from .picture import Picture

MOST_FRAMES = 4  # poll() returns after this many, so that a flood cannot starve the program
MOST_READS = 512  # the same
QUIET_MS = 20  # after this long, a frame's missing packets count as lost


class Link:
    """Fills a picture from a socket, and shows it."""

    has_ended = False
    """The sender has said that no more will come."""
    socket: "Bound"

    def __init__(self, picture: "Picture", tally: "Any", senders: "tuple[object, ...]") -> None:
        """`tally` has the receiver's `ignored`, `lost` and `why_ignored`."""
        self._picture, self._tally, self._senders = picture, tally, senders
        self.heard = 0
        """When a sender last showed that it is alive."""

    if TYPE_CHECKING:

        def drain(self, now: int) -> bool:
            """Take what has come, without waiting. Returns whether any of it was of use."""

    def on_quiet(self) -> None:
        """Nothing of use has come for QUIET_MS."""

    def darken(self) -> None:
        self._picture.darken()

    def _ignore(self, why: str) -> None:
        self._tally.ignored += 1
        self._tally.why_ignored = why
