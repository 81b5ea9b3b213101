"""Bit planes by DMA, on models of I2S and LCD_CAM that end at the chip models."""

import pytest
from fake_esp32_dma import DmaEsp32Board
from kit import slow_except
from rigs.exposure import Exposure
from test_esp32_dma import MCUS, board

SDI, LE, CLK, OE, ROWS = range(6), 13, 14, 15, (16, 17, 18, 19, 20)


class Panel:
    """`display` on the device."""

    def __init__(self, mcu, size=(16, 4), baudrate=2_000_000, more="", chip="MBI5124", **options):
        self.stage = stage = board(mcu, **options)
        self.board, self.run, self.bench = stage.board, stage.run, stage.bench
        wires = {"sdi": SDI, "le": LE, "clk": CLK, "oe": OE, "address": ROWS}
        self.chain = stage.bench.add_hub75(*size, chip=chip, **wires).chain
        self.exposure = Exposure(stage.bench, self.chain, OE)
        self.source = (
            f"bus = mbi.connect(sdi=[pin(n) for n in range(6)], le=pin({LE}), clk=pin({CLK}), "
            f"{baudrate=})\n"
            f"display = mbi.HUB75(bus, *{size}, {chip=}, oe=pin({OE}), "
            f"address=[pin(n) for n in {ROWS}]{more})"
        )

    def start(self):
        self.run(self.source)
        self.display = self.stage.names["display"]
        return self

    def run_until(self, holds, timeout_ms, poll_us):
        for _ in range(1000 * timeout_ms // poll_us):
            self.bench.wait_us(poll_us)
            if holds():
                return
        raise TimeoutError

    def white(self):
        self.run("display.fill(0xFFFF); display.show()")
        return self.cycle()

    def cycle(self):
        self.board.run_for(11)
        return self.exposure.watch(self)

    def lights(self):
        self.chain.forget_light()
        self.board.run_for(3)
        return self.chain.ever_lit


@pytest.mark.parametrize("mcu", slow_except(["esp32", "s3"], "esp32"))
def test_it_starts_dark_and_lights_six_bits_with_no_cpu(mcu, capsys):
    panel = Panel(mcu).start()
    assert (panel.display.bits, panel.display.background) == (6, True)
    assert not panel.lights() and not capsys.readouterr().out
    assert min(panel.exposure.shares(panel.white())) * panel.chain.lines > 0.6
    panel.bench.assert_clean()


@pytest.mark.slow
@MCUS
def test_data_has_half_a_clock_each_side_of_the_rise_at_the_top_rate(mcu):
    panel = Panel(mcu, baudrate=25_000_000, more=", gamma=1").start()
    panel.run("display.buffer[:] = bytes(n * 37 & 255 for n in range(128)); display.show()")
    panel.board.run_for(1)
    rises, moves = [], []
    panel.bench.pin(CLK).add_listener(lambda level: level and rises.append(panel.bench.now))
    for name in (*SDI, LE):
        panel.bench.pin(name).add_listener(lambda _: moves.append(panel.bench.now))
    panel.bench.wait_us(100)
    assert {(move - rises[0]) % 50 for move in moves} == {25}
    panel.bench.assert_clean()


@pytest.mark.slow
@MCUS
def test_the_other_clock_phase_would_be_caught(mcu):
    panel = Panel(mcu)
    port = "i2s" if mcu == "esp32" else "lcd_cam"
    panel.board.runtime.load(f"mbi_drivers.ports.esp32.{port}").Stream.CLOCK ^= 1 << 9
    panel.start()
    assert {"le-setup", "le-to-clk"} & {each.rule for each in panel.bench.violations}


@MCUS
@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"psram": True}, "PSRAM, which DMA cannot use: install ESP32_GENERIC"),
        ({"dead": True}, "DMA"),
        ({"baudrate": 100_000}, "too low"),
        ({"baudrate": 400_000, "size": (16, 32)}, "would flicker"),
    ],
    ids=["psram", "dead", "slow", "flicker"],
)
def test_the_cpu_takes_over_and_says_why(mcu, options, why, capsys):
    panel = Panel(mcu, **options).start()
    assert capsys.readouterr().out.count(why) == 1
    assert not panel.chain.ever_lit and not panel.board.dma_running
    assert (panel.display.bits, panel.display.background) == (1, False)
    panel.run("display.fill(0xFFFF); display.show()")
    assert min(panel.chain.light()) > 0
    panel.bench.assert_clean()


