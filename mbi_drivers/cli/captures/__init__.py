"""Streaming readers for the files that logic analysers write."""

from .capture import Batch, Capture
from .opening import open_capture

__all__ = ["Batch", "Capture", "open_capture"]
