"""Reads the .lac of the Pico LogicAnalyzer: JSON, no larger than that board's memory allows."""

import base64
import json
import math
import zlib
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np

from ...common import CliError
from .archive import period_ns
from .capture import Batch, Capture
from .planes import SAMPLES, Plane, changes


class LacCapture(Capture):
    def __init__(self, file: IO[bytes], rate: float | None) -> None:
        super().__init__()
        self._planes: list[Plane] = []
        try:
            whole = json.load(file)
        except (ValueError, EOFError, RecursionError, OSError, zlib.error) as error:
            raise CliError(f"JSON that is damaged or cut short ({str(error)[:100]})") from None
        try:
            settings = whole["Settings"]
            for k, channel in enumerate(settings["CaptureChannels"]):
                self.names.append(str(channel.get("ChannelName") or self._name(channel)))
                self._planes.append(self._plane(channel.get("Samples"), whole.get("Samples"), k))
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise CliError(
                "JSON, but no .lac capture that can be read; export it as CSV or VCD"
            ) from None
        if len({len(plane) for plane in self._planes}) != 1:
            raise CliError("it has no wires, or they differ in length; the file is damaged")
        self.sample_ns = self._period_ns = period_ns(str(settings.get("Frequency")), rate)
        if settings.get("LoopCount"):
            self.sample_ns = math.inf
            self.note("The bursts are joined without their gaps, so no timing is checked.")

    @staticmethod
    def _name(channel: dict[str, Any]) -> str:
        return f"Channel {channel['ChannelNumber'] + 1}"  # as the program shows it

    @staticmethod
    def _plane(own: str | list[int] | None, packed: list[int], k: int) -> Plane:
        """Older files pack the wires into a word for each sample, in the order of their list."""
        if own is None:
            own = [word >> k & 1 for word in packed]
        data = base64.b64decode(own, validate=True) if isinstance(own, str) else bytes(iter(own))
        return np.array(np.frombuffer(data, np.uint8) != 0, np.uint8)

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        starts = range(0, len(self._planes[0]), SAMPLES)
        blocks = ([self._planes[wire][at : at + SAMPLES] for wire in wires] for at in starts)
        return changes(blocks, self._period_ns)
