"""The rigs carry code, errors, edges, PWM and SPI faithfully."""

import hashlib
import itertools
import time

import pytest

from mbi_drivers.sim import Bench
from rigs import circuitpython, firmware
from rigs.device import DeviceError
from rigs.pico import Pico
from rigs.recorder import Recorder, bits_of
from rigs.unix import UnixMicroPython

CLK, DATA, BACK = 2, 3, 4
FILES = {"lib/some_folder/a_long_module_name.py": "ANSWER = 42\n" + "# padding\n" * 500}


@pytest.fixture
def bench():
    return Recorder()


@pytest.fixture
def pico(bench):
    firmware.MICROPYTHON.skip_if_missing()
    with Pico(FILES, package=None) as pico:
        pico.run("from machine import PWM, SPI, Pin")
        pico.wire(bench, outputs=[CLK, DATA], inputs=[BACK])
        yield pico


@pytest.fixture
def unix(bench):
    with UnixMicroPython(FILES, package=None, bench=bench) as unix:
        yield unix


@pytest.fixture(scope="module")
def circuit():
    firmware.CIRCUITPYTHON.skip_if_missing()
    with circuitpython.CircuitPython(FILES, package=None) as board:
        yield board


@pytest.mark.parametrize("rig", ["pico", "unix", "circuit"])
def test_state_files_and_errors(rig, request):
    device = request.getfixturevalue(rig)
    assert device.run("from some_folder.a_long_module_name import *\nprint('µ', 1)") == "µ 1\n"
    with pytest.raises(DeviceError, match="ZeroDivisionError") as caught:
        device.run("print('before')\n1 / 0")
    assert caught.value.output == "before\n"
    assert device.eval("[ANSWER, b'x']") == [42, b"x"]
    assert device.eval(f"len({'x' * 1500!r})") == 1500


def test_interrupt_timeout_and_soft_reset(pico):
    pico.start("print('going')\nwhile True: pass")
    pico.run_until(lambda: "going" in pico.output)
    pico.interrupt()
    with pytest.raises(DeviceError, match="KeyboardInterrupt"):
        pico.wait()
    with pytest.raises(TimeoutError, match="line 2"):
        pico.run("kept = 1\nwhile True: pass", timeout_ms=5)
    assert pico.eval("kept") == 1
    pico.soft_reset()
    assert not pico.eval("'kept' in globals()")


def test_runs_repeat_exactly_however_slow_the_host(pico, monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count(step=0.001).__next__)
    with Pico(FILES, package=None) as twin:
        twin.run("from machine import PWM, SPI, Pin")
        assert twin.now_ns == pico.now_ns


def test_cpu_edges_are_cycle_accurate(pico, bench):
    pico.run("""
        @micropython.asm_thumb
        def pulse(r0, r1):
            str(r1, [r0, 0x14])
            nop()
            nop()
            str(r1, [r0, 0x18])
        Pin(2, Pin.OUT, value=0)
        pulse(0xD0000000, 1 << 2)
    """)
    (rise, _), (fall, _) = bench.pin(CLK).edges
    assert fall - rise == 3 * 8


def test_inputs_and_released_outputs(pico, bench):
    bench.link(DATA, BACK)
    assert pico.eval("Pin(3, Pin.OUT, value=1).value(), Pin(4, Pin.IN).value()") == (1, 1)
    pico.run("Pin(2, Pin.OUT, value=0); Pin(2, Pin.IN, Pin.PULL_UP)")
    assert not bench.pin(CLK).edges
    assert pico.releases[-1][1:] == (CLK, "pull-up")


def test_pwm_is_declared_and_ends(pico, bench):
    pin = bench.pin(CLK)
    pico.run("pwm = PWM(Pin(2), freq=1_250_000, duty_u16=16384)")
    pico.idle(1000)
    assert pin.wave == pytest.approx((1_250_000, 0.25))
    pico.run("pwm.duty_u16(65535)")
    assert (pin.wave, pin.level) == (None, 1)
    pico.run("pwm.duty_u16(16384); Pin(2, Pin.OUT, value=0)")
    assert (pin.wave, pin.level) == (None, 0)


def test_pwm_as_true_edges(pico, bench):
    pico.wire(bench, outputs=[CLK], pwm_edges=True)
    pico.run("pwm = PWM(Pin(2), freq=100_000, duty_u16=32768)")
    pico.idle(1)
    assert set(bench.pin(CLK).periods[-50:]) == {10_000}


