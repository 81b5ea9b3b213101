"""Frames from the network: DDP, sACN (E1.31) and Art-Net."""

from ..ports import Compactly

with Compactly():
    from .receiver import Receiver

__all__ = ["Receiver"]
