"""What `mbi play` makes of files as cameras and editors write them."""

import io
import socket
import struct
import subprocess
import sys
import zlib
from contextlib import nullcontext
from fractions import Fraction

import numpy as np
import pytest
from PIL import Image, ImageOps

from mbi_drivers.cli.main import main
from mbi_drivers.cli.play import network
from mbi_drivers.cli.play.media import Media
from mbi_drivers.cli.play.pacing import Pacer
from mbi_drivers.graphics.images import as_bytes

RED, GREEN, BLUE, BLACK, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0), (255,) * 3
CLEAR = (255, 255, 255, 0)
ORIENTATION = 0x112

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


@pytest.fixture
def play(monkeypatch):
    """The pictures that the command would send, with none waited for or dropped."""

    def played(path, size):
        def unpaced(pacer, size, show):
            shown.extend(shot.picture() for shot in pacer._media.shots(size))

        shown = []
        monkeypatch.setattr(Pacer, "play", unpaced)
        monkeypatch.setattr(network, "sending", lambda *where: nullcontext())
        assert main(["play", str(path), "--to", "127.0.0.1:4048", "--size", "%dx%d" % size]) == 0
        assert all((each.mode, each.size) == ("RGB", size) for each in shown)
        return shown

    return played


def pixels(image):
    return [tuple(each) for each in np.asarray(image).reshape(-1, 3).tolist()]


def row(*colours):
    return Image.fromarray(np.array([colours], np.uint8))


def quarters(size=(64, 32)):
    four = Image.fromarray(np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8))
    return four.resize(size, Image.Resampling.NEAREST)


def corners(image):
    places = [(x * image.width // 4, y * image.height // 4) for y in (1, 3) for x in (1, 3)]
    return [tuple(255 * (part > 127) for part in image.getpixel(at)) for at in places]


def png(width, height, bits, kind, *chunks):
    header = b"IHDR" + struct.pack(">IIBB3x", width, height, bits, kind)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each))
        for each in (header, *chunks, b"IEND")
    )


def line(data):
    return zlib.compress(b"\0" + bytes(data))


def flat_jpeg(width, height):
    """All grey, which takes no time to write: each block is two codes of one bit."""

    def segment(marker, data):
        return struct.pack(">BBH", 0xFF, marker, len(data) + 2) + data

    only_zero = b"\1" + bytes(16)
    return (
        b"\xff\xd8"
        + segment(0xDB, b"\0" + b"\1" * 64)
        + segment(0xC0, struct.pack(">BHH", 8, height, width) + b"\3\1\x22\0\2\x11\0\3\x11\0")
        + segment(0xC4, b"\0" + only_zero + b"\x10" + only_zero)
        + segment(0xDA, b"\3\1\0\2\0\3\0\0\x3f\0")
        + bytes((width + 15) // 16 * ((height + 15) // 16) * 3 // 2 + 1)
        + b"\xff\xd9"
    )


def test_a_transparent_video(play, tmp_path):
    av = pytest.importorskip("av")
    picture = np.array([[CLEAR, (*RED, 255), (*RED, 128), CLEAR]], np.uint8)
    with av.open(str(tmp_path / "a.mov"), "w") as container:
        stream = container.add_stream("qtrle", rate=25, width=4, height=1, pix_fmt="argb")
        for frame in (av.VideoFrame.from_ndarray(picture, "rgba"), None):
            container.mux(stream.encode(frame))
    assert pixels(play(tmp_path / "a.mov", (4, 1))[0]) == [BLACK, RED, (128, 0, 0), BLACK]


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.gif", {"disposal": 2}), ("a.png", {}), ("a.webp", {"lossless": True})],
)
def test_a_clear_frame_after_an_opaque_one(name, options, play, tmp_path):
    last = row((*RED, 255), CLEAR)
    first = Image.new("RGBA", (2, 1), BLUE)
    first.save(tmp_path / name, save_all=True, append_images=[last], **options)
    assert [pixels(each) for each in play(tmp_path / name, (2, 1))] == [[BLUE] * 2, [RED, BLACK]]


def test_a_gif_that_covers_part_of_its_screen(play, tmp_path):
    file = io.BytesIO()
    row(RED).save(file, "GIF", save_all=True, append_images=[row(GREEN)])
    (tmp_path / "a.gif").write_bytes(b"GIF89a\2" + file.getvalue()[7:])
    shown = play(tmp_path / "a.gif", (2, 1))
    assert [pixels(each) for each in shown] == [[RED, BLACK], [GREEN, BLACK]]


