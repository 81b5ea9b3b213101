"""The PWM chips that are tables on MBI5030's and MBI5252's families."""

import pytest
from kit import show

import mbi_drivers

STATIC, SCANNED = ["MBI5042", "MBI5043"], ["MBI5151", "MBI5152", "ICN2053"]


@pytest.mark.parametrize("chip", STATIC + SCANNED)
def test_a_whole_life(make, chip, capsys):
    rig = make(chip, lanes=2)
    assert not rig.chain.ever_lit
    for seed in (1, 2):
        values = show(rig.leds, seed)
        assert rig.chain.values() == values
    rig.leds.gain = 0.5
    assert rig.leds.gain == pytest.approx(0.5, abs=0.02)
    assert rig.leds.read_config() == rig.chain.registers()
    assert mbi_drivers.self_test(rig.leds)
    rig.chain.power_cycle()
    rig.leds.recover()
    rig.leds.refresh(0 if chip in STATIC else 2)
    assert rig.chain.values() == values and any(rig.chain.light())
    rig.leds.deinit()
    assert not any(rig.chain.light())


@pytest.mark.parametrize(
    ("chip", "words"),
    [
        ("MBI5043", [0x02B1]),
        ("MBI5042", [0x86B0]),
        ("MBI5151", [0x02AB, 0x1410]),
        ("ICN2053", [0x0270, 0x6707, 0x40F7, 0x0040, 0x0008]),
    ],
)
def test_first_words(make, chip, words):
    chain = make(chip, 1).chain
    assert [chain.registers(number + 1)[0] for number in range(len(words))] == words


@pytest.mark.parametrize("multiplier", [False, True])
def test_mbi5152_at_16_bits(make, multiplier):
    rig = make("MBI5152", 1, driver={"bits": 16, "multiplier": multiplier})
    assert show(rig.leds) == rig.chain.values() and rig.leds.max_value == 65535


def test_mbi5043s_current_and_its_limit(make):
    rig = make("MBI5043", 1, rext=700)
    assert (
        rig.leds.current_ma
        == pytest.approx(rig.chain.current_ma()[0])
        == pytest.approx(20.35, 0.01)
    )
    with pytest.raises(ValueError, match="above the 45"):
        make("MBI5043", 1, driver={"rext": 280})


def test_whole_words_and_register_3(make):
    rig = make("MBI5153", 1, lines=20)
    assert 16 not in [command.count for command in rig.chain.commands]
    rig.leds.write_config(0xD30F)
    rig.leds.write_config(0xC003, 3)
    assert (rig.chain.registers(), rig.leds.read_config(3)) == ([0xD30F], [0xC003])
    assert (rig.leds.ghost_elimination, rig.leds.gain_code) == (True, 15)
    for word, message in ((0xDF2B, "not for 20 lines"), (0xD38F, "not for 14 bits")):
        with pytest.raises(ValueError, match=message):
            rig.leds.write_config(word)
    assert rig.chain.registers() == [0xD30F]


def test_cross_elimination(make):
    rig = make("MBI5153", 1)
    rig.leds.write_config(0x901E, 2)
    values = show(rig.leds)
    rig.chain.inject("open", 21)
    rig.leds.eliminate_crosses()
    assert rig.chain.eliminated_channels() == [21]
    assert [0x181E] in [list(words) for _, words in rig.chain.register_writes]
    assert (rig.chain.registers(2), rig.chain.values()) == ([0x981E], values)


# Each field's register, lowest bit and values, as its document lists them.
FIELDS = {
    "MBI5042": {"separate_latch": (1, 15), "counter_reset": (1, 11), "manual_sync": (1, 10)},
    "MBI5043": {
        "pwm_delay": (1, 14, (0, 2, 4, 8)),
        "precharge_mode": (1, 11, (1, 2, 3, 4)),
        "colour_shift_a": (1, 10),
        "multiplier": (1, 3),
        "colour_shift_b": (1, 2),
        "enabled": (1, 0),
    },
    "MBI5152": {
        "reverse_pwm": (1, 14),
        "open_threshold": (2, 8, (0.3, 0.4, 0.5, 0.6)),
        "dim_line_ns": (2, 1, (0, 6, 9, 15, 18, 21, 27, 33)),
        "reverse_trim": (2, 0),
    },
    "MBI5153": {"reverse_pwm": (1, 14), "cross_elimination": (2, 11)},
    "ICN2053": {
        "low_grey_tuning": (1, 6, range(4)),
        "reverse_pwm": (1, 3),
        "blanking_level": (2, 10, range(32)),
    },
}


