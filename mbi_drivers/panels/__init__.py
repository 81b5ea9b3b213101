"""Frame buffers for LED panels."""

from ..ports import Compactly

with Compactly():
    from .panel import Panel
    from .tiles import DMG1083, Hacklab88

__all__ = ["DMG1083", "HUB75", "Hacklab88", "Panel"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .hub75 import HUB75
else:

    def __getattr__(name):
        """A tile has no heap to spare for HUB75's code."""
        if name != "HUB75":
            raise AttributeError("mbi_drivers.panels has no " + name)
        with Compactly():
            from .hub75 import HUB75
        return HUB75