@pytest.mark.parametrize(
    ("bits", "kind", "key", "data", "other"),
    [
        (1, 0, "0001", "80", 0),
        (2, 0, "0003", "d0", 85),
        (4, 0, "000f", "f3", 51),
        (4, 0, "0003", "3f", 255),
        (8, 0, "000f", "0fff", 255),
        (16, 0, "8000", "8000 ffff", 255),
        (16, 2, "8000 4000 2000", "8000 4000 2000 ffff ffff ffff", 255),
    ],
)
def test_a_transparent_colour_at_any_depth(bits, kind, key, data, other, play, tmp_path):
    chunks = b"tRNS" + bytes.fromhex(key), b"IDAT" + line(bytes.fromhex(data))
    (tmp_path / "a.png").write_bytes(png(2, 1, bits, kind, *chunks))
    expected = bytes([0] * 3 + [other] * 3)
    assert play(tmp_path / "a.png", (2, 1))[0].tobytes() == expected
    with Image.open(tmp_path / "a.png") as image:  # as show_rgb takes it, and takes it again
        assert as_bytes(image, (2, 1)) == as_bytes(image, (2, 1)) == expected


@pytest.mark.parametrize("name", ["a.png", "a.gif", "a.webp", "a.tiff", "a.bmp"])
def test_pixel_art_shrinks_back_and_stripes_are_averaged(name, play, tmp_path):
    art = row(*[RED, BLACK] * 8).resize((16, 16))
    art.resize((160, 160), Image.Resampling.NEAREST).save(tmp_path / name, lossless=True)
    assert pixels(play(tmp_path / name, (16, 16))[0]) == pixels(art)
    row(*[RED, BLACK] * 80).resize((160, 160)).save(tmp_path / name, lossless=True)
    assert all(100 < red < 155 for red, _, _ in pixels(play(tmp_path / name, (16, 16))[0]))


@pytest.mark.parametrize("has_fallback", [True, False])
@pytest.mark.parametrize("count", [1, 4])
def test_an_apng_plays_as_in_a_browser(has_fallback, count, play, tmp_path):
    """Its palette is white, clear, red and half-clear blue. The fallback is white."""
    keep, clear, restore, replace, over = 0, 1, 2, 0, 1
    steps = [
        (0, [2, 1], keep, over, [RED, BLACK]),
        (0, [3, 3], restore, over, [(127, 0, 128), (0, 0, 128)]),
        (1, [0], clear, replace, [RED, WHITE]),
        (0, [3], keep, replace, [(0, 0, 128), BLACK]),
    ][:count]
    chunks = [b"acTL" + struct.pack(">II", count, 0), b"PLTE" + bytes(WHITE * 2 + RED + BLUE)]
    chunks += [b"tRNS\xff\0\xff\x80"] + [b"IDAT" + line([0, 0])] * has_fallback
    numbers = (struct.pack(">I", number) for number in range(2 * count))
    for index, (x, data, disposal, blend, _) in enumerate(steps):
        control = struct.pack(">4I2H2B", len(data), 1, x, 0, 3, 100, disposal, blend)
        chunks.append(b"fcTL" + next(numbers) + control)
        chunks.append((b"fdAT" + next(numbers) if index or has_fallback else b"IDAT") + line(data))
    path = tmp_path / "a.png"
    path.write_bytes(png(2, 1, 8, 3, *chunks))
    assert [pixels(each) for each in play(path, (2, 1))] == [step[-1] for step in steps]
    media = Media(path)
    assert media.frames == count
    assert media.is_still or [shot.seconds for shot in media.shots((1, 1))] == [0.03] * count


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("flip", [None, "hflip", "vflip"])
def test_a_video_is_turned_and_mirrored(degrees, flip, play, tmp_path):
    av = pytest.importorskip("av")
    with av.open(str(tmp_path / "a.mp4"), "w") as container:
        stream = container.add_stream("mpeg4", rate=25, width=64, height=32)
        stream.set_display_rotation(degrees, hflip=flip == "hflip", vflip=flip == "vflip")
        for frame in (av.VideoFrame.from_image(quarters()), None):
            container.mux(stream.encode(frame))
    expected = quarters().rotate(degrees, expand=True)
    if flip:
        expected = (ImageOps.mirror if flip == "hflip" else ImageOps.flip)(expected)
    assert corners(play(tmp_path / "a.mp4", expected.size)[0]) == corners(expected)


