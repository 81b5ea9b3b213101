"""A bad argument gives a clear error before any pin moves, and leaves the buffer as it was."""

from array import array

import pytest
from kit import CHIPS, build, show, wire

import mbi_drivers
from mbi_drivers import OneHotRows, PIOTransport, SPITransport, connect, count_chips
from mbi_drivers.panels import Panel

NAN = float("nan")


def assert_refused(rig, error, words, call):
    values, writes = list(rig.leds), rig.bench.writes
    words_before = getattr(rig.leds, "_words", None)
    with pytest.raises(error, match=words):
        call()
    assert (list(rig.leds), rig.bench.writes) == (values, writes)
    assert getattr(rig.leds, "_words", None) == words_before


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("lanes", [1, 2])
def test_the_buffer(chip, lanes):
    rig = build(chip, lanes=lanes, lines=1)
    leds = rig.leds
    show(leds)
    size, over = len(leds), leds.max_value + 1
    for index, value, error, words in (
        (size, 0, IndexError, f"0 to {size - 1}"),
        (-size - 1, 0, IndexError, "does not exist"),
        (2**32, 0, IndexError, "does not exist"),
        (1.0, 0, TypeError, "channel must be an integer"),
        ("1", 0, TypeError, "channel must be an integer"),
        (0, -1, ValueError, f"0 to {over - 1}"),
        (0, over, ValueError, f"0 to {over - 1}"),
        (0, 2**32, ValueError, f"0 to {over - 1}"),
        (0, NAN, TypeError, "integer"),
        (0, 0.5, TypeError, "integer"),
        (0, None, TypeError, "integer"),
        (slice(0, 3), [0, 0], ValueError, "3 channels but got 2"),
        (slice(0, 3), [0, 0, over], ValueError, "value"),
        (slice(0, 3), array("i", (0, 0, over)), ValueError, "value"),
        (slice(0, 3), array("h", (0, 0, -1)), ValueError, "value"),
        (slice(0, 3), "abc", TypeError, "integer"),
        (slice(0, 3), 1, TypeError, "fill"),
    ):
        assert_refused(rig, error, words, lambda i=index, v=value: leds.__setitem__(i, v))
    assert_refused(rig, IndexError, "does not exist", lambda: leds[size])
    assert_refused(rig, ValueError, "value", lambda: leds.fill(over))
    assert_refused(rig, TypeError, "integer", lambda: leds.fill(NAN))


@pytest.mark.parametrize(
    ("chip", "code", "error", "words"),
    [
        ("MBI5030", "leds.gain = NAN", ValueError, "0.125 to 2"),
        ("MBI5030", "leds.gain = 2.1", ValueError, "0.125 to 2"),
        ("MBI5030", "leds.gain = '1'", TypeError, "number"),
        ("MBI5030", "leds.gain = (1, 1, 1)", ValueError, "one value or 2"),
        ("MBI5030", "leds.gain = (1, -1)", ValueError, "0.125 to 2"),
        ("MBI5030", "leds.current_ma = NAN", ValueError, "current_ma"),
        ("MBI5030", "leds.current_ma = 60", ValueError, "with this rext"),
        ("MBI5030", "leds.set_gain(1, chip=2)", ValueError, "chip must be from 0 to 1"),
        ("MBI5030", "leds.set_gain(1, lane=1)", ValueError, "lane must be"),
        ("MBI5030", "leds.configure(manual_sync=True, scrambeld=1)", ValueError, "scrambled"),
        ("MBI5030", "leds.configure(manual_sync=2)", ValueError, "False, True"),
        ("MBI5030", "leds.configure(gain_code=256)", ValueError, "0 to 255"),
        ("MBI5030", "leds.configure(bits=12)", ValueError, "constructor"),
        ("MBI5030", "leds.configure(separate_latch=True, chip=0)", ValueError, "every chip"),
        ("MBI5030", "leds.read_config(register=2)", ValueError, "register"),
        ("MBI5030", "leds.recover(every=-1)", ValueError, "every"),
        ("MBI5030", "count_chips(bus, 12)", ValueError, "multiple of 8"),
        ("MBI5030", "count_chips(leds)", TypeError, "connect"),
        ("MBI5252", "leds.configure(dim_line_ns=7)", ValueError, "0, 5, 10"),
        ("MBI5252", "leds.read_config(register=3)", ValueError, "1 to 2"),
        ("MBI5252", "leds.refresh(-1)", ValueError, "passes"),
        ("MBI5169", "leds.brightness = 1.01", ValueError, "0 to 1"),
        ("MBI5169", "leds.brightness = NAN", ValueError, "0 to 1"),
        ("MBI5169", "leds.brightness = None", TypeError, "number"),
        ("MBI5169", "leds.brightness = (1, 1)", ValueError, "each OE pin"),
        ("MBI5169", "leds.short_channels(True)", TypeError, "function"),
        ("MBI5037", "leds.configure(detection_current=None)", ValueError, "'rext'"),
    ],
)
def test_calls(chip, code, error, words):
    rig = build(chip, rext=1000)
    show(rig.leds)
    names = {"leds": rig.leds, "bus": rig.bus, "NAN": NAN, "count_chips": count_chips}
    assert_refused(rig, error, words, lambda: exec(code, names))