@pytest.mark.parametrize(
    ("bit", "wire"), [(24, CLK), (6, LE), (7, OE), (8, ROWS[0])], ids=["CLK", "LE", "OE", "row"]
)
def test_a_signal_that_misses_its_pad_fails_the_check(bit, wire, monkeypatch, capsys):
    carry = DmaEsp32Board.carry
    monkeypatch.setattr(
        DmaEsp32Board, "carry", lambda b, port, bits: carry(b, port, bits & ~(1 << bit))
    )
    monkeypatch.setattr(DmaEsp32Board, "is_watched", False)
    panel = Panel("s3").start()
    assert f"LCD_CAM did not move GPIO {panel.stage.gpio(wire)}." in capsys.readouterr().out
    assert panel.display.bits == 1 and not panel.board.dma_running
    assert not panel.chain.ever_lit


def test_greys_raises_the_reason_and_leaves_its_driver_lit():
    stage = board("esp32", dead=True)
    chain = stage.bench.add_chain("MBI5026", 1, sdi=0, le=LE, clk=CLK, oe=OE)
    stage.run(
        f"bus = mbi.connect(sdi=pin(0), le=pin({LE}), clk=pin({CLK}))\n"
        f"chips = mbi.MBI5026(bus, oe=pin({OE}))\n"
        "chips[3] = 1; chips.brightness = 0.5; chips.show()"
    )
    with pytest.raises(OSError, match="I2S1 does not run"):
        stage.run("mbi.Greys(chips)")
    assert chain.light() == pytest.approx([0.5 * (at == 3) for at in range(16)], abs=0.001)


def test_too_many_pins_for_a_sample_are_refused():
    stage = board("s3")
    stage.run(
        f"bus = mbi.connect(sdi=[pin(n) for n in range(12)], le=pin({LE}), clk=pin({CLK}))\n"
        f"chips = mbi.MBI5026(bus, oe=pin({OE}))"
    )
    with pytest.raises(OSError, match="room for 14 lanes and row pins"):
        stage.run(f"mbi.Greys(chips, lines=8, address=[pin(n) for n in {ROWS[:3]}])")
    stage.run(f"mbi.Greys(chips, bits=2, lines=4, address=[pin(n) for n in {ROWS[:2]}])")


@pytest.mark.slow
@pytest.mark.parametrize("transport", ["BitBangTransport", "SPITransport"])
def test_a_static_chain_with_oe_active_high_and_three_oe_pins(transport):
    stage, oe = board("s3"), (OE, *ROWS[:2])
    chain = stage.bench.add_chain("MBI5324", 1, sdi=0, le=LE, clk=CLK, oe=oe, oe_active=1)
    exposures = [Exposure(stage.bench, chain, each, active=1) for each in oe]
    values = [n * 7 % 16 for n in range(chain.width)]
    stage.run(
        f"bus = mbi.{transport}(sdi=pin(0), le=pin({LE}), clk=pin({CLK}), baudrate=1_000_000)\n"
        f"chips = mbi.MBI5324(bus, oe=[pin(n) for n in {oe}], oe_active=1)\n"
        f"leds = mbi.Greys(chips, bits=4)\nleds[:] = {values}\nleds.show(); leds.recover()"
    )
    stage.board.run_for(3)
    for exposure in exposures:
        assert exposure.greys(exposure._cycle().pulses, 15) == pytest.approx(values, abs=0.01)
    stage.run("leds.deinit()")
    assert not any(stage.bench.pin(each).level for each in oe)
    stage.bench.assert_clean()


@pytest.mark.slow
def test_dimming_keeps_every_level_until_the_dark_is_at_its_longest():
    panel = Panel("esp32", more=", gamma=1").start()
    full, dimmest = panel.white(), panel.display._output._engine.dimmest / 1024
    assert dimmest < 0.025
    for level in (0.9, 0.5, 0.13, 0.04, dimmest):
        panel.display.brightness = level
        cycle = panel.white()
        assert cycle.duty / full.duty == pytest.approx(level, rel=0.02)
        assert cycle.hz > 199
        lit = [ns for _, ns, rows, _ in cycle.pulses if rows == (0,)]
        assert sorted(ns / min(lit) for ns in lit) == [1, 2, 4] + [8] * 7
    panel.display.brightness = dimmest / 2
    shares = panel.exposure.shares(panel.white())
    assert 2 * max(shares) / full.duty == pytest.approx(dimmest / 2, rel=0.04)
    panel.bench.assert_clean()


