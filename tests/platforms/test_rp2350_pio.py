"""PIO set-up on a fake RP2350. The programs themselves run on the emulated RP2040."""

import mcu_facts as facts
import pytest
from faults import Faults

CONNECT = "bus = mbi.connect(sdi=3, clk=2, le=5, baudrate=25_000_000)"


@pytest.fixture
def stage(mcu_stage):
    return mcu_stage("rp2350", name="RP2350")


def running(board):
    words = [board.registers[base + facts.CTRL] for base in facts.PIO_BASES]
    return [index for index in range(12) if words[index // 4] >> index % 4 & 1]


@pytest.mark.parametrize("index", range(12))
def test_each_machine_gets_its_own_addresses_and_dreq(stage, index):
    board, (block, machine) = stage.board, divmod(index, 4)
    board.claimed.update(range(index + 1, 12))
    before = dict(board.registers)
    stage.run(CONNECT)
    assert running(board) == [index]

    base, (channel,) = facts.PIO_BASES[block], board.channels
    assert channel.settings["write"] == base + facts.TXF0 + 4 * machine
    assert channel.settings["ctrl"]["treq_sel"] == facts.DREQ_TX0[block] + machine
    divider = base + facts.SM0_CLKDIV + (facts.SM1_CLKDIV - facts.SM0_CLKDIV) * machine
    assert board.registers[divider] == 0x18000, "150 MHz / 1.5 / 4 cycles to a clock"
    assert stage.eval("bus.baudrate") == 25_000_000

    stage.run("leds = mbi.MBI5324(bus); leds.fill(1); leds.show()")
    assert channel.sent[-1][4:7] == b"\xff\xff\xff"
    assert board.registers[base + facts.FDEBUG] == 1 << facts.TXSTALL_LSB + machine

    stage.run("leds.deinit()")
    changed = {at for at, value in board.registers.items() if value != before[at]}
    assert changed == {divider, base + facts.FDEBUG}
    assert not board.channels and not board.rp2.PIO(block).used


def test_a_full_block_and_one_moved_to_the_upper_pins_are_passed_over(stage):
    board = stage.board
    board.registers[facts.PIO_BASES[2] + facts.GPIOBASE] = 16
    board.rp2.PIO(1).used = 0xFFFFFFF0
    stage.run(CONNECT)
    assert running(board) == [3]
    assert board.rp2.PIO(1).used == 0xFFFFFFF0


def test_with_no_machine_free_connect_falls_back(stage):
    stage.board.claimed.update(range(12))
    stage.run(CONNECT)
    assert stage.eval("type(bus).__name__") == "SPITransport"
    with pytest.raises(OSError, match="no PIO state machine is free"):
        stage.run("mbi.PIOTransport(sdi=3, clk=2, le=5)")


def test_the_upper_bank_is_refused(stage):
    with pytest.raises(ValueError, match="GPIOs 0-31"):
        stage.run("mbi.PIOTransport(sdi=32, clk=2, le=5)")
    assert not running(stage.board)


def test_a_hundred_connections_hold_one_machine(stage):
    for _ in range(100):
        stage.run(CONNECT)
    assert running(stage.board) == [11]
    assert len(stage.board.channels) == 1


@pytest.mark.parametrize("error", [MemoryError, KeyboardInterrupt])
def test_a_constructor_that_fails_gives_back_machine_program_and_channel(stage, monkeypatch, error):
    board, faults = stage.board, Faults(monkeypatch)
    faults.watch_heap(board.runtime)
    faults.watch_machine(board)
    faults.watch(board.rp2.DMA, "__init__", "config")
    faults.watch(board.rp2.PIO, "add_program")
    faults.watch(board.rp2.StateMachine, "__init__", "init", "active")
    source = f"{CONNECT}\nmbi.MBI5026(bus)"
    for place in faults.sweep(lambda: stage.run(source), error, when="before"):
        held = stage.eval("globals().get('bus') and bus._sm")
        assert len(running(board)) == len(board.channels) == bool(held), place
        assert sum(bool(board.rp2.PIO(block).used) for block in range(3)) == bool(held), place
        stage.run("if globals().get('bus'): bus.deinit()")
