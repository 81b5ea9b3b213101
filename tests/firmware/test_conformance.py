"""Every chip over every transport on every runtime must leave the models in the same state."""

import random

import pytest
from kit import CHIPS, CORE_CHIPS, GREY_CHIPS
from stage import on

import mbi_drivers

STAGES = [
    ("cpython", "BitBangTransport"),
    ("unix", "BitBangTransport"),
    ("pico", "BitBangTransport"),
    ("pico-viper", "BitBangTransport"),
    ("pico", "SPITransport"),
    ("pico", "PIOTransport"),
    ("pico2", "BitBangTransport"),
    ("pico2", "SPITransport"),
    ("pico2", "PIOTransport"),
    ("circuitpython", "BitBangTransport"),
    ("circuitpython", "PIOTransport"),
]


def random_picture(stage, seed):
    size, largest = stage.eval("len(leds), leds.max_value")
    generator = random.Random(seed)
    return [generator.randint(0, largest) for _ in range(size)], largest


def assert_shows(stage, values, largest, brightness=1):
    assert stage.chain.values() == values
    expected = [brightness * value / largest for value in values]
    assert stage.chain.light() == pytest.approx(expected, abs=2e-3)


def is_slow(runtime, transport, chip):
    """Cases that take long on the emulator and run no code that a quicker one does not."""
    if runtime == "circuitpython" and transport == "BitBangTransport":
        return chip not in ("MBI5169", "MBI5030")
    if runtime in ("pico2", "pico-viper"):
        return chip != "MBI5030"
    return runtime in ("pico", "circuitpython") and chip not in CORE_CHIPS


@pytest.mark.parametrize(
    ("runtime", "transport", "chip"),
    [on(*each, chip, slow=is_slow(*each, chip)) for each in STAGES for chip in CHIPS],
)
def test_show_read_back_and_shut_down(stage, runtime, transport, chip):
    driver = getattr(mbi_drivers, chip)
    chain = stage.build(chip, lines=2)
    assert not chain.ever_lit

    values, largest = random_picture(stage, 1)
    stage.show(values)
    assert_shows(stage, values, largest)

    values[5], values[-1] = largest, largest // 3
    stage.run(f"leds[5] = {largest}; leds[-1] = {largest // 3}; leds.show()")
    brightness = 1 if chip in GREY_CHIPS else 0.25
    if brightness < 1:
        stage.run(f"leds.brightness = {brightness}; leds.show()")
    if hasattr(driver, "set_gain"):
        stage.run("leds.set_gain(0.5, chip=1)")
        assert chain.fields()[1]["gain"] == (0x80 if chip == "MBI5030" else 0x20)
    if hasattr(driver, "read_config"):
        assert stage.eval("leds.read_config()") == chain.registers()
    if hasattr(driver, "open_channels"):
        broken = [0, 9, len(values) - 1]
        for channel in broken:
            chain.inject("open", channel)
        assert stage.eval("leds.open_channels()") == broken
        chain.clear_faults()
    stage.settle()
    assert_shows(stage, values, largest, brightness)

    stage.run("leds.deinit()")
    stage.settle()
    assert not any(chain.light())


LANE_CASES = [("MBI5324", 3), ("MBI5030", 9), ("MBI5252", 6)]


def has_slow_lanes(runtime, chip):
    return runtime == "pico2" or (runtime == "circuitpython" and chip != "MBI5324")


@pytest.mark.parametrize(
    ("runtime", "transport", "chip", "lanes"),
    [
        on(*each, chip, lanes, slow=has_slow_lanes(each[0], chip))
        for each in STAGES
        if not {"pico-viper", "SPITransport"} & set(each)
        for chip, lanes in LANE_CASES
    ],
)
def test_parallel_lanes(stage, runtime, transport, chip, lanes):
    chain = stage.build(chip, 1, lanes=lanes, lines=2)
    values, largest = random_picture(stage, 2)
    stage.show(values)
    assert_shows(stage, values, largest)
    assert stage.eval("leds[-3:]") == values[-3:]
    chain.inject("open", 3)
    assert stage.eval("leds.open_channels()") == [3]
    stage.run("leds.fill(1); leds.show()")
    assert set(chain.values()) == {1}
