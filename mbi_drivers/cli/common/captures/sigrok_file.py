"""Reads a sigrok session: a zip of a description and of raw samples."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

from .. import CliError
from .capture import CACHED, LATEST_NS, Batch, Capture, rate_in

_SAMPLES = 1 << 16
_CHANGED = re.compile(rb"[^\0]")


@contextmanager
def _unzipping(what: str) -> Iterator[None]:
    # zipfile passes on whatever its parts raise at a damaged or encrypted archive.
    faults = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)
    try:
        yield
    except (*faults, ValueError, OverflowError) as error:
        raise CliError(f"{what} is damaged or cut short ({str(error)[:100]})") from None


class SigrokCapture(Capture):
    def __init__(self, file: IO[bytes], rate: float | None) -> None:
        super().__init__()
        if not file.seekable():
            raise CliError("a .sr file cannot be read from a pipe")
        with _unzipping("the zip archive"):
            self._zip = zipfile.ZipFile(file)
            if "metadata" not in self._zip.namelist():
                raise CliError("a zip archive, but no sigrok session; save a spreadsheet as CSV")
            with self._zip.open("metadata") as member:
                lines = member.read(1 << 16).decode(errors="replace").splitlines()
        parts = (line.partition("=") for line in lines)
        facts = {key.strip(): value.strip() for key, _, value in parts}

        stated = facts.get("samplerate", "")
        rate = rate or rate_in(stated) or rate_in(stated + " Hz")
        if not rate:
            raise CliError("its metadata gives no sample rate; pass one, as in --rate 24M")
        self.sample_ns = self._period_ns = 1e9 / rate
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

    def close(self) -> None:
        self._zip.close()

    def _blocks(self) -> Iterator[bytes]:
        rest = b""
        for name in self._members:
            with _unzipping(f"its part {name[:40]!r}"), self._zip.open(name) as member:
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
