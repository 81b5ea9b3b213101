"""The plain-Python FrameBuffer against the real `framebuf` of Linux MicroPython."""

import random
from array import array
from pathlib import Path

import pytest
from rigs.unix import UnixMicroPython

from mbi_drivers.graphics import canvas, font
from mbi_drivers.graphics.canvas import MONO_HLSB, RGB565, FrameBuffer

FORMATS = ["MONO_VLSB", "RGB565", "GS4_HMSB", "MONO_HLSB", "MONO_HMSB", "GS2_HMSB", "GS8"]
CALLS = ["fill", "pixel", "hline", "vline", "line", "rect", "fill_rect", "ellipse", "poly"]
CALLS += ["scroll", "blit"]

# Runs unchanged on both sides. Every call starts from the same noise, so none hides another.
PLAY = """
from array import array
def play(module, shape, noise, calls):
    results = []
    for call in calls:
        buffer = bytearray(noise)
        FrameBuffer = module.FrameBuffer
        fb = FrameBuffer(buffer, *shape)
        result = eval("fb." + call, {"fb": fb, "array": array, "FrameBuffer": FrameBuffer})
        results.append((result, bytes(buffer)))
    return results
"""
exec(PLAY, HOST := {})


@pytest.fixture(scope="module")
def micropython():
    """Builds for MicroPython leave the canvas out."""
    root = Path(canvas.__file__).parents[1]
    paths = [root / "_guards.py", *root.glob("graphics/*.py")]
    sources = {f"stand_in/{path.relative_to(root).as_posix()}": path.read_bytes() for path in paths}
    with UnixMicroPython(sources, package=None) as device:
        device.run("import framebuf\nfrom stand_in.graphics import canvas\n" + PLAY)
        yield device


def random_image(rng, width, height, format):
    stride = width + rng.choice((0, 0, 3))
    image = (bytearray(rng.randbytes(2 * stride * height)), width, height, format, stride)
    image = image[: 4 if stride == width else 5]
    return rng.choice(("FrameBuffer%r", "%r")) % (image,)


def random_call(rng, name):
    def some(count, low=-8, high=26):
        return [rng.randint(low, high) for _ in range(count)]

    c = [rng.choice((0, 1, 2, -1, 0x12345, rng.getrandbits(16), rng.getrandbits(16)))]
    filled = some(rng.randint(0, 1), 0, 1)
    if name == "blit":
        format = rng.randrange(7)
        image = "fb" if rng.random() < 0.1 else random_image(rng, *some(2, 1, 12), format)
        arguments = [image, *some(2, -8, 18), *some(rng.randint(0, 1), -1, 3)]
        if image != "fb" and format not in (RGB565, canvas.GS8) and len(arguments) == 4:
            arguments.append(random_image(rng, 16, 1, rng.randrange(7)))
    else:
        arguments = {
            "fill": c,
            "pixel": some(2, -2, 20) + c * rng.randint(0, 1),
            "hline": some(3) + c,
            "vline": some(3) + c,
            "line": some(4) + c,
            "rect": some(4) + c + filled,
            "fill_rect": some(4) + c,
            "ellipse": some(2) + some(2, -1, 14) + c + filled + some(len(filled), 0, 31),
            "poly": some(2, -4, 8) + [array("h", some(rng.randint(0, 13)))] + c + filled,
            "scroll": [rng.choice((0, *some(1, -3, 3), *some(1, -22, 22))) for _ in "xy"],
        }[name]
    return f"{name}({', '.join(map(str, arguments))})"


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("format", FORMATS)
def test_draws_the_same_bytes_as_framebuf(micropython, format, name):
    rng = random.Random(format + name)
    for width, height, stride in (19, 13, 19), (14, 17, 21):
        shape = (width, height, getattr(canvas, format), stride)
        noise = rng.randbytes(2 * stride * height + 3)
        calls = [random_call(rng, name) for _ in range(150 if format == "RGB565" else 50)]
        arguments = f"{shape}, {noise}, {calls}"
        real = micropython.eval(f"play(framebuf, {arguments})")
        on_device = micropython.eval(f"play(canvas, {arguments})")
        on_host = HOST["play"](canvas, shape, noise, calls)
        assert any(buffer != noise for _, buffer in real)
        for call, expected, *ours in zip(calls, real, on_host, on_device, strict=True):
            assert ours == [expected, expected], call


