"""Frame buffers for LED panels."""

from ..ports import Compactly

with Compactly():
    from .panel import Panel
    from .tiles import DMG1083, Hacklab88

__all__ = ["DMG1083", "Hacklab88", "Panel"]
