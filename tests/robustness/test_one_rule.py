"""Whatever a program does, no row is on for more than a few times its usual pulse.

A seed picks what the program does, and the rows are timed at an emulated board's pins.
"""

import random
import re
from typing import NamedTuple

import pytest
from rigs.esp32_on_pico import Esp32OnPico
from rigs.pico import DeviceError, Pico, skip_without_firmware
from rigs.row_watch import RowWatch

from mbi_drivers.sim import Bench, BinaryRows

SDI, ADDRESS, CLK, LE, OE, SDO, BUTTON = (1, 2, 3, 4, 5, 6), (7, 8), 11, 12, 13, 14, 20
ESP32_GPIOS = {6: 18, 7: 19, 8: 21, 11: 22}  # in place of its flash's
TIMES_USUAL = 3
# An RP2's firmware stops PIO wherever it is, and only then runs any code of ours.
SOFT_RESET_US = 2000
SCAN_CHIP = "chip='MBI5252', gclk_hz=1_000_000"  # each edge costs the emulator time


class Scan(NamedTuple):
    board: str
    arguments: str
    baudrate: int = 4_000_000


SCANS = {
    "PIO": Scan("pico", SCAN_CHIP),
    "CPU": Scan("pico", "chip='MBI5252', cpu_scan=True"),
    "bit planes": Scan("pico", "chip='MBI5039'"),
    "bit planes, with no driver": Scan("pico", "chip='MBI5124'"),
    "multiplexed": Scan("pico", "chip='MBI5039', bits=1"),
    "I2S": Scan("esp32", SCAN_CHIP),
    "LCD_CAM": Scan("s3", SCAN_CHIP),
    "bit planes by I2S": Scan("esp32", "chip='MBI5039', bits=4", 400_000),
    "bit planes by LCD_CAM, with no driver": Scan("s3", "chip='MBI5124', bits=4", 400_000),
    "CPU on ESP32": Scan("s3", "chip='MBI5252', cpu_scan=True"),
    "multiplexed on ESP32": Scan("esp32", "chip='MBI5039', bits=1"),
}
HELPERS = """
import gc, machine, time
import mbi_drivers as mbi
def frames(count):
    for _ in range(count):
        display.show()
        display.refresh(2)
def slow(_):
    end = time.ticks_add(time.ticks_ms(), 10)
    while time.ticks_diff(end, time.ticks_ms()) > 0:
        pass
def with_a_timer(ms, callback):
    timer = machine.Timer(period=ms, mode=machine.Timer.ONE_SHOT, callback=callback)
    end = time.ticks_add(time.ticks_ms(), ms + 2)
    while time.ticks_diff(end, time.ticks_ms()) > 0:
        frames(1)
    timer.deinit()
def with_no_heap(action):
    hoard, size = None, 4096
    while size:
        try:
            hoard = hoard, bytearray(size)
        except MemoryError:
            size //= 2
    try:
        action()
    except MemoryError:
        pass
    end = time.ticks_add(time.ticks_ms(), 10)
    while time.ticks_diff(end, time.ticks_ms()) > 0:
        pass
"""
OTHER_PIO = """
import rp2
@rp2.asm_pio(set_init=rp2.PIO.OUT_LOW)
def blink():
    set(pins, 1) [31]
    set(pins, 0) [31]
other = rp2.StateMachine(0, blink, freq=2000, set_base=machine.Pin(22))
other.active(1)
"""
OTHER_DMA = """
import rp2
channel, source, copy = rp2.DMA(), b'0123' * 64, bytearray(256)
channel.config(read=source, write=copy, count=64, ctrl=channel.pack_ctrl(), trigger=True)
frames(1)
assert copy == source
channel.close()
"""
CHANGES = (
    "setattr(display, 'gain', 0.5)",
    "setattr(display, 'gain', 0.2)",
    "setattr(display, 'rotation', 180)",
    "display.recover()",
    "display.broken_leds()",
    "frames(1)",
    "display.show_rgb(b'\\xff' * 384)",
)
DIMMING = (
    "setattr(display, 'brightness', 0.6)",
    "setattr(display, 'brightness', 1)",
    "setattr(display, 'limit_ma', 300)",
    "setattr(display, 'limit_ma', None)",
)