@pytest.mark.parametrize(
    ("chip", "change", "error", "words"),
    [
        ("MBI5030", {"chips": 0}, ValueError, "1 to 1024"),
        ("MBI5030", {"chips": 1025}, ValueError, "1 to 1024"),
        ("MBI5252", {"chips": 10**9}, ValueError, "1 to 1024"),
        ("MBI5030", {"chips": 2.0}, TypeError, "integer"),
        ("MBI5030", {"bits": 14}, ValueError, "12 or 16"),
        ("MBI5030", {"rext": 0}, ValueError, "rext"),
        ("MBI5030", {"rext": NAN}, ValueError, "rext"),
        ("MBI5030", {"vdd": 12}, ValueError, "vdd"),
        ("MBI5030", {"gain": 3}, ValueError, "gain"),
        ("MBI5030", {"gclk": "GP6"}, TypeError, "gclk='GP6' is not a pin"),
        ("MBI5030", {"gclk": "CLK"}, ValueError, "given twice"),
        ("MBI5169", {"oe": "LE"}, ValueError, "given twice"),
        ("MBI5324", {"oe": ("OE", "OE2")}, ValueError, "one value or 3"),
        ("MBI5324", {"order": range(23)}, ValueError, "0 to 23 once"),
        ("MBI5037", {"commands": {"slepe": 7}}, ValueError, "sleep"),
        ("MBI5037", {"commands": {"sleep": 0}}, ValueError, "same count"),
        ("MBI5037", {"commands": [7]}, TypeError, "dict"),
        ("MBI5252", {"lines": 17}, ValueError, "1 to 16"),
        ("MBI5153", {"lines": 33}, ValueError, "1 to 32"),
        ("MBI5252", {"lines": 5, "address": ("A", "B")}, ValueError, "need 3 address pins"),
        ("MBI5252", {"address": ("A", "A")}, ValueError, "given twice"),
        ("MBI5252", {"address": "A"}, TypeError, "tuple of pins"),
        ("MBI5252", {"address": OneHotRows((1, 2))}, ValueError, "need 3 row pins"),
        ("MBI5252", {"bits": 16}, ValueError, "one of 14, 13"),
        ("MBI5252", {"gclk": None}, TypeError, "not a pin"),
    ],
)
def test_a_refused_constructor_leaves_the_running_driver_alone(chip, change, error, words):
    rig = build(chip)
    show(rig.leds)

    def pins(value):
        if isinstance(value, tuple):
            return tuple(map(rig.bench.pin, value))
        return rig.bench.pin(value) if isinstance(value, str) and value != "GP6" else value

    keywords = wire(chip)[2] | {name: pins(value) for name, value in change.items()}
    assert_refused(rig, error, words, lambda: getattr(mbi_drivers, chip)(rig.bus, **keywords))


@pytest.mark.parametrize(
    ("transport", "change", "error", "words"),
    [
        (connect, lambda p: {"le": p["clk"]}, ValueError, "given twice"),
        (connect, lambda p: {"sdo": p["sdi"]}, ValueError, "given twice"),
        (connect, lambda p: {"sdi": ()}, ValueError, "1 to 12"),
        (connect, lambda p: {"sdi": [p["sdi"]] * 13}, ValueError, "1 to 12"),
        (connect, lambda p: {"sdo": (p["sdo"], None)}, ValueError, "each sdi lane"),
        (connect, lambda p: {"clk": None}, TypeError, "clk=None is not a pin"),
        (connect, lambda p: {"clk": 2}, TypeError, "MicroPython"),
        (connect, lambda p: {"baudrate": 0}, ValueError, "baudrate"),
        (connect, lambda p: {"baudrate": NAN}, ValueError, "baudrate"),
        (connect, lambda p: {"baudrate": "fast"}, TypeError, "baudrate"),
        (PIOTransport, lambda p: {}, ValueError, "connect"),
        (SPITransport, lambda p: {}, ValueError, "BitBangTransport"),
    ],
)
def test_transports(transport, change, error, words):
    bench, chain, _ = wire("MBI5030")
    with pytest.raises(error, match=words):
        transport(**chain.bus_pins | change(chain.bus_pins))
    assert bench.writes == 0


def test_the_longest_chain_works():
    rig = build("MBI5324", 1024)
    rig.leds[-1] = 1
    rig.leds.show()
    assert rig.chain.values() == [0] * (24 * 1024 - 1) + [1]


def test_tampering_cannot_send_a_kernel_past_its_buffer():
    rig = build("MBI5030", lanes=3)
    display = Panel(rig.leds, 4, 2, lambda x, y: 4 * y + x)
    assert_refused(
        rig, AttributeError, "cannot be changed", lambda: setattr(rig.leds, "chips", 100)
    )
    assert_refused(rig, IndexError, "0 to 95", lambda: rig.leds.__setitem__(96, 1))
    display.buffer = bytearray(2)
    assert_refused(rig, ValueError, "resized", display.show)
    display.width = 1
    assert_refused(rig, ValueError, "24 bytes", lambda: display.show_rgb(bytes(6)))
