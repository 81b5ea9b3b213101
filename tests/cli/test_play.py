"""`mbi play`: what reaches a DDP socket, a simulated panel, and an emulated Pico."""

import socket
import struct
import sys
import threading
import time
from array import array
from types import SimpleNamespace

import pytest
from packets import ddp_arrivals
from PIL import Image, ImageChops, ImageStat
from rigs.pico import Pico, skip_without_firmware
from rigs.serial_port import PORT, run_on_port

from mbi_drivers.cli.common import CliError, discovery
from mbi_drivers.cli.common.bundled import folder
from mbi_drivers.cli.main import main
from mbi_drivers.cli.play import network
from mbi_drivers.cli.play.board import bytes_a_second, escaped
from mbi_drivers.cli.play.encoding import Encoder
from mbi_drivers.cli.play.media import Media
from mbi_drivers.cli.play.pacing import Pacer
from mbi_drivers.cli.play.saving import make_clip
from mbi_drivers.cli.runner import run_source
from mbi_drivers.graphics import blocks
from mbi_drivers.receive import Receiver

RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
TILE = (folder("boards") / "pico_hacklab88.py").read_text()
PLAYER = folder("examples") / "play_clip.py"
SMALL = """
from mbi_drivers import MBI5030, Panel, connect
leds = MBI5030(connect(sdi=0, clk=1, le=2), 1, gclk=3)
display = Panel(leds, 2, 2, lambda x, y: [6 * y + 3 * x + part for part in range(3)])
"""


def animation(path, colours=(RED, GREEN, BLUE), ms=100):
    first, *rest = [Image.new("RGB", (8, 8), colour) for colour in colours]
    first.save(path, save_all=True, append_images=rest, duration=ms)
    return path


def by_ddp(path, size, *flags):
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.setblocking(False)
        to = "%s:%d" % receiver.getsockname()
        assert main(["play", str(path), "--to", to, "--size", "%dx%d" % size, *flags]) == 0
        pictures, data = [], b""
        while True:
            try:
                packet = receiver.recv(2000)
            except BlockingIOError:
                return pictures
            bits, number, kind, target, offset, length = struct.unpack(">BBBBIH", packet[:10])
            assert (bits & ~1, kind, target, offset) == (0x40, 0x0B, 1, len(data))
            assert 1 <= number <= 15 and length == len(packet) - 10 <= 1440
            data += packet[10:]
            if bits & 1:
                pictures.append(Image.frombytes("RGB", size, data))
                data = b""


def test_our_own_receiver_shows_what_is_played_to_it(tmp_path):
    photo, shown = Image.frombytes("RGB", (40, 32), bytes(range(256)) * 15), []
    photo.save(tmp_path / "a.png")
    screen = SimpleNamespace(width=40, height=32, show_rgb=lambda data: shown.append(bytes(data)))
    with (
        socket.socket(type=socket.SOCK_DGRAM) as wire,
        Receiver(screen, host="127.0.0.1", port=0, socket=wire) as receiver,
    ):
        to = "%s:%d" % wire.getsockname()
        assert main(["play", str(tmp_path / "a.png"), "--to", to, "--size", "40x32"]) == 0
        assert receiver.poll(2000)
        assert shown == [photo.tobytes()]


def test_opc_reaches_our_receiver_and_a_closed_port_is_named(tmp_path, capsys):
    shown, path = [], animation(tmp_path / "a.gif", ms=20)
    screen = SimpleNamespace(width=64, height=64, show_rgb=lambda data: shown.append(bytes(data)))
    with Receiver(screen, "opc", host="127.0.0.1", port=0) as receiver:
        words = ["play", str(path), "--to", f"opc://127.0.0.1:{receiver.port}", "--size", "64x64"]
        player = threading.Thread(target=main, args=(words,))
        player.start()
        while receiver.poll(50) or player.is_alive():
            pass
    assert (shown[0], shown[-1]) == (bytes(RED) * 4096, bytes(BLUE) * 4096)
    assert main(words) == 2
    assert 'Receiver(display, "opc")' in capsys.readouterr().err


@pytest.mark.parametrize(("gap_ms", "is_whole"), [(network.GAP_MS, True), (0, False)])
def test_spaced_packets_reach_a_slow_board_that_keeps_one(gap_ms, is_whole):
    """On simulated time: a packet takes the board 2 ms, and showing a frame 20."""
    pictures, shown, now = [bytes([n]) * 3 * 4096 for n in range(1, 6)], [], [0.0]
    arrivals = ddp_arrivals(pictures, (64, 64), gap_ms)

    def recvfrom(size):
        come = [each for each in arrivals if each[0] <= now[0]]
        del arrivals[: len(come)]
        if not come:
            raise BlockingIOError
        now[0] += 0.002
        return come[0][1], ("127.0.0.1", 1)

    def wait(seconds):
        now[0] += seconds

    wire = SimpleNamespace(recvfrom=recvfrom, setblocking=id, bind=id)
    screen = SimpleNamespace(
        width=64, height=64, show_rgb=lambda data: (shown.append(bytes(data)), wait(0.02))
    )
    receiver = Receiver(screen, socket=wire)
    receiver._clock.ms, receiver._clock.sleep = lambda: int(1000 * now[0]), wait
    while receiver.poll(100) or arrivals:
        pass
    receiver.poll(100)
    assert (shown == pictures, receiver.lost == 0) == (is_whole, is_whole)


