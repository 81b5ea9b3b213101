"""Row-multiplexed signs on on/off chips."""

import pytest
from sim_hand import Hand

from mbi_drivers.sim import Bench, BinaryRows, OneHotRows, ShiftRows

OPEN, SHORT = 1, 2


class Sign(Hand):
    """Two chips and four rows. The picture is OUTn of chip 1 on row n."""

    def __init__(self, chip="MBI5026", rows=None, **options):
        super().__init__(chip, rows=rows or BinaryRows("AB"), **options)
        width = self.chain.width
        self.picture = [(2 * row + 1) * width + row for row in range(4)]

    def select(self, row):
        for bit, pin in enumerate(self.chain.row_pins):
            pin.value(row >> bit & 1)

    def visit(self, row, duty=1, address_first=False):
        if address_first:
            self.select(row)
        self.send([0, 1 << row])
        self.select(row)
        self.oe.pwm(10_000, 1 - duty)
        self.bench.wait_us(510)
        self.oe.value(1)

    def scan(self, **visit):
        for row in range(4):
            self.visit(row, **visit)
        return self


@pytest.mark.parametrize("address_first", [False, True])
@pytest.mark.parametrize("chip", ["MBI5026", "MBI5169", "MBI5324", "MBI5039"])
def test_rows_keep_their_last_visit(chip, address_first):
    sign = Sign(chip)
    assert (sign.lit(), sign.chain.ever_lit) == ([], False)
    for duty in (1, 0.25, 0):
        sign.scan(duty=duty, address_first=address_first)
        on = [channel in sign.picture and duty > 0 for channel in range(8 * sign.chain.width)]
        assert sign.chain.values() == on
        assert sign.chain.light() == [duty * bit for bit in on]
    assert (sign.chain.ever_lit, sign.broken) == (True, set())