@pytest.mark.parametrize("name", ["a.jpg", "a.mpo", "a.png", "a.webp", "a.tiff"])
def test_a_photo_is_turned_and_mirrored(name, play, tmp_path):
    turns = Image.Transpose
    stored = {2: turns.FLIP_LEFT_RIGHT, 5: turns.TRANSPOSE, 6: turns.ROTATE_90, 7: turns.TRANSVERSE}
    preview = {"save_all": True, "append_images": [row(BLACK)]} if name == "a.mpo" else {}
    for orientation, turn in stored.items():
        exif = Image.Exif()
        exif[ORIENTATION] = orientation
        quarters().transpose(turn).save(tmp_path / name, exif=exif, **preview)
        (shown,) = play(tmp_path / name, (16, 8))
        assert corners(shown) == [RED, GREEN, BLUE, WHITE]


@pytest.mark.parametrize(
    ("name", "codec"),
    [("a.mp4", "mpeg4"), ("a.mov", "mpeg4"), ("a.mkv", "mpeg4"), ("a.webm", "vp8")],
)
@pytest.mark.parametrize("lengths", [(40, 900, 80), (40, 40, 700)])
def test_each_frame_of_a_video_keeps_its_own_time(name, codec, lengths, tmp_path):
    av = pytest.importorskip("av")
    ms = Fraction(1, 1000)
    with av.open(str(tmp_path / name), "w") as container:
        stream = container.add_stream(codec, rate=25, width=64, height=32)
        stream.codec_context.time_base = ms
        packets = []
        for index in range(len(lengths)):
            frame = av.VideoFrame.from_image(quarters())
            frame.pts, frame.time_base = sum(lengths[:index]), ms
            packets += stream.encode(frame)
        for packet, length in zip(packets + stream.encode(None), lengths):
            packet.duration = length
            container.mux(packet)
    times = [1000 * shot.seconds for shot in Media(tmp_path / name).shots((1, 1))]
    assert times == pytest.approx(lengths)


@pytest.mark.parametrize("name", ["a.mp4", "a.avi", "a.ts", "a.flv"])
def test_frames_stored_out_of_order_keep_their_rate(name, tmp_path):
    av = pytest.importorskip("av")
    with av.open(str(tmp_path / name), "w") as container:
        stream = container.add_stream("h264", rate=25, width=64, height=32)
        for frame in [*(av.VideoFrame.from_image(quarters()) for _ in range(8)), None]:
            container.mux(stream.encode(frame))
    times = [shot.seconds for shot in Media(tmp_path / name).shots((1, 1))]
    assert times == pytest.approx([0.04] * 8)


@pytest.mark.parametrize("is_progressive", [False, True])
def test_a_reduced_photo_is_upright_and_fills_the_display(is_progressive, play, tmp_path):
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    photo = quarters((1051, 2101)).transpose(Image.Transpose.ROTATE_90)
    photo.save(tmp_path / "a.jpg", exif=exif, progressive=is_progressive)
    (shown,) = play(tmp_path / "a.jpg", (16, 32))
    assert np.abs(np.asarray(shown, int) - quarters((16, 32))).mean() < 5


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_a_photo_of_200_megapixels_plays_in_300_mb(tmp_path):
    (tmp_path / "a.jpg").write_bytes(flat_jpeg(16320, 12240))
    script = (
        "import sys; from mbi_drivers.cli.main import main; assert main(sys.argv[1:]) == 0;"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(5)
        to = "%s:%d" % receiver.getsockname()
        words = "play", str(tmp_path / "a.jpg"), "--to", to, "--size", "8x6"
        result = subprocess.run([sys.executable, "-c", script, *words], capture_output=True)
        assert (result.returncode, result.stderr) == (0, b"")
        assert receiver.recv(2000)[10:] == b"\x80" * 3 * 8 * 6
    assert int(result.stdout.split()[-1]) < 300_000


@pytest.mark.parametrize("side", [16_000, 60_000])
def test_a_larger_image_is_refused_by_its_header(side, tmp_path, capsys):
    (tmp_path / "a.png").write_bytes(png(side, side, 8, 2, b"IDAT"))
    assert main(["play", str(tmp_path / "a.png"), "--simulate"]) == 2
    assert "over 250 megapixels. Save a smaller copy" in capsys.readouterr().err
