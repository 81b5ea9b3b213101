"""A panel packs each line as it is sent, and its driver still behaves as if it kept the frame."""

import random
import weakref
from array import array
from unittest import mock

import pytest
from branches import sweep as sweep_branches
from robustness.test_interruption import sweep as sweep_writes

from mbi_drivers.chips.common.frame import Frame
from mbi_drivers.panels import Panel, feed
from mbi_drivers.panels.packers import as_repeat

SLOW = pytest.mark.slow
SHAPES = [("MBI5030", 3), ("MBI5252", 3), ("MBI5252", 9)]


@pytest.fixture
def panel(make):
    def panel(chip, lanes=3, **options):
        rig = make(chip, 1, lanes=lanes, lines=3, rext=2000)
        lines = rig.leds.lines
        if lines > 1:
            rig.leds.configure(multiplier=True, double_refresh=True)  # fewer writes to a line

        def locate(x, y):
            return [((3 * (y // lines) + c) * lines + y % lines) * 16 + x for c in range(3)]

        def draw(seed):
            """Draws noise, and returns the value that it should give each channel."""
            generator, values = random.Random(seed), [0] * len(rig.leds)
            for y in range(display.height):
                for x in range(16):
                    display.pixel(x, y, colour := generator.getrandbits(16))
                    levels = (colour >> 11) / 31, (colour >> 5 & 63) / 63, (colour & 31) / 31
                    for channel, level in zip(locate(x, y), levels):
                        values[channel] = int(rig.leds.max_value * level + 0.5)
            return values

        display = Panel(rig.leds, 16, lines * lanes // 3, locate, gamma=1, **options)
        rig.display, rig.draw = display, draw
        return rig

    return panel


@pytest.mark.parametrize(("chip", "lanes"), SHAPES)
def test_the_driver_reads_back_what_was_shown_without_a_buffer(panel, chip, lanes):
    rig = panel(chip, lanes)
    for seed in (1, 2):
        shown = rig.draw(seed)
        rig.display.show()
        rig.draw(3)
        assert rig.display.driver[-1] == shown[-1]
        assert rig.display.driver[:] == rig.chain.values() == shown
    assert not rig.leds._frame.buffer().lines


@pytest.mark.parametrize(("chip", "lanes"), SHAPES)
def test_writing_one_channel_keeps_the_rest(panel, chip, lanes):
    rig = panel(chip, lanes)
    for seed in (1, 2):  # the second time, the driver has a buffer with an older picture
        shown = rig.draw(seed)
        rig.display.show()
        assert rig.chain.values() == shown
        rig.draw(3)
        rig.display.driver[20 + seed] = shown[20 + seed] = 1234
        rig.display.driver.show()
        assert rig.chain.values() == rig.display.driver[:] == shown


@pytest.mark.parametrize("chip", ["MBI5030", "MBI5252"])
def test_the_drivers_brightness_dims_once_and_leaves_its_values(panel, chip):
    rig = panel(chip)
    values = rig.draw(1)
    rig.leds.brightness = 0.5
    rig.display.show()
    assert rig.leds[:] == values
    assert rig.chain.values() == [value // 2 for value in values]
    rig.leds[20] = values[20] = 1234
    rig.leds.show()
    assert rig.chain.values() == [value // 2 for value in values]
    rig.leds.brightness = 1
    rig.leds.show()
    assert rig.chain.values() == values


@pytest.mark.parametrize(("chip", "lanes"), SHAPES)
@pytest.mark.parametrize("kind", ["RGB565", "24-bit"])
def test_recover_restores_the_picture_last_shown(panel, chip, lanes, kind):
    rig = panel(chip, lanes)
    display = rig.display
    frame = bytearray(random.Random(1).randbytes(3 * 16 * display.height))
    rig.draw(1)
    display.show() if kind == "RGB565" else display.show_rgb(frame)
    shown = rig.chain.values()
    rig.draw(2)
    frame.reverse()
    display.brightness, display.gamma, display.mirror = 0.5, 2, True  # these wait for show()
    rig.chain.power_cycle()
    assert rig.chain.values() != shown
    display.recover()
    assert rig.chain.values() == display.driver[:] == shown


@pytest.mark.parametrize("chip", ["MBI5030", "MBI5252"])
def test_deinit_darkens_a_streamed_picture(panel, chip):
    rig = panel(chip)
    rig.draw(1)
    rig.display.show()
    rig.display.deinit()
    assert not any(rig.chain.values())


def check_after_ctrl_c(rig, old, new):
    assert rig.chain.values() in (old, new)
    assert rig.bench.pin("LE").level == rig.bench.pin("CLK").level == 0
    assert rig.leds.lines == 1 or not rig.chain.row_lit
    rig.display.recover()
    assert rig.chain.values() in (old, new)
    rig.display.show()
    assert rig.chain.values() == new
    rig.bench.assert_clean()


@pytest.mark.parametrize(
    ("chip", "stride"),
    [
        ("MBI5030", 61),
        ("MBI5252", 601),
        pytest.param("MBI5030", 1, marks=SLOW),
        pytest.param("MBI5252", 7, marks=SLOW),
    ],
)
def test_ctrl_c_at_a_pin_write_leaves_the_old_frame_or_the_new(panel, chip, stride):
    rig = panel(chip)
    new = rig.draw("first")
    rig.display.show()
    for seed, interrupted in enumerate(sweep_writes(lambda: rig.bench, stride)):
        old, new = new, rig.draw(seed)
        interrupted(rig.display.show)
        check_after_ctrl_c(rig, old, new)
    assert seed > 10


@pytest.mark.parametrize(
    ("chip", "fields"),
    [
        ("MBI5030", {}),
        pytest.param("MBI5030", {"separate_latch": True}, marks=SLOW),
        pytest.param("MBI5252", {}, marks=SLOW),
    ],
    ids=str,
)
def test_ctrl_c_at_a_branch_leaves_the_old_frame_or_the_new(panel, chip, fields):
    rig = panel(chip)
    if fields:
        rig.leds.configure(**fields)
    frames = [rig.draw(0)]
    rig.display.show()

    def draw():
        # Another brightness each time, so that the tables are rebuilt within show().
        halves = len(frames) % 2
        rig.display.brightness = 0.5 if halves else 1
        frames.append([value + halves >> halves for value in rig.draw(len(frames))])

    for _ in sweep_branches(rig.display.show, draw):
        check_after_ctrl_c(rig, *frames[-2:])


def noise(display, seed):
    display.buffer[:] = random.Random(seed).randbytes(len(display.buffer))


def test_a_long_line_that_goes_out_in_halves_is_read_written_and_dimmed_as_one(make):
    rig = make("MBI5252", 8, lanes=9, lines=2)
    leds = rig.leds
    assert leds._frame.parts == 2

    def locate(x, y):
        return [((3 * (y // 2) + colour) * 2 + y % 2) * 128 + x for colour in range(3)]

    display, wanted = Panel(leds, 128, 6, locate, gamma=1), [0] * len(leds)
    frame = random.Random(1).randbytes(3 * 128 * 6)
    for at, level in enumerate(frame):
        wanted[locate(at // 3 % 128, at // 384)[at % 3]] = int(16383 * level / 255 + 0.5)
    leds.brightness = 0.5
    display.show_rgb(frame)
    assert rig.chain.values() == [value // 2 for value in wanted]
    assert leds[:] == wanted
    leds.brightness, leds[777] = 1, 1234
    leds.show()
    assert rig.chain.values() == [*wanted[:777], 1234, *wanted[778:]]


@pytest.mark.parametrize("tiles", [(1, 1), (2, 2)])
def test_without_room_for_a_copy_a_turned_map_shows_the_same(make, monkeypatch, tiles):
    def locate(x, y):
        return None if (x, y) == (4, 2) else [(c * 3 + y) * 16 + 15 - x for c in range(3)]

    def pictures(is_heap_short):
        monkeypatch.setattr(feed, "heap_is_below", lambda _: is_heap_short)
        rig = make("MBI5252", tiles[0] * tiles[1], lanes=3, lines=3)
        rig.leds.configure(multiplier=True, double_refresh=True)
        display = Panel(rig.leds, 5, 3, locate, tiles=tiles, rotation=90)
        for name, value in [
            ("mirror", False),
            ("serpentine", True),
            ("mirror", True),
            ("rotation", 180),
            ("serpentine", False),
            ("mirror", False),
            ("rotation", 0),
        ]:
            setattr(display, name, value)
            noise(display, 1)
            display.show()
            yield rig.chain.values()
        assert (display._feed._copies[0] is None) == is_heap_short

    by_map, by_copy = list(pictures(True)), list(pictures(False))
    assert by_map == by_copy
    assert len(set(map(tuple, by_map))) > 4


def test_a_line_with_one_led_less_is_no_repeat_of_the_line_before():
    """With the offset, that LED's number would be 0, which is pixel -1 and not "no LED"."""
    assert as_repeat(array("H", (0, 1)), array("H", (1, 2))) == (array("H", (0, 1)), 0)
    assert as_repeat(array("H", (0, 1)), array("H", (0, 2))) == (array("H", (0, 2)), -1)


def test_deinit_loads_no_code_for_a_brightness_that_was_never_shown(panel):
    """The heap may be full by then."""
    rig = panel("MBI5252")
    rig.draw(1)
    rig.display.show()
    rig.leds.brightness = 0.5
    with mock.patch.object(Frame, "editor", side_effect=MemoryError):
        rig.display.deinit()
    assert not any(rig.chain.light())


def test_a_subclass_sees_each_frame_once_whatever_its_type(panel):
    rig, seen = panel("MBI5030"), []

    class Counting(Panel):
        def show_rgb(self, buffer):
            seen.append(buffer)
            super().show_rgb(buffer)

    Counting(rig.leds, 1, 1, lambda x, y: (0, 16, 32)).show_rgb(array("B", (255, 0, 0)))
    assert seen == [array("B", (255, 0, 0))] and rig.chain.values()[0] == 65535


def test_a_slice_does_not_keep_a_long_array_alive(make):
    leds, values = make("MBI5030", 40).leds, array("H", range(640))
    leds[:], reference = values, weakref.ref(values)
    del values
    assert reference() is None and leds[639] == 639
