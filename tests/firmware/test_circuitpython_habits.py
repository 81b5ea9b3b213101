"""displayio, Adafruit's text libraries and the board files, on stock CircuitPython."""

from importlib.util import find_spec
from pathlib import Path

import pytest
from rigs import circuitpython
from rigs.package import ROOT

from mbi_drivers.cli.builds.stripping import stripped

PANEL = """
import displayio, terminalio
from mbi_drivers import MBI5030, Panel, connect
leds = MBI5030(connect(sdi=(0, 1, 2), clk=3, le=4), 16)
display = Panel(leds, 16, 16, lambda x, y: [256 * lane + 16 * y + x for lane in range(3)])
def lit():
    places = [(x, y) for y in range(16) for x in range(16)]
    return {place: display.pixel(*place) for place in places if display.pixel(*place)}
"""
FONT = """STARTFONT 2.1
SIZE 2 75 75
FONTBOUNDINGBOX 2 2 0 0
FONT_ASCENT 2
FONT_DESCENT 0
CHARS 1
STARTCHAR eacute
ENCODING 233
DWIDTH 3 0
BBX 2 2 0 0
BITMAP
C0
40
ENDCHAR
ENDFONT
"""


def library(package, *modules):
    folder = Path(find_spec(package).submodule_search_locations[0])
    sources = {name: (folder / f"{name}.py").read_text() for name in ("__init__", *modules)}
    return {f"lib/{package}/{name}.py": stripped(text) for name, text in sources.items()}


@pytest.fixture(scope="module")
def board():
    circuitpython.skip_without_firmware()
    files = library("adafruit_display_text", "label") | {"font.bdf": FONT}
    files |= library("adafruit_bitmap_font", "bitmap_font", "bdf", "glyph_cache")
    # As source, the loaders of the other formats would not fit.
    files |= {f"lib/adafruit_bitmap_font/{name}.py": "#" for name in ("lvfontbin", "pcf", "ttf")}
    with circuitpython.CircuitPython(files) as board:
        board.run("from adafruit_display_text.label import Label", timeout_ms=20_000)
        board.run("from adafruit_bitmap_font import bitmap_font", timeout_ms=20_000)
        board.run(PANEL, timeout_ms=20_000)
        yield board


@pytest.mark.xdist_group("displayio")
def test_bitmaps(board):
    board.run(
        """
        display.fill(0)
        true = displayio.Bitmap(3, 2, 65536)
        true[0, 0], true[2, 1] = 0x1234, 0xF800
        display.blit(true, -1, 14)
        indexed, palette = displayio.Bitmap(2, 1, 2), displayio.Palette(2)
        indexed[1, 0], palette[0], palette[1] = 1, 0xFFFFFF, 0x0000FF
        palette.make_transparent(0)
        display.blit(indexed, 5, 6, palette=palette)
    """,
        timeout_ms=20_000,
    )
    assert board.eval("lit()") == {(1, 15): 0xF800, (6, 6): 0x001F}
    board.run("whole = displayio.Bitmap(16, 16, 65536)\nwhole[1, 0] = 0xF800")
    board.run("display.show_rgb(whole)", timeout_ms=20_000)
    assert board.eval("leds[0], leds[1], leds[257]", timeout_ms=20_000) == (0, 65535, 0)


@pytest.mark.xdist_group("displayio")
def test_a_label_in_a_bitmap_font(board):
    board.run(
        """
        from adafruit_bitmap_font import bitmap_font
        display.fill(0)
        label = Label(bitmap_font.load_font("/font.bdf"), text="\\xe9", color=0x00FF00, scale=2)
        display.blit(label, 4, 8)
    """,
        timeout_ms=20_000,
    )
    lit = board.eval("lit()")
    left, top = min(lit)
    shape = {((x - left) // 2, (y - top) // 2) for x, y in lit}
    assert (left, len(lit), shape) == (4, 12, {(0, 0), (1, 0), (1, 1)})
    assert set(lit.values()) == {0x07E0}


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    sorted((ROOT / "boards").glob("pico_*.py")) + [ROOT / "boards/circuitpython_chain.py"],
    ids=lambda path: path.stem,
)
def test_a_board_file(path):
    circuitpython.skip_without_firmware()
    with circuitpython.CircuitPython({"wiring.py": path.read_text()}) as board:
        board.run("import wiring\nit = getattr(wiring, 'display', None) or wiring.leds", 30_000)
        board.run("it.fill(0xFFFF)\nit.show()\nleds = getattr(it, 'driver', it)", 30_000)
        assert board.eval("max(leds[:16])", 30_000) > 0
