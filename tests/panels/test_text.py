"""Text and hues, against the fonts' drawings, font-to-py's own bitmaps and colorsys."""

import colorsys
import runpy
import subprocess
import sys

import pytest
from font_to_py.font_to_py import Font
from PIL import ImageFont
from rigs.circuitpython import CircuitPython
from rigs.firmware import CIRCUITPYTHON, MICROPYTHON
from rigs.pico import Pico
from rigs.unix import UnixMicroPython

from benchmarks import text as benchmark
from benchmarks.measure import allocated
from illustrations.fonts import FOLDER, SUMMARIES, drawing, module
from mbi_drivers.graphics import fonts, hsv
from mbi_drivers.graphics.surface import Surface

WIDTH, HEIGHT, INK, PAPER = 37, 21, 0xF81F, 0x0123
ASCII = "".join(map(chr, range(32, 127)))
PLACES = [(1, 1, 1), (-5, -3, 1), (-7, -5, 3), (30, 15, 2), (-900, 0, 1), (40, 0, 1), (0, -90, 2)]
CONVERSIONS = {
    "rows": "",
    "rows_reversed": "-r",
    "columns": "-y",
    "columns_reversed": "-y -r",
    "fixed": "-f",
    "few": "-c gW1",
    "sparse": "-y -c gW1°’",  # noqa: RUF001
}


def drawn(text, x, y, font, scale):
    surface = Surface(WIDTH, HEIGHT)
    surface.fill(PAPER)
    surface.text(text, x, y, INK, font=font, scale=scale)
    pixels = {(x, y): surface.pixel(x, y) for x in range(WIDTH) for y in range(HEIGHT)}
    assert set(pixels.values()) <= {INK, PAPER}
    return {place for place, colour in pixels.items() if colour == INK}


def check(text, font, rows_of):
    """`rows_of(character)` is its whole cell, as strings in which # is lit."""
    rows = []
    for line in text.split("\n"):
        cells = [rows_of(each) for each in line] or [[""] * len(rows_of("1"))]
        rows += map("".join, zip(*cells, strict=True))
    for left, top, scale in PLACES:
        size = scale * max(map(len, rows)), scale * len(rows)
        assert Surface(2, 2).measure(text, font=font, scale=scale) == size
        assert drawn(text, left, top, font, scale) == {
            (x, y)
            for y in range(max(top, 0), min(top + size[1], HEIGHT))
            for x in range(max(left, 0), WIDTH)
            if rows[(y - top) // scale][(x - left) // scale :][:1] == "#"
        }


@pytest.mark.parametrize("name", SUMMARIES)
def test_a_module_is_its_drawing(name):
    assert (FOLDER / f"{name}.py").read_text() == module(name), "run python -m illustrations.fonts"
    for character, rows in drawing(name).items():
        lit = {(x, y) for y, row in enumerate(rows) for x, dot in enumerate(row) if dot == "#"}
        assert drawn(character, 0, 0, getattr(fonts, name), 1) == lit


@pytest.mark.parametrize(
    ("name", "more"), [("small", "°"), ("regular", "".join(map(chr, range(160, 256))) + "€")]
)
def test_the_fonts_have_their_characters_all_different_and_even_digits(name, more):
    glyphs = drawing(name)
    assert "".join(glyphs) == "\0" + ASCII + more
    glyphs.pop("\xa0", None)
    assert len({tuple(rows) for rows in glyphs.values()}) == len(glyphs)
    assert len({Surface(2, 2).measure(digit, getattr(fonts, name)) for digit in "0123456789"}) == 1


@pytest.mark.parametrize("name", SUMMARIES)
@pytest.mark.parametrize("text", ["", "Ag1!\n°é€ wide line\n\nx", "\t中😀\0|"])
def test_clipping_lines_scale_and_the_stand_in(name, text):
    glyphs = drawing(name)
    check(text, getattr(fonts, name), lambda c: [r + "." for r in glyphs.get(c, glyphs["\0"])])


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fonts")
    (folder / "sans.ttf").write_bytes(ImageFont.load_default(10).font_bytes)
    for name, flags in CONVERSIONS.items():
        command = [sys.executable, "-c", "import font_to_py; font_to_py.main()", *flags.split()]
        subprocess.run([*command, "sans.ttf", "13", f"{name}.py"], cwd=folder, check=True)
    assert "_sparse" in (folder / "sparse.py").read_text("utf-8")
    return folder


def load(path):
    return type("Module", (), runpy.run_path(str(path)))


@pytest.mark.parametrize("name", CONVERSIONS)
def test_what_font_to_py_writes(converted, name):
    characters = CONVERSIONS[name].partition("-c ")[2]
    source = Font(str(converted / "sans.ttf"), 13, 32, 126, name == "fixed", 63, characters, False)

    def rows_of(character):
        bitmap, width, _ = source.get(character, source["?"])
        dots = "".join(".#"[pixel] for pixel in bitmap.pixels)
        return [dots[at : at + width] for at in range(0, len(dots), width)]

    check("W°g1\n中’Z😀", load(converted / f"{name}.py"), rows_of)  # noqa: RUF001


def test_the_plain_font_scales_and_measures_as_it_is_drawn():
    def rows_of(character):
        lit = drawn(character, 0, 0, None, 1)
        return ["".join(".#"[(x, y) in lit] for x in range(8)) for y in range(8)]

    check("Hé€g", None, rows_of)
    assert drawn("\n", 0, 0, None, 2) == drawn("€", 0, 0, None, 2)
    assert Surface(2, 2).measure("a\nb") == Surface(2, 2).measure("aé".encode()) == (24, 8)


def test_bytes_in_a_font_are_utf8():
    assert drawn("é".encode(), 0, 0, fonts.regular, 1) == drawn("é", 0, 0, fonts.regular, 1)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda s: s.text("a", 0, 0, font="small"), TypeError, "font must be fonts.small"),
        (lambda s: s.measure("a", 2), TypeError, "font must be"),
        (lambda s: s.text(21, 0, 0, font=fonts.small), TypeError, "must be a string"),
        (lambda s: s.text("a", 0.5, 0, font=fonts.small), TypeError, "x must be an integer"),
        (lambda s: s.text("a", 0, 1 << 40, font=fonts.small), ValueError, "y must be from"),
        (lambda s: s.text("a", 0, 0, scale=0), ValueError, "scale must be from 1"),
        (lambda s: s.measure("a", scale=1.5), TypeError, "scale must be an integer"),
        (lambda s: s.text("a", 0, 0, fonts.small), TypeError, "a colour must be"),
        (lambda s: fonts.large, AttributeError, "small and regular"),
        (lambda s: hsv(0, 100, 1), ValueError, "saturation must be from 0 to 1"),
        (lambda s: hsv(0, 1, 255), ValueError, "value must be from 0 to 1"),
        (lambda s: hsv("red"), TypeError, "hue must be a number"),
        (lambda s: hsv(float("nan")), ValueError, "hue must be from"),
    ],
)
def test_bad_arguments(call, kind, words):
    surface = Surface(8, 8)
    with pytest.raises(kind, match=words):
        call(surface)
    assert not any(surface.buffer)


