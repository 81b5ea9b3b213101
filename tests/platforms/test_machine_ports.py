"""The port code and the viper kernels on fake ESP32s."""

import asyncio
import random
import sys

import pytest
from kit import CORE_CHIPS, SCAN_CHIPS, slow_except
from mcu_facts import ESP32_NAMES, ESP32S, OTHER_ESP32_NAMES
from stage import CLK, GCLK, LE, OE, SDI, SDO

WIRING = f"sdi=pin({SDI}), clk=pin({CLK}), le=pin({LE})"


def share(stage, block):
    stage.share(
        "from machine import SPI, Pin\n"
        f"spi = SPI({block}, 1_000_000, sck=Pin(pin({CLK})), mosi=Pin(pin({SDI})))"
    )


def kernel_of(stage):
    return stage.eval("bus._plan") and next(
        name.rsplit(".", 1)[1]
        for name, module in stage.board.runtime.modules.items()
        if getattr(module, "shift", None) is stage.eval("bus._shift")
    )


@pytest.mark.parametrize("chip", CORE_CHIPS)
@pytest.mark.parametrize("transport", ["BitBangTransport", "SPITransport"])
@pytest.mark.parametrize("mcu", slow_except(ESP32S, "esp32", "c6"))
def test_conformance(mcu_stage, mcu, transport, chip):
    stage = mcu_stage(mcu, transport)
    stage.check_chip(chip)
    assert kernel_of(stage) == "shift_viper"
    assert bool(stage.board.spi_bytes) == (transport == "SPITransport" and chip not in SCAN_CHIPS)


@pytest.mark.parametrize("chip", CORE_CHIPS)
@pytest.mark.parametrize(
    ("mcu", "block", "pins"),
    [("esp32", 2, (18, 23, 36, 5, 2, 15, 16, 33, 17, 4)), ("s3", 2, ())],
)
def test_conformance_on_a_shared_bus(mcu_stage, mcu, block, pins, chip):
    stage = mcu_stage(mcu, pins=pins)
    share(stage, block)
    stage.check_chip(chip)
    assert bool(stage.board.spi_bytes) == (chip not in SCAN_CHIPS)


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("mcu", ESP32S)
def test_hand_overs_on_the_blocks_own_pins_add_no_edge(mcu_stage, mcu, shared):
    stage = mcu_stage(mcu, "SPITransport", ESP32S[mcu].direct[1])
    if shared:
        share(stage, 1)
    stage.build("MBI5030")
    edges = stage.count_edges(CLK)
    stage.check_picture()
    assert edges == [1, 0] * 2 * 16 * 16


@pytest.mark.parametrize(
    ("mcu", "chip"), [*((mcu, "MBI5030") for mcu in ESP32S), ("c3", "MBI5252")]
)
def test_another_device_may_reconfigure_the_bus(mcu_stage, mcu, chip):
    stage = mcu_stage(mcu, pins=ESP32S[mcu].direct[1])
    share(stage, 1)
    chain = stage.build(chip, 1, lines=1)
    for seed, polarity in enumerate((1, 0)):
        other = f"spi.init(baudrate=400_000, polarity={polarity}); spi.write(bytes(5))"
        stage.run(other)
        assert stage.eval("leds.read_config()") == chain.registers()
        stage.run(other)
        stage.check_picture(seed)
        assert stage.eval("spi.polarity, spi.baudrate") == (0, stage.eval("bus.baudrate"))
    stage.run("leds.deinit()")
    edges = stage.count_edges(CLK)
    stage.run("spi.write(b'x')")
    assert edges == [1, 0] * 8


def test_a_shared_bus_must_be_on_the_same_pins(mcu_stage):
    stage = mcu_stage("s3")
    stage.run("from machine import SPI, Pin; spi = SPI(1, sck=Pin(12), mosi=Pin(11))")
    with pytest.raises(ValueError, match="clk as sck"):
        stage.run(f"mbi.SPITransport({WIRING}, spi=spi)")


@pytest.mark.parametrize("baudrate", [7_000_000, 17_000_000, 30_000_000])
@pytest.mark.parametrize("mcu", ["esp32", "c6"])
def test_spi_keeps_under_the_ceiling_and_over_the_shortest_pulse(mcu_stage, mcu, baudrate):
    stage = mcu_stage(mcu, "SPITransport")
    stage.build("MBI5030", 1, baudrate=baudrate)
    stage.check_picture()
    assert 0.6 * baudrate < stage.eval("bus.baudrate") <= baudrate


