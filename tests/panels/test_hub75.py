"""HUB75 against the simulator's panels, whose maps were written apart from it."""

import asyncio
import random

import pytest
from kit import HUB75_CHIPS

from mbi_drivers import HUB75, connect
from mbi_drivers.sim import Bench


def build(width, height, chip, marking=None, driver=None, **panel):
    bench = Bench()
    model = bench.add_hub75(width, height, chip=chip, address=tuple("ABCDE"), **panel)
    bus = connect(**model.chain.bus_pins)
    pins = {"oe": bench.pin("OE"), "address": [bench.pin(name) for name in "ABCDE"]}
    display = HUB75(bus, width, height, chip=marking or chip, **pins, **panel | (driver or {}))
    return bench, model, display


def check(bench, model, display):
    rng, size = random.Random(1), (display.width, display.height)
    rows = [[[rng.randrange(2) for _ in "RGB"] for _ in range(size[0])] for _ in range(size[1])]
    for y, row in enumerate(rows):
        for x, parts in enumerate(row):
            display.pixel(x, y, tuple(255 * part for part in parts))
    display.show()
    display.refresh(2)
    assert [[[int(part > 0) for part in each] for each in row] for row in model.pixels()] == rows
    display.deinit()
    bench.assert_clean()


@pytest.mark.parametrize("chip", HUB75_CHIPS)
def test_every_kind_of_chip(chip):
    check(*build(16, 8, chip, chain=2))


@pytest.mark.parametrize("number", [1, 2, 3, 4, 6, 8, 10, 11, 17, 20, (2, 0, 1)])
def test_every_fold(number):
    check(*build(32, 8, "MBI5124", multiplexing=number, chain=2))


def test_a_fold_on_scan_chips():
    check(*build(16, 8, "ICN2053", multiplexing=3, chain=2))


@pytest.mark.parametrize("chip", ["MBI5124", "ICN2053"])
@pytest.mark.parametrize("rows", ["shift", "shift-b-low", "sm5266", "shift-ab", "one-hot"])
def test_every_row_driver(chip, rows):
    check(*build(16, 8 if rows == "one-hot" else 20, chip, row_driver=rows))


@pytest.mark.parametrize(
    ("number", "rows", "pins", "lines"),
    [
        (0, "binary", 3, 8),
        (1, "shift-ab", 2, 32),
        (2, "one-hot", 4, 4),
        (3, "shift-b-low", 3, 32),
        (4, "sm5266", 3, 8),
        (4, "sm5266", 4, 16),
        (5, "shift", 3, 32),
    ],
)
def test_a_row_driver_by_its_number_on_the_fewest_pins(number, rows, pins, lines):
    bench = Bench()
    model = bench.add_hub75(16, 2 * lines, chip="MBI5124", address=tuple("ABCDE"), row_driver=rows)
    bus, address = connect(**model.chain.bus_pins), [bench.pin(name) for name in "ABCDE"[:pins]]
    others = {"chip": "MBI5124", "oe": bench.pin("OE"), "row_driver": number, "bits": 1}
    with pytest.raises(ValueError, match=r"address pins|row pins|pins D and E"):
        HUB75(bus, 16, 2 * lines, address=address[:-1], **others)
    if rows == "sm5266":
        with pytest.raises(ValueError, match="pins D and E"):
            HUB75(bus, 16, 2 * lines + 2, address=address, **others)
    check(bench, model, HUB75(bus, 16, 2 * lines, address=address, **others))


@pytest.mark.parametrize(
    ("rows", "idle"),
    [("shift", [0, 1, 0]), ("shift-b-low", [0, 0, 0]), ("sm5266", [0, 0, 1]), ("shift-ab", [0, 1])],
)
def test_a_row_drivers_pins_start_with_its_clock_low_and_its_rows_blanked(rows, idle):
    bench, first = Bench(), {}
    model = bench.add_hub75(16, 4, chip="MBI5124", row_driver=rows)
    bench.on_write = lambda pin, level: first.setdefault(pin.name, level)
    pins = {"oe": bench.pin("OE"), "address": [bench.pin(name) for name in "ABC"]}
    HUB75(connect(**model.chain.bus_pins), 16, 4, chip="MBI5124", row_driver=rows, **pins)
    assert [first[name] for name in "ABC"[: len(idle)]] == idle


def test_a_fold_of_ones_own():
    def stripe(x, y):
        return x + 16 * (y < 2)

    check(*build(16, 8, "MBI5124", multiplexing=1, driver={"multiplexing": stripe}))


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: x + 16 * (y < 2),
        lambda x, y: x + 16 * (y // 2),
        lambda x, y: (y % 2, 2 * x + [0, 0, 1, 1][y]),
    ],
)
def test_the_driver_and_the_simulator_take_the_same_function(function):
    check(*build(16, 8, "MBI5124", multiplexing=function))


def test_cpu_scan_on_on_off_chips():
    bench, model, display = build(16, 8, "MBI5124", driver={"cpu_scan": True})
    assert display.driver.needs_refresh and display.bits == 1
    check(bench, model, display)


@pytest.mark.parametrize(
    ("board", "bits"), [(None, 8), ("rp2", 1), ("esp32", 6), ("circuitpython", 1)]
)
def test_the_depth_is_that_of_the_board_on_these_pins(board, bits):
    """A bench's own pins have no numbers, so PIO could not reach them."""
    bench = Bench(board=board)
    bus = connect(**bench.add_hub75(16, 4, chip="MBI5124").chain.bus_pins)
    assert (
        HUB75(bus, 16, 4, chip="MBI5124", oe=bench.pin("OE"), address=[bench.pin("A")]).bits == bits
    )


