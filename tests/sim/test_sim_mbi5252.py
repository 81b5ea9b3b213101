"""Loading, scanning and detection on MBI5252."""

import pytest
from sim_hand import Hand

from mbi_drivers.sim import BinaryRows, OneHotRows, ShiftRows

DATA, VSYNC, WRITE1, READ1, START, WRITE2, READ2, RESET, PRE_ACTIVE = 1, 2, 4, 5, 7, 8, 9, 10, 14
LINES = 3
CONFIG = (LINES - 1) << 8 | 0x2B
MULTIPLIER, THIRTEEN_BITS, DOUBLE_REFRESH = 0x40, 0x80, 0x1410
PICTURE = list(range(100, 100 + LINES * 32))
LIGHT = [value / 16383 for value in PICTURE]


class Panel(Hand):
    """Two chips of three lines."""

    def __init__(self, config=CONFIG, **options):
        super().__init__("MBI5252", **{"lines": LINES, "rows": BinaryRows("AB"), **options})
        self.write(WRITE1, [config] * 2)

    def write(self, count, words):
        self.command(PRE_ACTIVE)
        self.send(words, count)

    def pulse(self, times, extra_low_us=0):
        for _ in range(times):
            self.gclk.value(1)
            self.gclk.value(0)
            self.bench.wait_us(extra_low_us)

    def load(self, lines=LINES, pulses=7, padding=2):
        for line in range(lines):
            for output in reversed(range(16)):
                self.pulse(pulses)
                words = PICTURE[line * 32 + output :: 16][:2]
                self.send([word << padding for word in words], DATA)

    def vsync(self, pulses=50, before_us=1, after_us=1.2):
        self.pulse(pulses)
        self.bench.wait_us(before_us)
        self.command(VSYNC)
        self.bench.wait_us(after_us)

    def show(self):
        self.load()
        self.vsync()
        self.select(0)
        return self

    def select(self, row):
        for bit, pin in enumerate(self.chain.row_pins):
            pin.value(row >> bit & 1)

    def dead_time(self, next_row, high_us=0.3, low_us=1.2):
        self.gclk.value(1)
        self.bench.wait_us(high_us)
        self.gclk.value(0)
        self.select(next_row)
        self.bench.wait_us(low_us)

    def scan(self, pulses=513, rows=(1, 2, 0), **dead_time):
        for next_row in rows:
            self.pulse(pulses - 1)
            self.dead_time(next_row, **dead_time)


def test_a_frame_is_dark_until_it_is_scanned():
    panel = Panel().show()
    assert (panel.chain.values(), panel.chain.ever_lit) == (PICTURE, False)
    assert panel.chain.raw_words()[0][1][2][3] == PICTURE[2 * 32 + 16 + 3] << 2
    panel.scan()
    assert (panel.chain.light(), panel.chain.ever_lit, panel.broken) == (LIGHT, True, set())
    assert not panel.chain.row_lit
    panel.pulse(1)
    assert panel.chain.row_lit


@pytest.mark.parametrize(
    ("config1", "config2", "pulses"),
    [(MULTIPLIER, 0x1010, 257), (0, DOUBLE_REFRESH, 257), (MULTIPLIER, DOUBLE_REFRESH, 129)],
)
def test_shorter_lines(config1, config2, pulses):
    panel = Panel(CONFIG | config1)
    panel.write(WRITE2, [config2] * 2)
    panel.show().scan(pulses)
    assert (panel.chain.light(), panel.broken) == (LIGHT, set())


@pytest.mark.parametrize(("padding", "broken"), [(3, set()), (2, {"data-alignment"})])
def test_thirteen_bits(padding, broken):
    panel = Panel(CONFIG | THIRTEEN_BITS)
    panel.load(padding=padding)
    panel.vsync()
    assert (panel.chain.values() == PICTURE, panel.broken) == (not broken, broken)


