"""The ways from a panel's picture to its chips. An output is all that a panel knows of hardware."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...graphics import Format
    from ...ports.turns import Turns
    from ..levels import Levels
    from ..options import Geometry
    from ..packers import Picture


class Output:
    """Its pictures are *upright*: the tiles stand in rows, in the chain's order."""

    is_mono = False
    is_live = False
    """It reads the picture again whenever the chips are sent a frame, and has turn()."""
    rating: "Any" = None
    """What a current meter may read in place of the driver."""

    def __init__(self, device: "Any", turns: "Turns", max_value: int, needs_refresh: bool) -> None:
        """`device` is the driver, or what stands in for it."""
        self.device, self.turns = device, turns
        self.max_value, self.needs_refresh = max_value, needs_refresh

    def driver(self) -> "Any":
        return self.device

    def configure(self, options: "dict[str, Any]") -> None:
        """Take those of a panel's options that act at once, or raise."""

    def show(self) -> None:
        """After present() and its turn. A user's driver may have a show() of its own."""
        self.device.show()

    if TYPE_CHECKING:

        def set_levels(self, levels: Levels, form: Format) -> None:
            """In the turn, when they have changed. It allocates once for each format."""

        def present(self, pixels: Picture, form: Format) -> None:
            """In the turn, without the heap."""

        def locate(self, channel: int) -> tuple[int, int]:
            """Its pixel or -1, and which of that pixel's channels it is: 3 if mono."""

        def turn(self, geometry: Geometry) -> None:
            """Take the user's picture from now on, in place of the upright one."""

        def close(self) -> None:
            """Let go of the tables."""
