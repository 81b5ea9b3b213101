"""`mbi image`, judged by what its modules draw."""

import ast
import runpy
import struct
import zlib
from pathlib import Path
from types import SimpleNamespace

import av
import numpy as np
import pytest
from PIL import GifImagePlugin, Image, PngImagePlugin

from mbi_drivers.cli import image as command
from mbi_drivers.cli.main import main
from mbi_drivers.cli.play.media import Media
from mbi_drivers.graphics.surface import Surface

BEHIND, RED, GREEN, BLUE = 0x1234, 0xF800, 0x07E0, 0x001F


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(file, size, *options):
    assert main(["image", file, "--size", size, "-o", "sun.py", *options]) == 0
    return SimpleNamespace(**runpy.run_path("sun.py"))


def drawn(image, frame=0):
    surface = Surface(image.width, image.height)
    surface.fill(BEHIND)
    surface.image(image, 0, 0, frame)
    return np.frombuffer(surface.buffer, "<u2").reshape(image.height, -1).tolist()


def picture_of(colours):
    """RGB565, and -1 for transparent."""
    parts = colours >> 11 << 3, colours >> 5 << 2, colours << 3, np.where(colours < 0, 0, 255)
    return Image.fromarray(np.dstack(parts).astype(np.uint8))


def noise(*shape):
    return Image.fromarray(np.random.default_rng(1).integers(0, 256, shape, np.uint8))


@pytest.mark.parametrize(("count", "bits"), [(2, 1), (3, 4), (16, 4), (17, 8), (256, 8), (257, 16)])
def test_a_pixel_takes_the_fewest_bits_and_loses_nothing(count, bits):
    colours = (np.arange(31 * 21) % count * 251).reshape(21, 31) - 1
    picture_of(colours).save("a.png")
    sun = convert("a.png", "31x21")
    assert (bits, sun.durations, sun.KEYED) == (sun.BITS, (1000,), ())
    assert drawn(sun) == np.where(colours < 0, BEHIND, colours).tolist()


def test_transparency_is_kept_beside_every_colour(capsys):
    colours = np.append(np.arange(65536)[::-1], [-1] * 256).reshape(257, 256)
    picture_of(colours).save("a.png")
    assert drawn(convert("a.png", "256x257")) == np.where(colours < 0, BEHIND, colours).tolist()
    assert "warning: importing it takes about 257 KiB" in capsys.readouterr().err


@pytest.mark.parametrize("crop", [False, True])
def test_it_is_scaled_as_by_play_with_transparent_bars(crop, capsys):
    noise(50, 100, 3).save("a.png")
    played = next(Media(Path("a.png"), crop).shots((8, 8))).picture()
    rows = [[Surface.rgb(played.getpixel((x, y))) for x in range(8)] for y in range(8)]
    bar = [[BEHIND] * 8] * 2
    expected = rows if crop else bar + rows[2:6] + bar
    assert drawn(convert("a.png", "8x8", *["--crop"] * crop)) == expected
    assert not capsys.readouterr().err


def test_a_hidden_colour_does_not_bleed():
    picture = Image.new("RGBA", (31, 31), (0, 255, 0, 0))
    picture.paste((255, 0, 0, 255), (7, 7, 23, 23))
    picture.save("a.png")
    assert set(np.ravel(drawn(convert("a.png", "7x7")))) == {BEHIND, RED}


def test_pixel_art_that_was_enlarged_comes_back_exactly():
    colours = np.array([[RED, -1, BLUE], [-1, GREEN, RED]])
    picture_of(colours).resize((30, 20), Image.Resampling.NEAREST).save("a.png")
    assert drawn(convert("a.png", "3x2")) == [[RED, BEHIND, BLUE], [BEHIND, GREEN, RED]]


@pytest.mark.parametrize("name", ["a.gif", "a.png", "a.webp"])
def test_an_animation_keeps_its_frames_and_times(name):
    rows = [[RED, -1, -1]], [[-1, GREEN, -1]], [[-1, -1, BLUE]]
    first, *rest = (picture_of(np.array(each)) for each in rows)
    options = {"disposal": 2} if name == "a.gif" else {"lossless": True}
    first.save(name, save_all=True, append_images=rest, duration=[30, 500, 70], **options)
    sun = convert(name, "3x1")
    assert sun.durations == (30, 500, 70)
    assert [drawn(sun, at) for at in range(3)] == np.where(np.less(rows, 0), BEHIND, rows).tolist()


