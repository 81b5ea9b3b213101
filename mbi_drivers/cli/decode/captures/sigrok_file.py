"""Reads a sigrok session: a zip of a description and of raw samples."""

import re
import zipfile
from collections.abc import Iterator, Sequence

from ...common import CliError
from .archive import period_ns, read_facts, unzipping
from .capture import CACHED, LATEST_NS, Batch, Capture

_SAMPLES = 1 << 16
_CHANGED = re.compile(rb"[^\0]")


class SigrokCapture(Capture):
    def __init__(self, archive: zipfile.ZipFile, rate: float | None) -> None:
        super().__init__()
        self._zip = archive
        facts = read_facts(archive, "metadata")
        self.sample_ns = self._period_ns = period_ns(facts.get("samplerate", ""), rate)
        size = facts.get("unitsize", "")
        if not re.fullmatch(r"[1-9]\d?", size):
            raise CliError("its metadata describes no logic channels")
        self._size = int(size)
        self._bits = [bit for bit in range(8 * self._size) if f"probe{bit + 1}" in facts]
        self.names = [facts[f"probe{bit + 1}"] for bit in self._bits]

        stem = facts.get("capturefile", "logic-1")
        members = set(self._zip.namelist())
        count = sum(name.startswith(stem + "-") for name in members)
        self._members = [f"{stem}-{n + 1}" for n in range(count)] or [stem]
        for name in self._members:
            if name not in members:
                raise CliError(f"the samples in {name[:40]!r} are missing from the archive")

    def _blocks(self) -> Iterator[bytes]:
        rest = b""
        for name in self._members:
            with unzipping(f"its part {name[:40]!r}"), self._zip.open(name) as member:
                while data := member.read(_SAMPLES * self._size):
                    data = rest + data
                    end = len(data) - len(data) % self._size
                    rest = data[end:]
                    if end:
                        yield data[:end]
        if rest:
            raise CliError("the last sample is incomplete; the file is cut short")

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        size, period_ns = self._size, self._period_ns
        bits = [self._bits[wire] for wire in wires]
        mask = sum(1 << bit for bit in bits).to_bytes(size, "little")
        known: dict[bytes, int] = {}
        first, before = 0, b""
        for block in self._blocks():
            length = len(block)
            if (first + length // size) * period_ns > LATEST_NS:
                raise CliError("at this sample rate the capture lasts over a day")
            # A block as one integer finds its changes in C: most samples repeat the one before.
            before = before or bytes(byte ^ 0xFF for byte in block[:size])
            changes = int.from_bytes(block, "little")
            changes ^= int.from_bytes(before + block[:-size], "little")
            changes &= int.from_bytes(mask * (length // size), "little")
            found = _CHANGED.finditer(changes.to_bytes(length, "little"))
            samples = dict.fromkeys([each.start() // size for each in found])
            states = []
            for index in samples:
                raw = block[index * size : index * size + size]
                state = known.get(raw)
                if state is None:
                    word = int.from_bytes(raw, "little")
                    state = sum((word >> bit & 1) << k for k, bit in enumerate(bits))
                    if len(known) < CACHED:
                        known[raw] = state
                states.append(state)
            if states:
                yield [round((first + index) * period_ns) for index in samples], states
            first, before = first + length // size, block[-size:]