class Program:
    """Each `do_` method is one thing that a program might do to a lit panel."""

    def __init__(self, scan, seed):
        self.scan, self.chance, self.is_pico = scan, random.Random(seed), scan.board == "pico"
        self.gpios = {} if scan.board != "esp32" else ESP32_GPIOS
        if self.is_pico:
            self.board, self.bench = Pico(), Bench()
            self.board.wire(self.bench, (*SDI, *ADDRESS, CLK, LE, OE), (SDO, BUTTON), True)
        else:
            self.board = Esp32OnPico(scan.board, {self.gpio(n): n for n in range(15)})
            self.bench = self.board.bench
        chip = scan.arguments.split("'")[1]
        wires = {"sdi": SDI, "clk": CLK, "le": LE, "sdo": SDO, "oe": OE, "gclk": OE}
        self.chain = self.bench.add_chain(chip, lines=4, rows=BinaryRows(ADDRESS), **wires)
        self.watch = RowWatch(self.bench, self.chain, OE, LE)
        has_pwm = self.is_pico or "bits=1" not in scan.arguments
        self.changes = CHANGES + DIMMING * has_pwm
        if chip == "MBI5124":  # which has neither
            self.changes = [each for each in self.changes if not re.search("gain|broken", each)]
        self.has_other_pio, self.allowed_us = False, 0

    def gpio(self, wire):
        return self.gpios.get(wire, wire)

    def run(self, code):
        return self.board.run(code, 20_000)

    def source(self):
        sdi, address = [[self.gpio(wire) for wire in wires] for wires in (SDI, ADDRESS)]
        return (
            f"bus = mbi.connect(sdi={sdi}, clk={self.gpio(CLK)}, le={LE}, sdo={SDO}, "
            f"baudrate={self.scan.baudrate})\n"
            f"display = mbi.HUB75(bus, 16, 8, oe={OE}, address={address}, rext=2000, "
            f"{self.scan.arguments})\n"
            "display.fill(0xFFFF); display.show()\n"
        )

    def start(self):
        assert not self.run(HELPERS + self.source()), "it fell back to another scan"

    def interrupt(self, code, within_ms):
        self.board.start(code + "\nwhile True: pass")
        self.board.idle(5 + self.chance.uniform(0, within_ms))
        self.board.interrupt()
        with pytest.raises(DeviceError, match="KeyboardInterrupt"):
            self.board.wait()
        self.board.idle(10)

    def do_soft_reset(self):
        self.board.soft_reset()
        self.board.idle(10)
        self.has_other_pio, self.allowed_us = False, SOFT_RESET_US * self.is_pico
        self.start()

    def do_reconnect(self):
        self.run(self.chance.choice(["", "display.deinit()\n", "bus.deinit()\n"]) + self.source())

    def do_ctrl_c_while_connecting(self):
        self.interrupt(self.source(), 150)
        self.run(self.source())

    def do_ctrl_c(self):
        self.interrupt(f"while True: frames(1); {self.chance.choice(self.changes)}", 30)

    def do_use_pio_or_wifi(self):
        if not self.is_pico:
            self.board.model.join_wifi()
        elif not self.has_other_pio:
            self.run(OTHER_PIO)
            self.has_other_pio = True

    def do_use_dma(self):
        self.run(OTHER_DMA if self.is_pico else "frames(1)")

    def do_slow_callback(self):
        for _ in range(3):
            self.run(f"with_a_timer({self.chance.randint(1, 12)}, slow)")

    def do_slow_hard_interrupt(self):
        if self.is_pico:
            self.run(f"machine.Pin({BUTTON}, machine.Pin.IN).irq(slow, hard=True)")
            self.board.start("frames(8)")
            for _ in range(4):
                self.board.idle(self.chance.uniform(3, 14))
                self.bench.pin(BUTTON).drive(1 - self.bench.pin(BUTTON).level, self.bench.now)
            self.board.wait()

    def do_callback_that_raises(self):
        self.run(f"with_a_timer({self.chance.randint(1, 12)}, lambda _: 1 / 0)")

    def do_callback_that_changes_a_setting(self):
        change = self.chance.choice(self.changes)
        self.run(f"with_a_timer({self.chance.randint(1, 12)}, lambda _: {change})")

    def do_bad_input(self):
        with pytest.raises(DeviceError, match="ValueError"):
            self.run(self.chance.choice(["display.gain = 9", "display.show_rgb(b'short')"]))

    def do_fill_the_heap(self):
        self.run(f"with_no_heap(lambda: {self.chance.choice(self.changes)})")

    def do_change_a_setting(self):
        for change in self.chance.sample(self.changes, 3):
            self.run(change)

    def do_background(self):
        self.run("display.background = not display.background")

    def do_self_test(self):
        self.run("mbi.self_test(display)")

    def do_write_a_file(self):
        self.run("with open('log', 'w') as file: file.write('a' * 300)")

    def do_go_dark(self):
        self.run("with display.dark(): time.sleep_ms(5)")


DEEDS = [name for name in vars(Program) if name.startswith("do_")]


def longest_in_a_few_passes(program):
    program.run("frames(1)")
    program.board.idle(6)
    return program.watch.take_longest_us()


def runs():
    for scan in SCANS:
        if "planes by" in scan:  # its clock never stops, which is slow to model
            yield pytest.param(scan, 1, len(DEEDS), marks=pytest.mark.slow)
        else:
            yield scan, 0, 6
            yield from (pytest.param(scan, n, 34, marks=pytest.mark.slow) for n in (1, 2))


@pytest.mark.parametrize(("scan", "seed", "count"), list(runs()))
def test_no_row_stays_on(scan, seed, count):
    skip_without_firmware()
    program = Program(SCANS[scan], f"{scan} {seed}")
    with program.board:
        program.start()
        program.watch.take_longest_us()
        usual_us, done = longest_in_a_few_passes(program), []
        assert 50 < usual_us < 1500
        for deed in program.chance.sample(DEEDS * -(-count // len(DEEDS)), count):
            done.append(deed)
            program.allowed_us = 0
            getattr(program, deed)()
            most_us = max(TIMES_USUAL * usual_us, program.allowed_us)
            assert program.watch.take_longest_us() <= most_us, done
            assert 0 < longest_in_a_few_passes(program) <= TIMES_USUAL * usual_us, done


@pytest.mark.parametrize("scan", ["bit planes", "bit planes, with no driver"])
def test_the_next_picture_lights_a_scan_that_had_no_heap_to_start_again(scan):
    skip_without_firmware()
    program = Program(SCANS[scan], 0)
    with program.board:
        program.start()
        program.run("""
            import micropython
            engine = display._output._engine
            engine.pause()
            micropython.heap_lock()
            try:
                engine.resume()
            except MemoryError:
                pass
            micropython.heap_unlock()
        """)
        program.watch.take_longest_us()
        program.board.idle(6)
        assert not program.watch.take_longest_us()
        assert longest_in_a_few_passes(program) > 0
