"""What a driver shares with timers, PWM blocks and the runtime's own bookkeeping."""

import gc
import weakref
from array import array
from types import SimpleNamespace

import pytest
from private_runtime import Runtime
from stage import CLK, OE, ROWS, pins

SIGN = f"sign = mbi.Multiplexed(leds, lines=2, address={pins(ROWS[:1])}, line_us=10)"
COMMANDS = ["leds.gain = 0.5", "leds.read_config()", "mbi.count_chips(bus)", "leds.recover()"]


def sign(mcu_stage):
    stage = mcu_stage("s3", "SPITransport")
    stage.build("MBI5039", 2)
    stage.run(f"{SIGN}\nsign.fill(1)\nsign.show()")
    return stage


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_to_the_chips_of_a_sign_leaves_it_dark(mcu_stage, command):
    stage = sign(mcu_stage)
    stage.run(command)
    assert stage.bench.pin(OE).duty == 1


@pytest.mark.parametrize("command", [*COMMANDS, "sign.deinit()", "bus.deinit()"])
def test_a_timer_runs_no_pass_inside_a_command(mcu_stage, command):
    stage = sign(mcu_stage)
    rows, moves = stage.names["sign"], []
    rows._engine.rows.advance = lambda: moves.append(command)
    stage.bench.pin(CLK).add_listener(lambda _: rows._spare_pass())
    stage.run(command)
    assert not moves
    if "deinit" not in command:
        rows.refresh()
        assert len(moves) == 2


def test_oe_stays_high_after_pwm_turned_its_input_off(mcu_stage):
    """ESP-IDF's LEDC makes its pin a pure output, which then reads as 0."""
    stage = mcu_stage("esp32")
    stage.build("MBI5169", 1)
    stage.run("leds.brightness = 0.5; leds.show()")
    oe = stage.eval("leds._pins[0]")
    write = oe.value
    oe.value = lambda level=None: 0 if level is None else write(level)
    stage.run("leds.deinit()")
    assert stage.bench.pin(OE).duty == 1


def test_ctrl_c_at_the_branch_after_try_lock_leaves_the_bus_free(pi_stage):
    class Interrupting:
        raised = False

        def __bool__(self):
            if not self.raised:
                self.raised = True
                raise KeyboardInterrupt
            return True

    pi_stage.share("spi = busio.SPI(board.SCK, board.MOSI, board.MISO)")
    pi_stage.build("MBI5324", sdo=None)
    spi = pi_stage.names["spi"]

    def try_lock():
        del spi.try_lock
        return spi.try_lock() and Interrupting()

    spi.try_lock = try_lock
    with pytest.raises(KeyboardInterrupt):
        pi_stage.run("leds.show()")
    assert spi.try_lock()
    spi.unlock()
    pi_stage.check_picture()


def test_circuitpython_keeps_a_running_program_at_its_address():
    programs = []
    fakes = {
        "rp2pio": SimpleNamespace(
            StateMachine=lambda program, *_, **__: programs.append(weakref.ref(program))
        ),
        "microcontroller": SimpleNamespace(cpu=None),
    }
    runtime = Runtime("RP2040", SimpleNamespace(name="circuitpython"), fakes)
    port = runtime.load("mbi_drivers.ports.circuitpython.pio_rp2pio")
    machine = port.Rp2pioMachine(array("H", [0xA042]), 0, SimpleNamespace(raw=None), (), (), False)
    gc.collect()
    assert machine and programs[0]() is not None