@pytest.mark.parametrize(("chip", "name"), [(c, n) for c in FIELDS for n in FIELDS[c]])
def test_fields(make, chip, name):
    rig = make(chip, 1, lines=1)
    register, bit, values = (*FIELDS[chip][name], (False, True))[:3]
    others = rig.chain.registers(register)[0] & ~(len(values) - 1 << bit)
    for code, value in enumerate(values):
        setattr(rig.leds, name, value)
        assert rig.chain.registers(register) == [others | code << bit]


@pytest.mark.parametrize(("chip", "most"), [("MBI5151", 8), ("MBI5152", 16), ("ICN2053", 32)])
def test_most_lines(make, chip, most):
    with pytest.raises(ValueError, match=f"lines must be from 1 to {most},"):
        make(chip, driver={"lines": most + 1})


@pytest.mark.parametrize(
    ("gain", "word", "real"),
    [
        (0.125, 0x6481, 0.125),
        (0.497, 0x65FD, 254 / 512),
        (0.4999, 0x65FF, 255 / 512),
        (0.5, 0x6681, 0.5),
        (1, 0x6701, 1),
        (2, 0x67FF, 255 / 128),
    ],
)
def test_icn2053s_gain(make, gain, word, real):
    rig = make("ICN2053", 1, lines=1, driver={"gain": gain})
    assert (rig.chain.registers(2), rig.leds.gain) == ([word], real)


@pytest.mark.parametrize(
    ("vdd", "ma", "clk_mhz", "gclk_mhz", "multiplied_mhz"),
    [(5, 45, 30, 33, 16.5), (3.3, 30, 25, 20, 10)],
)
def test_mbi5043s_limits(make, vdd, ma, clk_mhz, gclk_mhz, multiplied_mhz):
    def build(baudrate=1000, **keywords):
        return make("MBI5043", 1, baudrate=baudrate, driver={"vdd": vdd} | keywords)

    with pytest.raises(ValueError, match=f"above the {ma} "):
        build(rext=100)
    with pytest.raises(ValueError, match=f"above the {clk_mhz}000000 "):
        build(baudrate=40_000_000)
    with pytest.raises(ValueError, match=f"above the {gclk_mhz}000000 "):
        build(gclk_hz=40_000_000)
    with pytest.raises(ValueError, match=f"above the {multiplied_mhz * 1e6:.0f} "):
        build(gclk_hz=17_000_000).leds.multiplier = True


@pytest.mark.parametrize("chip", STATIC + SCANNED)
def test_a_soft_reset_leaves_them_dark(make, chip):
    rig = make(chip)
    show(rig.leds)
    rig.leds.refresh(0 if chip in STATIC else 2)
    assert any(rig.chain.light())
    rig.leds._end_program(is_resetting=True)
    assert not any(rig.chain.light())


@pytest.mark.parametrize(
    ("chip", "default", "depths"),
    [
        ("MBI5042", 16, [16]),
        ("MBI5043", 16, [16]),
        ("MBI5152", 14, [14, 16]),
        ("ICN2053", 16, [12, 13, 14, 15, 16]),
    ],
)
def test_depths(make, chip, default, depths):
    assert make(chip, 1, lines=1).leds.bits == default
    for bits in range(11, 18):
        if bits in depths:
            rig = make(chip, 1, lines=1, driver={"bits": bits})
            assert show(rig.leds) == rig.chain.values() and rig.leds.max_value == 2**bits - 1
        else:
            with pytest.raises(ValueError, match="bits must be"):
                make(chip, 1, lines=1, driver={"bits": bits})


@pytest.mark.parametrize("chip", SCANNED)
def test_what_is_unknown(make, chip):
    assert make(chip, 1, lines=1).leds.gclk_hz == 10_000_000
    with pytest.raises(ValueError, match="no document gives"):
        make(chip, 1, driver={"rext": 1000})


def test_mbi5042s_current_and_counter(make):
    rig = make("MBI5042", 1, rext=700)
    assert rig.leds.current_ma == pytest.approx(610 * 23 / 700 * rig.leds.gain)
    assert rig.leds.gain_code == 0x2B
    rig.leds.reset_counter()
    assert rig.chain.commands[-1].count == 13


def test_a_word_cannot_give_mbi5252s_different_line_lengths(make):
    leds = make("MBI5252", 2, lines=4).leds
    with pytest.raises(ValueError, match="every chip first"):
        leds.write_config(0x036B, chip=1)
    leds.write_config(0x036B)
    assert leds.multiplier is True


def test_mbi5043_is_disabled_until_its_first_dark_frame(make):
    writes = make("MBI5043", 1).chain.register_writes
    assert [list(words) for _, words in writes] == [[0x02B0], [0x02B1]]


def test_mbi5042_is_darkened_without_waiting_for_its_pwm_cycle(make):
    rig = make("MBI5042", 1)
    rig.leds.manual_sync = False
    rig.leds.deinit()
    assert [list(words) for _, words in rig.chain.register_writes][-2:] == [[0x86B0], [0x82B0]]