@pytest.mark.parametrize(
    ("vendor", "platform", "is_uart"),
    [
        (0x10C4, "esp32", True),
        (None, "esp32", True),
        (0x303A, "esp32", False),
        (None, "rp2", False),
    ],
)
def test_the_budget_is_the_links(vendor, platform, is_uart, monkeypatch):
    ports = [SimpleNamespace(device="A", vid=0x1A86), SimpleNamespace(device="B", vid=vendor)]
    monkeypatch.setattr(discovery, "serial_ports", lambda: ports)
    budget = bytes_a_second(SimpleNamespace(port="B", baudrate=115_200), platform)
    assert 10_000 < budget <= 11_520 if is_uart else budget == 80_000


def test_a_rotated_photo_is_fitted_or_cropped(tmp_path):
    photo, exif = Image.new("RGB", (80, 40), RED), Image.Exif()
    photo.paste(BLUE, (40, 0, 80, 40))
    exif[0x112] = 6  # its left side is the top
    photo.save(tmp_path / "a.png", exif=exif)
    places = (20, 2), (20, 37), (2, 2)
    for flags, side in (((), BLACK), (("--crop",), RED)):
        (picture,) = by_ddp(tmp_path / "a.png", (40, 40), *flags)
        assert [picture.getpixel(at) for at in places] == [RED, BLUE, side]


def test_a_gif_keeps_its_timing(tmp_path):
    path = animation(tmp_path / "a.gif", ms=[300, 20, 0])
    assert [shot.seconds for shot in Media(path).shots((1, 1))] == [0.3, 0.02, 0.1]
    shown = [each.getpixel((0, 0)) for each in by_ddp(path, (4, 4))]
    assert (shown[0], shown[-1]) == (RED, BLUE)


def test_a_video_is_upright_and_timed(tmp_path):
    av = pytest.importorskip("av")
    picture = Image.new("RGB", (64, 32), RED)
    picture.paste(BLUE, (32, 0, 64, 32))
    with av.open(str(tmp_path / "a.mp4"), "w") as container:
        stream = container.add_stream("mpeg4", rate=25, width=64, height=32)
        stream.set_display_rotation(90)  # anticlockwise
        for frame in [*(av.VideoFrame.from_image(picture) for _ in range(3)), None]:
            container.mux(stream.encode(frame))
    shots = list(Media(tmp_path / "a.mp4").shots((8, 16)))
    assert [shot.seconds for shot in shots] == pytest.approx([0.04] * 3)
    assert shots[2].picture().getpixel((4, 2)) == pytest.approx(BLUE, abs=20)


def test_a_slow_display_drops_frames_but_not_the_last(tmp_path):
    def show(picture, seconds):
        shown.append(picture.getpixel((0, 0)))
        time.sleep(0.1)

    shown, path = [], animation(tmp_path / "a.gif", [RED, GREEN] * 5 + [BLUE], 20)
    pacer = Pacer(Media(path), False, lambda pacer: None)
    pacer.play((1, 1), show)
    assert shown[-1] == BLUE and len(shown) == pacer.shown == 11 - pacer.dropped <= 4


def test_blocks_start_close_and_end_exact():
    size, drawn = (22, 13), bytearray(2 * 22 * 13)
    slope = Image.linear_gradient("L")
    picture = Image.merge("RGB", (slope, slope.rotate(90), slope.rotate(180))).resize(size)
    encoder, errors = Encoder(size, False), []
    for budget in (0, encoder.largest):
        data = encoder.frame(picture, 0, budget)[6:]
        assert blocks.draw(data, len(data), drawn, *size, array("H", [0] * 4))
        result = Image.frombytes("RGB", size, bytes(drawn), "raw", "BGR;16")
        errors.append(max(ImageStat.Stat(ImageChops.difference(result, picture)).rms))
    assert errors[1] < 3 < errors[0] < 15
    assert len(encoder.frame(picture, 0, encoder.largest)) == 6