LATCH_COUNTS = {"FM6124": 1, "MBI5124": 1, "FM6126A": 3, "FM6127": 0, "DP3246": 3}


@pytest.mark.parametrize("chip", LATCH_COUNTS)
def test_a_clock_that_never_stops_gives_each_chip_its_latch_count(chip):
    panel = Panel("esp32", chip=chip, more=", bits=2").start()
    assert min(panel.exposure.shares(panel.white())) > 0
    panel.run("display.fill(0); display.show()")
    panel.board.run_for(11)  # the picture changes between passes
    panel.chain.commands.clear()
    assert not panel.lights()
    assert {command.count for command in panel.chain.commands} == {LATCH_COUNTS[chip]}
    panel.bench.assert_clean()


def test_greys_gives_an_mbi5124_that_count_too():
    stage = board("esp32")
    chain = stage.bench.add_chain("MBI5124", 1, sdi=0, le=LE, clk=CLK, oe=OE)
    stage.run(
        f"bus = mbi.connect(sdi=pin(0), le=pin({LE}), clk=pin({CLK}), baudrate=2_000_000)\n"
        f"leds = mbi.Greys(mbi.MBI5124(bus, oe=pin({OE})), bits=2)\nleds.show()"
    )
    chain.commands.clear()
    stage.board.run_for(3)
    assert {command.count for command in chain.commands} == {LATCH_COUNTS["MBI5124"]}
    stage.bench.assert_clean()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chip", "chips", "bits"), [*(("MBI5026", 1, n) for n in (1, 2, 3, 5, 7)), ("MBI5039", 70, 3)]
)
def test_each_depth_and_planes_too_long_for_one_descriptor(chip, chips, bits):
    stage, top = board("esp32"), 2**bits - 1
    chain = stage.bench.add_chain(chip, chips, sdi=0, le=LE, clk=CLK, oe=OE)
    exposure, values = Exposure(stage.bench, chain, OE), [n * 37 & top for n in range(16 * chips)]
    stage.run(
        f"bus = mbi.connect(sdi=pin(0), le=pin({LE}), clk=pin({CLK}), baudrate=2_000_000)\n"
        f"leds = mbi.Greys(mbi.{chip}(bus, {chips}, oe=pin({OE})), {bits=})\n"
        f"leds[:] = {values}\nleds.show()"
    )
    stage.board.run_for(12)
    assert exposure.greys(exposure._cycle().pulses, top) == pytest.approx(values, abs=0.01)
    stage.bench.assert_clean()


@pytest.mark.slow
@pytest.mark.parametrize("limit", [400, 30])
def test_limit_ma_holds(limit):
    """It counts on LEDs that are lit all the time."""
    panel = Panel("s3", more=", rext=2000").start()
    lit = panel.white().duty
    panel.display.limit_ma = limit
    mean_ma = sum(panel.exposure.shares(panel.white())) * 1230 * 15 / 2000
    assert 0.8 * limit < mean_ma / lit <= limit


@pytest.mark.parametrize("mcu", slow_except(["esp32", "s3"], "s3"))
def test_a_stall_goes_dark_and_raises_and_the_next_picture_mends_it(mcu):
    panel = Panel(mcu).start()
    panel.white()
    panel.run_until(lambda: panel.chain.row_lit, 5, 3)
    next(port for port in panel.board.ports if port.sending).sending = False
    assert panel.chain.row_lit
    with pytest.raises(OSError, match="other code stopped the DMA"):
        panel.run("display.show()")
    assert not panel.lights()
    panel.run("display.show()")
    assert panel.lights()


@pytest.mark.slow
@MCUS
@pytest.mark.parametrize("ending", ["display.deinit()", "bus._end_program(True)"])
def test_dma_stops_before_its_memory_is_reused(mcu, ending):
    panel = Panel(mcu).start()
    panel.run("display.fill(0xFFFF); display.show()")
    panel.board.join_wifi()
    assert panel.lights()
    panel.run(ending)
    panel.board.free_heap()
    assert not panel.lights()
    assert panel.start().display.bits == 6


@pytest.mark.slow
@MCUS
def test_a_restart_in_the_dark_stays_dark(mcu):
    panel = Panel(mcu).start()
    panel.run("display.fill(0xFFFF); display.show(); display.dark().__enter__()")
    assert not panel.board.dma_running
    panel.board.restart()
    assert not panel.lights()
