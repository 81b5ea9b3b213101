"""`mbi decode` and `mbi calc` on the panel chips, which have no driver class."""

import json

import pytest
from captured import decoded, mbi, saved, vcd, word

BUS, IDLE, LATCH = ("SDI", "CLK", "LE"), [(0, 0, 0)], [(0, 0, 1), (0, 0, 0)]
LEDS = [[[1, 0, 1, *[0] * 13]]]


def send(value, count):
    return [each[:3] for each in word(value, count)] + ([] if count else LATCH)


SET_UP = [*send(0x7FFF, 11), *send(0x0040, 12)]


def capture(tmp_path, *samples):
    return saved(tmp_path, vcd([*IDLE, *samples], BUS))


def test_a_set_up_is_recognised_and_gets_no_recipe_of_a_class(tmp_path):
    path = capture(tmp_path, *SET_UP, *send(5, 0), *send(5, 0))
    code, out, _ = mbi("decode", path, "--json")
    found = json.loads(out)
    assert (code, found["chip"], found["values"]) == (0, "FM6126A", LEDS)
    assert "ICN2038S" in found["recognition"]["also_fit"]
    code, out, _ = mbi("decode", path)
    assert "7FFF" in out and 'chip="FM6126A"' in out and "import" not in out


def test_a_plain_capture_is_not_put_down_to_every_panel_chip(tmp_path):
    found = json.loads(mbi("decode", capture(tmp_path, *send(5, 0)), "--json")[1])
    assert found["chip"] == "MBI5026"
    assert not {"GENERIC", "FM6124", "FM6126A"} & set(found["recognition"]["also_fit"])


@pytest.mark.parametrize(("chip", "count"), [("FM6126A", 0), ("DP3246", 3)])
def test_a_capture_may_begin_after_the_set_up(tmp_path, chip, count):
    found = decoded(capture(tmp_path, *send(5, count)), chip=chip)
    assert found["values"] == LEDS and "taken to have been sent" in found["notes"][0]


def test_a_captured_oe_moves_the_second_latch(tmp_path):
    first = [(*each, 1) for each in [*IDLE, *send(5, 0)]]
    never_shown = [(*each, 0) for each in [*IDLE, *send(0xFFFF, 0)]]
    path = saved(tmp_path, vcd(first + never_shown, (*BUS, "OE")))
    assert decoded(path, chip="FM6124")["values"] == LEDS


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        ("FM6124 --rext 1191", 0, "gives 15.00 mA"),
        ("FM6124 --current 33", 1, "above 32 mA"),
        ("ICN2037 --clock 26M", 1, "above 25 MHz"),
        ("GENERIC --rext 1000", 0, "formula is unknown"),
        ("SM16208", 0, "so give --clock\n"),
        ("FM6126A --gain 0.5", 2, "at full gain"),
    ],
)
def test_calc(arguments, code, text):
    found, out, err = mbi("calc", *arguments.split())
    assert found == code and text in out + err
