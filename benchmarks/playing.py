"""`mbi play` through pyserial to a Hacklab88, timed by the emulated Pico's clock."""

import math
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageStat
from rigs.pico import Pico
from rigs.serial_port import PORT, run_on_port

from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.play.media import Media
from mbi_drivers.cli.play.saving import make_clip

from .measure import Row

SIZE = (88, 88)
PLAY = (sys.executable, "-m", "mbi_drivers.cli", "play", "--port", PORT)
# Notes the time of each frame that the board shows.
WIRING = (
    (folder("boards") / "pico_hacklab88.py").read_text()
    + """
import array, time
times, count = array.array("i", range(400)), 0
def timed(show):
    def wrapper(*picture):
        global count
        show(*picture)
        times[count % 400] = time.ticks_us()
        count += 1
    return wrapper
display._feed.show = timed(display._feed.show)
"""
)


def scene(step):
    """Pans over detail in which, as in a photograph, no block is flat or stays the same."""
    left = -0.9 + step / 500
    detail = Image.effect_mandelbrot((352, 352), (left, 0, left + 0.4, 0.4), 60).resize(SIZE)
    slope = Image.linear_gradient("L").resize(SIZE)
    colours = Image.merge("RGB", (detail, slope, slope.rotate(90 + step)))
    return Image.blend(colours, Image.effect_noise(SIZE, 40).convert("RGB"), 0.2)


def rate(pico):
    """Without the first frame, and without the last, which stays and so is sent exactly."""
    count, times = pico.eval("wiring.count, list(wiring.times)")
    return 1e6 * (count - 3) / (times[count - 2] - times[1])


def run():
    with tempfile.TemporaryDirectory() as place:
        path, pictures = Path(place, "pan.png"), [scene(step) for step in range(30)]
        pictures[0].save(path, save_all=True, append_images=pictures[1:] * 8, duration=20)
        for flags, target in (((), 20), (("--lossless",), None)):
            with Pico({"wiring.py": WIRING}) as pico:
                result = run_on_port(pico, *PLAY, str(path), *flags)
                assert result.returncode == 0, result.stdout
                yield Row(" ".join(("mbi play", *flags)), rate(pico), "frames/s", at_least=target)
        pictures[0].save(path, save_all=True, append_images=pictures[1:], duration=11)
        clip = make_clip(Media(path), SIZE, False, 10**6)
    yield Row("A saved frame", len(clip) / len(pictures), "bytes")
    with Pico({"wiring.py": WIRING, "clip.mbi": clip}) as pico:
        pico.run("import wiring\nimport mbi_drivers.panels.clips as clips")
        # A player that is this far behind neither waits nor leaves a frame out.
        pico.run("clips.ms_since = lambda start: 1_000_000")
        pico.run("clips.play_clip(wiring.display, 'clip.mbi')", 20_000)
        assert pico.eval("wiring.count") == len(pictures)
        yield Row("A saved clip, with no frame left out", rate(pico), "frames/s", at_least=60)
        shown = bytes.fromhex(pico.eval("wiring.display.buffer.hex()"))
    difference = ImageChops.difference(
        Image.frombytes("RGB", SIZE, shown, "raw", "BGR;16"), pictures[-1]
    )
    error = sum(each**2 for each in ImageStat.Stat(difference).rms) / 3
    yield Row("Its signal-to-noise ratio", 10 * math.log10(255**2 / error), "dB")