@pytest.mark.parametrize("mcu", ["s2", "s3", "c6"])
@pytest.mark.parametrize(("chip", "lanes"), [("MBI5324", 9), ("MBI5252", 2)])
def test_lanes(mcu_stage, mcu, chip, lanes):
    stage = mcu_stage(mcu)
    stage.check_lanes(chip, lanes)
    assert kernel_of(stage) == "shift_lanes"


@pytest.mark.parametrize("mcu", ESP32S)
def test_pwm_is_held_while_bits_move_and_then_resumes(mcu_stage, mcu):
    stage = mcu_stage(mcu)
    stage.build("MBI5169", 1)
    stage.run("leds.brightness = 0.5; leds.show()")
    oe, seen = stage.bench.pin(OE), set()
    stage.bench.pin(CLK).add_listener(lambda _: seen.add(oe.duty))
    stage.check_picture(brightness=0.5)
    assert seen == {1}
    stage.run("leds.brightness = 1")
    assert oe.duty == 0
    stage.run("leds.brightness = 0.25")
    assert (oe.wave.hz, oe.duty) == (4000, pytest.approx(0.75, abs=1e-4))
    stage.run("leds.deinit()")
    assert oe.duty == 1


@pytest.mark.parametrize(("mcu", "number"), [(m, n) for m in ESP32S for n in ESP32S[m].inputs_only])
def test_an_input_only_pin_is_refused_before_any_pin_moves(mcu_stage, mcu, number):
    stage = mcu_stage(mcu)
    with pytest.raises(ValueError, match=f"le: GPIO {number} is input-only"):
        stage.run(f"mbi.connect(sdi=1, clk=2, le={number})")
    assert not stage.board.outputs


@pytest.mark.parametrize(("mcu", "name"), [(m, n) for m in ESP32_NAMES for n in ESP32_NAMES[m]])
def test_every_boards_mcu_name_finds_its_registers(mcu_stage, mcu, name):
    stage = mcu_stage(mcu, name=name)
    pin = stage.board.runtime.load("mbi_drivers.ports.pins").wrap("clk", 4)
    facts = ESP32S[mcu]
    assert (pin.selector, pin._plain) == (facts.gpio_base + facts.selectors + 16, facts.plain)


@pytest.mark.parametrize("name", [*OTHER_ESP32_NAMES, "ESP32-C61"])
def test_an_unlisted_variant_runs_plain_python_and_touches_no_register(mcu_stage, name):
    stage = mcu_stage("c6", "connect", name=name)
    stage.board.mem32.readers.clear()
    stage.board.mem32.writers.clear()
    stage.check_chip("MBI5169")
    assert not kernel_of(stage)
    with pytest.raises(ValueError, match="use BitBangTransport"):
        stage.run(f"mbi.SPITransport({WIRING})")


def choice(stage, baudrate=16_000_000, wiring=WIRING):
    stage.run(f"bus = mbi.connect({wiring}, baudrate={baudrate})")
    return stage.eval("type(bus).__name__")


@pytest.mark.parametrize("mcu", ESP32S)
def test_connect_takes_spi_for_one_fast_lane(mcu_stage, mcu):
    stage = mcu_stage(mcu)
    assert choice(stage, 8_000_000) == "BitBangTransport"
    assert choice(stage) == "SPITransport"
    assert choice(stage) == "SPITransport", "its own use of the block is no obstacle"


def test_connect_bit_bangs_lanes(mcu_stage):
    assert choice(mcu_stage("c3"), wiring="sdi=(1, 2), clk=3, le=4") == "BitBangTransport"


@pytest.mark.parametrize("has_clock", [True, False])
@pytest.mark.parametrize("direct", [True, False])
@pytest.mark.parametrize("mcu", ESP32S)
def test_connect_leaves_a_busy_spi_host_alone(mcu_stage, mcu, direct, has_clock):
    stage = mcu_stage(mcu)
    sck, mosi = ESP32S[mcu].direct[1] if direct else (19, 21)
    stage.run("from machine import SPI, Pin")
    stage.run(f"spi = SPI(1, sck={f'Pin({sck})' if has_clock else None}, mosi=Pin({mosi}))")
    assert choice(stage) == "BitBangTransport"
    assert stage.board.route(mosi) == ("spi", 1, 1)
    stage.run("spi.deinit()")
    assert choice(stage) == "SPITransport"


def test_the_scan_borrows_spis_pins_and_gives_them_back(mcu_stage):
    stage = mcu_stage("esp32", "SPITransport")
    stage.build("MBI5252", 1, lines=2)
    assert stage.eval("leds.needs_refresh, type(leds._scan._scanner).__name__") == (
        True,
        "KernelScanner",
    )
    routes, clk = set(), stage.gpio(CLK)
    stage.bench.pin(CLK).add_listener(lambda _: routes.add(stage.board.route(clk)[0]))
    stage.check_picture()
    assert routes == {"gpio"}
    assert [stage.board.route(stage.gpio(wire))[0] for wire in (CLK, SDI)] == ["spi", "spi"]