@pytest.mark.parametrize("arguments", [{}, {"bits": 1}])
@pytest.mark.parametrize("chip", ["MBI5124", "ICN2053"])
def test_refresh_task_ends_at_once_or_with_the_panel(chip, arguments):
    _, model, display = build(16, 4, chip, driver=arguments if chip == "MBI5124" else {})
    display.fill(0xFFFF)
    display.show()

    async def run():
        tasks = [asyncio.create_task(each.refresh_task()) for each in (display, display.driver)]
        for _ in range(3):
            await asyncio.sleep(0)
        assert [not task.done() for task in tasks] == [display.driver.needs_refresh] * 2
        assert all(model.chain.light())
        display.deinit()
        await asyncio.wait_for(asyncio.gather(*tasks), 5)

    asyncio.run(run())


@pytest.mark.parametrize(
    ("marking", "chip"),
    [
        ("icn2053bp", "ICN2053"),
        (" ICN2053-B", "ICN2053"),
        ("ICND2053", "ICN2053"),
        ("ICND2153AP", "ICND2153"),
        ("ICN2153", "ICND2153"),
        ("ICND 2153AP", "ICND2153"),
        ("ICN2058", "ICN2053"),
        ("FM6353Q", "FM6353"),
        ("FM6356", "ICND2153"),
        ("RUL6053", "MBI5153"),
        ("MBI5153GP-A", "MBI5153"),
        ("MBI5252GFN 2031", "MBI5252"),
        ("JXI5123", "MBI5124"),
        ("MBI5026CNS", "MBI5026"),
        ("MBI5035BGP", "MBI5035B"),
        ("FM6124DJ", "FM6124"),
        ("ICND2037BP", "ICN2037"),
        ("DP5125E", "DP5125"),
        ("FM6126AQ", "FM6126A"),
        ("FM6126B", "FM6126A"),
        ("RUL6024", "ICN2038S"),
    ],
)
def test_markings(marking, chip):
    assert build(16, 2, chip, marking)[2].chip == chip


@pytest.mark.parametrize(("lines", "is_doubled"), [(20, 0), (21, 1)])
def test_mbi5153_doubles_its_refresh_over_20_lines(lines, is_doubled):
    chain = build(16, 2 * lines, "MBI5153")[1].chain
    assert {fields["double_refresh"] for fields in chain.fields(2)} == {is_doubled}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"chip": "FM6126"}, 'leave out chip=.*try chip="FM6126A".*find_panel'),
        ({"chip": "MBI51240"}, "not supported by name"),
        ({"chip": "MBI5124X"}, "not supported by name"),
        ({"chip": "MBI5124GPXY"}, "not supported by name"),
        ({"chip": "ICN2038"}, "not supported by name"),
        ({"chip": ""}, "not supported by name"),
        ({"chip": "MBI5030GF"}, "not supported in HUB75: give its driver to Panel"),
        ({"chip": "ICND2153S"}, "'ICND2153S' is not supported: it is a PWM chip"),
        ({"chip": "icn2153sap"}, "it is a PWM chip"),
        ({"chip": "ICND2055CP"}, "it is a PWM chip"),
        ({"chip": "SM16380SH"}, "it is a PWM chip"),
        ({"chip": "FM6363C"}, "it is a PWM chip"),
        ({"row_driver": "MBI5981"}, "row_driver must be one of binary.*find_panel"),
        ({"multiplexing": 5}, "multiplexing must be 0, 1, 2"),
        ({"multiplexing": lambda x, y: 0}, "another pixel has"),
        ({"lines": 2}, "check lines= and multiplexing="),
        ({"row_driver": "abc"}, "row_driver must be one of"),
        ({"address": ()}, "need 2 address pins"),
        ({"width": 20}, "leaves outputs unused"),
        ({"gain": 0.5}, "no gain"),
        ({"cpu_scan": True, "bits": 8}, "cpu_scan=True, on/off chips have eight colours"),
        ({"rext": 100}, "fit a larger rext"),
        ({"bits": 11}, "bits must be from 1 to 10"),
        ({"chip": "ICN2053", "rext": 900}, "no document gives"),
        ({"chip": "MBI5151", "height": 32}, "lines must be from 1 to 8"),
    ],
)
def test_mistakes_are_refused_before_any_pin_moves(change, message):
    bench = Bench()
    bus = connect(sdi=[bench.pin(n) for n in range(6)], clk=bench.pin(6), le=bench.pin(7))
    address = [bench.pin(name) for name in "ABCDE"]
    arguments = {"width": 16, "height": 8, "chip": "MBI5124", "address": address} | change
    oe, before = bench.pin("OE"), bench.now
    with pytest.raises(ValueError, match=message):
        HUB75(bus, oe=oe, **arguments)
    assert bench.now == before


def test_lanes_on_pins_in_any_order():
    bench = Bench()
    sdi, pins = (8, 7, 9, 12, 10, 11), {"clk": bench.pin("CLK"), "le": bench.pin("LE")}
    model = bench.add_hub75(16, 4, chip="ICN2053", sdi=sdi, address=("A",))
    bus = connect(sdi=[bench.pin(number) for number in sdi], **pins)
    display = HUB75(bus, 16, 4, chip="ICN2053", oe=bench.pin("OE"), address=[bench.pin("A")])
    check(bench, model, display)
