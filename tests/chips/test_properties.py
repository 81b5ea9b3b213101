"""Any chain, any picture, any faults: the models end up showing and reporting the right thing."""

from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from kit import CHIPS, CORE_CHIPS, build, picture, show, slow_except

import mbi_drivers
from mbi_drivers import count_chips

shapes = st.fixed_dictionaries(
    {
        "chips": st.integers(1, 5),
        "lanes": st.sampled_from((1, 1, 1, 2, 8, 9, 12)),
        "lines": st.integers(1, 3),
    }
)
seeds = st.integers(0, 1000)
DETECTING = [chip for chip in CHIPS if hasattr(getattr(mbi_drivers, chip), "open_channels")]


@pytest.mark.parametrize("chip", slow_except(CHIPS, *CORE_CHIPS))
@settings(max_examples=20)
@given(shape=shapes, seed=seeds)
def test_every_led_gets_its_value(chip, shape, seed):
    rig = build(chip, seed=seed, **shape)
    assert not rig.chain.ever_lit
    for each in (seed, seed + 1):
        values = show(rig.leds, each)
        assert rig.chain.values() == list(rig.leds) == values
        expected = [value / rig.leds.max_value for value in values]
        assert rig.chain.light() == pytest.approx(expected, abs=1e-3)
    rig.leds.deinit()
    assert not any(rig.chain.light())
    rig.bench.assert_clean()


@pytest.mark.parametrize("chip", slow_except(DETECTING, "MBI5169", "MBI5037", "MBI5252"))
@settings(max_examples=15)
@given(shape=shapes, data=st.data())
def test_open_leds_are_found_and_the_picture_comes_back(chip, shape, data):
    rig = build(chip, **shape)
    values = show(rig.leds)
    broken = data.draw(st.sets(st.integers(0, len(values) - 1), max_size=6))
    for channel in broken:
        rig.chain.inject("open", channel)
    lit = rig.chain.light()
    rig.leds.fill(0)  # not sent, so it must not appear
    assert rig.leds.open_channels() == sorted(broken)
    assert (rig.chain.values(), rig.chain.light(), rig.chain.mode) == (values, lit, "normal")
    assert not any(rig.leds)
    assert show(rig.leds, 2) == rig.chain.values()
    rig.bench.assert_clean()


@pytest.mark.parametrize("chip", slow_except(CHIPS, "MBI5324", "MBI5030"))
@settings(max_examples=25)
@given(shape=shapes, data=st.data())
def test_the_buffer_behaves_like_a_list(chip, shape, data):
    leds = build(chip, **shape).leds
    value = st.integers(0, leds.max_value)
    leds.fill(background := data.draw(value))
    expected = [background] * len(leds)
    for seed in range(3):
        index = data.draw(st.integers(-len(leds), len(leds) - 1))
        leds[index] = expected[index] = data.draw(value)
        span = data.draw(st.slices(len(leds)))
        values = picture(leds, seed)[: len(expected[span])]
        expected[span] = values
        leds[span] = data.draw(st.sampled_from((values, array("H", values), array("i", values))))
        assert leds[span] == values
    assert list(leds) == expected


@pytest.mark.parametrize("chip", slow_except(CHIPS, *CORE_CHIPS))
@pytest.mark.parametrize(("chips", "lanes"), [(1, 1), (3, 1), (2, 3), (1, 12)])
def test_fill_reaches_every_led(make, chip, chips, lanes):
    rig = make(chip, chips, lanes=lanes)
    for value in (rig.leds.max_value, rig.leds.max_value * 5 // 7, 0):
        rig.leds.fill(value)
        rig.leds.show()
        assert set(rig.chain.values()) == {value}


@pytest.mark.parametrize("chip", slow_except(CHIPS, *CORE_CHIPS))
@pytest.mark.parametrize("chips", slow_except([1, 2, 9, 140], 1, 9))
def test_count_chips(make, chip, chips):
    rig = make(chip, chips, lines=1)
    values = show(rig.leds)
    assert count_chips(rig.bus, rig.leds.width) == chips
    assert rig.chain.values() == values
    assert show(rig.leds, 2) == rig.chain.values()


@pytest.mark.parametrize("chip", CHIPS)
def test_nothing_is_sent_before_show(make, chip):
    rig = make(chip)
    writes = rig.bench.writes
    rig.leds.fill(1)
    rig.leds[3] = 0
    assert rig.bench.writes == writes


@pytest.mark.parametrize("baudrate", [1000, 300_000, 1_000_000, 2_400_000])
def test_plain_python_honours_baudrate(make, baudrate):
    rig = make("MBI5169", baudrate=baudrate)
    rises = []
    rig.bench.pin("CLK").add_listener(lambda level: level and rises.append(rig.bench.now))
    show(rig.leds)
    assert rig.bus.baudrate <= baudrate
    assert min(b - a for a, b in zip(rises, rises[1:])) >= 1e9 / baudrate