def test_hsv_agrees_with_colorsys():
    corners = [hsv(60 * n) for n in range(-1, 7)]
    assert corners == [0xF81F, 0xF800, 0xFFE0, 0x07E0, 0x07FF, 0x001F, 0xF81F, 0xF800]
    for hue in range(-400, 800, 7):
        for saturation, value in ((1, 1), (0, 1), (0.3, 0.9), (0.8, 0.25), (1, 0)):
            colour = hsv(hue + 0.5, saturation, value)
            exact = colorsys.hsv_to_rgb((hue + 0.5) % 360 / 360, saturation, value)
            parts = (colour >> 11, 8), (colour >> 5 & 63, 4), (colour & 31, 8)
            for (level, step), part in zip(parts, exact, strict=True):
                assert -1 <= 255 * part - level * step <= step


SCENE = """
import sys
from mbi_drivers.graphics.surface import Surface
def loaded():
    return sorted(name.split(".")[-1] for name in sys.modules if "fonts." in name)
from mbi_drivers.graphics import fonts, hsv
steps = [loaded(), fonts.small and loaded()]
from mbi_drivers.graphics.fonts import regular
import mbi_drivers.graphics.fonts.small
import rows_reversed, sparse
surface, seen = Surface(37, 21), []
for font in (fonts.small, regular, rows_reversed, sparse):
    for x, y, scale in ((-5, -3, 1), (-7, 2, 2), (20, 1, 1)):
        surface.fill(0x0123)
        message = "Wg\\xb0\\u20ac\\n\\U0001f600\\x001\\u2019"
        surface.text(message, x, y, hsv(x * 13.7, 0.9, 0.7), font=font, scale=scale)
        seen.append((surface.measure(message, font, scale), bytes(surface.buffer)))
seen.append([hsv(n * 7.3, n % 11 / 10, n % 7 / 6) for n in range(-20, 60)])
plain = Surface(8, 8)
plain.text("\\xe9", 0, 0, 0x0123)
surface.fill(0)
surface.text("\\xe9", 0, 0, 0x0123, scale=2)
cell = [divmod(n, 16) for n in range(256)]
seen.append(all(surface.pixel(x, y) == plain.pixel(x // 2, y // 2) for x, y in cell))
"""


@pytest.mark.parametrize(
    ("runtime", "firmware"),
    [
        (UnixMicroPython, None),
        pytest.param(Pico, MICROPYTHON, marks=pytest.mark.slow),
        pytest.param(CircuitPython, CIRCUITPYTHON, marks=pytest.mark.slow),
    ],
    ids=["unix", "pico", "circuitpython"],
)
def test_every_runtime_draws_the_same_and_loads_fonts_singly(converted, runtime, firmware):
    if firmware:
        firmware.skip_if_missing()
    names = ("rows_reversed", "sparse")
    here = {name: load(converted / f"{name}.py") for name in names}
    exec(SCENE.replace("import rows_reversed, sparse", ""), here)
    with runtime(
        {f"{name}.py": (converted / f"{name}.py").read_bytes() for name in names}
    ) as board:
        board.run(SCENE, 60_000)
        assert board.eval("steps") == [[], ["small"]]
        for index, expected in enumerate(here["seen"]):
            assert board.eval(f"seen[{index}]", 10_000) == expected
    assert here["seen"][-1] is True


def test_text_loads_on_first_use_fits_its_heap_and_then_allocates_nothing():
    MICROPYTHON.skip_if_missing()
    with Pico() as pico:
        pico.run("from mbi_drivers.panels import HUB75\nimport sys")
        loaded = "{n.split('.')[-1] for n in sys.modules} & {'text', 'letters', 'fonts', 'hues'}"
        assert pico.eval(f"len({loaded})") == 0
        assert sum(benchmark.prepare(pico)) <= 10 * 1024
        assert pico.eval(f"len({loaded})") == 3
        assert allocated(pico, benchmark.TICKER, 2) == 0
        for call in ("text('ab', i, 0, (1, 2, 3), scale=2)", "rgb(i, 2, 3)", "rgb(0x123456)"):
            assert allocated(pico, f"leds.{call}", 2) == 0
