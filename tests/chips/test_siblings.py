"""What the sibling chips have beyond the tests that every chip shares."""

import pytest
from kit import show


def test_mbi5153_scans_32_lines(make):
    rig = make("MBI5153", 1, lines=32)
    assert rig.leds.read_config() == [0x1F2B]
    assert show(rig.leds) == rig.chain.values()


@pytest.mark.parametrize(("threshold", "word"), [(0.33, 0x3170), (0.58, 0xB170), (0.73, 0xF170)])
def test_mbi5039_register_and_detections(make, threshold, word):
    rig = make("MBI5039", 3)
    assert rig.leds.read_config() == [0x716B] * 3
    values = show(rig.leds)
    rig.leds.gain = 1.246
    rig.leds.configure(short_threshold=threshold)
    assert rig.leds.read_config() == [word] * 3
    rig.chain.inject("short", 20)
    rig.chain.inject("overheat", 2)
    assert (rig.leds.short_channels(), rig.leds.overheated_chips()) == ([20], [2])
    assert rig.chain.values() == values


@pytest.mark.parametrize(("timed_by_oe", "word"), [(False, 0x714F), (True, 0x614F)])
def test_mbi5034_detection_timings(make, timed_by_oe, word):
    rig = make("MBI5034", driver={"gain": 0.3})
    rig.leds.configure(timed_by_oe=timed_by_oe)
    rig.chain.inject("open", 30)
    assert (rig.leds.open_channels(), rig.leds.read_config()) == ([30], [word] * 2)


def test_mbi5124_is_written_only_when_asked(make):
    rig = make("MBI5124", 3)
    with pytest.raises(ValueError, match="every chip"):
        rig.leds.configure(colour="red", chip=0)
    assert rig.chain.register_writes == []
    rig.leds.configure(colour="red")
    rig.leds.configure(colour="green", chip=1)
    rig.leds.configure(colour="blue", chip=2)
    assert rig.leds.read_config() == [0x7D6B, 0xF16B, 0xED6B]


@pytest.mark.parametrize(
    ("chip", "members"),
    [
        ("MBI5026", set()),
        ("MBI5168", set()),
        ("MBI5124", {"configure"}),
        ("MBI5034", {"configure", "set_gain", "open_channels"}),
        ("MBI5153", {"configure", "set_gain", "open_channels"}),
    ],
)
def test_only_the_members_that_the_silicon_supports(make, chip, members):
    leds = make(chip, lines=1).leds
    names = ("configure", "set_gain", "open_channels", "short_channels", "overheated_chips")
    assert {name for name in names if hasattr(leds, name)} == members
