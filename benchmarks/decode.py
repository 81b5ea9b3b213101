"""Time and peak memory of `mbi decode` on ten million edges, on this computer."""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from .measure import Row

EDGES = 10_000_000
CHIPS, LINES = 5, 20
NAMES = ("SDI", "CLK", "LE", "GCLK")
STEP_NS = 100
_SDI, _CLK, _LE, _GCLK = 1, 2, 4, 8


def _command(words, count, gclk=_GCLK):
    bits = [word >> bit & 1 for word in words for bit in reversed(range(16))]
    for at, bit in enumerate(bits):
        levels = _SDI * bit | _LE * (at >= len(bits) - count)
        yield from (levels, levels | _CLK | gclk)
    yield 0


def _frame():
    """Register 1, a picture and VSYNC, a byte to a sample. GCLK has no dead times."""
    samples = [0, *_command([0], 14), *_command([0x2B | LINES - 1 << 8] * CHIPS, 4)]
    for n in range(16 * LINES):
        samples += _command([(n * 997 + chip * 31) * 4 & 0xFFFF for chip in range(CHIPS)], 1)
    return bytes([*samples, *[_GCLK, 0] * 60, *_command([0], 2, gclk=0)])


def _write_vcd(path, frame, repeats):
    changes = [
        "".join(f"{now >> k & 1}{k}\n" for k in range(4) if (before ^ now) >> k & 1)
        for before, now in zip(b"\x0f" + frame, frame)
    ]
    with path.open("w") as file:
        file.write("$timescale 1 ns $end\n")
        file.writelines(f"$var wire 1 {k} {name} $end\n" for k, name in enumerate(NAMES))
        file.write("$enddefinitions $end\n")
        for first in range(0, repeats * len(frame), len(frame)):
            file.writelines(f"#{n * STEP_NS}\n{text}" for n, text in enumerate(changes, first))


def _write_csv(path, frame, repeats):
    rows = [",".join(str(sample >> k & 1) for k in range(4)) for sample in frame]
    with path.open("w") as file:
        file.write(f"Time [s],{','.join(NAMES)}\n")
        for first in range(0, repeats * len(frame), len(frame)):
            file.writelines(f"{n * STEP_NS / 1e9:.9f},{r}\n" for n, r in enumerate(rows, first))


def _write_sr(path, frame, repeats):
    facts = ["[device 1]", "capturefile=logic-1", f"samplerate={1000 // STEP_NS} MHz", "unitsize=1"]
    facts += [f"probe{k}={name}" for k, name in enumerate(NAMES, 1)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("metadata", "\n".join(facts))
        for n in range(repeats):
            archive.writestr(f"logic-1-{n + 1}", frame)


def _decode(path):
    """The result, CPU seconds and peak megabytes of a process of its own."""
    command = [sys.executable, "-m", "mbi_drivers.cli", "decode", path, "--json"]
    command += ["--chip", "MBI5153", "--chips", str(CHIPS)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        found = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    unit = 1 if sys.platform == "darwin" else 1024
    return found, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def run():
    frame = _frame()
    edges = sum((before ^ now).bit_count() for before, now in zip(frame, frame[1:]))
    repeats = -(-EDGES // edges)
    for name, write in (("VCD", _write_vcd), ("CSV", _write_csv), (".sr", _write_sr)):
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, "capture"), frame, repeats)
            found, seconds, megabytes = _decode(path)
        if found["frames"] != repeats:
            raise RuntimeError(f"{name}: decoded {found['frames']} of {repeats} frames")
        yield Row(f"{name}, ten million edges: CPU time", seconds, "s")
        yield Row(f"{name}, ten million edges: peak memory", megabytes, "MB", at_most=200)