def test_registers_read_back_and_set_the_gain():
    panel = Panel(rext=1464)
    panel.write(WRITE1, [0x8230, 0x020F])
    panel.write(WRITE2, [0x101E, 0x1010])
    panel.command(READ1)
    assert panel.read() == [0x8230, 0x020F]
    panel.command(READ2)
    assert panel.read() == [0x101E, 0x1010]
    assert panel.chain.fields(2)[0] == {"double_refresh": 0, "dim_line_compensation": 7}
    assert panel.chain.current_ma()[::16] == pytest.approx([12.46, 3.01] * LINES, abs=0.01)
    assert panel.broken == set()
    panel.write(WRITE2, [0, 0])
    assert panel.broken == {"reserved-bits"}


def test_each_write_needs_its_own_pre_active():
    panel = Panel()
    panel.send([0, 0], WRITE1)
    assert (panel.chain.registers(), panel.broken) == ([CONFIG] * 2, {"pre-active-missing"})


def test_lanes_load_in_parallel():
    panel = Panel(sdi=("OTHER", "SDI"), sdo=(None, "SDO"))
    assert panel.chain.registers() == [0, 0, CONFIG, CONFIG]
    panel.command(READ1)
    assert panel.read() == [CONFIG] * 2
    assert panel.chain.bus_pins["sdo"] == (None, panel.sdo)


@pytest.mark.parametrize(
    ("load", "vsync", "broken"),
    [
        ({"pulses": 6}, {}, set()),
        ({"pulses": 5}, {}, {"gclk-ratio"}),
        ({"pulses": 3}, {}, {"gclk-ratio", "gclk-between-latches"}),
        ({"lines": 2}, {}, {"latch-count"}),
        ({"lines": 0}, {}, {"vsync-before-data"}),
        ({}, {"pulses": 49}, {"vsync-too-soon"}),
        ({}, {"before_us": 0}, {"vsync-gclk-hold"}),
        ({}, {"after_us": 0.9}, {"vsync-gclk-setup"}),
    ],
)
def test_loading_rules(load, vsync, broken):
    panel = Panel()
    panel.load(**load)
    panel.vsync(**vsync)
    panel.pulse(1)
    assert panel.broken == broken


def test_vsync_needs_gclk_low():
    panel = Panel()
    panel.load()
    panel.pulse(50)
    panel.gclk.value(1)
    panel.vsync(pulses=0)
    assert panel.broken == {"vsync-gclk-high"}


@pytest.mark.parametrize(
    ("act", "broken"),
    [
        (lambda p: p.scan(high_us=0), {"dead-time-high"}),
        (lambda p: p.scan(low_us=0.5), {"dead-time-low"}),
        (lambda p: p.scan(low_us=5e6), set()),
        (lambda p: p.scan(high_us=1e5), {"gclk-parked-high"}),
        (lambda p: p.scan(rows=(2, 1, 0)), {"wrong-row"}),
        (lambda p: (p.pulse(9), p.select(1)), {"row-change-outside-dead-time"}),
        (lambda p: (p.pulse(512), p.gclk.value(1), p.select(1)), {"row-change-gclk-high"}),
        (lambda p: p.pulse(2, extra_low_us=1e5), {"scan-stalled"}),
        (lambda p: p.vsync(pulses=9), {"vsync-outside-dead-time"}),
        (lambda p: (p.scan(rows=[1]), p.vsync(pulses=0), p.select(0), p.scan()), set()),
    ],
)
def test_scanning_rules(act, broken):
    panel = Panel().show()
    act(panel)
    assert panel.broken == broken


def test_timing_off_keeps_the_long_half_of_the_dead_time():
    panel = Panel(timing=False).show()
    panel.scan(high_us=0, low_us=0)
    assert panel.broken == {"dead-time-low"}


def test_a_misaddressed_picture_shows_on_the_wrong_rows():
    panel = Panel().show()
    panel.scan()
    panel.chain.row_pins[1].stick(0)
    panel.scan()
    assert panel.chain.light() == LIGHT[64:] + LIGHT[32:64] + [0] * 32