def test_constants_match(micropython):
    for name in FORMATS + ["MVLSB"]:
        assert getattr(canvas, name) == micropython.eval(f"framebuf.{name}")


def test_accepts_the_same_buffers_and_shapes(micropython):
    code = """
def smallest(module, shape):
    for size in range(250):
        try:
            module.FrameBuffer(bytearray(size), *shape)
            return size
        except ValueError:
            pass
"""
    exec(code, scope := {})
    micropython.run(code)
    sizes = [(9, 9, 9), (9, 9, 11), (8, 8, 8), (1, 1, 1), (0, 1, 1), (1, 0, 1), (5, 2, 4)]
    shapes = [(w, h, format, stride) for w, h, stride in sizes for format in range(8)]
    expected = micropython.eval(f"[smallest(framebuf, shape) for shape in {shapes}]")
    assert [scope["smallest"](canvas, shape) for shape in shapes] == expected


def test_fill_allocates_nothing_after_the_first(micropython):
    micropython.run(
        """
import micropython
def fill_twice(buffer):
    fb = canvas.FrameBuffer(buffer, 11, 7, canvas.RGB565)
    fb.fill(0)
    micropython.heap_lock()
    try:
        fb.fill(0x1234)
    finally:
        micropython.heap_unlock()
    return bytes(buffer)
"""
    )
    assert micropython.eval("fill_twice(bytearray(154))") == b"\x34\x12" * 77


def glyph(index):
    return font.GLYPHS[8 * index : 8 * index + 8]


def test_every_glyph_differs_and_keeps_clear_of_the_next():
    assert len(font.GLYPHS) == 96 * 8
    assert len({glyph(index) for index in range(96)}) == 96
    assert glyph(0) == bytes(8)
    assert not any(row & 1 for row in font.GLYPHS)


@pytest.mark.parametrize(("x", "y"), [(0, 0), (-11, -3), (5, 6), (-7, -7), (60, 0), (0, 10)])
def test_text_is_its_glyphs_clipped_on_a_clear_background(micropython, x, y):
    shape, noise = (50, 10, RGB565), random.Random(0).randbytes(1000)
    expected = bytearray(noise)
    palette = (b"\0\0\x34\x12", 2, 1, RGB565)
    for n, index in enumerate([33, 0, 71, 94, 95, 95, 95]):  # "é" is two bytes.
        image = (glyph(index), 8, 8, MONO_HLSB)
        FrameBuffer(expected, *shape).blit(image, x + 8 * n, y, 0, palette)
    calls = [f"text('A g~\\né', {x}, {y}, 0x1234)"]
    assert HOST["play"](canvas, shape, noise, calls) == [(None, expected)]
    assert micropython.eval(f"play(canvas, {shape}, {noise}, {calls})") == [(None, expected)]


def test_draws_into_an_array_of_words():
    words = array("H", [0] * 4)
    FrameBuffer(words, 2, 2, RGB565).hline(0, 1, 2, 0x1234)
    assert words.tobytes() == bytes(4) + b"\x34\x12" * 2


@pytest.mark.parametrize(("source", "error"), [(b"1234", TypeError), ((b"", 1), ValueError)])
def test_blit_refuses_what_is_not_an_image(source, error):
    with pytest.raises(error, match="buffer, width, height"):
        FrameBuffer(bytearray(2), 1, 1, RGB565).blit(source, 0, 0)