def test_a_clip_plays_and_a_damaged_one_is_refused(tmp_path):
    def play(data):
        shown = []
        (tmp_path / "clip").write_bytes(data)
        script = f"{SMALL}from mbi_drivers.panels.clips import play_clip\n"
        script += f"play_clip(display, {str(tmp_path / 'clip')!r})"
        run_source(script, on_frame=lambda frame: shown.append(frame.picture.rows[0][0]))
        return [colour.index(max(colour)) for colour in shown]

    media = Media(animation(tmp_path / "a.gif"))
    clip = make_clip(media, (2, 2), False, 1000)
    assert play(clip) == play(make_clip(media, (2, 2), True, 1000)) == [0, 1, 2]
    for data, message in (
        (clip[:-3], "cut short"),
        (clip[:4] + b"\2" + clip[5:], "version 2"),
        (clip[:6] + b"\3" + clip[7:], "is 3 x 2"),
        (b"GIF89a" * 9, "not a clip"),
    ):
        with pytest.raises(ValueError, match=message):
            play(data)
    with pytest.raises(CliError, match=r"first 0\.1 s"):
        make_clip(media, (2, 2), False, 30)


def test_simulate_ends_at_the_terminal(tmp_path, capsys):
    (tmp_path / "small.py").write_text(SMALL)
    path = animation(tmp_path / "a.gif")
    assert main(["play", str(path), "--simulate", "--board", str(tmp_path / "small.py")]) == 0
    assert "@@@@\n@@@@\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.gif --to 127.0.0.1", "--size"),
        ("a.gif --to 127.0.0.1:70000 --size 8x8", "HOST:PORT"),
        ("a.gif --to http://127.0.0.1 --size 8x8", "opc://"),
        ("a.gif --to opc://127.0.0.1 --size 256x128", "21,845 pixels"),
        ("a.gif --to opc://127.0.0.1 --size 8x8 --gap 1", "only DDP"),
        ("a.gif --to 127.0.0.1 --size 8x8 --gap 20", "0 to 15 ms"),
        ("a.gif --simulate --save", "--save"),
        ("none.gif --simulate", "cannot read"),
        ("cut.gif --simulate", "cut.gif"),
    ],
)
def test_mistakes(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cut.gif").write_bytes(animation(tmp_path / "a.gif").read_bytes()[:30])
    assert main(["play", *words.split()]) == 2
    assert message in capsys.readouterr().err


def on_pico(pico, path, *flags):
    command = sys.executable, "-m", "mbi_drivers.cli", "play", str(path), "--port", PORT
    result = run_on_port(pico, *command, *flags, timeout_s=100)
    assert result.returncode == 0, result.stdout


def test_a_photo_reaches_a_pico_whole_and_within_its_limit(tmp_path):
    skip_without_firmware()
    data = (bytes(range(256)) * 91)[: 3 * 88 * 88]
    Image.frombytes("RGB", (88, 88), data).save(tmp_path / "a.png")
    wiring = TILE.replace("gclk=8", "gclk=8, rext=2000, limit_ma=300")
    with Pico({"wiring.py": wiring}) as pico:
        on_pico(pico, tmp_path / "a.png")
        assert pico.eval("display._feed.levels.level") < 1024
        whole = "display._feed._copies[1]"
        assert pico.eval(f"sum({whole}), list({whole}[-300:])") == (sum(data), list(data[-300:]))


def test_a_clip_is_saved_with_its_player(tmp_path):
    skip_without_firmware()
    path = animation(tmp_path / "a.gif")
    # The player would loop for ever, so its first show() fails.
    with Pico({"wiring.py": SMALL + "display.show = None"}) as pico:
        on_pico(pico, path, "--save")
        saved = pico.eval("open('clip.mbi', 'rb').read()")
        assert saved == make_clip(Media(path), (2, 2), False, 10**6)
        assert pico.eval("open('main.py').read()") == PLAYER.read_text()
        assert pico.eval("display.pixel(1, 1)") == 0xF800  # main.py ran, unasked


@pytest.mark.parametrize("is_inside_a_frame", [False, True])
def test_a_pulled_cable_leaves_a_repl_and_a_whole_picture(is_inside_a_frame):
    skip_without_firmware()
    encoder = Encoder((2, 2), False)
    red, blue = [escaped(encoder.frame(Image.new("RGB", (2, 2), c), 0, 0)) for c in (RED, BLUE)]
    with Pico({"wiring.py": SMALL}) as pico:
        pico.run("from wiring import display\nfrom mbi_drivers.panels.streaming import serve")
        pico.start("try:\n serve(display, 99)\nexcept KeyboardInterrupt:\n print('stopped')")
        pico.idle(100)
        pico._serial.write(red + blue[:-1] * is_inside_a_frame)
        pico.idle(100)
        pico._serial.write(b"\x03" * is_inside_a_frame)
        assert ("stopped" in pico.wait(6000)) == is_inside_a_frame
        assert pico.eval("bytes(display.buffer)") == b"\x00\xf8" * 4