@pytest.mark.parametrize(("config", "broken"), [(0, set()), (MULTIPLIER, {"gclk-duty"})])
def test_only_the_multiplier_needs_an_even_duty(config, broken):
    panel = Panel(CONFIG | config, rows=None).show()
    panel.pulse(257, extra_low_us=0.5)
    assert panel.broken == broken


def test_the_multiplier_halves_the_gclk_limit():
    panel = Panel()
    panel.gclk.pwm(20e6, 0.5)
    assert panel.broken == set()
    panel.write(WRITE1, [CONFIG | MULTIPLIER] * 2)
    assert panel.broken == {"gclk-rate"}


@pytest.mark.parametrize(
    ("hz", "broken"), [(1e5, set()), (5e6, {"dead-time-high", "dead-time-low"})]
)
def test_a_free_running_gclk_has_a_dead_time_only_if_it_is_slow(hz, broken):
    panel = Panel(rows=None).show()
    panel.gclk.pwm(hz, 0.5)
    panel.bench.wait_us(3600e6)
    assert (panel.chain.light(), panel.broken) == (LIGHT, broken)


def test_one_hot_rows():
    class OneHot(Panel):
        def select(self, row):
            for index, pin in enumerate(self.chain.row_pins):
                pin.value(index != row)

    panel = OneHot(rows=OneHotRows("ABC", active=0)).show()
    panel.scan()
    assert (panel.chain.light(), panel.broken) == (LIGHT, set())


def test_shift_register_rows():
    class Shifted(Panel):
        def select(self, row):
            clock, data, _ = self.chain.row_pins
            data.value(row == 0)
            clock.value(1)
            clock.value(0)

    panel = Shifted(rows=ShiftRows("A", "B", "BLANK"))
    panel.select(1)
    panel.select(2)
    panel.show().scan()
    assert panel.chain.light() == LIGHT
    panel.bench.pin("BLANK").value(1)
    panel.scan()
    assert (panel.lit(), panel.broken) == ([], set())


def test_reset_blanks_until_vsync_brings_the_picture_back():
    panel = Panel().show()
    panel.scan()
    panel.command(RESET)
    panel.pulse(1000)
    assert panel.lit() == []
    panel.vsync()
    panel.scan()
    assert (panel.chain.light(), panel.broken) == (LIGHT, set())


def test_a_chip_that_lost_power_is_dark_and_then_out_of_step():
    panel = Panel().show()
    panel.chain.power_cycle(0)
    panel.scan()
    assert panel.lit() == [channel for channel in range(96) if channel & 16]
    panel.command(RESET)
    panel.show().scan()
    assert panel.chain.light()[16:32] == LIGHT[16:32]
    assert panel.chain.light()[:16] != LIGHT[:16]
    assert panel.broken == {"scan-mismatch"}


def test_the_line_count_must_match_the_panel():
    assert Panel(lines=4).show().broken == {"line-count"}


@pytest.mark.parametrize(
    ("row", "wait_us", "during", "word", "broken"),
    [
        (2, 200, lambda p: None, 0xFFF7, set()),
        (1, 200, lambda p: None, 0xFFFF, set()),
        (2, 50, lambda p: None, 0xFFFF, {"detection-too-short"}),
        (2, 200, lambda p: p.pulse(1), 0xFFFF, {"detection-gclk"}),
        (0, 200, lambda p: p.select(2), 0xFFFF, {"detection-row-change"}),
        (2, 200, lambda p: p.command(READ1), 0xFFF7, {"command-during-detection"}),
    ],
)
def test_open_detection_sees_the_selected_row(row, wait_us, during, word, broken):
    panel = Panel().show()
    panel.chain.inject("open", 2 * 32 + 16 + 3)
    panel.select(row)
    panel.command(START)
    during(panel)
    panel.bench.wait_us(wait_us)
    assert panel.chain.mode == "detection"
    panel.command(DATA)
    assert (panel.read(), panel.broken) == ([0xFFFF, word], broken)