@pytest.mark.parametrize(
    ("mcu", "minor", "timer"),
    [("c3", 22, 2), ("c3", 25, 1), ("esp32", 28, 3), ("s3", 29, None)],
)
def test_background_scans_from_a_timer(mcu_stage, mcu, minor, timer):
    stage = mcu_stage(mcu, version=(1, minor, 0))
    stage.build("MBI5252", 1, lines=2)
    edges = stage.count_edges(GCLK)
    stage.run("leds.background = True")
    assert [each.hardware for each in stage.board.timers] == [timer]
    stage.board.run_for(3)
    assert edges and len(edges) % (2 * 2 * 513) == 0, "whole passes only"
    stage.check_picture()
    stage.run("leds.background = False")
    assert not stage.board.timers
    stage.run("leds.background = True; leds.deinit()")
    assert not stage.board.timers


def test_background_takes_no_timer_that_is_in_use(mcu_stage):
    stage = mcu_stage("c3")
    stage.build("MBI5252", 1, lines=1)
    stage.run("from machine import Timer")
    stage.run("Timer(1).init(period=0, mode=Timer.PERIODIC, callback=id)")
    for _ in range(2):
        stage.run("leds.background = True")
        assert [timer.hardware for timer in stage.board.timers] == [1, 0]
        stage.run("leds.background = False")
    stage.run("Timer(0).init(period=500, mode=Timer.ONE_SHOT, callback=id)")
    with pytest.raises(RuntimeError, match="no timer is free"):
        stage.run("leds.background = True")
    assert [callback for _, callback in stage.board.timers.values()] == [id, id]


def test_show_revives_a_background_whose_tick_was_lost(mcu_stage):
    stage = mcu_stage("c3")
    stage.build("MBI5252", 1, lines=1)
    stage.run("leds.background = True")
    stage.board.timers.clear()  # as when the scheduler's queue is full
    stage.board.run_for(60)
    stage.run("leds.show()")
    assert stage.board.timers


def test_a_loose_sdo_on_a_pin_with_no_pull_up_says_so(mcu_stage):
    stage = mcu_stage("esp32")
    stage.build("MBI5324", 1)
    noise = random.Random(1)
    stage.bench.pin(CLK).add_listener(lambda _: stage.bench.pin(SDO).stick(noise.getrandbits(1)))
    with pytest.raises(RuntimeError, match="no pull-up"):
        stage.run("leds.open_channels()")


def test_refresh_task_shares_the_loop_and_ends_with_the_driver(mcu_stage):
    stage = mcu_stage("s3")
    stage.build("MBI5252", 1, lines=2)
    edges = stage.count_edges(GCLK)

    async def main():
        task = asyncio.create_task(stage.eval("leds.refresh_task()"))
        for passes in (1, 2, 3):
            await asyncio.sleep(0)
            assert len(edges) == passes * 2 * 2 * 513
        stage.check_picture()
        stage.run("leds.deinit()")
        await asyncio.wait_for(task, 5)

    asyncio.run(main())


@pytest.mark.parametrize(
    ("mcu", "transport"), [("esp32", "BitBangTransport"), ("c3", "SPITransport")]
)
def test_the_same_lines_a_hundred_times(mcu_stage, mcu, transport):
    stage = mcu_stage(mcu, transport)
    stage.build("MBI5324", 1)
    # Timing the kernel again for each transport would take most of this suite's time.
    stage.run("periods = bus._periods; check = type(bus)._check")
    stage.run("type(bus)._check = lambda new: (check(new), new._periods.update(periods))")
    for _ in range(100):
        stage.run(f"old = leds\n{stage.source}\nleds.brightness = 0.5; leds.show()")
    stage.check_picture(brightness=0.5)
    with pytest.raises(RuntimeError, match="replaced"):
        stage.run("old.show()")
    owners = stage.eval("mbi.ports.owners")
    assert set(map(id, owners.values())) == {id(stage.eval("bus")), id(stage.eval("leds"))}
    stage.run("leds.deinit()")
    assert not owners


def test_the_fakes_stay_private(mcu_stage):
    import mbi_drivers.ports

    stage = mcu_stage("esp32")
    stage.build("MBI5169")
    assert stage.eval("mbi.ports.owners") and not mbi_drivers.ports.owners
    assert not {"machine", "rp2", "mbi_drivers.ports.generic.machine_pin"} & set(sys.modules)
