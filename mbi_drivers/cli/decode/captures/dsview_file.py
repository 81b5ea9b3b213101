"""Reads DSView's .dsl: a zip of a header and, for each wire, blocks of a bit for each sample."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from ...common import CliError
from .archive import period_ns, read_facts, unzipping
from .capture import Batch, Capture
from .planes import SAMPLES, Plane, changes


class DsviewCapture(Capture):
    def __init__(self, archive: zipfile.ZipFile, rate: float | None) -> None:
        super().__init__()
        self._zip, self._members = archive, set(archive.namelist())
        facts = read_facts(archive, "header")
        self._probes = [key[5:] for key in facts if re.fullmatch(r"probe\d+", key)]
        total = facts.get("total samples", "")
        has_planes = any(name.startswith("L-") for name in self._members)
        if not has_planes or not re.fullmatch(r"\d{1,18}", total):
            raise CliError(
                "a DSView file in an old layout, or with no logic channels; export it as VCD or CSV"
            )
        self._total = int(total)
        self.names = [facts[f"probe{probe}"] for probe in self._probes]
        self.sample_ns = self._period_ns = period_ns(facts.get("samplerate", ""), rate)

    def _plane(self, probe: str) -> Iterator[Plane]:
        # DSView saves whole bytes only, so up to seven samples may be left out.
        left = self._total
        for block in count():
            if (name := f"L-{probe}/{block}") not in self._members:
                if left >= 8:
                    raise CliError(f"the samples in {name[:40]!r} are missing from the archive")
                return
            with unzipping(f"its part {name[:40]!r}"), self._zip.open(name) as member:
                while left and (data := member.read(SAMPLES // 8)):
                    levels = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")[:left]
                    left -= len(levels)
                    yield levels

    def batches(self, wires: Sequence[int], idle: int) -> Iterator[Batch]:
        planes = [self._plane(self._probes[wire]) for wire in wires]
        try:
            yield from changes(zip(*planes, strict=True), self._period_ns)
        except ValueError:
            raise CliError("its wires differ in length; the file is damaged") from None
