"""Captures for the tests of `mbi decode`, made by hand from the protocol."""

import io
import json
import zipfile
from contextlib import redirect_stderr, redirect_stdout

from mbi_drivers.cli.main import main

NAMES = ("SDI", "CLK", "LE", "GCLK")
CONFIG = 0x22AC
GREYS = [257 * n + 1 & 0xFFF for n in range(16)]


def word(value, count, clocks=16):
    """Two samples a clock, as (SDI, CLK, LE, GCLK), with LE over the last `count` clocks."""
    samples = []
    for left in reversed(range(clocks)):
        sdi, le = value >> left & 1, int(left < count)
        samples += [(sdi, 0, le, 0), (sdi, 1, le, 1)]
    return [*samples, (0, 0, 0, 0)]


def frame(greys=GREYS):
    return [each for n in reversed(range(16)) for each in word(greys[n], 1 if n else 3)]


SAMPLES = [(0, 0, 0, 0), *word(CONFIG, 11), *frame()]
"""One MBI5030: a register write and a frame."""


def vcd(samples=SAMPLES, names=NAMES, step=500, timescale="1 ns"):
    lines = [f"$timescale {timescale} $end", "$scope module top $end"]
    lines += [f"$var wire 1 {chr(33 + n)} {name} $end" for n, name in enumerate(names)]
    lines += ["$upscope $end", "$enddefinitions $end"]
    before = [None] * len(names)
    for at, sample in enumerate(samples):
        lines.append(f"#{round(at * step)}")
        lines += [f"{v}{chr(33 + n)}" for n, v in enumerate(sample) if v != before[n]]
        before = sample
    return "\n".join(lines) + "\n"


def table(head, time=None, delimiter=",", samples=SAMPLES):
    """`time(n)` is the first cell of row n."""
    rows = ([time(n), *row] if time else row for n, row in enumerate(samples))
    return head + "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def saleae(samples=SAMPLES):
    return table("Time [s],SDI,CLK,LE,GCLK\n", lambda n: f"{n * 5e-7:.9f}", samples=samples)


def session(samples=SAMPLES, size=1, chunk=301):
    """With the wires in the top byte, and chunks that split a wide sample."""
    low = 8 * (size - 1)
    facts = ["[device 1]", "capturefile=logic-1", "samplerate=2 MHz", f"unitsize={size}"]
    facts += [f"probe{low + n + 1}={name}" for n, name in enumerate(NAMES)]
    words = (sum(level << low + n for n, level in enumerate(each)) for each in samples)
    data = b"".join(each.to_bytes(size, "little") for each in words)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("metadata"), "\n".join(facts))
        for n, at in enumerate(range(0, len(data), chunk), 1):
            archive.writestr(zipfile.ZipInfo(f"logic-1-{n}"), data[at : at + chunk], 8)
    return file.getvalue()


def mbi(*arguments):
    """The exit code, stdout and stderr."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main([str(each) for each in arguments])
    return code, out.getvalue(), err.getvalue()


def saved(folder, content):
    path = folder / "capture"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def decoded(path, *options, chip="MBI5030"):
    code, out, err = mbi("decode", path, "--chip", chip, "--json", *options)
    assert (code, err) == (0, "")
    return json.loads(out)
