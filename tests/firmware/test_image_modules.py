"""display.image() draws the same on every runtime."""

import sys
import textwrap
from contextlib import ExitStack

import numpy as np
import pytest
from rigs import circuitpython, pico
from rigs.unix import UnixMicroPython

from benchmarks.measure import allocated
from mbi_drivers.cli.image.module import Sprite

WIDTH, HEIGHT, BEHIND = 13, 7, 0x1234
PLACES = (1, 1), (-3, 0), (0, -2), (9, 1), (2, 5), (-9, 0), (13, 0), (0, 7), (-70000, 70000)
# Written by hand from the manual. Users keep such files for good, so never change it.
FORMAT_1 = r"""
MBI_IMAGE = 1
width = 3
height = 2
durations = (100, 200)
BITS = 4
KEY = 7
KEYED = ((1, 2, 0),)
PALETTE = b"\x07\x00\x00\xf8\xe0\x07"
FRAMES = (b"\x12\x00\x01\x20", b"\x00\x00\x21\x00")
"""
PIXELS = {
    "stored": np.array(
        [[[0xF800, 0x7E0, -1], [-1, 0xF800, 0x7E0]], [[-1, -1, 7], [0x7E0, 0xF800, -1]]]
    )
}
for bits, colours, shape in (
    (1, 2, (2, 3, 9)),
    (4, 16, (2, 4, 7)),
    (8, 20, (2, 5, 9)),
    (16, 9999, (2, 3, 5)),
):
    PIXELS[f"bits{bits}"] = np.random.default_rng(bits).integers(0, colours, shape) * 6 - 1
    PIXELS[f"bits{bits}"][:, 1, 1] = -1
PIXELS["opaque"] = np.array([[[0, 0xFFFF, 1]]] * 2)
FILES = {f"{name}.py": Sprite(list(each), (1, 1)).source() for name, each in PIXELS.items()} | {
    "stored.py": FORMAT_1,
    "newer.py": "MBI_IMAGE = 2",
    "short.py": FORMAT_1.replace("height = 2", "height = 3"),
    "cut.py": FORMAT_1[: FORMAT_1.index("FRAMES")],
}
SET_UP = f"""
import gc
from mbi_drivers.graphics.surface import Surface
surface = Surface({WIDTH}, {HEIGHT})
def drawn(name, x, y, frame):
    surface.fill({BEHIND})
    surface.image(__import__(name), x, y, frame=frame)
    gc.collect()
    return bytes(surface.buffer)
def refusal(*arguments):
    try:
        surface.image(*arguments)
    except Exception as error:
        return "%s: %s" % (type(error).__name__, error)
"""


class ThisPython:
    def __init__(self):
        self._names = {}

    def run(self, code, timeout_ms=None):
        exec(textwrap.dedent(code), self._names)
        self._names["gc"] = type("gc", (), {"collect": int})  # CPython's is slow, and moves nothing

    def eval(self, code, timeout_ms=None):
        return eval(code, self._names)


SLOW = [pytest.param(name, marks=pytest.mark.slow) for name in ("pico", "circuitpython")]


@pytest.fixture(scope="module", params=["cpython", "unix", *SLOW])
def device(request, tmp_path_factory):
    with ExitStack() as stack:
        if request.param == "cpython":
            folder, made = tmp_path_factory.mktemp("images"), ThisPython()
            stack.enter_context(pytest.MonkeyPatch.context()).syspath_prepend(folder)
            for name, text in FILES.items():
                (folder / name).write_text(text)
                stack.callback(sys.modules.pop, name[:-3], None)
        elif request.param == "unix":
            made = stack.enter_context(UnixMicroPython(FILES))
        elif request.param == "pico":
            pico.skip_without_firmware()
            made = stack.enter_context(pico.Pico(FILES))
        else:
            circuitpython.skip_without_firmware()
            made = stack.enter_context(circuitpython.CircuitPython(FILES))
        made.run(SET_UP, 20_000)
        yield made


def expected(pixels, x, y):
    surface = np.full((HEIGHT, WIDTH), BEHIND, "<u2")
    for (down, right), colour in np.ndenumerate(pixels):
        if colour >= 0 and 0 <= x + right < WIDTH and 0 <= y + down < HEIGHT:
            surface[y + down, x + right] = colour
    return surface.tobytes()


@pytest.mark.parametrize("name", PIXELS)
def test_each_frame_is_drawn_and_clipped_on_all_sides(device, name):
    assert not name.startswith("bits") or f"BITS = {name[4:]}\n" in FILES[f"{name}.py"]
    for frame, pixels in enumerate(PIXELS[name]):
        got = device.eval(f"[drawn({name!r}, x, y, {frame}) for x, y in {PLACES}]", 20_000)
        assert got == [expected(pixels, x, y) for x, y in PLACES]


@pytest.mark.parametrize(
    ("image", "frame", "message"),
    [
        ("__import__('stored')", 2, "ValueError: this image's frame must be from 0 to 1, not 2"),
        ("__import__('stored')", -1, "ValueError: this image's frame must be from 0 to 1, not -1"),
        ("__import__('stored')", 0.0, "TypeError: this image's frame must be an integer"),
        ("__import__('newer')", 0, "has format 2, and these drivers read format 1: update them"),
        ("__import__('short')", 0, "ValueError: this image is damaged"),
        ("__import__('cut')", 0, "ValueError: this image is damaged"),
        ("'sun.png'", 0, "TypeError: image() takes an imported module that `mbi image` wrote"),
        ("surface", 0, "use blit()"),
        ("__import__('gc')", 0, "TypeError: image() takes"),
    ],
)
def test_a_mistake_is_explained(device, image, frame, message):
    assert message in device.eval(f"refusal({image}, 0, 0, {frame})", 20_000)


def test_micropython_allocates_nothing_after_the_first_use():
    with UnixMicroPython(FILES) as device:
        device.run(SET_UP + "import stored, bits16")
        for name in ("stored", "bits16"):
            assert allocated(device, f"surface.image({name}, i - 2, 0, frame=i & 1)") == 0