@pytest.mark.parametrize("size", [3, 40], ids=["polled", "dma"])
@pytest.mark.parametrize("mode", [0, 1], ids=["mode0", "mode3"])
def test_spi_moves_the_pins(pico, bench, size, mode):
    data = bytes(range(0xA5, 0xA5 + size))
    bench.link(DATA, BACK)
    pico.run(f"spi = SPI(0, 4_000_000, polarity={mode}, phase={mode}, sck=2, mosi=3, miso=4)")
    assert bench.pin(CLK).level == mode
    bits = bench.sample(DATA, CLK)
    pico.run(f"back = bytearray({size}); spi.write_readinto({data!r}, back)")
    assert bits == bits_of(data)
    assert pico.eval("bytes(back)") == data
    assert bench.pin(CLK).periods[-7:] == [250] * 7


def test_a_pin_shows_the_level_of_its_present_function(pico, bench):
    pico.run("""
        from machine import mem32
        Pin(2, Pin.OUT, value=1)
        spi = SPI(0, sck=2, mosi=3, miso=4)
        for function in (5, 1, 5):
            mem32[0x40014014] = function
    """)
    assert [level for _, level in bench.pin(CLK).edges] == [1, 0, 1, 0, 1]


def test_a_chip_model_hears_and_answers_the_pico(pico):
    bench = Bench()
    chain = bench.add_chain("MBI5169", sdi=DATA, clk=CLK, le=5, sdo=BACK, oe=6)
    pico.wire(bench, outputs=[CLK, DATA, 5, 6], inputs=[BACK])
    pico.run("""
        le = Pin(5, Pin.OUT, value=0)
        spi = SPI(0, 4_000_000, sck=2, mosi=3, miso=4)
        back = bytearray(2)
        spi.write_readinto(b"\\x5a\\x81", back)
        le.on(); le.off()
        oe = PWM(Pin(6), freq=10_000, duty_u16=49152)
    """)
    assert chain.values() == [1, 0, 0, 0, 0, 0, 0, 1]
    assert bench.pin(6).duty == pytest.approx(0.75)
    assert bench.now == pico.now_ns
    assert pico.eval("back[1]") == 0x5A
    bench.assert_clean()


def test_circuitpython_reaches_the_pins(circuit, bench):
    bench.link(DATA, BACK)
    circuit.wire(bench, outputs=[CLK, DATA], inputs=[BACK])
    bits = bench.sample(DATA, CLK)
    circuit.run("""
        import array, board, busio, pwmio, rp2pio
        back = bytearray(2)
        with busio.SPI(board.GP2, board.GP3, board.GP4) as spi:
            spi.try_lock()
            spi.write_readinto(b"ab", back)
        out_then_clock = array.array("H", [0x6001, 0xB042])
        with rp2pio.StateMachine(
            out_then_clock, 8_000_000, first_out_pin=board.GP3, first_sideset_pin=board.GP2,
            auto_pull=True, pull_threshold=8, out_shift_right=False,
        ) as machine:
            machine.write(b"cdefghijklmnopqrstuvwxyz" * 2)
    """)
    assert bits == bits_of(b"ab" + b"cdefghijklmnopqrstuvwxyz" * 2)
    assert circuit.eval("bytes(back)") == b"ab"
    circuit.run("pwm = pwmio.PWMOut(board.GP2, frequency=100_000, duty_cycle=32768)")
    circuit.idle(1)
    assert bench.pin(CLK).wave == pytest.approx((100_000, 0.5), rel=0.01)
    circuit.run("pwm.deinit()")
    assert bench.pin(CLK).wave is None


def test_unix_pins_reach_the_bench(unix, bench):
    bench.link(DATA, BACK)
    unix.run("""
        for _ in range(500):
            bench.pin(2).value(1)
            bench.pin(2).wait_us(2)
            bench.pin(2).value(0)
        bench.pin(3).value(1)
        seen = bench.pin(4).value()
        bench.pin(5).pwm(1000, 0.5)
    """)
    assert bench.pin(CLK).periods == [2000] * 499
    assert bench.pin(5).wave == (1000, 0.5)
    assert unix.eval("seen") == 1
    with pytest.raises(TimeoutError):
        unix.run("while True: pass", timeout_ms=100)


def test_firmware_is_kept_only_if_intact(tmp_path):
    source, cache = tmp_path / "image.uf2", tmp_path / "cache"
    image = firmware.Firmware(source.as_uri(), hashlib.sha256(b"good").hexdigest(), cache)
    source.write_bytes(b"bad")
    with pytest.raises(ValueError, match="SHA-256"):
        image.download()
    with pytest.raises(pytest.skip.Exception, match="make firmware"):
        image.skip_if_missing()
    source.write_bytes(b"good")
    image.download()
    source.unlink()
    image.download()
    assert image.path.read_bytes() == b"good"