def test_passing_over_a_row_leaves_it_but_a_black_visit_clears_it():
    sign = Sign().scan()
    for row in (0, 1, 2):
        sign.select(row)
    assert (sign.lit(), sign.chain.row_lit) == (sign.picture, False)
    assert sign.chain.raw_words()[0][1][2][:4] == [0, 0, 1, 0]
    sign.oe.value(0)
    assert sign.chain.row_lit
    sign.oe.value(1)
    sign.send([0, 0])
    sign.oe.value(0)
    assert not sign.chain.row_lit
    sign.oe.value(1)
    assert [channel // 32 for channel in sign.lit()] == [0, 1, 3]


@pytest.mark.parametrize("address_first", [False, True])
@pytest.mark.parametrize("write_ns", [200, 50_000])
def test_a_steady_scan_looks_the_same_before_every_write(address_first, write_ns):
    sign = Sign(write_ns=write_ns).scan(address_first=address_first)
    sign.scan(address_first=address_first)
    seen = []
    sign.bench.on_write = lambda pin, level: seen.append(sign.lit())
    sign.scan(address_first=address_first)
    assert len(seen) > 400 and all(lit == sign.picture for lit in seen)


def test_latches_with_no_light_may_start_a_rows_turn():
    """As bit planes do whose lowest pulses are too short to give."""
    sign = Sign()
    for passes in range(2):
        for row in range(4):
            sign.select(row)
            for _ in range(3):
                sign.send([0, 1 << row])
                sign.bench.wait_us(100)
                assert sign.lit() == (sign.picture if passes else sign.picture[:row])
            sign.visit(row)


@pytest.mark.parametrize("address_first", [False, True])
def test_a_row_whose_light_does_not_come_goes_dark(address_first):
    sign = Sign().scan()
    if address_first:
        sign.select(0)
    sign.send([0, 1])
    sign.select(0)
    sign.bench.wait_us(9)
    assert sign.lit() == sign.picture
    sign.bench.wait_us(4)
    assert sign.lit() == sign.picture[1:]
    sign.send([0, 1])  # another latch does not bring it back
    assert sign.lit() == sign.picture[1:]


def test_a_row_is_dark_as_soon_as_the_scan_leaves_it_unlit():
    sign = Sign().scan()
    sign.select(0)
    sign.send([0, 1])
    sign.select(1)
    assert sign.lit() == sign.picture[1:]


def test_a_row_that_is_switched_off_and_on_again_keeps_its_turn():
    sign = Sign(rows=OneHotRows("WXYZ", active=1))
    first, second = sign.chain.row_pins[:2]
    first.value(1)
    sign.send([0, 1])
    for pin, level in [(sign.oe, 0), (sign.oe, 1), (first, 0), (first, 1)]:
        pin.value(level)
    sign.send([0, 1])
    for level in (0, 1, 0):
        first.value(level)
        assert sign.lit() == sign.picture[:1]
    second.value(1)
    assert sign.lit() == []


def test_oe_low_for_no_time_gives_no_light():
    sign = Sign(write_ns=0, timing=False).scan()
    sign.select(0)
    sign.oe.value(0)
    sign.oe.value(1)
    assert sign.lit() == sign.picture[1:]


def test_colour_groups_keep_their_own_light():
    sign = Sign("MBI5324", oe=("R", "G", "BL"))
    sign.send([0b111, 0])
    for pin, duty in zip(sign.chain.oe, (0, 0.5, 1)):
        pin.pwm(1000, duty)
    for pin in sign.chain.oe:
        pin.value(1)
    assert sign.chain.light()[:3] == [1, 0.5, 0]


def test_lanes_are_numbered_before_lines():
    sign = Sign(sdi=("OTHER", "SDI")).scan()
    assert sign.lit() == [128 + channel for channel in sign.picture]


@pytest.mark.parametrize("chip", ["MBI5026", "MBI5039"])
@pytest.mark.parametrize("mistake", [lambda sign: sign.select(1), lambda sign: sign.send([1, 1])])
def test_a_change_with_oe_low_is_ghosting(chip, mistake):
    sign = Sign(chip)
    sign.oe.pwm(1000, 0.5)
    mistake(sign)
    assert sign.broken == {"row-ghosting"}


def test_row_switches_can_blank_when_oe_is_grounded():
    sign = Sign(rows=OneHotRows("WXYZ", active=1), oe=None)
    for row, pin in enumerate(sign.chain.row_pins):
        sign.send([0, 1 << row])
        pin.value(1)
        pin.value(0)
    assert (sign.lit(), sign.broken) == (sign.picture, set())


def test_tests_see_the_faults_of_the_selected_row():
    sign = Sign("MBI5039").scan()
    sign.chain.inject("open", sign.picture[1])
    sign.chain.inject("short", sign.picture[2])
    assert sign.lit() == sign.picture[::3]
    found = {}
    for row in range(4):
        sign.select(row)
        for count in (OPEN, SHORT):
            sign.command(count)
            sign.bench.wait_us(1)
            if (words := sign.read()) != [0xFFFF, 0xFFFF]:
                found[row, count] = words
    assert found == {(1, OPEN): [0xFFFF, 0xFFFD], (2, SHORT): [0xFFFF, 0xFFFB]}
    assert sign.broken == set()
    sign.command(OPEN)
    sign.select(2)
    assert sign.broken == {"detection-row-change"}


@pytest.mark.parametrize(("row", "status"), [(0, [0xFF, 0xFF]), (1, [0xFE, 0xFF])])
def test_mbi5169_tests_the_selected_row(row, status):
    sign = Sign("MBI5169")
    sign.chain.inject("open", 16)
    sign.select(row)
    for oe, le in [(1, 0), (0, 0), (1, 0), (1, 1), (1, 0)]:
        sign.oe.value(oe)
        sign.le.value(le)
        sign.clock()
    sign.send([0xFF, 0xFF])
    sign.oe.value(0)
    sign.bench.wait_us(2)
    sign.clock(3)
    sign.oe.value(1)
    assert (sign.read(), sign.broken) == (status, set())


@pytest.mark.parametrize(
    "wiring", [{"lines": 4}, {"rows": ShiftRows("C", "D")}, {"rows": BinaryRows("A"), "lines": 0}]
)
def test_a_sign_needs_both_rows_and_lines(wiring):
    with pytest.raises(ValueError, match="lines"):
        Bench().add_chain("MBI5026", **wiring)
