import pytest
from kit import MBI5037_COMMANDS, show

from mbi_drivers import WiringError


@pytest.mark.parametrize(
    ("field", "value", "word"),
    [
        ("short_threshold", 0.33, 0x0800),
        ("short_threshold", 0.45, 0x4800),
        ("short_threshold", 0.58, 0x8800),
        ("short_threshold", 0.73, 0xC800),
        ("zero_power", True, 0x6800),
        ("detection_current", 0.1, 0x4000),
        ("detection_current", 0.5, 0x4800),
        ("detection_current", "rext", 0x4C00),
        ("timed_by_oe", True, 0x4A00),
    ],
)
def test_fields(make, field, value, word):
    rig = make("MBI5037")
    assert rig.leds.read_config() == [0x4800] * 2
    rig.leds.configure(**{field: value})
    assert rig.leds.read_config() == rig.chain.registers() == [word] * 2


@pytest.mark.parametrize(
    ("model", "fields"),
    [
        ({}, {}),
        ({}, {"timed_by_oe": True}),
        ({}, {"zero_power": True}),
        ({}, {"zero_power": True, "timed_by_oe": True}),
        ({"oe": None}, {}),
    ],
)
def test_every_detection_in_every_mode(make, model, fields):
    rig = make("MBI5037", 3, **model)
    rig.leds.configure(**fields)
    rig.leds[0] = 1  # the other two chips are dark, and so in 0-power mode where it is on
    rig.leds.show()
    registers = rig.chain.registers()
    for fault, index in (("leak", 5), ("leak", 40), ("open", 40), ("open", 17), ("short", 33)):
        rig.chain.inject(fault, index)
    rig.chain.inject("overheat", 2)
    assert rig.leds.leaky_channels() == [5, 40]
    assert rig.leds.open_channels() == [17]
    assert rig.leds.short_channels() == [33]
    assert rig.leds.overheated_chips() == [2]
    assert rig.chain.light() == [1] + [0] * 47
    assert rig.chain.registers() == registers


def test_zero_power_comes_and_goes_with_the_picture(make):
    rig = make("MBI5037")
    rig.leds.configure(zero_power=True)
    assert not rig.chain.ever_lit
    assert rig.chain.mode == "zero-power"
    assert show(rig.leds) == rig.chain.light()
    assert rig.chain.mode == "normal"
    start = rig.bench.now
    assert show(rig.leds, 2) == rig.chain.light()
    assert rig.bench.now - start < 1e6, "no chip woke, so there is nothing to wait for"


def test_sleep_and_wake(make):
    rig = make("MBI5037")
    values = show(rig.leds)
    rig.leds.sleep()
    rig.leds.sleep()
    assert (rig.chain.mode, any(rig.chain.light())) == ("sleep", False)
    for call in (rig.leds.show, rig.leds.open_channels, rig.leds.configure):
        with pytest.raises(RuntimeError, match="wake"):
            call()
    rig.leds.wake()
    assert rig.chain.light() == values


@pytest.mark.parametrize(
    ("call", "name"),
    [
        ("leaky_channels", "leakage"),
        ("overheated_chips", "thermal"),
        ("sleep", "sleep"),
        ("wake", "wake"),
    ],
)
def test_an_unknown_count_sends_nothing(make, call, name):
    rig = make("MBI5037", commands=None)
    writes = rig.bench.writes
    with pytest.raises(ValueError, match=f"commands={{'{name}'"):
        getattr(rig.leds, call)()
    assert rig.bench.writes == writes


def test_without_a_leakage_count_leaks_show_as_open(make):
    rig = make("MBI5037", commands=None)
    rig.chain.inject("leak", 3)
    rig.chain.inject("open", 4)
    assert rig.leds.open_channels() == [3, 4]


def test_known_counts_can_be_overridden(make):
    other = {"latch": 1, "open": 8, "short": 10, "write_config": 11, "read_config": 12}
    rig = make("MBI5037", commands=MBI5037_COMMANDS | other)
    rig.chain.inject("open", 4)
    assert show(rig.leds) == rig.chain.values()
    assert (rig.leds.open_channels(), rig.leds.read_config()) == ([4], [0x4800] * 2)


@pytest.mark.parametrize("field", ["zero_power", "timed_by_oe"])
def test_modes_that_need_oe(make, field):
    with pytest.raises(WiringError, match="oe="):
        make("MBI5037", oe=None).leds.configure(**{field: True})
