"""examples/clock.py on stock firmware."""

import ast
import shutil
import ssl
import subprocess
import time
from contextlib import suppress

import pytest
from rigs import circuitpython
from rigs.firmware import MICROPYTHON_PICO_W
from rigs.pico import Pico, PicoW, skip_without_firmware

from benchmarks.images import FREE, START_THE_CLOCK, clock_files

pytestmark = pytest.mark.slow

# It never blocks, so the test can carry each side's bytes to the other.
CLIENT = """
import io, machine, ssl
machine.RTC().datetime({now})
class Pipe(io.IOBase):
    coming = going = b""
    def readinto(self, buffer):
        count = min(len(buffer), len(self.coming))
        buffer[:count], self.coming = self.coming[:count], self.coming[count:]
        return count or None
    def write(self, data):
        self.going += data
        return len(data)
    def ioctl(self, request, argument):
        return 0
pipe, context = Pipe(), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
context.verify_mode = ssl.CERT_REQUIRED
context.load_verify_locations(cadata={certificate})
client = context.wrap_socket(pipe, server_hostname="localhost", do_handshake_on_connect=False)
def exchange(data):
    pipe.coming, pipe.going = pipe.coming + data, b""
    go_on()
    return client.read(5), pipe.going
"""
STOP_AT_THE_SECOND_FRAME = """
from binascii import crc32
from wiring import display
def counted(*args, send=display._feed.show, frames=[]):
    send(*args)
    frames.append(crc32(display.buffer))
    if len(frames) == 2:
        print(frames)
        raise EOFError
display._feed.show = counted
try:
    import clock
except EOFError:
    pass
"""


@pytest.fixture
def server(tmp_path):
    """Python's own TLS on pipes in memory, and its certificate."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    pipes = ssl.MemoryBIO(), ssl.MemoryBIO()
    certificate = ssl.PEM_cert_to_DER_cert((tmp_path / "cert").read_text())
    return context.wrap_bio(*pipes, server_side=True), *pipes, certificate


def test_a_pico_w_has_60_kib_left_in_which_tls_works(server):
    MICROPYTHON_PICO_W.skip_if_missing()
    tls, to_server, from_server, certificate = server
    tomorrow = (*time.gmtime(time.time() + 86400)[:3], 0, 12, 0, 0, 0)
    with PicoW(clock_files()) as pico:
        pico.run(START_THE_CLOCK, 60_000)
        assert pico.eval(FREE) >= 60 * 1024
        pico.run(CLIENT.format(now=tomorrow, certificate=certificate), 60_000)
        before = pico.eval("sum(clock.display.buffer)")
        for _ in range(3):
            heard, sent = pico.eval(f"exchange({from_server.read()})", 60_000)
            to_server.write(sent)
            with suppress(ssl.SSLWantReadError):
                tls.write(b"hello")
        assert heard == b"hello"
        assert pico.eval("sum(clock.display.buffer)") != before  # the clock is still going


def test_it_goes_on_without_a_radio():
    skip_without_firmware()
    files = clock_files()
    files["clock.py"] = files["clock.py"].replace('= "", ""', '= "home", "secret"')
    with Pico(files) as pico:
        assert "cannot ask for the time by Wi-Fi" in pico.run(START_THE_CLOCK, 60_000)
        before = pico.eval("sum(clock.display.buffer)")
        assert pico.eval("go_on() or sum(clock.display.buffer)") != before


def test_circuitpython_draws_the_same_without_asyncio():
    circuitpython.skip_without_firmware()
    skip_without_firmware()
    stopped = "class time:\n    localtime = lambda: (2026, 3, 20, 10, 9, 36, 4)\n"
    stopped += "    monotonic_ns = getattr(__import__('time'), 'monotonic_ns', None)\n"
    files, printed = clock_files(), []
    files["clock.py"] = files["clock.py"].replace("import time\n", stopped)
    for kind in (Pico, circuitpython.CircuitPython):
        with kind(files) as board:
            printed.append(board.run(STOP_AT_THE_SECOND_FRAME, 60_000).splitlines()[-1])
    assert printed[0] == printed[1]
    assert len(set(ast.literal_eval(printed[0]))) == 2
