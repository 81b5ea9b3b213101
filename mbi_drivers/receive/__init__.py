"""Frames from the network: DDP, sACN (E1.31), Art-Net and Open Pixel Control."""

from ..ports import Compactly

with Compactly():
    from .receiver import Receiver

__all__ = ["Receiver"]