def test_what_a_gif_has_not_painted_or_has_cleared_is_transparent():
    """No frame here has a transparent colour."""
    dot = Image.new("P", (1, 1), 1)
    screen = b"GIF89a" + struct.pack("<HHBBB", 3, 1, 0x80, 0, 0) + bytes([255, 0, 255, 255, 0, 0])
    frames = [GifImagePlugin.getdata(dot, (x, 0), disposal=2, duration=50) for x in (0, 2)]
    Path("a.gif").write_bytes(screen + b"".join(frames[0] + frames[1]) + b";")
    sun = convert("a.gif", "3x1")
    assert drawn(sun, 0) + drawn(sun, 1) == [[RED, BEHIND, BEHIND], [BEHIND, BEHIND, RED]]


@pytest.mark.parametrize(
    ("bits", "key", "row"), [(2, 3, "c0"), (4, 15, "f0"), (8, 255, "ff00"), (16, 300, "012c0000")]
)
def test_a_transparent_grey(bits, key, row):
    chunks = (
        b"IHDR" + struct.pack(">IIB4x", 2, 1, bits),
        b"tRNS" + struct.pack(">H", key),
        b"IDAT" + zlib.compress(bytes.fromhex("00" + row)),
        b"IEND",
    )
    body = (struct.pack(f">I{len(c)}sI", len(c) - 4, c, zlib.crc32(c)) for c in chunks)
    Path("a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(body))
    assert drawn(convert("a.png", "2x1")) == [[BEHIND, 0]]


def test_a_video_keeps_its_transparency_and_stays_in_step():
    pixels = np.array([[[255, 0, 0, 255], [255, 255, 255, 0]]], np.uint8)
    with av.open("a.mov", "w") as file:
        stream = file.add_stream("png", 30, width=2, height=1, pix_fmt="rgba")
        for _ in range(3):
            file.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "rgba")))
        file.mux(stream.encode())
    sun = convert("a.mov", "2x1")
    assert (drawn(sun, 2), sun.durations) == ([[RED, BEHIND]], (33, 34, 33))


def test_a_blank_result_is_pointed_out(capsys):
    Image.new("RGBA", (2, 2), (255, 255, 255, 100)).save("a.png")
    assert drawn(convert("a.png", "1x1")) == [[BEHIND]]
    assert "draws nothing" in capsys.readouterr().err


def test_no_name_or_metadata_gets_into_the_module():
    notes, name = PngImagePlugin.PngInfo(), "it's\nprint(1) #.png"
    notes.add_text("Comment", '"""\nprint(2)')
    noise(2, 2, 3).save(name, pnginfo=notes)
    noise(2, 2, 3).save("plain.png")
    convert(name, "2x2")
    text = Path("sun.py").read_text()
    convert("plain.png", "2x2")
    assert Path("sun.py").read_text() == text
    assert all(ast.literal_eval(line.value) is not None for line in ast.parse(text).body)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("missing.png --size 2x2 -o sun.py", "cannot read missing.png: No such file"),
        ("cut.png --size 2x2 -o sun.py", "cannot read cut.png: image file is truncated"),
        ("huge.gif --size 2x2 -o sun.py", "cannot read huge.gif: Image size"),
        ("long.gif --size 4096x4096 -o sun.py", "too long for any board"),
        ("a.png --size 0x2 -o sun.py", "give WIDTHxHEIGHT"),
        ("a.png -o sun.py", "--size"),
        ("a.png --size 2x2 -o a.png", "could not import 'a.png'"),
        ("a.png --size 2x2 -o my-sun.py", "could not import 'my-sun.py'"),
        ("a.png --size 2x2 -o class.py", "class_icon.py"),
        ("png.py --size 2x2 -o png.py", "the picture itself"),
        ("a.png --size 2x2 -o nowhere/sun.py", "cannot write nowhere/sun.py: No such file"),
    ],
)
def test_a_mistake_is_explained_and_loses_nothing(words, message, capsys):
    noise(20, 20, 3).save("a.png")
    noise(2, 2).save("long.gif", save_all=True, append_images=[Image.new("L", (2, 2))])
    png, gif = Path("a.png").read_bytes(), Path("long.gif").read_bytes()
    Path("cut.png").write_bytes(png[:500])
    Path("png.py").write_bytes(png)
    Path("huge.gif").write_bytes(gif[:6] + b"\xff" * 4 + gif[10:])
    Path("sun.py").write_text("old")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["image", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_the_old_module_stays_if_the_disk_fills(monkeypatch, capsys):
    def fill_up(path, text, **_):
        path.write_bytes(text[:10].encode())
        raise OSError(28, "No space left on device")

    noise(2, 2, 3).save("a.png")
    Path("sun.py").write_text("old")
    monkeypatch.setattr(command.Path, "write_text", fill_up)
    assert main(["image", "a.png", "--size", "2x2", "-o", "sun.py"]) == 2
    assert "cannot write sun.py: No space left" in capsys.readouterr().err
    assert [path.read_text() for path in Path().glob("sun*")] == ["old"]
